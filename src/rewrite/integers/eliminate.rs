//! Puts a searched number in the place of a variable that is said to equal it. The variable would
//! otherwise run through all the values of that number.
//!
//! ```text
//! before   ?t in Int: t = m() + 1 & t * t > 50
//! after    m() + 1 has a value & (m() + 1) * (m() + 1) > 50
//! ```
//!
//! The equation is a conjunct of the variable's scope, so one value at most can satisfy that scope:
//! the term's own, if it has one and that is in the variable's type. So nothing is lost, and a sum
//! still counts each element once.
//!
//! An equation inside a nested existential brings that quantifier's variables out with it. That is
//! not done in an aggregate, where it would count more. If each alternative of a disjunction has an
//! equation, the scope is first split into those cases, each of which excludes the earlier ones.

use std::cell::Cell;

use itertools::Itertools;

use super::candidates::NARROW;
use crate::logic::{Comparison, Formula, Part, PartMut, Rule, Set, Sort, Term, TermKind, Variable};
use crate::rewrite::sizes::TermSizes;

/// No scope is split into more cases than this.
const MOST_CASES: usize = 64;

/// A variable stays if the copies of its term would have more parts than this. In a chain of
/// variables that are each read twice, they double at each step.
const MOST_COPIED: usize = 600;

pub(super) struct Elimination<'a> {
    pub sizes: TermSizes<'a>,
    has_given_up: Cell<bool>,
}

/// Some variables, what must hold of them, and the terms that read them.
#[derive(Clone)]
struct BinderScope {
    variables: Vec<Variable>,
    condition: Formula,
    terms: Vec<Term>,
    /// It matters how many values of the variables there are.
    counts: bool,
}

impl BinderScope {
    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let tops = self.terms.iter().map(Part::Term).chain([Part::Formula(&self.condition)]);
        tops.flat_map(Part::descendants)
    }
}

impl<'a> Elimination<'a> {
    pub fn new(sizes: TermSizes<'a>) -> Self {
        Self { sizes, has_given_up: Cell::new(false) }
    }

    /// Whether some variable was left only because removing it would cost too much.
    pub fn has_given_up(&self) -> bool {
        self.has_given_up.get()
    }

    /// Whether a formula is an equation that could remove a variable.
    pub fn could_apply(&self, formula: &Formula) -> bool {
        let Formula::Compare(Comparison::Equal, a, b) = formula else { return false };
        [(a, b), (b, a)].into_iter().any(|(side, term)| {
            side.as_variable().is_some_and(|variable| self.pays(variable, term))
        })
    }

    /// Removes what variables it can from a quantifier, an aggregate or the rules of a definition.
    pub fn apply(&self, part: PartMut) {
        match part {
            PartMut::Formula(Formula::Definition(definition)) => {
                let each = |Rule { variables, head, columns, body }: Rule| {
                    let scope =
                        BinderScope { variables, condition: body, terms: columns, counts: false };
                    self.cases(scope, MOST_CASES).into_iter().map(move |it| Rule {
                        variables: it.variables,
                        head,
                        columns: it.terms,
                        body: it.condition,
                    })
                };
                definition.rules = definition.rules.drain(..).flat_map(each).collect();
            }
            PartMut::Formula(formula) => self.in_quantifier(formula),
            PartMut::Term(Term { kind: TermKind::Aggregate(_, sets), .. }) => {
                let each = |Set { variables, condition, term }: Set| {
                    let scope =
                        BinderScope { variables, condition, terms: vec![term], counts: true };
                    self.cases(scope, MOST_CASES).into_iter().map(|mut it| Set {
                        term: it.terms.remove(0),
                        variables: it.variables,
                        condition: it.condition,
                    })
                };
                *sets = sets.drain(..).flat_map(each).collect();
            }
            PartMut::Term(_) => {}
        }
    }

