//! Leaves out an at-most-one that a ladder already states.
//!
//! The clauses of an exclusive ladder over the atoms a, b and c allow at most one of them. So "at
//! most one of a and c" follows, and needs no clauses, while "at most one of a and d" gets its own.
//! Whether a ladder is encoded at all is known only after its layer. So where a model has exclusive
//! ladders, each asserted at-most-one waits until the end.

use super::clauses::{Clauses, Lit, TOP};
use super::sum;
use crate::model::LadderGroup;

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
    pub fn add(&mut self, ladder: LadderGroup) {
        let Some(count) = self.count.checked_add(1) else { return };
        self.count = count;
        for atom in ladder.rungs().filter_map(|rung| usize::try_from(rung.literal).ok()) {
            if let Some(last) = self.last.get_mut(atom) {
                *last = count;
            }
        }
    }

    /// At most one literal holds of each group, which a 0 ends. Gives how many needed no clauses.
    pub fn at_most_one(&self, clauses: &mut Clauses, groups: &[Lit]) -> usize {
        let ladder = |literal: &Lit| {
            self.last.get(usize::try_from(*literal).ok()?).filter(|&&number| number > 0)
        };
        let mut spared = 0;
        for group in groups.split(|&literal| literal == 0).filter(|group| !group.is_empty()) {
            // A literal that occurs twice must be false, and no ladder says that.
            let covered = |a: &Lit, b: &Lit| a < b && ladder(a).is_some() && ladder(a) == ladder(b);
            if group.is_sorted_by(covered) {
                spared += 1;
            } else {
                sum::at_most(clauses, TOP, group, 1);
            }
        }
        spared
    }
}

#[cfg(test)]
mod tests {
    use super::super::nodes::record;
    use super::*;
    use crate::model::testing::ModelBuilder;

    #[test]
    fn only_distinct_atoms_of_one_ladder_are_covered() {
        let mut builder = ModelBuilder::new(4);
        builder.ladder(&[2, 3, 4], true);
        let (model, mut ladders) = (builder.model(), Ladders::new(5));
        let read = model.read_ladders(&model.layers[0], |ladder| {
            ladders.add(ladder);
            Ok(())
        });
        read.unwrap();
        let clauses = record(5, 5, |nodes| {
            let groups = [2, 4, 0, 2, 5, 0, 3, 3, 0, 2, -3, 0];
            assert_eq!(ladders.at_most_one(&mut nodes.clauses, &groups), 1);
        });
        assert_eq!(clauses, [[-2, -5], [-3, -3], [-2, 3]]);
    }
}
