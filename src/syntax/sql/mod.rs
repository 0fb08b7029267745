//! SQL specifications: tables to find, views, and assertions.
//!
//! A query becomes a bag of rows in the logic: variables, a condition on them, how often each
//! choice of them counts, and a term for each column. A NULL is never a value. Each term comes with
//! the condition under which it is not NULL, and each condition is asked to be true or to be false.
//! Whatever reads only given tables is run by DuckDB, and becomes a hidden given symbol.

mod build;
mod compare;
mod condition;
mod constraints;
mod domain;
mod from;
mod given;
mod group;
mod mentions;
mod operators;
mod outline;
mod parse;
mod portable;
mod query;
mod renew;
mod scalar;
mod scope;
mod select;
mod statements;
mod tabulate;
mod with;

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use sqlparser::tokenizer::Location;

use self::scope::{Scope, Stored};
use super::{Texts, limits};
use crate::catalogue::{BagId, Database, Extents, FieldId, Projection};
use crate::diagnostic::{Error, Result, Source, Span};
use crate::logic::{Formula, Part, Sentence, Specification, SymbolId, Type, TypeId};

/// The type of all text. Every other type of text is part of it.
const TEXT: TypeId = TypeId(0);

/// The fields that the specification uses of each bag, by the place that reads the bag.
type Usage = HashMap<(BagId, Location), BTreeSet<usize>>;

struct Translator<'a> {
    database: &'a mut dyn Database,
    specification: Specification,
    extents: Extents,
    types: HashMap<FieldId, TypeId>,
    projections: HashMap<Projection, SymbolId>,
    /// Each recursive query, by the address of its source and its place there.
    recursions: HashMap<(usize, Location), Rc<Stored>>,
    /// What an earlier translation used. With none, every field gets a variable.
    needed: Option<Usage>,
    used: Usage,
    /// When a scalar subquery has several rows, over the variables of the query being read.
    faults: Vec<Formula>,
    scans: usize,
    depth: usize,
    parts: usize,
}

/// `find` names the declared tables that are searched for even if the data have them.
pub(crate) fn read(
    texts: &Texts,
    find: &[String],
    database: &mut dyn Database,
) -> Result<(Specification, Extents)> {
    refuse_logic(texts)?;
    let script = parse::script(texts)?;
    database.prepare(&outline::outline(&script, find))?;
    // A relation should have just the columns that are used, and a first translation finds those.
    let mut first = Translator::new(database, None, &texts.spec);
    first.script(&script, find)?;
    let used = first.used;
    let mut second = Translator::new(database, Some(used), &texts.spec);
    second.script(&script, find)?;
    Ok((second.specification, second.extents))
}

/// Reads the statements, and looks up no name.
#[cfg(feature = "fuzz")]
pub(crate) fn parses(texts: &Texts) -> Result<()> {
    parse::script(texts).map(drop)
}

fn refuse_logic(texts: &Texts) -> Result<()> {
    let options =
        [("--set", &texts.sets), ("--theory", &texts.theories), ("--structure", &texts.structures)];
    let option = options.iter().find(|(_, values)| !values.is_empty()).map(|(name, _)| *name);
    match option.or(texts.more.first().map(|source| source.name.as_str())) {
        Some(what) => Err(Error::specification(format!(
            "{what} is for FO(·) or MXG, and {} is SQL",
            texts.spec.name
        ))
        .hint("give a table by a file, or by a query: --bind 'budget=SELECT 40 AS amount'")),
        None => Ok(()),
    }
}

impl<'a> Translator<'a> {
    fn new(database: &'a mut dyn Database, needed: Option<Usage>, source: &Arc<Source>) -> Self {
        let mut specification = Specification { has_nulls: true, ..Specification::default() };
        let span = Span::new(source, 0..0);
        specification.vocabulary.add_type(Type {
            name: "TEXT".into(),
            span,
            parent: None,
            hidden: true,
        });
        Self {
            database,
            specification,
            extents: Extents::default(),
            types: HashMap::new(),
            projections: HashMap::new(),
            recursions: HashMap::new(),
            needed,
            used: Usage::new(),
            faults: Vec::new(),
            scans: 0,
            depth: 0,
            parts: 0,
        }
    }

    /// Adds a sentence, and one that rules out the faults of its scalar subqueries.
    fn state(&mut self, formula: Formula, span: &Span, name: Option<&str>) -> Result<()> {
        let sound = std::mem::take(&mut self.faults).into_iter().map(build::not);
        for mut formula in std::iter::once(formula).chain(sound) {
            if formula != Formula::Truth(true) {
                renew::formula(&mut formula, &[], span)?;
                let (span, name) = (span.clone(), name.map(str::to_owned));
                self.specification.sentences.push(Sentence { formula, span, name });
            }
        }
        Ok(())
    }

    /// Runs a step of the recursion, within the limit on depth.
    fn nested<T>(&mut self, scope: &Scope, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == limits::DEPTH {
            return Err(limits::too_deep(&scope.place));
        }
        self.depth += 1;
        let outcome = step(self);
        self.depth -= 1;
        outcome
    }

    /// Counts what was just built. Views are written out at each use, so this can grow quickly.
    fn spend(&mut self, part: Part, scope: &Scope) -> Result<()> {
        self.parts += part.descendants().count();
        if self.parts > limits::PARTS { Err(limits::too_many_parts(&scope.place)) } else { Ok(()) }
    }

    fn next_scan(&mut self) -> usize {
        self.scans += 1;
        self.scans
    }
}

/// The refusal of a construct that only works on given tables.
fn unsupported(what: &str, span: &Span) -> Error {
    Error::specification(format!("{what} is not supported over a table that is searched for"))
        .at(span, "")
}

fn same_name(a: &str, b: &str) -> bool {
    a == b || a.to_lowercase() == b.to_lowercase()
}
