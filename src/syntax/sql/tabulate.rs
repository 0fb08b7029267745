//! Any expression over columns can be a given symbol: DuckDB works it out for all the values that
//! those columns can take. So all of DuckDB's functions work, and with DuckDB's meaning.
//!
//! That is the first choice for an expression over one row of a given table. Over several rows it
//! costs a product, so it is the last.

use std::rc::Rc;

use itertools::Itertools;
use sqlparser::ast::{Expr, Ident};

use super::mentions::{self, Mentions};
use super::scope::{Origin, Scalar, Scope};
use super::{Translator, build, same_name, unsupported};
use crate::catalogue::{BagId, Kind, Method, Projected, Projection, Recipe, Test};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Formula, Term, TermKind};

/// An expression that DuckDB can work out, by the columns that it names.
struct Tabulation {
    tables: Vec<(String, BagId)>,
    expression: String,
    cast: Option<String>,
    /// In the order of their scans.
    parameters: Vec<(String, Scalar, Origin)>,
    /// It names a column whose values no field lists. If that is one from outside, DuckDB fails.
    incomplete: bool,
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
        let look_up = |this: &mut Self, tabulation: &Tabulation| {
            let lookup = this.look_up(tabulation, scope.span(expr))?;
            // A collation would be lost on the way to whatever compares the text.
            let lossy = this.field((lookup.of, lookup.at)).collated;
            Ok::<_, Error>(if lossy { None } else { read(this, lookup) })
        };
        let keyed =
            |level: &Scope| level.group.as_ref().is_some_and(|group| !group.computed.is_empty());
        if let Some(tabulation) = tabulation.as_ref().filter(|found| found.is_of_one_row())
            && (tabulation.parameters.is_empty() || !scope.levels().any(keyed))
            && let Ok(Some(found)) = look_up(self, tabulation)
        {
            return Ok(found);
        }
        let faults = self.faults.len();
        let failure = match own(self) {
            Ok(Some(translated)) => return Ok(translated),
            other => other.err(),
        };
        self.faults.truncate(faults);
        let incomplete = tabulation.as_ref().is_none_or(|tabulation| tabulation.incomplete);
        match (tabulation.map(|tabulation| look_up(self, &tabulation)), failure) {
            (Some(Ok(Some(found))), _) => Ok(found),
            (_, Some(error)) => Err(error),
            (Some(Err(error)), _) if !incomplete => Err(error),
            _ => Err(refusal(expr, scope)),
        }
    }

    fn tabulation(&mut self, expr: &Expr, scope: &Rc<Scope>) -> Result<Option<Tabulation>> {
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
        self.faults.truncate(faults);
        parameters.sort_by_key(|(_, _, origin)| origin.scan);
        let rename = |name: &[Ident]| {
            Some(parameter(name)).filter(|name| parameters.iter().any(|p| p.0 == *name))
        };
        let expression = mentions::render(expr, rename);

        Ok(Some(Tabulation { tables, expression, cast: None, parameters, incomplete }))
    }

    fn look_up(&mut self, tabulation: &Tabulation, span: Span) -> Result<Lookup> {
        let Tabulation { tables, expression, cast, parameters, .. } = tabulation;
        let rows = parameters.chunk_by(|a, b| a.2.scan == b.2.scan).map(|row| {
            (
                row[0].2.field.0,
                row.iter().map(|(name, _, origin)| (name.clone(), origin.field.1)).collect(),
            )
        });
        let method = Method::Tabulate {
            expression: expression.clone(),
            cast: cast.clone(),
            parameters: rows.collect(),
        };
        let of = self.database.compute(Recipe { tables: tables.clone(), method });
        let of = of.map_err(|error| error.or_at(&span, ""))?;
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
        Ok(Lookup { of, cells, arguments, at: parameters.len(), searched, span })
    }

    /// The expression has this truth value.
    pub(super) fn looked_up_truth(&mut self, lookup: Lookup, truth: bool) -> Option<Formula> {
        let Lookup { of, cells, arguments, at, span, .. } = lookup;
        match self.field((of, at)).kind {
            Kind::Bool => {}
            Kind::Null => return Some(Formula::Truth(false)),
            _ => return None,
        }
        let projection = Projection { of, cells, filter: Some((at, Test::Is(truth))) };
        let sorts = arguments.iter().map(|term| term.sort).collect();
        let name = format!("{}_{}", if truth { "holds" } else { "fails" }, of.0);
        Some(Formula::Atom(self.given_symbol(&name, projection, sorts, None, &span), arguments))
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

    /// Text as a value of another kind, as DuckDB casts it to compare the two.
    pub(super) fn cast_text(
        &mut self,
        text: &Scalar,
        kind: &Kind,
        scope: &Scope,
    ) -> Result<Option<Scalar>> {
        let cast = match kind {
            Kind::Bool => "BOOLEAN",
            Kind::Integer => "BIGINT",
            Kind::Date => "DATE",
            Kind::Other(native) => native,
            _ => return Ok(None),
        };
        let (expression, parameters) = match (&text.term.kind, text.origin) {
            (TermKind::Element(_, value), _) => {
                let literal = sqlparser::ast::Value::SingleQuotedString(value.to_string());
                (mentions::text(&Expr::value(literal)), Vec::new())
            }
            (_, Some(origin)) => ("v".to_owned(), vec![("v".to_owned(), text.clone(), origin)]),
            _ => return Ok(None),
        };
        let span = if parameters.is_empty() { text.term.span.clone() } else { scope.place.clone() };
        let (tables, cast) = (Vec::new(), Some(cast.to_owned()));
        let tabulation = Tabulation { tables, expression, cast, parameters, incomplete: false };
        let lookup = self.look_up(&tabulation, span)?;
        let value = self.looked_up_value(lookup);
        Ok(Some(Scalar {
            present: build::and([text.present.clone(), value.present.clone()]),
            ..value
        }))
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

fn refusal(expr: &Expr, scope: &Scope) -> Error {
    let what = match expr {
        Expr::Function(function) if function.over.is_some() => "a window function".to_owned(),
        Expr::Function(function) => format!("`{}`", function.name),
        Expr::BinaryOp { op, .. } => format!("`{op}` on these values"),
        _ => format!("`{}`", expr.to_string().chars().take(60).collect::<String>()),
    };
    unsupported(&what, &scope.span(expr)).hint(
        "any function works on the columns of tables; on other values there are + - *, comparisons, \
         CASE, COALESCE, NULLIF, ABS, LEAST and GREATEST",
    )
}
