//! Types and symbols. An id is a position in the vocabulary, so it is valid for that one alone.

use std::collections::HashMap;
use std::ops::Index;

use super::Clock;
use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TypeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SymbolId(pub usize);

/// What a term, a variable or an argument ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Sort {
    Type(TypeId),
    Bool,
    Int,
    Real,
    Date,
    Clock(Clock),
}

/// A finite, ordered type.
#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub name: String,
    pub span: Span,
    /// What it is declared to be part of. With none, it has no arithmetic, and its data decide
    /// whether its elements are numbers, dates or text.
    pub parent: Option<Sort>,
    /// Made by a front end, and never shown.
    pub hidden: bool,
}

/// A predicate, or with a result a function. Propositions and constants have no arguments.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub name: String,
    pub span: Span,
    pub arguments: Vec<Sort>,
    pub result: Option<Sort>,
    /// A function that may lack values. A declared domain is a sentence of the theory.
    pub partial: bool,
    pub role: Role,
}

/// What the specification itself says about who interprets a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Given if there are data for it, and otherwise searched for and printed.
    Open,
    /// It must have data.
    Given,
    /// Searched for and printed.
    Find,
    /// Given if there are data for it, and otherwise searched for but not printed.
    Auxiliary,
    /// Made by a front end or a rewrite. It takes no table by its name, and is never shown.
    Hidden,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub types: Vec<Type>,
    pub symbols: Vec<Symbol>,
    /// For each symbol that was declared as a table of SQL.
    pub layouts: HashMap<SymbolId, Layout>,
    /// The predicates that hold where an expression of SQL fails, each with DuckDB's message.
    pub failures: HashMap<SymbolId, String>,
}

/// A table as `CREATE TABLE` declares it. Its constraints list columns by their positions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// The name and the SQL type of each.
    pub columns: Vec<(String, String)>,
    /// For each column of the sort `Real`, its digits after the point.
    pub places: Vec<Option<u32>>,
    pub not_null: Vec<usize>,
    pub key: Vec<usize>,
    pub unique: Vec<Vec<usize>>,
    /// The conditions that mean the same in every database, each in brackets.
    pub checks: Vec<Vec<Word>>,
}

/// A piece of a condition on one row.
#[derive(Clone, Debug)]
pub(crate) enum Word {
    Column(usize),
    Text(String),
    /// Operators, keywords and numbers, which need no quotes.
    Sql(String),
}

impl Symbol {
    /// The sorts of the columns of its table: the arguments, then a function's value.
    pub fn columns(&self) -> impl Iterator<Item = Sort> + '_ {
        self.arguments.iter().copied().chain(self.result)
    }
}

impl Vocabulary {
    pub fn add_type(&mut self, declared: Type) -> TypeId {
        self.types.push(declared);
        TypeId(self.types.len() - 1)
    }

    pub fn add_symbol(&mut self, declared: Symbol) -> SymbolId {
        self.symbols.push(declared);
        SymbolId(self.symbols.len() - 1)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId)
    }

    pub fn symbol_ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId)
    }

    /// A sort, then each sort that it is declared to be part of.
    pub fn ancestors(&self, sort: Sort) -> impl Iterator<Item = Sort> + '_ {
        std::iter::successors(Some(sort), |sort| match sort {
            Sort::Type(id) => self[*id].parent,
            _ => None,
        })
    }

    /// The widest sort that `sort` is part of: a built-in one, or a type with no parent.
    pub fn root(&self, sort: Sort) -> Sort {
        self.ancestors(sort).last().unwrap_or(sort)
    }

    /// Whether terms of the two sorts can be compared.
    pub fn comparable(&self, a: Sort, b: Sort) -> bool {
        let number = |sort: Sort| matches!(sort, Sort::Int | Sort::Real);
        let (a, b) = (self.root(a), self.root(b));
        a == b || number(a) && number(b)
    }

    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Type(id) => &self[id].name,
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Real => "Real",
            Sort::Date => "Date",
            Sort::Clock(clock) => clock.name(),
        }
    }
}

impl Index<TypeId> for Vocabulary {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.0]
    }
}

impl Index<SymbolId> for Vocabulary {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }
}
