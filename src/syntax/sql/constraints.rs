//! `CREATE TABLE`. Its constraints are sentences, the same whether it is searched for or given.

use std::rc::Rc;

use sqlparser::ast::{
    ColumnDef, ColumnOption, Expr, ForeignKeyConstraint, Ident, IndexColumn, NullsDistinctOption,
    Spanned, TableConstraint,
};

use super::build::{and, exists, not};
use super::given::Scan;
use super::scope::{Need, Rows, Scalar, Scope, Table};
use super::{Translator, parse, same_name, unsupported};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Comparison, Formula};

pub(super) struct Constraint<'a> {
    pub kind: Requirement<'a>,
    pub span: Span,
}

pub(super) enum Requirement<'a> {
    NotNull(Vec<Ident>),
    Key { columns: Vec<Ident>, primary: bool },
    References(Vec<Ident>, &'a ForeignKeyConstraint),
    Check(&'a Expr),
}

/// The constraints of the columns, then those of the table.
pub(super) fn constraints<'a>(
    columns: &'a [ColumnDef],
    of_table: &'a [TableConstraint],
    scope: &Scope,
) -> Result<Vec<Constraint<'a>>> {
    let mut all = Vec::new();
    for column in columns {
        let (span, columns) = (scope.line_of(column.span()), || vec![column.name.clone()]);
        for option in &column.options {
            let kind = match &option.option {
                ColumnOption::Null | ColumnOption::Default(_) | ColumnOption::Comment(_) => {
                    continue;
                }
                ColumnOption::NotNull => Requirement::NotNull(columns()),
                ColumnOption::PrimaryKey(_) => {
                    Requirement::Key { columns: columns(), primary: true }
                }
                ColumnOption::Unique(_) => Requirement::Key { columns: columns(), primary: false },
                ColumnOption::ForeignKey(key) => Requirement::References(columns(), key),
                ColumnOption::Check(check) => Requirement::Check(&check.expr),
                other => {
                    return Err(Error::specification(format!(
                        "`{other}` is not supported on a column"
                    ))
                    .at(&span, ""));
                }
            };
            all.push(Constraint { kind, span: span.clone() });
        }
    }
    for constraint in of_table {
        let span = scope.line_of(constraint.span());
        let refusal = || {
            Error::specification(format!("the constraint `{constraint}` is not supported"))
                .at(&span, "")
        };
        let names = |columns: &[IndexColumn]| {
            let name = |column: &IndexColumn| match &column.column.expr {
                Expr::Identifier(name) => Ok(name.clone()),
                _ => Err(refusal()),
            };
            columns.iter().map(name).collect::<Result<Vec<_>>>()
        };
        let kind = match constraint {
            TableConstraint::PrimaryKey(key) => {
                Requirement::Key { columns: names(&key.columns)?, primary: true }
            }
            TableConstraint::Unique(key)
                if key.nulls_distinct != NullsDistinctOption::NotDistinct =>
            {
                Requirement::Key { columns: names(&key.columns)?, primary: false }
            }
            TableConstraint::ForeignKey(key) => Requirement::References(key.columns.clone(), key),
            TableConstraint::Check(check) => Requirement::Check(&check.expr),
            _ => return Err(refusal()),
        };
        all.push(Constraint { kind, span });
    }
    Ok(all)
}

impl Scope {
    /// The lines that a constraint is on. Its parser keeps only the places of its names.
    fn line_of(&self, span: sqlparser::tokenizer::Span) -> Span {
        let (inner, text) = (self.at(span), &self.place.source.text);
        let start = text[..inner.range.start]
            .rfind('\n')
            .map_or(0, |at| at + 1)
            .max(self.place.range.start);
        let end = text[inner.range.end..].find('\n').map_or(text.len(), |at| inner.range.end + at);
        let lines = &text[start..end.min(self.place.range.end)];
        let start = start + lines.len() - lines.trim_start().len();
        Span::new(&self.place.source, start..start + lines.trim().trim_end_matches(',').len())
    }
}

