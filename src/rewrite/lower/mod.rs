//! Lowering takes a formula of the typed logic to a flat [form](super::form).
//!
//! Values become their codes, and only `&`, `~`, `<=>` and `?` remain. A given function stays a
//! term, which looks its value up in a table. A searched function `f` cannot, so it becomes its
//! graph: the atom `f(x, v)` says that `f(x)` is `v`.
//!
//! ```text
//! before   ?x: ~small(f(x))
//! after    ?x: ~(?v: f(x, v) & small(v))
//! ```
//!
//! This is sound because an atom is true exactly when each of its terms has a value and the atom
//! holds of those values. The new quantifier goes directly round the atom, so a term with no value
//! makes that atom false and nothing else, as the logic demands.
//!
//! | part | job |
//! |---|---|
//! | `choice` | Names each searched term of one atom by a variable, and quantifies those variables. |
//! | `linear` | Reads a number as a given offset plus searched summands. |
//! | `compare` | Picks a cheap spelling for a comparison of searched terms. |
//! | `whole` | The arithmetic of terms that are kept as numbers, and never listed by their values. |
//! | `walk` | Recurses over formulas and terms, and spots the shapes that have a better spelling. |

mod choice;
mod compare;
mod linear;
mod meanings;
mod polarity;
mod walk;
mod whole;

pub(crate) use meanings::Meanings;
pub(crate) use polarity::Polarity;
pub(crate) use walk::{Lowering, rescale};
