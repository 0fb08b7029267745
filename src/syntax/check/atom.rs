//! Atoms and comparisons.

use super::formula::ELSE_REACHES;
use super::{Checker, all};
use crate::diagnostic::{Error, Result, Span, counted};
use crate::logic::{Comparison, Formula, Sort, SymbolId, Term, TermKind, Value};
use crate::syntax::tree::{Expr, Name, Node};

pub(super) fn arguments(count: usize) -> String {
    counted(count as u64, "argument")
}

pub(super) fn check_arity(name: &Name, needed: usize, given: &[Expr]) -> Result<()> {
    if needed == given.len() {
        return Ok(());
    }
    let text = format!("`{}` takes {}, but is given {}", name.text, arguments(needed), given.len());
    Err(Error::specification(text).at(&name.span, ""))
}

impl Checker<'_> {
    pub(super) fn atom(&mut self, name: &Name, given: &[Expr]) -> Result<Formula> {
        if !self.symbols.contains_key(&name.text) {
            return self.built_in_atom(name, given);
        }
        let (id, arguments) = self.application(name, given)?;
        Ok(Formula::Atom(id, arguments))
    }

    pub(super) fn application(
        &mut self,
        name: &Name,
        given: &[Expr],
    ) -> Result<(SymbolId, Vec<Term>)> {
        let id = self.symbol(name)?;
        let symbol = &self.vocabulary()[id];
        check_arity(name, symbol.arguments.len(), given)
            .map_err(|error| error.at(&symbol.span, "declared here"))?;
        let mut arguments = Vec::with_capacity(given.len());
        for (position, argument) in given.iter().enumerate() {
            let sort = self.vocabulary()[id].arguments[position];
            arguments.push(self.term_of(argument, sort)?);
        }
        Ok((id, arguments))
    }

    /// A type, `SUCC`, or the test `is_a` for an element `a` of the vocabulary.
    pub(super) fn is_built_in_predicate(&self, name: &str) -> bool {
        let tests = name.strip_prefix("is_").is_some_and(|rest| self.elements.is_declared(rest));
        tests || name == "SUCC" || self.find_sort(name).is_some()
    }

    fn built_in_atom(&mut self, name: &Name, given: &[Expr]) -> Result<Formula> {
        let sort = self.find_sort(&name.text);
        check_arity(name, if sort.is_none() && name.text == "SUCC" { 2 } else { 1 }, given)?;
        match (sort, name.text.strip_prefix("is_")) {
            (Some(sort), _) => self.member(sort, &given[0]),
            (None, None) => self.successor(&given[0], &given[1], &name.span),
            (None, Some(element)) => {
                let element = Node::Literal(Value::Text(element.into()));
                self.compare(Comparison::Equal, &given[0], &Expr::new(element, name.span.clone())?)
            }
        }
    }

    fn member(&mut self, sort: Sort, expr: &Expr) -> Result<Formula> {
        // A number, or an element of another type, may well lie outside the type.
        let speaks_for_itself = match &expr.kind {
            Node::Name(name) | Node::Literal(Value::Text(name)) => {
                let holders: Vec<_> = self.elements.holders(name).map(Sort::Type).collect();
                !holders.is_empty() && !holders.contains(&self.root(sort))
            }
            Node::Literal(_) => true,
            _ => false,
        };
        let term = self.term(expr, Some(sort).filter(|_| !speaks_for_itself))?;
        match (sort, self.root(term.sort)) {
            (Sort::Type(id), _) => Ok(Formula::Member(id, term)),
            (Sort::Int, Sort::Real) | (_, Sort::Type(_)) => {
                let (of, on) = (self.sort_name(sort), self.sort_name(term.sort));
                Err(Error::specification(format!(
                    "`{of}` as a predicate on `{on}` is not supported"
                ))
                .at(&expr.span, ""))
            }
            _ if self.vocabulary().comparable(sort, term.sort) => Ok(Formula::HasValue(term)),
            _ => Ok(Formula::Truth(false)),
        }
    }

    fn successor(&mut self, a: &Expr, b: &Expr, span: &Span) -> Result<Formula> {
        let (a, b) = self.pair(a, b, None)?;
        let of = match (a.sort, b.sort) {
            (Sort::Type(_), Sort::Type(_)) => self.join(a.sort, b.sort),
            (Sort::Type(_), _) => Some(a.sort),
            _ => Some(b.sort),
        };
        match of {
            Some(Sort::Type(id)) => Ok(Formula::Successor(id, a, b)),
            _ => Err(Error::specification("cannot tell in which type `SUCC` is meant")
                .at(span, "its arguments need one declared type")
                .hint("for plain integers write `y = x + 1`")),
        }
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        a: &Expr,
        b: &Expr,
    ) -> Result<Formula> {
        let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        if equality && (self.is_formula(a) || self.is_formula(b)) {
            let same = self.same_truth(comparison == Comparison::Equal, a, b);
            return match (&b.kind, b.bracketed) {
                (Node::If(..), false) => same.map_err(|error| error.hint(ELSE_REACHES)),
                _ => same,
            };
        }
        let (left, right) = self.pair(a, b, None)?;
        let same = a.span.text() == b.span.text();
        Ok(match comparison {
            Comparison::Equal if same => Formula::HasValue(left),
            _ => Formula::Compare(comparison, left, right),
        })
    }

    fn same_truth(&mut self, equal: bool, a: &Expr, b: &Expr) -> Result<Formula> {
        let same = Formula::Iff(self.boxed(a)?, self.boxed(b)?);
        Ok(if equal { same } else { !same })
    }

    pub(super) fn enumerated(&mut self, expr: &Expr) -> Result<Formula> {
        let Node::Apply(name, given) = &expr.kind else {
            return Err(Error::specification(
                "`is enumerated` is said of a symbol with its arguments",
            )
            .at(&expr.span, "write it as in `f(x) is enumerated`"));
        };
        let (id, arguments) = self.application(name, given)?;
        Ok(Formula::Enumerated(id, arguments))
    }

    /// The atom where all its terms have values in its types, and `otherwise` elsewhere.
    pub(super) fn where_defined(&mut self, atom: &Expr, otherwise: &Expr) -> Result<Formula> {
        let conditions = match self.formula(atom)? {
            Formula::Atom(id, arguments) => {
                let sorts = self.vocabulary()[id].arguments.iter();
                let inside = |(term, sort): (Term, &Sort)| match sort {
                    Sort::Type(id) => Formula::Member(*id, term),
                    _ => Formula::HasValue(term),
                };
                arguments.into_iter().zip(sorts).map(inside).collect()
            }
            Formula::Compare(_, a, b) | Formula::Successor(_, a, b) => {
                let may_lack = |term: &Term| {
                    !matches!(term.kind, TermKind::Literal(_) | TermKind::Element(..))
                };
                [a, b].into_iter().filter(may_lack).map(Formula::HasValue).collect()
            }
            Formula::Member(_, term) | Formula::HasValue(term) => vec![Formula::HasValue(term)],
            _ => {
                let text =
                    "`[[ ]]`, `<< >>` and `ifdef` around more than one atom are not supported";
                return Err(
                    Error::specification(text).at(&atom.span, "put them around each atom inside")
                );
            }
        };
        Ok(Formula::If(Box::new(all(conditions)), self.boxed(atom)?, self.boxed(otherwise)?))
    }
}
