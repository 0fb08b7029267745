//! From the text of one cell to its value: `1.234,50 €` to a number, `9:30 PM` to a time.
//!
//! Each way to do so is a *reading*. Nothing here knows of tables: `typing` picks one reading for a
//! whole column.

mod affinity;
pub(super) mod calendar;
mod clock;
mod family;
mod number;
pub(super) mod printed;
mod readings;
mod shape;
pub(super) mod spelling;

pub(super) use self::affinity::Affinity;
pub(super) use self::calendar::{Order, lacks_century};
pub(super) use self::family::Family;
pub(super) use self::number::{MOST_DIGITS, Mark, Noise, Unit};
pub(super) use self::readings::{
    Datum, MISSING_WORDS, Reading, is_missing, is_missing_word, is_value, literal, resembled,
    spell_one_value, truth,
};
pub(super) use self::shape::{is_code, is_decimal, same_shape, sorts_by_value};
pub(super) use self::spelling::{canonical, is_guarded, looks_like_data, unguarded};

#[cfg(test)]
mod tests;

pub(crate) use self::spelling::guarded;
