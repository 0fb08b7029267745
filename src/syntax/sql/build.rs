//! Formulas and terms, with constants folded as they are built. Most columns hold no NULL, and this
//! is what leaves no trace of three-valued logic there.

use super::TEXT;
use super::scope::{Rows, Scalar};
use crate::catalogue::Kind;
use crate::diagnostic::{Source, Span};
use crate::logic::{
    Aggregate, Comparison, Formula, Operator, Set, Sort, Term, TermKind, Value, Variable,
};

pub(super) fn not(formula: Formula) -> Formula {
    match formula {
        Formula::Truth(truth) => Formula::Truth(!truth),
        Formula::Not(inner) => *inner,
        other => !other,
    }
}

/// The formula if `truth` is set, and else its negation.
pub(super) fn signed(formula: Formula, truth: bool) -> Formula {
    if truth { formula } else { not(formula) }
}

/// A conjunction if `all` is set, and else a disjunction.
pub(super) fn junction(all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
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

pub(super) fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
    junction(true, parts)
}

pub(super) fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
    junction(false, parts)
}

pub(super) fn exists(variables: &[Variable], body: Formula) -> Formula {
    if variables.is_empty() || matches!(body, Formula::Truth(false)) {
        return body;
    }
    Formula::Exists(variables.to_vec(), Box::new(body))
}

pub(super) fn compare(how: Comparison, a: Term, b: Term) -> Formula {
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

pub(super) fn equal(a: Term, b: Term) -> Formula {
    compare(Comparison::Equal, a, b)
}

/// Later stages show a literal by its text, so each has a text of its own.
pub(super) fn literal(value: Value) -> Term {
    let source = Source::new("a literal", value.literal());
    let span = Span::new(&source, 0..source.text.len());
    let sort = crate::syntax::literal::built_in_sort(&value);
    match sort {
        Some(sort) => Term { kind: TermKind::Literal(value), sort, span },
        None => Term { kind: TermKind::Element(TEXT, value), sort: Sort::Type(TEXT), span },
    }
}

pub(super) fn integer(number: i64) -> Term {
    literal(Value::Int(number))
}

/// What a stored column holds for NULL.
pub(super) fn filler(kind: &Kind) -> Term {
    literal(match kind {
        Kind::Bool => Value::Bool(false),
        Kind::Integer | Kind::Decimal | Kind::Null => Value::Int(0),
        Kind::Date => Value::Date(0),
        Kind::Text | Kind::Other(_) => Value::Text(String::new()),
    })
}

/// The sort that holds every value of a kind.
pub(super) fn widest(kind: &Kind) -> Sort {
    if *kind == Kind::Decimal { Sort::Real } else { filler(kind).sort }
}

/// The kind that holds the values of both.
pub(super) fn common(a: &Kind, b: &Kind) -> Option<Kind> {
    match (a, b) {
        (Kind::Null, other) | (other, Kind::Null) => Some(other.clone()),
        _ if a == b => Some(a.clone()),
        _ => (a.is_number() && b.is_number()).then_some(Kind::Decimal),
    }
}

pub(super) fn arithmetic(operator: Operator, a: Term, b: Term, kind: &Kind) -> Term {
    let span = a.span.clone();
    Term {
        kind: TermKind::Arithmetic(operator, Box::new(a), Box::new(b)),
        sort: widest(kind),
        span,
    }
}

pub(super) fn times(weight: Option<Term>, term: Term, kind: &Kind) -> Term {
    match weight {
        Some(weight) => arithmetic(Operator::Multiply, weight, term, kind),
        None => term,
    }
}

pub(super) fn choose(condition: Formula, a: Term, b: Term, kind: &Kind) -> Term {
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

pub(super) fn truth_value(formula: Formula) -> Term {
    choose(formula, literal(Value::Bool(true)), literal(Value::Bool(false)), &Kind::Bool)
}

pub(super) fn aggregate(how: Aggregate, mut sets: Vec<Set>, kind: &Kind, span: &Span) -> Term {
    sets.retain(|set| !matches!(set.condition, Formula::Truth(false)));
    if sets.is_empty() {
        return filler(kind);
    }
    Term { kind: TermKind::Aggregate(how, sets), sort: widest(kind), span: span.clone() }
}

impl Rows {
    /// Some row meets this further condition.
    pub fn any(&self, condition: Formula) -> Formula {
        exists(&self.variables, and([self.condition.clone(), condition]))
    }

    /// The term for each choice of the variables that meets this further condition.
    pub fn set(&self, condition: Formula, term: Term) -> Set {
        Set {
            variables: self.variables.clone(),
            condition: and([self.condition.clone(), condition]),
            term,
        }
    }

    /// A set that adds up to the number of rows that meet the condition.
    pub fn counted(&self, condition: Formula) -> Set {
        self.set(condition, self.weight.clone().unwrap_or_else(|| integer(1)))
    }

    pub fn has_several(&self, condition: Formula, span: &Span) -> Formula {
        let count = aggregate(Aggregate::Sum, vec![self.counted(condition)], &Kind::Integer, span);
        compare(Comparison::Greater, count, integer(1))
    }

    pub fn restrict(&mut self, condition: Formula) {
        self.condition =
            and([std::mem::replace(&mut self.condition, Formula::Truth(true)), condition]);
    }
}

impl Scalar {
    pub fn null() -> Self {
        Self::new(filler(&Kind::Null), Formula::Truth(false), Kind::Null)
    }

    /// A scalar in new variables.
    pub fn variable(name: &str, sort: Sort, kind: Kind, nullable: bool, span: &Span) -> Self {
        let present = match nullable {
            true => {
                let flag = Variable::fresh(&format!("{name} IS NOT NULL"), Sort::Bool, span);
                equal(flag.term(), literal(Value::Bool(true)))
            }
            false => Formula::Truth(true),
        };
        Self { stored: true, ..Self::new(Variable::fresh(name, sort, span).term(), present, kind) }
    }

    /// Its term, as one of a wider kind. A bare NULL has no kind of its own.
    pub fn term_as(&self, kind: &Kind) -> Term {
        if self.kind == Kind::Null { filler(kind) } else { self.term.clone() }
    }

    /// The columns of a symbol that hold it: its value, and with `flag` whether it is not NULL.
    pub fn cells(&self, kind: &Kind, flag: bool) -> Vec<Term> {
        let mut cells = if self.stored && self.kind != Kind::Null {
            self.variables().map(Variable::term).collect()
        } else {
            vec![choose(self.present.clone(), self.term_as(kind), filler(kind), kind)]
        };
        if cells.len() == 1 {
            cells.push(truth_value(self.present.clone()));
        }
        cells.truncate(1 + usize::from(flag));
        cells
    }

    /// This new variable takes the value of another scalar.
    pub fn holds(&self, other: &Scalar) -> Formula {
        let is = |term: Term| equal(self.term.clone(), term);
        let value =
            and([self.present.clone(), other.present.clone(), is(other.term_as(&self.kind))]);
        let null =
            and([not(self.present.clone()), not(other.present.clone()), is(filler(&self.kind))]);
        or([value, null])
    }
}
