//! Makes the tables of given symbols that the instance lacks.
//!
//! `SUCC` on a type with gaps, such as `{1, 5, 9}`, becomes the table `{(1, 5), (5, 9)}`. A column
//! of decimals to which a rule gives more places is copied with its codes multiplied, so 1.5 goes
//! from 15 to 150. Both say what the data said, in the codes that the rewrites expect.

use std::rc::Rc;

use itertools::Itertools;

use super::execute::Executor;
use crate::catalogue::{Knowledge, Relation};
use crate::diagnostic::Result;
use crate::engine::Engine;
use crate::logic::{Formula, Part, Sort, SymbolId, TypedSpecification};
use crate::rewrite::form::{Form, Phase, Rel, Var};
use crate::rewrite::lower::rescale;
use crate::rewrite::signature::{GivenData, Signature};
use crate::sql;

pub(super) fn complete(
    specification: &TypedSpecification,
    signature: &mut Signature,
    executor: &mut Executor,
) -> Result<()> {
    let ordered = specification.parts().filter_map(|part| match part {
        Part::Formula(Formula::Successor(id, ..)) => Some(*id),
        _ => None,
    });
    for id in ordered.unique() {
        let domain = signature.domain(Sort::Type(id));
        let Some(elements) = domain.as_ref().and_then(|domain| domain.table.as_ref()) else {
            continue;
        };
        let table = executor.table("successor");
        let rows = executor.engine.fill(&table, &sql::symbol::successors(elements))?;
        let rel =
            Rel { name: "SUCC".to_owned(), ..Rel::unnamed(table, rows as f64, vec![domain; 2]) };
        signature.successors.insert(id, Rc::new(rel));
    }
    for (symbol, knowledge) in
        specification.vocabulary.symbol_ids().zip(&signature.instance.symbols)
    {
        let Knowledge::Given(relation) = knowledge else { continue };
        let columns = signature.variables(symbol);
        let scales = relation.columns.iter().map(|loaded| loaded.encoding.scale());
        if columns.iter().zip(scales).any(|(own, loaded)| own.encoding.scale() != loaded) {
            let table = executor.set(&listed(signature, symbol, relation, &columns), &columns)?;
            give(signature, symbol, &table, executor.engine)?;
        }
    }
    Ok(())
}

/// A loaded table has this tuple. A rule may have given a column more places than it came with.
pub(super) fn listed<P: Phase>(
    signature: &Signature,
    symbol: SymbolId,
    relation: &Relation,
    columns: &[Var],
) -> Form<P> {
    let loaded = signature.variables(symbol);
    let values = loaded.iter().zip(&relation.columns).map(|(variable, column)| {
        rescale(variable.expr(), column.encoding.scale(), variable.encoding.scale())
    });
    let same = Form::equal_all(columns, &values.collect_vec());
    let row = Form::given(&Rc::new(signature.rel(symbol, relation)), Var::exprs(&loaded));
    Form::exists(loaded, &row & &same)
}

/// From now on the symbol is given, by this table.
pub(super) fn give(
    signature: &mut Signature,
    symbol: SymbolId,
    table: &Rel,
    engine: &dyn Engine,
) -> Result<()> {
    let given = if signature.vocabulary[symbol].arguments.is_empty() {
        let first = engine.integers(&sql::symbol::first_of(&table.table))?;
        GivenData::Constant(first.concat().first().copied())
    } else {
        let total = signature.is_total(symbol);
        GivenData::Table(Rc::new(Rel { total, ..signature.named(symbol, table) }))
    };
    signature.give(symbol, given);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    #[test]
    fn a_successor_steps_over_gaps() {
        let sample = Sample::new(
            "type T := {1, 5, 9}  next: T * T -> Bool",
            "{ !x, y in T: next(x, y) <- SUCC(x, y). }",
            "",
        );
        assert_eq!(sample.atoms(&sample.store(), "next"), [[1, 5, 1], [5, 9, 1]]);
    }
}
