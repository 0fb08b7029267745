//! Keeps recursive rules founded during the search, in place of levels.
//!
//! A set of atoms is unfounded if nothing can derive any of them but others of the set. Its
//! supports are the ways in from outside, and its *loop formulas* say that each atom needs one.
//!
//! ```text
//! p <- q | a.  q <- p.      with a false, {p, q} is unfounded:      ~p | a      ~q | a
//! ```
//!
//! In a solution, the first atom of a set to be derived has a support, so every loop formula holds.
//! And a model of the completion that breaks none is a solution (Lin and Zhao). There may be
//! exponentially many, so each is made only when an assignment needs it.

mod sources;
mod wiring;

pub(super) use sources::{SourcePointers, UnfoundedSet};
pub(super) use wiring::Wiring;
