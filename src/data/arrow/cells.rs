//! The cells of an Arrow array, as values to append. Integers, floating point, truth values and
//! text go as they are. Any other value goes as text that DuckDB casts exactly.

use std::fmt::Display;
use std::ops::Range;

use duckdb::arrow::array::{Array, AsArray};
use duckdb::arrow::datatypes::{
    self as types, ArrowPrimitiveType, DataType, IntervalUnit, TimeUnit,
};
use duckdb::types::{ToSqlOutput, Value as Owned, ValueRef};
use itertools::Itertools;

use crate::logic::{Clock, Value};

/// The days from 0001-01-01 to 9999-12-31, counted from 1970-01-01.
const DAYS: Range<i64> = -719_162..2_932_897;

/// Why a cell or a column is not read.
pub(super) struct Refusal {
    pub problem: String,
    pub remedy: &'static str,
}

type Appended<'a> = Result<ToSqlOutput<'a>, Refusal>;

/// Gives the cell in a row.
pub(super) type CellReader<'a> = Box<dyn Fn(usize) -> Appended<'a> + 'a>;

pub(super) fn cells_of(array: &dyn Array) -> CellReader<'_> {
    let value = values_of(array);
    Box::new(move |row| if array.is_null(row) { direct(ValueRef::Null) } else { value(row) })
}

/// The texts in an array, without its NULLs. An array of another type has none.
pub(super) fn texts_of(array: &dyn Array) -> impl Iterator<Item = &str> {
    let plain = array.as_string_opt::<i32>().into_iter().flatten();
    let large = array.as_string_opt::<i64>().into_iter().flatten();
    plain.chain(large).chain(array.as_string_view_opt().into_iter().flatten()).flatten()
}

/// The value in a row that is not NULL.
fn values_of<'a>(array: &'a dyn Array) -> CellReader<'a> {
    use TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
    let text = |text: &'a str| direct(ValueRef::Text(text.as_bytes()));
    match array.data_type() {
        DataType::Boolean => {
            Box::new(|row| direct(ValueRef::Boolean(array.as_boolean().value(row))))
        }
        DataType::Int8 => each::<types::Int8Type>(array, integer),
        DataType::Int16 => each::<types::Int16Type>(array, integer),
        DataType::Int32 => each::<types::Int32Type>(array, integer),
        DataType::Int64 => each::<types::Int64Type>(array, integer),
        DataType::UInt8 => each::<types::UInt8Type>(array, integer),
        DataType::UInt16 => each::<types::UInt16Type>(array, integer),
        DataType::UInt32 => each::<types::UInt32Type>(array, integer),
        DataType::UInt64 => each::<types::UInt64Type>(array, |n| direct(ValueRef::UBigInt(n))),
        DataType::Float16 => {
            each::<types::Float16Type>(array, |x| direct(ValueRef::Float(x.into())))
        }
        DataType::Float32 => each::<types::Float32Type>(array, |x| direct(ValueRef::Float(x))),
        DataType::Float64 => each::<types::Float64Type>(array, |x| direct(ValueRef::Double(x))),
        &DataType::Decimal32(p, s) => {
            each::<types::Decimal32Type>(array, move |n| decimal(n, p, s))
        }
        &DataType::Decimal64(p, s) => {
            each::<types::Decimal64Type>(array, move |n| decimal(n, p, s))
        }
        &DataType::Decimal128(p, s) => {
            each::<types::Decimal128Type>(array, move |n| decimal(n, p, s))
        }
        &DataType::Decimal256(p, s) => {
            each::<types::Decimal256Type>(array, move |n| decimal(n, p, s))
        }
        DataType::Utf8 => Box::new(move |row| text(array.as_string::<i32>().value(row))),
        DataType::LargeUtf8 => Box::new(move |row| text(array.as_string::<i64>().value(row))),
        DataType::Utf8View => Box::new(move |row| text(array.as_string_view().value(row))),
        // Only a UUID comes here.
        DataType::FixedSizeBinary(16) => Box::new(|row| {
            spelt(format!("{:02x}", array.as_fixed_size_binary().value(row).iter().format("")))
        }),
        DataType::Date32 => each::<types::Date32Type>(array, |days| date(days.into())),
        DataType::Date64 => each::<types::Date64Type>(array, day_in_milliseconds),
        DataType::Time32(Second) => counts::<types::Time32SecondType>(array, Second, time),
        DataType::Time32(Millisecond) => {
            counts::<types::Time32MillisecondType>(array, Millisecond, time)
        }
        DataType::Time64(Microsecond) => {
            counts::<types::Time64MicrosecondType>(array, Microsecond, time)
        }
        DataType::Time64(Nanosecond) => {
            counts::<types::Time64NanosecondType>(array, Nanosecond, time)
        }
        &DataType::Timestamp(unit, ref zone) => {
            // With a zone, the count is from the epoch in UTC, whichever zone it is.
            let offset =
                if zone.as_ref().is_some_and(|zone| !zone.is_empty()) { "+00" } else { "" };
            let stamp = move |microseconds| timestamp(microseconds, offset);
            match unit {
                Second => counts::<types::TimestampSecondType>(array, unit, stamp),
                Millisecond => counts::<types::TimestampMillisecondType>(array, unit, stamp),
                Microsecond => counts::<types::TimestampMicrosecondType>(array, unit, stamp),
                Nanosecond => counts::<types::TimestampNanosecondType>(array, unit, stamp),
            }
        }
        &DataType::Duration(unit) => {
            let length = |microseconds| interval(0, 0, microseconds);
            match unit {
                Second => counts::<types::DurationSecondType>(array, unit, length),
                Millisecond => counts::<types::DurationMillisecondType>(array, unit, length),
                Microsecond => counts::<types::DurationMicrosecondType>(array, unit, length),
                Nanosecond => counts::<types::DurationNanosecondType>(array, unit, length),
            }
        }
        DataType::Interval(IntervalUnit::YearMonth) => {
            each::<types::IntervalYearMonthType>(array, |months| interval(months, 0, 0))
        }
        DataType::Interval(IntervalUnit::DayTime) => {
            each::<types::IntervalDayTimeType>(array, |it| {
                interval(0, it.days, i64::from(it.milliseconds) * 1000)
            })
        }
        DataType::Interval(IntervalUnit::MonthDayNano) => {
            each::<types::IntervalMonthDayNanoType>(array, |it| {
                interval(it.months, it.days, microseconds(it.nanoseconds, Nanosecond)?)
            })
        }
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            // With no values, every key is NULL, and Arrow would panic at being asked for them.
            let keys = if dictionary.values().is_empty() {
                Vec::new()
            } else {
                dictionary.normalized_keys()
            };
            let values = cells_of(dictionary.values().as_ref());
            Box::new(move |row| keys.get(row).map_or(direct(ValueRef::Null), |&key| values(key)))
        }
        other => Box::new(move |_| {
            refused(format!("its Arrow type {other} is not read"), "convert the column")
        }),
    }
}

