//! Rows as what they mean. Only this file knows which column holds what, and which id a row has.
//! A view borrows the reader's buffer, and allocates nothing.

use super::contents::{GroundLayer, LayerKind, Literal};
use super::source::Batch;

/// Some clauses, all of one length.
#[derive(Clone, Copy)]
pub(crate) struct ClauseBatch<'a>(pub(super) &'a Batch<'a>);

/// `head <- body`. No other rule has the same head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GroundRule {
    pub head: Literal,
    pub body: Literal,
}

/// A disjunction of conjunctions. It has at least one.
#[derive(Clone, Copy)]
pub(crate) struct GateGroup<'a> {
    /// The id of the disjunction.
    pub id: Literal,
    /// The id of the first conjunction.
    first: Literal,
    cells: &'a [Literal],
    width: usize,
}

/// One row of a [`GateGroup`].
#[derive(Clone, Copy)]
pub(crate) struct GroundConjunction<'a> {
    pub id: Literal,
    /// Those of a layer are all made equally many, with true ones.
    pub literals: &'a [Literal],
}

/// The sum of the weights of some true literals.
#[derive(Clone, Copy)]
pub(crate) struct SumGroup<'a> {
    /// What a threshold calls it: the number of its first row in the layer.
    pub start: i64,
    rows: &'a [[i64; 3]],
}

/// One row of a [`SumGroup`]. Its weight may be zero or negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Summand {
    pub literal: Literal,
    pub weight: i64,
}

/// A node that says that a sum lies between two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ThresholdNode {
    pub id: Literal,
    /// The [`SumGroup::start`] of its sum.
    pub summed: i64,
    pub bounds: SumBounds,
}

/// The least and the most that a sum may be. Either may be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SumBounds {
    low: i64,
    high: i64,
}

/// The values that one term can take, rising. It has at least one.
#[derive(Clone, Copy)]
pub(crate) struct LadderGroup<'a> {
    first: Literal,
    rows: &'a [[i64; 2]],
}

/// One row of a [`LadderGroup`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LadderRung {
    /// "The term is at least `value`".
    pub id: Literal,
    pub value: i64,
    /// "The term is `value`".
    pub literal: Literal,
}

/// One row of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NumberRow {
    pub element: i64,
    pub literal: Literal,
    pub weight: i64,
    pub number: i64,
}

/// A node that says that a number lies between two ends. Either may be absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ComparisonNode {
    pub id: Literal,
    pub number: i64,
    pub low: Option<i64>,
    pub high: Option<i64>,
}

impl NumberRow {
    pub(super) fn new([element, literal, weight, number]: [i64; 4]) -> Self {
        Self { element, literal, weight, number }
    }
}

impl ComparisonNode {
    pub(super) fn new(layer: &GroundLayer, id: Literal, [low, high, number]: [i64; 3]) -> Self {
        let has_low = matches!(layer.kind, LayerKind::Comparison { low: true, .. });
        let has_high = matches!(layer.kind, LayerKind::Comparison { high: true, .. });
        Self { id, number, low: has_low.then_some(low), high: has_high.then_some(high) }
    }
}

impl<'a> ClauseBatch<'a> {
    pub fn count(self) -> usize {
        self.0.rows
    }

    /// How many literals each clause has.
    pub fn width(self) -> usize {
        self.0.columns.len()
    }

    #[inline]
    pub fn clauses(self) -> impl Iterator<Item = impl Iterator<Item = Literal>> {
        (0..self.0.rows).map(move |row| self.0.columns.iter().map(move |column| column[row]))
    }

    /// Whether every literal passes a test. It is faster than asking clause by clause.
    #[inline]
    pub fn all(self, test: impl Fn(Literal) -> bool) -> bool {
        self.0.columns.iter().all(|column| column.iter().all(|&literal| test(literal)))
    }
}

impl<'a> GateGroup<'a> {
    #[inline]
    pub(super) fn new(layer: &GroundLayer, start: i64, cells: &'a [i64]) -> Self {
        let first = layer.first + start;
        Self { id: first + layer.rows, first, cells, width: layer.width() }
    }

    #[inline]
    pub fn conjunctions(self) -> impl Iterator<Item = GroundConjunction<'a>> {
        let rows = (self.first..).zip(self.cells.chunks_exact(self.width));
        rows.map(|(id, literals)| GroundConjunction { id, literals })
    }

    /// The literals of its conjunction, if it has just one.
    #[inline]
    pub fn only(self) -> Option<&'a [Literal]> {
        (self.cells.len() == self.width).then_some(self.cells)
    }
}

impl<'a> SumGroup<'a> {
    /// Each row is an element, a literal and a weight.
    #[inline]
    pub fn new(start: i64, rows: &'a [[i64; 3]]) -> Self {
        Self { start, rows }
    }

    /// How many summands it has.
    pub fn size(self) -> usize {
        self.rows.len()
    }

    /// The summands, in runs of which at most one is true in any solution.
    #[inline]
    pub fn elements(self) -> impl Iterator<Item = impl ExactSizeIterator<Item = Summand>> {
        let elements = self.rows.chunk_by(|one, other| one[0] == other[0]);
        elements.map(|rows| rows.iter().map(|&[_, literal, weight]| Summand { literal, weight }))
    }
}

impl ThresholdNode {
    #[inline]
    pub(super) fn new(id: Literal, [summed, low, high]: [i64; 3]) -> Self {
        Self { id, summed, bounds: SumBounds::new(low, high) }
    }
}

impl SumBounds {
    /// `i64::MIN` is no lower bound, and `i64::MAX` no upper one.
    pub fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub fn low(self) -> Option<i64> {
        (self.low > i64::MIN).then_some(self.low)
    }

    pub fn high(self) -> Option<i64> {
        (self.high < i64::MAX).then_some(self.high)
    }
}

impl<'a> LadderGroup<'a> {
    #[inline]
    pub(super) fn new(layer: &GroundLayer, start: i64, cells: &'a [i64]) -> Self {
        Self { first: layer.first + start, rows: cells.as_chunks().0 }
    }

    /// The ids of its rungs.
    pub fn ids(self) -> std::ops::Range<Literal> {
        self.first..self.first + self.rows.len() as i64
    }

    /// The rung with one of those ids.
    #[inline]
    pub fn rung(self, id: Literal) -> LadderRung {
        let [value, literal] = self.rows[(id - self.first) as usize];
        LadderRung { id, value, literal }
    }

    #[inline]
    pub fn rungs(self) -> impl Iterator<Item = LadderRung> {
        self.ids().map(move |id| self.rung(id))
    }
}
