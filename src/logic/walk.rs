//! Traversal of terms and formulas, written once.

use super::{Formula, SymbolId, Term, TermKind, Variable};

/// A term or a formula.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Term(&'a Term),
    Formula(&'a Formula),
}

/// A term or a formula that may be changed in place.
pub(crate) enum PartMut<'a> {
    Term(&'a mut Term),
    Formula(&'a mut Formula),
}

impl PartMut<'_> {
    /// Changes each part, from the innermost outward. What `change` puts in is not visited.
    pub fn rewrite(mut self, change: &mut impl FnMut(PartMut)) {
        self.children().into_iter().for_each(|child| child.rewrite(change));
        change(self);
    }

    fn children(&mut self) -> Vec<PartMut<'_>> {
        let (term, formula) = (PartMut::Term, PartMut::Formula);
        match self {
            PartMut::Term(whole) => match &mut whole.kind {
                TermKind::Variable(_)
                | TermKind::Literal(_)
                | TermKind::Element(..)
                | TermKind::First(_)
                | TermKind::Last(_) => Vec::new(),
                TermKind::Apply(_, arguments) => arguments.iter_mut().map(term).collect(),
                TermKind::Negate(a) | TermKind::Abs(a) => vec![term(a)],
                TermKind::Arithmetic(_, a, b) => vec![term(a), term(b)],
                TermKind::If(c, a, b) => vec![formula(c), term(a), term(b)],
                TermKind::Aggregate(_, sets) => (sets.iter_mut())
                    .flat_map(|set| [term(&mut set.term), formula(&mut set.condition)])
                    .collect(),
            },
            PartMut::Formula(whole) => match whole {
                Formula::Truth(_) => Vec::new(),
                Formula::Atom(_, of) | Formula::Enumerated(_, of) => {
                    of.iter_mut().map(term).collect()
                }
                Formula::Compare(_, a, b) | Formula::Successor(_, a, b) => vec![term(a), term(b)],
                Formula::Member(_, a) | Formula::HasValue(a) => vec![term(a)],
                Formula::Not(a) | Formula::ForAll(_, a) | Formula::Exists(_, a) => vec![formula(a)],
                Formula::And(parts) | Formula::Or(parts) => parts.iter_mut().map(formula).collect(),
                Formula::Implies(a, b) | Formula::Iff(a, b) => vec![formula(a), formula(b)],
                Formula::If(c, a, b) => vec![formula(c), formula(a), formula(b)],
                Formula::Definition(definition) => (definition.rules.iter_mut())
                    .flat_map(|it| it.columns.iter_mut().map(term).chain([formula(&mut it.body)]))
                    .collect(),
            },
        }
    }
}

impl<'a> Part<'a> {
    pub fn mentions(self, variable: &Variable) -> bool {
        self.descendants()
            .any(|part| matches!(part, Part::Term(term) if term.as_variable() == Some(variable)))
    }

    /// The terms and formulas directly inside this one, in the order written.
    pub fn children(self) -> Vec<Part<'a>> {
        let terms = |terms: &'a [Term]| terms.iter().map(Part::Term).collect();
        let (term, formula) = (Part::Term, Part::Formula);
        match self {
            Part::Term(whole) => match &whole.kind {
                TermKind::Variable(_)
                | TermKind::Literal(_)
                | TermKind::Element(..)
                | TermKind::First(_)
                | TermKind::Last(_) => Vec::new(),
                TermKind::Apply(_, arguments) => terms(arguments),
                TermKind::Negate(a) | TermKind::Abs(a) => vec![term(a)],
                TermKind::Arithmetic(_, a, b) => vec![term(a), term(b)],
                TermKind::If(c, a, b) => vec![formula(c), term(a), term(b)],
                TermKind::Aggregate(_, sets) => {
                    sets.iter().flat_map(|set| [term(&set.term), formula(&set.condition)]).collect()
                }
            },
            Part::Formula(whole) => match whole {
                Formula::Truth(_) => Vec::new(),
                Formula::Atom(_, arguments) | Formula::Enumerated(_, arguments) => terms(arguments),
                Formula::Compare(_, a, b) | Formula::Successor(_, a, b) => vec![term(a), term(b)],
                Formula::Member(_, a) | Formula::HasValue(a) => vec![term(a)],
                Formula::Not(a) | Formula::ForAll(_, a) | Formula::Exists(_, a) => vec![formula(a)],
                Formula::And(parts) | Formula::Or(parts) => parts.iter().map(formula).collect(),
                Formula::Implies(a, b) | Formula::Iff(a, b) => vec![formula(a), formula(b)],
                Formula::If(c, a, b) => vec![formula(c), formula(a), formula(b)],
                Formula::Definition(definition) => (definition.rules.iter())
                    .flat_map(|rule| rule.columns.iter().map(term).chain([formula(&rule.body)]))
                    .collect(),
            },
        }
    }

    /// This part and everything inside it, outermost first.
    pub fn descendants(self) -> impl Iterator<Item = Part<'a>> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let part = stack.pop()?;
            stack.extend(part.children().into_iter().rev());
            Some(part)
        })
    }

    /// The symbol that this very part applies.
    pub fn symbol(self) -> Option<SymbolId> {
        match self {
            Part::Term(Term { kind: TermKind::Apply(symbol, _), .. })
            | Part::Formula(Formula::Atom(symbol, _)) => Some(*symbol),
            _ => None,
        }
    }

    /// Every application of a symbol in this part. The heads of rules are not among them.
    pub fn symbols(self) -> impl Iterator<Item = SymbolId> + use<'a> {
        self.descendants().filter_map(Part::symbol)
    }
}
