//! Whether the texts of some columns are equal, and are ordered, just as their values are.
//! If they are, the columns can stay text, and every value comes back as it was written.

use std::collections::HashSet;

use itertools::Itertools;

use super::column::ProfiledColumn;
use super::writing::Spot;
use crate::data::reading::{Datum, Reading, same_shape, sorts_by_value};
use crate::diagnostic::Result;

/// One spelling in one column.
pub(super) struct Spelling {
    pub datum: Datum,
    /// Its first cell.
    pub spot: Spot,
    /// A position among the columns. A text in a rule has none.
    pub column: Option<usize>,
}

/// The different spellings in some columns, in the order of their values.
pub(super) struct Spellings(pub Vec<Spelling>);

/// Whether all the texts have one shape that sorts by value. Then they need not be looked at.
pub(super) fn is_evident(columns: &[&ProfiledColumn], literals: &[String]) -> bool {
    let firsts = columns.iter().filter_map(|column| column.profile.first.as_ref());
    let mut texts = firsts.map(|spot| &spot.text).chain(literals);
    let is_even = |column: &&ProfiledColumn| {
        !column.profile.writing.ragged && column.profile.missing.is_none()
    };
    let Some(first) = texts.next() else { return true };
    columns.iter().all(is_even)
        && sorts_by_value(first)
        && texts.all(|text| same_shape(text, first))
}

impl Spellings {
    pub fn of(
        columns: &[(&ProfiledColumn, Reading)],
        literals: &[(&String, Datum)],
    ) -> Result<Self> {
        let mut all = Vec::new();
        for (at, (column, reading)) in columns.iter().enumerate() {
            let query = column.staged.rows.spellings(column.at);
            for row in column.tables.workspace.texts(&query)? {
                let Some((position, text)) = row.into_iter().collect_tuple() else { continue };
                let datum = reading.datum(&text);
                let spot = Spot { position: position.parse().unwrap_or(0), text };
                all.extend(datum.map(|datum| Spelling { datum, spot, column: Some(at) }));
            }
        }
        for &(text, datum) in literals {
            all.push(Spelling {
                datum,
                spot: Spot { position: 0, text: text.clone() },
                column: None,
            });
        }
        all.sort_by(|a, b| (a.datum, &a.spot.text).cmp(&(b.datum, &b.spot.text)));
        Ok(Self(all))
    }

    /// The different texts, in order.
    pub fn texts(&self) -> Vec<String> {
        self.0.iter().map(|one| &one.spot.text).dedup().cloned().collect()
    }

    /// For each value in order, its text in the first column that has it.
    pub fn one_text_each(&self) -> Vec<String> {
        let values = self.0.chunk_by(|a, b| a.datum == b.datum);
        let firsts =
            values.filter_map(|same| same.iter().min_by_key(|one| (one.column, one.spot.position)));
        firsts.map(|one| one.spot.text.clone()).collect()
    }

    /// Two texts of one value.
    pub fn twins(&self) -> impl Iterator<Item = (&Spelling, &Spelling)> {
        let pairs = self.0.iter().tuple_windows();
        pairs.filter(|(a, b): &(&Spelling, &Spelling)| {
            a.datum == b.datum && a.spot.text != b.spot.text
        })
    }

    /// Whether one text has two values, as `01/02/2027` can in two files.
    pub fn has_homonyms(&self) -> bool {
        !self
            .0
            .iter()
            .dedup_by(|a, b| a.datum == b.datum && a.spot.text == b.spot.text)
            .map(|a| &a.spot.text)
            .all_unique()
    }

    /// Two texts of which the first has the smaller value, and is the greater text.
    pub fn disorder(&self) -> Option<(&Spelling, &Spelling)> {
        self.0
            .iter()
            .tuple_windows()
            .find(|(a, b): &(&Spelling, &Spelling)| a.spot.text > b.spot.text)
    }

    /// Whether numbers count on as sections do, where `1.10` follows `1.9` and is not `1.1`.
    pub fn counts_on(&self) -> bool {
        let texts: HashSet<&str> = self.0.iter().map(|one| one.spot.text.as_str()).collect();
        let follows = |text: &str| {
            let (whole, part) = text.rsplit_once('.').filter(|(_, part)| part.len() == 2)?;
            let before = part.parse::<u8>().ok().filter(|part| part % 10 == 0)?.checked_sub(1)?;
            Some(texts.contains(format!("{whole}.{before}").as_str()))
        };
        self.twins().any(|(_, longer)| follows(&longer.spot.text) == Some(true))
    }

    /// Whether one column has every text, and others refer to it as to a key.
    pub fn has_key(&self) -> bool {
        let (sizes, all) =
            (self.0.iter().filter_map(|one| one.column).counts(), self.texts().len());
        sizes.len() > 1 && sizes.values().contains(&all)
    }

    /// Whether twins may be two codes and not one value: one column has both, or they are letters.
    pub fn may_be_codes(&self) -> bool {
        let is_doubtful = |same: &[Spelling]| match same[0].datum {
            Datum::Truth(_)
                if same.iter().all(|one| {
                    one.spot.text.len() == 1 && !one.spot.text.starts_with(['0', '1'])
                }) =>
            {
                !same.iter().map(|one| one.spot.text.to_lowercase()).all_equal()
            }
            Datum::Number(_) | Datum::Truth(_) => {
                !same.iter().filter_map(|one| one.column).all_unique()
            }
            _ => false,
        };
        self.0.chunk_by(|a, b| a.datum == b.datum).any(is_doubtful)
    }
}
