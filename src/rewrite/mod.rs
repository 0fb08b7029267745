//! From the typed logic to guarded form. There is one file for each pass, and none does I/O.
//!
//! Every pass keeps the meaning of a formula on the instance. Those that may run on the body of a
//! rule keep it in three values too.

pub(crate) mod approximate;
pub(crate) mod bounds;
pub(crate) mod decompose;
pub(crate) mod definition;
pub(crate) mod estimate;
pub(crate) mod failures;
pub(crate) mod form;
pub(crate) mod functions;
mod guards;
pub(crate) mod lower;
pub(crate) mod miniscope;
mod overflow;
pub(crate) mod pairs;
pub(crate) mod ranges;
pub(crate) mod relevance;
pub(crate) mod scales;
pub(crate) mod signature;
pub(crate) mod split;
pub(crate) mod valueless;
