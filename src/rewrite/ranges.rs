//! Finds what the sentences say of the values of a searched function to `Int`. One that they keep
//! to a few values can have an atom for each. One that cannot be an integer variable, as in a
//! recursion, needs a finite range before its atoms can be numbered.
//!
//! The result is *limits*: formulas that no solution satisfies, each about one value of one term.
//! `bounds` reads the possible values from them. There are two kinds:
//!
//! ```text
//! sentence      0 =< m() & m() < n() & n() =< 9
//! by itself     ?v: m(v) & v < 0           one conjunct, with `v` for one of its terms
//! by interval   ?v: m(v) & 9 < v           the upper end of `n()`, carried over to `m()`
//! ```
//!
//! The first kind is sound because a sentence must hold of the value that its term has. The second
//! is interval arithmetic on the comparisons that hold for all arguments of a function. Limits are
//! never grounded, so they may be weaker than the sentences, and `<` is read as `=<`.

use std::collections::HashMap;

use itertools::Itertools;

use super::form::{Expr, Form, Var};
use super::lower::{Lowering, Meanings, Polarity};
use super::signature::{GivenData, Signature};
use crate::catalogue::Knowledge;
use crate::logic::{
    Clock, Comparison, Formula, Operator, Part, Sentence, Sort, SymbolId, Term, TermKind, Value,
    Variable,
};
use crate::passes::Passes;

/// The most distinct applications in one formula that are looked at. This is a limit, and no
/// cutoff: a function that gets no range is refused.
const MOST_TERMS: usize = 16;

/// Both ends are inclusive. An end beyond 64 bits is no end.
type CodeInterval = (i128, i128);

const EVERYTHING: CodeInterval = (-(1 << 100), 1 << 100);

/// A formula that holds for all values of some variables.
type Fact<'a> = (Vec<Variable>, &'a Formula);

/// Closed formulas that are false in every solution.
pub(crate) fn limits(
    sentences: &[Sentence],
    signature: &Signature,
    meanings: &Meanings,
    passes: &Passes,
) -> Vec<Form> {
    let unlimited: Vec<SymbolId> = (signature.searched().into_iter())
        .filter(|symbol| signature.product(*symbol).is_infinite())
        .collect();
    if unlimited.is_empty() {
        return Vec::new();
    }
    let _span = tracing::debug_span!("ranges").entered();
    let facts: Vec<Fact> =
        sentences.iter().flat_map(|sentence| facts(&sentence.formula, &[])).collect();
    let mut limits = outside_intervals(&facts, signature, &unlimited);
    for (variables, formula) in &facts {
        for (term, symbol, arguments) in applications(formula, variables, &unlimited) {
            let mut lowering = Lowering::new(signature, passes);
            lowering.meanings = Some(meanings);
            let Some(mut columns) = lowering.given_arguments(symbol, arguments) else { continue };
            let value = signature.variables(symbol).split_off(arguments.len());
            columns.push(value[0].expr());
            lowering.assumed.push((term.clone(), value[0].clone()));
            let fails = !&lowering.formula(formula, Polarity::Positive);
            let variables = [lowering.vars(variables), value].concat();
            limits.push(Form::exists(variables, &Form::atom(symbol, columns) & &fails));
        }
    }
    limits
}

/// The conjuncts of a formula, through its universal quantifiers.
fn facts<'a>(formula: &'a Formula, outer: &[Variable]) -> Vec<Fact<'a>> {
    match formula {
        Formula::And(parts) => parts.iter().flat_map(|part| facts(part, outer)).collect(),
        Formula::ForAll(variables, body) => facts(body, &[outer, variables].concat()),
        Formula::Definition(_) => Vec::new(),
        _ => vec![(outer.to_vec(), formula)],
    }
}

