//! Encloses a searched formula between two given ones: where it is *certain*, and where it is
//! *possible*. In every solution, certain implies true, and true implies possible.
//!
//! ```text
//! formula    small(x) & ~p(x)
//! certain    small(x) & ~possible_p(x)
//! possible   small(x) & ~certain_p(x)
//! ```
//!
//! Each searched atom is replaced by its own bound. `&` and `?` are monotone, so they keep the
//! side, and `~` swaps it. A sum lies between its least and its greatest value under those bounds.
//! It is always sound to give up, with "never certain" or "always possible".

use std::cell::Cell;

use super::cutoff::unless_it_gives_ranges;
use super::form::{Expr, Form, FormKind, Given, Phase, Threshold, WeightedSet};
use crate::logic::{Aggregate, Comparison, SymbolId};
use crate::passes::{Cutoff, Passes};

/// An equivalence needs both of its sides twice, so deeper ones are not looked into.
const MOST_EQUIVALENCES: Cutoff<usize> =
    Cutoff { name: "approximated equivalences", usual: 3, low: 0 };

/// Which of the two enclosing formulas is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Certain,
    Possible,
}

/// The bound on one side of an atom.
type AtomBound<'a> = dyn Fn(SymbolId, &[Expr], Side) -> Form<Given> + 'a;

/// What stands for an atom that stays searched.
type KeptAtom<'a, Q> = dyn Fn(SymbolId, &[Expr]) -> Option<Form<Q>> + 'a;

pub(crate) struct Approximation<'a> {
    atom: &'a AtomBound<'a>,
    passes: &'a Passes,
    /// How many equivalences lie round the formula at hand.
    equivalences: Cell<usize>,
}

impl std::ops::Not for Side {
    type Output = Side;

    fn not(self) -> Side {
        if self == Side::Certain { Side::Possible } else { Side::Certain }
    }
}

/// Where a formula is possible, with no bounds on its symbols.
pub(crate) fn possible<P: Phase>(form: &Form<P>, passes: &Passes) -> Form<Given> {
    Approximation::new(&|_, _, side| Form::truth(side == Side::Possible), passes)
        .of(form, Side::Possible)
}

impl<'a> Approximation<'a> {
    pub fn new(atom: &'a AtomBound<'a>, passes: &'a Passes) -> Self {
        Self { atom, passes, equivalences: Cell::new(0) }
    }

    pub fn of<P: Phase>(&self, form: &Form<P>, side: Side) -> Form<Given> {
        self.keeping(form, side, &|_, _| None)
    }

    /// [`Self::of`], but an atom outside all sums stays searched if `kept` gives a formula for it.
    pub fn keeping<P: Phase, Q: Phase>(
        &self,
        form: &Form<P>,
        side: Side,
        kept: &KeptAtom<Q>,
    ) -> Form<Q> {
        if let Some(given) = form.as_given() {
            return given.lift();
        }
        let of = |form: &Form<P>, side: Side| self.keeping(form, side, kept);
        match form.kind() {
            FormKind::Atom(symbol, arguments) => {
                let symbol = P::symbol(*symbol);
                kept(symbol, arguments)
                    .unwrap_or_else(|| (self.atom)(symbol, arguments, side).lift())
            }
            // A ground formula is false where it has no id.
            FormKind::Literal(id) if side == Side::Possible => match P::id(id) {
                Expr::Lookup(lookup) if !lookup.at_least => {
                    Form::given(&lookup.rel, lookup.key.clone())
                }
                id => Form::has_value(id),
            },
            FormKind::Threshold(sum) if !sum.has_factors() => self.threshold(sum, side).lift(),
            FormKind::Rung(rung) => of(&rung.unfolded(), side),
            FormKind::Not(inner) => !&of(inner, !side),
            FormKind::And(parts) => Form::and(parts.iter().map(|part| of(part, side))),
            FormKind::Iff(..) if self.equivalences.get() < self.most_equivalences(form) => {
                self.equivalences.update(|depth| depth + 1);
                let cases = of(&Form::or(form.disjuncts().unwrap_or_default()), side);
                self.equivalences.update(|depth| depth - 1);
                cases
            }
            FormKind::Exists(variables, body) => Form::exists(variables.clone(), of(body, side)),
            _ => Form::truth(side == Side::Possible),
        }
    }

