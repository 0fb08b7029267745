//! Comparisons of searched terms, spelt so that they cost about the sum of their ranges.

use itertools::Itertools;

use super::super::form::{Expr, Form, Rung, Var};
use super::Polarity;
use super::choice::{Choice, Choices, Linear};
use crate::logic::Comparison;

/// An equation lists the combinations of all its terms but one, up to this many. That propagates
/// better than the adder which a larger one gets.
pub(super) const MOST_COMBINATIONS: f64 = 4096.0;

impl Choices {
    pub fn compare(
        &self,
        how: Comparison,
        a: Expr,
        b: Expr,
        polarity: Polarity,
        order: bool,
    ) -> Form {
        if self.0.iter().any(|choice| !choice.functional) || !(self.decide(&a) || self.decide(&b)) {
            return self.exists(Form::compare(how, a, b));
        }
        // A comparison may be all that guards a variable with no type, so it stays solvable for it.
        let untyped = |variable: &Var| variable.domain.is_none() && !self.decide(&variable.expr());
        let guards = how != Comparison::NotEqual
            && [&a, &b].iter().any(|side| side.free().iter().any(untyped));
        if guards && self.linear(&(a.clone() - b.clone())).parts.is_empty() {
            return self.exists(Form::compare(how, a, b));
        }
        let has_value = || self.exists(&Form::has_value(&a) & &Form::has_value(&b));
        let again = |how: Comparison, a: &Expr, b: &Expr| {
            self.compare(how, a.clone(), b.clone(), polarity, order)
        };
        match (how, &a, &b) {
            (Comparison::NotEqual, ..) => {
                &has_value()
                    & &!&self.compare(Comparison::Equal, a.clone(), b.clone(), !polarity, order)
            }
            (_, Expr::Abs(inner), _) if self.decide(inner) => {
                let either = [again(how, inner, &b), again(how, &-(**inner).clone(), &b)];
                match how {
                    Comparison::Less | Comparison::AtMost => Form::and(either),
                    Comparison::Equal => {
                        &again(Comparison::AtLeast, &b, &Expr::constant(0)) & &Form::or(either)
                    }
                    _ => Form::or(either),
                }
            }
            (_, _, Expr::Abs(inner)) if self.decide(inner) => again(how.mirrored(), &b, &a),
            _ if !order && !guards && self.is_listable(&a, &b) => {
                self.value_by_value(how, a, b, polarity)
            }
            (Comparison::Equal, ..) => {
                is_zero(self.linear(&(a.clone() - b.clone())), has_value(), polarity)
            }
            _ => {
                let (larger, smaller) = match how {
                    Comparison::Less | Comparison::AtMost => (&b, &a),
                    _ => (&a, &b),
                };
                let strictly = matches!(how, Comparison::Less | Comparison::Greater);
                let mut difference = self.linear(&(larger.clone() - smaller.clone()));
                difference.offset = difference.offset - Expr::constant(i64::from(strictly));
                is_not_negative(difference, has_value(), polarity, order)
            }
        }
    }

    /// Whether a few summands of a comparison are searched terms other than sums, and no sum
    /// depends on those.
    fn is_listable(&self, a: &Expr, b: &Expr) -> bool {
        let reads = |one: &Choice, other: &Choice| {
            one.value != other.value && one.graph.mentions(&other.value)
        };
        let apart =
            |sum: &Choice| self.0.iter().all(|other| !reads(sum, other) && !reads(other, sum));
        let (sums, _) = self.sums_and_others();
        let difference = a.clone() - b.clone();
        let values = self.linear(&difference).values;
        !values.is_empty()
            && are_few(&values)
            && sums.0.iter().all(apart)
            && sums.linear(&difference).values.is_empty()
    }

