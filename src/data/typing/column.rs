//! Picks the one reading of a column, and says why if there is none.
//!
//! `1,234` and `01/02/2027` have two readings. The column's other cells, the table's other columns
//! or the file's separator must then show which is meant. Nothing is guessed.

use itertools::Itertools;

use super::convert;
use super::profile::{Fit, Profile};
use super::writing::Spot;
use crate::data::reading::{Family, MOST_DIGITS, Mark, Noise, Order, Reading, Unit, calendar};
use crate::data::staged::{Staged, located};
use crate::data::tables::Tables;
use crate::diagnostic::{Error, Result, counted};
use crate::logic::Decimal;
use crate::sql::bags::is_fractional;
use crate::sql::cells::CellSql;

/// A column, with what a pass over it found.
pub(super) struct ProfiledColumn<'a> {
    pub staged: &'a Staged,
    pub at: usize,
    pub profile: Profile,
    pub tables: Tables<'a>,
}

pub(super) enum ColumnVerdict {
    /// If the reading still has a doubt, it is the usual one, and a warning is due.
    Read(Fit),
    /// This cell has two readings. The first takes its mark for a decimal one, or its day first.
    Unclear(Spot, [Fit; 2]),
    /// This cell has none.
    Stray(Spot),
}

impl<'a> ProfiledColumn<'a> {
    /// These columns of one table, tried under every reading.
    pub fn all(staged: &'a Staged, columns: &[usize], tables: Tables<'a>) -> Result<Vec<Self>> {
        let profiles = Profile::of(&staged.rows, columns, Reading::usual(), tables.workspace)?;
        let column = |(&at, profile)| Self { staged, at, profile, tables };
        Ok(columns.iter().zip(profiles).map(column).collect())
    }

    /// A column that must be of one of these families.
    pub fn of(
        staged: &'a Staged,
        at: usize,
        families: &[Family],
        tables: Tables<'a>,
    ) -> Result<Self> {
        let readings = Reading::usual().filter(|reading| families.contains(&reading.family()));
        let profile = Profile::of(&staged.rows, &[at], readings, tables.workspace)?.swap_remove(0);
        Ok(Self { staged, at, profile, tables })
    }

    /// How it reads in a family. `whole` says that its numbers are declared to be integers.
    pub fn verdict(&self, family: Family, whole: bool) -> Result<ColumnVerdict> {
        let mut fits = self.profile.fits(family).cloned();
        let fit = match (fits.next(), fits.next()) {
            (None, _) => {
                let stray = self.profile.nearest(family).and_then(|fit| fit.stray.clone());
                return Ok(ColumnVerdict::Stray(
                    stray.unwrap_or(Spot { position: 0, text: String::new() }),
                ));
            }
            (Some(one), Some(other @ Fit { doubt: Some(_), .. })) => {
                match self.between(one, other, whole)? {
                    ColumnVerdict::Read(fit) => fit,
                    unclear => return Ok(unclear),
                }
            }
            (Some(only), None) => match self.odd_mark(&only).zip(self.profile.rival_of(&only)) {
                Some((spot, other)) => {
                    return Ok(ColumnVerdict::Unclear(spot.clone(), [other.clone(), only]));
                }
                None => Fit { doubt: None, ..only },
            },
            (Some(only), _) => only,
        };
        self.shortened(fit).map(ColumnVerdict::Read)
    }

    /// Its one reading in a family, or an error at the cell that leaves it none.
    pub fn fit(&self, family: Family, whole: bool) -> Result<Fit> {
        match self.verdict(family, whole)? {
            ColumnVerdict::Read(fit) => Ok(fit),
            ColumnVerdict::Unclear(spot, _) => Err(self.unclear(&spot, family, "")),
            ColumnVerdict::Stray(spot) => {
                Err(self.stray(&spot, family, if whole { "an integer" } else { family.noun() }, ""))
            }
        }
    }

    /// A `1.234` among cells such as `1,5` is a thousand, unless someone has mixed the marks. Money,
    /// a cell with both marks, or the quotes that a comma needs in its file rule that out.
    fn odd_mark(&self, fit: &Fit) -> Option<&Spot> {
        let (Reading::Number(mark, _), writing) = (fit.reading, &self.profile.writing) else {
            return None;
        };
        let is_quoted =
            mark == Mark::Point && self.staged.source(self.at).0.separator == Some(b',');
        let is_shown = writing.grouped || is_quoted || fit.currency().is_some();
        writing.marked[usize::from(mark == Mark::Point)].as_ref().filter(|_| !is_shown)
    }

