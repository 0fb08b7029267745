//! Builds a model part by part, and records beside it what each part means.

use itertools::Itertools;

use super::meaning::{BruteForce, KnownNode};
use crate::diagnostic::{Result, Source, Span};
use crate::model::contents::*;
use crate::model::read::Model;
use crate::model::source::{Batch, RowSource, StreamId};

/// So few that groups lie across batches.
const BATCH_ROWS: usize = 3;
const ORIGIN: OriginId = OriginId(0);

/// A model under construction.
pub(crate) struct ModelBuilder {
    pub meaning: BruteForce,
    contents: Contents,
    /// The rows of each stream.
    streams: Vec<Vec<Vec<i64>>>,
}

impl RowSource for &ModelBuilder {
    fn read(&self, stream: StreamId, each: &mut dyn FnMut(&Batch) -> Result<()>) -> Result<()> {
        self.streams[stream.0].chunks(BATCH_ROWS).try_for_each(|rows| {
            let column = |at: usize| rows.iter().map(|row| row[at]).collect_vec();
            let columns = (0..rows[0].len()).map(column).collect_vec();
            each(&Batch { rows: rows.len(), columns: columns.iter().map(Vec::as_slice).collect() })
        })
    }
}

impl ModelBuilder {
    /// The atoms have the ids from 2.
    pub fn new(atoms: i64) -> Self {
        let last_atom = atoms + 1;
        let contents = Contents {
            integers: Vec::new(),
            origins: vec![Origin { span: Span::new(&Source::new("test", ""), 0..0), name: None }],
            last_atom,
            last_node: last_atom,
            layers: Vec::new(),
            constraints: Vec::new(),
            recursions: Vec::new(),
            objectives: Vec::new(),
        };
        let meaning = BruteForce { last_atom, ..BruteForce::default() };
        Self { meaning, contents, streams: Vec::new() }
    }

