//! What a search found, and what it proved.

use serde::{Serialize, Serializer};

use super::{Conflict, Statistics};
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::logic::Value;
use crate::solution::Solution;
use crate::solve::Status;

/// The result of a search.
///
/// ```
/// use groundsel::{Problem, Status, Value};
///
/// let rules = "vocabulary { type N := {1..9}  n: () -> N } theory { n() % 4 = 3. }";
/// let outcome = Problem::from_text(rules).maximize("n()").solve()?;
/// assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, &[Value::Int(7)][..]));
/// assert_eq!(serde_json::to_string(outcome.solutions()).unwrap(), r#"[{"n":[[7]]}]"#);
/// # Ok::<(), groundsel::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) status: Status,
    pub(super) complete: bool,
    pub(super) solutions: Vec<Solution>,
    pub(super) conflict: Option<Conflict>,
    pub(super) statistics: Option<Statistics>,
    pub(super) stopped: Option<Error>,
    pub(super) written: Option<String>,
    pub(super) warnings: Vec<Warning>,
}

impl Outcome {
    /// The time limit is an outcome. Anything else that ends a run is an error.
    pub(super) fn cut_short(error: Error) -> Result<Self> {
        if error.kind() != ErrorKind::TimeLimit {
            return Err(error);
        }
        Ok(Self {
            status: Status::Unknown,
            complete: false,
            solutions: Vec::new(),
            conflict: None,
            statistics: None,
            warnings: error.warnings().to_vec(),
            stopped: Some(error),
            written: None,
        })
    }

    /// What was found or proved.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether every solution is listed. With an objective: every best one.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The solutions, in the order found. If a listener took them, only the first is here.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// The value of each objective in the solutions, most important first.
    pub fn objective(&self) -> &[Value] {
        self.solutions.first().map_or(&[], Solution::objective)
    }

    /// Why there is no solution, if the problem was to [explain](crate::Problem::explain) that.
    pub fn conflict(&self) -> Option<&Conflict> {
        self.conflict.as_ref()
    }

    /// What the run cost, unless it ended before the search began.
    pub fn statistics(&self) -> Option<&Statistics> {
        self.statistics.as_ref()
    }

    /// What ended the search early: a limit, a cancellation, or an outside solver that gave up.
    pub fn stopped(&self) -> Option<&Error> {
        self.stopped.as_ref()
    }

    /// A line that says which tables were written, and where, if any were.
    pub fn written(&self) -> Option<&str> {
        self.written.as_deref()
    }

    /// What was legal in the specification and the data, but probably not meant.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// What `groundsel solve --stats --format json` prints.
impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            status: Status,
            complete: bool,
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            objective: &'a [Value],
            #[serde(flatten)]
            conflict: &'a Option<Conflict>,
            #[serde(skip_serializing_if = "Option::is_none")]
            stats: &'a Option<Statistics>,
            solutions: &'a [Solution],
        }
        let Self { status, complete, solutions, conflict, statistics: stats, .. } = self;
        let (status, complete, objective) = (*status, *complete, self.objective());
        Fields { status, complete, objective, conflict, stats, solutions }.serialize(serializer)
    }
}
