//! The `CHECK` constraints that `--out` can declare again: those that mean the same in DuckDB,
//! SQLite and PostgreSQL. Arithmetic, functions and the order of text differ among them.

use chrono::NaiveDate;
use sqlparser::ast::{BinaryOperator, ColumnDef, Expr, InTarget, UnaryOperator, Value};

use super::names::same_name;
use super::shapes::operands;
use crate::catalogue::Kind;
use crate::logic::Word;

/// SQLite limits the depth of an expression, and a run of `AND` is as deep as it is long.
const LONGEST_RUN: usize = 50;

/// The columns of a table, with the kind of each.
pub(crate) struct Portable<'a> {
    pub columns: &'a [ColumnDef],
    pub kinds: &'a [Kind],
}

impl Portable<'_> {
    pub fn condition(&self, condition: &Expr) -> Option<Vec<Word>> {
        use BinaryOperator::{And, Eq, Gt, GtEq, Lt, LtEq, NotEq, Or};
        let negation = |negated: &bool| if *negated { "NOT " } else { "" };
        let inside = match condition {
            Expr::Nested(inner) => return self.condition(inner),
            Expr::UnaryOp { op: UnaryOperator::Not, expr } => {
                [vec![sql("NOT ")], self.condition(expr)?].concat()
            }
            Expr::BinaryOp { op: op @ (And | Or), .. } => {
                let parts = Some(operands(condition, op)).filter(|all| all.len() <= LONGEST_RUN)?;
                let parts: Option<Vec<_>> = parts.iter().map(|part| self.condition(part)).collect();
                parts?.join(&sql(format!(" {op} ")))
            }
            Expr::BinaryOp { left, op: op @ (Eq | NotEq | Lt | LtEq | Gt | GtEq), right } => {
                let [left, right] =
                    self.alike(&[left, right], !matches!(op, Eq | NotEq))?.try_into().ok()?;
                vec![left, sql(format!(" {op} ")), right]
            }
            Expr::Between { expr, negated, low, high } => {
                let [value, low, high] = self.alike(&[expr, low, high], true)?.try_into().ok()?;
                vec![value, sql(format!(" {}BETWEEN ", negation(negated))), low, sql(" AND "), high]
            }
            Expr::In { expr, target: InTarget::List(list), negated, .. } if !list.is_empty() => {
                let operands: Vec<&Expr> = std::iter::once(&**expr).chain(list).collect();
                let mut values = self.alike(&operands, false)?.into_iter();
                let mut words = vec![values.next()?, sql(format!(" {}IN (", negation(negated)))];
                words.extend(itertools::intersperse(values, sql(", ")).chain([sql(")")]));
                words
            }
            alone => {
                vec![Word::Column(self.column(alone).filter(|&at| self.kinds[at] == Kind::Bool)?)]
            }
        };
        Some([vec![sql("(")], inside, vec![sql(")")]].concat())
    }

    fn column(&self, expr: &Expr) -> Option<usize> {
        let Expr::Identifier(name) = expr else { return None };
        self.columns.iter().position(|column| same_name(&column.name.value, &name.value))
    }

    /// Columns and constants that are all of one kind, which may have to be `ordered`.
    fn alike(&self, operands: &[&Expr], ordered: bool) -> Option<Vec<Word>> {
        let kind = &self.kinds[operands.iter().find_map(|operand| self.column(operand))?];
        let comparable = match kind {
            Kind::Integer | Kind::Decimal | Kind::Date => true,
            Kind::Text | Kind::Bool => !ordered,
            Kind::Other(_) | Kind::Null => false,
        };
        let word = |operand: &&Expr| match self.column(operand) {
            Some(at) => (self.kinds[at] == *kind).then_some(Word::Column(at)),
            None => constant(operand, kind),
        };
        operands.iter().map(word).collect::<Option<_>>().filter(|_| comparable)
    }
}

fn constant(expr: &Expr, kind: &Kind) -> Option<Word> {
    let (value, sign) = match expr {
        Expr::Value(value) => (&value.value, ""),
        Expr::TypedString(typed) if *kind == Kind::Date => (&typed.value.value, ""),
        Expr::UnaryOp { op: UnaryOperator::Minus, expr } => match &**expr {
            Expr::Value(value) => (&value.value, "-"),
            _ => return None,
        },
        _ => return None,
    };
    let is_date = |text: &str| text.parse::<NaiveDate>().is_ok_and(|day| day.to_string() == text);
    match (value, kind, sign) {
        (Value::Number(digits, _), Kind::Integer | Kind::Decimal, _) => {
            let plain =
                digits.len() <= 15 && digits.chars().all(|c| c.is_ascii_digit() || c == '.');
            plain.then(|| sql(format!("{sign}{digits}")))
        }
        (Value::Boolean(truth), Kind::Bool, "") => Some(sql(truth.to_string())),
        (Value::SingleQuotedString(text), Kind::Text, "") => Some(Word::Text(text.clone())),
        (Value::SingleQuotedString(text), Kind::Date, "") if is_date(text) => {
            Some(Word::Text(text.clone()))
        }
        _ => None,
    }
}

fn sql(text: impl Into<String>) -> Word {
    Word::Sql(text.into())
}
