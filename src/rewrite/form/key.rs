//! The structure of a formula as a value that can be compared, sorted and hashed.
//!
//! Two formulas have equal keys if they differ only in the names of their bound variables, or in
//! the order of the sides of `=` and `~=`. So `?x: p(x) & x = y` has the key of `?z: p(z) & y = z`.
//! The order of keys means nothing, and serves only to compare multisets of them.

use super::{Expr, Form, FormKind, Op, Phase, Var, WeightedSet};
use crate::catalogue::TableName;
use crate::logic::{Aggregate, Comparison, Sort, SymbolId, VariableId};
use crate::model::NumberOperation;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FormKey(KeyLabel, Vec<FormKey>);

/// All that one node of a formula or an expression says, apart from its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum KeyLabel {
    Given(TableName),
    Compare(Comparison),
    Member(Sort),
    Atom(SymbolId),
    Literal,
    Threshold {
        low: bool,
        high: bool,
    },
    Rung {
        exact: bool,
        exclusive: bool,
    },
    Number(NumberOperation),
    Not,
    And,
    Iff,
    /// The types of the variables that it binds.
    Binder(Vec<Option<Sort>>),
    WeightedSet {
        choice: bool,
    },
    /// By its position among the variables in scope.
    Bound(usize),
    Free(VariableId),
    Constant(i64),
    Hole,
    NoValue,
    Binary(Op),
    Abs,
    OrZero,
    If,
    Lookup {
        table: TableName,
        column: usize,
        at_least: bool,
    },
    Cell {
        first: i64,
        name: String,
    },
    Aggregate(Aggregate),
}

pub(crate) fn key<P: Phase>(form: &Form<P>) -> FormKey {
    KeyMaker::default().form(form)
}

/// The key of a formula with a hole for each constant, and the constants in the order of `map`.
pub(crate) fn shape<P: Phase>(form: &Form<P>) -> (FormKey, Vec<i64>) {
    let mut maker = KeyMaker { constants: Some(Vec::new()), ..KeyMaker::default() };
    (maker.form(form), maker.constants.unwrap_or_default())
}

#[derive(Default)]
struct KeyMaker {
    bound: Vec<Var>,
    constants: Option<Vec<i64>>,
}

impl KeyMaker {
    fn scope(&mut self, variables: &[Var], inside: impl FnOnce(&mut Self) -> FormKey) -> FormKey {
        let sorts = variables.iter().map(|v| v.domain.as_ref().map(|d| d.sorts[0])).collect();
        self.bound.extend_from_slice(variables);
        let body = inside(self);
        self.bound.truncate(self.bound.len() - variables.len());
        FormKey(KeyLabel::Binder(sorts), vec![body])
    }

    fn form<P: Phase>(&mut self, form: &Form<P>) -> FormKey {
        let (label, operands) = match form.kind() {
            FormKind::Given(rel, of) => (KeyLabel::Given(rel.table.clone()), self.exprs(of)),
            FormKind::Compare(comparison, a, b) => {
                let mut sides = self.exprs([a, b]);
                let symmetric = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                if symmetric && self.constants.is_none() {
                    sides.sort();
                }
                (KeyLabel::Compare(*comparison), sides)
            }
            FormKind::Member(domain, a) => (KeyLabel::Member(domain.sorts[0]), self.exprs([a])),
            FormKind::Atom(symbol, of) => (KeyLabel::Atom(P::symbol(*symbol)), self.exprs(of)),
            FormKind::Literal(id) => (KeyLabel::Literal, self.exprs([P::id(id)])),
            FormKind::Threshold(sum) => {
                let mut operands = self.parts(&sum.parts);
                operands.extend(self.exprs(sum.bounds()));
                (KeyLabel::Threshold { low: sum.low.is_some(), high: sum.high.is_some() }, operands)
            }
            FormKind::Rung(rung) => {
                let bound = self.expr(&rung.bound);
                let body = self.scope(std::slice::from_ref(&rung.value), |k| k.form(&rung.body));
                (KeyLabel::Rung { exact: rung.exact, exclusive: rung.exclusive }, vec![bound, body])
            }
            FormKind::Number(it) => (KeyLabel::Number(it.operation), self.parts(&it.parts)),
            FormKind::Not(inner) => (KeyLabel::Not, vec![self.form(inner)]),
            FormKind::And(parts) => (KeyLabel::And, parts.iter().map(|p| self.form(p)).collect()),
            FormKind::Iff(a, b) => (KeyLabel::Iff, vec![self.form(a), self.form(b)]),
            FormKind::Exists(variables, body) => return self.scope(variables, |k| k.form(body)),
        };
        FormKey(label, operands)
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Vec<FormKey> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn parts<P: Phase>(&mut self, parts: &[WeightedSet<P>]) -> Vec<FormKey> {
        let each = |part: &WeightedSet<P>| {
            self.scope(&part.bound(), |maker| {
                let mut operands = vec![maker.form(&part.condition), maker.expr(&part.weight)];
                operands.extend(part.factor.iter().map(|factor| maker.form(factor)));
                FormKey(KeyLabel::WeightedSet { choice: part.choice.is_some() }, operands)
            })
        };
        parts.iter().map(each).collect()
    }

    fn expr(&mut self, expr: &Expr) -> FormKey {
        let (label, operands) = match expr {
            Expr::Var(variable) => {
                let position = self.bound.iter().rposition(|bound| bound == variable);
                (position.map_or(KeyLabel::Free(variable.variable.id), KeyLabel::Bound), Vec::new())
            }
            Expr::Constant(code, _) => match &mut self.constants {
                Some(constants) => {
                    constants.push(*code);
                    (KeyLabel::Hole, Vec::new())
                }
                None => (KeyLabel::Constant(*code), Vec::new()),
            },
            Expr::NoValue => (KeyLabel::NoValue, Vec::new()),
            Expr::Binary(op, pair) => (KeyLabel::Binary(*op), self.exprs([&pair.0, &pair.1])),
            Expr::Abs(a) => (KeyLabel::Abs, vec![self.expr(a)]),
            Expr::OrZero(a) => (KeyLabel::OrZero, vec![self.expr(a)]),
            Expr::If(condition, pair) => {
                (KeyLabel::If, vec![self.form(condition), self.expr(&pair.0), self.expr(&pair.1)])
            }
            Expr::Lookup(l) => {
                let (table, column, at_least) = (l.rel.table.clone(), l.column, l.at_least);
                (KeyLabel::Lookup { table, column, at_least }, self.exprs(&l.key))
            }
            Expr::Cell(grid, of) => {
                (KeyLabel::Cell { first: grid.first, name: grid.name.clone() }, self.exprs(&**of))
            }
            Expr::Aggregate(kind, parts) => (KeyLabel::Aggregate(*kind), self.parts(parts)),
        };
        FormKey(label, operands)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::Example;

    #[test]
    fn names_of_bound_variables_and_sides_of_equations_do_not_count() {
        let of = |sentence: &str| key(&Example::new(sentence).form());
        assert_eq!(of("?x: p(x) & weight(x) = 2"), of("?z: p(z) & 2 = weight(z)"));
        assert_ne!(of("?x, y: p(x) & edge(x, y)"), of("?x, y: p(x) & edge(y, x)"));
    }

    #[test]
    fn a_shape_leaves_the_constants_out() {
        let [one, other] = ["link(1, 2)", "link(3, 4)"].map(|it| shape(&Example::new(it).form()));
        assert_eq!((one.0, one.1, other.1), (other.0, vec![1, 2], vec![3, 4]));
    }
}
