//! Expressions over codes that the instance alone decides. One may have no value, as SQL's NULL.

use std::rc::Rc;

use itertools::Itertools;

use super::{Domain, Form, Given, Var, WeightedSet};
use crate::catalogue::TableName;
use crate::logic::Aggregate;

/// A table of codes with the columns `a0`, `a1`, ... Its users know how many of them are a key.
pub(crate) struct Rel {
    pub name: String,
    /// For a function, the column of its value.
    pub value: Option<usize>,
    pub table: TableName,
    /// Exact for data, and an estimate for a table that is only planned.
    pub rows: f64,
    pub columns: Vec<Option<Domain>>,
    /// It has a row for every key in its domains.
    pub total: bool,
}

/// Atoms that are numbered by arithmetic: every tuple of some ranges of codes, in order.
pub(crate) struct Grid {
    pub name: String,
    pub function: bool,
    pub first: i64,
    pub domains: Vec<Domain>,
}

#[derive(Clone)]
pub(crate) enum Expr {
    Var(Var),
    /// A code, and how the user wrote it if that is not as the number.
    Constant(i64, Option<Rc<str>>),
    NoValue,
    Binary(Op, Rc<(Expr, Expr)>),
    Abs(Rc<Expr>),
    /// Zero in place of no value.
    OrZero(Rc<Expr>),
    If(Form<Given>, Rc<(Expr, Expr)>),
    Lookup(Rc<Lookup>),
    /// The id of an atom.
    Cell(Rc<Grid>, Rc<[Expr]>),
    Aggregate(Aggregate, Rc<[WeightedSet<Given>]>),
}

/// A column of the row that starts with `key`.
#[derive(Clone)]
pub(crate) struct Lookup {
    pub rel: Rc<Rel>,
    pub key: Vec<Expr>,
    pub column: usize,
    /// The last value of the key finds the first row at or above it.
    pub at_least: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Op {
    Add,
    Subtract,
    Multiply,
    /// Euclidean, as is the remainder.
    Divide,
    Remainder,
    /// Division that has no value unless nothing remains.
    DivideExactly,
}

impl Rel {
    /// One that goes by the name of its table.
    pub fn unnamed(table: TableName, rows: f64, columns: Vec<Option<Domain>>) -> Self {
        Self { name: table.to_string(), value: None, table, rows, columns, total: false }
    }

    /// The same table, now that its size is known.
    pub fn resized(&self, rows: u64) -> Rc<Rel> {
        Rc::new(Rel::unnamed(self.table.clone(), rows as f64, self.columns.clone()))
    }

    pub fn is_unnamed(&self) -> bool {
        self.name == self.table.to_string()
    }
}

impl Op {
    /// The result, unless there is none or it overflows.
    fn apply(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Op::Add => a.checked_add(b),
            Op::Subtract => a.checked_sub(b),
            Op::Multiply => a.checked_mul(b),
            Op::Divide => a.checked_div_euclid(b),
            Op::Remainder => a.checked_rem_euclid(b),
            Op::DivideExactly => a.checked_div(b).filter(|_| a % b == 0),
        }
    }
}

impl Expr {
    pub fn constant(code: i64) -> Self {
        Expr::Constant(code, None)
    }

    pub fn binary(op: Op, a: Expr, b: Expr) -> Self {
        let result = a.as_constant().zip(b.as_constant()).and_then(|(a, b)| op.apply(a, b));
        match (op, a.as_constant(), b.as_constant()) {
            _ if matches!(a, Expr::NoValue) || matches!(b, Expr::NoValue) => Expr::NoValue,
            (Op::Divide | Op::Remainder, _, Some(0)) => Expr::NoValue,
            (Op::Add | Op::Subtract, _, Some(0)) | (Op::Multiply, _, Some(1)) => a,
            (Op::Add, Some(0), _) | (Op::Multiply, Some(1), _) => b,
            (Op::Multiply, Some(-1), _) => -b,
            _ => result.map_or_else(|| Expr::Binary(op, Rc::new((a, b))), Expr::constant),
        }
    }

