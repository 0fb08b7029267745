//! A PostgreSQL column, as the DuckDB type that keeps the order and the meaning of its values.

use itertools::Itertools;
use tokio_postgres::Row;

use super::connect::PostgresSession;
use super::statements::{self, CopyForm};
use crate::catalogue::{Collation, ColumnSchema, Equates, Vendor};
use crate::data::context::Context;
use crate::data::staged::Staged;
use crate::diagnostic::{Error, Result};
use crate::sql::sources;

/// The most digits in a `DECIMAL`.
const DIGITS: i64 = 38;
/// The collations that leave the order to the database, or that go by code point.
const PLAIN: [&str; 7] =
    ["default", "C", "POSIX", "ucs_basic", "pg_c_utf8", "pg_unicode_fast", "C.utf8"];

pub(super) struct PostgresColumn {
    pub schema: ColumnSchema,
    pub spelling: CopyForm,
    is_collatable: bool,
}

/// The columns with these names, types and modifiers.
pub(super) fn typed(
    session: &PostgresSession,
    origin: &str,
    columns: impl Iterator<Item = (String, u32, i32)>,
) -> Result<Vec<PostgresColumn>> {
    let (names, types, modifiers): (Vec<_>, Vec<_>, Vec<_>) = columns.multiunzip();
    let rows =
        session.wait(origin, session.client.query(statements::TYPES, &[&types, &modifiers]))?;
    Ok(names.into_iter().zip(&rows).map(|(name, row)| PostgresColumn::new(name, row)).collect())
}

/// The columns of a query. Preparing it also proves that it is one whole statement.
pub(super) fn of_query(
    session: &PostgresSession,
    origin: &str,
    query: &str,
) -> Result<Vec<PostgresColumn>> {
    let statement = session.wait(origin, session.client.prepare(query))?;
    let parts = statement.columns().iter();
    let parts = parts.map(|it| (it.name().to_owned(), it.type_().oid(), it.type_modifier()));
    let mut columns = typed(session, origin, parts)?;
    let texts = columns.iter().positions(|column| column.is_collatable).collect_vec();
    if texts.is_empty() {
        return Ok(columns);
    }
    let query = statements::collations(query, columns.len(), &texts);
    let names = session.wait(origin, session.client.query_one(&query, &[]))?;
    for (at, &column) in texts.iter().enumerate() {
        let name = names.get::<_, Option<&str>>(at);
        let Some(name) = name.filter(|name| !PLAIN.contains(&name.trim_matches('"'))) else {
            continue;
        };
        let strict =
            session.wait(origin, session.client.query_one(statements::COLLATION, &[&name]))?;
        let equates = if strict.get(0) { Equates::Nothing } else { Equates::Unknown };
        let collation = &mut columns[column].schema.collation;
        if collation.is_none() || equates == Equates::Unknown {
            *collation = Some(Collation { name: name.trim_matches('"').to_owned(), equates });
        }
    }
    Ok(columns)
}

