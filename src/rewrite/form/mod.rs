//! The flat form that sentences are rewritten in: formulas over 64-bit codes, in which a searched
//! function is its graph and every term is a given expression.
//!
//! There are only `&`, `~`, `<=>` and `?`, so negation is free and each rewrite has few cases. The
//! constructors fold constants, and never use `a | ~a`: all they do holds in three values too.

mod build;
mod expr;
mod key;
mod map;
mod print;
mod variable;

use std::rc::Rc;

use itertools::Itertools;

pub(crate) use expr::{Expr, Grid, Lookup, Op, Rel};
pub(crate) use key::{key, shape};
pub(crate) use map::{Rewriter, Substitution};
pub(crate) use variable::{Domain, Elements, Var};

use crate::logic::{Comparison, SymbolId};

#[derive(Clone)]
pub(crate) struct Form(Rc<Node>);

struct Node {
    kind: Kind,
    free: Vec<Var>,
    given: bool,
}

/// An atom of any kind is false where one of its expressions has no value.
pub(crate) enum Kind {
    /// Some row of a table starts with these values.
    Given(Rc<Rel>, Vec<Expr>),
    /// Never `>` or `>=`.
    Compare(Comparison, Expr, Expr),
    Member(Domain, Expr),
    /// A searched symbol, before its atoms are numbered. It is false outside its types.
    Atom(SymbolId, Vec<Expr>),
    /// The ground formula that has this id.
    Literal(Expr),
    Threshold(Threshold),
    Rung(Rung),
    Not(Form),
    And(Vec<Form>),
    Iff(Form, Form),
    Exists(Vec<Var>, Form),
}

/// The weights of all the parts add up to between `low` and `high`, inclusive.
#[derive(Clone)]
pub(crate) struct Threshold {
    pub parts: Vec<Part>,
    pub low: Option<Expr>,
    pub high: Option<Expr>,
}

/// One weight for each value of the variables under which the condition holds.
#[derive(Clone)]
pub(crate) struct Part {
    pub variables: Vec<Var>,
    /// One more variable, for which the condition holds of one value at most.
    pub choice: Option<Var>,
    pub condition: Form,
    pub weight: Expr,
}

/// `?value: body & value >= bound`, through an order encoding that all bounds share.
#[derive(Clone)]
pub(crate) struct Rung {
    pub value: Var,
    pub body: Form,
    pub bound: Expr,
    /// The body holds of one value at most.
    pub exclusive: bool,
    /// It is also false unless the body could hold of the bound itself, so it can guard the bound.
    /// Use it only where the body at the bound would mean the same in its place.
    pub exact: bool,
}

/// `?variables: conjuncts`, one of the alternatives of a formula.
#[derive(Clone)]
pub(crate) struct Block {
    pub variables: Vec<Var>,
    pub conjuncts: Vec<Form>,
}

