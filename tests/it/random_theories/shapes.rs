//! The shapes that optimisations look for, in many phrasings, and near misses of them.

use super::generator::Generator;
use super::terms::result_family;
use crate::naive::{
    Binder, Codomain, Comparison, Family, Formula, Operator, Part, Range, SymbolId, Term, Theory,
    TypeId, Variable,
};

impl Generator {
    pub fn shape(&mut self) -> Formula {
        let shape = self.scoped(|this| {
            let symbol = this.symbol(|theory, id| !theory.symbol(id).given)?;
            match this.rng.usize(..if this.numbers { 19 } else { 14 }) {
                0..=2 => Some(this.bound(symbol)),
                3 => Some(this.facts(symbol)),
                4..=6 => this.at_most_one(symbol),
                7..=9 => this.pairs_of_values(),
                10 => this.chain(),
                11 => Some(this.long_disjunction(symbol)),
                12 => Some(this.at_least_one(symbol)),
                13 => this.sorted(),
                14..=16 => this.cardinality(symbol),
                _ => Some(this.inequalities()),
            }
        });
        match shape {
            // Below the top, a shape no longer says what it seems to.
            Some(shape) if self.chance(6) => Formula::Or(vec![self.literal_formula(0), shape]),
            Some(shape) => self.signed(shape, 3),
            None => self.quantified(2),
        }
    }

    /// `p(x, y) => given(x, y)`, its converse, or both.
    fn bound(&mut self, symbol: SymbolId) -> Formula {
        let (mut binders, atom) = self.open_atom(symbol);
        if self.chance(15) {
            binders.extend(self.binders(true));
        }
        let depth = self.pick(&[0, 0, 0, 1, 2]);
        let other = if self.chance(75) {
            self.over_given(|this| this.formula(depth))
        } else {
            self.formula(depth)
        };
        match self.rng.usize(..10) {
            0..=4 => self.phrase(binders, vec![atom], other),
            5..=7 => self.phrase(binders, vec![other], atom),
            8 => self.phrase(binders, vec![other], !atom),
            _ => Formula::for_all(binders, atom.iff(other)),
        }
    }

    fn facts(&mut self, symbol: SymbolId) -> Formula {
        let facts = (0..self.pick(&[1, 1, 2])).map(|_| {
            let atom = self.atom_of(symbol, 0);
            self.signed(atom, 40)
        });
        Formula::And(facts.collect())
    }

    fn long_disjunction(&mut self, symbol: SymbolId) -> Formula {
        let literal = |this: &mut Self| {
            let atom = if this.chance(70) { this.atom_of(symbol, 0) } else { this.atom(0) };
            this.signed(atom, 15)
        };
        let width = self.pick(&[1, 1, 3]);
        let cube = |this: &mut Self| Formula::And((0..width).map(|_| literal(this)).collect());
        let parts = (0..self.rng.usize(4..=14)).map(|_| cube(self)).collect();
        if self.chance(85) { Formula::Or(parts) } else { !Formula::And(parts) }
    }

    fn at_least_one(&mut self, symbol: SymbolId) -> Formula {
        let (outer, inner, atom) = self.split_atom(symbol);
        Formula::for_all(outer, Formula::exists(inner, atom))
    }

    /// `?=1`, and other bounds on a count.
    fn cardinality(&mut self, symbol: SymbolId) -> Option<Formula> {
        let (outer, inner, atom) = self.split_atom(symbol);
        inner.first()?;
        let comparison = self.pick(&[Comparison::Equal, Comparison::AtMost]);
        let comparison = if self.chance(70) { comparison } else { self.pick(&Comparison::ALL) };
        let bound = self.pick(&[0, 1, 1, 1, 1, 2, 2, 3]);
        let count = if self.rng.bool() {
            Formula::Counting(comparison, bound, inner, Box::new(atom))
        } else {
            Formula::Compare(comparison, Term::Count(inner, Box::new(atom)), Term::int(bound))
        };
        Some(Formula::for_all(outer, count))
    }

