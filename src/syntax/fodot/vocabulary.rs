//! Declarations. They need no separator, since each one's end is plain from its grammar.

use super::structure;
use crate::diagnostic::{Error, Result};
use crate::logic::Role;
use crate::syntax::lexer::TokenKind;
use crate::syntax::parser::Parser;
use crate::syntax::tree::{Name, WrittenDeclaration, WrittenSignature};

pub(super) fn declaration(parser: &mut Parser, all: &mut Vec<WrittenDeclaration>) -> Result<()> {
    parser.annotations();
    if eat_keyword(parser, "type") {
        all.push(type_declaration(parser)?);
    } else if eat_keyword(parser, "import") {
        all.push(WrittenDeclaration::Import(parser.name("the name of a vocabulary")?));
    } else if eat_keyword(parser, "var") {
        let names = names(parser, ",", "a variable")?;
        if !parser.eat("in") && !parser.eat(":") {
            return Err(parser.expected("`in`"));
        }
        let sort = sort(parser)?;
        all.extend(
            names.into_iter().map(|name| WrittenDeclaration::Variable { name, sort: sort.clone() }),
        );
    } else {
        symbols(parser, all)?;
    }
    parser.eat(".");
    Ok(())
}

/// Takes a word that a name follows. Elsewhere the word is a name itself.
fn eat_keyword(parser: &mut Parser, word: &str) -> bool {
    parser.at(word)
        && matches!(parser.peek().kind, TokenKind::Name | TokenKind::Quoted)
        && parser.eat(word)
}

fn names(parser: &mut Parser, separator: &str, what: &str) -> Result<Vec<Name>> {
    let mut names = vec![parser.name(what)?];
    while parser.eat(separator) {
        names.push(parser.name(what)?);
    }
    Ok(names)
}

fn sort(parser: &mut Parser) -> Result<Name> {
    let name = parser.name("a type")?;
    if name.text == "Concept" && parser.token.kind == TokenKind::Annotation {
        let subtype = parser.text(parser.token);
        if subtype.contains("->") || subtype.contains('→') {
            return Err(crate::syntax::errors::no_concepts(&name.span));
        }
    }
    Ok(name)
}

fn type_declaration(parser: &mut Parser) -> Result<WrittenDeclaration> {
    let name = parser.name("the name of a type")?;
    let (mut parent, mut elements) = (None, None);
    loop {
        if parent.is_none() && parser.eat("<:") {
            parent = Some(sort(parser)?);
        } else if elements.is_none() && parser.eat(":=") {
            elements = Some(structure::contents(parser, name.clone(), false)?);
        } else if parser.at("=") || parser.find_phrase("isa").is_some() {
            let error = parser.expected("`:=` or `<:`");
            return Err(error.hint("a type is declared as in `type T := {1..3} <: Int`"));
        } else {
            return Ok(WrittenDeclaration::Type { name, parent, elements });
        }
    }
}

fn symbols(parser: &mut Parser, all: &mut Vec<WrittenDeclaration>) -> Result<()> {
    const SHAPE: &str = "a symbol is declared as in `edge: T * T -> Bool`, or `c: () -> T`";
    let first = parser.token;
    let declared = names(parser, ",", "a declaration")?;
    parser.expect(":").map_err(|error| error.hint(SHAPE))?;
    let partial = eat_totality(parser, "partial");
    if !partial {
        eat_totality(parser, "total");
    }
    let arguments = arguments(parser).map_err(|error| error.hint(SHAPE))?;
    parser.expect("->").map_err(|error| error.hint(SHAPE))?;
    let result = Some(sort(parser)?);
    let (mut domain, mut codomain) = (Vec::new(), None);
    while parser.at("(") {
        let open = parser.advance();
        parser.list(open, ")", |parser| {
            if parser.eat_phrase("domain :") && domain.is_empty() {
                domain = names(parser, "*", "a predicate")?;
            } else if parser.eat_phrase("codomain :") && codomain.is_none() {
                codomain = Some(parser.name("a predicate")?);
            } else {
                return Err(Error::syntax("expected one `domain:`, or one `codomain:`")
                    .at(&parser.span(parser.token), ""));
            }
            Ok(())
        })?;
    }
    let (name, role, span) = (declared[0].clone(), Role::Open, parser.since(first));
    let signature =
        WrittenSignature { name, arguments, result, partial, domain, codomain, role, span };
    for name in declared {
        all.push(WrittenDeclaration::Symbol(WrittenSignature { name, ..signature.clone() }));
    }
    Ok(())
}

fn eat_totality(parser: &mut Parser, word: &str) -> bool {
    eat_keyword(parser, word)
        || parser.at(word) && parser.is(parser.peek(), "(") && parser.eat(word)
}

fn arguments(parser: &mut Parser) -> Result<Vec<Name>> {
    let open = parser.token;
    let bracketed = parser.eat("(");
    let mut arguments = Vec::new();
    if !parser.at(")") && !parser.at("->") {
        arguments.push(sort(parser)?);
        while parser.eat("*") {
            arguments.push(sort(parser)?);
        }
    }
    if bracketed {
        parser.close(open, ")")?;
    }
    Ok(arguments)
}
