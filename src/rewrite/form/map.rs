//! Rebuilding a formula from changed parts, written once.

use std::collections::HashMap;
use std::rc::Rc;

use super::{Expr, Form, Kind, Lookup, Part, Rung, Var};

/// A rewrite overrides the cases that it changes, and calls `map` for the rest.
pub(crate) trait Rewriter: Sized {
    fn form(&mut self, form: &Form) -> Form {
        form.map(self)
    }

    fn expr(&mut self, expr: &Expr) -> Expr {
        expr.map(self)
    }

    /// Runs `inside` in the scope of a binder, with the variables that it now binds.
    fn scope<T>(&mut self, variables: &[Var], inside: impl FnOnce(&mut Self, Vec<Var>) -> T) -> T {
        inside(self, variables.to_vec())
    }

    fn exprs(&mut self, exprs: &[Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn parts(&mut self, parts: &[Part]) -> Vec<Part> {
        let each = |part: &Part| {
            self.scope(&part.bound(), |rewriter, mut variables| Part {
                choice: part.choice.as_ref().and_then(|_| variables.pop()),
                variables,
                condition: rewriter.form(&part.condition),
                weight: rewriter.expr(&part.weight),
            })
        };
        parts.iter().map(each).collect()
    }
}

impl Form {
    /// The same kind of formula, from the rewritten formulas and expressions directly inside it.
    pub fn map(&self, r: &mut impl Rewriter) -> Form {
        match self.kind() {
            Kind::Given(rel, arguments) => Form::given(rel, r.exprs(arguments)),
            Kind::Compare(comparison, a, b) => Form::compare(*comparison, r.expr(a), r.expr(b)),
            Kind::Member(domain, value) => Form::member(domain, r.expr(value)),
            Kind::Atom(symbol, arguments) => Form::atom(*symbol, r.exprs(arguments)),
            Kind::Literal(id) => Form::literal(r.expr(id)),
            Kind::Threshold(threshold) => Form::threshold(
                r.parts(&threshold.parts),
                threshold.low.as_ref().map(|low| r.expr(low)),
                threshold.high.as_ref().map(|high| r.expr(high)),
            ),
            Kind::Rung(rung) => {
                let bound = r.expr(&rung.bound);
                r.scope(std::slice::from_ref(&rung.value), |r, mut value| {
                    let (value, body) = (value.remove(0), r.form(&rung.body));
                    Form::rung(Rung { value, body, bound, ..*rung })
                })
            }
            Kind::Not(inner) => !&r.form(inner),
            Kind::And(parts) => Form::and(parts.iter().map(|part| r.form(part))),
            Kind::Iff(a, b) => Form::iff(r.form(a), r.form(b)),
            Kind::Exists(variables, body) => {
                r.scope(variables, |r, variables| Form::exists(variables, r.form(body)))
            }
        }
    }
}

impl Expr {
    /// The same kind of expression, from its rewritten operands.
    pub fn map(&self, r: &mut impl Rewriter) -> Expr {
        match self {
            Expr::Var(_) | Expr::Constant(..) | Expr::NoValue => self.clone(),
            Expr::Binary(op, pair) => Expr::binary(*op, r.expr(&pair.0), r.expr(&pair.1)),
            Expr::Abs(a) => r.expr(a).abs(),
            Expr::OrZero(a) => r.expr(a).or_zero(),
            Expr::If(c, pair) => Expr::choose(r.form(c), r.expr(&pair.0), r.expr(&pair.1)),
            Expr::Lookup(lookup) => {
                let (rel, key) = (Rc::clone(&lookup.rel), r.exprs(&lookup.key));
                Expr::Lookup(Rc::new(Lookup { rel, key, ..**lookup }))
            }
            Expr::Cell(grid, arguments) => Expr::cell(grid, r.exprs(arguments)),
            Expr::Aggregate(kind, parts) => Expr::aggregate(*kind, r.parts(parts)),
        }
    }
}

/// Puts expressions for free variables. It renames each binder that it passes, so none captures.
pub(crate) struct Substitution(HashMap<Var, Expr>);

impl Substitution {
    pub fn of(pairs: impl IntoIterator<Item = (Var, Expr)>) -> Self {
        Self(pairs.into_iter().collect())
    }

    /// Fresh copies of the variables, and the substitution that puts them in.
    pub fn renaming(variables: &[Var]) -> (Vec<Var>, Self) {
        let copies: Vec<Var> = variables.iter().map(Var::copy).collect();
        let renaming = Self::of(variables.iter().cloned().zip(Var::exprs(&copies)));
        (copies, renaming)
    }

    pub fn apply(&mut self, form: &Form) -> Form {
        self.form(form)
    }
}

impl Rewriter for Substitution {
    fn form(&mut self, form: &Form) -> Form {
        let touched = form.free().iter().any(|variable| self.0.contains_key(variable));
        if touched { form.map(self) } else { form.clone() }
    }

    fn expr(&mut self, expr: &Expr) -> Expr {
        match expr.as_var().and_then(|variable| self.0.get(variable)) {
            Some(value) => value.clone(),
            None => expr.map(self),
        }
    }

    fn scope<T>(&mut self, variables: &[Var], inside: impl FnOnce(&mut Self, Vec<Var>) -> T) -> T {
        let outer = self.0.clone();
        let (copies, renaming) = Substitution::renaming(variables);
        self.0.extend(renaming.0);
        let result = inside(self, copies);
        self.0 = outer;
        result
    }
}
