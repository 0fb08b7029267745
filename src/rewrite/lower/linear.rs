//! Reads a number as a given offset plus searched summands, so that a comparison can treat each
//! summand by itself.
//!
//! ```text
//! before   2 * #{x: p(x)} + a() - b() + 7
//! after    the offset 7, the part "2 for each x with p(x)", plus the value a(), minus the value b()
//! ```
//!
//! It only multiplies out, and reorders a sum. So the result equals the number wherever the number
//! has a value, and the caller states separately that it has one. What is not linear, such as
//! `a() * b()` or `abs(a())`, stays whole as one value.

use super::choice::{Choice, Choices};
use crate::rewrite::form::{Expr, Op, Var, WeightedSet};

/// The number `offset + parts + values`.
pub(super) struct Summands {
    pub offset: Expr,
    /// What the sums and counts in it add up.
    pub parts: Vec<WeightedSet>,
    /// The other searched summands. None depends on another choice.
    pub values: Vec<SignedChoice>,
}

pub(super) struct SignedChoice {
    /// Otherwise it is subtracted.
    pub added: bool,
    pub choice: Choice,
}

impl Summands {
    pub fn of(choices: &Choices, expr: &Expr) -> Self {
        let (mut offset, mut parts) = (Expr::constant(0), Vec::new());
        // Summands over the same choices stay together: `a() + weight(a())` has no more values
        // than `a()` has.
        let mut groups: Vec<(Vec<Var>, Expr)> = Vec::new();
        for (factor, summand) in multiplied_out(choices, expr, Expr::constant(1)) {
            let Choices(inside) = choices.behind(&summand.free());
            let values: Vec<Var> = inside.iter().map(|choice| choice.value.clone()).collect();
            match &inside[..] {
                [] => offset = add_times(offset, &factor, summand),
                [sum] if summand.as_var().is_some() && !sum.parts.is_empty() => {
                    parts.extend(sum.parts.iter().map(|part| part.times(&factor)));
                }
                _ => match groups.iter_mut().find(|(other, _)| *other == values) {
                    Some((_, sum)) => *sum = add_times(sum.clone(), &factor, summand),
                    None => groups.push((values, add_times(Expr::constant(0), &factor, summand))),
                },
            }
        }
        let signed = |(_, sum): (_, Expr)| match &sum {
            Expr::Binary(Op::Subtract, pair) if pair.0.as_constant() == Some(0) => {
                SignedChoice { added: false, choice: choices.collapse(pair.1.clone()) }
            }
            _ => SignedChoice { added: true, choice: choices.collapse(sum) },
        };
        Self { offset, parts, values: groups.into_iter().map(signed).collect() }
    }

    /// The offset, and all else as the parts of one sum. A value `a()` adds `v` where `a(v)` holds.
    pub fn into_sum(mut self) -> (Expr, Vec<WeightedSet>) {
        self.parts.extend(self.values.into_iter().map(|SignedChoice { added, choice }| {
            debug_assert!(choice.functional, "a sum takes one value of a choice at most");
            let value = choice.value.copy();
            WeightedSet {
                variables: Vec::new(),
                condition: choice.is(value.expr()),
                weight: if added { value.expr() } else { -value.expr() },
                choice: Some(value),
                factor: None,
            }
        }));
        (self.offset, self.parts)
    }
}

/// `factor * expr` as pairs of a given factor and a summand.
fn multiplied_out(choices: &Choices, expr: &Expr, factor: Expr) -> Vec<(Expr, Expr)> {
    let of = |expr: &Expr, factor: Expr| multiplied_out(choices, expr, factor);
    if let (true, Expr::Binary(op, pair)) = (choices.decide(expr), expr) {
        let (a, b) = (&pair.0, &pair.1);
        match op {
            Op::Add => return [of(a, factor.clone()), of(b, factor)].concat(),
            Op::Subtract => return [of(a, factor.clone()), of(b, -factor)].concat(),
            Op::Multiply if !choices.decide(a) => return of(b, factor * a.clone()),
            Op::Multiply if !choices.decide(b) => return of(a, factor * b.clone()),
            _ => {}
        }
    }
    vec![(factor, expr.clone())]
}

fn add_times(sum: Expr, factor: &Expr, summand: Expr) -> Expr {
    match factor.as_constant() {
        Some(-1) => sum - summand,
        _ => sum + factor.clone() * summand,
    }
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn each_summand_is_a_part_of_one_sum() {
        assert_each(
            Example::lowered,
            &[(
                "2 * #{x: p(x)} + a() - b() + 7 >= 20",
                "13 =< (sum{{ 2 | x: p(x) }} + sum{{ v1 | v1: a(v1) }} + sum{{ (0 - v2) | \
                     v2: b(v2) }})",
            )],
        );
    }

    #[test]
    fn summands_over_the_same_term_stay_together() {
        assert_each(
            Example::lowered,
            &[(
                "#{x: p(x)} + a() + weight(a()) >= 20",
                "20 =< (#{x: p(x)} + sum{{ v1 | v1 in Int: ?v2: a(v2) & v1 = (v2 + \
                     weight(v2)) }})",
            )],
        );
    }
}
