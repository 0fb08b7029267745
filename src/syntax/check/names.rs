//! What each name that is no variable means: a type, a symbol or an element.

use std::collections::{HashMap, HashSet};

use super::elements::ListedElements;
use crate::diagnostic::{Error, Result, counted, nearest};
use crate::logic::{Clock, Sort, Symbol, SymbolId, Type, TypeId, Vocabulary};
use crate::syntax::errors::{no_concepts, unknown};
use crate::syntax::lexer::Notation;
use crate::syntax::parser::AGGREGATES;
use crate::syntax::tree::{Binder, Name};

pub(crate) struct DeclaredNames {
    pub notation: Notation,
    pub vocabulary: Vocabulary,
    pub types: HashMap<String, TypeId>,
    pub symbols: HashMap<String, SymbolId>,
    /// From `var x in T`.
    pub variable_sorts: HashMap<String, Sort>,
    pub elements: ListedElements,
    /// The functions whose domain is declared.
    pub with_domain: HashSet<SymbolId>,
}

impl DeclaredNames {
    pub fn new(notation: Notation) -> Self {
        Self {
            notation,
            vocabulary: Vocabulary::default(),
            types: HashMap::new(),
            symbols: HashMap::new(),
            variable_sorts: HashMap::new(),
            elements: ListedElements::default(),
            with_domain: HashSet::new(),
        }
    }

    pub fn declare_type(&mut self, name: Name) -> Result<TypeId> {
        self.check_new(&name)?;
        let declared =
            Type { name: name.text.clone(), span: name.span, parent: None, hidden: false };
        let id = self.vocabulary.add_type(declared);
        self.types.insert(name.text, id);
        Ok(id)
    }

    pub fn check_new(&self, name: &Name) -> Result<()> {
        let vocabulary = &self.vocabulary;
        let as_type = self.types.get(&name.text).map(|&id| &vocabulary[id].span);
        let as_symbol = self.symbols.get(&name.text).map(|&id| &vocabulary[id].span);
        if let Some(first) = as_type.or(as_symbol) {
            return Err(Error::specification(format!("`{}` is declared twice", name.text))
                .at(&name.span, "rename this one, or remove it")
                .at(first, "first declared here"));
        }
        if ["Bool", "𝔹", "Int", "ℤ", "Real", "ℝ", "true", "false"].contains(&name.text.as_str())
        {
            return Err(Error::specification(format!("`{}` is built in", name.text))
                .at(&name.span, "choose another name"));
        }
        Ok(())
    }

    /// Its name has passed [`Self::check_new`].
    pub fn add_symbol(&mut self, symbol: Symbol) -> SymbolId {
        let name = symbol.name.clone();
        let id = self.vocabulary.add_symbol(symbol);
        let earlier = self.symbols.insert(name, id);
        debug_assert!(earlier.is_none(), "no two symbols have one name");
        id
    }

    pub fn sort_name(&self, sort: Sort) -> &str {
        self.vocabulary.sort_name(sort)
    }

    pub fn root(&self, sort: Sort) -> Sort {
        self.vocabulary.root(sort)
    }

    /// The narrowest sort that holds the values of both.
    pub fn join(&self, a: Sort, b: Sort) -> Option<Sort> {
        let vocabulary = &self.vocabulary;
        let shared = vocabulary.ancestors(a).find(|&s| vocabulary.ancestors(b).any(|t| t == s));
        shared.or(vocabulary.comparable(a, b).then_some(Sort::Real))
    }

    pub fn find_sort(&self, name: &str) -> Option<Sort> {
        self.types.get(name).map(|&id| Sort::Type(id)).or(match name {
            "Bool" | "𝔹" => Some(Sort::Bool),
            "Int" | "ℤ" => Some(Sort::Int),
            "Real" | "ℝ" => Some(Sort::Real),
            _ if self.symbols.contains_key(name) => None,
            "Date" => Some(Sort::Date),
            _ => Clock::ALL.into_iter().find(|clock| clock.name() == name).map(Sort::Clock),
        })
    }

