//! Numbers the atoms, in the order of their tuples.
//!
//! Where nearly every tuple of some ranges is open, an id is arithmetic on the tuple, which is over
//! ten times as fast as a join. Otherwise the possible tuples are a table, and that can guard.

use std::collections::HashMap;
use std::rc::Rc;

use super::Grounder;
use super::size::MOST_ROWS;
use super::store::Atoms;
use crate::diagnostic::{Error, Result};
use crate::logic::SymbolId;
use crate::rewrite::approximate::Side;
use crate::rewrite::form::{Domain, Expr, Form, Grid, Numbered, Rel};
use crate::sql;

/// The share of its tuples that must be open for a symbol to be a grid.
const DENSE: f64 = 0.7;

#[derive(Default)]
pub(super) struct Numbering(HashMap<SymbolId, Layout>);

enum Layout {
    Grid(Rc<Grid>),
    Table(Rc<Rel>),
}

impl Numbering {
    /// Puts its id in the place of each atom.
    pub fn form(&self, form: &Form) -> Form<Numbered> {
        form.with_atoms(&|symbol, columns| {
            Form::literal(match &self.0[&symbol] {
                Layout::Grid(grid) => Expr::cell(grid, columns.to_vec()),
                Layout::Table(rel) => Expr::lookup(rel, columns.to_vec(), columns.len()),
            })
        })
    }
}

impl Grounder<'_> {
    pub(super) fn number_atoms(&mut self) -> Result<()> {
        // Atoms that never reach a solver cost nothing as a grid, however many they are.
        let unsolved = self.options.dry_run || self.specification.query.is_some();
        for symbol in self.signature.searched() {
            let (product, possible) =
                (self.signature.product(symbol), self.bounds.size(&self.signature, symbol));
            let certain = self.bounds.get(symbol, Side::Certain).map_or(0.0, |rel| rel.rows);
            let total = self.executor.store.last_atom as f64 + possible;
            let domains: Option<Vec<Domain>> = self.signature.columns(symbol).into_iter().collect();
            let ranges = domains.filter(|all| {
                all.iter().all(|domain| domain.table.is_none())
                    || self.options.dry_run && possible > 1e7
            });
            let grid = ranges.filter(|_| possible - certain >= DENSE * product);
            if total > if unsolved && grid.is_some() { 1e18 } else { MOST_ROWS as f64 } {
                return Err(self.too_many_atoms(symbol, possible));
            }
            let layout = match grid {
                Some(domains) => self.number_grid(symbol, domains),
                None => self.number_table(symbol)?,
            };
            self.numbering.0.insert(symbol, layout);
        }
        self.executor.store.symbols.sort_by_key(|atoms| atoms.symbol);
        Ok(())
    }

    fn number_grid(&mut self, symbol: SymbolId, domains: Vec<Domain>) -> Layout {
        let declared = &self.signature.vocabulary[symbol];
        let columns: Vec<(i64, i64)> =
            domains.iter().map(|domain| (domain.min, domain.size.cast_signed())).collect();
        let first = self.executor.store.last_atom + 1;
        let count = columns.iter().fold(1_i64, |count, (_, size)| count.saturating_mul(*size));
        let grid = Grid {
            name: declared.name.clone(),
            function: declared.result.is_some(),
            first,
            domains,
        };
        self.list_atoms(symbol, sql::symbol::grid_atoms(&(first..first + count), &columns), count);
        Layout::Grid(Rc::new(grid))
    }

    fn number_table(&mut self, symbol: SymbolId) -> Result<Layout> {
        let columns = self.signature.variables(symbol);
        let possible = match self.bounds.get(symbol, Side::Possible) {
            Some(rel) => Rc::clone(rel),
            None => self.set(&Form::truth(true), &columns)?,
        };
        let certain = self.bounds.get(symbol, Side::Certain).map(|rel| &rel.table);
        let (sorted, atoms) = (self.executor.table("tuples"), self.executor.table("atoms"));
        let (workspace, width) = (self.executor.workspace, columns.len());
        workspace.execute(&format!(
            "{};\n{}",
            sql::relations::create_table(
                &sorted,
                &sql::symbol::sorted_tuples(&possible.table, certain, width)
            ),
            sql::relations::create_view(
                &atoms,
                &sql::symbol::numbered(&sorted, width, self.executor.store.last_atom + 1)
            ),
        ))?;
        let count = match certain {
            Some(_) => workspace.integers(&sql::symbol::count_uncertain(&sorted))?.concat()[0],
            None => possible.rows as i64,
        };
        self.list_atoms(symbol, sql::symbol::atoms(&atoms, width, true), count);
        let rel = Rel::unnamed(atoms, possible.rows, vec![None; width + 1]);
        Ok(Layout::Table(Rc::new(self.signature.named(symbol, &rel))))
    }

    /// Enters a symbol in the store, with the next `count` ids.
    pub(super) fn list_atoms(&mut self, symbol: SymbolId, query: String, count: i64) {
        let store = &mut self.executor.store;
        let first = store.last_atom + 1;
        (store.last_atom, store.last_node) = (store.last_atom + count, store.last_atom + count);
        store.symbols.push(Atoms {
            symbol,
            name: self.signature.vocabulary[symbol].name.clone(),
            columns: self
                .signature
                .variables(symbol)
                .iter()
                .map(|column| column.encoding.clone())
                .collect(),
            query,
            ids: first..first + count,
        });
    }

    fn too_many_atoms(&self, symbol: SymbolId, atoms: f64) -> Error {
        let declared = &self.signature.vocabulary[symbol];
        let name = &declared.name;
        Error::specification(format!(
            "`{name}` would have about {atoms:.0e} atoms, which cannot fit"
        ))
        .at(&declared.span, "no sentence limits it to fewer")
        .hint(format!("bound it by a given symbol, as in `!x, y: {name}(x, y) => edge(x, y).`"))
    }
}