    fn in_quantifier(&self, formula: &mut Formula) {
        let exists = matches!(formula, Formula::Exists(..));
        let (Formula::Exists(variables, body) | Formula::ForAll(variables, body)) = formula else {
            return;
        };
        let signed = |formula: Formula| match formula {
            _ if exists => formula,
            Formula::Not(inner) => *inner,
            other => !other,
        };
        let condition = signed(std::mem::replace(body, Formula::Truth(true)));
        let (variables, terms) = (std::mem::take(variables), Vec::new());
        let cases =
            self.cases(BinderScope { variables, condition, terms, counts: false }, MOST_CASES);
        let quantifier = if exists { Formula::Exists } else { Formula::ForAll };
        let each = |case: BinderScope| quantifier(case.variables, Box::new(signed(case.condition)));
        let mut cases = cases.into_iter().map(each).collect_vec();
        *formula = match cases.len() {
            1 => cases.remove(0),
            _ if exists => Formula::Or(cases),
            _ => Formula::And(cases),
        };
    }

    /// Scopes that together mean the same, and in which no variable can be removed.
    fn cases(&self, mut scope: BinderScope, most: usize) -> Vec<BinderScope> {
        while scope.variables.clone().iter().any(|variable| self.remove(variable, &mut scope)) {}
        for variable in scope.variables.clone() {
            let mut all = conjuncts(&mut scope.condition, true, None).into_iter();
            let Some(at) =
                all.position(|(truth, it)| truth && self.defines_by_cases(it, &variable))
            else {
                continue;
            };
            let case = |taken: usize| {
                let mut case = scope.clone();
                let (_, disjunction) = conjuncts(&mut case.condition, true, None).swap_remove(at);
                let Formula::Or(alternatives) = disjunction else { return None };
                let own = alternatives.get(taken)?.clone();
                let earlier = alternatives.drain(..taken).filter(|_| scope.counts).map(|it| !it);
                *disjunction = Formula::And(std::iter::once(own).chain(earlier).collect());
                Some(case)
            };
            let cases = (0..).map_while(case).take(most + 1).collect_vec();
            let Some(each @ 1..) = most.checked_div(cases.len()) else {
                self.has_given_up.set(true);
                break;
            };
            return cases.into_iter().flat_map(|case| self.cases(case, each)).collect();
        }
        vec![scope]
    }

    fn defines_by_cases(&self, formula: &mut Formula, variable: &Variable) -> bool {
        let Formula::Or(alternatives) = formula else { return false };
        let values = alternatives.iter_mut().map(|it| values(it, variable, &mut Vec::new()));
        let values = values.collect_vec();
        values.iter().all(|terms| !terms.is_empty())
            && values.iter().flatten().any(|term| self.pays(variable, term))
    }

    /// Removes a variable if an equation gives it a value, and says whether it did.
    fn remove(&self, variable: &Variable, scope: &mut BinderScope) -> bool {
        let mut nested = Vec::new();
        let values = values(&mut scope.condition, variable, &mut nested);
        let lifted = |term: &Term| {
            nested.iter().filter(|inner| Part::Term(term).mentions(inner)).cloned().collect_vec()
        };
        let usable = values.iter().filter(|term| self.pays(variable, term));
        let Some(term) = usable.min_by_key(|term| lifted(term).len()) else { return false };
        let lifted = lifted(term);
        if scope.counts && !lifted.is_empty() || self.is_looked_up_by_sort(variable, scope) {
            return false;
        }
        let is_use =
            |part: &Part| matches!(part, Part::Term(it) if it.as_variable() == Some(variable));
        let copies = scope.parts().filter(is_use).count().saturating_sub(2);
        if copies * Part::Term(term).descendants().count() > MOST_COPIED {
            self.has_given_up.set(true);
            return false;
        }
        tracing::debug!(variable = %variable.name, "a variable is read as the number that it equals");
        let change = &mut |part: PartMut| match part {
            PartMut::Term(own) if own.as_variable() == Some(variable) => *own = term.clone(),
            PartMut::Formula(Formula::Exists(bound, _) | Formula::ForAll(bound, _)) => {
                bound.retain(|inner| !lifted.contains(inner));
            }
            PartMut::Formula(formula) => {
                if matches!(formula, Formula::Compare(Comparison::Equal, a, b) if a == term && b == term)
                {
                    *formula = Formula::HasValue(term.clone());
                }
            }
            PartMut::Term(_) => {}
        };
        PartMut::Formula(&mut scope.condition).rewrite(change);
        scope.terms.iter_mut().for_each(|term| PartMut::Term(term).rewrite(change));
        if let Sort::Type(id) = variable.sort
            && !(matches!(term.kind, TermKind::Apply(..)) && term.sort == variable.sort)
        {
            let rest = std::mem::replace(&mut scope.condition, Formula::Truth(true));
            scope.condition = Formula::And(vec![rest, Formula::Member(id, term.clone())]);
        }
        scope.variables.retain(|own| own != variable);
        scope.variables.extend(lifted);
        true
    }

