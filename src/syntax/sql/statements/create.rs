//! `CREATE TABLE` and `CREATE VIEW`.
//!
//! A declared table is given if the data have one of its name. Any other is searched for, and
//! becomes a predicate with an argument for each column:
//!
//! ```text
//! CREATE TABLE pick (id INTEGER REFERENCES item)      pick: 'pick.id' -> Bool
//! ```
//!
//! The type `'pick.id'` holds the ids of `item`. So a searched table is a set of rows with no NULL.
//! A column whose values are not listed has a built-in sort, such as `Int`.

use std::rc::Rc;

use itertools::Itertools;
use sqlparser::ast::{ColumnDef, Ident};

use super::domain::domains;
use super::numbers::NumberType;
use super::schema::SqlSchema;
use crate::catalogue::{BagId, Method, Recipe};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Layout, Role, Sort, Symbol, SymbolId};
use crate::syntax::limits;
use crate::syntax::sql::bags::build::widest;
use crate::syntax::sql::bags::{ScopedTable, SearchedColumn, SearchedTable, SqlScope, TextId};
use crate::syntax::sql::state::fallback::{caught, is_refused};
use crate::syntax::sql::state::{GivenTables, SqlSymbols};
use crate::syntax::sql::text::constraints::{DeclaredConstraint, Requirement, constraints, layout};
use crate::syntax::sql::text::mentions::Mentions;
use crate::syntax::sql::text::names::same_name;
use crate::syntax::sql::text::parse::{SqlStatement, StatementKind};
use crate::syntax::sql::text::portable::Portable;
use crate::syntax::sql::walk::view;

struct DeclaredTable<'a> {
    name: &'a Ident,
    columns: &'a [ColumnDef],
    constraints: Vec<DeclaredConstraint<'a>>,
}

/// Adds a table or a view to the schema. `find` names tables that are searched for in any case.
pub(super) fn create(
    statement: &SqlStatement,
    find: &[String],
    schema: &mut SqlSchema,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
) -> Result<()> {
    let (name, scope) =
        (&statement.name.value, schema.scope(&statement.span, TextId::Specification));
    let table = match &statement.kind {
        StatementKind::Assertion(_) => return Ok(()),
        _ if scope.table(name).is_some() => {
            return Err(Error::specification(format!("`{name}` is created twice"))
                .at(&scope.at(statement.name.span), ""));
        }
        StatementKind::Table(columns, of_table) => {
            let sought = find.iter().any(|sought| same_name(sought, name));
            let rows = if sought { None } else { data.database.table(name)? };
            if schema.is_first {
                let choice = match (sought, rows) {
                    (true, _) => "is searched for, as --find asks",
                    (_, None) => "is searched for, since the data have no such table",
                    (_, Some(_)) => "is given by the data",
                };
                tracing::debug!(table = %name, "a declared table {choice}");
            }
            let constraints = constraints(columns, of_table, &scope.place)?;
            let declared = DeclaredTable { name: &statement.name, columns, constraints };
            declared.check_columns(rows, &scope, data)?;
            match rows {
                Some(rows) => declared.given(rows, data)?,
                None => declared.searched(&scope, data, symbols)?,
            }
        }
        StatementKind::View(names, query) => view(query, names.clone(), &scope, data)?,
        StatementKind::ForeignView(names, text, unparsed) => {
            // If DuckDB cannot run it either, the parser's error is the one with a place.
            let bag = caught(foreign_view(text, &scope, data), is_refused)?;
            let bag = bag.unwrap_or_else(|reason| {
                data.log(text, "DuckDB cannot run a view that does not parse", Some(&reason));
                None
            });
            ScopedTable::Given(data.renamed(bag.ok_or_else(|| unparsed.clone())?, names.clone())?)
        }
    };
    schema.add(name, table, &scope, data)
}

/// The result of a view that `sqlparser` cannot read, if it reads only given tables.
fn foreign_view(text: &Span, scope: &SqlScope, data: &mut GivenTables) -> Result<Option<BagId>> {
    let mentions = Mentions::of_tables(data.database.reads(text.text())?);
    let Some(tables) = data.given_tables(&mentions, scope)? else { return Ok(None) };
    let method = Method::Query(text.text().to_owned());
    let bag = data.database.compute(Recipe { tables, method })?;
    data.log(text, "only DuckDB can parse this view, and it runs it as written", None);
    Ok(Some(bag))
}

