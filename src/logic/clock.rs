//! Times of day, timestamps and durations. Each is a number of seconds, exact to a microsecond.

use std::fmt;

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
