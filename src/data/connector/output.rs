//! One table to write. A column gets the type that its values came with, so that it joins with
//! the user's own tables. Values that came with none get the plainest type that holds them.

use std::collections::BTreeSet;

use itertools::Either;

use crate::catalogue::{ColumnSchema, Vendor};
use crate::control::Control;
use crate::diagnostic::{Error, Result};
use crate::logic::{Layout, Sort, Value, Vocabulary};
use crate::table::{Codebook, Table, ValueRef};

/// The types that DuckDB and PostgreSQL share, and whose values may be held as text.
const SHARED_TYPES: [&str; 8] = [
    "UUID",
    "BOOLEAN",
    "DATE",
    "TIME",
    "TIME WITH TIME ZONE",
    "TIMESTAMP",
    "TIMESTAMP WITH TIME ZONE",
    "INTERVAL",
];

pub(in crate::data) struct OutputTable<'a> {
    pub name: &'a str,
    pub columns: Vec<OutputColumn<'a>>,
    pub layout: Option<&'a Layout>,
    table: &'a Table,
    control: &'a Control,
}

pub(in crate::data) struct OutputColumn<'a> {
    pub name: &'a str,
    codebook: &'a Codebook,
    source: Option<&'a ColumnSchema>,
    /// Its type in a SQL specification.
    stated: Option<&'a str>,
}

impl<'a> OutputTable<'a> {
    pub fn new(
        table: &'a Table,
        vocabulary: &'a Vocabulary,
        provenance: &'a [Option<ColumnSchema>],
        control: &'a Control,
    ) -> Self {
        let sorts = vocabulary[table.heading.symbol].columns();
        let parts = table.columns().iter().zip(&table.heading.codebooks).zip(sorts);
        let mut columns: Vec<OutputColumn> = parts
            .map(|((name, codebook), sort)| {
                let source =
                    if let Sort::Type(id) = sort { provenance[id.0].as_ref() } else { None };
                // A date or a truth value that was stored as a number is no longer one.
                let numeric = matches!(codebook, Codebook::Integer | Codebook::Decimal { .. });
                OutputColumn {
                    name,
                    codebook,
                    source: source.filter(|source| numeric || source.native != "BIGINT"),
                    stated: None,
                }
            })
            .collect();
        if columns.is_empty() {
            columns.push(OutputColumn {
                name: "value",
                codebook: &Codebook::Bool,
                source: None,
                stated: None,
            });
        }
        let layout = vocabulary.layouts.get(&table.heading.symbol);
        for (column, (_, kind)) in columns.iter_mut().zip(layout.iter().flat_map(|l| &l.columns)) {
            column.stated = Some(kind);
        }
        Self { name: table.name(), columns, layout, table, control }
    }

    /// A table cannot have no columns, so a proposition is one row with its truth value.
    fn is_proposition(&self) -> bool {
        self.table.columns().is_empty()
    }

    pub fn len(&self) -> usize {
        if self.is_proposition() { 1 } else { self.table.codes().len() }
    }

    pub fn for_each_row(&self, mut each: impl FnMut(&[ValueRef]) -> Result<()>) -> Result<()> {
        let rows = match self.is_proposition() {
            true => Either::Left(std::iter::once(vec![ValueRef::Other(Value::Bool(
                self.table.codes().len() > 0,
            ))])),
            false => Either::Right(self.table.cells().map(Iterator::collect)),
        };
        rows.enumerate().try_for_each(|(position, row)| {
            if position.is_multiple_of(4096) {
                self.control.check()?;
            }
            each(&row)
        })
    }

    /// The different values in a column, as text.
    pub fn values(&self, column: usize) -> Result<Vec<String>> {
        let mut values = BTreeSet::new();
        self.for_each_row(|row| {
            values.insert(row[column].to_string());
            Ok(())
        })?;
        Ok(values.into_iter().collect())
    }

    /// The name and the type of each column.
    pub fn declarations(&self, kind: impl Fn(&OutputColumn) -> String) -> Vec<(String, String)> {
        self.columns.iter().map(|column| (column.name.to_owned(), kind(column))).collect()
    }
}

impl OutputColumn<'_> {
    /// Its type in the specification, or in its source if that is a database of this kind.
    pub fn declared_in(&self, engine: Vendor) -> Option<&str> {
        self.stated.or_else(|| self.came_from(engine))
    }

    /// The type that its values had in their source, if that is a database of this kind.
    pub fn came_from(&self, engine: Vendor) -> Option<&str> {
        let (from, declared) = self.source.filter(|_| self.stated.is_none())?.declared.as_ref()?;
        (*from == engine && !declared.is_empty()).then_some(declared)
    }

    /// DuckDB's `ENUM` of its source's labels.
    pub fn enumeration(&self) -> Option<&str> {
        self.source.map(|source| &*source.native).filter(|native| native.starts_with("ENUM("))
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.codebook, Codebook::Integer)
    }

    /// Its type in standard SQL, which DuckDB and PostgreSQL both read.
    pub fn standard_type(&self) -> String {
        let native = self.source.map(|source| source.native.as_str());
        let standard = match (native, self.codebook) {
            (Some(native), _) if SHARED_TYPES.contains(&native) => native,
            (Some("VARCHAR"), Codebook::Integer) | (_, Codebook::Text(_)) => "TEXT",
            (Some("DOUBLE"), _) => "DOUBLE PRECISION",
            (_, Codebook::Bool) => "BOOLEAN",
            (_, Codebook::Integer) => "BIGINT",
            (_, Codebook::Date) => "DATE",
            (_, Codebook::Clock { clock, .. }) => clock.sql_type(),
            (_, Codebook::Decimal { scale }) => return format!("DECIMAL(38, {scale})"),
        };
        standard.to_owned()
    }
}

/// Replaces a table, and fails if a view that worked before no longer does.
/// SQLite and DuckDB would leave such a view broken, and say nothing.
pub(in crate::data) fn keeping_views(
    target: &str,
    table: &str,
    working_views: impl Fn() -> Result<Vec<String>>,
    replace: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let before = working_views()?;
    replace()?;
    let after = working_views()?;
    before.iter().find(|view| !after.contains(view)).map_or(Ok(()), |view| {
        let problem = format!("the view `{view}` depends on columns that `{table}` would lose");
        Err(Error::database(format!("{target}: {problem}"))
            .hint("change the view, or write elsewhere"))
    })
}
