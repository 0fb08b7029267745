//! One `SELECT` over searched tables, clause by clause.

use std::rc::Rc;

use sqlparser::ast::{
    BinaryOperator, Distinct, Expr, GroupByExpr, Select, SelectItem,
    SelectItemQualifiedWildcardKind, Value,
};

use super::build::{and, not, or};
use super::condition::operands;
use super::mentions::Mentions;
use super::scope::{Column, Group, Need, Rows, Scalar, Scope};
use super::{Translator, parse, same_name, unsupported};
use crate::diagnostic::{Error, Result};
use crate::logic::Formula;

impl Translator<'_> {
    pub(super) fn select(
        &mut self,
        select: &Select,
        need: Need,
        outer: &Rc<Scope>,
    ) -> Result<Rows> {
        refuse_clauses(select, outer)?;
        let keys = keys(select, outer)?;
        let aggregates = Mentions::of(&select.projection).aggregate || select.having.is_some();
        let distinct = select.distinct == Some(Distinct::Distinct);
        let of_items = match need {
            _ if aggregates => Need::Bag,
            Need::Bag if !distinct && keys.is_empty() => Need::Bag,
            _ => Need::Set,
        };
        let (mut rows, around) = (Rows::unit(), std::mem::take(&mut self.faults));
        for item in &select.from {
            self.join_item(&mut rows, item, of_items, outer)?;
        }
        let aliases = select.projection.iter().filter_map(|item| match item {
            SelectItem::ExprWithAlias { expr, alias } => {
                Some((alias.value.clone(), Rc::new(expr.clone())))
            }
            _ => None,
        });
        let mut scope = Rc::new(Scope { aliases: aliases.collect(), ..rows.scope(outer) });
        if let Some(condition) = &select.selection {
            self.filter(&mut rows, condition, &scope)?;
        }
        if aggregates || !keys.is_empty() {
            self.close_failures(Vec::new(), &rows);
            (rows, scope) = self.group(rows, &keys, select.having.as_ref(), &scope)?;
        }
        let faults = std::mem::take(&mut self.faults);
        rows.columns = self.projection(&select.projection, need, &scope)?;
        self.close_faults(faults, &rows);
        if distinct && need == Need::Bag {
            self.close_rows(around, &mut rows);
            return self.distinct(rows, &scope);
        }
        self.faults.splice(0..0, around);
        Ok(rows)
    }

    /// Keeps the rows for which a condition is true, and those on which it fails.
    pub(super) fn filter(
        &mut self,
        rows: &mut Rows,
        condition: &Expr,
        scope: &Rc<Scope>,
    ) -> Result<()> {
        let outer = std::mem::take(&mut self.faults);
        let (mut sound, mut fallible) = (Vec::new(), Vec::new());
        for conjunct in operands(condition, &BinaryOperator::And) {
            let faults = self.faults.len();
            let (holds, failure) = self.attempt(|this| this.condition(conjunct, true, scope))?;
            let passes = or([holds, failure.clone()]);
            if self.faults.len() > faults { &mut fallible } else { &mut sound }.push(passes);
            self.fail(failure, || rows.condition.clone());
        }
        rows.restrict(and(sound));
        self.close_but(rows, outer, rows);
        rows.restrict(and(fallible));
        Ok(())
    }

    /// One row for each group, and the scope in which aggregates range over a group's members.
    fn group(
        &mut self,
        mut members: Rows,
        keys: &[&Expr],
        having: Option<&Expr>,
        scope: &Rc<Scope>,
    ) -> Result<(Rows, Rc<Scope>)> {
        let faults = std::mem::take(&mut self.faults);
        let keys: Vec<&Expr> = keys.iter().map(|key| unaliased(key, scope)).collect();
        let mut values =
            keys.iter().map(|key| self.scalar(key, scope)).collect::<Result<Vec<_>>>()?;
        self.close_faults(faults, &members);
        let mut columns = scope.columns.clone();
        let before = values.clone();
        let variables = self.split_off_keys(&mut members, &mut values, scope)?;
        let mut computed = Vec::new();
        let is_plain = |at: usize| before[at].stored && before[at].term == values[at].term;
        for (at, key) in keys.iter().enumerate().filter(|&(at, _)| !is_plain(at)) {
            computed.push(((*key).clone(), values[at].clone()));
            // A column of a subquery may be an expression too, and then has several names.
            let same = |column: &&mut Column| {
                column.value.term == before[at].term && column.value.present == before[at].present
            };
            for column in columns.iter_mut().filter(same) {
                (column.value, column.failure) = (values[at].clone(), Formula::Truth(false));
            }
        }
        let within = |members: Rows| {
            let (variables, computed) = (variables.clone(), computed.clone());
            let group = Some(Rc::new(Group { members, variables, computed }));
            Rc::new(Scope { group, columns: columns.clone(), ..Scope::clone(scope) })
        };
        let grouped = within(members.clone());
        let occupied =
            if keys.is_empty() { Formula::Truth(true) } else { members.any(Formula::Truth(true)) };
        let mut rows =
            Rows { variables: variables.clone(), condition: occupied.clone(), ..Rows::unit() };
        let Some(having) = having else { return Ok((rows, grouped)) };
        let faults = std::mem::take(&mut self.faults);
        let holds = self.condition(having, true, &grouped)?;
        self.close_faults(faults, &rows);
        // `COUNT(*) > 3` says by itself that the group has members, and so stays a plain bound.
        if let Some(possible) =
            self.may_have_members(&members, &variables).filter(|_| !keys.is_empty())
        {
            let faults = self.faults.len();
            let empty = within(Rows { condition: Formula::Truth(false), ..members });
            rows.condition =
                and([possible, or([not(self.condition(having, true, &empty)?), occupied])]);
            self.faults.truncate(faults);
        }
        rows.restrict(holds);
        Ok((rows, grouped))
    }

    fn projection(
        &mut self,
        items: &[SelectItem],
        need: Need,
        scope: &Rc<Scope>,
    ) -> Result<Vec<Column>> {
        let (mut columns, mut named) = (Vec::new(), 0);
        for item in items {
            // An item sees only the aliases before it.
            let earlier =
                Rc::new(Scope { aliases: scope.aliases[..named].to_vec(), ..Scope::clone(scope) });
            let table = match item {
                SelectItem::UnnamedExpr(expr) => {
                    columns.push(
                        self.listed(&default_name(expr), |this| this.scalar(expr, &earlier))?,
                    );
                    continue;
                }
                SelectItem::ExprWithAlias { expr, alias } => {
                    columns.push(self.listed(&alias.value, |this| this.scalar(expr, &earlier))?);
                    named += 1;
                    continue;
                }
                SelectItem::Wildcard(options) if options.to_string().is_empty() => None,
                SelectItem::QualifiedWildcard(
                    SelectItemQualifiedWildcardKind::ObjectName(table),
                    options,
                ) if options.to_string().is_empty() => Some(parse::joined(table)),
                _ => {
                    return Err(unsupported(&format!("`{item}`"), &scope.span(item))
                        .hint("list the columns"));
                }
            };
            let listed = |column: &&Column| {
                table.as_ref().map_or(!column.merged, |table| same_name(table, &column.table))
            };
            for column in scope.columns.iter().filter(listed).filter(|_| need != Need::Existence) {
                columns.push(self.listed(&column.name, |this| Ok(this.value_of(column)))?);
            }
        }
        Ok(columns)
    }

    /// An item of a `SELECT` list. It fails only where it is read.
    fn listed(
        &mut self,
        name: &str,
        value: impl FnOnce(&mut Self) -> Result<Scalar>,
    ) -> Result<Column> {
        let (value, failure) = self.attempt(value)?;
        Ok(Column { failure, ..Column::new(name, value) })
    }
}

