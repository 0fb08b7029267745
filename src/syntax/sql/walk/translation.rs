//! The pieces of state, side by side. A step is handed just those that it uses.

use std::collections::HashMap;
use std::rc::Rc;

use sqlparser::tokenizer::Location;

use crate::catalogue::Extents;
use crate::diagnostic::{Result, Span};
use crate::logic::{Formula, TypedSpecification};
use crate::syntax::sql::bags::{SearchedTable, TextId};
use crate::syntax::sql::state::{
    EnumWarnings, Faults, FieldUse, GivenTables, SizeBudget, SqlSymbols, Stated,
};

pub(crate) struct Translation<'a> {
    pub data: GivenTables<'a>,
    pub symbols: SqlSymbols,
    pub fields: FieldUse,
    pub faults: Faults,
    pub stated: Stated,
    pub(super) budget: SizeBudget,
    pub(super) enums: EnumWarnings,
    /// Each recursive query by the place of its name. One in a view is defined once for all uses.
    pub(super) recursions: HashMap<(TextId, Location), Rc<SearchedTable>>,
}

impl<'a> Translation<'a> {
    pub fn new(data: GivenTables<'a>, fields: FieldUse, symbols: SqlSymbols) -> Self {
        Self {
            data,
            symbols,
            fields,
            faults: Faults::default(),
            stated: Stated::default(),
            budget: SizeBudget::default(),
            enums: EnumWarnings::default(),
            recursions: HashMap::new(),
        }
    }

    pub fn finish(self) -> (TypedSpecification, Extents) {
        let (vocabulary, extents) = self.symbols.finish();
        let Stated { sentences, objectives, query } = self.stated;
        let specification = TypedSpecification {
            vocabulary,
            sentences,
            objectives,
            query,
            has_nulls: true,
            ..TypedSpecification::default()
        };
        (specification, Extents { warnings: self.enums.finish(), ..extents })
    }

    /// Translates a part one level deeper, within the limit on depth.
    pub(super) fn nested<T>(
        &mut self,
        place: &Span,
        part: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.budget.enter(place)?;
        let outcome = part(self);
        self.budget.leave();
        outcome
    }

    /// Translates a part, and gives it with the condition under which it fails.
    pub(super) fn attempt<T>(
        &mut self,
        part: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Formula)> {
        let mark = self.faults.mark();
        let translated = part(self)?;
        Ok((translated, self.faults.take_failure(mark)))
    }
}
