//! From a loaded problem to a store, and from there to a CNF or a variable map.

use std::fs::File;
use std::time::Instant;

use super::{Loaded, Problem};
use crate::catalogue::Knowledge;
use crate::diagnostic::{Error, Result, Warning};
use crate::files::OutputFile;
use crate::ground;
use crate::ground::Store;
use crate::logic::{Role, SymbolId};
use crate::solution::Decoder;
use crate::solve;

/// A problem that has been loaded and grounded. Its sources are released.
pub(crate) struct Grounded {
    pub loaded: Loaded,
    pub store: Store,
    pub(super) seconds: f64,
    pub(super) models: usize,
}

impl Loaded {
    pub fn ground(self, problem: &Problem, warnings: &mut Vec<Warning>) -> Result<Grounded> {
        let start = Instant::now();
        let store = self.store(
            &ground::Options {
                inspect: problem.inspect,
                relevant_only: problem.one_will_do && !problem.inspect,
                ..self.options()
            },
            warnings,
        )?;
        Ok(Grounded {
            loaded: self,
            store,
            seconds: start.elapsed().as_secs_f64(),
            models: problem.models,
        })
    }

    pub fn options(&self) -> ground::Options {
        ground::Options { passes: self.passes.clone(), ..Default::default() }
    }

    pub fn solving(&self) -> solve::Options {
        let (control, scratch) =
            (self.workspace.control().clone(), self.workspace.scratch().into());
        solve::Options { passes: self.passes.clone(), control, scratch, ..Default::default() }
    }

    /// A dry run gives the steps with their guards and SQL, and grounds nothing.
    pub fn dry_run(&self, warnings: &mut Vec<Warning>) -> Result<Store> {
        self.store(&ground::Options { dry_run: true, ..self.options() }, warnings)
    }

    fn store(&self, options: &ground::Options, warnings: &mut Vec<Warning>) -> Result<Store> {
        self.workspace.control().enter("grounding");
        ground::ground(&self.specification, &self.instance, &self.workspace, options, warnings)
    }
}

impl Grounded {
    pub fn decoder(&self, symbols: &[SymbolId]) -> Result<Decoder> {
        let Loaded { specification, instance, workspace, .. } = &self.loaded;
        Decoder::new(symbols, &specification.vocabulary, instance, &self.store, workspace)
    }

    /// The symbols of the variable map: those that are searched for, and those that are shown.
    pub fn mapped(&self) -> Result<Decoder> {
        let Loaded { specification, instance, shown, .. } = &self.loaded;
        let mapped = |id: &SymbolId| {
            let searched = !matches!(instance.symbols[id.0], Knowledge::Given(_));
            searched && specification.vocabulary[*id].role != Role::Hidden
                || shown.binary_search(id).is_ok()
        };
        self.decoder(&specification.vocabulary.symbol_ids().filter(mapped).collect::<Vec<_>>())
    }

    pub fn dimacs(&self, output: &mut OutputFile) -> Result<solve::Summary> {
        let workspace = &self.loaded.workspace;
        workspace.control().enter("writing clauses");
        solve::write_dimacs(&self.store.model(workspace), &self.loaded.solving(), output)
    }

    /// The CNF in a temporary file, to be copied from: its header counts what follows it.
    pub fn dimacs_file(&self) -> Result<(File, solve::Summary)> {
        let path = self.loaded.workspace.scratch().join("copy.cnf");
        let mut output = OutputFile::create(&path)?;
        let summary = self.dimacs(&mut output)?;
        output.commit()?;
        let file = File::open(&path)
            .map_err(|error| Error::io(format!("cannot read {}: {error}", path.display())))?;
        Ok((file, summary))
    }
}
