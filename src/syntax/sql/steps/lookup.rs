//! Turns an expression into a given symbol, by having DuckDB work it out beforehand.
//!
//! Each column of the expression has a field that lists all its possible values. DuckDB tabulates
//! the expression over those, and the logic looks the result up:
//!
//! ```text
//! upper(i.name)         value_7(name)      with a row for each name in item
//! i.name LIKE 'A%'      holds_8(name) where it must be true, fails_8(name) where false
//! ```
//!
//! The table has a row for every value that a solution can give the columns, so the lookup is
//! exact, and the meaning is DuckDB's own. Where the result is NULL, a function has no value, and
//! neither predicate holds. Columns of one row are tabulated together, and those of different rows
//! in all combinations.

use itertools::Itertools;

use crate::catalogue::{BagId, Kind, Method, Projected, Projection, Recipe, Test};
use crate::diagnostic::{Cause, Error, Result, Span};
use crate::logic::{Formula, SymbolId, Term, TermKind};
use crate::syntax::sql::bags::{SqlValue, ValueOrigin};
use crate::syntax::sql::state::fallback::{caught, is_bad_value, is_refused_by_duckdb};
use crate::syntax::sql::state::{Faults, GivenTables, SqlSymbols};

/// An expression that DuckDB can work out, by the columns that it names.
pub(crate) struct Tabulation {
    pub tables: Vec<(String, BagId)>,
    pub expression: String,
    /// In the order of their scans.
    pub parameters: Vec<LookupParameter>,
    /// The faults of the parameters themselves.
    pub faults: Vec<Formula>,
    /// It names a column whose values no field lists. If that is one from outside, DuckDB fails.
    pub incomplete: bool,
}

pub(crate) struct LookupParameter {
    /// Its name in the expression.
    pub name: String,
    pub value: SqlValue,
    pub origin: ValueOrigin,
}

/// The table of a [`Tabulation`], and the arguments to look up in it.
pub(crate) struct TabulatedLookup {
    of: BagId,
    cells: Vec<Projected>,
    arguments: Vec<Term>,
    /// The position of the value.
    at: usize,
    searched: bool,
    span: Span,
}

impl Tabulation {
    /// Whether all its columns are of one row of a given table, so that its table is no larger.
    pub fn is_of_one_row(&self) -> bool {
        let origins = || self.parameters.iter().map(|parameter| parameter.origin);
        !self.incomplete
            && origins().all(|origin| !origin.searched)
            && origins().map(|origin| origin.scan).all_equal()
    }

    /// Makes its table. With `guarded`, values for which it fails are a fault, and no error.
    pub fn run(
        &self,
        guarded: bool,
        span: Span,
        data: &mut GivenTables,
        symbols: &mut SqlSymbols,
        faults: &mut Faults,
    ) -> Result<TabulatedLookup> {
        let computed = self.compute(guarded, &span, data);
        let (of, failure) = computed.map_err(|error| remedied(error).or_at(&span, ""))?;
        let lookup = TabulatedLookup::new(of, &self.parameters, span, data, symbols);
        faults.add(self.faults.iter().cloned());
        if let Some(error) = failure {
            let (symbol, fails) = lookup.atom("failure", (lookup.at + 1, true), symbols);
            symbols.vocabulary.failures.insert(symbol, error.message().to_owned());
            faults.add_failure(symbol, fails);
        }
        Ok(lookup)
    }

    /// The bag, and DuckDB's error if the bag has a further column for where the expression fails.
    fn compute(
        &self,
        guarded: bool,
        span: &Span,
        data: &mut GivenTables,
    ) -> Result<(BagId, Option<Error>)> {
        debug_assert!(
            self.parameters.is_sorted_by_key(|p| p.origin.scan),
            "the columns of a row stand together"
        );
        let rows = self.parameters.chunk_by(|a, b| a.origin.scan == b.origin.scan).map(|row| {
            (
                row[0].origin.field.0,
                row.iter().map(|p| (p.name.clone(), p.origin.field.1)).collect(),
            )
        });
        let (expression, parameters) = (self.expression.clone(), rows.collect_vec());
        let attempt =
            Method::Attempt { expression: expression.clone(), parameters: parameters.clone() };
        let mut compute =
            |method| data.database.compute(Recipe { tables: self.tables.clone(), method });
        let error = match compute(Method::Tabulate { expression, cast: None, parameters }) {
            Err(error) if guarded && !self.parameters.is_empty() && is_bad_value(&error) => error,
            other => return other.map(|of| (of, None)),
        };
        let Ok(of) = caught(compute(attempt), is_refused_by_duckdb)? else { return Err(error) };
        data.log(
            span,
            "an expression fails on some values, so no solution may reach those",
            Some(&error),
        );
        Ok((of, Some(error)))
    }
}

