//! The order encoding of a searched number already says that it has one value at most. So where a
//! store has such ladders, each at-most-one waits until it is known whether one of them covers it.

use super::clauses::{Clauses, Lit, TOP};
use super::groups::Group;
use super::sum;

/// The atoms that exclusive ladders keep apart.
pub(super) struct Ladders {
    /// By the atom, the number of the last ladder that had it, from 1.
    last: Vec<u32>,
    count: u32,
}

impl Ladders {
    pub fn new(last_atom: i64) -> Self {
        Self { last: vec![0; last_atom as usize + 1], count: 0 }
    }

    /// Records a group of an exclusive ladder, whose clauses have been made.
    pub fn add(&mut self, group: Group) {
        let Some(count) = self.count.checked_add(1) else { return };
        self.count = count;
        for atom in group.rows().filter_map(|row| usize::try_from(row[1]).ok()) {
            if let Some(last) = self.last.get_mut(atom) {
                *last = count;
            }
        }
    }

    /// At most one literal holds of each group, which a 0 ends.
    pub fn at_most_one(&self, clauses: &mut Clauses, groups: &[Lit]) {
        let ladder = |literal: &Lit| {
            self.last.get(usize::try_from(*literal).ok()?).filter(|&&number| number > 0)
        };
        for group in groups.split(|&literal| literal == 0) {
            // A literal that occurs twice must be false, and no ladder says that.
            let covered = |a: &Lit, b: &Lit| a < b && ladder(a).is_some() && ladder(a) == ladder(b);
            if !group.is_sorted_by(covered) {
                sum::at_most(clauses, TOP, group, 1);
            }
        }
    }
}
