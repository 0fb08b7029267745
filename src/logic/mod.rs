//! The one typed logic that every syntax gives and every later stage reads: many-sorted FO(ID)
//! over finite ordered types. Whatever is here has been type-checked.

mod clock;
mod formula;
mod print;
mod specification;
mod structure;
mod value;
mod vocabulary;
mod walk;

pub(crate) use clock::Clock;
pub(crate) use formula::*;
pub(crate) use specification::*;
pub(crate) use structure::*;
pub use value::{Decimal, Value};
pub(crate) use vocabulary::*;
pub(crate) use walk::{Part, PartMut};
