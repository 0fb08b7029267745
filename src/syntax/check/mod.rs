//! From the tree to the logic: names are looked up, types checked, and abbreviations written out.
//!
//! ```text
//! !x y<x: edge(x, y) => c() in {1, 2}
//!
//! !x, y in Node: y < x => (edge(x, y) => c() = 1 | c() = 2)
//! ```
//!
//! | step | takes | gives |
//! |---|---|---|
//! | `declare` | the vocabulary | the declared names, and a sentence for each domain |
//! | `structure` | the statements of data | enumerations and interpretations |
//! | `infer` | one sentence or rule | a type for each variable that declares none |
//! | `walk` | the same, with those types | its formula |
//!
//! The names do not change once the structure is read, and nothing of one sentence bears on the
//! next but the [`CheckTally`].

mod arithmetic;
mod connectives;
mod constants;
mod declare;
mod domain;
mod elements;
mod forms;
mod infer;
mod inferred;
mod names;
mod scope;
mod sorts;
mod structure;
mod tally;
mod walk;

use self::tally::CheckTally;
use super::lexer::Notation;
use super::select::Merged;
use super::texts::Texts;
use super::tree::Expression;
use crate::diagnostic::{Result, Warning};
use crate::logic::{Objective, Sentence, TypedSpecification};

/// Each objective comes with whether it is to be maximized.
pub(super) fn check(
    blocks: Merged,
    objectives: &[(Expression, bool)],
    query: Option<&Expression>,
    texts: &Texts,
    notation: Notation,
    warnings: &mut Vec<Warning>,
) -> Result<TypedSpecification> {
    let (mut checked, mut tally) = (TypedSpecification::default(), CheckTally::new(warnings));
    let mut names =
        declare::declare(blocks.declarations, texts, notation, &mut checked, &mut tally)?;
    structure::interpret(blocks.statements, &mut names, &mut checked)?;
    for written in blocks.sentences {
        let formula = walk::sentence(&written.formula, &names, &mut tally)?;
        checked.sentences.push(Sentence {
            key: None,
            formula,
            span: written.formula.span,
            name: written.annotation,
        });
    }
    for (written, maximize) in objectives {
        let term = walk::objective(written, &names, &mut tally)?;
        checked.objectives.push(Objective { term, maximize: *maximize });
    }
    match query {
        Some(written) => checked.query = Some(walk::query(written, &names, &mut tally)?),
        // A query needs no theory, and is about a few symbols only.
        None => tally.warn_of_unused(&names.vocabulary),
    }
    Ok(TypedSpecification {
        vocabulary: names.vocabulary,
        unquantified: tally.unquantified,
        ..checked
    })
}
