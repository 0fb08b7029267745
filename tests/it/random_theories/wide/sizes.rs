//! How far from zero a term can be, over the whole ranges of its symbols.
//!
//! A theory whose terms all stay well within 64 bits must be answered, with no overflow error.

use std::collections::BTreeMap;

use crate::naive::{Aggregate, Formula, ONE, Operator, Part, SymbolId, Term, Value, Variable};

pub struct Sizes {
    most: f64,
    pub symbols: BTreeMap<SymbolId, f64>,
    pub variables: Vec<(Variable, f64)>,
}

impl Sizes {
    pub fn up_to(most: f64) -> Self {
        Self { most, symbols: BTreeMap::new(), variables: Vec::new() }
    }

    pub fn of(&self, term: &Term) -> f64 {
        match term {
            Term::Variable(variable) => {
                self.variables.iter().find(|(other, _)| other == variable).unwrap().1
            }
            Term::Value(value) => of_value(*value),
            Term::Apply(id, _) => self.symbols[id],
            Term::Negate(inner) | Term::Abs(inner) => self.of(inner),
            Term::Arithmetic(operator, a, b) => match operator {
                Operator::Add | Operator::Subtract => self.of(a) + self.of(b),
                Operator::Multiply => self.of(a).max(1.0) * self.of(b).max(1.0),
                Operator::Divide => self.of(a),
                Operator::Remainder => self.of(b),
            },
            Term::If(_, a, b) => self.of(a).max(self.of(b)),
            Term::Count(..) | Term::First(_) | Term::Last(_) => 4.0,
            Term::Aggregate(Aggregate::Sum, .., term) => 3.0 * self.of(term),
            Term::Aggregate(.., term) => self.of(term),
            Term::Listed(Aggregate::Sum, terms) => terms.iter().map(|term| self.of(term)).sum(),
            Term::Listed(_, terms) => terms.iter().map(|term| self.of(term)).fold(0.0, f64::max),
        }
    }

    /// No part is too large, and each literal has 64 bits.
    pub fn allow(&self, formula: &Formula) -> bool {
        let mut allowed = true;
        formula.clone().walk(&mut |part| {
            allowed &= match part {
                Part::Term(Term::Value(Value::Number(number))) if !can_be_written(*number) => false,
                Part::Term(term) => self.of(term) <= self.most,
                _ => true,
            }
        });
        allowed
    }

    pub fn allow_term(&self, term: &Term) -> bool {
        self.allow(&Formula::Among(term.clone(), Vec::new()))
    }
}

fn can_be_written(millionths: i128) -> bool {
    millionths.abs() / ONE <= i64::MAX.into()
}

pub fn of_value(value: Value) -> f64 {
    match value {
        Value::Number(size) | Value::Clock(_, size) => size.abs() as f64 / ONE as f64,
        Value::Day(day) => day.abs().into(),
        Value::True | Value::Name { .. } => 0.0,
    }
}
