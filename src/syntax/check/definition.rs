//! Definitions. Each rule is checked by itself, and sees no variable from outside it.

use super::infer::{Free, is_short};
use super::{Checker, all};
use crate::diagnostic::{Error, Result, Span, nearest};
use crate::logic::{
    Comparison, Definition, Formula, Mode, Rule, Sort, SymbolId, Term, TermKind, TypeId, Value,
    Variable,
};
use crate::syntax::lexer::Dialect;
use crate::syntax::tree;

impl Checker<'_> {
    pub(super) fn definition(
        &mut self,
        mode: Mode,
        rules: &[tree::Rule],
        span: &Span,
    ) -> Result<Formula> {
        if self.scope.outside_rule.is_some() {
            return Err(Error::specification("a definition inside a rule is not supported")
                .at(span, "move it out, into a sentence of its own"));
        }
        self.scope.outside_rule = Some(self.scope.len());
        let outer = std::mem::take(&mut self.scope.inferred);
        let rules = rules.iter().map(|rule| self.rule(rule)).collect::<Result<_>>()?;
        self.scope.inferred = outer;
        self.scope.outside_rule = None;
        Ok(Formula::Definition(Definition { mode, rules, span: span.clone() }))
    }

    fn rule(&mut self, rule: &tree::Rule) -> Result<Rule> {
        self.count_part(&rule.span)?;
        let (inferred, free) = self.infer_rule(rule)?;
        self.scope.inferred = inferred;
        let unquantified = self.bind_free(&free)?;
        let mut bound = self.bind(&rule.binders)?;
        let (head, columns) = self.head(rule)?;
        if let Some(body) = &rule.body {
            bound.guards.push(self.formula(body)?);
        }
        self.unbind(bound.variables.len() + unquantified.len(), true);
        for (free, variable) in free.iter().zip(&unquantified) {
            bound.guards.extend(self.settle(free, variable, rule)?);
        }
        bound.variables.extend(unquantified);
        let (variables, body) = (bound.variables, all(bound.guards));
        Ok(Rule { variables, head, columns, body })
    }

    fn head(&mut self, rule: &tree::Rule) -> Result<(SymbolId, Vec<Term>)> {
        let name = &rule.head;
        if self.find_sort(&name.text).is_some() {
            return Err(Error::specification(format!(
                "`{}` is a type, and cannot be defined",
                name.text
            ))
            .at(&name.span, "define a predicate instead"));
        }
        let (id, mut columns) = self.application(name, &rule.arguments)?;
        match (self.vocabulary()[id].result, &rule.value) {
            (Some(sort), Some(value)) => columns.push(self.term_of(value, sort)?),
            (None, None) => {}
            (Some(_), None) => {
                return Err(Error::specification(format!(
                    "a rule for the function `{}` needs a value",
                    name.text
                ))
                .at(&name.span, format!("write `{}(...) = value <- body.`", name.text)));
            }
            (None, Some(value)) => {
                return Err(Error::specification(format!(
                    "`{}` is a predicate, and takes no value",
                    name.text
                ))
                .at(&value.span, "write the condition after `<-`"));
            }
        }
        Ok((id, columns))
    }

    /// What makes a name with no quantifier stand for an element, if it does.
    fn settle(
        &mut self,
        free: &Free,
        variable: &Variable,
        rule: &tree::Rule,
    ) -> Result<Option<Formula>> {
        let (Sort::Type(root), Dialect::Fodot) = (self.root(variable.sort), self.dialect) else {
            return Ok(None);
        };
        let (name, span) = (&free.name.text, &free.name.span);
        let value = Value::Text(name.clone());
        let held = self.elements.holds(root, &value);
        if held != Some(true) {
            self.warn_if_misspelt(free, root);
            self.specification.unquantified.extend(held.is_none().then_some((root, value)));
            return Ok(None);
        }
        let either = format!("quantify it for a variable, or write '{name}' for the element");
        if rule.binders.is_empty() && free.uses > 1 {
            self.warn(
                format!("`{name}` is read as a variable, and not as the element"),
                span,
                &either,
            );
            return Ok(None);
        }
        if rule.binders.is_empty() && rule.body.is_some() {
            return Err(Error::specification(format!(
                "`{name}` could be a variable or an element"
            ))
            .at(span, either));
        }
        let element = Term {
            kind: TermKind::Element(root, value),
            sort: Sort::Type(root),
            span: span.clone(),
        };
        Ok(Some(Formula::Compare(Comparison::Equal, variable.term(), element)))
    }

    fn warn_if_misspelt(&mut self, free: &Free, root: TypeId) {
        let name = &free.name.text;
        if free.uses == 1 && !is_short(name) && !self.variable_sorts.contains_key(name) {
            let label = match nearest(name, self.elements.names(Some(root))) {
                Some(near) => format!("did you mean the element `{near}`?"),
                None => {
                    format!("if that is meant, write `_{name}`. An element is written '{name}'")
                }
            };
            self.warn(
                format!("`{name}` is read as a variable, and used only once"),
                &free.name.span,
                &label,
            );
        }
    }
}
