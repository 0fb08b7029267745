//! Gives each atom that the bounds leave open an id, in the order of the tuples.
//!
//! Where nearly every tuple of some ranges is open, the symbol is a *grid*, and an id is arithmetic
//! on the tuple: over `{1..3}`, `p(x, y)` becomes `2 + (x - 1) * 3 + (y - 1)`. That is over ten
//! times as fast as a join. Otherwise the possible tuples are a table with a column of ids, in
//! which a certain tuple has the id of true. That table can guard.
//!
//! Either way distinct open atoms have distinct ids, and a tuple with no id is false in every
//! solution that the bounds keep. A grid ignores its bounds, which the constraints still enforce.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use itertools::Itertools;

use super::execute::Executor;
use super::options::GroundOptions;
use super::setting::Setting;
use super::size::MOST_ROWS;
use super::store::{Atoms, Store};
use crate::diagnostic::{Error, Result};
use crate::logic::{Symbol, SymbolId};
use crate::passes::{Cutoff, Pass};
use crate::rewrite::approximate::Side;
use crate::rewrite::bounds::Bounds;
use crate::rewrite::form::{Domain, Expr, Form, Grid, Numbered, Rel, Var};
use crate::rewrite::signature::Signature;
use crate::sql;
use crate::sql::relations::{create_table, create_view};

/// The share of its tuples that must be open for a symbol to be a grid.
const DENSE: Cutoff<f64> = Cutoff { name: "dense", usual: 0.7, low: 0.0 };

/// A dry run lists no more atoms than this. It shows the plan as if their types had no gaps.
const MOST_LISTED_DRY: f64 = 1e7;

/// The most atoms in grids that no solver will read. Their ids only have to fit in 64 bits.
const MOST_UNSOLVED: f64 = 1e18;

/// How to find the ids of each searched symbol.
pub(super) struct Numbering(HashMap<SymbolId, AtomIds>);

enum AtomIds {
    Grid(Rc<Grid>),
    Table(Rc<Rel>),
}

impl Numbering {
    /// Puts its id in the place of each atom.
    pub fn form(&self, form: &Form) -> Form<Numbered> {
        form.with_atoms(&|symbol, columns| {
            Form::literal(match &self.0[&symbol] {
                AtomIds::Grid(grid) => Expr::cell(grid, columns.to_vec()),
                AtomIds::Table(rel) => Expr::lookup(rel, columns.to_vec(), columns.len()),
            })
        })
    }
}

/// Numbers every searched symbol, and lists its atoms in the store.
pub(super) fn number(
    setting: &Setting,
    bounds: &Bounds,
    options: &GroundOptions,
    executor: &mut Executor,
) -> Result<Numbering> {
    let Setting { specification, signature, passes, .. } = *setting;
    let unsolved = options.dry_run || specification.query.is_some();
    let mut numbering = HashMap::new();
    for symbol in signature.searched() {
        let declared = &signature.vocabulary[symbol];
        let (product, possible) = (signature.product(symbol), bounds.size(signature, symbol));
        debug_assert!(possible.is_finite(), "`{}` is unlimited", declared.name);
        let certain = bounds.get(symbol, Side::Certain).map_or(0.0, |rel| rel.rows);
        let domains: Option<Vec<Domain>> = signature.columns(symbol).into_iter().collect();
        let ranges = domains.filter(|all| {
            all.iter().all(|domain| domain.table.is_none())
                || options.dry_run && possible > MOST_LISTED_DRY
        });
        let is_dense = possible - certain >= passes.cutoff(DENSE) * product;
        let grid = ranges.filter(|_| is_dense && passes.has(Pass::Grids));
        let most = if unsolved && grid.is_some() { MOST_UNSOLVED } else { MOST_ROWS as f64 };
        if executor.store.last_atom as f64 + possible > most {
            return Err(too_many_atoms(declared, possible));
        }
        let how = if grid.is_some() { "arithmetic" } else { "a table" };
        tracing::debug!(symbol = declared.name, possible, certain, "numbered the atoms by {how}");
        let tuples = Tuples { symbol, columns: signature.variables(symbol), signature };
        let [possible, certain] = [Side::Possible, Side::Certain].map(|it| bounds.get(symbol, it));
        let (ids, atoms) = match grid {
            Some(domains) => tuples.as_grid(domains, executor),
            None => tuples.as_table(possible, certain, executor)?,
        };
        list_atoms(&mut executor.store, atoms);
        numbering.insert(symbol, ids);
    }
    executor.store.symbols.sort_by_key(|atoms| atoms.symbol);
    Ok(Numbering(numbering))
}

/// Numbers the integer variables of a function: one for each tuple of `keys`, or else of its types.
pub(super) fn number_integers(
    symbol: SymbolId,
    keys: Option<&Rc<Rel>>,
    setting: &Setting,
    numbering: &mut Numbering,
    executor: &mut Executor,
) -> Result<Atoms> {
    let Setting { signature, passes, .. } = *setting;
    let count = keys.map_or_else(|| signature.product(symbol), |keys| keys.rows);
    if executor.store.last_node as f64 + count > MOST_ROWS as f64 {
        return Err(too_many_atoms(&signature.vocabulary[symbol], count));
    }
    let mut columns = signature.variables(symbol);
    columns.pop();
    let tuples = Tuples { symbol, columns, signature };
    let domains = tuples.columns.iter().map(|it| it.domain.clone().filter(|it| it.table.is_none()));
    let (ids, cells) = match domains.collect::<Option<_>>() {
        Some(all) if keys.is_none() && passes.has(Pass::Grids) => tuples.as_grid(all, executor),
        _ => tuples.as_table(keys, None, executor)?,
    };
    numbering.0.insert(symbol, ids);
    executor.store.last_node = cells.ids.end - 1;
    Ok(cells)
}

