//! The type of a column of text that nothing declares, from what queries do with it.
//!
//! A class of columns gets the type that all of its cells spell. It stays text where that gives the
//! same answers, so that `09:00` comes back as it was written, and where a query needs it as text.
//! Whenever text would then be ordered or added as its values would not, a warning says so.

mod class;
mod doubts;
mod needs;

pub(super) use self::needs::Inference;
