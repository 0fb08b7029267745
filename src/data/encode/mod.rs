//! From values to codes of 64 bits, whose order is that of the values.
//!
//! Tables are checked and encoded in SQL (`rows`), and values listed in a structure are checked and
//! encoded in Rust (`listed`). Both ways give a value the same code, and both trace a fault to its
//! place. With the type `{ann, bob}`, the rows `bob,3` and `ann,5` become `(1, 3)` and `(0, 5)`.

pub(super) mod listed;
mod loaded;
pub(super) mod mentions;
mod rows;
pub(super) mod types;
mod unique;

pub(super) use self::listed::Coder;
pub(crate) use self::loaded::LoadedData;
pub(super) use self::rows::{encode_rows, scale_of_column};
pub(super) use self::types::{ElementSources, Parent, compact};
