//! The flat form that sentences are rewritten in: formulas over 64-bit codes, in which a searched
//! function is its graph and every term is a given expression.
//!
//! ```text
//! logic   !x: small(x) => f(x) ~= x
//! form    ~(?x: small(x) & f(x, x))
//! ```
//!
//! There are only `&`, `~`, `<=>` and `?`, so negation is free and each rewrite has few cases. Sums
//! and the order encoding have a kind each: [`Threshold`] and [`Rung`].
//!
//! A searched number that is kept whole is a node of the ground DAG, as a formula is, so it is a
//! [`Form`] too: a [`NumberForm`], or the atom of an integer variable. It stands only as the
//! [factor](WeightedSet::factor) of a summand. Where a formula would be false, it is zero.
//!
//! Formulas hold expressions, and an expression may hold a given formula, in an `if` or an
//! aggregate. So the files of this folder use each other.

mod build;
mod expr;
mod key;
mod map;
mod phase;
mod print;
mod variable;

use std::any::Any;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use itertools::Itertools;

pub(crate) use expr::{Expr, Grid, Lookup, Op, Rel};
pub(crate) use key::{FormKey, key, shape};
pub(crate) use map::{FormRewriter, Rewriter, Substitution};
pub(crate) use phase::{Given, Numbered, Phase, Symbolic};
pub(crate) use variable::{Domain, Elements, Var};

use crate::logic::{Comparison, SymbolId};
use crate::model::NumberOperation;

/// A formula in one [`Phase`].
#[derive(Clone)]
pub(crate) struct Form<P: Phase = Symbolic>(Rc<FormNode<P>>);

/// Tells one formula that was built from every other, however alike. Its clones share it, in any
/// phase. For the identity of equal formulas there is [`key`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FormId(u64);

struct FormNode<P: Phase> {
    id: FormId,
    kind: FormKind<P>,
    free: Vec<Var>,
    given: bool,
}

/// An atom of any kind is false where one of its expressions has no value.
pub(crate) enum FormKind<P: Phase = Symbolic> {
    /// Some row of a table starts with these values.
    Given(Rc<Rel>, Vec<Expr>),
    /// Never `>` or `>=`.
    Compare(Comparison, Expr, Expr),
    Member(Domain, Expr),
    /// A searched symbol, before its atoms are numbered. It is false outside its types.
    Atom(P::Symbol, Vec<Expr>),
    /// The ground formula that has this id.
    Literal(P::Id),
    Threshold(Threshold<P>),
    Rung(Rung<P>),
    Number(NumberForm<P>),
    Not(Form<P>),
    And(Vec<Form<P>>),
    Iff(Form<P>, Form<P>),
    Exists(Vec<Var>, Form<P>),
}

/// The weights of all the parts add up to between `low` and `high`, inclusive.
#[derive(Clone)]
pub(crate) struct Threshold<P: Phase = Symbolic> {
    pub parts: Vec<WeightedSet<P>>,
    pub low: Option<Expr>,
    pub high: Option<Expr>,
}

/// One weight for each value of the variables under which the condition holds.
#[derive(Clone)]
pub(crate) struct WeightedSet<P: Phase = Symbolic> {
    pub variables: Vec<Var>,
    /// One more variable, for which the condition holds of one value at most.
    pub choice: Option<Var>,
    pub condition: Form<P>,
    pub weight: Expr,
    /// A searched number that the weight is multiplied by.
    pub factor: Option<Form<P>>,
}

/// The number that an operation makes of the weights of all the parts.
#[derive(Clone)]
pub(crate) struct NumberForm<P: Phase = Symbolic> {
    pub operation: NumberOperation,
    pub parts: Vec<WeightedSet<P>>,
}

/// `?value: body & value >= bound`, through an order encoding that all bounds share.
#[derive(Clone)]
pub(crate) struct Rung<P: Phase = Symbolic> {
    pub value: Var,
    pub body: Form<P>,
    pub bound: Expr,
    /// The body holds of one value at most.
    pub exclusive: bool,
    /// It may be false at a bound which the body could not hold of, so the body's table can guard
    /// the bound. It then means something between "the value is the bound" and "the value is at
    /// least the bound". Use it only where both would give the formula around it the same meaning.
    pub exact: bool,
}