impl Form {
    /// Takes the kind as it is. The constructors in `build` also simplify.
    pub fn raw(kind: Kind) -> Self {
        let mut free: Vec<Var> = Vec::new();
        let mut scoped = |bound: &[Var], inner: &[Var]| {
            free.extend(inner.iter().filter(|variable| !bound.contains(variable)).cloned());
        };
        match &kind {
            Kind::Given(_, arguments) | Kind::Atom(_, arguments) => {
                arguments.iter().for_each(|argument| scoped(&[], &argument.free()));
            }
            Kind::Compare(_, a, b) => scoped(&[], &[a.free(), b.free()].concat()),
            Kind::Member(_, a) | Kind::Literal(a) => scoped(&[], &a.free()),
            Kind::Threshold(threshold) => {
                threshold.parts.iter().for_each(|part| scoped(&[], &part.free()));
                threshold.bounds().for_each(|bound| scoped(&[], &bound.free()));
            }
            Kind::Rung(rung) => {
                scoped(std::slice::from_ref(&rung.value), rung.body.free());
                scoped(&[], &rung.bound.free());
            }
            Kind::Not(a) => scoped(&[], a.free()),
            Kind::And(parts) => parts.iter().for_each(|part| scoped(&[], part.free())),
            Kind::Iff(a, b) => scoped(&[], &[a.free(), b.free()].concat()),
            Kind::Exists(variables, body) => scoped(variables, body.free()),
        }
        let given = match &kind {
            Kind::Given(..) | Kind::Compare(..) | Kind::Member(..) => true,
            Kind::Atom(..) | Kind::Literal(_) | Kind::Threshold(_) | Kind::Rung(_) => false,
            Kind::Not(a) | Kind::Exists(_, a) => a.is_given(),
            Kind::And(parts) => parts.iter().all(Form::is_given),
            Kind::Iff(a, b) => a.is_given() && b.is_given(),
        };
        Self(Rc::new(Node { kind, free: free.into_iter().unique().collect(), given }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// In the order of their first use, which does not depend on their names.
    pub fn free(&self) -> &[Var] {
        &self.0.free
    }

    pub fn mentions(&self, variable: &Var) -> bool {
        self.free().contains(variable)
    }

    /// Whether the instance alone decides it.
    pub fn is_given(&self) -> bool {
        self.0.given
    }

    /// The same for all clones of this formula, for as long as one of them lives.
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub fn as_truth(&self) -> Option<bool> {
        match self.kind() {
            Kind::And(parts) if parts.is_empty() => Some(true),
            Kind::Not(inner) => inner.as_truth().map(|truth| !truth),
            _ => None,
        }
    }

    /// Whether it is not a negation, and what is left without the negation.
    pub fn signed(&self) -> (bool, &Form) {
        match self.kind() {
            Kind::Not(inner) => (false, inner),
            _ => (true, self),
        }
    }

    pub fn conjuncts(&self) -> Vec<Form> {
        match self.kind() {
            Kind::And(parts) => parts.clone(),
            _ => vec![self.clone()],
        }
    }

    /// The alternatives of a disjunction, or the two cases of an equivalence.
    pub fn disjuncts(&self) -> Option<Vec<Form>> {
        match (self.signed().0, self.signed().1.kind()) {
            (false, Kind::And(parts)) => Some(parts.iter().map(|part| !part).collect()),
            (true, Kind::Iff(a, b)) => Some(vec![a & b, &!a & &!b]),
            _ => None,
        }
    }

    /// The blocks whose disjunction this is.
    pub fn blocks(&self) -> Vec<Block> {
        if let Some(alternatives) = self.disjuncts() {
            return alternatives.iter().flat_map(Form::blocks).collect();
        }
        let Kind::Exists(variables, body) = self.kind() else { return vec![Block::of(self)] };
        match body.disjuncts() {
            Some(alternatives) => (alternatives.into_iter())
                .flat_map(|alternative| Form::exists(variables.clone(), alternative).blocks())
                .collect(),
            None => vec![Block::of(self)],
        }
    }

    /// The formulas directly inside it, apart from those inside expressions.
    pub fn children(&self) -> Vec<&Form> {
        match self.kind() {
            Kind::Threshold(threshold) => threshold.parts.iter().map(|p| &p.condition).collect(),
            Kind::Rung(rung) => vec![&rung.body],
            Kind::Not(a) | Kind::Exists(_, a) => vec![a],
            Kind::And(parts) => parts.iter().collect(),
            Kind::Iff(a, b) => vec![a, b],
            _ => Vec::new(),
        }
    }

    /// Whether it has an atom of a searched symbol that passes the test.
    pub fn uses(&self, test: &impl Fn(SymbolId) -> bool) -> bool {
        match self.kind() {
            Kind::Atom(symbol, _) => test(*symbol),
            _ => !self.is_given() && self.children().iter().any(|child| child.uses(test)),
        }
    }
}

impl Threshold {
    pub fn bounds(&self) -> impl Iterator<Item = &Expr> {
        self.low.iter().chain(&self.high)
    }

    /// Whether the empty sum is sure to fall outside the bounds.
    pub fn needs_a_term(&self) -> bool {
        self.low.as_ref().and_then(Expr::as_constant).is_some_and(|low| low > 0)
            || self.high.as_ref().and_then(Expr::as_constant).is_some_and(|high| high < 0)
    }
}

impl Part {
    /// The number of values of the variables under which the condition holds.
    pub fn count(variables: Vec<Var>, condition: Form) -> Self {
        Self { variables, choice: None, condition, weight: Expr::constant(1) }
    }

    pub fn times(&self, factor: &Expr) -> Self {
        Self { weight: factor.clone() * self.weight.clone(), ..self.clone() }
    }

    pub fn bound(&self) -> Vec<Var> {
        self.variables.iter().chain(&self.choice).cloned().collect()
    }

    pub fn free(&self) -> Vec<Var> {
        let bound = self.bound();
        let all = self.condition.free().iter().cloned().chain(self.weight.free());
        all.filter(|variable| !bound.contains(variable)).unique().collect()
    }
}

impl Block {
    /// A formula as one block, whatever its shape.
    pub fn of(form: &Form) -> Self {
        match form.kind() {
            Kind::Exists(variables, body) => {
                Self { variables: variables.clone(), conjuncts: body.conjuncts() }
            }
            _ => Self { variables: Vec::new(), conjuncts: form.conjuncts() },
        }
    }

    pub fn form(&self) -> Form {
        Form::exists(self.variables.clone(), Form::and(self.conjuncts.iter().cloned()))
    }
}

/// The variables that are free in any of the formulas, in the order of their first use.
pub(crate) fn free_in<'a>(forms: impl IntoIterator<Item = &'a Form>) -> Vec<Var> {
    forms.into_iter().flat_map(Form::free).unique().cloned().collect()
}