    fn between(&self, one: Fit, other: Fit, whole: bool) -> Result<ColumnVerdict> {
        let Some(spot) = other.doubt.clone() else { return Ok(ColumnVerdict::Read(one)) };
        if is_fractional(&self.staged.columns[self.at].native) {
            return Ok(ColumnVerdict::Read(one));
        }
        let shown = self.style_beside()?;
        if one.reading.family() != Family::Number {
            return Ok(match shown.1 {
                Some(Order::DayFirst) => ColumnVerdict::Read(one),
                Some(Order::MonthFirst) => ColumnVerdict::Read(Fit { doubt: None, ..other }),
                None => ColumnVerdict::Unclear(spot, [one, other]),
            });
        }
        let mark = if spot.text.contains(',') { Mark::Comma } else { Mark::Point };
        let [decimal, thousands] = if mark == Mark::Point { [one, other] } else { [other, one] };
        Ok(match self.is_decimal(mark, &decimal, shown.0, whole) {
            Some(true) => {
                let doubt = (shown.0.is_none() && self.profile.writing.is_uneven()).then_some(spot);
                ColumnVerdict::Read(Fit { doubt, ..decimal })
            }
            Some(false) => ColumnVerdict::Read(Fit { doubt: None, ..thousands }),
            None => ColumnVerdict::Unclear(spot, [decimal, thousands]),
        })
    }

    /// Whether a mark that always has three digits after it stands before decimals.
    fn is_decimal(&self, mark: Mark, fit: &Fit, shown: Option<Mark>, whole: bool) -> Option<bool> {
        let (separator, writing) = (self.staged.source(self.at).0.separator, &self.profile.writing);
        let usual = if separator == Some(b';') { Mark::Comma } else { Mark::Point };
        let is_money = match fit.unit {
            Some(Unit::Currency("$" | "£" | "¥" | "₹")) => mark == Mark::Comma,
            Some(Unit::Currency("€")) => mark == Mark::Point,
            _ => false,
        };
        if mark == usual && is_money && shown.is_none() {
            return writing.is_uneven().then_some(false);
        }
        if mark == usual {
            let is_doubted =
                shown.is_some_and(|shown| shown != mark) || whole && separator.is_some();
            return (!is_doubted).then_some(true);
        }
        let is_english = separator == Some(b',') && (whole || writing.is_uneven());
        let is_count = is_money || is_english || whole && writing.unmarked;
        shown.map(|shown| shown == mark).or(is_count.then_some(false))
    }

    /// The decimal mark and the order in dates, if the other columns of its table agree on them.
    fn style_beside(&self) -> Result<(Option<Mark>, Option<Order>)> {
        let (table, own) = self.staged.source(self.at);
        let others = table.columns.iter().positions(|column| column.native == "VARCHAR");
        let others = others.filter(|&at| at != own).collect_vec();
        let (mut marks, mut orders) = (Vec::new(), Vec::new());
        for ProfiledColumn { profile, .. } in ProfiledColumn::all(table, &others, self.tables)? {
            let sole = profile.families().next().map(|family| profile.fits(family).exactly_one());
            match sole.and_then(Result::ok).map(|fit| fit.reading) {
                Some(Reading::Number(mark, _)) => marks.push(mark),
                Some(
                    Reading::Date(order) | Reading::Timestamp(order) | Reading::Instant(order),
                ) => {
                    orders.push(order);
                }
                _ => {}
            }
        }
        Ok((marks.into_iter().all_equal_value().ok(), orders.into_iter().all_equal_value().ok()))
    }

    /// Numbers that are too long for 64 bits lose what floating point adds past 15 digits.
    fn shortened(&self, fit: Fit) -> Result<Fit> {
        let is_long =
            |fit: &Fit| fit.scale > 0 && fit.whole_digits + fit.scale > Decimal::MAX_SCALE;
        let (Reading::Number(mark, _), true) = (fit.reading, is_long(&fit)) else { return Ok(fit) };
        let reading = std::iter::once(Reading::Number(mark, Noise::All));
        let again = Profile::of(&self.staged.rows, &[self.at], reading, self.tables.workspace)?;
        Ok(again[0].fits(Family::Number).next().cloned().unwrap_or(fit))
    }

    /// Whether DuckDB's own cast gives each cell the value that a reading does.
    pub fn is_cast_exactly(&self, fit: &Fit) -> bool {
        let Profile { writing, missing, .. } = &self.profile;
        let is_printed = match fit.reading {
            Reading::Number(Mark::Point, _) => writing.is_decimal() && writing.longest <= 16,
            Reading::Date(_) => writing.is_iso(),
            _ => false,
        };
        is_printed && missing.is_none()
    }

    /// Its cells as a reading takes them.
    pub fn read(&self, fit: &Fit) -> Result<CellSql> {
        convert::read(&self.staged.rows.cells[self.at], fit.reading, self.tables)
    }

