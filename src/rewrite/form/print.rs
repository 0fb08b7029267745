//! The flat form in the notation of FO(·), for `check` and the workspace.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::{Expr, Form, FormKind, NumberForm, Op, Phase, Rel, Var, WeightedSet};
use crate::logic::{Aggregate, Comparison};
use crate::model::NumberOperation;

/// An atom. The last of a function's columns is its value.
fn atom(f: &mut Formatter<'_>, name: &str, function: bool, columns: &[Expr]) -> fmt::Result {
    match columns.split_last().filter(|_| function) {
        Some((value, arguments)) => {
            write!(f, "{name}({}) = {value}", arguments.iter().format(", "))
        }
        None => write!(f, "{name}({})", columns.iter().format(", ")),
    }
}

impl Rel {
    fn print(&self, f: &mut Formatter<'_>, columns: &[Expr]) -> fmt::Result {
        atom(f, &self.name, self.value.is_some_and(|value| value < columns.len()), columns)
    }
}

fn binder(variables: &[Var]) -> String {
    let range =
        |variable: &Var| variable.domain.as_ref().map_or("Int".to_owned(), |d| d.name.clone());
    variables.iter().map(|v| format!("{} in {}", v.variable.name, range(v))).join(", ")
}

fn aggregate<P: Phase>(kind: Aggregate, parts: &[WeightedSet<P>]) -> String {
    let one = |part: &WeightedSet<P>| {
        let (variables, condition) = (binder(&part.bound()), &part.condition);
        let weight = match (&part.factor, part.weight.as_constant()) {
            (None, _) => part.weight.to_string(),
            (Some(factor), Some(1)) => number(factor),
            (Some(factor), _) => format!("{} * {}", part.weight, number(factor)),
        };
        match kind {
            _ if part.is_single() => weight,
            Aggregate::Sum if weight == "1" => format!("#{{{variables}: {condition}}}"),
            Aggregate::Sum => format!("sum{{{{ {weight} | {variables}: {condition} }}}}"),
            Aggregate::Min => format!("min{{ {weight} | {variables}: {condition} }}"),
            Aggregate::Max => format!("max{{ {weight} | {variables}: {condition} }}"),
        }
    };
    let each = || parts.iter().map(one);
    match kind {
        _ if parts.len() == 1 => each().join(""),
        Aggregate::Sum => {
            let signed = parts.iter().enumerate().map(|(at, part)| match at {
                0 => one(part),
                _ if part.is_single() && part.weight.is_negation() => {
                    format!(
                        " - {}",
                        one(&WeightedSet { weight: -part.weight.clone(), ..part.clone() })
                    )
                }
                _ => format!(" + {}", one(part)),
            });
            format!("({})", signed.format(""))
        }
        Aggregate::Min => format!("min{{{}}}", each().format(", ")),
        Aggregate::Max => format!("max{{{}}}", each().format(", ")),
    }
}

/// An operand of a connective, in brackets unless it binds more tightly than all of them.
fn number<P: Phase>(form: &Form<P>) -> String {
    let FormKind::Number(NumberForm { operation, parts }) = form.kind() else {
        return if form.is_given() { "0".to_owned() } else { form.to_string() };
    };
    let operand = |part: &[WeightedSet<P>]| match aggregate(Aggregate::Sum, part) {
        text if part[0].factor.is_none() || part[0].weight.as_constant() == Some(1) => text,
        multiple => format!("({multiple})"),
    };
    let operands = || parts.chunks(1).map(operand);
    match operation {
        NumberOperation::Sum | NumberOperation::Cases => aggregate(Aggregate::Sum, parts),
        NumberOperation::Max => aggregate(Aggregate::Max, parts),
        NumberOperation::Abs => format!("abs({})", operands().format("")),
        NumberOperation::Product => format!("({})", operands().format(" * ")),
        NumberOperation::Quotient => format!("({})", operands().format(" / ")),
        NumberOperation::Remainder => format!("({})", operands().format(" % ")),
    }
}

