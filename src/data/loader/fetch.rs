//! Brings in the table of a type or a symbol, with the right number of columns, no incomplete
//! rows, and each column read by its declared sort.

use itertools::Itertools;

use super::advice;
use crate::catalogue::Encoding;
use crate::data::connector::WantedTable;
use crate::data::context::Context;
use crate::data::domain::ColumnDomain;
use crate::data::places::about;
use crate::data::reading::{self, looks_like_data, unguarded};
use crate::data::sources::{Marks, Sources, TableEntry, choose};
use crate::data::staged::Staged;
use crate::data::tables::Tables;
use crate::data::typing;
use crate::data::words::same_words;
use crate::diagnostic::Result;
use crate::logic::{Sort, Symbol, TypeId, Value, Vocabulary};

pub(super) struct Fetcher<'a> {
    pub vocabulary: &'a Vocabulary,
    pub sources: &'a Sources,
    /// The types that are known so far.
    pub types: &'a [Option<ColumnDomain>],
    /// The symbols' tables that are staged so far.
    pub staged: &'a [Option<Staged>],
}

impl Fetcher<'_> {
    /// A type's table: its only column, or its one-column primary key. If it is `optional`, a
    /// table that has neither is not the type's.
    pub fn elements(
        &self,
        id: TypeId,
        entry: &TableEntry,
        optional: bool,
        cx: &mut Context,
    ) -> Result<Option<Staged>> {
        let (name, sorts) = (&self.vocabulary[id].name, [Sort::Type(id)]);
        let schema = self.sources.inventory.declared_schema(entry, cx)?;
        let key =
            schema.as_ref().filter(|schema| schema.key.len() == 1).map(|schema| schema.key[0]);
        let schema = schema.filter(|schema| key.is_none() && schema.columns.len() > 1);
        let columns = match (&entry.wide, schema) {
            (None, Some(schema)) => schema.columns,
            (wide, _) => {
                let staged = match wide {
                    Some(wide) => choose(wide, &[key.unwrap_or(0)], cx.tables)?,
                    None => self.stage(entry, &sorts, key, cx)?,
                };
                if staged.columns.len() == 1 {
                    return self.prepare(staged, name, &sorts, cx).map(Some);
                }
                staged.columns
            }
        };
        if optional {
            Ok(None)
        } else {
            Err(advice::wrong_width(self.vocabulary, name, entry, &columns, &sorts))
        }
    }

    /// A table that is named for a searched symbol is a type's only if it has just one column.
    pub fn spare_elements(
        &self,
        id: TypeId,
        entry: &TableEntry,
        cx: &mut Context,
    ) -> Result<Option<Staged>> {
        match self.sources.inventory.declared_schema(entry, cx)? {
            Some(schema) if schema.columns.len() > 1 => Ok(None),
            _ => self.elements(id, entry, true, cx),
        }
    }

    /// A symbol's table. With a `column`, it is that of a wide table.
    pub fn tuples(
        &self,
        symbol: &Symbol,
        entry: &TableEntry,
        column: Option<usize>,
        cx: &mut Context,
    ) -> Result<Staged> {
        let (name, mut sorts) = (&symbol.name, symbol.columns().collect_vec());
        let takes_truths = symbol.result.is_none() && !sorts.is_empty();
        if sorts.is_empty() {
            sorts.push(Sort::Bool);
        }
        let staged = if let Some((wide, column)) = entry.wide.as_ref().zip(column) {
            let columns = (0..symbol.arguments.len()).chain([column]).collect_vec();
            let mut chosen = choose(wide, &columns, cx.tables)?;
            chosen.notes.shape = Some(format!("column `{}`", wide.columns[column].name));
            advice::key_in_doubt(self.vocabulary, wide, symbol)
                .into_iter()
                .for_each(|doubt| cx.warn(doubt));
            chosen
        } else {
            let widths = sorts.len()..=sorts.len() + usize::from(takes_truths);
            let schema = self.sources.inventory.declared_schema(entry, cx)?;
            if let Some(schema) = schema.filter(|schema| !widths.contains(&schema.columns.len())) {
                return Err(advice::wrong_width(
                    self.vocabulary,
                    name,
                    entry,
                    &schema.columns,
                    &sorts,
                ));
            }
            self.stage(entry, &sorts, None, cx)?
        };
        let (width, is_sparse) = (staged.columns.len(), staged.notes.shape.is_some());
        if width == sorts.len() {
            return match is_sparse && width > 1 {
                true => self.values(staged, name, &sorts, cx),
                false => self.prepare(staged, name, &sorts, cx),
            };
        }
        if width == sorts.len() + 1 && (takes_truths || is_sparse) {
            refuse_flaws(&staged)?;
            let doubt = advice::truth_in_doubt(&staged, name).filter(|_| !is_sparse);
            match Marks::of(&staged, cx.tables)? {
                Ok(marks) if doubt.is_none() || !marks.are_blank => {
                    doubt.into_iter().chain(marks.doubt.clone()).for_each(|doubt| cx.warn(doubt));
                    let all = self.arguments(&staged, name, &sorts, cx)?;
                    let mut marked = marks.select(all.clone(), cx.tables)?;
                    marked.notes.arguments = Some(Box::new(all));
                    marked.notes.shape = staged.notes.shape;
                    return Ok(marked);
                }
                Err(fault) if is_sparse || is_named(&staged, name) => return Err(fault),
                _ => {}
            }
        }
        Err(advice::wrong_width(self.vocabulary, name, entry, &staged.columns, &sorts))
    }

    /// The first columns of a table, in all of its rows.
    fn arguments(
        &self,
        all: &Staged,
        name: &str,
        sorts: &[Sort],
        cx: &mut Context,
    ) -> Result<Staged> {
        self.prepare(choose(all, &(0..sorts.len()).collect_vec(), cx.tables)?, name, sorts, cx)
    }

    /// The rows that have a value. Those that have none still name elements, and need no warning.
    fn values(
        &self,
        mut all: Staged,
        name: &str,
        sorts: &[Sort],
        cx: &mut Context,
    ) -> Result<Staged> {
        refuse_flaws(&all)?;
        let arguments = self.arguments(&all, name, &sorts[..sorts.len() - 1], cx)?;
        all.skip_incomplete(cx.tables, &mut Vec::new())?;
        self.read_cells(&mut all, sorts, cx)?;
        all.notes.arguments = Some(Box::new(arguments));
        Ok(all)
    }

    fn stage(
        &self,
        entry: &TableEntry,
        sorts: &[Sort],
        only: Option<usize>,
        cx: &mut Context,
    ) -> Result<Staged> {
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
        let wanted = WantedTable { width, only, fit, roots: &roots, names: &names, headed: false };
        self.sources.fetch(entry, &wanted, cx)
    }

    fn prepare(
        &self,
        mut staged: Staged,
        name: &str,
        sorts: &[Sort],
        cx: &mut Context,
    ) -> Result<Staged> {
        refuse_flaws(&staged)?;
        advice::order_in_doubt(self.vocabulary, &staged, name, sorts)
            .into_iter()
            .for_each(|doubt| cx.warn(doubt));
        // Several symbols may have the same first columns, and one warning will do for all.
        let mut skipped = Vec::new();
        staged.skip_incomplete(cx.tables, &mut skipped)?;
        skipped.into_iter().for_each(|warning| cx.add_warning(warning));
        if staged.count() == 0 {
            let mut warning = about(
                &staged.origin,
                format!("{} has no rows, so `{name}` is given as empty", staged.origin),
            );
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
        self.read_cells(&mut staged, sorts, cx)?;
        Ok(staged)
    }

    fn read_cells(&self, staged: &mut Staged, sorts: &[Sort], cx: &mut Context) -> Result<()> {
        for (column, &sort) in sorts.iter().enumerate() {
            typing::by_sort(staged, column, self.vocabulary.root(sort), cx)?;
        }
        Ok(())
    }

    /// Whether a cell of a first row reads as a value of a sort, if anything is known of the sort.
    /// A number outside its type is still no header: it is an error.
    fn fits(&self, sort: Sort, cell: &str, tables: Tables) -> Result<Option<bool>> {
        let known = self.vocabulary.ancestors(sort).filter_map(|sort| match sort {
            Sort::Type(id) => self.types[id.0].as_ref(),
            _ => None,
        });
        Ok(match (self.vocabulary.root(sort), known.last()) {
            (Sort::Bool, _) => Some(reading::truth(cell).is_some()),
            (root @ Sort::Type(_), None) => self.occurs(root, cell, tables)?.then_some(true),
            (_, Some(domain)) if matches!(domain.encoding, Encoding::Text { .. }) => {
                let value = Value::Text(
                    if self.sources.request.verbatim { cell } else { unguarded(cell) }.to_owned(),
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
}

fn refuse_flaws(staged: &Staged) -> Result<()> {
    staged.notes.flaws.first().map_or(Ok(()), |(_, flaw)| Err(flaw.clone()))
}

/// Whether a table's last column has a symbol's name.
fn is_named(staged: &Staged, name: &str) -> bool {
    staged.columns.last().is_some_and(|column| same_words(&column.name, name))
}
