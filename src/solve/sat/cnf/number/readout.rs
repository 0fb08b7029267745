//! Reads the values of the integer variables off a model of the clauses.

use crate::diagnostic::Result;
use crate::model::Contents;
use crate::solve::assignment::Assignment;
use crate::solve::sat::cnf::clauses::Lit;
use crate::solve::sat::cnf::sum::WeightedLit;

#[derive(Debug, Default)]
pub(crate) struct Readout {
    /// For each variable in turn: a constant, and what each true literal adds to it.
    pub(super) sums: Vec<(i128, Vec<WeightedLit>)>,
    /// Two models agree on these exactly when they agree on the variables that tell solutions apart.
    pub distinct: Vec<Lit>,
}

impl Readout {
    pub fn read(&self, model: Assignment, contents: &Contents) -> Result<Assignment> {
        let functions = contents.integers.iter().flat_map(|it| it.ids.clone().map(move |_| it));
        let values = functions.zip(&self.sums).map(|(function, (constant, terms))| {
            let held = terms.iter().filter(|term| model.holds(term.literal));
            let value = i64::try_from(constant + held.map(|term| term.weight).sum::<i128>()).ok();
            let (low, high) = function.range.unwrap_or(function.codes);
            value
                .filter(|value| (low..=high).contains(value))
                .ok_or_else(|| function.overflow(contents))
        });
        let values = values.collect::<Result<_>>()?;
        Ok(model.with_integers(contents.last_atom + 1, values))
    }
}
