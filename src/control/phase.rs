//! The phases of a run.

use std::fmt;

/// The part of its work that a run is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunPhase {
    /// Reading the specification and the data.
    Loading,
    /// Running the joins.
    Grounding,
    /// Making the solver's input.
    Encoding,
    /// Searching.
    Solving,
    /// Narrowing a conflict.
    Explaining,
    /// Checking a solution.
    Verifying,
    /// Running a query on a kept workspace.
    Querying,
    /// Writing the workspace.
    Keeping,
    /// Writing a solution's tables.
    WritingTables,
    /// Writing a CNF.
    WritingClauses,
    /// Writing a variable map.
    WritingMap,
    /// Spelling out a formula's answer.
    WritingAnswer,
}

/// A few words that can follow "while".
impl fmt::Display for RunPhase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Loading => "loading",
            Self::Grounding => "grounding",
            Self::Encoding => "making clauses",
            Self::Solving => "solving",
            Self::Explaining => "explaining",
            Self::Verifying => "verifying",
            Self::Querying => "querying",
            Self::Keeping => "keeping the workspace",
            Self::WritingTables => "writing",
            Self::WritingClauses => "writing clauses",
            Self::WritingMap => "writing the variable map",
            Self::WritingAnswer => "writing the answer",
        })
    }
}
