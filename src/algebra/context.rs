//! A subformula is only needed where the guard around it holds, so a part of that guard is passed
//! inward, as the subformula's *context*.
//!
//! In `edge(x, y) & ?c: p(x, c) & q(y, c)`, nothing inside the existential is sparse, and alone it
//! has a row for each pair of vertices. Under the context `edge(x, y)` it has one for each edge.
//!
//! The answer is then right only where the context holds. That is enough, since the guard implies
//! the context, and the answer is only read in rows of the guard. But an answer under a context is
//! less often shared, so one is passed only where it pays, or where a variable has no other range.

use crate::passes::{Cutoff, Pass, Passes};
use crate::rewrite::estimate;
use crate::rewrite::form::{Form, Given, Var, free_in};

/// Work below this many rows is not worth a statement that only makes it less.
const LITTLE_WORK: Cutoff<f64> = Cutoff { name: "context work", usual: 1000.0, low: 0.0 };

/// A variable with more values than this has no range that could be listed.
const MOST_LISTED: u64 = 10_000_000;

/// A part of a context.
pub(super) enum ContextPart {
    /// Conjuncts of the guard that mention only variables of the subformula.
    Conjuncts(Vec<Form<Given>>),
    /// A part of the guard with its other variables quantified. It needs a step, with these keys.
    Projection(Form<Given>, Vec<Var>),
}

/// What to pass to a subformula over the variables `wanted`, which would cost `work` by itself.
pub(super) fn choose(
    guard: &[Form<Given>],
    wanted: &[Var],
    work: f64,
    passes: &Passes,
) -> Vec<ContextPart> {
    let little = passes.cutoff(LITTLE_WORK);
    let each = |component: Vec<Form<Given>>| {
        let variables = free_in(&component);
        let shared: Vec<Var> = wanted.iter().filter(|v| variables.contains(v)).cloned().collect();
        let cost = estimate::rows(&variables, &component);
        let narrows = work > little && cost < estimate::product(&shared) / 2.0;
        let joins = shared.len() > 1
            && component.iter().any(|conjunct| estimate::table(conjunct).is_some());
        let pays = (narrows || joins) && cost <= work.max(little);
        let is_endless = |it: &Var| it.domain.as_ref().is_none_or(|it| it.size > MOST_LISTED);
        let needed = shared.iter().any(is_endless);
        let helps = passes.has(Pass::Contexts) && (pays || !passes.has(Pass::Sharing));
        if shared.is_empty() || !helps && !needed {
            return None;
        }
        if shared.len() == variables.len() {
            return Some(ContextPart::Conjuncts(component));
        }
        let hidden = variables.into_iter().filter(|variable| !shared.contains(variable)).collect();
        Some(ContextPart::Projection(Form::exists(hidden, Form::and(component)), shared))
    };
    components(guard).into_iter().filter_map(each).collect()
}

/// The conjuncts, grouped so that no two groups share a variable.
fn components(conjuncts: &[Form<Given>]) -> Vec<Vec<Form<Given>>> {
    let mut groups: Vec<Vec<Form<Given>>> = Vec::new();
    for conjunct in conjuncts.iter().filter(|conjunct| !conjunct.free().is_empty()) {
        let touches = |group: &mut Vec<Form<Given>>| {
            group
                .iter()
                .any(|other| conjunct.free().iter().any(|variable| other.mentions(variable)))
        };
        let mut merged: Vec<_> = groups.extract_if(.., touches).flatten().collect();
        merged.push(conjunct.clone());
        groups.push(merged);
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::super::testing::{edge, vertex};
    use super::*;

    fn chosen(guard: &[Form<Given>], wanted: &[Var], work: f64) -> Vec<String> {
        let printed = |part| match part {
            ContextPart::Conjuncts(conjuncts) => Form::and(conjuncts).to_string(),
            ContextPart::Projection(form, _) => form.to_string(),
        };
        choose(guard, wanted, work, &Passes::default()).into_iter().map(printed).collect()
    }

    #[test]
    fn only_the_part_of_a_guard_that_touches_the_subformula_is_passed() {
        let [x, y, a, b] = ["x", "y", "a", "b"].map(vertex);
        assert_eq!(chosen(&[edge(&x, &y), edge(&a, &b)], &[x, y], 1e6), ["edge(x, y)"]);
    }

    #[test]
    fn other_variables_are_projected_away_if_that_costs_less_than_the_subformula() {
        let [x, y, z] = ["x", "y", "z"].map(vertex);
        let (path, ends) = ([edge(&x, &y), edge(&y, &z)], [x, z]);
        assert_eq!(chosen(&path, &ends, 1e6), ["?y in V: edge(x, y) & edge(y, z)"]);
        assert_eq!(chosen(&path, &ends, 10.0), [""; 0]);
    }
}
