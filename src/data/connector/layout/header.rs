//! Whether a first row is a header. The evidence, from the strongest: its cells fit the types of
//! their columns, they are words that head columns, they occur again below, they have the shape of
//! the cells below.

use std::collections::HashSet;

use itertools::Itertools;

use super::row::{AllRows, Row};
use crate::data::connector::provider::WantedTable;
use crate::data::reading::{is_missing, looks_like_data};
use crate::data::words::{besides, same_words};
use crate::diagnostic::Result;

/// Words that often head a column, and seldom are a value in one.
const HEADINGS: &str = "id name code key number label title description value type kind category \
    group class status from to source target start end first last second left right one other who \
    what when where date time day week month year hour duration amount quantity count cost price \
    fee weight size capacity person people employee staff worker member student customer item \
    product node vertex parent child task job role skill shift room place location city country \
    team column note comment src dst dest origin destination before after head tail lhs rhs arg \
    surname firstname lastname username email phone nom nombre nome naam namn navn datum";

/// What a first row seems to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum HeaderVerdict {
    Data,
    LikelyData,
    Header,
    /// Nothing says that it is data, so it is a header.
    Unknown,
    /// The same, though it is written just like the rows below.
    Alike,
    /// Some of its values read as data and some do not.
    Mixed,
}

impl HeaderVerdict {
    pub fn is_data(self) -> bool {
        matches!(self, Self::Data | Self::LikelyData)
    }

    /// What the row is taken as, if that needs a warning.
    pub fn doubt(self) -> Option<&'static str> {
        match self {
            Self::LikelyData => Some("data, though it could be a header"),
            Self::Alike => Some("a header, though it looks like the rows below"),
            Self::Mixed => Some("a header, though some of it reads as data"),
            Self::Data | Self::Header | Self::Unknown => None,
        }
    }
}

/// Judges `rows[0]`.
pub(super) fn judge_first(
    rows: &[Row],
    grid: &dyn AllRows,
    wanted: &WantedTable,
) -> Result<HeaderVerdict> {
    let (first, below) = (&rows[0], &rows[1..]);
    let (mut fit, mut misfit, mut open) = (false, false, Vec::new());
    for (column, cell) in first.values().filter(|(_, cell)| !is_missing(cell)) {
        let mut others = cells_in(below, column).peekable();
        let typed = others.peek().is_some() && others.all(looks_like_data);
        let by_shape = (typed || looks_like_data(cell)).then(|| looks_like_data(cell));
        match wanted.fits(column, cell)?.or(by_shape) {
            Some(true) => fit = true,
            Some(false) => misfit = true,
            None => open.push((column, cell)),
        }
    }
    let heads = |&(column, cell): &(usize, &str)| {
        below.iter().all(|row| row.cells.iter().all(|other| other != cell))
            && headings_in(cell, wanted).any(|(word, is_whole)| {
                // `Late shift` heads nothing, if `Night shift` is below it.
                is_whole || cells_in(below, column).all(|other| besides(other, word).is_none())
            })
    };
    let is_headed = first.values().any(|cell| heads(&cell));
    Ok(match (fit, misfit) {
        (true, true) => HeaderVerdict::Mixed,
        (true, false)
            if open.iter().any(|cell| cell.0 == 0 && names_rows(cell.1) && heads(cell)) =>
        {
            HeaderVerdict::Mixed
        }
        (true, false) => HeaderVerdict::Data,
        (false, true) if !is_headed && are_codes(first, below) => HeaderVerdict::Alike,
        (false, true) => HeaderVerdict::Header,
        _ if is_headed
            && open.iter().all(|(_, cell)| headings_in(cell, wanted).next().is_some()) =>
        {
            HeaderVerdict::Header
        }
        _ => judge_names(rows, &open, is_headed, grid, wanted)?,
    })
}

/// Judges a row of names, of whose types nothing is known.
fn judge_names(
    rows: &[Row],
    open: &[(usize, &str)],
    headed: bool,
    grid: &dyn AllRows,
    wanted: &WantedTable,
) -> Result<HeaderVerdict> {
    let (first, below) = (&rows[0], &rows[1..]);
    let recurs = |same_sort: bool| {
        grid.any_below(first.line, &|column, cell| {
            open.iter().any(|&(own, value)| {
                value.as_bytes() == cell && (!same_sort || wanted.same_sort(own, column))
            })
        })
    };
    if !open.is_empty() && recurs(false)? {
        return Ok(match (recurs(true)? || columns_overlap(below), headed) {
            (true, false) => HeaderVerdict::Data,
            (false, _) if !wanted.roots.is_empty() => HeaderVerdict::Mixed,
            _ => HeaderVerdict::LikelyData,
        });
    }
    let is_name = |(_, cell): (usize, &str)| wanted.names.iter().any(|n| same_words(n, cell));
    Ok(match headed {
        true => HeaderVerdict::Header,
        false if first.values().all(is_name) => HeaderVerdict::Unknown,
        false if is_in_series(first, below) => HeaderVerdict::Data,
        false if are_codes(first, below) => HeaderVerdict::LikelyData,
        false if is_alike(first, below, style) => HeaderVerdict::Alike,
        false => HeaderVerdict::Unknown,
    })
}

