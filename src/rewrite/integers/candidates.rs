//! Picks the searched numbers that become integer variables.
//!
//! | a function's value, or a column outside a table's key | has |
//! |---|---|
//! | with few values | an atom for each |
//! | that is an identifier, with no more values than the data have rows | an atom for each |
//! | of a type with gaps, or one that has no arithmetic | an atom for each, since the data list them |
//! | that a recursion derives, unless that is `ordered` | an atom for each |
//! | any other | an integer variable |
//!
//! A function to `Int` that the sentences hold between two ends is taken to have those values. If
//! they are few, they become its type, so it grounds as if it had been declared with them.

use std::collections::HashMap;

use itertools::Itertools;

use super::roles::SymbolRoles;
use super::uses;
use crate::catalogue::Knowledge;
use crate::diagnostic::{Error, Result};
use crate::logic::{Sort, SymbolId, TypedSpecification};
use crate::passes::{Cutoff, Pass, Passes};
use crate::rewrite::form::Domain;
use crate::rewrite::ranges;
use crate::rewrite::signature::Signature;

/// A number with no more values than this has an atom for each.
pub(super) const NARROW: Cutoff<f64> = Cutoff { name: "narrow number", usual: 64.0, low: 0.0 };

/// So has an identifier with this many values. Unless it is a measure too, it may also have so many
/// for each row of the largest table.
const IDENTIFIERS: Cutoff<(f64, f64)> =
    Cutoff { name: "listed identifiers", usual: (1024.0, 4.0), low: (0.0, 0.0) };

/// No symbol with more atoms than this is listed if it could be kept whole.
const MOST_ATOMS: f64 = 1e7;

/// Which searched numbers are kept whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Keeping {
    #[default]
    AllThatPay,
    /// Only the symbols whose types are too wide for atoms.
    OnlyTheWidest,
}

/// Columns of a symbol that could be integer variables, and the columns that decide them.
pub(super) struct Candidate {
    pub symbol: SymbolId,
    pub key: Vec<usize>,
    pub columns: Vec<usize>,
}

pub(super) fn choose(
    specification: &TypedSpecification,
    signature: &mut Signature,
    roles: &SymbolRoles,
    passes: &Passes,
    keeping: Keeping,
) -> Result<Vec<Candidate>> {
    let searched = signature.searched().into_iter();
    let open = searched.filter(|it| !roles.settled.contains(it) && !roles.listed.contains(it));
    let mut chosen = Vec::new();
    for symbol in open {
        chosen.extend(candidate(symbol, specification, signature, roles)?);
    }
    if chosen.is_empty() {
        return Ok(chosen);
    }
    let stated = stated_ranges(specification, signature, roles, &chosen);
    let is_widest = |symbol| match stated.get(&symbol) {
        Some(&(low, high)) => high as f64 - low as f64 >= MOST_ATOMS,
        None => (MOST_ATOMS..f64::INFINITY).contains(&signature.product(symbol)),
    };
    if keeping == Keeping::OnlyTheWidest {
        chosen.retain(|candidate| is_widest(candidate.symbol));
        return Ok(chosen);
    }
    if !passes.has(Pass::Integers) {
        // Some numbers can have no atoms, and then those that rules define may read them.
        let is_untyped = |symbol| signature.product(symbol).is_infinite();
        let is_listed = |symbol| {
            stated.get(&symbol).is_some_and(|it| (it.1.abs_diff(it.0) as f64) < MOST_ATOMS.sqrt())
        };
        chosen.retain(|it| is_widest(it.symbol) || is_untyped(it.symbol) && !is_listed(it.symbol));
        let is_needed =
            |it: &Candidate| is_widest(it.symbol) || !roles.defined.contains(&it.symbol);
        return Ok(if chosen.iter().any(is_needed) { chosen } else { Vec::new() });
    }
    let identifiers = uses::identifiers(specification, signature);
    let rows = signature.instance.symbols.iter().map(|knowledge| match knowledge {
        Knowledge::Given(table) => table.rows as f64,
        _ => 0.0,
    });
    let (rows, (least, for_each_row)) = (rows.fold(0.0, f64::max), passes.cutoff(IDENTIFIERS));
    for Candidate { symbol, key, columns } in &mut chosen {
        let sizes = signature.columns(*symbol).into_iter().map(|it| it.map(|it| it.size as f64));
        let sizes = sizes.collect_vec();
        let keys: f64 = key.iter().filter_map(|&at| sizes[at]).product();
        let stated = stated.get(symbol).copied();
        columns.retain(|&column| {
            let stated = stated.map(|(low, high)| (i128::from(high) - i128::from(low) + 1) as f64);
            let listed = match identifiers.get(&(*symbol, column)) {
                Some(false) => least.max(for_each_row * rows.max(keys)),
                Some(true) => least,
                None => 0.0,
            };
            let values = sizes[column].or(stated).unwrap_or(f64::INFINITY);
            values > listed.max(passes.cutoff(NARROW))
        });
        if let Some((low, high)) = stated.filter(|_| columns.is_empty()) {
            let name = &signature.vocabulary[*symbol].name;
            tracing::debug!(
                name,
                low,
                high,
                "a function to `Int` has few values, so they are its type"
            );
            let sort = signature.add_integers(&format!("{{{low}..{high}}}"), *symbol, low, high);
            signature.vocabulary.symbols[symbol.0].result = Some(sort);
        }
    }
    chosen.retain(|candidate| !candidate.columns.is_empty());
    Ok(chosen)
}

