//! Finds the atoms of a predicate that some constraint could need true. The others may as well be
//! false, and need no variable.
//!
//! ```text
//! sentence   !x: small(x) => q(x)
//! block      ?x: small(x) & ~q(x)
//! so         q(x) is needed only where small(x)
//! ```
//!
//! Take any solution, and make all the other atoms false. A block could only become true through an
//! atom that stands negated in it, with the conjuncts beside it possible, and those atoms were
//! kept. So it is still a solution. Under `<=>`, in a sum and in an objective, every atom that can
//! be read is kept, so the costs stay the same too.
//!
//! This loses solutions, but never the last one, nor the last optimal one. So it serves only where
//! one solution is enough.

use super::approximate::{Approximation, Side};
use super::form::{Form, FormKind, Given, Var, WeightedSet};
use crate::logic::SymbolId;

pub(crate) struct Relevance<'a> {
    pub symbol: SymbolId,
    /// The free variables of each result, which stand for an atom's arguments.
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
                // Only conjuncts without the symbol are sure to keep their truth values.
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
            FormKind::Number(number) => self.in_sum(&number.parts),
            _ => Form::truth(false),
        }
    }

    /// Where the atom could change a sum.
    pub fn in_sum(&self, parts: &[WeightedSet]) -> Form<Given> {
        let read = |part: &WeightedSet| Form::or(part.forms().map(|form| self.of(form, None)));
        Form::or(parts.iter().map(|part| Form::exists(part.bound(), read(part))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::form::Expr;
    use crate::rewrite::testing::{Example, assert_each};

    fn needed(example: Example) -> String {
        let (signature, bounds, symbol) =
            (example.signature(), example.bounds(), example.symbol("q"));
        let atom = |symbol, of: &[Expr], side| bounds.atom(&signature, symbol, of, side);
        let (columns, bounds) =
            (&signature.variables(symbol), &Approximation::new(&atom, &example.passes));
        example.show(&Relevance { symbol, columns, bounds }.of(&!&example.form(), Some(false)))
    }

    #[test]
    fn an_atom_is_needed_where_it_could_satisfy_a_sentence() {
        assert_each(
            needed,
            &[
                ("!x: small(x) => q(x)", "small(x1)"),
                ("!x: p(x) => q(x)", "possible_p(x1)"),
                ("!x: q(x) => p(x)", "false"),
            ],
        );
    }

    #[test]
    fn an_equivalence_and_a_sum_need_all_that_they_read() {
        assert_each(
            needed,
            &[("q(1) <=> u()", "x1 = 1"), ("#{x: small(x) & q(x)} =< 1", "small(x1)")],
        );
    }
}