impl PostgresColumn {
    fn new(name: String, row: &Row) -> Self {
        let (declared, kind): (String, &str) = (row.get(0), row.get(1));
        let (modifier, labels): (i32, Vec<String>) = (row.get(2), row.get(4));
        let (native, spelling) = match kind {
            _ if !labels.is_empty() => (&*sources::enumeration(&labels), CopyForm::Text),
            "int2" | "int4" | "int8" | "oid" => ("BIGINT", CopyForm::Own),
            "float4" | "float8" => ("DOUBLE", CopyForm::Own),
            "numeric" => (&*decimal(declared_scale(modifier)), CopyForm::Number),
            "money" => (&*decimal(2), CopyForm::Number),
            "bool" => ("BOOLEAN", CopyForm::Own),
            "date" => ("DATE", CopyForm::Dated),
            "timestamp" => ("TIMESTAMP", CopyForm::Dated),
            "timestamptz" => ("TIMESTAMP WITH TIME ZONE", CopyForm::Dated),
            "time" => ("TIME", CopyForm::Own),
            "timetz" => ("TIME WITH TIME ZONE", CopyForm::Own),
            "interval" => ("INTERVAL", CopyForm::Interval),
            "uuid" => ("UUID", CopyForm::Own),
            _ => ("VARCHAR", CopyForm::Text),
        };
        // An address, a range or an array travels as text, but is not ordered as text is.
        let equates = match kind {
            "citext" => Some(Equates::Case),
            "text" | "varchar" | "bpchar" | "name" | "char" | "bytea" | "macaddr" | "bit" => None,
            _ => (native == "VARCHAR").then_some(Equates::Nothing),
        };
        let schema = ColumnSchema {
            collation: equates.map(|equates| Collation { name: declared.clone(), equates }),
            declared: Some((Vendor::Postgres, declared)),
            ..ColumnSchema::new(name, native)
        };
        Self { schema, spelling, is_collatable: row.get(3) }
    }

    /// The type that its text is first read as.
    pub fn arrives_as(&self) -> &str {
        match self.spelling {
            CopyForm::Text | CopyForm::Number => "VARCHAR",
            _ => &self.schema.native,
        }
    }
}

fn decimal(scale: i64) -> String {
    format!("DECIMAL({DIGITS}, {scale})")
}

/// The modifier holds the scale in its low bits, as a signed number of 11.
fn declared_scale(modifier: i32) -> i64 {
    let scale = if modifier < 4 { 0 } else { (((modifier - 4) & 0x7ff) ^ 1024) - 1024 };
    i64::from(scale).clamp(0, DIGITS)
}

/// Gives the columns that arrived as text their own types.
pub(super) fn settle(
    staged: Staged,
    columns: &[PostgresColumn],
    cx: &mut Context,
) -> Result<Staged> {
    let Some(table) = staged.table.clone() else { return Ok(staged) };
    let mut schemas = staged.columns.clone();
    for (at, (column, schema)) in columns.iter().zip(&mut schemas).enumerate() {
        if column.spelling == CopyForm::Number {
            schema.native = number_type(&staged, at, cx)?;
        }
        if schema.native != column.arrives_as() {
            cx.workspace().execute(&sources::change_type(&table, at, &schema.native))?;
        }
    }
    Ok(Staged {
        offset: staged.offset,
        ..Staged::new(&staged.origin, schemas, table, staged.length)
    })
}

/// A `numeric` has any number of digits, and may be infinite. So its values choose its type.
fn number_type(staged: &Staged, column: usize, cx: &mut Context) -> Result<String> {
    let declared = || Ok(staged.columns[column].native.clone());
    let Some(table) = &staged.table else { return declared() };
    let measures = cx.workspace().integers(&statements::measure_numbers(table, column))?.concat();
    let [whole, written, needed, unbounded] = measures[..] else { return declared() };
    let scale = [written, needed].into_iter().find(|scale| whole + scale <= DIGITS);
    match scale.filter(|_| unbounded == 0) {
        Some(0) if whole == 0 => return declared(),
        Some(scale) => return Ok(decimal(scale)),
        None => {}
    }
    let inexact = cx.workspace().texts(&statements::first_inexact(table, column))?.concat();
    let [position, value] = &inexact[..] else { return Ok("DOUBLE".to_owned()) };
    let fault = |problem: &str| -> Error {
        let problem = format!("`{value}` has too many digits to be a number {problem}");
        staged.fault(position.parse().unwrap_or(0), column, &problem)
    };
    if unbounded > 0 {
        return Err(fault("in a column that also holds NaN or Infinity")
            .hint("round the column in a view or a binding, or make those values NULL"));
    }
    cx.warn(
        fault("beside the others, so the column is read as text")
            .hint(format!("a number has at most {DIGITS} digits: round it in a view or a binding")),
    );
    Ok("VARCHAR".to_owned())
}
