//! Text to logic, type-checked.
//!
//! FO(·) and MXG are parsed into one kind of tree, and one checker turns that into the logic.
//! SQL has a front end of its own, since its names and types come from the data.

mod check;
mod clock;
mod errors;
mod fodot;
mod lexer;
mod limits;
mod literal;
mod mxg;
mod parser;
mod select;
pub(crate) mod sql;
#[cfg(test)]
mod tests;
mod texts;
mod tree;

use std::sync::Arc;

use lexer::Notation;
use parser::Parser;
pub(crate) use texts::Texts;
use tree::WrittenBlock;

use crate::diagnostic::{Error, Place, Result, Source, Warning};
use crate::logic::TypedSpecification;

/// More warnings than this would hide each other.
const WARNINGS_SHOWN: usize = 20;

/// Whether [`sql::read`] is the reader for a specification, and not [`read`].
pub(crate) fn is_sql(specification: &Arc<Source>) -> bool {
    matches!(Language::of(specification), Language::Sql)
}

/// Fails unless a specification parses. Its names and types are not looked at.
pub(crate) fn check_syntax(specification: &Arc<Source>) -> Result<()> {
    match is_sql(specification) {
        true => sql::parses(&Texts::new(Arc::clone(specification))),
        false => parse(specification, &mut Vec::new()).map(drop),
    }
}

pub(crate) fn read(texts: &Texts, warnings: &mut Vec<Warning>) -> Result<TypedSpecification> {
    let mut found = Vec::new();
    let specification = read_logic(texts, &mut found);
    let hidden = found.len().saturating_sub(WARNINGS_SHOWN);
    warnings.extend(found.into_iter().take(WARNINGS_SHOWN));
    if hidden > 0 {
        warnings.push(
            Error::specification(format!("{hidden} more warnings are not shown")).into_warning(),
        );
    }
    specification
}

fn read_logic(texts: &Texts, warnings: &mut Vec<Warning>) -> Result<TypedSpecification> {
    let notation = match Language::of(&texts.spec) {
        Language::MxgSpecification => Notation::Mxg,
        _ => Notation::Fodot,
    };
    let is_mxg = |source: &&Arc<Source>| matches!(Language::of(source), Language::MxgSpecification);
    if let (Language::MxgInstance, Some(later)) =
        (Language::of(&texts.spec), texts.more.iter().find(is_mxg))
    {
        return Err(Error::usage(format!(
            "{} is an instance, not a specification",
            texts.spec.name
        ))
        .in_cell(Place::new(&texts.spec.name, None, None))
        .hint(format!("the specification comes first: put {} before it", later.name)));
    }
    let mut blocks = Vec::new();
    for source in std::iter::once(&texts.spec).chain(&texts.more) {
        blocks.extend(parse(source, warnings)?);
    }
    let mut merged = select::merge(blocks, texts, notation, warnings)?;
    for setting in &texts.sets {
        let source = Source::new("--set", setting);
        merged.statements.push(fodot::setting(&mut Parser::new(
            &source,
            Notation::Fodot,
            warnings,
        ))?);
    }
    let mut option = |name: &str, text: &str| {
        Parser::new(&Source::new(name, text), notation, warnings).lone_expression()
    };
    let mut objectives = Vec::new();
    for (text, maximize) in &texts.objectives {
        let name = if *maximize { "--maximize" } else { "--minimize" };
        objectives.push((option(name, text)?, *maximize));
    }
    let query = texts.query.as_ref().map(|text| option("--formula", text)).transpose()?;

    check::check(merged, &objectives, query.as_ref(), texts, notation, warnings)
}

/// What a text is written in. Its first words decide.
enum Language {
    Fodot,
    MxgSpecification,
    MxgInstance,
    Sql,
}

impl Language {
    fn of(source: &Arc<Source>) -> Self {
        let mut warnings = Vec::new();
        let parser = Parser::new(source, Notation::Mxg, &mut warnings);
        let first = parser.text(parser.token).to_ascii_lowercase();
        if mxg::at_section(&parser) {
            Language::MxgSpecification
        } else if parser.is(parser.peek(), "=") {
            Language::MxgInstance
        } else if parser.rest().starts_with("--")
            || ["create", "drop", "insert", "select", "with"].contains(&&*first)
        {
            Language::Sql
        } else {
            Language::Fodot
        }
    }
}

fn parse(source: &Arc<Source>, warnings: &mut Vec<Warning>) -> Result<Vec<WrittenBlock>> {
    if source.text.len() > limits::BYTES {
        let size = limits::BYTES >> 20;
        return Err(Error::too_large(format!(
            "{} is larger than the limit of {size} MiB",
            source.name
        ))
        .in_cell(Place::new(&source.name, None, None))
        .hint("give large data as tables: CSV, Parquet or a database"));
    }
    match Language::of(source) {
        Language::MxgSpecification => {
            mxg::specification(&mut Parser::new(source, Notation::Mxg, warnings))
        }
        Language::MxgInstance => {
            Ok(vec![mxg::instance(&mut Parser::new(source, Notation::Mxg, warnings))?])
        }
        Language::Fodot | Language::Sql => {
            fodot::blocks(&mut Parser::new(source, Notation::Fodot, warnings))
        }
    }
}
