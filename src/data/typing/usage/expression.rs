//! What each kind of expression does with its operands.

use serde_json::Value;

use super::classes::{Operand, UsageWalk};
use super::scope::{QueryScope, items, text};
use crate::data::reading::Family;
use crate::diagnostic::Result;

/// They give one of their arguments, by its order.
const EXTREMES: [&str; 2] = ["least", "greatest"];
/// They give a value of their first argument, by its order.
const RANKED: [&str; 10] = [
    "list_min",
    "list_max",
    "list_sort",
    "list_reverse_sort",
    "min",
    "max",
    "median",
    "quantile",
    "quantile_disc",
    "quantile_cont",
];
/// They give a value of their first argument, by the order of their second.
const CHOSEN: [&str; 6] = ["arg_min", "arg_max", "argmin", "argmax", "min_by", "max_by"];
/// They give a value of their first argument, or a list of them.
const COPIES: [&str; 13] = [
    "any_value",
    "arbitrary",
    "first",
    "last",
    "mode",
    "lag",
    "lead",
    "first_value",
    "last_value",
    "nth_value",
    "unnest",
    "list",
    "array_agg",
];
/// They give their text with little changed.
const TRIMS: [&str; 10] = [
    "trim",
    "ltrim",
    "rtrim",
    "replace",
    "lower",
    "upper",
    "split_part",
    "||",
    "concat",
    "concat_ws",
];
/// They take values alone.
const SUMS: [&str; 11] = ["+", "-", "*", "/", "//", "%", "sum", "avg", "mean", "date_add", "fdiv"];

