//! Picks a cheap spelling for a comparison of searched terms.
//!
//! Taken literally, `a() =< b()` is `?v, w: a(v) & b(w) & v =< w`, which has a case for each *pair*
//! of values. The spellings here have about one case for each value. Both sides are first moved to
//! one, and read as [`Summands`]. Then:
//!
//! | comparison | where it must hold, it becomes | because |
//! |---|---|---|
//! | `a() = b() + 1` | `~(?v: a(v) & ~b(v - 1))` | An equation can be solved for one term. |
//! | `a() ~= b()` | `~(?v: a(v) & b(v))` | It is the negation of the equation. |
//! | `a() =< b()` | `~(?v: a() >= v & ~(b() >= v))` | `b()` reaches whatever `a()` reaches. |
//! | `abs(a() - b()) =< 2` | `a() - b() =< 2 & b() - a() =< 2` | `abs(t)` is the greater of `t` and `-t`. |
//! | `a() + b() + c() =< 9` | one threshold, with the weight `v` on `a(v)`, `b(v)` and `c(v)` | Each term adds its one value. |
//!
//! `a() >= v` in the third row is a [`Rung`]. All comparisons of `a()` share its rungs, and each
//! rung is grounded from the next higher one. That is the *order encoding*.
//!
//! Every row relies on each term having exactly one value. That there is a value is stated beside
//! the comparison, unless it is certain. That there are not two is a constraint of the theory, but
//! does not hold of a function while its definition is still deriving it. A comparison of such a
//! function is taken literally.

use itertools::Itertools;

use super::Polarity;
use super::choice::{Choice, Choices};
use super::linear::{SignedChoice, Summands};
use crate::diagnostic::Span;
use crate::logic::Comparison;
use crate::passes::{Cutoff, Pass, Passes};
use crate::rewrite::form::{Expr, Form, Rung, Var};

/// An equation lists the combinations of all its terms but one, up to this many. That propagates
/// better than the threshold which a larger one becomes.
const MOST_COMBINATIONS: Cutoff<f64> =
    Cutoff { name: "equation combinations", usual: 4096.0, low: 0.0 };

/// The settings that decide between the spellings.
#[derive(Clone, Copy)]
pub(super) struct Comparer {
    pub order_encoding: bool,
    clausal: bool,
    most_combinations: f64,
}

impl Comparer {
    pub fn new(passes: &Passes) -> Self {
        let most_combinations = passes.cutoff(MOST_COMBINATIONS);
        Self {
            order_encoding: passes.has(Pass::Order),
            clausal: passes.has(Pass::Clausal),
            most_combinations,
        }
    }

    /// The polarity that picks the spelling of an atom or a comparison.
    pub fn spelling(self, polarity: Polarity) -> Polarity {
        if self.clausal { polarity } else { Polarity::Both }
    }

    /// Compares two expressions, whose searched terms are among the choices.
    pub fn compare(
        self,
        choices: &Choices,
        how: Comparison,
        a: &Expr,
        b: &Expr,
        polarity: Polarity,
    ) -> Form {
        let polarity = self.spelling(polarity);
        let literally = || choices.exists(Form::compare(how, a.clone(), b.clone()));
        let is_searched = choices.decide(a) || choices.decide(b);
        if !is_searched || choices.0.iter().any(|choice| !choice.functional) {
            return literally();
        }
        let minus = |a: &Expr, b: &Expr| Summands::of(choices, &(a.clone() - b.clone()));
        // In `?n in Int: n = a() + 1`, only the comparison says which values `n` takes. The planner
        // can read them from the literal spelling, but not from a rung or from under a negation.
        let untyped = |v: &Var| v.domain.is_none() && !choices.decide(&v.expr());
        let gives_a_range = how != Comparison::NotEqual
            && [a, b].iter().any(|side| side.free().iter().any(untyped));
        if gives_a_range && minus(a, b).parts.is_empty() {
            return literally();
        }
        let has_value = || choices.exists(&Form::has_value(a) & &Form::has_value(b));
        match (how, a, b) {
            (Comparison::NotEqual, ..) => {
                &has_value() & &!&self.compare(choices, Comparison::Equal, a, b, !polarity)
            }
            (_, Expr::Abs(inner), _) if choices.decide(inner) => {
                self.absolute(choices, how, inner, b, polarity)
            }
            (_, _, Expr::Abs(inner)) if choices.decide(inner) => {
                self.compare(choices, how.mirrored(), b, a, polarity)
            }
            _ if !self.order_encoding && !gives_a_range && self.is_listable(choices, a, b) => {
                // The sums are compared once for each value of the other terms:
                // `sum =< 100 * cap(f())` is `?v: f(v) & sum =< 100 * cap(v)`. No multiple of a
                // term is then stored, so none can overflow.
                let (sums, others) = sums_and_others(choices);
                tracing::debug!(at = %place(&choices.0[0]), "terms are compared value by value");
                others.close(self.compare(&sums, how, a, b, polarity), polarity)
            }
            (Comparison::Equal, ..) => self.is_zero(minus(a, b), &has_value(), polarity),
            _ => {
                let rises = matches!(how, Comparison::Less | Comparison::AtMost);
                let mut difference = if rises { minus(b, a) } else { minus(a, b) };
                // Codes are integers, so `a < b` is `0 =< b - a - 1`.
                let strictly = matches!(how, Comparison::Less | Comparison::Greater);
                difference.offset = difference.offset - Expr::constant(i64::from(strictly));
                self.is_not_negative(difference, &has_value(), polarity)
            }
        }
    }