/// `?variables: conjuncts`, one of the alternatives of a formula.
#[derive(Clone)]
pub(crate) struct Block<P: Phase = Symbolic> {
    pub variables: Vec<Var>,
    pub conjuncts: Vec<Form<P>>,
}

impl<P: Phase> Form<P> {
    /// Takes the kind as it is. The constructors in `build` also simplify.
    pub fn raw(kind: FormKind<P>) -> Self {
        debug_assert!(
            !matches!(kind, FormKind::Compare(Comparison::Greater | Comparison::AtLeast, ..)),
            "`>` and `>=` are stored as their mirror images"
        );
        let mut free: Vec<Var> = Vec::new();
        let mut scoped = |bound: &[Var], inner: &[Var]| {
            free.extend(inner.iter().filter(|variable| !bound.contains(variable)).cloned());
        };
        match &kind {
            FormKind::Given(_, arguments) | FormKind::Atom(_, arguments) => {
                arguments.iter().for_each(|argument| scoped(&[], &argument.free()));
            }
            FormKind::Compare(_, a, b) => scoped(&[], &[a.free(), b.free()].concat()),
            FormKind::Member(_, a) => scoped(&[], &a.free()),
            FormKind::Literal(id) => scoped(&[], &P::id(id).free()),
            FormKind::Threshold(threshold) => {
                threshold.parts.iter().for_each(|part| scoped(&[], &part.free()));
                threshold.bounds().for_each(|bound| scoped(&[], &bound.free()));
            }
            FormKind::Rung(rung) => {
                scoped(std::slice::from_ref(&rung.value), rung.body.free());
                scoped(&[], &rung.bound.free());
            }
            FormKind::Number(number) => {
                number.parts.iter().for_each(|part| scoped(&[], &part.free()));
            }
            FormKind::Not(a) => scoped(&[], a.free()),
            FormKind::And(parts) => parts.iter().for_each(|part| scoped(&[], part.free())),
            FormKind::Iff(a, b) => scoped(&[], &[a.free(), b.free()].concat()),
            FormKind::Exists(variables, body) => scoped(variables, body.free()),
        }
        let given = match &kind {
            FormKind::Given(..) | FormKind::Compare(..) | FormKind::Member(..) => true,
            FormKind::Atom(..)
            | FormKind::Literal(_)
            | FormKind::Threshold(_)
            | FormKind::Number(_)
            | FormKind::Rung(_) => false,
            FormKind::Not(a) | FormKind::Exists(_, a) => a.is_given(),
            FormKind::And(parts) => parts.iter().all(Form::is_given),
            FormKind::Iff(a, b) => a.is_given() && b.is_given(),
        };
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let id = FormId(NEXT.fetch_add(1, Ordering::Relaxed));
        let form =
            Self(Rc::new(FormNode { id, kind, free: free.into_iter().unique().collect(), given }));
        debug_assert!(
            given || !(&form as &dyn Any).is::<Form<Given>>(),
            "a given form has a searched part"
        );
        form
    }

