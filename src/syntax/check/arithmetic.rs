//! Arithmetic, on numbers, dates and clocks. A long sum becomes a balanced tree, to keep it shallow.

use super::Checker;
use super::term::{Openness, context};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Clock, Operator, Sort, Term, TermKind};
use crate::syntax::limits;
use crate::syntax::tree::{self, Expr};

pub(super) const AS_NUMBER: &str =
    "a duration is written as in `#1h30m`, and `d / #1m` is its number of whole minutes";

impl Checker<'_> {
    /// The sort of what can be negated and added up: `Int`, `Real` or `Duration`.
    pub(super) fn amount_sort(&self, term: &Term) -> Result<Sort> {
        match self.root(term.sort) {
            duration @ Sort::Clock(Clock::Duration) => Ok(duration),
            _ => self.number_sort(term),
        }
    }

    /// `Int` or `Real`.
    pub(super) fn number_sort(&self, term: &Term) -> Result<Sort> {
        let root = self.root(term.sort);
        if matches!(root, Sort::Int | Sort::Real) {
            return Ok(root);
        }
        let error = Error::specification("a number is needed here")
            .at(&term.span, format!("this is of type `{}`", self.sort_name(term.sort)));
        Err(match root {
            Sort::Type(id) => self.advise_numbers(error, id),
            Sort::Date => error.hint(
                "a date takes whole days added or taken away, and a date less a date is a number",
            ),
            Sort::Clock(Clock::Duration) => error.hint(AS_NUMBER),
            Sort::Clock(_) => {
                error.hint("take another from it to get a duration, as in `t - #09:00`")
            }
            _ => error.hint("a formula is counted by `(if formula then 1 else 0)`"),
        })
    }

    pub(super) fn unary(
        &mut self,
        kind: fn(Box<Term>) -> TermKind,
        inner: &Expr,
        span: &Span,
    ) -> Result<Term> {
        let inner = self.term(inner, None)?;
        let sort = self.amount_sort(&inner)?;
        Ok(Term { kind: kind(Box::new(inner)), sort, span: span.clone() })
    }

    pub(super) fn arithmetic(
        &mut self,
        first: &Expr,
        rest: &[(Operator, Expr)],
        expected: Option<Sort>,
        span: &Span,
    ) -> Result<Term> {
        let operands = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        let operators = std::iter::once(Operator::Add).chain(rest.iter().map(|pair| pair.0));
        let mut terms = self.operands(operands.collect(), expected)?;
        let whole = if tree::is_sum(rest) && rest.len() > limits::LONG_SUM {
            self.balanced(operators.zip(terms).collect())
        } else {
            let first = terms.remove(0);
            operators
                .skip(1)
                .zip(terms)
                .try_fold(first, |a, (operator, b)| self.binary(operator, a, b))
        };
        whole.map(|whole| Term { span: span.clone(), ..whole })
    }

    /// `MIN` and `MAX` are checked last, in the type of another operand or else of the place.
    fn operands(&mut self, operands: Vec<&Expr>, expected: Option<Sort>) -> Result<Vec<Term>> {
        let mut closed = Vec::with_capacity(operands.len());
        for operand in &operands {
            let open = self.openness(operand) == Openness::Open;
            closed.push(if open { None } else { Some(self.term(operand, None)?) });
        }
        let beside =
            closed.iter().flatten().map(context).find(|sort| matches!(sort, Sort::Type(_)));
        (closed.into_iter().zip(operands))
            .map(|(term, operand)| term.map_or_else(|| self.term(operand, beside.or(expected)), Ok))
            .collect()
    }

    /// The sum of signed terms. The first one's sign is taken to be plus.
    fn balanced(&self, mut terms: Vec<(Operator, Term)>) -> Result<Term> {
        if terms.len() == 1 {
            return Ok(terms.remove(0).1);
        }
        let mut second = terms.split_off(terms.len() / 2);
        let between = second[0].0;
        for (sign, _) in &mut second {
            *sign = if *sign == between { Operator::Add } else { Operator::Subtract };
        }
        self.binary(between, self.balanced(terms)?, self.balanced(second)?)
    }

    fn binary(&self, operator: Operator, a: Term, b: Term) -> Result<Term> {
        let span = a.span.to(&b.span);
        let sort = match (operator, self.root(a.sort), self.root(b.sort)) {
            (Operator::Add | Operator::Subtract, Sort::Date, Sort::Int)
            | (Operator::Add, Sort::Int, Sort::Date) => Sort::Date,
            (Operator::Subtract, Sort::Date, Sort::Date) => Sort::Int,
            (_, one @ Sort::Clock(_), other) | (_, other, one @ Sort::Clock(_)) => operator
                .on_clocks(self.root(a.sort), self.root(b.sort))
                .ok_or_else(|| self.no_meaning(operator, [&a, &b], [one, other]))?,
            _ if (self.number_sort(&a)?, self.number_sort(&b)?) == (Sort::Int, Sort::Int) => {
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
    fn no_meaning(&self, operator: Operator, operands: [&Term; 2], roots: [Sort; 2]) -> Error {
        let [one, other] = operands.map(|term| self.sort_name(term.sort));
        let error =
            Error::specification(format!("`{one} {} {other}` has no meaning", operator.mark()))
                .at(&operands[0].span, format!("this is of type `{one}`"))
                .at(&operands[1].span, format!("this is of type `{other}`"));
        match roots {
            [_, Sort::Type(id)] => error.hint(format!(
                "if its elements are durations, declare it `type {} <: Duration`",
                self.vocabulary()[id].name
            )),
            [Sort::Clock(Clock::Duration), Sort::Int | Sort::Real] => error.hint(AS_NUMBER),
            [_, Sort::Int] => error.hint("give the number a unit, as in `#30m` or `n * #1m`"),
            _ => error.hint(
                "a time or a timestamp takes a duration such as `#1h30m`, and one less another is a duration",
            ),
        }
    }
}
