//! Which table gives which name. A file that was meant for a symbol must never leave that symbol
//! to be searched for, so a near miss is an error.

use itertools::Itertools;

use super::options::LoadOptions;
use super::wide;
use crate::data::context::Context;
use crate::data::places::about;
use crate::data::sources::{
    Lacking, OverlookedSearch, Rank, Sources, TableEntry, Taken, check_queried, check_workbooks,
};
use crate::data::staged::Staged;
use crate::data::words::{is_near, same_but_case};
use crate::diagnostic::{Error, Result, Warning, nearest};
use crate::logic::{Formula, Part, Role, SymbolId, TypedSpecification, Vocabulary};

/// The table of each type and of each symbol, by its id.
#[derive(Default)]
pub(super) struct Matches<'a> {
    pub types: Vec<Option<&'a TableEntry>>,
    pub symbols: Vec<Option<&'a TableEntry>>,
    /// For each symbol whose table is wide, its column.
    pub columns: Vec<Option<usize>>,
    /// For each type, a table that has the very name of a symbol which does not take it.
    pub spare: Vec<Option<&'a TableEntry>>,
}

impl<'a> Matches<'a> {
    pub fn find(
        specification: &TypedSpecification,
        sources: &'a Sources,
        options: &LoadOptions,
    ) -> Result<Self> {
        let (vocabulary, structure) = (&specification.vocabulary, &specification.structure);
        let names = visible_names(specification);
        let mut matches = Self::default();
        let symbols = vocabulary.symbols.iter().map(|symbol| symbol.name.as_str()).collect_vec();
        for id in vocabulary.symbol_ids() {
            let mut stated = structure.interpretations.iter().filter(|s| s.of == id);
            let skip = vocabulary[id].role == Role::Hidden || stated.any(|s| is_set(s.span.file()));
            let entry = if skip { None } else { table_for(&vocabulary[id].name, &names, sources)? };
            let source = match skip || is_sought(specification, options, id) {
                true => None,
                false => wide::source_of(&vocabulary[id], entry, sources.entries(), &symbols)?,
            };
            if let Some((entry, column)) = source {
                let (symbol, table) = (&vocabulary[id].name, &entry.origin);
                tracing::debug!(symbol, table, column = column.map(|at| at + 1), "matched by name");
            }
            matches.symbols.push(source.map(|(entry, _)| entry));
            matches.columns.push(source.and_then(|(_, column)| column));
        }
        for id in vocabulary.type_ids() {
            let mut stated = structure.enumerations.iter().filter(|e| e.of == id);
            let skip = vocabulary[id].hidden || stated.any(|e| is_set(e.span.file()));
            let name = &vocabulary[id].name;
            let entry = if skip { None } else { table_for(name, &names, sources)? };
            if let Some(entry) = entry {
                tracing::debug!(r#type = name, table = entry.origin, "matched by name");
            }
            matches.types.push(entry);
            let sought =
                vocabulary.symbol_ids().filter(|&id| is_sought(specification, options, id));
            let namesake = sought.map(|id| &vocabulary[id]).find(|symbol| {
                !skip && symbol.columns().count() > 1 && same_but_case(&symbol.name, name)
            });
            let spare = namesake.map(|symbol| table_for(&symbol.name, &names, sources));
            matches.spare.push(spare.transpose()?.flatten());
        }
        Ok(matches)
    }

    /// Looks at the tables that nothing takes and no binding reads, and gives the files among them.
    pub fn check_unused(
        &self,
        specification: &TypedSpecification,
        sources: &'a Sources,
        options: &LoadOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<String>> {
        let names = visible_names(specification);
        let lacking = self.lacking(specification, options);
        let mut unused = Vec::new();
        for entry in sources.entries().iter().filter(|entry| !entry.read_by_binding) {
            if self.takes(entry) {
                continue;
            }
            if entry.wide.is_some() {
                return Err(wide::gives_nothing(entry, &names));
            }
            let known = names.iter().any(|name| same_but_case(name, &entry.name));
            let meant = lacking.iter().find(|name| is_near(&entry.name, name));
            match (entry.rank, meant) {
                (Rank::Named | Rank::Attached | Rank::Bound, _) if known => {
                    let text = format!(
                        "{} is not read: `{}` is searched for, or given in another way",
                        entry.origin, entry.name
                    );
                    warnings.push(about(&entry.origin, text).into_warning());
                }
                (Rank::Named | Rank::Attached | Rank::Bound, _) => {
                    return Err(gives_nothing(entry, &names));
                }
                (Rank::InFolder | Rank::View | Rank::Sheet, Some(name)) if !known => {
                    return Err(near_miss(entry, name, &specification.vocabulary));
                }
                (Rank::Unreadable, Some(name)) if same_but_case(name, &entry.name) => {
                    return Err(about(
                        &entry.origin,
                        format!(
                            "{} is not a kind of file that is read from a folder",
                            entry.origin
                        ),
                    )
                    .hint(format!("if it is delimited text, name it: {name}={}", entry.origin))
                    .hint(format!("to search for `{name}`, say --find {name}")));
                }
                (Rank::InDatabase | Rank::Elsewhere | Rank::SheetInFolder, Some(name))
                    if !known =>
                {
                    warnings.push(near_miss(entry, name, &specification.vocabulary).into_warning())
                }
                (Rank::InFolder, _) => unused.push(entry.origin.clone()),
                (Rank::Sheet | Rank::SheetInFolder, _) if !self.takes_origin(entry) => {
                    unused.push(entry.origin.clone());
                }
                _ => {}
            }
        }
        check_workbooks(&sources.inventory, &|entry| self.takes(entry), &names)?;
        Ok(unused.into_iter().unique().collect())
    }

    /// Looks for data that were meant for a name that has none, once the tables are staged.
    pub fn check_overlooked<'t>(
        &self,
        specification: &TypedSpecification,
        (sources, options): (&Sources, &LoadOptions),
        staged: impl Iterator<Item = &'t Staged>,
        cx: &mut Context,
    ) -> Result<()> {
        let vocabulary = &specification.vocabulary;
        let mut used = sources.mentioned.clone();
        staged.flat_map(|staged| &staged.columns).for_each(|column| used.add(&column.name));
        for (entry, column) in self.symbols.iter().zip(&self.columns) {
            let wide = entry.and_then(|entry| entry.wide.as_ref()).zip(*column);
            wide.into_iter().for_each(|(wide, column)| used.add(&wide.columns[column].name));
        }
        check_queried(&sources.inventory, &used, cx)?;
        let lacking = self.lacking(specification, options).into_iter().map(|name| Lacking {
            name,
            width: vocabulary.symbols.iter().find(|s| s.name == name).map(|s| s.columns().count()),
            names_a_type: vocabulary.types.iter().any(|other| same_but_case(&other.name, name)),
        });
        let taken = |entry: &TableEntry| {
            let is_symbols = self.symbols.iter().flatten().any(|own| std::ptr::eq(*own, entry));
            match is_symbols && entry.wide.is_none() {
                true => Taken::All,
                false if self.takes(entry) => Taken::SomeColumns,
                false => Taken::Nothing,
            }
        };
        let (lacking, known) = (&lacking.collect_vec(), &visible_names(specification));
        let inventory = &sources.inventory;
        OverlookedSearch { inventory, lacking, known, taken: &taken, used: &used, is_sql: false }
            .run(cx)
    }

    fn taken(&self) -> impl Iterator<Item = &'a TableEntry> {
        self.types.iter().chain(&self.symbols).chain(&self.spare).flatten().copied()
    }

