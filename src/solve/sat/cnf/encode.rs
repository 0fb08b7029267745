//! One pass from the top: the constraints, the recursions, then the layers from last to first.
//! A layer's ids lie above its children's, so every use of a node is seen before it is encoded.

use std::time::Instant;

use super::clauses::{Clauses, Lit, Sink, too_many_variables};
use super::exclusion::Ladders;
use super::nodes::{Demand, Nodes};
use super::number::{NumberEncoder, Readout};
use super::recursion::{self, Circuit};
use super::sum::{Sum, Thresholds, UsedThreshold};
use super::{gates, ladder};
use crate::control::Control;
use crate::diagnostic::{Error, Result};
use crate::model::{GroundClauses, GroundLayer, LayerId, LayerKind, Model, NumberId, OriginId};
use crate::passes::Pass;
use crate::solve::mapping::{BySymbol, TupleVariables};
use crate::solve::summary::{Share, Streamed, Summary};
use crate::solve::task::SearchTask;

/// What the search does without clauses. By default nothing: the CNF stands alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LeftToSolver {
    pub unfounded_sets: bool,
    pub objectives: bool,
}

/// What a search needs beside the clauses.
#[derive(Debug, Default)]
pub(crate) struct Encoded {
    pub summary: Summary,
    /// The positive cycles that the clauses do not forbid.
    pub circuit: Circuit,
    /// Each objective's cost. Their literals are exact.
    pub costs: Vec<Sum>,
    pub integers: Readout,
    pub mapped: BySymbol<TupleVariables>,
}

struct Encoder<'a> {
    model: &'a Model<'a>,
    control: &'a Control,
    nodes: Nodes<'a>,
    thresholds: Thresholds,
    /// By the `Sum` layer, the thresholds on it that are needed.
    pending: Vec<Vec<UsedThreshold>>,
    ladders: Ladders,
    numbers: NumberEncoder<'a>,
    encoded: Encoded,
}

