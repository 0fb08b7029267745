//! The second stage: the rules, type-checked, with their data.

use std::fmt;

use super::asked::Asked;
use super::grounded::{Grounded, Ready};
use super::loaded::{self, Loaded};
use super::outputs::Outputs;
use super::stack::{Deep, with_large_stack};
use super::{
    Answer, Citation, Grounding, Listener, Outcome, Plan, Purpose, Verdict, answer, diagnose,
    search,
};
use crate::diagnostic::{Error, Result, Warning};
use crate::ground;

/// A problem whose specification has been checked, and whose data have been read.
/// Its sources are released, so a later change to them does not reach it.
///
/// ```
/// use groundsel::{Problem, Status};
///
/// let rules = "vocabulary { type Guest  invited: Guest -> Bool } theory { ?g in Guest: invited(g). }";
/// let instance = Problem::from_text(rules).set("Guest", "{ann, bob}").load()?;
/// assert_eq!(instance.types().collect::<Vec<_>>(), [("Guest", 2)]);
/// assert_eq!(instance.symbols_to_find(), ["invited"]);
/// assert_eq!(instance.ground()?.solve()?.status(), Status::Satisfiable);
/// # Ok::<(), groundsel::Error>(())
/// ```
pub struct Instance {
    ready: Deep<Ready>,
    purpose: Purpose,
    summary: Vec<String>,
    types: Vec<(String, u64)>,
    to_find: Vec<String>,
    sentences: Vec<Citation>,
    warnings: Vec<Warning>,
}

impl Instance {
    pub(super) fn load(asked: &Asked, purpose: Purpose) -> Result<Self> {
        let control = asked.limits.start();
        warned(&[], |warnings| {
            with_large_stack(|| {
                let mut asked = asked.for_purpose(&purpose);
                let outputs = Outputs::open(&asked, &control, warnings)?;
                let loaded = loaded::load(&asked, &purpose, control, warnings)?;
                if purpose == Purpose::Verify {
                    warnings.extend(diagnose::warn_of_missing(&loaded, &asked.find));
                }
                asked.sources.tables.clear();
                Ok(Self::of(Ready { asked, loaded, outputs }, purpose, warnings.clone()))
            })
        })
    }

    fn of(ready: Ready, purpose: Purpose, warnings: Vec<Warning>) -> Self {
        let Loaded { specification, instance, shown, summary, .. } = &ready.loaded;
        let (vocabulary, sentences) = (&specification.vocabulary, specification.sentences.iter());
        let types = vocabulary.types.iter().zip(&instance.types);
        Self {
            purpose,
            summary: summary.clone(),
            types: types
                .map(|(declared, elements)| (declared.name.clone(), elements.rows))
                .collect(),
            to_find: shown.iter().map(|&id| vocabulary[id].name.clone()).collect(),
            sentences: sentences
                .map(|each| Citation::new(&each.span, each.name.as_deref()))
                .collect(),
            warnings,
            ready: Deep::new(ready),
        }
    }

    /// Lines for people, which say what was given, from where, and what is searched for.
    pub fn summary(&self) -> &[String] {
        &self.summary
    }

    /// What was legal in the specification and the data, but probably not meant.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The name of each type, and how many elements it has.
    pub fn types(&self) -> impl ExactSizeIterator<Item = (&str, u64)> {
        self.types.iter().map(|(name, size)| (name.as_str(), *size))
    }

    /// The symbols whose tables a solution will hold.
    pub fn symbols_to_find(&self) -> &[String] {
        &self.to_find
    }

    /// The sentences, or the assertions and constraints of a specification in SQL.
    pub fn sentences(&self) -> &[Citation] {
        &self.sentences
    }

    /// The sentences and objectives as they were read, in FO(·), with every type written out.
    pub fn logic(&self) -> Result<String> {
        self.with(|Ready { loaded, .. }, _| {
            let (specification, mut text) = (&loaded.specification, String::new());
            let vocabulary = &specification.vocabulary;
            for sentence in &specification.sentences {
                text += &format!("// {}\n{}.\n", sentence.span, sentence.formula.print(vocabulary));
            }
            for objective in &specification.objectives {
                let aim = if objective.maximize { "maximize" } else { "minimize" };
                text += &format!("// {aim} {}\n", objective.term.print(vocabulary));
            }
            Ok(text)
        })
    }

