//! The ground DAG as the tables `atom`, `certain`, `node` and `node_child`.

use duckdb::params;

use super::Kept;
use crate::diagnostic::{Error, Result};
use crate::ground::Store;
use crate::model::{Literal, TRUE};
use crate::solution::{Dag, Node};

impl Kept<'_> {
    pub fn add_dag(&self, store: &Store, dag: &Dag) -> Result<()> {
        self.add_atoms(dag)?;
        let mut nodes = self.appender("encoded", "inner_node")?;
        let mut edges = self.appender("main", "node_child")?;
        for (id, origin, node) in dag.inner_nodes() {
            let (kind, low, high, children) = match node {
                Node::True
                | Node::Atom(..)
                | Node::Variable(..)
                | Node::Number(..)
                | Node::Comparison { .. } => continue,
                Node::And(parts) => ("and", None, None, unweighted(parts)),
                Node::Or(parts) => ("or", None, None, unweighted(parts)),
                Node::Sum(terms) => {
                    ("sum", None, None, terms.into_iter().map(|(l, w)| (l, Some(w))).collect())
                }
                Node::Threshold { low: None, high: None, .. } => continue,
                Node::Threshold { sum, low, high } => ("threshold", low, high, vec![(sum, None)]),
            };
            nodes.add(params![id, kind, low, high, store.origins[origin.0].span.line() as i64])?;
            for (position, (child, weight)) in (1_i64..).zip(children) {
                edges.add(params![id, child, position, weight])?;
            }
        }
        nodes.finish()?;
        edges.finish()
    }

    fn add_atoms(&self, dag: &Dag) -> Result<()> {
        let mut open = self.appender("main", "atom")?;
        let mut certain = self.appender("main", "certain")?;
        let mut json = Vec::new();
        for symbol in &dag.symbols {
            let heading = symbol.heading();
            for (id, tuple) in symbol.atoms() {
                json.clear();
                serde_json::to_writer(&mut json, &heading.row(tuple)).map_err(Error::internal)?;
                let (arguments, text) = (String::from_utf8_lossy(&json), heading.atom(tuple));
                match id {
                    TRUE => certain.add(params![heading.name, &*arguments, text])?,
                    _ => open.add(params![id, heading.name, &*arguments, text])?,
                }
            }
        }
        open.finish()?;
        certain.finish()
    }
}

fn unweighted(parts: Vec<Literal>) -> Vec<(Literal, Option<i64>)> {
    parts.into_iter().map(|part| (part, None)).collect()
}