    fn most_equivalences<P: Phase>(&self, form: &Form<P>) -> usize {
        unless_it_gives_ranges(MOST_EQUIVALENCES, std::slice::from_ref(form), self.passes)
    }

    /// It is possible if the sum's range meets the bounds, and certain if it lies within them.
    fn threshold<P: Phase>(&self, threshold: &Threshold<P>, side: Side) -> Form<Given> {
        let possible = side == Side::Possible;
        let low = (threshold.low.iter())
            .map(|low| Form::at_most(low.clone(), self.extreme(&threshold.parts, possible)));
        let high = (threshold.high.iter())
            .map(|high| Form::at_most(self.extreme(&threshold.parts, !possible), high.clone()));
        Form::and(low.chain(high))
    }

    /// A bound on a sum, from above or from below. From above, it takes each positive weight that
    /// is possible, and each other weight that is certain. Of the values of a choice, only one
    /// can count, so it takes the greatest.
    pub fn extreme<P: Phase>(&self, parts: &[WeightedSet<P>], above: bool) -> Expr {
        let mut bounds: Vec<WeightedSet<Given>> = Vec::new();
        for part in parts {
            let toward = if above { Comparison::Greater } else { Comparison::Less };
            let helps = Form::compare(toward, part.weight.clone(), Expr::constant(0));
            let sure = &self.of(&part.condition, Side::Certain) & &!&helps;
            let open = &self.of(&part.condition, Side::Possible) & &helps;
            bounds.push(WeightedSet { variables: part.bound(), choice: None, ..part.under(sure) });
            bounds.push(match part.choice.clone() {
                None => part.under(open),
                Some(choice) => {
                    let kind = if above { Aggregate::Max } else { Aggregate::Min };
                    let values = WeightedSet::count(vec![choice.clone()], open.clone());
                    let best = Expr::aggregate(kind, vec![values.times(&part.weight)]);
                    WeightedSet::count(part.variables.clone(), Form::exists(vec![choice], open))
                        .times(&best)
                }
            });
        }
        Expr::aggregate(Aggregate::Sum, bounds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    fn on(side: Side, example: Example) -> String {
        let (signature, bounds) = (example.signature(), example.bounds());
        let atom = |symbol, of: &[Expr], side| bounds.atom(&signature, symbol, of, side);
        example.show(&Approximation::new(&atom, &example.passes).of(&example.form(), side))
    }

    #[test]
    fn a_negation_swaps_the_sides() {
        let sentence = "?x: small(x) & ~p(x)";
        assert_each(|it| on(Side::Certain, it), &[(sentence, "?x: small(x) & ~possible_p(x)")]);
        assert_each(|it| on(Side::Possible, it), &[(sentence, "?x: small(x) & ~certain_p(x)")]);
    }

    #[test]
    fn a_sum_lies_between_its_extremes() {
        let sentence = "#{x: p(x)} >= 3";
        assert_each(|it| on(Side::Certain, it), &[(sentence, "3 =< #{x: certain_p(x)}")]);
        assert_each(|it| on(Side::Possible, it), &[(sentence, "3 =< #{x: possible_p(x)}")]);
    }

    #[test]
    fn a_deep_equivalence_is_possible_and_not_certain() {
        let sentence = "p(1) <=> p(2)";
        assert_each(
            |it| on(Side::Certain, it),
            &[(sentence, "(certain_p(1) & certain_p(2)) | (~possible_p(1) & ~possible_p(2))")],
        );
        assert_each(|it| on(Side::Certain, it.with_low_cutoffs()), &[(sentence, "false")]);
        assert_each(|it| on(Side::Possible, it.with_low_cutoffs()), &[(sentence, "true")]);
    }
}
