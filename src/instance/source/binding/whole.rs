//! A table as a query sees it.

use super::super::{Context, Entry, Home, Sources, Wanted};
use crate::catalogue::TableSchema;
use crate::diagnostic::{Result, Warning};
use crate::instance::staged::Staged;
use crate::workspace::Workspace;

impl Sources {
    /// The columns and the key of the table with this name, as a binding sees them. A text file
    /// is read to tell their types.
    pub fn schema(
        &self,
        name: &str,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<TableSchema>> {
        let Some(at) = self.resolve(None, name, self.bindings.len())? else { return Ok(None) };
        let (entry, mut cx) = (&self.entries[at], self.context(workspace, warnings));
        let schema = match self.declared_schema(entry, &mut cx)? {
            Some(schema) => schema,
            None => TableSchema {
                columns: self.whole(entry, &mut cx)?.columns.clone(),
                ..TableSchema::default()
            },
        };
        Ok(Some(TableSchema { name: entry.name.clone(), ..schema }))
    }

    /// A table as it is, NULLs and repeated rows included. It is read only once.
    pub(in crate::instance::source) fn whole<'a>(
        &self,
        entry: &'a Entry,
        cx: &mut Context,
    ) -> Result<&'a Staged> {
        if let Some(staged) = entry.whole.get() {
            return Ok(staged);
        }
        let mut staged = match entry.home {
            Home::Binding(binding) => self.run_binding(binding, &entry.origin, cx)?,
            Home::Provider { .. } => self.fetch(entry, &Wanted::default(), cx)?,
        };
        if staged.separator.is_some() {
            (0..staged.columns.len())
                .try_for_each(|column| staged.narrow(column, false, cx.tables))?;
        }
        Ok(entry.whole.get_or_init(|| staged))
    }
}
