//! The statements of a specification, then its objectives and its query.
//!
//! Tables and views are read in the order written, and each is visible from there on. Constraints
//! and assertions are translated afterwards, and see them all.

mod assertions;
mod constraints;
mod create;
mod domain;
mod numbers;
mod references;
mod schema;

use self::schema::SqlSchema;
use super::bags::TextId;
use super::text::constraints::constraints;
use super::text::parse::{Script, SqlStatement, StatementKind};
use super::walk::Translation;
use crate::diagnostic::Result;

pub(super) fn translate(script: &Script, find: &[String], cx: &mut Translation) -> Result<()> {
    let mut schema = SqlSchema::new(cx.fields.is_survey());
    for statement in &script.statements {
        create::create(statement, find, &mut schema, &mut cx.data, &mut cx.symbols)
            .map_err(|error| error.or_at(&statement.span, ""))?;
    }
    for SqlStatement { name, kind, span } in &script.statements {
        let scope = schema.scope(span, TextId::Specification);
        match kind {
            StatementKind::Table(columns, of_table) => {
                for constraint in constraints(columns, of_table, span)? {
                    constraints::constrain(name, &constraint, &scope, cx)?;
                }
                constraints::hold_to_types(name, columns, &scope, cx)?;
            }
            StatementKind::Assertion(test) => assertions::assert(name, test, &schema, &scope, cx)?,
            StatementKind::View(..) | StatementKind::ForeignView(..) => {}
        }
    }
    for (at, (expr, span, maximize)) in script.objectives.iter().enumerate() {
        let scope = schema.scope(span, TextId::Objective(at));
        assertions::objective(expr, *maximize, &schema, &scope, cx)?;
    }
    script.query.iter().try_for_each(|(query, span)| {
        assertions::answer(query, &schema, &schema.scope(span, TextId::Query), cx)
    })
}
