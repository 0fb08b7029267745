//! Bindings: tables that are given by a query over the other tables.
//!
//! A binding whose tables all live in one SQLite or PostgreSQL source runs there. Any other runs
//! in DuckDB. It can read the sources and earlier bindings, so bindings form no cycle.

mod for_queries;
mod inspect;
mod remote;
mod views;
mod whole;

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use self::inspect::{Reads, Reference};
pub(in crate::data) use self::whole::{Declarations, Offer, Offered};
use super::{Context, Entry, Home, Rank, Sources, native};
use crate::data::matching::same_but_case;
use crate::data::staged::Staged;
use crate::data::tables::{Tables, while_reading};
use crate::data::typing::usage::Usage;
use crate::diagnostic::{Error, ErrorKind, Result, Source, nearest, sql_with_line_feeds};
use crate::engine::Workspace;
use crate::sql::sources;

pub(super) struct Binding {
    query: String,
    /// The names that a view gives its columns.
    columns: Vec<String>,
    /// The tables that it reads: as it names each, and its position among the entries.
    reads: Vec<(Reference, usize)>,
    /// The source that runs it.
    remote: Option<usize>,
}

impl Sources {
    pub(super) fn add_views(&mut self, file: &Arc<Source>) -> Result<()> {
        for view in views::parse(file)? {
            let origin = format!("the view `{}` at {}", view.name, view.query);
            self.add_binding(view.name, origin, Rank::View, view.query.text(), view.columns);
        }
        Ok(())
    }

    pub(super) fn add_binds(&mut self) {
        for (name, query) in &self.request.binds.clone() {
            let name = name.trim().to_owned();
            self.add_binding(
                name.clone(),
                format!("--bind {name}"),
                Rank::Bound,
                query,
                Vec::new(),
            );
        }
    }

    fn add_binding(
        &mut self,
        name: String,
        origin: String,
        rank: Rank,
        query: &str,
        columns: Vec<String>,
    ) {
        self.entries.push(Entry::new(name, origin, rank, Home::Binding(self.bindings.len())));
        let query = views::without_terminator(&sql_with_line_feeds(query)).to_owned();
        self.bindings.push(Binding { query, columns, reads: Vec::new(), remote: None });
    }

    /// Finds the tables that each binding reads, and where it will run. Nothing is run yet.
    pub(super) fn plan_bindings(&mut self, workspace: &Workspace) -> Result<()> {
        for at in 0..self.entries.len() {
            let Home::Binding(binding) = self.entries[at].home else { continue };
            let (origin, query) = (&self.entries[at].origin, &self.bindings[binding].query);
            let remote = self.remote_for(binding);
            let reads = match remote {
                Some((_, ref reads)) => reads.clone(),
                None => {
                    let tables = Tables { workspace, ledger: &self.ledger };
                    self.resolve_all(origin, inspect::in_duckdb(origin, query, tables)?, binding)?
                }
            };
            for &(_, entry) in &reads {
                self.entries[entry].read_by_binding = true;
            }
            self.bindings[binding].reads = reads;
            self.bindings[binding].remote = remote.map(|(provider, _)| provider);
        }
        Ok(())
    }

    /// The database in whose dialect a binding reads that database's tables alone.
    fn remote_for(&self, binding: usize) -> Option<(usize, Vec<(Reference, usize)>)> {
        self.providers.iter().enumerate().find_map(|(at, provider)| {
            let reads = inspect::in_dialect(&self.bindings[binding].query, provider.remote()?.engine())?;
            let reads = self.resolve_all("", reads, binding).ok()?;
            let here = |&(_, entry): &(Reference, usize)| {
                matches!(self.entries[entry].home, Home::Provider { provider, .. } if provider == at)
            };
            (!reads.is_empty() && reads.iter().all(here)).then_some((at, reads))
        })
    }

    fn resolve_all(
        &self,
        origin: &str,
        reads: Reads,
        binding: usize,
    ) -> Result<Vec<(Reference, usize)>> {
        let mut resolved = Vec::new();
        for table in reads.tables.into_iter().unique() {
            let is_own = table.schema.is_none()
                && reads.own.iter().any(|own| same_but_case(own, &table.name));
            match self.resolve(table.schema.as_deref(), &table.name, binding)? {
                Some(entry) => resolved.push((table, entry)),
                None if is_own => {}
                None => return Err(self.no_table(origin, &table)),
            }
        }
        Ok(resolved)
    }

