//! A symbol's table in the user's values: held as codes, and read through codebooks.

mod arrow;
mod codebook;
mod coded;
mod value_ref;

pub(crate) use codebook::{Codebook, Codebooks};
pub(crate) use coded::Heading;
pub use coded::Table;
pub use value_ref::ValueRef;
