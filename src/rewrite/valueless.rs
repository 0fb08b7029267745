//! A term with no value makes its atom false, which is rarely meant. This finds each term that may
//! lack a value, and the condition under which it does though the formulas around it would read it.

use super::approximate::{Approximation, Side};
use super::form::{Form, Given, Var};
use super::guards;
use super::lower::{Lowering, Polarity};
use super::signature::Signature;
use crate::logic::{Aggregate, Formula, Operator, Part, Role, Term, TermKind, Variable};
use crate::passes::Passes;

/// The most terms of one sentence that are looked at.
const MOST: usize = 32;

/// A term, the variables in whose scope it stands, and what holds or fails wherever it matters.
pub(crate) struct Suspect<'a> {
    pub term: &'a Term,
    variables: Vec<&'a Variable>,
    guards: Vec<(bool, &'a Formula)>,
}

pub(crate) fn suspects<'a>(
    formula: &'a Formula,
    signature: &Signature,
    passes: &Passes,
) -> Vec<Suspect<'a>> {
    let mut found: Vec<Suspect> = Vec::new();
    guards::walk(Part::Formula(formula), passes, &mut |part, around| {
        let Part::Term(term) = part else { return };
        let same =
            |other: &Suspect| other.term == term && other.term.span.text() == term.span.text();
        if may_lack_a_value(term, signature) && found.len() < MOST && !found.iter().any(same) {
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
    /// A given formula that says where the term lacks a value, over the variables that it mentions.
    /// Each searched operand is one more variable, so a guard on that operand counts.
    pub fn condition(
        &self,
        mut lowering: Lowering<'a>,
        signature: &Signature,
        bounds: &Approximation,
    ) -> (Form<Given>, Vec<Var>) {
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
                    if signature.given(*symbol).is_none() =>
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
