//! From the tree to the logic: names are looked up, types checked, abbreviations written out.
//!
//! Where an abbreviation repeats a part, that part is checked again and not copied. So each binder
//! keeps variables of its own, and the limit on size counts what later stages will see.

mod aggregate;
mod arithmetic;
mod atom;
mod data;
mod declare;
mod definition;
mod domain;
mod elements;
mod formula;
mod infer;
mod inferred;
mod scope;
mod term;

use std::collections::{HashMap, HashSet};

use elements::Elements;
use scope::Scope;

use super::lexer::Dialect;
use super::limits;
use super::tree::{self, Expr, Name};
use crate::diagnostic::{Error, Result, Span, Warning, nearest};
use crate::logic::{
    Clock, Formula, Objective, Query, Sentence, Sort, Specification, SymbolId, TypeId, Variable,
    Vocabulary,
};

pub(super) struct Checker<'a> {
    dialect: Dialect,
    specification: Specification,
    types: HashMap<String, TypeId>,
    symbols: HashMap<String, SymbolId>,
    /// From `var x in T`.
    variable_sorts: HashMap<String, Sort>,
    elements: Elements,
    /// The functions whose domain is declared.
    with_domain: HashSet<SymbolId>,
    /// The symbols that something the user wrote is about.
    used: HashSet<SymbolId>,
    scope: Scope,
    parts: usize,
    warnings: &'a mut Vec<Warning>,
    /// The places that have been warned of, by their source's address and their start.
    warned: HashSet<(usize, usize)>,
}

impl<'a> Checker<'a> {
    pub fn new(dialect: Dialect, warnings: &'a mut Vec<Warning>) -> Self {
        Self {
            dialect,
            specification: Specification::default(),
            types: HashMap::new(),
            symbols: HashMap::new(),
            variable_sorts: HashMap::new(),
            elements: Elements::default(),
            with_domain: HashSet::new(),
            used: HashSet::new(),
            scope: Scope::default(),
            parts: 0,
            warnings,
            warned: HashSet::new(),
        }
    }

    pub fn sentence(&mut self, sentence: tree::Sentence) -> Result<()> {
        self.scope = Scope::new(self.infer(&sentence.formula));
        let formula = self.formula(&sentence.formula)?;
        let (span, name) = (sentence.formula.span, sentence.annotation);
        self.specification.sentences.push(Sentence { formula, span, name });
        Ok(())
    }

    pub fn objective(&mut self, expr: &Expr, maximize: bool) -> Result<()> {
        self.scope = Scope::new(self.infer(expr));
        let term = self.term(expr, None)?;
        if !matches!(self.root(term.sort), Sort::Date | Sort::Clock(_)) {
            self.number_sort(&term)?;
        }
        self.specification.objectives.push(Objective { term, maximize });
        Ok(())
    }

    pub fn query(&mut self, expr: &Expr) -> Result<()> {
        let (inferred, free) = self.infer_free(expr)?;
        self.scope = Scope::new(inferred);
        let variables = self.bind_free(&free)?;
        let formula = self.formula(expr)?;
        self.specification.query = Some(Query { variables, formula, span: expr.span.clone() });
        Ok(())
    }

    pub fn finish(self) -> Specification {
        // A query needs no theory, and is about a few symbols only.
        if self.specification.query.is_none() {
            let vocabulary = &self.specification.vocabulary;
            let unused = vocabulary.symbol_ids().filter(|id| !self.used.contains(id));
            for symbol in unused.map(|id| &vocabulary[id]) {
                let warning = Error::specification(format!("no sentence uses `{}`", symbol.name));
                self.warnings.push(warning.at(&symbol.span, "").into_warning());
            }
        }
        self.specification
    }

    fn vocabulary(&self) -> &Vocabulary {
        &self.specification.vocabulary
    }

    fn sort_name(&self, sort: Sort) -> &str {
        self.vocabulary().sort_name(sort)
    }

    fn root(&self, sort: Sort) -> Sort {
        self.vocabulary().root(sort)
    }

