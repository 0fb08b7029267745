//! The blocks of FO(·), the language of IDP-Z3 and SLI.

mod structure;
mod vocabulary;

use std::collections::HashMap;

pub(super) use structure::setting;

use super::lexer::TokenKind;
use super::parser::Parser;
use super::tree::{BlockKind, WrittenBlock};
use crate::diagnostic::{Error, Result, Span};

pub(super) fn blocks(parser: &mut Parser) -> Result<Vec<WrittenBlock>> {
    let mut blocks = Vec::new();
    let mut names: HashMap<String, Span> = HashMap::new();
    while !parser.at_end() {
        parser.annotations();
        let kind = match parser.text(parser.token) {
            "vocabulary" => BlockKind::Vocabulary,
            "theory" => BlockKind::Theory,
            "structure" => BlockKind::Structure,
            "procedure" | "display" => {
                skip_block(parser)?;
                continue;
            }
            _ => return Err(parser.expected("`vocabulary`, `theory` or `structure`")),
        };
        let block = block(parser, kind)?;
        if let Some(first) = names.insert(block.name.text.clone(), block.name.span.clone()) {
            return Err(Error::specification(format!(
                "two blocks are named `{}`",
                block.name.text
            ))
            .at(&block.name.span, "give this one another name")
            .at(&first, "the first"));
        }
        blocks.push(block);
    }
    Ok(blocks)
}

fn block(parser: &mut Parser, kind: BlockKind) -> Result<WrittenBlock> {
    let keyword = parser.advance();
    let mut block = WrittenBlock::new(kind, parser.span(keyword));
    if parser.token.kind == TokenKind::Name {
        block.name = parser.name("a name")?;
    }
    if kind != BlockKind::Vocabulary && parser.eat(":") {
        block.vocabulary = Some(parser.name("the name of a vocabulary")?);
    }
    let open = parser.token;
    parser.expect("{")?;
    while !parser.at("}") && !parser.at_end() {
        match kind {
            BlockKind::Vocabulary => vocabulary::declaration(parser, &mut block.declarations)?,
            BlockKind::Theory if !structure::at_statement(parser) => {
                block.sentences.push(parser.sentence()?);
            }
            _ => block.statements.push(structure::statement(parser)?),
        }
    }
    parser.close(open, "}")?;
    Ok(block)
}

/// Skips a block that may hold Python. Braces in its strings and comments do not count.
fn skip_block(parser: &mut Parser) -> Result<()> {
    let (keyword, text) = (parser.token, parser.rest().as_bytes());
    let line_end = |at: usize| memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |n| at + n);
    let (mut at, mut depth) = (0, 0_usize);
    while at < text.len() {
        match &text[at..] {
            [b'}', ..] if depth <= 1 => {
                parser.jump(keyword.start + at + 1);
                return Ok(());
            }
            [b'{', ..] => depth += 1,
            [b'}', ..] => depth -= 1,
            [b'#', b'{' | b'0'..=b'9', ..] => {}
            [b'#', ..] => at = line_end(at),
            [b'/', b'/', ..] if starts_line(&text[..at]) => at = line_end(at),
            [b'"' | b'\'', ..] => at += string_length(&text[at..]) - 1,
            _ => {}
        }
        at += 1;
    }
    Err(Error::syntax("this block has no closing `}`").at(&parser.span(keyword), ""))
}

fn starts_line(before: &[u8]) -> bool {
    before.iter().rev().take_while(|&&byte| byte != b'\n').all(u8::is_ascii_whitespace)
}

/// The length of a Python string, or 1 for a quote that opens none.
fn string_length(text: &[u8]) -> usize {
    let quotes = if text.starts_with(&[text[0]; 3]) { 3 } else { 1 };
    let mut at = quotes;
    while at < text.len() && (quotes == 3 || text[at] != b'\n') {
        if text[at..].starts_with(&text[..quotes]) {
            return at + quotes;
        }
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    1
}
