//! From a loaded problem to a store, and from there to a CNF or a variable map.

use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::asked::Asked;
use super::boxed::unproved;
use super::loaded::Loaded;
use super::outputs::Outputs;
use super::{Export, Statistics};
use crate::catalogue::Knowledge;
use crate::control::RunPhase;
use crate::diagnostic::{Error, Result, Warning};
use crate::files::OutputFile;
use crate::ground::{self, Store};
use crate::logic::{Role, SymbolId};
use crate::solution::{AtomTable, Decoder};
use crate::solve::Status;
use crate::solve::{self, BySymbol, Summary, TupleVariables};

/// A problem that has been loaded, with its outputs.
pub(super) struct Ready {
    pub asked: Asked,
    pub loaded: Loaded,
    pub outputs: Outputs,
}

/// A problem that has been loaded and grounded. Its sources are released.
pub(super) struct Grounded {
    pub asked: Asked,
    pub loaded: Loaded,
    pub outputs: Outputs,
    pub store: Store,
    seconds: f64,
    /// The variables that the CNF has for the map, once it has been made.
    numbered: OnceLock<Arc<BySymbol<TupleVariables>>>,
    /// Says that the CNF holds only a box, once it has been made.
    pub cnf_warning: OnceLock<Warning>,
}

impl Grounded {
    /// With `for_one_search`, it may leave out what a search for one solution does not need.
    pub fn new(ready: Ready, for_one_search: bool, warnings: &mut Vec<Warning>) -> Result<Self> {
        let Ready { asked, loaded, outputs } = ready;
        outputs.check(&asked, &loaded)?;
        let (start, inspect) = (Instant::now(), asked.outputs.keep.is_some());
        let relevant_only =
            for_one_search && asked.models == 1 && asked.outputs.proof.is_none() && !inspect;
        let store = loaded.store(
            &ground::GroundOptions { inspect, relevant_only, ..loaded.grounding() },
            warnings,
        )?;
        let seconds = start.elapsed().as_secs_f64();
        tracing::debug!(
            atoms = store.last_atom - 1,
            steps = store.steps.len(),
            seconds,
            "grounded"
        );
        let grounded = Self {
            asked,
            loaded,
            outputs,
            store,
            seconds,
            numbered: OnceLock::new(),
            cnf_warning: OnceLock::new(),
        };
        grounded.rehearse().map(|()| grounded)
    }

    /// Lets the target try the tables, now that their types are known.
    fn rehearse(&self) -> Result<()> {
        let Some(target) = &self.outputs.target else { return Ok(()) };
        let Loaded { specification, shown, provenance, .. } = &self.loaded;
        let empty =
            || Ok(self.decoder(shown)?.symbols().iter().map(AtomTable::without_rows).collect());
        target.rehearse(empty, &specification.vocabulary, provenance)
    }

    pub fn statistics(&self, cnf: &Summary, cnf_seconds: f64, solve_seconds: f64) -> Statistics {
        Statistics::of(
            &self.store,
            cnf,
            [self.loaded.seconds, self.seconds + cnf_seconds, solve_seconds],
        )
    }

    pub fn decoder(&self, symbols: &[SymbolId]) -> Result<Decoder> {
        let Loaded { specification, instance, workspace, .. } = &self.loaded;
        Decoder::new(symbols, &specification.vocabulary, instance, &self.store, workspace)
    }

    /// The symbols of the variable map: those that are searched for, and those that are shown.
    fn mapped(&self) -> Vec<SymbolId> {
        let Loaded { specification, instance, shown, .. } = &self.loaded;
        let mapped = |id: &SymbolId| {
            let searched = !matches!(instance.symbols[id.0], Knowledge::Given(_));
            searched && specification.vocabulary[*id].role != Role::Hidden
                || shown.binary_search(id).is_ok()
        };
        specification.vocabulary.symbol_ids().filter(mapped).collect()
    }

    /// Those of them that hold integer variables.
    fn mapped_numbers(&self) -> Vec<SymbolId> {
        let has_numbers = |id: &SymbolId| self.store.assembled.iter().any(|it| it.symbol == *id);
        self.mapped().into_iter().filter(has_numbers).collect()
    }

    fn is_mappable(&self) -> bool {
        self.asked.mappable || self.asked.outputs.map.is_some()
    }

    /// What a map is written from. The variables of numbers are only known by making the CNF.
    pub fn map(&self) -> Result<(Decoder, Arc<BySymbol<TupleVariables>>)> {
        if !self.mapped_numbers().is_empty() {
            if !self.is_mappable() {
                let error = Error::usage("the CNF has no variables for the values of its numbers");
                return Err(error.hint("leave out `mappable(false)`"));
            }
            if self.numbered.get().is_none() {
                self.dimacs(&mut nowhere()?)?;
            }
        }
        self.loaded.workspace.control().enter(RunPhase::WritingMap);
        Ok((self.decoder(&self.mapped())?, self.numbered.get().cloned().unwrap_or_default()))
    }

    fn dimacs(&self, output: &mut OutputFile) -> Result<Summary> {
        let workspace = &self.loaded.workspace;
        workspace.control().enter(RunPhase::WritingClauses);
        let symbols = if self.is_mappable() { self.mapped_numbers() } else { Vec::new() };
        let (model, tuples) =
            (self.store.model(workspace), self.decoder(&symbols)?.numbered_tuples());
        let (summary, numbered) =
            solve::write_dimacs(&model, &self.loaded.solving(), tuples, output)?;
        if let Some(held) = summary.boxed {
            let warning =
                || unproved("the CNF may lack solutions", held, &self.store).into_warning();
            self.cnf_warning.get_or_init(warning);
        }
        self.numbered.get_or_init(|| Arc::new(numbered));
        Ok(summary)
    }

    /// The CNF in a temporary file, to be copied from: its header counts what follows it.
    pub fn dimacs_file(&self) -> Result<File> {
        let path = self.loaded.workspace.scratch().join("copy.cnf");
        let mut output = OutputFile::create(&path)?;
        self.dimacs(&mut output)?;
        output.commit()?;
        File::open(&path)
            .map_err(|error| Error::io(format!("cannot read {}: {error}", path.display())))
    }

    /// The CNF and its map belong together, so neither appears before both are whole.
    pub fn export(&mut self) -> Result<Export> {
        let control = self.loaded.workspace.control();
        let mut cnf = self.outputs.cnf.take(control)?.map_or_else(nowhere, Ok)?;
        let mut map = self.outputs.map.take(control)?;
        let kept = self.outputs.keep(&self.loaded, &self.store)?;
        let start = Instant::now();
        let summary = self.dimacs(&mut cnf)?;
        let statistics = self.statistics(&summary, start.elapsed().as_secs_f64(), 0.0);
        if let Some(map) = &mut map {
            let (decoder, numbered) = self.map()?;
            decoder.write_map(&numbered, map.by_ref()).map_err(|error| map.failure(&error))?;
        }
        let is_refuted = summary.contradiction && summary.boxed.is_none();
        let status = if is_refuted { Status::Unsatisfiable } else { Status::Unknown };
        kept.map_or(Ok(()), |kept| kept.finish(&status.to_string(), None))?;
        control.check()?;
        [cnf].into_iter().chain(map).try_for_each(OutputFile::commit)?;
        control.lift_deadline();
        Ok(Export { status, statistics })
    }
}

fn nowhere() -> Result<OutputFile> {
    OutputFile::create(Path::new("/dev/null"))
}
