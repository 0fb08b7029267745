//! A specification in outline, which tells the data what each column is used for.

use sqlparser::ast::Ident;

use super::constraints::{Requirement, constraints};
use super::names::{joined, same_name};
use super::parse::{Script, SqlStatement, StatementKind};
use super::print::text;
use crate::catalogue::Outlined;

/// The tables and views in order, and then all that reads them.
pub(crate) fn outline(script: &Script, find: &[String]) -> Vec<Outlined> {
    let (mut created, mut readers) = (Vec::new(), Vec::new());
    let value = |expr| Outlined::Query(format!("SELECT {}", text(expr)));
    let names =
        |columns: &[Ident]| columns.iter().map(|name| name.value.clone()).collect::<Vec<_>>();
    for SqlStatement { name, kind, span } in &script.statements {
        let name = || name.value.clone();
        let view = |columns: &[String], query| Outlined::View {
            name: name(),
            columns: columns.to_vec(),
            query,
        };
        match kind {
            StatementKind::View(columns, query) => created.push(view(columns, text(&**query))),
            StatementKind::ForeignView(columns, query, _) => {
                created.push(view(columns, query.text().to_owned()));
            }
            StatementKind::Assertion(condition) => readers.push(value(&**condition)),
            StatementKind::Table(columns, of_table) => {
                let mut key = Vec::new();
                // The translation reports a constraint that is not supported.
                for constraint in constraints(columns, of_table, span).unwrap_or_default() {
                    readers.push(match constraint.kind {
                        Requirement::NotNull(_) => continue,
                        Requirement::Check(condition) => {
                            Outlined::Check { table: name(), condition: text(condition) }
                        }
                        Requirement::Key { columns, primary } => {
                            let columns = names(&columns);
                            key = if primary { columns.clone() } else { key };
                            Outlined::Match {
                                table: name(),
                                other: name(),
                                others: columns.clone(),
                                columns,
                            }
                        }
                        Requirement::References(columns, foreign) => Outlined::Match {
                            table: name(),
                            columns: names(&columns),
                            other: joined(&foreign.foreign_table),
                            others: names(&foreign.referred_columns),
                        },
                    });
                }
                let columns =
                    columns.iter().map(|c| (c.name.value.clone(), c.data_type.to_string()));
                let sought = find.iter().any(|sought| same_name(sought, &name()));
                created.push(Outlined::Table {
                    name: name(),
                    columns: columns.collect(),
                    key,
                    sought,
                });
            }
        }
    }
    readers.extend(script.objectives.iter().map(|(expr, ..)| value(expr)));
    readers.extend(script.query.iter().map(|(query, _)| Outlined::Query(text(query))));
    created.extend(readers);
    created
}
