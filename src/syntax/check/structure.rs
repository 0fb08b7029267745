//! Turns each statement of data into the rows of a table.
//!
//! ```text
//! f := {(a, b) -> 1} else 0.      the row (a, b, 1), and the default 0
//! P :> {a -> false}.              the false row (a), and the rest unknown
//! ```
//!
//! Only the shape of each entry is checked here. Whether its values lie in their types is for the
//! loader, since a table may still bring the elements of a type.

use super::domain::default_sentence;
use super::names::{DeclaredNames, arguments};
use crate::diagnostic::{Error, Result, Span};
use crate::logic::{
    Enumeration, Interpretation, Item, Rest, Role, Sort, Symbol, SymbolId, TypeId,
    TypedSpecification, Value,
};
use crate::syntax::lexer::Notation;
use crate::syntax::tree::{DataEntry, DataStatement};
use crate::syntax::{clock, literal};

/// Types come first, so that their elements can be used before the statement that lists them.
pub(super) fn interpret(
    statements: Vec<DataStatement>,
    names: &mut DeclaredNames,
    checked: &mut TypedSpecification,
) -> Result<()> {
    let mut of_symbols = Vec::new();
    for statement in statements {
        let name = &statement.name;
        match (names.types.get(&name.text), names.symbols.get(&name.text)) {
            (Some(&id), _) => {
                checked.structure.enumerations.push(enumerate(id, statement, false, names)?)
            }
            (_, Some(&id)) => of_symbols.push((id, statement)),
            _ => return Err(names.unknown("type or symbol", name)),
        }
    }
    of_symbols
        .into_iter()
        .try_for_each(|(id, statement)| interpret_symbol(id, statement, names, checked))
}

/// The elements of a type. They are `declared` if the vocabulary lists them.
pub(super) fn enumerate(
    of: TypeId,
    statement: DataStatement,
    declared: bool,
    names: &mut DeclaredNames,
) -> Result<Enumeration> {
    let DataStatement { name, span, .. } = statement;
    let whole = !statement.partial && statement.default.is_none();
    let Some(entries) = statement.entries.filter(|_| whole) else {
        return Err(Error::data(format!("`{}` is a type, and lists all its elements", name.text))
            .at(&name.span, format!("write it as in `{} := {{a, b}}`", name.text)));
    };
    if statement.tabular {
        one_to_a_cell(&entries)?;
    }
    let roots = [names.root(Sort::Type(of))];
    let mut items = Vec::with_capacity(entries.len());
    for DataEntry { mut item, maps } in entries {
        if maps || width(&item) != 1 {
            return Err(Error::data(format!("an element of `{}` is one value", name.text))
                .at(place(&item), "this is a tuple"));
        }
        read_numbers(&mut item, &roots);
        items.push(item);
    }
    if let Sort::Type(root) = roots[0] {
        names.elements.add(root, of, &items, declared);
    }
    Ok(Enumeration { of, items, span })
}

fn interpret_symbol(
    of: SymbolId,
    mut statement: DataStatement,
    names: &mut DeclaredNames,
    checked: &mut TypedSpecification,
) -> Result<()> {
    let symbol = &names.vocabulary[of];
    let roots: Vec<_> = symbol.columns().map(|sort| names.root(sort)).collect();
    let entries = entries(&mut statement, symbol)?;
    let DataStatement { span, partial, default, .. } = statement;
    let settled = symbol.arguments.is_empty() && !entries.is_empty();
    let (mut rows, mut false_rows) = (Vec::with_capacity(entries.len()), Vec::new());
    for entry in entries {
        let (mut item, holds) = row(entry, symbol, names.notation)?;
        read_numbers(&mut item, &roots);
        if holds { &mut rows } else { &mut false_rows }.push(item);
    }
    let rest = match default {
        Some((_, span)) if partial => {
            return Err(Error::data("`:>` leaves the rest unknown, so it takes no default")
                .at(&span, "write `:=` for `:>`, or list the values in braces"));
        }
        None if partial && !settled => Rest::Unknown,
        None => Rest::Nothing,
        Some((value, span)) if symbol.result.is_none() => match truth(&value, &span, symbol)? {
            true => Rest::Default(value, span),
            false => Rest::Nothing,
        },
        Some((value, span)) if names.with_domain.contains(&of) => {
            checked.sentences.push(default_sentence(of, value, &span, names)?);
            names.vocabulary.symbols[of.0].role = Role::Auxiliary;
            Rest::Unknown
        }
        Some((value, span)) => Rest::Default(read_number(value, roots[roots.len() - 1]), span),
    };
    let interpretation = Interpretation { of, rows, false_rows, rest, span };
    checked.structure.interpretations.push(interpretation);
    Ok(())
}

