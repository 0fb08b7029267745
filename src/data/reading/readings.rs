//! The ways in which a column of text can be read. All of its cells are read in the same one.

use std::fmt;
use std::mem::discriminant;

use itertools::Itertools;

use super::calendar::{self, Order};
use super::clock;
use super::family::Family;
use super::number::{self, Mark, Noise, Number, Unit};
use super::shape::{is_code, same_shape};
use crate::logic::{Clock, Value};

const TRUE: [&str; 11] =
    ["true", "t", "yes", "y", "1", "wahr", "ja", "vrai", "oui", "verdadero", "sí"];
const FALSE: [&str; 10] = ["false", "f", "no", "n", "0", "falsch", "nein", "faux", "non", "falso"];
/// What programs write for a missing value.
pub(in crate::data) const MISSING_WORDS: [&str; 8] =
    ["na", "n/a", "#n/a", "#nv", "<na>", "null", "nan", "nat"];
/// What people write for one. Some tables use these as values.
const MISSING_SIGNS: [&str; 9] = ["", "-", "--", "–", "—", "?", ".", "none", "n.a."];
const MEASURES: [&str; 25] = [
    "month", "months", "mon", "mons", "year", "years", "kg", "g", "mg", "t", "lb", "lbs", "km",
    "m", "cm", "mm", "mi", "l", "ml", "kw", "kwh", "gb", "mb", "pcs", "k",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::data) enum Reading {
    Number(Mark, Noise),
    Truth,
    Date(Order),
    Instant(Order),
    Timestamp(Order),
    Time,
    Duration,
}

/// The value of a cell. Those of one family are in their own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::data) enum Datum {
    Number(Number),
    Truth(bool),
    Date(i32),
    Instant(i64),
    Clock(Clock, i64),
}

impl Reading {
    /// The first of these that reads a column gives its type. The last two are tried only for
    /// numbers that are too long otherwise.
    pub const ALL: [Self; 13] = [
        Self::Number(Mark::Point, Noise::Evident),
        Self::Number(Mark::Comma, Noise::Evident),
        Self::Truth,
        Self::Date(Order::DayFirst),
        Self::Date(Order::MonthFirst),
        Self::Instant(Order::DayFirst),
        Self::Instant(Order::MonthFirst),
        Self::Timestamp(Order::DayFirst),
        Self::Timestamp(Order::MonthFirst),
        Self::Time,
        Self::Duration,
        Self::Number(Mark::Point, Noise::All),
        Self::Number(Mark::Comma, Noise::All),
    ];

    pub fn usual() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|reading| !matches!(reading, Self::Number(_, Noise::All)))
    }

    /// The families that the readings give, the likeliest first.
    pub fn families() -> impl Iterator<Item = Family> {
        Self::usual().map(Self::family).dedup()
    }

    /// Whether it takes `1.5` and `2027-03-25` as SQL does.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Number(Mark::Point, _) | Self::Date(_))
    }

    pub fn family(self) -> Family {
        match self {
            Self::Number(..) => Family::Number,
            Self::Truth => Family::Truth,
            Self::Date(_) => Family::Date,
            Self::Instant(_) => Family::Instant,
            Self::Timestamp(_) => Family::Clock(Clock::Timestamp),
            Self::Time => Family::Clock(Clock::Time),
            Self::Duration => Family::Clock(Clock::Duration),
        }
    }

    pub fn read(self, cell: &str) -> Option<(Datum, Unit)> {
        let cell = cell.trim();
        let datum = match self {
            Self::Number(mark, noise) => {
                return number::read(cell, mark, noise).map(|(n, unit)| (Datum::Number(n), unit));
            }
            Self::Truth => Datum::Truth(truth(cell)?),
            Self::Date(order) => {
                let (at, offset) = clock::timestamp(cell, order)?;
                let is_midnight = at % Clock::DAY == 0 && offset.unwrap_or(0) == 0;
                is_midnight.then_some(Datum::Date((at / Clock::DAY) as i32))?
            }
            Self::Instant(order) => {
                let (at, offset) = clock::timestamp(cell, order)?;
                Datum::Instant(at - offset?)
            }
            Self::Timestamp(order) => {
                let (at, offset) = clock::timestamp(cell, order)?;
                return Some((Datum::Clock(Clock::Timestamp, at), Unit::Zone(offset)));
            }
            Self::Time => Datum::Clock(Clock::Time, clock::time(cell)?),
            Self::Duration => Datum::Clock(Clock::Duration, clock::duration(cell)?),
        };
        Some((datum, Unit::None))
    }

    pub fn datum(self, cell: &str) -> Option<Datum> {
        self.read(cell).map(|(datum, _)| datum)
    }
}

impl Datum {
    /// The digits after the point that its code needs.
    pub fn scale(self) -> u32 {
        match self {
            Self::Number(number) => number.scale(),
            Self::Instant(at) | Self::Clock(_, at) => Clock::scale_of(at),
            Self::Truth(_) | Self::Date(_) => 0,
        }
    }

