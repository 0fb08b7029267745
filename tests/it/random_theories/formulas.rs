//! Random formulas with no particular shape.

use super::generator::Generator;
use super::terms::result_family;
use crate::naive::{
    Binder, Codomain, Comparison, Family, Formula, Operator, Range, SymbolId, Term, TypeId,
};

impl Generator {
    pub fn formula(&mut self, depth: usize) -> Formula {
        if depth == 0 {
            return self.literal_formula(1);
        }
        let part = |this: &mut Self| {
            let depth = if this.chance(55) { depth - 1 } else { 0 };
            this.formula(depth)
        };
        let parts = |this: &mut Self| (0..this.pick(&[2, 2, 3])).map(|_| part(this)).collect();
        match self.rng.usize(..20) {
            0..=2 => Formula::And(parts(self)),
            3..=6 => Formula::Or(parts(self)),
            7..=9 => part(self).implies(part(self)),
            10..=11 => part(self).iff(part(self)),
            12 => !self.formula(depth - 1),
            13 if self.rng.bool() => {
                Formula::If(Box::new(part(self)), Box::new(part(self)), Box::new(part(self)))
            }
            _ => self.quantified(depth),
        }
    }

    pub fn quantified(&mut self, depth: usize) -> Formula {
        self.scoped(|this| {
            let counting = this.numbers && this.chance(20);
            if counting {
                this.hidden.extend(this.recursive.clone());
            }
            let binders = this.binders(!counting);
            let body = this.formula(depth.saturating_sub(1));
            if counting && !binders.is_empty() {
                let (comparison, bound) =
                    (this.pick(&Comparison::ALL), this.pick(&[0, 1, 1, 2, 2, 3]));
                Formula::Counting(comparison, bound, binders, Box::new(body))
            } else if this.chance(55) {
                Formula::for_all(binders, body)
            } else {
                Formula::exists(binders, body)
            }
        })
    }

    /// Brings one or two variables into the scope, or none where it is full.
    pub fn binders(&mut self, quantifier: bool) -> Vec<Binder> {
        let mut binders = Vec::new();
        for _ in 0..self.pick(&[1, 1, 2]) {
            let of = self.any_type();
            if self.has_room_for(of) {
                binders.push(self.binder(of, quantifier));
            }
            // In `y < x, z in T`, the type would be that of `y` too.
            if let Some(Binder { range: Range::Bounded(..), .. }) = binders.last() {
                break;
            }
        }
        binders
    }

    fn binder(&mut self, of: TypeId, quantifier: bool) -> Binder {
        let unary = self.symbol(|theory, id| {
            theory.symbol(id).is_predicate() && theory.symbol(id).arguments == [of]
        });
        let bound = self.rng.choice(self.variables_of(of)).filter(|_| self.is_alone(of));
        match (self.rng.usize(..10), unary, bound) {
            (0, Some(predicate), _) => self.bind(Some(of), Range::Predicate(predicate)),
            (1..=2, _, Some(bound)) if quantifier => {
                let comparison = self.pick(&[Comparison::Less, Comparison::Greater]);
                self.bind(Some(of), Range::Bounded(of, comparison, bound))
            }
            (3, ..) if quantifier && self.numbers => {
                let range = self.guard_of_int();
                self.bind(None, range)
            }
            _ => self.bind_type(of),
        }
    }

    fn guard_of_int(&mut self) -> Range {
        if self.rng.bool() {
            return Range::Equal(self.number(Family::Int, 1));
        }
        let low = self.over_given(|this| this.number(Family::Int, 0));
        let high = low.clone().with(Operator::Add, Term::int(self.rng.i128(-1..=3)));
        Range::Between(low, high)
    }

    /// Whether no other type could be inferred for a variable of this one.
    pub fn is_alone(&self, of: TypeId) -> bool {
        let numeric = |family| matches!(family, Family::Int | Family::Real);
        let family = self.theory.family(of);
        let others = self.theory.type_ids().filter(|&other| other != of);
        others
            .map(|other| self.theory.family(other))
            .all(|other| other != family && !(numeric(other) && numeric(family)))
    }

    /// The condition of an aggregate or of an `if`, with terms no deeper than `depth`.
    pub fn condition(&mut self, depth: usize) -> Formula {
        let literal = |this: &mut Self| {
            let atom = this.atom(depth);
            this.signed(atom, 25)
        };
        match self.rng.usize(..8) {
            0 => Formula::And(vec![literal(self), literal(self)]),
            1 => Formula::Or(vec![literal(self), literal(self)]),
            _ => literal(self),
        }
    }

