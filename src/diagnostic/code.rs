//! What kind of thing went wrong. Programs and fallbacks decide by this, and never by the wording.

use serde::Serialize;

/// Why a run ended early. [`ErrorCode`] tells the failures apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// Bad input, or a failure of a file, a database or a solver.
    Failure,
    /// The time limit came.
    TimeLimit,
    /// The run was interrupted.
    Interrupted,
    /// The reader of an output went away.
    ClosedPipe,
}

/// What an error or a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorCode {
    /// An option names something that does not exist, or contradicts another.
    Usage,
    /// A specification, a term or a formula cannot be parsed.
    Syntax,
    /// The rules parse, but have a wrong name or type, or say something that cannot be grounded.
    Specification,
    /// The data are missing, malformed, or do not fit the rules.
    Data,
    /// A file cannot be read or written, or the system refuses a thread or a folder.
    Io,
    /// A database cannot be opened or reached, or refuses a change.
    Database,
    /// A query is not valid SQL for its database, or names something that is not there.
    Query,
    /// A valid query fails on some value, as in a cast or a square root.
    Evaluation,
    /// A number does not fit in its type.
    Overflow,
    /// The memory limit was reached.
    Memory,
    /// The problem passes one of the stated limits on size.
    TooLarge,
    /// A solver cannot be started, or fails.
    Solver,
    /// A bug in groundsel.
    Internal,
    /// The time limit came.
    TimeLimit,
    /// The run was interrupted or cancelled.
    Interrupted,
    /// The reader of an output went away.
    ClosedPipe,
    /// A number has no range, and only some of its values were searched or written.
    Unbounded,
}

/// A particular failure of a database, which some caller has a remedy for. The code that talks to
/// the database recognises it once, so that no other code reads its message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A column's qualifier names no table in scope.
    UnknownTable,
    /// One `TIME` is subtracted from another.
    TimeDifference,
    /// Another program has the file open.
    Locked,
    /// SQL's `error(...)` was called with this text.
    Raised(String),
}

impl ErrorCode {
    pub(super) fn kind(self) -> ErrorKind {
        match self {
            Self::TimeLimit => ErrorKind::TimeLimit,
            Self::Interrupted => ErrorKind::Interrupted,
            Self::ClosedPipe => ErrorKind::ClosedPipe,
            _ => ErrorKind::Failure,
        }
    }
}
