//! The atoms of one symbol, in memory. Ids are in the order of their tuples, so each tuple goes
//! straight to the slot of its id, and the true ones come out sorted without a sort.

use std::ops::Range;
use std::sync::Arc;

use crate::catalogue::Relation;
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;
use crate::ground::Atoms;
use crate::model::TRUE;
use crate::solve::Assignment;
use crate::sql;
use crate::table::{Heading, Table};

pub(crate) struct AtomTable {
    /// The tuples that are true in every solution.
    certain: Table,
    pub ids: Range<i64>,
    /// The tuple of each id, row after row.
    open: Vec<i64>,
    /// Whether an id has a tuple.
    used: Vec<bool>,
    /// The columns that hold the id of an integer variable, in place of a code.
    pub numbers: Vec<usize>,
}

impl AtomTable {
    pub fn searched(heading: Heading, atoms: &Atoms, workspace: &Workspace) -> Result<Self> {
        let query = sql::decode::atoms(&atoms.query, atoms.columns.len());
        let table = Self::read(heading, &query, atoms.ids.clone(), workspace)?;
        Ok(Self { numbers: atoms.numbers.clone(), ..table })
    }

    pub fn given(heading: Heading, relation: &Relation, workspace: &Workspace) -> Result<Self> {
        let query = sql::decode::given_atoms(&relation.table, relation.columns.len(), TRUE);
        Self::read(heading, &query, 0..0, workspace)
    }

    fn read(heading: Heading, query: &str, ids: Range<i64>, workspace: &Workspace) -> Result<Self> {
        let width = heading.codebooks.len();
        let slots = (ids.end - ids.start).max(0) as usize;
        let (mut open, mut used) = (vec![0; slots * width], vec![false; slots]);
        let (mut certain, mut certain_rows) = (Vec::new(), 0);
        workspace.stream(query, |batch| {
            let arguments = &batch.columns[..width];
            for (row, &id) in batch.columns[width].iter().enumerate() {
                if id == TRUE {
                    certain.extend(arguments.iter().map(|column| column[row]));
                    certain_rows += 1;
                } else if ids.contains(&id) {
                    let slot = (id - ids.start) as usize;
                    used[slot] = true;
                    for (code, column) in open[slot * width..].iter_mut().zip(arguments) {
                        *code = column[row];
                    }
                } else {
                    return Err(Error::internal("an atom's id is not its symbol's"));
                }
            }
            Ok(())
        })?;
        sort_rows(&mut certain, width);
        let certain = Table::new(Arc::new(heading), certain_rows, certain);
        Ok(Self { certain, ids, open, used, numbers: Vec::new() })
    }

    pub fn heading(&self) -> &Heading {
        &self.certain.heading
    }

    pub fn without_rows(&self) -> Table {
        Table::new(Arc::clone(&self.certain.heading), 0, Vec::new())
    }

    /// The tuples that are certain, or whose atoms are true.
    pub fn table(&self, assignment: &Assignment) -> Table {
        let (mut codes, mut rows) = (Vec::new(), 0);
        for (_, tuple) in self.open().filter(|&(id, _)| assignment.holds(id)) {
            codes.extend_from_slice(tuple);
            rows += 1;
        }
        if rows == 0 && self.numbers.is_empty() {
            return self.certain.clone();
        }
        codes.extend(self.certain.codes().flatten());
        let width = self.heading().codebooks.len();
        for &column in &self.numbers {
            let ids = codes.iter_mut().skip(column).step_by(width);
            ids.for_each(|cell| *cell = assignment.value(*cell));
        }
        sort_rows(&mut codes, width);
        Table::new(Arc::clone(&self.certain.heading), rows + self.certain.codes().len(), codes)
    }

    /// Every atom with its tuple, in the order of the ids. The certain ones have the id [`TRUE`].
    pub fn atoms(&self) -> impl Iterator<Item = (i64, &[i64])> {
        self.certain.codes().map(|tuple| (TRUE, tuple)).chain(self.open())
    }

    /// The tuple of an id, if the id is one of this symbol's atoms.
    pub fn tuple(&self, id: i64) -> Option<&[i64]> {
        let slot = usize::try_from(id - self.ids.start).ok()?;
        let width = self.heading().codebooks.len();
        self.used.get(slot)?.then(|| &self.open[slot * width..][..width])
    }

    fn open(&self) -> impl Iterator<Item = (i64, &[i64])> {
        self.ids.clone().filter_map(|id| Some((id, self.tuple(id)?)))
    }
}

/// A stable sort merges sorted runs in linear time, and that is mostly what it is given.
fn sort_rows(codes: &mut Vec<i64>, width: usize) {
    match width {
        0 => {}
        1 => codes.sort(),
        2 => codes.as_chunks_mut::<2>().0.sort(),
        3 => codes.as_chunks_mut::<3>().0.sort(),
        _ => {
            let mut rows: Vec<&[i64]> = codes.chunks(width).collect();
            rows.sort();
            *codes = rows.concat();
        }
    }
}
