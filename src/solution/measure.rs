//! What the code of a ground number counts, so that its constants print in the user's values.
//!
//! Only a variable knows its encoding. A number made of others takes the finest of theirs, and its
//! weights are scaled to fit. So the text is true whatever is guessed here, and mostly reads well.

use crate::logic::Clock;
use crate::table::Codebook;

/// A constant of so many days or more, beside a date, is taken for a date itself.
const LONG_DAYS: i128 = 3653;

#[derive(Clone, Debug)]
pub(super) struct Measure {
    pub book: Codebook,
    /// How many dates or times it adds up: 1 for a date, and 0 for the distance between two.
    pub points: i128,
}

/// What is worked out for each number, from the lowest id upward.
#[derive(Clone, Debug)]
pub(super) struct NumberStyle {
    pub measure: Measure,
    /// Minus the number has fewer signs in it.
    pub is_flipped: bool,
    /// It needs no brackets as a factor.
    pub is_tight: bool,
}

impl Measure {
    pub const PLAIN: Self = Self { book: Codebook::Integer, points: 0 };

    pub fn of_variable(book: Codebook) -> Self {
        let is_point = matches!(
            book,
            Codebook::Date | Codebook::Clock { clock: Clock::Time | Clock::Timestamp, .. }
        );
        Self { book, points: is_point.into() }
    }

    /// That of a sum of multiples of numbers.
    pub fn of_sum<'a>(terms: impl Iterator<Item = (i128, &'a Self)>) -> Self {
        terms.fold(Self::PLAIN, |sum, (weight, own)| {
            let rank = |it: &Self| (it.is_time(), it.points != 0);
            let book = if rank(own) > rank(&sum) { &own.book } else { &sum.book };
            let points = sum.points.saturating_add(weight.saturating_mul(own.points));
            Self { book: rescaled(book, sum.scale().max(own.scale())), points }
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        let book = if other.is_time() { &other.book } else { &self.book };
        Self { book: rescaled(book, self.scale() + other.scale()), points: 0 }
    }

    /// Whether a constant that is added to it reads better as a date that is subtracted, or the
    /// other way round.
    pub fn is_offset_by(&self, constant: i128) -> bool {
        let days = match self.book {
            Codebook::Date => constant,
            Codebook::Clock { clock: Clock::Timestamp, scale } => {
                constant / i128::from(Clock::DAY / Clock::step(scale))
            }
            _ => 0,
        };
        self.points.abs() == 1 && days * self.points <= -LONG_DAYS
    }

    /// A code as a literal: a date or a time if it `is_point`, and else an amount.
    pub fn constant(&self, code: i128, is_point: bool) -> String {
        let book = match self.book {
            Codebook::Date if is_point => Codebook::Date,
            Codebook::Clock { clock, scale } => {
                Codebook::Clock { clock: if is_point { clock } else { Clock::Duration }, scale }
            }
            _ => return self.book.amount(code),
        };
        let value = i64::try_from(code).ok().and_then(|code| book.encoding().value(code));
        value.map_or_else(|| book.amount(code), |value| value.literal())
    }

    /// The factor by which a number of another measure is written, to count `weight` times in this.
    pub fn factor(&self, weight: i128, of: &Self) -> String {
        let scale = self.scale().saturating_sub(of.scale());
        match self.book {
            Codebook::Clock { .. } if !of.is_time() => {
                Self { book: rescaled(&self.book, scale), points: 0 }.constant(weight, false)
            }
            _ if of.scale() <= self.scale() => Codebook::Decimal { scale }.amount(weight),
            _ => format!("{weight}{}", "0".repeat((of.scale() - self.scale()) as usize)),
        }
    }

    fn is_time(&self) -> bool {
        matches!(self.book, Codebook::Date | Codebook::Clock { .. })
    }

    fn scale(&self) -> u32 {
        match self.book {
            Codebook::Decimal { scale } | Codebook::Clock { scale, .. } => scale,
            _ => 0,
        }
    }
}

fn rescaled(book: &Codebook, scale: u32) -> Codebook {
    match *book {
        Codebook::Clock { clock, .. } if scale <= Clock::MAX_SCALE => {
            Codebook::Clock { clock, scale }
        }
        Codebook::Date if scale == 0 => Codebook::Date,
        _ => Codebook::Decimal { scale },
    }
}