    pub fn abs(self) -> Self {
        match self.as_constant().and_then(i64::checked_abs) {
            Some(size) => Expr::constant(size),
            None => Expr::Abs(Rc::new(self)),
        }
    }

    pub fn or_zero(self) -> Self {
        Expr::OrZero(Rc::new(self))
    }

    pub fn choose(condition: Form<Given>, then: Expr, otherwise: Expr) -> Self {
        match condition.as_truth() {
            Some(true) => then,
            Some(false) => otherwise,
            None => Expr::If(condition, Rc::new((then, otherwise))),
        }
    }

    pub fn lookup(rel: &Rc<Rel>, key: Vec<Expr>, column: usize) -> Self {
        Expr::Lookup(Rc::new(Lookup { rel: Rc::clone(rel), key, column, at_least: false }))
    }

    pub fn cell(grid: &Rc<Grid>, arguments: Vec<Expr>) -> Self {
        let cell = Expr::Cell(Rc::clone(grid), arguments.clone().into());
        let fixed = arguments.iter().all(|argument| argument.as_constant().is_some());
        match fixed.then(|| grid.id(&arguments)) {
            Some(Expr::Constant(id, _)) => Expr::Constant(id, Some(cell.to_string().into())),
            Some(Expr::NoValue) => Expr::NoValue,
            _ => cell,
        }
    }

    pub fn aggregate(kind: Aggregate, mut parts: Vec<WeightedSet<Given>>) -> Self {
        parts.retain(|part| part.condition.as_truth() != Some(false));
        match (kind, parts.is_empty()) {
            (Aggregate::Sum, true) => Expr::constant(0),
            (_, true) => Expr::NoValue,
            _ => Expr::Aggregate(kind, parts.into()),
        }
    }

