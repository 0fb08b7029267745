//! Everything that decoding needs is read once. After that, a solution costs no query.

use std::collections::HashMap;

use super::AtomTable;
use super::names::column_names;
use crate::catalogue::{EncodedInstance, Knowledge};
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;
use crate::ground::{Atoms, Store};
use crate::logic::{SymbolId, Vocabulary};
use crate::solve::Assignment;
use crate::table::{Codebooks, Heading, Table};

/// The atoms of some symbols, whether they were given or searched for.
pub(crate) struct Decoder {
    symbols: Vec<AtomTable>,
}

impl Decoder {
    pub fn new(
        symbols: &[SymbolId],
        vocabulary: &Vocabulary,
        instance: &EncodedInstance,
        store: &Store,
        workspace: &Workspace,
    ) -> Result<Self> {
        let searched: HashMap<SymbolId, &Atoms> = store
            .symbols
            .iter()
            .chain(&store.assembled)
            .map(|atoms| (atoms.symbol, atoms))
            .collect();
        let mut books = Codebooks::new(workspace);
        let read = |&symbol: &SymbolId| {
            let name = vocabulary[symbol].name.clone();
            let columns = column_names(vocabulary, symbol);
            let arguments = vocabulary[symbol].arguments.len();
            let heading = |codebooks| Heading { symbol, name, arguments, columns, codebooks };
            match (&instance.symbols[symbol.0], searched.get(&symbol)) {
                (Knowledge::Given(relation), _) => {
                    let codebooks = books.all(relation.columns.iter().map(|c| &c.encoding))?;
                    AtomTable::given(heading(codebooks), relation, workspace)
                }
                (_, Some(atoms)) => {
                    AtomTable::searched(heading(books.all(&atoms.columns)?), atoms, workspace)
                }
                (_, None) => Err(Error::internal("a searched symbol has no atoms")),
            }
        };
        Ok(Self { symbols: symbols.iter().map(read).collect::<Result<_>>()? })
    }

    pub fn symbols(&self) -> &[AtomTable] {
        &self.symbols
    }

    pub fn tables(&self, assignment: &Assignment) -> Vec<Table> {
        self.symbols.iter().map(|atoms| atoms.table(assignment)).collect()
    }
}