/// Whether a row has a word that heads columns.
pub(in crate::data) fn is_headed(row: &Row, wanted: &WantedTable) -> bool {
    row.values().any(|(_, cell)| headings_in(cell, wanted).next().is_some())
}

pub(super) fn is_all_headings(row: &Row, wanted: &WantedTable) -> bool {
    row.values().all(|(_, cell)| headings_in(cell, wanted).any(|(_, is_whole)| is_whole))
}

/// Whether a cell is one of the headers that are hardly ever a value.
pub(super) fn names_rows(cell: &str) -> bool {
    ["name", "id"].iter().any(|word| same_words(word, cell))
}

/// The words in a cell that head columns, and whether each is all of it. `room_id` and `room2` have
/// one, and `Room 101` has none.
fn headings_in<'a>(
    cell: &'a str,
    wanted: &'a WantedTable,
) -> impl Iterator<Item = (&'a str, bool)> {
    let stem = cell.strip_suffix(|c: char| c.is_ascii_digit()).filter(|stem| !stem.ends_with(' '));
    let may_head = cell.len() <= 60 && !stem.unwrap_or(cell).contains(char::is_numeric);
    let names = wanted.names.iter().copied().filter(|name| name.chars().count() > 2);
    let words = names.chain(HEADINGS.split(' ').filter(move |_| may_head));
    words.filter_map(move |word| {
        let is_whole = besides(cell, word)?.is_empty();
        (is_whole || may_head).then_some((word, is_whole))
    })
}

fn cells_in(rows: &[Row], column: usize) -> impl Iterator<Item = &str> {
    rows.iter()
        .filter_map(move |row| Some(row.cells.get(column)?.as_str()))
        .filter(|c| !is_missing(c))
}

/// Whether some value is in two columns, as in a list of edges.
fn columns_overlap(rows: &[Row]) -> bool {
    let placed: HashSet<(usize, &str)> = rows.iter().flat_map(Row::values).collect();
    !placed.iter().map(|(_, value)| value).all_unique()
}

fn codes(row: &Row) -> impl Iterator<Item = (usize, &str)> {
    row.values().filter(|(_, cell)| cell.contains(char::is_numeric))
}

/// Whether a row has a code that differs only in its number from one below: `R101` and `R7`.
fn is_in_series(first: &Row, below: &[Row]) -> bool {
    let letters = |cell: &str| cell.split(char::is_numeric).dedup().join("9");
    codes(first)
        .any(|(column, cell)| cells_in(below, column).any(|other| letters(other) == letters(cell)))
}

/// Whether a row has a code, and is written like the rows below: `A1` and `B2`.
fn are_codes(first: &Row, below: &[Row]) -> bool {
    codes(first).next().is_some() && is_alike(first, below, shape)
}

/// Whether each cell is written like at least half of the cells below it.
fn is_alike(first: &Row, below: &[Row], manner: fn(&str) -> String) -> bool {
    first.values().filter(|(_, cell)| !is_missing(cell)).all(|(column, cell)| {
        let alike = cells_in(below, column).filter(|other| manner(other) == manner(cell)).count();
        alike > 0 && alike * 2 >= cells_in(below, column).count()
    })
}

/// `R101` is `A9`, and `ab-7` is `aa-9`. Of words that are no code, only their style counts.
fn shape(cell: &str) -> String {
    if !cell.contains(char::is_numeric) {
        return style(cell);
    }
    cell.chars().map(class).dedup_by(|one, other| *one == '9' && *other == '9').collect()
}

/// The kinds of letters and digits in a cell, in order: `Ann` and `Mary O'Neil` are both `Aa`.
fn style(cell: &str) -> String {
    cell.chars().filter(|c| c.is_alphanumeric() || *c == '@').map(class).unique().collect()
}

fn class(character: char) -> char {
    match character {
        c if c.is_numeric() => '9',
        c if c.is_uppercase() => 'A',
        c if c.is_alphabetic() => 'a',
        c => c,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::places::Site;

    impl AllRows for Vec<Row> {
        fn place(&self, line: usize) -> Site {
            Site::line("", line)
        }

        fn any_below(&self, line: usize, test: &dyn Fn(usize, &[u8]) -> bool) -> Result<bool> {
            let mut cells = self[line..].iter().flat_map(Row::values);
            Ok(cells.any(|(column, cell)| test(column, cell.as_bytes())))
        }
    }

    /// Judges the first of some rows, which are between bars.
    fn judged(rows: &str) -> HeaderVerdict {
        let row = |(row, line): (&str, usize)| Row {
            cells: row.split(',').map(str::to_owned).collect(),
            line,
            after_blank: false,
        };
        let rows = rows.split('|').zip(1..).map(row).collect_vec();
        judge_first(&rows, &rows, &WantedTable::default()).unwrap()
    }

    #[test]
    fn the_rows_below_tell_a_header_from_data() {
        assert_eq!(judged("pet,legs|cat,4|hen,2"), HeaderVerdict::Header);
        assert_eq!(judged("dog,4|cat,4|hen,2"), HeaderVerdict::Data);
        assert_eq!(judged("ann,bob|bob,cy|cy,ann"), HeaderVerdict::Data);
        assert_eq!(judged("Ann,Oslo|Bob,Rome|Cy,Bern"), HeaderVerdict::Alike);
    }
}
