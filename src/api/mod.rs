//! The public stages, in order: a specification, an instance, a grounding and an outcome.
//!
//! What is `pub` here is the library's whole promise, and all that the command line may use.
//! Each public stage wraps a private one (`Loaded`, `Grounded`), and calls it on a large stack.

mod answer;
mod asked;
mod boxed;
mod citation;
mod diagnose;
mod excerpt;
mod findings;
mod grounded;
mod grounding;
mod instance;
mod kept;
mod limits;
mod listener;
mod loaded;
mod monitor;
mod named;
mod nulls;
mod outcome;
mod outputs;
mod plan;
mod problem;
mod search;
mod secrets;
mod specification;
mod stack;
mod statistics;

pub use answer::Answer;
pub use asked::Purpose;
pub use citation::Citation;
pub use findings::{Bindings, Conflict, Finding, Verdict};
pub use grounding::Grounding;
pub use instance::Instance;
pub use kept::KeptWorkspace;
pub use limits::Limits;
pub use listener::{Improvement, Listener};
pub use monitor::{Monitor, Progress};
pub use outcome::Outcome;
pub use plan::{Plan, PlanStep, SentencePlan};
pub use problem::Problem;
pub use secrets::without_passwords;
pub use specification::Specification;
pub use stack::stack_size;
pub use statistics::{Export, SentenceCost, Statistics};

/// A text as a cell of a CSV file: with an apostrophe before it, if a spreadsheet would run it.
/// groundsel takes that apostrophe off again when it reads the file.
pub fn spreadsheet_safe(text: &str) -> std::borrow::Cow<'_, str> {
    crate::data::guarded(text)
}
