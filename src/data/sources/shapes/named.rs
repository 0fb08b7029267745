//! The tables that `--matrix` and `--columns` name.

use std::rc::Rc;

use itertools::Itertools;

use super::matrix::Matrix;
use crate::data::request::Request;
use crate::data::sources::entry::{Home, Rank};
use crate::data::sources::inventory::{EVERY_BINDING, Inventory};
use crate::diagnostic::{Error, Result, nearest};

/// Puts the long form of each matrix in its place, for symbols and queries alike.
pub(in crate::data) fn turn_matrices(inventory: &mut Inventory, request: &Request) -> Result<()> {
    for at in entries_named(inventory, "--matrix", &request.matrices)? {
        let Home::Provider { provider, table } = inventory.entries[at].home else {
            return Err(Error::usage(format!(
                "{} cannot be a matrix",
                inventory.entries[at].origin
            ))
            .hint("give --matrix the table that it reads, or let it UNPIVOT that table"));
        };
        let source = Rc::clone(&inventory.providers[provider]);
        inventory.entries[at].home =
            Home::Provider { provider: inventory.providers.len(), table: 0 };
        // Like a file on the command line, it must now give something.
        if inventory.entries[at].rank != Rank::Attached {
            inventory.entries[at].rank = Rank::Named;
        }
        inventory.providers.push(Rc::new(Matrix { source, table }));
    }
    Ok(())
}

/// The entries that `--columns` names.
pub(in crate::data) fn wide_entries(
    inventory: &Inventory,
    request: &Request,
) -> Result<Vec<usize>> {
    let matrices = entries_named(inventory, "--matrix", &request.matrices)?;
    let wide = entries_named(inventory, "--columns", &request.columns)?;
    let Some(&both) = wide.iter().find(|at| matrices.contains(at)) else { return Ok(wide) };
    let text =
        format!("{} is named by both --columns and --matrix", inventory.entries[both].origin);
    Err(Error::usage(text).hint("to read a file both ways, name it twice: NAME=FILE"))
}

/// The entries that an option names, by their tables or by their files.
fn entries_named(inventory: &Inventory, option: &str, names: &[String]) -> Result<Vec<usize>> {
    let entry = |name: &String| {
        let by_file = || inventory.entries.iter().position(|entry| entry.origin == *name);
        inventory.resolve(None, name, EVERY_BINDING)?.or_else(by_file).ok_or_else(|| {
            let tables = inventory.entries.iter().filter(|entry| entry.rank != Rank::Unreadable);
            let tables = tables.map(|entry| entry.name.as_str()).unique().collect_vec();
            let error = Error::usage(format!("{option}: no DATA source has the table `{name}`"));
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
