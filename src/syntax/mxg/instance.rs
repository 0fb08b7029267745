//! MXG instances: `Vtx = [A..E]`, `Edge = { A,B; B,C }` and `Start = A`.

use crate::diagnostic::Result;
use crate::logic::{Item, Value};
use crate::syntax::literal;
use crate::syntax::parser::Parser;
use crate::syntax::tree::{BlockKind, DataEntry, DataStatement, WrittenBlock};

const SPELLING: &str = "in MXG, tuples are written `{ 1,2; 2,3 }`, and a range `[1..4]`";

pub(super) fn at_list(parser: &Parser) -> bool {
    let second = parser.peek();
    let third = parser.after(second);
    parser.is(second, "=") && (parser.is(third, "[") || parser.is(third, "{"))
}

pub(in crate::syntax) fn instance(parser: &mut Parser) -> Result<WrittenBlock> {
    let mut block = WrittenBlock::new(BlockKind::Structure, parser.span(parser.token));
    while !parser.at_end() {
        let first = parser.token;
        let name = parser.name("the name of a type or a symbol")?;
        parser.expect("=")?;
        let start = parser.token;
        let (mut items, mut default) = (None, None);
        if parser.at("[") {
            items = Some(elements(parser)?);
        } else if parser.at("{") {
            items = Some(tuples(parser).map_err(|error| error.hint(SPELLING))?);
        } else {
            default = Some((parser.value()?, parser.since(start)));
        }
        let entry = |item| DataEntry { item, maps: false };
        let entries = items.map(|items| items.into_iter().map(entry).collect());
        let (partial, tabular, span) = (false, false, parser.since(first));
        block.statements.push(DataStatement { name, partial, entries, tabular, default, span });
        let _separated = parser.eat(";") || parser.eat(".");
    }
    Ok(block)
}

fn elements(parser: &mut Parser) -> Result<Vec<Item>> {
    let open = parser.advance();
    let mut items = Vec::new();
    while !parser.at("]") {
        let first = parser.token;
        let value = parser.value()?;
        if parser.eat("..") {
            let last = parser.value()?;
            let span = parser.since(first);
            match letter(&value).zip(letter(&last)) {
                Some((from, to)) if from.is_lowercase() == to.is_lowercase() => {
                    let tuple = |c: char| Item::Tuple(vec![Value::Text(c.into())], span.clone());
                    items.extend((from..=to).map(tuple));
                }
                _ => items.push(literal::range(value, last, span)?),
            }
        } else {
            items.push(Item::Tuple(vec![value], parser.since(first)));
        }
        if !parser.eat(",") && !parser.eat(";") {
            break;
        }
    }
    parser.close(open, "]")?;
    Ok(items)
}

fn letter(value: &Value) -> Option<char> {
    let Value::Text(text) = value else { return None };
    text.parse().ok().filter(char::is_ascii_alphabetic)
}

fn tuples(parser: &mut Parser) -> Result<Vec<Item>> {
    let open = parser.advance();
    let mut items = Vec::new();
    while !parser.at("}") {
        let first = parser.token;
        let mut values = vec![parser.value()?];
        while parser.eat(",") {
            values.push(parser.value()?);
        }
        items.push(Item::Tuple(values, parser.since(first)));
        if !parser.eat(";") {
            break;
        }
    }
    parser.close(open, "}")?;
    Ok(items)
}
