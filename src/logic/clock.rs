//! Times of day, timestamps and durations. Each is a number of seconds, exact to a microsecond.

use std::fmt;

use super::{Decimal, Operator, Sort, Value};

/// What a number of seconds measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Clock {
    /// Since midnight.
    Time,
    /// Since the midnight that began 1970-01-01, in no time zone.
    Timestamp,
    Duration,
}

impl Clock {
    /// The most digits after the point in a number of seconds.
    pub const MAX_SCALE: u32 = 6;
    pub const SECOND: i64 = 1_000_000;
    pub const DAY: i64 = 86_400 * Self::SECOND;

    /// The units of a written duration, longest first, each with its microseconds.
    pub const UNITS: [(char, i64); 4] = [
        ('d', Self::DAY),
        ('h', 3600 * Self::SECOND),
        ('m', 60 * Self::SECOND),
        ('s', Self::SECOND),
    ];

    pub const ALL: [Self; 3] = [Self::Time, Self::Timestamp, Self::Duration];

    /// The name of its sort.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "Time",
            Self::Timestamp => "Timestamp",
            Self::Duration => "Duration",
        }
    }

    /// Its type in DuckDB and in PostgreSQL.
    pub fn sql_type(self) -> &'static str {
        match self {
            Self::Time => "TIME",
            Self::Timestamp => "TIMESTAMP",
            Self::Duration => "INTERVAL",
        }
    }

    pub fn value(self, microseconds: i64) -> Value {
        match self {
            Self::Time => Value::Time(microseconds),
            Self::Timestamp => Value::Timestamp(microseconds),
            Self::Duration => Value::Duration(microseconds),
        }
    }

    /// The microseconds in one step of a code that has `scale` digits after the point.
    pub fn step(scale: u32) -> i64 {
        10_i64.pow(Self::MAX_SCALE.saturating_sub(scale))
    }

    /// How many digits after the point these microseconds need, as seconds.
    pub fn scale_of(microseconds: i64) -> u32 {
        let holds = |&scale: &u32| microseconds % Self::step(scale) == 0;
        (0..Self::MAX_SCALE).find(holds).unwrap_or(Self::MAX_SCALE)
    }
}

impl Operator {
    /// The sort of its result on two built-in sorts of which one is a clock, if it has a meaning.
    /// Beside a clock, a date is the midnight that begins it.
    pub fn on_clocks(self, a: Sort, b: Sort) -> Option<Sort> {
        use Clock::{Duration, Time, Timestamp};
        use Sort::{Clock as Of, Date, Int};
        Some(match (self, a, b) {
            (Self::Add | Self::Subtract, Of(clock), Of(Duration))
            | (Self::Add, Of(Duration), Of(clock)) => Of(clock),
            (Self::Add, Date, Of(Time | Duration))
            | (Self::Add, Of(Time | Duration), Date)
            | (Self::Subtract, Date, Of(Duration)) => Of(Timestamp),
            (Self::Subtract, Of(Time), Of(Time))
            | (Self::Subtract, Of(Timestamp), Of(Timestamp) | Date)
            | (Self::Subtract, Date, Of(Timestamp))
            | (Self::Multiply, Of(Duration), Int)
            | (Self::Multiply, Int, Of(Duration))
            | (Self::Remainder, Of(Duration), Of(Duration)) => Of(Duration),
            (Self::Divide, Of(Duration), Of(Duration)) => Int,
            _ => return None,
        })
    }
}

impl Value {
    /// What it measures and its microseconds, if it is a time, a timestamp or a duration.
    pub(crate) fn as_clock(&self) -> Option<(Clock, i64)> {
        match *self {
            Value::Time(microseconds) => Some((Clock::Time, microseconds)),
            Value::Timestamp(microseconds) => Some((Clock::Timestamp, microseconds)),
            Value::Duration(microseconds) => Some((Clock::Duration, microseconds)),
            _ => None,
        }
    }
}

/// A duration as a theory has it: `#1h30m`, or `-#0.5s`.
pub(super) fn in_units(microseconds: i64) -> String {
    let mut text = if microseconds < 0 { "-#" } else { "#" }.to_owned();
    let mut rest = microseconds.unsigned_abs();
    for (unit, size) in Clock::UNITS.into_iter().filter(|&(_, size)| size > Clock::SECOND) {
        let whole = rest / size.unsigned_abs();
        rest %= size.unsigned_abs();
        if whole > 0 {
            text += &format!("{whole}{unit}");
        }
    }
    if rest > 0 || microseconds == 0 {
        text += &format!("{}s", Decimal::new(rest.cast_signed(), Clock::MAX_SCALE));
    }
    text
}

/// Writes `HH:MM:SS` as DuckDB does: the hours may pass 24, and a fraction has no trailing zeros.
pub(super) fn write_hours(microseconds: i64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let sign = if microseconds < 0 { "-" } else { "" };
    let (size, second) = (microseconds.unsigned_abs(), Clock::SECOND.unsigned_abs());
    let (seconds, fraction) = (size / second, size % second);
    write!(f, "{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
    match fraction {
        0 => Ok(()),
        _ => write!(f, ".{}", format!("{fraction:06}").trim_end_matches('0')),
    }
}
