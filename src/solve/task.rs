//! What a back end is asked to do. It is the same whichever solver was chosen.

use std::ops::Range;
use std::path::PathBuf;

use crate::control::Control;
use crate::model::Literal;
use crate::passes::Passes;

#[derive(Clone, Debug)]
pub(super) struct SearchTask {
    pub goal: SearchGoal,
    /// Where to write a DRAT proof, if there is no solution.
    pub proof: Option<PathBuf>,
    pub passes: Passes,
    pub control: Control,
    /// A folder for temporary files.
    pub scratch: PathBuf,
}

#[derive(Clone, Debug)]
pub(super) enum SearchGoal {
    /// So many solutions that differ on some atoms, or with 0 all. Only optimal ones count.
    Solutions { wanted: usize, distinct_on: Vec<Range<i64>> },
    /// A minimal set of these signed atoms that cannot all hold.
    Conflict(Vec<Literal>),
}

impl SearchGoal {
    pub const ONE_SOLUTION: Self = Self::Solutions { wanted: 1, distinct_on: Vec::new() };

    pub fn is_one_solution(&self) -> bool {
        matches!(self, Self::Solutions { wanted: 1, .. })
    }
}