/// The distinct applications of the symbols that mention no other variables than these.
fn applications<'a>(
    formula: &'a Formula,
    variables: &[Variable],
    symbols: &[SymbolId],
) -> Vec<(&'a Term, SymbolId, &'a [Term])> {
    let mut found: Vec<(&Term, SymbolId, &[Term])> = Vec::new();
    for part in Part::Formula(formula).descendants() {
        let Part::Term(term @ Term { kind: TermKind::Apply(symbol, arguments), .. }) = part else {
            continue;
        };
        let outer = part.descendants().all(|inner| match inner {
            Part::Term(Term { kind: TermKind::Variable(variable), .. }) => {
                variables.contains(variable)
            }
            _ => true,
        });
        if outer
            && symbols.contains(symbol)
            && found.len() < MOST_TERMS
            && found.iter().all(|f| f.0 != term)
        {
            found.push((term, *symbol, arguments));
        }
    }
    found
}

/// The least and the greatest value of each of these functions for which the sentences state both.
pub(crate) fn stated(
    sentences: &[Sentence],
    signature: &Signature,
    functions: &[SymbolId],
) -> HashMap<SymbolId, (i64, i64)> {
    let facts = sentences.iter().flat_map(|sentence| facts(&sentence.formula, &[])).collect_vec();
    let finite = |(symbol, (low, high)): (SymbolId, CodeInterval)| {
        Some((symbol, (low.try_into().ok()?, high.try_into().ok()?)))
    };
    intervals(&facts, signature, functions).into_iter().filter_map(finite).collect()
}

/// An end moves one symbol further in each round, so there are no more rounds than symbols.
fn intervals(
    facts: &[Fact],
    signature: &Signature,
    unlimited: &[SymbolId],
) -> HashMap<SymbolId, CodeInterval> {
    let mut intervals: HashMap<SymbolId, CodeInterval> =
        unlimited.iter().map(|symbol| (*symbol, EVERYTHING)).collect();
    for _ in 0..unlimited.len() {
        let before = intervals.clone();
        facts.iter().for_each(|fact| narrow(&mut intervals, fact, signature));
        if intervals == before {
            break;
        }
    }
    intervals
}

fn narrow(
    intervals: &mut HashMap<SymbolId, CodeInterval>,
    (variables, formula): &Fact,
    signature: &Signature,
) {
    let said = match formula {
        Formula::Compare(how, a, b) => {
            let of = |term: &Term| interval(term, signature, intervals);
            vec![(*how, a, of(b)), (how.mirrored(), b, of(a))]
        }
        Formula::Member(id, term) if signature.vocabulary.root(Sort::Type(*id)) == Sort::Int => {
            let domain = signature.domain(Sort::Type(*id));
            let ends = domain.map_or(EVERYTHING, |it| (it.min.into(), it.max.into()));
            vec![(Comparison::Equal, term, ends)]
        }
        _ => return,
    };
    for (how, side, (low, high)) in said {
        let Some(symbol) = whole_function(side, variables, signature) else { continue };
        let Some(own) = intervals.get_mut(&symbol).filter(|_| signature.scales.of(side) == 0)
        else {
            continue;
        };
        *own = match how {
            Comparison::Equal => (own.0.max(low), own.1.min(high)),
            Comparison::Less | Comparison::AtMost => (own.0, own.1.min(high)),
            Comparison::Greater | Comparison::AtLeast => (own.0.max(low), own.1),
            Comparison::NotEqual => *own,
        };
    }
}

/// The limits by interval.
fn outside_intervals(facts: &[Fact], signature: &Signature, unlimited: &[SymbolId]) -> Vec<Form> {
    let intervals = intervals(facts, signature, unlimited);
    let outside = |symbol: &SymbolId| {
        let (columns, (low, high)) = (signature.variables(*symbol), intervals[symbol]);
        let (name, [from, to]) =
            (&signature.vocabulary[*symbol].name, [low, high].map(|end| i64::try_from(end).ok()));
        if from.or(to).is_some() {
            tracing::debug!(name, from, to, "comparisons limit the codes of a function's values");
        }
        let value = columns[columns.len() - 1].expr();
        let beyond = [(Comparison::Less, low), (Comparison::Greater, high)].into_iter().filter_map(
            |(how, end)| {
                Some(Form::compare(how, value.clone(), Expr::constant(end.try_into().ok()?)))
            },
        );
        let wrong = &Form::atom(*symbol, Var::exprs(&columns)) & &Form::or(beyond);
        Form::exists(columns, wrong)
    };
    unlimited.iter().map(outside).collect()
}

