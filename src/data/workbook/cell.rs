//! A cell of a sheet, as its owner sees it. A workbook stores a date, a time and a code with
//! leading zeros as a number, and only the cell's format tells them apart.

use calamine::{CellErrorType, DataRef, ExcelDateTime};

use crate::logic::{Clock, Value};

/// The days from each of Excel's two epochs to 1970-01-01.
const EPOCH_1900: i64 = 25_569;
const EPOCH_1904: i64 = 24_107;
/// The first number that is no date: 10000-01-01.
const LAST_DAY: f64 = 2_958_466.0;

#[derive(Clone)]
pub(super) struct SheetCell {
    /// In the spelling that the value prints in.
    pub text: String,
    pub kind: CellKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CellKind {
    Text,
    Bool,
    Integer,
    /// With this many digits after the point.
    Decimal(u8),
    /// Too large or too small for a decimal.
    Double,
    Date,
    Clock(Clock),
    /// `#N/A`
    Missing,
    /// Any other error, such as `#DIV/0!`.
    Error,
    /// A formula that was never worked out.
    Formula,
}

impl SheetCell {
    /// `None` is an empty cell.
    pub fn new(value: &DataRef, format: &str, from_1904: bool) -> Option<Self> {
        let cell = match value {
            DataRef::Empty => return None,
            DataRef::String(text) | DataRef::DurationIso(text) => Self::text(text, format),
            DataRef::SharedString(text) => Self::text(text, format),
            DataRef::DateTimeIso(text) => Self::text(&text.replacen('T', " ", 1), ""),
            DataRef::Bool(truth) => Self { text: truth.to_string(), kind: CellKind::Bool },
            DataRef::Int(number) => Self::number(*number as f64, format),
            DataRef::Float(number) => Self::number(*number, format),
            DataRef::DateTime(serial) => Self::moment(serial, format, from_1904),
            DataRef::Error(CellErrorType::NA) => {
                Self { text: "#N/A".into(), kind: CellKind::Missing }
            }
            DataRef::Error(error) => Self { text: error.to_string(), kind: CellKind::Error },
        };
        (!cell.text.is_empty()).then_some(cell)
    }

    /// The format `@`, which is named Text, keeps spaces as quotes do in a text file.
    fn text(text: &str, format: &str) -> Self {
        let is_kept = format == "@" && !text.trim().is_empty();
        Self { text: if is_kept { text } else { text.trim() }.to_owned(), kind: CellKind::Text }
    }

    /// A spreadsheet shows 15 digits, and what lies beyond them is noise.
    fn number(number: f64, format: &str) -> Self {
        let is_exact = number.fract() == 0.0 && number.abs() < 2_f64.powi(53);
        let shown = if is_exact { number } else { format!("{number:.14e}").parse().unwrap_or(0.0) };
        let text = (shown + 0.0).to_string();
        let kind = match text.split_once('.').map_or(0, |(_, fraction)| fraction.len()) {
            _ if !shown.is_finite() => CellKind::Error,
            _ if shown.abs() >= 9e18 => CellKind::Double,
            0 => CellKind::Integer,
            scale @ 1..=18 => CellKind::Decimal(scale as u8),
            _ => CellKind::Double,
        };
        let zeros = format.trim_end_matches(";@");
        let pads = zeros.len() > text.len() && zeros.bytes().all(|byte| byte == b'0');
        if pads && kind == CellKind::Integer && shown >= 0.0 {
            return Self { text: format!("{text:0>0$}", zeros.len()), kind: CellKind::Text };
        }
        Self { text, kind }
    }

    /// A number of days, which is exact to about a millisecond.
    fn moment(serial: &ExcelDateTime, format: &str, from_1904: bool) -> Self {
        let days = serial.as_f64();
        let length = ((days * 86_400_000.0).round() as i64).saturating_mul(1000);
        let letters = placeholders(format);
        let shows_time = letters.contains(['h', 's']);
        let shows_date = letters.contains(['d', 'y']) || !shows_time;
        let clock = |clock: Clock, microseconds| Self {
            text: clock.value(microseconds).to_string(),
            kind: CellKind::Clock(clock),
        };
        // The calendar of 1900 has a 29 February that never was, as its day 60.
        let epoch = if from_1904 { EPOCH_1904 } else { EPOCH_1900 - i64::from(days < 60.0) };
        let since_1970 = length.saturating_sub(epoch * Clock::DAY);
        match days {
            _ if days.is_nan() || days.abs() >= LAST_DAY => Self::number(days, ""),
            _ if serial.is_duration() => clock(Clock::Duration, length),
            0.0..=1.0 if !shows_date && letters.contains('h') => clock(Clock::Time, length),
            ..60.0 if !shows_date => clock(Clock::Duration, length),
            0.0..1.0 if !from_1904 && (shows_time || days > 0.0) => clock(Clock::Time, length),
            ..1.0 if !from_1904 => Self::number(days, ""),
            _ if shows_time || length % Clock::DAY != 0 => clock(Clock::Timestamp, since_1970),
            _ => {
                let date = Value::Date((since_1970 / Clock::DAY) as i32);
                Self { text: date.to_string(), kind: CellKind::Date }
            }
        }
    }
}

impl CellKind {
    /// Whether a cell of this kind has a value.
    pub fn is_value(self) -> bool {
        !matches!(self, Self::Missing | Self::Error | Self::Formula)
    }

    /// The kind that holds the values of both.
    pub fn with(self, other: Self) -> Self {
        use Clock::{Duration, Time, Timestamp};
        let wider = |one, other| match (one, other) {
            _ if one == other => Some(one),
            (Self::Decimal(one), Self::Decimal(other)) => Some(Self::Decimal(one.max(other))),
            (Self::Integer, Self::Decimal(_))
            | (Self::Integer | Self::Decimal(_), Self::Double)
            | (Self::Date, Self::Clock(Timestamp))
            | (Self::Clock(Time), Self::Clock(Duration)) => Some(other),
            _ => None,
        };
        wider(self, other).or(wider(other, self)).unwrap_or(Self::Text)
    }

    /// The DuckDB type of a column of this kind.
    pub fn native(self) -> String {
        match self {
            Self::Bool => "BOOLEAN",
            Self::Integer => "BIGINT",
            Self::Decimal(scale) => return format!("DECIMAL(38,{scale})"),
            Self::Double => "DOUBLE",
            Self::Date => "DATE",
            Self::Clock(clock) => clock.sql_type(),
            Self::Text | Self::Missing | Self::Error | Self::Formula => "VARCHAR",
        }
        .to_owned()
    }
}

/// A format in lower case, without its literal text, colours and locale.
fn placeholders(format: &str) -> String {
    let (mut letters, mut rest) = (String::new(), format.chars());
    while let Some(next) = rest.next() {
        match next {
            '"' => drop(rest.find(|&c| c == '"')),
            '[' => drop(rest.find(|&c| c == ']')),
            '\\' | '_' | '*' => drop(rest.next()),
            _ => letters.push(next.to_ascii_lowercase()),
        }
    }
    letters
}
