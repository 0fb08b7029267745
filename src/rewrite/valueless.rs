//! Finds the terms that may have no value where a sentence reads them, for a warning. Such a term
//! makes its atom false, which is rarely meant.
//!
//! ```text
//! sentence    !x: small(x) => 10 / weight(x) > 1
//! suspect     10 / weight(x)
//! condition   small(x), and the quotient has no value
//! ```
//!
//! The condition is a given formula, so one query finds a row to show. It holds where the term is
//! certain to lack a value, its operands may have theirs, and its guards may hold. Nothing here
//! changes the theory, so a mistake could only add a warning or lose one.

use super::approximate::{Approximation, Side};
use super::form::{Form, Given, Var};
use super::guards;
use super::lower::{Lowering, Polarity};
use super::signature::Signature;
use crate::logic::{Aggregate, Formula, Operator, Part, Role, Term, TermKind, Variable};

/// The most terms of one sentence that are looked at.
const MOST_SUSPECTS: usize = 32;

/// A term, the variables in whose scope it stands, and what holds or fails wherever it matters.
pub(crate) struct Suspect<'a> {
    pub term: &'a Term,
    variables: Vec<&'a Variable>,
    guards: Vec<(bool, &'a Formula)>,
}

/// The terms whose kind and types leave room for having no value.
pub(crate) fn suspects<'a>(formula: &'a Formula, signature: &Signature) -> Vec<Suspect<'a>> {
    let mut found: Vec<Suspect> = Vec::new();
    guards::walk(Part::Formula(formula), &mut |part, around| {
        let Part::Term(term) = part else { return };
        let same =
            |other: &Suspect| other.term == term && other.term.span.text() == term.span.text();
        if may_lack_a_value(term, signature)
            && found.len() < MOST_SUSPECTS
            && !found.iter().any(same)
        {
            let guards = around
                .guards
                .iter()
                .copied()
                .filter(|(_, guard)| !reads(Part::Formula(guard), term));
            found.push(Suspect {
                term,
                variables: around.variables.clone(),
                guards: guards.collect(),
            });
        }
    });
    found
}

fn may_lack_a_value(term: &Term, signature: &Signature) -> bool {
    match &term.kind {
        TermKind::Apply(symbol, arguments) => {
            let declared = &signature.vocabulary[*symbol];
            let exact = arguments
                .iter()
                .map(|argument| argument.sort)
                .eq(declared.arguments.iter().copied());
            declared.role != Role::Hidden && !(exact && signature.is_total(*symbol))
        }
        TermKind::Arithmetic(operator, ..) => {
            matches!(operator, Operator::Divide | Operator::Remainder)
        }
        TermKind::Aggregate(kind, _) => *kind != Aggregate::Sum,
        _ => false,
    }
}

/// Whether a part uses the value of a term, and does not merely ask if there is one.
fn reads(part: Part, term: &Term) -> bool {
    match part {
        Part::Formula(Formula::HasValue(_) | Formula::Enumerated(..)) => false,
        Part::Term(own) if own == term => true,
        _ => part.children().into_iter().any(|child| reads(child, term)),
    }
}

impl<'a> Suspect<'a> {
    /// Whether a number that is kept whole decides if it has a value.
    pub fn has_whole_operand(&self, lowering: &Lowering) -> bool {
        let operands = match &self.term.kind {
            TermKind::Apply(_, arguments) => &arguments[..],
            TermKind::Arithmetic(_, _, divisor) => std::slice::from_ref(&**divisor),
            _ => &[],
        };
        operands.iter().any(|operand| lowering.sizes().is_whole(operand))
    }

    /// A given formula that says where the term lacks a value, over the variables that it mentions.
    /// Each searched operand whose values are listed is one more variable, so a guard on it counts.
    pub fn condition(
        &self,
        mut lowering: Lowering<'a>,
        signature: &Signature,
        bounds: &Approximation,
    ) -> (Form<Given>, Vec<Var>) {
        let _span = tracing::debug_span!("valueless").entered();
        let mut conjuncts = Vec::new();
        let mut variables: Vec<Var> =
            self.variables.iter().map(|variable| lowering.var(variable)).collect();
        let operands = match &self.term.kind {
            TermKind::Aggregate(..) => Vec::new(),
            _ => Part::Term(self.term).children(),
        };
        let mut open = operands.clone();
        while let Some(part) = open.pop() {
            match part {
                Part::Term(term @ Term { kind: TermKind::Apply(symbol, _), .. })
                    if signature.given(*symbol).is_none() && !lowering.sizes().is_whole(term) =>
                {
                    let value = Variable::fresh(term.span.text(), term.sort, &term.span);
                    let value = signature.var(value, signature.scales.of(term));
                    if lowering.assumed.iter().all(|(other, _)| other != term) {
                        conjuncts.push(lowering.equals(&value, term, Polarity::Both));
                        variables.push(value.clone());
                        lowering.assumed.push((term.clone(), value));
                    }
                }
                Part::Term(Term { kind: TermKind::Aggregate(..), .. }) => {}
                _ => open.extend(part.children()),
            }
        }
        let mut has_value =
            |term: &Term| lowering.formula(&Formula::HasValue(term.clone()), Polarity::Both);
        let lacks = bounds.of(&!&has_value(self.term), Side::Certain);
        conjuncts.extend(operands.iter().filter_map(|operand| match operand {
            Part::Term(operand) => Some(has_value(operand)),
            Part::Formula(_) => None,
        }));
        for (truth, guard) in &self.guards {
            conjuncts.push(lowering.formula(guard, Polarity::Both).with_sign(*truth));
        }
        let condition = &lacks & &bounds.of(&Form::and(conjuncts), Side::Possible);
        let (shown, hidden): (Vec<Var>, Vec<Var>) =
            variables.into_iter().partition(|v| lacks.mentions(v));
        (Form::exists(hidden, condition), shown)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::rewrite::form::Expr;
    use crate::rewrite::testing::{Example, assert_each};

    fn conditions(example: Example) -> String {
        let (signature, bounds, passes) = (example.signature(), example.bounds(), &example.passes);
        let atom = |symbol, of: &[Expr], side| bounds.atom(&signature, symbol, of, side);
        let show = |suspect: &Suspect| {
            let (lowering, bounds) =
                (Lowering::new(&signature, passes), Approximation::new(&atom, passes));
            let (condition, _) = suspect.condition(lowering, &signature, &bounds);
            format!("{} where {}", suspect.term.span.text(), example.show(&condition))
        };
        suspects(example.formula(), &signature).iter().map(show).join("; ")
    }

    #[test]
    fn a_term_is_suspect_where_its_guards_may_hold() {
        assert_each(
            conditions,
            &[
                (
                    "!x: small(x) => 10 / weight(x) > 1",
                    "10 / weight(x) where ~((10 / weight(x)) = (10 / weight(x))) & small(x)",
                ),
                ("!x: p(x) => q(f(x + 1))", "f(x + 1) where ~T((x + 1)) & possible_p(x)"),
                ("!x: q(f(x))", ""),
            ],
        );
    }
}