    /// The entry that a name means: a source's table, or else one of the first `bindings`.
    pub(super) fn resolve(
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

    fn no_table(&self, origin: &str, table: &Reference) -> Error {
        let error = Error::data(format!("{origin}: no DATA source has the table `{table}`"));
        let names = self
            .entries
            .iter()
            .filter(|entry| !matches!(entry.rank, Rank::Bound | Rank::Unreadable));
        let names = names.map(|entry| entry.name.as_str()).unique().collect_vec();
        error.hint(match nearest(&table.name, names.iter().copied().filter(|name| *name != table.name)) {
            _ if table.name.contains(['.', '/']) || names.is_empty() => {
                "a binding reads only the DATA: name the file among them, and select from its table".to_owned()
            }
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("the tables are {}", names.iter().take(40).join(", ")),
        })
    }

    pub(super) fn run_binding(
        &self,
        binding: usize,
        origin: &str,
        cx: &mut Context,
    ) -> Result<Staged> {
        let (earlier, binding) = (binding, &self.bindings[binding]);
        let mut staged = match binding.remote.and_then(|provider| self.providers[provider].remote())
        {
            Some(remote) => {
                let staged = remote.run(origin, &binding.query, cx)?;
                self.check_order(binding, remote, cx).map(|()| staged)?
            }
            None => self.run_in_duckdb(earlier, origin, cx)?,
        };
        for (column, name) in staged.columns.iter_mut().zip(&binding.columns) {
            column.name.clone_from(name);
        }
        Ok(staged)
    }

    fn run_in_duckdb(&self, earlier: usize, origin: &str, cx: &mut Context) -> Result<Staged> {
        let binding = &self.bindings[earlier];
        let tree = inspect::trees(&[&binding.query], cx.tables)?.swap_remove(0).unwrap_or_default();
        let mut results = Vec::new();
        let follow = |usage: &mut Usage| {
            results = usage.statement(&tree)?;
            results.iter().for_each(|&(_, term)| usage.read(term));
            for (Reference { schema, name }, _) in &binding.reads {
                usage.table(schema.as_deref(), name)?;
            }
            Ok(Declarations::new())
        };
        let offer = self.offer(earlier, follow, cx)?;
        let read =
            binding.reads.iter().filter_map(|(table, entry)| Some((table, offer.get(entry)?)));
        let view = |(Reference { schema, name }, offered): (&Reference, &Offered)| {
            sources::binding_view(schema.as_deref(), name, &offered.sql)
        };
        let views = read.clone().map(view).collect_vec();
        let workspace = cx.workspace();
        workspace.execute(sources::ENTER_BINDING)?;
        let staged = views.iter().try_for_each(|view| workspace.execute(view)).and_then(|()| {
            let query = sources::subquery(&binding.query);
            let (query, columns) =
                native::select(&query, &native::describe(origin, &query, cx)?, None);
            let table = cx.tables.temporary("given");
            let written = workspace.write(&sources::keep_binding(&table, &query));
            Ok(Staged::new(origin, columns, table, written.map_err(|e| while_reading(origin, e))?))
        });
        workspace.execute(sources::LEAVE_BINDING)?;
        let mut staged = staged.map_err(|error| self.with_schemas(error, read, cx))?;
        if results.len() == staged.columns.len() {
            let source = |(table, at)| Some((Rc::clone(&offer.get(&table)?.staged), at));
            staged.sources = results.iter().map(|(_, term)| term.origin.and_then(source)).collect();
        }
        Ok(staged)
    }

    /// Adds to a binding's error the columns of the tables that it reads.
    fn with_schemas<'a>(
        &self,
        error: Error,
        read: impl Iterator<Item = (&'a Reference, &'a Offered)>,
        cx: &Context,
    ) -> Error {
        if error.kind() != ErrorKind::Failure {
            return error;
        }
        read.fold(error, |error, (table, offered)| {
            // The columns that it did not use have no type yet.
            let is_file = offered.staged.separator.is_some();
            let all = is_file.then(|| {
                self.all_of(&table.name, &mut self.context(cx.workspace(), &mut Vec::new()))
            });
            let all = all.and_then(|offer| offer.ok()?.into_values().next());
            let columns = offered.columns.iter().zip(&all.as_ref().unwrap_or(offered).columns);
            let columns =
                columns.map(|(used, plain)| if used.native == "VARCHAR" { plain } else { used });
            let columns = columns.map(|column| format!("{} {}", column.name, column.native));
            error.hint(format!("`{}` has the columns {}", table.name, columns.format(", ")))
        })
    }
}

impl Binding {
    /// The position among the entries of a table that it reads.
    fn entry_of(&self, schema: Option<&str>, name: &str) -> Option<usize> {
        let is_it = |table: &Reference| {
            same_but_case(&table.name, name) && table.schema.is_some() == schema.is_some()
        };
        self.reads.iter().find(|(table, _)| is_it(table)).map(|&(_, entry)| entry)
    }
}