    pub fn kind(&self) -> &FormKind<P> {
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

    pub fn id(&self) -> FormId {
        self.0.id
    }

    /// The same formula as a given one, if the instance alone decides it.
    pub fn as_given(&self) -> Option<Form<Given>> {
        self.in_phase()
    }

    /// A given formula, in any phase.
    fn in_phase<Q: Phase>(&self) -> Option<Form<Q>> {
        if !self.is_given() {
            return None;
        }
        if let Some(same) = (self as &dyn Any).downcast_ref::<Form<Q>>() {
            return Some(same.clone());
        }
        let kind = match self.kind() {
            FormKind::Given(rel, of) => FormKind::Given(Rc::clone(rel), of.clone()),
            FormKind::Compare(how, a, b) => FormKind::Compare(*how, a.clone(), b.clone()),
            FormKind::Member(domain, value) => FormKind::Member(domain.clone(), value.clone()),
            FormKind::Not(inner) => FormKind::Not(inner.in_phase()?),
            FormKind::And(parts) => {
                FormKind::And(parts.iter().map(Form::in_phase).collect::<Option<_>>()?)
            }
            FormKind::Iff(a, b) => FormKind::Iff(a.in_phase()?, b.in_phase()?),
            FormKind::Exists(bound, body) => FormKind::Exists(bound.clone(), body.in_phase()?),
            FormKind::Atom(..)
            | FormKind::Literal(_)
            | FormKind::Threshold(_)
            | FormKind::Number(_)
            | FormKind::Rung(_) => return None,
        };
        Some(Form(Rc::new(FormNode {
            id: self.id(),
            kind,
            free: self.free().to_vec(),
            given: true,
        })))
    }

    pub fn as_truth(&self) -> Option<bool> {
        match self.kind() {
            FormKind::And(parts) if parts.is_empty() => Some(true),
            FormKind::Not(inner) => inner.as_truth().map(|truth| !truth),
            _ => None,
        }
    }

    /// Whether it is not a negation, and what is left without the negation.
    pub fn signed(&self) -> (bool, &Form<P>) {
        match self.kind() {
            FormKind::Not(inner) => (false, inner),
            _ => (true, self),
        }
    }

    pub fn conjuncts(&self) -> Vec<Form<P>> {
        match self.kind() {
            FormKind::And(parts) => parts.clone(),
            _ => vec![self.clone()],
        }
    }

    /// The alternatives of a disjunction, or the two cases of an equivalence.
    pub fn disjuncts(&self) -> Option<Vec<Form<P>>> {
        match (self.signed().0, self.signed().1.kind()) {
            (false, FormKind::And(parts)) => Some(parts.iter().map(|part| !part).collect()),
            (true, FormKind::Iff(a, b)) => Some(vec![a & b, &!a & &!b]),
            _ => None,
        }
    }

    /// The blocks whose disjunction this is.
    pub fn blocks(&self) -> Vec<Block<P>> {
        if let Some(alternatives) = self.disjuncts() {
            return alternatives.iter().flat_map(Form::blocks).collect();
        }
        let FormKind::Exists(variables, body) = self.kind() else { return vec![Block::of(self)] };
        match body.disjuncts() {
            Some(alternatives) => (alternatives.into_iter())
                .flat_map(|alternative| Form::exists(variables.clone(), alternative).blocks())
                .collect(),
            None => vec![Block::of(self)],
        }
    }

    /// The formulas directly inside it, apart from those inside expressions.
    pub fn children(&self) -> Vec<&Form<P>> {
        match self.kind() {
            FormKind::Threshold(Threshold { parts, .. })
            | FormKind::Number(NumberForm { parts, .. }) => {
                parts.iter().flat_map(WeightedSet::forms).collect()
            }
            FormKind::Rung(rung) => vec![&rung.body],
            FormKind::Not(a) | FormKind::Exists(_, a) => vec![a],
            FormKind::And(parts) => parts.iter().collect(),
            FormKind::Iff(a, b) => vec![a, b],
            _ => Vec::new(),
        }
    }
}

impl Form<Given> {
    /// The same formula, where searched atoms may stand beside it.
    pub fn lift<P: Phase>(&self) -> Form<P> {
        self.in_phase().expect("a given form has no searched part")
    }
}

impl Form {
    /// Whether it has an atom of a searched symbol that passes the test.
    pub fn uses(&self, test: &impl Fn(SymbolId) -> bool) -> bool {
        match self.kind() {
            FormKind::Atom(symbol, _) => test(*symbol),
            _ => !self.is_given() && self.children().iter().any(|child| child.uses(test)),
        }
    }
}

impl<P: Phase> Threshold<P> {
    pub fn bounds(&self) -> impl Iterator<Item = &Expr> {
        self.low.iter().chain(&self.high)
    }

