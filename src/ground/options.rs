//! What a caller chooses about one grounding.

use crate::passes::Passes;
use crate::rewrite::integers::Keeping;

#[derive(Clone, Debug, Default)]
pub(crate) struct GroundOptions {
    pub passes: Passes,
    /// Gives the steps with their guards and SQL, and runs only those that the plan depends on.
    pub dry_run: bool,
    /// One solution is enough, so a large symbol needs only the atoms that could matter to it.
    pub relevant_only: bool,
    /// Gives each constraint an answer too, which costs as much as grounding it again.
    pub inspect: bool,
    pub keeping: Keeping,
}
