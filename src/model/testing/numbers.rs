//! Random models with integer variables and every operation on numbers, and what each means.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};

use super::builder::ModelBuilder;
use crate::model::contents::{FALSE, Literal, NumberOperation, ONE, TRUE, ZERO};

/// The ids of the three atoms, and of the three integer variables.
pub(crate) const ATOMS: [i64; 3] = [2, 3, 4];
pub(crate) const VARIABLES: [i64; 3] = [5, 6, 7];

enum KnownNumber {
    /// Each row is a literal, a weight and a number.
    Number(NumberOperation, Vec<[i64; 3]>),
    Comparison(i64, Option<i64>, Option<i64>),
}

pub(crate) struct NumberModel {
    pub builder: ModelBuilder,
    /// Some values of each variable. Unless the model is open, no solution has any other.
    candidates: Vec<Vec<i64>>,
    nodes: HashMap<i64, KnownNumber>,
    clauses: Vec<Vec<Literal>>,
    cost: Option<i64>,
}

impl NumberModel {
    pub fn random(seed: u64, has_cost: bool, is_open: bool) -> Self {
        let mut dice = fastrand::Rng::with_seed(seed);
        let (builder, nodes) = (ModelBuilder::new(3), HashMap::new());
        let mut model =
            Self { builder, candidates: Vec::new(), nodes, clauses: Vec::new(), cost: None };
        let mut confined = Vec::new();
        for _ in VARIABLES {
            let (centre, spread) =
                [(0, 3), (5, 4), (-40, 30), (0, 200), (100_000, 2000)][dice.usize(..5)];
            let far = if is_open && dice.bool() { 1000 } else { 1 };
            let values =
                (0..3).map(|_| far * (centre + dice.i64(-spread..=spread))).unique().collect();
            let is_typed = far == 1 && dice.bool();
            model.builder.integer(is_typed.then_some((centre - spread, centre + spread)));
            confined.push(!is_open || dice.usize(..3) == 0);
            model.candidates.push(values);
        }
        for at in (0..VARIABLES.len()).filter(|&at| confined[at]) {
            let values = model.candidates[at].clone().into_iter();
            let cases = values.map(|it| model.compare(VARIABLES[at], Some(it), Some(it))).collect();
            model.require(cases);
        }
        let (mut numbers, mut formulas) = (VARIABLES.to_vec(), ATOMS.to_vec());
        for _ in 0..dice.usize(1..6) {
            numbers.push(model.operation(&mut dice, &numbers, &formulas));
            let number = numbers[dice.usize(..numbers.len()).max(dice.usize(..numbers.len()))];
            let (atoms, values) = dice.choice(model.assignments()).unwrap();
            let Ok(value) = i64::try_from(model.value(number, atoms, &values)) else { continue };
            let (near, wide) = (value.saturating_add(dice.i64(-1..=1)), value.saturating_add(9));
            let ends = [
                (Some(near), None),
                (None, Some(near)),
                (Some(value), Some(value)),
                (Some(near), Some(wide)),
            ];
            let (low, high) = ends[dice.usize(..4)];
            formulas.push(model.compare(number, low, high));
            let other = if dice.bool() { FALSE } else { -formulas[dice.usize(..formulas.len())] };
            let sign = [1, 1, -1, 0][dice.usize(..4)];
            (sign != 0).then(|| model.require(vec![sign * formulas[formulas.len() - 1], other]));
        }
        if has_cost {
            let rows =
                (0..2).map(|_| [TRUE, dice.i64(-3..=3), numbers[dice.usize(..numbers.len())]]);
            model.cost = Some(model.number(NumberOperation::Sum, rows.collect()));
            model.builder.minimise_last();
        }
        model
    }

    /// The solutions among the candidates: the atoms as bits by their ids, and the values.
    pub fn solutions(&self) -> Vec<(u64, Vec<i64>)> {
        self.assignments()
            .into_iter()
            .filter(|(atoms, values)| self.is_solution(*atoms, values))
            .sorted()
            .collect()
    }