    /// The guards and the SQL by which the sentences would be grounded.
    pub fn plan(&self) -> Result<Plan> {
        self.require(!matches!(self.purpose, Purpose::Answer(_)), "planned", "Check")?;
        self.with(|Ready { loaded, .. }, warnings| {
            let store = loaded
                .store(&ground::GroundOptions { dry_run: true, ..loaded.grounding() }, warnings)?;
            Ok(Plan::of(&store, loaded.specification.sentences.len(), warnings.clone()))
        })
    }

    /// Checks the solution that is among its data. It must be loaded for [`Purpose::Verify`].
    pub fn verify(&self) -> Result<Verdict> {
        self.require(self.purpose == Purpose::Verify, "verified", "Verify")?;
        self.with(|Ready { asked, loaded, .. }, warnings| {
            let verdict = diagnose::verify(loaded, asked, warnings)?;
            loaded.workspace.control().lift_deadline();
            Ok(verdict)
        })
    }

    /// Answers the formula of [`Purpose::Answer`], for which it must be loaded.
    pub fn answer(&self) -> Result<Answer> {
        self.require(matches!(self.purpose, Purpose::Answer(_)), "answered", "Answer")?;
        self.with(|Ready { asked, loaded, outputs }, warnings| {
            outputs.check(asked, loaded)?;
            answer::answer(loaded, outputs, warnings)
        })
    }

    /// Grounds it whole, to be searched or written out any number of times.
    pub fn ground(self) -> Result<Grounding> {
        self.spend(|ready, warnings| {
            let solver = ready.asked.solver.clone();
            let grounded = Deep::new(Grounded::new(ready, false, warnings)?);
            Ok(Grounding {
                grounded,
                solver,
                warnings: warnings.clone(),
                with_cnf: Default::default(),
            })
        })
    }

    /// Grounds as much as one search needs, searches, and writes what was asked for.
    pub fn solve(self) -> Result<Outcome> {
        search::collect(|listener| self.search(listener))
    }

    /// [`Self::solve`], which hands the solutions to a listener as they are found.
    /// A time limit that comes before the search has begun is an error.
    pub fn search(self, listener: &mut dyn Listener) -> Result<Outcome> {
        self.spend(|ready, warnings| {
            let known = warnings.len();
            let grounded = Grounded::new(ready, true, warnings);
            warnings[known..].iter().for_each(|warning| listener.warned(warning));
            let grounded = grounded?;
            search::search(&grounded, &grounded.asked.solver, listener, warnings)
        })
    }

    /// Another purpose reads other tables, or takes missing ones to be empty.
    fn require(&self, is_fit: bool, done: &str, purpose: &str) -> Result<()> {
        if is_fit {
            return Ok(());
        }
        let text = format!("an instance that was loaded for {:?} cannot be {done}", self.purpose);
        Err(Error::usage(text).hint(format!("load it for `Purpose::{purpose}`")))
    }

    fn with<T: Send>(
        &self,
        work: impl FnOnce(&Ready, &mut Vec<Warning>) -> Result<T> + Send,
    ) -> Result<T> {
        warned(&self.warnings, |warnings| {
            self.ready.with(|ready| {
                ready.loaded.workspace.control().resume();
                work(ready, warnings)
            })
        })
    }

    fn spend<T: Send>(
        self,
        work: impl FnOnce(Ready, &mut Vec<Warning>) -> Result<T> + Send,
    ) -> Result<T> {
        self.require(self.purpose == Purpose::Search, "grounded", "Search")?;
        warned(&self.warnings, |warnings| self.ready.spend(|ready| work(ready, warnings)))
    }
}

/// Does a stage that adds to the warnings so far. If it fails, its error holds them all.
fn warned<T>(so_far: &[Warning], stage: impl FnOnce(&mut Vec<Warning>) -> Result<T>) -> Result<T> {
    let mut warnings = so_far.to_vec();
    stage(&mut warnings).map_err(|error| error.after(&warnings))
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance").field("summary", &self.summary).finish_non_exhaustive()
    }
}
