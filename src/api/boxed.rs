//! Says what was searched, where a number has no range and nothing was proved beyond a box.

use crate::diagnostic::{Error, ErrorCode};
use crate::ground::Store;
use crate::model::SearchedBox;

/// `doubt` says what is not known for that reason.
pub(super) fn unproved(doubt: &str, searched: SearchedBox, store: &Store) -> Error {
    let function = &store.integers[searched.function];
    let spelt =
        |code: i64| function.encoding.value(code).map_or(code.to_string(), |it| it.literal());
    let (name, low, high) = (&function.cells.name, spelt(searched.low), spelt(searched.high));
    let others = match searched.others {
        0 => String::new(),
        1 => ", nor that of one other symbol".to_owned(),
        count => format!(", nor those of {count} other symbols"),
    };
    let text = format!("{doubt}: `{name}` was taken to lie between {low} and {high}");
    Error::new(ErrorCode::Unbounded, text)
        .at(
            &store.origins[function.origin.0].span,
            format!("the rules do not limit its range{others}"),
        )
        .hint("state its least and its greatest value in a rule, or give it a finite type")
}
