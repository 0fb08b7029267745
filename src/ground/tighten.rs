//! Runs the query for one bound of one symbol, if that is affordable.
//!
//! A bound only saves work, so one that is too dear or that fails is skipped. The exception is a
//! symbol over all integers, which has no atoms until a bound lists them.

use std::rc::Rc;

use super::execute::Executor;
use super::fallback::{self, OUTGROWN, UNGUARDED};
use crate::diagnostic::Result;
use crate::logic::SymbolId;
use crate::passes::Cutoff;
use crate::rewrite::approximate::Side;
use crate::rewrite::bounds::Bounds;
use crate::rewrite::estimate;
use crate::rewrite::form::{Form, Given, Rel, Var};
use crate::rewrite::signature::Signature;

/// A bound that would take more rows to find waits for a better one.
pub(super) const MOST_WORK: Cutoff<f64> = Cutoff { name: "work of a bound", usual: 3e7, low: 4.0 };

/// The tuples of a symbol that are certain, or possible. It is at least as tight as the old bound.
pub(super) struct NewBound<'a> {
    pub symbol: SymbolId,
    pub side: Side,
    pub columns: &'a [Var],
    pub form: Form<Given>,
}

/// Takes the new bound unless it is skipped, and then says whether it changed anything.
pub(super) fn tighten(
    bounds: &mut Bounds,
    NewBound { symbol, side, columns, form }: NewBound,
    most_work: f64,
    signature: &Signature,
    executor: &mut Executor,
) -> Result<Option<bool>> {
    let declared = &signature.vocabulary[symbol];
    let _symbol = tracing::debug_span!("bound", symbol = declared.name, ?side).entered();
    let (old, product) = (bounds.get(symbol, side).map(|rel| rel.rows), signature.product(symbol));
    let work = estimate::rows(columns, std::slice::from_ref(&form));
    if old.is_none() && work > most_work && work > product / 2.0 {
        tracing::debug!(work, "skipped a bound that would cost more than it saves");
        return Ok(None);
    }
    // A formula with no plan leaves some number without a range, which is reported later.
    let planned = executor.plan_set(&form, columns);
    let Some(step) = fallback::attempt(planned, UNGUARDED, "skipped a bound that is not finite")?
    else {
        return Ok(None);
    };
    let expected = if product.is_finite() { OUTGROWN } else { &[] };
    let rows =
        fallback::attempt(executor.run(step), expected, "skipped a bound whose query failed");
    let Some(rows) = rows.map_err(|error| error.or_at(&declared.span, ""))? else {
        return Ok(None);
    };
    let (rows, before) =
        (rows as f64, old.unwrap_or(if side == Side::Certain { 0.0 } else { product }));
    debug_assert!(
        if side == Side::Certain { rows >= before } else { rows <= before },
        "equal sizes mean equal bounds only if each bound is within the last"
    );
    if rows != before {
        tracing::debug!(before, rows, "tightened a bound");
        let rel = Rel::unnamed(executor.plan().step(step).table.clone(), rows, Vec::new());
        bounds.0.insert((symbol, side), Rc::new(signature.named(symbol, &rel)));
    }
    Ok(Some(rows != before))
}
