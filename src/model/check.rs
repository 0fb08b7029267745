//! The invariants of a model, asserted in debug builds. A fault of the grounder then shows in the
//! row that has it, and not as a wrong solution.

use super::contents::{Contents, FALSE, GroundLayer, LayerKind, Literal, NumberOperation, TRUE};
use super::views::{
    ClauseBatch, GateGroup, GroundRule, LadderGroup, NumberRow, SumBounds, SumGroup, ThresholdNode,
};

pub(super) fn contents(contents: &Contents) {
    if !cfg!(debug_assertions) {
        return;
    }
    let Contents { origins, layers, constraints, recursions, objectives, .. } = contents;
    let mut unowned = contents.last_atom + 1;
    for function in &contents.integers {
        assert_eq!(function.ids.start, unowned, "the ids of {function:?} leave a gap");
        unowned = function.ids.end;
    }
    for (position, layer) in layers.iter().enumerate() {
        assert!(layer.first >= unowned, "the ids of {layer:?} are taken");
        assert!(layer.width() > 0, "{layer:?} has no literals");
        unowned = layer.ids().end;
        if let LayerKind::Threshold { sum } = layer.kind {
            let is_sum = matches!(contents.layer(sum).kind, LayerKind::Sum);
            assert!(is_sum && sum.0 < position, "{layer:?} names no earlier sum");
        }
    }
    assert!(unowned <= contents.last_node + 1, "some ids pass the last node");
    for layer in recursions.iter().flat_map(|rules| &rules.layers).map(|&id| contents.layer(id)) {
        assert!(matches!(layer.kind, LayerKind::Exists { .. }), "rules recur through {layer:?}");
    }
    for layer in objectives.iter().map(|objective| contents.layer(objective.sum)) {
        let is_sum = matches!(layer.kind, LayerKind::Sum | LayerKind::Number(NumberOperation::Sum));
        assert!(is_sum && layer.keys == 0, "{layer:?} is no cost");
    }
    let mut named = (layers.iter().map(|part| part.origin))
        .chain(constraints.iter().map(|part| part.origin))
        .chain(recursions.iter().map(|part| part.origin))
        .chain(objectives.iter().map(|part| part.origin));
    assert!(named.all(|origin| origin.0 < origins.len()), "a part has no origin");
}

#[inline]
pub(super) fn clauses(contents: &Contents, batch: ClauseBatch) {
    debug_assert!(batch.all(|literal| literal != TRUE), "a clause has a true literal");
    debug_assert!(batch.all(|literal| is_node(contents, literal)), "a clause names no node");
}

#[inline]
pub(super) fn rule(contents: &Contents, rule: GroundRule, previous: Option<GroundRule>) {
    debug_assert!((2..=contents.last_atom).contains(&rule.head), "{rule:?} defines no atom");
    debug_assert!(previous.is_none_or(|it| it.head < rule.head), "{rule:?} follows {previous:?}");
    debug_assert!(is_node(contents, rule.body), "the body of {rule:?} is no node");
}

#[inline]
pub(super) fn gates(layer: &GroundLayer, group: GateGroup) {
    children(layer, group.conjunctions().flat_map(|row| row.literals).copied());
}

#[inline]
pub(super) fn sum(layer: &GroundLayer, group: SumGroup) {
    children(layer, group.elements().flatten().map(|summand| summand.literal));
}

#[inline]
pub(super) fn threshold(contents: &Contents, layer: &GroundLayer, node: ThresholdNode) {
    // A row with no bounds is read as true, and its sum may have no terms.
    let is_open = node.bounds == SumBounds::new(i64::MIN, i64::MAX);
    debug_assert!(
        matches!(layer.kind, LayerKind::Threshold { sum }
            if is_open || (0..contents.layer(sum).rows).contains(&node.summed)),
        "{node:?} of {layer:?} names no row of a sum"
    );
}

#[inline]
pub(super) fn ladder(layer: &GroundLayer, group: LadderGroup) {
    debug_assert!(group.rungs().is_sorted_by_key(|rung| rung.value), "a ladder's values fall");
    children(layer, group.rungs().map(|rung| rung.literal));
}

pub(super) fn number(layer: &GroundLayer, rows: &[NumberRow]) {
    children(layer, rows.iter().map(|row| row.literal));
    debug_assert!(rows.iter().all(|row| (0..layer.first).contains(&row.number)), "{rows:?}");
    debug_assert!(
        match layer.kind {
            LayerKind::Number(
                NumberOperation::Sum | NumberOperation::Cases | NumberOperation::Max,
            ) => true,
            LayerKind::Number(NumberOperation::Abs) => rows.len() == 1,
            LayerKind::Number(_) => rows.len() == 2,
            _ => false,
        },
        "{rows:?} are no operands for {layer:?}"
    );
}

#[inline]
fn children(layer: &GroundLayer, mut literals: impl Iterator<Item = Literal>) {
    let is_child = |literal: Literal| literal != FALSE && (1..layer.first).contains(&literal.abs());
    debug_assert_eq!(literals.find(|&literal| !is_child(literal)), None, "no child for {layer:?}");
}

fn is_node(contents: &Contents, literal: Literal) -> bool {
    (1..=contents.last_node).contains(&literal.abs())
}

#[cfg(all(test, debug_assertions))]
mod tests {
    use crate::model::testing::ModelBuilder;

    #[test]
    #[should_panic(expected = "no child for")]
    fn a_gate_cannot_read_its_own_layer() {
        let mut builder = ModelBuilder::new(2);
        builder.exists(&[vec![[2, 3], [2, 4]]]);
        let model = builder.model();
        _ = model.read_gates(&model.layers[0], |_| Ok(()));
    }

    #[test]
    #[should_panic(expected = "a clause names no node")]
    fn a_clause_cannot_pass_the_last_node() {
        let mut builder = ModelBuilder::new(2);
        builder.require(&[[2, -4]]);
        let model = builder.model();
        _ = model.read_clauses(&model.constraints[0], |_| Ok(()));
    }

    #[test]
    #[should_panic(expected = "follows")]
    fn an_atom_cannot_have_two_rules() {
        let mut builder = ModelBuilder::new(3);
        builder.define(&[[2, 3], [2, 4]]);
        let model = builder.model();
        _ = model.read_rules(&model.recursions[0], |_| ());
    }
}
