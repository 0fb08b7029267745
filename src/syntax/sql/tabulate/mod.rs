//! Any expression over columns can be a given symbol: DuckDB works it out for all the values that
//! those columns can take. So all of DuckDB's functions work, and with DuckDB's meaning.
//!
//! That is the first choice for an expression over one row of a given table. Over several rows it
//! costs a product, so it is the last.

mod convert;
mod faults;
mod hoist;

use std::rc::Rc;

use itertools::Itertools;
use sqlparser::ast::{BinaryOperator, Expr, Ident};

use super::mentions::{self, Mentions};
use super::scope::{Origin, Scalar, Scope};
use super::{Translator, same_name, unsupported};
use crate::catalogue::{BagId, Kind, Method, Projected, Projection, Recipe, Test};
use crate::diagnostic::{Cause, Error, ErrorKind, Result, Span};
use crate::logic::{Formula, SymbolId, Term, TermKind};

/// An expression that DuckDB can work out, by the columns that it names.
struct Tabulation {
    tables: Vec<(String, BagId)>,
    expression: String,
    /// In the order of their scans.
    parameters: Vec<Parameter>,
    /// When a parameter cannot be worked out.
    faults: Vec<Formula>,
    /// It names a column whose values no field lists. If that is one from outside, DuckDB fails.
    incomplete: bool,
}

/// Its name in the expression, its value, and the field that lists what that may be.
type Parameter = (String, Scalar, Origin);

/// What the parameters of an expression are.
enum Way {
    Columns(Option<Tabulation>),
    /// Its aggregates, subqueries and keys too.
    Hoisted,
}

/// The table of a [`Tabulation`], and the arguments to look up in it.
pub(super) struct Lookup {
    of: BagId,
    cells: Vec<Projected>,
    arguments: Vec<Term>,
    /// The position of the value.
    at: usize,
    searched: bool,
    span: Span,
}

