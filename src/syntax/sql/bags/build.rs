//! Builds formulas and terms, and folds constants as it goes.
//!
//! Most columns hold no NULL, so most conditions "it is not NULL" are `true`. Folding removes them:
//! `true & true & a < b` is built as `a < b`, and no trace of three-valued logic is left.

use crate::catalogue::Kind;
use crate::diagnostic::{Source, Span};
use crate::logic::{
    Aggregate, Comparison, Formula, Operator, Set, Sort, Term, TermKind, TypeId, Value, Variable,
};

/// The type of all text. Every other type of text is part of it.
pub(crate) const TEXT: TypeId = TypeId(0);

pub(crate) fn not(formula: Formula) -> Formula {
    match formula {
        Formula::Truth(truth) => Formula::Truth(!truth),
        Formula::Not(inner) => *inner,
        other => !other,
    }
}

/// The formula if `truth` is set, and else its negation.
pub(crate) fn signed(formula: Formula, truth: bool) -> Formula {
    if truth { formula } else { not(formula) }
}

/// A conjunction if `all` is set, and else a disjunction.
pub(crate) fn junction(all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
    let mut flat = Vec::new();
    for part in parts {
        match (part, all) {
            (Formula::Truth(truth), _) if truth == all => {}
            (Formula::Truth(truth), _) => return Formula::Truth(truth),
            (Formula::And(inner), true) | (Formula::Or(inner), false) => flat.extend(inner),
            (other, _) => flat.push(other),
        }
    }
    match (flat.len(), all) {
        (0 | 1, _) => flat.pop().unwrap_or(Formula::Truth(all)),
        (_, true) => Formula::And(flat),
        (_, false) => Formula::Or(flat),
    }
}

pub(crate) fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
    junction(true, parts)
}

pub(crate) fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
    junction(false, parts)
}

pub(crate) fn exists(variables: &[Variable], body: Formula) -> Formula {
    if variables.is_empty() || matches!(body, Formula::Truth(false)) {
        return body;
    }
    Formula::Exists(variables.to_vec(), Box::new(body))
}

pub(crate) fn compare(how: Comparison, a: Term, b: Term) -> Formula {
    let (TermKind::Literal(Value::Int(a)), TermKind::Literal(Value::Int(b))) = (&a.kind, &b.kind)
    else {
        return Formula::Compare(how, a, b);
    };
    Formula::Truth(match how {
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::Less => a < b,
        Comparison::AtMost => a <= b,
        Comparison::Greater => a > b,
        Comparison::AtLeast => a >= b,
    })
}

pub(crate) fn equal(a: Term, b: Term) -> Formula {
    compare(Comparison::Equal, a, b)
}

/// Later stages show a literal by its text, so each has a text of its own.
pub(crate) fn literal(value: Value) -> Term {
    let source = Source::new("a literal", value.literal());
    let span = Span::new(&source, 0..source.text.len());
    let sort = crate::syntax::literal::built_in_sort(&value);
    match sort {
        Some(sort) => Term { kind: TermKind::Literal(value), sort, span },
        None => Term { kind: TermKind::Element(TEXT, value), sort: Sort::Type(TEXT), span },
    }
}

pub(crate) fn integer(number: i64) -> Term {
    literal(Value::Int(number))
}

/// What a stored column holds for NULL.
pub(crate) fn filler(kind: &Kind) -> Term {
    literal(match kind {
        Kind::Bool => Value::Bool(false),
        Kind::Integer | Kind::Decimal | Kind::Null => Value::Int(0),
        Kind::Date => Value::Date(0),
        Kind::Text | Kind::Other(_) => Value::Text(String::new()),
    })
}

/// The sort that holds every value of a kind.
pub(crate) fn widest(kind: &Kind) -> Sort {
    if *kind == Kind::Decimal { Sort::Real } else { filler(kind).sort }
}

/// The kind that holds the values of both.
pub(crate) fn common(a: &Kind, b: &Kind) -> Option<Kind> {
    match (a, b) {
        (Kind::Null, other) | (other, Kind::Null) => Some(other.clone()),
        _ if a == b => Some(a.clone()),
        _ => (a.is_number() && b.is_number()).then_some(Kind::Decimal),
    }
}

pub(crate) fn arithmetic(operator: Operator, a: Term, b: Term, kind: &Kind) -> Term {
    let span = a.span.clone();
    Term {
        kind: TermKind::Arithmetic(operator, Box::new(a), Box::new(b)),
        sort: widest(kind),
        span,
    }
}

pub(crate) fn times(weight: Option<Term>, term: Term, kind: &Kind) -> Term {
    match weight {
        Some(weight) => arithmetic(Operator::Multiply, weight, term, kind),
        None => term,
    }
}

pub(crate) fn choose(condition: Formula, a: Term, b: Term, kind: &Kind) -> Term {
    let span = a.span.clone();
    match condition {
        Formula::Truth(truth) => {
            if truth {
                a
            } else {
                b
            }
        }
        _ => Term {
            kind: TermKind::If(Box::new(condition), Box::new(a), Box::new(b)),
            sort: widest(kind),
            span,
        },
    }
}

pub(crate) fn truth_value(formula: Formula) -> Term {
    choose(formula, literal(Value::Bool(true)), literal(Value::Bool(false)), &Kind::Bool)
}

pub(crate) fn aggregate(how: Aggregate, mut sets: Vec<Set>, kind: &Kind, span: &Span) -> Term {
    sets.retain(|set| !matches!(set.condition, Formula::Truth(false)));
    if sets.is_empty() {
        return filler(kind);
    }
    Term { kind: TermKind::Aggregate(how, sets), sort: widest(kind), span: span.clone() }
}
