//! A layer is read one group at a time, so memory follows its largest group and not its size.

use std::slice::ChunksExact;

use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::ground::Layer;
use crate::sql;

/// A run of rows with equal keys, without the keys.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    /// The number of its first row in the layer.
    pub start: i64,
    pub cells: &'a [i64],
    pub width: usize,
}

impl<'a> Group<'a> {
    pub fn rows(self) -> ChunksExact<'a, i64> {
        self.cells.chunks_exact(self.width)
    }
}

/// Hands over the groups in order. A layer with only keys gets a column of ones, which are true.
pub(super) fn each_group(
    workspace: &Workspace,
    layer: &Layer,
    mut each: impl FnMut(Group) -> Result<()>,
) -> Result<()> {
    let (mut key, mut cells) = (Vec::new(), Vec::new());
    let (mut start, mut next, mut width) = (0, 0, 1);
    workspace.stream(&sql::relations::all_of(&layer.table), |batch| {
        let (keys, columns) = batch.columns.split_at(layer.keys);
        width = columns.len().max(1);
        for row in 0..batch.rows {
            if next == 0 || keys.iter().zip(&key).any(|(column, &last)| column[row] != last) {
                if next > 0 {
                    each(Group { start, cells: &cells, width })?;
                }
                start = next;
                cells.clear();
                key.clear();
                key.extend(keys.iter().map(|column| column[row]));
            }
            cells.extend(columns.iter().map(|column| column[row]));
            cells.extend(columns.is_empty().then_some(1));
            next += 1;
        }
        Ok(())
    })?;
    if next == 0 { Ok(()) } else { each(Group { start, cells: &cells, width }) }
}