/// The function `f`, if the term is `f(x, y, ...)` and so runs through all its values as the
/// variables run through theirs.
fn whole_function(term: &Term, variables: &[Variable], signature: &Signature) -> Option<SymbolId> {
    let TermKind::Apply(symbol, arguments) = &term.kind else { return None };
    let position = |(argument, sort): (&Term, _)| match &argument.kind {
        TermKind::Variable(variable) if variable.sort == sort => {
            variables.iter().position(|v| v == variable)
        }
        _ => None,
    };
    let sorts = signature.vocabulary[*symbol].arguments.iter().copied();
    let positions: Vec<usize> = arguments.iter().zip(sorts).map(position).collect::<Option<_>>()?;
    let inhabited =
        variables.iter().all(|v| signature.domain(v.sort).is_none_or(|domain| domain.size > 0));
    (inhabited && positions.iter().all_unique()).then_some(*symbol)
}

/// An interval that holds every value of a term.
fn interval(
    term: &Term,
    signature: &Signature,
    known: &HashMap<SymbolId, CodeInterval>,
) -> CodeInterval {
    let of = |term: &Term| interval(term, signature, known);
    let between = |low: i64, high: i64| (i128::from(low), i128::from(high));
    let by_type =
        signature.domain(term.sort).map_or(EVERYTHING, |domain| between(domain.min, domain.max));
    let (low, high) = match &term.kind {
        _ if signature.scales.of(term) > 0 => EVERYTHING,
        TermKind::Literal(Value::Int(number)) => between(*number, *number),
        TermKind::Literal(Value::Date(day)) => between(i64::from(*day), i64::from(*day)),
        &TermKind::Literal(Value::Time(at) | Value::Timestamp(at) | Value::Duration(at)) => {
            between(at / Clock::SECOND, at / Clock::SECOND)
        }
        TermKind::Apply(symbol, arguments) => {
            match (signature.given(*symbol), signature.knowledge(*symbol)) {
                (Some(GivenData::Constant(Some(code))), _) => between(*code, *code),
                (_, Knowledge::Given(graph)) if graph.rows > 0 => {
                    between(graph.columns[arguments.len()].min, graph.columns[arguments.len()].max)
                }
                _ => known.get(symbol).copied().unwrap_or(by_type),
            }
        }
        TermKind::Negate(a) => (-of(a).1, -of(a).0),
        TermKind::Arithmetic(operator @ (Operator::Add | Operator::Subtract), a, b) => {
            let [a, b] = [a, b].map(|operand| {
                let (unit, ends) = (i128::from(signature.unit(operand, term)), of(operand));
                (ends.0 * unit, ends.1 * unit)
            });
            let b = if *operator == Operator::Add { b } else { (-b.1, -b.0) };
            (a.0 + b.0, a.1 + b.1)
        }
        _ => by_type,
    };
    let or_none = |end: i128, none: i128| i64::try_from(end).map_or(none, i128::from);
    (or_none(low, EVERYTHING.0), or_none(high, EVERYTHING.1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::{Example, assert_each};

    /// The limits that mention `m`.
    fn limits_of_m(example: Example) -> String {
        let (sentences, m) = (&example.specification.sentences, example.symbol("m"));
        let all = limits(sentences, &example.signature(), &Meanings::default(), &example.passes);
        example.show_all(all.into_iter().filter(|limit| limit.uses(&|symbol| symbol == m)))
    }

    #[test]
    fn a_sentence_limits_each_value_of_its_term() {
        assert_each(limits_of_m, &[("m() = 3 | m() = 7", "?v1 in Int: m(v1) & v1 ~= 3 & v1 ~= 7")]);
    }

    #[test]
    fn an_end_is_carried_from_one_number_to_another() {
        assert_each(
            limits_of_m,
            &[(
                "0 =< m() & m() < n() & n() =< 9",
                "?v1 in Int: m(v1) & (v1 < 0 | 9 < v1); ?v1 in Int: m(v1) & v1 < 0; \
                     ?v1 in Int: m(v1) & ~(?v2 in Int: n(v2) & v1 < v2); \
                     ?v1 in Int: n(v1) & ~(?v2 in Int: m(v2) & v2 < v1)",
            )],
        );
    }
}