    pub fn sort(&self, name: &Name) -> Result<Sort> {
        self.find_sort(&name.text).ok_or_else(|| match name.text.as_str() {
            "Concept" => no_concepts(&name.span),
            text if self.symbols.contains_key(text) => {
                Error::specification(format!("`{text}` is a symbol, but a type is needed"))
                    .at(&name.span, "")
                    .hint("a function that is partial names its domain: `f: T -> T (domain: P)`")
            }
            text => {
                let known = self.types.keys().map(String::as_str);
                let known =
                    known.chain(["Bool", "Int", "Real", "Date"]).chain(Clock::ALL.map(Clock::name));
                let error = unknown("type", text, &name.span, known.clone());
                let declare = format!("`type {text}` declares it, and the data bring its elements");
                if nearest(text, known).is_some() { error } else { error.hint(declare) }
            }
        })
    }

    pub fn symbol(&self, name: &Name) -> Result<SymbolId> {
        self.symbols.get(&name.text).copied().ok_or_else(|| self.unknown("symbol", name))
    }

    /// The error for a name that is neither a type nor a symbol.
    pub fn unknown(&self, what: &str, name: &Name) -> Error {
        if name.text == "Concept" {
            return no_concepts(&name.span);
        }
        let known = self.symbols.keys().chain(self.types.keys()).map(String::as_str);
        let error = unknown(what, &name.text, &name.span, known);
        match name.text.to_lowercase().replace('_', "").as_str() {
            word @ ("min" | "max") => error.hint(format!("write `{word}{{a, b}}`, with braces")),
            "sum" | "count" => error.hint(AGGREGATES),
            "distinct" | "alldifferent" => error.hint("write `distinct{{ f(x) | x in T }}`"),
            _ => error,
        }
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.symbols.contains_key(name) || self.find_sort(name).is_some()
    }

    /// MXG writes a constant with no brackets.
    pub fn is_bare_symbol(&self, name: &str) -> bool {
        self.notation == Notation::Mxg
            && self.symbols.get(name).is_some_and(|&id| self.vocabulary[id].arguments.is_empty())
    }

    /// A type, `SUCC`, or the test `is_a` for an element `a` of the vocabulary.
    pub fn is_built_in_predicate(&self, name: &str) -> bool {
        let tests = name.strip_prefix("is_").is_some_and(|rest| self.elements.is_declared(rest));
        tests || name == "SUCC" || self.find_sort(name).is_some()
    }

    /// Each binder with the name of what it ranges over. In `!T x`, the first name is such a one.
    pub fn ranges<'b>(&self, binders: &'b [Binder]) -> Vec<(&'b Binder, Option<&'b Name>)> {
        let mut leading = None;
        let mut ranges = Vec::new();
        for (position, binder) in binders.iter().enumerate() {
            let Name { text, span } = &binder.names[0];
            let plain = binder.domain.is_none() && binder.bound.is_none();
            let leads = |next: &Binder| !span.to(&next.names[0].span).text().contains(',');
            if plain
                // `!Time x:` binds two variables, as `!Place x:` does.
                && self.find_sort(text).is_some_and(|sort| !matches!(sort, Sort::Clock(_)))
                && binders.get(position + 1).is_some_and(leads)
            {
                leading = binder.names.first();
            } else {
                ranges.push((binder, binder.domain.as_ref().or(leading)));
            }
        }
        ranges
    }

    /// The sorts of the tuples in a type or a predicate.
    pub fn domain_sorts(&self, domain: &Name) -> Result<Vec<Sort>> {
        if let Some(sort) = self.find_sort(&domain.text) {
            return Ok(vec![sort]);
        }
        let id = self.symbols.get(&domain.text);
        let symbol =
            &self.vocabulary[*id.ok_or_else(|| self.unknown("type or predicate", domain))?];
        if symbol.result.is_some() {
            return Err(Error::specification(format!("`{}` is a function", domain.text))
                .at(&domain.span, "a type or a predicate is needed"));
        }
        Ok(symbol.arguments.clone())
    }
}

/// A name like `x`, `y2` or `_rest`.
pub(crate) fn is_short(name: &str) -> bool {
    name.starts_with('_') || name.chars().skip(1).all(|c| c.is_ascii_digit() || c == '_')
}

/// `2 arguments`.
pub(crate) fn arguments(count: usize) -> String {
    counted(count as u64, "argument")
}
