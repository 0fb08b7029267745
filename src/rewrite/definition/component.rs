//! Splits a definition into its strongly connected *components*, and says what breaks each.
//!
//! ```text
//! before   { p(x) <- q(x) & small(x).  q(x) <- r(x).  q(y) <- q(x) & edge(x, y). }
//! after    q, which is recursive;  then p, which is not
//! ```
//!
//! A definition holds exactly when each component does, with the symbols of the others as its
//! parameters. So they are taken one at a time. One with no recursion is its *completion*: `p(x)`
//! holds exactly where the body of some rule does. That is broken in two ways:
//!
//! ```text
//! ?x: p(x) & ~(q(x) & small(x))        ?x: q(x) & small(x) & ~p(x)
//! ```
//!
//! For a recursive one the completion is too weak, since it lets atoms support each other in a
//! circle. That goes through `copies`.

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::copies::{staged, through_copies};
use super::defined::{Defined, has_negation, rewire};
use crate::diagnostic::{Error, Result};
use crate::logic::{Definition, Formula, Mode, Part, Rule, SymbolId, Term, TermKind};
use crate::passes::Passes;
use crate::rewrite::form::{Expr, Form};
use crate::rewrite::lower::Lowering;
use crate::rewrite::signature::Signature;

/// Symbols of one definition that depend on each other.
pub(crate) struct Component<'a> {
    pub definition: &'a Definition,
    pub symbols: Vec<SymbolId>,
    /// The other symbols that its rules read.
    pub parameters: Vec<SymbolId>,
    pub rules: Vec<&'a Rule>,
    pub recursive: bool,
}

fn parts(rule: &Rule) -> impl Iterator<Item = Part<'_>> {
    rule.columns
        .iter()
        .map(Part::Term)
        .chain([Part::Formula(&rule.body)])
        .flat_map(Part::descendants)
}

/// The definitions that a sentence asserts outright.
pub(crate) fn asserted(formula: &Formula) -> Vec<&Definition> {
    match formula {
        Formula::Definition(definition) => vec![definition],
        Formula::And(parts) => parts.iter().flat_map(asserted).collect(),
        _ => Vec::new(),
    }
}

/// The components of a definition, each after those that it uses.
pub(crate) fn components(definition: &Definition) -> Result<Vec<Component<'_>>> {
    let mut graph: DiGraphMap<SymbolId, ()> = DiGraphMap::new();
    let rules_of = definition.rules.iter().into_group_map_by(|rule| rule.head);
    for rule in &definition.rules {
        graph.add_node(rule.head);
        for used in parts(rule).filter_map(Part::symbol).filter(|used| rules_of.contains_key(used))
        {
            graph.add_edge(rule.head, used, ());
        }
    }
    let component = |symbols: Vec<SymbolId>| {
        let rules: Vec<&Rule> =
            symbols.iter().flat_map(|symbol| &rules_of[symbol]).copied().collect();
        let inside = || rules.iter().flat_map(|rule| parts(rule));
        for part in inside() {
            if let Part::Term(term @ Term { kind: TermKind::Aggregate(..), .. }) = part
                && part.symbols().any(|used| symbols.contains(&used))
            {
                return Err(Error::specification(
                    "recursion through an aggregate is not supported",
                )
                .at(&term.span, "this uses a symbol that depends on it")
                .hint(
                    "say it with `?` or `!`, or constrain the aggregate in a sentence of its own",
                ));
            }
        }
        let (own, parameters): (Vec<SymbolId>, Vec<SymbolId>) =
            inside().filter_map(Part::symbol).unique().partition(|used| symbols.contains(used));
        Ok(Component { definition, symbols, parameters, rules, recursive: !own.is_empty() })
    };
    tarjan_scc(&graph).into_iter().map(component).collect()
}

