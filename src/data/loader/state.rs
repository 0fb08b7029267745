//! What has been loaded so far.

use super::options::LoadOptions;
use crate::catalogue::ColumnSchema;
use crate::data::context::Context;
use crate::data::domain::ColumnDomain;
use crate::data::sources::Sources;
use crate::data::staged::Staged;
use crate::diagnostic::{Error, nearest};
use crate::logic::{Enumeration, Interpretation, SymbolId, TypeId, TypedSpecification};

pub(super) struct Loader<'a> {
    pub specification: &'a TypedSpecification,
    pub sources: &'a Sources,
    pub options: &'a LoadOptions,
    pub cx: Context<'a>,
    pub types: Vec<Option<ColumnDomain>>,
    /// The table of each type and of each symbol.
    pub type_tables: Vec<Option<Staged>>,
    pub symbol_tables: Vec<Option<Staged>>,
    pub provenance: Vec<Option<ColumnSchema>>,
}

impl<'a> Loader<'a> {
    pub fn new(
        specification: &'a TypedSpecification,
        sources: &'a Sources,
        options: &'a LoadOptions,
        cx: Context<'a>,
    ) -> Self {
        let vocabulary = &specification.vocabulary;
        let (types, symbols) = (vocabulary.types.len(), vocabulary.symbols.len());
        let (type_tables, symbol_tables) = (vec![None; types], vec![None; symbols]);
        Self {
            specification,
            sources,
            options,
            cx,
            types: vec![None; types],
            type_tables,
            symbol_tables,
            provenance: vec![None; types],
        }
    }

    pub fn enumerations(&self, id: TypeId) -> impl Iterator<Item = &'a Enumeration> + use<'a> {
        self.specification.structure.enumerations.iter().filter(move |listed| listed.of == id)
    }

    pub fn statements(&self, id: SymbolId) -> impl Iterator<Item = &'a Interpretation> + use<'a> {
        self.specification.structure.interpretations.iter().filter(move |listed| listed.of == id)
    }

    pub fn no_data(&self, error: Error, name: &str) -> Error {
        let error = error.hint(format!(
            "give it by a table named `{name}`, in a structure, or with --set or --bind"
        ));
        let entries = self.sources.entries();
        let near = nearest(name, entries.iter().map(|entry| entry.name.as_str()));
        match entries.iter().find(|entry| Some(entry.name.as_str()) == near) {
            Some(entry) => error.hint(format!("the nearest table is {}", entry.origin)),
            None => error,
        }
    }
}
