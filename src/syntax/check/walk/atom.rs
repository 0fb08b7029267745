//! Atoms and comparisons.
//!
//! A term may have no value, and an atom with such a term is false. So `t = t` says just that `t`
//! has a value, and is read so. `[[a]]` and `<<a>>` become "if all the terms of `a` have values in
//! their types then `a`, else false or true". Between two formulas, `=` is `<=>`.

use super::checking::Checking;
use super::formula::{ELSE_REACHES, boxed, check_formula};
use super::term::{check_term, pair, term_of};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Comparison, Formula, Sort, SymbolId, Term, TermKind, Value};
use crate::syntax::check::connectives::all;
use crate::syntax::check::forms::is_formula;
use crate::syntax::check::names::arguments;
use crate::syntax::tree::{Construct, Expression, Name};

pub(super) fn check_arity(name: &Name, needed: usize, given: &[Expression]) -> Result<()> {
    if needed == given.len() {
        return Ok(());
    }
    let text = format!("`{}` takes {}, but is given {}", name.text, arguments(needed), given.len());
    Err(Error::specification(text).at(&name.span, ""))
}

pub(super) fn check_atom(name: &Name, given: &[Expression], cx: &mut Checking) -> Result<Formula> {
    if !cx.names.symbols.contains_key(&name.text) {
        return built_in_atom(name, given, cx);
    }
    let (id, arguments) = application(name, given, cx)?;
    Ok(Formula::Atom(id, arguments))
}

pub(super) fn application(
    name: &Name,
    given: &[Expression],
    cx: &mut Checking,
) -> Result<(SymbolId, Vec<Term>)> {
    let id = cx.symbol(name)?;
    let symbol = &cx.names.vocabulary[id];
    check_arity(name, symbol.arguments.len(), given)
        .map_err(|error| error.at(&symbol.span, "declared here"))?;
    let mut arguments = Vec::with_capacity(given.len());
    for (position, argument) in given.iter().enumerate() {
        let sort = cx.names.vocabulary[id].arguments[position];
        arguments.push(term_of(argument, sort, cx)?);
    }
    Ok((id, arguments))
}

fn built_in_atom(name: &Name, given: &[Expression], cx: &mut Checking) -> Result<Formula> {
    let sort = cx.names.find_sort(&name.text);
    check_arity(name, if sort.is_none() && name.text == "SUCC" { 2 } else { 1 }, given)?;
    match (sort, name.text.strip_prefix("is_")) {
        (Some(sort), _) => member(sort, &given[0], cx),
        (None, None) => successor(&given[0], &given[1], &name.span, cx),
        (None, Some(element)) => {
            let element = Construct::Literal(Value::Text(element.into()));
            compare(Comparison::Equal, &given[0], &Expression::new(element, name.span.clone())?, cx)
        }
    }
}

fn member(sort: Sort, expr: &Expression, cx: &mut Checking) -> Result<Formula> {
    // A number, or an element of another type, may well lie outside the type.
    let speaks_for_itself = match &expr.kind {
        Construct::Name(name) | Construct::Literal(Value::Text(name)) => {
            let holders: Vec<_> = cx.names.elements.holders(name).map(Sort::Type).collect();
            !holders.is_empty() && !holders.contains(&cx.names.root(sort))
        }
        Construct::Literal(_) => true,
        _ => false,
    };
    let term = check_term(expr, Some(sort).filter(|_| !speaks_for_itself), cx)?;
    match (sort, cx.names.root(term.sort)) {
        (Sort::Type(id), _) => Ok(Formula::Member(id, term)),
        (Sort::Int, Sort::Real) | (_, Sort::Type(_)) => {
            let (of, on) = (cx.names.sort_name(sort), cx.names.sort_name(term.sort));
            Err(Error::specification(format!("`{of}` as a predicate on `{on}` is not supported"))
                .at(&expr.span, ""))
        }
        _ if cx.names.vocabulary.comparable(sort, term.sort) => Ok(Formula::HasValue(term)),
        _ => Ok(Formula::Truth(false)),
    }
}

fn successor(a: &Expression, b: &Expression, span: &Span, cx: &mut Checking) -> Result<Formula> {
    let (a, b) = pair(a, b, None, cx)?;
    let of = match (a.sort, b.sort) {
        (Sort::Type(_), Sort::Type(_)) => cx.names.join(a.sort, b.sort),
        (Sort::Type(_), _) => Some(a.sort),
        _ => Some(b.sort),
    };
    match of {
        Some(Sort::Type(id)) => Ok(Formula::Successor(id, a, b)),
        _ => Err(Error::specification("cannot tell in which type `SUCC` is meant")
            .at(span, "its arguments need one declared type")
            .hint("for plain integers write `y = x + 1`")),
    }
}

pub(super) fn compare(
    comparison: Comparison,
    a: &Expression,
    b: &Expression,
    cx: &mut Checking,
) -> Result<Formula> {
    let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
    if equality && (is_formula(a, cx.names, &cx.scope) || is_formula(b, cx.names, &cx.scope)) {
        let same = same_truth(comparison == Comparison::Equal, a, b, cx);
        return match (&b.kind, b.bracketed) {
            (Construct::If(..), false) => same.map_err(|error| error.hint(ELSE_REACHES)),
            _ => same,
        };
    }
    let (left, right) = pair(a, b, None, cx)?;
    let same = a.span.text() == b.span.text();
    Ok(match comparison {
        Comparison::Equal if same => Formula::HasValue(left),
        _ => Formula::Compare(comparison, left, right),
    })
}

fn same_truth(equal: bool, a: &Expression, b: &Expression, cx: &mut Checking) -> Result<Formula> {
    let same = Formula::Iff(boxed(a, cx)?, boxed(b, cx)?);
    Ok(if equal { same } else { !same })
}

pub(super) fn enumerated(expr: &Expression, cx: &mut Checking) -> Result<Formula> {
    let Construct::Apply(name, given) = &expr.kind else {
        return Err(Error::specification("`is enumerated` is said of a symbol with its arguments")
            .at(&expr.span, "write it as in `f(x) is enumerated`"));
    };
    let (id, arguments) = application(name, given, cx)?;
    Ok(Formula::Enumerated(id, arguments))
}

/// The atom where all its terms have values in its types, and `otherwise` elsewhere.
pub(super) fn where_defined(
    atom: &Expression,
    otherwise: &Expression,
    cx: &mut Checking,
) -> Result<Formula> {
    let conditions = match check_formula(atom, cx)? {
        Formula::Atom(id, arguments) => {
            let sorts = cx.names.vocabulary[id].arguments.iter();
            let inside = |(term, sort): (Term, &Sort)| match sort {
                Sort::Type(id) => Formula::Member(*id, term),
                _ => Formula::HasValue(term),
            };
            arguments.into_iter().zip(sorts).map(inside).collect()
        }
        Formula::Compare(_, a, b) | Formula::Successor(_, a, b) => {
            let may_lack =
                |term: &Term| !matches!(term.kind, TermKind::Literal(_) | TermKind::Element(..));
            [a, b].into_iter().filter(may_lack).map(Formula::HasValue).collect()
        }
        Formula::Member(_, term) | Formula::HasValue(term) => vec![Formula::HasValue(term)],
        _ => {
            let text = "`[[ ]]`, `<< >>` and `ifdef` around more than one atom are not supported";
            return Err(
                Error::specification(text).at(&atom.span, "put them around each atom inside")
            );
        }
    };
    Ok(Formula::If(Box::new(all(conditions)), boxed(atom, cx)?, boxed(otherwise, cx)?))
}
