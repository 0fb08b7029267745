//! Rows and values in the logic, and the names that are visible at one place of a query.

use std::rc::Rc;

use sqlparser::ast::{Expr, Ident, Query, Spanned};
use sqlparser::tokenizer::Location;

use super::{Translator, parse, same_name};
use crate::catalogue::{BagId, FieldId, Kind};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Formula, Part, SymbolId, Term, TermKind, Variable};

/// A value that may be NULL. Its term means nothing where it is.
#[derive(Clone)]
pub(super) struct Scalar {
    pub term: Term,
    pub present: Formula,
    pub kind: Kind,
    /// Its term is a variable, and so is its presence. The term has one fixed value for NULL.
    pub stored: bool,
    /// It is a sum, whose term is 0 where it is NULL.
    pub sum: bool,
    pub origin: Option<Origin>,
}

/// A field that holds every value which a scalar can take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Origin {
    pub field: FieldId,
    /// Scalars of one scan take their values from one row.
    pub scan: usize,
    /// It is what a table that is searched for may hold.
    pub searched: bool,
}

/// A bag of rows: `weight` of them for each choice of the variables that meets the condition.
#[derive(Clone)]
pub(super) struct Rows {
    pub variables: Vec<Variable>,
    pub condition: Formula,
    /// With none it is 1, or nobody asked.
    pub weight: Option<Term>,
    pub columns: Vec<Column>,
}

#[derive(Clone)]
pub(super) struct Column {
    pub table: String,
    pub name: String,
    pub value: Scalar,
    /// `USING` made it one with an earlier column, so only its full name finds it.
    pub merged: bool,
    /// The field of a bag that it is, and the place that reads the bag.
    pub field: Option<(FieldId, Location)>,
    /// When its expression fails. That matters only where the column is read.
    pub failure: Formula,
}

/// What the reader of some rows needs of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// Whether there are any.
    Existence,
    /// Their values.
    Set,
    /// Their values, and how often each occurs.
    Bag,
}

#[derive(Clone)]
pub(super) enum Table {
    Given(BagId),
    Stored(Rc<Stored>),
    /// A view or a `WITH` query over searched tables, in the scope where it was defined.
    Query(Rc<Query>, Vec<String>, Rc<Scope>),
}

/// A symbol that holds the rows of a searched table or of a recursive query.
pub(super) struct Stored {
    pub symbol: SymbolId,
    pub columns: Vec<StoredColumn>,
    /// The positions of its primary key.
    pub key: Vec<usize>,
    /// A bag with its columns and no rows, for DuckDB to check queries against.
    pub empty: Option<BagId>,
}

#[derive(Clone)]
pub(super) struct StoredColumn {
    pub name: String,
    pub kind: Kind,
    pub domain: Option<FieldId>,
    pub nullable: bool,
}

#[derive(Clone)]
pub(super) struct Scope {
    pub outer: Option<Rc<Scope>>,
    /// The statement or the option that it is in.
    pub place: Span,
    pub tables: Vec<(String, Table)>,
    pub columns: Vec<Column>,
    /// The names that a `SELECT` list gives.
    pub aliases: Vec<(String, Rc<Expr>)>,
    pub group: Option<Rc<Group>>,
}

/// One group of a query that has aggregates.
pub(super) struct Group {
    pub members: Rows,
    /// The variables that tell one group from another.
    pub variables: Vec<Variable>,
    /// The keys that are no plain columns.
    pub computed: Vec<(Expr, Scalar)>,
}

impl Rows {
    /// One row, with no columns.
    pub fn unit() -> Self {
        Self {
            variables: Vec::new(),
            condition: Formula::Truth(true),
            weight: None,
            columns: Vec::new(),
        }
    }

    pub fn values(&self) -> Vec<Scalar> {
        self.columns.iter().map(|column| column.value.clone()).collect()
    }
}

impl Column {
    pub fn new(name: &str, value: Scalar) -> Self {
        let (table, name, failure) = (String::new(), name.to_owned(), Formula::Truth(false));
        Self { table, name, value, merged: false, field: None, failure }
    }
}

impl Scalar {
    pub fn new(term: Term, present: Formula, kind: Kind) -> Self {
        Self { term, present, kind, stored: false, sum: false, origin: None }
    }

    pub fn nullable(&self) -> bool {
        !matches!(self.present, Formula::Truth(true))
    }

