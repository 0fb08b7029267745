//! Random types, symbols and data, with few enough expansions to try them all.

use std::collections::BTreeSet;

use super::clocks::{CLOCKS, ticks};
use super::generator::Generator;
use crate::naive::{
    Cell, Codomain, Extent, Family, ONE, Symbol, SymbolId, Type, TypeId, Value, count_expansions,
};

/// 2020-02-26, just before a leap day and the end of a month.
pub const FIRST_DAY: i32 = 18_318;

impl Generator {
    pub fn declare_types(&mut self) {
        // The first type is the most used. A wide one reaches the encodings for large groups.
        let size =
            self.pick(&[0, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 5, 7, 9]);
        self.declare_type(size);
        for _ in 0..self.pick(&[0, 1, 1, 1, 2]) {
            if self.chance(25) {
                self.declare_subtype();
            } else {
                let size = self.pick(&[0, 1, 2, 2, 2, 2, 3, 3, 3, 3, 4, 6, 10]);
                self.declare_type(size);
            }
        }
    }

    fn declare_type(&mut self, size: usize) {
        let id = TypeId(self.theory.types.len());
        let (names, int) = (Family::Names(id), Family::Int);
        let family = if self.numbers && self.chance(15) {
            Family::Clock(self.pick(&CLOCKS))
        } else if self.numbers {
            self.pick(&[int, int, int, int, int, int, names, names, Family::Real, Family::Date])
        } else {
            self.pick(&[int, names])
        };
        let mut letters: Vec<char> = "abcdeghkmw".chars().collect();
        self.rng.shuffle(&mut letters);
        let (mut position, gaps) = (self.pick(&[-3, -1, 0, 0, 1, 1, 1, 2]), self.chance(40));
        let quarters = self.pick(&[1, 2, 6]);
        let mut elements = Vec::new();
        for (rank, &letter) in letters[..size].iter().enumerate() {
            elements.push(match family {
                Family::Names(root) => Value::Name { root, rank, letter },
                Family::Int => Value::int(position.into()),
                Family::Real => Value::Number(i128::from(position * quarters) * ONE / 4),
                Family::Date => Value::Day(FIRST_DAY + 2 + position),
                Family::Clock(clock) => ticks(clock, position * quarters),
            });
            position += if gaps { self.rng.i32(1..=3) } else { 1 };
        }
        let in_structure = family != names && self.chance(30);
        self.theory.types.push(Type { family, parent: None, elements, span: None, in_structure });
    }

    fn declare_subtype(&mut self) {
        let parent = self.any_type();
        let mut elements = self.theory.elements(parent).to_vec();
        elements.retain(|_| self.chance(65));
        let family = self.theory.family(parent);
        self.theory.types.push(Type {
            family,
            parent: Some(parent),
            elements,
            span: None,
            in_structure: false,
        });
    }

    pub fn any_type(&mut self) -> TypeId {
        TypeId(if self.chance(45) { 0 } else { self.rng.usize(..self.theory.types.len()) })
    }

    /// At least one searched symbol, and one given predicate.
    pub fn declare_symbols(&mut self) {
        for position in 0..self.rng.usize(3..=6) {
            let given = position == 1 || position > 1 && self.rng.bool();
            let predicate = position == 1 || self.chance(if self.numbers { 40 } else { 60 });
            let codomain = if predicate { Codomain::Bool } else { self.codomain(given) };
            let arity =
                if predicate { [0, 1, 1, 1, 2, 2, 2, 2, 3] } else { [0, 0, 0, 1, 1, 1, 1, 1, 2] };
            let arity = self.pick(&arity).max(usize::from(position == 1));
            let id = self.declare(arity, codomain);
            if given {
                self.give(id);
            } else if self.chance(12) {
                self.reveal_cell(id);
            }
        }
    }

    fn codomain(&mut self, given: bool) -> Codomain {
        if !self.numbers || self.chance(60) {
            let last = TypeId(self.theory.types.len() - 1);
            Codomain::Type(if self.rng.bool() { last } else { self.any_type() })
        } else if let Some(clock) = self.likely_clock().filter(|_| given) {
            Codomain::Clock(clock)
        } else if given {
            self.pick(&[Codomain::Int, Codomain::Int, Codomain::Real])
        } else {
            let low = self.rng.i128(-3..=2);
            Codomain::Between(low, low + self.rng.i128(0..=4))
        }
    }

