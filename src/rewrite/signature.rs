//! What the rewrites know of the instance: the codes of each type, the decimal places of each term,
//! and which symbols are given. They see the sizes of tables, and never their rows.
//!
//! It grows as grounding goes on. A symbol whose definition has been evaluated becomes given, and a
//! definition may add hidden symbols. [`Signature::graph`] hides the difference from the passes: it
//! gives a row of a table for a given symbol, and an atom for a searched one.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::form::{Domain, Elements, Expr, Form, Rel, Var, WeightedSet};
use super::overflow::{self, Magnitudes, Shields};
use super::scales::Scales;
use crate::catalogue::{EncodedInstance, Encoding, Knowledge, Relation};
use crate::diagnostic::Result;
use crate::logic::{
    Clock, Role, Sort, Symbol, SymbolId, Term, Type, TypeId, TypedSpecification, Variable,
    Vocabulary,
};

pub(crate) struct Signature<'a> {
    /// The user's vocabulary, then what the rewrites add.
    pub vocabulary: Vocabulary,
    pub instance: &'a EncodedInstance,
    pub scales: Scales,
    /// `SUCC` on each type whose codes have gaps.
    pub successors: HashMap<TypeId, Rc<Rel>>,
    pub shields: Shields,
    /// The symbols with columns that are integer variables.
    pub splits: BTreeMap<SymbolId, SplitSymbol>,
    /// Whether a term that could be listed by its values may be kept as a number instead.
    pub keeps_numbers: bool,
    domains: HashMap<Sort, Domain>,
    given: HashMap<SymbolId, GivenData>,
}

/// A searched symbol, taken apart into integer variables and atoms for its other columns.
#[derive(Clone)]
pub(crate) struct SplitSymbol {
    /// The columns that decide the numbers. Those of a function are its arguments.
    pub key: Vec<usize>,
    /// Each column that is a number, with the function of the key that gives it. The atoms of that
    /// function have no column for its value, and are the integer variables. A function names itself.
    pub numbers: Vec<(usize, SymbolId)>,
    /// A predicate over the other columns, which says what tuples there are. With none, there is a
    /// tuple for every key.
    pub rest: Option<SymbolId>,
}

impl SplitSymbol {
    pub fn key_of<T: Clone>(&self, columns: &[T]) -> Vec<T> {
        self.key.iter().map(|&at| columns[at].clone()).collect()
    }

    /// The columns that are not numbers.
    pub fn rest_of<T: Clone>(&self, columns: &[T]) -> Vec<T> {
        let is_kept = |at: &usize| self.numbers.iter().all(|(column, _)| column != at);
        (0..columns.len()).filter(is_kept).map(|at| columns[at].clone()).collect()
    }
}

#[derive(Clone)]
pub(crate) enum GivenData {
    Table(Rc<Rel>),
    /// A constant's code, or 1 for a true proposition.
    Constant(Option<i64>),
}

impl<'a> Signature<'a> {
    pub fn new(specification: &TypedSpecification, instance: &'a EncodedInstance) -> Result<Self> {
        let mut signature = Self {
            vocabulary: specification.vocabulary.clone(),
            instance,
            scales: Scales::infer(specification, instance)?,
            successors: HashMap::new(),
            shields: Shields::new(),
            splits: BTreeMap::new(),
            keeps_numbers: false,
            domains: HashMap::new(),
            given: HashMap::new(),
        };
        signature.add_range(Sort::Bool, 0, 1);
        for (id, relation) in specification.vocabulary.type_ids().zip(&instance.types) {
            let (sort, column) = (Sort::Type(id), &relation.columns[0]);
            let (min, max) = if relation.rows == 0 { (0, -1) } else { (column.min, column.max) };
            let elements = Elements {
                name: signature.vocabulary[id].name.clone(),
                sorts: signature.vocabulary.ancestors(sort).collect(),
                size: relation.rows,
                min,
                max,
                table: (!relation.is_range()).then(|| relation.table.clone()),
            };
            signature.domains.insert(sort, Domain(Rc::new(elements)));
        }
        for (symbol, knowledge) in specification.vocabulary.symbol_ids().zip(&instance.symbols) {
            if let Knowledge::Given(relation) = knowledge {
                let given = if signature.vocabulary[symbol].arguments.is_empty() {
                    let code = relation.columns.first().map_or(1, |column| column.min);
                    GivenData::Constant((relation.rows > 0).then_some(code))
                } else {
                    let total = signature.is_total(symbol);
                    GivenData::Table(Rc::new(Rel { total, ..signature.rel(symbol, relation) }))
                };
                signature.give(symbol, given);
            }
        }
        signature.shield(specification);
        Ok(signature)
    }

