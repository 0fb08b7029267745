//! SQLite types values and not columns. So a column is staged as integers until it shows another
//! kind of value, and is widened then: the last row is read as faithfully as the first.

use duckdb::appender_params_from_iter;
use duckdb::types::{ToSqlOutput, Value as Owned, ValueRef as Borrowed};
use itertools::Itertools;
use rusqlite::types::ValueRef;
use rusqlite::{Row, Rows};

use super::connection::failure;
use super::statements;
use super::values::suggested;
use crate::catalogue::{ColumnSchema, TableName};
use crate::data::context::Context;
use crate::data::places::Site;
use crate::diagnostic::Result;
use crate::sql::cells::UNTYPED;
use crate::sql::sources;

/// The integers up to this are exact in floating point.
const EXACT: u64 = 1 << 53;

/// What a column has held so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    widened: bool,
    integers: bool,
    long_integers: bool,
    reals: bool,
    blanks: bool,
    words: bool,
    blobs: bool,
}

impl Seen {
    /// Gives a staged column the type that holds what it has held.
    ///
    /// An import leaves a blank for an empty cell. That is NULL, except in a column of text.
    pub fn settle(
        self,
        column: &mut ColumnSchema,
        table: &TableName,
        position: usize,
        cx: &Context,
    ) -> Result<()> {
        let Some((_, declared)) = &mut column.declared else { return Ok(()) };
        let (suggested, numbers) = (suggested(declared), self.integers || self.reals);
        let is_text = match suggested {
            Some("VARCHAR") | None => self.words || self.blobs || !numbers,
            Some(_) => false,
        };
        let native = match () {
            () if self.words || self.blobs || self.blanks && is_text => "VARCHAR",
            () if self.reals && self.long_integers => "VARCHAR",
            () if self.reals => "DOUBLE",
            () if self.integers => "BIGINT",
            () => suggested.unwrap_or(UNTYPED),
        };
        if self.blanks && !is_text {
            cx.workspace().execute(&statements::blanks_to_null(table, position, native))?;
        } else if ![UNTYPED, if self.widened { "VARCHAR" } else { "BIGINT" }].contains(&native) {
            cx.workspace().execute(&sources::change_type(table, position, native))?;
        }
        if declared.is_empty() && self.blobs && !self.words && !numbers {
            "BLOB".clone_into(declared);
        }
        native.clone_into(&mut column.native);
        Ok(())
    }
}

/// Appends the rows, and gives their number.
pub(super) fn copy(
    origin: &str,
    mut rows: Rows,
    table: &TableName,
    seen: &mut [Seen],
    cx: &Context,
) -> Result<u64> {
    let workspace = cx.workspace();
    let failed = |error| workspace.failure(&error);
    let start = || workspace.connection().appender(&table.to_string()).map_err(failed);
    let (mut appender, mut count) = (start()?, 0_u64);
    while let Some(row) = rows.next().map_err(|error| failure(origin, &error))? {
        count += 1;
        let mut cells = Vec::with_capacity(seen.len());
        for (column, seen) in seen.iter_mut().enumerate() {
            let cell = cell(row, column, seen).ok_or_else(|| {
                Site::row(origin, count).column(column).error("the text is not UTF-8")
            })?;
            let fits = matches!(cell, ToSqlOutput::Borrowed(Borrowed::Null | Borrowed::BigInt(_)));
            if !fits && !std::mem::replace(&mut seen.widened, true) {
                appender.flush().map_err(failed)?;
                workspace.execute(&sources::change_type(table, column, "VARCHAR"))?;
                appender = start()?;
            }
            cells.push(cell);
        }
        appender.append_row(appender_params_from_iter(cells)).map_err(failed)?;
        if count.is_multiple_of(4096) {
            workspace.control().check()?;
        }
    }
    appender.flush().map_err(failed)?;
    Ok(count)
}

fn cell<'a>(row: &'a Row, column: usize, seen: &mut Seen) -> Option<ToSqlOutput<'a>> {
    let value = row.get_ref(column).ok()?;
    match value {
        ValueRef::Null => {}
        ValueRef::Integer(number) => {
            seen.integers = true;
            seen.long_integers |= number.unsigned_abs() > EXACT;
        }
        ValueRef::Real(_) => seen.reals = true,
        ValueRef::Text(text) if text.iter().all(|&byte| byte == b' ') => seen.blanks = true,
        ValueRef::Text(_) => seen.words = true,
        ValueRef::Blob(_) => seen.blobs = true,
    }
    let owned = |text: String| ToSqlOutput::Owned(Owned::Text(text));
    Some(match value {
        ValueRef::Null => ToSqlOutput::Borrowed(Borrowed::Null),
        ValueRef::Integer(number) => ToSqlOutput::Borrowed(Borrowed::BigInt(number)),
        ValueRef::Real(number) => owned(number.to_string()),
        ValueRef::Text(bytes) => {
            ToSqlOutput::Borrowed(Borrowed::Text(str::from_utf8(bytes).ok()?.as_bytes()))
        }
        ValueRef::Blob(bytes) => owned(format!("\\x{:02x}", bytes.iter().format(""))),
    })
}
