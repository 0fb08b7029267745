//! Gathers all that a solution must obey, as blocks that must not hold: the sentences, the partial
//! data, that each function is one, and that each objective has a value.
//!
//! `!x, y: edge(x, y) => p(x) | p(y)` becomes the block `?x, y: edge(x, y) & ~p(x) & ~p(y)`. A
//! structure is a solution exactly when each such negation is false in it.

use super::given::listed;
use super::setting::Setting;
use super::theory::{FlatTheory, origin_of};
use crate::catalogue::Knowledge;
use crate::logic::{Objective, SymbolId};
use crate::model::{Origin, OriginId};
use crate::passes::Pass;
use crate::rewrite::form::{Expr, Form, Var, WeightedSet};
use crate::rewrite::lower::Polarity;
use crate::rewrite::signature::Signature;
use crate::rewrite::{functions, ranges};

/// Adds to what the definitions have stated. Declarations and objectives get new origins.
pub(super) fn gather(
    setting: &Setting,
    mut theory: FlatTheory,
    origins: &mut Vec<Origin>,
) -> FlatTheory {
    let Setting { specification, signature, passes, .. } = *setting;
    for (id, sentence) in specification.sentences.iter().enumerate() {
        let holds = setting.lowering().formula(&sentence.formula, Polarity::Positive);
        theory.forbid(OriginId(id), &!&holds, passes);
    }
    for (symbol, knowledge) in
        specification.vocabulary.symbol_ids().zip(&signature.instance.symbols)
    {
        for violation in against_declaration(signature, symbol, knowledge) {
            let origin = origin_of(&specification.vocabulary[symbol].span, origins);
            theory.forbid(origin, &violation, passes);
        }
    }
    theory.hint(
        &ranges::limits(&specification.sentences, signature, &setting.meanings, passes),
        passes,
    );
    for objective in &specification.objectives {
        let origin = origin_of(&objective.term.span, origins);
        let (parts, has_value) = cost(setting, objective);
        theory.forbid(origin, &!&has_value, passes);
        theory.costs.push((origin, parts));
    }
    theory
}

/// The ways in which a symbol can differ from its partial data, or fail to be a function.
fn against_declaration(
    signature: &Signature,
    symbol: SymbolId,
    knowledge: &Knowledge,
) -> Vec<Form> {
    let columns = signature.variables(symbol);
    let graph = signature.graph(symbol, Var::exprs(&columns));
    let mut violations = Vec::new();
    if let Knowledge::Partial { holds, fails } = knowledge {
        let lacks = &listed(signature, symbol, holds, &columns) & &!&graph;
        let has = fails.iter().map(|fails| &listed(signature, symbol, fails, &columns) & &graph);
        violations.extend(has.chain([lacks]).map(|wrong| Form::exists(columns.clone(), wrong)));
    }
    if !graph.is_given()
        && !signature.splits.contains_key(&symbol)
        && signature.vocabulary[symbol].result.is_some()
    {
        violations.push(functions::violation(signature, symbol, &columns, graph));
    }
    violations
}

/// An objective as a sum to make small, and when it has a value.
fn cost(setting: &Setting, objective: &Objective) -> (Vec<WeightedSet>, Form) {
    let mut lowering = setting.lowering();
    if setting.passes.has(Pass::Inlining) {
        let sentences = setting.specification.sentences.iter();
        let equated = sentences.flat_map(|s| functions::equated(&s.formula, setting.signature));
        lowering.inlined = equated.filter(|(_, term)| !lowering.sizes().is_whole(term)).collect();
    }
    let (offset, mut parts, has_value) = lowering.sum(&objective.term);
    parts.push(WeightedSet::single(offset, None));
    let sign = Expr::constant(if objective.maximize { -1 } else { 1 });
    (parts.iter().map(|part| part.times(&sign)).collect(), has_value)
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    #[test]
    fn a_sentence_is_negated_and_a_function_must_have_one_value() {
        let sample = Sample::new(
            "type T := {1..3}  p: T -> Bool  f: T -> T",
            "!x, y in T: x < y => p(x) | ~p(y).",
            "",
        );
        let store = sample.store();
        let forbidden = store.constraints.iter().map(|c| store.steps[c.step].formula.as_str());
        assert_eq!(
            forbidden.collect::<Vec<_>>(),
            [
                "?x in T, y in T: x < y & ~p(x) & p(y)",
                "?x1 in T: ~(1 =< #{value in T: f(x1) = value} =< 1)"
            ]
        );
    }
}
