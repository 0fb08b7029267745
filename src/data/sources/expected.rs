//! Tells each source which of its tables the run may read, before it reads any. PostgreSQL must
//! lock them all before it takes its snapshot.
//!
//! Tables are read while the specification is translated, so that cannot be waited for. A table is
//! expected if its name stands anywhere in the specification, outside its comments.

use std::collections::HashSet;

use itertools::Itertools;

use super::entry::{Home, Rank, TableEntry};
use super::inventory::Inventory;
use crate::data::request::Request;

pub(super) fn announce(inventory: &Inventory, request: &Request) {
    if inventory.providers.iter().all(|provider| provider.remote().is_none()) {
        return;
    }

    let texts = request.rules.iter().chain(&request.columns).chain(&request.matrices);
    let text = texts.flat_map(|text| text.lines()).map(without_comment).join("\n");
    let text = text.to_lowercase();
    let words: HashSet<&str> = text.split(|c| !is_letter(c)).collect();
    let is_named = |name: &str| {
        let name = name.to_lowercase();
        words.contains(&*name) || !name.chars().all(is_letter) && text.contains(&name)
    };
    let named = inventory.entries.iter().filter(|entry| is_named(&entry.name)).collect_vec();
    // Each customer may have a schema with the same tables.
    let is_hidden = |entry: &TableEntry| {
        entry.rank == Rank::Elsewhere
            && !entry.schema.as_deref().is_some_and(is_named)
            && named.iter().any(|it| it.name == entry.name && it.rank != Rank::Elsewhere)
    };
    // A type may take the table of a searched symbol whose name differs only in letter case.
    let is_searched = |entry: &TableEntry| {
        let name = entry.name.to_lowercase();
        let spellings = request.rules.iter().flat_map(|text| text.split(|c| !is_letter(c)));
        request.searched.iter().any(|searched| searched.to_lowercase() == name)
            && spellings.filter(|word| word.to_lowercase() == name).all_equal()
    };
    let named = named.iter().copied().filter(|entry| !is_hidden(entry) && !is_searched(entry));
    let bound = inventory.entries.iter().filter(|entry| entry.read_by_binding);
    for entry in named.chain(bound) {
        if let Home::Provider { provider, table } = entry.home {
            inventory.providers[provider].expect(table);
        }
    }
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// A mark behind a quote may be part of a text.
fn without_comment(line: &str) -> &str {
    let start = ["//", "--"].iter().filter_map(|mark| line.find(mark)).min();
    start.map(|at| &line[..at]).filter(|code| !code.contains(['\'', '"'])).unwrap_or(line)
}
