//! Looks through all that was offered and not read, for data that were meant for a name which has
//! none. Such a symbol is searched for, so the solver would make up the very facts that were given.
//!
//! Each finding is only likely, so it is a warning, and `--find` silences it.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::entry::{Home, Rank, TableEntry};
use super::inventory::Inventory;
use super::mentioned::Mentioned;
use crate::data::context::{Context, unless_faulty};
use crate::data::files::has_extension;
use crate::data::places::about;
use crate::data::registry::{DatabaseKind, database_by_mark, table_of};
use crate::data::tables::{Ledger, Tables};
use crate::data::words::{besides, is_near, same_words};
use crate::data::workbook::{OTHER_WORKBOOKS, foreign_sheets};
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;

/// Words that set a copy or a version of a table apart, and not another table.
const TAGS: &str = "copy of final new latest current updated data list table tbl export sheet v q \
    week wk csv jan feb mar apr may jun jul aug sep oct nov dec";
/// Files that never hold a table.
const NOT_DATA: &str = "idp fo mxg sql md rst py sh rs r ipynb lp mzn cnf drat log lock toml html \
    pdf png jpg jpeg svg doc docx";
/// How many tables have their columns looked at, and how many files in subfolders their names.
const MOST_TABLES: usize = 200;
const MOST_FILES: usize = 2000;

/// A type or a symbol that has no data, though nothing says that it should have none.
pub(in crate::data) struct Lacking<'a> {
    pub name: &'a str,
    /// How many columns its table would have. A type has none to tell.
    pub width: Option<usize>,
    /// A type has this name too, so that many a column has it.
    pub names_a_type: bool,
}

/// How much of a table is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::data) enum Taken {
    Nothing,
    SomeColumns,
    All,
}

pub(in crate::data) struct OverlookedSearch<'a> {
    pub inventory: &'a Inventory,
    pub lacking: &'a [Lacking<'a>],
    /// The names of all types and symbols.
    pub known: &'a [&'a str],
    pub taken: &'a dyn Fn(&TableEntry) -> Taken,
    /// The columns that are used.
    pub used: &'a Mentioned,
    pub is_sql: bool,
}

