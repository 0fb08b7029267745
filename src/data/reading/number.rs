//! Numbers as people write them: `1,234.50`, `1.234,50 €`, `(12)`, `15%`, `5e-05`.

use std::cmp::Ordering;
use std::fmt;

/// The digits that floating point always gets right.
const FLOAT_DIGITS: u32 = 15;
/// A number that rounds to no more digits than this was short before arithmetic blurred it.
const SHORT_DIGITS: u32 = 12;
/// The most digits in a `DECIMAL`.
pub(in crate::data) const MOST_DIGITS: u32 = 38;

/// Longer ones come first, so that `R$` is not taken for `$`.
const CURRENCIES: [&str; 48] = [
    "US$", "CA$", "AU$", "NZ$", "HK$", "R$", "C$", "A$", "S$", "$", "€", "£", "¥", "￥", "₹", "₩",
    "₽", "₺", "₪", "₴", "₦", "฿", "zł", "Kč", "Ft", "kr.", "kr", "Fr.", "USD", "EUR", "GBP", "CHF",
    "JPY", "CNY", "INR", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "BRL",
    "MXN", "ZAR", "SGD",
];

/// The mark before the decimals. The other one may stand between thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::data) enum Mark {
    Point,
    Comma,
}

/// What becomes of the digits past the 15th in a number that floating point printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::data) enum Noise {
    /// They go if a short number is left: `0.30000000000000004` is 0.3.
    Evident,
    /// They always go: `0.3333333333333333` loses a digit.
    All,
}

/// What stands beside a value. A column has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::data) enum Unit {
    None,
    Currency(&'static str),
    Percent,
    /// A timestamp's zone, or its lack of one.
    Zone(Option<i64>),
}

/// `units * 10^exponent`, with no zero at the end of `units`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::data) struct Number {
    units: i128,
    exponent: i32,
}

impl Number {
    const ZERO: Self = Self { units: 0, exponent: 0 };

    fn new(mut units: i128, mut exponent: i32) -> Self {
        if units == 0 {
            return Self::ZERO;
        }
        while units % 10 == 0 {
            (units, exponent) = (units / 10, exponent + 1);
        }
        Self { units, exponent }
    }

    pub fn is_zero(self) -> bool {
        self.units == 0
    }

    fn digits(self) -> u32 {
        self.units.unsigned_abs().checked_ilog10().map_or(0, |log| log + 1)
    }

