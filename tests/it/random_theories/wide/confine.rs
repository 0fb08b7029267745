//! The ways to say that a number is one of a few.

use super::{INDEX, WideGenerator, abs, at_most, equal, less};
use crate::naive::{Aggregate, Clock, Comparison, Family, Formula, ONE, Range, Term, Value};

/// A searched term, and the range from which its candidates are drawn.
pub struct Subject {
    pub term: Term,
    pub family: Family,
    pub low: i128,
    pub high: i128,
}

/// A formula, and integers among which are all that it allows in the subject's range.
pub struct Phrase {
    pub formula: Formula,
    pub candidates: Vec<i128>,
    pub reach: Reach,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// It gives the number a range of a sort that the product promises to find.
    Plain,
    /// It allows no value but the candidates, though the product need not see that.
    Hidden,
    /// It allows values outside the subject's range.
    Endless,
}

/// So many units, days or seconds from zero, or from the start of 1970.
pub fn counted(family: Family, count: i128) -> Value {
    match family {
        Family::Date => Value::Day(count.try_into().unwrap()),
        Family::Clock(clock) => Value::Clock(clock, count * ONE),
        _ => Value::int(count),
    }
}

/// The term as that count.
pub fn count_of(family: Family, term: Term) -> Term {
    let origin = Term::Value(counted(family, 0));
    match family {
        Family::Date => term - origin,
        Family::Clock(_) => (term - origin) / Term::Value(Value::Clock(Clock::Duration, ONE)),
        _ => term,
    }
}

impl Subject {
    pub fn literal(&self, count: i128) -> Term {
        Term::Value(counted(self.family, count))
    }

    /// It is true where the term has no value, if it is `negative`.
    pub fn between(&self, low: i128, high: i128, negative: bool) -> Formula {
        let (term, low, high) = (|| self.term.clone(), self.literal(low), self.literal(high));
        Formula::And(match negative {
            true => vec![!less(term(), low), !less(high, term())],
            false => vec![at_most(low, term()), at_most(term(), high)],
        })
    }

    fn count(&self) -> Term {
        count_of(self.family, self.term.clone())
    }
}

impl WideGenerator {
    pub fn phrase(&mut self, subject: &Subject) -> Phrase {
        loop {
            let phrase = match self.rng.usize(..10) {
                0..=2 => Some(self.window(subject)),
                3..=7 => Some(self.scattered(subject)),
                _ => self.relative(subject),
            };
            if let Some(phrase) = phrase.filter(|phrase| self.sizes.allow(&phrase.formula)) {
                return phrase;
            }
        }
    }

    /// It bounds one side at most. One candidate is near its constant, and others are far off.
    pub fn endless_phrase(&mut self, subject: &Subject) -> Phrase {
        let near = if self.rng.bool() { self.rng.i128(-9..=9) } else { self.point(subject) };
        let (far, sign) = (self.rng.i128(1_000_000_000..1 << 39), self.pick(&[1, 1, -1]));
        let (term, end) = (subject.count(), Term::int(near));
        let formula = match self.rng.usize(..6) {
            0 => Formula::Truth(true),
            1 => Formula::Or(vec![
                equal(term.clone(), end),
                equal(term - Term::int(near), Term::int(sign * far)),
            ]),
            _ if sign > 0 => at_most(end, term),
            _ => at_most(term, end),
        };
        let candidates = [0, far, far + 1].map(|distance| near + sign * distance).to_vec();
        Phrase { formula, candidates, reach: Reach::Endless }
    }

    /// Often at an end of the range, or where the sign or the number of bits changes.
    fn point(&mut self, &Subject { low, high, .. }: &Subject) -> i128 {
        let power = 1 << self.rng.u32(..=(high - low).ilog2());
        let anywhere = self.rng.i128(low..=high);
        let special = self.pick(&[low, high, 0, power, -power, low + power]) - self.rng.i128(0..=1);
        if (low..=high).contains(&special) && self.chance(40) { special } else { anywhere }
    }

    fn window(&mut self, subject: &Subject) -> Phrase {
        let (t, n) = (|| subject.count(), Term::int);
        let (mut low, width) = (self.point(subject), self.rng.i128(1..=2));
        let high = low + width;
        let mut reach = Reach::Hidden;
        let formula = match self.rng.usize(..8) {
            0 | 1 => {
                reach = Reach::Plain;
                subject.between(low, high, false)
            }
            2 => {
                reach = if subject.family == Family::Int { Reach::Plain } else { reach };
                let factor = self.coefficient().abs().min(1 << 37);
                let scaled = || n(factor) * t();
                let (below, above) = (n(factor * (low - 1)), n(factor * (high + 1) - 1));
                Formula::And(vec![less(below, scaled()), at_most(scaled(), above)])
            }
            3 => at_most(abs(t() - n(low)) + abs(n(high) - t()), n(width)),
            4 => {
                let divisor = (width + 1) * self.pick(&[1, -1]);
                low -= low.rem_euclid(divisor);
                equal(t() / n(divisor), n(low / divisor))
            }
            5 => at_most((t() - n(low)) * (t() - n(high)), n(0)),
            6 => Formula::Among(t() - n(low), (0..=width).map(Value::int).collect()),
            _ => {
                let raised = Term::Listed(Aggregate::Max, vec![t(), n(low)]);
                equal(Term::Listed(Aggregate::Min, vec![raised, n(high)]), t())
            }
        };
        Phrase { formula, candidates: (low..=low + width).collect(), reach }
    }

