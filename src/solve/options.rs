//! What a caller chooses for a search.

use std::ops::Range;
use std::path::PathBuf;

use super::backend::Solver;
use super::task::{SearchGoal, SearchTask};
use crate::control::Control;
use crate::model::Literal;
use crate::passes::Passes;

#[derive(Clone, Debug, Default)]
pub(crate) struct SolveOptions {
    pub backend: Solver,
    pub control: Control,
    /// A folder for temporary files.
    pub scratch: PathBuf,
    pub passes: Passes,
    /// How many solutions. 0 is all. With objectives, only optimal ones count.
    pub models: usize,
    /// The atoms and integer variables on which solutions must differ.
    pub distinct_on: Vec<Range<i64>>,
    /// Where to write a DRAT proof, if there is no solution.
    pub proof: Option<PathBuf>,
    /// In place of solutions, seek a minimal set of these literals that cannot all hold.
    pub assumptions: Option<Vec<Literal>>,
}

impl SolveOptions {
    pub(super) fn task(&self) -> SearchTask {
        let Self { control, scratch, passes, models, distinct_on, proof, assumptions, .. } =
            self.clone();
        let solutions = SearchGoal::Solutions { wanted: models, distinct_on };
        let goal = assumptions.map_or(solutions, SearchGoal::Conflict);
        SearchTask { goal, proof, passes, control, scratch, ..SearchTask::default() }
    }
}
