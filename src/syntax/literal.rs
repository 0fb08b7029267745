//! From the spelling of a number or a range to its value, the same way in every syntax.

use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Decimal, Item, Sort, Value};

/// The value of digits with at most one point, if it fits.
pub(super) fn number(digits: &str, negative: bool) -> Option<Value> {
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let fraction = fraction.trim_end_matches('0');
    let size = whole.chars().chain(fraction.chars()).try_fold(0_i128, |size, digit| {
        size.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
    })?;
    let units = i64::try_from(if negative { -size } else { size }).ok()?;
    if whole.len() == digits.len() {
        return Some(Value::Int(units));
    }
    let scale = u32::try_from(fraction.len()).ok().filter(|&scale| scale <= Decimal::MAX_SCALE)?;
    Some(Value::Decimal(Decimal::new(units, scale)))
}

/// Whether the text is digits, such as `007`, that a number would not give back.
pub(super) fn has_leading_zero(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', _, ..]) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number that `007` stands for where a number is needed. Any other value is itself.
pub(super) fn as_number(value: Value) -> Value {
    match &value {
        Value::Text(text) if has_leading_zero(text) => number(text, false).unwrap_or(value),
        _ => value,
    }
}

pub(super) fn range(first: Value, last: Value, span: Span) -> Result<Item> {
    match (as_number(first), as_number(last)) {
        ends @ ((Value::Int(_), Value::Int(_)) | (Value::Date(_), Value::Date(_))) => {
            Ok(Item::Range(ends.0, ends.1, span))
        }
        (first, _) if first.as_clock().is_some() => Err(Error::data("this range needs a step")
            .at(&span, "add one, as in `#09:00..#17:00 by #15m`")),
        _ => Err(Error::data("a range runs between two integers or two dates")
            .at(&span, "list these elements one by one")),
    }
}

/// The values of `first..last by step`.
pub(super) fn stepped(first: Value, last: Value, step: &Value, span: &Span) -> Result<Vec<Value>> {
    const MOST: i128 = 1_000_000;
    let (first, last) = (as_number(first), as_number(last));
    let (low, high, step, make): (i64, i64, i64, fn(i64) -> Value) = match (first, last, step) {
        (Value::Int(a), Value::Int(b), &Value::Int(step)) => (a, b, step, Value::Int),
        (Value::Date(a), Value::Date(b), &Value::Int(step)) => {
            (a.into(), b.into(), step, |days| Value::Date(days as i32))
        }
        (Value::Time(a), Value::Time(b), &(Value::Duration(step) | Value::Time(step))) => {
            (a, b, step, Value::Time)
        }
        (
            Value::Timestamp(a),
            Value::Timestamp(b),
            &(Value::Duration(step) | Value::Time(step)),
        ) => (a, b, step, Value::Timestamp),
        (Value::Duration(a), Value::Duration(b), &Value::Duration(step)) => {
            (a, b, step, Value::Duration)
        }
        _ => {
            return Err(Error::data("the ends and the step of this range do not fit together")
                .at(span, "")
                .hint("integers and dates step by an integer; times, timestamps and durations by a duration"));
        }
    };
    if step <= 0 {
        return Err(Error::data("the step of a range must be more than zero").at(span, ""));
    }
    if (i128::from(high) - i128::from(low)) / i128::from(step) >= MOST {
        return Err(Error::too_large(format!("a range with a step has at most {MOST} values"))
            .at(span, "take a longer step"));
    }
    let all = std::iter::successors(Some(low), |code| code.checked_add(step));
    Ok(all.take_while(|&code| code <= high).map(make).collect())
}

pub(super) fn built_in_sort(value: &Value) -> Option<Sort> {
    match value {
        Value::Bool(_) => Some(Sort::Bool),
        Value::Int(_) => Some(Sort::Int),
        Value::Decimal(_) => Some(Sort::Real),
        Value::Date(_) => Some(Sort::Date),
        other => other.as_clock().map(|(clock, _)| Sort::Clock(clock)),
    }
}
