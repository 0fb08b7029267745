//! One connection, used synchronously. Every wait on it ends when the run must stop.

mod certificate;
mod dial;
mod keywords;
mod passfile;
mod settings;
mod tls;
mod url;
mod verifier;

use std::time::Duration;

use itertools::Itertools;
use tokio::runtime::{Builder, Runtime};
use tokio::time::{sleep, timeout};
use tokio_postgres::Client;
use tokio_postgres::error::{DbError, Severity, SqlState};
use tokio_postgres_rustls::MakeRustlsConnect;

use self::dial::{Connected, dial};
use self::settings::Settings;
use crate::control::Control;
use crate::diagnostic::{Error, Result};
use crate::sql::postgres;

const TICK: Duration = Duration::from_millis(50);

/// Dropping it closes the connection, and the server rolls back whatever is open.
pub(crate) struct Session {
    /// The database, without a password.
    pub name: String,
    pub client: Client,
    tls: MakeRustlsConnect,
    control: Control,
    runtime: Runtime,
}

impl Session {
    pub fn connect(url: &str, control: &Control) -> Result<Self> {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let settings = Settings::of(url, &variable)?;
        let runtime = Builder::new_current_thread().enable_all().build();
        let runtime = runtime
            .map_err(|error| Error::database(format!("cannot connect to PostgreSQL: {error}")))?;
        let Connected { name, client, tls } =
            runtime.block_on(unless_stopped(dial(&settings), control))??;
        let session = Self { name, client, tls, control: control.clone(), runtime };
        for (name, setting) in keywords::SESSION {
            if let Some(value) = variable(name) {
                session
                    .wait(name, session.client.batch_execute(&postgres::set(setting, &value)))?;
            }
        }
        Ok(session)
    }

    pub fn execute(&self, statements: &str) -> Result<()> {
        self.wait(&self.name, self.client.batch_execute(statements))
    }

    /// Some work that the server may refuse, which then leaves the transaction as it was.
    pub fn attempt<T>(
        &self,
        work: impl Future<Output = Result<T, tokio_postgres::Error>>,
    ) -> Result<Option<T>> {
        self.wait(&self.name, async {
            self.client.batch_execute(postgres::SAVE).await?;
            let done = match work.await {
                Err(error) if !error.as_db_error().is_some_and(is_of_statement) => {
                    return Err(error);
                }
                done => done.ok(),
            };
            let end = if done.is_some() { postgres::RELEASE } else { postgres::UNDO };
            self.client.batch_execute(end).await.map(|()| done)
        })
    }

    /// Waits for some work on [`Self::client`]. A failure is reported as one of `what`.
    pub fn wait<T>(
        &self,
        what: &str,
        work: impl Future<Output = Result<T, tokio_postgres::Error>>,
    ) -> Result<T> {
        self.runtime.block_on(async {
            let result = unless_stopped(work, &self.control).await;
            if result.is_err() {
                // Otherwise the server would go on with the query until it next writes.
                let _ =
                    timeout(4 * TICK, self.client.cancel_token().cancel_query(self.tls.clone()))
                        .await;
            }
            result?.map_err(|error| failure(what, &error))
        })
    }
}

/// Reads a URL by itself, with no variable.
#[cfg(feature = "fuzz")]
pub(crate) fn parses(url: &str) -> Result<()> {
    Settings::of(url, &|_| None)?.config().map(drop)
}

/// Whether the session outlives a failure.
fn is_of_statement(error: &DbError) -> bool {
    error.parsed_severity() == Some(Severity::Error)
}

async fn unless_stopped<T>(work: impl Future<Output = T>, control: &Control) -> Result<T> {
    let stopped = async {
        loop {
            if let Err(reason) = control.check() {
                return reason;
            }
            sleep(TICK).await;
        }
    };
    tokio::select! {
        biased;
        reason = stopped => Err(reason),
        result = work => Ok(result),
    }
}

fn failure(what: &str, error: &tokio_postgres::Error) -> Error {
    const PASSWORD: &str = "the password comes from the URL, from PGPASSWORD or from ~/.pgpass";
    if let Some(refusal) = error.as_db_error() {
        let password = (*refusal.code() == SqlState::INVALID_PASSWORD).then_some(PASSWORD);
        let hints = [refusal.detail(), refusal.hint(), password].into_iter().flatten();
        return hints.fold(Error::database(format!("{what}: {}", refusal.message())), Error::hint);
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