    pub fn literal_formula(&mut self, depth: usize) -> Formula {
        let depth = depth + usize::from(self.chance(30));
        let atom = self.atom(depth);
        self.signed(atom, 30)
    }

    pub fn signed(&mut self, formula: Formula, percent_negated: u32) -> Formula {
        if self.chance(percent_negated) { !formula } else { formula }
    }

    pub fn atom(&mut self, depth: usize) -> Formula {
        let family = if self.chance(20) { Family::Real } else { Family::Int };
        let atom = match self.rng.usize(..if self.numbers { 60 } else { 40 }) {
            0 => None,
            1 => self.membership(depth),
            2..=3 => self.order(),
            4..=7 => self.comparison(depth),
            8..=39 => self.likely_symbol().map(|symbol| self.atom_of(symbol, depth)),
            _ => {
                let right = if self.chance(30) { depth } else { 0 };
                let (a, b) = match self.likely_clock() {
                    Some(clock) => (self.clock(clock, depth), self.clock(clock, right)),
                    None => (self.number(family, depth), self.number(family, right)),
                };
                Some(Formula::Compare(self.pick(&Comparison::ALL), a, b))
            }
        };
        atom.unwrap_or_else(|| Formula::Truth(self.rng.bool()))
    }

    /// Of a few symbols, the one that can use the innermost variable, or else a searched one.
    fn likely_symbol(&mut self) -> Option<SymbolId> {
        let innermost = self.scope.last().and_then(|bound| bound.of);
        let (a, b) = (self.symbol(|_, _| true)?, self.symbol(|_, _| true)?);
        [a, b].into_iter().max_by_key(|&id| {
            let symbol = self.theory.symbol(id);
            (innermost.is_some_and(|of| symbol.arguments.contains(&of)), !symbol.given)
        })
    }

    /// An atom of a predicate, or a comparison of a function.
    pub fn atom_of(&mut self, symbol: SymbolId, depth: usize) -> Formula {
        let arguments = self.arguments(symbol, depth);
        let Some(family) = result_family(&self.theory, symbol) else {
            return Formula::Atom(symbol, arguments);
        };
        let left = Term::Apply(symbol, arguments);
        let right = match self.theory.symbol(symbol).codomain {
            Codomain::Type(of) if self.rng.bool() => Some(self.argument(of, depth)),
            _ => self.term(family, depth.saturating_sub(1)),
        };
        let right = right.unwrap_or_else(|| left.clone());
        let (a, b) = if self.chance(80) { (left, right) } else { (right, left) };
        Formula::Compare(self.likely_comparison(), a, b)
    }

    fn likely_comparison(&mut self) -> Comparison {
        let among = if self.rng.bool() { 2 } else { 6 };
        self.pick(&Comparison::ALL[..among])
    }

    fn comparison(&mut self, depth: usize) -> Option<Formula> {
        let of = self.any_type();
        let family = self.theory.family(of);
        let (a, b) = (self.leaf(family, depth)?, self.term(family, depth)?);
        Some(Formula::Compare(self.likely_comparison(), a, b))
    }

    fn membership(&mut self, depth: usize) -> Option<Formula> {
        let of = self.any_type();
        let family = self.theory.family(of);
        let term = self.term(family, depth)?;
        if self.rng.bool() {
            return Some(Formula::Member(of, term));
        }
        let values = (0..self.rng.usize(..4)).filter_map(|_| self.literal(family));
        Some(Formula::Among(term, values.collect()))
    }

    /// `SUCC`, or a comparison with `MIN` or `MAX`, on terms of exactly one type.
    fn order(&mut self) -> Option<Formula> {
        let of = self.any_type();
        let a = self.exactly(of)?;
        Some(if self.rng.bool() {
            Formula::Successor(of, a, self.exactly(of)?)
        } else {
            Formula::Compare(self.likely_comparison(), a, self.end(of))
        })
    }

    fn exactly(&mut self, of: TypeId) -> Option<Term> {
        let variable = self.rng.choice(self.variables_of(of)).map(Term::Variable);
        match self.symbol(|theory, id| theory.symbol(id).codomain == Codomain::Type(of)) {
            Some(id) if variable.is_none() || self.chance(30) => {
                Some(Term::Apply(id, self.arguments(id, 0)))
            }
            _ => variable,
        }
    }
}
