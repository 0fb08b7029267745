//! Where each type gets its elements: a list, a table, or the columns of the symbols over it.

use itertools::Itertools;

use super::fetch::Fetcher;
use super::matching::Matches;
use super::state::Loader;
use crate::catalogue::Relation;
use crate::data::encode::{ElementSources, Parent, listed, mentions, types};
use crate::data::staged::Staged;
use crate::data::typing::TypePurpose;
use crate::diagnostic::{Error, Result};
use crate::logic::{Item, Rest, Sort, TypeId};
use crate::sql::relations;

impl<'a> Loader<'a> {
    pub(super) fn has_own_data(&self, id: TypeId) -> bool {
        self.type_tables[id.0].is_some() || self.enumerations(id).next().is_some()
    }

    /// What a type is part of, once that is known.
    pub(super) fn parent(&self, id: TypeId) -> Option<Parent<'_>> {
        match self.specification.vocabulary[id].parent {
            None => Some(Parent::None),
            Some(Sort::Type(parent)) => self.types[parent.0].as_ref().map(Parent::Type),
            Some(sort) => Some(Parent::BuiltIn(sort)),
        }
    }

    pub(super) fn fetch_type(&mut self, id: TypeId, matches: &Matches) -> Result<()> {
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
    fn own_elements(&self, id: TypeId) -> impl Iterator<Item = ElementSources> + use<'a> {
        let lists = self
            .enumerations(id)
            .map(|e| ElementSources { items: e.items.clone(), columns: Vec::new() });
        let table = self.type_tables[id.0].clone();
        lists.chain(table.map(|staged| ElementSources { items: Vec::new(), columns: vec![staged] }))
    }

    /// Adds the values in the given columns of a type and of its subtypes. Says if there are any such.
    fn gather(&self, id: TypeId, into: &mut ElementSources) -> bool {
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

    fn inferred_elements(&self, id: TypeId) -> Result<ElementSources> {
        let vocabulary = &self.specification.vocabulary;
        let mut elements = ElementSources::default();
        let found = self.gather(id, &mut elements);
        if self.options.allow_missing {
            let inside =
                |of: TypeId| vocabulary.ancestors(Sort::Type(of)).contains(&Sort::Type(id));
            let named = mentions::elements(self.specification).filter(|(of, _)| inside(*of));
            elements.items.extend(named.map(|(_, item)| item));
        } else if !found {
            let name = &vocabulary[id].name;
            let error = Error::data(format!("the type `{name}` has no elements"))
                .at(&vocabulary[id].span, "");
            return Err(self.no_data(error, name));
        }
        Ok(elements)
    }

    fn purpose(&self, id: TypeId) -> TypePurpose<'a> {
        let vocabulary = &self.specification.vocabulary;
        let is_argument =
            vocabulary.symbols.iter().any(|symbol| symbol.arguments.contains(&Sort::Type(id)));
        TypePurpose {
            name: &vocabulary[id].name,
            is_ordered: mentions::is_ordered(self.specification, id),
            is_measure: !is_argument && !self.has_own_data(id),
        }
    }

    pub(super) fn build_type(&mut self, id: TypeId) -> Result<()> {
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
        let error = Error::data(format!("`{name}` is given twice, and only once with `{value}`"));
        let error = self.enumerations(id).fold(error, |error, listed| error.at(&listed.span, ""));
        let table =
            self.type_tables[id.0].iter().map(|table| format!("it is given by {}", table.origin));
        Err(table.fold(error, Error::hint).hint("keep one of them; `--set` overrides a table"))
    }
}
