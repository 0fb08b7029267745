//! One pass over columns of text, which finds the readings that take every cell.
//!
//! A reading drops out at the first cell that it cannot take. Names stop them all within the first
//! batch of rows, and the pass then ends. So only a column that has a type is read to its end.

use duckdb::arrow::array::AsArray;
use duckdb::arrow::datatypes::Int64Type;
use itertools::Itertools;

use super::writing::{Spot, Writing};
use crate::data::reading::{self, Datum, Family, Mark, Reading, Unit, calendar, printed};
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;
use crate::sql::encode::StagedRows;

/// How many different cells say what a column with a stray cell was meant to hold.
const SAMPLE: usize = 64;
/// How many cells are searched for those.
const SEARCHED: u64 = 2048;

/// How one reading fares in a column.
#[derive(Clone, Debug)]
pub(super) struct Fit {
    pub reading: Reading,
    /// The first cell that it does not take.
    pub stray: Option<Spot>,
    /// The first cell that the reading before it, of the same family, takes for another value.
    pub doubt: Option<Spot>,
    pub unit: Option<Unit>,
    /// The most digits after the point, and before it.
    pub scale: u32,
    pub whole_digits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Usual {
    None,
    Decimals,
    /// Dates or timestamps with the length and the marks of the first cell.
    Moments,
}

#[derive(Clone, Debug)]
pub(super) struct Profile {
    fits: Vec<Fit>,
    sample: Vec<String>,
    /// How many cells are neither empty nor a mark for "missing".
    pub values: u64,
    pub first: Option<Spot>,
    /// The first mark for "missing", and how many there are.
    pub missing: Option<(Spot, u64)>,
    pub writing: Writing,
    /// The cells that can be told at a glance, since no reading would drop out at one.
    usual: Usual,
}

impl Profile {
    /// The profile of each of these columns.
    pub fn of(
        rows: &StagedRows,
        columns: &[usize],
        readings: impl Iterator<Item = Reading>,
        workspace: &Workspace,
    ) -> Result<Vec<Self>> {
        let mut profiles = vec![Self::new(readings); columns.len()];
        if columns.is_empty() {
            return Ok(profiles);
        }
        let mut settled = false;
        let scanned = workspace.batches(&rows.as_written(columns), |batch| {
            let positions = batch.column(0).as_primitive::<Int64Type>().values();
            for (profile, cells) in profiles.iter_mut().zip(&batch.columns()[1..]) {
                if !profile.is_settled() {
                    let cells = positions.iter().zip(cells.as_string::<i32>());
                    profile
                        .add_all(cells.filter_map(|(at, cell)| Some((at.cast_unsigned(), cell?))));
                }
            }
            settled = profiles.iter().all(Self::is_settled);
            // An error is the one way to end a query early. This one is dropped below.
            if settled { Err(Error::internal("a pass that had settled went on")) } else { Ok(()) }
        });
        if settled { Ok(profiles) } else { scanned.map(|()| profiles) }
    }

    fn new(readings: impl Iterator<Item = Reading>) -> Self {
        let fit = |reading| Fit {
            reading,
            stray: None,
            doubt: None,
            unit: None,
            scale: 0,
            whole_digits: 0,
        };
        Self {
            fits: readings.map(fit).collect(),
            sample: Vec::new(),
            values: 0,
            first: None,
            missing: None,
            writing: Writing::default(),
            usual: Usual::None,
        }
    }

    fn has_sample(&self) -> bool {
        self.sample.len() == SAMPLE || self.values >= SEARCHED
    }

    fn is_settled(&self) -> bool {
        self.has_sample() && self.families().next().is_none()
    }

