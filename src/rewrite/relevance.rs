//! An atom that no constraint could need true may as well be false. Leaving such atoms out loses
//! solutions, but never the last one, so it serves wherever one solution is enough.

use super::approximate::{Approximation, Side};
use super::form::{Form, FormKind, Given, Var, WeightedSet};
use crate::logic::SymbolId;

pub(crate) struct Relevance<'a> {
    pub symbol: SymbolId,
    pub columns: &'a [Var],
    pub bounds: &'a Approximation<'a>,
}

impl Relevance<'_> {
    /// Where the atom at `columns` being true could help the formula to the wanted truth value.
    /// With none wanted, it is where the atom could matter at all.
    pub fn of(&self, form: &Form, wanted: Option<bool>) -> Form<Given> {
        if !form.uses(&|symbol| symbol == self.symbol) {
            return Form::truth(false);
        }
        match form.kind() {
            FormKind::Atom(_, arguments) if wanted != Some(false) => {
                Form::equal_all(self.columns, arguments)
            }
            FormKind::Not(inner) => self.of(inner, wanted.map(|truth| !truth)),
            FormKind::And(parts) => {
                let others =
                    parts.iter().filter(|part| !part.uses(&|symbol| symbol == self.symbol));
                let open = Form::and(others.map(|part| self.bounds.of(part, Side::Possible)));
                Form::or(parts.iter().map(|part| &open & &self.of(part, wanted)))
            }
            FormKind::Iff(a, b) => &self.of(a, None) | &self.of(b, None),
            FormKind::Exists(variables, body) => {
                Form::exists(variables.clone(), self.of(body, wanted))
            }
            FormKind::Rung(rung) => {
                Form::exists(vec![rung.value.clone()], self.of(&rung.body, None))
            }
            FormKind::Threshold(threshold) => self.in_sum(&threshold.parts),
            _ => Form::truth(false),
        }
    }

    pub fn in_sum(&self, parts: &[WeightedSet]) -> Form<Given> {
        Form::or(
            parts.iter().map(|part| Form::exists(part.bound(), self.of(&part.condition, None))),
        )
    }
}
