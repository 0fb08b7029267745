//! Equations among a few searched terms, as support clauses: for all values of the other terms,
//! the last one takes a value that fits. Stated for each term in turn, unit propagation then
//! removes every value that has no support. A disjunction of such equations needs no nodes either.

use super::compare::MOST_COMBINATIONS;
use super::{Lowering, Polarity};
use crate::logic::{Comparison, Formula, Part, Term, TermKind, Variable};
use crate::rewrite::estimate;
use crate::rewrite::form::{Expr, Form, Var};

/// A searched function at given arguments that always has a value.
struct Unknown<'f> {
    term: &'f Term,
    value: Var,
    graph: Form,
}

impl Lowering<'_> {
    /// A formula that must hold, if it is such an equation or a disjunction with such equations.
    pub(super) fn with_support(&mut self, formula: &Formula) -> Option<Form> {
        let alternatives = match formula {
            Formula::Or(parts) => &parts[..],
            _ => std::slice::from_ref(formula),
        };
        let (equations, rest): (Vec<&Formula>, Vec<&Formula>) =
            alternatives.iter().partition(|part| {
                matches!(part, Formula::Compare(Comparison::Equal, ..))
                    && Part::Formula(part)
                        .symbols()
                        .any(|symbol| self.signature.given(symbol).is_none())
            });
        let supported = self.supported(&equations)?;
        Some(Form::or(
            rest.into_iter().map(|part| self.formula(part, Polarity::Positive)).chain([supported]),
        ))
    }

    fn supported(&mut self, equations: &[&Formula]) -> Option<Form> {
        let mut unknowns: Vec<Unknown> = Vec::new();
        for part in equations.iter().flat_map(|equation| Part::Formula(equation).descendants()) {
            match part {
                Part::Formula(Formula::Compare(Comparison::Equal, ..)) => {}
                Part::Formula(_) | Part::Term(Term { kind: TermKind::Aggregate(..), .. }) => {
                    return None;
                }
                Part::Term(term) if !self.is_open(term) => {}
                Part::Term(term) if unknowns.iter().any(|known| known.term == term) => {}
                Part::Term(term) if unknowns.len() < 3 => unknowns.push(self.unknown(term)?),
                Part::Term(_) => return None,
            }
        }
        if unknowns.len() < 2 || unknowns.len() + equations.len() < 4 {
            return None;
        }
        let mut clauses = Vec::new();
        for last in &unknowns {
            let others: Vec<&Unknown> =
                unknowns.iter().filter(|other| other.term != last.term).collect();
            let values: Vec<Var> = others.iter().map(|other| other.value.clone()).collect();
            if estimate::product(&values) > MOST_COMBINATIONS {
                continue;
            }
            let before = self.assumed.len();
            self.assumed
                .extend(others.iter().map(|other| (other.term.clone(), other.value.clone())));
            let fits =
                Form::or(equations.iter().map(|equation| self.formula(equation, Polarity::Both)));
            self.assumed.truncate(before);
            let chosen = others.iter().map(|other| other.graph.clone());
            clauses.push(!&Form::exists(values, Form::and(chosen.chain([!&fits]))));
        }
        (!clauses.is_empty()).then(|| Form::and(clauses))
    }

    /// Whether the instance leaves the value of this very term open, or nothing says its range.
    fn is_open(&self, term: &Term) -> bool {
        match &term.kind {
            _ if self
                .assumed
                .iter()
                .any(|(assumed, value)| assumed == term && value.domain.is_some()) =>
            {
                false
            }
            TermKind::Variable(variable) => self.signature.domain(variable.sort).is_none(),
            TermKind::Apply(symbol, _) => {
                self.signature.given(*symbol).is_none() || self.recursive.contains(symbol)
            }
            _ => false,
        }
    }

    fn unknown<'f>(&mut self, term: &'f Term) -> Option<Unknown<'f>> {
        let TermKind::Apply(symbol, arguments) = &term.kind else { return None };
        let (signature, name) = (self.signature, &self.signature.vocabulary[*symbol].name);
        let mut columns = self.given_arguments(*symbol, arguments)?;
        let total = signature.is_total(*symbol) && Expr::fit(&columns, &signature.columns(*symbol));
        let value =
            signature.var(Variable::fresh(&format!("{name}_value"), term.sort, &term.span), 0);
        columns.push(value.expr());
        let usable = total && value.domain.is_some() && !self.recursive.contains(symbol);
        usable.then(|| Unknown { term, value, graph: Form::atom(*symbol, columns) })
    }
}
