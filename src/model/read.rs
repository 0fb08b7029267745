//! Reads the parts of a model. A layer comes one group at a time, so memory follows its largest
//! group and not its size. The source is called once for a batch, and never for a row.

use std::ops::Deref;

use super::check;
use super::contents::{Contents, GroundClauses, GroundLayer, GroundRules, LayerKind};
use super::source::{Batch, RowSource};
use super::views::{
    ClauseBatch, ComparisonNode, GateGroup, GroundRule, LadderGroup, NumberRow, SumGroup,
    ThresholdNode,
};
use crate::diagnostic::{Error, Result};

/// A ground program: its contents, and a way to read the rows of each part.
pub(crate) struct Model<'a> {
    contents: Contents,
    source: Box<dyn RowSource + 'a>,
}

impl Deref for Model<'_> {
    type Target = Contents;

    fn deref(&self) -> &Contents {
        &self.contents
    }
}

impl<'a> Model<'a> {
    pub fn new(contents: Contents, source: impl RowSource + 'a) -> Self {
        check::contents(&contents);
        Self { contents, source: Box::new(source) }
    }

    pub fn read_clauses(
        &self,
        clauses: &GroundClauses,
        mut each: impl FnMut(ClauseBatch) -> Result<()>,
    ) -> Result<()> {
        self.source.read(clauses.stream, &mut |batch| {
            check::clauses(self, ClauseBatch(batch));
            each(ClauseBatch(batch))
        })
    }

    /// In the order of their heads.
    pub fn read_rules(&self, rules: &GroundRules, mut each: impl FnMut(GroundRule)) -> Result<()> {
        let mut previous = None;
        self.source.read(rules.stream, &mut |batch| {
            let columns = columns(batch, 2)?;
            for (&head, &body) in columns[0].iter().zip(columns[1]) {
                let rule = GroundRule { head, body };
                check::rule(self, rule, previous.replace(rule));
                each(rule);
            }
            Ok(())
        })
    }

    pub fn read_gates(
        &self,
        layer: &GroundLayer,
        mut each: impl FnMut(GateGroup) -> Result<()>,
    ) -> Result<()> {
        debug_assert!(matches!(layer.kind, LayerKind::Exists { .. }), "{layer:?} has no gates");
        self.read_groups(layer, |start, cells| {
            let group = GateGroup::new(layer, start, cells);
            check::gates(layer, group);
            each(group)
        })
    }

    pub fn read_sums(
        &self,
        layer: &GroundLayer,
        mut each: impl FnMut(SumGroup) -> Result<()>,
    ) -> Result<()> {
        debug_assert!(matches!(layer.kind, LayerKind::Sum), "{layer:?} has no sums");
        self.read_groups(layer, |start, cells| {
            let rows = cells.as_chunks().0;
            debug_assert!(rows.is_sorted_by_key(|row| row[0]), "the elements of a sum are mixed");
            let group = SumGroup::new(start, rows);
            check::sum(layer, group);
            each(group)
        })
    }

    pub fn read_thresholds(
        &self,
        layer: &GroundLayer,
        mut each: impl FnMut(ThresholdNode),
    ) -> Result<()> {
        self.read_groups(layer, |start, cells| {
            for (id, &row) in (layer.first + start..).zip(cells.as_chunks().0) {
                let node = ThresholdNode::new(id, row);
                check::threshold(self, layer, node);
                each(node);
            }
            Ok(())
        })
    }

    pub fn read_ladders(
        &self,
        layer: &GroundLayer,
        mut each: impl FnMut(LadderGroup) -> Result<()>,
    ) -> Result<()> {
        debug_assert!(matches!(layer.kind, LayerKind::Ladder { .. }), "{layer:?} has no ladders");
        self.read_groups(layer, |start, cells| {
            let group = LadderGroup::new(layer, start, cells);
            check::ladder(layer, group);
            each(group)
        })
    }

    /// Hands over the id of each number, and its rows.
    pub fn read_numbers(
        &self,
        layer: &GroundLayer,
        mut each: impl FnMut(i64, &[NumberRow]) -> Result<()>,
    ) -> Result<()> {
        let mut rows = Vec::new();
        self.read_groups(layer, |start, cells| {
            rows.clear();
            rows.extend(cells.as_chunks().0.iter().map(|&row| NumberRow::new(row)));
            check::number(layer, &rows);
            each(layer.first + start, &rows)
        })
    }