impl Translator<'_> {
    /// Translates an expression by `own`, which gives nothing for a construct it lacks, or looks it up.
    pub(super) fn own_or_looked_up<T>(
        &mut self,
        expr: &Expr,
        scope: &Rc<Scope>,
        own: impl FnOnce(&mut Self) -> Result<Option<T>>,
        read: impl Fn(&mut Self, Lookup) -> Option<T>,
    ) -> Result<T> {
        let tabulation = self.tabulation(expr, scope)?;
        let look_up = |this: &mut Self, tabulation: &Tabulation, guarded: bool| {
            let lookup = this.look_up(tabulation, guarded, scope.span(expr))?;
            // A collation would be lost on the way to whatever compares the text.
            let lossy = this.field((lookup.of, lookup.at)).collated;
            Ok::<_, Error>(if lossy { None } else { read(this, lookup) })
        };
        let keyed =
            |level: &Scope| level.group.as_ref().is_some_and(|group| !group.computed.is_empty());
        let faults = self.faults.len();
        if let Some(tabulation) = tabulation.as_ref().filter(|found| found.is_of_one_row())
            && (tabulation.parameters.is_empty() || !scope.levels().any(keyed))
            && let Ok(Some(found)) = look_up(self, tabulation, false)
        {
            return Ok(found);
        }
        self.faults.truncate(faults);
        let failure = match own(self) {
            Ok(Some(translated)) => return Ok(translated),
            other => other.err(),
        };
        self.faults.truncate(faults);
        // The columns inside a key of `GROUP BY` are out of reach, so there the key must stand in.
        let mut ways = [Way::Columns(tabulation), Way::Hoisted];
        if scope.levels().any(keyed) {
            ways.reverse();
        }
        let mut refused = None;
        for way in ways {
            let tabulation = match way {
                Way::Columns(tabulation) => tabulation,
                Way::Hoisted if failure.is_none() => self.hoisted(expr, scope)?,
                Way::Hoisted => None,
            };
            match tabulation.map(|found| (look_up(self, &found, true), found.incomplete)) {
                Some((Ok(Some(found)), _)) => return Ok(found),
                Some((Err(error), false)) => refused = refused.or(Some(error)),
                _ => {}
            }
            self.faults.truncate(faults);
        }
        Err(failure.or(refused).unwrap_or_else(|| refusal(expr, scope)))
    }

    fn tabulation(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Option<Tabulation>> {
        let expr = &mentions::with_whole_names(expr, scope);
        let mentions = Mentions::of(expr);
        let tables = self.given_tables(&mentions, scope)?.filter(|_| !mentions.aggregate);
        let Some(tables) = tables else { return Ok(None) };
        let (mut parameters, mut incomplete) = (Vec::new(), false);
        let faults = self.faults.len();
        for (name, inner) in mentions.columns.iter().unique_by(|(name, _)| parameter(name)) {
            if *inner
                && matches!(&name[..], [table, _] if mentions.aliases.iter().any(|own| same_name(own, &table.value)))
            {
                continue;
            }
            match self.lookup(name, scope) {
                Ok(Some(value)) => match value.origin {
                    Some(origin) => parameters.push((parameter(name), value, origin)),
                    None => incomplete = true,
                },
                Ok(None) => {}
                Err(_) => incomplete = true,
            }
        }
        let faults = self.faults.split_off(faults);
        parameters.sort_by_key(|(_, _, origin)| origin.scan);
        self.warn_of_enums_as_text(expr, &parameters, scope);
        let rename = |name: &[Ident]| {
            Some(parameter(name)).filter(|name| parameters.iter().any(|p| p.0 == *name))
        };
        let expression = mentions::render(expr, rename);

        Ok(Some(Tabulation { tables, expression, parameters, faults, incomplete }))
    }

    /// With `guarded`, values for which the expression fails are a fault, and no error.
    fn look_up(&mut self, tabulation: &Tabulation, guarded: bool, span: Span) -> Result<Lookup> {
        let Tabulation { tables, expression, parameters, faults, .. } = tabulation;
        let rows = parameters.chunk_by(|a, b| a.2.scan == b.2.scan).map(|row| {
            (
                row[0].2.field.0,
                row.iter().map(|(name, _, origin)| (name.clone(), origin.field.1)).collect(),
            )
        });
        let (expression, rows) = (expression.clone(), rows.collect_vec());
        let attempt = Method::Attempt { expression: expression.clone(), parameters: rows.clone() };
        let mut compute = |method| self.database.compute(Recipe { tables: tables.clone(), method });
        let computed = match compute(Method::Tabulate { expression, cast: None, parameters: rows })
        {
            Err(error)
                if guarded && !parameters.is_empty() && error.kind() == ErrorKind::Failure =>
            {
                match compute(attempt) {
                    Ok(of) => Ok((of, Some(error))),
                    Err(again) => {
                        Err(if again.kind() == ErrorKind::Failure { error } else { again })
                    }
                }
            }
            other => other.map(|of| (of, None)),
        };
        let (of, failure) = computed.map_err(|error| remedied(error).or_at(&span, ""))?;
        let lookup = self.lookup_in(of, parameters, span);
        self.faults.extend_from_slice(faults);
        if let Some(error) = failure {
            let (symbol, fails) = self.looked_up_atom(&lookup, "failure", (lookup.at + 1, true));
            self.specification.vocabulary.failures.insert(symbol, error.message().to_owned());
            self.faults.push(fails);
        }
        Ok(lookup)
    }

    /// The way to find these values in the first columns of a bag.
    fn lookup_in(&mut self, of: BagId, parameters: &[Parameter], span: Span) -> Lookup {
        let (mut cells, mut arguments) = (Vec::new(), Vec::new());
        for (at, (name, value, origin)) in parameters.iter().enumerate() {
            let field = self.field(origin.field).clone();
            let sort = self.sort_of(origin.field, name, &span);
            cells.push(Projected::Value(at));
            cells.extend(field.has_null.then_some(Projected::NotNull(at)));
            let mut own = value.cells(&field.kind, field.has_null);
            own[0].sort = if value.stored { own[0].sort } else { sort };
            arguments.extend(own);
        }
        let searched = parameters.iter().any(|(_, _, origin)| origin.searched);
        Lookup { of, cells, arguments, at: parameters.len(), searched, span }
    }

    /// A column of the lookup's table has this truth value.
    fn looked_up_atom(
        &mut self,
        lookup: &Lookup,
        name: &str,
        (at, truth): (usize, bool),
    ) -> (SymbolId, Formula) {
        let Lookup { of, cells, arguments, span, .. } = lookup;
        let projection =
            Projection { of: *of, cells: cells.clone(), filter: Some((at, Test::Is(truth))) };
        let sorts = arguments.iter().map(|term| term.sort).collect();
        let symbol = self.given_symbol(&format!("{name}_{}", of.0), projection, sorts, None, span);
        (symbol, Formula::Atom(symbol, arguments.clone()))
    }

    /// The expression has this truth value.
    pub(super) fn looked_up_truth(&mut self, lookup: Lookup, truth: bool) -> Option<Formula> {
        match self.field((lookup.of, lookup.at)).kind {
            Kind::Bool => {}
            Kind::Null => return Some(Formula::Truth(false)),
            _ => return None,
        }
        let name = if truth { "holds" } else { "fails" };
        Some(self.looked_up_atom(&lookup, name, (lookup.at, truth)).1)
    }

    pub(super) fn looked_up_value(&mut self, lookup: Lookup) -> Scalar {
        let Lookup { of, mut cells, arguments, at, searched, span } = lookup;
        let field = self.field((of, at)).clone();
        let name = format!("value_{}", of.0);
        let sort = self.sort_of((of, at), &name, &span);
        cells.push(Projected::Value(at));
        let projection = Projection { of, cells, filter: Some((at, Test::NotNull)) };
        let sorts = arguments.iter().map(|term| term.sort).collect();
        let symbol = self.given_symbol(&name, projection, sorts, Some(sort), &span);
        let term = Term { kind: TermKind::Apply(symbol, arguments), sort, span };
        let present =
            if field.has_null { Formula::HasValue(term.clone()) } else { Formula::Truth(true) };
        let origin = Some(Origin { field: (of, at), scan: self.next_scan(), searched });
        Scalar { origin, ..Scalar::new(term, present, field.kind) }
    }
}

