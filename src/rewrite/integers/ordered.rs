//! Tells whether a recursion only ever looks back along one argument, as a running total does.
//!
//! ```text
//! { stock(1) = made(1).   stock(t) = stock(t - 1) + made(t) <- t > 1. }
//! ```
//!
//! No value can then depend on itself. So the rules have one model for each choice of the other
//! symbols, and it is the one model of their completion. They can be restated as if they were not
//! recursive. Looking ahead all the way is as good as looking back.

use itertools::{Itertools, iproduct};
use petgraph::algo::is_cyclic_directed;
use petgraph::graphmap::DiGraphMap;

use crate::logic::{
    Comparison, Formula, Operator, Part, Sort, SymbolId, Term, TermKind, Value, Variable,
};
use crate::rewrite::definition::Component;
use crate::rewrite::guards;
use crate::rewrite::signature::Signature;

/// One term less another is at most a number, or is less than it if the flag is not set.
type Lead = (i128, bool);

/// Whether a component defines only functions, and none of their values depends on itself.
pub(super) fn is_ordered(component: &Component, signature: &Signature) -> bool {
    let declared = |symbol: &SymbolId| &signature.vocabulary[*symbol];
    let sorts = declared(&component.symbols[0]).arguments.iter().copied().unique();
    let finite = sorts.filter(|sort| signature.domain(*sort).is_some());
    component.symbols.iter().all(|symbol| declared(symbol).result.is_some())
        && iproduct!(finite, [0, 1], [true, false])
            .any(|(sort, nth, back)| is_ordered_by(component, signature, (sort, nth), back))
}

/// By the first or the second argument of a sort. A symbol may read another at the same place.
fn is_ordered_by(
    component: &Component,
    signature: &Signature,
    (sort, nth): (Sort, usize),
    back: bool,
) -> bool {
    let column = |symbol: SymbolId| {
        signature.vocabulary[symbol].arguments.iter().positions(|&it| it == sort).nth(nth)
    };
    let (mut level, mut is_ordered) = (DiGraphMap::<SymbolId, ()>::new(), true);
    for rule in &component.rules {
        let Some(head) = column(rule.head).map(|at| &rule.columns[at]) else { return false };
        let columns = rule.columns.iter().map(|term| (Part::Term(term), Some(&rule.body)));
        for (whole, body) in columns.chain([(Part::Formula(&rule.body), None)]) {
            guards::walk(whole, &mut |part, around| {
                let Part::Term(Term { kind: TermKind::Apply(symbol, of), .. }) = part else {
                    return;
                };
                if !component.symbols.contains(symbol) {
                    return;
                }
                let known = around.guards.iter().filter(|guard| guard.0).map(|guard| guard.1);
                let known = known.chain(body).flat_map(conjuncts).collect_vec();
                let pair =
                    column(*symbol).map(|at| if back { [&of[at], head] } else { [head, &of[at]] });
                match pair.and_then(|pair| lead(pair, &known)) {
                    Some((..0, _) | (0, false)) => {}
                    Some((0, true)) => _ = level.add_edge(rule.head, *symbol, ()),
                    _ => is_ordered = false,
                }
            });
        }
    }
    is_ordered && !is_cyclic_directed(&level)
}

/// How far the first term can be ahead of the second, where some formulas hold.
fn lead([one, other]: [&Term; 2], known: &[&Formula]) -> Option<Lead> {
    let ((x, x_plus), (y, y_plus)) = (shifted(one)?, shifted(other)?);
    if x == y {
        return Some((x_plus - y_plus, true));
    }
    let stated = known.iter().flat_map(|formula| match formula {
        Formula::Compare(Comparison::Equal, a, b) => vec![(a, b, true), (b, a, true)],
        Formula::Compare(Comparison::AtMost, a, b)
        | Formula::Compare(Comparison::AtLeast, b, a) => vec![(a, b, true)],
        Formula::Compare(Comparison::Less, a, b)
        | Formula::Compare(Comparison::Greater, b, a)
        | Formula::Successor(_, a, b) => vec![(a, b, false)],
        _ => Vec::new(),
    });
    let each = stated.filter_map(|(lower, higher, may_equal)| {
        let ((a, a_plus), (b, b_plus)) = (shifted(lower)?, shifted(higher)?);
        (a == x && b == y).then_some((b_plus - a_plus + x_plus - y_plus, may_equal))
    });
    each.min()
}

/// A term as a variable, if it has one, plus an integer.
fn shifted(term: &Term) -> Option<(Option<&Variable>, i128)> {
    match &term.kind {
        TermKind::Variable(variable) => Some((Some(variable), 0)),
        TermKind::Literal(Value::Int(number)) => Some((None, (*number).into())),
        TermKind::Arithmetic(operator, a, b) => match (operator, shifted(a)?, shifted(b)?) {
            (Operator::Add, (variable, a), (None, b))
            | (Operator::Add, (None, a), (variable, b)) => Some((variable, a + b)),
            (Operator::Subtract, (variable, a), (None, b)) => Some((variable, a - b)),
            _ => None,
        },
        _ => None,
    }
}

fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![formula],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::definition::components;
    use crate::rewrite::testing::Example;

    fn ordered(rules: &str) -> bool {
        let example = Example::new(&format!("{{ {rules}. }} true"));
        let Formula::Definition(definition) = example.formula() else { panic!("no definition") };
        is_ordered(&components(definition).unwrap()[0], &example.signature())
    }

    #[test]
    fn a_recursion_is_ordered_if_every_circle_moves_one_way() {
        assert!(ordered("f(1) = a(). !x: f(x) = f(x - 1) + 1"));
        assert!(ordered("!x, y: f(x) = f(y) <- y = x + 1 & p(x)"));
        assert!(ordered("!x: f(x + 1) = g(x). !x: g(x) = f(x) + 1"));
        assert!(!ordered("!x: f(x) = g(x). !x: g(x) = f(x)"));
        assert!(!ordered("!x: f(x) = f(x - 1) <- p(x). !x: f(x) = f(x + 1) <- q(x)"));
        assert!(!ordered("!x, y: f(x) = f(y) <- y =< x"));
        assert!(!ordered("!x, y: f(x) = f(y) <- edge(x, y)"));
    }
}
