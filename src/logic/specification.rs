//! Everything that the user stated, from all files and options.

use std::collections::BTreeSet;

use super::{Formula, Part, Structure, SymbolId, Term, TypeId, Value, Variable, Vocabulary};
use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub(crate) struct TypedSpecification {
    pub vocabulary: Vocabulary,
    pub sentences: Vec<Sentence>,
    pub structure: Structure,
    /// Most important first.
    pub objectives: Vec<Objective>,
    /// The formula of `answer`.
    pub query: Option<Query>,
    /// A term with no value stands for SQL's NULL, and is no sign of a mistake.
    pub has_nulls: bool,
    /// Names in rules that were read as variables, but are elements if the data hold them.
    pub unquantified: BTreeSet<(TypeId, Value)>,
}

/// A formula with no free variables. A definition that stands by itself is one.
#[derive(Clone, Debug)]
pub(crate) struct Sentence {
    pub formula: Formula,
    pub span: Span,
    /// Its annotation, or the name of its assertion.
    pub name: Option<String>,
    /// The sentence says that no two tuples of this predicate agree in these columns.
    pub key: Option<(SymbolId, Vec<usize>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Objective {
    pub term: Term,
    pub maximize: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Query {
    /// The free variables, in the order of their first use.
    pub variables: Vec<Variable>,
    pub formula: Formula,
    pub span: Span,
}

impl TypedSpecification {
    /// Every term and formula of the sentences, the objectives and the query.
    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        let sentences = self.sentences.iter().map(|sentence| Part::Formula(&sentence.formula));
        let objectives = self.objectives.iter().map(|objective| Part::Term(&objective.term));
        let query = self.query.iter().map(|query| Part::Formula(&query.formula));
        sentences.chain(objectives).chain(query).flat_map(Part::descendants)
    }
}