impl OverlookedSearch<'_> {
    pub fn run(&self, cx: &mut Context) -> Result<()> {
        if self.lacking.is_empty() {
            return Ok(());
        }
        let entries = self.inventory.entries.iter();
        let entries = entries.filter(|entry| matches!(entry.home, Home::Provider { .. }));
        let (files, tables): (Vec<_>, Vec<_>) = entries.partition(|e| e.rank == Rank::Unreadable);
        let tables = tables.into_iter().map(|entry| (entry, self.taken_of(entry)));
        // Those that are read come first, since only so many are looked into.
        let tables = tables.sorted_by_key(|(_, taken)| *taken == Taken::Nothing);
        for (count, (entry, taken)) in tables.filter(|(_, taken)| *taken != Taken::All).enumerate()
        {
            cx.workspace().control().check()?;
            let is_near_by = count < MOST_TABLES && entry.rank != Rank::Elsewhere;
            let columns = if is_near_by { self.inventory.glance(entry, cx)? } else { Vec::new() };
            if taken == Taken::SomeColumns || !self.check_name(entry, &columns, cx) {
                self.check_columns(entry, &columns, taken, cx);
            }
        }
        files.into_iter().try_for_each(|file| self.check_file(file, cx))?;
        for (file, provider) in &self.inventory.workbooks {
            if self.inventory.is_idle(*provider, &|entry| self.taken_of(entry) != Taken::Nothing) {
                self.check_path(Path::new(file), "no sheet of it has that name", cx);
            }
        }
        for path in files_below(&self.inventory.subfolders) {
            self.check_path(&path, "a folder inside a folder is not read", cx);
        }
        cx.workspace().control().check()
    }

    /// A sheet may be offered under two names.
    fn taken_of(&self, entry: &TableEntry) -> Taken {
        let same = self.inventory.entries.iter().filter(|other| other.home == entry.home);
        let taken = |entry: &TableEntry| match (self.taken)(entry) {
            Taken::Nothing if entry.read_by_binding => Taken::SomeColumns,
            taken => taken,
        };
        match entry.rank {
            Rank::Sheet | Rank::SheetInFolder => {
                same.map(taken).find(|&taken| taken != Taken::Nothing).unwrap_or(Taken::Nothing)
            }
            _ => taken(entry),
        }
    }

    /// The name that a table seems to be meant for. With its width, a vaguer likeness will do.
    fn meant(&self, table: &str, width: Option<usize>) -> Option<&Lacking<'_>> {
        let is_tag = |word: &String| {
            word.starts_with(char::is_numeric) || TAGS.split(' ').any(|tag| tag == word)
        };
        let is_meant = |lacking: &&Lacking| {
            let is_tagged =
                |text| besides(text, lacking.name).is_some_and(|r| r.iter().all(is_tag));
            let fits =
                lacking.width.zip(width).is_some_and(|(own, its)| (own..=own + 1).contains(&its));
            table.split(" - ").any(is_tagged)
                || fits
                    && lacking.name.len() > 2
                    && !lacking.names_a_type
                    && besides(table, lacking.name).is_some()
        };
        self.lacking.iter().filter(is_meant).max_by_key(|lacking| lacking.name.len())
    }

    /// Says whether an unread table's name is that of a symbol, or nearly so.
    fn check_name(&self, entry: &TableEntry, columns: &[String], cx: &mut Context) -> bool {
        // A slip of the hand has been reported already.
        let is_slip = self.lacking.iter().any(|lacking| is_near(&entry.name, lacking.name));
        if is_slip || self.known.iter().any(|name| same_words(name, &entry.name)) {
            return true;
        }
        let Some(lacking) = self.meant(&entry.name, Some(columns.len())) else { return false };
        let name = lacking.name;
        let remedy = match entry.rank {
            Rank::InFolder => argument(name, &entry.origin),
            _ => format!("--bind {}", argument(name, &format!("SELECT * FROM \"{}\"", entry.name))),
        };
        let remedy = format!("if it is meant for `{name}`, rename it, or add {remedy}");
        cx.warn(lacking.warning(&entry.origin, &format!("{} is not read", entry.origin), remedy));
        true
    }

    fn check_columns(
        &self,
        entry: &TableEntry,
        columns: &[String],
        taken: Taken,
        cx: &mut Context,
    ) {
        let symbols = self.lacking.iter().filter(|lacking| lacking.width.is_some());
        for lacking in symbols.filter(|lacking| taken != Taken::Nothing || !lacking.names_a_type) {
            let name = lacking.name;
            let is_meant = |column: &&String| match besides(column, name) {
                _ if self.used.has(column) => false,
                rest if entry.wide.is_some() => rest.is_some() || is_near(column, name),
                rest => rest.is_some_and(|rest| rest.iter().all(|w| w == "is" || w == "has")),
            };
            let first = usize::from(lacking.width > Some(1) || columns.len() > 1);
            let Some(column) = columns.iter().skip(first).find(is_meant) else { continue };
            let remedy = match entry.wide.is_none() && same_words(column, name) {
                true if !self.is_sql => {
                    format!(
                        "if it is meant for `{name}`, add --columns {}",
                        shell_words::quote(&entry.name)
                    )
                }
                _ => format!("if it is meant for `{name}`, select it with a --bind"),
            };
            let passed = format!("the column `{column}` of {} is not read", entry.origin);
            cx.warn(lacking.warning(&entry.origin, &passed, remedy));
        }
    }

    /// A file in a folder that is of no kind that is read from one.
    fn check_file(&self, file: &TableEntry, cx: &mut Context) -> Result<()> {
        let path = Path::new(&file.origin);
        let (tables, remedy) = match database_by_mark(path) {
            Some(kind) => (
                tables_in(kind, path, cx.workspace())?,
                "a database is read only if it is named on the command line",
            ),
            None if has_extension(path, &OTHER_WORKBOOKS) => {
                (foreign_sheets(path, cx.workspace().control()), "save it as .xlsx")
            }
            None => (Vec::new(), ""),
        };
        let meant = tables.iter().filter_map(|table| Some((table, self.meant(table, None)?)));
        let meant = meant.collect_vec();
        for (table, lacking) in &meant {
            let passed = format!("`{table}` in {} is not read", file.origin);
            cx.warn(lacking.warning(&file.origin, &passed, remedy.to_owned()));
        }
        if meant.is_empty() && database_by_mark(path).is_none() {
            self.check_path(path, "this kind of file is not read from a folder", cx);
        }
        Ok(())
    }

    fn check_path(&self, path: &Path, reason: &str, cx: &mut Context) {
        let (mut stem, file) = (table_of(path).0, path.display().to_string());
        if path.is_dir() {
            stem = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        }
        // `away.csv.zip` is named for `away`.
        let lacking = self.meant(&stem, None).or_else(|| self.meant(stem.split('.').next()?, None));
        let Some(lacking) = lacking.filter(|_| may_hold_data(path)) else { return };
        let remedy = match has_extension(path, &OTHER_WORKBOOKS) {
            true => "save it as .xlsx".to_owned(),
            false => format!("add {}", argument(lacking.name, &file)),
        };
        let remedy = format!("{reason}; if it is meant for `{}`, {remedy}", lacking.name);
        cx.warn(lacking.warning(&file, &format!("{file} is not read"), remedy));
    }
}

impl Lacking<'_> {
    fn warning(&self, origin: &str, passed: &str, remedy: String) -> Error {
        let name = self.name;
        if self.width.is_none() {
            return about(origin, format!("{passed}, and the type `{name}` has no table"))
                .hint(remedy);
        }
        about(origin, format!("{passed}, and `{name}` is searched for"))
            .hint(remedy)
            .hint(format!("if `{name}` is to be searched for, say --find {name}"))
    }
}

fn argument(name: &str, value: &str) -> String {
    shell_words::quote(&format!("{name}={value}")).into_owned()
}

fn may_hold_data(path: &Path) -> bool {
    if path.is_dir() {
        return listed(path).any(|file| table_of(&file).1.is_some() || file.is_dir());
    }
    !has_extension(path, &NOT_DATA.split_whitespace().collect_vec())
}

fn listed(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_FILES);
    let shown =
        entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '~']));
    shown.map(|entry| entry.path()).sorted()
}

/// Some folders and what they hold, the nearest first.
fn files_below(folders: &[PathBuf]) -> Vec<PathBuf> {
    let (mut paths, mut next) = (folders.to_vec(), 0);
    while next < paths.len() && paths.len() < MOST_FILES {
        if next < folders.len() || !paths[next].is_symlink() {
            paths.extend(listed(&paths[next]));
        }
        next += 1;
    }
    paths
}

/// The tables of a database file, or none if it does not open.
fn tables_in(kind: DatabaseKind, path: &Path, workspace: &Workspace) -> Result<Vec<String>> {
    // Its own workspace keeps it apart from the databases that are attached.
    let apart = Workspace::open(&Default::default(), workspace.control().clone())?;
    let (name, ledger) = (path.display().to_string(), Ledger::default());
    let opened = (kind.open)(&name, path, Tables { workspace: &apart, ledger: &ledger });
    let tables = unless_faulty(&name, opened)?.into_iter().flat_map(|listing| listing.tables);
    Ok(tables.map(|table| table.name).collect())
}