    /// The first of its cells that meets a condition.
    pub fn first(&self, condition: &str) -> Result<Option<Spot>> {
        let query =
            self.staged.rows.first(condition, &self.staged.rows.cells[self.at].as_written());
        Ok(located(self.tables, &query)?.map(|(position, text)| Spot { position, text }))
    }

    /// The DuckDB type that holds every value of a reading.
    pub fn type_of(&self, fit: &Fit) -> String {
        let writing = &self.profile.writing;
        let padding = writing.places.filter(|_| writing.is_plain()).map_or(0, |(fewest, _)| fewest);
        let scale = fit.scale.max(padding.min(15) as u32);
        match fit.reading.family() {
            Family::Number if fit.whole_digits + scale > MOST_DIGITS => "DOUBLE",
            Family::Number if scale == 0 && fit.whole_digits <= Decimal::MAX_SCALE => "BIGINT",
            Family::Number => return format!("DECIMAL({MOST_DIGITS}, {scale})"),
            other => other.sql_type(),
        }
        .to_owned()
    }

    /// An error that starts with the cell. A cell that came through a binding is found in its source.
    pub fn fault(&self, spot: &Spot, problem: &str) -> Error {
        let problem = format!("`{}` {problem}", spot.text);
        let (source, at) = self.staged.source(self.at);
        let found = (!std::ptr::eq(source, self.staged))
            .then(|| source.first(self.tables, at, &source.rows.cells[at].equals(&spot.text)));
        match found {
            Some(Ok(Some((position, _)))) => source.fault(position, at, &problem),
            _ => self.staged.fault(spot.position, self.at, &problem),
        }
    }

    /// A cell is not `noun`. The message goes on with `outcome`.
    pub fn stray(&self, spot: &Spot, family: Family, noun: &str, outcome: &str) -> Error {
        let alone = self.profile.nearest(family).and_then(|fit| fit.reading.read(&spot.text));
        let is_undated = family.goes_with(Family::Date) && calendar::lacks_century(&spot.text);
        if calendar::is_name(&spot.text) && !outcome.is_empty() {
            let remedy = "give each a number to order by, or list them in order in a type";
            return self.fault(spot, &format!("is a name{outcome}")).hint(remedy);
        }
        let problem = match alone {
            Some((_, Unit::Zone(Some(_)))) => {
                let problem = format!("has another time zone than the cells above it{outcome}");
                return self
                    .fault(spot, &problem)
                    .hint(family.remedy())
                    .hint("in SQL, TIMESTAMPTZ holds several zones");
            }
            Some((_, Unit::Zone(None))) => "lacks the time zone of the cells above it".to_owned(),
            Some(_) => "has another unit than the cells above it".to_owned(),
            None if is_undated => format!("is not {noun} with a year of four digits"),
            None => format!("is not {noun}"),
        };
        self.fault(spot, &(problem + outcome)).hint(family.remedy())
    }

    pub fn unclear(&self, spot: &Spot, family: Family, outcome: &str) -> Error {
        match family {
            Family::Number => self
                .fault(spot, &format!("may be a decimal or a count of thousands{outcome}"))
                .hint(
                    "write it with no mark between thousands, or with another number of decimals",
                ),
            _ => self
                .fault(spot, &format!("may have the day or the month first{outcome}"))
                .hint(family.remedy()),
        }
    }

    /// A warning that decimals may be thousands, if that is due.
    pub fn doubt(&self, fit: &Fit) -> Option<Error> {
        Some(self.unclear(fit.doubt.as_ref()?, Family::Number, ", and is read as a decimal"))
    }

    /// A warning about its marks for "missing", if it has any. It goes on with `outcome`.
    pub fn missing(&self, outcome: &str) -> Option<Error> {
        let (spot, count) =
            self.profile.missing.as_ref().filter(|m| !m.0.text.trim().is_empty())?;
        let warning = self.fault(spot, &format!("is read as a missing value{outcome}"));
        Some(match count {
            1 => warning,
            _ => warning.hint(format!("the column has {}", counted(*count, "such cell"))),
        })
    }
}

/// A warning about columns that meet, if they are in two currencies.
pub(super) fn two_currencies<'a>(
    columns: impl Iterator<Item = (&'a ProfiledColumn<'a>, &'a Fit)>,
) -> Option<Error> {
    let money = columns.filter_map(|(column, fit)| Some((column, fit.currency()?)));
    let ((_, one), (column, other)) = money.unique_by(|(_, unit)| *unit).next_tuple()?;
    Some(column.fault(
        column.profile.first.as_ref()?,
        &format!("is in {other}, and meets amounts in {one}"),
    ))
}
