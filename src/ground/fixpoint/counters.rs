//! Proves, after a few rounds, that a recursion never ends.
//!
//! A *counter* is a column over all numbers or dates that the rules add to and never test, such as
//! `d` in `far(y, d + 1) <- far(x, d) & edge(x, y)`. The other columns of a tuple are its *state*.
//! States alone decide which rules apply, so a derivation that leads from a state back to it can be
//! repeated. If it raises a counter, it does so for ever.
//!
//! As in the Bellman-Ford algorithm, such a cycle shows as a late record. With `k` counters and `n`
//! states, the derivation of a new greatest or least value has at most `n` steps that reach a new
//! state, and `k * n` that improve a counter of a state for the first time. A longer one has a cycle.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use itertools::Itertools;

use crate::diagnostic::Result;
use crate::engine::Engine;
use crate::logic::{Comparison, SymbolId};
use crate::rewrite::definition::Defined;
use crate::rewrite::form::{Block, Expr, Form, FormKind, Op, Rel, Var};
use crate::rewrite::split::flattened;
use crate::sql;

type SymbolColumn = (SymbolId, usize);

/// For each variable of a rule that holds a count: the atoms that it comes from, by their position
/// among the conjuncts, each with its column.
type Counts = HashMap<Var, Vec<(usize, SymbolColumn)>>;

/// Follows the records of a recursion's counters.
pub(super) struct Counters {
    /// For each column of each symbol, whether it is one.
    columns: Vec<Vec<bool>>,
    /// For a lone counter that is tested on one side: whether it is free to rise, or else to fall.
    one_way: Option<bool>,
    last: CounterReading,
    next_round: u64,
    /// The last reading found no new state, so the records will decide.
    pub settled: bool,
}

#[derive(Default)]
struct CounterReading {
    round: u64,
    states: u64,
    records: Vec<i64>,
}

impl Counters {
    /// For positive rules whose only searched atoms are their own, if they have a counter.
    pub fn of(rules: &[Defined]) -> Option<Self> {
        let mut counters = HashSet::new();
        let mut cases = Vec::new();
        for rule in rules {
            let endless = rule.columns.iter().positions(|column| column.domain.is_none());
            counters.extend(endless.map(|at| (rule.symbol, at)));
            let blocks = rule.body.blocks().into_iter();
            cases.extend(blocks.map(|block| (rule, flattened(block, |inner| !inner.is_given()))));
        }
        let is_plain = |part: &Form| part.is_given() || matches!(part.kind(), FormKind::Atom(..));
        if !cases.iter().all(|(_, block)| block.conjuncts.iter().all(is_plain)) {
            return None;
        }
        while let Some(column) = cases.iter().find_map(|(rule, case)| tested(rule, case, &counters))
        {
            counters.remove(&column);
        }
        let mut one_way = None;
        if let ([only], true) = (rules, counters.is_empty())
            && matches!(&only.columns[..], [column] if column.domain.is_none())
        {
            let is_free = |&up: &bool| cases.iter().all(|(_, case)| runs_free(only, case, up));
            one_way = [true, false].into_iter().find(is_free);
            counters.extend(one_way.map(|_| (only.symbol, 0)));
        }
        let columns = |rule: &Defined| {
            (0..rule.columns.len()).map(|at| counters.contains(&(rule.symbol, at))).collect()
        };
        let columns = rules.iter().map(columns).collect();
        let counting = Self {
            columns,
            one_way,
            last: CounterReading::default(),
            next_round: 1,
            settled: false,
        };
        (!counters.is_empty()).then_some(counting)
    }

    /// Whether the records alone will soon decide: the tuples have no other columns, and no test.
    pub fn are_all(&self) -> bool {
        self.one_way.is_none() && self.columns.iter().flatten().all(|&counts| counts)
    }

    /// Whether the totals after this round show a cycle. They are read ever more rarely.
    pub fn never_end(
        &mut self,
        round: u64,
        totals: &[Rc<Rel>],
        engine: &dyn Engine,
    ) -> Result<bool> {
        if round < self.next_round {
            return Ok(false);
        }
        let mut now = CounterReading { round, ..CounterReading::default() };
        for (total, columns) in totals.iter().zip(&self.columns) {
            let row = engine.integers(&sql::symbol::records(&total.table, columns))?.concat();
            now.states += row[0].cast_unsigned();
            match self.one_way {
                Some(up) => now.records.push(row[1 + usize::from(up)]),
                None => now.records.extend(&row[1..]),
            }
        }
        let most =
            self.columns.iter().map(|own| own.iter().filter(|&&counts| counts).count()).max();
        let longest_without_cycle = (most.unwrap_or(0) as u64 + 1) * now.states;
        let late = self.last.round >= longest_without_cycle && now.records != self.last.records;
        self.settled = self.one_way.is_none() && now.states == self.last.states;
        (self.last, self.next_round) = (now, round + round / 4 + 1);
        Ok(late)
    }
}

