//! The kinds of value that a column can hold, and what each is called in SQL, FO(·) and messages.

use crate::logic::{Clock, Sort};
use crate::sql::cells::is_integer_type;

/// What kind of value a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::data) enum Family {
    Number,
    Truth,
    Date,
    /// A timestamp with a time zone.
    Instant,
    Clock(Clock),
}

impl Family {
    pub fn of_sort(sort: Sort) -> Option<Self> {
        Some(match sort {
            Sort::Type(_) => return None,
            Sort::Bool => Self::Truth,
            Sort::Int | Sort::Real => Self::Number,
            Sort::Date => Self::Date,
            Sort::Clock(clock) => Self::Clock(clock),
        })
    }

    /// The family of a type, by the name that DuckDB gives it or by a usual alias.
    pub fn of_type(name: &str) -> Option<Self> {
        let name = name.to_uppercase();
        Some(match name.split('(').next().unwrap_or_default() {
            _ if name.ends_with(']') => return None,
            "BOOLEAN" | "BOOL" => Self::Truth,
            "DATE" => Self::Date,
            "TIME" => Self::Clock(Clock::Time),
            "INTERVAL" => Self::Clock(Clock::Duration),
            "TIMESTAMPTZ" | "TIMESTAMP WITH TIME ZONE" => Self::Instant,
            "DECIMAL" | "NUMERIC" | "FLOAT" | "REAL" | "DOUBLE" | "INT" => Self::Number,
            "HUGEINT" | "UHUGEINT" | "UBIGINT" => Self::Number,
            name if is_integer_type(name) => Self::Number,
            name if name.starts_with("TIMESTAMP") || name == "DATETIME" => {
                Self::Clock(Clock::Timestamp)
            }
            _ => return None,
        })
    }

    /// Whether values of the two can be compared.
    pub fn goes_with(self, other: Self) -> bool {
        let is_moment =
            |family| matches!(family, Self::Date | Self::Instant | Self::Clock(Clock::Timestamp));
        self == other || is_moment(self) && is_moment(other)
    }

    pub fn sql_type(self) -> &'static str {
        match self {
            Self::Number => "DECIMAL",
            Self::Truth => "BOOLEAN",
            Self::Date => "DATE",
            Self::Instant => "TIMESTAMP WITH TIME ZONE",
            Self::Clock(clock) => clock.sql_type(),
        }
    }

    pub fn sort_name(self) -> &'static str {
        match self {
            Self::Number => "Real",
            Self::Truth => "Bool",
            Self::Date => "Date",
            Self::Instant => Clock::Timestamp.name(),
            Self::Clock(clock) => clock.name(),
        }
    }

    /// As in "is not a number".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Truth => "a truth value",
            Self::Date => "a date",
            Self::Instant => "a timestamp with a time zone",
            Self::Clock(Clock::Timestamp) => "a timestamp",
            Self::Clock(Clock::Time) => "a time",
            Self::Clock(Clock::Duration) => "a duration",
        }
    }

    /// How to write its values so that they are read.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Number => {
                "write numbers with one decimal mark throughout, and no unit but one currency or %; \
                 leave a cell empty if it has no value"
            }
            Self::Truth => "write `true` or `false`",
            Self::Date => "write dates as YYYY-MM-DD, with no time of day",
            Self::Instant | Self::Clock(Clock::Timestamp) => {
                "write timestamps as YYYY-MM-DD HH:MM, either all with a time zone or all without"
            }
            Self::Clock(Clock::Time) => "write times as HH:MM or HH:MM:SS, up to 24:00",
            Self::Clock(Clock::Duration) => {
                "write durations as H:MM, or with a unit as in `90 min`"
            }
        }
    }
}