fn default_name(expr: &Expr) -> String {
    match expr {
        Expr::Identifier(name) => name.value.clone(),
        Expr::CompoundIdentifier(name) => name[name.len() - 1].value.clone(),
        Expr::Nested(inner) => default_name(inner),
        other => other.to_string(),
    }
}

/// The expression that a key stands for, if it is a name from the `SELECT` list and no column.
fn unaliased<'e>(key: &'e Expr, scope: &'e Scope) -> &'e Expr {
    match key {
        Expr::Nested(inner) => unaliased(inner, scope),
        Expr::Identifier(name) if scope.matching(std::slice::from_ref(name)).next().is_none() => {
            let alias = scope.aliases.iter().find(|(alias, _)| same_name(alias, &name.value));
            alias.map_or(key, |(_, expr)| expr)
        }
        _ => key,
    }
}

/// What a query is grouped by, with `1` and `ALL` written out.
fn keys<'s>(select: &'s Select, scope: &Scope) -> Result<Vec<&'s Expr>> {
    let listed = select.projection.iter().map(|item| match item {
        SelectItem::UnnamedExpr(expr) | SelectItem::ExprWithAlias { expr, .. } => Some(expr),
        _ => None,
    });
    let listed: Option<Vec<&Expr>> = listed.collect();
    let refusal = || {
        unsupported(&format!("`{}`", select.group_by), &scope.span(&select.group_by))
            .hint("list the columns")
    };
    match &select.group_by {
        GroupByExpr::All(modifiers) if modifiers.is_empty() => {
            let is_key = |expr: &&Expr| matches!(Mentions::of(*expr), found if !found.aggregate && !found.columns.is_empty());
            Ok(listed.ok_or_else(refusal)?.into_iter().filter(is_key).collect())
        }
        GroupByExpr::Expressions(keys, modifiers) if modifiers.is_empty() => (keys.iter())
            .map(|key| match key {
                Expr::GroupingSets(_) | Expr::Cube(_) | Expr::Rollup(_) | Expr::Tuple(_) => {
                    Err(refusal())
                }
                Expr::Value(literal) if matches!(literal.value, Value::Number(..)) => {
                    let at = key.to_string().parse::<usize>().ok().and_then(|n| n.checked_sub(1));
                    at.and_then(|at| listed.as_ref()?.get(at).copied()).ok_or_else(refusal)
                }
                _ => Ok(key),
            })
            .collect(),
        _ => Err(refusal()),
    }
}

fn refuse_clauses(select: &Select, scope: &Scope) -> Result<(), Error> {
    let clauses = [
        ("DISTINCT ON", matches!(select.distinct, Some(Distinct::On(_)))),
        ("TOP", select.top.is_some()),
        ("INTO", select.into.is_some()),
        ("EXCLUDE", select.exclude.is_some()),
        ("QUALIFY", select.qualify.is_some()),
        ("WINDOW", !select.named_window.is_empty()),
        ("PREWHERE", select.prewhere.is_some()),
        ("LATERAL VIEW", !select.lateral_views.is_empty()),
        ("CONNECT BY", !select.connect_by.is_empty()),
        ("FROM with no SELECT", select.projection.is_empty()),
    ];
    match clauses.iter().find(|(_, present)| *present) {
        Some((name, _)) => Err(unsupported(name, &scope.span(select))),
        None => Ok(()),
    }
}