    fn find_sort(&self, name: &str) -> Option<Sort> {
        self.types.get(name).map(|&id| Sort::Type(id)).or(match name {
            "Bool" | "𝔹" => Some(Sort::Bool),
            "Int" | "ℤ" => Some(Sort::Int),
            "Real" | "ℝ" => Some(Sort::Real),
            _ if self.symbols.contains_key(name) => None,
            "Date" => Some(Sort::Date),
            _ => Clock::ALL.into_iter().find(|clock| clock.name() == name).map(Sort::Clock),
        })
    }

    fn sort(&self, name: &Name) -> Result<Sort> {
        self.find_sort(&name.text).ok_or_else(|| match name.text.as_str() {
            "Concept" => super::no_concepts(&name.span),
            text if self.symbols.contains_key(text) => {
                Error::specification(format!("`{text}` is a symbol, but a type is needed"))
                    .at(&name.span, "")
                    .hint("a function that is partial names its domain: `f: T -> T (domain: P)`")
            }
            text => {
                let known = self.types.keys().map(String::as_str);
                let known =
                    known.chain(["Bool", "Int", "Real", "Date"]).chain(Clock::ALL.map(Clock::name));
                let error = super::unknown("type", text, &name.span, known.clone());
                let declare = format!("`type {text}` declares it, and the data bring its elements");
                if nearest(text, known).is_some() { error } else { error.hint(declare) }
            }
        })
    }

    fn symbol(&mut self, name: &Name) -> Result<SymbolId> {
        let id = *self.symbols.get(&name.text).ok_or_else(|| self.unknown("symbol", name))?;
        self.used.insert(id);
        Ok(id)
    }

    /// The error for a name that is neither a type nor a symbol.
    fn unknown(&self, what: &str, name: &Name) -> Error {
        if name.text == "Concept" {
            return super::no_concepts(&name.span);
        }
        let known = self.symbols.keys().chain(self.types.keys()).map(String::as_str);
        let error = super::unknown(what, &name.text, &name.span, known);
        match name.text.to_lowercase().replace('_', "").as_str() {
            word @ ("min" | "max") => error.hint(format!("write `{word}{{a, b}}`, with braces")),
            "sum" | "count" => error.hint(super::parser::AGGREGATES),
            "distinct" | "alldifferent" => error.hint("write `distinct{{ f(x) | x in T }}`"),
            _ => error,
        }
    }

    /// The narrowest sort that holds the values of both.
    fn join(&self, a: Sort, b: Sort) -> Option<Sort> {
        let vocabulary = self.vocabulary();
        let shared = vocabulary.ancestors(a).find(|&s| vocabulary.ancestors(b).any(|t| t == s));
        shared.or(vocabulary.comparable(a, b).then_some(Sort::Real))
    }

    fn count_part(&mut self, span: &Span) -> Result<()> {
        self.parts += 1;
        if self.parts > limits::PARTS { Err(limits::too_many_parts(span)) } else { Ok(()) }
    }

    fn warn(&mut self, text: String, span: &Span, label: &str) {
        let source = std::sync::Arc::as_ptr(&span.source).addr();
        if self.warned.insert((source, span.range.start)) {
            self.warnings.push(Error::specification(text).at(span, label).into_warning());
        }
    }
}

fn all(mut parts: Vec<Formula>) -> Formula {
    if parts.len() > 1 { Formula::And(parts) } else { parts.pop().unwrap_or(Formula::Truth(true)) }
}

fn any(mut parts: Vec<Formula>) -> Formula {
    if parts.len() > 1 { Formula::Or(parts) } else { parts.pop().unwrap_or(Formula::Truth(false)) }
}

/// `!variables: guards => body`, without what is empty.
fn for_all(variables: Vec<Variable>, guards: Vec<Formula>, mut body: Formula) -> Formula {
    if !guards.is_empty() {
        body = Formula::Implies(Box::new(all(guards)), Box::new(body));
    }
    if variables.is_empty() { body } else { Formula::ForAll(variables, Box::new(body)) }
}
