//! Finds the password in something that was meant to name a database, however it was mistyped.
//! Where there is doubt, too much is taken for the password.

use std::ops::Range;
use std::path::Path;

/// Where the password stands: after `password=`, or in `USER:PASSWORD@HOST`.
pub(crate) fn password_in(text: &str) -> Option<Range<usize>> {
    match (in_login(text), after_keyword(text)) {
        (Some(login), Some(rest)) => Some(login.start.min(rest.start)..rest.end),
        (login, rest) => login.or(rest),
    }
}

/// The start of an argument that was meant as a URL, and whose rest may hold a password.
pub(super) fn without_secret(argument: &str) -> Option<&str> {
    let lower = argument.to_ascii_lowercase();
    let slips = ["postgres:", "postgresql:", "postgres//", "postgresql//"];
    let slip = slips.iter().find(|slip| lower.starts_with(**slip)).map(|slip| slip.len());
    let password = password_in(argument).filter(|_| !argument.starts_with(['/', '.']));
    let ends = [argument.find("://").map(|at| at + 3), password.map(|range| range.start)];
    let end = ends.into_iter().flatten().min().or(slip)?;
    (!Path::new(argument).exists()).then(|| &argument[..end])
}

/// Its end cannot be told, since the password may hold a space or an `&`.
fn after_keyword(text: &str) -> Option<Range<usize>> {
    let lower = text.to_ascii_lowercase();
    let keywords = lower.match_indices("password").chain(lower.match_indices(";pwd"));
    let value = |(at, word): (usize, &str)| text[at + word.len()..].trim_start().strip_prefix('=');
    keywords.filter_map(value).map(str::len).max().map(|length| text.len() - length..text.len())
}

fn in_login(text: &str) -> Option<Range<usize>> {
    let at = text.rfind('@');
    let login = &text[..at.unwrap_or(text.len())];
    let start = if login.starts_with("jdbc:") { "jdbc:".len() } else { 0 };
    let first = start + login[start..].find(':')?;
    // A first colon with a slash behind it is the scheme's.
    let colon = match login[first + 1..].strip_prefix(['/', '\\']) {
        Some(rest) if rest.contains(':') => first + 2 + rest.find(':')?,
        Some(rest) if rest.starts_with('/') => return None,
        _ => first,
    };
    let (before, after) = (&login[..colon], &login[colon + 1..]);
    // A query or a structure may well hold a time and an e-mail address.
    if before.contains(['\'', '"', '(', '{']) || before.trim_start().contains(char::is_whitespace) {
        return None;
    }
    // With no `@`, a shell has cut the URL short, unless what follows the colon is a port.
    let port = after.split(['/', '?', ',']).next().unwrap_or_default();
    let is_cut = before.contains("://")
        && !before.contains(['[', '?'])
        && !port.starts_with(|c: char| c.is_ascii_digit())
        && !port.is_empty();
    (at.is_some() || is_cut).then_some(colon + 1..login.len())
}

#[cfg(test)]
mod tests {
    use super::password_in;

    #[test]
    fn a_password_is_found_in_any_spelling_of_a_url() {
        for start in ["postgres://", "postgres:/", "postgres//", "jdbc:postgresql://", "", "pg://"]
        {
            for password in ["plum", "a b", "a@b:c/d?e=f", "/x", "x://y", "é'\"("] {
                let url = format!("{start}clerk:{password}@host:5432/shop");
                let found = password_in(&url).map(|range| &url[range]);
                assert!(found.is_some_and(|found| found.ends_with(password)), "{url}: {found:?}");
            }
        }
        assert_eq!(password_in("host=a Password = 'b c'"), Some(17..23));
        assert_eq!(password_in("postgres://me:plum"), Some(14..18));
    }

    #[test]
    fn other_text_has_none() {
        for text in [
            "postgres://me@host:5432/shop",
            "postgres://[::1]:5432/shop",
            "postgres://host:5432/shop",
            "r=SELECT '10:30', 'a@b'",
            "data@home/edge.csv:3",
        ] {
            assert_eq!(password_in(text), None, "{text}");
        }
    }
}
