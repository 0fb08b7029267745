//! The store, as the model that a solver reads.

use super::store::Store;
use crate::engine::Workspace;

/// A store, with the database that holds its rows.
pub(crate) struct StoredModel<'a> {
    pub store: &'a Store,
    pub workspace: &'a Workspace,
}

impl Store {
    pub fn model<'a>(&'a self, workspace: &'a Workspace) -> StoredModel<'a> {
        StoredModel { store: self, workspace }
    }
}
