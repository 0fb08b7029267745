//! The logic by the book: it tries every expansion, and shares no code with the product.
//!
//! It has its own syntax tree, and meets the product only as text. So a fault of the parser, of a
//! rewrite or of an encoding cannot cancel out.

mod definition;
mod evaluate;
mod expand;
mod formula;
mod print;
mod theory;

pub use evaluate::{Evaluator, Structure};
pub use expand::{count_expansions, solutions};
pub use formula::*;
pub use theory::*;
