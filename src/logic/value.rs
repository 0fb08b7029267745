//! Values as the user writes and reads them.

use std::cmp::Ordering;
use std::fmt;

use chrono::NaiveDate;
use serde::ser::{self, Serialize, Serializer};
use serde_json::value::RawValue;

use super::clock::{Clock, write_hours};

/// An element of a type, or a number.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// A whole number.
    Int(i64),
    /// An exact number that need not be whole.
    Decimal(Decimal),
    /// A day, counted from 1970-01-01.
    Date(i32),
    /// A name, or any other text.
    Text(String),
    /// A time of day, in microseconds since midnight.
    Time(i64),
    /// A date and a time in no time zone, in microseconds since 1970-01-01 00:00.
    Timestamp(i64),
    /// A length of time, in microseconds.
    Duration(i64),
}

/// The exact number `units / 10^scale`, kept without trailing zeros so that equal numbers are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    units: i64,
    scale: u32,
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

impl Clock {
    pub fn value(self, microseconds: i64) -> Value {
        match self {
            Self::Time => Value::Time(microseconds),
            Self::Timestamp => Value::Timestamp(microseconds),
            Self::Duration => Value::Duration(microseconds),
        }
    }
}

impl Decimal {
    /// The most digits after the point: one more would not fit 64 bits.
    pub(crate) const MAX_SCALE: u32 = 18;

    /// The number `units / 10^scale`, unless `scale` is above 18.
    pub fn from_units(units: i64, scale: u32) -> Option<Self> {
        (scale <= Self::MAX_SCALE).then(|| Self::new(units, scale))
    }

    pub(crate) fn new(mut units: i64, mut scale: u32) -> Self {
        while scale > 0 && units % 10 == 0 {
            units /= 10;
            scale -= 1;
        }
        Self { units, scale }
    }

    /// The number without its decimal point.
    pub fn units(self) -> i64 {
        self.units
    }

    /// How many digits follow the decimal point.
    pub fn scale(self) -> u32 {
        self.scale
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let widened = |a: &Self, b: &Self| i128::from(a.units) * 10_i128.pow(b.scale);
        widened(self, other).cmp(&widened(other, self))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.scale == 0 {
            return write!(f, "{}", self.units);
        }
        let places = self.scale as usize;
        let digits = format!("{:0>width$}", self.units.unsigned_abs(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(f, "{}{whole}.{fraction}", if self.units < 0 { "-" } else { "" })
    }
}

/// The plain form, as in a cell of a table: no quotes, and no `#` before a date.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(truth) => write!(f, "{truth}"),
            Value::Int(number) => write!(f, "{number}"),
            Value::Decimal(number) => write!(f, "{number}"),
            Value::Date(days) => match NaiveDate::from_epoch_days(*days) {
                Some(date) => write!(f, "{date}"),
                None => write!(f, "1970-01-01{days:+}"),
            },
            Value::Text(text) => f.write_str(text),
            Value::Time(microseconds) | Value::Duration(microseconds) => {
                write_hours(*microseconds, f)
            }
            Value::Timestamp(microseconds) => {
                write!(f, "{} ", Value::Date(microseconds.div_euclid(Clock::DAY) as i32))?;
                write_hours(microseconds.rem_euclid(Clock::DAY), f)
            }
        }
    }
}

/// A number with all of its digits. One that a float would not spell so is written as raw JSON.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let float = self.units as f64 / 10_f64.powi(self.scale as i32);
        if self.scale == 0 {
            serializer.serialize_i64(self.units)
        } else if self.units.unsigned_abs() < 10_u64.pow(15) && float.abs() >= 1e-4 {
            serializer.serialize_f64(float)
        } else {
            RawValue::from_string(self.to_string())
                .map_err(ser::Error::custom)?
                .serialize(serializer)
        }
    }
}

/// Numbers are numbers, and dates and times are strings.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Bool(truth) => serializer.serialize_bool(*truth),
            Value::Int(number) => serializer.serialize_i64(*number),
            Value::Decimal(number) => number.serialize(serializer),
            Value::Text(text) => serializer.serialize_str(text),
            other => serializer.collect_str(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Decimal;

    #[test]
    fn a_decimal_has_the_same_digits_in_json() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let number = Decimal::new(random.i64(..) >> random.u32(..64), random.u32(..=18));
            assert_eq!(serde_json::to_string(&number).unwrap(), number.to_string());
        }
    }
}