impl UsageWalk<'_> {
    pub(super) fn condition(&mut self, tree: &Value, scope: &QueryScope) -> Result<()> {
        if tree.is_null() {
            return Ok(());
        }
        let term = self.expression(tree, scope)?;
        let class = self.class(term);
        class.computed = true;
        class.families.push(Family::Truth);
        Ok(())
    }

    pub(super) fn expression(&mut self, tree: &Value, scope: &QueryScope) -> Result<Operand> {
        let children = items(&tree["children"]);
        self.takes_unnamed |= tree["class"] == "POSITIONAL_REFERENCE";
        let term = match (text(&tree["class"]), text(&tree["type"])) {
            ("COLUMN_REF", _) => {
                let path = items(&tree["column_names"]);
                let name = path.last().map(|name| text(name).to_lowercase());
                match scope.column(path) {
                    Some(term) => {
                        self.count_names(path, -1);
                        term
                    }
                    None => {
                        self.takes_unnamed |=
                            name.as_ref().is_some_and(|name| scope.has_table(name));
                        self.fresh(|class| class.results.extend(name))
                    }
                }
            }
            ("STAR", _) => {
                let terms = scope.star(tree).into_iter().map(|(_, term)| term).collect();
                self.join_all(terms)
            }
            ("CONSTANT", _) => self.fresh(|class| match text(&tree["literal"]["kind"]) {
                "STRING" => class.literals.push(text(&tree["literal"]["text"]).to_owned()),
                "BOOLEAN" => class.families.push(Family::Truth),
                "NULL_LITERAL" => {}
                _ => class.families.push(Family::Number),
            }),
            ("CAST", _) => self.cast(tree, scope)?,
            ("COMPARISON", how) => self.compare(how, &[&tree["left"], &tree["right"]], scope)?,
            ("BETWEEN", how) => {
                self.compare(how, &[&tree["input"], &tree["lower"], &tree["upper"]], scope)?
            }
            (_, how @ ("COMPARE_IN" | "COMPARE_NOT_IN")) => {
                self.compare(how, &children.iter().collect::<Vec<_>>(), scope)?
            }
            ("CONJUNCTION", _) | (_, "OPERATOR_NOT") => {
                children.iter().try_for_each(|child| self.condition(child, scope))?;
                self.truth()
            }
            (_, kind @ ("OPERATOR_IS_NULL" | "OPERATOR_IS_NOT_NULL" | "OPERATOR_COALESCE")) => {
                let terms = self.expressions(children.iter(), scope)?;
                let all = self.join_all(terms);
                self.class(all).null_tested = true;
                if kind == "OPERATOR_COALESCE" { all } else { self.truth() }
            }
            ("CASE", _) => {
                let cases = items(&tree["case_checks"]);
                cases.iter().try_for_each(|case| self.condition(&case["when_expr"], scope))?;
                let results = cases.iter().map(|case| &case["then_expr"]);
                let terms = self.expressions(results.chain([&tree["else_expr"]]), scope)?;
                self.join_all(terms)
            }
            ("SUBQUERY", _) => self.subquery(tree, scope)?,
            ("FUNCTION" | "WINDOW", _) => self.call(tree, scope)?,
            (class, kind) => {
                let inner = tree.as_object().into_iter().flat_map(|fields| fields.values());
                let inner = inner.flat_map(|field| std::iter::once(field).chain(items(field)));
                let terms = self.expressions(inner.filter(|v| v.get("class").is_some()), scope)?;
                if class == "COLLATE" || matches!(kind, "ARRAY_EXTRACT" | "ARRAY_SLICE") {
                    let what = if class == "COLLATE" { "a collation" } else { "a subscript" };
                    terms.iter().take(1).for_each(|&term| self.needs_text(term, what));
                }
                self.made_from(&terms)
            }
        };
        self.need(term);
        Ok(term)
    }

    fn expressions<'t>(
        &mut self,
        trees: impl Iterator<Item = &'t Value>,
        scope: &QueryScope,
    ) -> Result<Vec<Operand>> {
        trees.map(|tree| self.expression(tree, scope)).collect()
    }

    fn join_all(&mut self, terms: Vec<Operand>) -> Operand {
        let none = self.fresh(|_| {});
        terms.into_iter().fold(none, |all, term| self.join(all, term))
    }

    fn truth(&mut self) -> Operand {
        self.fresh(|class| class.families.push(Family::Truth))
    }

    fn made_from(&mut self, terms: &[Operand]) -> Operand {
        Operand { origin: terms.iter().find_map(|term| term.origin), ..self.fresh(|_| {}) }
    }

    fn needs_text(&mut self, term: Operand, what: &str) {
        self.class(term).as_text.get_or_insert_with(|| format!("{what} needs it as text"));
    }

    fn cast(&mut self, tree: &Value, scope: &QueryScope) -> Result<Operand> {
        let (inner, kind) = (self.expression(&tree["child"], scope)?, &tree["type_expr"]);
        let result = self.made_from(&[inner]);
        match Family::of_type(text(&kind["type_name"])) {
            Some(family) => {
                self.class(inner).casts.push(family);
                self.class(result).families.push(family);
            }
            None => [inner, result].iter().for_each(|&term| self.needs_text(term, "a cast")),
        }
        Ok(result)
    }

    /// The values of `(a, b)`, or of any other expression by itself.
    fn tuple(&mut self, tree: &Value, scope: &QueryScope) -> Result<Vec<Operand>> {
        match tree["function_name"] == "row" {
            true => self.expressions(arguments(tree), scope),
            false => self.expressions(std::iter::once(tree), scope),
        }
    }

    fn compare(&mut self, how: &str, sides: &[&Value], scope: &QueryScope) -> Result<Operand> {
        let sides = sides.iter().map(|side| self.tuple(side, scope)).collect::<Result<Vec<_>>>()?;
        Ok(self.compared(how, &sides))
    }

    fn compared(&mut self, how: &str, sides: &[Vec<Operand>]) -> Operand {
        let orders = how.contains("THAN") || how.contains("BETWEEN");
        for side in sides.iter().skip(1) {
            for (&a, &b) in sides[0].iter().zip(side) {
                self.equate(a, b);
                [a, b].into_iter().filter(|_| orders).for_each(|term| self.order(term));
            }
        }
        self.truth()
    }

    fn subquery(&mut self, tree: &Value, scope: &QueryScope) -> Result<Operand> {
        let columns = self.query(&tree["subquery"]["node"], Some(scope))?;
        let terms: Vec<Operand> = columns.into_iter().map(|(_, term)| term).collect();
        Ok(match (text(&tree["subquery_type"]), terms.first()) {
            ("SCALAR", Some(&only)) => only,
            ("SCALAR", None) => self.fresh(|_| {}),
            ("ANY", _) => {
                let sides = [self.tuple(&tree["child"], scope)?, terms];
                self.compared(text(&tree["comparison_type"]), &sides)
            }
            _ => self.truth(),
        })
    }

    /// The parts of an aggregate or a window that are not its arguments.
    fn clauses(&mut self, tree: &Value, scope: &QueryScope) -> Result<()> {
        self.condition(&tree["filter"], scope)?;
        self.condition(&tree["filter_expr"], scope)?;
        for term in self.expressions(items(&tree["partitions"]).iter(), scope)? {
            self.equate(term, term);
        }
        let orders = [&tree["orders"], &tree["arg_orders"], &tree["order_bys"]["orders"]];
        let orders = orders.into_iter().flat_map(items).map(|order| &order["expression"]);
        for term in self.expressions(orders, scope)? {
            self.order(term);
        }
        Ok(())
    }

    fn call(&mut self, tree: &Value, scope: &QueryScope) -> Result<Operand> {
        self.clauses(tree, scope)?;
        let name = text(&tree["function_name"]).to_lowercase();
        // In `name.lower()`, the parser takes the first argument for a schema.
        let path = items(&tree["qualified_name"]["path"]);
        let mut terms = Vec::from_iter(path.split_last().and_then(|(_, own)| scope.column(own)));
        terms.extend(self.expressions(arguments(tree), scope)?);
        for &term in &terms {
            self.need(term);
            self.class(term).equated |= tree["distinct"] == true;
        }
        let is = |names: &[&str]| names.contains(&name.as_str());
        let (result, ordered) = match (name.as_str(), &terms[..]) {
            ("if", &[condition, a, b]) => {
                self.class(condition).casts.push(Family::Truth);
                (self.join(a, b), None)
            }
            ("nullif", &[a, b]) => {
                self.equate(a, b);
                (a, None)
            }
            ("ifnull" | "list_value", _) => (self.join_all(terms), None),
            ("count", &[counted]) => {
                self.class(counted).null_tested = true;
                (self.fresh(|class| class.families.push(Family::Number)), None)
            }
            (_, &[first, ..]) if is(&EXTREMES) => (self.join_all(terms), Some(first)),
            (_, &[first, ..]) if is(&RANKED) => (first, Some(first)),
            (_, &[first, by, ..]) if is(&CHOSEN) => (first, Some(by)),
            (_, &[first, ..]) if is(&COPIES) => (first, None),
            _ if is(&SUMS) => (self.arithmetic(&name, &terms), None),
            _ => {
                for (at, &term) in terms.iter().enumerate() {
                    self.class(term).arguments.push((name.clone(), at));
                }
                let result = self.made_from(&terms);
                let is_joined = name == "||" || name.starts_with("concat");
                let parts = terms.iter().take(if is_joined { terms.len() } else { 1 });
                self.trimmed.extend(parts.filter(|_| is(&TRIMS)).map(|&part| (part, result)));
                self.class(result).results.push(name);
                (result, None)
            }
        };
        ordered.into_iter().for_each(|term| self.order(term));
        Ok(result)
    }

    fn arithmetic(&mut self, operator: &str, terms: &[Operand]) -> Operand {
        let is_shift = matches!(operator, "+" | "-" | "date_add");
        let added = !is_shift || terms.iter().all(|term| term.origin.is_some());
        for (at, &term) in terms.iter().enumerate() {
            let class = self.class(term);
            class.computed = true;
            class.added |= added;
            class.is_addend |= added && (!is_shift || at > 0);
        }
        let result = self.made_from(terms);
        self.class(result).computed = true;
        result
    }
}

fn arguments(call: &Value) -> impl Iterator<Item = &Value> {
    items(&call["arguments"]).iter().map(|argument| &argument["expression"])
}
