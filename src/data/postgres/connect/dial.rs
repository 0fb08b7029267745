//! Tries each host, each of its addresses, and each way that `sslmode` allows, until one serves.

use std::net::IpAddr;

use tokio::net::lookup_host;
use tokio::time::timeout;
use tokio_postgres::config::SslMode;
use tokio_postgres::{Client, Config, SimpleQueryMessage};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::failure::failure;
use super::handshake::{Marking, is_of_handshake};
use super::passfile;
use super::settings::{Host, Settings};
use super::tls::Tls;
use crate::data::postgres::statements;
use crate::diagnostic::{Error, Result};

const KINDS: [&str; 6] = ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"];

pub(super) struct Connected {
    /// The database, without a password.
    pub name: String,
    pub client: Client,
    pub tls: MakeRustlsConnect,
}

struct Dialler<'a> {
    settings: &'a Settings,
    config: Config,
    /// Why each attempt so far has failed.
    failures: Vec<Error>,
}

pub(super) async fn dial(settings: &Settings) -> Result<Connected> {
    let mut dialler = Dialler { settings, config: settings.config()?, failures: Vec::new() };
    let kinds = match settings.choice("target_session_attrs", &KINDS)? {
        "prefer-standby" => vec!["standby", "any"],
        kind => vec![kind],
    };
    for kind in kinds {
        dialler.failures.clear();
        for host in settings.hosts()? {
            if let Some(connected) = dialler.host(&host, kind).await? {
                return Ok(connected);
            }
        }
    }
    // A host with several addresses fails alike on each, and saying so once will do.
    let join = |all: Error, next: Error| match all.message() == next.message() {
        true => all,
        false => all.hint(next.to_string().trim_start_matches("error: ")),
    };
    let failures = dialler.failures.into_iter().reduce(join);
    Err(failures
        .unwrap_or_else(|| Error::database("cannot connect to PostgreSQL: no address is known")))
}

impl Dialler<'_> {
    async fn host(&mut self, host: &Host, kind: &str) -> Result<Option<Connected>> {
        let (name, tls) = (self.settings.name(host), Tls::new(self.settings, host)?);
        let what = format!("cannot connect to {name}");
        let password = passfile::password(self.settings, host);
        let mut config = self.config.clone();
        match host.socket() {
            Some(folder) => config.host_path(folder),
            None => config.host(host.label()),
        };
        config.port(host.port);
        if let Ok(Some(password)) = &password {
            config.password(password);
        }
        let addresses = addresses(host).await.unwrap_or_else(|error| {
            self.failures.push(Error::database(format!("{what}: {error}")));
            Vec::new()
        });
        for address in addresses {
            let mut config = config.clone();
            if let Some(address) = address {
                config.hostaddr(address);
            }
            let errors = match timeout(self.settings.patience()?, open(config, &tls, kind)).await {
                Ok(Ok(Some(client))) => {
                    return Ok(Some(Connected { name, client, tls: tls.connector }));
                }
                Ok(Ok(None)) => vec![Error::database(format!("{what}: the server is not {kind}"))],
                Ok(Err(errors)) => errors.iter().map(|error| failure(&what, error)).collect(),
                Err(_elapsed) => vec![Error::database(format!("{what}: it does not answer"))],
            };
            let explained = |error| password.as_ref().err().into_iter().fold(error, Error::hint);
            self.failures.extend(errors.into_iter().map(explained));
        }
        Ok(None)
    }
}

/// A socket has none.
async fn addresses(host: &Host) -> std::io::Result<Vec<Option<IpAddr>>> {
    if host.address.is_some() || host.socket().is_some() {
        return Ok(vec![host.address]);
    }
    Ok(lookup_host((host.label(), host.port)).await?.map(|found| Some(found.ip())).collect())
}

/// A connection to one address, unless the server there is of another kind than is wanted.
async fn open(
    mut config: Config,
    tls: &Tls,
    kind: &str,
) -> Result<Option<Client>, Vec<tokio_postgres::Error>> {
    let mut errors = Vec::new();
    for &mode in tls.modes {
        let error = match config.ssl_mode(mode).connect(Marking(tls.connector.clone())).await {
            Ok((client, connection)) => {
                tokio::spawn(connection);
                let serves = is_of_kind(&client, kind).await.map_err(|error| vec![error])?;
                return Ok(serves.then_some(client));
            }
            Err(error) => error,
        };
        // The server's rules of access may differ with TLS and without it.
        let is_denied = error.code().is_some_and(|code| code.code().starts_with("28"));
        let has_other_way =
            is_denied && (mode == SslMode::Disable || tls.was_used()) || is_of_handshake(&error);
        tracing::debug!(?mode, has_other_way, "the server did not take this way to connect");
        errors.push(error);
        if !has_other_way {
            break;
        }
    }
    Err(errors)
}

async fn is_of_kind(client: &Client, kind: &str) -> Result<bool, tokio_postgres::Error> {
    if kind == "any" {
        return Ok(true);
    }
    let has_kind = |message: &SimpleQueryMessage| match message {
        SimpleQueryMessage::Row(row) => [row.get(0), row.get(1)].contains(&Some(kind)),
        _ => false,
    };
    Ok(client.simple_query(statements::SERVER_KINDS).await?.iter().any(has_kind))
}
