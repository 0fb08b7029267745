//! Equations among several searched numbers, as in arithmetic puzzles. The other kinds seldom have
//! three such numbers in one comparison, which support clauses and the sums of large equations need.

use std::collections::BTreeSet;

use super::generator::Generator;
use super::terms::result_family;
use crate::naive::{
    Codomain, Comparison, Family, Formula, Operator, Structure, Term, Type, TypeId, Value,
};

impl Generator {
    /// A given predicate, and three or four searched functions to small types of integers.
    pub fn start_with_numbers(&mut self) -> Vec<Structure> {
        let index = self.declare_integers(2);
        let given = self.declare_over(vec![index], Codomain::Bool);
        self.give(given);
        let sizes = [self.rng.usize(2..=3), self.rng.usize(2..=5)];
        let ranges = sizes.map(|size| Codomain::Type(self.declare_integers(size)));
        for _ in 0..self.rng.usize(3..=4) {
            let arguments = if self.chance(25) { vec![index] } else { Vec::new() };
            let range = if self.chance(8) { Codomain::Between(-1, 1) } else { self.pick(&ranges) };
            self.declare_over(arguments, range);
        }
        self.limit_expansions(300, &BTreeSet::new(), &BTreeSet::new());
        self.solutions()
    }

    fn declare_integers(&mut self, size: usize) -> TypeId {
        let (first, step) = (self.rng.i128(-2..=1), self.pick(&[1, 1, 1, 2]));
        let elements = (0..size as i128).map(|at| Value::int(first + at * step)).collect();
        let declared =
            Type { family: Family::Int, parent: None, elements, span: None, in_structure: false };
        self.theory.types.push(declared);
        TypeId(self.theory.types.len() - 1)
    }

    /// `a() + b() = c() | ...`, at times with another comparison, or with a literal beside it.
    pub fn equations(&mut self) -> Formula {
        let sentence = self.scoped(|this| {
            let binders =
                if this.chance(40) { vec![this.bind_type(TypeId(0))] } else { Vec::new() };
            let count = this.pick(&[1, 1, 1, 2, 2, 3]);
            let mut parts: Vec<_> = (0..count).map(|_| this.equation()).collect();
            if this.chance(20) {
                parts.push(this.literal_formula(0));
            }
            let body = if parts.len() == 1 { parts.remove(0) } else { Formula::Or(parts) };
            Formula::for_all(binders, body)
        });
        self.signed(sentence, 15)
    }

    fn equation(&mut self) -> Formula {
        let how = if self.chance(70) { Comparison::Equal } else { self.pick(&Comparison::ALL) };
        let mut sum = self.summand();
        for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
            let other = if self.chance(80) { self.summand() } else { self.number(Family::Int, 0) };
            sum = sum.with(self.pick(&[Operator::Add, Operator::Subtract]), other);
        }
        let sum = if self.chance(12) { Term::Abs(Box::new(sum)) } else { sum };
        Formula::Compare(how, self.summand(), sum)
    }

    fn summand(&mut self) -> Term {
        let searched = self.symbol(|theory, id| {
            !theory.symbol(id).given && result_family(theory, id) == Some(Family::Int)
        });
        let Some(id) = searched else { return self.number(Family::Int, 0) };
        let term = Term::Apply(id, self.arguments(id, 0));
        if self.chance(12) {
            self.number(Family::Int, 0).with(Operator::Multiply, term)
        } else {
            term
        }
    }
}
