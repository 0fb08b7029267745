//! Models in memory with their meaning by brute force, for the tests of any consumer.

mod builder;
mod meaning;
mod random;

pub(crate) use builder::ModelBuilder;
pub(crate) use random::random;
