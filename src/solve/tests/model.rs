//! Random stores, each with its meaning worked out directly.

use std::collections::HashMap;

use itertools::Itertools;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::catalogue::{Encoding, Table};
use crate::diagnostic::{Source, Span};
use crate::engine::Workspace;
use crate::ground::*;
use crate::model::*;

enum Node {
    And(Vec<Literal>),
    Or(Vec<Literal>),
    Between(Vec<[i64; 2]>, i64, i64),
}

/// A store under construction.
pub(super) struct Model<'a> {
    pub store: Store,
    workspace: &'a Workspace,
    nodes: HashMap<i64, Node>,
    clauses: Vec<Vec<Literal>>,
    rules: Vec<[Literal; 2]>,
    costs: Vec<Vec<[i64; 2]>>,
}

fn select<R: AsRef<[i64]>>(rows: &[R]) -> String {
    let row = |row: &R| row.as_ref().iter().map(|cell| format!("({cell})::BIGINT")).join(", ");
    format!("SELECT * FROM (VALUES ({}))", rows.iter().map(row).join("), ("))
}

impl<'a> Model<'a> {
    pub fn new(workspace: &'a Workspace, atoms: i64) -> Self {
        let origins = vec![Origin { span: Span::new(&Source::new("test", ""), 0..0), name: None }];
        let store =
            Store { origins, last_atom: atoms + 1, last_node: atoms + 1, ..Store::default() };
        Self {
            store,
            workspace,
            nodes: HashMap::new(),
            clauses: vec![],
            rules: vec![],
            costs: vec![],
        }
    }

    /// Adds a layer with one key, and gives its first id.
    fn layer(&mut self, kind: LayerKind, rows: &[Vec<i64>], ids: usize) -> i64 {
        let (table, first) =
            (Table::new("layer", self.store.layers.len()), self.store.last_node + 1);
        self.workspace
            .execute(&format!("CREATE OR REPLACE TABLE {table} AS {}", select(rows)))
            .unwrap();
        self.store.last_node += (ids * rows.len()) as i64;
        self.store.layers.push(Layer {
            origin: OriginId(0),
            table,
            rows: rows.len() as i64,
            keys: 1,
            first,
            kind,
        });
        first
    }

    /// Gives the disjunction of each group, and then the conjunctions.
    pub fn exists(&mut self, groups: &[Vec<[Literal; 2]>]) -> Vec<Literal> {
        let keyed = (0..)
            .zip(groups)
            .flat_map(|(key, rows)| rows.iter().map(move |r| vec![key, r[0], r[1]]));
        let rows = keyed.collect_vec();
        let first = self.layer(LayerKind::Exists { width: 2 }, &rows, 2);
        let (mut disjunctions, mut conjunctions, mut id) = (vec![], vec![], first);
        for group in groups {
            disjunctions.push(id + rows.len() as i64);
            self.nodes.insert(id + rows.len() as i64, Node::Or((id..).take(group.len()).collect()));
            for row in group {
                self.nodes.insert(id, Node::And(row.to_vec()));
                conjunctions.extend((!row.contains(&TRUE)).then_some(id));
                id += 1;
            }
        }
        [disjunctions, conjunctions].concat()
    }

    fn ladder(&mut self, literals: &[Literal], exclusive: bool) -> Vec<Literal> {
        let rows =
            (0..).zip(literals).map(|(value, &literal)| vec![0, value, literal]).collect_vec();
        let first = self.layer(LayerKind::Ladder { exclusive }, &rows, 1);
        let ids = (first..).take(rows.len()).collect_vec();
        self.nodes
            .extend(ids.iter().zip(0..).map(|(&id, row)| (id, Node::Or(literals[row..].to_vec()))));
        ids
    }

    fn sum(&mut self, terms: &[[i64; 2]], exclusive: usize) -> LayerId {
        let row = |(at, term): (usize, &[i64; 2])| {
            vec![0, (at + 1).max(exclusive) as i64, term[0], term[1]]
        };
        self.layer(LayerKind::Sum, &terms.iter().enumerate().map(row).collect_vec(), 0);
        LayerId(self.store.layers.len() - 1)
    }

    /// The first `exclusive` terms are one element.
    pub fn between(
        &mut self,
        terms: &[[i64; 2]],
        exclusive: usize,
        low: i64,
        high: i64,
    ) -> Literal {
        let sum = self.sum(terms, exclusive);
        let id = self.layer(LayerKind::Threshold { sum }, &[vec![0, 0, low, high]], 1);
        self.nodes.insert(id, Node::Between(terms.to_vec(), low, high));
        id
    }

    pub fn minimise(&mut self, terms: &[[i64; 2]], exclusive: usize) {
        let (sum, encoding) = (self.sum(terms, exclusive), Encoding::Integer);
        self.store.objectives.push(Cost { origin: OriginId(0), sum, negated: false, encoding });
        self.costs.push(terms.to_vec());
    }

    pub fn require<const N: usize>(&mut self, clauses: &[[Literal; N]]) {
        self.store.constraints.push(Constraint {
            origin: OriginId(0),
            query: select(clauses),
            step: 0,
        });
        self.clauses.extend(clauses.iter().map(|clause| clause.to_vec()));
    }

    /// Defines atoms by bodies from any of the layers so far, which are all `Exists`.
    pub fn define(&mut self, rules: &[[Literal; 2]]) {
        let completion = rules.iter().flat_map(|&[head, body]| [[-head, body], [head, -body]]);
        self.require(&completion.collect_vec());
        self.store.recursions.push(Recursion {
            origin: OriginId(0),
            query: select(rules),
            layers: (0..self.store.layers.len()).map(LayerId).collect(),
        });
        self.rules = rules.to_vec();
    }