    /// Finds the shields of the specification that will be lowered.
    pub fn shield(&mut self, specification: &TypedSpecification) {
        let Self { instance, scales, domains, .. } = &*self;
        self.shields = overflow::shields(specification, &Magnitudes { instance, scales, domains });
    }

    fn add_range(&mut self, sort: Sort, min: i64, max: i64) {
        let name = self.vocabulary.sort_name(sort).to_owned();
        let (min, max) = if min > max { (0, -1) } else { (min, max) };
        let size = (max - min + 1).cast_unsigned();
        let elements = Elements { name, sorts: vec![sort], size, min, max, table: None };
        self.domains.insert(sort, Domain(Rc::new(elements)));
    }

    /// A hidden type of the integers from 0 up to `size`, exclusive.
    pub fn add_counter(&mut self, name: &str, like: SymbolId, size: u64) -> Sort {
        self.add_integers(name, like, 0, size.cast_signed() - 1)
    }

    /// A hidden type of the integers from `min` to `max`.
    pub fn add_integers(&mut self, name: &str, like: SymbolId, min: i64, max: i64) -> Sort {
        let span = self.vocabulary[like].span.clone();
        let declared = Type { name: name.to_owned(), span, parent: Some(Sort::Int), hidden: true };
        let sort = Sort::Type(self.vocabulary.add_type(declared));
        self.add_range(sort, min, max);
        sort
    }

    /// A hidden symbol over some columns of another: a total function if one is its `value`.
    pub fn add_part(
        &mut self,
        of: SymbolId,
        name: String,
        arguments: &[usize],
        value: Option<usize>,
    ) -> SymbolId {
        let original = &self.vocabulary[of];
        let sorts: Vec<Sort> = original.columns().collect();
        let declared = Symbol {
            name,
            span: original.span.clone(),
            arguments: arguments.iter().map(|&at| sorts[at]).collect(),
            result: value.map(|at| sorts[at]),
            partial: false,
            role: Role::Hidden,
        };
        let scales = arguments.iter().chain(&value).map(|&at| self.scales.column(of, at));
        self.scales.add(scales.collect());
        self.vocabulary.add_symbol(declared)
    }

    /// A hidden predicate with the columns of a symbol, and then `extra`.
    pub fn add_copy(&mut self, of: SymbolId, suffix: &str, extra: Option<Sort>) -> SymbolId {
        let original = &self.vocabulary[of];
        let declared = Symbol {
            name: format!("{}_{suffix}", original.name),
            arguments: original.columns().chain(extra).collect(),
            result: None,
            partial: false,
            role: Role::Hidden,
            ..original.clone()
        };
        self.scales.add_copy(of);
        self.vocabulary.add_symbol(declared)
    }

    /// From now on the symbol is given.
    pub fn give(&mut self, symbol: SymbolId, given: GivenData) {
        self.given.insert(symbol, given);
    }

    pub fn given(&self, symbol: SymbolId) -> Option<&GivenData> {
        self.given.get(&symbol)
    }

    /// The symbols that have atoms.
    pub fn searched(&self) -> Vec<SymbolId> {
        let has_atoms = |id: &SymbolId| self.given(*id).is_none() && !self.splits.contains_key(id);
        self.vocabulary.symbol_ids().filter(has_atoms).collect()
    }

