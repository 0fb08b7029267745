//! From an assignment to the user's values.

mod codebook;
mod table;

pub(crate) use codebook::{Cell, Codebook};
pub(crate) use table::Heading;
pub use table::{Solution, Table};