    /// Its code in the encoding of its family that has this scale.
    pub fn code(self, scale: u32) -> Option<i64> {
        match self {
            Self::Number(number) => number.code(scale),
            Self::Truth(truth) => Some(truth.into()),
            Self::Date(days) => Some(days.into()),
            Self::Instant(at) | Self::Clock(_, at) => {
                (at % Clock::step(scale) == 0).then(|| at / Clock::step(scale))
            }
        }
    }
}

/// The one spelling of its value, which DuckDB casts exactly.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Number(number) => number.fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Date(days) => Value::Date(days).fmt(f),
            Self::Instant(at) => write!(f, "{}+00", Value::Timestamp(at)),
            Self::Clock(clock, at) => clock.value(at).fmt(f),
        }
    }
}

/// Whether two texts can only be spellings of one value. Codes such as `007` are not.
pub(in crate::data) fn spell_one_value(one: &str, other: &str) -> bool {
    let values = |text| Reading::usual().filter_map(move |reading| reading.datum(text));
    let is_clear = |text| {
        let same = |(a, b): (Datum, Datum)| {
            a == b
                || discriminant(&a) != discriminant(&b)
                || matches!(a, Datum::Clock(Clock::Time, _))
        };
        !is_code(text) && values(text).tuple_windows().all(same)
    };
    let is_shared =
        |datum: Datum| !matches!(datum, Datum::Truth(_)) && values(other).contains(&datum);
    values(one).any(is_shared) && is_clear(one) && is_clear(other)
}

/// The value of a text in a rule, if DuckDB's cast gives it the same one.
pub(in crate::data) fn literal(text: &str, family: Family) -> Option<Datum> {
    let only = |marks: &str| text.chars().all(|c| c.is_ascii_digit() || marks.contains(c));
    let is_cast = match family {
        Family::Number => text.parse::<f64>().is_ok(),
        Family::Truth => is_among(text, &TRUE[..5]) || is_among(text, &FALSE[..5]),
        Family::Clock(Clock::Time) => only(":."),
        Family::Clock(Clock::Duration) => only(":.") || text.contains(' '),
        _ => only("-:. TZ+") && text.find('-') == Some(4),
    };
    let own = Reading::usual().filter(|reading| reading.family() == family);
    let akin = Reading::usual().filter(|reading| reading.family().goes_with(family));
    own.chain(akin).find_map(|reading| reading.datum(text)).filter(|_| is_cast)
}

pub(in crate::data) fn truth(cell: &str) -> Option<bool> {
    let holds = is_among(cell, &TRUE);
    (holds || is_among(cell, &FALSE)).then_some(holds)
}

/// Whether a cell says that it has no value. That holds only in a column that is not of names.
pub(in crate::data) fn is_missing(cell: &str) -> bool {
    let cell = cell.trim();
    !cell.starts_with(|c: char| c.is_ascii_digit())
        && (is_missing_word(cell) || is_among(cell, &MISSING_SIGNS))
}

pub(in crate::data) fn is_missing_word(cell: &str) -> bool {
    is_among(cell, &MISSING_WORDS)
}

/// The family that a cell seems to be of, though no reading takes it: `25/03/27`, `12 kg`, `3/4`,
/// `8:00-9:00`.
pub(in crate::data) fn resembled(cell: &str) -> Option<Family> {
    if Reading::usual().any(|reading| reading.read(cell).is_some()) {
        return None;
    }
    let is_week = cell.len() <= 8 && cell.get(..6).is_some_and(|head| same_shape(head, "2000-W"));
    let starts_with_date = [Order::DayFirst, Order::MonthFirst].into_iter().any(|order| {
        calendar::read(cell, order).is_some_and(|(_, rest)| rest.starts_with([' ', 'T']))
    });
    if calendar::lacks_century(cell) || calendar::is_partial(cell) || is_week || starts_with_date {
        return Some(Family::Date);
    }
    let head = cell.split(['-', '–', '+', ' ']).next().unwrap_or_default();
    if head.contains(':') && clock::time(head).is_some() {
        return Some(Family::Clock(Clock::Time));
    }
    let is_small = |digits: &str| digits.len() < 3 && digits.parse::<u8>().is_ok();
    if cell.split_once('/').is_some_and(|(above, below)| is_small(above) && is_small(below)) {
        return Some(Family::Number);
    }
    let count = cell.trim_end_matches(char::is_alphabetic);
    let is_count = |mark| number::read(count.trim(), mark, Noise::Evident).is_some();
    // `5G` and `7M` are more likely the names of rooms or classes.
    let measure = &cell[count.len()..];
    let is_measure =
        MEASURES.contains(&measure) || measure.len() > 1 && is_among(measure, &MEASURES);
    (is_measure && (is_count(Mark::Point) || is_count(Mark::Comma))).then_some(Family::Number)
}

/// Whether a cell is written like a number, a date or a time, in any of the usual ways.
pub(in crate::data) fn is_value(cell: &str) -> bool {
    let reads = |reading: Reading| reading.read(cell).is_some();
    cell.contains(|c: char| c.is_ascii_digit())
        && (Reading::usual().any(reads) || calendar::lacks_century(cell))
}

fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}