    /// What the data say of a symbol. Of one that a rewrite added, they say nothing.
    pub fn knowledge(&self, symbol: SymbolId) -> &'a Knowledge {
        self.instance.symbols.get(symbol.0).unwrap_or(&Knowledge::Unknown)
    }

    /// Whether it is a function that has a value for all arguments of its types.
    pub fn is_total(&self, symbol: SymbolId) -> bool {
        let declared = &self.vocabulary[symbol];
        let finite = declared.arguments.iter().all(|sort| self.domain(*sort).is_some());
        declared.result.is_some() && !declared.partial && finite
    }

    /// The elements of a sort, if it is finite.
    pub fn domain(&self, sort: Sort) -> Option<Domain> {
        self.domains.get(&sort).cloned()
    }

    pub fn columns(&self, symbol: SymbolId) -> Vec<Option<Domain>> {
        self.vocabulary[symbol].columns().map(|sort| self.domain(sort)).collect()
    }

    /// The number of tuples of its types, or infinity. Integer variables do not count.
    pub fn product(&self, symbol: SymbolId) -> f64 {
        let columns = self.columns(symbol);
        let columns = self.splits.get(&symbol).map_or(columns.clone(), |it| it.rest_of(&columns));
        let sizes = columns.into_iter().map(|column| Some(column?.size as f64));
        sizes.product::<Option<f64>>().unwrap_or(f64::INFINITY)
    }

    /// How values of a sort are encoded. Only `Real` and the clocks need to be told their scale.
    pub fn encoding(&self, sort: Sort, scale: u32) -> Encoding {
        match sort {
            Sort::Type(id) => (self.instance.types.get(id.0))
                .map_or(Encoding::Integer, |elements| elements.columns[0].encoding.clone()),
            Sort::Bool => Encoding::Bool,
            Sort::Int => Encoding::Integer,
            Sort::Real => Encoding::Decimal { scale },
            Sort::Date => Encoding::Date,
            Sort::Clock(clock) => Encoding::Clock { clock, scale },
        }
    }

    /// The factor that brings an operand to the unit of the sum or difference `of`. A date is a
    /// number of days, which become seconds when a time is added to it.
    pub fn unit(&self, operand: &Term, of: &Term) -> i64 {
        match (self.vocabulary.root(operand.sort), of.sort) {
            (Sort::Date, Sort::Clock(_)) => Clock::DAY / Clock::SECOND,
            _ => 1,
        }
    }

    pub fn var(&self, variable: Variable, scale: u32) -> Var {
        let (domain, encoding) = (self.domain(variable.sort), self.encoding(variable.sort, scale));
        Var::new(variable, domain, encoding)
    }

    /// A fresh variable for each column of a symbol.
    pub fn variables(&self, symbol: SymbolId) -> Vec<Var> {
        let declared = &self.vocabulary[symbol];
        let each = |(column, sort): (usize, Sort)| {
            let is_value = column == declared.arguments.len();
            let name = if is_value { "value".to_owned() } else { format!("x{}", column + 1) };
            self.var(
                Variable::fresh(&name, sort, &declared.span),
                self.scales.column(symbol, column),
            )
        };
        declared.columns().enumerate().map(each).collect()
    }

    /// A loaded table of some of a symbol's tuples.
    pub fn rel(&self, symbol: SymbolId, relation: &Relation) -> Rel {
        self.named(symbol, &Rel::unnamed(relation.table.clone(), relation.rows as f64, Vec::new()))
    }

    /// A table of some of a symbol's tuples, under the symbol's name.
    pub fn named(&self, symbol: SymbolId, rel: &Rel) -> Rel {
        let declared = &self.vocabulary[symbol];
        let mut columns = self.columns(symbol);
        columns.extend(rel.columns.iter().skip(columns.len()).cloned());
        Rel {
            name: declared.name.clone(),
            value: declared.result.map(|_| declared.arguments.len()),
            ..Rel::unnamed(rel.table.clone(), rel.rows, columns)
        }
    }

    /// A split symbol has a tuple whose columns other than the numbers are these.
    pub fn has_tuple(&self, symbol: SymbolId, rest: Vec<Expr>) -> Form {
        match self.splits[&symbol].rest {
            Some(predicate) => Form::atom(predicate, rest),
            None => Form::fit(&rest, &self.columns(symbol)),
        }
    }

    /// The symbol holds of these columns: for a function, its arguments and then its value.
    pub fn graph(&self, symbol: SymbolId, mut columns: Vec<Expr>) -> Form {
        if let Some(split) = self.splits.get(&symbol) {
            let equal = |&(column, number): &(usize, SymbolId)| {
                let number = Form::atom(number, split.key_of(&columns));
                let value = Some(columns[column].clone());
                let parts = vec![WeightedSet::single(Expr::constant(1), Some(number))];
                Form::threshold(parts, value.clone(), value)
            };
            let has_tuple = self.has_tuple(symbol, split.rest_of(&columns));
            return Form::and(std::iter::once(has_tuple).chain(split.numbers.iter().map(equal)));
        }
        match self.given(symbol) {
            None => Form::atom(symbol, columns),
            Some(GivenData::Table(rel)) => Form::given(rel, columns),
            Some(GivenData::Constant(None)) => Form::truth(false),
            Some(GivenData::Constant(Some(code))) => (columns.pop())
                .map_or(Form::truth(true), |value| Form::equal(value, Expr::constant(*code))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::testing::Example;

    #[test]
    fn a_symbol_is_searched_for_until_it_is_given() {
        let example = Example::new("true");
        let (mut signature, a) = (example.signature(), example.symbol("a"));
        let columns = Var::exprs(&signature.variables(a));
        assert!(
            signature.searched().contains(&a) && !signature.graph(a, columns.clone()).is_given()
        );
        signature.give(a, GivenData::Constant(Some(7)));
        assert!(!signature.searched().contains(&a));
        assert_eq!(signature.graph(a, columns).to_string(), "value = 7");
    }

    #[test]
    fn it_counts_tuples_and_knows_total_functions() {
        let example = Example::new("true");
        let signature = example.signature();
        let facts = ["link", "f", "some", "n"]
            .map(|name| example.symbol(name))
            .map(|id| (signature.product(id), signature.is_total(id)));
        assert_eq!(facts, [(100.0, false), (100.0, true), (100.0, false), (f64::INFINITY, true)]);
    }
}