    /// Whether it compares searched numbers, and not only a sum of literals.
    pub fn has_factors(&self) -> bool {
        WeightedSet::have_factors(&self.parts)
    }

    /// Whether the empty sum is sure to fall outside the bounds.
    pub fn needs_a_term(&self) -> bool {
        self.low.as_ref().and_then(Expr::as_constant).is_some_and(|low| low > 0)
            || self.high.as_ref().and_then(Expr::as_constant).is_some_and(|high| high < 0)
    }
}

impl<P: Phase> WeightedSet<P> {
    /// The number of values of the variables under which the condition holds.
    pub fn count(variables: Vec<Var>, condition: Form<P>) -> Self {
        Self { variables, choice: None, condition, weight: Expr::constant(1), factor: None }
    }

    /// One summand, which is always there.
    pub fn single(weight: Expr, factor: Option<Form<P>>) -> Self {
        Self { weight, factor, ..Self::count(Vec::new(), Form::truth(true)) }
    }

    /// The same set and weights, under another condition. It has no factor.
    pub fn under<Q: Phase>(&self, condition: Form<Q>) -> WeightedSet<Q> {
        debug_assert!(self.factor.is_none(), "a searched number would be lost");
        let (choice, weight) = (self.choice.clone(), self.weight.clone());
        WeightedSet { choice, weight, ..WeightedSet::count(self.variables.clone(), condition) }
    }

    /// The same set and weights, with another form for its condition and for its factor.
    pub fn with_forms<Q: Phase>(&self, other: impl Fn(&Form<P>) -> Form<Q>) -> WeightedSet<Q> {
        WeightedSet {
            variables: self.variables.clone(),
            choice: self.choice.clone(),
            condition: other(&self.condition),
            weight: self.weight.clone(),
            factor: self.factor.as_ref().map(other),
        }
    }

    /// Its condition, and its factor if it has one.
    pub fn forms(&self) -> impl Iterator<Item = &Form<P>> {
        std::iter::once(&self.condition).chain(&self.factor)
    }

    pub fn have_factors(parts: &[Self]) -> bool {
        parts.iter().any(|part| part.factor.is_some())
    }

    /// Whether it is one summand that is always there.
    pub fn is_single(&self) -> bool {
        self.bound().is_empty() && self.condition.as_truth() == Some(true)
    }

    /// The same parts as given ones, if the instance alone decides them all.
    pub fn all_given(parts: &[Self]) -> Option<Vec<WeightedSet<Given>>> {
        if Self::have_factors(parts) {
            return None;
        }
        parts.iter().map(|part| Some(part.under(part.condition.as_given()?))).collect()
    }

    pub fn times(&self, factor: &Expr) -> Self {
        Self { weight: factor.clone() * self.weight.clone(), ..self.clone() }
    }

    pub fn bound(&self) -> Vec<Var> {
        self.variables.iter().chain(&self.choice).cloned().collect()
    }

    pub fn free(&self) -> Vec<Var> {
        let bound = self.bound();
        let all = self.forms().flat_map(Form::free).cloned().chain(self.weight.free());
        all.filter(|variable| !bound.contains(variable)).unique().collect()
    }
}

impl<P: Phase> Block<P> {
    /// A formula as one block, whatever its shape.
    pub fn of(form: &Form<P>) -> Self {
        match form.kind() {
            FormKind::Exists(variables, body) => {
                Self { variables: variables.clone(), conjuncts: body.conjuncts() }
            }
            _ => Self { variables: Vec::new(), conjuncts: form.conjuncts() },
        }
    }

    pub fn form(&self) -> Form<P> {
        Form::exists(self.variables.clone(), Form::and(self.conjuncts.iter().cloned()))
    }
}

/// The variables that are free in any of the formulas, in the order of their first use.
pub(crate) fn free_in<'a, P: Phase>(forms: impl IntoIterator<Item = &'a Form<P>>) -> Vec<Var> {
    forms.into_iter().flat_map(Form::free).unique().cloned().collect()
}
