//! The maths functions of `sqlite3`, which the library has only if it was compiled with them.
//! Each gives NULL for what is not a number, and for what is outside its domain.

use std::f64::consts::PI;

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Result};

use super::values::SqliteNumber;

type UnaryMaths = (&'static str, fn(f64) -> f64);
type BinaryMaths = (&'static str, fn(f64, f64) -> f64);

/// These leave an integer an integer.
const ROUNDING: [UnaryMaths; 4] =
    [("ceil", f64::ceil), ("ceiling", f64::ceil), ("floor", f64::floor), ("trunc", f64::trunc)];

const UNARY: [UnaryMaths; 20] = [
    ("ln", |x| positive(x).ln()),
    ("log", |x| positive(x).log10()),
    ("log10", |x| positive(x).log10()),
    ("log2", |x| positive(x).log2()),
    ("exp", f64::exp),
    ("sqrt", f64::sqrt),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("radians", |x| x * (PI / 180.0)),
    ("degrees", |x| x * (180.0 / PI)),
];

const BINARY: [BinaryMaths; 5] = [
    ("pow", f64::powf),
    ("power", f64::powf),
    ("mod", |x, y| x % y),
    ("atan2", f64::atan2),
    ("log", |base, x| if base == 1.0 { f64::NAN } else { positive(x).ln() / positive(base).ln() }),
];

pub(super) fn add_to(connection: &Connection) -> Result<()> {
    // A generated column and an index take only such functions.
    let flags = FunctionFlags::SQLITE_UTF8
        | FunctionFlags::SQLITE_DETERMINISTIC
        | FunctionFlags::SQLITE_INNOCUOUS;
    for (name, round) in ROUNDING {
        connection.create_scalar_function(name, 1, flags, move |call| {
            Ok(number(call, 0).map(|number| match number {
                SqliteNumber::Integer(whole) => Value::Integer(whole),
                SqliteNumber::Real(real) => Value::Real(round(real)),
            }))
        })?;
    }
    for (name, function) in UNARY {
        connection.create_scalar_function(name, 1, flags, move |call| {
            Ok(number(call, 0).map(|x| function(x.real())))
        })?;
    }
    for (name, function) in BINARY {
        connection.create_scalar_function(name, 2, flags, move |call| {
            Ok(number(call, 0).zip(number(call, 1)).map(|(x, y)| function(x.real(), y.real())))
        })?;
    }
    connection.create_scalar_function("pi", 0, flags, |_| Ok(PI))
}

/// SQLite turns NaN into NULL.
fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

fn number(call: &Context, argument: usize) -> Option<SqliteNumber> {
    match call.get_raw(argument) {
        ValueRef::Integer(number) => Some(SqliteNumber::Integer(number)),
        ValueRef::Real(number) => Some(SqliteNumber::Real(number)),
        ValueRef::Text(text) => SqliteNumber::spelt(str::from_utf8(text).ok()?),
        ValueRef::Null | ValueRef::Blob(_) => None,
    }
}
