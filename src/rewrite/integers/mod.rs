//! Makes searched numbers integer variables, before anything is lowered.
//!
//! `candidates` picks the columns, by their ranges and by their `uses`. The specification is then
//! restated so that no variable has to run through their values:
//!
//! ```text
//! a table          starts(j, t)                    starts_row(j) & starts.t(j) = t
//! a definition     { n() = m() + 1 <- u(). }       u() => n() = m() + 1.   n() has a value => u().
//! a variable       ?t: starts.t(j) = t & t > 9     starts.t(j) > 9
//! ```
//!
//! The first is right because a sentence says that `j` is a key of the table, the second by
//! `functions` and `ordered`, and the third by `eliminate`.

mod candidates;
mod eliminate;
mod ordered;
mod roles;
mod uses;

use candidates::Candidate;
pub(crate) use candidates::Keeping;
use eliminate::Elimination;
use roles::SymbolRoles;

use super::definition::components;
use super::signature::{Signature, SplitSymbol};
use super::sizes::TermSizes;
use crate::diagnostic::{Error, Result};
use crate::logic::{
    Comparison, Formula, Part, PartMut, Structure, SymbolId, Term, TermKind, TypedSpecification,
};
use crate::passes::Passes;

/// Splits the symbols that are to be integer variables, and gives the specification to ground if
/// that is another. The signature's shields then point into it. It fails with `TooLarge` where atoms
/// would do better.
pub(crate) fn keep_numbers(
    specification: &TypedSpecification,
    signature: &mut Signature,
    passes: &Passes,
    keeping: Keeping,
) -> Result<Option<Box<TypedSpecification>>> {
    let roles = SymbolRoles::of(specification, signature)?;
    let chosen = candidates::choose(specification, signature, &roles, passes, keeping)?;
    let has_retyped = specification.vocabulary.types.len() < signature.vocabulary.types.len();
    chosen.iter().for_each(|candidate| split(candidate, signature));
    signature.keeps_numbers = keeping == Keeping::AllThatPay;
    let (recursive, settled) = (&roles::recursive(specification)?, &roles.settled);
    let sizes = TermSizes { signature, passes, recursive, assumed: &[], settled };
    let elimination = Elimination::new(sizes);
    let is_named = |term: &Term| elimination.sizes.is_named_argument(term);
    let matters = |part: Part| match part {
        Part::Term(term) => elimination.sizes.is_whole(term),
        Part::Formula(Formula::Atom(_, of) | Formula::Enumerated(_, of)) => of.iter().any(is_named),
        Part::Formula(Formula::Successor(_, a, b)) => is_named(a) || is_named(b),
        Part::Formula(Formula::Member(_, term)) => is_named(term),
        Part::Formula(formula) => elimination.could_apply(formula),
    };
    if chosen.is_empty() && !specification.parts().any(matters) {
        signature.keeps_numbers &= has_retyped;
        return Ok(None);
    }
    let TypedSpecification { vocabulary, sentences, objectives, query, .. } = specification;
    let mut restated = Box::new(TypedSpecification {
        vocabulary: vocabulary.clone(),
        sentences: sentences.clone(),
        structure: Structure::default(),
        objectives: objectives.clone(),
        query: query.clone(),
        has_nulls: specification.has_nulls,
        unquantified: specification.unquantified.clone(),
    });
    rewrite_all(&mut restated, &mut |part| restate(part, signature));
    let recursive = &roles::recursive(&restated)?;
    let elimination = Elimination::new(TermSizes { recursive, ..elimination.sizes });
    rewrite_all(&mut restated, &mut |part| elimination.apply(part));
    let is_typed = |it: &Candidate| signature.columns(it.symbol).iter().all(Option::is_some);
    if elimination.has_given_up() && signature.keeps_numbers && chosen.iter().all(is_typed) {
        return Err(Error::too_large("variables stand for numbers in too many ways"));
    }
    signature.shield(&restated);
    Ok(Some(restated))
}

fn split(Candidate { symbol, key, columns }: &Candidate, signature: &mut Signature) {
    let declared = signature.vocabulary[*symbol].clone();
    let (name, is_function) = (&declared.name, declared.result.is_some());
    tracing::debug!(name, ?columns, "searching for numbers as integer variables");
    let mut numbers = Vec::new();
    for &column in columns {
        if is_function {
            numbers.push((column, *symbol));
            continue;
        }
        let layout = signature.vocabulary.layouts.get(symbol);
        let own = layout.map_or(column.to_string(), |layout| layout.columns[column].0.clone());
        let function = signature.add_part(*symbol, format!("{name}.{own}"), key, Some(column));
        let (key, numbers_of_it) = ((0..key.len()).collect(), vec![(key.len(), function)]);
        signature.splits.insert(function, SplitSymbol { key, numbers: numbers_of_it, rest: None });
        numbers.push((column, function));
    }
    let mut split = SplitSymbol { key: key.clone(), numbers, rest: None };
    if !signature.is_total(*symbol) {
        let others = split.rest_of(&Vec::from_iter(0..declared.columns().count()));
        let name = format!("{name}_{}", if is_function { "has_value" } else { "row" });
        split.rest = Some(signature.add_part(*symbol, name, &others, None));
    }
    signature.splits.insert(*symbol, split);
}

fn rewrite_all(specification: &mut TypedSpecification, change: &mut impl FnMut(PartMut)) {
    let TypedSpecification { sentences, objectives, query, .. } = specification;
    let formulas = sentences.iter_mut().map(|sentence| &mut sentence.formula);
    let formulas = formulas.chain(query.iter_mut().map(|query| &mut query.formula));
    let terms = objectives.iter_mut().map(|objective| PartMut::Term(&mut objective.term));
    formulas.map(PartMut::Formula).chain(terms).for_each(|part| part.rewrite(change));
}

/// Restates an atom of a split table, or the rules of an integer function.
fn restate(part: PartMut, signature: &Signature) {
    let PartMut::Formula(formula) = part else { return };
    match formula {
        Formula::Atom(symbol, columns) => {
            let Some(split) = signature.splits.get(symbol) else { return };
            let equation = |&(column, function): &(usize, SymbolId)| {
                let number = Term {
                    kind: TermKind::Apply(function, split.key_of(columns)),
                    sort: signature.vocabulary[*symbol].arguments[column],
                    span: columns[column].span.clone(),
                };
                Formula::Compare(Comparison::Equal, number, columns[column].clone())
            };
            let row = split.rest.map(|rest| Formula::Atom(rest, split.rest_of(columns)));
            *formula =
                Formula::And(row.into_iter().chain(split.numbers.iter().map(equation)).collect());
        }
        Formula::Definition(definition) => {
            let is_split = |symbol: &SymbolId| signature.splits.contains_key(symbol);
            let all = components(definition).expect("its roles were found from its components");
            let (mut heads, mut sentences) = (Vec::new(), Vec::new());
            for component in all {
                let reads = component.recursive && component.parameters.iter().any(is_split);
                if (reads || component.symbols.iter().any(is_split))
                    && let Some(own) = roles::restated(&component, signature)
                {
                    heads.extend(component.symbols);
                    sentences.extend(own);
                }
            }
            if !heads.is_empty() {
                definition.rules.retain(|rule| !heads.contains(&rule.head));
                sentences.push(formula.clone());
                *formula = Formula::And(sentences);
            }
        }
        _ => {}
    }
}
