//! Tells whether a problem has numbers near the ends of 64 bits.

use crate::catalogue::Knowledge;
use crate::logic::{Part, TermKind, TypedSpecification, Value};
use crate::passes::{Cutoff, Passes};
use crate::rewrite::signature::Signature;

/// From this size on, a number may overflow when a rewrite moves it across a comparison.
const NEAR_THE_END: Cutoff<u64> = Cutoff { name: "wide", usual: 1 << 62, low: 0 };

/// Whether some number, with the most decimal places of any term, needs all the bits.
pub(super) fn are_near(
    specification: &TypedSpecification,
    signature: &Signature,
    passes: &Passes,
) -> bool {
    let instance = signature.instance;
    let symbols = instance.symbols.iter().filter_map(|knowledge| match knowledge {
        Knowledge::Given(rows) | Knowledge::Partial { holds: rows, .. } => Some(rows),
        Knowledge::Unknown => None,
    });
    let columns = instance.types.iter().chain(symbols).flat_map(|relation| &relation.columns);
    let filled = columns.filter(|column| column.min <= column.max);
    let ends = filled.flat_map(|column| [column.min, column.max]);
    let mut largest = ends.map(i64::unsigned_abs).max().unwrap_or(0);
    let mut places = 0;
    for part in specification.parts() {
        let Part::Term(term) = part else { continue };
        places = places.max(signature.scales.of(term));
        largest = largest.max(match &term.kind {
            TermKind::Literal(Value::Int(number)) => number.unsigned_abs(),
            TermKind::Literal(Value::Decimal(number)) => number.units().unsigned_abs(),
            _ => 0,
        });
    }
    let near = largest.saturating_mul(10_u64.saturating_pow(places)) >= passes.cutoff(NEAR_THE_END);
    if near {
        tracing::debug!(largest, places, "comparing in 128 bits, since a number is so large");
    }
    near
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    #[test]
    fn only_a_number_near_the_end_makes_comparisons_wide() {
        let is_wide = |limit: i64| {
            let theory = format!("!x in T: x + 1 < {limit}.");
            Sample::new("type T := {1..3}", &theory, "").store().steps[0].sql.contains("HUGEINT")
        };
        assert_eq!([is_wide((1 << 62) - 1), is_wide(1 << 62)], [false, true]);
    }
}
