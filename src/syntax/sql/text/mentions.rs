//! The tables and columns that a piece of SQL names, whatever constructs it uses.
//!
//! This decides who works the piece out: if all its tables are given, DuckDB can.

use std::ops::ControlFlow;

use sqlparser::ast::{Expr, Ident, Query, TableFactor, Visit, Visitor};

use super::names::{name_of, same_name};
use super::shapes::is_aggregate;

#[derive(Default)]
pub(crate) struct Mentions {
    pub tables: Vec<Ident>,
    /// The names that its own `WITH` clauses define.
    pub defined: Vec<String>,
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

    pub fn of_tables(names: Vec<String>) -> Self {
        Self { tables: names.into_iter().map(Ident::new).collect(), ..Self::default() }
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
        self.aliases.extend(name_of(factor).map(str::to_owned));
        ControlFlow::Continue(())
    }

    fn pre_visit_expr(&mut self, expr: &Expr) -> ControlFlow<()> {
        match expr {
            Expr::Identifier(name) => self.columns.push((vec![name.clone()], self.depth > 0)),
            Expr::CompoundIdentifier(name) => self.columns.push((name.clone(), self.depth > 0)),
            Expr::Function(function) => self.aggregate |= self.depth == 0 && is_aggregate(function),
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::Mentions;
    use crate::syntax::sql::testing::expression;

    #[test]
    fn what_stands_in_a_subquery_is_told_apart() {
        let found = Mentions::of(&expression("a + (SELECT MAX(x.b) FROM t x, u)"));
        let columns = found.columns.iter().map(|(name, inner)| (name.iter().join("."), *inner));
        assert_eq!(columns.collect_vec(), [("a".into(), false), ("x.b".into(), true)]);
        assert_eq!(found.tables.iter().join(" "), "t u");
        assert_eq!(found.aliases, ["x", "u"]);
        assert!(!found.aggregate);
    }
}
