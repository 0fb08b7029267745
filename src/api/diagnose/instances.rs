//! A sentence is the conjunction of its instances: one for each value of its leading universal
//! variables. `~?x: a` leads with `x` too, and so does `a => !x: b`.

use crate::logic::{Formula, Variable};

/// A sentence as `!variables: body`. The variables have different names.
pub(super) struct Instances {
    pub variables: Vec<Variable>,
    pub body: Formula,
}

impl Instances {
    pub fn of(sentence: &Formula) -> Self {
        let mut variables = Vec::new();
        let body = peel(sentence.clone(), &mut variables);
        Self { variables, body }
    }

    pub fn names(&self) -> Vec<String> {
        self.variables.iter().map(|variable| variable.name.to_string()).collect()
    }
}

fn peel(formula: Formula, found: &mut Vec<Variable>) -> Formula {
    let new = |bound: &[Variable]| bound.iter().all(|v| found.iter().all(|w| w.name != v.name));
    match formula {
        Formula::ForAll(bound, body) if new(&bound) => {
            found.extend(bound);
            peel(*body, found)
        }
        Formula::Implies(premise, rest) => Formula::Implies(premise, Box::new(peel(*rest, found))),
        Formula::Not(inner) => match *inner {
            Formula::Exists(bound, body) if new(&bound) => {
                found.extend(bound);
                peel(!*body, found)
            }
            Formula::Not(twice) => peel(*twice, found),
            other => !other,
        },
        other => other,
    }
}
