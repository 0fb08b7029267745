//! Random nests of arithmetic over wide numbers, within the size that the theory allows.

use super::confine::count_of;
use super::{INDEX, WideGenerator, abs};
use crate::naive::{
    Aggregate, Binder, Family, Formula, ONE, Operator, Range, SymbolId, Term, Theory, Value,
};
use crate::random_theories::case::Promise;
use crate::random_theories::terms::result_family;

impl WideGenerator {
    /// An integer term, or if it is to be `real`, one that may have decimals.
    pub fn number(&mut self, real: bool, depth: usize) -> Term {
        loop {
            let term = if depth == 0 { self.leaf(real) } else { self.compound(real, depth) };
            if self.sizes.allow_term(&term) {
                return term;
            }
        }
    }

    fn compound(&mut self, real: bool, depth: usize) -> Term {
        let operand = |this: &mut Self| {
            let depth = if this.chance(65) { depth - 1 } else { 0 };
            this.number(real, depth)
        };
        match self.rng.usize(..24) {
            0..=2 => operand(self) + operand(self),
            3..=4 => operand(self) - operand(self),
            5..=7 => Term::Value(self.constant(real)) * self.number(false, depth - 1),
            8..=9 => operand(self) * self.number(false, 0),
            10 if real => self.leaf(true) * Term::Value(self.constant(true)),
            10..=13 => self.division(depth),
            14..=15 => {
                let inner = operand(self);
                abs(inner.clone() - self.pivot(&inner))
            }
            16 if self.rng.bool() => abs(operand(self)),
            16 => Term::Negate(Box::new(operand(self))),
            17..=18 => {
                let first = operand(self);
                let mut terms = vec![self.rival(&first, real), first];
                terms.extend(self.chance(25).then(|| operand(self)));
                Term::Listed(self.pick(&[Aggregate::Min, Aggregate::Max]), terms)
            }
            19 => {
                let condition = Box::new(self.condition(depth - 1));
                Term::If(condition, Box::new(operand(self)), Box::new(operand(self)))
            }
            20 => self.application(real, depth),
            _ => self.aggregate(real, depth),
        }
    }

    /// A SAT solver can take minutes to divide one wide searched number by another, even where both
    /// are fixed. So one of the two is mostly cut down to a narrow range.
    fn division(&mut self, depth: usize) -> Term {
        let clamp = |term, most: i128| {
            let raised = Term::Listed(Aggregate::Max, vec![term, Term::int(-most)]);
            Term::Listed(Aggregate::Min, vec![raised, Term::int(most)])
        };
        let (dividend, searched) = (self.number(false, depth - 1), self.number(false, 0));
        let is_cheap = self.sizes.of(&dividend) * self.sizes.of(&searched) < 1e11;
        let (dividend, divisor) = match self.rng.usize(..6) {
            0 | 1 if is_cheap => (dividend, searched),
            0 | 2 => (dividend, clamp(self.near_zero(0), 3)),
            1 => (clamp(dividend.clone() - self.pivot(&dividend), 200), searched),
            _ => (dividend, Term::Value(self.constant(false))),
        };
        dividend.with(self.pick(&[Operator::Divide, Operator::Remainder]), divisor)
    }

    pub fn aggregate(&mut self, real: bool, depth: usize) -> Term {
        if self.binders.len() >= 2 {
            return self.leaf(real);
        }
        let (binders, (condition, term)) = self.with_variable(Range::Type(INDEX), |this, index| {
            let condition = match this.rng.usize(..5) {
                0 => Formula::Truth(true),
                1 | 2 => Self::flag_at(index),
                _ => this.condition(depth - 1),
            };
            (Box::new(condition), Box::new(this.number(real, depth - 1)))
        });
        match self.rng.usize(..8) {
            0 => Term::Count(binders, condition),
            1 => Term::Aggregate(Aggregate::Min, binders, condition, term),
            2 => Term::Aggregate(Aggregate::Max, binders, condition, term),
            _ => Term::Aggregate(Aggregate::Sum, binders, condition, term),
        }
    }

    fn leaf(&mut self, real: bool) -> Term {
        let variable = self.binders.last().map(|binder| Term::Variable(binder.variable));
        match (self.rng.usize(..12), variable) {
            (0, _) => Term::Value(self.constant(real)),
            (1, Some(variable)) => variable,
            _ => self.application(real, 0),
        }
    }

