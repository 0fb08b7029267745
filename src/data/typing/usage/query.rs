//! Follows columns through queries and their `FROM` clauses.

use serde_json::Value;

use super::classes::{Columns, Operand, UsageWalk, same_name};
use super::scope::{QueryScope, find, items, text};
use crate::diagnostic::Result;

fn renamed(mut columns: Columns, names: &Value) -> Columns {
    for ((own, _), name) in columns.iter_mut().zip(items(names)) {
        text(name).clone_into(own);
    }
    columns
}

impl UsageWalk<'_> {
    /// Follows a parsed statement, and gives its columns.
    pub fn statement(&mut self, tree: &Value) -> Result<Columns> {
        self.takes_unnamed |= items(&tree["statements"]).is_empty();
        self.expect_names(tree);
        self.query(&tree["statements"][0]["node"], None)
    }

    /// Counts each reference to a column as one that has yet to be followed.
    fn expect_names(&mut self, tree: &Value) {
        if tree["class"] == "COLUMN_REF" {
            self.count_names(items(&tree["column_names"]), 1);
        }
        let fields = tree.as_object().into_iter().flat_map(|fields| fields.values());
        fields.chain(items(tree)).for_each(|child| self.expect_names(child));
    }

    pub(super) fn query(&mut self, node: &Value, outer: Option<&QueryScope>) -> Result<Columns> {
        let visible = self.defined.len();
        for entry in items(&node["cte_map"]["map"]) {
            let columns = self.query(&entry["value"]["query_node"], outer)?;
            self.define(text(&entry["key"]), renamed(columns, &entry["value"]["aliases"]));
        }
        let mut scope = QueryScope { outer, ..QueryScope::default() };
        match text(&node["type"]) {
            "SELECT_NODE" => self.select(node, &mut scope)?,
            "RECURSIVE_CTE_NODE" => {
                let first = renamed(self.query(&node["left"], outer)?, &node["aliases"]);
                self.define(text(&node["cte_name"]), first.clone());
                let rest = self.query(&node["right"], outer)?;
                scope.selected = self.union(first, rest, false);
            }
            _ => {
                let by_name = node["setop_type"] == "UNION_BY_NAME";
                for part in items(&node["children"]) {
                    let columns = self.query(part, outer)?;
                    scope.selected = self.union(scope.selected, columns, by_name);
                }
                if node["setop_all"] != true || !text(&node["setop_type"]).starts_with("UNION") {
                    scope.selected.iter().for_each(|&(_, term)| self.equate(term, term));
                }
            }
        }
        for modifier in items(&node["modifiers"]) {
            self.modifier(modifier, &scope)?;
        }
        self.defined.truncate(visible);
        Ok(scope.selected)
    }

    fn union(&mut self, mut columns: Columns, more: Columns, by_name: bool) -> Columns {
        for (at, (name, term)) in more.into_iter().enumerate() {
            let named = columns.iter().position(|(own, _)| same_name(own, &name));
            match if by_name { named } else { Some(at).filter(|&at| at < columns.len()) } {
                Some(at) => columns[at].1 = self.join(columns[at].1, term),
                None => columns.push((name, term)),
            }
        }
        columns
    }

    fn select(&mut self, node: &Value, scope: &mut QueryScope) -> Result<()> {
        scope.all = self.from(&node["from_table"], scope)?;
        for item in items(&node["select_list"]) {
            if item["class"] != "STAR" {
                let own = items(&item["column_names"]).last().unwrap_or(&Value::Null);
                let name = Some(text(&item["alias"])).filter(|alias| !alias.is_empty());
                let term = self.expression(item, scope)?;
                scope.selected.push((name.unwrap_or(text(own)).to_owned(), term));
                continue;
            }
            for (name, mut term) in scope.star(item) {
                let mut replaced = items(&item["replace_list"]).iter();
                if let Some(entry) = replaced.find(|entry| same_name(text(&entry["key"]), &name)) {
                    term = self.expression(&entry["value"], scope)?;
                }
                self.read(term);
                scope.selected.push((name, term));
            }
        }
        for key in items(&node["group_expressions"]) {
            let term = self.key(key, scope)?;
            self.equate(term, term);
        }
        if node["aggregate_handling"] == "FORCE_AGGREGATES" {
            scope.selected.iter().for_each(|&(_, term)| self.equate(term, term));
        }
        let conditions = ["where_clause", "having", "qualify"];
        conditions.iter().try_for_each(|clause| self.condition(&node[clause], scope))
    }

    /// An expression in `GROUP BY` or `ORDER BY`, where a number is a position in the select list.
    fn key(&mut self, key: &Value, scope: &QueryScope) -> Result<Operand> {
        let position = text(&key["literal"]["text"]).parse::<usize>().ok();
        match position.and_then(|position| scope.selected.get(position.checked_sub(1)?)) {
            Some(&(_, term)) => Ok(term),
            None => self.expression(key, scope),
        }
    }

    fn modifier(&mut self, modifier: &Value, scope: &QueryScope) -> Result<()> {
        // Here the select list comes before the tables.
        let all = scope.selected.iter().chain(&scope.all).cloned().collect();
        let scope = &QueryScope { all, ..scope.clone() };
        let targets = items(&modifier["distinct_on_targets"]);
        if modifier["type"] == "DISTINCT_MODIFIER" && targets.is_empty() {
            scope.selected.iter().for_each(|&(_, term)| self.equate(term, term));
        }
        for target in targets {
            let term = self.key(target, scope)?;
            self.equate(term, term);
        }
        for order in items(&modifier["orders"]) {
            let terms = match &order["expression"] {
                all if all["class"] == "STAR" => scope.selected.iter().map(|c| c.1).collect(),
                key => vec![self.key(key, scope)?],
            };
            terms.into_iter().for_each(|term| self.order(term));
        }
        Ok(())
    }

    /// Adds an item of `FROM` to a scope, and gives what `*` has of it.
    fn from(&mut self, item: &Value, scope: &mut QueryScope) -> Result<Columns> {
        let columns = match text(&item["type"]) {
            "JOIN" => return self.joined(item, scope),
            "BASE_TABLE" => {
                let schema = Some(text(&item["schema_name"])).filter(|name| !name.is_empty());
                self.table(schema, text(&item["table_name"]))?
            }
            "SUBQUERY" => self.query(&item["subquery"]["node"], Some(scope))?,
            "EXPRESSION_LIST" => {
                let mut columns = Vec::new();
                for row in items(&item["values"]) {
                    let cell = |(at, cell)| Ok((format!("col{at}"), self.expression(cell, scope)?));
                    let row = items(row).iter().enumerate().map(cell).collect::<Result<_>>()?;
                    columns = self.union(columns, row, false);
                }
                columns
            }
            "PIVOT" => self.pivot(item, scope)?,
            "TABLE_FUNCTION" => {
                let name = text(&item["function"]["function_name"]).to_owned();
                vec![(name, self.expression(&item["function"], scope)?)]
            }
            _ => Vec::new(),
        };
        let columns = renamed(columns, &item["column_name_alias"]);
        let alias = Some(text(&item["alias"])).filter(|alias| !alias.is_empty());
        scope.tables.push((alias.unwrap_or(text(&item["table_name"])).to_owned(), columns.clone()));
        Ok(columns)
    }

    fn joined(&mut self, join: &Value, scope: &mut QueryScope) -> Result<Columns> {
        let before = scope.all.clone();
        let mut columns = self.from(&join["left"], scope)?;
        scope.all = [&before[..], &columns].concat();
        let right = self.from(&join["right"], scope)?;
        scope.all = [&before[..], &columns, &right].concat();
        self.condition(&join["condition"], scope)?;
        scope.all = before;
        let (using, left) = (items(&join["using_columns"]), columns.clone());
        for (name, term) in right {
            let is_used = using.iter().any(|used| same_name(text(used), &name));
            match find(&left, &name).filter(|_| is_used || join["ref_type"] == "NATURAL") {
                Some(own) => {
                    self.equate(own, term);
                    let is_last = using.last().is_some_and(|last| same_name(text(last), &name));
                    if is_last && join["ref_type"] == "ASOF" {
                        self.order(own);
                    }
                }
                None if matches!(text(&join["join_type"]), "SEMI" | "ANTI") => {}
                None => columns.push((name, term)),
            }
        }
        Ok(columns)
    }

    /// The columns that `UNPIVOT` stacks become one. Of `PIVOT`, only the kept columns are followed.
    fn pivot(&mut self, pivot: &Value, outer: &QueryScope) -> Result<Columns> {
        let mut scope = QueryScope { outer: Some(outer), ..QueryScope::default() };
        scope.all = self.from(&pivot["source"], &mut scope)?;
        let mut columns = scope.all.clone();
        columns.iter().for_each(|&(_, term)| self.need(term));
        for aggregate in items(&pivot["aggregates"]) {
            self.expression(aggregate, &scope)?;
        }
        let [name] = items(&pivot["unpivot_names"]) else { return Ok(columns) };
        let mut stacked = self.fresh(|_| {});
        for entry in items(&pivot["pivots"][0]["entries"]) {
            let own = self.expression(&entry["star_expr"], &scope)?;
            stacked = self.join(stacked, own);
        }
        columns.retain(|(_, term)| !self.sets.equiv(term.class, stacked.class));
        let label = text(&pivot["pivots"][0]["unpivot_names"][0]).to_owned();
        columns.extend([(label, self.fresh(|_| {})), (text(name).to_owned(), stacked)]);
        Ok(columns)
    }
}
