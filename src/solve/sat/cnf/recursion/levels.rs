//! Forbids cycles by a level mapping, after Hitzler and Wendt. Each atom on a cycle gets a number in
//! binary, its level, and a true atom must follow from atoms of lower levels.
//!
//! ```text
//! p <- q | a.    p => (q & level(q) < level(p)) | a
//! q <- p.        q => p & level(p) < level(q)
//! ```
//!
//! The completion alone allows p and q without a. Here each would have to be below the other.
//!
//! An assignment is the two-valued well-founded model just if every value has a justification, and
//! the only cycles among those join false formulas without a negation. So levels fall along every
//! justification, and fall strictly except from a false formula to a false child. Without
//! negation, the false formulas can all take level 0, and need no clauses.
//!
//! A gate with one parent in the component uses that parent's level.

use super::graph::{Child, CyclicComponent, VertexKind};
use crate::solve::sat::cnf::clauses::{BOTTOM, Clauses, Lit, TOP};
use crate::solve::sat::cnf::nodes::{Demand, Nodes};

struct Levels<'a> {
    component: &'a CyclicComponent,
    /// By the vertex, the bits of its own level, the highest first.
    bits: Vec<Option<Vec<Lit>>>,
}

pub(super) fn encode(nodes: &mut Nodes, component: &CyclicComponent) {
    let levels = Levels::new(&mut nodes.clauses, component);
    let signs: &[i64] = if component.has_negation() { &[1, -1] } else { &[1] };
    for (owner, bits) in levels.bits.iter().enumerate() {
        if let (Some(bits), false) = (bits, nodes.clauses.failed()) {
            signs.iter().for_each(|&sign| levels.justify(nodes, owner, bits, sign));
        }
    }
}

impl<'a> Levels<'a> {
    fn new(clauses: &mut Clauses, component: &'a CyclicComponent) -> Self {
        let vertices = &component.vertices;
        let mut parents = vec![0_usize; vertices.len()];
        let children = vertices.iter().flat_map(|vertex| &vertex.children);
        children.filter_map(|child| child.inner).for_each(|inner| parents[inner] += 1);
        let owns = (vertices.iter().zip(parents))
            .map(|(vertex, parents)| vertex.kind == VertexKind::Atom || parents > 1);
        let width = owns.clone().filter(|&owns| owns).count().next_power_of_two().ilog2();
        let bits = owns.map(|owns| owns.then(|| (0..width).map(|_| clauses.fresh()).collect()));
        Self { component, bits: bits.collect() }
    }

    /// Requires a justification for `owner` where it is true, or with a negative sign false.
    fn justify(&self, nodes: &mut Nodes, owner: usize, level: &[Lit], sign: i64) {
        let vertices = &self.component.vertices;
        let mut claims = vec![(owner, nodes.literal(sign * vertices[owner].formula, Demand::BOTH))];
        while let Some((vertex, guard)) = claims.pop() {
            let (kind, children) = (vertices[vertex].kind, &vertices[vertex].children);
            let mut claim = |nodes: &mut Nodes, child: &Child, guard: Lit| match child.inner {
                _ if guard == BOTTOM => {}
                None => nodes.require(guard, [sign * child.formula]),
                Some(inner) => match &self.bits[inner] {
                    None => claims.push((inner, guard)),
                    Some(lower) => {
                        nodes.require(guard, [sign * child.formula]);
                        let strict = sign > 0 || self.component.is_negation(child);
                        below(&mut nodes.clauses, guard, lower, level, strict);
                    }
                },
            };
            if children.len() == 1 || (kind == VertexKind::And) == (sign > 0) {
                children.iter().for_each(|child| claim(nodes, child, guard));
                continue;
            }
            let mut choices = vec![-guard];
            for child in children {
                if child.inner.is_none() {
                    choices.push(nodes.literal(sign * child.formula, Demand::POSITIVE));
                } else {
                    let chosen = nodes.clauses.fresh();
                    claim(nodes, child, chosen);
                    choices.push(chosen);
                }
            }
            nodes.clauses.add(choices);
        }
    }
}

/// Where `guard` holds, `lower` is less than `upper`, or equal if that is not `strict`.
fn below(clauses: &mut Clauses, mut guard: Lit, lower: &[Lit], upper: &[Lit], strict: bool) {
    let tie = if strict { BOTTOM } else { TOP };
    if lower == upper {
        return clauses.add([-guard, tie]);
    }
    for (position, (&low, &high)) in lower.iter().zip(upper).enumerate() {
        let rest = if position + 1 == lower.len() { tie } else { clauses.fresh() };
        if rest != BOTTOM {
            clauses.add([-guard, -low, high]);
        }
        clauses.add([-guard, -low, rest]);
        clauses.add([-guard, high, rest]);
        guard = rest;
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::super::graph::components;
    use super::*;
    use crate::control::Control;
    use crate::model::testing::ModelBuilder;
    use crate::model::{Literal, TRUE};
    use crate::solve::sat::cnf::gates;
    use crate::solve::sat::cnf::nodes::record;

    /// The true atoms of each model of some rules. Node 7 is `3 | 4`.
    fn models(rules: &[[Literal; 2]]) -> Vec<Vec<Lit>> {
        let mut builder = ModelBuilder::new(3);
        builder.exists(&[vec![[3, TRUE], [4, TRUE]]]);
        builder.define(rules);
        let model = builder.model();
        let cycles = components(&model, &Control::default(), &model.recursions[0]).unwrap();
        let clauses = record(model.last_atom, model.last_node, |nodes| {
            for &[head, body] in rules {
                nodes.require(TOP, [-head, body]);
                nodes.require(TOP, [head, -body]);
            }
            cycles.iter().for_each(|component| encode(nodes, component));
            let read = model.read_gates(&model.layers[0], |group| {
                gates::encode(nodes, group, &mut Vec::new());
                Ok(())
            });
            read.unwrap();
        });
        let last = clauses.iter().flatten().map(|literal| literal.abs()).max().unwrap();
        let holds = |bits: u32, literal: Lit| (bits >> literal.abs() & 1 == 1) == (literal > 0);
        (0..2 << last)
            .filter(|&bits| clauses.iter().all(|clause| clause.iter().any(|&l| holds(bits, l))))
            .map(|bits| (2..=4).filter(|&atom| holds(bits, atom)).collect_vec())
            .sorted()
            .dedup()
            .collect()
    }

    #[test]
    fn a_positive_cycle_is_true_only_with_support_from_outside() {
        assert_eq!(models(&[[2, 7], [3, 2]]), [vec![], vec![2, 3, 4]]);
    }

    #[test]
    fn a_cycle_through_negation_has_a_model_only_where_something_breaks_it() {
        assert_eq!(models(&[[2, 7], [3, -2]]), [[2, 4]]);
    }
}
