//! The steps of the translation. Each takes operands that are translated already, and the pieces of
//! state that it uses. None reads a nested query or expression: `walk` does that.

pub(super) mod aggregate;
pub(super) mod compare;
pub(super) mod convert;
pub(super) mod divide;
mod example;
pub(super) mod group;
pub(super) mod join;
pub(super) mod lookup;
pub(super) mod quantified;
pub(super) mod recursion;
pub(super) mod scan;
pub(super) mod sets;
