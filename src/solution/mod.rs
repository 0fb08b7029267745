//! From an assignment to the user's values.

mod atoms;
mod dag;
mod decoder;
mod extended;
mod formula;
mod found;
mod kept;
mod map;
mod measure;
mod names;
mod piece;
mod wording;

pub(crate) use atoms::AtomTable;
pub(crate) use dag::{Dag, Node};
pub(crate) use decoder::Decoder;
pub(crate) use extended::Extended;
pub use found::Solution;
pub(crate) use kept::{Kept, attach};
