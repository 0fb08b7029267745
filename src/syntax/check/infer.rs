//! Finds the types of the variables that declare none.
//!
//! ```text
//! !x y: edge(x, y) & ?z: z < y      x and y fill places of edge, and z is compared with y
//! ```
//!
//! A variable has the narrowest type that holds all the argument places it fills. One that fills
//! none takes the type of what it is compared with, and a finite type before an infinite one. The
//! sentence is visited until a round gives no variable a type, so the order of its parts does not
//! matter. This pass never fails on a name: `walk` reports those, in the order written.

use super::inferred::{Inferred, VariableKey};
use super::names::{DeclaredNames, is_short};
use super::scope::VariableScope;
use crate::diagnostic::{Result, Span};
use crate::logic::{Operator, Sort, Value};
use crate::syntax::tree::{
    Binder, Construct, Expression, Name, WrittenAggregate, WrittenRule, WrittenSet,
};
use crate::syntax::{limits, literal};

/// A name with no quantifier that is read as a variable.
pub(crate) struct FreeName {
    pub name: Name,
    pub uses: usize,
}

/// Which names with no quantifier are variables, if they are nothing else.
type Unbound = fn(&str) -> bool;

#[derive(Clone, Copy)]
enum Guess {
    Sort(Sort),
    Variable(VariableKey),
    Unknown,
}

struct SortInference<'a> {
    names: &'a DeclaredNames,
    /// Around a rule, the variables of the formula that its definition stands in.
    outer: Option<&'a VariableScope>,
    unbound: Unbound,
    scope: Vec<(&'a str, Guess)>,
    free: Vec<FreeName>,
    inferred: Inferred,
    /// What the variables that still lack a sort are compared with.
    hints: Vec<(VariableKey, Sort)>,
}

/// For a sentence or a term, in which every variable has a quantifier.
pub(super) fn infer(expr: &Expression, names: &DeclaredNames) -> Inferred {
    SortInference::run(names, None, |_| false, |walk| walk.visit(expr)).inferred
}

/// For a query, in which any name that means nothing else is a free variable.
pub(super) fn infer_free(
    expr: &Expression,
    names: &DeclaredNames,
) -> Result<(Inferred, Vec<FreeName>)> {
    SortInference::run(names, None, |_| true, |walk| walk.visit(expr)).with_free()
}

/// In a rule that has a quantifier, a long name that it leaves out is meant as an element.
pub(super) fn infer_rule(
    rule: &WrittenRule,
    names: &DeclaredNames,
    outer: &VariableScope,
) -> Result<(Inferred, Vec<FreeName>)> {
    let unbound: Unbound = if rule.binders.is_empty() { |_| true } else { is_short };
    let walk = SortInference::run(names, Some(outer), unbound, |walk| {
        walk.under(&rule.binders, |walk| {
            walk.apply(&rule.head, rule.arguments.iter().chain(&rule.value));
            rule.body.as_ref().map_or(Guess::Unknown, |body| walk.visit(body))
        })
    });
    walk.with_free()
}

impl<'a> SortInference<'a> {
    /// Each round but the last gives some variable its sort.
    fn run(
        names: &'a DeclaredNames,
        outer: Option<&'a VariableScope>,
        unbound: Unbound,
        round: impl Fn(&mut Self) -> Guess,
    ) -> Self {
        let (scope, free, hints) = (Vec::new(), Vec::new(), Vec::new());
        let mut walk =
            Self { names, outer, unbound, scope, free, inferred: Inferred::default(), hints };
        loop {
            walk.free.iter_mut().for_each(|free| free.uses = 0);
            let before = walk.inferred.sorts.len();
            round(&mut walk);
            let mut hints = std::mem::take(&mut walk.hints);
            if walk.inferred.sorts.len() > before {
                continue;
            }
            if hints.is_empty() {
                return walk;
            }
            if hints.iter().any(|&(_, sort)| is_finite(sort)) {
                hints.retain(|&(_, sort)| is_finite(sort));
            }
            for (key, sort) in hints {
                walk.inferred.sorts.entry(key).or_insert(sort);
            }
        }
    }

    fn with_free(self) -> Result<(Inferred, Vec<FreeName>)> {
        match self.free.get(limits::VARIABLES) {
            Some(extra) => Err(limits::too_many_variables(&extra.name.span)),
            None => Ok((self.inferred, self.free)),
        }
    }

