//! How the cells of a column are written, apart from what they mean.

use crate::data::reading::{is_code, is_decimal, same_shape};

/// A cell, and the position of its row.
#[derive(Clone, Debug)]
pub(super) struct Spot {
    pub position: u64,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Writing {
    /// The first cell that is written as a code is: `007`, `+4930123456`.
    pub code: Option<Spot>,
    /// Two cells differ in more than their digits.
    pub ragged: bool,
    /// Some cell has neither a point nor a comma.
    pub unmarked: bool,
    /// The first cell with a point, and the first with a comma.
    pub marked: [Option<Spot>; 2],
    /// Some cell has several points or commas, so some of them stand between thousands.
    pub grouped: bool,
    /// Some cell has two decimals or more, and the last is a zero.
    pub padded: bool,
    /// The fewest and the most digits after a point.
    pub places: Option<(usize, usize)>,
    pub longest: usize,
    /// Some cell is not a number as a program prints it, or not a date.
    not_decimal: bool,
    not_iso: bool,
}

impl Writing {
    pub fn add(&mut self, cell: &str, first: &str, spot: impl Fn() -> Spot) {
        let bytes = cell.as_bytes();
        let mark = bytes.iter().rposition(|byte| matches!(byte, b'.' | b','));
        let after = mark.map_or(&[][..], |at| &bytes[at + 1..]);
        let places = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
        self.add_digits(cell, first, &after[..places]);
        if let Some(at) = mark {
            self.marked[usize::from(bytes[at] == b',')].get_or_insert_with(&spot);
            self.grouped |= bytes[..at].iter().any(|byte| matches!(byte, b'.' | b','));
        }
        self.not_iso = self.not_iso || !same_shape(cell, "2000-01-01");
        let is_code = is_code(cell);
        self.not_decimal = self.not_decimal || is_code || !is_decimal(cell);
        if is_code {
            self.code.get_or_insert_with(spot);
        }
    }

    /// Notes a cell's shape, and the digits after its last mark.
    #[inline]
    pub fn add_digits(&mut self, cell: &str, first: &str, fraction: &[u8]) {
        let places = fraction.len();
        let (fewest, most) = self.places.unwrap_or((places, places));
        self.places = Some((fewest.min(places), most.max(places)));
        self.longest = self.longest.max(cell.len());
        self.unmarked |= places == 0;
        self.padded |= matches!(fraction, [_, .., b'0']);
        self.ragged = self.ragged || !same_shape(cell, first);
    }

    /// Whether every cell is a number as a program prints it.
    pub fn is_decimal(&self) -> bool {
        !self.not_decimal
    }

    /// Whether every cell has the shape of `2027-03-25`.
    pub fn is_iso(&self) -> bool {
        !self.not_iso
    }

    /// Whether these are decimals with one number of places, so that no two are one value.
    pub fn is_even(&self) -> bool {
        self.is_decimal()
            && self.places.is_some_and(|(fewest, most)| fewest == most)
            && self.longest <= 16
    }

    /// No format for decimals writes both `1,200` and `950`.
    pub fn is_uneven(&self) -> bool {
        self.unmarked && self.padded
    }

    /// Whether these are ISO dates, or decimals from which no zero is lost but mere padding.
    pub fn is_plain(&self) -> bool {
        let is_even = self.places.is_some_and(|(fewest, most)| fewest == most);
        !self.not_iso || !self.not_decimal && (is_even || !self.padded)
    }
}
