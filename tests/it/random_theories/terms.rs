//! Random well-typed terms over the variables in scope. Many of them have no value at times.

use super::generator::Generator;
use super::vocabulary::FIRST_DAY;
use crate::naive::{
    Aggregate, Clock, Codomain, Family, Formula, Operator, SymbolId, Term, Theory, TypeId, Value,
    Variable,
};

/// The family of a function's values.
pub fn result_family(theory: &Theory, id: SymbolId) -> Option<Family> {
    match theory.symbol(id).codomain {
        Codomain::Bool => None,
        Codomain::Type(of) => Some(theory.family(of)),
        Codomain::Int | Codomain::Between(..) => Some(Family::Int),
        Codomain::Real => Some(Family::Real),
        Codomain::Clock(clock) => Some(Family::Clock(clock)),
    }
}

impl Generator {
    /// Arguments for a symbol. Mostly they are variables, and mostly different ones.
    pub fn arguments(&mut self, symbol: SymbolId, depth: usize) -> Vec<Term> {
        self.scoped(|this| {
            let types = this.theory.symbol(symbol).arguments.clone();
            let argument = |of| {
                let term = this.argument(of, depth);
                if let Term::Variable(used) = term
                    && this.variables(this.theory.family(of)).len() > 1
                    && this.chance(85)
                {
                    this.scope.retain(|bound| bound.variable != used);
                }
                term
            };
            types.into_iter().map(argument).collect()
        })
    }

    /// A term for a place of this type. It may lie outside the type.
    pub fn argument(&mut self, of: TypeId, depth: usize) -> Term {
        let family = self.theory.family(of);
        let mut variables = self.variables(family);
        let exact = self.variables_of(of);
        if !exact.is_empty() && self.chance(80) {
            variables = exact;
        }
        if !variables.is_empty() && self.chance(78) {
            return Term::Variable(self.recent(&variables));
        }
        let element = self.rng.choice(self.theory.elements(of)).copied().map(Term::Value);
        let term = match self.rng.usize(..10) {
            0 => None,
            1..=5 if depth > 0 => self.term(family, depth - 1),
            _ => element,
        };
        term.unwrap_or_else(|| self.end(of))
    }

    /// `MIN` or `MAX`. It must stand where its type can be told.
    pub fn end(&mut self, of: TypeId) -> Term {
        if self.rng.bool() { Term::First(of) } else { Term::Last(of) }
    }

    /// There is none only where a family has no name, no variable and no function.
    pub fn term(&mut self, family: Family, depth: usize) -> Option<Term> {
        match family {
            Family::Int | Family::Real if self.numbers => Some(self.number(family, depth)),
            Family::Clock(clock) => Some(self.clock(clock, depth)),
            Family::Date if depth > 0 && self.chance(35) => {
                let operator = self.pick(&[Operator::Add, Operator::Subtract]);
                Some(self.term(family, depth - 1)?.with(operator, self.number(Family::Int, 0)))
            }
            _ if self.numbers && depth > 0 && self.chance(15) => self.choice(family, depth),
            _ => self.leaf(family, depth),
        }
    }

    /// A variable, an application or a literal.
    pub fn leaf(&mut self, family: Family, depth: usize) -> Option<Term> {
        let variables = self.variables(family);
        let function = self.symbol(|theory, id| result_family(theory, id) == Some(family));
        match (self.rng.usize(..10), function) {
            (0..=4, Some(id)) => Some(Term::Apply(id, self.arguments(id, depth))),
            (0..=7, _) if !variables.is_empty() => Some(Term::Variable(self.recent(&variables))),
            _ => self.literal(family).map(Term::Value),
        }
    }

    pub fn literal(&mut self, family: Family) -> Option<Value> {
        match family {
            Family::Names(root) => self.rng.choice(self.theory.elements(root)).copied(),
            Family::Int => {
                Some(Value::int(self.pick(&[-3, -2, -1, 0, 0, 1, 1, 1, 2, 2, 2, 3, 4, 5])))
            }
            Family::Real => Some(self.decimal()),
            Family::Date => Some(Value::Day(FIRST_DAY + self.rng.i32(0..8))),
            Family::Clock(clock) => Some(self.reading(clock)),
        }
    }

    /// A term of the family `Int` or `Real`.
    pub fn number(&mut self, family: Family, depth: usize) -> Term {
        let family = if self.chance(25) { Family::Int } else { family };
        if depth == 0 {
            return self.leaf(family, 0).unwrap();
        }
        if self.likely_clock().is_some() && self.chance(25) {
            let divisor = self.clock(Clock::Duration, 0);
            return self.clock(Clock::Duration, depth - 1).with(Operator::Divide, divisor);
        }
        let operand = |this: &mut Self| this.number(family, depth - 1);
        match self.rng.usize(..20) {
            0..=4 => self.leaf(family, depth - 1).unwrap(),
            5..=9 => {
                operand(self).with(self.pick(&[Operator::Add, Operator::Subtract]), operand(self))
            }
            10..=11 => self.number(family, 0).with(Operator::Multiply, operand(self)),
            12..=13 if family == Family::Int => operand(self)
                .with(self.pick(&[Operator::Divide, Operator::Remainder]), operand(self)),
            14 if self.rng.bool() => Term::Negate(Box::new(operand(self))),
            14..=15 => Term::Abs(Box::new(operand(self))),
            16 => self.choice(family, depth).unwrap(),
            _ => self.aggregate(family, depth),
        }
    }

    pub fn choice(&mut self, family: Family, depth: usize) -> Option<Term> {
        let (a, b) = (self.term(family, depth - 1)?, self.term(family, depth - 1)?);
        Some(Term::If(Box::new(self.condition(depth - 1)), Box::new(a), Box::new(b)))
    }

    pub fn aggregate(&mut self, family: Family, depth: usize) -> Term {
        self.scoped(|this| {
            this.hidden.extend(this.recursive.clone());
            let binders = this.binders(false);
            if binders.is_empty() {
                return this.number(family, 0);
            }
            let depth = depth.saturating_sub(1);
            let kind = this.pick(&[Aggregate::Sum, Aggregate::Sum, Aggregate::Min, Aggregate::Max]);
            if this.chance(35) {
                return Term::Count(binders, Box::new(this.condition(depth)));
            }
            let condition =
                if this.chance(25) { Formula::Truth(true) } else { this.condition(depth) };
            Term::Aggregate(
                kind,
                binders,
                Box::new(condition),
                Box::new(this.number(family, depth)),
            )
        })
    }

    pub fn variables(&self, family: Family) -> Vec<Variable> {
        let of = |of: Option<TypeId>| of.map_or(Family::Int, |of| self.theory.family(of));
        self.scope.iter().filter(|bound| of(bound.of) == family).map(|b| b.variable).collect()
    }

    pub fn variables_of(&self, of: TypeId) -> Vec<Variable> {
        self.scope.iter().filter(|bound| bound.of == Some(of)).map(|b| b.variable).collect()
    }

    /// Inner variables are the likelier, so that few quantifiers are idle.
    fn recent(&mut self, variables: &[Variable]) -> Variable {
        variables[self.rng.usize(..variables.len()).max(self.rng.usize(..variables.len()))]
    }
}
