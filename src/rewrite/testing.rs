//! Small theories for the tests of the passes, with made-up sizes in place of a database.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::approximate::Side;
use super::bounds::Bounds;
use super::form::{Block, Expr, Form, FormKind, FormRewriter, Phase, Rel, Rewriter, Var};
use super::integers::{Keeping, keep_numbers};
use super::lower::{Lowering, Polarity};
use super::signature::Signature;
use super::split::split;
use crate::catalogue::{Column, EncodedInstance, Encoding, Knowledge, Relation, TableName};
use crate::diagnostic::Source;
use crate::logic::{Formula, Sort, SymbolId, TypedSpecification, Variable};
use crate::passes::{Pass, Passes};
use crate::syntax::{self, Texts};

const VOCABULARY: &str = "vocabulary {
    type T := {1..10}
    edge: T * T -> Bool  small: T -> Bool  weight: T -> Int  price: T -> Real
    p, q, r: T -> Bool  link: T * T -> Bool  u, v, w: () -> Bool
    f, g: T -> T  a, b, c: () -> T  m, n: () -> Int  total: () -> Real
    some: partial T -> T
}";

/// The given symbols, and their rows. A weight is at most 2^40, and a price has two places.
const GIVEN: [(&str, u64); 4] = [("edge", 20), ("small", 3), ("weight", 10), ("price", 10)];

/// Sentences over [`VOCABULARY`].
pub(super) struct Example {
    pub specification: TypedSpecification,
    pub instance: EncodedInstance,
    pub passes: Passes,
}

impl Example {
    /// The last full stop is left out.
    pub fn new(sentences: &str) -> Self {
        let source = Source::new("example", format!("{VOCABULARY} theory {{ {sentences}. }}"));
        let specification = syntax::read(&Texts::new(source), &mut Vec::new())
            .unwrap_or_else(|error| panic!("{error}"));
        let column = |sort: Sort| match sort {
            Sort::Int => Column { encoding: Encoding::Integer, min: 0, max: 1 << 40 },
            Sort::Real => Column { encoding: Encoding::Decimal { scale: 2 }, min: 0, max: 999 },
            _ => Column { encoding: Encoding::Integer, min: 1, max: 10 },
        };
        let symbols = specification.vocabulary.symbols.iter().enumerate().map(|(at, symbol)| {
            let (table, columns) =
                (TableName::new("given", at), symbol.columns().map(column).collect());
            match GIVEN.iter().find(|(name, _)| *name == symbol.name) {
                Some(&(_, rows)) => Knowledge::Given(Relation { table, rows, columns }),
                None => Knowledge::Unknown,
            }
        });
        let types = specification.vocabulary.type_ids().map(|id| Relation {
            table: TableName::new("type", id.0),
            rows: 10,
            columns: vec![column(Sort::Type(id))],
        });
        let (types, symbols) = (types.collect(), symbols.collect());
        let instance = EncodedInstance { types, symbols, ..EncodedInstance::default() };
        Self { specification, instance, passes: Passes::default() }
    }

    pub fn without(mut self, pass: Pass) -> Self {
        self.passes.disable(pass);
        self
    }

    /// With every cutoff lowered.
    pub fn with_low_cutoffs(mut self) -> Self {
        self.passes.lower_cutoffs(0);
        self
    }