    fn scattered(&mut self, subject: &Subject) -> Phrase {
        let (t, n) = (|| subject.count(), Term::int);
        let is = |count| equal(subject.term.clone(), subject.literal(count));
        let [a, b, c] = [(); 3].map(|()| self.point(subject));
        let (a, b) = (a.min(b), a.max(b));
        let (formula, candidates, reach) = match self.rng.usize(..11) {
            0 => {
                let values = [a, b, c].map(|count| counted(subject.family, count)).to_vec();
                (Formula::Among(subject.term.clone(), values), vec![a, b, c], Reach::Plain)
            }
            1 => (Formula::Or(vec![is(a), is(b), is(c)]), vec![a, b, c], Reach::Plain),
            2 | 3 => {
                let step = (subject.high - subject.low) / self.rng.i128(2..=3) + 3;
                let first = subject.low + (c - subject.low) % step;
                let divisor = n(step * self.pick(&[1, 1, -1]));
                let candidates = (-1..=3).map(|steps| first + steps * step);
                let near = candidates.filter(|&at| subject.low - 9 <= at && at <= subject.high + 9);
                (equal(t() % divisor, n(c.rem_euclid(step))), near.collect(), Reach::Endless)
            }
            4 => (equal(abs(n(2) * t() - n(a + b)), n(b - a)), vec![a, b], Reach::Hidden),
            5 => (equal((t() - n(a)) * (n(b) - t()), n(0)), vec![a, b], Reach::Hidden),
            6 => {
                let distances = [a, b, c].map(|count| abs(t() - n(count))).to_vec();
                (less(Term::Listed(Aggregate::Min, distances), n(1)), vec![a, b, c], Reach::Hidden)
            }
            7 => {
                let parts =
                    vec![subject.between(a, b, false), !subject.between(a + 2, b - 1, false)];
                (Formula::And(parts), vec![a, a + 1, b], Reach::Plain)
            }
            8 => {
                let step = (b - a) / 3;
                let (binders, body) =
                    self.with_variable(Range::Type(INDEX), |_, i| equal(t(), n(a) + n(step) * i));
                let candidates = self.indices().map(|i| a + step * i).collect();
                (Formula::exists(binders, body), candidates, Reach::Hidden)
            }
            9 => {
                let (flag, window) = (self.flag(), subject.between(b - 1, b, false));
                let cases = vec![flag.clone().implies(is(a)), (!flag).implies(window)];
                (Formula::And(cases), vec![a, b - 1, b], Reach::Hidden)
            }
            _ => {
                (equal(t() * t(), n(c.saturating_mul(c).min(1 << 64))), vec![c, -c], Reach::Hidden)
            }
        };
        Phrase { formula, candidates, reach }
    }

    /// The range follows from that of a constant that is confined already.
    fn relative(&mut self, subject: &Subject) -> Option<Phrase> {
        let (t, n) = (|| subject.count(), Term::int);
        let (other, values) = self.confined_constant().filter(|_| subject.family == Family::Int)?;
        let (point, one) = (self.point(subject), self.pick(&values));
        let (formula, candidates) = match self.rng.usize(..3) {
            0 => {
                let start = other + n(point - one);
                let parts = vec![at_most(start.clone(), t()), less(t() - n(2), start)];
                let starts = values.iter().map(|value| value + point - one);
                (Formula::And(parts), starts.flat_map(|start| [start, start + 1]).collect())
            }
            1 => {
                let (factor, least) = (self.rng.i128(2..=1000), *values.iter().min()?);
                let cap = n(factor * (point + 2) + least);
                let below = Formula::Compare(Comparison::AtLeast, t(), n(point));
                let parts = vec![below, at_most(n(factor) * t() + other, cap)];
                (Formula::And(parts), (point..=point + 2).collect())
            }
            _ => {
                let product = point.checked_mul(one).filter(|p| (1..1 << 63).contains(&p.abs()))?;
                let quotients = values.iter().filter_map(|&value| product.checked_div(value));
                (equal(t() * other, n(product)), quotients.collect())
            }
        };
        Some(Phrase { formula, candidates, reach: Reach::Plain })
    }
}
