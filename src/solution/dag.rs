//! The store's layers, read as nodes with children. This is for people to look at, so it is held
//! in memory only when they ask.
//!
//! A sum owns no id in the store. Here it has one, above all others, so thresholds can share it.

use std::collections::HashMap;
use std::ops::Range;

use super::AtomTable;
use super::measure::{Measure, NumberStyle};
use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::ground::{Atoms, Layer, Store};
use crate::logic::Vocabulary;
use crate::model::{LayerId, LayerKind, Literal, NumberOperation, OriginId, TRUE};
use crate::sql;
use crate::table::{Codebooks, Heading};

pub(crate) struct Dag<'a> {
    store: &'a Store,
    /// By their first ids.
    pub(super) symbols: Vec<AtomTable>,
    /// By the position in [`Store::integers`].
    integers: Vec<AtomTable>,
    /// By the id of each integer variable and number.
    styles: HashMap<i64, NumberStyle>,
    /// By the position in [`Store::layers`].
    layers: Vec<LayerRows<'a>>,
    /// The positions of the layers that have ids, by their first ids.
    by_id: Vec<usize>,
}

pub(crate) enum Node<'a> {
    True,
    Atom(&'a Heading, &'a [i64]),
    And(Vec<Literal>),
    Or(Vec<Literal>),
    /// Literals with their weights.
    Sum(Vec<(Literal, i64)>),
    Threshold {
        sum: Literal,
        low: Option<i64>,
        high: Option<i64>,
    },
    /// An integer variable: a function at some arguments.
    Variable(&'a Heading, &'a [i64]),
    Number(NumberOperation, Vec<NumberTerm>),
    Comparison {
        number: i64,
        low: Option<i64>,
        high: Option<i64>,
    },
}

/// A multiple of a number, which counts where its condition holds.
#[derive(Clone, Copy)]
pub(crate) struct NumberTerm {
    pub condition: Literal,
    pub weight: i64,
    /// Its id, or else `ZERO` or `ONE`.
    pub number: i64,
}

struct LayerRows<'a> {
    layer: &'a Layer,
    ids: Range<i64>,
    columns: Vec<Vec<i64>>,
}

impl<'a> Dag<'a> {
    pub fn read(store: &'a Store, vocabulary: &Vocabulary, workspace: &Workspace) -> Result<Self> {
        let mut books = Codebooks::new(workspace);
        let mut symbols = Vec::new();
        for atoms in &store.symbols {
            let heading = heading(atoms, vocabulary, &mut books)?;
            symbols.push(AtomTable::searched(heading, atoms, workspace)?);
        }
        symbols.sort_by_key(|atoms| (!atoms.ids.is_empty(), atoms.ids.start));
        let (mut integers, mut styles) = (Vec::new(), HashMap::new());
        for function in &store.integers {
            let heading = heading(&function.cells, vocabulary, &mut books)?;
            integers.push(AtomTable::searched(heading, &function.cells, workspace)?);
            let measure = Measure::of_variable(books.of(&function.encoding)?);
            let style = NumberStyle { measure, is_flipped: false, is_tight: true };
            styles.extend(function.cells.ids.clone().map(|id| (id, style.clone())));
        }
        let mut spare = store.last_node + 1;
        let read = |layer| LayerRows::read(layer, &mut spare, workspace);
        let layers: Vec<LayerRows> = store.layers.iter().map(read).collect::<Result<_>>()?;
        let mut by_id: Vec<usize> =
            (0..layers.len()).filter(|&at| !layers[at].ids.is_empty()).collect();
        by_id.sort_by_key(|&at| layers[at].ids.start);
        let mut dag = Self { store, symbols, integers, styles, layers, by_id };
        let numbers = store.layers.iter().filter(|it| matches!(it.kind, LayerKind::Number(_)));
        for id in numbers.flat_map(|layer| layer.first..layer.first + layer.rows) {
            if let Some(Node::Number(operation, terms)) = dag.node(id) {
                let style = dag.style_of(operation, &terms);
                dag.styles.insert(id, style);
            }
        }
        Ok(dag)
    }

