//! The numbers of a model, in memory: what each is made of, and the comparisons of them.
//!
//! Equal definitions are one number. A summand under a literal becomes a number too, a case, so a
//! sum is always a [`LinearSum`].

use std::collections::HashMap;

use super::interval::Interval;
use super::linear::{LinearSum, NumberId};
use crate::diagnostic::Result;
use crate::model::contents::{LayerId, LayerKind, Literal, NumberOperation, ONE, TRUE, ZERO};
use crate::model::read::Model;
use crate::model::views::NumberRow;

/// A sum that counts only where a literal holds.
pub(crate) type GuardedSum = (Literal, LinearSum);

/// Each names only numbers before its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NumberDefinition {
    Variable,
    Sum(LinearSum),
    /// The one whose literal holds, or zero. No solution has two that hold.
    Cases(Vec<GuardedSum>),
    /// The greatest of those whose literals hold, or zero.
    Max(Vec<GuardedSum>),
    Product([LinearSum; 2]),
    Quotient([LinearSum; 2]),
    Remainder([LinearSum; 2]),
}

/// A node that says that a number lies in an interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NumberComparison {
    pub node: Literal,
    pub number: NumberId,
    pub within: Interval,
}

#[derive(Debug, Default)]
pub(crate) struct Numbers {
    pub definitions: Vec<NumberDefinition>,
    /// For each integer variable, the position of its function in `Contents::integers`.
    pub functions: Vec<usize>,
    /// For each integer variable, the range of its type.
    pub declared: Vec<Interval>,
    /// In the order of their nodes.
    pub comparisons: Vec<NumberComparison>,
    /// The cost of each objective.
    pub costs: Vec<NumberId>,
    /// The variables that equal a sum of other numbers in every solution, and are read as that sum.
    pub named: HashMap<NumberId, LinearSum>,
}

#[derive(Default)]
struct NumberReader {
    numbers: Numbers,
    by_node: HashMap<Literal, NumberId>,
    by_definition: HashMap<NumberDefinition, NumberId>,
}

impl NumberDefinition {
    pub fn operands(&self) -> Vec<&LinearSum> {
        match self {
            Self::Variable => Vec::new(),
            Self::Sum(sum) => vec![sum],
            Self::Cases(rows) | Self::Max(rows) => rows.iter().map(|row| &row.1).collect(),
            Self::Product(pair) | Self::Quotient(pair) | Self::Remainder(pair) => {
                pair.iter().collect()
            }
        }
    }

    /// The literal and the value of each case, if it is cases of constants.
    pub fn as_weights(&self) -> Option<Vec<(Literal, i128)>> {
        let Self::Cases(rows) = self else { return None };
        rows.iter().map(|(literal, sum)| Some((*literal, sum.as_constant()?))).collect()
    }
}

/// Whether one of some literals holds, whatever the assignment.
pub(crate) fn is_exhaustive(rows: &[GuardedSum]) -> bool {
    matches!(rows, [one, other] if one.0 == -other.0) || rows.iter().any(|row| row.0 == TRUE)
}

impl Numbers {
    /// A model with no number has none here, whatever its objectives.
    pub fn read(model: &Model) -> Result<Self> {
        let mut reader = NumberReader::default();
        if model.integers.is_empty() && !model.layers.iter().any(|layer| layer.kind.has_numbers()) {
            return Ok(reader.numbers);
        }
        for (position, function) in model.integers.iter().enumerate() {
            let range =
                function.range.map_or(Interval::ALL, |it| Interval::new(it.0.into(), it.1.into()));
            for node in function.ids.clone() {
                reader.by_node.insert(node, NumberId(reader.numbers.definitions.len()));
                reader.numbers.definitions.push(NumberDefinition::Variable);
                reader.numbers.functions.push(position);
                reader.numbers.declared.push(range);
            }
        }
        for layer in &model.layers {
            let read = match layer.kind {
                LayerKind::Number(operation) => model.read_numbers(layer, |node, rows| {
                    let number = reader.define(operation, rows)?;
                    reader.by_node.insert(node, number);
                    Ok(())
                }),
                LayerKind::Comparison { .. } => model.read_comparisons(layer, |row| {
                    let within = Interval::new(
                        row.low.map_or(i128::MIN, i128::from),
                        row.high.map_or(i128::MAX, i128::from),
                    );
                    let number = reader.sum(reader.scaled(row.number, 1));
                    reader.numbers.comparisons.push(NumberComparison {
                        node: row.id,
                        number,
                        within,
                    });
                }),
                _ => Ok(()),
            };
            read.map_err(|error| error.or_at(model.span(layer.origin), ""))?;
        }
        for objective in &model.objectives {
            let cost = reader.cost(model, objective.sum)?;
            reader.numbers.costs.push(cost);
        }
        Ok(reader.numbers)
    }

