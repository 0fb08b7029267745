//! A recursive query is an inductive definition with two rules.
//!
//! ```text
//! WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT b FROM r JOIN edge ON a = n)
//!
//! { r(1).   r(b) <- r(n) & edge(a, b) & a = n. }
//! ```
//!
//! SQL feeds only the newest rows back into the query, and the definition all rows so far. Both
//! reach the least fixpoint if each row is derived from one earlier row. So the second part must
//! name the query once, and only as a table in a join.

use crate::catalogue::Kind;
use crate::diagnostic::{Result, Span};
use crate::logic::{Definition, Formula, Mode, Part, Rule, SymbolId};
use crate::syntax::sql::bags::{BagColumn, RowBag, SearchedTable};
use crate::syntax::sql::state::GivenTables;
use crate::syntax::sql::text::places::unsupported;

/// The table has the rows of each part.
pub(crate) fn definition(table: &SearchedTable, parts: [RowBag; 2], span: &Span) -> Formula {
    let rule = |rows: RowBag| Rule {
        columns: (table.columns.iter().zip(&rows.columns))
            .flat_map(|(own, new)| new.value.cells(&own.kind, own.nullable))
            .collect(),
        variables: rows.variables,
        head: table.symbol,
        body: rows.condition,
    };
    Formula::Definition(Definition {
        mode: Mode::WellFounded,
        rules: parts.map(rule).into(),
        span: span.clone(),
    })
}

/// Refuses a second part for which the definition would not mean what the query means.
pub(crate) fn check_step(
    base: &RowBag,
    step: &RowBag,
    symbol: SymbolId,
    span: &Span,
    data: &GivenTables,
) -> Result<()> {
    let uses = Part::Formula(&step.condition).symbols().filter(|&used| used == symbol);
    if uses.count() != 1 || !is_joined(&step.condition, symbol) {
        return Err(unsupported("recursion through NOT, OR, EXCEPT or an aggregate", span)
            .hint("join the recursive query to other tables, and test its result afterwards"));
    }
    // SQL casts each new row to the types of the first ones, and that may round.
    let native =
        |column: &BagColumn| column.value.origin.map(|origin| &data.field(origin.field).native);
    let fits = |(old, new): (&BagColumn, &BagColumn)| match (&old.value.kind, &new.value.kind) {
        (Kind::Decimal, Kind::Decimal) => native(old).is_some() && native(old) == native(new),
        (old, new) => old == new || *new == Kind::Null,
    };
    if base.columns.len() != step.columns.len() || !base.columns.iter().zip(&step.columns).all(fits)
    {
        return Err(unsupported(
            "a recursive query whose two parts differ in their columns' types",
            span,
        )
        .hint("CAST both to the same types, and count in whole numbers"));
    }
    Ok(())
}

/// Whether an atom of the symbol must hold for the formula to hold.
fn is_joined(formula: &Formula, symbol: SymbolId) -> bool {
    match formula {
        Formula::Atom(own, _) => *own == symbol,
        Formula::And(parts) => parts.iter().any(|part| is_joined(part, symbol)),
        Formula::Exists(_, body) => is_joined(body, symbol),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::sql::testing::assertion;

    #[test]
    fn each_part_is_a_rule() {
        let query =
            "WITH RECURSIVE r (k) AS (SELECT n FROM pick UNION SELECT k + 1 FROM r WHERE k < 5)";
        assert_eq!(
            assertion(&format!("EXISTS ({query} SELECT * FROM r WHERE k = 4)")),
            [
                "{ !pick_n: r(pick_n) <- pick(pick_n). !r_k: r(r_k + 1) <- r(r_k) & r_k < 5. }",
                "?r_k: r(r_k) & r_k = 4"
            ]
        );
    }
}
