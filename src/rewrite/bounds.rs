//! Finds atoms that have the same truth value in every solution. They then need no variable, and
//! the atoms that are left can guard.
//!
//! A block must not hold. So wherever all its conjuncts but one are certain, that one is false.
//! This is unit propagation, done on whole tables before grounding.
//!
//! ```text
//! sentence   !x: q(x) => small(x)
//! block      ?x: q(x) & ~small(x)
//! so         q(x) is false wherever ~small(x)
//! ```
//!
//! A count gives bounds too. If `#{x: p(x)} =< 2`, and two atoms of `p` are certain, then all
//! others are false.
//!
//! The constraints stay in the theory, so a bound that is missed loses nothing. A bound only has to
//! be sound, and it is, because "certain" implies "true in every solution": see `approximate`.

use std::collections::HashMap;
use std::rc::Rc;

use super::approximate::{Approximation, Side};
use super::cutoff::unless_it_gives_ranges;
use super::form::{Block, Expr, Form, FormKind, Given, Rel, Substitution, Var, WeightedSet};
use super::miniscope::miniscope;
use super::signature::Signature;
use crate::logic::SymbolId;
use crate::passes::{Cutoff, Passes};

/// All but one literal of a longer clause are seldom certain, and each try costs a grounding of it.
const MOST_LITERALS: Cutoff<usize> = Cutoff { name: "bounding literals", usual: 4, low: 2 };

/// The tuples of each searched symbol that are certainly true, and those that are possibly true.
/// With no table, none is certain and all are possible.
#[derive(Default)]
pub(crate) struct Bounds(pub HashMap<(SymbolId, Side), Rc<Rel>>);

/// In every solution, the atom has this truth value wherever the block holds.
pub(crate) struct Consequence {
    pub symbol: SymbolId,
    pub truth: bool,
    arguments: Vec<Expr>,
    block: Block<Given>,
}

impl Bounds {
    pub fn get(&self, symbol: SymbolId, side: Side) -> Option<&Rc<Rel>> {
        self.0.get(&(symbol, side))
    }

    /// How many tuples are possible. It is infinite for a number that has no range yet.
    pub fn size(&self, signature: &Signature, symbol: SymbolId) -> f64 {
        self.get(symbol, Side::Possible).map_or_else(|| signature.product(symbol), |rel| rel.rows)
    }

    /// Where an atom is certain, or where it is possible.
    pub fn atom(
        &self,
        signature: &Signature,
        symbol: SymbolId,
        of: &[Expr],
        side: Side,
    ) -> Form<Given> {
        match (self.get(symbol, side), side) {
            (Some(rel), _) => Form::given(rel, of.to_vec()),
            (None, Side::Possible) => Form::fit(of, &signature.columns(symbol)),
            (None, Side::Certain) => Form::truth(false),
        }
    }

    /// What follows for single atoms, under the bounds so far, if the block must not hold.
    pub fn consequences(
        &self,
        signature: &Signature,
        block: &Block,
        passes: &Passes,
    ) -> Vec<Consequence> {
        let literals = block.conjuncts.iter().filter(|conjunct| !conjunct.is_given()).count();
        if literals > unless_it_gives_ranges(MOST_LITERALS, &block.conjuncts, passes) {
            return Vec::new();
        }
        let atom =
            |symbol: SymbolId, of: &[Expr], side: Side| self.atom(signature, symbol, of, side);
        let approximation = Approximation::new(&atom, passes);
        let unlimited = |symbol: SymbolId| self.size(signature, symbol).is_infinite();
        // No table lists the possible atoms of a symbol that has no range yet.
        let sure = |form: &Form| {
            if form.uses(&unlimited) {
                Form::truth(false)
            } else {
                approximation.of(form, Side::Certain)
            }
        };
        let certain: Vec<Form<Given>> = block.conjuncts.iter().map(sure).collect();
        // A conjunct that is never certain can only be the one that fails.
        let never: Vec<usize> =
            (0..certain.len()).filter(|&at| certain[at].as_truth() == Some(false)).collect();
        let candidates = match never.len() {
            0 => (0..certain.len()).filter(|&at| !block.conjuncts[at].is_given()).collect(),
            1 => never,
            _ => Vec::new(),
        };
        let consequence = |at: usize| {
            let mut rest = Block { variables: block.variables.clone(), conjuncts: certain.clone() };
            rest.conjuncts.remove(at);
            let (positive, literal) = block.conjuncts[at].signed();
            if let FormKind::Atom(symbol, arguments) = literal.kind() {
                let arguments = arguments.clone();
                return Some(Consequence {
                    symbol: *symbol,
                    truth: !positive,
                    arguments,
                    block: rest,
                });
            }
            let (part, limit) =
                limited_count(&block.conjuncts[at]).filter(|_| !literal.uses(&unlimited))?;
            one_too_many(part, limit, rest, &approximation)
        };
        candidates.into_iter().filter_map(consequence).collect()
    }
}

