//! A SQLite file, changed in one transaction.

use std::path::Path;

use rusqlite::types::Value as Sql;
use rusqlite::{Connection, OpenFlags, params_from_iter};

use super::connection::{failure, open, tables};
use super::statements;
use super::values::SqliteNumber;
use crate::catalogue::Vendor;
use crate::control::Control;
use crate::data::connector::{
    Destination, Existing, OutputColumn, OutputTable, Transaction, keeping_views,
};
use crate::data::reading::Affinity;
use crate::diagnostic::Result;
use crate::logic::Value;
use crate::sql::{identifier, sources, targets};
use crate::table::ValueRef;

/// SQLite keeps a decimal as floating point, which holds numbers of up to 15 digits exactly.
const EXACT_UNITS: u64 = 10_u64.pow(15);

pub(super) struct SqliteWriter {
    connection: Connection,
    destination: Destination,
}

impl SqliteWriter {
    pub fn begin(path: &Path, control: &Control) -> Result<Self> {
        let destination = Destination::new(path, control)?;
        let opened = open(
            &destination.working(),
            OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE,
        );
        let begun = opened.and_then(|connection| {
            connection.execute_batch(statements::BEGIN_WRITING)?;
            // Only a write shows that the file, and the folder for its journal, can be written to.
            let mark: i64 =
                connection.pragma_query_value(None, statements::MARK, |it| it.get(0))?;
            connection.pragma_update(None, statements::MARK, mark).map(|()| connection)
        });
        Ok(Self {
            connection: begun.map_err(|error| failure(&destination.name(), &error))?,
            destination,
        })
    }

    fn working_views(&self) -> Result<Vec<String>> {
        let works = |(name, is_table): &(String, bool)| {
            !is_table && self.connection.prepare(&sources::select(&identifier(name), None)).is_ok()
        };
        let all = tables(&self.connection).map_err(|error| failure(&self.name(), &error))?;
        Ok(all.into_iter().filter(works).map(|(name, _)| name).collect())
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
    column.declared_in(Vendor::Sqlite).filter(is_plain).unwrap_or(own).to_owned()
}

/// Whether a column's affinity would turn a value into another. A text such as `7` may become a
/// number only where it was one, in the SQLite column that it came from.
fn changes(cell: &ValueRef, affinity: Affinity, column: &OutputColumn) -> bool {
    let was_number = |text: &str, number| {
        column.came_from(Vendor::Sqlite).is_some()
            && match number {
                SqliteNumber::Integer(number) => number.to_string() == text,
                SqliteNumber::Real(number) => number.to_string() == text,
            }
    };
    match (cell, affinity) {
        (_, Affinity::Text | Affinity::Blob) => false,
        (ValueRef::Text(text), _) => {
            SqliteNumber::spelt(text).is_some_and(|it| !was_number(text, it))
        }
        (ValueRef::Other(Value::Int(number)), Affinity::Real) => number.unsigned_abs() > 1 << 53,
        (ValueRef::Other(Value::Decimal(number)), _) => {
            let text = number.to_string();
            number.units().unsigned_abs() >= EXACT_UNITS
                && SqliteNumber::spelt(&text).is_some_and(|it| !was_number(&text, it))
        }
        _ => false,
    }
}

fn value(cell: &ValueRef, kind: &str) -> Sql {
    let blob = |text: &str| {
        let digits = text.strip_prefix("\\x").filter(|_| kind.eq_ignore_ascii_case("BLOB"))?;
        (0..digits.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok())
            .collect::<Option<Vec<u8>>>()
    };
    match cell {
        ValueRef::Other(Value::Int(number)) => Sql::Integer(*number),
        ValueRef::Other(Value::Bool(truth)) => Sql::Integer((*truth).into()),
        ValueRef::Text(truth @ ("true" | "false")) if kind == "BOOLEAN" => {
            Sql::Integer((*truth == "true").into())
        }
        ValueRef::Text(text) => blob(text).map_or_else(|| Sql::Text((*text).to_owned()), Sql::Blob),
        other => Sql::Text(other.to_string()),
    }
}

impl Transaction for SqliteWriter {
    fn name(&self) -> String {
        self.destination.name()
    }

    fn existing(&mut self, name: &str) -> Result<Option<Existing>> {
        let tables = tables(&self.connection).map_err(|error| failure(&self.name(), &error))?;
        let found = tables.into_iter().find(|(table, _)| table.eq_ignore_ascii_case(name));
        Ok(found.map(|(name, is_table)| Existing { name, is_table }))
    }

    fn write(&mut self, output: &OutputTable, replacing: bool) -> Result<()> {
        let failed = |error| failure(&self.name(), &error);
        let (table, mut columns) = (identifier(output.name), output.declarations(column_type));
        let mut affinities: Vec<_> = columns.iter().map(|(_, kind)| Affinity::of(kind)).collect();
        output.for_each_row(|row| {
            for (at, cell) in row.iter().enumerate() {
                if changes(cell, affinities[at], &output.columns[at]) {
                    let kind = if output.columns[at].is_integer() { "INTEGER" } else { "TEXT" };
                    (columns[at].1, affinities[at]) = (kind.to_owned(), Affinity::of(kind));
                }
            }
            Ok(())
        })?;
        let execute = |sql: &str| self.connection.execute_batch(sql).map_err(failed);
        let create = targets::create(&table, &columns, output.layout);
        if replacing {
            let replace = || execute(&targets::drop(&table)).and_then(|()| execute(&create));
            keeping_views(&self.name(), output.name, || self.working_views(), replace)?;
        } else {
            execute(&create)?;
        }
        let mut insert =
            self.connection.prepare(&statements::insert(&table, columns.len())).map_err(failed)?;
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
