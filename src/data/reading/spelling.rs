//! Values as text, for the few that are already in Rust. `sql::cells` does the same for tables.
//!
//! Each value has one spelling, the one that it prints. Two values are the same element when
//! their spellings are equal, so the integer 7 is the text `7`, and `007` is neither.

use std::borrow::Cow;

use chrono::{Datelike, NaiveDate};

use super::readings::is_value;
use crate::catalogue::Encoding;
use crate::logic::{Clock, Decimal, Value};

/// The number or date that text spells exactly, or else the value itself.
pub(in crate::data) fn canonical(value: &Value) -> Value {
    let Value::Text(text) = value else {
        return match value {
            Value::Decimal(number) if number.scale() == 0 => Value::Int(number.units()),
            other => other.clone(),
        };
    };
    let decimal = || {
        let (whole, fraction) = text.split_once('.')?;
        let scale = u32::try_from(fraction.len()).ok().filter(|&s| s <= Decimal::MAX_SCALE)?;
        Some(Value::Decimal(Decimal::new(format!("{whole}{fraction}").parse().ok()?, scale)))
    };
    let date = || {
        let date = text.parse::<NaiveDate>().ok().filter(|d| (1..=9999).contains(&d.year()))?;
        Some(Value::Date(date.to_epoch_days()))
    };
    let parsed = text.parse().ok().map(Value::Int).or_else(decimal).or_else(date);
    parsed.filter(|parsed| parsed.to_string() == *text).unwrap_or_else(|| value.clone())
}

/// How many digits follow a value's decimal point.
pub(in crate::data) fn scale(value: &Value) -> u32 {
    match canonical(value) {
        Value::Decimal(number) => number.scale(),
        other => other.as_clock().map_or(0, |(_, microseconds)| Clock::scale_of(microseconds)),
    }
}

/// The code of a value, in an encoding that has no dictionary.
pub(in crate::data) fn code(value: &Value, encoding: &Encoding) -> Option<i64> {
    let widened = |units: i64, places: u32| units.checked_mul(10_i64.checked_pow(places)?);
    match (canonical(value), encoding) {
        (Value::Int(number), Encoding::Integer) => Some(number),
        (Value::Int(number), Encoding::Decimal { scale }) => widened(number, *scale),
        (Value::Decimal(number), Encoding::Decimal { scale }) => {
            widened(number.units(), scale.checked_sub(number.scale())?)
        }
        (Value::Date(days), Encoding::Date) => Some(days.into()),
        (value, &Encoding::Clock { clock, scale }) => {
            let (_, microseconds) = value.as_clock().filter(|(own, _)| *own == clock)?;
            let step = Clock::step(scale);
            (microseconds % step == 0).then_some(microseconds / step)
        }
        (Value::Bool(truth), Encoding::Bool) => Some(truth.into()),
        (Value::Text(text), Encoding::Bool) => text.parse::<bool>().ok().map(i64::from),
        _ => None,
    }
}

/// Whether a cell is written like a number or a date, in any of the usual ways. No name is.
pub(in crate::data) fn looks_like_data(cell: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let lower = cell.to_lowercase();
    let digits = lower.chars().filter(char::is_ascii_digit).count();
    let is_month = |word: &str| digits > 4 && MONTHS.iter().any(|month| word.starts_with(month));
    let mut words = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let numeric = lower.starts_with(|c: char| !c.is_alphabetic());
    digits > 0
        && lower.chars().all(|c| c.is_alphanumeric() || "+-−.,/: ".contains(c))
        && words.all(|word| is_month(word) || numeric && matches!(word, "e" | "t" | "z"))
        || is_value(cell)
}

/// Whether a cell is text that a spreadsheet would run, behind the apostrophe that prevents it.
pub(in crate::data) fn is_guarded(cell: &[u8]) -> bool {
    let first = cell.iter().find(|&&byte| byte != b'\'');
    cell.starts_with(b"'") && first.is_some_and(|byte| b"=+-@\t\r".contains(byte))
}

/// Text as a CSV cell that no spreadsheet runs, and from which [`unguarded`] gives it back.
pub(crate) fn guarded(text: &str) -> Cow<'_, str> {
    let guarded = format!("'{text}");
    if is_guarded(guarded.as_bytes()) { guarded.into() } else { text.into() }
}

pub(in crate::data) fn unguarded(cell: &str) -> &str {
    if is_guarded(cell.as_bytes()) { &cell[1..] } else { cell }
}
