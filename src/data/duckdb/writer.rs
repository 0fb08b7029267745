//! A DuckDB file, changed in one transaction.

use std::path::Path;

use duckdb::{Config, Connection, appender_params_from_iter};
use rustix::fs::{Access, access};

use super::failure::failure;
use super::statements;
use crate::catalogue::Vendor;
use crate::control::Control;
use crate::data::connector::{
    Destination, Existing, OutputColumn, OutputTable, Transaction, keeping_views, unwritable,
};
use crate::diagnostic::Result;
use crate::sql::{identifier, sources, targets};
use crate::table::ValueRef;

pub(super) struct DuckDbWriter {
    connection: Connection,
    destination: Destination,
}

impl DuckDbWriter {
    pub fn begin(path: &Path, control: &Control) -> Result<Self> {
        let destination = Destination::new(path, control)?;
        let file =
            std::path::absolute(destination.working()).unwrap_or_else(|_| destination.working());
        // DuckDB makes its log beside the file only when it commits.
        let folder = file.parent().unwrap_or(&file);
        access(folder, Access::WRITE_OK).map_err(|error| unwritable(folder, &error.into()))?;
        let config = Config::default().enable_autoload_extension(false);
        let opened = config.and_then(|config| Connection::open_with_flags(file, config));
        let begun = opened
            .and_then(|connection| connection.execute_batch(sources::BEGIN).map(|()| connection));
        Ok(Self {
            connection: begun.map_err(|error| failure(&destination.name(), &error))?,
            destination,
        })
    }

    /// The schema, the name and the kind of each table and view.
    fn tables(&self) -> Result<Vec<(String, String, String)>> {
        let statement = self.connection.prepare(&statements::tables(None));
        let tables = statement.and_then(|mut it| it.query_map([], |row| row.try_into())?.collect());
        tables.map_err(|error| failure(&self.name(), &error))
    }

    fn working_views(&self) -> Result<Vec<String>> {
        let works = |(schema, name, kind): &(String, String, String)| {
            let query = sources::select(&sources::qualified(&[schema, name]), None);
            kind == "view" && self.connection.prepare(&query).is_ok()
        };
        Ok(self.tables()?.into_iter().filter(works).map(|(_, name, _)| name).collect())
    }
}

fn column_type(column: &OutputColumn) -> String {
    let own = column.declared_in(Vendor::DuckDb).or(column.enumeration());
    own.map_or_else(|| column.standard_type(), str::to_owned)
}

impl Transaction for DuckDbWriter {
    fn name(&self) -> String {
        self.destination.name()
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        let mut tables = self.tables()?.into_iter();
        let found =
            tables.find(|(schema, table, _)| schema == "main" && table.eq_ignore_ascii_case(name));
        Ok(found.map(|(_, name, kind)| Existing { name, is_table: kind == "table" }))
    }

    /// The appender casts text to only some types, so the rows pass through a table of text.
    fn write(&mut self, output: &OutputTable, replacing: bool) -> Result<()> {
        let failed = |error| failure(&self.name(), &error);
        let execute = |sql: &str| self.connection.execute_batch(sql).map_err(failed);
        let table = identifier(output.name);
        let create = targets::create(&table, &output.declarations(column_type), output.layout);
        if replacing {
            let replace = || execute(&targets::drop(&table)).and_then(|()| execute(&create));
            keeping_views(&self.name(), output.name, || self.working_views(), replace)?;
        } else {
            execute(&create)?;
        }
        execute(&statements::create_rows(output.columns.len()))?;
        let appender = self.connection.appender_to_catalog_and_db(statements::ROWS, "temp", "main");
        let mut appender = appender.map_err(failed)?;
        output.for_each_row(|row| {
            appender
                .append_row(appender_params_from_iter(row.iter().map(ValueRef::to_string)))
                .map_err(failed)
        })?;
        appender.flush().map_err(failed)?;
        drop(appender);
        execute(&statements::move_rows(&table))
    }

    fn commit(self: Box<Self>) -> Result<()> {
        let Self { connection, destination } = *self;
        let failed = |error| failure(&destination.name(), &error);
        connection.execute_batch(targets::COMMIT).map_err(failed)?;
        if destination.working() != destination.path {
            // Only the file itself is moved, so nothing may be left in its log.
            connection.execute_batch(statements::CHECKPOINT).map_err(failed)?;
        }
        connection.close().map_err(|(_, error)| failed(error))?;
        destination.finish()
    }
}