    pub fn ids(&self) -> impl Iterator<Item = NumberId> + use<> {
        (0..self.definitions.len()).map(NumberId)
    }

    pub fn variables(&self) -> impl Iterator<Item = NumberId> + use<> {
        (0..self.declared.len()).map(NumberId)
    }

    /// The same sum, with each sum and each named variable in it multiplied out.
    pub fn flattened(&self, sum: &LinearSum) -> Result<LinearSum> {
        let mut parts = vec![(LinearSum::constant(sum.constant), 1)];
        for &(number, factor) in &sum.terms {
            let inner = match (&self.definitions[number.0], self.named.get(&number)) {
                (NumberDefinition::Sum(inner), _) | (_, Some(inner)) => self.flattened(inner)?,
                _ => LinearSum::of(number),
            };
            parts.push((inner, factor));
        }
        LinearSum::total(parts.iter().map(|(part, factor)| (part, *factor)))
    }
}

impl NumberReader {
    fn add(&mut self, definition: NumberDefinition) -> NumberId {
        let definitions = &mut self.numbers.definitions;
        *self.by_definition.entry(definition).or_insert_with_key(|definition| {
            definitions.push(definition.clone());
            NumberId(definitions.len() - 1)
        })
    }

    fn sum(&mut self, sum: LinearSum) -> NumberId {
        match (sum.constant, &sum.terms[..]) {
            (0, &[(number, 1)]) => number,
            _ => self.add(NumberDefinition::Sum(sum)),
        }
    }

    fn scaled(&self, node: Literal, weight: i64) -> LinearSum {
        match node {
            _ if node == ZERO || weight == 0 => LinearSum::default(),
            ONE => LinearSum::constant(weight.into()),
            _ => LinearSum { constant: 0, terms: vec![(self.by_node[&node], weight.into())] },
        }
    }

    fn guarded(&self, rows: &[NumberRow]) -> Vec<GuardedSum> {
        rows.iter().map(|row| (row.literal, self.scaled(row.number, row.weight))).collect()
    }

    /// Rows of which at most one holds. A lone literal is a number of its own, whatever its weight.
    fn cases(&mut self, rows: &[NumberRow]) -> LinearSum {
        if let Some(sure) = rows.iter().find(|row| row.literal == TRUE) {
            return self.scaled(sure.number, sure.weight);
        }
        match *rows {
            [NumberRow { weight: 0, .. } | NumberRow { number: ZERO, .. }] => LinearSum::default(),
            [NumberRow { literal, weight, number, .. }] => {
                let case =
                    self.add(NumberDefinition::Cases(vec![(literal, self.scaled(number, 1))]));
                LinearSum { constant: 0, terms: vec![(case, weight.into())] }
            }
            _ => LinearSum::of(self.add(NumberDefinition::Cases(self.guarded(rows)))),
        }
    }

    fn define(&mut self, operation: NumberOperation, rows: &[NumberRow]) -> Result<NumberId> {
        let operand = |at: usize| self.scaled(rows[at].number, rows[at].weight);
        let definition = match operation {
            NumberOperation::Sum => {
                let elements = rows.chunk_by(|one, other| one.element == other.element);
                let summands: Vec<_> = elements.map(|element| self.cases(element)).collect();
                return Ok(self.sum(LinearSum::total(summands.iter().map(|it| (it, 1)))?));
            }
            NumberOperation::Cases => {
                let cases = self.cases(rows);
                return Ok(self.sum(cases));
            }
            NumberOperation::Max => NumberDefinition::Max(self.guarded(rows)),
            NumberOperation::Abs => {
                NumberDefinition::Max(vec![(TRUE, operand(0)), (TRUE, operand(0).negated())])
            }
            NumberOperation::Product => NumberDefinition::Product([0, 1].map(operand)),
            NumberOperation::Quotient => NumberDefinition::Quotient([0, 1].map(operand)),
            NumberOperation::Remainder => NumberDefinition::Remainder([0, 1].map(operand)),
        };
        Ok(self.add(definition))
    }

    fn cost(&mut self, model: &Model, layer: LayerId) -> Result<NumberId> {
        let (layer, mut rows) = (model.layer(layer), Vec::new());
        if layer.kind.has_numbers() && layer.rows > 0 {
            return Ok(self.by_node[&layer.first]);
        }
        if layer.rows > 0 {
            model.read_sums(layer, |group| {
                for (element, summands) in (0..).zip(group.elements()) {
                    let row = |literal, weight| NumberRow { element, literal, weight, number: ONE };
                    rows.extend(summands.map(|summand| row(summand.literal, summand.weight)));
                }
                Ok(())
            })?;
        }
        self.define(NumberOperation::Sum, &rows)
    }
}