    /// The node with this id, unless the id was never used.
    pub fn node(&self, id: i64) -> Option<Node<'_>> {
        if id == TRUE {
            return Some(Node::True);
        }
        if id <= self.store.last_atom {
            let before = |atoms: &AtomTable| atoms.ids.is_empty() || atoms.ids.end <= id;
            let atoms = self.symbols.get(self.symbols.partition_point(before))?;
            return Some(Node::Atom(atoms.heading(), atoms.tuple(id)?));
        }
        if let Some(function) = self.integers.iter().find(|function| function.ids.contains(&id)) {
            return Some(Node::Variable(function.heading(), function.tuple(id)?));
        }
        let at = self.by_id.partition_point(|&at| self.layers[at].ids.end <= id);
        let rows = &self.layers[*self.by_id.get(at)?];
        let row = usize::try_from(id - rows.ids.start).ok()?;
        match rows.layer.kind {
            LayerKind::Exists { .. } => match row.checked_sub(rows.len()) {
                None => Some(Node::And(rows.conjuncts(row))),
                Some(row) => Some(Node::Or(rows.group(row)?.map(|r| rows.literal(r)).collect())),
            },
            LayerKind::Sum => {
                let weighted = |row| (rows.value(1, row), rows.value(2, row));
                Some(Node::Sum(rows.group(row)?.map(weighted).collect()))
            }
            LayerKind::Threshold { sum } => Some(Node::Threshold {
                sum: self.first_id(sum) + rows.value(0, row),
                low: Some(rows.value(1, row)).filter(|&low| low != i64::MIN),
                high: Some(rows.value(2, row)).filter(|&high| high != i64::MAX),
            }),
            LayerKind::Number(operation) => {
                let term = |row| NumberTerm {
                    condition: rows.value(1, row),
                    weight: rows.value(2, row),
                    number: rows.value(3, row),
                };
                Some(Node::Number(operation, rows.group(row)?.map(term).collect()))
            }
            LayerKind::Comparison { low, high } => Some(Node::Comparison {
                number: rows.value(2, row),
                low: low.then(|| rows.value(0, row)),
                high: high.then(|| rows.value(1, row)),
            }),
            LayerKind::Ladder { .. } => {
                let next = (row + 1 < rows.len() && !rows.starts_group(row + 1)).then_some(id + 1);
                Some(Node::Or([rows.value(1, row)].into_iter().chain(next).collect()))
            }
        }
    }

    /// The id of the node that starts at the first row of a layer.
    pub fn first_id(&self, layer: LayerId) -> i64 {
        self.layers[layer.0].ids.start
    }

    pub(super) fn style(&self, number: i64) -> Option<&NumberStyle> {
        self.styles.get(&number)
    }

    /// Every integer variable, number and comparison, with its origin.
    pub fn number_nodes(&self) -> impl Iterator<Item = (i64, OriginId, Node<'_>)> {
        let variables = self.store.integers.iter().map(|it| (it.cells.ids.clone(), it.origin));
        let layers = self.layers.iter().filter(|rows| rows.layer.kind.has_numbers());
        let parts = variables.chain(layers.map(|rows| (rows.ids.clone(), rows.layer.origin)));
        parts.flat_map(move |(ids, origin)| {
            ids.filter_map(move |id| Some((id, origin, self.node(id)?)))
        })
    }

    /// Every node of a layer that has not folded away, with the origin of its layer.
    pub fn inner_nodes(&self) -> impl Iterator<Item = (i64, OriginId, Node<'_>)> {
        self.by_id.iter().map(|&at| &self.layers[at]).flat_map(move |rows| {
            rows.ids.clone().filter_map(move |id| match (self.node(id)?, &rows.layer.kind) {
                (Node::And(parts) | Node::Or(parts), LayerKind::Exists { .. })
                    if parts.len() < 2 || parts.contains(&TRUE) =>
                {
                    None
                }
                (node, _) => Some((id, rows.layer.origin, node)),
            })
        })
    }
}

/// Rewrites add symbols that the vocabulary lacks. Those are written as predicates.
fn heading(atoms: &Atoms, vocabulary: &Vocabulary, books: &mut Codebooks) -> Result<Heading> {
    let width = atoms.columns.len();
    let declared = vocabulary.symbols.get(atoms.symbol.0);
    Ok(Heading {
        symbol: atoms.symbol,
        name: atoms.name.clone(),
        arguments: declared.map_or(width, |symbol| symbol.arguments.len().min(width)),
        columns: Vec::new(),
        codebooks: books.all(&atoms.columns)?,
    })
}

impl<'a> LayerRows<'a> {
    fn read(layer: &'a Layer, spare: &mut i64, workspace: &Workspace) -> Result<Self> {
        let mut columns: Vec<Vec<i64>> = Vec::new();
        workspace.stream(&sql::decode::layer(&layer.table), |batch| {
            columns.resize(batch.columns.len(), Vec::new());
            columns.iter_mut().zip(&batch.columns).for_each(|(all, more)| all.extend(*more));
            Ok(())
        })?;
        let ids = match layer.kind {
            LayerKind::Exists { .. } => layer.first..layer.first + 2 * layer.rows,
            LayerKind::Sum => std::mem::replace(spare, *spare + layer.rows)..*spare,
            _ => layer.first..layer.first + layer.rows,
        };
        Ok(Self { layer, ids, columns })
    }

    fn len(&self) -> usize {
        self.layer.rows as usize
    }

    /// A column after the keys.
    fn value(&self, column: usize, row: usize) -> i64 {
        self.columns[self.layer.keys + column][row]
    }

    fn starts_group(&self, row: usize) -> bool {
        row == 0 || self.columns[..self.layer.keys].iter().any(|key| key[row] != key[row - 1])
    }

    /// The group that starts at this row, if one does.
    fn group(&self, row: usize) -> Option<Range<usize>> {
        let end = || (row + 1..self.len()).find(|&r| self.starts_group(r)).unwrap_or(self.len());
        self.starts_group(row).then(|| row..end())
    }

    fn conjuncts(&self, row: usize) -> Vec<Literal> {
        let LayerKind::Exists { width } = self.layer.kind else { return Vec::new() };
        (0..width).map(|column| self.value(column, row)).filter(|&part| part != TRUE).collect()
    }

    /// What a row of an `Exists` stands for.
    fn literal(&self, row: usize) -> Literal {
        match self.conjuncts(row)[..] {
            [] => TRUE,
            [only] => only,
            _ => self.ids.start + row as i64,
        }
    }
}
