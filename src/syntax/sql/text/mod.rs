//! SQL as it is written: its parser, and the questions that need no data and no translation.

pub(super) mod clauses;
pub(super) mod constraints;
pub(super) mod mentions;
pub(super) mod names;
pub(super) mod outline;
pub(super) mod parse;
pub(super) mod places;
pub(super) mod portable;
pub(super) mod print;
pub(super) mod shapes;