impl DeclaredTable<'_> {
    /// Its columns have names of their own, and its data, if any, have them all.
    fn check_columns(
        &self,
        rows: Option<BagId>,
        scope: &SqlScope,
        data: &GivenTables,
    ) -> Result<()> {
        let mut names = self.columns.iter().map(|column| &column.name);
        if let Some(twin) = names.clone().duplicates_by(|name| name.value.to_lowercase()).next() {
            return Err(Error::specification(format!("two columns are named `{}`", twin.value))
                .at(&scope.at(twin.span), ""));
        }
        let Some(rows) = rows else { return Ok(()) };
        let Some(missing) = names.find(|name| data.field_named(rows, &name.value).is_none()) else {
            return Ok(());
        };
        let (table, found) =
            (&self.name.value, data.fields(rows).iter().map(|f| &f.name).join(", "));
        Err(Error::data(format!(
            "the data have a table `{table}`, but it has no column `{}`",
            missing.value
        ))
        .at(&scope.at(missing.span), "")
        .hint(format!("its columns are {found}"))
        .hint(format!("to search for `{table}` instead, say --find {table}")))
    }

    /// The declared columns of the data, with their declared types.
    fn given(&self, rows: BagId, data: &mut GivenTables) -> Result<ScopedTable> {
        let Layout { mut columns, key, .. } = layout(self.columns, &self.constraints);
        // The data have each declared type already, unless it is a `FLOAT` that is too narrow.
        for field in data.fields(rows) {
            let own = columns.iter_mut().find(|(name, _)| same_name(name, &field.name));
            if let Some((_, kind)) =
                own.filter(|(_, kind)| is_float(kind) && field.native == "DOUBLE")
            {
                kind.clone_from(&field.native);
            }
        }
        let typed = data.derive(Method::Typed { of: Some(rows), columns })?;
        data.database.set_key(typed, key);
        Ok(ScopedTable::Given(typed))
    }

    fn searched(
        &self,
        outer: &Rc<SqlScope>,
        data: &mut GivenTables,
        symbols: &mut SqlSymbols,
    ) -> Result<ScopedTable> {
        let Self { name: Ident { value: name, span, .. }, columns, constraints } = self;
        let (mut layout, span) = (layout(columns, constraints), outer.at(*span));
        let empty = data.derive(Method::Typed { of: None, columns: layout.columns.clone() })?;
        if columns.len() > limits::ARITY {
            return Err(limits::too_many_arguments(name, &span));
        }
        let fields = data.fields(empty).to_vec();
        let kinds = fields.iter().map(|field| field.kind.clone()).collect_vec();
        layout.checks.extend(constraints.iter().filter_map(|constraint| match constraint.kind {
            Requirement::Check(condition) => {
                Portable { columns, kinds: &kinds }.condition(condition)
            }
            _ => None,
        }));
        let symbol = SymbolId(symbols.vocabulary.symbols.len());
        let table = |columns, key| {
            ScopedTable::Searched(Rc::new(SearchedTable {
                symbol,
                columns,
                key,
                empty: Some(empty),
            }))
        };
        // Its own constraints may name it, and find it with no columns yet.
        let scope = SqlScope::of_table(name, table(Vec::new(), Vec::new()), outer);
        let (mut arguments, mut searched) = (Vec::new(), Vec::new());
        let found =
            domains(columns, &fields, constraints, &layout, &scope, data, &mut symbols.unlisted)?;
        for ((column, field), values) in columns.iter().zip(&fields).zip(found) {
            let (own, span) = (column.name.value.clone(), scope.at(column.name.span));
            let mut column =
                SearchedColumn { name: own, kind: field.kind.clone(), values, nullable: false };
            let sort = match column.domain() {
                Some(values) => {
                    column.kind = data.field(values).kind.clone();
                    symbols.sort_of(values, &column.kind, &format!("{name}.{}", column.name), &span)
                }
                None => widest(&column.kind),
            };
            let places = NumberType::of(field).and_then(NumberType::places);
            layout.places.push(places.filter(|_| sort == Sort::Real));
            arguments.push(sort);
            searched.push(column);
        }
        let (name, key) = (name.clone(), layout.key.clone());
        let declared =
            Symbol { name, span, arguments, result: None, partial: false, role: Role::Find };
        let added = symbols.vocabulary.add_symbol(declared);
        debug_assert_eq!(added, symbol, "finding the values of a column declares no symbol");
        symbols.vocabulary.layouts.insert(symbol, layout);
        Ok(table(searched, key))
    }
}

fn is_float(kind: &str) -> bool {
    kind == "REAL" || kind.starts_with("FLOAT")
}
