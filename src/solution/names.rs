//! Names for tables and columns. SQL ignores letter case, so they must differ in more than that.

use std::collections::HashSet;

use crate::logic::{Sort, SymbolId, Vocabulary};

/// The names that are taken.
#[derive(Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    /// `stem`, with a number if it is taken.
    pub fn fresh(&mut self, stem: &str) -> String {
        let mut name = stem.to_owned();
        for number in 2.. {
            if self.0.insert(name.to_lowercase()) {
                break;
            }
            name = format!("{stem}_{number}");
        }
        name
    }
}

/// Each column of a symbol is named after its type, unless SQL gave it a name.
pub(crate) fn column_names(vocabulary: &Vocabulary, symbol: SymbolId) -> Vec<String> {
    if let Some(layout) = vocabulary.layouts.get(&symbol) {
        return layout.columns.iter().map(|(name, _)| name.clone()).collect();
    }
    let symbol = &vocabulary[symbol];
    let mut names = Names::default();
    let name = |(position, sort)| {
        names.fresh(match sort {
            Sort::Type(id) if !vocabulary[id].hidden => vocabulary.sort_name(sort),
            _ if position == symbol.arguments.len() => "value",
            _ => "argument",
        })
    };
    symbol.columns().enumerate().map(name).collect()
}
