//! `!x, y: x < y => f(x) < f(y)` follows from its instances on neighbours, since the comparison is
//! transitive. So it costs as many comparisons as there are elements, and not as there are pairs.

use itertools::Itertools;

use super::choice::Choices;
use super::{Lowering, Polarity};
use crate::catalogue::Encoding;
use crate::logic::{Aggregate, Comparison, Formula, Part, Sort, Term, Variable};
use crate::rewrite::form::{self, Expr, Form, FormKind, Given, Substitution, Var, key};

/// `?variables: literals`, where each literal is a formula with the truth value that it must have.
#[derive(Default)]
struct Conjunction<'f> {
    variables: Vec<Variable>,
    literals: Vec<(bool, &'f Formula)>,
}

impl<'f> Conjunction<'f> {
    fn add(&mut self, truth: bool, formula: &'f Formula) {
        match (truth, formula) {
            (_, Formula::Not(inner)) => self.add(!truth, inner),
            (true, Formula::Exists(bound, body)) | (false, Formula::ForAll(bound, body)) => {
                self.variables.extend_from_slice(bound);
                self.add(truth, body);
            }
            (true, Formula::And(parts)) | (false, Formula::Or(parts)) => {
                parts.iter().for_each(|part| self.add(truth, part));
            }
            (false, Formula::Implies(premise, conclusion)) => {
                self.add(true, premise);
                self.add(false, conclusion);
            }
            _ => self.literals.push((truth, formula)),
        }
    }
}

impl Lowering<'_> {
    /// A quantified formula, if it only asks whether some searched terms are in order.
    pub(super) fn on_neighbours(&mut self, formula: &Formula, polarity: Polarity) -> Option<Form> {
        let existential = matches!(formula, Formula::Exists(..));
        let mut disorder = Conjunction::default();
        disorder.add(existential, formula);
        let (given, searched): (Vec<_>, Vec<_>) =
            disorder.literals.into_iter().partition(|(_, literal)| {
                Part::Formula(literal).symbols().all(|id| self.signature.given(id).is_some())
            });
        let [(truth, comparison @ Formula::Compare(how, first, second))] = searched[..] else {
            return None;
        };
        let mut inside =
            [first, second].into_iter().flat_map(|side| Part::Term(side).descendants());
        let required = if truth { how.negated() } else { *how };
        if required == Comparison::NotEqual
            || !self.recursive.is_empty()
            || inside.any(|part| matches!(part, Part::Formula(_)))
        {
            return None;
        }
        let variables = self.vars(&disorder.variables);
        let pair = self.renaming(first, second, truth)?;
        if !pair.iter().all(|own| variables.contains(own))
            || variables.iter().any(|variable| variable.domain.is_none())
        {
            return None;
        }
        let guard =
            given.iter().map(|(truth, part)| self.formula(part, Polarity::Both).with_sign(*truth));
        let guard = Form::and(guard);
        let next = neighbours(&guard.as_given()?.conjuncts(), &pair)?;
        let polarity = if existential == truth { polarity } else { !polarity };
        let wrong = self.formula(comparison, polarity).with_sign(truth);
        Some(Form::exists(variables, Form::and([guard, next, wrong])).with_sign(existential))
    }

    /// The two variables, if the terms differ only in them. The opposite of a comparison is
    /// transitive only between terms that are `total`.
    fn renaming(&mut self, first: &Term, second: &Term, total: bool) -> Option<[Var; 2]> {
        let scale = self.signature.scales.of(first).max(self.signature.scales.of(second));
        let value = Variable::fresh("value", Sort::Int, &first.span);
        let value = Var::new(value, None, Encoding::Integer);
        let [first, second] = [first, second].map(|term| {
            let mut choices = Choices::default();
            let code = self.term_at(term, scale, &mut choices);
            let usable = !total || choices.is_total(&code);
            usable.then(|| choices.exists(Form::equal(value.expr(), code)))
        });
        let (first, second) = (first?, second?);
        let own = |of: &Form, other: &Form| {
            of.free()
                .iter()
                .filter(|variable| !other.mentions(variable))
                .exactly_one()
                .ok()
                .cloned()
        };
        let (x, y) = (own(&first, &second)?, own(&second, &first)?);
        let alike = x.domain.as_ref()?.sorts[0] == y.domain.as_ref()?.sorts[0];
        (alike && key(&first.substitute(&x, y.expr())) == key(&second)).then_some([x, y])
    }
}

/// For a guard that ranks the pair and otherwise treats them alike: no rank lies between theirs.
fn neighbours(guard: &[Form<Given>], [x, y]: &[Var; 2]) -> Option<Form> {
    let ranking = guard.iter().filter(|c| c.mentions(x) && c.mentions(y)).exactly_one().ok()?;
    let FormKind::Compare(Comparison::Less, lower, higher) = ranking.kind() else { return None };
    let (low, high) = if lower.mentions(x) { (x, y) } else { (y, x) };
    let only = |own: &Var, other: &Var| {
        Form::and(guard.iter().filter(|c| c.mentions(own) && !c.mentions(other)).cloned())
    };
    let rank =
        |of: &Var| form::Rewriter::expr(&mut Substitution::of([(low.clone(), of.expr())]), lower);
    let keys = |form: &Form<Given>| form.conjuncts().iter().map(key).sorted().collect_vec();
    let member = only(low, high);
    if lower.mentions(high)
        || higher.mentions(low)
        || key(&Form::<Given>::compare(Comparison::Less, lower.clone(), rank(high))) != key(ranking)
        || keys(&member.substitute(low, high.expr())) != keys(&only(high, low))
    {
        return None;
    }
    let other = low.copy();
    let above = Form::compare(Comparison::Less, lower.clone(), rank(&other));
    let later = form::WeightedSet {
        weight: rank(&other),
        ..form::WeightedSet::count(
            vec![other.clone()],
            &member.substitute(low, other.expr()) & &above,
        )
    };
    Some(Form::equal(higher.clone(), Expr::aggregate(Aggregate::Min, vec![later])))
}
