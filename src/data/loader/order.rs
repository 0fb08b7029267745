//! The order of loading. Types that have data of their own come first, since they tell a header
//! from a row. Then the symbols' tables are staged, the other types are taken from their columns,
//! and last the symbols are encoded.

use std::cmp::Reverse;
use std::collections::HashMap;

use itertools::Itertools;

use super::fetch::Fetcher;
use super::matching::Matches;
use super::options::LoadOptions;
use super::state::Loader;
use super::summary::summary_lines;
use super::symbols::{self, Claim, SymbolLoader};
use crate::catalogue::{EncodedInstance, Knowledge, Relation};
use crate::data::domain::ColumnDomain;
use crate::data::encode::{LoadedData, mentions, scale_of_column};
use crate::data::sources::Sources;
use crate::data::typing;
use crate::diagnostic::{Error, Result, Warning};
use crate::engine::Workspace;
use crate::logic::{Role, Sort, SymbolId, TypeId, TypedSpecification, Value};

/// Loads what the specification needs, and releases the sources.
pub(crate) fn load(
    specification: &TypedSpecification,
    sources: Sources,
    options: &LoadOptions,
    workspace: &Workspace,
    warnings: &mut Vec<Warning>,
) -> Result<LoadedData> {
    let matches = Matches::find(specification, &sources, options)?;
    let unused = matches.check_unused(specification, &sources, options, warnings)?;
    let cx = sources.context(workspace, warnings);
    let mut loader = Loader::new(specification, &sources, options, cx);
    let instance = loader.run(&matches)?;
    Ok(LoadedData {
        summary: summary_lines(&loader, &instance, &unused),
        instance,
        provenance: loader.provenance,
    })
}

impl Loader<'_> {
    fn run(&mut self, matches: &Matches) -> Result<EncodedInstance> {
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
        let mut instance =
            EncodedInstance { types: elements.collect(), ..EncodedInstance::default() };
        for id in vocabulary.symbol_ids() {
            instance.symbols.push(self.build_symbol(id, &types, &mut instance.listed)?);
        }
        mentions::resolve(self.specification, &types, &mut instance, self.cx.tables)?;
        self.cx.tables.drop_temporary()?;
        Ok(instance)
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

    fn build_symbol(
        &self,
        id: SymbolId,
        types: &[ColumnDomain],
        listed: &mut HashMap<usize, Relation>,
    ) -> Result<Knowledge> {
        let (symbol, tables) = (&self.specification.vocabulary[id], self.cx.tables);
        let table = self.symbol_tables[id.0].as_ref();
        let domain = |(column, sort)| match sort {
            Sort::Type(of) => Ok(types[of.0].clone()),
            Sort::Real | Sort::Clock(_) => {
                let scale =
                    table.map_or(Ok(0), |staged| scale_of_column(staged, column, tables))?;
                let listed = self.statements(id).map(|statement| symbols::scale(statement, column));
                Ok(ColumnDomain::built_in(sort, listed.fold(scale, u32::max)))
            }
            _ => Ok(ColumnDomain::built_in(sort, 0)),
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
