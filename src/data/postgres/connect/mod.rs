//! Connects as libpq would: its URL, variables, password file, service file and TLS.

mod certificate;
mod dial;
mod failure;
mod handshake;
mod keywords;
mod passfile;
mod session;
mod settings;
mod tls;
mod url;
mod verifier;

pub(super) use self::session::PostgresSession;
#[cfg(feature = "fuzz")]
pub(crate) use self::session::parses;
