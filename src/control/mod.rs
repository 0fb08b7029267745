//! Stopping a run from outside, and seeing what it is doing.

mod log;
mod phase;
mod run;

pub(crate) use log::logged_here;
pub use phase::RunPhase;
pub(crate) use run::{Control, Orders};
