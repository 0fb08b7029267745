//! Text to logic, type-checked.
//!
//! FO(·) and MXG are parsed into one kind of tree, and one checker turns that into the logic.
//! SQL has a front end of its own, since its names and types come from the data.

mod check;
mod clock;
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
mod tree;

use std::sync::Arc;

use check::Checker;
use lexer::Dialect;
use parser::Parser;
use tree::Block;

use crate::diagnostic::{Error, Result, Source, Span, Warning};
use crate::logic::{Specification, TypeId, Value};

/// More warnings than this would hide each other.
const WARNINGS_SHOWN: usize = 20;

/// All the text that states one problem.
pub(crate) struct Texts {
    pub spec: Arc<Source>,
    /// Further theories, structures and MXG instances.
    pub more: Vec<Arc<Source>>,
    /// Each is `NAME=VALUE`.
    pub sets: Vec<String>,
    /// Each term, and whether it is to be maximized.
    pub objectives: Vec<(String, bool)>,
    /// A formula whose variables may be free.
    pub query: Option<String>,
    /// The theory blocks to use. With none named, all are used.
    pub theories: Vec<String>,
    /// The structure blocks to use. With none named, all are used.
    pub structures: Vec<String>,
    /// Those of [`Specification::unquantified`] that the data turned out to hold.
    pub held: Vec<(TypeId, Value)>,
}

impl Texts {
    /// A specification by itself.
    pub fn new(spec: Arc<Source>) -> Self {
        Self {
            spec,
            more: Vec::new(),
            sets: Vec::new(),
            objectives: Vec::new(),
            query: None,
            theories: Vec::new(),
            structures: Vec::new(),
            held: Vec::new(),
        }
    }
}

/// Whether [`sql::read`] is the reader for a specification, and not [`read`].
pub(crate) fn is_sql(specification: &Arc<Source>) -> bool {
    matches!(Form::of(specification), Form::Sql)
}

pub(crate) fn read(texts: &Texts, warnings: &mut Vec<Warning>) -> Result<Specification> {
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

fn read_logic(texts: &Texts, warnings: &mut Vec<Warning>) -> Result<Specification> {
    let dialect = match Form::of(&texts.spec) {
        Form::MxgSpecification => Dialect::Mxg,
        _ => Dialect::Fodot,
    };
    let is_mxg = |source: &&Arc<Source>| matches!(Form::of(source), Form::MxgSpecification);
    if let (Form::MxgInstance, Some(later)) =
        (Form::of(&texts.spec), texts.more.iter().find(is_mxg))
    {
        return Err(Error::specification(format!(
            "{} is an instance, not a specification",
            texts.spec.name
        ))
        .hint(format!("the specification comes first: put {} before it", later.name)));
    }
    let mut blocks = Vec::new();
    for source in std::iter::once(&texts.spec).chain(&texts.more) {
        blocks.extend(parse(source, warnings)?);
    }
    let mut merged = select::merge(blocks, texts, dialect, warnings)?;
    for setting in &texts.sets {
        let source = Source::new("--set", setting);
        merged.statements.push(fodot::setting(&mut Parser::new(
            &source,
            Dialect::Fodot,
            warnings,
        ))?);
    }
    let mut option = |name: &str, text: &str| {
        Parser::new(&Source::new(name, text), dialect, warnings).lone_expression()
    };
    let mut objectives = Vec::new();
    for (text, maximize) in &texts.objectives {
        let name = if *maximize { "--maximize" } else { "--minimize" };
        objectives.push((option(name, text)?, *maximize));
    }
    let query = texts.query.as_ref().map(|text| option("--formula", text)).transpose()?;

    let mut checker = Checker::new(dialect, warnings);
    checker.declare(merged.declarations, texts)?;
    checker.interpret(merged.statements)?;
    for sentence in merged.sentences {
        checker.sentence(sentence)?;
    }
    for (term, maximize) in &objectives {
        checker.objective(term, *maximize)?;
    }
    if let Some(formula) = &query {
        checker.query(formula)?;
    }
    Ok(checker.finish())
}

/// What a text is written in. Its first words decide.
enum Form {
    Fodot,
    MxgSpecification,
    MxgInstance,
    Sql,
}

impl Form {
    fn of(source: &Arc<Source>) -> Self {
        let mut warnings = Vec::new();
        let parser = Parser::new(source, Dialect::Mxg, &mut warnings);
        let first = parser.text(parser.token).to_ascii_lowercase();
        if mxg::at_section(&parser) {
            Form::MxgSpecification
        } else if parser.is(parser.peek(), "=") {
            Form::MxgInstance
        } else if parser.rest().starts_with("--")
            || ["create", "drop", "insert", "select", "with"].contains(&&*first)
        {
            Form::Sql
        } else {
            Form::Fodot
        }
    }
}

fn parse(source: &Arc<Source>, warnings: &mut Vec<Warning>) -> Result<Vec<Block>> {
    if source.text.len() > limits::BYTES {
        let size = limits::BYTES >> 20;
        return Err(Error::specification(format!(
            "{} is larger than the limit of {size} MiB",
            source.name
        ))
        .hint("give large data as tables: CSV, Parquet or a database"));
    }
    match Form::of(source) {
        Form::MxgSpecification => {
            mxg::specification(&mut Parser::new(source, Dialect::Mxg, warnings))
        }
        Form::MxgInstance => {
            Ok(vec![mxg::instance(&mut Parser::new(source, Dialect::Mxg, warnings))?])
        }
        Form::Fodot | Form::Sql => {
            fodot::blocks(&mut Parser::new(source, Dialect::Fodot, warnings))
        }
    }
}

fn no_concepts(span: &Span) -> Error {
    Error::specification("`Concept` and `$` are not supported")
        .at(span, "")
        .hint("make the symbols elements of a type, and that type an argument of one symbol")
}

/// Says that nothing of some kind has this name, and which name may have been meant.
fn unknown<'a>(
    what: &str,
    name: &str,
    span: &Span,
    known: impl IntoIterator<Item = &'a str>,
) -> Error {
    let near = crate::diagnostic::nearest(name, known);
    let label = near.map(|near| format!("did you mean `{near}`?"));
    Error::specification(format!("no {what} is named `{name}`")).at(span, label.unwrap_or_default())
}
