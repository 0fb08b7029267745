//! Tells the searched numbers that identify something from those that measure it.
//!
//! In `edge(x, parent(x))` and `colour(x) ~= colour(y)`, the value is an identifier. An atom for each
//! value is then the best there is: tables can bound those atoms, and "all different" is a count of
//! them. In `start(a) + 5 =< start(b)` it is a measure.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::logic::{
    Comparison, Formula, Part, SymbolId, Term, TermKind, TypedSpecification, VariableId,
};
use crate::rewrite::signature::Signature;

/// A column of a searched symbol.
pub(super) type ColumnOfSymbol = (SymbolId, usize);

/// The columns whose values are used as identifiers, each with whether it is a measure too.
pub(super) fn identifiers(
    specification: &TypedSpecification,
    signature: &Signature,
) -> HashMap<ColumnOfSymbol, bool> {
    let holders = Holders::of(specification, signature);
    let (mut equated, mut arguments, mut ordered) =
        (HashSet::new(), HashSet::new(), HashSet::new());
    for part in specification.parts() {
        match part {
            Part::Formula(Formula::Compare(Comparison::Equal | Comparison::NotEqual, a, b)) => {
                let is_bare =
                    |it: &Term| it.as_variable().is_some() || holders.of_term(it).is_some();
                let sides = [a, b].map(|side| holders.inside(side));
                let differs =
                    matches!(part, Part::Formula(Formula::Compare(Comparison::NotEqual, ..)));
                if is_bare(a) && is_bare(b) || differs && sides.concat().len() == 2 {
                    equated.extend(sides.concat());
                }
            }
            Part::Formula(Formula::Compare(_, a, b)) => {
                let compared = [holders.inside(a), holders.inside(b)].concat();
                ordered.extend(compared.iter().copied().filter(|_| compared.len() > 1));
            }
            Part::Formula(Formula::Atom(symbol, of))
            | Part::Term(Term { kind: TermKind::Apply(symbol, of), .. }) => {
                let held = of.iter().enumerate().filter_map(|(at, term)| {
                    holders.of_term(term).filter(|column| *column != (*symbol, at))
                });
                arguments.extend(held);
            }
            Part::Term(Term { kind: TermKind::Aggregate(_, sets), .. }) => {
                // Rows that are grouped by a column are counted for each of its values.
                for set in sets {
                    let atoms = Part::Formula(&set.condition).descendants();
                    let columns = atoms.filter(|it| matches!(it, Part::Formula(Formula::Atom(..))));
                    let terms = columns.flat_map(Part::children).filter_map(|it| match it {
                        Part::Term(term) => Some(term),
                        Part::Formula(_) => None,
                    });
                    let is_outer =
                        |term: &&Term| term.as_variable().is_some_and(|it| !binds(part, it.id));
                    equated.extend(terms.filter(is_outer).filter_map(|it| holders.of_term(it)));
                }
            }
            _ => {}
        }
    }
    let arguments = arguments.into_iter().map(|column| (column, ordered.contains(&column)));
    arguments.chain(equated.into_iter().map(|column| (column, false))).collect()
}

fn binds(part: Part, variable: VariableId) -> bool {
    part.descendants().any(|inner| match inner {
        Part::Formula(Formula::Exists(bound, _) | Formula::ForAll(bound, _)) => {
            bound.iter().any(|own| own.id == variable)
        }
        Part::Term(Term { kind: TermKind::Aggregate(_, sets), .. }) => {
            sets.iter().flat_map(|set| &set.variables).any(|own| own.id == variable)
        }
        _ => false,
    })
}

/// The terms that hold the value of a column: the applications of a searched function, and the
/// variables in the atoms of a searched table.
struct Holders<'a> {
    signature: &'a Signature<'a>,
    variables: HashMap<VariableId, ColumnOfSymbol>,
}

impl<'a> Holders<'a> {
    fn of(specification: &TypedSpecification, signature: &'a Signature<'a>) -> Self {
        let mut variables = HashMap::new();
        for part in specification.parts() {
            if let Part::Formula(Formula::Atom(symbol, columns)) = part
                && signature.vocabulary.layouts.contains_key(symbol)
            {
                let held = columns.iter().enumerate();
                variables.extend(
                    held.filter_map(|(at, it)| Some((it.as_variable()?.id, (*symbol, at)))),
                );
            }
        }
        Self { signature, variables }
    }

    fn of_term(&self, term: &Term) -> Option<ColumnOfSymbol> {
        match &term.kind {
            TermKind::Variable(variable) => self.variables.get(&variable.id).copied(),
            TermKind::Apply(symbol, of) if self.signature.given(*symbol).is_none() => {
                Some((*symbol, of.len()))
            }
            _ => None,
        }
    }

    /// The columns that a term does arithmetic on, with repeats.
    fn inside(&self, term: &Term) -> Vec<ColumnOfSymbol> {
        match &term.kind {
            TermKind::Negate(a) | TermKind::Abs(a) => self.inside(a),
            TermKind::Arithmetic(_, a, b) => [self.inside(a), self.inside(b)].concat(),
            _ => self.of_term(term).into_iter().collect_vec(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::Example;

    #[test]
    fn an_argument_or_a_value_that_must_differ_is_an_identifier() {
        let found = |sentences: &str| {
            let example = Example::new(sentences);
            let columns = identifiers(&example.specification, &example.signature());
            let vocabulary = &example.specification.vocabulary;
            columns.keys().map(|(symbol, _)| &vocabulary[*symbol].name).sorted().join(" ")
        };
        assert_eq!(found("!x: edge(x, f(x)) & g(x) > 2"), "f");
        assert_eq!(found("!x, y: x < y => f(x) + x ~= f(y) + y"), "f");
        assert_eq!(found("a() ~= 3. b() + 2 =< c(). small(b())"), "b");
    }
}
