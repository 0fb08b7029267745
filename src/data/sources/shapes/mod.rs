//! Tables that are not one row for each tuple: a wide table has a column for each symbol, and a
//! matrix has a cell for each pair.

mod marks;
mod matrix;
mod named;
mod part;

pub(in crate::data) use self::marks::Marks;
pub(super) use self::named::{turn_matrices, wide_entries};
pub(in crate::data) use self::part::choose;
