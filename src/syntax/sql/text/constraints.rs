//! The constraints of `CREATE TABLE`, in one form whether they are on a column or on the table.

use sqlparser::ast::{
    ColumnDef, ColumnOption, Expr, ForeignKeyConstraint, Ident, IndexColumn, NullsDistinctOption,
    TableConstraint,
};

use super::names::same_name;
use super::places::lines_of;
use crate::diagnostic::{Error, Result, Span};
use crate::logic::Layout;

pub(crate) struct DeclaredConstraint<'a> {
    pub kind: Requirement<'a>,
    pub span: Span,
}

pub(crate) enum Requirement<'a> {
    NotNull(Vec<Ident>),
    Key { columns: Vec<Ident>, primary: bool },
    References(Vec<Ident>, &'a ForeignKeyConstraint),
    Check(&'a Expr),
}

/// The constraints of the columns, then those of the table.
pub(crate) fn constraints<'a>(
    columns: &'a [ColumnDef],
    of_table: &'a [TableConstraint],
    statement: &Span,
) -> Result<Vec<DeclaredConstraint<'a>>> {
    let mut all = Vec::new();
    for column in columns {
        let (span, columns) = (lines_of(statement, column), || vec![column.name.clone()]);
        for option in &column.options {
            let kind = match &option.option {
                ColumnOption::Null | ColumnOption::Default(_) | ColumnOption::Comment(_) => {
                    continue;
                }
                ColumnOption::NotNull => Requirement::NotNull(columns()),
                ColumnOption::PrimaryKey(_) => {
                    Requirement::Key { columns: columns(), primary: true }
                }
                ColumnOption::Unique(_) => Requirement::Key { columns: columns(), primary: false },
                ColumnOption::ForeignKey(key) => Requirement::References(columns(), key),
                ColumnOption::Check(check) => Requirement::Check(&check.expr),
                other => {
                    return Err(Error::specification(format!(
                        "`{other}` is not supported on a column"
                    ))
                    .at(&span, ""));
                }
            };
            all.push(DeclaredConstraint { kind, span: span.clone() });
        }
    }
    for constraint in of_table {
        let span = lines_of(statement, constraint);
        let refusal = || {
            Error::specification(format!("the constraint `{constraint}` is not supported"))
                .at(&span, "")
        };
        let names = |columns: &[IndexColumn]| {
            let name = |column: &IndexColumn| match &column.column.expr {
                Expr::Identifier(name) => Ok(name.clone()),
                _ => Err(refusal()),
            };
            columns.iter().map(name).collect::<Result<Vec<_>>>()
        };
        let kind = match constraint {
            TableConstraint::PrimaryKey(key) => {
                Requirement::Key { columns: names(&key.columns)?, primary: true }
            }
            TableConstraint::Unique(key)
                if key.nulls_distinct != NullsDistinctOption::NotDistinct =>
            {
                Requirement::Key { columns: names(&key.columns)?, primary: false }
            }
            TableConstraint::ForeignKey(key) => Requirement::References(key.columns.clone(), key),
            TableConstraint::Check(check) => Requirement::Check(&check.expr),
            _ => return Err(refusal()),
        };
        all.push(DeclaredConstraint { kind, span });
    }
    Ok(all)
}

/// The columns and the keys, for `--out` to declare again.
pub(crate) fn layout(columns: &[ColumnDef], constraints: &[DeclaredConstraint]) -> Layout {
    let typed =
        columns.iter().map(|column| (column.name.value.clone(), column.data_type.to_string()));
    let mut layout = Layout { columns: typed.collect(), ..Layout::default() };
    let position =
        |name: &Ident| columns.iter().position(|column| same_name(&column.name.value, &name.value));
    for constraint in constraints {
        match &constraint.kind {
            Requirement::Key { columns, primary: true } => {
                layout.key = columns.iter().filter_map(position).collect()
            }
            Requirement::Key { columns, .. } => {
                layout.unique.push(columns.iter().filter_map(position).collect())
            }
            Requirement::NotNull(columns) => {
                layout.not_null.extend(columns.iter().filter_map(position))
            }
            _ => {}
        }
    }
    layout
}