impl TabulatedLookup {
    /// The way to find these values in the first columns of a bag.
    pub fn new(
        of: BagId,
        parameters: &[LookupParameter],
        span: Span,
        data: &GivenTables,
        symbols: &mut SqlSymbols,
    ) -> Self {
        let (mut cells, mut arguments) = (Vec::new(), Vec::new());
        for (at, LookupParameter { name, value, origin }) in parameters.iter().enumerate() {
            let field = data.field(origin.field);
            let sort = symbols.sort_of(origin.field, &field.kind, name, &span);
            cells.push(Projected::Value(at));
            cells.extend(field.has_null.then_some(Projected::NotNull(at)));
            let mut own = value.cells(&field.kind, field.has_null);
            own[0].sort = if value.stored { own[0].sort } else { sort };
            arguments.extend(own);
        }
        let searched = parameters.iter().any(|parameter| parameter.origin.searched);
        Self { of, cells, arguments, at: parameters.len(), searched, span }
    }

    /// Whether its result has a collation, which would be lost on the way to what compares it.
    pub fn is_collated(&self, data: &GivenTables) -> bool {
        data.field((self.of, self.at)).collated
    }

    /// The expression has this truth value. There is no such formula if it is no condition.
    pub fn truth(
        self,
        truth: bool,
        data: &GivenTables,
        symbols: &mut SqlSymbols,
    ) -> Option<Formula> {
        let name = if truth { "holds" } else { "fails" };
        match data.field((self.of, self.at)).kind {
            Kind::Bool => Some(self.atom(name, (self.at, truth), symbols).1),
            Kind::Null => Some(Formula::Truth(false)),
            _ => None,
        }
    }

    pub fn value(self, data: &GivenTables, symbols: &mut SqlSymbols) -> SqlValue {
        let Self { of, mut cells, arguments, at, searched, span } = self;
        let field = data.field((of, at));
        let name = format!("value_{}", of.0);
        let sort = symbols.sort_of((of, at), &field.kind, &name, &span);
        cells.push(Projected::Value(at));
        let projection = Projection { of, cells, filter: Some((at, Test::NotNull)) };
        let sorts = arguments.iter().map(|term| term.sort).collect();
        let symbol = symbols.given_symbol(&name, projection, sorts, Some(sort), &span);
        let term = Term { kind: TermKind::Apply(symbol, arguments), sort, span };
        let present =
            if field.has_null { Formula::HasValue(term.clone()) } else { Formula::Truth(true) };
        let origin = Some(ValueOrigin { field: (of, at), scan: symbols.next_scan(), searched });
        SqlValue { origin, ..SqlValue::new(term, present, field.kind.clone()) }
    }

    /// A column of its table has this truth value.
    fn atom(
        &self,
        name: &str,
        (at, truth): (usize, bool),
        symbols: &mut SqlSymbols,
    ) -> (SymbolId, Formula) {
        let Self { of, cells, arguments, span, .. } = self;
        let projection =
            Projection { of: *of, cells: cells.clone(), filter: Some((at, Test::Is(truth))) };
        let sorts = arguments.iter().map(|term| term.sort).collect();
        let symbol =
            symbols.given_symbol(&format!("{name}_{}", of.0), projection, sorts, None, span);
        (symbol, Formula::Atom(symbol, arguments.clone()))
    }
}

/// DuckDB's error, with a remedy where it lacks what other databases have.
fn remedied(error: Error) -> Error {
    match error.is_caused_by(&Cause::TimeDifference) {
        true => error.hint("the minutes from `a` to `b` are `date_diff('minute', a, b)`"),
        false => error,
    }
}
