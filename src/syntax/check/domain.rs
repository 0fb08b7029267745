//! A declared domain or codomain is a sentence, so no later stage needs to know of them.

use super::{Checker, all, for_all};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{
    Comparison, Formula, Role, Sentence, Sort, SymbolId, Term, TermKind, Value, Variable,
};
use crate::syntax::Texts;
use crate::syntax::tree::{Name, Signature};

impl Checker<'_> {
    pub(super) fn state_domain(
        &mut self,
        id: SymbolId,
        signature: &Signature,
        texts: &Texts,
    ) -> Result<()> {
        let span = &signature.span;
        let mut domain = signature.domain.clone();
        if signature.partial && domain.is_empty() {
            domain.extend(self.declare_domain(signature, texts)?);
        }
        if !domain.is_empty() {
            let (variables, value) = self.generic_application(id, span);
            let arguments = variables.iter().map(Variable::term).collect();
            let inside = Box::new(self.product(&domain, arguments)?);
            let formula = Formula::Iff(inside, Box::new(Formula::HasValue(value)));
            self.state(for_all(variables, Vec::new(), formula), span);
            self.with_domain.insert(id);
        }
        if let Some(codomain) = &signature.codomain {
            let (variables, value) = self.generic_application(id, span);
            let guard = Formula::HasValue(value.clone());
            let inside = self.product(std::slice::from_ref(codomain), vec![value])?;
            self.state(for_all(variables, vec![guard], inside), span);
        }
        Ok(())
    }

    /// `else` fills a declared domain and no more, so it is a sentence too.
    pub(super) fn state_default(
        &mut self,
        id: SymbolId,
        default: Value,
        span: &Span,
    ) -> Result<()> {
        let (variables, value) = self.generic_application(id, span);
        let listed = Formula::Enumerated(id, variables.iter().map(Variable::term).collect());
        let default = self.literal(default, Some(value.sort), span)?;
        let default = self.conform(default, value.sort)?;
        let guards = vec![Formula::HasValue(value.clone()), !listed];
        let equal = Formula::Compare(Comparison::Equal, value, default);
        self.state(for_all(variables, guards, equal), span);
        self.specification.vocabulary.symbols[id.0].role = Role::Auxiliary;
        Ok(())
    }

    /// A `partial` function `f` brings the predicate `dom_f`. It is grounded only if it is named.
    fn declare_domain(&mut self, function: &Signature, texts: &Texts) -> Result<Option<Name>> {
        let text = format!("dom_{}", function.name.text);
        let files = std::iter::once(&texts.spec).chain(&texts.more).map(|source| &source.text);
        let objectives = texts.objectives.iter().map(|objective| &objective.0);
        let mut everything = files.chain(&texts.sets).chain(objectives).chain(&texts.query);
        if self.symbols.contains_key(&text) || !everything.any(|whole| whole.contains(&text)) {
            return Ok(None);
        }
        let name = Name { text, span: function.name.span.clone() };
        let (result, codomain, partial, role) = (None, None, false, Role::Auxiliary);
        let predicate =
            Signature { name: name.clone(), result, codomain, partial, role, ..function.clone() };
        self.declare_symbol(&predicate)?;
        Ok(Some(name))
    }

    /// `f(x1, x2)`, with new variables.
    fn generic_application(&self, id: SymbolId, span: &Span) -> (Vec<Variable>, Term) {
        let symbol = &self.vocabulary()[id];
        let variables: Vec<_> = (symbol.arguments.iter().zip(1..))
            .map(|(&sort, position)| Variable::fresh(&format!("x{position}"), sort, span))
            .collect();
        let kind = TermKind::Apply(id, variables.iter().map(Variable::term).collect());
        (variables, Term { kind, sort: symbol.result.unwrap_or(Sort::Bool), span: span.clone() })
    }

    /// The terms lie in the product of these predicates and types.
    fn product(&mut self, factors: &[Name], terms: Vec<Term>) -> Result<Formula> {
        let place = factors[0].span.to(&factors[factors.len() - 1].span);
        let needed = super::atom::arguments(terms.len());
        let misfit = || {
            Error::specification(format!("`{}` must take {needed} here", place.text()))
                .at(&place, "")
        };
        let mut terms = terms.into_iter();
        let mut parts = Vec::new();
        for factor in factors {
            let mut arguments = Vec::new();
            for sort in self.domain_sorts(factor)? {
                let term = Term { span: factor.span.clone(), ..terms.next().ok_or_else(misfit)? };
                arguments.push(self.conform(term, sort)?);
            }
            parts.push(match self.find_sort(&factor.text) {
                Some(Sort::Type(id)) => Formula::Member(id, arguments.remove(0)),
                Some(_) => Formula::Truth(true),
                None => Formula::Atom(self.symbol(factor)?, arguments),
            });
        }
        if terms.next().is_some() { Err(misfit()) } else { Ok(all(parts)) }
    }

    fn state(&mut self, formula: Formula, span: &Span) {
        self.specification.sentences.push(Sentence { formula, span: span.clone(), name: None });
    }
}