impl Translator<'_> {
    pub(super) fn constrain(
        &mut self,
        table: &Ident,
        constraint: &Constraint,
        outer: &Rc<Scope>,
    ) -> Result<()> {
        let span = &constraint.span;
        let need =
            if matches!(constraint.kind, Requirement::Key { .. }) { Need::Bag } else { Need::Set };
        let mut rows = self.whole_table(table, span, need, outer)?;
        let scope = Rc::new(rows.scope(outer));
        let broken = match &constraint.kind {
            Requirement::NotNull(columns) => vec![self.has_null(&rows, columns, &scope)?],
            Requirement::Key { columns, primary } => {
                let null = if *primary {
                    self.has_null(&rows, columns, &scope)?
                } else {
                    Formula::Truth(false)
                };
                let mut keys = self.columns(columns, &scope)?;
                let variables = self.split_off_keys(&mut rows, &mut keys, &scope)?;
                let several = match rows.variables.is_empty() && rows.weight.is_none() {
                    true => Formula::Truth(false),
                    false => rows.has_several(and(keys.into_iter().map(|key| key.present)), span),
                };
                let possible =
                    self.may_have_members(&rows, &variables).unwrap_or(Formula::Truth(true));
                vec![null, exists(&variables, and([possible, several]))]
            }
            Requirement::References(columns, key) => {
                let values = self.columns(columns, &scope)?;
                let found = self.is_referenced(&values, key, span, outer)?;
                // A value that cannot be cast is simply not found.
                self.take_failures(0);
                vec![
                    rows.any(and(values
                        .into_iter()
                        .map(|value| value.present)
                        .chain([not(found)]))),
                ]
            }
            Requirement::Check(condition) => {
                let fails = self.condition(condition, false, &scope)?;
                self.close_faults(Vec::new(), &rows);
                vec![rows.any(fails)]
            }
        };
        broken.into_iter().try_for_each(|broken| self.state(not(broken), span, Some(&table.value)))
    }

    fn whole_table(
        &mut self,
        table: &Ident,
        span: &Span,
        need: Need,
        scope: &Scope,
    ) -> Result<Rows> {
        // Each constraint is a place of its own, and so reads just its own columns.
        let location = sqlparser::tokenizer::Location::new(0, span.range.start as u64);
        let scan = Scan {
            table: &table.value,
            alias: &table.value,
            names: &[],
            location,
            span: span.clone(),
        };
        let mut rows = self.scan_named(table, &scan, need, scope)?;
        rows.columns.iter_mut().for_each(|column| column.table.clone_from(&table.value));
        Ok(rows)
    }

    fn columns(&mut self, names: &[Ident], scope: &Scope) -> Result<Vec<Scalar>> {
        names.iter().map(|name| self.column(std::slice::from_ref(name), scope)).collect()
    }

    fn has_null(&mut self, rows: &Rows, columns: &[Ident], scope: &Scope) -> Result<Formula> {
        Ok(rows.any(not(and(self.columns(columns, scope)?.into_iter().map(|value| value.present)))))
    }

    fn is_referenced(
        &mut self,
        values: &[Scalar],
        key: &ForeignKeyConstraint,
        span: &Span,
        outer: &Rc<Scope>,
    ) -> Result<Formula> {
        let (name, _, columns) = self.referenced(key, values.len(), span, outer)?;
        let rows = self.whole_table(&name, span, Need::Set, outer)?;
        let mut equal = Vec::new();
        for (value, other) in values.iter().zip(self.columns(&columns, &rows.scope(outer))?) {
            let same = self.compare(Comparison::Equal, value, &other, outer)?;
            equal.push(
                same.ok_or_else(|| {
                    unsupported("a reference between columns of these types", span)
                })?,
            );
        }
        Ok(rows.any(and(equal)))
    }

    /// The table that a foreign key refers to, and the columns: by default its key, or its only one.
    pub(super) fn referenced(
        &mut self,
        key: &ForeignKeyConstraint,
        width: usize,
        span: &Span,
        scope: &Scope,
    ) -> Result<(Ident, Table, Vec<Ident>)> {
        let name = Ident::with_span(key.foreign_table.span(), parse::joined(&key.foreign_table));
        let table =
            self.find_table(&name.value, scope)?.ok_or_else(|| self.no_table(&name, scope))?;
        let (names, primary): (Vec<&String>, &[usize]) = match &table {
            Table::Given(id) => (
                self.database.bag(*id).fields.iter().map(|f| &f.name).collect(),
                &self.database.bag(*id).key,
            ),
            Table::Stored(stored) => {
                (stored.columns.iter().map(|c| &c.name).collect(), &stored.key)
            }
            Table::Query(..) => {
                return Err(
                    unsupported("a reference to a view", span).hint("write it as an assertion")
                );
            }
        };
        let primary = if names.len() == 1 { &[0] } else { primary };
        let mut columns = key.referred_columns.clone();
        if columns.is_empty() {
            columns = primary.iter().map(|&at| Ident::with_span(name.span, names[at])).collect();
        }
        if let Some(missing) =
            columns.iter().find(|column| !names.iter().any(|own| same_name(own, &column.value)))
        {
            let what = format!("column of `{}`", name.value);
            let error = crate::syntax::unknown(
                &what,
                &missing.value,
                &scope.at(missing.span),
                names.iter().map(|name| name.as_str()),
            );
            return Err(error.hint(format!("its columns are {}", itertools::join(&names, ", "))));
        }
        if columns.len() != width {
            return Err(Error::specification(format!(
                "cannot tell which columns of `{}` are referred to",
                name.value
            ))
            .at(span, format!("name them: REFERENCES {} ({})", name.value, names[0])));
        }
        Ok((name, table, columns))
    }
}
