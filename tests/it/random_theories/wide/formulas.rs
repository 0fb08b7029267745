//! Random formulas over wide numbers, whose comparisons are close calls.

use super::{INDEX, WideGenerator, at_most, equal, less};
use crate::naive::{Comparison, Family, Formula, Range, Term, TypeId, Value};
use crate::random_theories::terms::result_family;

impl WideGenerator {
    pub fn sentence(&mut self) -> Formula {
        loop {
            let depth = self.rng.usize(..3);
            let sentence = self.formula(depth);
            if self.sizes.allow(&sentence) {
                return sentence;
            }
        }
    }

    fn formula(&mut self, depth: usize) -> Formula {
        if depth == 0 {
            let depth = self.pick(&[1, 1, 2, 2, 3]);
            return self.condition(depth);
        }
        let part = |this: &mut Self| match this.rng.bool() {
            true => this.formula(depth - 1),
            false => this.condition(1),
        };
        match self.rng.usize(..12) {
            0 | 1 => Formula::Or(vec![part(self), part(self)]),
            2 => part(self).implies(part(self)),
            3 => part(self).iff(part(self)),
            4 => !Formula::And(vec![part(self), part(self)]),
            5..=7 => {
                let (binders, body) = self.with_variable(Range::Type(INDEX), |this, _| part(this));
                match self.rng.usize(..5) {
                    0 => Formula::Counting(self.pick(&Comparison::ALL), 1, binders, Box::new(body)),
                    1 | 2 => Formula::exists(binders, body),
                    _ => Formula::for_all(binders, body),
                }
            }
            8 | 9 => self.equated(),
            _ => self.on_pairs(),
        }
    }

    /// A literal, with terms no deeper than `depth`.
    pub fn condition(&mut self, depth: usize) -> Formula {
        let atom = match self.rng.usize(..20) {
            0..=2 => Self::flag_at(self.index(depth.min(2))),
            3 => {
                let term = self.number(false, depth);
                let values = [(); 2].map(|()| self.observe(&term)).into_iter().flatten();
                let values = values.filter(|&value| self.sizes.allow_term(&Term::Value(value)));
                Formula::Among(term.clone(), values.collect())
            }
            4 => Formula::Member(self.integer_type(), self.number(false, depth.min(1))),
            _ => self.of_moments().filter(|_| self.chance(25)).unwrap_or_else(|| {
                let real = self.real();
                let term = self.number(real, depth);
                self.close_call(term, real)
            }),
        };
        self.signed(atom, 20)
    }

    fn close_call(&mut self, term: Term, real: bool) -> Formula {
        let (rival, comparison) = (self.rival(&term, real), self.pick(&Comparison::ALL));
        let (a, b) = if self.chance(75) { (term, rival) } else { (rival, term) };
        Formula::Compare(comparison, a, b)
    }

    /// A comparison of dates or of timestamps as such.
    fn of_moments(&mut self) -> Option<Formula> {
        let mut term = self.moment()?;
        let seen = self.observe(&term)?;
        if matches!(seen, Value::Day(_)) && self.rng.bool() {
            term = term + self.number(false, 0) % Term::int(3);
        }
        Some(Formula::Compare(self.pick(&Comparison::ALL), term, Term::Value(seen)))
    }

    /// `?x in Int: x = t & ...`, also with `!`, or over a type.
    fn equated(&mut self) -> Formula {
        let depth = self.rng.usize(..3);
        let term = self.number(false, depth);
        let range = match self.chance(70) {
            true => Range::Equal(term),
            false => Range::EqualIn(self.integer_type(), term),
        };
        let (binders, body) = self.with_variable(range, |this, variable| {
            let term = match this.rng.bool() {
                true => variable,
                false => variable + this.number(false, 1),
            };
            this.close_call(term, false)
        });
        if self.rng.bool() {
            Formula::exists(binders, body)
        } else {
            Formula::for_all(binders, body)
        }
    }

    /// The values of a function differ, are sorted, or are the starts of jobs that do not overlap.
    fn on_pairs(&mut self) -> Formula {
        let Some(id) = self.symbol(|theory, id| {
            let symbol = theory.symbol(id);
            let is_int = result_family(theory, id) == Some(Family::Int);
            !symbol.given && symbol.arguments == [INDEX] && is_int
        }) else {
            return self.condition(2);
        };
        let (outer, (inner, body)) = self.with_variable(Range::Type(INDEX), |this, i| {
            this.with_variable(Range::Type(INDEX), |this, j| {
                let [a, b] = [&i, &j].map(|index| move || Term::Apply(id, vec![index.clone()]));
                let related = match this.rng.usize(..4) {
                    0 => !equal(a(), b()),
                    1 => Formula::Compare(this.pick(&Comparison::ALL), a(), b()),
                    _ => {
                        let gap = this.pivot(&(a() - b()));
                        let before = |a: Term, b| at_most(a + gap.clone(), b);
                        Formula::Or(vec![before(a(), b()), before(b(), a())])
                    }
                };
                if this.rng.bool() { less(i, j) } else { !equal(i, j) }.implies(related)
            })
        });
        Formula::for_all([outer, inner].concat(), body)
    }

    fn integer_type(&mut self) -> TypeId {
        let types = self.theory.type_ids().filter(|&of| self.theory.family(of) == Family::Int);
        let types: Vec<_> = types.collect();
        self.pick(&types)
    }
}
