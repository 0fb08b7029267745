//! Totals and notes, which stand among a table's rows and are none of them.
//!
//! A row is a total if it has such a label, or none at all, and its numbers are the sums of those
//! above it. A label alone proves nothing: a company may be named Total.

use super::row::Row;
use crate::data::places::Site;
use crate::data::words::words;
use crate::diagnostic::Error;

const TOTALS: [&str; 13] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "insgesamt",
    "totaal",
    "totale",
    "totalt",
    "suma",
    "summa",
    "overall",
];
const MEANS: [&str; 3] = ["average", "mean", "avg"];

/// A number as read with a decimal point, and as read with a decimal comma.
type Amount = [f64; 2];

/// Takes a table's rows one by one, and finds those that are not data.
#[derive(Default)]
pub(in crate::data) struct Footer {
    all: Sums,
    /// Since the last total.
    part: Sums,
    found: Vec<FooterRow>,
    /// Rows that have a total's label, and not its numbers.
    labelled: Vec<Row>,
    /// What the last row is, if no other follows.
    last: Option<FooterRow>,
    /// The lone cells after a gap, if no other row follows.
    notes: Vec<Row>,
    has_lone_rows: bool,
}

#[derive(Default)]
struct Sums {
    rows: usize,
    columns: Vec<Amount>,
}

pub(in crate::data) struct FooterRow {
    pub row: Row,
    /// What it is, if that is certain.
    pub kind: Option<&'static str>,
}

impl Footer {
    pub fn push(&mut self, row: Row) {
        let is_lone = row.cells.len() > 1 && row.values().count() == 1;
        let is_note = is_lone && row.values().all(|(_, cell)| cell.contains([' ', ':']));
        if is_note && !self.has_lone_rows && (row.after_blank || !self.notes.is_empty()) {
            return self.notes.push(row);
        }
        self.has_lone_rows |= is_lone && self.all.rows == 0 || !self.notes.is_empty();
        self.notes.clear();
        let label = row.values().map(|(_, cell)| cell).find(|cell| amount(cell).is_none());
        let is_mean = label.is_some_and(|label| has_word(label, &MEANS));
        let is_labelled = label.is_some_and(is_total);
        let matches = |sums: &Sums| sums.agree(&row, if is_mean { sums.rows } else { 1 });
        let (all, part) = (matches(&self.all), matches(&self.part));
        let has_formula = row.values().any(|(_, cell)| cell.starts_with("=SUM("));
        let adds_up = all.contains(&true) || part.contains(&true) || has_formula;
        let total = Some("a row of totals");
        if (is_labelled || is_mean) && adds_up && self.all.rows > 1 {
            self.found.push(FooterRow { row, kind: total });
            (self.part, self.last) = (Sums::default(), None);
            return;
        }
        let is_sum = self.all.rows > 1 && !all.is_empty() && !all.contains(&false);
        let is_bare = label.is_none() && row.cells[0].is_empty();
        let stands_out = row.after_blank || all.is_empty() || self.all.is_outdone_by(&row);
        self.last = match (is_labelled, is_sum) {
            (true, _) if adds_up => Some(total),
            (true, _) if stands_out && self.all.has_numbers() => Some(None),
            (false, true) if is_bare => Some(total),
            (false, true) if row.after_blank && label.is_some() => Some(None),
            _ => None,
        }
        .map(|kind| FooterRow { row: row.clone(), kind });
        self.all.add(&row);
        self.part.add(&row);
        self.has_lone_rows |= is_lone && !is_labelled && !is_bare;
        if is_labelled && self.labelled.len() < 100 {
            self.labelled.push(row);
        }
    }

    /// The rows that are not data, or may not be, in order.
    pub fn finish(mut self) -> Vec<FooterRow> {
        for row in self.labelled {
            // A total above its rows is half of the sum of them all.
            let leads = self.all.rows > 2 && self.all.agree(&row, 2).contains(&true);
            let is_part = row.values().any(|(_, cell)| has_word(cell, &["subtotal"]));
            if (leads || is_part) && self.last.as_ref().is_none_or(|l| l.row.line != row.line) {
                self.found.push(FooterRow { row, kind: None });
            }
        }
        let notes = self.notes.into_iter().filter(|_| self.all.rows > 0);
        self.found
            .extend(notes.map(|row| FooterRow { row, kind: Some("a note") }).chain(self.last));
        self.found.sort_by_key(|finding| finding.row.line);
        self.found
    }
}

impl FooterRow {
    /// One warning for the rows that are skipped, and one for those that are read.
    pub fn warnings(all: &[Self], place: impl Fn(usize) -> Site) -> Vec<Error> {
        let of_kind = |kind: Option<&str>| {
            let mut these = all.iter().filter(|finding| finding.kind == kind);
            let FooterRow { row, .. } = these.next()?;
            let (site, row) = (place(row.line), row.shown());
            let warning = match kind {
                Some(kind) => site.error(format!("`{row}` is skipped as {kind}")),
                None => site
                    .error(format!("`{row}` is read as data, and looks like a total"))
                    .hint("if it is one, delete it, or leave it out with a --bind or a view"),
            };
            let lines: Vec<String> = these.take(20).map(|f| f.row.line.to_string()).collect();
            Some(match lines.is_empty() {
                true => warning,
                false => warning.hint(format!("so are the rows {}", lines.join(", "))),
            })
        };
        [Some("a row of totals"), Some("a note"), None].into_iter().filter_map(of_kind).collect()
    }
}

