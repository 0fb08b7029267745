//! The vocabulary being built, and where its hidden types and given symbols get their data.
//!
//! Each field of a bag becomes a type, and each projection of a bag a symbol, when it is first
//! asked for. Two scans of the same columns thus share one symbol, which is loaded once.

use std::collections::HashMap;
use std::sync::Arc;

use super::UnlistedValues;
use crate::catalogue::{Extents, FieldId, Kind, Projection};
use crate::diagnostic::{Source, Span};
use crate::logic::{
    Formula, Part, Role, Sort, Symbol, SymbolId, Type, TypeId, Variable, Vocabulary,
};
use crate::syntax::sql::bags::build::{TEXT, and, widest};

pub(crate) struct SqlSymbols {
    pub vocabulary: Vocabulary,
    pub unlisted: UnlistedValues,
    extents: Extents,
    types: HashMap<FieldId, TypeId>,
    projections: HashMap<Projection, SymbolId>,
    scans: usize,
}

impl SqlSymbols {
    /// The type of all text is said to be declared at the start of the specification.
    pub fn new(specification: &Arc<Source>, unlisted: UnlistedValues) -> Self {
        let mut vocabulary = Vocabulary::default();
        let text = vocabulary.add_type(Type {
            name: "TEXT".into(),
            span: Span::new(specification, 0..0),
            parent: None,
            hidden: true,
        });
        debug_assert_eq!(text, TEXT, "literals rely on the number of the type of all text");
        let (types, projections) = (HashMap::new(), HashMap::new());
        Self { vocabulary, unlisted, extents: Extents::default(), types, projections, scans: 0 }
    }

    /// The type of the values in a field of this kind.
    pub fn sort_of(&mut self, id: FieldId, kind: &Kind, name: &str, span: &Span) -> Sort {
        let parent = match kind {
            Kind::Bool => return Sort::Bool,
            Kind::Text | Kind::Other(_) => Sort::Type(TEXT),
            kind => widest(kind),
        };
        Sort::Type(*self.types.entry(id).or_insert_with(|| {
            let declared = Type {
                name: name.to_owned(),
                span: span.clone(),
                parent: Some(parent),
                hidden: true,
            };
            let of = self.vocabulary.add_type(declared);
            self.extents.types.push((of, id));
            of
        }))
    }

    /// The given symbol for a projection. With a `result`, its last cell is a function's value.
    pub fn given_symbol(
        &mut self,
        name: &str,
        projection: Projection,
        arguments: Vec<Sort>,
        result: Option<Sort>,
        span: &Span,
    ) -> SymbolId {
        *self.projections.entry(projection.clone()).or_insert_with(|| {
            let (name, span, partial) = (name.to_owned(), span.clone(), result.is_some());
            let symbol = Symbol { name, span, arguments, result, partial, role: Role::Hidden };
            let id = self.vocabulary.add_symbol(symbol);
            self.extents.symbols.push((id, projection));
            id
        })
    }

    /// Whether all the symbols of a term or a formula are given.
    pub fn is_given(&self, part: Part) -> bool {
        part.symbols().all(|symbol| self.extents.symbols.iter().any(|(given, _)| *given == symbol))
    }

    /// What a condition says by given tables alone, of the variables whose values are listed.
    pub fn given_part(&self, condition: &Formula) -> Formula {
        let conjuncts = match condition {
            Formula::And(parts) => &parts[..],
            other => std::slice::from_ref(other),
        };
        let is_given = |part| self.is_given(part) && !self.unlisted.are_in(part);
        and(conjuncts.iter().filter(|part| is_given(Part::Formula(part))).cloned())
    }

    /// Those of the variables that stand for no unlisted column. Their values tell rows apart.
    pub fn listed(&self, variables: &[Variable]) -> Vec<Variable> {
        variables.iter().filter(|variable| !self.unlisted.has(variable)).cloned().collect()
    }

    /// A new number for values that come from one row.
    pub fn next_scan(&mut self) -> usize {
        self.scans += 1;
        self.scans
    }

    pub fn finish(self) -> (Vocabulary, Extents) {
        (self.vocabulary, self.extents)
    }
}
