//! Names each searched term of an atom by a variable. The variable and the formula that gives its
//! value are a *choice*. The atom is then about given expressions, under a quantifier.
//!
//! ```text
//! before   p(a())
//! after    ?v: a(v) & p(v)
//! or       ~(?v: a(v) & ~p(v))
//! ```
//!
//! The first spelling is the meaning of the atom. The second says the same if the term has exactly
//! one value, and is better where the atom must be true: it is the clause `~a(v) | p(v)` for each
//! `v`, with no new variable. If the term may have no value, the second also demands that it has.

use super::Polarity;
use crate::catalogue::Encoding;
use crate::logic::{Sort, Variable};
use crate::rewrite::form::{Expr, Form, Var, WeightedSet, key};

/// A searched term.
#[derive(Clone)]
pub(super) struct Choice {
    pub value: Var,
    /// The term equals `value`. It may mention the values of earlier choices, and is false outside
    /// the domain of `value`.
    pub graph: Form,
    /// About how many values it may take.
    pub size: f64,
    /// The graph holds of one value at least.
    pub total: bool,
    /// The graph holds of one value at most.
    pub functional: bool,
    /// For a sum, what it adds up.
    pub parts: Vec<WeightedSet>,
}

/// The searched terms of one atom, each after those inside it.
#[derive(Default)]
pub(super) struct Choices(pub Vec<Choice>);

impl Choice {
    pub fn new(value: Var, graph: Form) -> Self {
        Self { value, graph, size: 1.0, total: false, functional: true, parts: Vec::new() }
    }

    /// The formula that says that the term has this value.
    pub fn is(&self, value: Expr) -> Form {
        self.graph.substitute(&self.value, value)
    }

    /// The choice for minus the term.
    pub fn negated(&self) -> Choice {
        Choices(vec![self.clone()]).collapse(-self.value.expr())
    }
}

impl Choices {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Records a choice, and gives its variable. A term that occurs twice is one choice.
    pub fn add(&mut self, choice: Choice) -> Expr {
        let same = |other: &&Choice| key(&other.graph) == key(&choice.is(other.value.expr()));
        if let Some(earlier) = self.0.iter().find(same) {
            return earlier.value.expr();
        }
        debug_assert!(
            self.0.iter().all(|earlier| !earlier.graph.mentions(&choice.value)),
            "a choice comes after those inside it"
        );
        let value = choice.value.expr();
        self.0.push(choice);
        value
    }

    /// About how many combinations of values they have.
    pub fn size(&self) -> f64 {
        self.0.iter().map(|choice| choice.size).product()
    }

    /// Whether an expression over them is sure to have a value.
    pub fn is_total(&self, value: &Expr) -> bool {
        value.is_total() && self.0.iter().all(|choice| choice.total)
    }

    /// Whether an expression depends on any of them.
    pub fn decide(&self, value: &Expr) -> bool {
        let free = value.free();
        self.0.iter().any(|choice| free.contains(&choice.value))
    }

    /// The choices that the variables name, and those inside them.
    pub fn behind(&self, variables: &[Var]) -> Choices {
        self.needed(variables, |_| false)
    }

    /// The choices that the variables name or that pass the test, and those inside them.
    fn needed(&self, variables: &[Var], also: impl Fn(&Choice) -> bool) -> Choices {
        let mut wanted = variables.to_vec();
        let mut needed: Vec<Choice> = Vec::new();
        for choice in self.0.iter().rev() {
            if also(choice) || wanted.contains(&choice.value) {
                wanted.extend_from_slice(choice.graph.free());
                needed.insert(0, choice.clone());
            }
        }
        Choices(needed)
    }

    /// Every choice has a value, and the body holds of them. One that the body does not read is
    /// left out if it is sure to have a value.
    pub fn exists(&self, body: Form) -> Form {
        let Choices(needed) = self.needed(body.free(), |choice| !choice.total);
        let graphs = needed.iter().map(|choice| choice.graph.clone());
        let values = needed.iter().map(|choice| choice.value.clone()).collect();
        Form::exists(values, Form::and(graphs.chain([body])))
    }

    /// The same as [`Self::exists`]. Where it must be true, it is spelt as "every choice has a
    /// value, and no values break the body", which is plain clauses.
    pub fn close(&self, mut body: Form, polarity: Polarity) -> Form {
        if polarity != Polarity::Positive || self.0.iter().any(|choice| !choice.functional) {
            return self.exists(body);
        }
        let mut every = self.behind(body.free());
        if every.0.len() > 1 && body.is_given() {
            // `edge(a(), b())` becomes `a(v) => ?w: b(w) & edge(v, w)`. That lists the pairs in
            // `edge`, where forbidding each pair outside it would list far more.
            body = Choices(every.0.split_off(every.0.len() - 1)).exists(body);
        }
        &self.exists(Form::truth(true)) & &!&every.exists(!&body)
    }

    /// One choice that stands for a whole expression over them, and depends on no other choice.
    pub fn collapse(&self, expr: Expr) -> Choice {
        let inside = self.behind(&expr.free());
        debug_assert!(!inside.is_empty(), "only a searched expression becomes a choice");
        if let [only] = &inside.0[..]
            && expr.as_var() == Some(&only.value)
        {
            return only.clone();
        }
        let like = &inside.0[inside.0.len() - 1];
        let variable = Variable::fresh("value", Sort::Int, &like.value.variable.span);
        let (value, size) = match expr.as_var() {
            Some(same) => (same.copy(), like.size),
            None => (Var::new(variable, None, Encoding::Integer), inside.size()),
        };
        let graph = inside.exists(Form::equal(value.expr(), expr.clone()));
        Choice { size, total: inside.is_total(&expr), ..Choice::new(value, graph) }
    }
}

#[cfg(test)]
mod tests {
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn an_atom_that_must_hold_is_spelt_as_clauses() {
        assert_each(
            Example::lowered,
            &[
                ("~p(a())", "~(?v1: a(v1) & p(v1))"),
                ("p(a())", "~(?v1: a(v1) & ~p(v1))"),
                ("p(some(1))", "(?v1: some(1, v1)) & ~(?v2: some(1, v2) & ~p(v2))"),
                ("edge(a(), b())", "~(?v1: a(v1) & ~(?v2: b(v2) & edge(v1, v2)))"),
            ],
        );
    }

    #[test]
    fn a_term_that_occurs_twice_is_one_choice() {
        assert_each(Example::lowered, &[("~edge(a(), a())", "~(?v1: a(v1) & edge(v1, v1))")]);
    }
}
