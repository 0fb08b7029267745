//! Arithmetic, on numbers and on dates. A long sum becomes a balanced tree, to keep it shallow.

use super::Checker;
use super::term::{Openness, context};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Operator, Sort, Term, TermKind};
use crate::syntax::limits;
use crate::syntax::tree::{self, Expr};

impl Checker<'_> {
    /// `Int` or `Real`.
    pub(super) fn number_sort(&self, term: &Term) -> Result<Sort> {
        let root = self.root(term.sort);
        if matches!(root, Sort::Int | Sort::Real) {
            return Ok(root);
        }
        let error = Error::new("a number is needed here")
            .at(&term.span, format!("this is of type `{}`", self.sort_name(term.sort)));
        Err(match root {
            Sort::Type(id) => self.advise_numbers(error, id),
            Sort::Date => error.hint(
                "a date takes whole days added or taken away, and a date less a date is a number",
            ),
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
        let sort = self.number_sort(&inner)?;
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
            _ if (self.number_sort(&a)?, self.number_sort(&b)?) == (Sort::Int, Sort::Int) => {
                Sort::Int
            }
            (Operator::Divide | Operator::Remainder, ..) => {
                let mark = if operator == Operator::Divide { '/' } else { '%' };
                return Err(Error::new(format!("`{mark}` on decimals is not supported"))
                    .at(&span, "the result need not be an exact decimal")
                    .hint("multiply the other side instead: `a < 2.5 * b` for `a / 2.5 < b`"));
            }
            _ => Sort::Real,
        };
        Ok(Term { kind: TermKind::Arithmetic(operator, Box::new(a), Box::new(b)), sort, span })
    }
}
