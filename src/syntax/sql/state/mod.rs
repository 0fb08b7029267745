//! What a translation keeps. Each piece is one type.

mod budget;
mod data;
mod enums;
pub(super) mod fallback;
mod faults;
mod fields;
mod statements;
mod symbols;
mod unlisted;

pub(super) use budget::SizeBudget;
pub(super) use data::GivenTables;
pub(super) use enums::EnumWarnings;
pub(super) use faults::Faults;
pub(super) use fields::FieldUse;
pub(super) use statements::Stated;
pub(super) use symbols::SqlSymbols;
pub(super) use unlisted::UnlistedValues;
