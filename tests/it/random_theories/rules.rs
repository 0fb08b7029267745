//! Random rules. Most have the forms in which recursion is really written, so that cycles occur.

use super::generator::Generator;
use super::shapes::variables;
use crate::naive::{
    Binder, Codomain, Comparison, Family, Formula, Operator, Range, Rule, SymbolId, Term, TypeId,
    Value,
};

impl Generator {
    /// A base case breaks most cycles through negation, so there is seldom one with those.
    pub fn rules(&mut self, head: SymbolId, negation: u32) -> Vec<Rule> {
        let count = self.pick(if negation == 100 { &[1, 1, 1, 2][..] } else { &[1, 2, 2, 2, 3] });
        let rule = |number| {
            self.scoped(|this| match number == 0 && count > 1 && this.chance(70) {
                false if this.chance(40 + negation / 2) => this.cyclic_rule(head, negation),
                base => this.rule(head, base, negation),
            })
        };
        (0..count).map(rule).collect()
    }

    /// `p(x) <- edge(x, y) & p(y)`, or `p(x) <- q(x)`: an atom rests on others than itself.
    fn cyclic_rule(&mut self, head: SymbolId, negation: u32) -> Rule {
        let mut binders = self.head_binders(head);
        let (arguments, types) = (variables(&binders), self.theory.symbol(head).arguments.clone());
        let others =
            self.recursive.iter().copied().filter(|&other| other != head).collect::<Vec<_>>();
        let other = self.rng.choice(others).filter(|_| types.is_empty() || self.chance(65));
        let mut parts = Vec::new();
        let atom = match other {
            None if !types.is_empty() && self.theory.symbol(head).is_predicate() => {
                let (column, mut moved) = (self.rng.usize(..types.len()), arguments.clone());
                binders.push(self.bind_type(types[column]));
                moved[column] = variables(&binders).pop().unwrap();
                let ends = vec![arguments[column].clone(), moved[column].clone()];
                parts.extend(self.link(types[column], ends));
                Formula::Atom(head, moved)
            }
            _ => self.atom_of(other.unwrap_or(head), 0),
        };
        parts.push(self.signed(atom, negation));
        if self.chance(30) {
            parts.push(self.parameter());
        }
        Rule { binders, head, arguments, value: self.head_value(head), body: Formula::And(parts) }
    }

    /// Says that one element leads to another.
    fn link(&mut self, of: TypeId, mut ends: Vec<Term>) -> Vec<Formula> {
        self.rng.shuffle(&mut ends);
        let apart = Formula::Compare(Comparison::NotEqual, ends[0].clone(), ends[1].clone());
        let edge = self.symbol(|theory, id| {
            theory.symbol(id).is_predicate() && theory.symbol(id).arguments == [of, of]
        });
        match edge.map(|edge| Formula::Atom(edge, ends)) {
            Some(edge) if self.rng.bool() => vec![edge],
            Some(edge) => vec![edge, apart],
            None => vec![apart],
        }
    }

    fn rule(&mut self, head: SymbolId, base: bool, negation: u32) -> Rule {
        let mut binders = Vec::new();
        let mut arguments = Vec::new();
        for of in self.theory.symbol(head).arguments.clone() {
            if self.chance(85) {
                binders.push(self.bind_type(of));
                arguments.extend(variables(&binders).pop());
            } else {
                arguments.push(self.argument(of, 1));
            }
        }
        let of = self.any_type();
        if self.chance(if base { 15 } else { 65 }) && self.has_room_for(of) {
            binders.push(self.bind_type(of));
        }
        let body = if base { self.parameter() } else { self.body(negation) };
        let body = if base && self.chance(10) { Formula::Truth(true) } else { body };
        Rule { binders, head, arguments, value: self.head_value(head), body }
    }

    /// Two rules for a function, whose bodies exclude each other.
    pub fn cases(&mut self, head: SymbolId, negation: u32) -> [Rule; 2] {
        let binders = self.head_binders(head);
        let condition = if self.chance(60) { self.parameter() } else { self.body(negation) };
        [condition.clone(), !condition].map(|body| Rule {
            binders: binders.clone(),
            head,
            arguments: variables(&binders),
            value: self.head_value(head),
            body,
        })
    }

    fn head_binders(&mut self, head: SymbolId) -> Vec<Binder> {
        let types = self.theory.symbol(head).arguments.clone();
        types.into_iter().map(|of| self.bind_type(of)).collect()
    }

    fn head_value(&mut self, head: SymbolId) -> Term {
        match self.theory.symbol(head).codomain {
            Codomain::Bool => Term::Value(Value::True),
            Codomain::Type(of) => self.argument(of, 2),
            Codomain::Real => self.number(Family::Real, 1),
            Codomain::Clock(clock) => self.clock(clock, 1),
            _ => self.number(Family::Int, 2),
        }
    }

    fn body(&mut self, negation: u32) -> Formula {
        let recursive = |this: &mut Self| {
            let head = this.pick(&Vec::from_iter(this.recursive.clone()));
            let atom = this.atom_of(head, 1);
            this.signed(atom, negation)
        };
        match self.rng.usize(..20) {
            0..=8 => Formula::And(vec![recursive(self), self.parameter()]),
            9..=10 => Formula::And(vec![recursive(self), recursive(self)]),
            11 => recursive(self),
            12 => {
                let either = Formula::Or(vec![recursive(self), recursive(self)]);
                Formula::And(vec![self.parameter(), either])
            }
            13..=15 => self.scoped(|this| {
                let binders = this.binders(true);
                Formula::for_all(binders, this.parameter().implies(recursive(this)))
            }),
            16 => {
                let other = if self.chance(70) { self.parameter() } else { recursive(self) };
                recursive(self).iff(other)
            }
            17 => Formula::Or(vec![self.formula(1), recursive(self)]),
            _ => self.formula(2),
        }
    }

    /// A literal over symbols that are not being defined.
    fn parameter(&mut self) -> Formula {
        self.scoped(|this| {
            this.hidden.extend(this.recursive.clone());
            let atom = this.atom(1);
            this.signed(atom, 15)
        })
    }

    pub fn rules_for_number(&mut self, head: SymbolId) -> Vec<Rule> {
        let binders = self.head_binders(head);
        let (arguments, value) = (variables(&binders), self.head_value(head));
        let mut first = Rule { binders, head, arguments, value, body: Formula::Truth(true) };
        let mut second = Rule { value: self.head_value(head), ..first.clone() };
        match (self.rng.usize(..10), &first.binders[..]) {
            (0..=3, _) => return vec![first],
            // A running total along the type.
            (4, &[Binder { variable, range: Range::Type(of) }]) => {
                let (this, before) = (Term::Variable(variable), self.bind_type(of));
                let previous = Term::Variable(before.variable);
                first.body = Formula::Compare(Comparison::Equal, this.clone(), Term::First(of));
                second.body = Formula::Successor(of, previous.clone(), this);
                let step = self.number(Family::Int, 0);
                second.value = Term::Apply(head, vec![previous]).with(Operator::Add, step);
                second.binders.push(before);
            }
            _ => {
                first.body = self.literal_formula(0);
                second.body =
                    if self.chance(80) { !first.body.clone() } else { self.literal_formula(0) };
            }
        }
        vec![first, second]
    }
}