    /// The digits after the point.
    pub fn scale(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// The digits before the point.
    pub fn whole_digits(self) -> u32 {
        self.digits().saturating_add_signed(self.exponent)
    }

    /// The number times `10^scale`, if that is an integer of 64 bits.
    pub fn code(self, scale: u32) -> Option<i64> {
        let factor = 10_i64.checked_pow(scale.checked_add_signed(self.exponent)?)?;
        i64::try_from(self.units).ok()?.checked_mul(factor)
    }

    /// The number of smaller units in this many larger ones, if it is whole.
    pub fn times(self, factor: i64) -> Option<i64> {
        Self::new(self.units.checked_mul(factor.into())?, self.exponent).code(0)
    }

    /// A whole number has no noise, however long: it may be a key.
    fn without(self, noise: Noise) -> Self {
        let excess = self.digits().saturating_sub(FLOAT_DIGITS);
        if self.exponent >= 0 || excess == 0 || excess > self.scale() {
            return self;
        }
        // What is left of `0.1 + 0.2 - 0.3` has no true digit at all.
        let rounded = if self.scale() - self.digits().min(self.scale()) >= FLOAT_DIGITS - 2 {
            Self::ZERO
        } else {
            let dropped = 10_i128.pow(excess);
            let units = (self.units + self.units.signum() * dropped / 2) / dropped;
            Self::new(units, self.exponent + excess.cast_signed())
        };
        let wanted = noise == Noise::All || rounded.digits() <= SHORT_DIGITS;
        if wanted && self.is_a_float() { rounded } else { self }
    }

    /// Whether floating point prints these very digits for some number.
    fn is_a_float(self) -> bool {
        let Ok(float) = format!("{}e{}", self.units, self.exponent).parse::<f64>() else {
            return false;
        };
        let places = self.digits() as usize - 1;
        let prints = [format!("{float:e}"), format!("{float:.places$e}")];
        prints.iter().any(|print| unadorned(print, Mark::Point) == Some(self))
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.exponent == other.exponent {
            return self.units.cmp(&other.units);
        }
        let size = |number: &Self| {
            let padding = 10_u128.pow(MOST_DIGITS - number.digits());
            (number.digits().cast_signed() + number.exponent, number.units.unsigned_abs() * padding)
        };
        match (self.units.signum(), other.units.signum()) {
            (1, 1) => size(self).cmp(&size(other)),
            (-1, -1) => size(other).cmp(&size(self)),
            (own, others) => own.cmp(&others),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As `Value` prints it. One that no `DECIMAL` holds keeps an exponent.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (units, places) = (self.units, self.exponent.unsigned_abs() as usize);
        if self.whole_digits() + self.scale() > MOST_DIGITS {
            return write!(f, "{units}e{}", self.exponent);
        }
        if self.exponent >= 0 {
            return write!(f, "{units}{:0<places$}", "");
        }
        let (size, one) = (units.unsigned_abs(), 10_u128.pow(self.scale()));
        write!(f, "{}{}.{:0places$}", if units < 0 { "-" } else { "" }, size / one, size % one)
    }
}

/// The number in a cell, and the currency or the per cent sign beside it.
pub(super) fn read(cell: &str, mark: Mark, noise: Noise) -> Option<(Number, Unit)> {
    if let Some(number) = unadorned(cell, mark) {
        return Some((number.without(noise), Unit::None));
    }
    let (mut rest, mut signs, mut unit) = (cell, Vec::new(), Unit::None);
    // Signs, brackets and one unit are peeled off in whatever order they come.
    loop {
        rest = rest.trim();
        if let Some(inner) = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            signs.push(-1);
            rest = inner;
        } else if let Some((found, inner)) = split_unit(rest).filter(|_| unit == Unit::None) {
            (unit, rest) = (found, inner);
        } else if matches!((rest, unit), ("-" | "–", Unit::Currency(_))) {
            return Some((Number::ZERO, unit));
        } else if let Some(inner) = rest.strip_prefix(['-', '−', '–', '+']) {
            signs.push(if rest.starts_with('+') { 1 } else { -1 });
            rest = inner;
        } else if let Some(inner) = rest.strip_suffix(['-', '–']) {
            // `12,-` has no cents, and `12,50-` is a debt.
            signs.extend((!inner.ends_with([',', '.'])).then_some(-1));
            rest = inner;
        } else {
            break;
        }
    }
    let Number { units, exponent } = unsigned(rest, mark).filter(|_| signs.len() < 2)?;
    let exponent = if unit == Unit::Percent { exponent - 2 } else { exponent };
    Some((Number::new(units * signs.first().unwrap_or(&1), exponent).without(noise), unit))
}

fn split_unit(text: &str) -> Option<(Unit, &str)> {
    if let Some(rest) = text.strip_suffix('%') {
        return Some((Unit::Percent, rest));
    }
    let is_digit = |c: char| c.is_ascii_digit();
    if text.starts_with(is_digit) && text.ends_with(is_digit) {
        return None;
    }
    CURRENCIES.iter().find_map(|&currency| {
        let rest = text.strip_prefix(currency).or_else(|| text.strip_suffix(currency))?;
        let same = match currency {
            "USD" | "US$" => "$",
            "EUR" => "€",
            "GBP" => "£",
            other => other,
        };
        Some((Unit::Currency(same), rest))
    })
}

fn unadorned(text: &str, mark: Mark) -> Option<Number> {
    match text.strip_prefix('-') {
        Some(rest) => unsigned(rest, mark).map(|size| Number { units: -size.units, ..size }),
        None => unsigned(text, mark),
    }
}

/// Digits, with marks between thousands, decimals and an exponent.
pub(super) fn unsigned(text: &str, mark: Mark) -> Option<Number> {
    let (digits, exponent) = match text.bytes().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => {
            (&text[..at], text[at + 1..].parse::<i16>().ok().filter(|e| *e > -400 && *e < 400)?)
        }
        None => (text, 0),
    };
    let (decimal, between) = if mark == Mark::Point { (b'.', ',') } else { (b',', '.') };
    let (whole, fraction) = match digits.bytes().position(|byte| byte == decimal) {
        Some(at) => (&digits[..at], &digits[at + 1..]),
        None => (digits, ""),
    };
    let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_empty = whole.is_empty() && fraction.is_empty();
    if is_empty || !all_digits(fraction) || !all_digits(whole) && !is_grouped(whole, between) {
        return None;
    }
    // Zeros wait until a digit follows them, so that any number of them may stand at the end.
    let (mut units, mut zeros, mut length) = (0_u128, 0_u32, 0);
    for digit in whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit) {
        if digit == b'0' {
            zeros = zeros.checked_add(u32::from(units > 0))?;
            continue;
        }
        length += zeros + 1;
        if length > MOST_DIGITS {
            return None;
        }
        (units, zeros) = (units * 10_u128.pow(zeros + 1) + u128::from(digit - b'0'), 0);
    }
    let shift = i16::try_from(zeros).ok()? - i16::try_from(fraction.len()).ok()?;
    let exponent = if units == 0 { 0 } else { i32::from(exponent) + i32::from(shift) };
    Some(Number { units: units.cast_signed(), exponent })
}

/// Whether digits stand in threes, or in twos before the last three as in India.
fn is_grouped(whole: &str, between: char) -> bool {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else { return false };
    if separator != between && !" \u{a0}\u{202f}\u{2009}'’".contains(separator) {
        return false;
    }
    let length = |group: &str| group.bytes().all(|b| b.is_ascii_digit()).then_some(group.len());
    let mut groups = whole.split(separator).map(length);
    let (first, last) = (groups.next().flatten(), groups.next_back().flatten());
    let all_are = |size: usize| {
        first.is_some_and(|first| (1..=size).contains(&first))
            && groups.clone().all(|group| group == Some(size))
    };
    !whole.starts_with('0') && last == Some(3) && (all_are(3) || separator == ',' && all_are(2))
}
