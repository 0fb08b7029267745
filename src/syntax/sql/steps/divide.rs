//! `//` and `%` by any divisor, where an operand's values are not listed and so no table can hold
//! the results.
//!
//! ```text
//! qty // per_box      is      (if per_box < 0 then -1 else 1) * (qty // size)
//! ```
//!
//! Here `size` is `abs(per_box)`, or 1 in the place of 0. A zero divisor is a failure, so no
//! solution lets its row through, and the term then does not matter.

use sqlparser::ast::BinaryOperator;

use super::lookup::{LookupParameter, Tabulation};
use crate::catalogue::{Kind, Method, Projection};
use crate::diagnostic::{Result, Span};
use crate::logic::{Comparison, Formula, Operator, Term};
use crate::syntax::sql::bags::SqlValue;
use crate::syntax::sql::bags::build::{and, arithmetic, choose, compare, equal, integer};
use crate::syntax::sql::bags::operators::truncating;
use crate::syntax::sql::state::{Faults, GivenTables, SqlSymbols};

/// It gives `None` for another operator, and for operands that DuckDB can list or that are no
/// integers.
pub(crate) fn divided(
    operator: &BinaryOperator,
    [a, b]: [SqlValue; 2],
    span: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
    faults: &mut Faults,
) -> Result<Option<SqlValue>> {
    let (kind, operands) = (&Kind::Integer, [&a, &b]);
    let operator = match operator {
        _ if operands.iter().any(|value| value.kind != *kind) => return Ok(None),
        _ if !operands.iter().any(|value| symbols.unlisted.decide(value)) => return Ok(None),
        BinaryOperator::DuckIntegerDivide => Operator::Divide,
        BinaryOperator::Modulo => Operator::Remainder,
        _ => return Ok(None),
    };
    let mark = faults.mark();
    fail_on_zero(&b, span, data, symbols, faults)?;
    let failure = faults.take_failure(mark);
    faults.fail(failure, || a.present.clone());

    let is = |how| compare(how, b.term.clone(), integer(0));
    let minus = |term: &Term| arithmetic(Operator::Subtract, integer(0), term.clone(), kind);
    let size = choose(is(Comparison::Less), minus(&b.term), integer(1), kind);
    let size = choose(is(Comparison::Greater), b.term.clone(), size, kind);
    let mut term = truncating(operator, a.term, size);
    if operator == Operator::Divide {
        term = choose(is(Comparison::Less), minus(&term), term, kind);
    }
    Ok(Some(SqlValue::new(term, and([a.present, b.present]), Kind::Integer)))
}

/// A zero among the listed values of a divisor is reported like any other failure. Whether an
/// unlisted one is zero is known only to the search, which rules it out.
fn fail_on_zero(
    divisor: &SqlValue,
    span: &Span,
    data: &mut GivenTables,
    symbols: &mut SqlSymbols,
    faults: &mut Faults,
) -> Result<()> {
    if let Some(origin) = divisor.origin {
        let name = "divisor".to_owned();
        let tabulation = Tabulation {
            tables: Vec::new(),
            expression: format!("1 // {name}"),
            parameters: vec![LookupParameter { name, value: divisor.clone(), origin }],
            faults: Vec::new(),
            incomplete: false,
        };
        return tabulation.run(true, span.clone(), data, symbols, faults).map(drop);
    }
    // A failure is known by its predicate, so this one has a proposition that is always true.
    let of = data.derive(Method::List(vec!["0".to_owned()]))?;
    let one_row = Projection { of, cells: Vec::new(), filter: None };
    let symbol = symbols.given_symbol("division_fails", one_row, Vec::new(), None, span);
    let zero = equal(divisor.term.clone(), integer(0));
    let failure = and([Formula::Atom(symbol, Vec::new()), divisor.present.clone(), zero]);
    faults.add_failure(symbol, failure);
    Ok(())
}
