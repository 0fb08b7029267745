//! The part of a model that ranges are found from: its numbers, and some of its clauses. Any clause
//! may be left out, and the ranges are then only wider.

use std::collections::HashMap;

use super::definitions::{NumberDefinition, Numbers};
use crate::diagnostic::{Error, Result};
use crate::model::contents::{GroundLayer, LayerKind, Literal, OriginId, TRUE};
use crate::model::read::Model;

/// No more clauses are read once they have this many literals.
const MOST_LITERALS: usize = 2_000_000;

/// One thing that holds in every solution, by its position among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum GroundFact {
    Clause(usize),
    Comparison(usize),
    Definition(usize),
}

#[derive(Default)]
pub(super) struct GroundFacts {
    pub clauses: Vec<Vec<Literal>>,
    /// The facts that mention each number.
    pub of_number: Vec<Vec<GroundFact>>,
    /// The facts that mention each node.
    pub of_node: HashMap<i64, Vec<GroundFact>>,
    /// How often numbers and literals are mentioned in all.
    pub size: usize,
}

impl GroundFacts {
    /// Takes the clauses and gates of the origins that pass the test.
    pub fn read(model: &Model, numbers: &Numbers, test: impl Fn(OriginId) -> bool) -> Result<Self> {
        let mut facts =
            Self { of_number: vec![Vec::new(); numbers.definitions.len()], ..Self::default() };
        let read = facts.read_clauses(model, test);
        if facts.size <= MOST_LITERALS {
            read?;
        }
        for (at, comparison) in numbers.comparisons.iter().enumerate() {
            facts.watch(GroundFact::Comparison(at), [comparison.node], [comparison.number.0]);
        }
        for (at, definition) in numbers.definitions.iter().enumerate().skip(numbers.declared.len())
        {
            let guards = match definition {
                NumberDefinition::Cases(rows) | NumberDefinition::Max(rows) => &rows[..],
                _ => &[],
            };
            let operands = definition.operands().into_iter().flat_map(|sum| sum.numbers());
            let operands = operands.map(|number| number.0).chain([at]);
            facts.watch(GroundFact::Definition(at), guards.iter().map(|row| row.0), operands);
        }
        Ok(facts)
    }

    fn read_clauses(&mut self, model: &Model, test: impl Fn(OriginId) -> bool) -> Result<()> {
        for layer in model.layers.iter().filter(|layer| test(layer.origin)) {
            match layer.kind {
                LayerKind::Exists { .. } => self.read_gates(model, layer)?,
                LayerKind::Threshold { sum } => self.read_counts(model, layer, model.layer(sum))?,
                _ => {}
            }
        }
        for constraint in model.constraints.iter().filter(|constraint| test(constraint.origin)) {
            model.read_clauses(constraint, |batch| {
                batch.clauses().try_for_each(|it| self.add(it))
            })?;
        }
        Ok(())
    }

    fn read_gates(&mut self, model: &Model, layer: &GroundLayer) -> Result<()> {
        model.read_gates(layer, |group| {
            for row in group.conjunctions() {
                row.literals.iter().try_for_each(|&literal| self.add([-row.id, literal]))?;
                self.add(row.literals.iter().map(|literal| -literal).chain([row.id]))?;
                self.add([-row.id, group.id])?;
            }
            self.add(group.conjunctions().map(|row| row.id).chain([-group.id]))
        })
    }

    /// A sum that is positive has a true literal. That a function has a value is such a sum.
    fn read_counts(
        &mut self,
        model: &Model,
        layer: &GroundLayer,
        sums: &GroundLayer,
    ) -> Result<()> {
        let mut positive = HashMap::new();
        model.read_thresholds(layer, |node| {
            if node.bounds.low().is_some_and(|low| low > 0) {
                positive.entry(node.summed).or_insert(node.id);
            }
        })?;
        model.read_sums(sums, |group| {
            let literals = group.elements().flatten().map(|summand| summand.literal);
            positive.get(&group.start).map_or(Ok(()), |node| self.add(literals.chain([-node])))
        })
    }

    /// It fails once there are enough, which ends the reading.
    fn add(&mut self, clause: impl IntoIterator<Item = Literal>) -> Result<()> {
        let mut clause: Vec<_> = clause.into_iter().filter(|&literal| literal != -TRUE).collect();
        clause.sort_unstable();
        clause.dedup();
        if !clause.contains(&TRUE) {
            self.watch(GroundFact::Clause(self.clauses.len()), clause.iter().copied(), []);
            self.clauses.push(clause);
        }
        if self.size > MOST_LITERALS { Err(Error::too_large("enough clauses")) } else { Ok(()) }
    }

    fn watch(
        &mut self,
        fact: GroundFact,
        literals: impl IntoIterator<Item = Literal>,
        numbers: impl IntoIterator<Item = usize>,
    ) {
        for literal in literals.into_iter().filter(|literal| literal.abs() != TRUE) {
            self.of_node.entry(literal.abs()).or_default().push(fact);
            self.size += 1;
        }
        for number in numbers {
            self.of_number[number].push(fact);
            self.size += 1;
        }
    }
}
