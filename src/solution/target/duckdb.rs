//! A DuckDB file, changed in one transaction.

use std::path::Path;

use duckdb::types::Value as Sql;
use duckdb::{Config, Connection, appender_params_from_iter};

use super::new_file::Destination;
use super::output::Output;
use super::{Existing, Transaction};
use crate::catalogue::Engine;
use crate::diagnostic::Result;
use crate::instance::duckdb_failure as failure;
use crate::logic::Value;
use crate::solution::Cell;
use crate::sql::{identifier, sources, targets};
use crate::workspace::Control;

pub(super) struct DuckDbFile {
    connection: Connection,
    destination: Destination,
}

impl DuckDbFile {
    pub fn begin(path: &Path, control: &Control) -> Result<Self> {
        let destination = Destination::new(path, control)?;
        let file =
            std::path::absolute(destination.working()).unwrap_or_else(|_| destination.working());
        let config = Config::default().enable_autoload_extension(false);
        let opened = config.and_then(|config| Connection::open_with_flags(file, config));
        let begun = opened
            .and_then(|connection| connection.execute_batch(sources::BEGIN).map(|()| connection));
        Ok(Self {
            connection: begun.map_err(|error| failure(&destination.name(), &error))?,
            destination,
        })
    }
}

impl Transaction for DuckDbFile {
    fn name(&self) -> String {
        self.destination.name()
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        let tables =
            self.connection.prepare(&sources::duckdb_tables(None)).and_then(|mut statement| {
                statement
                    .query_map([], |row| row.try_into())?
                    .collect::<Result<Vec<(String, String, String)>, _>>()
            });
        let mut tables = tables.map_err(|error| failure(&self.name(), &error))?.into_iter();
        let found =
            tables.find(|(schema, table, _)| schema == "main" && table.eq_ignore_ascii_case(name));
        Ok(found.map(|(_, name, kind)| Existing { name, is_table: kind == "table" }))
    }

    fn write(&mut self, output: &Output, replacing: bool) -> Result<()> {
        let failed = |error| failure(&self.name(), &error);
        let table = identifier(output.name);
        let columns = output.declarations(|c| {
            c.declared_in(Engine::DuckDb).map_or_else(|| c.standard_type(), str::to_owned)
        });
        if replacing {
            self.connection.execute_batch(&targets::drop(&table)).map_err(failed)?;
        }
        self.connection
            .execute_batch(&targets::create(&table, &columns, output.layout))
            .map_err(failed)?;
        let mut appender = self.connection.appender(output.name).map_err(failed)?;
        let value = |cell: &Cell| match cell {
            Cell::Other(Value::Int(number)) => Sql::BigInt(*number),
            other => Sql::Text(other.to_string()),
        };
        output.for_each_row(|row| {
            appender.append_row(appender_params_from_iter(row.iter().map(value))).map_err(failed)
        })?;
        appender.flush().map_err(failed)
    }

    fn commit(self: Box<Self>) -> Result<()> {
        let Self { connection, destination } = *self;
        let failed = |error| failure(&destination.name(), &error);
        connection.execute_batch(targets::COMMIT).map_err(failed)?;
        if destination.working() != destination.path {
            // Only the file itself is moved, so nothing may be left in its log.
            connection.execute_batch(targets::CHECKPOINT).map_err(failed)?;
        }
        connection.close().map_err(|(_, error)| failed(error))?;
        destination.finish()
    }
}
