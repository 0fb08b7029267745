//! How times, timestamps and durations are written after a `#`: `09:30`, `2027-03-01T09:30:15.5`
//! and `1h30m`.

use chrono::NaiveDate;

use crate::logic::{Clock, Decimal, Value};

/// The length of what is meant as one of these at the start of the text, even if it is misspelt.
/// A colon that no digit follows is not part of it, since it may end a quantifier.
pub(super) fn length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let date = bytes.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'-').count();
    let start = match bytes[date..] {
        _ if !text[..date].contains('-') => 0,
        [b'T' | b' ', b'0'..=b'9', b':', b'0'..=b'9', ..]
        | [b'T' | b' ', b'0'..=b'9', b'0'..=b'9', b':', b'0'..=b'9', ..] => date + 1,
        _ => return None,
    };
    let goes_on = |&at: &usize| match bytes[at..] {
        [b':' | b'.', b'0'..=b'9', ..] => true,
        _ => bytes[at].is_ascii_alphanumeric(),
    };
    let end = start + (start..bytes.len()).take_while(goes_on).count();
    (end > date).then_some(end)
}

pub(super) fn value(text: &str) -> Option<Value> {
    if let Some((date, hours)) = text.split_once(['T', ' ']) {
        let days = NaiveDate::parse_from_str(date, "%Y-%m-%d").ok()?.to_epoch_days();
        let since_midnight = time(hours).filter(|&time| time <= Clock::DAY)?;
        return Some(Value::Timestamp(midnight(days)?.checked_add(since_midnight)?));
    }
    time(text).map(Value::Time).or_else(|| duration(text).map(Value::Duration))
}

/// A value as one of this clock, where it has only one such meaning: `#01:30` and `0` as durations,
/// and a date as its midnight.
pub(super) fn read_as(clock: Clock, written: &Value) -> Option<Value> {
    match (clock, written) {
        (Clock::Duration, &Value::Time(microseconds)) => Some(Value::Duration(microseconds)),
        (Clock::Duration, Value::Int(0)) => Some(Value::Duration(0)),
        (Clock::Timestamp, &Value::Date(days)) => midnight(days).map(Value::Timestamp),
        (_, Value::Text(text)) => value(text).map(|value| read_as(clock, &value).unwrap_or(value)),
        _ => None,
    }
}

fn midnight(days: i32) -> Option<i64> {
    i64::from(days).checked_mul(Clock::DAY)
}

/// `H:MM` or `H:MM:SS`, with any number of hours.
fn time(text: &str) -> Option<i64> {
    let parts: Vec<&str> = text.split(':').collect();
    let sixtieths =
        |part: &&str| matches!(part.as_bytes(), [b'0'..=b'5', _] | [b'0'..=b'5', _, b'.', ..]);
    if !(2..=3).contains(&parts.len())
        || !parts[1..].iter().all(sixtieths)
        || parts[..2].iter().any(|part| part.contains('.'))
    {
        return None;
    }
    let mut each = parts.iter().zip(&Clock::UNITS[1..]);
    each.try_fold(0_i64, |sum, (part, &(_, size))| sum.checked_add(times(part, size)?))
}

/// Numbers with their units, from the longest unit down.
fn duration(text: &str) -> Option<i64> {
    let (mut rest, mut sum) = (text, 0_i64);
    for (unit, size) in Clock::UNITS {
        if let Some((number, after)) = rest.split_once(unit) {
            (rest, sum) = (after, sum.checked_add(times(number, size)?)?);
        }
    }
    (rest.is_empty() && !text.is_empty()).then_some(sum)
}

/// So many units as microseconds, if that is exact.
fn times(digits: &str, size: i64) -> Option<i64> {
    let number = match super::literal::number(digits, false).filter(|_| !digits.is_empty())? {
        Value::Int(whole) => Decimal::new(whole, 0),
        Value::Decimal(number) => number,
        _ => return None,
    };
    let (product, divisor) =
        (i128::from(number.units()) * i128::from(size), 10_i128.pow(number.scale()));
    i64::try_from(product / divisor).ok().filter(|_| product % divisor == 0)
}
