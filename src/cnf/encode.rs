//! One pass from the top: the constraints, the recursions, then the layers from last to first.
//! A layer's ids lie above its children's, so every use of a node is seen before it is encoded.

use std::time::Instant;

use super::clauses::{Clauses, Lit, Sink, too_many_variables};
use super::exclusion::Ladders;
use super::groups::each_group;
use super::nodes::{Need, Nodes};
use super::recursion::{self, Circuit};
use super::sum::{Sum, Threshold, Thresholds};
use super::{Share, Streamed, Summary, gates};
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;
use crate::ground::{Constraint, Layer, Store};
use crate::model::{LayerId, LayerKind, OriginId};
use crate::passes::{Pass, Passes};

/// What the reader of the clauses does for itself. By default nothing: the CNF stands alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reader {
    pub finds_unfounded_sets: bool,
    pub optimises: bool,
}

/// What a search needs beside the clauses.
#[derive(Debug, Default)]
pub(crate) struct Encoded {
    pub summary: Summary,
    /// The positive cycles that the clauses do not forbid.
    pub circuit: Circuit,
    /// Each objective's cost. Their literals are exact.
    pub costs: Vec<Sum>,
}

struct Encoder<'a> {
    store: &'a Store,
    workspace: &'a Workspace,
    nodes: Nodes<'a>,
    thresholds: Thresholds,
    /// By the `Sum` layer, the thresholds on it that are needed.
    pending: Vec<Vec<Threshold>>,
    ladders: Ladders,
    encoded: Encoded,
}

pub(crate) fn encode<'a>(
    store: &'a Store,
    workspace: &'a Workspace,
    passes: &Passes,
    reader: Reader,
    sink: Sink<'a>,
) -> Result<Encoded> {
    let atoms = Lit::try_from(store.last_atom.max(1)).map_err(|_| too_many_variables())?;
    let nodes = Nodes::new(Clauses::new(atoms, sink), store.last_node, passes.has(Pass::Polarity));
    let mut encoded = Encoded::default();
    encoded.summary.origins = vec![Share::default(); store.origins.len()];
    encoded.summary.steps = vec![None; store.steps.len()];
    encoded.costs = vec![Sum::default(); if reader.optimises { store.objectives.len() } else { 0 }];
    let (mut thresholds, pending) = (Thresholds::default(), vec![Vec::new(); store.layers.len()]);
    let exclusive = |layer: &Layer| matches!(layer.kind, LayerKind::Ladder { exclusive: true });
    thresholds.postponed = store.layers.iter().any(exclusive).then(Vec::new);
    let ladders = Ladders::new(store.last_atom);
    let mut encoder = Encoder { store, workspace, nodes, thresholds, pending, ladders, encoded };

    for constraint in &store.constraints {
        encoder.charge(constraint.origin, |encoder| encoder.constraint(constraint))?;
    }
    for rules in &store.recursions {
        encoder.charge(rules.origin, |Encoder { nodes, encoded, .. }| {
            let circuit = reader.finds_unfounded_sets.then_some(&mut encoded.circuit);
            recursion::encode(store, workspace, rules, nodes, circuit)
        })?;
    }
    let mut postponed = Vec::new();
    for (position, layer) in store.layers.iter().enumerate().rev() {
        encoder.charge(layer.origin, |encoder| encoder.layer(LayerId(position), layer))?;
        let groups = encoder.thresholds.postponed.as_mut().map(std::mem::take);
        postponed.extend(groups.map(|groups| (layer.origin, groups)));
    }
    for (origin, groups) in postponed {
        encoder.charge(origin, |Encoder { nodes, ladders, .. }| {
            ladders.at_most_one(&mut nodes.clauses, &groups);
            Ok(())
        })?;
    }
    encoder.finish()
}