    pub fn model(&self) -> Model<'_> {
        Model::new(self.contents.clone(), self)
    }

    fn stream(&mut self, rows: impl IntoIterator<Item = impl AsRef<[i64]>>) -> StreamId {
        self.streams.push(rows.into_iter().map(|row| row.as_ref().to_vec()).collect());
        StreamId(self.streams.len() - 1)
    }

    /// Adds a layer, and gives its first id.
    fn layer<const N: usize>(&mut self, kind: LayerKind, keys: usize, rows: &[[i64; N]]) -> i64 {
        let (first, stream) = (self.contents.last_node + 1, self.stream(rows));
        let rows = rows.len() as i64;
        let layer = GroundLayer { origin: ORIGIN, kind, first, rows, keys, stream };
        self.contents.last_node = layer.ids().end - 1;
        self.contents.layers.push(layer);
        first
    }

    /// Adds a function with one integer variable. That comes before any layer.
    pub fn integer(&mut self, range: Option<(i64, i64)>) {
        self.contents.last_node += 1;
        let (id, codes) = (self.contents.last_node, (i64::MIN, i64::MAX));
        let (name, ids) = (format!("n{id}"), id..id + 1);
        self.contents.integers.push(GroundIntegers { origin: ORIGIN, name, ids, range, codes });
    }

    /// Each row is a literal, a weight and a number. [`Self::meaning`] knows nothing of numbers.
    pub fn number(&mut self, operation: NumberOperation, rows: &[[i64; 3]]) -> i64 {
        let rows = (0..).zip(rows).map(|(element, row)| [element, row[0], row[1], row[2]]);
        self.layer(LayerKind::Number(operation), 0, &rows.collect_vec())
    }

    pub fn compare(&mut self, number: i64, low: Option<i64>, high: Option<i64>) -> Literal {
        let kind = LayerKind::Comparison { low: low.is_some(), high: high.is_some() };
        self.layer(kind, 0, &[[low.unwrap_or(0), high.unwrap_or(0), number]])
    }

    /// Makes the last layer, which is a sum, an objective.
    pub fn minimise_last(&mut self) {
        let sum = LayerId(self.contents.layers.len() - 1);
        self.contents.objectives.push(GroundObjective { origin: ORIGIN, sum, negated: false });
    }

    /// Gives the disjunction of each group, and then the conjunctions.
    pub fn exists(&mut self, groups: &[Vec<[Literal; 2]>]) -> Vec<Literal> {
        let keyed =
            (0..).zip(groups).flat_map(|(key, rows)| rows.iter().map(move |r| [key, r[0], r[1]]));
        let rows = keyed.collect_vec();
        let mut id = self.layer(LayerKind::Exists { width: 2 }, 1, &rows);
        let (mut disjunctions, mut conjunctions, nodes) = (vec![], vec![], &mut self.meaning.nodes);
        for group in groups {
            disjunctions.push(id + rows.len() as i64);
            nodes.insert(id + rows.len() as i64, KnownNode::Or((id..).take(group.len()).collect()));
            for row in group {
                nodes.insert(id, KnownNode::And(row.to_vec()));
                conjunctions.extend((!row.contains(&TRUE)).then_some(id));
                id += 1;
            }
        }
        [disjunctions, conjunctions].concat()
    }

    /// Gives the rungs of a term with the values 0, 1, ...
    pub fn ladder(&mut self, literals: &[Literal], exclusive: bool) -> Vec<Literal> {
        let rows = (0..).zip(literals).map(|(value, &literal)| [0, value, literal]).collect_vec();
        let first = self.layer(LayerKind::Ladder { exclusive }, 1, &rows);
        let ids = (first..).take(rows.len()).collect_vec();
        let rung = |(row, &id): (usize, &i64)| (id, KnownNode::Or(literals[row..].to_vec()));
        self.meaning.nodes.extend(ids.iter().enumerate().map(rung));
        ids
    }

    fn sum(&mut self, terms: &[[i64; 2]], exclusive: usize) -> LayerId {
        let row =
            |(at, term): (usize, &[i64; 2])| [(at + 1).max(exclusive) as i64, term[0], term[1]];
        self.layer(LayerKind::Sum, 0, &terms.iter().enumerate().map(row).collect_vec());
        LayerId(self.contents.layers.len() - 1)
    }

    /// A term is a literal and its weight. The first `exclusive` terms are one element.
    pub fn between(
        &mut self,
        terms: &[[i64; 2]],
        exclusive: usize,
        low: i64,
        high: i64,
    ) -> Literal {
        let sum = self.sum(terms, exclusive);
        let id = self.layer(LayerKind::Threshold { sum }, 0, &[[0, low, high]]);
        self.meaning.nodes.insert(id, KnownNode::Between(terms.to_vec(), low, high));
        id
    }

    pub fn minimise(&mut self, terms: &[[i64; 2]], exclusive: usize) {
        self.sum(terms, exclusive);
        self.minimise_last();
        self.meaning.costs.push(terms.to_vec());
    }

    pub fn require<const N: usize>(&mut self, clauses: &[[Literal; N]]) {
        let (step, stream) = (self.contents.constraints.len(), self.stream(clauses));
        self.contents.constraints.push(GroundClauses { origin: ORIGIN, step, stream });
        self.meaning.clauses.extend(clauses.iter().map(|clause| clause.to_vec()));
    }

    /// Defines atoms by bodies from any of the layers so far, which are all gates.
    pub fn define(&mut self, rules: &[[Literal; 2]]) {
        let completion = rules.iter().flat_map(|&[head, body]| [[-head, body], [head, -body]]);
        self.require(&completion.collect_vec());
        let (layers, stream) =
            ((0..self.contents.layers.len()).map(LayerId).collect(), self.stream(rules));
        self.contents.recursions.push(GroundRules { origin: ORIGIN, layers, stream });
        self.meaning.rules = rules.to_vec();
    }
}