    fn add_all<'c>(&mut self, cells: impl Iterator<Item = (u64, &'c str)>) {
        for (position, cell) in cells {
            if self.glance(cell) {
                self.values += 1;
            } else if self.is_settled() {
                return;
            } else {
                self.add(position, cell);
            }
        }
        self.usual = self.usual_cells();
    }

    fn usual_cells(&self) -> Usual {
        let Some(first) = self.first.as_ref().filter(|_| self.has_sample()) else {
            return Usual::None;
        };
        let alive = self.fits.iter().filter(|fit| fit.stray.is_none()).collect_vec();
        let takes_time = |fit: &&Fit| matches!(fit.reading, Reading::Timestamp(_));
        match alive[..] {
            [] => Usual::None,
            [Fit { reading: Reading::Number(Mark::Point, _), unit: Some(Unit::None), .. }]
                if self.writing.is_decimal() =>
            {
                Usual::Decimals
            }
            _ if printed::is_moment(&first.text)
                && (first.text.len() == 10 || alive.iter().all(takes_time)) =>
            {
                Usual::Moments
            }
            _ => Usual::None,
        }
    }

    /// Takes a usual cell, as `add` would.
    #[inline]
    fn glance(&mut self, cell: &str) -> bool {
        let first = self.first.as_ref().map_or("", |first| &first.text);
        match self.usual {
            Usual::None => false,
            Usual::Moments => {
                let mark = |text: &str| (text.len(), text.as_bytes().get(10).copied());
                mark(cell) == mark(first) && printed::is_moment(cell)
            }
            Usual::Decimals => {
                let Some((whole, fraction)) = printed::decimal(cell) else { return false };
                let Some(fit) = self.fits.iter_mut().find(|fit| fit.stray.is_none()) else {
                    return false;
                };
                let zeros = fraction.iter().rev().take_while(|&&digit| digit == b'0').count();
                fit.scale = fit.scale.max((fraction.len() - zeros) as u32);
                fit.whole_digits =
                    fit.whole_digits.max(if whole == b"0" { 0 } else { whole.len() as u32 });
                self.writing.add_digits(cell, first, fraction);
                true
            }
        }
    }

    fn add(&mut self, position: u64, cell: &str) {
        let spot = || Spot { position, text: cell.to_owned() };
        if reading::is_missing(cell) {
            self.missing.get_or_insert_with(|| (spot(), 0)).1 += 1;
            return;
        }
        if !self.has_sample() && !self.sample.iter().any(|known| known == cell) {
            self.sample.push(cell.to_owned());
        }
        self.values += 1;
        self.writing.add(cell, &self.first.get_or_insert_with(spot).text, spot);
        let mut before: Option<(Family, Datum)> = None;
        for fit in self.fits.iter_mut().filter(|fit| fit.stray.is_none()) {
            let Some(datum) = fit.take(cell) else {
                fit.stray = Some(spot());
                continue;
            };
            let family = fit.reading.family();
            if before.is_some_and(|other| other.0 == family && other.1 != datum) {
                fit.doubt.get_or_insert_with(spot);
            }
            before = Some((family, datum));
        }
    }

    /// The families that take every cell, the likeliest first.
    pub fn families(&self) -> impl Iterator<Item = Family> {
        self.fits.iter().filter(|fit| fit.stray.is_none()).map(|fit| fit.reading.family()).dedup()
    }

    /// Whether its cells could be names or codes. Dates and times have no second spelling by case.
    pub fn are_names(&self) -> bool {
        matches!(self.families().next(), None | Some(Family::Number | Family::Truth))
    }

    pub fn reads(&self, family: Family) -> bool {
        self.families().contains(&family)
    }

    /// The readings of a family that take every cell.
    pub fn fits(&self, family: Family) -> impl Iterator<Item = &Fit> {
        self.fits.iter().filter(move |fit| fit.reading.family() == family && fit.stray.is_none())
    }

    /// The other reading of the same family.
    pub fn rival_of(&self, fit: &Fit) -> Option<&Fit> {
        let family = fit.reading.family();
        self.fits
            .iter()
            .find(|other| other.reading.family() == family && other.reading != fit.reading)
    }

    /// The reading of a family that comes nearest to taking every cell.
    pub fn nearest(&self, family: Family) -> Option<&Fit> {
        let fits = self.fits.iter().rev().filter(|fit| fit.reading.family() == family);
        let reach = |fit: &Fit| fit.stray.as_ref().map_or(u64::MAX, |spot| spot.position);
        fits.max_by_key(|fit| (self.taken_by(fit.reading), reach(fit)))
    }

    /// The family that at least half of its values look like. A column of names has none.
    pub fn resembles(&self) -> Option<Family> {
        if self.values == 0 {
            return None;
        }
        let resembled =
            self.sample.iter().filter_map(|cell| reading::resembled(cell)).collect_vec();
        let share = |fit: &Fit| {
            let family = fit.reading.family();
            (
                self.taken_by(fit.reading) + resembled.iter().filter(|&&f| f == family).count(),
                family,
            )
        };
        let others = self.fits.iter().rev().filter(|fit| fit.reading != Reading::Truth);
        let best = others.map(share).max_by_key(|(count, _)| *count);
        let best = best.filter(|(count, _)| 2 * count >= self.sample.len());
        let named = calendar::are_names(&self.sample).then_some(Family::Date);
        self.families().next().or(best.map(|(_, family)| family)).or(named)
    }

    fn taken_by(&self, reading: Reading) -> usize {
        self.sample.iter().filter(|cell| reading.read(cell).is_some()).count()
    }
}

impl Fit {
    pub fn currency(&self) -> Option<&'static str> {
        if let Some(Unit::Currency(currency)) = self.unit { Some(currency) } else { None }
    }

    fn take(&mut self, cell: &str) -> Option<Datum> {
        let (datum, unit) = self.reading.read(cell)?;
        if let Datum::Number(number) = datum {
            self.whole_digits = self.whole_digits.max(number.whole_digits());
            if number.is_zero() {
                return Some(datum);
            }
        }
        self.scale = self.scale.max(datum.scale());
        // A bare number may stand among amounts of money. Among percentages it is unclear.
        self.unit = match (self.unit, unit) {
            (Some(Unit::Currency(_)), Unit::None) => self.unit,
            (None, _) | (Some(Unit::None), Unit::Currency(_)) => Some(unit),
            (Some(known), _) if known == unit => self.unit,
            _ => return None,
        };
        Some(datum)
    }
}
