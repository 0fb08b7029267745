//! The types of the variables that declare none.
//!
//! A variable has the narrowest type that holds all the argument places it fills. One that fills
//! none takes the type of what it is compared with, and a finite type before an infinite one.
//! This pass never fails on a name: the checker reports those, in the order written.

use super::Checker;
use super::inferred::{Inferred, Key};
use crate::diagnostic::{Result, Span};
use crate::logic::{Operator, Sort, Value};
use crate::syntax::tree::{Binder, Collector, Expr, Name, Node, Rule, Set};
use crate::syntax::{limits, literal};

/// A name with no quantifier that is read as a variable.
pub(super) struct Free {
    pub name: Name,
    pub uses: usize,
}

/// Which names with no quantifier are variables, if they are nothing else.
type Unbound = fn(&str) -> bool;

#[derive(Clone, Copy)]
enum Guess {
    Sort(Sort),
    Variable(Key),
    Unknown,
}

struct Walk<'a> {
    checker: &'a Checker<'a>,
    unbound: Unbound,
    scope: Vec<(&'a str, Guess)>,
    free: Vec<Free>,
    inferred: Inferred,
    /// What the variables that still lack a sort are compared with.
    hints: Vec<(Key, Sort)>,
}

/// A name like `x`, `y2` or `_rest`.
pub(super) fn is_short(name: &str) -> bool {
    name.starts_with('_') || name.chars().skip(1).all(|c| c.is_ascii_digit() || c == '_')
}

impl Checker<'_> {
    pub(super) fn infer(&self, expr: &Expr) -> Inferred {
        Walk::run(self, |_| false, |walk| walk.visit(expr)).inferred
    }

    pub(super) fn infer_free(&self, expr: &Expr) -> Result<(Inferred, Vec<Free>)> {
        Walk::run(self, |_| true, |walk| walk.visit(expr)).with_free()
    }

    /// In a rule that has a quantifier, a long name that it leaves out is meant as an element.
    pub(super) fn infer_rule(&self, rule: &Rule) -> Result<(Inferred, Vec<Free>)> {
        let unbound: Unbound = if rule.binders.is_empty() { |_| true } else { is_short };
        let walk = Walk::run(self, unbound, |walk| {
            walk.under(&rule.binders, |walk| {
                walk.apply(&rule.head, rule.arguments.iter().chain(&rule.value));
                rule.body.as_ref().map_or(Guess::Unknown, |body| walk.visit(body))
            })
        });
        walk.with_free()
    }
}

