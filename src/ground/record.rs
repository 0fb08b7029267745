//! A step of the plan as the user sees it, in `check` and in a kept workspace.

use super::store::{ExtendedRelation, Step};
use crate::algebra::{Operation, PlannedStep, QueryPlan, StepId};
use crate::model::OriginId;
use crate::rewrite::form::{Form, FormKind, Given, Substitution, Var};

/// The step with its formula and guards in FO(·), and as yet no rows and no time.
pub(super) fn step(
    plan: &QueryPlan,
    id: StepId,
    origin: OriginId,
    sql: String,
    answer: ExtendedRelation,
) -> Step {
    let step = plan.step(id);
    let atoms = |guard: &Vec<Form<Given>>| guard.iter().map(|atom| written(plan, atom)).collect();
    let (formula, guards) = (step.form.to_string(), step.guards.iter().map(atoms).collect());
    tracing::debug!(formula, ?guards, "chose the guards of {}", step.table);
    let is_number = matches!(*step.operation, Operation::Number(..));
    Step { origin, formula, guards, sql, rows: None, seconds: 0.0, answer, sum: None, is_number }
}

/// An extended relation whose keys have these names.
pub(super) fn answer(keys: &[Var], query: String) -> ExtendedRelation {
    let variables = keys.iter().map(|key| (key.variable.clone(), key.encoding.clone())).collect();
    ExtendedRelation { variables, query }
}

/// An answer that guards is shown as the formula that it answers.
fn written(plan: &QueryPlan, atom: &Form<Given>) -> String {
    if let FormKind::Given(rel, values) = atom.kind()
        && let Some(maker) = plan.maker(&rel.table).filter(|_| rel.is_unnamed())
    {
        let PlannedStep { keys, form, .. } = plan.step(maker);
        return format!(
            "({})",
            Substitution::of(keys.iter().cloned().zip(values.clone())).apply(form)
        );
    }
    atom.to_string()
}
