//! The numbers of a model, and the ranges that they have in every solution. Every back end starts
//! from these.
//!
//! | file | its job |
//! |---|---|
//! | `definitions` | reads the layers of numbers and comparisons into memory |
//! | `facts`, `propagate`, `cases`, `projection` | find the ranges |
//! | `naming` | reads a variable that an equation defines as its sum |
//! | `analysis` | runs those, and gives a box to each variable that is left without a range |

mod analysis;
mod cases;
mod definitions;
mod facts;
mod interval;
mod linear;
mod naming;
mod projection;
mod propagate;
#[cfg(test)]
mod tests;

pub(crate) use analysis::{CostLimit, NumberAnalysis, NumberScope, SearchedBox};
pub(crate) use definitions::{GuardedSum, NumberDefinition, is_exhaustive};
pub(crate) use interval::Interval;
pub(crate) use linear::{LinearSum, NumberId, gcd, too_large};
