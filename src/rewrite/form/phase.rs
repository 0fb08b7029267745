//! The phase of a form is part of its type, and says which searched atoms it may have.
//!
//! | phase | searched atoms | made by |
//! |---|---|---|
//! | [`Symbolic`] | a symbol at its arguments | lowering |
//! | [`Numbered`] | the id of a ground formula | numbering |
//! | [`Given`] | none | approximation, and any condition inside an expression |
//!
//! So the planner cannot be handed an atom that has no id, nor a query over the instance an atom
//! that only the search decides.

use super::Expr;
use crate::logic::SymbolId;

/// Each associated type is [`Never`] in the phases that lack its kind of atom.
pub(crate) trait Phase: Clone + 'static {
    /// What a `FormKind::Atom` names.
    type Symbol: Copy;
    /// What a `FormKind::Literal` holds.
    type Id: Clone;

    fn symbol(symbol: Self::Symbol) -> SymbolId;

    fn id(id: &Self::Id) -> &Expr;

    /// Another id, in a phase that has them.
    fn other_id(like: &Self::Id, id: Expr) -> Self::Id;
}

/// Before the atoms are numbered.
#[derive(Clone)]
pub(crate) enum Symbolic {}

/// After the atoms are numbered.
#[derive(Clone)]
pub(crate) enum Numbered {}

/// The instance alone decides it. It can be [lifted](super::Form::lift) into either other phase.
#[derive(Clone)]
pub(crate) enum Given {}

/// A type with no values.
#[derive(Clone, Copy)]
pub(crate) enum Never {}

impl Phase for Symbolic {
    type Symbol = SymbolId;
    type Id = Never;

    fn symbol(symbol: SymbolId) -> SymbolId {
        symbol
    }

    fn id(id: &Never) -> &Expr {
        match *id {}
    }

    fn other_id(like: &Never, _: Expr) -> Never {
        *like
    }
}

impl Phase for Numbered {
    type Symbol = Never;
    type Id = Expr;

    fn symbol(symbol: Never) -> SymbolId {
        match symbol {}
    }

    fn id(id: &Expr) -> &Expr {
        id
    }

    fn other_id(_: &Expr, id: Expr) -> Expr {
        id
    }
}

impl Phase for Given {
    type Symbol = Never;
    type Id = Never;

    fn symbol(symbol: Never) -> SymbolId {
        match symbol {}
    }

    fn id(id: &Never) -> &Expr {
        match *id {}
    }

    fn other_id(like: &Never, _: Expr) -> Never {
        *like
    }
}