/// The tuples of a symbol that get the next ids.
struct Tuples<'a> {
    symbol: SymbolId,
    columns: Vec<Var>,
    signature: &'a Signature<'a>,
}

impl Tuples<'_> {
    fn as_grid(&self, domains: Vec<Domain>, executor: &Executor) -> (AtomIds, Atoms) {
        let declared = &self.signature.vocabulary[self.symbol];
        let columns =
            domains.iter().map(|domain| (domain.min, domain.size.cast_signed())).collect_vec();
        let first = executor.store.last_node + 1;
        let count = columns.iter().fold(1_i64, |count, (_, size)| count.saturating_mul(*size));
        let ids = first..first + count;
        let query = sql::symbol::grid_atoms(executor.engine.dialect(), &ids, &columns);
        let (name, function) = (declared.name.clone(), domains.len() > declared.arguments.len());
        (AtomIds::Grid(Rc::new(Grid { name, function, first, domains })), self.listed(query, ids))
    }

    fn as_table(
        &self,
        possible: Option<&Rc<Rel>>,
        certain: Option<&Rc<Rel>>,
        executor: &mut Executor,
    ) -> Result<(AtomIds, Atoms)> {
        let possible = match possible {
            Some(rel) => Rc::clone(rel),
            None => executor.set(&Form::truth(true), &self.columns)?,
        };
        let (certain, width) = (certain.map(|rel| &rel.table), self.columns.len());
        let (sorted, atoms) = (executor.table("tuples"), executor.table("atoms"));
        let (engine, first) = (executor.engine, executor.store.last_node + 1);
        let statements = [
            create_table(&sorted, &sql::symbol::sorted_tuples(&possible.table, certain, width)),
            create_view(&atoms, &sql::symbol::numbered(&sorted, width, first)),
        ];
        engine.execute(&statements.join(";\n"))?;
        let count = match certain {
            Some(_) => engine.integers(&sql::symbol::count_uncertain(&sorted))?.concat()[0],
            None => possible.rows as i64,
        };
        let listed = self.listed(sql::symbol::atoms(&atoms, width, true), first..first + count);
        let domains = self.columns.iter().map(|column| column.domain.clone());
        let rel = Rel {
            columns: domains.chain([None]).collect(),
            ..self.signature.named(self.symbol, &Rel::unnamed(atoms, possible.rows, Vec::new()))
        };
        Ok((AtomIds::Table(Rc::new(rel)), listed))
    }

    fn listed(&self, query: String, ids: Range<i64>) -> Atoms {
        Atoms {
            symbol: self.symbol,
            name: self.signature.vocabulary[self.symbol].name.clone(),
            columns: self.columns.iter().map(|column| column.encoding.clone()).collect(),
            query,
            ids,
            numbers: Vec::new(),
            variables: Vec::new(),
        }
    }
}

/// All the columns of a symbol, as a query lists them under some ids.
pub(super) fn listed(
    signature: &Signature,
    symbol: SymbolId,
    query: String,
    ids: Range<i64>,
) -> Atoms {
    Tuples { symbol, columns: signature.variables(symbol), signature }.listed(query, ids)
}

/// Enters a symbol in the store. Its ids are the next ones.
pub(super) fn list_atoms(store: &mut Store, atoms: Atoms) {
    debug_assert_eq!(
        atoms.ids.start,
        store.last_atom + 1,
        "the ids of atoms come before all others"
    );
    store.last_atom = atoms.ids.end - 1;
    store.last_node = store.last_atom;
    store.symbols.push(atoms);
}

fn too_many_atoms(declared: &Symbol, atoms: f64) -> Error {
    let name = &declared.name;
    Error::too_large(format!("`{name}` would have about {atoms:.0e} atoms, which cannot fit"))
        .at(&declared.span, "no sentence limits it to fewer")
        .hint(format!("bound it by a given symbol, as in `!x, y: {name}(x, y) => edge(x, y).`"))
}

#[cfg(test)]
mod tests {
    use super::super::testing::Sample;

    fn atoms(theory: &str) -> Vec<Vec<i64>> {
        let sample = Sample::new("type T := {1..4}  p: T -> Bool", theory, "");
        sample.atoms(&sample.store(), "p")
    }

    #[test]
    fn a_grid_has_an_id_for_every_tuple() {
        assert_eq!(atoms("~p(2)."), [[1, 2], [2, 3], [3, 4], [4, 5]]);
    }

    #[test]
    fn a_table_lacks_the_false_tuples_and_has_true_for_the_certain_ones() {
        assert_eq!(atoms("~p(2). p(3)."), [[1, 2], [3, 1], [4, 3]]);
    }
}
