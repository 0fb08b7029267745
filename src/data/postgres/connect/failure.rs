//! Puts the failures of the driver and of the server in plain words, and gives each its code.

use itertools::Itertools;
use tokio_postgres::error::SqlState;

use crate::diagnostic::{Error, ErrorCode};

pub(super) fn failure(what: &str, error: &tokio_postgres::Error) -> Error {
    const PASSWORD: &str = "the password comes from the URL, from PGPASSWORD or from ~/.pgpass";
    if let Some(refusal) = error.as_db_error() {
        let password = (*refusal.code() == SqlState::INVALID_PASSWORD).then_some(PASSWORD);
        let hints = [refusal.detail(), refusal.hint(), password].into_iter().flatten();
        let text = format!("{what}: {}", refusal.message());
        return hints.fold(Error::new(code_of(refusal.code()), text), Error::hint);
    }
    if error.is_closed() {
        return Error::database(format!("{what}: the connection to the server was lost"));
    }
    let causes =
        std::iter::successors(Some(error as &dyn std::error::Error), |cause| cause.source());
    let reason = causes.map(ToString::to_string).dedup().join(": ");
    // rustls has no better heading for the verdict on a certificate.
    let reason = reason.replace("unexpected error: ", "");
    let error = Error::database(format!("{what}: {reason}"));
    match reason {
        _ if reason.contains("password missing") => error.hint(PASSWORD),
        _ if reason.contains("authority") => {
            error.hint("sslrootcert or PGSSLROOTCERT names the authority to trust")
        }
        _ => error,
    }
}

/// The first two characters of a state are its class.
fn code_of(state: &SqlState) -> ErrorCode {
    match state.code().get(..2) {
        Some("42") if *state != SqlState::INSUFFICIENT_PRIVILEGE => ErrorCode::Query,
        Some("22") => ErrorCode::Evaluation,
        _ => ErrorCode::Database,
    }
}
