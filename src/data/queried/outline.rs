//! Before a specification is translated, its tables are read and typed by all that it does with them.

use itertools::Itertools;

use super::Queried;
use crate::catalogue::Outlined;
use crate::data::source::{Declarations, Sources};
use crate::data::typing::usage::{Columns, Usage, find};
use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::sql::sources;

impl Queried<'_> {
    pub(super) fn type_tables(&mut self, outline: &[Outlined]) -> Result<()> {
        let queries = outline.iter().filter_map(|statement| match statement {
            Outlined::View { query, .. } | Outlined::Query(query) => Some(query.clone()),
            Outlined::Check { table, condition } => Some(sources::rows_where(table, condition)),
            _ => None,
        });
        let mut trees = Sources::parse(&queries.collect_vec(), self.tables())?.into_iter();
        let mut keys = Vec::new();
        for statement in outline {
            if let Outlined::Match { other, others, .. } = statement
                && others.is_empty()
            {
                keys.push(self.key_of(other, outline)?);
            }
        }
        let (workspace, mut keys) = (self.workspace(), keys.into_iter());
        let follow = |usage: &mut Usage| {
            let mut declarations = Declarations::new();
            for statement in outline {
                match statement {
                    Outlined::Table { name, columns, sought, .. } => {
                        let data = if *sought { Vec::new() } else { usage.table(None, name)? };
                        let own =
                            declare(name, columns, &data, usage, &mut declarations, workspace);
                        usage.define(name, own);
                    }
                    Outlined::View { name, columns, .. } => {
                        let mut own = usage.statement(&trees.next().unwrap_or_default())?;
                        own.iter_mut()
                            .zip(columns)
                            .for_each(|((own, _), name)| own.clone_from(name));
                        usage.define(name, own);
                    }
                    Outlined::Check { .. } | Outlined::Query(_) => {
                        usage.statement(&trees.next().unwrap_or_default())?;
                    }
                    Outlined::Match { table, columns, other, others } => {
                        let key = if others.is_empty() { keys.next() } else { None };
                        let (own, theirs) = (usage.table(None, table)?, usage.table(None, other)?);
                        let referred = match key {
                            Some(_) if theirs.len() == 1 => vec![theirs[0].0.clone()],
                            key => key.unwrap_or_else(|| others.clone()),
                        };
                        for (column, referred) in columns.iter().zip(&referred) {
                            if let Some((a, b)) = find(&own, column).zip(find(&theirs, referred)) {
                                usage.equate(a, b);
                            }
                        }
                    }
                }
            }
            Ok(declarations)
        };
        self.offer = self.sources.for_queries(follow, &mut self.cx)?;
        Ok(())
    }

    /// The columns of a table's primary key.
    fn key_of(&mut self, table: &str, outline: &[Outlined]) -> Result<Vec<String>> {
        let declared = outline.iter().find_map(|statement| match statement {
            Outlined::Table { name, key, .. } if name.eq_ignore_ascii_case(table) => {
                Some(key.clone())
            }
            _ => None,
        });
        let entry = self.sources.find(table).ok().flatten().filter(|_| declared.is_none());
        let schema =
            entry.map(|at| self.sources.declared_schema(&self.sources.entries()[at], &mut self.cx));
        let schema = schema.transpose()?.flatten().unwrap_or_default();
        Ok(declared.unwrap_or_else(|| {
            schema.key.iter().map(|&at| schema.columns[at].name.clone()).collect()
        }))
    }
}

/// The columns of a `CREATE TABLE`. Those that `data` fills are added to the declarations.
fn declare(
    table: &str,
    columns: &[(String, String)],
    data: &Columns,
    usage: &mut Usage,
    declarations: &mut Declarations,
    workspace: &Workspace,
) -> Columns {
    // DuckDB gives each type its one name. The translation reports a type that it does not know.
    let types = sources::of_types(columns.iter().map(|(_, kind)| kind.as_str()));
    let described = workspace.texts(&sources::describe(&types)).unwrap_or_default();
    let column = |((name, _), row): (&(String, String), Vec<String>)| {
        let filler = find(data, name);
        declarations.extend(filler.and_then(|term| term.origin).map(|id| (id, row[1].clone())));
        (name.clone(), usage.declared(&format!("{table}.{name}"), &row[1], filler))
    };
    columns.iter().zip(described).map(column).collect()
}