impl Tabulation {
    fn is_of_one_row(&self) -> bool {
        let origins = || self.parameters.iter().map(|(_, _, origin)| origin);
        !self.incomplete
            && origins().all(|origin| !origin.searched)
            && origins().map(|origin| origin.scan).all_equal()
    }
}

/// A column's name in a tabulation.
fn parameter(name: &[Ident]) -> String {
    name.iter().map(|part| part.value.to_lowercase()).join(".")
}

/// DuckDB's error, with a remedy where it lacks what other databases have.
fn remedied(error: Error) -> Error {
    match error.is_caused_by(&Cause::TimeDifference) {
        true => error.hint("the minutes from `a` to `b` are `date_diff('minute', a, b)`"),
        false => error,
    }
}

fn refusal(expr: &Expr, scope: &Scope) -> Error {
    let what = match expr {
        Expr::BinaryOp { op: BinaryOperator::Divide, .. } => {
            return unsupported("`/`", &scope.span(expr))
                .hint("multiply the other side instead: `a < 2 * b` for `a / 2 < b`");
        }
        Expr::Function(function) if function.over.is_some() => "a window function".to_owned(),
        Expr::Function(function) => format!("`{}`", function.name),
        Expr::BinaryOp { op, .. } => format!("`{op}` on these values"),
        _ => format!("`{}`", expr.to_string().chars().take(60).collect::<String>()),
    };
    unsupported(&what, &scope.span(expr)).hint(
        "any function works on the columns of tables and on their MIN and MAX; on other values there \
         are + - *, comparisons, CASE, COALESCE, NULLIF, ABS, LEAST and GREATEST",
    )
}