    /// A new symbol with no data.
    pub fn declare(&mut self, arity: usize, codomain: Codomain) -> SymbolId {
        let mut arguments: Vec<_> = (0..arity).map(|_| self.any_type()).collect();
        while self.theory.tuples(&arguments).len() > 30 {
            arguments.pop();
        }
        self.declare_over(arguments, codomain)
    }

    pub fn declare_over(&mut self, arguments: Vec<TypeId>, codomain: Codomain) -> SymbolId {
        let extent = match codomain {
            Codomain::Bool | Codomain::Between(..) => Extent::Total,
            _ if arguments.is_empty() || self.chance(75) => Extent::Total,
            _ => self
                .symbol(|theory, id| {
                    theory.symbol(id).is_predicate() && theory.symbol(id).arguments == arguments
                })
                .map_or(Extent::Partial, Extent::Domain),
        };
        let id = SymbolId(self.theory.symbols.len());
        let name = format!("{}{}", if codomain == Codomain::Bool { 'p' } else { 'f' }, id.0);
        let cells = vec![Cell::Unknown; self.theory.tuples(&arguments).len()];
        let (given, dropped) = (false, false);
        self.theory.symbols.push(Symbol {
            name,
            arguments,
            codomain,
            extent,
            cells,
            given,
            dropped,
            confinement: Default::default(),
        });
        id
    }

    /// Gives all of a symbol, unless it is a total function into an empty type.
    pub fn give(&mut self, id: SymbolId) {
        let symbol = &mut self.theory.symbols[id.0];
        if let Extent::Domain(_) = symbol.extent {
            symbol.extent = Extent::Partial;
        }
        let lacking = symbol.may_lack_values();
        let density =
            if lacking { self.pick(&[0, 25, 40, 50, 50, 60, 60, 75, 75, 100]) } else { 100 };
        let cells: Vec<_> = (0..self.theory.symbol(id).cells.len())
            .map(|_| Cell::Known(self.value_for(id).filter(|_| self.chance(density))))
            .collect();
        if lacking || !cells.contains(&Cell::Known(None)) {
            let symbol = &mut self.theory.symbols[id.0];
            (symbol.cells, symbol.given) = (cells, true);
        }
    }

    /// Gives one more cell of a symbol, unless that is its last unknown one.
    fn reveal_cell(&mut self, id: SymbolId) -> bool {
        let cells = &self.theory.symbol(id).cells;
        let unknown: Vec<_> =
            (0..cells.len()).filter(|&cell| cells[cell] == Cell::Unknown).collect();
        let Some(value) = self.value_for(id).filter(|_| unknown.len() > 1) else { return false };
        let (cell, holds) = (self.pick(&unknown), value != Value::True || self.chance(35));
        self.theory.symbols[id.0].cells[cell] = Cell::Known(holds.then_some(value));
        true
    }

    fn value_for(&mut self, id: SymbolId) -> Option<Value> {
        match (self.theory.values(id), self.theory.symbol(id).codomain) {
            (Some(values), _) => self.rng.choice(values),
            (None, Codomain::Real) => Some(self.decimal()),
            (None, Codomain::Clock(clock)) => Some(self.reading(clock)),
            (None, _) => Some(Value::int(self.rng.i128(-4..=7))),
        }
    }

    pub fn decimal(&mut self) -> Value {
        let step = self.pick(&[ONE / 2, ONE / 2, ONE / 4, ONE / 10]);
        Value::Number(self.rng.i128(-6..=9) * step)
    }

    /// Gives data until there are few expansions. The `computed` symbols cost nothing, and the
    /// `spared` ones are given last.
    pub fn limit_expansions(
        &mut self,
        most: usize,
        computed: &BTreeSet<SymbolId>,
        spared: &BTreeSet<SymbolId>,
    ) {
        let mut order = self.theory.searched();
        order.retain(|id| !computed.contains(id));
        order.sort_by_key(|id| (spared.contains(id), std::cmp::Reverse(*id)));
        let too_many = |this: &Self| count_expansions(&this.theory, computed) > most;
        let first = order.iter().copied().rfind(|id| !spared.contains(id));
        for &id in &order {
            let whole = Some(id) != first && !spared.contains(&id) && self.chance(70);
            if whole && too_many(self) {
                self.give(id);
            }
            while too_many(self) && self.reveal_cell(id) {}
        }
        for id in order {
            if count_expansions(&self.theory, computed) > 4 * most {
                self.give(id);
            }
        }
    }
}
