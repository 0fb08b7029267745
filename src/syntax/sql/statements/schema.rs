//! The tables and views that have been created, and DuckDB's check of SQL against them.
//!
//! The translation accepts some SQL that DuckDB would refuse, and which thus has no meaning. So
//! DuckDB binds each statement too, with an empty table in the place of each searched one.

use std::rc::Rc;

use sqlparser::ast::{Expr, Query, Visit};

use crate::catalogue::{BagId, Method, Recipe};
use crate::diagnostic::{Result, Span};
use crate::syntax::sql::bags::{ScopedTable, SqlScope, TextId};
use crate::syntax::sql::state::GivenTables;
use crate::syntax::sql::text::mentions::Mentions;
use crate::syntax::sql::text::print;

pub(super) struct SqlSchema {
    tables: Vec<(String, ScopedTable)>,
    /// For each table, a given one with the same columns.
    shapes: Vec<(String, ScopedTable)>,
    /// The statements are read for the first time. They are checked and logged only then.
    pub is_first: bool,
}

impl SqlSchema {
    pub fn new(is_first: bool) -> Self {
        Self { tables: Vec::new(), shapes: Vec::new(), is_first }
    }

    pub fn scope(&self, place: &Span, text: TextId) -> Rc<SqlScope> {
        Rc::new(SqlScope { tables: self.tables.clone(), ..SqlScope::new(place, text) })
    }

    pub fn add(
        &mut self,
        name: &str,
        table: ScopedTable,
        scope: &SqlScope,
        data: &mut GivenTables,
    ) -> Result<()> {
        let shape: Option<BagId> = match &table {
            ScopedTable::Given(bag) => Some(*bag),
            ScopedTable::Searched(searched) => searched.empty,
            ScopedTable::Query(query, names, _) => {
                let recipe = self.check_query(query, scope, data)?;
                let bag = data.database.compute(recipe)?;
                Some(data.renamed(bag, names.clone())?)
            }
        };
        self.shapes.extend(shape.map(|bag| (name.to_owned(), ScopedTable::Given(bag))));
        self.tables.push((name.to_owned(), table));
        Ok(())
    }

    /// The recipe that reads each searched table as empty, once DuckDB has found no fault in it.
    pub fn check_query(
        &self,
        query: &Query,
        scope: &SqlScope,
        data: &mut GivenTables,
    ) -> Result<Recipe> {
        self.check(query, Method::Query(print::text(query)), scope, data)
    }

    pub fn check_expression(
        &self,
        expr: &Expr,
        scope: &SqlScope,
        data: &mut GivenTables,
    ) -> Result<()> {
        let method =
            Method::Tabulate { expression: print::text(expr), cast: None, parameters: Vec::new() };
        self.check(expr, method, scope, data).map(drop)
    }

    fn check(
        &self,
        part: &impl Visit,
        method: Method,
        scope: &SqlScope,
        data: &mut GivenTables,
    ) -> Result<Recipe> {
        let shapes =
            SqlScope { tables: self.shapes.clone(), ..SqlScope::new(&scope.place, scope.text) };
        let tables = data.given_tables(&Mentions::of(part), &shapes)?.unwrap_or_default();
        let recipe = Recipe { tables, method };
        if self.is_first {
            data.database.check(&recipe).map_err(|error| error.or_at(&scope.place, ""))?;
        }
        Ok(recipe)
    }
}
