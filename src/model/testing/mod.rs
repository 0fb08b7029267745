//! Models in memory with their meaning by brute force, for the tests of any consumer.

mod builder;
mod meaning;
mod numbers;
mod random;

pub(crate) use builder::ModelBuilder;
pub(crate) use numbers::{ATOMS, NumberModel, VARIABLES};
pub(crate) use random::random;
