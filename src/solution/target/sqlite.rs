//! A SQLite file, changed in one transaction.

use std::path::Path;

use rusqlite::types::Value as Sql;
use rusqlite::{Connection, OpenFlags, params_from_iter};

use super::new_file::Destination;
use super::output::{Output, OutputColumn};
use super::{Existing, Transaction};
use crate::catalogue::Engine;
use crate::diagnostic::Result;
use crate::instance::sqlite::{failure, open, tables};
use crate::logic::Value;
use crate::solution::Cell;
use crate::sql::{identifier, targets};
use crate::workspace::Control;

/// SQLite keeps a decimal as floating point, which holds numbers of up to 15 digits exactly.
const EXACT_UNITS: u64 = 10_u64.pow(15);

pub(super) struct SqliteFile {
    connection: Connection,
    destination: Destination,
}

impl SqliteFile {
    pub fn begin(path: &Path, control: &Control) -> Result<Self> {
        let destination = Destination::new(path, control)?;
        let opened = open(
            &destination.working(),
            OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE,
        );
        let begun = opened.and_then(|connection| {
            connection.execute_batch(targets::SQLITE_BEGIN).map(|()| connection)
        });
        Ok(Self {
            connection: begun.map_err(|error| failure(&destination.name(), &error))?,
            destination,
        })
    }
}

/// SQLite takes any words for a type, so a declared one is reused only if it is plain.
fn column_type(column: &OutputColumn) -> String {
    let is_plain = |declared: &&str| {
        let (words, size) = declared.split_once('(').unwrap_or((declared, ")"));
        let size = size.strip_suffix(')').unwrap_or("?");
        words.chars().all(|c| c.is_ascii_alphanumeric() || c == ' ')
            && size.chars().all(|c| c.is_ascii_digit() || " ,".contains(c))
    };
    let standard = column.standard_type();
    let own = match standard.as_str() {
        "BIGINT" => "INTEGER",
        "UUID" => "TEXT",
        other => other,
    };
    column.declared_in(Engine::Sqlite).filter(is_plain).unwrap_or(own).to_owned()
}

fn value(cell: &Cell, kind: &str) -> Sql {
    let blob = |text: &str| {
        let digits = text.strip_prefix("\\x").filter(|_| kind.eq_ignore_ascii_case("BLOB"))?;
        (0..digits.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok())
            .collect::<Option<Vec<u8>>>()
    };
    match cell {
        Cell::Other(Value::Int(number)) => Sql::Integer(*number),
        Cell::Other(Value::Bool(truth)) => Sql::Integer((*truth).into()),
        Cell::Text(truth @ ("true" | "false")) if kind == "BOOLEAN" => {
            Sql::Integer((*truth == "true").into())
        }
        Cell::Text(text) => blob(text).map_or_else(|| Sql::Text((*text).to_owned()), Sql::Blob),
        other => Sql::Text(other.to_string()),
    }
}

impl Transaction for SqliteFile {
    fn name(&self) -> String {
        self.destination.name()
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        let tables = tables(&self.connection).map_err(|error| failure(&self.name(), &error))?;
        let found = tables.into_iter().find(|(table, _)| table.eq_ignore_ascii_case(name));
        Ok(found.map(|(name, is_table)| Existing { name, is_table }))
    }

    fn write(&mut self, output: &Output, replacing: bool) -> Result<()> {
        let failed = |error| failure(&self.name(), &error);
        let (table, mut columns) = (identifier(output.name), output.declarations(column_type));
        output.for_each_row(|row| {
            for (cell, (_, kind)) in row.iter().zip(&mut columns) {
                let long = matches!(cell, Cell::Other(Value::Decimal(n)) if n.units().unsigned_abs() >= EXACT_UNITS);
                if long && kind.starts_with("DECIMAL(38") {
                    "TEXT".clone_into(kind);
                }
            }
            Ok(())
        })?;
        if replacing {
            self.connection.execute_batch(&targets::drop(&table)).map_err(failed)?;
        }
        self.connection
            .execute_batch(&targets::create(&table, &columns, output.layout))
            .map_err(failed)?;
        let mut insert =
            self.connection.prepare(&targets::insert(&table, columns.len())).map_err(failed)?;
        output.for_each_row(|row| {
            let values = row.iter().zip(&columns).map(|(cell, (_, kind))| value(cell, kind));
            insert.execute(params_from_iter(values)).map(drop).map_err(failed)
        })
    }

    fn commit(self: Box<Self>) -> Result<()> {
        let Self { connection, destination } = *self;
        let failed = |error| failure(&destination.name(), &error);
        connection.execute_batch(targets::COMMIT).map_err(failed)?;
        connection.close().map_err(|(_, error)| failed(error))?;
        destination.finish()
    }
}
