//! Connectives and quantifiers. They keep the shape that was written, so later stages can show it.

use super::{Checker, all, any, for_all};
use crate::diagnostic::{Error, Result};
use crate::logic::{Comparison, Formula, Sort, Term, TermKind, Value};
use crate::syntax::tree::{Arrow, Binder, Collector, Expr, Name, Node};

pub(super) const ELSE_REACHES: &str =
    "`else` reaches as far right as it can: put the whole `if` in brackets";

impl Checker<'_> {
    pub(super) fn formula(&mut self, expr: &Expr) -> Result<Formula> {
        self.count_part(&expr.span)?;
        match &expr.kind {
            Node::Literal(Value::Bool(truth)) => Ok(Formula::Truth(*truth)),
            Node::Not(inner) => self.boxed(inner).map(Formula::Not),
            Node::And(parts) => self.formulas(parts).map(Formula::And),
            Node::Or(parts) => self.formulas(parts).map(Formula::Or),
            Node::Arrow(arrow, a, b) => self.arrow(*arrow, a, b),
            Node::Chain(first, rest) => self.chain(first, rest),
            Node::In(term, list) => self.one_of(term, list),
            Node::Enumerated(application) => self.enumerated(application),
            Node::If(condition, a, b) => self.conditional(condition, a, b),
            Node::IfDefined(a, b) => self.where_defined(a, b),
            Node::ForAll(binders, body) => self.universal(binders, body),
            Node::Exists(binders, body) => self.existential(binders, body),
            Node::Aggregate(Collector::Distinct, sets) => self.distinct(sets, &expr.span),
            Node::Definition(mode, rules) => self.definition(*mode, rules, &expr.span),
            Node::Apply(name, given) if self.is_formula(expr) => self.atom(name, given),
            Node::Name(text) if self.is_formula(expr) => {
                self.atom(&Name { text: text.clone(), span: expr.span.clone() }, &[])
            }
            _ => self.truth_of_term(expr),
        }
    }

    /// Whether it is a formula by its form. A truth value or a Boolean variable is a term.
    pub(super) fn is_formula(&self, expr: &Expr) -> bool {
        let predicate =
            |name| self.symbols.get(name).map(|&id| self.vocabulary()[id].result.is_none());
        match &expr.kind {
            Node::Name(name) => {
                !self.scope.has(name) && self.is_bare_symbol(name) && predicate(name) == Some(true)
            }
            Node::Apply(name, _) => {
                predicate(&name.text).unwrap_or_else(|| self.is_built_in_predicate(&name.text))
            }
            Node::If(_, a, b) | Node::IfDefined(a, b) => self.is_formula(a) || self.is_formula(b),
            Node::Aggregate(collector, _) => *collector == Collector::Distinct,
            Node::Literal(_) | Node::Extreme(..) => false,
            Node::Negate(_) | Node::Abs(_) | Node::Arithmetic(..) => false,
            _ => true,
        }
    }

    fn formulas(&mut self, parts: &[Expr]) -> Result<Vec<Formula>> {
        let mut formulas = Vec::with_capacity(parts.len());
        for part in parts {
            formulas.push(self.formula(part)?);
        }
        Ok(formulas)
    }

    pub(super) fn boxed(&mut self, expr: &Expr) -> Result<Box<Formula>> {
        self.formula(expr).map(Box::new)
    }

    fn arrow(&mut self, arrow: Arrow, a: &Expr, b: &Expr) -> Result<Formula> {
        let (a, b) = (self.boxed(a)?, self.boxed(b)?);
        Ok(match arrow {
            Arrow::Implies => Formula::Implies(a, b),
            Arrow::ImpliedBy => Formula::Implies(b, a),
            Arrow::Iff => Formula::Iff(a, b),
        })
    }

    fn chain(&mut self, first: &Expr, rest: &[(Comparison, Expr)]) -> Result<Formula> {
        let mut parts = Vec::with_capacity(rest.len());
        let mut left = first;
        for (comparison, right) in rest {
            parts.push(self.compare(*comparison, left, right)?);
            left = right;
        }
        Ok(all(parts))
    }

    fn one_of(&mut self, term: &Expr, list: &[Expr]) -> Result<Formula> {
        if list.is_empty() {
            self.term(term, None)?;
        }
        let cases = list.iter().map(|listed| self.compare(Comparison::Equal, term, listed));
        cases.collect::<Result<_>>().map(any)
    }

    fn conditional(&mut self, condition: &Expr, a: &Expr, b: &Expr) -> Result<Formula> {
        Ok(Formula::If(self.boxed(condition)?, self.boxed(a)?, self.boxed(b)?))
    }

    fn universal(&mut self, binders: &[Binder], body: &Expr) -> Result<Formula> {
        let bound = self.bind(binders)?;
        let body = self.formula(body)?;
        self.unbind(bound.variables.len(), true);
        Ok(for_all(bound.variables, bound.guards, body))
    }

    fn existential(&mut self, binders: &[Binder], body: &Expr) -> Result<Formula> {
        if matches!(body.kind, Node::Arrow(Arrow::Implies, ..)) && !body.bracketed {
            let text = "`?x: a => b` holds as soon as `a` is false for one x".to_owned();
            self.warn(text, &body.span, "did you mean `&`? If not, put this in brackets");
        }
        let mut bound = self.bind(binders)?;
        bound.guards.push(self.formula(body)?);
        self.unbind(bound.variables.len(), true);
        Ok(Formula::Exists(bound.variables, Box::new(all(bound.guards))))
    }

    fn truth_of_term(&mut self, expr: &Expr) -> Result<Formula> {
        let term = self.term(expr, None)?;
        if term.sort != Sort::Bool {
            return Err(self.no_formula(&term));
        }
        let kind = TermKind::Literal(Value::Bool(true));
        let truth = Term { kind, sort: Sort::Bool, span: expr.span.clone() };
        Ok(Formula::Compare(Comparison::Equal, term, truth))
    }

    fn no_formula(&self, term: &Term) -> Error {
        let span = &term.span;
        let error = Error::specification("a formula is needed here, but this is a term")
            .at(span, format!("it is of type `{}`", self.sort_name(term.sort)));
        let before = span.source.text[..span.range.start].trim_end();
        let after = span.source.text[span.range.end..].trim_start();
        if before.ends_with("<=") || after.starts_with("<=") && !after.starts_with("<=>") {
            error.hint("`<=` is reverse implication. At-most is written `=<`")
        } else if before.ends_with(['~', '¬']) {
            error.hint("`~` binds tighter than a comparison: write `~(a = b)`, or `a ~= b`")
        } else if before.ends_with("else") || before.ends_with("then") {
            error.hint(ELSE_REACHES)
        } else {
            error
        }
    }
}
