//! Merges the chosen theories and structures, with just the vocabularies that they are over.

use std::collections::HashSet;

use itertools::Itertools;

use super::lexer::Notation;
use super::texts::Texts;
use super::tree::{
    BlockKind, DataStatement, Name, WrittenBlock, WrittenDeclaration, WrittenSentence,
};
use crate::diagnostic::{Error, Place, Result, Span, Warning};

#[derive(Default)]
pub(super) struct Merged {
    pub declarations: Vec<WrittenDeclaration>,
    pub statements: Vec<DataStatement>,
    pub sentences: Vec<WrittenSentence>,
}

pub(super) fn merge(
    blocks: Vec<WrittenBlock>,
    texts: &Texts,
    notation: Notation,
    warnings: &mut Vec<Warning>,
) -> Result<Merged> {
    let (vocabularies, mut blocks): (Vec<_>, Vec<_>) =
        blocks.into_iter().partition(|block| block.kind == BlockKind::Vocabulary);
    if vocabularies.is_empty() {
        return Err(Error::specification(format!("{} has no vocabulary", texts.spec.name))
            .at(&Span::new(&texts.spec, 0..0), "")
            .hint("the specification comes first, and then its data")
            .hint("it holds `vocabulary { ... }`, or starts with `Given:` or `CREATE TABLE`"));
    }
    choose(&mut blocks, BlockKind::Theory, "theory", &texts.theories)?;
    choose(&mut blocks, BlockKind::Structure, "structure", &texts.structures)?;
    // An MXG vocabulary has no name that a block could get wrong.
    let needed =
        if notation == Notation::Fodot { Some(needed(&vocabularies, &blocks)?) } else { None };

    let mut merged = Merged::default();
    for block in vocabularies {
        if needed.as_ref().is_none_or(|needed| needed.contains(&block.name.text)) {
            merged.declarations.extend(block.declarations);
        } else if texts.theories.is_empty() && texts.structures.is_empty() {
            let text = format!("the vocabulary `{}` is left out", block.name.text);
            let label = "no theory or structure is over it";
            warnings.push(Error::specification(text).at(&block.name.span, label).into_warning());
        }
    }
    for block in blocks {
        merged.statements.extend(block.statements);
        merged.sentences.extend(block.sentences);
    }
    Ok(merged)
}

fn choose(
    blocks: &mut Vec<WrittenBlock>,
    kind: BlockKind,
    what: &str,
    chosen: &[String],
) -> Result<()> {
    let names = || blocks.iter().filter(|block| block.kind == kind).map(|block| &block.name.text);
    if let Some(missing) = chosen.iter().find(|&name| !names().contains(name)) {
        let known = names().unique().map(|name| format!("`{name}`")).join(", ");
        let known = if known.is_empty() { "none".into() } else { known };
        return Err(Error::usage(format!("no {what} is named `{missing}`"))
            .in_cell(Place::new(format!("--{what}"), None, None))
            .hint(format!("the {what} blocks are: {known}")));
    }
    let wanted = |block: &WrittenBlock| chosen.is_empty() || chosen.contains(&block.name.text);
    blocks.retain(|block| block.kind != kind || wanted(block));
    Ok(())
}

/// A block that names no vocabulary is over `V`, or else over all there are.
fn needed(vocabularies: &[WrittenBlock], blocks: &[WrittenBlock]) -> Result<HashSet<String>> {
    let by_name = vocabularies.iter().into_group_map_by(|block| block.name.text.as_str());
    let mut pending: Vec<&Name> = blocks.iter().flat_map(|block| &block.vocabulary).collect();
    if blocks.is_empty() || blocks.iter().any(|block| block.vocabulary.is_none()) {
        let default = |name: &&Name| name.text == "V" || !by_name.contains_key("V");
        pending.extend(vocabularies.iter().map(|block| &block.name).filter(default));
    }
    let mut needed = HashSet::new();
    while let Some(name) = pending.pop() {
        let Some(named) = by_name.get(name.text.as_str()) else {
            let known = by_name.keys().copied();
            return Err(crate::syntax::errors::unknown(
                "vocabulary",
                &name.text,
                &name.span,
                known,
            ));
        };
        if needed.insert(name.text.clone()) {
            for declaration in named.iter().flat_map(|block| &block.declarations) {
                if let WrittenDeclaration::Import(imported) = declaration {
                    pending.push(imported);
                }
            }
        }
    }
    Ok(needed)
}