    fn takes(&self, entry: &TableEntry) -> bool {
        self.taken().any(|taken| std::ptr::eq(taken, entry))
    }

    /// A sheet may be taken under another name.
    fn takes_origin(&self, entry: &TableEntry) -> bool {
        self.taken().any(|taken| taken.origin == entry.origin)
    }

    /// The names that have no data, though nothing says that they should have none.
    fn lacking<'s>(
        &self,
        specification: &'s TypedSpecification,
        options: &LoadOptions,
    ) -> Vec<&'s str> {
        let (vocabulary, structure) = (&specification.vocabulary, &specification.structure);
        let defined = specification.parts().filter_map(|part| match part {
            Part::Formula(Formula::Definition(definition)) => Some(&definition.rules),
            _ => None,
        });
        let defined = defined.flatten().map(|rule| rule.head).collect_vec();
        let symbols = vocabulary.symbol_ids().filter(|&id| {
            self.symbols[id.0].is_none()
                && vocabulary[id].role != Role::Hidden
                && !is_sought(specification, options, id)
                && !defined.contains(&id)
                && structure.interpretations.iter().all(|statement| statement.of != id)
        });
        let types = vocabulary.type_ids().filter(|&id| {
            self.types[id.0].or(self.spare[id.0]).is_none()
                && !vocabulary[id].hidden
                && structure.enumerations.iter().all(|enumeration| enumeration.of != id)
        });
        let symbols = symbols.map(|id| vocabulary[id].name.as_str());
        types.map(|id| vocabulary[id].name.as_str()).chain(symbols).collect()
    }
}