    /// Compares `abs(inner)` with `other`, by comparing `inner` and `-inner` with it.
    fn absolute(
        self,
        choices: &Choices,
        how: Comparison,
        inner: &Expr,
        other: &Expr,
        polarity: Polarity,
    ) -> Form {
        let compare = |how, a: &Expr, b: &Expr| self.compare(choices, how, a, b, polarity);
        let cases = [compare(how, inner, other), compare(how, &-inner.clone(), other)];
        match how {
            Comparison::Less | Comparison::AtMost => Form::and(cases),
            Comparison::Equal => {
                &compare(Comparison::AtLeast, other, &Expr::constant(0)) & &Form::or(cases)
            }
            _ => Form::or(cases),
        }
    }

    /// Whether the searched terms other than sums have few combinations, and the sums can be
    /// compared for each: they neither read those terms nor stand inside them.
    fn is_listable(self, choices: &Choices, a: &Expr, b: &Expr) -> bool {
        let reads = |one: &Choice, other: &Choice| {
            one.value != other.value && one.graph.mentions(&other.value)
        };
        let apart =
            |sum: &Choice| choices.0.iter().all(|other| !reads(sum, other) && !reads(other, sum));
        let (sums, _) = sums_and_others(choices);
        let difference = a.clone() - b.clone();
        let values = Summands::of(choices, &difference).values;
        !values.is_empty()
            && self.are_few(&values)
            && sums.0.iter().all(apart)
            && Summands::of(&sums, &difference).values.is_empty()
    }

    /// Whether the combinations of all but the largest can be listed.
    fn are_few(self, values: &[SignedChoice]) -> bool {
        let sizes = values.iter().map(|value| value.choice.size).sorted_by(f64::total_cmp);
        values.len() <= 2 || sizes.rev().skip(1).product::<f64>() <= self.most_combinations
    }

    /// `number = 0`, solved for the term with the most values: for each combination of the others,
    /// that term has the one value that fits.
    fn is_zero(self, mut number: Summands, has_value: &Form, polarity: Polarity) -> Form {
        number.values.sort_by(|a, b| a.choice.size.total_cmp(&b.choice.size));
        let are_few = self.are_few(&number.values);
        if !are_few {
            let at = place(&number.values[0].choice);
            tracing::debug!(%at, "an equation has too many combinations to list, so it is a sum");
        }
        let solved = (are_few && number.parts.is_empty()).then(|| number.values.pop()).flatten();
        let Some(solved) = solved else {
            let (offset, parts) = number.into_sum();
            return has_value & &Form::threshold(parts, Some(-offset.clone()), Some(-offset));
        };
        let start = if solved.added { -number.offset } else { number.offset };
        let value = number.values.iter().fold(start, |value, other| {
            let moved = other.choice.value.expr();
            if other.added == solved.added { value - moved } else { value + moved }
        });
        unsigned(number.values).close(solved.choice.is(value), polarity)
    }

    /// `number >= 0`.
    fn is_not_negative(self, number: Summands, has_value: &Form, polarity: Polarity) -> Form {
        if !number.parts.is_empty() || number.values.len() > 2 {
            let (offset, parts) = number.into_sum();
            return has_value & &Form::threshold(parts, Some(-offset), None);
        }
        let Summands { offset, values, .. } = number;
        // Rungs pay only if one term meets many bounds, as `a()` does in `!x: p(x) => a() >= x`.
        let meets_many = |only: &Choice| offset.free().iter().any(|v| !only.graph.mentions(v));
        match &values[..] {
            [SignedChoice { added, choice }] if self.order_encoding && meets_many(choice) => {
                tracing::debug!(at = %place(choice), "a term meets its bounds in an order encoding");
                if *added {
                    return reaches(choice, -offset, false);
                }
                has_value & &!&reaches(choice, offset + Expr::constant(1), false)
            }
            [first, second] if self.order_encoding => {
                let at = place(&first.choice);
                tracing::debug!(%at, "two terms are compared in an order encoding");
                let (smaller, larger) = if first.added { (second, first) } else { (first, second) };
                let signed = |value: &SignedChoice, added: bool| {
                    if value.added == added { value.choice.clone() } else { value.choice.negated() }
                };
                has_value
                    & &ordered(&signed(smaller, false), &signed(larger, true), offset, polarity)
            }
            _ => {
                let sum = values.iter().fold(offset, |sum, SignedChoice { added, choice }| {
                    if *added { sum + choice.value.expr() } else { sum - choice.value.expr() }
                });
                unsigned(values).close(Form::at_most(Expr::constant(0), sum), polarity)
            }
        }
    }
}

