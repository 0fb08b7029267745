//! From an assignment to the user's values.

mod atoms;
mod codebook;
mod dag;
mod decoder;
mod extended;
mod formula;
mod kept;
mod map;
mod names;
mod table;
mod target;

pub(crate) use atoms::AtomTable;
pub(crate) use codebook::{Cell, Codebook, Codebooks};
pub(crate) use dag::{Dag, Node};
pub(crate) use decoder::Decoder;
pub(crate) use extended::Extended;
pub(crate) use kept::Kept;
pub(crate) use map::io_cause;
pub(crate) use table::Heading;
pub use table::{Solution, Table};
pub(crate) use target::Target;
