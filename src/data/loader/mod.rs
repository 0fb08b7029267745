//! The order of loading. Types that have data of their own come first, since they tell a header
//! from a row. Then the symbols' tables are staged, the other types are taken from their columns,
//! and last the symbols are encoded.

mod elements;

use std::cmp::Reverse;
use std::collections::HashMap;

use itertools::Itertools;

use super::domain::Domain;
use super::fetch::Fetcher;
use super::matching::Matches;
use super::source::{Context, Sources};
use super::staged::Staged;
use super::symbols::{self, Claim, SymbolLoader};
use super::{Options, encode, mentions, typing};
use crate::catalogue::{ColumnSchema, Instance, Knowledge, Relation};
use crate::diagnostic::{Error, Result, nearest};
use crate::logic::{
    Enumeration, Interpretation, Role, Sort, Specification, SymbolId, TypeId, Value,
};

pub(super) struct Loader<'a> {
    pub specification: &'a Specification,
    pub sources: &'a Sources,
    options: &'a Options,
    cx: Context<'a>,
    types: Vec<Option<Domain>>,
    /// The table of each type and of each symbol.
    pub type_tables: Vec<Option<Staged>>,
    pub symbol_tables: Vec<Option<Staged>>,
    pub provenance: Vec<Option<ColumnSchema>>,
}

impl<'a> Loader<'a> {
    pub fn new(
        specification: &'a Specification,
        sources: &'a Sources,
        options: &'a Options,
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

    pub fn run(&mut self, matches: &Matches) -> Result<Instance> {
        let vocabulary = &self.specification.vocabulary;
        let depth = |&id: &TypeId| vocabulary.ancestors(Sort::Type(id)).count();
        let parents_first = vocabulary.type_ids().sorted_by_key(depth).collect_vec();
        for &id in &parents_first {
            self.fetch_type(id, matches)?;
            if self.has_own_data(id) && self.parent(id).is_some() {
                self.build_type(id)?;
            }
        }
        // A narrow table says least about its own first row, so it goes last.
        let width = |&id: &SymbolId| Reverse(vocabulary[id].columns().count());
        for id in vocabulary.symbol_ids().sorted_by_key(width) {
            let (entry, column) = (matches.symbols[id.0], matches.columns[id.0]);
            let fetcher = Fetcher {
                vocabulary,
                sources: self.sources,
                types: &self.types,
                staged: &self.symbol_tables,
            };
            let staged =
                entry.map(|entry| fetcher.tuples(&vocabulary[id], entry, column, &mut self.cx));
            self.symbol_tables[id.0] = staged.transpose()?;
            self.skip_missing_words(id)?;
        }
        let staged = self.type_tables.iter().chain(&self.symbol_tables).flatten();
        matches.check_overlooked(
            self.specification,
            (self.sources, self.options),
            staged,
            &mut self.cx,
        )?;
        vocabulary.symbol_ids().try_for_each(|id| self.check_given(id))?;
        for &id in &parents_first {
            if self.types[id.0].is_none() {
                self.build_type(id)?;
            }
        }
        let types = self.types.iter().flatten().cloned().collect_vec();
        let elements = types.iter().filter_map(|domain| domain.elements.clone());
        let mut instance = Instance { types: elements.collect(), ..Instance::default() };
        for id in vocabulary.symbol_ids() {
            instance.symbols.push(self.build_symbol(id, &types, &mut instance.listed)?);
        }
        mentions::resolve(self.specification, &types, &mut instance, self.cx.tables)?;
        self.cx.tables.drop_temporary()?;
        Ok(instance)
    }

    pub fn enumerations(&self, id: TypeId) -> impl Iterator<Item = &'a Enumeration> + use<'a> {
        self.specification.structure.enumerations.iter().filter(move |listed| listed.of == id)
    }

    pub fn statements(&self, id: SymbolId) -> impl Iterator<Item = &'a Interpretation> + use<'a> {
        self.specification.structure.interpretations.iter().filter(move |listed| listed.of == id)
    }

    fn skip_missing_words(&mut self, id: SymbolId) -> Result<()> {
        let (specification, tables) = (self.specification, self.cx.tables);
        let Some(staged) = &mut self.symbol_tables[id.0] else { return Ok(()) };
        for (at, sort) in specification.vocabulary[id].columns().enumerate() {
            let Sort::Type(root) = specification.vocabulary.root(sort) else { continue };
            let is_element = |mark: &str| {
                let value = Value::Text(mark.to_owned());
                let listed = self.types[root.0].as_ref().map(|domain| domain.code(&value, tables));
                Ok(listed.transpose()?.flatten().is_some()
                    || mentions::names(specification, &value))
            };
            typing::skip_missing_words(staged, at, is_element, &mut self.cx)?;
        }
        Ok(())
    }

    fn check_given(&self, id: SymbolId) -> Result<()> {
        let symbol = &self.specification.vocabulary[id];
        let has_data = self.symbol_tables[id.0].is_some() || self.statements(id).next().is_some();
        if has_data || !self.must_be_given(id) || self.options.allow_missing {
            return Ok(());
        }
        let error =
            Error::data(format!("`{}` must be given, and there are no data for it", symbol.name));
        Err(self.no_data(error.at(&symbol.span, ""), &symbol.name))
    }

    fn must_be_given(&self, id: SymbolId) -> bool {
        self.specification.vocabulary[id].role == Role::Given && !self.options.find.contains(&id)
    }

    fn no_data(&self, error: Error, name: &str) -> Error {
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

    fn build_symbol(
        &self,
        id: SymbolId,
        types: &[Domain],
        listed: &mut HashMap<usize, Relation>,
    ) -> Result<Knowledge> {
        let (symbol, tables) = (&self.specification.vocabulary[id], self.cx.tables);
        let table = self.symbol_tables[id.0].as_ref();
        let domain = |(column, sort)| match sort {
            Sort::Type(of) => Ok(types[of.0].clone()),
            Sort::Real | Sort::Clock(_) => {
                let scale = table.map_or(Ok(0), |staged| encode::scale(staged, column, tables))?;
                let listed = self.statements(id).map(|statement| symbols::scale(statement, column));
                Ok(Domain::built_in(sort, listed.fold(scale, u32::max)))
            }
            _ => Ok(Domain::built_in(sort, 0)),
        };
        let domains = symbol.columns().enumerate().map(domain).collect::<Result<_>>()?;
        let loader = SymbolLoader { symbol, domains, tables };
        let stated = self.statements(id).map(|statement| loader.of_statement(statement));
        let claims: Vec<Claim> =
            stated.chain(table.map(|staged| loader.of_table(staged))).try_collect()?;
        if claims.is_empty() {
            let given = self.must_be_given(id).then(|| loader.empty()).transpose()?;
            return Ok(given.map_or(Knowledge::Unknown, Knowledge::Given));
        }
        listed
            .extend(claims.iter().find_map(|claim| claim.listed.clone()).map(|rows| (id.0, rows)));
        loader.knowledge(&claims)
    }
}
