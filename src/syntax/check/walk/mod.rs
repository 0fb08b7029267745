//! Walks down one sentence, objective or query, and gives its logic.
//!
//! Formulas hold terms, and terms hold formulas, so the functions of this folder call each other in
//! a circle. No other part of the checker does.
//!
//! Where an abbreviation repeats a part, that part is checked again and not copied. So each binder
//! keeps variables of its own, and the limit on size counts what later stages will see.

mod aggregate;
mod atom;
mod binder;
mod checking;
mod definition;
mod formula;
mod term;

use self::checking::Checking;
use super::infer::{infer, infer_free};
use super::names::DeclaredNames;
use super::sorts::number_sort;
use super::tally::CheckTally;
use crate::diagnostic::Result;
use crate::logic::{Formula, Query, Sort, Term};
use crate::syntax::tree::Expression;

pub(super) fn sentence(
    expr: &Expression,
    names: &DeclaredNames,
    tally: &mut CheckTally,
) -> Result<Formula> {
    formula::check_formula(expr, &mut Checking::new(infer(expr, names), names, tally))
}

/// A number, a date or a clock's value.
pub(super) fn objective(
    expr: &Expression,
    names: &DeclaredNames,
    tally: &mut CheckTally,
) -> Result<Term> {
    let term = term::check_term(expr, None, &mut Checking::new(infer(expr, names), names, tally))?;
    if !matches!(names.root(term.sort), Sort::Date | Sort::Clock(_)) {
        number_sort(&term, names)?;
    }
    Ok(term)
}

pub(super) fn query(
    expr: &Expression,
    names: &DeclaredNames,
    tally: &mut CheckTally,
) -> Result<Query> {
    let (inferred, free) = infer_free(expr, names)?;
    let cx = &mut Checking::new(inferred, names, tally);
    let variables = binder::bind_free(&free, cx)?;
    Ok(Query { variables, formula: formula::check_formula(expr, cx)?, span: expr.span.clone() })
}
