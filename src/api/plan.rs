//! How the rules would be grounded. It comes from a dry run of the grounder, so it is its own plan.

use itertools::Itertools;
use serde::{Serialize, Serializer};

use super::Citation;
use crate::diagnostic::Warning;
use crate::ground::Store;

/// The guards and the SQL of each sentence. It serialises as `groundsel check --sql` prints JSON.
///
/// ```
/// use groundsel::Problem;
///
/// let rules = "vocabulary { type V  edge, kept: V * V -> Bool }
///              theory { !x, y in V: edge(x, y) => kept(x, y) | kept(y, x). }";
/// let plan = Problem::from_text(rules).set("edge", "{(1, 2), (2, 3)}").check()?;
/// assert_eq!((plan.k, plan.sentences[0].guards[0].as_str()), (1, "edge(x, y)"));
/// # Ok::<(), groundsel::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The most atoms in any one guard. Grounding takes at most the size of the data to this power.
    pub k: usize,
    /// Every sentence, and then each declaration and objective that has a step.
    pub sentences: Vec<SentencePlan>,
    /// What was legal but probably not meant, from loading on.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

/// How one sentence would be grounded.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SentencePlan {
    /// The sentence.
    #[serde(flatten)]
    pub citation: Citation,
    /// The most atoms in any one of its guards.
    pub k: usize,
    /// Its guards, each a conjunction in FO(·).
    pub guards: Vec<String>,
    /// Its statements, in order.
    #[serde(rename = "sql", serialize_with = "sql_alone")]
    pub steps: Vec<PlanStep>,
}

/// One guarded existential, and the statement that grounds it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PlanStep {
    /// Its guarded form, in FO(·).
    pub formula: String,
    /// The statement.
    pub sql: String,
}

impl Plan {
    /// The first `sentences` origins of the store are sentences.
    pub(super) fn of(store: &Store, sentences: usize, warnings: Vec<Warning>) -> Self {
        let steps = store.steps.iter().into_group_map_by(|step| step.origin.0);
        let plans = store.origins.iter().enumerate().filter_map(|(position, origin)| {
            let steps = steps.get(&position).map(Vec::as_slice);
            let steps = steps.or((position < sentences).then_some(&[]))?;
            let guards =
                steps.iter().flat_map(|step| &step.guards).filter(|atoms| !atoms.is_empty());
            Some(SentencePlan {
                citation: Citation::new(&origin.span, origin.name.as_deref()),
                k: guards.clone().map(Vec::len).max().unwrap_or(0),
                guards: guards.map(|atoms| atoms.join(" & ")).unique().collect(),
                steps: (steps.iter())
                    .map(|step| PlanStep { formula: step.formula.clone(), sql: step.sql.clone() })
                    .collect(),
            })
        });
        let sentences = plans.collect_vec();
        Self { k: sentences.iter().map(|plan| plan.k).max().unwrap_or(0), sentences, warnings }
    }
}

fn sql_alone<S: Serializer>(steps: &[PlanStep], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(steps.iter().map(|step| &step.sql))
}
