//! Keeps a term from overflowing on rows that the sentence excludes.
//!
//! DuckDB may work out an expression before the condition that would have removed its row. So a
//! given term that could pass 64 bits on these data takes its given guards along, as a *shield*.
//!
//! ```text
//! before   small(x) => weight(x) * weight(x) > 5
//! after    small(x) => (if small(x) then weight(x) * weight(x) else 0) > 5
//! ```
//!
//! The term changes only where a guard fails, and there its value does not matter: see `guards`.
//! No guard in a shield has such a term itself, so two terms never excuse each other.

use std::collections::HashMap;

use super::form::Domain;
use super::guards::{self, Around};
use super::scales::Scales;
use crate::catalogue::{EncodedInstance, Knowledge};
use crate::logic::{
    Aggregate, Formula, Operator, Part, Sort, Term, TermKind, TypedSpecification, Value,
};

/// The guard of each such term. A guard belongs to one place in a sentence, and equal terms may
/// stand under different ones, so the key is the term's address in the specification.
pub(crate) type Shields = HashMap<*const Term, Formula>;

/// What the data show of the sizes of numbers.
pub(super) struct Magnitudes<'a> {
    pub instance: &'a EncodedInstance,
    pub scales: &'a Scales,
    pub domains: &'a HashMap<Sort, Domain>,
}

pub(super) fn shields(specification: &TypedSpecification, data: &Magnitudes) -> Shields {
    let is_given = |part: Part| {
        part.symbols()
            .all(|id| matches!(data.instance.symbols.get(id.0), Some(Knowledge::Given(_))))
    };
    let is_risky = |part: Part| match part {
        Part::Term(term @ Term { kind: TermKind::Arithmetic(..), .. }) => {
            size(term, data) >= i64::MAX as f64 && is_given(part)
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
                !data.domains.contains_key(&variable.sort) && around.variables.contains(&variable)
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
        guards::walk(whole, &mut |part, around| {
            let (Part::Term(term), true) = (part, is_risky(part)) else { return };
            let known = around.guards.iter().flat_map(|&(truth, guard)| consequences(truth, guard));
            let usable = known.filter(|(_, guard)| is_usable(guard, around));
            let signed =
                usable.map(|(truth, guard)| if truth { guard.clone() } else { !guard.clone() });
            tracing::debug!(at = %term.span, "a term could overflow, so it takes its guards along");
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
fn size(term: &Term, data: &Magnitudes) -> f64 {
    let between = |low: i64, high: i64| (low as f64).abs().max((high as f64).abs());
    let places = |term: &Term| 10_f64.powi(data.scales.of(term).cast_signed());
    let widened = |inner: &Term| size(inner, data) * places(term) / places(inner);
    let domain = data.domains.get(&term.sort);
    let by_type = domain.map_or(0.0, |domain| between(domain.min, domain.max));
    match &term.kind {
        TermKind::Literal(Value::Int(number)) => between(*number, 0),
        TermKind::Literal(Value::Decimal(number)) => between(number.units(), 0),
        TermKind::Literal(value) => {
            value.as_clock().map_or(0.0, |(_, size)| between(size, 0) / 1e6 * places(term))
        }
        TermKind::Apply(symbol, arguments) => match data.instance.symbols.get(symbol.0) {
            Some(Knowledge::Given(graph)) if graph.rows > 0 => {
                between(graph.columns[arguments.len()].min, graph.columns[arguments.len()].max)
            }
            _ => by_type,
        },
        TermKind::Negate(a) | TermKind::Abs(a) => size(a, data),
        TermKind::Arithmetic(Operator::Multiply, a, b) => size(a, data) * size(b, data),
        TermKind::Arithmetic(Operator::Divide, a, _) => size(a, data),
        TermKind::Arithmetic(Operator::Remainder, _, b) => widened(b),
        TermKind::Arithmetic(_, a, b) => widened(a) + widened(b),
        TermKind::If(_, a, b) => widened(a).max(widened(b)),
        TermKind::Aggregate(Aggregate::Min | Aggregate::Max, sets) => {
            sets.iter().map(|set| widened(&set.term)).fold(0.0, f64::max)
        }
        _ => by_type,
    }
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn only_a_term_that_could_overflow_takes_its_guards_along() {
        assert_each(
            Example::lowered,
            &[
                (
                    "!x: small(x) => weight(x) * weight(x) > 5",
                    "~(?x: small(x) & (if small(x) then (weight(x) * weight(x)) else 0) =< 5)",
                ),
                (
                    "!x: small(x) => weight(x) + weight(x) > 5",
                    "~(?x: small(x) & (weight(x) + weight(x)) =< 5)",
                ),
            ],
        );
    }

    #[test]
    fn a_searched_guard_is_no_shield() {
        assert_each(
            Example::lowered,
            &[(
                "!x: p(x) => weight(x) * weight(x) > 5",
                "~(?x: p(x) & (weight(x) * weight(x)) =< 5)",
            )],
        );
    }
}