    /// `p(x, y) & p(x, z) => y = z`.
    fn at_most_one(&mut self, symbol: SymbolId) -> Option<Formula> {
        let (mut binders, inner, atom) = self.split_atom(symbol);
        let (twins, mut twin) = self.twin(&inner, &atom)?;
        if self.chance(8) {
            twin = self.literal_formula(0);
        }
        let pairs: Vec<_> =
            inner.iter().zip(&twins).map(|(a, b)| (a.variable, b.variable)).collect();
        binders.extend(inner.into_iter().chain(twins));
        Some(self.forbid_pairs(binders, &pairs, vec![atom, twin]))
    }

    /// `x ~= y => f(x) ~= f(y)`, also within groups, with offsets, or with another comparison.
    fn pairs_of_values(&mut self) -> Option<Formula> {
        let (mut binders, value) = self.function_value()?;
        let first = binders[self.rng.usize(..binders.len())].clone();
        let mut parts = Vec::new();
        if self.chance(40) {
            binders.extend(self.binders(false).into_iter().take(1));
            self.scope.truncate(binders.len());
            parts.push(self.over_given(|this| this.atom(0)));
        }
        let (twins, mirrored) =
            self.twin(std::slice::from_ref(&first), &Formula::And(parts.clone()))?;
        let pair = (first.variable, twins[0].variable);
        let mut other = value.clone();
        other.walk(&mut |part| rename(part, &[pair]));
        let comparison =
            if self.chance(70) { Comparison::Equal } else { self.pick(&Comparison::ALL) };
        parts.extend((!parts.is_empty() && self.chance(90)).then_some(mirrored));
        parts.push(Formula::Compare(comparison, value, other));
        binders.extend(twins);
        Some(self.forbid_pairs(binders, &[pair], parts))
    }

    /// `x < y => f(x) < f(y)`, also by a given rank, among some elements, or within groups.
    fn sorted(&mut self) -> Option<Formula> {
        let (mut binders, value) = self.function_value()?;
        let first = binders[self.rng.usize(..binders.len())].clone();
        let own = Term::Variable(first.variable);
        let rank = match self.numbers && self.chance(50) {
            true => self.over_given(|this| this.number(Family::Int, 1)),
            false => own,
        };
        let among = (0..self.pick(&[0, 0, 1])).map(|_| self.over_given(|this| this.atom(0)));
        let mut premises: Vec<_> = among.collect();
        let (twins, mirrored) =
            self.twin(std::slice::from_ref(&first), &Formula::And(premises.clone()))?;
        premises.extend((!premises.is_empty() && self.chance(85)).then_some(mirrored));
        let pair = [(first.variable, twins[0].variable)];
        let compare = |comparison, term: Term| {
            let mut other = term.clone();
            other.walk(&mut |part| rename(part, &pair));
            Formula::Compare(comparison, term, other)
        };
        use Comparison::{AtMost, Greater, Less};
        premises.push(compare(self.pick(&[Less, Less, Less, Greater, AtMost]), rank));
        let conclusion = compare(self.pick(&Comparison::ALL), value);
        let conclusion = self.signed(conclusion, 25);
        binders.extend(twins);
        Some(self.phrase(binders, premises, conclusion))
    }

    /// A searched function at new variables, at times with an offset.
    fn function_value(&mut self) -> Option<(Vec<Binder>, Term)> {
        let function = self.symbol(|theory, id| {
            let symbol = theory.symbol(id);
            !symbol.given && !symbol.is_predicate() && !symbol.arguments.is_empty()
        })?;
        let types = self.theory.symbol(function).arguments.clone();
        let binders: Vec<_> = types.iter().map(|&of| self.bind_type(of)).collect();
        let mut value = Term::Apply(function, variables(&binders));
        let integer = result_family(&self.theory, function) == Some(Family::Int);
        if integer && self.numbers && self.chance(40) {
            let offset = self.over_given(|this| this.number(Family::Int, 0));
            value = value.with(self.pick(&[Operator::Add, Operator::Subtract]), offset);
        }
        Some((binders, value))
    }