    /// The atoms that occur positively are read in `positive`, and the others in `negative`.
    fn holds(&self, formula: Literal, positive: u64, negative: u64) -> bool {
        if formula < 0 {
            return !self.holds(-formula, negative, positive);
        }
        let holds = |child: &Literal| self.holds(*child, positive, negative);
        match self.nodes.get(&formula) {
            None => formula == TRUE || positive >> formula & 1 == 1,
            Some(Node::And(children)) => children.iter().all(holds),
            Some(Node::Or(children)) => children.iter().any(holds),
            Some(Node::Between(terms, low, high)) => {
                (*low..=*high).contains(&self.total(terms, positive))
            }
        }
    }

    fn total(&self, terms: &[[i64; 2]], atoms: u64) -> i64 {
        terms.iter().filter(|term| self.holds(term[0], atoms, atoms)).map(|term| term[1]).sum()
    }

    /// By the alternating fixpoint.
    fn is_well_founded(&self, atoms: u64) -> bool {
        let parameters = self.rules.iter().fold(atoms, |rest, rule| rest & !(1 << rule[0]));
        let least = |assumed: u64| {
            self.rules.iter().fold(parameters, |derived, _| {
                let fired = self.rules.iter().filter(|rule| self.holds(rule[1], derived, assumed));
                fired.fold(derived, |more, rule| more | 1 << rule[0])
            })
        };
        let certain = self.rules.iter().fold(parameters, |certain, _| least(least(certain)));
        certain == atoms && least(certain) == atoms
    }

    pub fn costs(&self, atoms: u64) -> Vec<i64> {
        self.costs.iter().map(|terms| self.total(terms, atoms)).collect()
    }

    /// Each is a set of bits, by the atoms' ids.
    pub fn solutions(&self) -> Vec<u64> {
        let satisfies = |&atoms: &u64| {
            self.clauses.iter().all(|clause| clause.iter().any(|&l| self.holds(l, atoms, atoms)))
        };
        let all = (0..1 << (self.store.last_atom - 1)).map(|bits| bits << 2);
        all.filter(satisfies).filter(|&atoms| self.is_well_founded(atoms)).collect()
    }
}

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    /// A formula of the pool, more often a late one. It is negated one time in `negated`.
    fn pick(&mut self, pool: &[Literal], negated: usize) -> Literal {
        let formula = pool[self.below(pool.len()).max(self.below(pool.len()))];
        if self.below(negated) == 0 { -formula } else { formula }
    }

    fn groups(&mut self, pool: &[Literal], count: usize, negated: usize) -> Vec<Vec<[Literal; 2]>> {
        let row = |dice: &mut Self| {
            let second = if dice.below(4) == 0 { TRUE } else { 2 + dice.below(4) as i64 };
            let second = if dice.below(3) == 0 { dice.pick(pool, negated) } else { second };
            [dice.pick(pool, negated), second]
        };
        (0..count).map(|_| (0..=self.below(3)).map(|_| row(self)).collect()).collect()
    }

    /// The atoms 2, 3 and 4 come first.
    fn terms(&mut self, pool: &[Literal]) -> Vec<[i64; 2]> {
        let spread = [1, 7, 1000][self.below(3)];
        let formulas = (2..5).chain((0..self.below(7)).map(|_| self.pick(pool, 3))).collect_vec();
        let term = |formula| [formula, 1 + self.below(spread) as i64 - spread as i64 / 3];
        formulas.into_iter().map(term).collect()
    }
}

/// A store with eight atoms. The last four may be defined, and the first three may be exclusive.
pub(super) fn random(workspace: &Workspace, seed: u64, objectives: usize) -> Model<'_> {
    let bytes = (seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).to_le_bytes().repeat(4);
    let mut dice = Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes));
    let (mut model, mut pool) = (Model::new(workspace, 8), (2..10).collect_vec());
    let negated = [3, 10, 1000][dice.below(3)];
    let inner = model.exists(&dice.groups(&pool, 2, negated));
    pool.splice(4..4, inner);
    let bodies = model.exists(&dice.groups(&pool, 4, negated));
    if dice.below(3) > 0 {
        model.define(&(6..10).zip(&bodies).map(|(head, &body)| [head, body]).collect_vec());
    }
    pool.extend(bodies);
    let exclusive = 3 * dice.below(2);
    if exclusive > 0 {
        model.require(&[[-2, -3], [-2, -4], [-3, -4]]);
        pool.extend(model.ladder(&[2, 3, 4], true));
    }
    pool.extend(model.ladder(&[(); 4].map(|()| dice.pick(&pool, 3)), false));
    let terms = dice.terms(&pool);
    let middle = terms.iter().map(|term| term[1]).sum::<i64>() / 2;
    let (low, high) =
        [(i64::MIN, middle), (middle, i64::MAX), (middle - 1, middle + 1)][dice.below(3)];
    pool.extend([model.between(&terms, exclusive, low, high); 4]);
    pool.extend(model.exists(&dice.groups(&pool, 2, 3)));
    for _ in 0..dice.below(4) {
        let second = if dice.below(2) == 0 { FALSE } else { dice.pick(&pool, 2) };
        model.require(&[[dice.pick(&pool, 3), second]]);
    }
    (0..objectives).for_each(|_| model.minimise(&dice.terms(&pool), exclusive));
    model
}
