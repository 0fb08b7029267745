//! One connection, used synchronously. Every wait on it ends when the run must stop.

use std::time::Duration;

use itertools::Itertools;
use tokio::runtime::{Builder, Runtime};
use tokio::time::{sleep, timeout};
use tokio_postgres::Client;
use tokio_postgres::error::SqlState;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::settings::Settings;
use super::tls;
use crate::diagnostic::{Error, Result};
use crate::workspace::Control;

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
        let settings = Settings::of(url)?;
        let (mode, tls) = tls::connector(&settings)?;
        let mut config = settings.config()?;
        let name = settings.name();
        let runtime = Builder::new_current_thread().enable_all().build();
        let runtime =
            runtime.map_err(|error| Error::new(format!("cannot connect to {name}: {error}")))?;
        let limit =
            config.get_connect_timeout().copied().unwrap_or(Duration::from_secs(u32::MAX.into()));
        let connecting = async { timeout(limit, config.ssl_mode(mode).connect(tls.clone())).await };
        let connected = runtime.block_on(unless_stopped(connecting, control))?;
        let connected = connected
            .map_err(|_| Error::new(format!("cannot connect to {name}: it does not answer")))?;
        let (client, connection) =
            connected.map_err(|error| failure(&format!("cannot connect to {name}"), &error))?;
        runtime.spawn(connection);
        Ok(Self { name, client, tls, control: control.clone(), runtime })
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
        return hints.fold(Error::new(format!("{what}: {}", refusal.message())), Error::hint);
    }
    if error.is_closed() {
        return Error::new(format!("{what}: the connection to the server was lost"));
    }
    let causes =
        std::iter::successors(Some(error as &dyn std::error::Error), |cause| cause.source());
    let reason = causes.map(ToString::to_string).dedup().join(": ");
    let error = Error::new(format!("{what}: {reason}"));
    match reason {
        _ if reason.contains("password missing") => error.hint(PASSWORD),
        _ if reason.contains("certificate") => {
            error.hint("sslrootcert or PGSSLROOTCERT names the authority to trust")
        }
        _ => error,
    }
}