    /// Says that `parts` never hold together for two different tuples, or something close to that.
    fn forbid_pairs(
        &mut self,
        mut binders: Vec<Binder>,
        pairs: &[(Variable, Variable)],
        mut parts: Vec<Formula>,
    ) -> Formula {
        use Comparison::{AtMost, Equal, Greater, Less, NotEqual};
        let compare = |comparison| {
            let pair =
                move |&(a, b)| Formula::Compare(comparison, Term::Variable(a), Term::Variable(b));
            pairs.iter().map(pair).collect::<Vec<_>>()
        };
        if self.chance(20) {
            parts.insert(0, self.over_given(|this| this.literal_formula(0)));
        }
        let last = binders.last_mut().unwrap();
        let apart = match (self.rng.usize(..12), &last.range) {
            (0..=2, _) => return self.phrase(binders, parts, Formula::And(compare(Equal))),
            (3..=4, &Range::Type(of)) if pairs.len() == 1 && self.is_alone(of) => {
                last.range = Range::Bounded(of, Less, pairs[0].0);
                None
            }
            (3..=6, _) => Some(Formula::Or(compare(NotEqual))),
            (7..=9, _) => Some(Formula::Or(compare(self.pick(&[Less, Less, Greater])))),
            (10, _) => Some(Formula::And(compare(self.pick(&[NotEqual, AtMost])))),
            _ => Some(self.over_given(|this| this.atom(0))),
        };
        let conclusion = match parts.pop().unwrap() {
            Formula::Compare(Equal, a, b) if self.chance(70) => Formula::Compare(NotEqual, a, b),
            other => !other,
        };
        self.phrase(binders, apart.into_iter().chain(parts).collect(), conclusion)
    }

    /// `e(x, y) & e(y, z) & ...`, as a path, a cycle or a star.
    fn chain(&mut self) -> Option<Formula> {
        let binary = |this: &mut Self, from: TypeId| {
            this.symbol(|theory, id| matches!(columns(theory, id)[..], [first, _] if first == from))
        };
        let start = self.any_type();
        let mut binders = vec![self.bind_type(start)];
        let mut links = Vec::new();
        for _ in 0..self.rng.usize(2..=5) {
            let from = if self.chance(80) { *self.scope.last()? } else { self.scope[0] };
            let Some(edge) = binary(self, from.of?) else { continue };
            let to = columns(&self.theory, edge)[1];
            if self.has_room_for(to) {
                binders.push(self.bind_type(to));
                let ends = [from.variable, binders.last()?.variable].map(Term::Variable);
                let link = self.row(edge, ends.to_vec());
                links.push(self.signed(link, 10));
            }
        }
        links.first()?;
        let last = self.literal_formula(0);
        Some(if self.chance(65) {
            self.phrase(binders, links, last)
        } else {
            links.push(last);
            Formula::exists(binders, Formula::And(links))
        })
    }

    /// `f(x) + k =< g(y) | ...`, as in packing and scheduling.
    fn inequalities(&mut self) -> Formula {
        let binders = if self.chance(70) { self.binders(true) } else { Vec::new() };
        let side = |this: &mut Self| {
            let searched = this.symbol(|theory, id| {
                !theory.symbol(id).given && result_family(theory, id) == Some(Family::Int)
            });
            let term = match searched {
                Some(id) if this.chance(85) => Term::Apply(id, this.arguments(id, 0)),
                _ => this.aggregate(Family::Int, 1),
            };
            let operator = this.pick(&[Operator::Add, Operator::Add, Operator::Subtract]);
            if this.rng.bool() { term } else { term.with(operator, this.number(Family::Int, 0)) }
        };
        let parts = (0..self.pick(&[1, 1, 2, 3]))
            .map(|_| Formula::Compare(self.pick(&Comparison::ALL), side(self), side(self)))
            .collect();
        let guard =
            (0..self.rng.usize(..2)).map(|_| self.over_given(|this| this.atom(0))).collect();
        self.phrase(binders, guard, Formula::Or(parts))
    }

