//! One connection, used synchronously. Every wait on it ends when the run must stop.

use std::time::Duration;

use tokio::runtime::{Builder, Runtime};
use tokio::time::{sleep, timeout};
use tokio_postgres::Client;
use tokio_postgres::error::{DbError, Severity};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::dial::{Connected, dial};
use super::failure::failure;
use super::keywords;
use super::settings::Settings;
use crate::control::Control;
use crate::data::postgres::statements;
use crate::diagnostic::{Error, Result};

const TICK: Duration = Duration::from_millis(50);

/// Dropping it closes the connection, and the server rolls back whatever is open.
pub(in crate::data) struct PostgresSession {
    /// The database, without a password.
    pub name: String,
    pub client: Client,
    tls: MakeRustlsConnect,
    control: Control,
    runtime: Runtime,
}

impl PostgresSession {
    pub fn connect(url: &str, control: &Control) -> Result<Self> {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let settings = Settings::of(url, &variable)?;
        let runtime = Builder::new_current_thread().enable_all().build();
        let runtime =
            runtime.map_err(|error| Error::io(format!("cannot connect to PostgreSQL: {error}")))?;
        let Connected { name, client, tls } =
            runtime.block_on(unless_stopped(dial(&settings), control))??;
        let session = Self { name, client, tls, control: control.clone(), runtime };
        for (name, setting) in keywords::SESSION {
            if let Some(value) = variable(name) {
                session
                    .wait(name, session.client.batch_execute(&statements::set(setting, &value)))?;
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
            self.client.batch_execute(statements::SAVE).await?;
            let done = match work.await {
                Err(error) if !error.as_db_error().is_some_and(is_of_statement) => {
                    return Err(error);
                }
                done => done.ok(),
            };
            let end = if done.is_some() { statements::RELEASE } else { statements::UNDO };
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
