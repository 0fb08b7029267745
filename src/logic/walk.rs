//! Traversal of terms and formulas, written once.

use super::{Formula, SymbolId, Term, TermKind};

/// A term or a formula.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Term(&'a Term),
    Formula(&'a Formula),
}

impl<'a> Part<'a> {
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
