//! All SQL text is made here, and this is the only place that quotes names and values.

pub(crate) mod decode;
mod quote;

pub(crate) use quote::{identifier, text};
