//! From what was asked to a typed specification and an encoded instance.

use std::collections::HashSet;
use std::time::Instant;

use itertools::Itertools;

use super::Purpose;
use super::asked::{Asked, Rules};
use super::named::named_by;
use crate::catalogue::{ColumnSchema, EncodedInstance, Knowledge};
use crate::control::{Control, RunPhase};
use crate::data::{self, Queried, Sources};
use crate::diagnostic::{Error, Result, Source, Warning, nearest};
use crate::engine::Workspace;
use crate::logic::{Formula, Part, Role, SymbolId, TypedSpecification, Vocabulary};
use crate::passes::{Pass, Passes};
use crate::syntax::{self, Texts};
use crate::{ground, solve};

/// A problem whose sources have been read and released.
pub(super) struct Loaded {
    pub specification: TypedSpecification,
    pub instance: EncodedInstance,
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

impl Loaded {
    pub fn grounding(&self) -> ground::GroundOptions {
        ground::GroundOptions { passes: self.passes.clone(), ..Default::default() }
    }

    pub fn solving(&self) -> solve::SolveOptions {
        let (control, scratch) =
            (self.workspace.control().clone(), self.workspace.scratch().into());
        solve::SolveOptions { passes: self.passes.clone(), control, scratch, ..Default::default() }
    }

    pub fn store(
        &self,
        options: &ground::GroundOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<ground::Store> {
        self.workspace.control().enter(RunPhase::Grounding);
        ground::ground(
            &self.specification,
            &self.instance,
            self.workspace.engine(),
            options,
            warnings,
        )
    }
}

pub(super) fn load(
    asked: &Asked,
    purpose: &Purpose,
    control: Control,
    warnings: &mut Vec<Warning>,
) -> Result<Loaded> {
    let start = Instant::now();
    control.enter(RunPhase::Loading);
    let passes = passes(asked)?;
    let spec = match &asked.rules {
        Rules::File(path) => data::read_text(path, asked.sources.encoding.as_deref(), warnings)?,
        Rules::Text(text) => Source::new("specification", text),
        Rules::Read(specification) => {
            warnings.extend_from_slice(&specification.warnings);
            specification.source.clone()
        }
    };
    let mut workspace = Workspace::open(&asked.limits.resources, control)?;
    let query = if let Purpose::Answer(formula) = purpose { Some(formula) } else { None };
    let terms = asked.objectives.iter().map(|(term, _)| term).chain(query);
    let rules = terms.cloned().chain([spec.text.to_string()]).collect();
    let request = data::Request { rules, passes: passes.clone(), ..asked.sources.clone() };
    let sources = Sources::open(&request, &workspace, warnings)?;
    let texts = Texts {
        more: sources.texts(),
        sets: asked.sets.clone(),
        objectives: asked.objectives.clone(),
        query: query.cloned(),
        theories: asked.theories.clone(),
        structures: asked.structures.clone(),
        ..Texts::new(spec)
    };
    let (specification, data::LoadedData { instance, summary, provenance }) =
        if syntax::is_sql(&texts.spec) {
            let mut database = Queried::new(&sources, &workspace, warnings);
            let (specification, extents) =
                syntax::sql::read(&texts, &asked.find, &passes, &mut database)?;
            let data = database.load(&specification, &extents)?;
            drop(sources);
            (specification, data)
        } else {
            load_logic(asked, texts, sources, purpose, &workspace, warnings)?
        };
    let shown = match asked_for(asked, &specification.vocabulary)? {
        none if none.is_empty() => shown_by_default(&specification.vocabulary, &instance),
        named => named,
    };
    if !asked.has_data() && asked.sources.binds.is_empty() && asked.outputs.keep.is_none() {
        workspace.reuse_under(&asked.limits.resources);
    }
    let seconds = start.elapsed().as_secs_f64();
    tracing::debug!(sentences = specification.sentences.len(), seconds, "loaded");
    Ok(Loaded { specification, instance, workspace, passes, shown, summary, provenance, seconds })
}

/// FO(·) and MXG are read before their data, and again if those settle a name in a rule.
fn load_logic(
    asked: &Asked,
    mut texts: Texts,
    sources: Sources,
    purpose: &Purpose,
    workspace: &Workspace,
    warnings: &mut Vec<Warning>,
) -> Result<(TypedSpecification, data::LoadedData)> {
    let before = warnings.len();
    let mut specification = syntax::read(&texts, warnings)?;
    let of_text = before..warnings.len();
    let options = data::LoadOptions {
        find: asked_for(asked, &specification.vocabulary)?,
        allow_missing: *purpose == Purpose::Check && !asked.has_data(),
        verifying: *purpose == Purpose::Verify,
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

fn passes(asked: &Asked) -> Result<Passes> {
    let mut passes = Passes::default();
    asked.lowering.into_iter().for_each(|seed| passes.lower_cutoffs(seed));
    for name in &asked.disabled {
        let named = Pass::ALL.iter().find(|pass| pass.name().eq_ignore_ascii_case(name));
        passes.disable(*named.ok_or_else(|| {
            let known = Pass::ALL.iter().map(|pass| pass.name()).join(", ");
            Error::usage(format!("no pass is named `{name}`")).hint(format!("there are: {known}"))
        })?);
    }
    Ok(passes)
}

fn asked_for(asked: &Asked, vocabulary: &Vocabulary) -> Result<Vec<SymbolId>> {
    let mut symbols: Vec<_> =
        asked.find.iter().map(|name| symbol_named(name, vocabulary)).try_collect()?;
    symbols.sort();
    symbols.dedup();
    Ok(symbols)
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
fn presume_given(specification: &mut TypedSpecification, searched: &[SymbolId]) {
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

fn shown_by_default(vocabulary: &Vocabulary, instance: &EncodedInstance) -> Vec<SymbolId> {
    let shown = |&id: &SymbolId| match vocabulary[id].role {
        Role::Find => true,
        Role::Open => !matches!(instance.symbols[id.0], Knowledge::Given(_)),
        Role::Given | Role::Auxiliary | Role::Hidden => false,
    };
    vocabulary.symbol_ids().filter(shown).collect()
}