    /// Every use of a variable in it.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        let parts =
            Part::Term(&self.term).descendants().chain(Part::Formula(&self.present).descendants());
        parts.filter_map(|part| match part {
            Part::Term(Term { kind: TermKind::Variable(variable), .. }) => Some(variable),
            _ => None,
        })
    }
}

impl Scope {
    pub fn new(place: &Span) -> Self {
        let (tables, columns, aliases) = (Vec::new(), Vec::new(), Vec::new());
        Self { outer: None, place: place.clone(), tables, columns, aliases, group: None }
    }

    pub fn inside(outer: &Rc<Scope>) -> Self {
        Self { outer: Some(Rc::clone(outer)), ..Self::new(&outer.place) }
    }

    /// This scope, then each one around it.
    pub fn levels(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
    }

    /// Where a part is written, as far as its parser kept that.
    pub fn span(&self, part: &impl Spanned) -> Span {
        self.at(part.span())
    }

    pub fn at(&self, span: sqlparser::tokenizer::Span) -> Span {
        if span.start.line == 0 {
            self.place.clone()
        } else {
            parse::span(&self.place.source, span)
        }
    }

    pub fn table(&self, name: &str) -> Option<&Table> {
        let mut tables = self.levels().flat_map(|scope| scope.tables.iter().rev());
        tables.find(|(own, _)| same_name(own, name)).map(|(_, table)| table)
    }

    /// The columns of this level that a name could mean.
    pub fn matching<'a>(&'a self, name: &'a [Ident]) -> impl Iterator<Item = &'a Column> {
        self.columns.iter().filter(move |column| match name {
            [own] => !column.merged && same_name(&column.name, &own.value),
            [.., table, own] => {
                same_name(&column.table, &table.value) && same_name(&column.name, &own.value)
            }
            [] => false,
        })
    }
}

impl Translator<'_> {
    /// The value of a column, which is thereby used.
    pub(super) fn value_of(&mut self, column: &Column) -> Scalar {
        if let Some(((bag, at), place)) = column.field {
            self.used.entry((bag, place)).or_default().insert(at);
        }
        self.fail(column.failure.clone(), || Formula::Truth(true));
        column.value.clone()
    }

    /// The column or the alias with this name, in the nearest scope that has one.
    pub(super) fn lookup(&mut self, name: &[Ident], scope: &Scope) -> Result<Option<Scalar>> {
        for level in scope.levels() {
            let columns: Vec<&Column> = level.matching(name).collect();
            if let [one, other, ..] = columns[..] {
                let label =
                    format!("write `{0}.{2}` or `{1}.{2}`", one.table, other.table, one.name);
                return Err(Error::specification(format!("two columns are named `{}`", one.name))
                    .at(&scope.at(name[0].span), label));
            }
            let alias = (level.aliases.iter())
                .rposition(|(alias, _)| matches!(name, [own] if same_name(alias, &own.value)));
            // After GROUP BY, an alias comes before a column that is not grouped by.
            let grouped = |column: &&&Column| {
                let is_key = |group: &Rc<Group>| {
                    column.value.variables().all(|v| group.variables.contains(v))
                };
                alias.is_none() || level.group.as_ref().is_none_or(is_key)
            };
            match (columns.first().filter(grouped), alias) {
                (Some(column), _) => return Ok(Some(self.value_of(column))),
                (None, Some(at)) => {
                    let earlier = Scope { aliases: level.aliases[..at].to_vec(), ..level.clone() };
                    return self.scalar(&level.aliases[at].1, &Rc::new(earlier)).map(Some);
                }
                (None, None) => {}
            }
        }
        Ok(None)
    }

    pub(super) fn column(&mut self, name: &[Ident], scope: &Scope) -> Result<Scalar> {
        self.lookup(name, scope)?.ok_or_else(|| {
            let written = name.iter().map(|part| part.value.as_str()).collect::<Vec<_>>().join(".");
            let columns = scope.levels().flat_map(|level| &level.columns);
            let known: Vec<_> = match name {
                [_] => columns.map(|column| column.name.clone()).collect(),
                _ => columns.map(|column| format!("{}.{}", column.table, column.name)).collect(),
            };
            let span = scope.at(name[0].span.union(&name[name.len() - 1].span));
            let error =
                crate::syntax::unknown("column", &written, &span, known.iter().map(String::as_str));
            let unnamed = known.iter().any(|name| name.ends_with("column0"));
            if unnamed {
                error.hint("--header takes the first row of a text file for its names")
            } else {
                error
            }
        })
    }
}
