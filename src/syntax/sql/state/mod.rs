//! What a translation keeps. Each piece is one type, and none of them holds another.

mod budget;
mod data;
mod enums;
pub(super) mod fallback;
mod faults;
mod fields;
mod statements;
mod symbols;

pub(super) use budget::SizeBudget;
pub(super) use data::GivenTables;
pub(super) use enums::EnumWarnings;
pub(super) use faults::Faults;
pub(super) use fields::FieldUse;
pub(super) use statements::Stated;
pub(super) use symbols::SqlSymbols;
