//! Given formulas that enclose a searched one: where it is certain, and where it is possible.

use std::cell::Cell;

use super::form::{Expr, Form, FormKind, Given, Phase, Threshold, WeightedSet};
use crate::logic::{Aggregate, Comparison, SymbolId};
use crate::passes::Passes;

/// An equivalence needs both of its sides twice, so deeper ones are not looked into.
const MOST_EQUIVALENCES: usize = 3;

/// Which of the two enclosing formulas is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Certain,
    Possible,
}

pub(crate) struct Approximation<'a> {
    atom: &'a dyn Fn(SymbolId, &[Expr], Side) -> Form<Given>,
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
    pub fn new(
        atom: &'a dyn Fn(SymbolId, &[Expr], Side) -> Form<Given>,
        _passes: &'a Passes,
    ) -> Self {
        Self { atom, equivalences: Cell::new(0) }
    }

    pub fn of<P: Phase>(&self, form: &Form<P>, side: Side) -> Form<Given> {
        self.keeping(form, side, &|_, _| None)
    }

    /// [`Self::of`], but an atom outside all sums stays searched if `kept` gives a formula for it.
    pub fn keeping<P: Phase, Q: Phase>(
        &self,
        form: &Form<P>,
        side: Side,
        kept: &dyn Fn(SymbolId, &[Expr]) -> Option<Form<Q>>,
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
            FormKind::Literal(id) if side == Side::Possible => match P::id(id) {
                Expr::Lookup(lookup) if !lookup.at_least => {
                    Form::given(&lookup.rel, lookup.key.clone())
                }
                id => Form::has_value(id),
            },
            FormKind::Threshold(threshold) => self.threshold(threshold, side).lift(),
            FormKind::Rung(rung) => of(&rung.unfolded(), side),
            FormKind::Not(inner) => !&of(inner, !side),
            FormKind::And(parts) => Form::and(parts.iter().map(|part| of(part, side))),
            FormKind::Iff(..) if self.equivalences.get() < MOST_EQUIVALENCES => {
                self.equivalences.update(|depth| depth + 1);
                let cases = of(&Form::or(form.disjuncts().unwrap_or_default()), side);
                self.equivalences.update(|depth| depth - 1);
                cases
            }
            FormKind::Exists(variables, body) => Form::exists(variables.clone(), of(body, side)),
            _ => Form::truth(side == Side::Possible),
        }
    }

    fn threshold<P: Phase>(&self, threshold: &Threshold<P>, side: Side) -> Form<Given> {
        let possible = side == Side::Possible;
        let low = (threshold.low.iter())
            .map(|low| Form::at_most(low.clone(), self.extreme(&threshold.parts, possible)));
        let high = (threshold.high.iter())
            .map(|high| Form::at_most(self.extreme(&threshold.parts, !possible), high.clone()));
        Form::and(low.chain(high))
    }

    /// A bound on a sum, from above or from below.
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
