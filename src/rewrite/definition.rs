//! Every kind of definition comes down to first-order constraints, and to recursions that stand by
//! themselves under the well-founded semantics.
//!
//! A definition holds when each of its strongly connected components does, with the symbols of the
//! others as parameters. So the components are taken one at a time.

use std::cell::Cell;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::form::{Expr, Form, FormKind, FormRewriter, Given, Phase, Rewriter, Symbolic, Var};
use super::lower::Lowering;
use super::signature::Signature;
use crate::diagnostic::{Error, Result};
use crate::logic::{Definition, Mode, Part, Rule, SymbolId, Term, TermKind, Variable};
use crate::passes::Passes;

/// Symbols of one definition that depend on each other.
pub(crate) struct Component<'a> {
    pub definition: &'a Definition,
    pub symbols: Vec<SymbolId>,
    pub parameters: Vec<SymbolId>,
    pub rules: Vec<&'a Rule>,
    pub recursive: bool,
}

/// All the rules of a symbol as one: `symbol(columns) <- body`.
#[derive(Clone)]
pub(crate) struct Defined {
    pub symbol: SymbolId,
    pub columns: Vec<Var>,
    pub body: Form,
}

fn parts(rule: &Rule) -> impl Iterator<Item = Part<'_>> {
    rule.columns
        .iter()
        .map(Part::Term)
        .chain([Part::Formula(&rule.body)])
        .flat_map(Part::descendants)
}

/// Each after those that it uses.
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
    /// In the bodies, the component's own symbols are searched atoms even if they are given.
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

    /// The closed formulas that break it, in terms of any recursions that it adds.
    pub fn violations(
        &self,
        signature: &mut Signature,
        passes: &Passes,
        recursions: &mut Vec<Vec<Defined>>,
    ) -> Result<Vec<Form>> {
        let rules = self.lower(signature, passes);
        if !self.recursive || self.definition.mode == Mode::Completion {
            let actual = |symbol: SymbolId, _: bool, of: Vec<Expr>| signature.graph(symbol, of);
            let each =
                |rule: &Defined| rule.differs(signature, &rewire(&rule.body, &rules, &actual));
            return Ok(rules.iter().flat_map(each).collect());
        }
        if self.definition.mode == Mode::WellFounded && has_negation(&rules) {
            return staged(&rules, signature, recursions);
        }
        // A stable model is the least one when its own negative literals are taken as given.
        Ok(through_copies(&rules, false, signature, recursions))
    }
}

impl Defined {
    /// The two ways in which its symbol can differ from a formula over its columns.
    pub fn differs(&self, signature: &Signature, other: &Form) -> [Form; 2] {
        self.differences(&signature.graph(self.symbol, Var::exprs(&self.columns)), other)
    }

    /// The two ways in which two formulas over its columns can differ.
    pub fn differences<P: Phase>(&self, own: &Form<P>, other: &Form<P>) -> [Form<P>; 2] {
        [own & &!other, other & &!own].map(|body| Form::exists(self.columns.clone(), body))
    }
}

/// Defines a hidden copy of each symbol, and gives the ways in which the symbols can differ from
/// their copies. Negative occurrences are of the copies too if `negations`.
pub(crate) fn through_copies(
    rules: &[Defined],
    negations: bool,
    signature: &mut Signature,
    recursions: &mut Vec<Vec<Defined>>,
) -> Vec<Form> {
    let copies: Vec<SymbolId> =
        rules.iter().map(|rule| signature.add_copy(rule.symbol, "derived", None)).collect();
    let atom = |symbol: SymbolId, positive: bool, of: Vec<Expr>| {
        if positive || negations {
            Form::atom(copies[position(rules, symbol)], of)
        } else {
            signature.graph(symbol, of)
        }
    };
    let copy = |(rule, copy): (&Defined, &SymbolId)| Defined {
        symbol: *copy,
        columns: rule.columns.clone(),
        body: rewire(&rule.body, rules, &atom),
    };
    recursions.push(rules.iter().zip(&copies).map(copy).collect());
    let differs = |rule: &Defined| {
        rule.differs(signature, &atom(rule.symbol, true, Var::exprs(&rule.columns)))
    };
    rules.iter().flat_map(differs).collect()
}