    pub fn as_constant(&self) -> Option<i64> {
        match self {
            Expr::Constant(code, _) => Some(*code),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self {
            Expr::Var(variable) => Some(variable),
            _ => None,
        }
    }

    /// Whether it is a negative constant, or `-x` for an `x` that is not itself such.
    pub fn is_negation(&self) -> bool {
        match self {
            Expr::Constant(code, _) => (-i64::MAX..0).contains(code),
            Expr::Binary(Op::Subtract, pair) => {
                pair.0.as_constant() == Some(0) && !pair.1.is_negation()
            }
            _ => false,
        }
    }

    /// The operands without a value of which it has none itself.
    pub fn strict_operands(&self) -> Vec<&Expr> {
        match self {
            Expr::Binary(_, pair) => vec![&pair.0, &pair.1],
            Expr::Abs(a) => vec![a],
            Expr::Lookup(lookup) => lookup.key.iter().collect(),
            Expr::Cell(_, arguments) => arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub fn free(&self) -> Vec<Var> {
        let all: Vec<Var> = match self {
            Expr::Var(variable) => return vec![variable.clone()],
            Expr::Constant(..) | Expr::NoValue => return Vec::new(),
            Expr::OrZero(a) => return a.free(),
            Expr::If(c, pair) => [c.free(), &pair.0.free(), &pair.1.free()].concat(),
            Expr::Aggregate(_, parts) => parts.iter().flat_map(WeightedSet::free).collect(),
            _ => self.strict_operands().into_iter().flat_map(Expr::free).collect(),
        };
        all.into_iter().unique().collect()
    }

    pub fn mentions(&self, variable: &Var) -> bool {
        self.free().contains(variable)
    }

    /// Whether it is sure to have a value.
    pub fn is_total(&self) -> bool {
        match self {
            Expr::Var(_) | Expr::Constant(..) | Expr::OrZero(_) => true,
            Expr::NoValue | Expr::Binary(Op::DivideExactly, _) => false,
            Expr::Binary(Op::Divide | Op::Remainder, pair) => {
                pair.0.is_total() && pair.1.is_never_zero()
            }
            Expr::Binary(_, pair) | Expr::If(_, pair) => pair.0.is_total() && pair.1.is_total(),
            Expr::Abs(a) => a.is_total(),
            Expr::Lookup(lookup) => lookup.rel.total && Expr::fit(&lookup.key, &lookup.rel.columns),
            Expr::Cell(grid, arguments) => {
                arguments.iter().zip(&grid.domains).all(|(value, domain)| value.is_in(domain))
            }
            Expr::Aggregate(kind, _) => *kind == Aggregate::Sum,
        }
    }

    /// Whether each expression is sure to have a value in its column's domain.
    pub fn fit(values: &[Expr], columns: &[Option<Domain>]) -> bool {
        values.iter().zip(columns).all(|(value, column)| match column {
            Some(domain) => value.is_in(domain),
            None => value.is_total(),
        })
    }

    /// Whether it is sure to have a value in the domain.
    pub fn is_in(&self, domain: &Domain) -> bool {
        match self {
            Expr::Constant(code, _) => domain.has(*code) == Some(true),
            Expr::If(_, pair) => pair.0.is_in(domain) && pair.1.is_in(domain),
            _ => self.domain().is_some_and(|own| own.is_within(domain)) && self.is_total(),
        }
    }

    fn domain(&self) -> Option<&Domain> {
        match self {
            Expr::Var(variable) => variable.domain.as_ref(),
            Expr::Lookup(lookup) => lookup.rel.columns[lookup.column].as_ref(),
            _ => None,
        }
    }

    fn is_never_zero(&self) -> bool {
        let outside = self.domain().is_some_and(|domain| domain.has(0) == Some(false));
        self.as_constant().is_some_and(|code| code != 0) || outside && self.is_total()
    }

    /// Where `self` is `variable` plus or minus the rest: the value of the variable at which it
    /// equals `target`, and whether it rises with the variable.
    pub fn solve(&self, variable: &Var, target: Expr) -> Option<(Expr, bool)> {
        if self.as_var() == Some(variable) {
            return (!target.mentions(variable)).then_some((target, true));
        }
        let Expr::Binary(op, pair) = self else { return None };
        let (a, b) = (&pair.0, &pair.1);
        match (op, a.mentions(variable)) {
            (Op::Add, true) => a.solve(variable, target - b.clone()),
            (Op::Add, false) => b.solve(variable, target - a.clone()),
            (Op::Subtract, true) => a.solve(variable, target + b.clone()),
            (Op::Subtract, false) => {
                b.solve(variable, a.clone() - target).map(|(value, rises)| (value, !rises))
            }
            _ => None,
        }
    }
}

impl Grid {
    /// The arithmetic that gives an atom's id. It has no value outside the domains.
    pub fn id(&self, arguments: &[Expr]) -> Expr {
        let pairs = || self.domains.iter().zip(arguments);
        let position = pairs().fold(Expr::constant(0), |position, (domain, value)| {
            let size = Expr::constant(domain.size.cast_signed());
            position * size + (value.clone() - Expr::constant(domain.min))
        });
        let inside = Form::and(pairs().map(|(domain, value)| Form::member(domain, value.clone())));
        Expr::choose(inside, Expr::constant(self.first) + position, Expr::NoValue)
    }
}

impl std::ops::Add for Expr {
    type Output = Expr;

    fn add(self, other: Expr) -> Expr {
        Expr::binary(Op::Add, self, other)
    }
}

impl std::ops::Sub for Expr {
    type Output = Expr;

    fn sub(self, other: Expr) -> Expr {
        Expr::binary(Op::Subtract, self, other)
    }
}

impl std::ops::Mul for Expr {
    type Output = Expr;

    fn mul(self, other: Expr) -> Expr {
        Expr::binary(Op::Multiply, self, other)
    }
}

impl std::ops::Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        match &self {
            Expr::Binary(Op::Subtract, pair) if pair.0.as_constant() == Some(0) => pair.1.clone(),
            _ => Expr::constant(0) - self,
        }
    }
}
