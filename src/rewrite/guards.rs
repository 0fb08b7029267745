//! Walks a sentence, and says of each part under which conditions its value matters.
//!
//! In `!x: p(x) => q(f(x)) | r(x)`, the term `f(x)` matters only where `p(x)` holds and `r(x)`
//! fails. Elsewhere the sentence has the same truth value whatever `f(x)` is. So an operand of `&`
//! is guarded by the others holding, an operand of `|` by the others failing, a branch by its test,
//! and the term of an aggregate or the head of a rule by its condition.
//!
//! `overflow`, `valueless` and `failures` use this to ignore rows that the user has excluded.
//! A guard that is left out only makes a part seem to matter more often.

use crate::logic::{Formula, Part, Term, TermKind, Variable};

/// The most operands of one connective that are taken as guards. This is a limit, and no cutoff:
/// a missing guard can let a term overflow.
const MOST_GUARDS: usize = 32;

/// What surrounds a part.
#[derive(Default)]
pub(super) struct Around<'a> {
    /// The variables in whose scope it stands.
    pub variables: Vec<&'a Variable>,
    /// What holds or fails wherever it matters. Some of these formulas contain the part itself.
    pub guards: Vec<(bool, &'a Formula)>,
}

/// Shows each part whose value is read, the inner ones first.
pub(super) fn walk<'a>(part: Part<'a>, each: &mut dyn FnMut(Part<'a>, &Around<'a>)) {
    GuardWalk { around: Around::default(), each }.visit(part);
}

struct GuardWalk<'a, 'e> {
    around: Around<'a>,
    each: &'e mut dyn FnMut(Part<'a>, &Around<'a>),
}

impl<'a> GuardWalk<'a, '_> {
    fn under(&mut self, variables: &'a [Variable], guards: &[(bool, &'a Formula)], part: Part<'a>) {
        let before = (self.around.variables.len(), self.around.guards.len());
        self.around.variables.extend(variables);
        self.around.guards.extend(guards);
        self.visit(part);
        self.around.variables.truncate(before.0);
        self.around.guards.truncate(before.1);
    }

    fn visit(&mut self, part: Part<'a>) {
        let (term, formula) = (Part::Term, Part::Formula);
        match part {
            Part::Formula(Formula::HasValue(_) | Formula::Enumerated(..)) => {}
            Part::Formula(whole @ (Formula::And(parts) | Formula::Or(parts))) => {
                let truth = matches!(whole, Formula::And(_));
                let guards: Vec<_> =
                    parts.iter().take(MOST_GUARDS).map(|part| (truth, part)).collect();
                parts.iter().for_each(|part| self.under(&[], &guards, formula(part)));
            }
            Part::Formula(Formula::Implies(a, b)) => {
                self.under(&[], &[(false, b)], formula(a));
                self.under(&[], &[(true, a)], formula(b));
            }
            Part::Formula(Formula::If(test, ..))
            | Part::Term(Term { kind: TermKind::If(test, ..), .. }) => {
                let [_, then, otherwise] = part.children()[..] else { return };
                self.visit(formula(test));
                self.under(&[], &[(true, test)], then);
                self.under(&[], &[(false, test)], otherwise);
            }
            Part::Formula(Formula::ForAll(variables, body) | Formula::Exists(variables, body)) => {
                self.under(variables, &[], formula(body));
            }
            Part::Formula(Formula::Definition(definition)) => {
                for rule in &definition.rules {
                    self.under(&rule.variables, &[], formula(&rule.body));
                    rule.columns
                        .iter()
                        .for_each(|c| self.under(&rule.variables, &[(true, &rule.body)], term(c)));
                }
            }
            Part::Term(Term { kind: TermKind::Aggregate(_, sets), .. }) => {
                for set in sets {
                    self.under(&set.variables, &[], formula(&set.condition));
                    self.under(&set.variables, &[(true, &set.condition)], term(&set.term));
                }
            }
            _ => part.children().into_iter().for_each(|child| self.visit(child)),
        }
        (self.each)(part, &self.around);
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    /// The guards of `f(x)` that do not hold it themselves.
    fn guards(example: Example) -> String {
        let (f, vocabulary) = (example.symbol("f"), &example.specification.vocabulary);
        let mut found = Vec::new();
        walk(Part::Formula(example.formula()), &mut |part, around| {
            if part.symbol() == Some(f) {
                found.extend(around.guards.iter().copied());
            }
        });
        found.retain(|(_, guard)| !Part::Formula(guard).symbols().contains(&f));
        found
            .iter()
            .map(|(truth, guard)| format!("{} is {truth}", guard.print(vocabulary)))
            .join(", ")
    }

    #[test]
    fn a_term_matters_where_its_surroundings_leave_the_answer_open() {
        assert_each(
            guards,
            &[
                ("!x: p(x) => q(f(x)) | r(x)", "p(x) is true, r(x) is false"),
                ("!x: if p(x) then r(x) else q(f(x))", "p(x) is false"),
                ("sum{{ f(x) | x in T: small(x) }} > 2", "small(x) is true"),
                ("!x: p(x) <=> q(f(x))", ""),
            ],
        );
    }
}
