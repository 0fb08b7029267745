//! The tables, columns and aliases that are visible at one place of a query.
//!
//! A scope never changes. Each clause makes a new one inside the last, and a view keeps the scope
//! where it was defined, so it means the same wherever it is used.

use std::rc::Rc;

use sqlparser::ast::{Expr, Ident, Query, Spanned};

use super::rows::{BagColumn, RowBag};
use super::value::SqlValue;
use crate::catalogue::{BagId, FieldId, Kind};
use crate::diagnostic::{Error, Span};
use crate::logic::{SymbolId, Value, Variable};
use crate::syntax::errors::unknown;
use crate::syntax::sql::text::names::same_name;
use crate::syntax::sql::text::places::within;

/// What the name of a table stands for.
#[derive(Clone)]
pub(crate) enum ScopedTable {
    Given(BagId),
    Searched(Rc<SearchedTable>),
    /// A view or a `WITH` query over searched tables, in the scope where it was defined.
    Query(Rc<Query>, Vec<String>, Rc<SqlScope>),
}

/// A symbol that holds the rows of a searched table or of a recursive query.
pub(crate) struct SearchedTable {
    pub symbol: SymbolId,
    pub columns: Vec<SearchedColumn>,
    /// The positions of its primary key.
    pub key: Vec<usize>,
    /// A bag with its columns and no rows, for DuckDB to check queries against.
    pub empty: Option<BagId>,
}

#[derive(Clone)]
pub(crate) struct SearchedColumn {
    pub name: String,
    pub kind: Kind,
    pub values: ColumnValues,
    pub nullable: bool,
}

/// Where a searched column gets its values.
#[derive(Clone)]
pub(crate) enum ColumnValues {
    Listed {
        field: FieldId,
        /// The conjunct of a `CHECK` that holds of them all, if one gave them.
        check: Option<Rc<Expr>>,
    },
    /// They are the numbers of its type, with the least and the greatest if a code could pass them.
    Unlisted([Option<Value>; 2]),
    /// From the rules of a recursive query.
    Derived,
}

#[derive(Clone)]
pub(crate) struct SqlScope {
    pub outer: Option<Rc<SqlScope>>,
    /// The statement or the option that it is in.
    pub place: Span,
    pub text: TextId,
    pub tables: Vec<(String, ScopedTable)>,
    pub columns: Vec<BagColumn>,
    /// The names that a `SELECT` list gives.
    pub aliases: Vec<(String, Rc<Expr>)>,
    pub group: Option<Rc<RowGroup>>,
}

/// One group of a query that has aggregates.
pub(crate) struct RowGroup {
    pub members: RowBag,
    /// The variables that tell one group from another.
    pub variables: Vec<Variable>,
    /// The keys that are no plain columns.
    pub computed: Vec<(Expr, SqlValue)>,
}

/// One of the texts that were parsed. Two objectives are two texts, even if they read the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TextId {
    Specification,
    Objective(usize),
    Query,
}

impl SearchedTable {
    /// The column with this name, and its position.
    pub fn column(&self, name: &str) -> Option<(usize, &SearchedColumn)> {
        self.columns.iter().enumerate().find(|(_, column)| same_name(&column.name, name))
    }
}

impl SearchedColumn {
    /// The field that lists its values.
    pub fn domain(&self) -> Option<FieldId> {
        match self.values {
            ColumnValues::Listed { field, .. } => Some(field),
            _ => None,
        }
    }
}

impl SqlScope {
    pub fn new(place: &Span, text: TextId) -> Self {
        let (tables, columns, aliases) = (Vec::new(), Vec::new(), Vec::new());
        Self { outer: None, place: place.clone(), text, tables, columns, aliases, group: None }
    }

    pub fn inside(outer: &Rc<Self>) -> Self {
        Self { outer: Some(Rc::clone(outer)), ..Self::new(&outer.place, outer.text) }
    }

    /// The scope in which the columns of these rows are visible too.
    pub fn of_rows(rows: &RowBag, outer: &Rc<Self>) -> Self {
        Self { columns: rows.columns.clone(), ..Self::inside(outer) }
    }

    /// The scope in which this table is visible too.
    pub fn of_table(name: &str, table: ScopedTable, outer: &Rc<Self>) -> Rc<Self> {
        Rc::new(Self { tables: vec![(name.to_owned(), table)], ..Self::inside(outer) })
    }

    /// The same scope with only its first aliases. An item of a list sees only those before it.
    pub fn before_alias(&self, position: usize) -> Rc<Self> {
        Rc::new(Self { aliases: self.aliases[..position].to_vec(), ..self.clone() })
    }

    /// This scope, then each one around it.
    pub fn levels(&self) -> impl Iterator<Item = &SqlScope> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    /// Where a part is written, as far as its parser kept that.
    pub fn span(&self, part: &impl Spanned) -> Span {
        self.at(part.span())
    }

    pub fn at(&self, span: sqlparser::tokenizer::Span) -> Span {
        within(&self.place, span)
    }

    pub fn table(&self, name: &str) -> Option<&ScopedTable> {
        let mut tables = self.levels().flat_map(|scope| scope.tables.iter().rev());
        tables.find(|(own, _)| same_name(own, name)).map(|(_, table)| table)
    }

    /// The columns of this level that a name could mean.
    pub fn matching<'a>(&'a self, name: &'a [Ident]) -> impl Iterator<Item = &'a BagColumn> {
        self.columns.iter().filter(move |column| match name {
            [own] => !column.merged && same_name(&column.name, &own.value),
            [.., table, own] => {
                same_name(&column.table, &table.value) && same_name(&column.name, &own.value)
            }
            [] => false,
        })
    }

    /// Whether a column of this level or of one around it has the name.
    pub fn sees_column(&self, name: &[Ident]) -> bool {
        self.levels().any(|level| level.matching(name).next().is_some())
    }

    /// The value of an expression that a query around this place is grouped by.
    pub fn computed_key(&self, expr: &Expr) -> Option<&SqlValue> {
        let mut keys = self.group.iter().flat_map(|group| &group.computed);
        keys.find(|(key, _)| key == expr).map(|(_, value)| value)
    }

    /// The error for a name that is no column here.
    pub fn no_column(&self, name: &[Ident]) -> Error {
        let written = name.iter().map(|part| part.value.as_str()).collect::<Vec<_>>().join(".");
        let columns = self.levels().flat_map(|level| &level.columns);
        let known: Vec<_> = match name {
            [_] => columns.map(|column| column.name.clone()).collect(),
            _ => columns.map(|column| format!("{}.{}", column.table, column.name)).collect(),
        };
        let span = self.at(name[0].span.union(&name[name.len() - 1].span));
        let error = unknown("column", &written, &span, known.iter().map(String::as_str));
        let unnamed = known.iter().any(|name| name.ends_with("column0"));
        if unnamed {
            error.hint("--header takes the first row of a text file for its names")
        } else {
            error
        }
    }
}