pub(crate) fn encode<'a>(
    model: &'a Model<'a>,
    task: &'a SearchTask,
    left: LeftToSolver,
    sink: Sink<'a>,
) -> Result<Encoded> {
    let SearchTask { control, passes, scope, .. } = task;
    let atoms = Lit::try_from(model.last_atom.max(1)).map_err(|_| too_many_variables())?;
    let nodes = Nodes::new(Clauses::new(atoms, passes, sink), model.last_node);
    let mut encoded = Encoded::default();
    let steps = model.constraints.iter().map(|constraint| constraint.step + 1).max();
    encoded.summary.origins = vec![Share::default(); model.origins.len()];
    encoded.summary.steps = vec![None; steps.unwrap_or(0)];
    encoded.costs = vec![Sum::default(); if left.objectives { model.objectives.len() } else { 0 }];
    let (mut thresholds, pending) = (Thresholds::default(), vec![Vec::new(); model.layers.len()]);
    let mut kinds = model.layers.iter().map(|layer| &layer.kind);
    let may_cover = kinds.any(|kind| matches!(kind, LayerKind::Ladder { exclusive: true }));
    thresholds.postponed = (may_cover && passes.has(Pass::LadderCover)).then(Vec::new);
    let ladders = Ladders::new(model.last_atom);
    let numbers = NumberEncoder::new(scope, passes);
    let mut encoder =
        Encoder { model, control, nodes, thresholds, pending, ladders, numbers, encoded };

    for constraint in &model.constraints {
        encoder.charge(constraint.origin, |encoder| encoder.constraint(constraint))?;
    }
    for rules in &model.recursions {
        encoder.charge(rules.origin, |Encoder { nodes, encoded, .. }| {
            let circuit = left.unfounded_sets.then_some(&mut encoded.circuit);
            recursion::encode(model, control, rules, nodes, circuit)
        })?;
    }
    encoder.declare_numbers(task)?;
    let mut postponed = Vec::new();
    for (position, layer) in model.layers.iter().enumerate().rev() {
        encoder.charge(layer.origin, |encoder| encoder.layer(LayerId(position), layer))?;
        let groups = encoder.thresholds.postponed.as_mut().map(std::mem::take);
        postponed.extend(groups.map(|groups| (layer.origin, groups)));
    }
    for (origin, groups) in postponed {
        encoder.charge(origin, |Encoder { nodes, ladders, .. }| {
            let spared = ladders.at_most_one(&mut nodes.clauses, &groups);
            if spared > 0 {
                let at = model.span(origin);
                tracing::debug!(%at, spared, "an order encoding already says at most one");
            }
            Ok(())
        })?;
    }
    for tuples in &task.mapped {
        let mut channel = encoder.numbers.channel(&mut encoder.nodes, model);
        encoder.encoded.mapped.push(channel.symbol(tuples)?);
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
        let span = self.model.span(origin);
        self.control.working_on(span);
        let done = work(self);
        // A failure of the sink is no fault of the origin.
        self.nodes.clauses.check()?;
        done.map_err(|error| error.or_at(span, "while grounding this"))?;
        let share = &mut self.encoded.summary.origins[origin.0];
        share.clauses += self.nodes.clauses.count() - before;
        share.seconds += start.elapsed().as_secs_f64();
        Ok(())
    }

    fn constraint(&mut self, constraint: &GroundClauses) -> Result<()> {
        let (start, mut rows) = (Instant::now(), 0);
        self.model.read_clauses(constraint, |batch| {
            rows += batch.count() as u64;
            self.nodes.require_all(batch);
            self.nodes.clauses.check()
        })?;
        let streamed: &mut Streamed =
            self.encoded.summary.steps[constraint.step].get_or_insert_default();
        streamed.rows += rows;
        streamed.seconds += start.elapsed().as_secs_f64();
        Ok(())
    }

    /// All that may read a number out of its turn comes before the layers.
    fn declare_numbers(&mut self, task: &SearchTask) -> Result<()> {
        let model = self.model;
        if task.scope.is_empty {
            tracing::debug!("the ranges of the numbers leave no solution");
            self.nodes.clauses.add([]);
            return Ok(());
        }
        for function in &model.integers {
            self.charge(function.origin, |Encoder { nodes, numbers, encoded, .. }| {
                function.ids.clone().try_for_each(|id| {
                    let variable = NumberId((id - model.last_atom - 1) as usize);
                    numbers.declare(
                        nodes,
                        variable,
                        task.goal.tells_apart(id),
                        &mut encoded.integers,
                    )
                })
            })?;
        }
        self.numbers.require_scope(&mut self.nodes)?;
        for (rank, objective) in model.objectives.iter().enumerate().take(self.encoded.costs.len())
        {
            if model.layer(objective.sum).kind.has_numbers() {
                self.charge(objective.origin, |Encoder { nodes, numbers, encoded, .. }| {
                    numbers.cost(nodes, rank).map(|cost| encoded.costs[rank] = cost)
                })?;
            }
        }
        Ok(())
    }

    /// A layer that no clause needs is not read.
    fn layer(&mut self, id: LayerId, layer: &GroundLayer) -> Result<()> {
        let (model, nodes) = (self.model, &mut self.nodes);
        match layer.kind {
            LayerKind::Sum => self.sums(id, layer),
            _ if !nodes.needs_any(layer.ids()) => Ok(()),
            LayerKind::Number(_) => Ok(()),
            LayerKind::Comparison { .. } => {
                self.numbers.compare(nodes, layer.ids(), &mut self.thresholds)?;
                self.numbers.log_choices(model.span(layer.origin));
                Ok(())
            }
            LayerKind::Exists { .. } => {
                let mut choices = Vec::new();
                model.read_gates(layer, |group| {
                    gates::encode(nodes, group, &mut choices);
                    nodes.clauses.check()
                })
            }
            LayerKind::Ladder { exclusive } => model.read_ladders(layer, |group| {
                if ladder::encode(nodes, group, exclusive) && exclusive {
                    self.ladders.add(group);
                }
                nodes.clauses.check()
            }),
            LayerKind::Threshold { sum } => model.read_thresholds(layer, |node| {
                if let Some((head, need)) = nodes.head(node.id) {
                    let (summed, bounds) = (node.summed, node.bounds);
                    self.pending[sum.0].push(UsedThreshold { summed, bounds, head, need });
                }
            }),
        }
    }

    /// Encodes the thresholds that wait for a layer of sums, and reads the costs that it holds.
    fn sums(&mut self, id: LayerId, layer: &GroundLayer) -> Result<()> {
        let mut pending = std::mem::take(&mut self.pending[id.0]);
        let costs = self.model.objectives.iter().zip(&mut self.encoded.costs);
        let mut costs: Vec<_> = costs.filter(|(objective, _)| objective.sum == id).collect();
        if pending.is_empty() && costs.is_empty() {
            return Ok(());
        }
        pending.sort_by_key(|threshold| threshold.summed);
        let mut rest = &pending[..];
        self.model.read_sums(layer, |group| {
            let count = rest.iter().take_while(|next| next.summed == group.start).count();
            let (own, later) = rest.split_at(count);
            rest = later;
            if !own.is_empty() {
                self.thresholds.encode(&mut self.nodes, group, own, layer.rows);
            }
            for (_, cost) in &mut costs {
                cost.read(&mut self.nodes, group, Demand::BOTH);
            }
            self.nodes.clauses.check()
        })?;
        if !rest.is_empty() {
            return Err(Error::internal("a threshold names no group of its sum"));
        }
        self.thresholds.log_choices(self.model.span(layer.origin));
        Ok(())
    }

    fn finish(mut self) -> Result<Encoded> {
        let (clauses, summary) = (&mut self.nodes.clauses, &mut self.encoded.summary);
        clauses.flush()?;
        summary.variables = clauses.variables() as u64;
        summary.clauses = clauses.count();
        summary.contradiction = clauses.contradiction();
        tracing::debug!(variables = summary.variables, clauses = summary.clauses, "made the CNF");
        Ok(self.encoded)
    }
}