/// The alternating fixpoint, with one more column for its stage. It always has a two-valued model,
/// whose last stage is the well-founded model of the rules, so it can stand under a negation.
fn staged(
    rules: &[Defined],
    signature: &mut Signature,
    recursions: &mut Vec<Vec<Defined>>,
) -> Result<Vec<Form>> {
    let like = rules[0].symbol;
    let span = signature.vocabulary[like].span.clone();
    let last: f64 = rules.iter().map(|rule| signature.product(rule.symbol)).sum();
    if last > f64::from(i32::MAX).sqrt() {
        return Err(Error::specification(
            "this definition is too large to stand under a connective",
        )
        .at(&span, "this symbol depends on its own negation")
        .hint("such a definition costs the square of its atoms: make it a sentence of its own"));
    }
    let sort = signature.add_counter("Stage", like, last as u64 + 1);
    let stage = signature.var(Variable::fresh("stage", sort, &span), 0);
    let mut copies = |suffix: &str| -> Vec<SymbolId> {
        rules.iter().map(|rule| signature.add_copy(rule.symbol, suffix, Some(sort))).collect()
    };
    let (sure, open) = (copies("certain"), copies("possible"));
    let at = |copies: &[SymbolId], symbol: SymbolId, of: &[Expr], stage: &Expr| {
        Form::atom(copies[position(rules, symbol)], [of, std::slice::from_ref(stage)].concat())
    };
    let (now, one) = (stage.expr(), Expr::constant(1));
    let sides = [
        (&sure, &open, now.clone() - one.clone(), Form::at_most(one, now.clone())),
        (&open, &sure, now.clone(), Form::truth(true)),
    ];
    let (mut recursion, mut violations) = (Vec::new(), Vec::new());
    for ((own, other, then, started), rule) in sides.iter().cartesian_product(rules) {
        let atom = |symbol: SymbolId, positive: bool, of: Vec<Expr>| {
            if positive { at(own, symbol, &of, &now) } else { at(other, symbol, &of, then) }
        };
        recursion.push(Defined {
            symbol: own[position(rules, rule.symbol)],
            columns: [&rule.columns[..], std::slice::from_ref(&stage)].concat(),
            body: started & &rewire(&rule.body, rules, &atom),
        });
        let end = at(own, rule.symbol, &Var::exprs(&rule.columns), &Expr::constant(last as i64));
        violations.extend(rule.differs(signature, &end));
    }
    recursions.push(recursion);
    Ok(violations)
}

pub(crate) fn position(rules: &[Defined], symbol: SymbolId) -> usize {
    rules.iter().position(|rule| rule.symbol == symbol).unwrap_or_default()
}

pub(crate) fn has_negation(rules: &[Defined]) -> bool {
    let found = Cell::new(false);
    let note = |symbol: SymbolId, positive: bool, of: Vec<Expr>| {
        found.set(found.get() || !positive);
        Form::atom(symbol, of)
    };
    for rule in rules {
        rewire(&rule.body, rules, &note);
    }
    found.get()
}

/// Replaces each atom of a defined symbol, knowing whether it occurs positively.
pub(crate) fn rewire(
    body: &Form,
    rules: &[Defined],
    atom: &dyn Fn(SymbolId, bool, Vec<Expr>) -> Form,
) -> Form {
    Rewire { rules, atom, positive: true }.form(body)
}

struct Rewire<'a> {
    rules: &'a [Defined],
    atom: &'a dyn Fn(SymbolId, bool, Vec<Expr>) -> Form,
    positive: bool,
}

impl Rewriter for Rewire<'_> {}

impl FormRewriter<Given> for Rewire<'_> {
    fn form(&mut self, form: &Form<Given>) -> Form<Given> {
        form.clone()
    }
}

impl FormRewriter<Symbolic> for Rewire<'_> {
    fn form(&mut self, form: &Form) -> Form {
        match form.kind() {
            _ if !form.uses(&|symbol| self.rules.iter().any(|rule| rule.symbol == symbol)) => {
                form.clone()
            }
            FormKind::Atom(symbol, of) => (self.atom)(*symbol, self.positive, of.clone()),
            FormKind::Iff(..) => self.form(&Form::or(form.disjuncts().unwrap_or_default())),
            FormKind::Not(inner) => !&Rewire { positive: !self.positive, ..*self }.form(inner),
            _ => form.map(self),
        }
    }
}

/// What a positive body newly derives, when `delta` gives the atoms that are new since the last
/// round. Its other atoms stand for all that is derived so far.
pub(crate) fn differential(body: &Form, delta: &dyn Fn(SymbolId, &[Expr]) -> Form) -> Form {
    if body.is_given() {
        return Form::truth(false);
    }
    if let Some(alternatives) = body.disjuncts() {
        return Form::or(alternatives.iter().map(|part| differential(part, delta)));
    }
    match body.kind() {
        FormKind::Atom(symbol, of) => delta(*symbol, of),
        FormKind::And(parts) => Form::or((0..parts.len()).map(|at| {
            let mut parts = parts.clone();
            parts[at] = differential(&parts[at], delta);
            Form::and(parts)
        })),
        FormKind::Exists(variables, inner) => {
            Form::exists(variables.clone(), differential(inner, delta))
        }
        _ => body.clone(),
    }
}
