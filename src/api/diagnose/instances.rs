//! A sentence is the conjunction of its instances: one for each value of its leading universal
//! variables. `~?x: a` leads with `x` too, and so does `a => !x: b`.

use crate::ground::Atoms;
use crate::logic::{Comparison, Formula, Part, Term, Variable};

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

    /// Moves into the body each variable that stands for the value of an integer variable, as `t`
    /// does in `start(j) = t => ...`. It would make an instance for each of its many values.
    pub fn leave_out_numbers(&mut self, split: &[Atoms]) {
        let mut inner: Vec<Variable> = Vec::new();
        while let Some(at) = self.variables.iter().position(|it| self.is_number(it, split, &inner))
        {
            inner.push(self.variables.remove(at));
        }
        if !inner.is_empty() {
            self.body = Formula::ForAll(inner, Box::new(self.body.clone()));
        }
    }

    /// Whether a variable fills a column of numbers, or is equated with a term that reads one.
    fn is_number(&self, variable: &Variable, split: &[Atoms], known: &[Variable]) -> bool {
        let is_it = |term: &Term| term.as_variable() == Some(variable);
        let reads_one = |term: &Term| {
            known.iter().any(|it| Part::Term(term).mentions(it))
                || Part::Term(term).symbols().any(|id| split.iter().any(|it| it.symbol == id))
        };
        Part::Formula(&self.body).descendants().any(|part| match part {
            Part::Formula(Formula::Atom(symbol, columns)) => (split.iter())
                .any(|it| it.symbol == *symbol && it.numbers.iter().any(|&at| is_it(&columns[at]))),
            Part::Formula(Formula::Compare(Comparison::Equal | Comparison::NotEqual, a, b)) => {
                is_it(a) && reads_one(b) || is_it(b) && reads_one(a)
            }
            _ => false,
        })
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
