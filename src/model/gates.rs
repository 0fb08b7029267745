//! A layer of gates in memory, for a consumer that must follow ids to their children.

use super::contents::{GroundLayer, Literal, TRUE};
use super::read::Model;
use crate::diagnostic::Result;

/// All the rows of one layer of gates.
pub(crate) struct GateTable {
    /// The first id of the layer.
    pub first: i64,
    cells: Vec<Literal>,
    width: usize,
    /// By the row, how many rows the group has that starts there.
    lengths: Vec<usize>,
}

impl GateTable {
    pub fn read(model: &Model, layer: &GroundLayer) -> Result<Self> {
        let (mut cells, mut lengths) = (Vec::new(), vec![0; layer.rows as usize]);
        model.read_gates(layer, |group| {
            for conjunction in group.conjunctions() {
                cells.extend(conjunction.literals);
                lengths[(group.id - layer.first - layer.rows) as usize] += 1;
            }
            Ok(())
        })?;
        Ok(Self { first: layer.first, cells, width: layer.width(), lengths })
    }

    /// The children of a node, if it is a conjunction of this layer. None of them is [`TRUE`].
    pub fn conjuncts(&self, id: i64) -> Option<impl Iterator<Item = Literal>> {
        let row = usize::try_from(id - self.first).ok()?;
        (row < self.lengths.len()).then(|| self.open_literals(row))
    }

    /// The children of a node, if it is a disjunction of this layer.
    pub fn disjuncts(&self, id: i64) -> Option<impl Iterator<Item = Literal>> {
        let start = usize::try_from(id - self.first).ok()?.checked_sub(self.lengths.len())?;
        Some((start..start + self.lengths.get(start)?).map(|row| self.formula(row)))
    }

    fn open_literals(&self, row: usize) -> impl Iterator<Item = Literal> {
        self.cells[row * self.width..][..self.width].iter().copied().filter(|&cell| cell != TRUE)
    }

    /// What a row stands for: its conjunction, or its one literal.
    fn formula(&self, row: usize) -> Literal {
        let mut literals = self.open_literals(row);
        let first = literals.next().unwrap_or(TRUE);
        if literals.next().is_some() { self.first + row as i64 } else { first }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::testing::ModelBuilder;

    #[test]
    fn a_row_with_one_literal_stands_for_it() {
        let mut builder = ModelBuilder::new(3);
        builder.exists(&[vec![[3, 4], [-3, TRUE]]]);
        let model = builder.model();
        let table = GateTable::read(&model, &model.layers[0]).unwrap();
        assert_eq!(table.conjuncts(5).map(Vec::from_iter), Some(vec![3, 4]));
        assert_eq!(table.disjuncts(7).map(Vec::from_iter), Some(vec![5, -3]));
        assert!(table.conjuncts(7).is_none() && table.disjuncts(5).is_none());
        assert!(table.conjuncts(4).is_none() && table.disjuncts(9).is_none());
    }
}