impl Encoder<'_> {
    /// Does some work, and books its clauses, its time and its failure to an origin.
    fn charge(
        &mut self,
        origin: OriginId,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (start, before) = (Instant::now(), self.nodes.clauses.count());
        let span = &self.store.origins[origin.0].span;
        self.workspace.control().working_on(span);
        let done = work(self);
        // A failure of the sink is no fault of the origin.
        self.nodes.clauses.check()?;
        done.map_err(|error| error.or_at(span, "while grounding this"))?;
        let share = &mut self.encoded.summary.origins[origin.0];
        share.clauses += self.nodes.clauses.count() - before;
        share.seconds += start.elapsed().as_secs_f64();
        Ok(())
    }

    fn constraint(&mut self, constraint: &Constraint) -> Result<()> {
        let (start, mut rows) = (Instant::now(), 0);
        self.workspace.stream(&constraint.query, |batch| {
            rows += batch.rows as u64;
            self.nodes.require_rows(batch);
            self.nodes.clauses.check()
        })?;
        if let Some(step) = self.encoded.summary.steps.get_mut(constraint.step) {
            let streamed = step.get_or_insert_with(Streamed::default);
            streamed.rows += rows;
            streamed.seconds += start.elapsed().as_secs_f64();
        }
        Ok(())
    }

    fn layer(&mut self, id: LayerId, layer: &Layer) -> Result<()> {
        let nodes = &mut self.nodes;
        match layer.kind {
            LayerKind::Sum => self.sums(id, layer),
            LayerKind::Exists { .. } if nodes.needs_any(layer.first, 2 * layer.rows) => {
                let mut choices = Vec::new();
                each_group(self.workspace, layer, |group| {
                    gates::exists(nodes, layer, group, &mut choices);
                    nodes.clauses.check()
                })
            }
            _ if !nodes.needs_any(layer.first, layer.rows) => Ok(()),
            LayerKind::Exists { .. } => Ok(()),
            LayerKind::Ladder { exclusive } => each_group(self.workspace, layer, |group| {
                if gates::ladder(nodes, layer, group, exclusive) && exclusive {
                    self.ladders.add(group);
                }
                nodes.clauses.check()
            }),
            LayerKind::Threshold { sum } => each_group(self.workspace, layer, |group| {
                for (id, row) in (layer.first + group.start..).zip(group.rows()) {
                    if let (Some((head, need)), &[summed, low, high]) = (nodes.head(id), row) {
                        self.pending[sum.0].push(Threshold { summed, low, high, head, need });
                    }
                }
                Ok(())
            }),
        }
    }

    fn sums(&mut self, id: LayerId, layer: &Layer) -> Result<()> {
        let mut pending = std::mem::take(&mut self.pending[id.0]);
        let costs = self.store.objectives.iter().zip(&mut self.encoded.costs);
        let mut costs: Vec<_> = costs.filter(|(objective, _)| objective.sum == id).collect();
        if pending.is_empty() && costs.is_empty() {
            return Ok(());
        }
        pending.sort_by_key(|threshold| threshold.summed);
        let mut rest = &pending[..];
        each_group(self.workspace, layer, |group| {
            let count = rest.iter().take_while(|next| next.summed == group.start).count();
            let (own, later) = rest.split_at(count);
            rest = later;
            if !own.is_empty() {
                self.thresholds.encode(&mut self.nodes, group, own, layer.rows);
            }
            for (_, cost) in &mut costs {
                cost.read(&mut self.nodes, group, Need::BOTH);
            }
            self.nodes.clauses.check()
        })?;
        if rest.is_empty() {
            return Ok(());
        }
        Err(Error::internal("a threshold names no group of its sum"))
    }

    fn finish(mut self) -> Result<Encoded> {
        let (clauses, summary) = (&mut self.nodes.clauses, &mut self.encoded.summary);
        clauses.flush()?;
        summary.variables = clauses.variables() as u64;
        summary.clauses = clauses.count();
        summary.contradiction = clauses.contradiction();
        Ok(self.encoded)
    }
}
