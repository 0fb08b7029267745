//! A subformula is only needed where the guard around it holds. Passing that guard inward keeps
//! `edge(x, y) => ?c: p(x, c) & q(y, c)` linear in the edges, though nothing inside it is sparse.

use super::Planner;
use crate::diagnostic::Result;
use crate::rewrite::estimate;
use crate::rewrite::form::{Form, Numbered, Var, free_in};

/// Work below this many rows is not worth a statement that only makes it less.
const LITTLE_WORK: f64 = 1000.0;

impl Planner {
    /// Simple conjuncts over some of `wanted`, that hold wherever the guard does.
    /// `work` is what the subformula would cost without them.
    pub(super) fn context(
        &mut self,
        guard: &[Form<Numbered>],
        wanted: &[Var],
        work: f64,
    ) -> Result<Vec<Form<Numbered>>> {
        let mut context = Vec::new();
        for component in components(guard) {
            let variables = free_in(&component);
            let shared: Vec<Var> =
                wanted.iter().filter(|v| variables.contains(v)).cloned().collect();
            let cost = estimate::rows(&variables, &component);
            let narrows = work > LITTLE_WORK && cost < estimate::product(&shared) / 2.0;
            let joins = shared.len() > 1
                && component.iter().any(|conjunct| estimate::table(conjunct).is_some());
            let pays = (narrows || joins) && cost <= work.max(LITTLE_WORK);
            let needed = shared.iter().any(|variable| variable.domain.is_none());
            if shared.is_empty() || self.sharing && !pays && !needed {
                continue;
            }
            if shared.len() == variables.len() {
                context.extend(component);
                continue;
            }
            let hidden =
                variables.into_iter().filter(|variable| !shared.contains(variable)).collect();
            let projection = Form::exists(hidden, Form::and(component));
            context.push(Form::given(&self.set(&projection, &shared, &[])?, Var::exprs(&shared)));
        }
        Ok(context)
    }
}

/// The conjuncts, grouped so that no two groups share a variable.
fn components(conjuncts: &[Form<Numbered>]) -> Vec<Vec<Form<Numbered>>> {
    let mut groups: Vec<Vec<Form<Numbered>>> = Vec::new();
    for conjunct in conjuncts.iter().filter(|conjunct| !conjunct.free().is_empty()) {
        let touches = |group: &mut Vec<Form<Numbered>>| {
            group
                .iter()
                .any(|other| conjunct.free().iter().any(|variable| other.mentions(variable)))
        };
        let mut merged: Vec<Form<Numbered>> = groups.extract_if(.., touches).flatten().collect();
        merged.push(conjunct.clone());
        groups.push(merged);
    }
    groups
}
