//! The given tables, and the parts of a specification that DuckDB can run on them alone.
//!
//! A query that names no searched table and no column of a query around it has the same result in
//! every solution. So DuckDB runs it once, and the result is one more given table. Such a query may
//! use all of DuckDB's SQL.

use std::collections::HashSet;

use itertools::Itertools;
use sqlparser::ast::{Ident, Query, Visit};

use super::fallback::{caught, is_refused_by_duckdb};
use crate::catalogue::{BagId, Database, Field, FieldId, Method, Recipe};
use crate::diagnostic::{Error, Place, Result, Span};
use crate::syntax::errors::unknown;
use crate::syntax::sql::bags::{ScopedTable, SqlScope};
use crate::syntax::sql::text::mentions::Mentions;
use crate::syntax::sql::text::names::same_name;
use crate::syntax::sql::text::print::text;

pub(crate) struct GivenTables<'a> {
    pub database: &'a mut dyn Database,
    /// The choices in the log so far. Each place is translated twice or more.
    logged: HashSet<(Place, &'static str)>,
}

impl<'a> GivenTables<'a> {
    pub fn new(database: &'a mut dyn Database) -> Self {
        Self { database, logged: HashSet::new() }
    }

    pub fn fields(&self, bag: BagId) -> &[Field] {
        &self.database.bag(bag).fields
    }

    pub fn field(&self, (bag, at): FieldId) -> &Field {
        &self.fields(bag)[at]
    }

    pub fn field_named(&self, bag: BagId, name: &str) -> Option<FieldId> {
        let at = self.fields(bag).iter().position(|field| same_name(&field.name, name))?;
        Some((bag, at))
    }

    /// Makes a bag by a method that names no table.
    pub fn derive(&mut self, method: Method) -> Result<BagId> {
        self.database.compute(Recipe { tables: Vec::new(), method })
    }

    /// A bag with these names for its first columns.
    pub fn renamed(&mut self, bag: BagId, names: Vec<String>) -> Result<BagId> {
        if names.is_empty() { Ok(bag) } else { self.derive(Method::Renamed(bag, names)) }
    }

    /// The table of the specification with this name, or else that of the data.
    pub fn table(&mut self, name: &Ident, scope: &SqlScope) -> Result<ScopedTable> {
        self.find_table(&name.value, scope)?.ok_or_else(|| self.no_table(name, scope))
    }

    fn find_table(&mut self, name: &str, scope: &SqlScope) -> Result<Option<ScopedTable>> {
        match scope.table(name) {
            Some(table) => Ok(Some(table.clone())),
            None => Ok(self.database.table(name)?.map(ScopedTable::Given)),
        }
    }

    fn no_table(&self, name: &Ident, scope: &SqlScope) -> Error {
        let own = scope.levels().flat_map(|level| &level.tables).map(|(name, _)| name.clone());
        let known = own.chain(self.database.table_names()).collect_vec();
        let error =
            unknown("table", &name.value, &scope.at(name.span), known.iter().map(String::as_str));
        error.hint("a table is among the DATA on the command line, or is created further up")
    }

    /// The bag for each table that is named, if they are all given.
    pub fn given_tables(
        &mut self,
        mentions: &Mentions,
        scope: &SqlScope,
    ) -> Result<Option<Vec<(String, BagId)>>> {
        let mut tables = Vec::new();
        for name in mentions.tables.iter().unique_by(|name| name.value.to_lowercase()) {
            match self.find_table(&name.value, scope)? {
                Some(ScopedTable::Given(bag)) => tables.push((name.value.clone(), bag)),
                Some(_) => return Ok(None),
                None if mentions.defined.iter().any(|own| same_name(own, &name.value)) => {}
                None => return Err(self.no_table(name, scope)),
            }
        }
        Ok(Some(tables))
    }

    /// A recipe for a part of the SQL, if all the tables that it names are given.
    pub fn recipe(
        &mut self,
        part: &impl Visit,
        method: Method,
        scope: &SqlScope,
    ) -> Result<Option<Recipe>> {
        Ok(self.given_tables(&Mentions::of(part), scope)?.map(|tables| Recipe { tables, method }))
    }

    /// Whether DuckDB would run a recipe by itself. If not, the log says what follows `otherwise`.
    pub fn can_run(
        &mut self,
        recipe: &Recipe,
        span: &Span,
        otherwise: &'static str,
    ) -> Result<bool> {
        let checked = caught(self.database.check(recipe), is_refused_by_duckdb)?;
        Ok(checked.inspect_err(|reason| self.log(span, otherwise, Some(reason))).is_ok())
    }

    /// The result of a query that reads only given tables, and no column of a query around it.
    pub fn given_query(&mut self, query: &Query, scope: &SqlScope) -> Result<Option<BagId>> {
        let mentions = Mentions::of(query);
        let Some(tables) = self.given_tables(&mentions, scope)? else { return Ok(None) };
        // A name that is visible from outside may still be a column of its own, so DuckDB decides.
        let may_be_correlated = mentions.columns.iter().any(|(name, _)| {
            scope.sees_column(name) || scope.levels().any(|level| !level.aliases.is_empty())
        });
        let (recipe, span) =
            (Recipe { tables, method: Method::Query(text(query)) }, scope.span(query));
        let otherwise = "a subquery over given tables does not run by itself, so it is translated";
        if may_be_correlated && !self.can_run(&recipe, &span, otherwise)? {
            return Ok(None);
        }
        let bag = self.database.compute(recipe).map_err(|error| error.or_at(&span, ""))?;
        self.log(&span, "a query reads only given tables, so DuckDB runs it", None);
        Ok(Some(bag))
    }

    /// Logs who works out the SQL at a place, the first time that this is chosen.
    pub fn log(&mut self, span: &Span, choice: &'static str, reason: Option<&Error>) {
        if tracing::enabled!(tracing::Level::DEBUG) && self.logged.insert((span.place(), choice)) {
            let reason = reason.and_then(|error| error.message().lines().next());
            tracing::debug!(at = %span, reason, "{choice}");
        }
    }
}
