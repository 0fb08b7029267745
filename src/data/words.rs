//! Names as people vary them: `ward_id`, "Ward name" and `wards` all speak of `Ward`.

/// The words of a name, in lower case: `maxHours_2` has `max`, `hours` and `2`.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut before = ' ';
    for next in name.chars() {
        if next.is_alphanumeric() {
            let goes_on = before.is_alphanumeric()
                && before.is_numeric() == next.is_numeric()
                && !(before.is_lowercase() && next.is_uppercase());
            match words.last_mut().filter(|_| goes_on) {
                Some(word) => word.extend(next.to_lowercase()),
                None => words.push(next.to_lowercase().collect()),
            }
        }
        before = next;
    }
    words
}

/// Whether two names differ only in letter case, and in what stands between their words.
pub(super) fn same_words(a: &str, b: &str) -> bool {
    let plain = |name: &str| name.to_lowercase().replace(['_', '-', ' ', '\n'], "");
    plain(a) == plain(b)
}

pub(super) fn same_but_case(a: &str, b: &str) -> bool {
    a == b || a.to_lowercase() == b.to_lowercase()
}

/// A slip of the hand or a plural. Among short names, every name would be near every other.
pub(super) fn is_near(table: &str, name: &str) -> bool {
    let plain = |text: &str| text.to_lowercase().replace(['_', '-', ' '], "");
    let (table, name) = (plain(table), plain(name));
    let longest = table.chars().count().max(name.chars().count());
    let plural = name.strip_suffix('y').is_some_and(|stem| table == format!("{stem}ies"))
        || ["s", "es"].iter().any(|ending| table.strip_suffix(ending) == Some(&name));
    plural || strsim::osa_distance(&table, &name) <= (longest / 4).min(2)
}

/// Whether one word is the other, or its plural.
fn same_noun(a: &str, b: &str) -> bool {
    let is_plural = |many: &str, one: &str| {
        matches!(many.strip_prefix(one), Some("s" | "es"))
            || one.strip_suffix('y').is_some_and(|stem| many.strip_prefix(stem) == Some("ies"))
    };
    a == b || a.len().min(b.len()) > 2 && (is_plural(a, b) || is_plural(b, a))
}

/// The other words of a text that holds a name, or its plural.
pub(super) fn besides(text: &str, name: &str) -> Option<Vec<String>> {
    let (all, name) = (words(text), words(name).concat());
    let mut runs = (0..all.len()).flat_map(|start| (start..all.len()).map(move |end| start..=end));
    let run = runs.find(|run| same_noun(&all[run.clone()].concat(), &name))?;
    Some([&all[..*run.start()], &all[run.end() + 1..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_among_whole_words() {
        assert_eq!(besides("Rota - On call (1)", "on_call").unwrap(), ["rota", "1"]);
        assert_eq!(besides("wardID", "Ward").unwrap(), ["id"]);
        assert!(besides("Countries", "Country").unwrap().is_empty());
        assert_eq!(besides("reward", "Ward"), None);
    }
}
