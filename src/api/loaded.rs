//! From what was asked to a typed specification and an encoded instance.

use std::collections::HashSet;
use std::time::Instant;

use clap::ValueEnum;
use itertools::Itertools;

use super::problem::Spec;
use super::{Problem, named_by};
use crate::catalogue::{ColumnSchema, Instance, Knowledge};
use crate::control::Control;
use crate::data::{self, Queried, Sources};
use crate::diagnostic::{Error, Result, Source, Warning, nearest};
use crate::engine::Workspace;
use crate::logic::{Formula, Part, Role, Specification, SymbolId, Vocabulary};
use crate::passes::{Pass, Passes};
use crate::syntax::{self, Texts};

/// A problem whose sources have been read and released.
pub(crate) struct Loaded {
    pub specification: Specification,
    pub instance: Instance,
    pub workspace: Workspace,
    pub passes: Passes,
    /// The symbols that a solution holds, in the order of the vocabulary.
    pub shown: Vec<SymbolId>,
    /// What was given, from where, and what is searched for.
    pub summary: Vec<String>,
    /// For each type, the database column that its elements came from.
    pub provenance: Vec<Option<ColumnSchema>>,
    pub seconds: f64,
}

/// What the data are loaded for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Search,
    /// Data may be missing.
    Check,
    /// The solution is among the data.
    Verify,
}

impl Problem {
    pub(crate) fn load(
        &self,
        purpose: Purpose,
        control: Control,
        warnings: &mut Vec<Warning>,
    ) -> Result<Loaded> {
        let start = Instant::now();
        control.enter("loading");
        let passes = self.passes()?;
        let spec = match &self.spec {
            Spec::File(path) => data::read_text(path, self.sources.encoding.as_deref(), warnings)?,
            Spec::Text(text) => Source::new("specification", text),
        };
        let workspace = Workspace::open(&self.limits, control)?;
        let terms = self.objectives.iter().map(|(term, _)| term).chain(&self.query);
        let rules = terms.cloned().chain([spec.text.to_string()]).collect();
        let request = data::Request { rules, ..self.sources.clone() };
        let sources = Sources::open(&request, &workspace, warnings)?;
        let texts = Texts {
            more: sources.texts(),
            sets: self.sets.clone(),
            objectives: self.objectives.clone(),
            query: self.query.clone(),
            theories: self.theories.clone(),
            structures: self.structures.clone(),
            ..Texts::new(spec)
        };
        let (specification, data::Loaded { instance, summary, provenance }) =
            if syntax::is_sql(&texts.spec) {
                let mut database = Queried::new(&sources, &workspace, warnings);
                let (specification, extents) =
                    syntax::sql::read(&texts, &self.find, &mut database)?;
                let data = database.load(&specification, &extents)?;
                drop(sources);
                (specification, data)
            } else {
                self.load_logic(texts, sources, purpose, &workspace, warnings)?
            };
        let shown = match self.asked_for(&specification.vocabulary)? {
            none if none.is_empty() => shown_by_default(&specification.vocabulary, &instance),
            asked_for => asked_for,
        };
        let seconds = start.elapsed().as_secs_f64();
        Ok(Loaded {
            specification,
            instance,
            workspace,
            passes,
            shown,
            summary,
            provenance,
            seconds,
        })
    }

    /// FO(·) and MXG are read before their data, and again if those settle a name in a rule.
    fn load_logic(
        &self,
        mut texts: Texts,
        sources: Sources,
        purpose: Purpose,
        workspace: &Workspace,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Specification, data::Loaded)> {
        let before = warnings.len();
        let mut specification = syntax::read(&texts, warnings)?;
        let of_text = before..warnings.len();
        let options = data::Options {
            find: self.asked_for(&specification.vocabulary)?,
            allow_missing: purpose == Purpose::Check && self.sources.data.is_empty(),
            verifying: purpose == Purpose::Verify,
        };
        if options.allow_missing && !options.find.is_empty() {
            presume_given(&mut specification, &options.find);
        }
        let data = data::load(&specification, sources, &options, workspace, warnings);
        if data.is_err() && !specification.unquantified.is_empty() {
            // They may call a name a variable that the data would have made an element.
            warnings.drain(of_text.clone());
        }
        let data = data?;
        let held = |name: &&_| data.instance.elements.contains_key(name);
        texts.held.extend(specification.unquantified.iter().filter(held).cloned());
        if !texts.held.is_empty() {
            warnings.drain(of_text);
            specification = syntax::read(&texts, warnings)?;
        }
        Ok((specification, data))
    }

    fn passes(&self) -> Result<Passes> {
        let mut passes = Passes::default();
        self.lowering.into_iter().for_each(|seed| passes.lower_cutoffs(seed));
        for name in &self.disabled {
            passes.disable(Pass::from_str(name, true).map_err(|_| {
                let known = Pass::value_variants().iter().filter_map(Pass::to_possible_value);
                let known = known.map(|pass| pass.get_name().to_owned()).join(", ");
                Error::usage(format!("no pass is named `{name}`"))
                    .hint(format!("there are: {known}"))
            })?);
        }
        Ok(passes)
    }

    fn asked_for(&self, vocabulary: &Vocabulary) -> Result<Vec<SymbolId>> {
        let mut symbols: Vec<_> =
            self.find.iter().map(|name| symbol_named(name, vocabulary)).try_collect()?;
        symbols.sort();
        symbols.dedup();
        Ok(symbols)
    }
}

/// An exact match wins. Otherwise letter case is ignored, if that is unambiguous.
fn symbol_named(name: &str, vocabulary: &Vocabulary) -> Result<SymbolId> {
    let visible = || vocabulary.symbol_ids().filter(|&id| vocabulary[id].role != Role::Hidden);
    let alike = |&id: &SymbolId| vocabulary[id].name.to_lowercase() == name.to_lowercase();
    let exact = visible().find(|&id| vocabulary[id].name == name);
    exact.or_else(|| visible().filter(alike).exactly_one().ok()).ok_or_else(|| {
        let error = Error::usage(format!("cannot find `{name}`: no symbol has that name"));
        let names = || visible().map(|id| vocabulary[id].name.as_str());
        if vocabulary.types.iter().any(|declared| declared.name == name) {
            return error.hint("it is a type, and a type is always given");
        }
        error.hint(match nearest(name, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("the symbols are: {}", names().take(30).join(", ")),
        })
    })
}

/// With no data to tell, whatever is neither asked for nor defined is taken to be given.
fn presume_given(specification: &mut Specification, searched: &[SymbolId]) {
    let rules =
        specification.parts().filter(|part| matches!(part, Part::Formula(Formula::Definition(_))));
    let open: HashSet<SymbolId> =
        rules.flat_map(named_by).chain(searched.iter().copied()).collect();
    for (id, symbol) in specification.vocabulary.symbols.iter_mut().enumerate() {
        if symbol.role == Role::Open && !open.contains(&SymbolId(id)) {
            symbol.role = Role::Given;
        }
    }
}

fn shown_by_default(vocabulary: &Vocabulary, instance: &Instance) -> Vec<SymbolId> {
    let shown = |&id: &SymbolId| match vocabulary[id].role {
        Role::Find => true,
        Role::Open => !matches!(instance.symbols[id.0], Knowledge::Given(_)),
        Role::Given | Role::Auxiliary | Role::Hidden => false,
    };
    vocabulary.symbol_ids().filter(shown).collect()
}
