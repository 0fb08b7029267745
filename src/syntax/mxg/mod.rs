//! MXG, the language of Mitchell, Ternovska, Hach and Mohebali's "Model Expansion as a Framework
//! for Modelling and Solving Search Problems". It is read into the same blocks as FO(·).

mod instance;

use std::collections::HashSet;

pub(super) use instance::instance;

use super::lexer::TokenKind;
use super::parser::Parser;
use super::tree::{BlockKind, Name, WrittenBlock, WrittenDeclaration, WrittenSignature};
use crate::diagnostic::Result;
use crate::logic::Role;

const SECTIONS: [(&str, Role); 3] =
    [("Given :", Role::Given), ("Find :", Role::Find), ("Satisfying :", Role::Auxiliary)];

pub(super) fn at_section(parser: &Parser) -> bool {
    SECTIONS.iter().any(|(heading, _)| parser.find_phrase(heading).is_some())
}

pub(super) fn specification(parser: &mut Parser) -> Result<Vec<WrittenBlock>> {
    let mut vocabulary = WrittenBlock::new(BlockKind::Vocabulary, parser.span(parser.token));
    let mut theory = WrittenBlock::new(BlockKind::Theory, parser.span(parser.token));
    let mut structure = WrittenBlock::new(BlockKind::Structure, parser.span(parser.token));
    let mut types = HashSet::new();
    let mut role = Role::Given;
    while !parser.at_end() {
        if let Some(section) = SECTIONS.iter().find(|(heading, _)| parser.eat_phrase(heading)) {
            role = section.1;
        } else if parser.at("type") && parser.peek().kind == TokenKind::Name {
            for name in type_names(parser)? {
                types.insert(name.text.clone());
                let declaration = WrittenDeclaration::Type { name, parent: None, elements: None };
                vocabulary.declarations.push(declaration);
            }
        } else if role != Role::Auxiliary || at_declaration(parser, &types) {
            vocabulary.declarations.push(WrittenDeclaration::Symbol(signature(parser, role)?));
        } else if instance::at_list(parser) {
            // The paper's figure 3 prints an instance right below its specification.
            structure = instance(parser)?;
        } else {
            theory.sentences.push(parser.sentence()?);
        }
    }
    Ok(vec![vocabulary, theory, structure])
}

fn type_names(parser: &mut Parser) -> Result<Vec<Name>> {
    parser.advance();
    let mut names = Vec::new();
    loop {
        names.push(parser.name("the name of a type")?);
        parser.eat(",");
        if parser.eat(";") {
            return Ok(names);
        }
        if parser.token.kind != TokenKind::Name
            || matches!(parser.peek().kind, TokenKind::Mark("(" | ":"))
        {
            return Err(parser.expected("`;` after the types"));
        }
    }
}

/// Under `Satisfying:`, `Map(Vtx, Vtx)` is a declaration and `Map(MIN, MIN)` an axiom.
fn at_declaration(parser: &Parser, types: &HashSet<String>) -> bool {
    let second = parser.peek();
    let new = !parser.predicates.contains(parser.text(parser.token));
    let third = parser.after(second);
    let typed = types.contains(parser.text(third)) || new && parser.is(third, ")");
    parser.token.kind == TokenKind::Name
        && (parser.is(second, ":") || parser.is(second, "(") && typed)
}

fn signature(parser: &mut Parser, role: Role) -> Result<WrittenSignature> {
    let shape = "declare a predicate as `Edge(Vtx, Vtx)` and a constant as `Start: Vtx`. \
                 Axioms follow `Satisfying:`";
    let first = parser.token;
    let name = parser.name("a declaration").map_err(|error| error.hint(shape))?;
    let (mut arguments, mut result) = (Vec::new(), None);
    if parser.eat(":") {
        result = Some(parser.name("a type")?);
    } else {
        let open = parser.token;
        parser.expect("(").map_err(|error| error.hint(shape))?;
        arguments = parser.list(open, ")", |parser| parser.name("a type"))?;
        parser.predicates.insert(name.text.clone());
    }
    let span = parser.since(first);
    let _separated = parser.eat(";") || parser.eat(".") || parser.eat(",");
    let (partial, domain, codomain) = (false, Vec::new(), None);
    Ok(WrittenSignature { name, arguments, result, partial, domain, codomain, role, span })
}
