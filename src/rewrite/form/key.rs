//! Keys that are equal for formulas which differ only in the names of their bound variables.

use std::fmt::Write;

use super::{Expr, Form, Kind, Part, Var};
use crate::logic::Comparison;

pub(crate) fn key(form: &Form) -> String {
    let mut writer = Writer::default();
    writer.form(form);
    writer.text
}

/// The key of a formula with a hole for each constant, and the constants in the order of `map`.
pub(crate) fn shape(form: &Form) -> (String, Vec<i64>) {
    let mut writer = Writer { constants: Some(Vec::new()), ..Writer::default() };
    writer.form(form);
    (writer.text, writer.constants.unwrap_or_default())
}

#[derive(Default)]
struct Writer {
    text: String,
    bound: Vec<Var>,
    constants: Option<Vec<i64>>,
}

impl Writer {
    fn node(&mut self, head: impl std::fmt::Debug, inside: impl FnOnce(&mut Self)) {
        let _ = write!(self.text, "{head:?}(");
        inside(self);
        self.text.push(')');
    }

    fn scope(&mut self, variables: &[Var], inside: impl FnOnce(&mut Self)) {
        let sorts: Vec<_> =
            variables.iter().map(|v| v.domain.as_ref().map(|d| d.sorts[0])).collect();
        self.bound.extend_from_slice(variables);
        self.node(sorts, inside);
        self.bound.truncate(self.bound.len() - variables.len());
    }

    fn form(&mut self, form: &Form) {
        match form.kind() {
            Kind::Given(rel, arguments) => self.node(&rel.table, |w| w.exprs(arguments)),
            Kind::Compare(comparison, a, b) => self.node(comparison, |w| {
                let start = w.text.len();
                w.expr(a);
                let mut first = w.text.split_off(start);
                w.expr(b);
                let mut second = w.text.split_off(start);
                let symmetric = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                if symmetric && w.constants.is_none() && second < first {
                    std::mem::swap(&mut first, &mut second);
                }
                w.text.extend([first, second]);
            }),
            Kind::Member(domain, value) => self.node(domain.sorts[0], |w| w.expr(value)),
            Kind::Atom(symbol, arguments) => self.node(symbol, |w| w.exprs(arguments)),
            Kind::Literal(id) => self.node('#', |w| w.expr(id)),
            Kind::Threshold(t) => self.node((t.low.is_some(), t.high.is_some()), |w| {
                w.parts(&t.parts);
                t.bounds().for_each(|bound| w.expr(bound));
            }),
            Kind::Rung(rung) => self.node(('^', rung.exact, rung.exclusive), |w| {
                w.expr(&rung.bound);
                w.scope(std::slice::from_ref(&rung.value), |w| w.form(&rung.body));
            }),
            Kind::Not(inner) => self.node('~', |w| w.form(inner)),
            Kind::And(parts) => self.node('&', |w| parts.iter().for_each(|part| w.form(part))),
            Kind::Iff(a, b) => self.node('=', |w| [a, b].into_iter().for_each(|side| w.form(side))),
            Kind::Exists(variables, body) => self.scope(variables, |w| w.form(body)),
        }
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn parts(&mut self, parts: &[Part]) {
        for part in parts {
            self.scope(&part.bound(), |w| {
                w.node(part.choice.is_some(), |w| w.form(&part.condition));
                w.expr(&part.weight);
            });
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Var(variable) => match self.bound.iter().rposition(|bound| bound == variable) {
                Some(depth) => self.node(('b', depth), |_| ()),
                None => self.node(variable.variable.id, |_| ()),
            },
            Expr::Constant(code, _) => match &mut self.constants {
                Some(constants) => {
                    constants.push(*code);
                    self.text.push('_');
                }
                None => self.node(code, |_| ()),
            },
            Expr::NoValue => self.text.push('0'),
            Expr::Binary(op, pair) => self.node(op, |w| w.exprs([&pair.0, &pair.1])),
            Expr::Abs(a) => self.node('|', |w| w.expr(a)),
            Expr::OrZero(a) => self.node('z', |w| w.expr(a)),
            Expr::If(condition, pair) => self.node('?', |w| {
                w.form(condition);
                w.exprs([&pair.0, &pair.1]);
            }),
            Expr::Lookup(l) => self.node((&l.rel.table, l.column, l.at_least), |w| w.exprs(&l.key)),
            Expr::Cell(grid, arguments) => {
                self.node(('c', grid.first, &grid.name), |w| w.exprs(&**arguments))
            }
            Expr::Aggregate(kind, parts) => self.node(kind, |w| w.parts(parts)),
        }
    }
}