/// The count and the limit, if the formula is true whenever that count exceeds that limit.
fn limited_count(form: &Form) -> Option<(&WeightedSet, Expr)> {
    let (positive, inner) = form.signed();
    let FormKind::Threshold(threshold) = inner.kind() else { return None };
    let [part @ WeightedSet { factor: None, .. }] = &threshold.parts[..] else { return None };
    let limit = match (positive, &threshold.low, &threshold.high) {
        (true, Some(low), None) => low.clone() - Expr::constant(1),
        (false, _, Some(high)) => high.clone(),
        _ => return None,
    };
    (part.weight.as_constant() == Some(1) && part.choice.is_none()).then_some((part, limit))
}

/// Where the certain members of a count reach its limit, each other member is false.
fn one_too_many(
    part: &WeightedSet,
    limit: Expr,
    mut rest: Block<Given>,
    bounds: &Approximation,
) -> Option<Consequence> {
    let (copies, mut renaming) = Substitution::renaming(&part.variables);
    let (given, searched): (Vec<Form>, Vec<Form>) =
        renaming.apply(&part.condition).conjuncts().into_iter().partition(Form::is_given);
    let [member] = &searched[..] else { return None };
    let FormKind::Atom(symbol, arguments) = member.kind() else { return None };
    rest.variables.extend(copies);
    rest.conjuncts.extend(given.iter().filter_map(Form::as_given));
    rest.conjuncts.push(Form::at_most(limit, bounds.extreme(std::slice::from_ref(part), false)));
    rest.conjuncts.push(!&bounds.of(member, Side::Certain));
    Some(Consequence { symbol: *symbol, truth: false, arguments: arguments.clone(), block: rest })
}

impl Consequence {
    /// The given condition under which it fixes the tuple `columns`.
    pub fn condition(&self, columns: &[Var]) -> Form<Given> {
        let mut block = self.block.clone();
        block.conjuncts.push(Form::equal_all(columns, &self.arguments));
        miniscope(&block.form())
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    fn consequences(example: Example) -> String {
        let (signature, block) = (example.signature(), example.blocks().remove(0));
        let show = |found: &Consequence| {
            let condition = example.show(&found.condition(&signature.variables(found.symbol)));
            format!(
                "{} is {} where {condition}",
                signature.vocabulary[found.symbol].name, found.truth
            )
        };
        example
            .bounds()
            .consequences(&signature, &block, &example.passes)
            .iter()
            .map(show)
            .join("; ")
    }

    #[test]
    fn the_last_literal_of_a_block_fails() {
        assert_each(
            consequences,
            &[
                ("!x: q(x) => small(x)", "q is false where ~small(x1)"),
                (
                    "!x, y: p(x) & edge(x, y) => q(y)",
                    "q is true where ?x: certain_p(x) & edge(x, x1)",
                ),
                ("!x: q(x) | r(x)", ""),
            ],
        );
    }

    #[test]
    fn a_long_clause_gives_no_bound() {
        let sentence = "p(1) & p(2) => u()";
        assert_each(consequences, &[(sentence, "u is true where certain_p(1) & certain_p(2)")]);
        assert_each(|example| consequences(example.with_low_cutoffs()), &[(sentence, "")]);
    }

    #[test]
    fn a_full_count_rules_out_its_other_members() {
        assert_each(
            consequences,
            &[("#{x: p(x)} =< 2", "p is false where 2 =< #{x: certain_p(x)} & ~certain_p(x1)")],
        );
    }
}