fn each<'a, T: ArrowPrimitiveType>(
    array: &'a dyn Array,
    value: impl Fn(T::Native) -> Appended<'a> + 'a,
) -> CellReader<'a> {
    let values = array.as_primitive::<T>().values();
    Box::new(move |row| value(values[row]))
}

/// An array that counts in some unit of time. `value` gets microseconds.
fn counts<'a, T: ArrowPrimitiveType<Native: Into<i64>>>(
    array: &'a dyn Array,
    unit: TimeUnit,
    value: impl Fn(i64) -> Appended<'a> + 'a,
) -> CellReader<'a> {
    each::<T>(array, move |count| value(microseconds(count.into(), unit)?))
}

fn direct(value: ValueRef<'_>) -> Appended<'_> {
    Ok(ToSqlOutput::Borrowed(value))
}

fn spelt<'a>(value: impl Display) -> Appended<'a> {
    Ok(ToSqlOutput::Owned(Owned::Text(value.to_string())))
}

fn refused<T>(problem: impl Into<String>, remedy: &'static str) -> Result<T, Refusal> {
    Err(Refusal { problem: problem.into(), remedy })
}

fn integer<'a>(number: impl Into<i64>) -> Appended<'a> {
    direct(ValueRef::BigInt(number.into()))
}

/// The number `units / 10^scale`. Nothing in Arrow holds it to its precision.
fn decimal<'a>(units: impl Display, precision: u8, scale: i8) -> Appended<'a> {
    let units = units.to_string();
    let (sign, digits) = units.split_at(usize::from(units.starts_with('-')));
    if digits.len() > precision.into() {
        return refused(
            format!("this decimal has more than the {precision} digits of its type"),
            "give the column a greater precision",
        );
    }
    let places = usize::from(scale.unsigned_abs());
    if scale <= 0 {
        return spelt(format!("{units}{}", "0".repeat(if digits == "0" { 0 } else { places })));
    }
    let padded = format!("{digits:0>0$}", places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    spelt(format!("{sign}{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.'))
}

fn microseconds(count: i64, unit: TimeUnit) -> Result<i64, Refusal> {
    let exact = match unit {
        TimeUnit::Second => count.checked_mul(Clock::SECOND),
        TimeUnit::Millisecond => count.checked_mul(1000),
        TimeUnit::Microsecond => Some(count),
        TimeUnit::Nanosecond if count % 1000 == 0 => Some(count / 1000),
        TimeUnit::Nanosecond => {
            return refused("this value is finer than a microsecond", "round the column");
        }
    };
    // NumPy's "not a time" is the least integer.
    exact.filter(|&count| count != i64::MIN).map_or_else(out_of_range, Ok)
}

fn out_of_range<T>() -> Result<T, Refusal> {
    refused(
        "this value is out of range",
        "the years run from 1 to 9999, and a time of day to 24:00; a missing value is null",
    )
}

fn date<'a>(days: i64) -> Appended<'a> {
    if DAYS.contains(&days) { spelt(Value::Date(days as i32)) } else { out_of_range() }
}

fn day_in_milliseconds<'a>(count: i64) -> Appended<'a> {
    const DAY: i64 = Clock::DAY / 1000;
    if count % DAY != 0 {
        return refused("this date has a time of day", "make it a column of timestamps");
    }
    date(count / DAY)
}

fn time<'a>(microseconds: i64) -> Appended<'a> {
    let is_in_day = (0..=Clock::DAY).contains(&microseconds);
    if is_in_day { spelt(Clock::Time.value(microseconds)) } else { out_of_range() }
}

fn timestamp<'a>(microseconds: i64, offset: &str) -> Appended<'a> {
    if !DAYS.contains(&microseconds.div_euclid(Clock::DAY)) {
        return out_of_range();
    }
    spelt(format!("{}{offset}", Value::Timestamp(microseconds)))
}

fn interval<'a>(months: i32, days: i32, microseconds: i64) -> Appended<'a> {
    spelt(format!("{months} months {days} days {microseconds} microseconds"))
}