/// One of the supposed counters that this case of a rule does more with than add to it.
fn tested(rule: &Defined, case: &Block, counters: &HashSet<SymbolColumn>) -> Option<SymbolColumn> {
    let (mut counts, mut states, mut conditions) = (Counts::new(), Vec::new(), Vec::new());
    for (position, conjunct) in case.conjuncts.iter().enumerate() {
        let FormKind::Atom(symbol, arguments) = conjunct.kind() else {
            conditions.push(conjunct);
            continue;
        };
        for (at, argument) in arguments.iter().enumerate() {
            let column = (*symbol, at);
            if !counters.contains(&column) {
                states.extend(argument.free());
                continue;
            }
            match shifted(argument).filter(|v| v.domain.is_none() && !counts.contains_key(v)) {
                Some(variable) => counts.insert(variable.clone(), vec![(position, column)]),
                None => return Some(column),
            };
        }
    }
    while let Some((at, variable, value)) = next_sum(rule, &conditions, &counts) {
        let read = value.free().into_iter().filter_map(|other| counts.get(&other));
        let sources = read.flatten().copied().unique().collect_vec();
        // Two counters of one tuple need not have their records together.
        if let Some(&(_, column)) = sources.iter().duplicates_by(|(atom, _)| *atom).next() {
            return Some(column);
        }
        counts.insert(variable, sources);
        conditions.remove(at);
    }
    let heads = rule.columns.iter().enumerate();
    let heads =
        heads.filter(|(at, _)| !counters.contains(&(rule.symbol, *at))).map(|(_, head)| head);
    let mut read =
        conditions.iter().flat_map(|condition| condition.free()).chain(&states).chain(heads);
    read.find_map(|variable| Some(counts.get(variable)?[0].1))
}

/// For a symbol of one column: whether a case that derives a new greatest value must do so again
/// from that. It may test `x > 0`, which a greater `x` passes too. Without `up`, all is mirrored.
fn runs_free(rule: &Defined, case: &Block, up: bool) -> bool {
    let stays_true = |conjunct: &Form| {
        let FormKind::Compare(Comparison::Less | Comparison::AtMost, low, high) = conjunct.kind()
        else {
            return false;
        };
        let (fixed, moving) = if up { (low, high) } else { (high, low) };
        fixed.as_constant().is_some() && shifted(moving).is_some()
    };
    let mut rest = case.clone();
    rest.conjuncts.retain(|conjunct| !stays_true(conjunct));
    let counter = HashSet::from([(rule.symbol, 0)]);
    let is_untested = tested(rule, &rest, &counter).is_none();
    // The head is a count just if a test of it would be a test of the counter.
    rest.conjuncts.push(Form::at_most(rule.columns[0].expr(), Expr::constant(0)));
    case.conjuncts.iter().all(Form::is_given)
        || is_untested && tested(rule, &rest, &counter).is_some()
}

/// The `x` of `x`, `x + 1` or `x - 1`.
fn shifted(argument: &Expr) -> Option<&Var> {
    match argument {
        Expr::Binary(Op::Add | Op::Subtract, pair) if pair.1.as_constant().is_some() => {
            shifted(&pair.0)
        }
        _ => argument.as_var(),
    }
}

/// An equation that gives one more variable a value which rises with the counts.
fn next_sum(rule: &Defined, conditions: &[&Form], counts: &Counts) -> Option<(usize, Var, Expr)> {
    conditions.iter().enumerate().find_map(|(at, condition)| {
        let FormKind::Compare(Comparison::Equal, a, b) = condition.kind() else { return None };
        let open = rule.columns.iter().chain(condition.free());
        open.filter(|v| v.domain.is_none() && !counts.contains_key(v)).find_map(|variable| {
            let (value, _) =
                a.solve(variable, b.clone()).or_else(|| b.solve(variable, a.clone()))?;
            (is_counted(&value, counts) && rises(&value, counts))
                .then(|| (at, variable.clone(), value))
        })
    })
}

fn is_counted(value: &Expr, counts: &Counts) -> bool {
    value.free().iter().any(|variable| counts.contains_key(variable))
}

/// Whether it is a sum of positive multiples of counts, and of terms that have none.
fn rises(value: &Expr, counts: &Counts) -> bool {
    let Expr::Binary(op, pair) = value else {
        return value.as_var().is_some() || !is_counted(value, counts);
    };
    let (a, b) = (&pair.0, &pair.1);
    match op {
        Op::Add => rises(a, counts) && rises(b, counts),
        Op::Subtract => rises(a, counts) && !is_counted(b, counts),
        Op::Multiply if a.as_constant() > Some(0) => rises(b, counts),
        Op::Multiply if b.as_constant() > Some(0) => rises(a, counts),
        _ => !is_counted(value, counts),
    }
}

#[cfg(test)]
mod tests {
    use crate::ground::testing::{Sample, without};
    use crate::passes::Pass;

    fn distances(edges: &str) -> Sample {
        let vocabulary = "type V := {1..3}  edge: V * V -> Bool  far: V * Int -> Bool";
        let rules = "{ far(1, 0). !x, y in V, d in Int: far(y, d + 1) <- far(x, d) & edge(x, y). }";
        Sample::new(vocabulary, rules, &format!("edge := {{{edges}}}."))
    }

    #[test]
    fn a_counter_ends_on_a_path_and_is_refused_on_a_cycle() {
        let rounds = without(Pass::RecursiveQuery);
        let path = distances("(1, 2), (2, 3)");
        let store = path.ground(&rounds).unwrap();
        assert_eq!(path.atoms(&store, "far"), [[1, 0, 1], [2, 1, 1], [3, 2, 1]]);
        let error = distances("(1, 2), (2, 1)").ground(&rounds).unwrap_err();
        assert_eq!(error.message(), "this definition grows without end");
    }
}
