//! Sums of weighted literals, and the clauses that compare them with bounds.
//!
//! `normal` reads a sum, and `threshold` chooses among the encodings: `count`, `library`, and the
//! counters of `total`, which are made of `unary` or `digits`. Every encoding treats its inputs by
//! position, so a literal may be repeated, in either sign.

mod count;
mod digits;
mod library;
mod normal;
#[cfg(test)]
mod tests;
mod threshold;
mod total;
mod unary;

pub(super) use count::at_most;
pub(super) use normal::any;
pub(crate) use normal::{Sum, SumPart, WeightedLit};
pub(super) use threshold::{Thresholds, UsedThreshold, need_of_bounds};
pub(crate) use total::Total;
pub(super) use total::Tree;
pub(crate) use unary::Unary;