    /// Mostly of a searched function. With some `depth`, its argument is searched too.
    fn application(&mut self, real: bool, depth: usize) -> Term {
        let (searched, unary) = (depth == 0 && self.chance(70), depth > 0 || self.in_loop());
        let usable = |theory: &Theory, id: SymbolId| {
            result_family(theory, id).is_some_and(|family| real || family != Family::Real)
        };
        let wanted = self.symbol(|theory, id| {
            let symbol = theory.symbol(id);
            usable(theory, id)
                && !(searched && symbol.given || unary && symbol.arguments.is_empty())
        });
        let id = wanted.or_else(|| self.symbol(usable)).expect("a given table");
        let arguments = match self.theory.symbol(id).arguments[..] {
            [] => Vec::new(),
            [INDEX] => vec![self.index(depth)],
            // The keys of this table are the candidates of some constant.
            _ => vec![self.confined_constant().expect("a constant").0],
        };
        count_of(result_family(&self.theory, id).unwrap(), Term::Apply(id, arguments))
    }

    /// Often, if there is a variable over the index to be used.
    fn in_loop(&mut self) -> bool {
        self.binders.iter().any(|binder| matches!(binder.range, Range::Type(_))) && self.chance(60)
    }

    /// A searched date or timestamp, if there is one.
    pub fn moment(&mut self) -> Option<Term> {
        let id = self.symbol(|theory, id| {
            matches!(result_family(theory, id), Some(Family::Date | Family::Clock(_)))
        })?;
        let arity = self.theory.symbol(id).arguments.len();
        Some(Term::Apply(id, (0..arity).map(|_| self.index(0)).collect()))
    }

    /// An argument. With some `depth` it is computed from wide numbers, and may miss the type.
    pub fn index(&mut self, depth: usize) -> Term {
        let indices: Vec<_> = self.indices().collect();
        let over_index = |binder: &&Binder| matches!(binder.range, Range::Type(_));
        let variable = self.binders.iter().rfind(over_index).map(|binder| binder.variable);
        let (first, size) = (Term::int(indices[0]), Term::int(indices.len() as i128));
        match variable {
            _ if depth > 0 && self.rng.bool() => self.number(false, depth - 1) % size + first,
            _ if depth > 0 => self.near_zero(depth - 1) + first,
            Some(variable) if self.chance(85) => Term::Variable(variable),
            _ => Term::int(self.pick(&indices)),
        }
    }

    /// An integer term that is zero or next to it in some solution.
    pub fn near_zero(&mut self, depth: usize) -> Term {
        let term = self.number(false, depth);
        term.clone() - self.pivot(&term)
    }

    /// A literal that the term equals in some solution, or misses by the least step.
    pub fn pivot(&mut self, term: &Term) -> Term {
        let Some(Value::Number(seen)) = self.observe(term) else { return Term::int(0) };
        let step = if seen % ONE == 0 { ONE } else { ONE / 100 };
        let most = i128::from(i64::MAX) * ONE;
        Term::Value(Value::Number((seen + step * self.pick(&[0, 0, 0, 1, -1])).clamp(-most, most)))
    }

    /// A term that comes near to this one in some solution.
    pub fn rival(&mut self, term: &Term, real: bool) -> Term {
        if self.chance(55) {
            return self.pivot(term);
        }
        let depth = self.rng.usize(..2);
        let other = self.number(real, depth);
        other.clone() + self.pivot(&(term.clone() - other))
    }

    /// Not zero.
    pub fn coefficient(&mut self) -> i128 {
        let size = match self.rng.usize(..10) {
            0..=3 => self.rng.i128(1..=9),
            4 => self.pick(&[60, 1000, 1024, 86_400, 1_000_000_007]),
            5..=6 => self.rng.i128(10..100_000),
            7 if self.promise == Promise::ExactOrOverflow => {
                i128::from(i64::MAX) / self.pick(&[1, 2, 3, 1 << 31])
            }
            _ => self.rng.i128(100_000_000..100_000_000_000),
        };
        if self.chance(25) { -size } else { size }
    }

    /// It has two decimal places if it is `real`.
    pub fn constant(&mut self, real: bool) -> Value {
        let size = if self.chance(4) { 0 } else { self.coefficient() };
        Value::Number(size * if real { ONE / 100 } else { ONE })
    }
}