    fn visit(&mut self, expr: &'a Expression) -> Guess {
        match &expr.kind {
            Construct::Name(name) => return self.name(name, &expr.span),
            Construct::Literal(Value::Text(name)) => return self.element(name),
            Construct::Literal(Value::Bool(_)) | Construct::Definition(..) => {}
            Construct::Literal(_) => return Guess::Unknown,
            Construct::Extreme(_, of) => {
                return self.names.find_sort(&of.text).map_or(Guess::Unknown, Guess::Sort);
            }
            Construct::Apply(name, arguments) => return self.apply(name, arguments.iter()),
            Construct::Negate(_) | Construct::Abs(_) | Construct::Arithmetic(..) => {
                return self.arithmetic(expr);
            }
            Construct::If(condition, a, b) => {
                self.visit(condition);
                return self.alike([&**a, b]);
            }
            Construct::IfDefined(a, b) => return self.alike([&**a, b]),
            Construct::Aggregate(collector, sets) => return self.aggregate(*collector, sets),
            Construct::Chain(..) | Construct::In(..) => _ = self.alike(expr.kind.children()),
            Construct::ForAll(binders, body) | Construct::Exists(binders, body) => {
                self.under(binders, |walk| walk.operand(body));
            }
            Construct::Not(_)
            | Construct::And(_)
            | Construct::Or(_)
            | Construct::Arrow(..)
            | Construct::Enumerated(_) => {
                expr.kind.children().into_iter().for_each(|part| _ = self.operand(part));
            }
        }
        Guess::Sort(Sort::Bool)
    }

    /// Visits what stands as a formula.
    fn operand(&mut self, expr: &'a Expression) -> Guess {
        let guess = self.visit(expr);
        if matches!(expr.kind, Construct::Name(_)) {
            self.compared(guess, Guess::Sort(Sort::Bool));
        }
        guess
    }

    fn aggregate(&mut self, collector: WrittenAggregate, sets: &'a [WrittenSet]) -> Guess {
        let mut last = Guess::Unknown;
        for set in sets {
            last = self.under(&set.binders, |walk| {
                let term = set.term.as_ref().map(|term| walk.visit(term));
                set.condition.iter().for_each(|condition| _ = walk.visit(condition));
                term.unwrap_or(Guess::Unknown)
            });
        }
        match (collector, self.known(last)) {
            (WrittenAggregate::Min | WrittenAggregate::Max, _) => last,
            (WrittenAggregate::Sum, Some(sort)) => Guess::Sort(self.names.root(sort)),
            (WrittenAggregate::Sum | WrittenAggregate::Count, _) => Guess::Sort(Sort::Int),
            (WrittenAggregate::Distinct, _) => Guess::Sort(Sort::Bool),
        }
    }

    fn under(&mut self, binders: &'a [Binder], inside: impl FnOnce(&mut Self) -> Guess) -> Guess {
        let (names, outer) = (self.names, self.scope.len());
        let ranges = names.ranges(binders);
        for &(binder, domain) in &ranges {
            let domain = domain.filter(|domain| names.is_declared(&domain.text));
            let sorts = domain.and_then(|domain| names.domain_sorts(domain).ok());
            for (position, name) in binder.names.iter().enumerate() {
                let guess = match sorts.as_ref().and_then(|sorts| sorts.get(position)) {
                    Some(&sort) => Guess::Sort(sort),
                    None => self.variable(name),
                };
                self.scope.push((&name.text, guess));
            }
        }
        for (binder, _) in ranges {
            if let Some((_, limit)) = &binder.bound {
                let name = &binder.names[0];
                let pair = (self.name(&name.text, &name.span), self.visit(limit));
                self.compared(pair.0, pair.1);
            }
        }
        let guess = inside(self);
        self.scope.truncate(outer);
        guess
    }

    fn variable(&mut self, name: &Name) -> Guess {
        let key = name.span.range.start;
        let declared = self.names.variable_sorts.get(&name.text);
        self.inferred.sorts.extend(declared.map(|&sort| (key, sort)));
        declared.map_or(Guess::Variable(key), |&sort| Guess::Sort(sort))
    }

    fn name(&mut self, text: &str, span: &Span) -> Guess {
        let names = self.names;
        if let Some(&(_, guess)) = self.scope.iter().rfind(|(name, _)| *name == text) {
            return guess;
        }
        let symbol = names.symbols.get(text).map(|&id| &names.vocabulary[id]);
        if let Some(constant) = symbol.filter(|symbol| symbol.arguments.is_empty()) {
            return Guess::Sort(constant.result.unwrap_or(Sort::Bool));
        }
        if !(self.unbound)(text) || self.is_taken(text) {
            return self.element(text);
        }
        let at =
            self.free.iter().position(|free| free.name.text == text).unwrap_or(self.free.len());
        if at > limits::VARIABLES {
            return Guess::Unknown;
        }
        if at == self.free.len() {
            self.free
                .push(FreeName { name: Name { text: text.into(), span: span.clone() }, uses: 0 });
        }
        self.free[at].uses += 1;
        self.variable(&self.free[at].name.clone())
    }

    /// Whether a name with no quantifier already means something, and so is no new variable.
    /// A short name that only data list is left until its type is known.
    fn is_taken(&self, name: &str) -> bool {
        let elements = &self.names.elements;
        let listed = !is_short(name) && elements.holders(name).next().is_some();
        let outer = self.outer.is_some_and(|outer| outer.has(name));
        listed || outer || elements.is_declared(name) || matches!(name, "MIN" | "MAX")
    }

