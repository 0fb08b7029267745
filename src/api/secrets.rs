//! A database's URL can be mistyped, or typed in the wrong place, and a message then repeats it or
//! a piece of it. So the command line passes every message through here.

use crate::data::postgres::password_in;

const MASK: &str = "***";

/// A message with `***` for the password of any URL in it, and for any piece of a password that
/// stands in one of `arguments`: the texts that the user gave, however mistyped.
pub fn without_passwords(
    text: &str,
    arguments: impl IntoIterator<Item = impl AsRef<str>>,
) -> String {
    let text =
        arguments.into_iter().fold(text.to_owned(), |text, it| mask_from(it.as_ref(), &text));
    text.split_inclusive(char::is_whitespace).map(mask_url).collect()
}

fn mask_url(word: &str) -> String {
    let bare = word.trim_end();
    let scheme = bare.split(":/").next().unwrap_or_default();
    let start = scheme.rfind(['\'', '`', '"', '(']).map_or(0, |at| at + 1);
    let url = &bare[start..];
    match password_in(url) {
        Some(secret) if url[..secret.start].contains(":/") && url.contains(['@', '=']) => {
            format!("{}{MASK}{}", &word[..start + secret.start], &word[start + secret.end..])
        }
        _ => word.to_owned(),
    }
}

/// An argument may have been split at `=`, `,` or `/`, so its password's start and its end are
/// masked apart. Each is known by what stands beside it: the password may be a common word.
fn mask_from(argument: &str, text: &str) -> String {
    let Some(range) = password_in(argument).filter(|range| !range.is_empty()) else {
        return text.to_owned();
    };
    let (before, secret, after) =
        (&argument[..range.start], &argument[range.clone()], &argument[range.end..]);
    let name = before.trim_end_matches('=').rfind(['=', ',']).map_or(0, |at| at + 1);
    let before = &before[name..];
    let host = after.split(['/', ',', '=', '.']).next().unwrap_or_default();
    let cuts = || secret.match_indices(['=', ',', '/', '.', '\n']).map(|(at, _)| at);
    let mut text = text.to_owned();
    for end in cuts().chain([secret.len()]).rev().filter(|&end| end > 0) {
        text = text.replace(&format!("{before}{}", &secret[..end]), &format!("{before}{MASK}"));
    }
    for start in cuts().map(|at| at + 1).filter(|&start| start < secret.len() && host.len() > 1) {
        text = text.replace(&format!("{}{host}", &secret[start..]), &format!("{MASK}{host}"));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::{mask_from, without_passwords};

    fn mask(text: &str) -> String {
        without_passwords(text, [""])
    }

    #[test]
    fn only_passwords_are_masked() {
        assert_eq!(mask("at postgres://me:a@b@host/db now"), "at postgres://me:***@host/db now");
        assert_eq!(mask("value 'postgres:/me:it's@host'"), "value 'postgres:/me:***@host'");
        assert_eq!(mask("postgres://host/db?password=a&b\n"), "postgres://host/db?password=***\n");
        assert_eq!(mask("postgres://me@host:5432/db a:b@c"), "postgres://me@host:5432/db a:b@c");
    }

    #[test]
    fn the_pieces_of_an_argument_are_masked() {
        let argument = "me:plum tart=pie@host/db";
        assert_eq!(mask_from(argument, "`me:plum tart`, pie@host/db"), "`me:***`, ***@host/db");
        let name = "postgres://postgres@host:5432/postgres";
        assert_eq!(mask_from("postgres://postgres:postgres@host", name), name);
    }
}
