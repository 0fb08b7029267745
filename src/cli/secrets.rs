//! A database's URL can be typed in the wrong place, and a message then repeats it. So every
//! message passes through here.

const MASK: &str = "***";

/// Masks the password of each URL in a text.
pub(super) fn mask(text: &str) -> String {
    text.split_inclusive(char::is_whitespace).map(mask_word).collect()
}

fn mask_word(word: &str) -> String {
    let Some((scheme, rest)) = word.split_once("://") else { return word.to_owned() };
    let login =
        rest.rsplit_once('@').and_then(|(login, host)| Some((login.split_once(':')?.0, host)));
    let rest = login.map_or(rest.to_owned(), |(user, host)| format!("{user}:{MASK}@{host}"));
    let Some((before, secret)) = rest.split_once("password=") else {
        return format!("{scheme}://{rest}");
    };
    let space = &secret[secret.trim_end().len()..];
    format!("{scheme}://{before}password={MASK}{space}")
}

#[cfg(test)]
mod tests {
    use super::mask;

    #[test]
    fn only_passwords_are_masked() {
        assert_eq!(mask("at postgres://me:a@b@host/db now"), "at postgres://me:***@host/db now");
        assert_eq!(mask("postgres://host/db?password=a&b\n"), "postgres://host/db?password=***\n");
        assert_eq!(mask("postgres://me@host:5432/db a:b@c"), "postgres://me@host:5432/db a:b@c");
    }
}