/// Whether a source of text is the argument of `--set`, which overrides a table.
fn is_set(file: &str) -> bool {
    file.starts_with("--set")
}

fn is_sought(specification: &TypedSpecification, options: &LoadOptions, id: SymbolId) -> bool {
    options.find.contains(&id)
        || specification.vocabulary[id].role == Role::Find && !options.verifying
}

fn visible_names(specification: &TypedSpecification) -> Vec<&str> {
    let vocabulary = &specification.vocabulary;
    let types = vocabulary.types.iter().filter(|declared| !declared.hidden);
    let symbols = vocabulary.symbols.iter().filter(|symbol| symbol.role != Role::Hidden);
    types.map(|t| t.name.as_str()).chain(symbols.map(|s| s.name.as_str())).collect()
}

/// The table for a name. One that the user pointed at comes first, then an exact match.
fn table_for<'a>(
    name: &str,
    names: &[&str],
    sources: &'a Sources,
) -> Result<Option<&'a TableEntry>> {
    let candidates = sources.entries().iter().filter(|entry| {
        let claimed = entry.name != name && names.contains(&entry.name.as_str());
        entry.rank != Rank::Unreadable && same_but_case(&entry.name, name) && !claimed
    });
    let best = candidates.min_set_by_key(|entry| (entry.rank.precedence(), entry.name != name));
    let entry = match best[..] {
        [] => return Ok(None),
        [entry] => entry,
        _ => {
            let origins = best.iter().map(|entry| &entry.origin).join(" and by ");
            return Err(Error::data(format!("`{name}` is given by {origins}"))
                .hint(format!("choose one: {name}=FILE, or --bind '{name}=SELECT ...'")));
        }
    };
    let rivals = names.iter().filter(|other| same_but_case(other, name));
    let rivals =
        rivals.filter(|other| sources.entries().iter().all(|e| e.name != **other)).collect_vec();
    if entry.name != name && rivals.len() > 1 {
        let rivals = rivals.iter().map(|name| format!("`{name}`")).join(" or ");
        return Err(about(&entry.origin, format!("{} could give {rivals}", entry.origin))
            .hint("spell the table's name exactly as one of them, or use NAME=FILE or --bind"));
    }
    Ok(Some(entry))
}

fn gives_nothing(entry: &TableEntry, names: &[&str]) -> Error {
    let error = about(
        &entry.origin,
        format!("{} gives no symbol: none is named `{}`", entry.origin, entry.name),
    );
    match nearest(&entry.name, names.iter().copied()) {
        Some(name) if matches!(entry.rank, Rank::Bound | Rank::Attached) => {
            error.hint(format!("did you mean `{name}`?"))
        }
        Some(name) => error.hint(format!(
            "did you mean `{name}`? Then rename it, or write {name}={}",
            entry.origin
        )),
        None if entry.rank == Rank::Attached => {
            error.hint(format!("the names are {}", names.join(", ")))
        }
        None => error
            .hint(format!("the names are {}; NAME=FILE reads a file as NAME", names.join(", "))),
    }
}

fn near_miss(entry: &TableEntry, name: &str, vocabulary: &Vocabulary) -> Error {
    let is_type = vocabulary.types.iter().any(|declared| declared.name == name);
    let (columns, table) = (if is_type { "COLUMN" } else { "*" }, &entry.name);
    let binding = format!("--bind '{name}=SELECT {columns} FROM \"{table}\"'");
    about(&entry.origin, format!("{} gives no symbol, and `{name}` has no table", entry.origin))
        .hint(format!("if it is meant for `{name}`, rename it, or add {binding}"))
        .hint(match is_type {
            true => {
                format!("if its columns give symbols, add --columns {}", shell_words::quote(table))
            }
            false => format!("if `{name}` is a symbol to search for, say --find {name}"),
        })
}
