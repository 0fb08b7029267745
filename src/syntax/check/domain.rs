//! A declared domain, codomain or default is a sentence, so no later stage needs to know of them.
//!
//! | declared for `f: T -> T` | sentence, for all `x` |
//! |---|---|
//! | `domain: P` | `P(x)` holds just where `f(x)` has a value |
//! | `codomain: Q` | where `f(x)` has a value, `Q(f(x))` holds |
//! | `f := {...} else 3`, with a domain | where `f(x)` has a value and is not listed, it is 3 |

use super::connectives::{all, for_all};
use super::constants::constant;
use super::names::{DeclaredNames, arguments};
use super::scope::VariableScope;
use super::sorts::conform;
use super::tally::CheckTally;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{
    Comparison, Formula, Sentence, Sort, SymbolId, Term, TermKind, Value, Variable,
};
use crate::syntax::tree::{Name, WrittenSignature};

/// The sentences for a function's domain, which is a product of these factors, and its codomain.
pub(super) fn domain_sentences(
    id: SymbolId,
    domain: &[Name],
    signature: &WrittenSignature,
    names: &DeclaredNames,
    tally: &mut CheckTally,
) -> Result<Vec<Sentence>> {
    let (span, mut formulas) = (&signature.span, Vec::new());
    if !domain.is_empty() {
        let (variables, value) = generic_application(id, span, names);
        let arguments = variables.iter().map(Variable::term).collect();
        let inside = Box::new(product(domain, arguments, names, tally)?);
        let formula = Formula::Iff(inside, Box::new(Formula::HasValue(value)));
        formulas.push(for_all(variables, Vec::new(), formula));
    }
    if let Some(codomain) = &signature.codomain {
        let (variables, value) = generic_application(id, span, names);
        let guard = Formula::HasValue(value.clone());
        let inside = product(std::slice::from_ref(codomain), vec![value], names, tally)?;
        formulas.push(for_all(variables, vec![guard], inside));
    }
    Ok(formulas.into_iter().map(|formula| sentence(formula, span)).collect())
}

/// `else` fills a declared domain, and no more.
pub(super) fn default_sentence(
    id: SymbolId,
    default: Value,
    span: &Span,
    names: &DeclaredNames,
) -> Result<Sentence> {
    let (variables, value) = generic_application(id, span, names);
    let listed = Formula::Enumerated(id, variables.iter().map(Variable::term).collect());
    let default = constant(default, Some(value.sort), span, names, &VariableScope::default())?;
    let default = conform(default, value.sort, names)?;
    let guards = vec![Formula::HasValue(value.clone()), !listed];
    let equal = Formula::Compare(Comparison::Equal, value, default);
    Ok(sentence(for_all(variables, guards, equal), span))
}

/// `f(x1, x2)`, with new variables.
fn generic_application(id: SymbolId, span: &Span, names: &DeclaredNames) -> (Vec<Variable>, Term) {
    let symbol = &names.vocabulary[id];
    let variables: Vec<_> = (symbol.arguments.iter().zip(1..))
        .map(|(&sort, position)| Variable::fresh(&format!("x{position}"), sort, span))
        .collect();
    let kind = TermKind::Apply(id, variables.iter().map(Variable::term).collect());
    (variables, Term { kind, sort: symbol.result.unwrap_or(Sort::Bool), span: span.clone() })
}

/// The terms lie in the product of these predicates and types.
fn product(
    factors: &[Name],
    terms: Vec<Term>,
    names: &DeclaredNames,
    tally: &mut CheckTally,
) -> Result<Formula> {
    let place = factors[0].span.to(&factors[factors.len() - 1].span);
    let needed = arguments(terms.len());
    let misfit = || {
        Error::specification(format!("`{}` must take {needed} here", place.text())).at(&place, "")
    };
    let mut terms = terms.into_iter();
    let mut parts = Vec::new();
    for factor in factors {
        let mut arguments = Vec::new();
        for sort in names.domain_sorts(factor)? {
            let term = Term { span: factor.span.clone(), ..terms.next().ok_or_else(misfit)? };
            arguments.push(conform(term, sort, names)?);
        }
        parts.push(match names.find_sort(&factor.text) {
            Some(Sort::Type(id)) => Formula::Member(id, arguments.remove(0)),
            Some(_) => Formula::Truth(true),
            None => Formula::Atom(tally.used(names.symbol(factor)?), arguments),
        });
    }
    if terms.next().is_some() { Err(misfit()) } else { Ok(all(parts)) }
}

fn sentence(formula: Formula, span: &Span) -> Sentence {
    Sentence { formula, span: span.clone(), name: None, key: None }
}

#[cfg(test)]
mod tests {
    use crate::syntax::tests::checked;

    #[test]
    fn a_domain_a_codomain_and_a_default_are_sentences() {
        let text =
            "vocabulary { type T := {1..3}  P, Q: T -> Bool  f: T -> T (domain: P, codomain: Q) }
            structure { f := {1 -> 2} else 3. }";
        let checked = checked(text).unwrap();
        let printed = checked.sentences.iter().map(|own| own.formula.print(&checked.vocabulary));
        assert_eq!(
            printed.collect::<Vec<_>>(),
            [
                "!x1 in T: P(x1) <=> f(x1) = f(x1)",
                "!x1 in T: f(x1) = f(x1) => Q(f(x1))",
                "!x1 in T: f(x1) = f(x1) & ~(f(x1) is enumerated) => f(x1) = 3"
            ]
        );
    }
}
