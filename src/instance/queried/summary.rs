//! The lines that say which tables a SQL specification read, and which it searches for.

use itertools::Itertools;

use super::Queried;
use crate::diagnostic::{Error, Result, counted};
use crate::instance::matching::is_near;
use crate::instance::source::Rank;
use crate::logic::{Role, Specification};

impl Queried<'_> {
    /// A file that was named and is not read was probably meant for a table that is searched for.
    pub(super) fn summary(&mut self, specification: &Specification) -> Result<Vec<String>> {
        let symbols = specification.vocabulary.symbols.iter();
        let sought =
            symbols.filter(|symbol| symbol.role == Role::Find).map(|s| &s.name).collect_vec();
        let mut given = Vec::new();
        for (at, entry) in self.sources.entries().iter().enumerate() {
            let (name, origin) = (&entry.name, &entry.origin);
            if let Some(id) = self.tables.get(&at) {
                let rows = self.bags[id.0].rows;
                given.push(format!("{name} ({} from {origin})", counted(rows, "row")));
                if rows == 0 {
                    self.cx.warn(Error::new(format!(
                        "{origin} has no rows, so `{name}` is given as empty"
                    )));
                }
            } else if !entry.read_by_binding
                && !sought.iter().any(|table| table.eq_ignore_ascii_case(name))
            {
                let near = sought.iter().find(|table| is_near(name, table));
                let mut error = Error::new(format!(
                    "the specification reads no table named `{name}`, so {origin} is not used"
                ));
                error = near.into_iter().fold(error, |error, table| {
                    error.hint(format!(
                        "if it is meant for `{table}`, which is now searched for, rename it"
                    ))
                });
                match (entry.rank, near) {
                    (Rank::Named | Rank::Bound, _) => return Err(error),
                    (_, Some(_)) => self.cx.warn(error),
                    _ => {}
                }
            }
        }
        let lines = [("given", given.join(", ")), ("searched for", sought.iter().join(", "))];
        let lines = lines.iter().filter(|(_, list)| !list.is_empty());
        Ok(lines.map(|(label, list)| format!("{label}: {list}")).collect())
    }
}
