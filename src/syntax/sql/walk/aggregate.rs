//! The call of an aggregate. Its `FILTER` and its argument are translated for one member of the
//! group, and `steps::aggregate` adds the members up.

use std::rc::Rc;

use sqlparser::ast::Function;

use super::select::filter;
use super::translation::Translation;
use super::value::value;
use crate::catalogue::Kind;
use crate::diagnostic::{Error, Result};
use crate::logic::Formula;
use crate::syntax::sql::bags::{RowBag, SqlScope, SqlValue, build};
use crate::syntax::sql::steps::aggregate::AggregateCall;
use crate::syntax::sql::text::mentions::Mentions;
use crate::syntax::sql::text::places::unsupported;
use crate::syntax::sql::text::shapes::{arguments, function_name, is_distinct};

pub(super) fn aggregate(
    function: &Function,
    scope: &Rc<SqlScope>,
    cx: &mut Translation,
) -> Result<SqlValue> {
    let (name, span) = (function_name(function), scope.span(&function.name));
    let (mut members, inside) = members(function, scope)?;
    if let Some(test) = &function.filter {
        let mark = cx.faults.mark();
        filter(&mut members, test, &inside, cx)?;
        cx.faults.close_failures(mark, &members);
    }
    let mark = cx.faults.mark();
    let each = match arguments(function).as_deref() {
        Some([argument]) => value(argument, &inside, cx)?,
        None | Some([]) if name == "count" => {
            SqlValue::new(build::integer(1), Formula::Truth(true), Kind::Integer)
        }
        _ => return Err(unsupported(&format!("`{name}` with these arguments"), &span)),
    };
    cx.faults.close(mark, &members);
    let call = AggregateCall { name, distinct: is_distinct(function), span };
    call.over(members, each, &scope.place, &mut cx.data, &mut cx.symbols)
}

/// The rows that an aggregate ranges over, and the scope of one of them.
fn members(function: &Function, scope: &Rc<SqlScope>) -> Result<(RowBag, Rc<SqlScope>)> {
    let span = || scope.span(&function.name);
    let Some(group) = &scope.group else {
        return Err(Error::specification("an aggregate cannot stand here")
            .at(&span(), "it belongs in SELECT or HAVING")
            .hint("make it a query of its own, as in `(SELECT SUM(x) FROM t)`"));
    };
    let columns = Mentions::of(function).columns;
    let own = |name| scope.matching(name).next().is_some();
    let outer = |name| scope.sees_column(name);
    if !columns.iter().any(|(name, _)| own(name)) && columns.iter().any(|(name, _)| outer(name)) {
        return Err(unsupported("an aggregate of nothing but columns of an outer query", &span()));
    }
    Ok((group.members.clone(), Rc::new(SqlScope { group: None, ..SqlScope::clone(scope) })))
}