/// Takes a statement's entries. `c := 2` has the one entry `() -> 2`.
fn entries(statement: &mut DataStatement, symbol: &Symbol) -> Result<Vec<DataEntry>> {
    Ok(match statement.entries.take() {
        Some(cells) if statement.tabular && symbol.result.is_none() => table(cells, symbol)?,
        Some(entries) => entries,
        None if symbol.arguments.is_empty() => {
            let entry =
                |(value, span)| DataEntry { item: Item::Tuple(vec![value], span), maps: true };
            Vec::from_iter(statement.default.take().map(entry))
        }
        None => Vec::new(),
    })
}

fn place(item: &Item) -> &Span {
    let (Item::Tuple(_, span) | Item::Range(_, _, span)) = item;
    span
}

fn width(item: &Item) -> usize {
    match item {
        Item::Tuple(values, _) => values.len(),
        Item::Range(..) => 1,
    }
}

fn read_number(value: Value, root: Sort) -> Value {
    match root {
        Sort::Int | Sort::Real => literal::as_number(value),
        Sort::Clock(own) => clock::read_as(own, &value).unwrap_or(value),
        _ => value,
    }
}

fn read_numbers(item: &mut Item, roots: &[Sort]) {
    if let Item::Tuple(values, _) = item {
        for (value, &root) in values.iter_mut().zip(roots) {
            *value = read_number(std::mem::replace(value, Value::Int(0)), root);
        }
    }
}

fn truth(value: &Value, span: &Span, predicate: &Symbol) -> Result<bool> {
    if let Value::Bool(truth) = value {
        return Ok(*truth);
    }
    Err(Error::data(format!(
        "`{}` is a predicate, and `{value}` is no truth value",
        predicate.name
    ))
    .at(span, "write `true` or `false`, or list the true tuples in braces"))
}

/// An entry as a row of the symbol's table, and whether it is listed as true.
fn row(entry: DataEntry, symbol: &Symbol, notation: Notation) -> Result<(Item, bool)> {
    let DataEntry { mut item, maps } = entry;
    let (name, arity) = (&symbol.name, symbol.arguments.len());
    if symbol.result.is_some() && !maps {
        let remedy = match (arity, notation) {
            (0, Notation::Mxg) => format!("write it as in `{name} = a`"),
            (0, Notation::Fodot) => format!("write it as in `{name} := a`"),
            _ => "write it as in `(arguments) -> value`".to_owned(),
        };
        let text = format!("`{name}` is a function, but this entry is a plain tuple");
        return Err(Error::data(text).at(place(&item), remedy));
    }
    let given = width(&item) - usize::from(maps);
    if given != arity {
        let needed = arguments(arity);
        let error = Error::data(format!("`{name}` takes {needed}, but this has {given}"));
        return Err(error.at(place(&item), "").at(&symbol.span, "declared here").hint(
            match notation {
                Notation::Fodot => "tuples are written `{(a, b), (b, c)}`",
                Notation::Mxg => "tuples are written `{ a,b; b,c }`",
            },
        ));
    }
    let mut holds = true;
    if let (Item::Tuple(values, span), true, None) = (&mut item, maps, symbol.result) {
        holds = truth(&values.remove(arity), span, symbol)?;
    }
    Ok((item, holds))
}

fn gap<'a>(before: &'a Span, after: &Span) -> &'a str {
    &before.source.text[before.range.end..after.range.start]
}

/// Bare values, as one tuple to a line.
fn table(cells: Vec<DataEntry>, predicate: &Symbol) -> Result<Vec<DataEntry>> {
    if predicate.arguments.len() < 2 {
        one_to_a_cell(&cells)?;
        return Ok(cells);
    }
    let mut rows: Vec<DataEntry> = Vec::new();
    for cell in cells {
        match (rows.last_mut().map(|row| &mut row.item), cell.item) {
            (Some(Item::Tuple(row, so_far)), Item::Tuple(values, span))
                if !gap(so_far, &span).contains('\n') =>
            {
                row.extend(values);
                so_far.range.end = span.range.end;
            }
            (_, item) => rows.push(DataEntry { item, maps: false }),
        }
    }
    Ok(rows)
}

/// Where there is one column, two values on a line need a comma between them.
fn one_to_a_cell(cells: &[DataEntry]) -> Result<()> {
    for pair in cells.windows(2) {
        let second = place(&pair[1].item);
        if !gap(place(&pair[0].item), second).contains([',', '\n']) {
            return Err(Error::syntax("expected `,` before this value")
                .at(second, "a name with a blank in it needs 'quotes'"));
        }
    }
    Ok(())
}
