//! What is said of a table whose columns do not suit its symbol.

use itertools::Itertools;

use crate::catalogue::ColumnSchema;
use crate::data::places::about;
use crate::data::sources::TableEntry;
use crate::data::staged::Staged;
use crate::data::words::{besides, same_words};
use crate::diagnostic::{Error, counted};
use crate::logic::{Sort, Symbol, Type, Vocabulary};
use crate::sql::sources::suggested_binding;

/// Words that leave a header naming its type, as in `ward_id`.
const KEYS: [&str; 8] = ["id", "name", "code", "no", "nr", "number", "key", "ref"];
/// Headers of truth values that ask no question of their own.
const ANSWERS: [&str; 8] = ["value", "flag", "true", "holds", "yes", "mark", "bool", "column"];

/// Columns go by position. One that is named for another position is likely misplaced.
pub(super) fn order_in_doubt(
    vocabulary: &Vocabulary,
    staged: &Staged,
    name: &str,
    sorts: &[Sort],
) -> Option<Error> {
    let mut functions = vocabulary.symbols.iter().filter(|s| s.result.is_some());
    let has_value = functions.any(|s| s.name == name && s.arguments.len() < sorts.len());
    let names = |position: usize| {
        let types = vocabulary.ancestors(sorts[position]);
        let types = types.filter(|sort| matches!(sort, Sort::Type(_)));
        let own = (has_value && position + 1 == sorts.len()).then_some(name);
        types.map(|sort| vocabulary.sort_name(sort)).chain(own)
    };
    let rests = |column: usize, position: usize| {
        names(position).filter_map(move |name| besides(&staged.columns[column].name, name))
    };
    let suits = |column, position| rests(column, position).next().is_some();
    let strays = (0..sorts.len()).permutations(2).map(|pair| (pair[0], pair[1]));
    let strays = strays.filter(|&(column, other)| {
        suits(column, other) && !suits(column, column) && !suits(other, other)
    });
    let (column, other) = strays.clone().next()?;
    if strays.map(|(column, _)| column).all_equal() && !rests(column, other).any(is_key) {
        return None;
    }
    let found = staged.columns.iter().map(|column| &column.name).join(", ");
    let text = format!(
        "{} has the columns ({found}), and `{name}` takes ({})",
        staged.origin,
        sort_names(vocabulary, sorts)
    );
    Some(about(&staged.origin, text).hint("columns go by position; a --bind can reorder them"))
}

/// The arguments of a wide table come first, so a later column should not be named for one.
pub(super) fn key_in_doubt(
    vocabulary: &Vocabulary,
    wide: &Staged,
    symbol: &Symbol,
) -> Option<Error> {
    let (first, others) = wide.columns.split_at(symbol.arguments.len());
    let is_symbol = |name: &str| vocabulary.symbols.iter().any(|s| same_words(&s.name, name));
    first.iter().zip(&symbol.arguments).find_map(|(own, &sort)| {
        let of = vocabulary.sort_name(sort);
        if !matches!(sort, Sort::Type(_)) || besides(&own.name, of).is_some() {
            return None;
        }
        let mut others = others.iter().map(|other| &other.name).filter(|name| !is_symbol(name));
        let instead = match others.find(|name| besides(name, of).is_some_and(|r| r.is_empty())) {
            Some(other) => format!("and not from `{other}`"),
            None if is_symbol(&own.name) => "which has the name of a symbol".to_owned(),
            None => return None,
        };
        let text = format!("{}: `{of}` is read from `{}`, {instead}", wide.origin, own.name);
        Some(
            about(&wide.origin, text)
                .hint("the arguments are the first columns; a --bind can reorder them"),
        )
    })
}

pub(super) fn wrong_width(
    vocabulary: &Vocabulary,
    name: &str,
    entry: &TableEntry,
    columns: &[ColumnSchema],
    sorts: &[Sort],
) -> Error {
    let columns = &columns.iter().map(|column| column.name.clone()).collect_vec();
    let mut error = about(
        &entry.origin,
        format!(
            "{} has {} ({}), and `{name}` needs {} ({})",
            entry.origin,
            counted(columns.len() as u64, "column"),
            columns.join(", "),
            sorts.len(),
            sort_names(vocabulary, sorts)
        ),
    );
    let table = shell_words::quote(&entry.name);
    let mut symbols = vocabulary.symbols.iter();
    let heads = |name: &str, first| columns.iter().skip(first).any(|c| same_words(c, name));
    if symbols.any(|symbol| heads(&symbol.name, symbol.arguments.len().max(1))) {
        error = error.hint(format!("if its columns give symbols, add --columns {table}"));
    } else if (2..=3).contains(&sorts.len()) && columns.len() > sorts.len() + 1 {
        error = error.hint(format!("if its header holds an argument, add --matrix {table}"));
    }
    // The first columns alone would make every row true, whatever the symbol's own column says.
    let is_type = vocabulary.types.iter().any(|declared| declared.name == name);
    if is_type || !heads(name, sorts.len()) {
        let query = suggested_binding(&entry.name, columns, sorts.len());
        let binding = format!("{name}={query}");
        error = error.hint(format!("choose them with --bind {}", shell_words::quote(&binding)));
    }
    let namesake = |other: &Type| other.name != name && other.name.eq_ignore_ascii_case(name);
    if vocabulary.types.iter().any(namesake) {
        return error.hint(format!("if `{name}` is to be searched for, say --find {name}"));
    }
    error
}

fn sort_names(vocabulary: &Vocabulary, sorts: &[Sort]) -> String {
    sorts.iter().map(|&sort| vocabulary.sort_name(sort)).join(", ")
}

fn is_key(rest: Vec<String>) -> bool {
    rest.iter().all(|word| KEYS.contains(&word.as_str()))
}

/// A last column of truth values may answer another question than the predicate asks.
pub(super) fn truth_in_doubt(staged: &Staged, name: &str) -> Option<Error> {
    let column = &staged.columns.last()?.name;
    if ANSWERS.iter().chain([&name]).any(|word| besides(column, word).is_some()) {
        return None;
    }
    let text =
        format!("{}: `{name}` is taken to hold only where `{column}` is true", staged.origin);
    Some(
        about(&staged.origin, text)
            .hint(format!("name that column `{name}`, or choose the rows with a --bind")),
    )
}