    /// Whether the variable has many values, and the term can stand for it at less cost.
    fn pays(&self, variable: &Variable, term: &Term) -> bool {
        let TermSizes { signature, passes, .. } = self.sizes;
        let (size, domain) = (self.sizes.of(term), signature.domain(variable.sort));
        let is_wide = domain.as_ref().is_none_or(|it| it.size as f64 > passes.cutoff(NARROW));
        let is_narrower = domain.is_some() && size.searched && term.sort != variable.sort;
        let is_number =
            !matches!(signature.vocabulary.root(variable.sort), Sort::Type(_) | Sort::Bool);
        is_number
            && is_wide
            && (size.whole || signature.keeps_numbers && (size.aggregates || is_narrower))
            && signature.scales.of(term) <= signature.scales.of_variable(variable)
            && !self.sizes.is_recursive(term)
    }

    /// A test against a type of another kind has a table for the very sort of its term.
    fn is_looked_up_by_sort(&self, variable: &Variable, scope: &BinderScope) -> bool {
        let overlaps = &self.sizes.signature.instance.overlaps;
        scope.parts().any(|part| {
            matches!(part, Part::Formula(Formula::Member(id, term))
                if term.as_variable() == Some(variable) && overlaps.contains_key(&(*id, term.sort)))
        })
    }
}

/// The terms that the conjuncts of a formula equate with a variable.
fn values(formula: &mut Formula, variable: &Variable, nested: &mut Vec<Variable>) -> Vec<Term> {
    let value = |(truth, conjunct): (bool, &mut Formula)| {
        let (true, Formula::Compare(Comparison::Equal, a, b)) = (truth, &*conjunct) else {
            return None;
        };
        let (_, term) =
            [(a, b), (b, a)].into_iter().find(|it| it.0.as_variable() == Some(variable))?;
        (!Part::Term(term).mentions(variable)).then(|| term.clone())
    };
    conjuncts(formula, true, Some(nested)).into_iter().filter_map(value).collect()
}

/// The parts whose truth values follow from that of a formula. With `nested`, those inside
/// existentials are among them, and it gets their variables.
fn conjuncts<'f>(
    formula: &'f mut Formula,
    truth: bool,
    mut nested: Option<&mut Vec<Variable>>,
) -> Vec<(bool, &'f mut Formula)> {
    let (mut found, mut open) = (Vec::new(), vec![(truth, formula)]);
    while let Some((truth, formula)) = open.pop() {
        let opens = match formula {
            Formula::Not(_) => true,
            Formula::And(_) => truth,
            Formula::Or(_) | Formula::Implies(..) => !truth,
            Formula::Exists(..) => truth && nested.is_some(),
            Formula::ForAll(..) => !truth && nested.is_some(),
            _ => false,
        };
        if !opens {
            found.push((truth, formula));
            continue;
        }
        match formula {
            Formula::Not(inner) => open.push((!truth, inner)),
            Formula::And(parts) | Formula::Or(parts) => {
                open.extend(parts.iter_mut().rev().map(|part| (truth, part)));
            }
            Formula::Implies(premise, conclusion) => {
                open.extend([(false, &mut **conclusion), (true, premise)])
            }
            Formula::Exists(bound, body) | Formula::ForAll(bound, body) => {
                nested.iter_mut().for_each(|nested| nested.extend_from_slice(bound));
                open.push((truth, body));
            }
            _ => {}
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn a_variable_that_equals_a_number_is_that_number() {
        assert_each(
            Example::lowered_with_numbers,
            &[
                ("?t in Int: t = m() + 1 & t * t > 50", "51 =< ((m() + 1) * (m() + 1))"),
                ("!t in Int: t = m() => t > n()", "1 =< (m() - n())"),
                ("?t in Int: (?x: p(x) & t = m() + x) & t > 9", "?x: p(x) & ((9 - x) + 1) =< m()"),
                ("?t in Int: (u() & t = m() | t = 3) & t > 5", "u() & 6 =< m()"),
            ],
        );
    }
}
