//! What a back end is asked to do. It is the same whichever solver was chosen.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::mapping::{BySymbol, NumberedTuple};
use crate::control::Control;
use crate::model::{Literal, NumberScope};
use crate::passes::Passes;

#[derive(Clone, Debug, Default)]
pub(crate) struct SearchTask {
    /// The values that the numbers may take.
    pub scope: Arc<NumberScope>,
    pub goal: SearchGoal,
    /// After so many conflicts it stops, with what it has found.
    pub patience: Option<u64>,
    /// Where to write a DRAT proof, if there is no solution.
    pub proof: Option<PathBuf>,
    /// The tuples that need variables for a map.
    pub mapped: BySymbol<NumberedTuple>,
    pub passes: Passes,
    pub control: Control,
    /// A folder for temporary files.
    pub scratch: PathBuf,
}

#[derive(Clone, Debug)]
pub(crate) enum SearchGoal {
    /// So many solutions that differ on some atoms or integer variables, or with 0 all. Only optimal ones count.
    Solutions { wanted: usize, distinct_on: Vec<Range<i64>> },
    /// A minimal set of these signed atoms that cannot all hold.
    Conflict(Vec<Literal>),
}

impl Default for SearchGoal {
    fn default() -> Self {
        Self::ONE_SOLUTION
    }
}

impl SearchGoal {
    pub const ONE_SOLUTION: Self = Self::Solutions { wanted: 1, distinct_on: Vec::new() };

    /// Whether solutions that differ on this atom or integer variable are listed apart.
    pub fn tells_apart(&self, id: i64) -> bool {
        matches!(self, Self::Solutions { wanted, distinct_on }
            if *wanted != 1 && distinct_on.iter().any(|ids| ids.contains(&id)))
    }

    pub fn is_one_solution(&self) -> bool {
        matches!(self, Self::Solutions { wanted: 1, .. })
    }
}