/// A rule drops a head that is outside its type, so a defined function keeps the one that it has.
fn stated_ranges(
    specification: &TypedSpecification,
    signature: &Signature,
    roles: &SymbolRoles,
    candidates: &[Candidate],
) -> HashMap<SymbolId, (i64, i64)> {
    let functions = candidates.iter().map(|candidate| candidate.symbol).filter(|symbol| {
        signature.vocabulary[*symbol].result == Some(Sort::Int) && !roles.defined.contains(symbol)
    });
    ranges::stated(&specification.sentences, signature, &functions.collect_vec())
}

fn candidate(
    symbol: SymbolId,
    specification: &TypedSpecification,
    signature: &Signature,
    roles: &SymbolRoles,
) -> Result<Option<Candidate>> {
    let (vocabulary, domains) = (&signature.vocabulary, signature.columns(symbol));
    let (declared, layout) = (&vocabulary[symbol], vocabulary.layouts.get(&symbol));
    let is_number = |(sort, domain): (Sort, &Option<Domain>)| match vocabulary.root(sort) {
        Sort::Type(_) | Sort::Bool => false,
        // Only rules and the type of a column say how many decimal places there are.
        _ if sort == Sort::Real => layout.is_some() || roles.asserted.contains(&symbol),
        _ => domain.as_ref().is_none_or(|domain| domain.table.is_none() && domain.size > 0),
    };
    let numbers = declared.columns().zip(&domains).positions(is_number).collect_vec();
    let outside = |key: &[usize]| {
        let columns = numbers.iter().copied().filter(|at| !key.contains(at)).collect_vec();
        let is_finite = |at: usize| columns.contains(&at) || domains[at].is_some();
        let candidate = Candidate { symbol, key: key.to_vec(), columns: columns.clone() };
        ((0..domains.len()).all(is_finite) && !columns.is_empty()).then_some(candidate)
    };
    if declared.result.is_some() {
        return Ok(outside(&Vec::from_iter(0..declared.arguments.len())));
    }
    let Some(layout) = layout.filter(|it| it.columns.len() == domains.len()) else {
        return Ok(None);
    };
    let keys = specification.sentences.iter().filter_map(|sentence| sentence.key.as_ref());
    let keys = keys.filter(|(table, _)| *table == symbol).filter_map(|(_, key)| outside(key));
    let values = |candidate: &Candidate| -> f64 {
        let size = |&at: &usize| domains[at].as_ref().map_or(f64::INFINITY, |it| it.size as f64);
        candidate.columns.iter().map(size).fold(0.0, f64::max)
    };
    let best = keys.min_by(|a, b| values(b).total_cmp(&values(a)));
    // Some sentences are tried by themselves, and then the one that states the key may be missing.
    let lost = outside(&layout.key).filter(|_| best.is_none() && !layout.key.is_empty());
    if lost.is_some_and(|candidate| values(&candidate) > IDENTIFIERS.usual.0)
        && specification.query.is_none()
    {
        return Err(Error::too_large(format!(
            "`{}` has too many rows to choose from without its key",
            declared.name
        ))
        .at(&declared.span, ""));
    }
    Ok(best)
}
