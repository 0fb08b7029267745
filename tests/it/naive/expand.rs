//! Tries every expansion of the structure. A confined function takes only its candidates.
//!
//! There is one saving. A well-founded definition that stands as a sentence leaves its symbols one
//! value at most, so that value is computed, where no earlier computed definition needs it.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;

use super::evaluate::{Table, Truth, Values};
use super::{Cell, Evaluator, Extent, Formula, Mode, Structure, SymbolId, Theory, definition};

const MOST_EXPANSIONS: usize = 20_000;

/// All solutions, unless there are too many expansions to try.
pub fn solutions(theory: &Theory) -> Option<Vec<Structure>> {
    let (mut computed, mut needed) = (BTreeSet::new(), BTreeSet::new());
    let (mut definitions, mut checks) = (Vec::new(), Vec::new());
    for sentence in theory.all_sentences() {
        match sentence {
            Formula::Definition(definition)
                if matches!(definition.mode, Mode::WellFounded | Mode::Equations)
                    && definition.heads().is_disjoint(&needed) =>
            {
                computed.extend(definition.heads());
                needed.extend(sentence.symbols());
                definitions.push(definition);
            }
            _ => checks.push(sentence),
        }
    }
    if count_expansions(theory, &computed) > MOST_EXPANSIONS {
        return None;
    }
    let (early, late): (Vec<_>, Vec<_>) =
        checks.into_iter().partition(|sentence| sentence.symbols().is_disjoint(&computed));
    let satisfies = |structure: &Structure, sentences: &[&Formula]| {
        sentences.iter().all(|sentence| Evaluator::new(theory, structure).holds(sentence))
    };
    let solutions = expansions(theory, &computed)
        .filter(|structure| satisfies(structure, &early))
        .filter_map(|start| {
            definitions
                .iter()
                .try_fold(start, |from, rules| definition::model(theory, rules, &from))
        })
        .filter(|structure| theory.symbol_ids().all(|id| fits(theory, structure, id)))
        .filter(|structure| satisfies(structure, &late));
    Some(solutions.collect())
}

/// How many ways there are to fill the unknown cells, but for those of the `computed` symbols.
pub fn count_expansions(theory: &Theory, computed: &BTreeSet<SymbolId>) -> usize {
    let mut count = 1_usize;
    for id in theory.symbol_ids().filter(|id| !computed.contains(id)) {
        for cell in 0..theory.symbol(id).cells.len() {
            let ways = choices(theory, id, cell).map_or(usize::MAX, |choices| choices.len().max(1));
            count = count.saturating_mul(ways);
        }
    }
    count
}

fn expansions(theory: &Theory, computed: &BTreeSet<SymbolId>) -> impl Iterator<Item = Structure> {
    let tables = |id: SymbolId| -> Vec<Rc<Table>> {
        let symbol = theory.symbol(id);
        if symbol.dropped || computed.contains(&id) {
            return vec![Rc::default()];
        }
        let cells = (0..symbol.cells.len()).map(|cell| choices(theory, id, cell).unwrap());
        cells.multi_cartesian_product().map(Rc::new).collect()
    };
    (0..theory.symbols.len()).map(SymbolId).map(tables).multi_cartesian_product().map(Structure)
}

fn choices(theory: &Theory, id: SymbolId, cell: usize) -> Option<Vec<Values>> {
    let symbol = theory.symbol(id);
    let values = match symbol.cells[cell] {
        Cell::Known(value) => vec![value],
        Cell::Unknown => {
            let nothing = symbol.may_lack_values().then_some(None);
            let candidates = symbol.confinement.candidates.get(cell).cloned();
            candidates.or_else(|| theory.values(id))?.into_iter().map(Some).chain(nothing).collect()
        }
    };
    Some(values.iter().map(|value| value.iter().map(|&v| (v, Truth::True)).collect()).collect())
}

/// Whether a symbol is what its declaration and its data say.
fn fits(theory: &Theory, structure: &Structure, id: SymbolId) -> bool {
    let symbol = theory.symbol(id);
    symbol.cells.iter().enumerate().all(|(position, &cell)| {
        let value = structure.value(id, position);
        let present = match symbol.extent {
            Extent::Domain(domain) => {
                value.is_some() == structure.value(domain, position).is_some()
            }
            _ => value.is_some() || symbol.may_lack_values(),
        };
        let agrees = cell == Cell::Unknown || cell == Cell::Known(value);
        present && agrees && structure.0[id.0][position].len() <= 1
    })
}
