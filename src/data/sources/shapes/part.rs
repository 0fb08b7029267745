//! Some columns and rows of a staged table, as a table of their own.

use std::rc::Rc;

use crate::data::staged::{Notes, Places, Staged};
use crate::data::tables::Tables;
use crate::diagnostic::Result;
use crate::sql::files::shapes;

/// A table of some of its columns, in which a fault is still traced to its own cell.
pub(in crate::data) fn choose(all: &Staged, columns: &[usize], tables: Tables) -> Result<Staged> {
    if columns.iter().copied().eq(0..all.columns.len()) {
        return Ok(all.clone());
    }
    part_of(all, columns, None, tables)
}

/// Some columns of the rows that meet a condition.
pub(super) fn part_of(
    all: &Staged,
    columns: &[usize],
    condition: Option<&str>,
    tables: Tables,
) -> Result<Staged> {
    let table = all.own_table()?;
    let kept = condition.map(|kept| tables.workspace.integers(&shapes::positions(table, kept)));
    let kept = kept.transpose()?.map(|rows| rows.concat());
    let schema = columns.iter().map(|&column| all.columns[column].clone()).collect();
    let query = shapes::chosen(table, columns, condition.unwrap_or("true"));
    let staged = Staged::of_query(&all.origin, schema, &query, tables)?;
    let flaws = all.notes.flaws.iter().filter_map(|(column, flaw)| {
        Some((columns.iter().position(|chosen| chosen == column)?, flaw.clone()))
    });
    let notes = Notes { flaws: flaws.collect(), ..all.notes.clone() };
    let sources = columns.iter().map(|&at| all.sources.get(at).cloned().flatten()).collect();
    let (source, columns) = (all.clone(), columns.to_vec());
    let place = move |position: u64, column: Option<usize>| {
        let own = kept.as_ref().and_then(|kept| kept.get(position as usize));
        let position = own.map_or(position, |&own| own as u64);
        match column {
            Some(column) => source.cell_place(position, columns[column]),
            None => source.place(position),
        }
    };
    let (header, separator) = (all.header.clone(), all.separator);
    Ok(Staged {
        places: Places::Cells(Rc::new(place)),
        header,
        separator,
        notes,
        sources,
        ..staged
    })
}