    pub fn read_comparisons(
        &self,
        layer: &GroundLayer,
        mut each: impl FnMut(ComparisonNode),
    ) -> Result<()> {
        debug_assert!(
            matches!(layer.kind, LayerKind::Comparison { .. }),
            "{layer:?} compares nothing"
        );
        self.read_groups(layer, |start, cells| {
            let rows = (layer.first + start..).zip(cells.as_chunks().0);
            rows.for_each(|(id, &row)| each(ComparisonNode::new(layer, id, row)));
            Ok(())
        })
    }

    /// Hands over the number of each group's first row, and its rows end to end without their keys.
    fn read_groups(
        &self,
        layer: &GroundLayer,
        mut each: impl FnMut(i64, &[i64]) -> Result<()>,
    ) -> Result<()> {
        let (mut key, mut cells) = (Vec::new(), Vec::new());
        let (mut start, mut next) = (0, 0);
        self.source.read(layer.stream, &mut |batch| {
            let (keys, rest) = columns(batch, layer.keys + layer.width())?.split_at(layer.keys);
            for row in 0..batch.rows {
                if next == 0 || keys.iter().zip(&key).any(|(column, &last)| column[row] != last) {
                    let new_key = keys.iter().map(|column| column[row]);
                    if next > 0 {
                        debug_assert!(new_key.clone().gt(key.iter().copied()), "the keys fall");
                        each(start, &cells)?;
                    }
                    start = next;
                    cells.clear();
                    key.clear();
                    key.extend(new_key);
                }
                cells.extend(rest.iter().map(|column| column[row]));
                next += 1;
            }
            Ok(())
        })?;
        debug_assert_eq!(next, layer.rows, "a layer has other rows than it states");
        if next == 0 { Ok(()) } else { each(start, &cells) }
    }
}

fn columns<'a>(batch: &'a Batch, count: usize) -> Result<&'a [&'a [i64]]> {
    if batch.columns.len() == count {
        return Ok(&batch.columns);
    }
    Err(Error::internal(format!("ground rows have {} columns, not {count}", batch.columns.len())))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use crate::model::testing::ModelBuilder;

    #[test]
    fn a_group_stays_whole_across_batches_and_its_ids_follow_from_its_rows() {
        let mut builder = ModelBuilder::new(3);
        builder.exists(&[vec![[2, 3]], vec![[2, 4], [3, 4], [-2, 1], [-3, 1]], vec![[4, -2]]]);
        let (model, mut groups) = (builder.model(), Vec::new());
        let read = model.read_gates(&model.layers[0], |group| {
            let rows = group.conjunctions().map(|row| (row.id, row.literals.to_vec()));
            groups.push((group.id, rows.collect_vec()));
            Ok(())
        });
        read.unwrap();
        let long = vec![(6, vec![2, 4]), (7, vec![3, 4]), (8, vec![-2, 1]), (9, vec![-3, 1])];
        assert_eq!(
            groups,
            [(11, vec![(5, vec![2, 3])]), (12, long), (16, vec![(10, vec![4, -2])])]
        );
    }

    #[test]
    fn a_sum_comes_by_its_elements_and_an_open_end_is_no_bound() {
        let mut builder = ModelBuilder::new(3);
        builder.between(&[[2, 5], [3, 7], [-4, -1]], 2, i64::MIN, 6);
        let (model, mut elements, mut nodes) = (builder.model(), Vec::new(), Vec::new());
        let read = model.read_sums(&model.layers[0], |sum| {
            let pairs = sum.elements().map(|run| run.map(|s| (s.literal, s.weight)).collect_vec());
            elements.extend(pairs);
            Ok(())
        });
        read.unwrap();
        assert_eq!(elements, [vec![(2, 5), (3, 7)], vec![(-4, -1)]]);
        let read = model.read_thresholds(&model.layers[1], |node| {
            nodes.push((node.id, node.bounds.low(), node.bounds.high()));
        });
        read.unwrap();
        assert_eq!(nodes, [(5, None, Some(6))]);
    }
}