    fn element(&self, name: &str) -> Guess {
        let mut holders = self.names.elements.holders(name);
        match (holders.next(), holders.next()) {
            (Some(only), None) => Guess::Sort(Sort::Type(only)),
            _ => Guess::Unknown,
        }
    }

    fn apply(&mut self, name: &Name, arguments: impl Iterator<Item = &'a Expression>) -> Guess {
        let names = self.names;
        if let Some(&id) = names.symbols.get(&name.text) {
            let symbol = &names.vocabulary[id];
            let mut sorts = symbol.columns();
            for argument in arguments {
                if let (Guess::Variable(key), Some(sort)) = (self.visit(argument), sorts.next()) {
                    self.fills(key, sort, &argument.span);
                }
            }
            return Guess::Sort(symbol.result.unwrap_or(Sort::Bool));
        }
        let guess = self.alike(arguments);
        match (names.find_sort(&name.text), name.text.as_str()) {
            (Some(sort), _) => self.compared(guess, Guess::Sort(sort)),
            (None, "abs") => {
                return self
                    .known(guess)
                    .map_or(Guess::Unknown, |sort| Guess::Sort(names.root(sort)));
            }
            (None, "SUCC") => {}
            (None, other) => {
                let element =
                    other.strip_prefix("is_").map_or(Guess::Unknown, |name| self.element(name));
                self.compared(guess, element);
                if matches!(element, Guess::Unknown) {
                    self.inferred.stranger.get_or_insert_with(|| name.clone());
                }
            }
        }
        Guess::Sort(Sort::Bool)
    }

    fn fills(&mut self, key: VariableKey, sort: Sort, place: &Span) {
        if !is_finite(sort) {
            return self.compared(Guess::Variable(key), Guess::Sort(sort));
        }
        let so_far = self.inferred.sorts.entry(key).or_insert(sort);
        match self.names.join(*so_far, sort).filter(|&joined| is_finite(joined)) {
            Some(joined) => *so_far = joined,
            None => {
                _ = self.inferred.conflicts.entry(key).or_insert((*so_far, sort, place.clone()))
            }
        }
    }

    /// Visits terms that are all of one sort, and gives the best guess at it.
    fn alike(&mut self, terms: impl IntoIterator<Item = &'a Expression>) -> Guess {
        let mut best = Guess::Unknown;
        for term in terms {
            let guess = self.visit(term);
            self.compared(best, guess);
            if !matches!(guess, Guess::Unknown) {
                best = guess;
            }
        }
        best
    }

    fn compared(&mut self, a: Guess, b: Guess) {
        for (one, other) in [(a, b), (b, a)] {
            if let (Guess::Variable(key), None, Some(sort)) =
                (one, self.known(one), self.known(other))
            {
                self.hints.push((key, sort));
            }
        }
    }

    fn arithmetic(&mut self, expr: &'a Expression) -> Guess {
        let mut result = None;
        for (position, operand) in expr.kind.children().into_iter().enumerate() {
            let guess = self.visit(operand);
            let root = match &operand.kind {
                Construct::Literal(value) => literal::built_in_sort(value),
                _ => self.known(guess).map(|sort| self.names.root(sort)),
            };
            result = match &expr.kind {
                Construct::Arithmetic(_, rest) if position > 0 => {
                    result.zip(root).map(|(a, b)| result_of(rest[position - 1].0, a, b))
                }
                _ => root.map(|root| if is_finite(root) { Sort::Int } else { root }),
            };
        }
        result.map_or(Guess::Unknown, Guess::Sort)
    }

    fn known(&self, guess: Guess) -> Option<Sort> {
        match guess {
            Guess::Sort(sort) => Some(sort),
            Guess::Variable(key) => self.inferred.sorts.get(&key).copied(),
            Guess::Unknown => None,
        }
    }
}

/// The sort of some arithmetic. If it has no meaning, `walk` will say so.
fn result_of(operator: Operator, a: Sort, b: Sort) -> Sort {
    operator.on_clocks(a, b).unwrap_or(match (a, b) {
        (clock @ Sort::Clock(_), _) | (_, clock @ Sort::Clock(_)) => clock,
        (Sort::Date, Sort::Date) => Sort::Int,
        (Sort::Date, _) | (_, Sort::Date) => Sort::Date,
        (Sort::Real, _) | (_, Sort::Real) => Sort::Real,
        _ => Sort::Int,
    })
}

fn is_finite(sort: Sort) -> bool {
    matches!(sort, Sort::Type(_) | Sort::Bool)
}

#[cfg(test)]
mod tests {
    use crate::syntax::tests::printed;

    #[test]
    fn a_type_travels_along_comparisons_in_any_order() {
        assert_eq!(printed("?u v w: u < v & v < w & P(w)"), "?u, v, w in T: u < v & v < w & P(w)");
    }

    #[test]
    fn a_finite_type_comes_before_an_infinite_one() {
        assert_eq!(printed("?u: u > c() + 1 & u < c()"), "?u in T: u > c() + 1 & u < c()");
    }
}
