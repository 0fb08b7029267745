//! A term with no value makes its atom false, which is rarely meant. This finds each term that may
//! lack a value, and the condition under which it does though the formulas around it would read it.

use super::approximate::{Approximation, Side};
use super::form::{Form, Var};
use super::lower::{Lowering, Polarity};
use super::signature::Signature;
use crate::logic::{Aggregate, Formula, Operator, Part, Role, Term, TermKind, Variable};

/// The most terms of one sentence that are looked at, and the most conditions around each.
const MOST: usize = 32;

/// A term, the variables in whose scope it stands, and what holds or fails wherever it matters.
pub(crate) struct Suspect<'a> {
    pub term: &'a Term,
    variables: Vec<&'a Variable>,
    guards: Vec<(bool, &'a Formula)>,
}

pub(crate) fn suspects<'a>(formula: &'a Formula, signature: &Signature) -> Vec<Suspect<'a>> {
    let mut search =
        Search { signature, variables: Vec::new(), guards: Vec::new(), found: Vec::new() };
    search.visit(Part::Formula(formula));
    search.found
}

struct Search<'a, 's> {
    signature: &'s Signature<'s>,
    variables: Vec<&'a Variable>,
    guards: Vec<(bool, &'a Formula)>,
    found: Vec<Suspect<'a>>,
}

impl<'a> Search<'a, '_> {
    fn under(&mut self, variables: &'a [Variable], guards: &[(bool, &'a Formula)], part: Part<'a>) {
        let before = (self.variables.len(), self.guards.len());
        self.variables.extend(variables);
        self.guards.extend(guards);
        self.visit(part);
        self.variables.truncate(before.0);
        self.guards.truncate(before.1);
    }

    fn visit(&mut self, part: Part<'a>) {
        let (term, formula) = (Part::Term, Part::Formula);
        match part {
            Part::Formula(Formula::HasValue(_) | Formula::Enumerated(..)) => {}
            Part::Formula(whole @ (Formula::And(parts) | Formula::Or(parts))) => {
                let truth = matches!(whole, Formula::And(_));
                let guards: Vec<_> = parts.iter().take(MOST).map(|part| (truth, part)).collect();
                parts.iter().for_each(|part| self.under(&[], &guards, formula(part)));
            }
            Part::Formula(Formula::Implies(a, b)) => {
                self.under(&[], &[(false, b)], formula(a));
                self.under(&[], &[(true, a)], formula(b));
            }
            Part::Formula(Formula::If(test, ..))
            | Part::Term(Term { kind: TermKind::If(test, ..), .. }) => {
                let [_, then, otherwise] = part.children()[..] else { return };
                self.visit(formula(test));
                self.under(&[], &[(true, test)], then);
                self.under(&[], &[(false, test)], otherwise);
            }
            Part::Formula(Formula::ForAll(variables, body) | Formula::Exists(variables, body)) => {
                self.under(variables, &[], formula(body));
            }
            Part::Formula(Formula::Definition(definition)) => {
                for rule in &definition.rules {
                    self.under(&rule.variables, &[], formula(&rule.body));
                    rule.columns
                        .iter()
                        .for_each(|c| self.under(&rule.variables, &[(true, &rule.body)], term(c)));
                }
            }
            Part::Term(Term { kind: TermKind::Aggregate(_, sets), .. }) => {
                for set in sets {
                    self.under(&set.variables, &[], formula(&set.condition));
                    self.under(&set.variables, &[(true, &set.condition)], term(&set.term));
                }
            }
            _ => part.children().into_iter().for_each(|child| self.visit(child)),
        }
        if let Part::Term(term) = part
            && self.may_lack_a_value(term)
            && self.found.len() < MOST
            && !self
                .found
                .iter()
                .any(|suspect| suspect.term == term && suspect.term.span.text() == term.span.text())
        {
            let guards =
                self.guards.iter().copied().filter(|(_, guard)| !reads(Part::Formula(guard), term));
            self.found.push(Suspect {
                term,
                variables: self.variables.clone(),
                guards: guards.collect(),
            });
        }
    }

    fn may_lack_a_value(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Apply(symbol, arguments) => {
                let declared = &self.signature.vocabulary[*symbol];
                let exact = arguments
                    .iter()
                    .map(|argument| argument.sort)
                    .eq(declared.arguments.iter().copied());
                declared.role != Role::Hidden && !(exact && self.signature.is_total(*symbol))
            }
            TermKind::Arithmetic(operator, ..) => {
                matches!(operator, Operator::Divide | Operator::Remainder)
            }
            TermKind::Aggregate(kind, _) => *kind != Aggregate::Sum,
            _ => false,
        }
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
    ) -> (Form, Vec<Var>) {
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