/// `smaller =< larger + offset`, where both have values. The two spellings are equivalent. Each
/// gives the wanted truth value by one clause of two literals for each step.
fn ordered(smaller: &Choice, larger: &Choice, offset: Expr, polarity: Polarity) -> Form {
    if polarity == Polarity::Negative {
        // Some step lies between them: `smaller - offset =< step =< larger`.
        let step = larger.value.copy();
        let passed = reaches(smaller, step.expr() + offset + Expr::constant(1), false);
        let between = &reaches(larger, step.expr(), true) & &!&passed;
        return Form::exists(vec![step], between);
    }
    // No step parts them the wrong way: `larger + offset < step =< smaller`.
    let step = smaller.value.copy();
    let reached = reaches(smaller, step.expr(), true);
    let missed = !&reaches(larger, step.expr() - offset, false);
    !&Form::exists(vec![step], &reached & &missed)
}

/// `choice >= bound`. See [`Rung::exact`].
fn reaches(choice: &Choice, bound: Expr, exact: bool) -> Form {
    debug_assert!(choice.functional, "an exclusive rung is of a term with one value at most");
    let value = choice.value.copy();
    Form::rung(Rung { body: choice.is(value.expr()), value, bound, exclusive: true, exact })
}

fn sums_and_others(choices: &Choices) -> (Choices, Choices) {
    let (others, sums) = choices.0.iter().cloned().partition(|choice| choice.parts.is_empty());
    (Choices(sums), Choices(others))
}

fn unsigned(values: Vec<SignedChoice>) -> Choices {
    Choices(values.into_iter().map(|value| value.choice).collect())
}

/// Where the term is written.
fn place(choice: &Choice) -> &Span {
    &choice.value.variable.span
}

#[cfg(test)]
mod tests {
    use crate::passes::Pass;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn an_equation_is_solved_for_one_term() {
        assert_each(
            Example::lowered,
            &[
                ("a() = b() + 1", "~(?v1: a(v1) & ~b((-1 + v1)))"),
                ("a() ~= b()", "~(?v1: a(v1) & b(v1))"),
            ],
        );
    }

    #[test]
    fn an_inequality_goes_through_rungs() {
        assert_each(
            Example::lowered,
            &[
                ("a() =< b()", "~(?v1: (?r2: a(r2) & v1 =< r2) & ~(?r3: b(r3) & v1 =< r3))"),
                (
                    "~(a() =< b())",
                    "~(?v1: (?r2: b(r2) & v1 =< r2) & ~(?r3: a(r3) & (v1 + 1) =< r3))",
                ),
                ("!x: p(x) => a() >= x", "~(?x: p(x) & ~(?r1: a(r1) & x =< r1))"),
            ],
        );
    }

    #[test]
    fn without_rungs_it_lists_the_values() {
        assert_each(
            |example| example.without(Pass::Order).lowered(),
            &[
                ("a() =< b()", "~(?v1: a(v1) & ~(?v2: b(v2) & v1 =< v2))"),
                (
                    "abs(a() - b()) =< 2",
                    "~(?v1: a(v1) & ~(?v2: b(v2) & (v1 - v2) =< 2)) & ~(?v3: a(v3) & ~(?v4: \
                     b(v4) & (0 - (v3 - v4)) =< 2))",
                ),
                ("#{x: p(x)} >= 2 * a()", "~(?v1: a(v1) & ~((2 * v1) =< #{x: p(x)}))"),
            ],
        );
    }

    #[test]
    fn many_terms_make_a_threshold() {
        assert_each(
            Example::lowered,
            &[(
                "a() + b() + c() =< 9",
                "~(10 =< (sum{{ v1 | v1: a(v1) }} + sum{{ v2 | v2: b(v2) }} + sum{{ v3 | \
                     v3: c(v3) }}))",
            )],
        );
        assert_each(
            |example| example.with_low_cutoffs().lowered(),
            &[(
                "a() + b() = c()",
                "0 =< (sum{{ v1 | v1: a(v1) }} + sum{{ v2 | v2: b(v2) }} \
                 + sum{{ (0 - v3) | v3: c(v3) }}) =< 0",
            )],
        );
    }

    #[test]
    fn a_comparison_that_gives_a_range_is_taken_literally() {
        assert_each(
            Example::lowered,
            &[(
                "?k in Int: k = a() + 1 & small(k)",
                "?k in Int: (?v1: a(v1) & k = (v1 + 1)) & small(k)",
            )],
        );
    }
}
