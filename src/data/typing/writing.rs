//! How the cells of a column are written, apart from what they mean.

use super::profile::Spot;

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

/// Whether two cells differ only in their digits.
pub(super) fn same_shape(a: &str, b: &str) -> bool {
    let alike = |(a, b): (u8, u8)| a == b || a.is_ascii_digit() && b.is_ascii_digit();
    a.len() == b.len() && a.bytes().zip(b.bytes()).all(alike)
}

/// Whether cells of this shape sort as their values do, since the largest unit comes first.
pub(super) fn sorts_by_value(cell: &str) -> bool {
    let starts_so =
        |shape: &str| cell.get(..shape.len()).is_some_and(|head| same_shape(head, shape));
    match cell.strip_suffix("+00").or_else(|| cell.strip_suffix('Z')).unwrap_or(cell) {
        stamp if starts_so("2000-01-01") => {
            stamp.bytes().skip(10).all(|b| b"0123456789:. T".contains(&b))
        }
        _ if starts_so("2000-W00") => true,
        _ if starts_so("00:00") => {
            let is_time =
                |part: &str| part.len() >= 5 && part.bytes().all(|b| b"0123456789:.".contains(&b));
            cell.split(['-', '–']).map(str::trim).all(is_time)
        }
        _ => is_decimal(cell) && !cell.starts_with('-'),
    }
}

pub(super) fn is_code(cell: &str) -> bool {
    let digits = |bytes: &[u8]| bytes.iter().all(|byte| byte.is_ascii_digit() || *byte == b'.');
    match cell.as_bytes() {
        [b'0', rest @ ..] => rest.first().is_some_and(u8::is_ascii_digit) && digits(rest),
        [b'+', rest @ ..] => rest.len() > 6 && digits(rest),
        _ => false,
    }
}

fn is_decimal(cell: &str) -> bool {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let size = cell.strip_prefix('-').unwrap_or(cell);
    size.split_once('.').map_or_else(|| digits(size), |(whole, part)| digits(whole) && digits(part))
}
