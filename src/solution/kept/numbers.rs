//! The numbers of the ground DAG as the tables `integer_variable` and `operand`, with the words by
//! which `formula_text` prints them.

use duckdb::params;

use super::{Appending, Kept};
use crate::diagnostic::{Error, Result};
use crate::ground::Store;
use crate::model::{Literal, NumberOperation, ONE, TRUE, ZERO};
use crate::solution::dag::NumberTerm;
use crate::solution::piece::Piece;
use crate::solution::{Dag, Node};

impl Kept<'_> {
    pub fn add_numbers(&self, store: &Store, dag: &Dag) -> Result<()> {
        let mut nodes = self.appender("encoded", "inner_node")?;
        let mut wordings = self.appender("encoded", "wording")?;
        let mut variables = self.appender("main", "integer_variable")?;
        let mut operands = self.appender("main", "operand")?;
        for (id, origin, node) in dag.number_nodes() {
            let (kind, low, high, terms) = match node {
                Node::Variable(heading, tuple) => {
                    let json =
                        serde_json::to_string(&heading.row(tuple)).map_err(Error::internal)?;
                    variables.add(params![id, heading.name, json, heading.atom(tuple)])?;
                    ("variable", None, None, Vec::new())
                }
                Node::Number(operation, ref terms) => (kind(operation), None, None, terms.clone()),
                Node::Comparison { number, low, high } => (
                    "comparison",
                    low,
                    high,
                    vec![NumberTerm { condition: TRUE, weight: 1, number }],
                ),
                _ => continue,
            };
            nodes.add(params![id, kind, low, high, store.origins[origin.0].span.line() as i64])?;
            for (position, NumberTerm { condition, weight, number }) in (1_i64..).zip(terms) {
                let weight = if number == ZERO { 0 } else { weight };
                operands.add(params![
                    id,
                    position,
                    condition,
                    weight,
                    (number > ONE).then_some(number)
                ])?;
            }
            let negative = dag.style(id).is_none_or(|style| style.is_flipped).then_some(-id);
            for literal in [id].into_iter().chain(negative) {
                add_wording(literal, dag.wording(literal, &node), &mut wordings)?;
            }
        }
        [nodes, wordings, variables, operands].into_iter().try_for_each(Appending::finish)
    }
}

fn add_wording(node: Literal, pieces: Vec<Piece>, rows: &mut Appending) -> Result<()> {
    let (mut words, mut position) = (String::new(), 1_i64);
    for piece in pieces {
        match piece {
            Piece::Text(more) => words.push_str(&more),
            Piece::Formula(child, _) => {
                rows.add(params![node, position, std::mem::take(&mut words), child])?;
                position += 1;
            }
        }
    }
    if words.is_empty() { Ok(()) } else { rows.add(params![node, position, words, None::<i64>]) }
}

fn kind(operation: NumberOperation) -> &'static str {
    match operation {
        NumberOperation::Sum => "total",
        NumberOperation::Cases => "cases",
        NumberOperation::Max => "max",
        NumberOperation::Abs => "abs",
        NumberOperation::Product => "product",
        NumberOperation::Quotient => "quotient",
        NumberOperation::Remainder => "remainder",
    }
}
