//! Exact comparisons with numbers near the ends of 64 bits, such as a "no limit" of 2^63 - 1.
//!
//! The rewrites move terms across a comparison, add 1 to make it weak, and give both sides the same
//! decimal places. `load > limit` may become `load >= limit * 100 + 1`, which overflows although no
//! value of the sentence does. So where the numbers are that large, sums and changes of scale are
//! worked out in 128 bits. Only what a join stores must still fit in 64.
//!
//! The comparison above becomes `load >= wide(limit) * 100 + 1`. A wider integer has the same
//! value, so the only change is that fewer rows overflow.

use super::operation::{Join, JoinSource, RowTest, Scalar};
use crate::rewrite::form::Op;

pub(super) fn widen_join(join: &mut Join) {
    for source in &mut join.sources {
        if let JoinSource::Outer(_, key) | JoinSource::AtLeast(_, key) | JoinSource::Anti(_, key) =
            source
        {
            key.iter_mut().for_each(|value| _ = widen(value));
        }
    }
    join.filters.iter_mut().for_each(widen_test);
    join.columns.iter_mut().for_each(widen_inside);
    // An id has no arithmetic on the user's numbers, unless it tests their range.
    join.literals.iter_mut().for_each(widen_tests);
}

/// Says whether the result may have 128 bits.
fn widen(value: &mut Scalar) -> bool {
    match value {
        Scalar::Binary(op, pair) => {
            let scales = *op == Op::Multiply && (is_scale(&pair.0) || is_scale(&pair.1));
            if !scales && !matches!(op, Op::Add | Op::Subtract) {
                [&mut pair.0, &mut pair.1].into_iter().for_each(widen_inside);
                return false;
            }
            if !(widen(&mut pair.0) | widen(&mut pair.1)) {
                wrap(&mut pair.0, Scalar::Wide);
            }
            true
        }
        Scalar::Abs(a) | Scalar::Or(a, _) => widen(a),
        Scalar::If(parts) => {
            widen_test(&mut parts.0);
            widen(&mut parts.1) | widen(&mut parts.2)
        }
        _ => false,
    }
}

fn is_scale(factor: &Scalar) -> bool {
    let Scalar::Constant(number) = factor else { return false };
    let size = number.unsigned_abs();
    size.checked_ilog10().is_some_and(|digits| size == 10_u64.pow(digits))
}

/// The result keeps its 64 bits.
fn widen_inside(value: &mut Scalar) {
    if widen(value) {
        wrap(value, Scalar::Narrow);
    }
}

fn widen_tests(value: &mut Scalar) {
    match value {
        Scalar::If(parts) => widen_test(&mut parts.0),
        Scalar::Binary(_, pair) => [&mut pair.0, &mut pair.1].into_iter().for_each(widen_tests),
        Scalar::Or(a, _) => widen_tests(a),
        _ => {}
    }
}

fn widen_test(test: &mut RowTest) {
    match test {
        RowTest::Compare { sides, .. } => _ = (widen(&mut sides.0), widen(&mut sides.1)),
        RowTest::HasValue(value) => _ = widen(value),
        RowTest::Not(inner) => widen_test(inner),
        RowTest::And(parts) => parts.iter_mut().for_each(widen_test),
        RowTest::Iff(pair) => [&mut pair.0, &mut pair.1].into_iter().for_each(widen_test),
    }
}

fn wrap(value: &mut Scalar, cast: fn(Box<Scalar>) -> Scalar) {
    *value = cast(Box::new(std::mem::replace(value, Scalar::Null)));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn binary(op: Op, a: Scalar, b: i64) -> Scalar {
        Scalar::Binary(op, Box::new((a, Scalar::Constant(b))))
    }

    #[test]
    fn a_sum_is_wide_in_a_test_and_narrowed_where_it_is_stored() {
        let limit = Scalar::Column(0, Some(0));
        let moved = |limit| binary(Op::Add, binary(Op::Multiply, limit, 100), 1);
        let product = binary(Op::Multiply, limit.clone(), 7);
        let mut join = Join {
            sources: Vec::new(),
            filters: vec![RowTest::HasValue(moved(limit.clone()))],
            columns: vec![moved(limit.clone()), product.clone()],
            literals: Vec::new(),
            projects: false,
        };
        widen_join(&mut join);
        let wide = moved(Scalar::Wide(Box::new(limit)));
        assert_eq!(join.filters, [RowTest::HasValue(wide.clone())]);
        assert_eq!(join.columns, [Scalar::Narrow(Box::new(wide)), product]);
    }
}
