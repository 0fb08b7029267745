//! A part of a sentence matters only where the formulas around it leave the answer open.
//! In `p(x) => q(f(x)) | r(x)`, the term `f(x)` matters where `p(x)` holds and `r(x)` fails.

use crate::logic::{Formula, Part, Term, TermKind, Variable};
use crate::passes::Passes;

/// The most operands of one connective that are taken as guards.
const MOST: usize = 32;

/// What surrounds a part.
#[derive(Default)]
pub(super) struct Around<'a> {
    /// The variables in whose scope it stands.
    pub variables: Vec<&'a Variable>,
    /// What holds or fails wherever it matters. Some of these formulas contain the part itself.
    pub guards: Vec<(bool, &'a Formula)>,
}

/// Shows each part whose value is read, the inner ones first.
pub(super) fn walk<'a>(
    part: Part<'a>,
    _passes: &Passes,
    each: &mut dyn FnMut(Part<'a>, &Around<'a>),
) {
    Walk { around: Around::default(), each }.visit(part);
}

struct Walk<'a, 'e> {
    around: Around<'a>,
    each: &'e mut dyn FnMut(Part<'a>, &Around<'a>),
}

impl<'a> Walk<'a, '_> {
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
                let guards: Vec<_> = parts.iter().take(MOST).map(|part| (truth, part)).collect();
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
