//! Variables in scope. An inner one hides an outer one, a constant or an element of its name.

use super::Checker;
use super::infer::{Free, is_short};
use super::inferred::Inferred;
use crate::diagnostic::{Error, Result, Span, nearest};
use crate::logic::{Formula, Sort, Variable};
use crate::syntax::limits;
use crate::syntax::tree::{Binder, Expr, Name, Node};

#[derive(Default)]
pub(super) struct Scope {
    entries: Vec<Entry>,
    /// Inside a rule: how many of the entries belong to the formula around its definition.
    pub outside_rule: Option<usize>,
    pub inferred: Inferred,
}

struct Entry {
    variable: Variable,
    used: bool,
}

/// What some binders bring: their variables, and what their predicates and bounds ask of them.
pub(super) struct Bound {
    pub variables: Vec<Variable>,
    pub guards: Vec<Formula>,
}

impl Scope {
    pub fn new(inferred: Inferred) -> Self {
        Self { inferred, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| &*entry.variable.name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.names().any(|known| known == name)
    }

    pub fn find(&mut self, name: &str, span: &Span) -> Result<Option<Variable>> {
        let Some(at) = self.entries.iter().rposition(|entry| &*entry.variable.name == name) else {
            return Ok(None);
        };
        let entry = &mut self.entries[at];
        if self.outside_rule.is_some_and(|outside| at < outside) {
            return Err(Error::specification("a definition with a free variable is not supported")
                .at(span, format!("`{name}` is bound outside the definition"))
                .at(&entry.variable.span, "bound here")
                .hint("make it an argument of the defined symbol, and quantify it in the rule"));
        }
        entry.used = true;
        Ok(Some(entry.variable.clone()))
    }

    fn push(&mut self, name: &Name, sort: Sort, used: bool) -> Result<Variable> {
        if self.entries.len() == limits::VARIABLES {
            return Err(limits::too_many_variables(&name.span));
        }
        let variable = Variable::fresh(&name.text, sort, &name.span);
        self.entries.push(Entry { variable: variable.clone(), used });
        Ok(variable)
    }
}

impl Checker<'_> {
    /// Each binder with the name of what it ranges over. In `!T x`, the first name is such a one.
    pub(super) fn ranges<'b>(&self, binders: &'b [Binder]) -> Vec<(&'b Binder, Option<&'b Name>)> {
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
    pub(super) fn domain_sorts(&self, domain: &Name) -> Result<Vec<Sort>> {
        if let Some(sort) = self.find_sort(&domain.text) {
            return Ok(vec![sort]);
        }
        let id = self.symbols.get(&domain.text);
        let symbol =
            &self.vocabulary()[*id.ok_or_else(|| self.unknown("type or predicate", domain))?];
        if symbol.result.is_some() {
            return Err(Error::specification(format!("`{}` is a function", domain.text))
                .at(&domain.span, "a type or a predicate is needed"));
        }
        Ok(symbol.arguments.clone())
    }

    /// Brings the variables into scope, until [`Self::unbind`].
    pub(super) fn bind(&mut self, binders: &[Binder]) -> Result<Bound> {
        let ranges = self.ranges(binders);
        let mut bound = Bound { variables: Vec::new(), guards: Vec::new() };
        for &(binder, domain) in &ranges {
            let predicate = domain.filter(|domain| self.symbols.contains_key(&domain.text));
            let first = bound.variables.len();
            for (name, sort) in binder.names.iter().zip(self.binder_sorts(binder, domain)?) {
                if let Some(twin) = bound.variables.iter().find(|other| *other.name == name.text) {
                    return Err(Error::specification(format!("`{}` is bound twice", name.text))
                        .at(&name.span, "give this one another name")
                        .at(&twin.span, ""));
                }
                bound.variables.push(self.scope.push(name, sort, predicate.is_some())?);
            }
            if let Some(predicate) = predicate {
                let arguments = bound.variables[first..].iter().map(Variable::term).collect();
                bound.guards.push(Formula::Atom(self.symbol(predicate)?, arguments));
            }
        }
        for (binder, _) in ranges {
            if let Some((comparison, limit)) = &binder.bound {
                let Name { text, span } = binder.names[0].clone();
                let variable = Expr::new(Node::Name(text), span)?;
                bound.guards.push(self.compare(*comparison, &variable, limit)?);
            }
        }
        Ok(bound)
    }

    fn binder_sorts(&self, binder: &Binder, domain: Option<&Name>) -> Result<Vec<Sort>> {
        let Some(domain) = domain else {
            return Ok(vec![self.inferred_sort(&binder.names[0])?]);
        };
        let sorts = self.domain_sorts(domain)?;
        if sorts.len() != binder.names.len() {
            let (needed, given) = (super::atom::arguments(sorts.len()), binder.names.len());
            return Err(Error::specification(format!(
                "`{}` takes {needed}, but is given {given}",
                domain.text
            ))
            .at(&domain.span, "")
            .hint("variables that range over a predicate together are a tuple: `(x, y) in edge`"));
        }
        Ok(sorts)
    }

    /// Brings into scope the variables that have no quantifier.
    pub(super) fn bind_free(&mut self, free: &[Free]) -> Result<Vec<Variable>> {
        let mut variables = Vec::new();
        for Free { name, .. } in free {
            let sort = self.inferred_sort(name).map_err(|error| {
                let symbols = self.symbols.keys().map(String::as_str);
                match nearest(&name.text, self.elements.names(None).chain(symbols)) {
                    Some(near) if !is_short(&name.text) => {
                        error.hint(format!("did you mean `{near}`?"))
                    }
                    _ => error,
                }
            })?;
            variables.push(self.scope.push(name, sort, true)?);
        }
        Ok(variables)
    }

    /// Ends the scope of the last `count` variables.
    pub(super) fn unbind(&mut self, count: usize, should_be_used: bool) {
        let kept = self.scope.entries.len() - count;
        for Entry { variable, used } in self.scope.entries.split_off(kept) {
            if should_be_used && !used && !variable.name.starts_with('_') {
                let text = format!("the variable `{}` is never used", variable.name);
                self.warn(text, &variable.span, "remove it, or start its name with `_`");
            }
        }
    }
}
