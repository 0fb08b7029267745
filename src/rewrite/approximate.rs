//! Given formulas that enclose a searched one: where it is certain, and where it is possible.

use std::cell::Cell;

use super::form::{Expr, Form, Kind, Part, Threshold};
use crate::logic::{Aggregate, Comparison, SymbolId};

/// An equivalence needs both of its sides twice, so deeper ones are not looked into.
const MOST_EQUIVALENCES: usize = 3;

/// Which of the two enclosing formulas is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Certain,
    Possible,
}

pub(crate) struct Approximation<'a> {
    atom: &'a dyn Fn(SymbolId, &[Expr], Side) -> Form,
    equivalences: Cell<usize>,
}

impl std::ops::Not for Side {
    type Output = Side;

    fn not(self) -> Side {
        if self == Side::Certain { Side::Possible } else { Side::Certain }
    }
}

/// Where a formula is possible, once its atoms are numbered.
pub(crate) fn possible(form: &Form) -> Form {
    Approximation::new(&|_, _, side| Form::truth(side == Side::Possible)).of(form, Side::Possible)
}

impl<'a> Approximation<'a> {
    pub fn new(atom: &'a dyn Fn(SymbolId, &[Expr], Side) -> Form) -> Self {
        Self { atom, equivalences: Cell::new(0) }
    }

    pub fn of(&self, form: &Form, side: Side) -> Form {
        match form.kind() {
            _ if form.is_given() => form.clone(),
            Kind::Atom(symbol, arguments) => (self.atom)(*symbol, arguments, side),
            Kind::Literal(Expr::Lookup(lookup)) if side == Side::Possible && !lookup.at_least => {
                Form::given(&lookup.rel, lookup.key.clone())
            }
            Kind::Literal(id) if side == Side::Possible => Form::has_value(id),
            Kind::Threshold(threshold) => self.threshold(threshold, side),
            Kind::Rung(rung) => self.of(&rung.unfolded(), side),
            Kind::Not(inner) => !&self.of(inner, !side),
            Kind::And(parts) => Form::and(parts.iter().map(|part| self.of(part, side))),
            Kind::Iff(..) if self.equivalences.get() < MOST_EQUIVALENCES => {
                self.equivalences.update(|depth| depth + 1);
                let cases = self.of(&Form::or(form.disjuncts().unwrap_or_default()), side);
                self.equivalences.update(|depth| depth - 1);
                cases
            }
            Kind::Exists(variables, body) => Form::exists(variables.clone(), self.of(body, side)),
            _ => Form::truth(side == Side::Possible),
        }
    }

    fn threshold(&self, threshold: &Threshold, side: Side) -> Form {
        let possible = side == Side::Possible;
        let low = (threshold.low.iter())
            .map(|low| Form::at_most(low.clone(), self.extreme(&threshold.parts, possible)));
        let high = (threshold.high.iter())
            .map(|high| Form::at_most(self.extreme(&threshold.parts, !possible), high.clone()));
        Form::and(low.chain(high))
    }

    /// A bound on a sum, from above or from below.
    pub fn extreme(&self, parts: &[Part], above: bool) -> Expr {
        let mut bounds: Vec<Part> = Vec::new();
        for part in parts {
            let toward = if above { Comparison::Greater } else { Comparison::Less };
            let helps = Form::compare(toward, part.weight.clone(), Expr::constant(0));
            let sure = &self.of(&part.condition, Side::Certain) & &!&helps;
            let open = &self.of(&part.condition, Side::Possible) & &helps;
            bounds.push(Part {
                variables: part.bound(),
                choice: None,
                condition: sure,
                ..part.clone()
            });
            bounds.push(match part.choice.clone() {
                None => Part { condition: open, ..part.clone() },
                Some(choice) => {
                    let kind = if above { Aggregate::Max } else { Aggregate::Min };
                    let values = Part::count(vec![choice.clone()], open.clone());
                    let best = Expr::aggregate(kind, vec![values.times(&part.weight)]);
                    Part::count(part.variables.clone(), Form::exists(vec![choice], open))
                        .times(&best)
                }
            });
        }
        Expr::aggregate(Aggregate::Sum, bounds)
    }
}
