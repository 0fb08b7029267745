//! Leaves out the atoms of large predicates that no constraint and no cost could need true.
//!
//! If `p` occurs only in `!x, y: edge(x, y) => p(x, y) | p(y, x)`, then only the edges and their
//! reverses are possible for it, and not all pairs.
//!
//! Making the other atoms false in a solution breaks no constraint and changes no cost. So
//! solutions are lost, but never the last one or the best. That does not hold of a function, which
//! needs its values, or of a symbol in a recursion, so those keep their atoms.

use super::execute::Executor;
use super::setting::Setting;
use super::theory::FlatTheory;
use super::tighten::{MOST_WORK, NewBound, tighten};
use super::unlimited;
use crate::diagnostic::Result;
use crate::logic::{Role, SymbolId};
use crate::passes::{Cutoff, Pass};
use crate::rewrite::approximate::{Approximation, Side};
use crate::rewrite::bounds::Bounds;
use crate::rewrite::form::{Expr, Form, Var};
use crate::rewrite::miniscope::miniscope;
use crate::rewrite::relevance::Relevance;

/// With fewer atoms, a symbol keeps those that nothing needs.
const FEW_ATOMS: Cutoff<f64> = Cutoff { name: "few atoms", usual: 1e6, low: 0.0 };

/// The narrower bounds, and whether any atom was left out.
pub(super) fn narrow(
    setting: &Setting,
    theory: &FlatTheory,
    mut bounds: Bounds,
    executor: &mut Executor,
) -> Result<(Bounds, bool)> {
    let Setting { specification, signature, passes, .. } = *setting;
    if !passes.has(Pass::Relevance) || specification.query.is_some() {
        return Ok((bounds, false));
    }
    let costs: Vec<_> = theory.costs.iter().flat_map(|(_, parts)| parts).cloned().collect();
    let most_work = unlimited::effort(MOST_WORK, signature, &bounds, passes);
    let mut abridged = false;
    for symbol in signature.searched() {
        let declared = &signature.vocabulary[symbol];
        let large = declared.role == Role::Hidden
            || bounds.size(signature, symbol) > passes.cutoff(FEW_ATOMS);
        let in_recursion = theory.is_recursive(symbol)
            || theory.recursions.iter().any(|recursion| recursion.uses(|used| used == symbol));
        if !large || in_recursion || declared.result.is_some() {
            continue;
        }
        let columns = &signature.variables(symbol);
        let atom =
            |symbol: SymbolId, of: &[Expr], side: Side| bounds.atom(signature, symbol, of, side);
        let relevance = Relevance { symbol, columns, bounds: &Approximation::new(&atom, passes) };
        let needed =
            theory.constraints.iter().map(|(_, block)| relevance.of(&block.form(), Some(false)));
        let needed = miniscope(&Form::or(needed.chain([relevance.in_sum(&costs)])));
        let form = &atom(symbol, &Var::exprs(columns), Side::Possible) & &needed;
        let bound = NewBound { symbol, side: Side::Possible, columns, form };
        if tighten(&mut bounds, bound, most_work, signature, executor)? == Some(true) {
            tracing::debug!(
                symbol = declared.name,
                "kept only the atoms that something could need"
            );
            abridged = true;
        }
    }
    Ok((bounds, abridged))
}

#[cfg(test)]
mod tests {
    use super::super::GroundOptions;
    use super::super::testing::Sample;

    #[test]
    fn a_large_symbol_keeps_only_the_atoms_that_a_clause_could_need() {
        let vocabulary = "type V := {1..2000}  edge: V * V -> Bool  p: V * V -> Bool";
        let theory = "!x, y in V: edge(x, y) => p(x, y) | p(y, x).";
        let sample = Sample::new(vocabulary, theory, "edge := {(1, 2)}.");
        let store = sample
            .ground(&GroundOptions { relevant_only: true, ..GroundOptions::default() })
            .unwrap();
        assert!(store.abridged);
        assert_eq!(sample.atoms(&store, "p"), [[1, 2, 2], [2, 1, 3]]);
        assert_eq!(sample.store().last_atom, 4_000_001);
    }
}
