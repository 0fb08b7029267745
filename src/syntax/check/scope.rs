//! The variables in scope. An inner one hides an outer one, a constant or an element of its name.

use crate::diagnostic::{Error, Result, Span};
use crate::logic::{Sort, Variable};
use crate::syntax::limits;
use crate::syntax::tree::Name;

#[derive(Default)]
pub(crate) struct VariableScope {
    entries: Vec<ScopedVariable>,
    /// Inside a rule: how many of the entries belong to the formula around its definition.
    pub outside_rule: Option<usize>,
}

struct ScopedVariable {
    variable: Variable,
    used: bool,
}

impl VariableScope {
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

    /// Brings a new variable into scope. It may count as `used` from the start.
    pub fn push(&mut self, name: &Name, sort: Sort, used: bool) -> Result<Variable> {
        if self.entries.len() == limits::VARIABLES {
            return Err(limits::too_many_variables(&name.span));
        }
        let variable = Variable::fresh(&name.text, sort, &name.span);
        self.entries.push(ScopedVariable { variable: variable.clone(), used });
        Ok(variable)
    }

    /// Ends the scope of the last `count` variables, and gives those that were never used.
    pub fn pop(&mut self, count: usize) -> Vec<Variable> {
        debug_assert!(count <= self.entries.len(), "each variable leaves the scope once");
        let ended = self.entries.split_off(self.entries.len() - count);
        ended.into_iter().filter(|entry| !entry.used).map(|entry| entry.variable).collect()
    }
}
