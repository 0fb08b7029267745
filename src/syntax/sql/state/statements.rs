//! The sentences, the objectives and the query so far.

use crate::diagnostic::{Result, Span};
use crate::logic::{Formula, Objective, Query, Sentence, Term, Variable};
use crate::syntax::sql::bags::{build, renew};

#[derive(Default)]
pub(crate) struct Stated {
    pub sentences: Vec<Sentence>,
    pub objectives: Vec<Objective>,
    pub query: Option<Query>,
}

impl Stated {
    /// Adds a sentence, and one that rules out each of its faults.
    pub fn add_sentence(
        &mut self,
        formula: Formula,
        faults: Vec<Formula>,
        span: &Span,
        name: Option<&str>,
    ) -> Result<()> {
        for mut formula in std::iter::once(formula).chain(faults.into_iter().map(build::not)) {
            if formula != Formula::Truth(true) {
                renew::formula(&mut formula, &[], span)?;
                let (span, name) = (span.clone(), name.map(str::to_owned));
                self.sentences.push(Sentence { formula, span, name, key: None });
            }
        }
        Ok(())
    }

    pub fn add_objective(
        &mut self,
        term: Term,
        maximize: bool,
        faults: Vec<Formula>,
        span: &Span,
    ) -> Result<()> {
        let mut term = Term { span: span.clone(), ..term };
        renew::term(&mut term, span)?;
        self.objectives.push(Objective { term, maximize });
        self.add_sentence(Formula::Truth(true), faults, span, None)
    }

    pub fn set_query(
        &mut self,
        variables: Vec<Variable>,
        mut formula: Formula,
        span: &Span,
    ) -> Result<()> {
        renew::formula(&mut formula, &variables, span)?;
        self.query = Some(Query { variables, formula, span: span.clone() });
        Ok(())
    }
}
