//! What a piece of SQL names, whatever constructs it uses, and that piece as text for DuckDB.

use std::fmt::Display;
use std::ops::ControlFlow;

use itertools::Itertools;
use sqlparser::ast::{
    AccessExpr, Expr, Ident, Query, TableFactor, Value, Visit, VisitMut, Visitor,
    visit_expressions_mut,
};

use super::scope::{Scope, Table};
use super::{Translator, group, same_name};
use crate::catalogue::BagId;
use crate::diagnostic::{Error, Result};

#[derive(Default)]
pub(super) struct Mentions {
    pub tables: Vec<Ident>,
    /// The names that its own `WITH` clauses define.
    defined: Vec<String>,
    /// The names that its own `FROM` clauses give.
    pub aliases: Vec<String>,
    /// Whatever looks like a column, and whether it stands in a subquery.
    pub columns: Vec<(Vec<Ident>, bool)>,
    /// It has an aggregate outside its subqueries.
    pub aggregate: bool,

    depth: usize,
}

impl Mentions {
    pub fn of(part: &impl Visit) -> Self {
        let mut mentions = Self::default();
        let _ = part.visit(&mut mentions);
        mentions
    }

    pub fn times_read(&self, table: &str) -> usize {
        self.tables.iter().filter(|name| same_name(&name.value, table)).count()
    }
}

impl Visitor for Mentions {
    type Break = ();

    fn pre_visit_query(&mut self, query: &Query) -> ControlFlow<()> {
        let defined = query.with.iter().flat_map(|with| &with.cte_tables);
        self.defined.extend(defined.map(|table| table.alias.name.value.clone()));
        self.depth += 1;
        ControlFlow::Continue(())
    }

    fn post_visit_query(&mut self, _: &Query) -> ControlFlow<()> {
        self.depth -= 1;
        ControlFlow::Continue(())
    }

    fn pre_visit_table_factor(&mut self, factor: &TableFactor) -> ControlFlow<()> {
        if let TableFactor::Table { name, args: None, .. } = factor {
            self.tables.extend(name.0.iter().filter_map(|part| part.as_ident()).cloned());
        }
        self.aliases.extend(super::from::name_of(factor).map(str::to_owned));
        ControlFlow::Continue(())
    }

    fn pre_visit_expr(&mut self, expr: &Expr) -> ControlFlow<()> {
        match expr {
            Expr::Identifier(name) => self.columns.push((vec![name.clone()], self.depth > 0)),
            Expr::CompoundIdentifier(name) => self.columns.push((name.clone(), self.depth > 0)),
            Expr::Function(function) => {
                self.aggregate |= self.depth == 0 && group::is_aggregate(function)
            }

            _ => {}
        }
        ControlFlow::Continue(())
    }
}

/// The text of a part, with the columns `table.name` that `rename` picks under plain names.
pub(super) fn render<T: VisitMut + Clone + Display>(
    part: &T,
    rename: impl Fn(&[Ident]) -> Option<String>,
) -> String {
    let mut part = part.clone();
    let _ = visit_expressions_mut(&mut part, |expr| {
        match expr {
            Expr::CompoundIdentifier(name) => {
                if let Some(plain) = rename(name) {
                    *expr = Expr::Identifier(Ident::with_quote('"', plain));
                }
            }
            // `sqlparser` prints some quotes as if they were escaped already, and `- -1` as a comment.
            Expr::Value(literal) => {
                if let Value::SingleQuotedString(text) = &literal.value {
                    literal.value = Value::Placeholder(format!("'{}'", text.replace('\'', "''")));
                }
            }
            Expr::UnaryOp { expr: inner, .. } if matches!(**inner, Expr::UnaryOp { .. }) => {
                **inner = Expr::Nested(inner.clone());
            }
            _ => {}
        }
        ControlFlow::<()>::Continue(())
    });
    part.to_string()
}

/// The parser reads `t.c[1]` as parts of `t`. This makes `t.c` one name, if it is a column.
pub(super) fn with_whole_names(expr: &Expr, scope: &Scope) -> Expr {
    let mut expr = expr.clone();
    let _ = visit_expressions_mut(&mut expr, |inner| {
        if let Expr::CompoundFieldAccess { root, access_chain } = inner
            && let Expr::Identifier(table) = &**root
            && let [AccessExpr::Dot(Expr::Identifier(column)), ..] = &access_chain[..]
            && let name = [table.clone(), column.clone()]
            && scope.levels().any(|level| level.matching(&name).next().is_some())
        {
            **root = Expr::CompoundIdentifier(name.into());
            access_chain.remove(0);
        }
        ControlFlow::<()>::Continue(())
    });
    expr
}

pub(super) fn text<T: VisitMut + Clone + Display>(part: &T) -> String {
    render(part, |_| None)
}

impl Translator<'_> {
    pub(super) fn find_table(&mut self, name: &str, scope: &Scope) -> Result<Option<Table>> {
        match scope.table(name) {
            Some(table) => Ok(Some(table.clone())),
            None => Ok(self.database.table(name)?.map(Table::Given)),
        }
    }

    pub(super) fn no_table(&self, name: &Ident, scope: &Scope) -> Error {
        let own = scope.levels().flat_map(|level| &level.tables).map(|(name, _)| name.clone());
        let known = own.chain(self.database.table_names()).collect_vec();
        let error = crate::syntax::unknown(
            "table",
            &name.value,
            &scope.at(name.span),
            known.iter().map(String::as_str),
        );
        error.hint("a table is among the DATA on the command line, or is created further up")
    }

    /// The bag for each table that is named, if they are all given.
    pub(super) fn given_tables(
        &mut self,
        mentions: &Mentions,
        scope: &Scope,
    ) -> Result<Option<Vec<(String, BagId)>>> {
        let mut tables = Vec::new();
        for name in mentions.tables.iter().unique_by(|name| name.value.to_lowercase()) {
            match self.find_table(&name.value, scope)? {
                Some(Table::Given(bag)) => tables.push((name.value.clone(), bag)),
                Some(_) => return Ok(None),
                None if mentions.defined.iter().any(|own| same_name(own, &name.value)) => {}
                None => return Err(self.no_table(name, scope)),
            }
        }
        Ok(Some(tables))
    }
}
