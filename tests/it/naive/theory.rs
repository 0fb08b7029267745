//! Types, symbols and their data. A predicate is kept as a partial function to one value.

use std::fmt;

use chrono::NaiveDate;
use itertools::Itertools;

use super::Formula;

/// Numbers are counted in millionths.
pub const ONE: i128 = 1_000_000;
pub const DAY: i128 = 86_400 * ONE;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    /// The value of a predicate where it holds.
    True,
    Number(i128),
    /// Counted from 1970-01-01.
    Day(i32),
    /// In millionths of a second.
    Clock(Clock, i128),
    /// Ordered as listed, not by its letter.
    Name {
        root: TypeId,
        rank: usize,
        letter: char,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Clock {
    Time,
    Timestamp,
    Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TypeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SymbolId(pub usize);

/// Terms of one family can be compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Names(TypeId),
    Int,
    Real,
    Date,
    Clock(Clock),
}

#[derive(Clone, Debug)]
pub struct Type {
    pub family: Family,
    pub parent: Option<TypeId>,
    /// In order.
    pub elements: Vec<Value>,
    /// The ends of a range that is too wide to list. It then has no `elements`, and is no argument.
    pub span: Option<(Value, Value)>,
    /// The structure lists its elements, not the vocabulary.
    pub in_structure: bool,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub arguments: Vec<TypeId>,
    pub codomain: Codomain,
    pub extent: Extent,
    /// One for each of [`Theory::tuples`].
    pub cells: Vec<Cell>,
    /// No cell is unknown, and the structure says so even where there are no cells.
    pub given: bool,
    /// Left out of the text and of the expansions, which spares renumbering the others.
    pub dropped: bool,
    pub confinement: Confinement,
}

/// What keeps a function with a vast codomain to a few values, so that all can be tried.
#[derive(Clone, Debug, Default)]
pub struct Confinement {
    /// They are part of the theory, and go only when the symbol does.
    pub sentences: Vec<Formula>,
    /// For each cell, the values to try. Where the sentences allow others, only some of the
    /// solutions are found.
    pub candidates: Vec<Vec<Value>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Codomain {
    Bool,
    Type(TypeId),
    /// Given, defined by rules, or confined.
    Int,
    /// Given, or defined by rules.
    Real,
    /// Given, defined by rules, or confined.
    Clock(Clock),
    /// Declared as `Int`, with sentences that keep it within these ends.
    Between(i128, i128),
}

/// Where a function has a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    Total,
    Partial,
    Domain(SymbolId),
}

/// What the structure says of one tuple of arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Unknown,
    Known(Option<Value>),
}

#[derive(Clone, Debug, Default)]
pub struct Theory {
    pub types: Vec<Type>,
    pub symbols: Vec<Symbol>,
    pub sentences: Vec<Formula>,
    /// Its sentences are printed last first.
    pub reversed: bool,
}

impl Value {
    pub fn int(number: i128) -> Self {
        Self::Number(number * ONE)
    }

    /// A number or a clock with another count of millionths, or a date with another of days.
    pub fn map(self, change: impl Fn(i128) -> i128) -> Self {
        match self {
            Self::Day(day) => Self::Day(change(day.into()).try_into().unwrap()),
            Self::Number(number) => Self::Number(change(number)),
            Self::Clock(clock, size) => Self::Clock(clock, change(size)),
            _ => panic!("{self} is not a number"),
        }
    }
}

/// As in a cell of a table.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::True => write!(f, "true"),
            Self::Number(number) => {
                let sign = if number < 0 { "-" } else { "" };
                let text = format!("{sign}{}.{:06}", number.abs() / ONE, number.abs() % ONE);
                f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
            }
            Self::Day(day) => write!(f, "{}", NaiveDate::from_epoch_days(day).unwrap()),
            Self::Clock(Clock::Timestamp, at) => {
                let day = Self::Day(at.div_euclid(DAY).try_into().unwrap());
                write!(f, "{day} {}", Self::Clock(Clock::Time, at.rem_euclid(DAY)))
            }
            Self::Clock(_, size) => {
                let (sign, minutes) = (if size < 0 { "-" } else { "" }, size.abs() / ONE / 60);
                let seconds = Self::Number(size.abs() % (60 * ONE) + 100 * ONE).to_string();
                write!(f, "{sign}{:02}:{:02}:{}", minutes / 60, minutes % 60, &seconds[1..])
            }
            Self::Name { root, letter, .. } => write!(f, "{letter}{}", root.0),
        }
    }
}

impl Symbol {
    pub fn is_predicate(&self) -> bool {
        self.codomain == Codomain::Bool
    }

    pub fn may_lack_values(&self) -> bool {
        self.is_predicate() || self.extent != Extent::Total
    }
}

impl Theory {
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }

    pub fn elements(&self, of: TypeId) -> &[Value] {
        &self.types[of.0].elements
    }

    pub fn contains(&self, of: TypeId, value: Value) -> bool {
        match self.types[of.0].span {
            Some((first, last)) => first <= value && value <= last,
            None => self.elements(of).contains(&value),
        }
    }

    /// The sentences that confine symbols, and then the others.
    pub fn all_sentences(&self) -> impl Iterator<Item = &Formula> {
        let confining = self.symbol_ids().flat_map(|id| &self.symbol(id).confinement.sentences);
        confining.chain(&self.sentences)
    }

    pub fn family(&self, of: TypeId) -> Family {
        self.types[of.0].family
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId)
    }

    pub fn symbol_ids(&self) -> impl Iterator<Item = SymbolId> {
        (0..self.symbols.len()).map(SymbolId).filter(|&id| !self.symbol(id).dropped)
    }

    pub fn searched(&self) -> Vec<SymbolId> {
        self.symbol_ids().filter(|&id| !self.symbol(id).given).collect()
    }

    /// Every tuple over these types, in order.
    pub fn tuples(&self, types: &[TypeId]) -> Vec<Vec<Value>> {
        types.iter().map(|&of| self.elements(of).to_vec()).multi_cartesian_product().collect()
    }

    pub fn admits(&self, symbol: SymbolId, value: Value) -> bool {
        match self.symbol(symbol).codomain {
            Codomain::Type(of) => self.contains(of, value),
            _ => self.values(symbol).is_none_or(|values| values.contains(&value)),
        }
    }

    /// The values that a symbol may take, unless they are too many to list.
    pub fn values(&self, symbol: SymbolId) -> Option<Vec<Value>> {
        match self.symbol(symbol).codomain {
            Codomain::Bool => Some(vec![Value::True]),
            Codomain::Type(of) if self.types[of.0].span.is_some() => None,
            Codomain::Type(of) => Some(self.elements(of).to_vec()),
            Codomain::Between(low, high) => Some((low..=high).map(Value::int).collect()),
            Codomain::Int | Codomain::Real | Codomain::Clock(_) => None,
        }
    }
}
