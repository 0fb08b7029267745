//! Three things about searched functions.
//!
//! **That a graph is a function.** Lowering treats `f` as the predicate `f(x, v)`, and relies on it
//! having one value. [`violation`] is the constraint that makes it so: `?x: ~(#{v: f(x, v)} = 1)`.
//!
//! **A function that is defined as a sum.** [`sum_as_sentences`] restates the definition.
//!
//! ```text
//! before   { n() = #{x: p(x)} <- u(). }
//! after    u() => n() = #{x: p(x)}.       n() has a value => u().
//! ```
//!
//! A definition with no recursion means that `n` has a value exactly when some rule gives it that
//! value. The first sentence is the "if". With it, the second is the "only if": a rule that applies
//! gives `n` its value, and a function has no other.
//!
//! **A constant that a sentence equates with a term.** [`equated`] finds these, so that an
//! objective can read the term in place of the constant. The sentence stays, so the two are equal
//! in every solution.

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

/// Sentences that mean the same as a component, if it defines a function as a sum with no
/// recursion. They compare the sum once, where its completion would compare it with each value.
pub(crate) fn sum_as_sentences(
    component: &Component,
    signature: &Signature,
) -> Option<Vec<Formula>> {
    let is_sum = |part: logic::Part| {
        matches!(part, logic::Part::Term(Term { kind: TermKind::Aggregate(Aggregate::Sum, _), .. }))
    };
    let values = component.rules.iter().filter_map(|rule| rule.columns.last());
    let has_sum = values.flat_map(|value| logic::Part::Term(value).descendants()).any(is_sum);
    let sentences =
        (has_sum && !component.recursive).then(|| as_sentences(component, signature)).flatten()?;
    let name = &signature.vocabulary[component.symbols[0]].name;
    tracing::debug!(name, "a function that is defined as a sum is equated with it");
    Some(sentences)
}

/// Sentences that mean the same as the completion of a component, if it defines only functions.
pub(crate) fn as_sentences(component: &Component, signature: &Signature) -> Option<Vec<Formula>> {
    let each = component.symbols.iter().map(|&symbol| {
        let rules: Vec<&Rule> =
            component.rules.iter().copied().filter(|it| it.head == symbol).collect();
        completion(symbol, &rules, signature)
    });
    Some(each.collect::<Option<Vec<_>>>()?.concat())
}

fn completion(symbol: SymbolId, rules: &[&Rule], signature: &Signature) -> Option<Vec<Formula>> {
    let declared = &signature.vocabulary[symbol];
    let result = declared.result?;
    // A decimal may not fit a column of `Int`, and the sentences have no way to test that.
    let whole = |rule: &&Rule| {
        declared
            .columns()
            .zip(&rule.columns)
            .all(|(sort, term)| sort != Sort::Int || signature.scales.of(term) == 0)
    };
    if !rules.iter().all(whole) || declared.arguments.contains(&Sort::Real) {
        return None;
    }
    let arity = declared.arguments.len();
    let apply = |arguments: Vec<Term>| Term {
        kind: TermKind::Apply(symbol, arguments),
        sort: result,
        span: declared.span.clone(),
    };
    // A rule applies where its body holds and its head lies within the symbol's types.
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
    let gives = rules.iter().map(|rule| {
        let head = equal(apply(rule.columns[..arity].to_vec()), &rule.columns[arity]);
        implies(rule.variables.clone(), Formula::And(applies(rule)), head)
    });
    let arguments: Vec<Variable> =
        declared.arguments.iter().map(|sort| Variable::fresh("x", *sort, &declared.span)).collect();
    let some_rule = rules.iter().map(|rule| {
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

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::rewrite::definition::components;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn a_total_function_has_one_value_and_a_partial_one_no_more() {
        let broken = |name: &'static str| {
            move |example: Example| {
                let (signature, symbol) = (example.signature(), example.symbol(name));
                let columns = signature.variables(symbol);
                let graph = signature.graph(symbol, Var::exprs(&columns));
                example.show(&violation(&signature, symbol, &columns, graph))
            }
        };
        assert_each(broken("f"), &[("true", "?x1: ~(1 =< #{v1: f(x1, v1)} =< 1)")]);
        assert_each(broken("some"), &[("true", "?x1: 2 =< #{v1: some(x1, v1)}")]);
        assert_each(broken("p"), &[("true", "false")]);
    }

    #[test]
    fn a_defined_sum_becomes_sentences() {
        let sentences = |example: Example| {
            let Formula::Definition(definition) = example.formula() else {
                panic!("no definition")
            };
            let found = sum_as_sentences(&components(definition).unwrap()[0], &example.signature());
            found.iter().flatten().map(|it| it.print(&example.specification.vocabulary)).join(". ")
        };
        // `t = t` says that `t` has a value.
        assert_each(
            sentences,
            &[
                (
                    "{ n() = #{x: p(x)} <- u(). }",
                    "#{x in T: p(x)} = #{x in T: p(x)} & u() => n() = #{x in T: p(x)}. n() = \
                     n() => #{x in T: p(x)} = #{x in T: p(x)} & u()",
                ),
                ("{ n() = 3 <- u(). }", ""),
            ],
        );
    }

    #[test]
    fn only_an_equation_that_always_holds_gives_a_constant_its_term() {
        let found = |example: Example| {
            let vocabulary = &example.specification.vocabulary;
            let pairs = equated(example.formula(), &example.signature());
            pairs
                .iter()
                .map(|(id, term)| format!("{}: {}", vocabulary[*id].name, term.span.text()))
                .join(", ")
        };
        assert_each(
            found,
            &[
                ("u() & a() + 1 = n()", "n: a() + 1"),
                ("{ n() = a() + 1. }", "n: a() + 1"),
                ("u() | n() = a() + 1", ""),
            ],
        );
    }
}
