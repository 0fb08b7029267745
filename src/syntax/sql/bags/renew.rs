//! Gives each quantifier and each aggregate variables of its own.
//!
//! The translation copies conditions freely, so one variable may be bound in several places, or
//! again inside its own quantifier. Later stages rely on one binder for each variable:
//!
//! ```text
//! ?x: P(x) & (?x: Q(x))      becomes      ?x1: P(x1) & (?x2: Q(x2))
//! ```
//!
//! Each use takes the new name of its nearest binder, so the meaning stays. A variable with no
//! binder is an error: it is a column that is used outside its group or its query.

use std::collections::HashMap;

use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Formula, Term, TermKind, Variable, VariableId};

#[derive(Default)]
struct Renewal {
    bound: HashMap<VariableId, Variable>,
    stray: Option<Variable>,
    /// Each binder keeps its variables.
    keeps_binders: bool,
}

/// New variables in the place of some free ones.
pub(crate) struct Renaming(Renewal);

impl Renaming {
    pub fn new(old: &[Variable], new: &[Variable]) -> Self {
        let bound = old.iter().map(|variable| variable.id).zip(new.iter().cloned()).collect();
        Self(Renewal { bound, stray: None, keeps_binders: true })
    }

    pub fn formula(&mut self, mut formula: Formula) -> Formula {
        self.0.formula(&mut formula);
        formula
    }

    pub fn term(&mut self, mut term: Term) -> Term {
        self.0.term(&mut term);
        term
    }
}

pub(crate) fn formula(formula: &mut Formula, free: &[Variable], place: &Span) -> Result<()> {
    let bound = free.iter().map(|variable| (variable.id, variable.clone())).collect();
    let mut renewal = Renewal { bound, ..Renewal::default() };
    renewal.formula(formula);
    renewal.finish(place)
}

pub(crate) fn term(term: &mut Term, place: &Span) -> Result<()> {
    let mut renewal = Renewal::default();
    renewal.term(term);
    renewal.finish(place)
}

impl Renewal {
    fn finish(self, place: &Span) -> Result<()> {
        let Some(stray) = self.stray else { return Ok(()) };
        Err(Error::specification(format!("`{}` has no one value where it is used", stray.name))
            .at(place, "")
            .hint(
                "after GROUP BY, use a column inside an aggregate, or exactly as it is grouped by",
            )
            .hint("a recursive query cannot use a column of a query around it"))
    }

    fn under(&mut self, variables: &mut [Variable], inside: impl FnOnce(&mut Self)) {
        let mut hidden = Vec::new();
        for variable in variables {
            let new = match self.keeps_binders {
                true => variable.clone(),
                false => Variable::fresh(&variable.name, variable.sort, &variable.span),
            };
            hidden.push((variable.id, self.bound.insert(variable.id, new.clone())));
            *variable = new;
        }
        inside(self);
        for (id, outer) in hidden {
            self.bound.remove(&id);
            self.bound.extend(outer.map(|outer| (id, outer)));
        }
    }

    fn formula(&mut self, formula: &mut Formula) {
        match formula {
            Formula::Truth(_) => {}
            Formula::Atom(_, terms) | Formula::Enumerated(_, terms) => self.terms(terms),
            Formula::Compare(_, a, b) | Formula::Successor(_, a, b) => self.terms([a, b]),
            Formula::Member(_, term) | Formula::HasValue(term) => self.term(term),
            Formula::Not(inner) => self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter_mut().for_each(|p| self.formula(p))
            }
            Formula::Implies(a, b) | Formula::Iff(a, b) => {
                [a, b].into_iter().for_each(|p| self.formula(p))
            }
            Formula::If(c, a, b) => [c, a, b].into_iter().for_each(|part| self.formula(part)),
            Formula::ForAll(variables, body) | Formula::Exists(variables, body) => {
                self.under(variables, |renewal| renewal.formula(body));
            }
            Formula::Definition(definition) => {
                for rule in &mut definition.rules {
                    self.under(&mut rule.variables, |renewal| {
                        renewal.terms(&mut rule.columns);
                        renewal.formula(&mut rule.body);
                    });
                }
            }
        }
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t mut Term>) {
        terms.into_iter().for_each(|term| self.term(term));
    }

    fn term(&mut self, term: &mut Term) {
        match &mut term.kind {
            TermKind::Variable(variable) => match self.bound.get(&variable.id) {
                Some(new) => *variable = new.clone(),
                None => self.stray = Some(variable.clone()),
            },
            TermKind::Literal(_)
            | TermKind::Element(..)
            | TermKind::First(_)
            | TermKind::Last(_) => {}
            TermKind::Apply(_, terms) => self.terms(terms),
            TermKind::Negate(inner) | TermKind::Abs(inner) => self.term(inner),
            TermKind::Arithmetic(_, a, b) => self.terms([&mut **a, b]),
            TermKind::If(condition, a, b) => {
                self.formula(condition);
                self.terms([&mut **a, b]);
            }
            TermKind::Aggregate(_, sets) => {
                for set in sets {
                    self.under(&mut set.variables, |renewal| {
                        renewal.formula(&mut set.condition);
                        renewal.term(&mut set.term);
                    });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::logic::Formula;
    use crate::syntax::sql::testing::{nowhere, shown, table};

    #[test]
    fn a_variable_that_is_bound_twice_becomes_two() {
        let rows = table("a");
        let mut formula = rows.any(rows.any(Formula::Truth(true)));
        super::formula(&mut formula, &[], &nowhere()).unwrap();
        assert_eq!(shown(&formula), "?a in Int: a(a) & (?a_2 in Int: a(a_2))");
    }

    #[test]
    fn a_variable_with_no_binder_is_an_error() {
        let error = super::formula(&mut table("a").condition, &[], &nowhere()).unwrap_err();
        assert_eq!(error.message(), "`a` has no one value where it is used");
    }
}
