//! Finds the *scale* of each term: its number of decimal places. A decimal's code is the number
//! times ten to that power, so all arithmetic is on integers.
//!
//! ```text
//! before   price(x) + 0.5 > 3        where a price has two places
//! after    300 < price(x) + 50
//! ```
//!
//! A sum or a comparison has the places of its finer operand, and a product those of both factors.
//! A variable over `Real` has the places of what it is compared with, and a defined column those of
//! the values that its rules give. So no operation ever rounds.
//!
//! A time is a decimal number of seconds. No arithmetic adds places to one, so a single number of
//! places serves all the variables and searched symbols of those sorts: the most that any value
//! has.

use std::collections::HashMap;

use crate::catalogue::{EncodedInstance, Encoding, Knowledge};
use crate::diagnostic::{Error, Result};
use crate::logic::{
    Clock, Decimal, Formula, Operator, Part, Sort, SymbolId, Term, TermKind, TypedSpecification,
    Value, Variable, VariableId,
};

pub(crate) struct Scales {
    types: Vec<u32>,
    /// By symbol, then by column.
    columns: Vec<Vec<u32>>,
    /// Of the variables over `Real`.
    variables: HashMap<VariableId, u32>,
    /// Of `Time`, `Timestamp` and `Duration` themselves.
    clocks: u32,
}

impl Scales {
    pub fn infer(specification: &TypedSpecification, instance: &EncodedInstance) -> Result<Self> {
        let vocabulary = &specification.vocabulary;
        let types = instance.types.iter().map(|rel| rel.columns[0].encoding.scale()).collect();
        let clocks = finest_clock(specification, instance);
        let mut scales = Self { types, columns: Vec::new(), variables: HashMap::new(), clocks };
        for (symbol, knowledge) in vocabulary.symbols.iter().zip(&instance.symbols) {
            let columns = match knowledge {
                Knowledge::Given(rel) => {
                    rel.columns.iter().map(|column| column.encoding.scale()).collect()
                }
                Knowledge::Partial { holds, .. } => (symbol.columns().zip(&holds.columns))
                    .map(|(sort, column)| scales.of_sort(sort).max(column.encoding.scale()))
                    .collect(),
                Knowledge::Unknown => symbol.columns().map(|sort| scales.of_sort(sort)).collect(),
            };
            scales.columns.push(columns);
        }
        for (symbol, layout) in &vocabulary.layouts {
            for (scale, places) in scales.columns[symbol.0].iter_mut().zip(&layout.places) {
                *scale = places.unwrap_or(*scale);
            }
        }
        // Scales only rise, and one that passes the limit is an error, so this ends.
        while specification.parts().try_fold(false, |raised, part| {
            scales.raise(specification, part).map(|now| raised || now)
        })? {}
        Ok(scales)
    }

    /// Gives the next symbol the scales of another.
    pub fn add_copy(&mut self, of: SymbolId) {
        self.columns.push(self.columns[of.0].clone());
    }

    /// Gives the next symbol these scales.
    pub fn add(&mut self, columns: Vec<u32>) {
        self.columns.push(columns);
    }

    pub fn column(&self, symbol: SymbolId, column: usize) -> u32 {
        self.columns[symbol.0].get(column).copied().unwrap_or(0)
    }

    pub fn of_sort(&self, sort: Sort) -> u32 {
        match sort {
            Sort::Type(id) => self.types.get(id.0).copied().unwrap_or(0),
            Sort::Clock(_) => self.clocks,
            _ => 0,
        }
    }

    pub fn of_variable(&self, variable: &Variable) -> u32 {
        self.variables.get(&variable.id).copied().unwrap_or_else(|| self.of_sort(variable.sort))
    }

    /// The places of a term.
    pub fn of(&self, term: &Term) -> u32 {
        match &term.kind {
            TermKind::Variable(variable) => self.of_variable(variable),
            TermKind::Literal(Value::Decimal(number)) => number.scale(),
            TermKind::Literal(value) => clock_scale(value),
            TermKind::Element(id, _) | TermKind::First(id) | TermKind::Last(id) => self.types[id.0],
            TermKind::Apply(symbol, arguments) => self.column(*symbol, arguments.len()),
            TermKind::Negate(a) | TermKind::Abs(a) => self.of(a),
            TermKind::Arithmetic(Operator::Multiply, a, b) => self.of(a) + self.of(b),
            TermKind::Arithmetic(Operator::Divide, ..) => 0,
            TermKind::Arithmetic(_, a, b) | TermKind::If(_, a, b) => self.of(a).max(self.of(b)),
            TermKind::Aggregate(_, sets) => {
                sets.iter().map(|set| self.of(&set.term)).max().unwrap_or(0)
            }
        }
    }

