//! A searched term is named by a variable, and a graph says which value the variable takes.
//! So an atom over searched terms becomes a given condition on their values, under a quantifier.

use super::super::form::{Expr, Form, Op, Var, WeightedSet, key};
use super::Polarity;
use crate::catalogue::Encoding;
use crate::logic::{Sort, Variable};

#[derive(Clone)]
pub(super) struct Choice {
    pub value: Var,
    /// It may mention the values of earlier choices. It is false outside the value's domain.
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

/// A number as a given offset plus searched summands.
pub(super) struct Linear {
    pub offset: Expr,
    /// From sums.
    pub parts: Vec<WeightedSet>,
    /// Choices that depend on no other, each added if its flag is set and else taken away.
    pub values: Vec<(bool, Choice)>,
}

impl Choice {
    pub fn new(value: Var, graph: Form) -> Self {
        Self { value, graph, size: 1.0, total: false, functional: true, parts: Vec::new() }
    }

    /// It takes this value.
    pub fn is(&self, value: Expr) -> Form {
        self.graph.substitute(&self.value, value)
    }

    pub fn negated(&self) -> Choice {
        Choices(vec![self.clone()]).collapse(-self.value.expr())
    }
}

impl Choices {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value of a choice. A term that occurs twice is one choice.
    pub fn add(&mut self, choice: Choice) -> Expr {
        let same = |other: &&Choice| key(&other.graph) == key(&choice.is(other.value.expr()));
        if let Some(earlier) = self.0.iter().find(same) {
            return earlier.value.expr();
        }
        let value = choice.value.expr();
        self.0.push(choice);
        value
    }

    pub fn size(&self) -> f64 {
        self.0.iter().map(|choice| choice.size).product()
    }

    pub fn is_total(&self, value: &Expr) -> bool {
        value.is_total() && self.0.iter().all(|choice| choice.total)
    }

    pub fn decide(&self, value: &Expr) -> bool {
        let free = value.free();
        self.0.iter().any(|choice| free.contains(&choice.value))
    }

    /// The choices that pass the test or are among the variables, and those inside them.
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

    /// Every choice has a value, and the body holds of them.
    pub fn exists(&self, body: Form) -> Form {
        let Choices(needed) = self.needed(body.free(), |choice| !choice.total);
        let graphs = needed.iter().map(|choice| choice.graph.clone());
        let values = needed.iter().map(|choice| choice.value.clone()).collect();
        Form::exists(values, Form::and(graphs.chain([body])))
    }

    /// [`Self::exists`], spelt so that the wanted truth value is clauses with no new variables.
    pub fn close(&self, mut body: Form, polarity: Polarity) -> Form {
        if polarity != Polarity::Positive || self.0.iter().any(|choice| !choice.functional) {
            return self.exists(body);
        }
        let mut every = self.needed(body.free(), |_| false);
        if every.0.len() > 1 && body.is_given() {
            // Listing the values that support the others keeps a sparse relation sparse.
            body = Choices(every.0.split_off(every.0.len() - 1)).exists(body);
        }
        &self.exists(Form::truth(true)) & &!&every.exists(!&body)
    }

    /// One choice for an expression over several.
    fn collapse(&self, expr: Expr) -> Choice {
        let inside = self.needed(&expr.free(), |_| false);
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

    /// It is right wherever the expression has a value.
    pub fn linear(&self, expr: &Expr) -> Linear {
        let mut linear =
            Linear { offset: Expr::constant(0), parts: Vec::new(), values: Vec::new() };
        // Summands over the same choices are one summand, with no more values than either.
        let mut groups: Vec<(Vec<Var>, Expr)> = Vec::new();
        for (factor, summand) in self.summands(expr, Expr::constant(1)) {
            let inside = self.needed(&summand.free(), |_| false).0;
            let values: Vec<Var> = inside.iter().map(|choice| choice.value.clone()).collect();
            if inside.is_empty() {
                linear.offset = add_times(linear.offset, &factor, summand);
            } else if summand.as_var().is_some() && !inside[0].parts.is_empty() && inside.len() == 1
            {
                linear.parts.extend(inside[0].parts.iter().map(|part| part.times(&factor)));
            } else if let Some((_, sum)) = groups.iter_mut().find(|(other, _)| *other == values) {
                *sum = add_times(sum.clone(), &factor, summand);
            } else {
                groups.push((values, add_times(Expr::constant(0), &factor, summand)));
            }
        }
        for (_, sum) in groups {
            linear.values.push(match &sum {
                Expr::Binary(Op::Subtract, pair) if pair.0.as_constant() == Some(0) => {
                    (false, self.collapse(pair.1.clone()))
                }
                _ => (true, self.collapse(sum)),
            });
        }
        linear
    }

    /// A number as a given offset and the parts of a sum.
    pub fn parts(&self, expr: &Expr) -> (Expr, Vec<WeightedSet>) {
        let linear = self.linear(expr);
        (linear.offset.clone(), linear.into_parts())
    }

    fn summands(&self, expr: &Expr, factor: Expr) -> Vec<(Expr, Expr)> {
        if let (true, Expr::Binary(op, pair)) = (self.decide(expr), expr) {
            let (a, b) = (&pair.0, &pair.1);
            match op {
                Op::Add => {
                    return [self.summands(a, factor.clone()), self.summands(b, factor)].concat();
                }
                Op::Subtract => {
                    return [self.summands(a, factor.clone()), self.summands(b, -factor)].concat();
                }
                Op::Multiply if !self.decide(a) => return self.summands(b, factor * a.clone()),
                Op::Multiply if !self.decide(b) => return self.summands(a, factor * b.clone()),
                _ => {}
            }
        }
        vec![(factor, expr.clone())]
    }
}

impl Linear {
    /// Everything but the offset, as the parts of a sum.
    pub fn into_parts(mut self) -> Vec<WeightedSet> {
        self.parts.extend(self.values.into_iter().map(|(added, choice)| {
            let value = choice.value.copy();
            WeightedSet {
                variables: Vec::new(),
                condition: choice.is(value.expr()),
                weight: if added { value.expr() } else { -value.expr() },
                choice: Some(value),
            }
        }));
        self.parts
    }
}

fn add_times(sum: Expr, factor: &Expr, summand: Expr) -> Expr {
    match factor.as_constant() {
        Some(-1) => sum - summand,
        _ => sum + factor.clone() * summand,
    }
}