impl<'a> Walk<'a> {
    /// Each round but the last gives some variable its sort.
    fn run(checker: &'a Checker, unbound: Unbound, round: impl Fn(&mut Self) -> Guess) -> Self {
        let (scope, free, hints) = (Vec::new(), Vec::new(), Vec::new());
        let mut walk = Self { checker, unbound, scope, free, inferred: Inferred::default(), hints };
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

    fn with_free(self) -> Result<(Inferred, Vec<Free>)> {
        match self.free.get(limits::VARIABLES) {
            Some(extra) => Err(limits::too_many_variables(&extra.name.span)),
            None => Ok((self.inferred, self.free)),
        }
    }

    fn visit(&mut self, expr: &'a Expr) -> Guess {
        match &expr.kind {
            Node::Name(name) => return self.name(name, &expr.span),
            Node::Literal(Value::Text(name)) => return self.element(name),
            Node::Literal(Value::Bool(_)) | Node::Definition(..) => {}
            Node::Literal(_) => return Guess::Unknown,
            Node::Extreme(_, of) => {
                return self.checker.find_sort(&of.text).map_or(Guess::Unknown, Guess::Sort);
            }
            Node::Apply(name, arguments) => return self.apply(name, arguments.iter()),
            Node::Negate(_) | Node::Abs(_) | Node::Arithmetic(..) => return self.arithmetic(expr),
            Node::If(condition, a, b) => {
                self.visit(condition);
                return self.alike([&**a, b]);
            }
            Node::IfDefined(a, b) => return self.alike([&**a, b]),
            Node::Aggregate(collector, sets) => return self.aggregate(*collector, sets),
            Node::Chain(..) | Node::In(..) => _ = self.alike(expr.kind.children()),
            Node::ForAll(binders, body) | Node::Exists(binders, body) => {
                self.under(binders, |walk| walk.operand(body));
            }
            Node::Not(_) | Node::And(_) | Node::Or(_) | Node::Arrow(..) | Node::Enumerated(_) => {
                expr.kind.children().into_iter().for_each(|part| _ = self.operand(part));
            }
        }
        Guess::Sort(Sort::Bool)
    }

    /// Visits what stands as a formula.
    fn operand(&mut self, expr: &'a Expr) -> Guess {
        let guess = self.visit(expr);
        if matches!(expr.kind, Node::Name(_)) {
            self.compared(guess, Guess::Sort(Sort::Bool));
        }
        guess
    }

    fn aggregate(&mut self, collector: Collector, sets: &'a [Set]) -> Guess {
        let mut last = Guess::Unknown;
        for set in sets {
            last = self.under(&set.binders, |walk| {
                let term = set.term.as_ref().map(|term| walk.visit(term));
                set.condition.iter().for_each(|condition| _ = walk.visit(condition));
                term.unwrap_or(Guess::Unknown)
            });
        }
        match (collector, self.known(last)) {
            (Collector::Min | Collector::Max, _) => last,
            (Collector::Sum, Some(sort)) => Guess::Sort(self.checker.root(sort)),
            (Collector::Sum | Collector::Count, _) => Guess::Sort(Sort::Int),
            (Collector::Distinct, _) => Guess::Sort(Sort::Bool),
        }
    }

    fn under(&mut self, binders: &'a [Binder], inside: impl FnOnce(&mut Self) -> Guess) -> Guess {
        let (checker, outer) = (self.checker, self.scope.len());
        let ranges = checker.ranges(binders);
        for &(binder, domain) in &ranges {
            let domain = domain.filter(|domain| checker.is_declared(&domain.text));
            let sorts = domain.and_then(|domain| checker.domain_sorts(domain).ok());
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
        let declared = self.checker.variable_sorts.get(&name.text);
        self.inferred.sorts.extend(declared.map(|&sort| (key, sort)));
        declared.map_or(Guess::Variable(key), |&sort| Guess::Sort(sort))
    }

    fn name(&mut self, text: &str, span: &Span) -> Guess {
        let checker = self.checker;
        if let Some(&(_, guess)) = self.scope.iter().rfind(|(name, _)| *name == text) {
            return guess;
        }
        let symbol = checker.symbols.get(text).map(|&id| &checker.vocabulary()[id]);
        if let Some(constant) = symbol.filter(|symbol| symbol.arguments.is_empty()) {
            return Guess::Sort(constant.result.unwrap_or(Sort::Bool));
        }
        if !(self.unbound)(text) || checker.is_taken(text) {
            return self.element(text);
        }
        let at =
            self.free.iter().position(|free| free.name.text == text).unwrap_or(self.free.len());
        if at > limits::VARIABLES {
            return Guess::Unknown;
        }
        if at == self.free.len() {
            self.free.push(Free { name: Name { text: text.into(), span: span.clone() }, uses: 0 });
        }
        self.free[at].uses += 1;
        self.variable(&self.free[at].name.clone())
    }

    fn element(&self, name: &str) -> Guess {
        let mut holders = self.checker.elements.holders(name);
        match (holders.next(), holders.next()) {
            (Some(only), None) => Guess::Sort(Sort::Type(only)),
            _ => Guess::Unknown,
        }
    }

    fn apply(&mut self, name: &Name, arguments: impl Iterator<Item = &'a Expr>) -> Guess {
        let checker = self.checker;
        if let Some(&id) = checker.symbols.get(&name.text) {
            let symbol = &checker.vocabulary()[id];
            let mut sorts = symbol.columns();
            for argument in arguments {
                if let (Guess::Variable(key), Some(sort)) = (self.visit(argument), sorts.next()) {
                    self.fills(key, sort, &argument.span);
                }
            }
            return Guess::Sort(symbol.result.unwrap_or(Sort::Bool));
        }
        let guess = self.alike(arguments);
        match (checker.find_sort(&name.text), name.text.as_str()) {
            (Some(sort), _) => self.compared(guess, Guess::Sort(sort)),
            (None, "abs") => {
                return self
                    .known(guess)
                    .map_or(Guess::Unknown, |sort| Guess::Sort(checker.root(sort)));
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

    fn fills(&mut self, key: Key, sort: Sort, place: &Span) {
        if !is_finite(sort) {
            return self.compared(Guess::Variable(key), Guess::Sort(sort));
        }
        let so_far = self.inferred.sorts.entry(key).or_insert(sort);
        match self.checker.join(*so_far, sort).filter(|&joined| is_finite(joined)) {
            Some(joined) => *so_far = joined,
            None => {
                _ = self.inferred.conflicts.entry(key).or_insert((*so_far, sort, place.clone()))
            }
        }
    }

    /// Visits terms that are all of one sort, and gives the best guess at it.
    fn alike(&mut self, terms: impl IntoIterator<Item = &'a Expr>) -> Guess {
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

    fn arithmetic(&mut self, expr: &'a Expr) -> Guess {
        let mut result = None;
        for (position, operand) in expr.kind.children().into_iter().enumerate() {
            let guess = self.visit(operand);
            let root = match &operand.kind {
                Node::Literal(value) => literal::built_in_sort(value),
                _ => self.known(guess).map(|sort| self.checker.root(sort)),
            };
            result = match &expr.kind {
                Node::Arithmetic(_, rest) if position > 0 => {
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

/// The sort of some arithmetic. If it has no meaning, the checker will say so.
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
