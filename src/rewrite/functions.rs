//! What it takes for a graph to be a function, and for a function to be defined as a sum.

use super::definition::Component;
use super::form::{Expr, Form, Phase, Var, WeightedSet};
use super::signature::Signature;
use crate::logic::{
    self, Aggregate, Comparison, Definition, Formula, Rule, Sort, SymbolId, Term, TermKind,
    Variable,
};

/// Some argument has two values, or lacks one that it needs. `graph` is over `columns`.
pub(crate) fn violation<P: Phase>(
    signature: &Signature,
    symbol: SymbolId,
    columns: &[Var],
    graph: Form<P>,
) -> Form<P> {
    let (Some(_), Some((value, arguments))) =
        (signature.vocabulary[symbol].result, columns.split_last())
    else {
        return Form::truth(false);
    };
    let values = vec![WeightedSet::count(vec![value.clone()], graph)];
    let wrong = if signature.is_total(symbol) {
        !&Form::threshold(values, Some(Expr::constant(1)), Some(Expr::constant(1)))
    } else {
        Form::threshold(values, Some(Expr::constant(2)), None)
    };
    Form::exists(arguments.to_vec(), wrong)
}

/// A completion would compare a sum with each of its values in turn. For a function that is not
/// recursive, two kinds of sentence say the same with one comparison: each rule that applies gives
/// the value, and where there is a value some rule applies.
pub(crate) fn sum_as_sentences(
    component: &Component,
    signature: &Signature,
) -> Option<Vec<Formula>> {
    let symbol = component.symbols[0];
    let declared = &signature.vocabulary[symbol];
    let result = declared.result?;
    let is_sum = |part: logic::Part| {
        matches!(part, logic::Part::Term(Term { kind: TermKind::Aggregate(Aggregate::Sum, _), .. }))
    };
    let values = component.rules.iter().filter_map(|rule| rule.columns.last());
    let has_sum = values.flat_map(|value| logic::Part::Term(value).descendants()).any(is_sum);
    let whole = |rule: &&Rule| {
        declared
            .columns()
            .zip(&rule.columns)
            .all(|(sort, term)| sort != Sort::Int || signature.scales.of(term) == 0)
    };
    if component.recursive
        || !component.rules.iter().all(whole)
        || !has_sum
        || declared.arguments.contains(&Sort::Real)
    {
        return None;
    }
    let arity = declared.arguments.len();
    let apply = |arguments: Vec<Term>| Term {
        kind: TermKind::Apply(symbol, arguments),
        sort: result,
        span: declared.span.clone(),
    };
    let applies = |rule: &Rule| -> Vec<Formula> {
        let fits = declared.columns().zip(&rule.columns).map(|(sort, term)| match sort {
            Sort::Type(id) => Formula::Member(id, term.clone()),
            _ => Formula::HasValue(term.clone()),
        });
        fits.chain([rule.body.clone()]).collect()
    };
    let implies = |variables: Vec<Variable>, premise: Formula, conclusion: Formula| {
        Formula::ForAll(
            variables,
            Box::new(Formula::Implies(Box::new(premise), Box::new(conclusion))),
        )
    };
    let equal = |a: Term, b: &Term| Formula::Compare(Comparison::Equal, a, b.clone());
    let gives = component.rules.iter().map(|rule| {
        let head = equal(apply(rule.columns[..arity].to_vec()), &rule.columns[arity]);
        implies(rule.variables.clone(), Formula::And(applies(rule)), head)
    });
    let arguments: Vec<Variable> =
        declared.arguments.iter().map(|sort| Variable::fresh("x", *sort, &declared.span)).collect();
    let some_rule = component.rules.iter().map(|rule| {
        let same = arguments.iter().zip(&rule.columns).map(|(own, term)| equal(own.term(), term));
        Formula::Exists(
            rule.variables.clone(),
            Box::new(Formula::And(same.chain(applies(rule)).collect())),
        )
    });
    let has_value = Formula::HasValue(apply(arguments.iter().map(Variable::term).collect()));
    let supported = implies(arguments.clone(), has_value, Formula::Or(some_rule.collect()));
    Some(gives.chain([supported]).collect())
}

/// The searched constants that a formula gives a value, each with the term that it then equals.
pub(crate) fn equated<'a>(
    formula: &'a Formula,
    signature: &Signature,
) -> Vec<(SymbolId, &'a Term)> {
    let searched =
        |symbol: SymbolId| signature.given(symbol).is_none() && signature.is_total(symbol);
    let constant = |side: &Term, value: &'a Term| match &side.kind {
        TermKind::Apply(symbol, arguments) if arguments.is_empty() && searched(*symbol) => {
            Some((*symbol, value))
        }
        _ => None,
    };
    let only_fact = |definition: &'a Definition, rule: &'a Rule| {
        let alone = || definition.rules.iter().filter(|other| other.head == rule.head).count() == 1;
        let fact = rule.variables.is_empty() && rule.columns.len() == 1 && searched(rule.head);
        (fact && alone()).then(|| (rule.head, &rule.columns[0]))
    };
    match formula {
        Formula::And(parts) => parts.iter().flat_map(|part| equated(part, signature)).collect(),
        Formula::Compare(Comparison::Equal, a, b) => {
            constant(a, b).or(constant(b, a)).into_iter().collect()
        }
        Formula::Definition(definition) => {
            definition.rules.iter().filter_map(|rule| only_fact(definition, rule)).collect()
        }
        _ => Vec::new(),
    }
}
