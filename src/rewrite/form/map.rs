//! Rebuilding a formula from changed parts, written once.

use std::collections::HashMap;
use std::rc::Rc;

use super::{Expr, Form, FormKind, Given, Lookup, Phase, Rung, Var, WeightedSet};
use crate::logic::SymbolId;

/// What a rewrite does to the formulas of one phase. It calls `map` for the cases that it leaves.
pub(crate) trait FormRewriter<P: Phase> {
    fn form(&mut self, form: &Form<P>) -> Form<P>;
}

/// What a rewrite does to expressions and binders. The formulas inside an expression are given.
pub(crate) trait Rewriter: FormRewriter<Given> + Sized {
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

    fn parts<P: Phase>(&mut self, parts: &[WeightedSet<P>]) -> Vec<WeightedSet<P>>
    where
        Self: FormRewriter<P>,
    {
        let each = |part: &WeightedSet<P>| {
            self.scope(&part.bound(), |rewriter, mut variables| WeightedSet {
                choice: part.choice.as_ref().and_then(|_| variables.pop()),
                variables,
                condition: rewriter.form(&part.condition),
                weight: rewriter.expr(&part.weight),
                factor: part.factor.as_ref().map(|factor| rewriter.form(factor)),
            })
        };
        parts.iter().map(each).collect()
    }
}

impl<P: Phase> Form<P> {
    /// The same kind of formula, from the rewritten formulas and expressions directly inside it.
    pub fn map(&self, r: &mut (impl FormRewriter<P> + Rewriter)) -> Form<P> {
        match self.kind() {
            FormKind::Given(rel, arguments) => Form::given(rel, r.exprs(arguments)),
            FormKind::Compare(comparison, a, b) => Form::compare(*comparison, r.expr(a), r.expr(b)),
            FormKind::Member(domain, value) => Form::member(domain, r.expr(value)),
            FormKind::Atom(symbol, arguments) => {
                Form::unless_valueless(r.exprs(arguments), |of| FormKind::Atom(*symbol, of))
            }
            FormKind::Literal(id) => match r.expr(P::id(id)) {
                Expr::NoValue => Form::truth(false),
                other => Form::raw(FormKind::Literal(P::other_id(id, other))),
            },
            FormKind::Threshold(threshold) => Form::threshold(
                r.parts(&threshold.parts),
                threshold.low.as_ref().map(|low| r.expr(low)),
                threshold.high.as_ref().map(|high| r.expr(high)),
            ),
            FormKind::Rung(rung) => {
                let bound = r.expr(&rung.bound);
                r.scope(std::slice::from_ref(&rung.value), |r, mut value| {
                    let (value, body) = (value.remove(0), r.form(&rung.body));
                    Form::rung(Rung { value, body, bound, ..*rung })
                })
            }
            FormKind::Number(number) => Form::number(number.operation, r.parts(&number.parts)),
            FormKind::Not(inner) => !&r.form(inner),
            FormKind::And(parts) => Form::and(parts.iter().map(|part| r.form(part))),
            FormKind::Iff(a, b) => Form::iff(r.form(a), r.form(b)),
            FormKind::Exists(variables, body) => {
                r.scope(variables, |r, variables| Form::exists(variables, r.form(body)))
            }
        }
    }
}

impl Form {
    /// The formula in another phase, with what `atom` gives in the place of each searched atom.
    pub fn with_atoms<Q: Phase>(&self, atom: &impl Fn(SymbolId, &[Expr]) -> Form<Q>) -> Form<Q> {
        if let Some(given) = self.in_phase() {
            return given;
        }
        let inner = |form: &Form| form.with_atoms(atom);
        match self.kind() {
            FormKind::Atom(symbol, arguments) => atom(*symbol, arguments),
            FormKind::Literal(never) => match *never {},
            FormKind::Given(rel, arguments) => Form::given(rel, arguments.clone()),
            FormKind::Compare(how, a, b) => Form::compare(*how, a.clone(), b.clone()),
            FormKind::Member(domain, value) => Form::member(domain, value.clone()),
            FormKind::Threshold(sum) => Form::threshold(
                sum.parts.iter().map(|part| part.with_forms(inner)).collect(),
                sum.low.clone(),
                sum.high.clone(),
            ),
            FormKind::Rung(Rung { value, body, bound, exclusive, exact }) => Form::rung(Rung {
                value: value.clone(),
                body: inner(body),
                bound: bound.clone(),
                exclusive: *exclusive,
                exact: *exact,
            }),
            FormKind::Number(number) => Form::number(
                number.operation,
                number.parts.iter().map(|part| part.with_forms(inner)).collect(),
            ),
            FormKind::Not(a) => !&inner(a),
            FormKind::And(parts) => Form::and(parts.iter().map(inner)),
            FormKind::Iff(a, b) => Form::iff(inner(a), inner(b)),
            FormKind::Exists(variables, body) => Form::exists(variables.clone(), inner(body)),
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

    pub fn apply<P: Phase>(&mut self, form: &Form<P>) -> Form<P> {
        self.form(form)
    }
}

impl<P: Phase> FormRewriter<P> for Substitution {
    fn form(&mut self, form: &Form<P>) -> Form<P> {
        let touched = form.free().iter().any(|variable| self.0.contains_key(variable));
        if touched { form.map(self) } else { form.clone() }
    }
}

impl Rewriter for Substitution {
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