    /// One of the ways to say that the premises always imply the conclusion.
    fn phrase(
        &mut self,
        binders: Vec<Binder>,
        mut premises: Vec<Formula>,
        conclusion: Formula,
    ) -> Formula {
        if premises.is_empty() {
            return Formula::for_all(binders, conclusion);
        }
        if self.chance(30) {
            self.rng.shuffle(&mut premises);
        }
        let denial = match conclusion.clone() {
            Formula::Not(inner) => *inner,
            other => !other,
        };
        let violation = Formula::And([premises.clone(), vec![denial]].concat());
        let body = match self.rng.usize(..8) {
            0 => return !Formula::exists(binders, violation),
            1 => !violation,
            2 => Formula::Or(premises.into_iter().map(|f| !f).chain([conclusion]).collect()),
            3 => premises.into_iter().rfold(conclusion, |rest, premise| premise.implies(rest)),
            _ => Formula::And(premises).implies(conclusion),
        };
        if self.chance(80) {
            return Formula::for_all(binders, body);
        }
        binders.into_iter().rfold(body, |body, binder| Formula::for_all(vec![binder], body))
    }

    /// An atom with a new variable in each column, or in nearly each.
    fn open_atom(&mut self, symbol: SymbolId) -> (Vec<Binder>, Formula) {
        let (mut binders, mut terms) = (Vec::new(), Vec::new());
        for of in columns(&self.theory, symbol) {
            if self.chance(10) {
                terms.push(self.argument(of, 1));
                continue;
            }
            let related = self.any_type();
            let near = self.theory.family(related) == self.theory.family(of) && self.chance(20);
            binders.push(self.bind_type(if near { related } else { of }));
            terms.extend(variables(&binders).pop());
        }
        (binders, self.row(symbol, terms))
    }

    /// [`Self::open_atom`], with its variables in two groups, and at times a further condition.
    fn split_atom(&mut self, symbol: SymbolId) -> (Vec<Binder>, Vec<Binder>, Formula) {
        let (mut outer, atom) = self.open_atom(symbol);
        self.rng.shuffle(&mut outer);
        let inner = outer.split_off(outer.len().saturating_sub(self.pick(&[1, 1, 1, 2])));
        let mut atom = self.signed(atom, 10);
        if self.chance(25) {
            atom = Formula::And(vec![self.literal_formula(0), atom]);
        }
        (outer, inner, atom)
    }

    /// The same formula, over new variables in place of these.
    fn twin(&mut self, binders: &[Binder], formula: &Formula) -> Option<(Vec<Binder>, Formula)> {
        let (mut twins, mut pairs) = (Vec::new(), Vec::new());
        for binder in binders {
            let Range::Type(of) = binder.range else { return None };
            if !self.has_room_for(of) && self.scope.len() > 1 {
                return None;
            }
            twins.push(self.bind_type(of));
            pairs.push((binder.variable, twins.last()?.variable));
        }
        let mut twin = formula.clone();
        twin.walk(&mut |part| rename(part, &pairs));
        (!twins.is_empty()).then_some((twins, twin))
    }

    /// The atom that says that these terms are a row of the symbol's table.
    fn row(&mut self, symbol: SymbolId, mut terms: Vec<Term>) -> Formula {
        let value = match self.theory.symbol(symbol).codomain {
            Codomain::Bool => return Formula::Atom(symbol, terms),
            Codomain::Type(_) => terms.pop().unwrap(),
            _ => self.number(Family::Int, 0),
        };
        Formula::Compare(Comparison::Equal, Term::Apply(symbol, terms), value)
    }
}

/// The types of a symbol's arguments, then that of its value if it has one.
fn columns(theory: &Theory, symbol: SymbolId) -> Vec<TypeId> {
    let symbol = theory.symbol(symbol);
    let result = if let Codomain::Type(of) = symbol.codomain { Some(of) } else { None };
    symbol.arguments.iter().copied().chain(result).collect()
}

pub fn variables(binders: &[Binder]) -> Vec<Term> {
    binders.iter().map(|binder| Term::Variable(binder.variable)).collect()
}

fn rename(part: Part, pairs: &[(Variable, Variable)]) {
    if let Part::Term(Term::Variable(variable)) = part
        && let Some(&(_, new)) = pairs.iter().find(|(old, _)| old == variable)
    {
        *variable = new;
    }
}
