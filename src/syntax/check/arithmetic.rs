//! The sort of a sum, a product or a quotient, on numbers, dates and clocks.
//!
//! A long sum becomes a balanced tree, so that later stages recurse only to its logarithm. The
//! signs of the second half are taken relative to the first of them, so the value stays:
//!
//! ```text
//! a + b - c + d      becomes      (a + b) - (c - d)
//! ```

use super::names::DeclaredNames;
use super::sorts::{AS_NUMBER, number_sort};
use crate::diagnostic::{Error, Result};
use crate::logic::{Clock, Operator, Sort, Term, TermKind};

/// The sum of signed terms. The first one's sign is taken to be plus.
pub(super) fn balanced(mut terms: Vec<(Operator, Term)>, names: &DeclaredNames) -> Result<Term> {
    if terms.len() == 1 {
        return Ok(terms.remove(0).1);
    }
    let mut second = terms.split_off(terms.len() / 2);
    let between = second[0].0;
    for (sign, _) in &mut second {
        *sign = if *sign == between { Operator::Add } else { Operator::Subtract };
    }
    binary(between, balanced(terms, names)?, balanced(second, names)?, names)
}

pub(super) fn binary(operator: Operator, a: Term, b: Term, names: &DeclaredNames) -> Result<Term> {
    let span = a.span.to(&b.span);
    let sort = match (operator, names.root(a.sort), names.root(b.sort)) {
        (Operator::Add | Operator::Subtract, Sort::Date, Sort::Int)
        | (Operator::Add, Sort::Int, Sort::Date) => Sort::Date,
        (Operator::Subtract, Sort::Date, Sort::Date) => Sort::Int,
        (_, one @ Sort::Clock(_), other) | (_, other, one @ Sort::Clock(_)) => operator
            .on_clocks(names.root(a.sort), names.root(b.sort))
            .ok_or_else(|| no_meaning(operator, [&a, &b], [one, other], names))?,
        _ if (number_sort(&a, names)?, number_sort(&b, names)?) == (Sort::Int, Sort::Int) => {
            Sort::Int
        }
        (Operator::Divide | Operator::Remainder, ..) => {
            let mark = operator.mark();
            return Err(Error::specification(format!("`{mark}` on decimals is not supported"))
                .at(&span, "the result need not be an exact decimal")
                .hint("multiply the other side instead: `a < 2.5 * b` for `a / 2.5 < b`"));
        }
        _ => Sort::Real,
    };
    Ok(Term { kind: TermKind::Arithmetic(operator, Box::new(a), Box::new(b)), sort, span })
}

/// The error for arithmetic on a clock, which is the first of the `roots`.
fn no_meaning(
    operator: Operator,
    operands: [&Term; 2],
    roots: [Sort; 2],
    names: &DeclaredNames,
) -> Error {
    let [one, other] = operands.map(|term| names.sort_name(term.sort));
    let error = Error::specification(format!("`{one} {} {other}` has no meaning", operator.mark()))
        .at(&operands[0].span, format!("this is of type `{one}`"))
        .at(&operands[1].span, format!("this is of type `{other}`"));
    match roots {
            [_, Sort::Type(id)] => error.hint(format!(
                "if its elements are durations, declare it `type {} <: Duration`",
                names.vocabulary[id].name
            )),
            [Sort::Clock(Clock::Duration), Sort::Int | Sort::Real] => error.hint(AS_NUMBER),
            [_, Sort::Int] => error.hint("give the number a unit, as in `#30m` or `n * #1m`"),
            _ => error.hint(
                "a time or a timestamp takes a duration such as `#1h30m`, and one less another is a duration",
            ),
        }
}

#[cfg(test)]
mod tests {
    use super::{DeclaredNames, Operator, Sort, balanced};
    use crate::diagnostic::{Source, Span};
    use crate::logic::Variable;
    use crate::syntax::lexer::Notation;

    #[test]
    fn a_balanced_sum_keeps_its_signs() {
        let (names, span) =
            (DeclaredNames::new(Notation::Fodot), Span::new(&Source::new("", ""), 0..0));
        let signs = [Operator::Add, Operator::Add, Operator::Subtract, Operator::Add];
        let terms = ["a", "b", "c", "d"].map(|name| Variable::fresh(name, Sort::Int, &span).term());
        let sum = balanced(signs.into_iter().zip(terms).collect(), &names).unwrap();
        assert_eq!(sum.print(&names.vocabulary), "a + b - (c - d)");
    }
}