    /// Makes room for the values that this part gives to a variable or to a defined symbol, and
    /// says whether any scale rose.
    fn raise(&mut self, specification: &TypedSpecification, part: Part) -> Result<bool> {
        let mut raised = false;
        match part {
            Part::Term(term) if term.sort == Sort::Real && self.of(term) > Decimal::MAX_SCALE => {
                let limit = Decimal::MAX_SCALE;
                return Err(Error::specification(format!(
                    "this needs more than {limit} decimal places"
                ))
                .at(&term.span, "a product has the places of both its factors")
                .hint("round the data, or count in a smaller unit with integers"));
            }
            Part::Formula(Formula::Atom(symbol, arguments)) => {
                for (column, argument) in arguments.iter().enumerate() {
                    raised |= self.raise_variable(argument, self.column(*symbol, column));
                }
            }
            Part::Formula(Formula::Member(id, a)) => {
                raised |= self.raise_variable(a, self.types[id.0])
            }
            Part::Formula(Formula::Compare(_, a, b)) => {
                raised |= self.raise_variable(a, self.of(b)) | self.raise_variable(b, self.of(a));
            }
            Part::Formula(Formula::Definition(definition)) => {
                for rule in &definition.rules {
                    let sorts = specification.vocabulary[rule.head].columns();
                    for (column, (sort, term)) in sorts.zip(&rule.columns).enumerate() {
                        let has_places = matches!(sort, Sort::Real | Sort::Clock(_));
                        if has_places && self.of(term) > self.column(rule.head, column) {
                            self.columns[rule.head.0][column] = self.of(term);
                            raised = true;
                        }
                        raised |= self.raise_variable(term, self.column(rule.head, column));
                    }
                }
            }
            _ => {}
        }
        Ok(raised)
    }

    fn raise_variable(&mut self, term: &Term, scale: u32) -> bool {
        let TermKind::Variable(variable) = &term.kind else { return false };
        let raise = variable.sort == Sort::Real && scale > self.of_variable(variable);
        if raise {
            self.variables.insert(variable.id, scale);
        }
        raise
    }
}

fn clock_scale(value: &Value) -> u32 {
    value.as_clock().map_or(0, |(_, microseconds)| Clock::scale_of(microseconds))
}

/// The most places that the seconds of any time, timestamp or duration have.
fn finest_clock(specification: &TypedSpecification, instance: &EncodedInstance) -> u32 {
    let given = instance.symbols.iter().flat_map(|knowledge| match knowledge {
        Knowledge::Unknown => [None, None],
        Knowledge::Given(relation) => [Some(relation), None],
        Knowledge::Partial { holds, fails } => [Some(holds), fails.as_ref()],
    });
    let loaded = (given.flatten().chain(&instance.types))
        .flat_map(|relation| &relation.columns)
        .filter(|column| matches!(column.encoding, Encoding::Clock { .. }))
        .map(|column| column.encoding.scale());
    let written = specification.parts().filter_map(|part| match part {
        Part::Term(Term { kind: TermKind::Literal(value), .. }) => Some(clock_scale(value)),
        _ => None,
    });
    loaded.chain(written).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::ErrorCode;
    use crate::rewrite::testing::{Example, assert_each};

    #[test]
    fn operands_are_brought_to_the_same_places() {
        assert_each(
            Example::lowered,
            &[
                ("?x: price(x) + 0.5 > 3", "?x: 300 < (price(x) + 50)"),
                ("?x: price(x) * 0.5 > 3", "?x: 3000 < (price(x) * 5)"),
            ],
        );
    }

    #[test]
    fn a_defined_real_has_the_places_of_its_rules() {
        let example = Example::new("{ total() = price(1) * price(2). }");
        assert_eq!(example.signature().scales.column(example.symbol("total"), 0), 4);
    }

    #[test]
    fn a_recursion_that_keeps_adding_places_is_refused() {
        let example = Example::new("{ total() = total() * 0.5. }");
        let error = Scales::infer(&example.specification, &example.instance).err().unwrap();
        assert_eq!(error.code(), ErrorCode::Specification);
        assert!(error.message().contains("decimal places"), "{error}");
    }
}
