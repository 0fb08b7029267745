//! From the typed logic to guarded form. There is one file or folder for each pass, and none does
//! I/O.
//!
//! A sentence is [lowered](lower) to a flat [form], and negated. That *violation* is [split] into
//! *blocks*, each `?variables: conjuncts`, none of which may hold. [pairs] and [decompose] make a
//! block cheaper to ground. [bounds] and [relevance] read the blocks to leave atoms out.
//!
//! A pass that gives a formula for a formula keeps its meaning on the instance. Those that may run
//! on the body of a rule keep it in three values too. The header of each pass has an example in the
//! vocabulary of `testing.rs`, where `edge`, `small`, `weight` and `price` are given and all other
//! symbols are searched for. After lowering, `f(x, v)` says that the function `f` has the value
//! `v`.

pub(crate) mod approximate;
pub(crate) mod bounds;
mod cutoff;
pub(crate) mod decompose;
pub(crate) mod definition;
pub(crate) mod estimate;
pub(crate) mod failures;
pub(crate) mod form;
pub(crate) mod functions;
mod guards;
pub(crate) mod integers;
pub(crate) mod lower;
pub(crate) mod miniscope;
mod overflow;
pub(crate) mod pairs;
pub(crate) mod ranges;
pub(crate) mod relevance;
pub(crate) mod scales;
pub(crate) mod signature;
pub(crate) mod sizes;
pub(crate) mod split;
#[cfg(test)]
mod testing;
pub(crate) mod valueless;
