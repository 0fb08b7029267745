//! Tables that are not one row for each tuple: a wide table has a column for each symbol, and a
//! matrix has a cell for each pair.

mod marks;
mod matrix;

use std::rc::Rc;

use itertools::Itertools;

pub(in crate::data) use self::marks::Marks;
use self::matrix::Matrix;
use super::{Home, Notes, Rank, Sources, Wanted};
use crate::catalogue::Table;
use crate::data::staged::{Places, Staged};
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result, Warning, nearest};
use crate::engine::Workspace;
use crate::sql::files::shapes;

impl Sources {
    /// Puts the long form of each matrix in its place, for symbols and queries alike.
    pub(super) fn turn_matrices(&mut self) -> Result<()> {
        for at in self.entries_named("--matrix", &self.request.matrices)? {
            let Home::Provider { provider, table } = self.entries[at].home else {
                return Err(Error::data(format!("{} cannot be a matrix", self.entries[at].origin))
                    .hint("give --matrix the table that it reads, or let it UNPIVOT that table"));
            };
            let source = Rc::clone(&self.providers[provider]);
            self.entries[at].home = Home::Provider { provider: self.providers.len(), table: 0 };
            // Like a file on the command line, it must now give something.
            self.entries[at].rank = Rank::Named;
            self.providers.push(Rc::new(Matrix { source, table }));
        }
        Ok(())
    }

    /// Stages each wide table, since its columns say which symbols are given.
    pub(super) fn read_wide(
        &mut self,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let matrices = self.entries_named("--matrix", &self.request.matrices)?;
        for at in self.entries_named("--columns", &self.request.columns)? {
            let entry = &self.entries[at];
            if matrices.contains(&at) {
                let text = format!("{} is named by both --columns and --matrix", entry.origin);
                return Err(
                    Error::data(text).hint("to read a file both ways, name it twice: NAME=FILE")
                );
            }
            let wanted = Wanted { headed: true, ..Wanted::default() };
            let wide = self.fetch(entry, &wanted, &mut self.context(workspace, warnings))?;
            self.entries[at].wide = Some(wide);
        }
        Ok(())
    }

    /// The entries that an option names, by their tables or by their files.
    fn entries_named(&self, option: &str, names: &[String]) -> Result<Vec<usize>> {
        let entry = |name: &String| {
            let by_file = || self.entries.iter().position(|entry| entry.origin == *name);
            self.resolve(None, name, self.bindings.len())?.or_else(by_file).ok_or_else(|| {
                let tables = self.entries.iter().filter(|entry| entry.rank != Rank::Unreadable);
                let tables = tables.map(|entry| entry.name.as_str()).unique().collect_vec();
                let error = Error::data(format!("{option}: no DATA source has the table `{name}`"));
                error.hint(match nearest(name, tables.iter().copied()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None if tables.is_empty() => "name its file among the DATA too".to_owned(),
                    None => format!("the tables are {}", tables.iter().take(40).join(", ")),
                })
            })
        };
        let entries: Vec<usize> = names.iter().map(entry).try_collect()?;
        Ok(entries.into_iter().unique().collect())
    }
}

impl Staged {
    /// A table of some of its columns, in which a fault is still traced to its own cell.
    pub(in crate::data) fn choose(&self, columns: &[usize], tables: Tables) -> Result<Self> {
        if columns.iter().copied().eq(0..self.columns.len()) {
            return Ok(self.clone());
        }
        self.part(columns, None, tables)
    }

    /// A column as a source of elements, with those of the rows that give no tuple.
    pub(in crate::data) fn elements_in(&self, column: usize) -> Self {
        let all = self.notes.arguments.as_deref().filter(|all| column < all.columns.len());
        all.unwrap_or(self).column(column)
    }

    /// Some columns of the rows that meet a condition.
    fn part(&self, columns: &[usize], condition: Option<&str>, tables: Tables) -> Result<Self> {
        let table = self.own_table()?;
        let kept = condition.map(|kept| tables.workspace.integers(&shapes::positions(table, kept)));
        let kept = kept.transpose()?.map(|rows| rows.concat());
        let schema = columns.iter().map(|&column| self.columns[column].clone()).collect();
        let query = shapes::chosen(table, columns, condition.unwrap_or("true"));
        let staged = tables.stage(&self.origin, schema, &query)?;
        let flaws = self.notes.flaws.iter().filter_map(|(column, flaw)| {
            Some((columns.iter().position(|chosen| chosen == column)?, flaw.clone()))
        });
        let notes = Notes { flaws: flaws.collect(), ..self.notes.clone() };
        let sources = columns.iter().map(|&at| self.sources.get(at).cloned().flatten()).collect();
        let (source, columns) = (self.clone(), columns.to_vec());
        let place = move |position: u64, column: Option<usize>| {
            let own = kept.as_ref().and_then(|kept| kept.get(position as usize));
            let position = own.map_or(position, |&own| own as u64);
            match column {
                Some(column) => source.cell_place(position, columns[column]),
                None => source.place(position),
            }
        };
        let (header, separator) = (self.header.clone(), self.separator);
        Ok(Self {
            places: Places::Cells(Rc::new(place)),
            header,
            separator,
            notes,
            sources,
            ..staged
        })
    }

    fn own_table(&self) -> Result<&Table> {
        let lone = || Error::data(format!("{} has only one column", self.origin));
        self.table.as_ref().ok_or_else(lone)
    }
}
