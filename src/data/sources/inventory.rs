//! All the tables on offer, and which of them a name means. No rows are read here.

use std::path::PathBuf;
use std::rc::Rc;

use itertools::Itertools;

use super::entry::{Home, Rank, TableEntry};
use crate::catalogue::{TableSchema, WITHIN};
use crate::data::connector::{ListedTable, Listing, Provider};
use crate::data::context::{Context, unless_faulty};
use crate::data::staged::Staged;
use crate::data::words::same_but_case;
use crate::data::workbook::Workbook;
use crate::diagnostic::{Error, Result};

/// As a number of bindings: all of them.
pub(in crate::data) const EVERY_BINDING: usize = usize::MAX;

#[derive(Default)]
pub(in crate::data) struct Inventory {
    pub entries: Vec<TableEntry>,
    pub(super) providers: Vec<Rc<dyn Provider>>,
    /// Each workbook that offers all its sheets, and its provider.
    pub(super) workbooks: Vec<(String, usize)>,
    /// The folders in folders, which are not read.
    pub(super) subfolders: Vec<PathBuf>,
}

impl Inventory {
    /// Adds a source that has one table.
    pub fn add_table(&mut self, provider: Rc<dyn Provider>, origin: &str, name: &str, rank: Rank) {
        let home = Home::Provider { provider: self.providers.len(), table: 0 };
        self.entries.push(TableEntry::new(name.to_owned(), origin.to_owned(), rank, home));
        self.providers.push(provider);
    }

    pub fn add_database(&mut self, Listing { name, provider, tables }: Listing) {
        for (table, ListedTable { schema, name: own, visible }) in tables.into_iter().enumerate() {
            let home = Home::Provider { provider: self.providers.len(), table };
            let (rank, origin) = match visible {
                true => (Rank::InDatabase, format!("`{own}` in {name}")),
                false => (Rank::Elsewhere, format!("`{schema}.{own}` in {name}")),
            };
            self.entries.push(TableEntry {
                schema: Some(schema),
                ..TableEntry::new(own, origin, rank, home)
            });
        }
        self.providers.push(provider);
    }

    /// The entry for `table`, or for `schema.table`.
    pub fn find(&self, name: &str) -> Result<Option<usize>> {
        self.named(None, name, EVERY_BINDING)
    }

    /// The text files and sheets that bindings have read.
    pub fn files_read_whole(&self) -> impl Iterator<Item = &Staged> {
        let whole = self.entries.iter().filter_map(|entry| entry.whole.get());
        whole.filter(|staged| staged.is_laid_out())
    }

    pub fn declared_schema(
        &self,
        entry: &TableEntry,
        cx: &mut Context,
    ) -> Result<Option<TableSchema>> {
        match entry.home {
            Home::Provider { provider, table } => self.providers[provider].schema(table, cx),
            Home::Binding(_) => Ok(None),
        }
    }

    /// Adds some sheets of a workbook, each under a name.
    pub fn add_sheets(&mut self, workbook: Workbook, sheets: Vec<(String, usize)>, rank: Rank) {
        let all = workbook.tables();
        for (name, table) in sheets {
            let home = Home::Provider { provider: self.providers.len(), table };
            self.entries.push(TableEntry::new(name, all[table].1.clone(), rank, home));
        }
        self.providers.push(Rc::new(workbook));
    }

    /// The entry that a name means: a source's table, or else one of the first `bindings`.
    pub fn resolve(
        &self,
        schema: Option<&str>,
        name: &str,
        bindings: usize,
    ) -> Result<Option<usize>> {
        let candidates = self.entries.iter().positions(|entry| {
            let in_schema =
                |schema| entry.schema.as_ref().is_some_and(|own| same_but_case(own, schema));
            let is_later = matches!(entry.home, Home::Binding(at) if at >= bindings);
            same_but_case(&entry.name, name)
                && schema.is_none_or(in_schema)
                && !is_later
                && entry.rank != Rank::Unreadable
        });
        let best = candidates.min_set_by_key(|&at| {
            let entry = &self.entries[at];
            (matches!(entry.home, Home::Binding(_)), entry.rank.precedence(), entry.name != name)
        });
        if best.len() > 1 {
            let origins = best.iter().map(|&at| &self.entries[at].origin).join(" or ");
            return Err(Error::data(format!("the table `{name}` could be {origins}"))
                .hint("write its schema, or give a file another name with NAME=FILE"));
        }
        Ok(best.first().copied())
    }

    /// The entry for a table. A specification writes `schema.table` as one name.
    pub fn named(
        &self,
        schema: Option<&str>,
        name: &str,
        bindings: usize,
    ) -> Result<Option<usize>> {
        match (self.resolve(schema, name, bindings)?, name.split_once(WITHIN)) {
            (None, Some((schema, name))) => self.resolve(Some(schema), name, bindings),
            (found, _) => Ok(found),
        }
    }

    pub fn in_place(&self, entry: &TableEntry) -> Option<String> {
        let Home::Provider { provider, table } = entry.home else { return None };
        self.providers[provider].in_place(table)
    }

    pub fn entries_of(&self, source: usize) -> impl Iterator<Item = &TableEntry> {
        self.entries.iter().filter(move |entry| entry.source == Some(source))
    }

    /// Whether none of a source's tables is read.
    pub fn is_idle(&self, source: usize, is_taken: &dyn Fn(&TableEntry) -> bool) -> bool {
        !self.entries_of(source).any(|entry| entry.read_by_binding || is_taken(entry))
    }

    /// The names of a table's columns, if it is cheap to tell them.
    pub fn glance(&self, entry: &TableEntry, cx: &mut Context) -> Result<Vec<String>> {
        Ok(match (entry.wide.as_ref().or(entry.whole.get()), entry.home) {
            (Some(staged), _) => staged.columns.iter().map(|column| column.name.clone()).collect(),
            (None, Home::Provider { provider, table }) => {
                unless_faulty(&entry.origin, self.providers[provider].glance(table, cx))?
                    .unwrap_or_default()
            }
            (None, Home::Binding(_)) => Vec::new(),
        })
    }
}
