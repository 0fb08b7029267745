//! Gives a trial the keys of its tables, where that cannot change its answer.
//!
//! A table with a wide number can only be searched with its key, which a trial may have dropped.
//! Take a solution without the key, and keep one row for each value of the key. A sentence still
//! holds if it only forbids rows, or asks for one and is content with any that has the right key.
//! If all do, they have a solution with the key just when they have one without.

use crate::api::named::named_in;
use crate::catalogue::{EncodedInstance, Knowledge};
use crate::logic::{Formula, Part, Sentence, Sort, SymbolId, Term, TypedSpecification, Variable};

/// The loss of all rows of a table but one for each key.
struct Thinning<'a> {
    table: SymbolId,
    key: &'a [usize],
    sorts: &'a [Sort],
    sentence: &'a Formula,
}

pub(super) fn with_harmless_keys(
    mut sentences: Vec<Sentence>,
    whole: &TypedSpecification,
    instance: &EncodedInstance,
) -> Vec<Sentence> {
    for stating in &whole.sentences {
        let Some((table, key)) = &stating.key else { continue };
        let sorts = &whole.vocabulary[*table].arguments;
        let is_unharmed = |each: &Sentence| {
            let thinning = Thinning { table: *table, key, sorts, sentence: &each.formula };
            each.key.is_some() || thinning.keeps(&each.formula, true, &[])
        };
        if matches!(instance.symbols[table.0], Knowledge::Unknown)
            && sentences.iter().all(|each| each.key != stating.key)
            && sentences.iter().any(|each| named_in(&each.formula).any(|it| it == *table))
            && sentences.iter().all(is_unharmed)
        {
            sentences.push(stating.clone());
        }
    }
    sentences
}

impl Thinning<'_> {
    /// Whether a formula that has this truth value is sure to keep it. The `chosen` variables
    /// are those for which any one value will do.
    fn keeps(&self, formula: &Formula, truth: bool, chosen: &[Variable]) -> bool {
        match formula {
            Formula::Atom(symbol, columns) if *symbol == self.table => {
                let is_content = |(at, term): (usize, &Term)| {
                    self.key.contains(&at) || self.is_any_value(term, self.sorts[at], chosen)
                };
                !truth || columns.iter().enumerate().all(is_content)
            }
            Formula::Not(inner) => self.keeps(inner, !truth, chosen),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().all(|part| self.keeps(part, truth, chosen))
            }
            Formula::Implies(premise, rest) => {
                self.keeps(premise, !truth, chosen) && self.keeps(rest, truth, chosen)
            }
            Formula::Exists(bound, body) | Formula::ForAll(bound, body) => {
                let is_choice = matches!(formula, Formula::Exists(..)) == truth;
                let chosen = if is_choice { [chosen, bound].concat() } else { Vec::new() };
                self.keeps(body, truth, &chosen)
            }
            other => named_in(other).all(|symbol| symbol != self.table),
        }
    }

    fn is_any_value(&self, term: &Term, sort: Sort, chosen: &[Variable]) -> bool {
        term.as_variable().is_some_and(|variable| {
            let is_use =
                |part: &Part| matches!(part, Part::Term(it) if it.as_variable() == Some(variable));
            let uses = Part::Formula(self.sentence).descendants().filter(is_use);
            variable.sort == sort && chosen.contains(variable) && uses.count() == 1
        })
    }
}