    /// Compares for each value of those terms, so that no multiple of one is ever stored:
    /// `sum =< 100 * cap(f())` is `?v: f() = v & sum =< 100 * cap(v)`.
    fn value_by_value(&self, how: Comparison, a: Expr, b: Expr, polarity: Polarity) -> Form {
        let (sums, others) = self.sums_and_others();
        others.close(sums.compare(how, a, b, polarity, false), polarity)
    }

    fn sums_and_others(&self) -> (Choices, Choices) {
        let (others, sums) = self.0.iter().cloned().partition(|choice| choice.parts.is_empty());
        (Choices(sums), Choices(others))
    }
}

/// Whether the combinations of all but the largest can be listed.
fn are_few(values: &[(bool, Choice)]) -> bool {
    let sizes = values.iter().map(|(_, choice)| choice.size).sorted_by(f64::total_cmp);
    values.len() <= 2 || sizes.rev().skip(1).product::<f64>() <= MOST_COMBINATIONS
}

fn is_zero(mut linear: Linear, has_value: Form, polarity: Polarity) -> Form {
    linear.values.sort_by(|a, b| a.1.size.total_cmp(&b.1.size));
    let small = are_few(&linear.values);
    let solved = (small && linear.parts.is_empty()).then(|| linear.values.pop()).flatten();
    let Some((added, solved)) = solved else {
        let bound = Some(-linear.offset.clone());
        return &has_value & &Form::threshold(linear.into_parts(), bound.clone(), bound);
    };
    let start = if added { -linear.offset } else { linear.offset };
    let value = linear.values.iter().fold(start, |value, (sign, other)| {
        if *sign == added { value - other.value.expr() } else { value + other.value.expr() }
    });
    others(linear.values).close(solved.is(value), polarity)
}

fn is_not_negative(linear: Linear, has_value: Form, polarity: Polarity, order: bool) -> Form {
    let offset = linear.offset.clone();
    if !linear.parts.is_empty() || linear.values.len() > 2 {
        return &has_value & &Form::threshold(linear.into_parts(), Some(-offset), None);
    }
    let signed = |choice: &Choice, same: bool| if same { choice.clone() } else { choice.negated() };
    match &linear.values[..] {
        // An order encoding pays when one term meets many bounds.
        [(added, only)] if order && offset.free().iter().any(|v| !only.graph.mentions(v)) => {
            if *added {
                return rung(only, -offset, false);
            }
            &has_value & &!&rung(only, offset + Expr::constant(1), false)
        }
        [first, second] if order => {
            // `smaller =< larger + offset`: whatever the one reaches, the other reaches too.
            let (smaller, larger) = if first.0 { (second, first) } else { (first, second) };
            let (smaller, larger) = (signed(&smaller.1, !smaller.0), signed(&larger.1, larger.0));
            if polarity == Polarity::Negative {
                // To deny it is then to forbid each step, with no variable for any.
                let step = larger.value.copy();
                let passed = rung(&smaller, step.expr() + offset + Expr::constant(1), false);
                let within = &rung(&larger, step.expr(), true) & &!&passed;
                return &has_value & &Form::exists(vec![step], within);
            }
            let step = smaller.value.copy();
            let reached = rung(&smaller, step.expr(), true);
            let missed = !&rung(&larger, step.expr() - offset, false);
            &has_value & &!&Form::exists(vec![step], &reached & &missed)
        }
        values => {
            let sum = values.iter().fold(offset, |sum, (added, choice)| {
                if *added { sum + choice.value.expr() } else { sum - choice.value.expr() }
            });
            others(linear.values).close(Form::at_most(Expr::constant(0), sum), polarity)
        }
    }
}

fn others(values: Vec<(bool, Choice)>) -> Choices {
    Choices(values.into_iter().map(|(_, choice)| choice).collect())
}

/// The choice takes a value at or above the bound.
fn rung(choice: &Choice, bound: Expr, exact: bool) -> Form {
    let value = choice.value.copy();
    Form::rung(Rung { body: choice.is(value.expr()), value, bound, exclusive: true, exact })
}
