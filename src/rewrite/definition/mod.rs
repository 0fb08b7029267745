//! Every kind of definition comes down to first-order constraints, and to *recursions*: sets of
//! rules that stand by themselves, under the well-founded semantics.
//!
//! | part | job |
//! |---|---|
//! | `component` | Splits a definition into groups of symbols that depend on each other, and says what breaks each. |
//! | `defined` | The rules of one symbol as one formula, and the replacing of atoms in it. |
//! | `copies` | States a recursion on hidden copies of its symbols, which the symbols must equal. |
//! | `differential` | What a rule derives anew in one round of an evaluation. |

mod component;
mod copies;
mod defined;
mod differential;

pub(crate) use component::{Component, asserted, components};
pub(crate) use copies::through_copies;
pub(crate) use defined::{Defined, has_negation, position, rewire};
pub(crate) use differential::differential;
