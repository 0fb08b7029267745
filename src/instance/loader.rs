//! The order of loading. Types that have data of their own come first, since they tell a header
//! from a row. Then the symbols' tables are staged, the other types are taken from their columns,
//! and last the symbols are encoded.

use std::cmp::Reverse;
use std::collections::HashMap;

use itertools::Itertools;

use super::domain::Domain;
use super::fetch::Fetcher;
use super::matching::Matches;
use super::source::{Context, Sources};
use super::staged::Staged;
use super::symbols::{self, Claim, SymbolLoader};
use super::types::{self, Elements, Parent};
use super::typing::{self, Purpose};
use super::{Options, encode, listed, mentions};
use crate::catalogue::{ColumnSchema, Instance, Knowledge, Relation};
use crate::diagnostic::{Error, Result, nearest};
use crate::logic::{
    Enumeration, Interpretation, Item, Rest, Role, Sort, Specification, SymbolId, TypeId, Value,
};
use crate::sql::relations;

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

    fn has_own_data(&self, id: TypeId) -> bool {
        self.type_tables[id.0].is_some() || self.enumerations(id).next().is_some()
    }

    /// What a type is part of, once that is known.
    fn parent(&self, id: TypeId) -> Option<Parent<'_>> {
        match self.specification.vocabulary[id].parent {
            None => Some(Parent::None),
            Some(Sort::Type(parent)) => self.types[parent.0].as_ref().map(Parent::Type),
            Some(sort) => Some(Parent::BuiltIn(sort)),
        }
    }

    fn fetch_type(&mut self, id: TypeId, matches: &Matches) -> Result<()> {
        let listed = self.enumerations(id).next().is_some();
        let vocabulary = &self.specification.vocabulary;
        let fetcher = Fetcher {
            vocabulary,
            sources: self.sources,
            types: &self.types,
            staged: &self.symbol_tables,
        };
        self.type_tables[id.0] = match (matches.types[id.0], matches.spare[id.0]) {
            (Some(entry), _) => fetcher.elements(id, entry, listed, &mut self.cx)?,
            (None, Some(entry)) if !listed => fetcher.spare_elements(id, entry, &mut self.cx)?,
            _ => None,
        };
        Ok(())
    }

    /// Each list and table that gives all of a type's elements.
    fn own_elements(&self, id: TypeId) -> impl Iterator<Item = Elements> + use<'a> {
        let lists =
            self.enumerations(id).map(|e| Elements { items: e.items.clone(), columns: Vec::new() });
        let table = self.type_tables[id.0].clone();
        lists.chain(table.map(|staged| Elements { items: Vec::new(), columns: vec![staged] }))
    }

    /// Adds the values in the given columns of a type and of its subtypes. Says if there are any such.
    fn gather(&self, id: TypeId, into: &mut Elements) -> bool {
        let vocabulary = &self.specification.vocabulary;
        let mut found = false;
        for (symbol, table) in vocabulary.symbol_ids().zip(&self.symbol_tables) {
            for column in vocabulary[symbol].columns().positions(|sort| sort == Sort::Type(id)) {
                into.columns.extend(table.iter().map(|staged| staged.elements_in(column)));
                found |= table.is_some();
                for statement in self.statements(symbol) {
                    found = true;
                    into.items.extend(listed::column(&statement.rows, column));
                    into.items.extend(listed::column(&statement.false_rows, column));
                    let is_value = column == vocabulary[symbol].arguments.len();
                    if let (Rest::Default(value, span), true) = (&statement.rest, is_value) {
                        into.items.push(Item::Tuple(vec![value.clone()], span.clone()));
                    }
                }
            }
        }
        for child in vocabulary.type_ids().filter(|&t| vocabulary[t].parent == Some(Sort::Type(id)))
        {
            let Some(own) = self.own_elements(child).next() else {
                found |= self.gather(child, into);
                continue;
            };
            into.items.extend(own.items);
            into.columns.extend(own.columns);
            found = true;
        }
        found
    }

    fn inferred_elements(&self, id: TypeId) -> Result<Elements> {
        let vocabulary = &self.specification.vocabulary;
        let mut elements = Elements::default();
        let found = self.gather(id, &mut elements);
        if self.options.allow_missing {
            let inside =
                |of: TypeId| vocabulary.ancestors(Sort::Type(of)).contains(&Sort::Type(id));
            let named = mentions::elements(self.specification).filter(|(of, _)| inside(*of));
            elements.items.extend(named.map(|(_, item)| item));
        } else if !found {
            let name = &vocabulary[id].name;
            let error = Error::new(format!("the type `{name}` has no elements"))
                .at(&vocabulary[id].span, "");
            return Err(self.no_data(error, name));
        }
        Ok(elements)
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

    fn purpose(&self, id: TypeId) -> Purpose<'a> {
        let vocabulary = &self.specification.vocabulary;
        let is_argument =
            vocabulary.symbols.iter().any(|symbol| symbol.arguments.contains(&Sort::Type(id)));
        Purpose {
            name: &vocabulary[id].name,
            is_ordered: mentions::is_ordered(self.specification, id),
            is_measure: !is_argument && !self.has_own_data(id),
        }
    }

    fn build_type(&mut self, id: TypeId) -> Result<()> {
        let (declared, tables) = (&self.specification.vocabulary[id], self.cx.tables);
        let parent = self.parent(id).unwrap_or(Parent::None);
        let mut own = self.own_elements(id);
        let elements = own.next().map_or_else(|| self.inferred_elements(id), Ok)?;
        let provenance = elements.provenance().or_else(|| match declared.parent {
            Some(Sort::Type(parent)) => self.provenance[parent.0].clone(),
            _ => None,
        });
        let (purpose, mut warnings) = (self.purpose(id), Vec::new());
        let mut domain = types::domain(purpose, parent, elements, tables, &mut warnings)?;
        // Each further list must name the same elements: all of them, and no others.
        for other in own {
            let other =
                types::domain(purpose, Parent::Type(&domain), other, tables, &mut warnings)?;
            if let (Some(all), Some(part)) = (&domain.elements, &other.elements) {
                self.check_same(id, all, part)?;
            }
        }
        domain.remark = match &self.type_tables[id.0] {
            Some(Staged { origin, header: Some((_, header)), .. }) => Some(format!(
                "`{}` is from {origin}, whose first row `{}` was taken as a header; --no-header makes it data",
                declared.name,
                header.join(", ")
            )),
            None if !self.has_own_data(id) => Some(format!(
                "`{}` has no table or list of its own, so it holds only the values in the given columns",
                declared.name
            )),
            _ => None,
        };
        warnings.into_iter().for_each(|warning| self.cx.warn(warning));
        self.types[id.0] = Some(domain);
        self.provenance[id.0] = provenance;
        Ok(())
    }

    fn check_same(&self, id: TypeId, all: &Relation, part: &Relation) -> Result<()> {
        if all.rows == part.rows {
            return Ok(());
        }
        let tables = self.cx.tables;
        let row = tables.workspace.integers(&relations::first_of(all, part, false))?.concat();
        let (name, value) =
            (&self.specification.vocabulary[id].name, tables.spell(&row, &all.columns)?);
        let error = Error::new(format!("`{name}` is given twice, and only once with `{value}`"));
        let error = self.enumerations(id).fold(error, |error, listed| error.at(&listed.span, ""));
        let table =
            self.type_tables[id.0].iter().map(|table| format!("it is given by {}", table.origin));
        Err(table.fold(error, Error::hint).hint("keep one of them; `--set` overrides a table"))
    }

    fn check_given(&self, id: SymbolId) -> Result<()> {
        let symbol = &self.specification.vocabulary[id];
        let has_data = self.symbol_tables[id.0].is_some() || self.statements(id).next().is_some();
        if has_data || !self.must_be_given(id) || self.options.allow_missing {
            return Ok(());
        }
        let error =
            Error::new(format!("`{}` must be given, and there are no data for it", symbol.name));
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
