//! Conjunctions, disjunctions and quantifiers, without the parts that are empty.

use crate::logic::{Formula, Variable};

pub(super) fn all(mut parts: Vec<Formula>) -> Formula {
    if parts.len() > 1 { Formula::And(parts) } else { parts.pop().unwrap_or(Formula::Truth(true)) }
}

pub(super) fn any(mut parts: Vec<Formula>) -> Formula {
    if parts.len() > 1 { Formula::Or(parts) } else { parts.pop().unwrap_or(Formula::Truth(false)) }
}

/// `!variables: guards => body`, without what is empty.
pub(super) fn for_all(
    variables: Vec<Variable>,
    guards: Vec<Formula>,
    mut body: Formula,
) -> Formula {
    if !guards.is_empty() {
        body = Formula::Implies(Box::new(all(guards)), Box::new(body));
    }
    if variables.is_empty() { body } else { Formula::ForAll(variables, Box::new(body)) }
}
