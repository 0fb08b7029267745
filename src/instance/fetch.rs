//! Brings in the table of a type or a symbol, with the right number of columns, no incomplete
//! rows, and each column read by its declared sort.

use itertools::Itertools;

use super::domain::Domain;
use super::matching::same_but_case;
use super::respell::respell;
use super::source::{Context, Entry, Sources, Wanted};
use super::spelling::{looks_like_data, unguarded};
use super::staged::Staged;
use super::tables::Tables;
use crate::catalogue::{ColumnSchema, Encoding};
use crate::diagnostic::{Error, Result, counted};
use crate::logic::{Sort, Symbol, Type, TypeId, Value, Vocabulary};
use crate::sql::sources::suggested_binding;

pub(super) struct Fetcher<'a> {
    pub vocabulary: &'a Vocabulary,
    pub sources: &'a Sources,
    /// The types that are known so far.
    pub types: &'a [Option<Domain>],
    /// The symbols' tables that are staged so far.
    pub staged: &'a [Option<Staged>],
}

impl Fetcher<'_> {
    /// A type's table: its only column, or its one-column primary key. If it is `optional`, a
    /// table that has neither is not the type's.
    pub fn elements(
        &self,
        id: TypeId,
        entry: &Entry,
        optional: bool,
        cx: &mut Context,
    ) -> Result<Option<Staged>> {
        let (name, sorts) = (&self.vocabulary[id].name, [Sort::Type(id)]);
        let schema = self.sources.declared_schema(entry, cx)?;
        let key =
            schema.as_ref().filter(|schema| schema.key.len() == 1).map(|schema| schema.key[0]);
        let staged = match schema.filter(|schema| key.is_none() && schema.columns.len() > 1) {
            Some(schema) => Err(schema.columns.into_iter().map(|column| column.name).collect_vec()),
            None => self.stage(entry, &sorts, key, cx)?,
        };
        match staged {
            Ok(staged) => self.prepare(staged, name, &sorts, cx).map(Some),
            Err(_) if optional => Ok(None),
            Err(columns) => Err(self.wrong_width(name, entry, &columns, &sorts)),
        }
    }

    /// A table that is named for a searched symbol is a type's only if it has just one column.
    pub fn spare_elements(
        &self,
        id: TypeId,
        entry: &Entry,
        cx: &mut Context,
    ) -> Result<Option<Staged>> {
        match self.sources.declared_schema(entry, cx)? {
            Some(schema) if schema.columns.len() > 1 => Ok(None),
            _ => self.elements(id, entry, true, cx),
        }
    }

    pub fn tuples(&self, symbol: &Symbol, entry: &Entry, cx: &mut Context) -> Result<Staged> {
        let mut sorts = symbol.columns().collect_vec();
        if sorts.is_empty() {
            sorts.push(Sort::Bool);
        }
        let schema = self.sources.declared_schema(entry, cx)?;
        let staged = match schema.filter(|schema| schema.columns.len() != sorts.len()) {
            Some(schema) => Err(schema.columns.into_iter().map(|column| column.name).collect_vec()),
            None => self.stage(entry, &sorts, None, cx)?,
        };
        let staged =
            staged.map_err(|columns| self.wrong_width(&symbol.name, entry, &columns, &sorts))?;
        self.prepare(staged, &symbol.name, &sorts, cx)
    }

    /// The rows, or the names of the columns if there is a wrong number of them.
    fn stage(
        &self,
        entry: &Entry,
        sorts: &[Sort],
        only: Option<usize>,
        cx: &mut Context,
    ) -> Result<Result<Staged, Vec<String>>> {
        let tables = cx.tables;
        let fit = |column: usize, cell: &str| match sorts.get(column) {
            Some(&sort) => self.fits(sort, cell, tables),
            None => Ok(None),
        };
        let roots = sorts.iter().map(|&sort| self.vocabulary.root(sort)).collect_vec();
        let types = self.vocabulary.types.iter().map(|declared| declared.name.as_str());
        let names =
            types.chain(self.vocabulary.symbols.iter().map(|s| s.name.as_str())).collect_vec();
        let (width, fit) = (Some(sorts.len()), Some(&fit as _));
        let wanted = Wanted { width, only, fit, roots: &roots, names: &names, headed: false };
        let staged = self.sources.fetch(entry, &wanted, cx)?;
        let names = staged.columns.iter().map(|column| column.name.clone()).collect_vec();
        Ok(if names.len() == sorts.len() { Ok(staged) } else { Err(names) })
    }

    fn prepare(
        &self,
        mut staged: Staged,
        name: &str,
        sorts: &[Sort],
        cx: &mut Context,
    ) -> Result<Staged> {
        if let Some((_, flaw)) = staged.notes.flaws.first() {
            return Err(flaw.clone());
        }
        self.check_order(&staged, name, sorts, cx);
        staged.skip_incomplete(cx.tables, cx.warnings)?;
        if staged.count() == 0 {
            let mut warning =
                Error::new(format!("{} has no rows, so `{name}` is given as empty", staged.origin));
            if let Some((_, header)) = &staged.header {
                warning = warning.hint(format!(
                    "`{}` was taken as a header; --no-header makes it data",
                    header.join(", ")
                ));
            }
            let is_symbol = self.vocabulary.symbols.iter().any(|symbol| symbol.name == name);
            cx.warn(if is_symbol {
                warning.hint(format!("to search for it, say --find {name}"))
            } else {
                warning
            });
        }
        for (column, &sort) in sorts.iter().enumerate() {
            respell(&mut staged, column, self.vocabulary.root(sort), cx.tables)?;
        }
        Ok(staged)
    }

    /// Whether a cell of a first row reads as a value of a sort, if anything is known of the sort.
    /// A number outside its type is still no header: it is an error.
    fn fits(&self, sort: Sort, cell: &str, tables: Tables) -> Result<Option<bool>> {
        let known = self.vocabulary.ancestors(sort).filter_map(|sort| match sort {
            Sort::Type(id) => self.types[id.0].as_ref(),
            _ => None,
        });
        Ok(match (self.vocabulary.root(sort), known.last()) {
            (Sort::Bool, _) => Some(
                ["true", "false", "t", "f", "yes", "no", "0", "1"]
                    .contains(&cell.to_lowercase().as_str()),
            ),
            (root @ Sort::Type(_), None) => self.occurs(root, cell, tables)?.then_some(true),
            (_, Some(domain)) if matches!(domain.encoding, Encoding::Text { .. }) => {
                let value = Value::Text(
                    if self.sources.request().verbatim { cell } else { unguarded(cell) }.to_owned(),
                );
                Some(domain.code(&value, tables)?.is_some())
            }
            _ => Some(looks_like_data(cell)),
        })
    }

    /// Whether a column of text that is staged already, of a type with this root, has the cell.
    fn occurs(&self, root: Sort, cell: &str, tables: Tables) -> Result<bool> {
        for (symbol, staged) in self.vocabulary.symbols.iter().zip(self.staged) {
            let Some(staged) = staged else { continue };
            for column in symbol.columns().positions(|sort| self.vocabulary.root(sort) == root) {
                let values = &staged.rows.cells[column];
                if !values.is_integer() && staged.any(tables, &values.equals(cell))? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Columns go by position. A column that is named for another column's type is likely misplaced.
    fn check_order(&self, staged: &Staged, name: &str, sorts: &[Sort], cx: &mut Context) {
        let is_named = |column: &ColumnSchema, &sort: &Sort| {
            matches!(sort, Sort::Type(_))
                && same_but_case(&column.name, self.vocabulary.sort_name(sort))
        };
        let misplaced = staged.columns.iter().zip(sorts).filter(|(column, own)| {
            !is_named(column, own) && sorts.iter().any(|other| is_named(column, other))
        });
        if misplaced.count() > 1 {
            let found = staged.columns.iter().map(|column| &column.name).join(", ");
            let needed = sorts.iter().map(|&sort| self.vocabulary.sort_name(sort)).join(", ");
            let text = format!(
                "{} has the columns ({found}), and `{name}` takes ({needed})",
                staged.origin
            );
            cx.warn(Error::new(text).hint("columns go by position; a --bind can reorder them"));
        }
    }

    fn wrong_width(&self, name: &str, entry: &Entry, columns: &[String], sorts: &[Sort]) -> Error {
        let needed = sorts.iter().map(|&sort| self.vocabulary.sort_name(sort)).join(", ");
        let found = counted(columns.len() as u64, "column");
        let error = Error::new(format!(
            "{} has {found} ({}), and `{name}` needs {} ({needed})",
            entry.origin,
            columns.join(", "),
            sorts.len()
        ));
        let query = suggested_binding(&entry.name, columns, sorts.len());
        let error = error.hint(format!(
            "choose them with --bind {}",
            shell_words::quote(&format!("{name}={query}"))
        ));
        let namesake = |other: &Type| other.name != name && other.name.eq_ignore_ascii_case(name);
        if self.vocabulary.types.iter().any(namesake) {
            return error.hint(format!("if `{name}` is to be searched for, say --find {name}"));
        }
        error
    }
}
