//! The store, as the model that a solver reads. Each part's rows are a query, which runs when the
//! part is read. So the clauses of a constraint are never stored.

use super::store::Store;
use crate::diagnostic::Result;
use crate::engine::{Engine, Workspace};
use crate::model::{
    Batch, Contents, GroundClauses, GroundIntegers, GroundLayer, GroundObjective, GroundRules,
    Model, RowSource, StreamId,
};
use crate::sql;

/// The rows of a store, in the database that holds them.
pub(crate) struct StoredModel<'a> {
    engine: &'a dyn Engine,
    /// By the [`StreamId`].
    queries: Vec<String>,
}

impl Store {
    pub fn model<'a>(&self, workspace: &'a Workspace) -> Model<'a> {
        let mut source = StoredModel { engine: workspace.engine(), queries: Vec::new() };
        let layers = self.layers.iter().map(|layer| GroundLayer {
            origin: layer.origin,
            kind: layer.kind.clone(),
            first: layer.first,
            rows: layer.rows,
            keys: layer.keys,
            stream: source.add(sql::relations::all_of(&layer.table)),
        });
        let layers = layers.collect();
        let constraints = self.constraints.iter().map(|constraint| GroundClauses {
            origin: constraint.origin,
            step: constraint.step,
            stream: source.add(constraint.query.clone()),
        });
        let constraints = constraints.collect();
        let recursions = self.recursions.iter().map(|recursion| GroundRules {
            origin: recursion.origin,
            layers: recursion.layers.clone(),
            stream: source.add(recursion.query.clone()),
        });
        let objectives = self.objectives.iter().map(|cost| GroundObjective {
            origin: cost.origin,
            sum: cost.sum,
            negated: cost.negated,
        });
        let integers = self.integers.iter().map(|variables| GroundIntegers {
            origin: variables.origin,
            name: variables.cells.name.clone(),
            ids: variables.cells.ids.clone(),
            range: variables.range,
            codes: variables.encoding.codes(),
        });
        let contents = Contents {
            integers: integers.collect(),
            origins: self.origins.clone(),
            last_atom: self.last_atom,
            last_node: self.last_node,
            layers,
            constraints,
            recursions: recursions.collect(),
            objectives: objectives.collect(),
        };
        Model::new(contents, source)
    }
}

impl StoredModel<'_> {
    fn add(&mut self, query: String) -> StreamId {
        self.queries.push(query);
        StreamId(self.queries.len() - 1)
    }
}

impl RowSource for StoredModel<'_> {
    fn read(&self, stream: StreamId, each: &mut dyn FnMut(&Batch) -> Result<()>) -> Result<()> {
        self.engine.stream(&self.queries[stream.0], each)
    }
}
