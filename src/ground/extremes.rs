//! Tells whether a problem has numbers near the ends of 64 bits.

use crate::catalogue::{Instance, Knowledge};
use crate::logic::{Part, Specification, TermKind, Value};
use crate::rewrite::signature::Signature;

/// Whether some number, with the most decimal places of any term, needs all the bits.
pub(super) fn are_near(
    specification: &Specification,
    instance: &Instance,
    signature: &Signature,
) -> bool {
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
    largest.saturating_mul(10_u64.saturating_pow(places)) >= 1 << 62
}