impl Sums {
    fn add(&mut self, row: &Row) {
        self.rows += 1;
        self.columns.resize(self.columns.len().max(row.cells.len()), [0.0; 2]);
        for (column, cell) in row.values() {
            // The marks of a matrix are counted.
            let is_mark = cell.eq_ignore_ascii_case("x") || cell.eq_ignore_ascii_case("yes");
            let [point, comma] = amount(cell).unwrap_or([f64::from(is_mark); 2]);
            self.columns[column][0] += point;
            self.columns[column][1] += comma;
        }
    }

    fn has_numbers(&self) -> bool {
        self.columns.iter().any(|sum| sum[0] != 0.0)
    }

    /// Each number of a row, with its column's sum, unless both are zero.
    fn pairs<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = (Amount, Amount)> + 'a {
        let pair = |(column, cell)| Some((amount(cell)?, *self.columns.get::<usize>(column)?));
        row.values().filter_map(pair).filter(|(own, sum)| own[0] != 0.0 || sum[0] != 0.0)
    }

    /// For each number of a row, whether it is its column's sum over `divisor`, to a cent.
    fn agree(&self, row: &Row, divisor: usize) -> Vec<bool> {
        let is_near = |own: f64, sum: f64| (own - sum / divisor as f64).abs() < 0.0101;
        let agrees = |(own, sum): (Amount, Amount)| (0..2).any(|way| is_near(own[way], sum[way]));
        self.pairs(row).map(agrees).collect()
    }

    /// Whether a row is as large as a total that is out of date.
    fn is_outdone_by(&self, row: &Row) -> bool {
        self.rows > 2 && self.pairs(row).any(|(own, sum)| own[0] * 3.0 > sum[0] * 2.0)
    }
}

/// Whether a label is `Total`, `Grand total:`, `Sum of fees` or the like.
pub(in crate::data) fn is_total(label: &str) -> bool {
    has_word(label, &TOTALS)
}

/// Whether a cell starts or ends as the usual labels do. It is quick enough for every row of a
/// large file.
#[inline]
pub(in crate::data) fn may_be_total(cell: &[u8]) -> bool {
    matches!(
        cell,
        [b't' | b'T', b'o' | b'O', b't' | b'T', b'a' | b'A', ..]
            | [b's' | b'S', b'u' | b'U', b'm' | b'M', ..]
            | [b'g' | b'G', b'e' | b'E', b's' | b'S', b'a' | b'A', ..]
            | [b'o' | b'O', b'v' | b'V', b'e' | b'E', b'r' | b'R', b'a' | b'A', ..]
            | [.., b'o' | b'O', b't' | b'T', b'a' | b'A', b'l' | b'L']
            | [.., b't' | b'T', b'a' | b'A', b'l' | b'L', b':']
            | [.., b's' | b'S', b'a' | b'A', b'm' | b'M', b't' | b'T']
    )
}

fn has_word(label: &str, among: &[&str]) -> bool {
    let words = if label.len() > 60 { Vec::new() } else { words(label) };
    let ends = words.first().into_iter().chain(words.last());
    words.len() <= 4 && ends.into_iter().any(|word| among.contains(&word.as_str()))
}

/// A number with any unit and any marks, or hours and minutes. It need only be good enough to add.
fn amount(cell: &str) -> Option<Amount> {
    let is_unit = |c: char| !c.is_ascii_digit() && !"-.,".contains(c);
    let number = cell.trim_matches(is_unit).replace([' ', '\'', '\u{a0}', '\u{202f}'], "");
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    if letters > 3 || letters > 0 && !cell.contains(' ') {
        return None;
    }
    if number.contains(':') {
        let parts = number.split(':').zip([3600.0, 60.0, 1.0]);
        let seconds = parts.map(|(part, unit)| Some(part.parse::<f64>().ok()? * unit));
        return seconds.sum::<Option<f64>>().map(|seconds| [seconds; 2]);
    }
    let point = number.replace(',', "").parse().ok();
    let comma = number.replace('.', "").replace(',', ".").parse().ok();
    Some([point.or(comma)?, comma.or(point)?])
}

#[cfg(test)]
mod tests {
    use super::{Footer, Row};

    /// The line and the kind of each row that is found, among rows between bars.
    fn found(rows: &str) -> Vec<(usize, Option<&'static str>)> {
        let mut footer = Footer::default();
        for (row, line) in rows.split('|').zip(1..) {
            let cells = row.split(',').map(str::to_owned).collect();
            footer.push(Row { cells, line, after_blank: false });
        }
        footer.finish().into_iter().map(|found| (found.row.line, found.kind)).collect()
    }

    #[test]
    fn a_total_needs_its_sum_as_well_as_its_label() {
        assert_eq!(found("Esso,10|Shell,20|Total,30"), [(3, Some("a row of totals"))]);
        assert_eq!(found("Esso,10|Shell,20|Total,7"), []);
        assert_eq!(found("Esso,10|Shell,20|Agip,30"), []);
    }
}