fn operand<P: Phase>(form: &Form<P>) -> String {
    let loose = form.disjuncts().is_some()
        || matches!(form.kind(), FormKind::And(_) | FormKind::Exists(..) | FormKind::Rung(_));
    if loose && form.as_truth().is_none() { format!("({form})") } else { form.to_string() }
}

impl<P: Phase> Display for Form<P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(truth) = self.as_truth() {
            return write!(f, "{truth}");
        }
        match self.kind() {
            FormKind::Given(rel, arguments) => rel.print(f, arguments),
            FormKind::Compare(comparison, a, b) => {
                let sign = match comparison {
                    Comparison::Equal => "=",
                    Comparison::NotEqual => "~=",
                    Comparison::Less => "<",
                    _ => "=<",
                };
                write!(f, "{a} {sign} {b}")
            }
            FormKind::Member(domain, value) => write!(f, "{}({value})", domain.name),
            FormKind::Atom(symbol, arguments) => {
                atom(f, &format!("symbol_{}", P::symbol(*symbol).0), false, arguments)
            }
            FormKind::Literal(id) => P::id(id).fmt(f),
            FormKind::Threshold(threshold) => {
                let sum = aggregate(Aggregate::Sum, &threshold.parts);
                if let Ok(value) = threshold.bounds().map(Expr::to_string).all_equal_value()
                    && threshold.has_factors()
                    && threshold.bounds().count() == 2
                {
                    return write!(f, "{sum} = {value}");
                }
                let sides = threshold.low.iter().map(Expr::to_string).chain([sum]);
                write!(
                    f,
                    "{}",
                    sides.chain(threshold.high.iter().map(Expr::to_string)).format(" =< ")
                )
            }
            FormKind::Rung(rung) => {
                let (value, body) = (std::slice::from_ref(&rung.value), operand(&rung.body));
                write!(f, "?{}: {body} & {} =< {}", binder(value), rung.bound, rung.value.expr())
            }
            FormKind::Number(_) => f.write_str(&number(self)),
            FormKind::Not(inner) => match self.disjuncts() {
                Some(alternatives) => {
                    write!(f, "{}", alternatives.iter().map(operand).format(" | "))
                }
                None => match inner.to_string() {
                    text if text.ends_with(')') && !text.contains(['=', '<', ':']) => {
                        write!(f, "~{text}")
                    }
                    text => write!(f, "~({text})"),
                },
            },
            FormKind::And(parts) => write!(f, "{}", parts.iter().map(operand).format(" & ")),
            FormKind::Iff(a, b) => write!(f, "{} <=> {}", operand(a), operand(b)),
            FormKind::Exists(variables, body) => write!(f, "?{}: {body}", binder(variables)),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Var(variable) => f.write_str(&variable.variable.name),
            Expr::Constant(_, Some(text)) => f.write_str(text),
            Expr::Constant(code, None) => write!(f, "{code}"),
            Expr::NoValue => f.write_str("(1 / 0)"),
            Expr::Binary(op, pair) => {
                let sign = match op {
                    Op::Add => '+',
                    Op::Subtract => '-',
                    Op::Multiply => '*',
                    Op::Divide | Op::DivideExactly => '/',
                    Op::Remainder => '%',
                };
                write!(f, "({} {sign} {})", pair.0, pair.1)
            }
            Expr::Abs(a) => write!(f, "abs({a})"),
            Expr::OrZero(a) => write!(f, "{a}"),
            Expr::If(c, pair) => write!(f, "(if {c} then {} else {})", pair.0, pair.1),
            Expr::Lookup(lookup) => lookup.rel.print(f, &lookup.key),
            Expr::Cell(grid, arguments) => atom(f, &grid.name, grid.function, arguments),
            Expr::Aggregate(kind, parts) => f.write_str(&aggregate(*kind, parts)),
        }
    }
}