impl Component<'_> {
    /// The rules of each symbol. In the bodies, the component's own symbols are searched atoms even
    /// if they are given.
    pub fn lower(&self, signature: &Signature, passes: &Passes) -> Vec<Defined> {
        let mut lowering = Lowering::new(signature, passes);
        lowering.recursive = &self.symbols;
        let each = |symbol: &SymbolId| {
            let columns = signature.variables(*symbol);
            let rules = self.rules.iter().filter(|rule| rule.head == *symbol);
            let body = Form::or(rules.map(|rule| lowering.rule(rule, &columns)));
            Defined { symbol: *symbol, columns, body }
        };
        self.symbols.iter().map(each).collect()
    }

    /// The most atoms that any model makes true, where that is finite.
    pub fn most_atoms(&self, signature: &Signature) -> Option<u64> {
        let tuples = |symbol: &SymbolId| {
            let mut sorts = signature.vocabulary[*symbol].arguments.iter();
            sorts.try_fold(1_u64, |count, sort| {
                Some(count.saturating_mul(signature.domain(*sort)?.size))
            })
        };
        self.symbols
            .iter()
            .try_fold(0_u64, |count, symbol| Some(count.saturating_add(tuples(symbol)?)))
    }

    /// Closed formulas, one of which is true exactly when the component does not hold. They may
    /// mention hidden symbols, whose rules are added to `recursions`.
    pub fn violations(
        &self,
        signature: &mut Signature,
        passes: &Passes,
        recursions: &mut Vec<Vec<Defined>>,
    ) -> Result<Vec<Form>> {
        let rules = self.lower(signature, passes);
        let at = &self.definition.span;
        if !self.recursive || self.definition.mode == Mode::Completion {
            tracing::debug!(%at, "rules are stated as their completion");
            let actual = |symbol: SymbolId, _: bool, of: Vec<Expr>| signature.graph(symbol, of);
            let each =
                |rule: &Defined| rule.differs(signature, &rewire(&rule.body, &rules, &actual));
            return Ok(rules.iter().flat_map(each).collect());
        }
        if self.definition.mode == Mode::WellFounded && has_negation(&rules) {
            tracing::debug!(%at, "a recursion through negation is unrolled into stages");
            return staged(&rules, signature, recursions);
        }
        // A model is stable if it is the least model of its rules, once their negative literals are
        // read in that model. With no such literals, that is the well-founded model too.
        Ok(through_copies(&rules, false, signature, recursions))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Formula;
    use crate::rewrite::testing::{Example, assert_each, show};

    fn split(example: &Example) -> Vec<Component<'_>> {
        let Formula::Definition(definition) = example.formula() else { panic!("no definition") };
        components(definition).unwrap()
    }

    /// The hidden rules of the first component, and then what breaks it.
    fn meaning(example: Example) -> String {
        let (mut signature, mut recursions) = (example.signature(), Vec::new());
        let broken =
            split(&example)[0].violations(&mut signature, &example.passes, &mut recursions);
        let rules = recursions.iter().flatten().map(|rule| {
            format!(
                "{} <- {}",
                signature.vocabulary[rule.symbol].name,
                show(&rule.body, &signature)
            )
        });
        rules.chain(broken.unwrap().iter().map(|form| show(form, &signature))).join("; ")
    }

    #[test]
    fn a_component_comes_after_those_that_it_uses() {
        let example =
            Example::new("{ p(x) <- q(x) & small(x). q(x) <- r(x). q(y) <- q(x) & edge(x, y). }");
        let found = split(&example).into_iter().map(|it| (it.symbols, it.recursive)).collect_vec();
        assert_eq!(found, [(vec![example.symbol("q")], true), (vec![example.symbol("p")], false)]);
    }

    #[test]
    fn rules_with_no_recursion_are_their_completion() {
        assert_each(
            meaning,
            &[(
                "{ p(x) <- q(x) & small(x). }",
                "?x1: p(x1) & (~q(x1) | ~small(x1)); ?x1: q(x1) & small(x1) & ~p(x1)",
            )],
        );
    }

    #[test]
    fn a_recursion_defines_a_copy_that_the_symbol_must_equal() {
        assert_each(
            meaning,
            &[(
                "{ u() <- u() | v(). }",
                "u_derived <- u_derived() | v(); u() & ~u_derived(); u_derived() & ~u()",
            )],
        );
    }

    #[test]
    fn a_recursion_through_negation_has_stages() {
        assert_each(
            meaning,
            &[(
                "{ u() <- ~u() & v(). }",
                "u_certain <- 1 =< stage & ~u_possible((stage - 1)) & v(); \
                     u_possible <- ~u_certain(stage) & v(); u() & ~u_certain(1); \
                     u_certain(1) & ~u(); u() & ~u_possible(1); \
                     u_possible(1) & ~u()",
            )],
        );
    }
}