    pub fn is_solution(&self, atoms: u64, values: &[i64]) -> bool {
        self.clauses.iter().all(|clause| clause.iter().any(|&it| self.holds(it, atoms, values)))
    }

    pub fn cost(&self, atoms: u64, values: &[i64]) -> Option<i128> {
        self.cost.map(|cost| self.value(cost, atoms, values))
    }

    fn assignments(&self) -> Vec<(u64, Vec<i64>)> {
        let values = self.candidates.iter().cloned().multi_cartesian_product();
        iproduct!((0..8).map(|bits| bits << 2), values).collect()
    }

    fn operation(
        &mut self,
        dice: &mut fastrand::Rng,
        numbers: &[i64],
        formulas: &[Literal],
    ) -> i64 {
        use NumberOperation::{Abs, Cases, Max, Product, Quotient, Remainder, Sum};
        let operation =
            [Sum, Sum, Sum, Cases, Max, Abs, Product, Quotient, Remainder][dice.usize(..9)];
        let condition = formulas[dice.usize(..formulas.len())];
        let conditions = match operation {
            Sum | Max => (0..dice.usize(1..5))
                .map(|_| [TRUE, TRUE, -condition, formulas[dice.usize(..3)]][dice.usize(..4)])
                .collect(),
            Cases => vec![condition, -condition],
            Abs => vec![TRUE],
            _ => vec![TRUE; 2],
        };
        let row = |literal| {
            let number = dice.choice([numbers, numbers, &[ONE, ONE, ZERO]].concat()).unwrap();
            [literal, [1, 1, 1, -1, -1, 3, -7, 1000][dice.usize(..8)], number]
        };
        self.number(operation, conditions.into_iter().map(row).collect())
    }

    fn number(&mut self, operation: NumberOperation, rows: Vec<[i64; 3]>) -> i64 {
        let id = self.builder.number(operation, &rows);
        self.nodes.insert(id, KnownNumber::Number(operation, rows));
        id
    }

    fn compare(&mut self, number: i64, low: Option<i64>, high: Option<i64>) -> Literal {
        let id = self.builder.compare(number, low, high);
        self.nodes.insert(id, KnownNumber::Comparison(number, low, high));
        id
    }

    fn require(&mut self, mut clause: Vec<Literal>) {
        clause.resize(3, FALSE);
        self.builder.require(&[[clause[0], clause[1], clause[2]]]);
        self.clauses.push(clause);
    }

    fn holds(&self, literal: Literal, atoms: u64, values: &[i64]) -> bool {
        let truth = match self.nodes.get(&literal.abs()) {
            Some(&KnownNumber::Comparison(number, low, high)) => {
                let value = self.value(number, atoms, values);
                low.is_none_or(|low| value >= low.into())
                    && high.is_none_or(|high| value <= high.into())
            }
            _ => literal.abs() == TRUE || atoms >> literal.abs() & 1 == 1,
        };
        truth == (literal > 0)
    }

    /// It saturates, where the solver must give an overflow error.
    fn value(&self, number: i64, atoms: u64, values: &[i64]) -> i128 {
        let Some(KnownNumber::Number(operation, rows)) = self.nodes.get(&number) else {
            return VARIABLES
                .iter()
                .position(|&it| it == number)
                .map_or(number, |at| values[at])
                .into();
        };
        let held = rows.iter().filter(|row| self.holds(row[0], atoms, values));
        let each = held
            .map(|row| self.value(row[2], atoms, values).saturating_mul(row[1].into()))
            .collect_vec();
        match operation {
            NumberOperation::Sum | NumberOperation::Cases => {
                each.into_iter().fold(0, i128::saturating_add)
            }
            NumberOperation::Max => each.into_iter().max().unwrap_or(0),
            NumberOperation::Abs => each[0].saturating_abs(),
            NumberOperation::Product => each[0].saturating_mul(each[1]),
            NumberOperation::Quotient => each[0].checked_div_euclid(each[1]).unwrap_or(0),
            NumberOperation::Remainder => each[0].checked_rem_euclid(each[1]).unwrap_or(0),
        }
    }
}
