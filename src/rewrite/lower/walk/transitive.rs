//! States a sentence that puts searched terms in order on neighbours only. That takes one
//! comparison for each element, and not one for each pair.
//!
//! ```text
//! before   !x, y: x < y => f(x) < f(y)
//! after    !x, y: x < y & y = min{z | z in T: x < z} => f(x) < f(y)
//! ```
//!
//! The second says less, so it follows from the first. The first follows from the second since a
//! chain of neighbours leads from any `x` to any later `y`, and `<` is transitive along it. So are
//! `=<`, `>`, `>=` and `=`, but not `~=`.
//!
//! The chain needs every element between `x` and `y` to be compared by the same term. So the two
//! terms must differ only in their variable, and the guard must ask the same of both variables,
//! apart from one `rank(x) < rank(y)`. The rank is any given expression, and may have ties. Under
//! `rank(x) =< rank(y)`, the pairs that are tied are compared too.

use itertools::Itertools;

use super::Lowering;
use crate::catalogue::Encoding;
use crate::logic::{Aggregate, Comparison, Formula, Part, Sort, Term, Variable};
use crate::rewrite::form::{self, Expr, Form, FormKind, Given, Substitution, Var, key};
use crate::rewrite::lower::Polarity;
use crate::rewrite::lower::choice::Choices;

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

/// Lowers a quantified formula, if it only asks whether some searched terms are in order.
pub(super) fn lower(
    lowering: &mut Lowering,
    formula: &Formula,
    polarity: Polarity,
) -> Option<Form> {
    let existential = matches!(formula, Formula::Exists(..));
    // Under either quantifier, it is about whether some pair is out of order.
    let mut disorder = Conjunction::default();
    disorder.add(existential, formula);
    let (given, searched): (Vec<_>, Vec<_>) =
        disorder.literals.into_iter().partition(|(_, literal)| {
            Part::Formula(literal).symbols().all(|id| lowering.signature.given(id).is_some())
        });
    let [(truth, comparison @ Formula::Compare(how, first, second))] = searched[..] else {
        return None;
    };
    let mut inside = [first, second].into_iter().flat_map(|side| Part::Term(side).descendants());
    let required = if truth { how.negated() } else { *how };
    if required == Comparison::NotEqual
        || !lowering.recursive.is_empty()
        || inside.any(|part| matches!(part, Part::Formula(_)))
    {
        return None;
    }
    let variables = lowering.vars(&disorder.variables);
    let pair = differing_variables(lowering, first, second, truth)?;
    if !pair.iter().all(|own| variables.contains(own))
        || variables.iter().any(|variable| variable.domain.is_none())
    {
        return None;
    }
    let guard =
        given.iter().map(|(truth, part)| lowering.formula(part, Polarity::Both).with_sign(*truth));
    let guard = Form::and(guard);
    let next = neighbours(&guard.as_given()?.conjuncts(), &pair)?;
    tracing::debug!(at = %first.span, "an order among terms is stated on neighbours only");
    let polarity = if existential == truth { polarity } else { !polarity };
    let wrong = lowering.formula(comparison, polarity).with_sign(truth);
    Some(Form::exists(variables, Form::and([guard, next, wrong])).with_sign(existential))
}

/// The two variables, if the terms differ only in them.
///
/// With `total`, the terms must also be sure to have values. A sentence that says `~(s < t)`
/// needs that: a term with no value passes it beside any neighbour, and breaks the chain.
fn differing_variables(
    lowering: &mut Lowering,
    first: &Term,
    second: &Term,
    total: bool,
) -> Option<[Var; 2]> {
    let scale = lowering.signature.scales.of(first).max(lowering.signature.scales.of(second));
    let value = Variable::fresh("value", Sort::Int, &first.span);
    let value = Var::new(value, None, Encoding::Integer);
    let [first, second] = [first, second].map(|term| {
        if lowering.sizes().is_whole(term) {
            let has_value = lowering.formula(&Formula::HasValue(term.clone()), Polarity::Both);
            let usable = !total || has_value.as_truth() == Some(true);
            return usable.then(|| lowering.number_is(term, value.expr(), scale));
        }
        let mut choices = Choices::default();
        let code = lowering.term_at(term, scale, &mut choices);
        let usable = !total || choices.is_total(&code);
        usable.then(|| choices.exists(Form::equal(value.expr(), code)))
    });
    let (first, second) = (first?, second?);
    let own = |of: &Form, other: &Form| {
        of.free().iter().filter(|variable| !other.mentions(variable)).exactly_one().ok().cloned()
    };
    let (x, y) = (own(&first, &second)?, own(&second, &first)?);
    let alike = x.domain.as_ref()?.sorts[0] == y.domain.as_ref()?.sorts[0];
    (alike && key(&first.substitute(&x, y.expr())) == key(&second)).then_some([x, y])
}

/// The condition that no element's rank lies between those of `x` and `y`. There is none unless
/// the guard compares their ranks, and otherwise asks the same of both.
fn neighbours(guard: &[Form<Given>], [x, y]: &[Var; 2]) -> Option<Form> {
    let ranking = guard.iter().filter(|c| c.mentions(x) && c.mentions(y)).exactly_one().ok()?;
    let FormKind::Compare(how @ (Comparison::Less | Comparison::AtMost), lower, higher) =
        ranking.kind()
    else {
        return None;
    };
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
        || key(&Form::<Given>::compare(*how, lower.clone(), rank(high))) != key(ranking)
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
    let next = Form::equal(higher.clone(), Expr::aggregate(Aggregate::Min, vec![later]));
    let is_tied = *how == Comparison::AtMost;
    Some(if is_tied { &Form::equal(lower.clone(), higher.clone()) | &next } else { next })
}

#[cfg(test)]
mod tests {
    use crate::passes::Pass;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn only_neighbours_are_compared() {
        assert_each(
            |example| example.without(Pass::Order).lowered(),
            &[(
                "!x, y: x < y => f(x) < f(y)",
                "~(?x, y: x < y & y = min{ x' | x': x < x' } & (?v1: f(x, v1) & ~(?v2: f(y, \
                     v2) & v1 < v2)))",
            )],
        );
    }

    #[test]
    fn all_pairs_are_compared_where_a_chain_would_not_do() {
        for sentence in [
            "!x, y: x < y => f(x) ~= f(y)",
            "!x, y: x < y => f(x) < g(y)",
            "!x, y: x < y & small(x) => f(x) < f(y)",
            "!x, y: x < y => ~(some(x) > some(y))",
        ] {
            let all_pairs = Example::new(sentence).without(Pass::Transitivity).lowered();
            assert_eq!(Example::new(sentence).lowered(), all_pairs);
        }
    }
}