    pub fn signature(&self) -> Signature<'_> {
        Signature::new(&self.specification, &self.instance).unwrap()
    }

    pub fn symbol(&self, name: &str) -> SymbolId {
        let vocabulary = &self.specification.vocabulary;
        vocabulary.symbol_ids().find(|id| vocabulary[*id].name == name).unwrap()
    }

    /// Bounds on `p` alone: the tables `certain_p` and `possible_p`.
    pub fn bounds(&self) -> Bounds {
        let (p, sides) =
            (self.symbol("p"), [(Side::Certain, "certain", 2), (Side::Possible, "possible", 6)]);
        let bound = |(side, name, rows): (Side, &'static str, u8)| {
            let rel =
                Rel::unnamed(TableName::new(name, 0), rows.into(), self.signature().columns(p));
            ((p, side), Rc::new(Rel { name: format!("{name}_p"), ..rel }))
        };
        Bounds(sides.map(bound).into())
    }

    /// The first sentence.
    pub fn formula(&self) -> &Formula {
        &self.specification.sentences[0].formula
    }

    /// The first sentence, lowered.
    pub fn form(&self) -> Form {
        Lowering::new(&self.signature(), &self.passes).formula(self.formula(), Polarity::Positive)
    }

    /// The blocks that break the first sentence.
    pub fn blocks(&self) -> Vec<Block> {
        split(&!&self.form(), &self.passes)
    }

    /// [`Self::form`], printed.
    pub fn lowered(self) -> String {
        self.show(&self.form())
    }

    /// [`Self::lowered`], with `m` and `n` as integer variables.
    pub fn lowered_with_numbers(self) -> String {
        let (mut signature, passes) = (self.signature(), &self.passes);
        let restated =
            keep_numbers(&self.specification, &mut signature, passes, Keeping::default());
        let formula = &restated.unwrap().unwrap().sentences[0].formula;
        show(&Lowering::new(&signature, passes).formula(formula, Polarity::Positive), &signature)
    }

    pub fn show<P: Phase>(&self, form: &Form<P>) -> String {
        show(form, &self.signature())
    }

    pub fn show_all(&self, forms: impl IntoIterator<Item = Form>) -> String {
        forms.into_iter().map(|form| self.show(&form)).join("; ")
    }
}

/// A form with the names of its symbols. The variables that lowering adds are `v1`, `v2`, ...,
/// and those of rungs `r1`, `r2`, ... An `x` inside the scope of another is `x'`.
pub(super) fn show<P: Phase>(form: &Form<P>, signature: &Signature) -> String {
    let text = Renamer::default().form(form).to_string();
    let symbols = signature.vocabulary.symbols.iter().enumerate();
    let text = symbols.fold(text, |text, (at, symbol)| {
        text.replace(&format!("symbol_{at}("), &format!("{}(", symbol.name))
    });
    text.replace(" in T", "")
}

/// Asserts what each of some theories is rewritten to.
#[track_caller]
pub(super) fn assert_each(rewrite: impl Fn(Example) -> String, cases: &[(&str, &str)]) {
    let mut wrong = cases.iter().filter_map(|(before, after)| {
        let found = rewrite(Example::new(before));
        (found != *after).then(|| format!("\n{before}\n   is: {found}\n  not: {after}"))
    });
    let wrong = wrong.join("");
    assert!(wrong.is_empty(), "{wrong}");
}

#[derive(Default)]
struct Renamer {
    names: HashMap<Var, Var>,
    count: usize,
    in_rung: bool,
}

impl<P: Phase> FormRewriter<P> for Renamer {
    fn form(&mut self, form: &Form<P>) -> Form<P> {
        self.in_rung = matches!(form.kind(), FormKind::Rung(_));
        form.map(self)
    }
}

impl Rewriter for Renamer {
    fn expr(&mut self, expr: &Expr) -> Expr {
        match expr.as_var().and_then(|variable| self.names.get(variable)) {
            Some(renamed) => renamed.expr(),
            None => expr.map(self),
        }
    }

    fn scope<T>(&mut self, variables: &[Var], inside: impl FnOnce(&mut Self, Vec<Var>) -> T) -> T {
        let (outer, letter) = (self.names.clone(), if self.in_rung { 'r' } else { 'v' });
        for old in variables {
            let mut name = old.variable.name.to_string();
            if name.ends_with("value") {
                self.count += 1;
                name = format!("{letter}{}", self.count);
            }
            while self.names.values().any(|other| *other.variable.name == name) {
                name.push('\'');
            }
            let variable = Variable::fresh(&name, old.variable.sort, &old.variable.span);
            let new = Var::new(variable, old.domain.clone(), old.encoding.clone());
            self.names.insert(old.clone(), new);
        }
        let renamed = variables.iter().map(|old| self.names[old].clone()).collect();
        let result = inside(self, renamed);
        self.names = outer;
        result
    }
}
