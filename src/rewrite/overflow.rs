//! DuckDB may work out an expression before the condition that would have removed its row. So a
//! term that could overflow on these data takes its guards along: in `small(x) => f(x) * f(x) > 5`
//! the product becomes `if small(x) then f(x) * f(x) else 0`, which changes no truth value.

use std::collections::HashMap;

use super::guards::{self, Around};
use super::signature::Signature;
use crate::catalogue::Knowledge;
use crate::logic::{Aggregate, Formula, Operator, Part, Specification, Term, TermKind, Value};
use crate::passes::Passes;

/// The guard of each such term, by the term's address.
pub(crate) type Shields = HashMap<*const Term, Formula>;

pub(super) fn shields(
    specification: &Specification,
    signature: &Signature,
    passes: &Passes,
) -> Shields {
    let is_given = |part: Part| part.symbols().all(|symbol| signature.given(symbol).is_some());
    let is_risky = |part: Part| match part {
        Part::Term(term @ Term { kind: TermKind::Arithmetic(..), .. }) => {
            size(term, signature) >= i64::MAX as f64 && is_given(part)
        }
        _ => false,
    };
    let mut shields = Shields::new();
    if !specification.parts().any(is_risky) {
        return shields;
    }
    // A variable with no type may need the term itself to find its values.
    let is_usable = |guard: &Formula, around: &Around| {
        let endless = |part: Part| match part {
            Part::Term(Term { kind: TermKind::Variable(variable), .. }) => {
                signature.domain(variable.sort).is_none() && around.variables.contains(&variable)
            }
            _ => matches!(part, Part::Formula(Formula::Definition(_))),
        };
        let whole = Part::Formula(guard);
        is_given(whole) && !whole.descendants().any(|part| is_risky(part) || endless(part))
    };
    let sentences = specification.sentences.iter().map(|sentence| Part::Formula(&sentence.formula));
    let objectives = specification.objectives.iter().map(|objective| Part::Term(&objective.term));
    let query = specification.query.iter().map(|query| Part::Formula(&query.formula));
    for whole in sentences.chain(objectives).chain(query) {
        guards::walk(whole, passes, &mut |part, around| {
            let (Part::Term(term), true) = (part, is_risky(part)) else { return };
            let known = around.guards.iter().flat_map(|&(truth, guard)| consequences(truth, guard));
            let usable = known.filter(|(_, guard)| is_usable(guard, around));
            let signed =
                usable.map(|(truth, guard)| if truth { guard.clone() } else { !guard.clone() });
            shields.insert(std::ptr::from_ref(term), Formula::And(signed.collect()));
        });
    }
    shields
}

/// The truth values of its parts that follow from that of a formula.
fn consequences(truth: bool, formula: &Formula) -> Vec<(bool, &Formula)> {
    match (truth, formula) {
        (_, Formula::Not(inner)) => consequences(!truth, inner),
        (true, Formula::And(parts)) | (false, Formula::Or(parts)) => {
            parts.iter().flat_map(|part| consequences(truth, part)).collect()
        }
        (false, Formula::Implies(a, b)) => [consequences(true, a), consequences(false, b)].concat(),
        _ => vec![(truth, formula)],
    }
}

/// About the greatest size of a term's code, as far as the data show it.
fn size(term: &Term, signature: &Signature) -> f64 {
    let between = |low: i64, high: i64| (low as f64).abs().max((high as f64).abs());
    let places = |term: &Term| 10_f64.powi(signature.scales.of(term).cast_signed());
    let widened = |inner: &Term| size(inner, signature) * places(term) / places(inner);
    let domain = signature.domain(term.sort);
    let by_type = domain.map_or(0.0, |domain| between(domain.min, domain.max));
    match &term.kind {
        TermKind::Literal(Value::Int(number)) => between(*number, 0),
        TermKind::Literal(Value::Decimal(number)) => between(number.units(), 0),
        TermKind::Literal(value) => {
            value.as_clock().map_or(0.0, |(_, size)| between(size, 0) / 1e6 * places(term))
        }
        TermKind::Apply(symbol, arguments) => match signature.instance.symbols.get(symbol.0) {
            Some(Knowledge::Given(graph)) if graph.rows > 0 => {
                between(graph.columns[arguments.len()].min, graph.columns[arguments.len()].max)
            }
            _ => by_type,
        },
        TermKind::Negate(a) | TermKind::Abs(a) => size(a, signature),
        TermKind::Arithmetic(Operator::Multiply, a, b) => size(a, signature) * size(b, signature),
        TermKind::Arithmetic(Operator::Divide, a, _) => size(a, signature),
        TermKind::Arithmetic(Operator::Remainder, _, b) => widened(b),
        TermKind::Arithmetic(_, a, b) => widened(a) + widened(b),
        TermKind::If(_, a, b) => widened(a).max(widened(b)),
        TermKind::Aggregate(Aggregate::Min | Aggregate::Max, sets) => {
            sets.iter().map(|set| widened(&set.term)).fold(0.0, f64::max)
        }
        _ => by_type,
    }
}
