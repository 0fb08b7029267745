//! What the data are loaded for.

use crate::logic::SymbolId;

#[derive(Clone, Debug, Default)]
pub(crate) struct LoadOptions {
    /// They take no table.
    pub find: Vec<SymbolId>,
    /// A type, or a symbol that must be given, is empty if it has no data.
    pub allow_missing: bool,
    /// For `verify`: a symbol that the specification says to find takes its table too.
    pub verifying: bool,
}
