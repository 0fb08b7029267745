//! Intervals of integers. Every operation gives one that holds all the true results, and an end
//! that grows too large becomes no end.

/// Ends beyond this size are dropped, so two of them can be added in 128 bits.
const LARGEST: i128 = 1 << 120;

/// Both ends are inclusive. `i128::MIN` and `i128::MAX` stand for no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const ALL: Self = Self { low: i128::MIN, high: i128::MAX };
    pub const EMPTY: Self = Self { low: LARGEST, high: -LARGEST };

    pub fn new(low: i128, high: i128) -> Self {
        Self {
            low: if low < -LARGEST { i128::MIN } else { low.min(LARGEST) },
            high: if high > LARGEST { i128::MAX } else { high.max(-LARGEST) },
        }
    }

    pub fn point(value: i128) -> Self {
        Self::new(value, value)
    }

    pub fn at_least(low: i128) -> Self {
        Self::new(low, i128::MAX)
    }

    pub fn at_most(high: i128) -> Self {
        Self::new(i128::MIN, high)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn has_low(self) -> bool {
        self.low > i128::MIN
    }

    pub fn has_high(self) -> bool {
        self.high < i128::MAX
    }

    pub fn is_finite(self) -> bool {
        self.has_low() && self.has_high()
    }

    pub fn as_point(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn has(self, value: i128) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// One less than its number of values.
    pub fn width(self) -> i128 {
        self.high.saturating_sub(self.low)
    }

    /// The greatest absolute value in it.
    pub fn size(self) -> i128 {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    /// The ends that it has.
    pub fn ends(self) -> impl Iterator<Item = i128> {
        self.has_low().then_some(self.low).into_iter().chain(self.has_high().then_some(self.high))
    }

    /// Its value that is nearest to zero.
    pub fn simplest(self) -> i128 {
        0.max(self.low).min(self.high)
    }

    pub fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn plus(self, other: Self) -> Self {
        let low = if self.has_low() && other.has_low() { self.low + other.low } else { i128::MIN };
        let has_high = self.has_high() && other.has_high();
        Self::new(low, if has_high { self.high + other.high } else { i128::MAX })
    }

    pub fn negated(self) -> Self {
        Self::new(self.high.saturating_neg(), self.low.saturating_neg())
    }

    pub fn times(self, other: Self) -> Self {
        let corners = [self.low, self.high]
            .map(|one| [other.low, other.high].map(|another| one.saturating_mul(another)));
        let corners = corners.as_flattened().iter().copied();
        Self::new(corners.clone().fold(i128::MAX, i128::min), corners.fold(i128::MIN, i128::max))
    }

    pub fn scaled(self, factor: i128) -> Self {
        self.times(Self::point(factor))
    }

    /// The integers that give one of these when multiplied by a value of `factor`.
    pub fn cofactors(self, factor: Self) -> Self {
        if factor.high < 0 {
            return self.negated().cofactors(factor.negated());
        }
        if factor.low <= 0 {
            return if self.has(0) { Self::ALL } else { Self::new(-self.size(), self.size()) };
        }
        let most = |high: i128| match high {
            i128::MAX => high,
            _ => high.div_euclid(if high >= 0 { factor.low } else { factor.high }),
        };
        Self::new(most(self.negated().high).saturating_neg(), most(self.high))
    }

    /// The Euclidean quotients, which are zero for a divisor of zero.
    pub fn quotients(self, divisor: Self) -> Self {
        if divisor.high < 0 {
            return self.quotients(divisor.negated()).negated();
        }
        if divisor.low < 0 {
            return Self::new(-self.size(), self.size());
        }
        let (least, most) = (divisor.low.max(1), divisor.high.max(1));
        let low = self.low.div_euclid(if self.low >= 0 { most } else { least });
        let high = self.high.div_euclid(if self.high >= 0 { least } else { most });
        let quotients = Self::new(
            if self.has_low() { low } else { i128::MIN },
            if self.has_high() { high } else { i128::MAX },
        );
        if divisor.has(0) { quotients.hull(Self::point(0)) } else { quotients }
    }

    /// The Euclidean remainders, which are zero for a divisor of zero.
    pub fn remainders(self, divisor: Self) -> Self {
        let most = (divisor.size() - 1).max(0);
        Self::new(0, if self.low >= 0 { most.min(self.high) } else { most })
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn each_operation_holds_all_of_its_results() {
        let ends = [i128::MIN, -7, -2, -1, 0, 1, 3, 8, i128::MAX];
        let all = iproduct!(ends, ends).filter(|&(low, high)| low <= high && low < 9 && high > -9);
        let all = all.map(|(low, high)| Interval::new(low, high)).collect_vec();
        for (&one, &other) in iproduct!(&all, &all) {
            for (a, b) in iproduct!(-9..=9_i128, -9..=9).filter(|&(_, b)| other.has(b)) {
                assert!(!one.has(a * b) || one.cofactors(other).has(a), "{one:?} {other:?}");
                if one.has(a) {
                    let (quotient, remainder) = (a.checked_div_euclid(b), a.checked_rem_euclid(b));
                    assert!(one.plus(other.negated()).has(a - b) && one.times(other).has(a * b));
                    assert!(one.quotients(other).has(quotient.unwrap_or(0)), "{one:?} {other:?}");
                    assert!(one.remainders(other).has(remainder.unwrap_or(0)));
                }
            }
        }
    }

    #[test]
    fn an_end_that_grows_too_large_is_no_end() {
        let wide = Interval::new(1, 1 << 100);
        assert_eq!(wide.times(wide), Interval::at_least(1));
        assert_eq!(Interval::new(5, 43).cofactors(Interval::point(5)), Interval::new(1, 8));
    }
}
