//! Small problems, loaded and ready to ground, for the tests of the stages.

use super::{GroundOptions, Store};
use crate::catalogue::EncodedInstance;
use crate::control::Control;
use crate::data::{self, Sources};
use crate::diagnostic::{Result, Source, Warning};
use crate::engine::{Engine, Workspace};
use crate::logic::TypedSpecification;
use crate::passes::Pass;
use crate::syntax::{self, Texts};

pub(super) struct Sample {
    specification: TypedSpecification,
    instance: EncodedInstance,
    workspace: Workspace,
}

/// The default options, with one pass off.
pub(super) fn without(pass: Pass) -> GroundOptions {
    let mut options = GroundOptions::default();
    options.passes.disable(pass);
    options
}

impl Sample {
    /// From the insides of the three blocks of FO(·).
    pub fn new(vocabulary: &str, theory: &str, structure: &str) -> Self {
        let text = format!(
            "vocabulary {{ {vocabulary} }} theory {{ {theory} }} structure {{ {structure} }}"
        );
        let warnings = &mut Vec::new();
        let specification =
            syntax::read(&Texts::new(Source::new("sample.idp", text)), warnings).unwrap();
        let workspace = Workspace::open(&Default::default(), Control::default()).unwrap();
        let request = data::Request::default();
        let sources = Sources::open(&request, &workspace, warnings).unwrap();
        let loaded = data::load(&specification, sources, &Default::default(), &workspace, warnings);
        Self { instance: loaded.unwrap().instance, specification, workspace }
    }

    pub fn engine(&self) -> &dyn Engine {
        self.workspace.engine()
    }

    pub fn ground_on(
        &self,
        engine: &dyn Engine,
        options: &GroundOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Store> {
        super::ground(&self.specification, &self.instance, engine, options, warnings)
    }

    pub fn ground(&self, options: &GroundOptions) -> Result<Store> {
        self.ground_on(self.engine(), options, &mut Vec::new())
    }

    pub fn store(&self) -> Store {
        self.ground(&GroundOptions::default()).unwrap()
    }

    /// The tuples of a symbol in order, each followed by its id.
    pub fn atoms(&self, store: &Store, name: &str) -> Vec<Vec<i64>> {
        let atoms = store.symbols.iter().find(|atoms| atoms.name == name).unwrap();
        let mut rows = self.engine().integers(&atoms.query).unwrap();
        rows.sort();
        rows
    }

    pub fn clauses(&self, store: &Store) -> Vec<Vec<i64>> {
        store.constraints.iter().flat_map(|c| self.engine().integers(&c.query).unwrap()).collect()
    }
}
