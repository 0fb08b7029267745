//! Gives the integer variables of each split symbol their ids, after those of the atoms.
//!
//! A total function has a variable for every tuple of arguments. A partial one, or a column of a
//! table, has one for each key that the bounds leave possible. Where such a key turns out to have
//! no tuple, nothing reads its number. A constraint then fixes it, so that a solution is still one
//! assignment and the number has a range.

use itertools::Itertools;

use super::execute::Executor;
use super::numbering::{self, Numbering};
use super::setting::Setting;
use super::store::{Atoms, IntegerVariables, Store};
use super::theory::{FlatTheory, origin_of};
use crate::diagnostic::Result;
use crate::logic::SymbolId;
use crate::rewrite::approximate::Side;
use crate::rewrite::bounds::Bounds;
use crate::rewrite::form::{Expr, Form, Var, WeightedSet};
use crate::rewrite::signature::{Signature, SplitSymbol};
use crate::sql;

pub(super) fn declare(
    setting: &Setting,
    bounds: &Bounds,
    numbering: &mut Numbering,
    theory: &mut FlatTheory,
    executor: &mut Executor,
) -> Result<()> {
    let Setting { specification, signature, passes, .. } = *setting;
    // The functions that a table was split into come with that table.
    let declared = specification.vocabulary.symbols.len();
    for (&symbol, split) in signature.splits.range(..SymbolId(declared)) {
        let origin = origin_of(&signature.vocabulary[symbol].span, &mut executor.store.origins);
        let columns = signature.variables(symbol);
        let (key, rest) = (split.key_of(&columns), split.rest_of(&columns));
        let others = rest.iter().filter(|column| !key.contains(column)).cloned().collect_vec();
        let possible = split.rest.and_then(|predicate| bounds.get(predicate, Side::Possible));
        let possible = possible.map(|rows| Form::given(rows, Var::exprs(&rest)));
        let keys = possible.map(|rows| executor.set(&Form::exists(others.clone(), rows), &key));
        let keys = keys.transpose()?;
        let listed =
            keys.as_ref().map_or(Form::truth(true), |it| Form::given(it, Var::exprs(&key)));
        let absent = !&Form::exists(others, signature.has_tuple(symbol, Var::exprs(&rest)));
        for &(column, number) in &split.numbers {
            let cells =
                numbering::number_integers(number, keys.as_ref(), setting, numbering, executor)?;
            let range = columns[column].domain.as_ref().map(|domain| (domain.min, domain.max));
            let encoding = columns[column].encoding.clone();
            executor.store.integers.push(IntegerVariables { origin, cells, encoding, range });

            let idle = Some(Expr::constant(range.map_or(0, |(min, max)| 0.clamp(min, max))));
            let number = Some(Form::atom(number, Var::exprs(&key)));
            let number = vec![WeightedSet::single(Expr::constant(1), number)];
            let moves = !&Form::threshold(number, idle.clone(), idle);
            let violation = Form::and([listed.clone(), absent.clone(), moves]);
            theory.forbid(origin, &Form::exists(key.clone(), violation), passes);
        }
        let whole = assembled(symbol, split, signature, &executor.store);
        executor.store.assembled.push(whole);
    }
    Ok(())
}

/// The tuples of a split symbol, whose variables are the last in the store.
fn assembled(symbol: SymbolId, split: &SplitSymbol, signature: &Signature, store: &Store) -> Atoms {
    let own = &store.integers[store.integers.len() - split.numbers.len()..];
    let columns = split.numbers.iter().map(|&(column, _)| column);
    let numbers = columns.clone().zip(own.iter().map(|it| it.cells.query.as_str())).collect_vec();
    let rest = split.rest.and_then(|predicate| store.tuples(predicate));
    let width = signature.vocabulary[symbol].columns().count();
    let query = sql::symbol::assembled(width, &split.key, &numbers, rest.map(|it| &*it.query));
    Atoms {
        numbers: columns.collect(),
        variables: own.iter().map(|it| it.cells.ids.clone()).collect(),
        ..numbering::listed(signature, symbol, query, rest.map_or(0..0, |it| it.ids.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    #[test]
    fn a_wide_function_has_one_variable_for_each_argument_after_the_atoms() {
        let vocabulary = "type T := {1..3}  type Wide := {0..1000000}  p: T -> Bool  f: T -> Wide";
        let sample = Sample::new(vocabulary, "!x in T: p(x) => f(x) > 7.", "");
        let store = sample.store();
        let tuples = sample.engine().integers(&store.assembled[0].query).unwrap();
        assert_eq!(tuples, [[1, 5, 1], [2, 6, 1], [3, 7, 1]]);
        assert_eq!(store.integers[0].range, Some((0, 1_000_000)));
    }
}
