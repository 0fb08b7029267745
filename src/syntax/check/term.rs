//! Terms. A name, a number, `MIN` and `MAX` take their type from the place where they stand.

use super::Checker;
use super::arithmetic::AS_NUMBER;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Clock, Formula, Sort, Term, TermKind, TypeId, Value};
use crate::syntax::clock;
use crate::syntax::lexer::Dialect;
use crate::syntax::literal::{self, built_in_sort};
use crate::syntax::tree::{Collector, Expr, Name, Node};

/// How much of its sort a term leaves to its place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Openness {
    Closed,
    /// A name that one type lists.
    Listed,
    /// A number or a date, which may also be an element.
    Literal,
    Open,
}

impl Checker<'_> {
    /// `expected` only settles what the term itself leaves open.
    pub(super) fn term(&mut self, expr: &Expr, expected: Option<Sort>) -> Result<Term> {
        let span = &expr.span;
        self.count_part(span)?;
        match &expr.kind {
            _ if self.is_formula(expr) => self.truth_value(expr),
            Node::Name(name) => self.name(name, expected, span),
            Node::Literal(value) => self.literal(value.clone(), expected, span),
            Node::Extreme(which, of) => extreme(&which.text, Some(self.sort(of)?), span),
            Node::Apply(name, given) => self.function(name, given, span),
            Node::Negate(inner) => self.unary(TermKind::Negate, inner, span),
            Node::Abs(inner) => self.unary(TermKind::Abs, inner, span),
            Node::Arithmetic(first, rest) => self.arithmetic(first, rest, expected, span),
            Node::If(condition, a, b) => self.choice(Some(condition), a, b, expected, span),
            Node::IfDefined(a, b) => self.choice(None, a, b, expected, span),
            Node::Aggregate(collector, sets) => self.aggregate(*collector, sets, expected, span),
            _ => self.truth_value(expr),
        }
    }

    /// A term that can stand where `sort` is declared.
    pub(super) fn term_of(&mut self, expr: &Expr, sort: Sort) -> Result<Term> {
        let term = self.term(expr, Some(sort))?;
        self.conform(term, sort)
    }

    /// A literal as a value of a clock's sort, if it can be read so. Any other term is itself.
    pub(super) fn fitted(&self, term: Term, sort: Sort) -> Term {
        let (TermKind::Literal(value), sort @ Sort::Clock(own)) = (&term.kind, self.root(sort))
        else {
            return term;
        };
        match clock::read_as(own, value) {
            Some(value) => Term { kind: TermKind::Literal(value), sort, ..term },
            None => term,
        }
    }

    pub(super) fn conform(&self, term: Term, sort: Sort) -> Result<Term> {
        let term = self.fitted(term, sort);
        if self.vocabulary().comparable(term.sort, sort) {
            return Ok(term);
        }
        let (needed, found) = (self.sort_name(sort), self.sort_name(term.sort));
        let error = Error::specification(format!("a term of type `{needed}` is needed here"))
            .at(&term.span, format!("this is of type `{found}`"));
        Err(self.advise(error, sort, term.sort))
    }

    /// Two terms of comparable sorts. The one that knows its own sort is checked first.
    pub(super) fn pair(
        &mut self,
        a: &Expr,
        b: &Expr,
        expected: Option<Sort>,
    ) -> Result<(Term, Term)> {
        let swap = self.openness(a) > self.openness(b);
        let (first, second) = if swap { (b, a) } else { (a, b) };
        let first = self.term(first, expected)?;
        let second = self.term(second, Some(context(&first)))?;
        let second = self.fitted(second, first.sort);
        let first = self.fitted(first, second.sort);
        let (a, b) = if swap { (second, first) } else { (first, second) };
        self.common_sort(&a, &b)?;
        Ok((a, b))
    }

    pub(super) fn common_sort(&self, a: &Term, b: &Term) -> Result<Sort> {
        self.join(a.sort, b.sort).ok_or_else(|| {
            let (one, other) = (self.sort_name(a.sort), self.sort_name(b.sort));
            let error =
                Error::specification(format!("the types `{one}` and `{other}` cannot be compared"))
                    .at(&a.span, format!("this is of type `{one}`"))
                    .at(&b.span, format!("this is of type `{other}`"));
            self.advise(error, a.sort, b.sort)
        })
    }

    fn advise(&self, error: Error, one: Sort, other: Sort) -> Error {
        match (self.root(one), self.root(other)) {
            (Sort::Type(id), Sort::Int | Sort::Real) | (Sort::Int | Sort::Real, Sort::Type(id)) => {
                self.advise_numbers(error, id)
            }
            (Sort::Type(_), Sort::Date) | (Sort::Date, Sort::Type(_)) => {
                error.hint("a type of dates is declared as in `type Day <: Date`")
            }
            (Sort::Int, Sort::Date) | (Sort::Date, Sort::Int) => {
                error.hint("a date is written #2020-02-28")
            }
            (Sort::Clock(clock), other) | (other, Sort::Clock(clock)) => match (clock, other) {
                (_, Sort::Type(id)) => error.hint(format!(
                    "if its elements are such values, declare it `type {} <: {}`",
                    self.vocabulary()[id].name,
                    clock.name()
                )),
                (Clock::Duration, Sort::Int | Sort::Real) => error.hint(AS_NUMBER),
                (Clock::Time, Sort::Int | Sort::Real) => error.hint("a time is written #09:30"),
                (_, Sort::Date) => error.hint("a date plus a time is a timestamp: `d + #00:00`"),
                _ => error,
            },
            _ => error,
        }
    }

    pub(super) fn advise_numbers(&self, error: Error, root: TypeId) -> Error {
        let name = &self.vocabulary()[root].name;
        error.hint(match self.dialect {
            Dialect::Fodot => {
                format!("if its elements are numbers, declare it `type {name} <: Int`")
            }
            Dialect::Mxg => "the types of MXG have order and `SUCC`, but no arithmetic".to_owned(),
        })
    }

    pub(super) fn openness(&self, expr: &Expr) -> Openness {
        use Openness::{Closed, Listed, Literal, Open};
        match &expr.kind {
            Node::Name(name) if self.scope.has(name) || self.is_bare_symbol(name) => Closed,
            Node::Name(name) | Node::Literal(Value::Text(name)) => {
                if self.elements.holders(name).count() == 1 { Listed } else { Open }
            }
            Node::Literal(_) => Literal,
            Node::If(_, a, b) | Node::IfDefined(a, b) => self.openness(a).min(self.openness(b)),
            Node::Arithmetic(..) => {
                let all: Vec<_> = expr.kind.children().iter().map(|e| self.openness(e)).collect();
                if all.contains(&Open) && !all.contains(&Closed) { Open } else { Closed }
            }
            Node::Aggregate(Collector::Min | Collector::Max, sets) => {
                sets.iter().map(|set| self.set_openness(set)).min().unwrap_or(Open)
            }
            _ => Closed,
        }
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.symbols.contains_key(name) || self.find_sort(name).is_some()
    }

    /// MXG writes a constant with no brackets.
    pub(super) fn is_bare_symbol(&self, name: &str) -> bool {
        self.dialect == Dialect::Mxg
            && self.symbols.get(name).is_some_and(|&id| self.vocabulary()[id].arguments.is_empty())
    }

    fn truth_value(&mut self, expr: &Expr) -> Result<Term> {
        let term = |kind| Term { kind, sort: Sort::Bool, span: expr.span.clone() };
        let truth = |truth| Box::new(term(TermKind::Literal(Value::Bool(truth))));
        Ok(term(TermKind::If(self.boxed(expr)?, truth(true), truth(false))))
    }

    fn function(&mut self, name: &Name, given: &[Expr], span: &Span) -> Result<Term> {
        if !self.symbols.contains_key(&name.text) && name.text == "abs" {
            super::atom::check_arity(name, 1, given)?;
            return self.unary(TermKind::Abs, &given[0], span);
        }
        let (id, arguments) = self.application(name, given)?;
        let sort = self.vocabulary()[id].result.unwrap_or(Sort::Bool);
        Ok(Term { kind: TermKind::Apply(id, arguments), sort, span: span.clone() })
    }

    /// With no condition, `a` is chosen where it has a value.
    fn choice(
        &mut self,
        condition: Option<&Expr>,
        a: &Expr,
        b: &Expr,
        expected: Option<Sort>,
        span: &Span,
    ) -> Result<Term> {
        let condition = match condition {
            Some(condition) => self.boxed(condition)?,
            None => Box::new(Formula::HasValue(self.term(a, expected)?)),
        };
        let (a, b) = self.pair(a, b, expected)?;
        let sort = self.common_sort(&a, &b)?;
        Ok(Term {
            kind: TermKind::If(condition, Box::new(a), Box::new(b)),
            sort,
            span: span.clone(),
        })
    }

    fn name(&mut self, name: &str, expected: Option<Sort>, span: &Span) -> Result<Term> {
        if let Some(variable) = self.scope.find(name, span)? {
            return Ok(Term { span: span.clone(), ..variable.term() });
        }
        if self.is_bare_symbol(name) {
            return self.function(&Name { text: name.into(), span: span.clone() }, &[], span);
        }
        if self.elements.holders(name).next().is_none() {
            let may_be_element =
                matches!(expected.map(|sort| self.root(sort)), Some(Sort::Type(_)));
            let nullary =
                self.symbols.get(name).map(|&id| self.vocabulary()[id].arguments.is_empty());
            if let Some(nullary) = nullary.filter(|&nullary| nullary || !may_be_element) {
                let inside = if nullary { "" } else { "..." };
                return Err(Error::specification(format!(
                    "`{name}` is a symbol, and needs its brackets"
                ))
                .at(span, format!("write `{name}({inside})`"))
                .hint(format!("an element of that name is written '{name}'")));
            }
            if matches!(name, "MIN" | "MAX") {
                return extreme(name, expected, span);
            }
        }
        self.literal(Value::Text(name.into()), expected, span)
    }

    pub(super) fn literal(
        &self,
        value: Value,
        expected: Option<Sort>,
        span: &Span,
    ) -> Result<Term> {
        let value = match (expected.map(|sort| self.root(sort)), value) {
            (_, truth @ Value::Bool(_)) => truth,
            (Some(Sort::Type(root)), _) if literal::has_leading_zero(span.text()) => {
                return self.element(root, Value::Text(span.text().into()), span);
            }
            (Some(Sort::Type(root)), value) => return self.element(root, value, span),
            (Some(Sort::Clock(_)), Value::Text(text)) if clock::value(&text).is_some() => {
                clock::value(&text).unwrap_or(Value::Text(text))
            }
            (_, Value::Text(name)) => {
                return self.element(self.holder(&name, span)?, Value::Text(name), span);
            }
            (_, value) => value,
        };
        let sort = built_in_sort(&value).unwrap_or(Sort::Int);
        Ok(Term { kind: TermKind::Literal(value), sort, span: span.clone() })
    }

    /// The one type that lists a name.
    fn holder(&self, name: &str, span: &Span) -> Result<TypeId> {
        match self.elements.holders(name).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] => {
                let known = self.scope.names().chain(self.elements.names(None));
                Err(crate::syntax::unknown("variable or element", name, span, known))
            }
            [one, other, ..] => {
                let (one, other) = (&self.vocabulary()[one].name, &self.vocabulary()[other].name);
                Err(Error::specification(format!(
                    "`{name}` is an element of both `{one}` and `{other}`"
                ))
                .at(span, "nothing here says which is meant"))
            }
        }
    }

    fn element(&self, root: TypeId, value: Value, span: &Span) -> Result<Term> {
        if self.elements.holds(root, &value) != Some(false) {
            let kind = TermKind::Element(root, value);
            return Ok(Term { kind, sort: Sort::Type(root), span: span.clone() });
        }
        let of = &self.vocabulary()[root].name;
        let Value::Text(name) = &value else {
            let error =
                Error::specification(format!("`{value}` is no element of `{of}`")).at(span, "");
            return Err(self.advise(
                error,
                Sort::Type(root),
                built_in_sort(&value).unwrap_or(Sort::Int),
            ));
        };
        if let Some(other) = self.elements.holders(name).next() {
            return Err(Error::specification(format!("a term of type `{of}` is needed here"))
                .at(span, format!("this is of type `{}`", self.vocabulary()[other].name)));
        }
        let known = self.scope.names().chain(self.elements.names(Some(root)));
        Err(crate::syntax::unknown(&format!("variable or element of `{of}`"), name, span, known))
    }
}

fn extreme(which: &str, expected: Option<Sort>, span: &Span) -> Result<Term> {
    let Some(sort @ Sort::Type(id)) = expected else {
        return Err(Error::specification(format!(
            "cannot tell of which finite type `{which}` is meant"
        ))
        .at(span, format!("name the type, as in `{which}[T]`")));
    };
    let kind = if which == "MIN" { TermKind::First(id) } else { TermKind::Last(id) };
    Ok(Term { kind, sort, span: span.clone() })
}

/// The sort that a term suggests for its neighbour: in `x + 1 < MAX`, that of `x`.
pub(super) fn context(term: &Term) -> Sort {
    let TermKind::Arithmetic(_, a, b) = &term.kind else { return term.sort };
    let mut suggested = [a, b].into_iter().map(|operand| context(operand));
    suggested.find(|sort| matches!(sort, Sort::Type(_))).unwrap_or(term.sort)
}
