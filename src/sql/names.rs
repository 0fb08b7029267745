//! Queries that compare names loosely. Each takes a query of different texts, in the column `a0`.

use itertools::Itertools;

use super::cells::folded;
use super::encode::StagedRows;
use super::text;
use crate::catalogue::Equates;

/// The different texts in a list and in some columns, or in the first `most` rows of each.
pub(crate) fn distinct<'a>(
    columns: impl Iterator<Item = (&'a StagedRows, usize)>,
    list: &[String],
    most: Option<u64>,
) -> String {
    let limit = most.map(|most| format!(" LIMIT {most}")).unwrap_or_default();
    let stored = columns.map(|(rows, at)| {
        format!("({}{limit})", rows.select(&format!("{} AS a0", rows.cells[at].text())))
    });
    let listed = list.iter().unique().map(|value| format!("SELECT {} AS a0", text(value)));
    format!(
        "SELECT DISTINCT a0 FROM ({}) WHERE a0 IS NOT NULL",
        stored.chain(listed).format(" UNION ALL ")
    )
}

/// One text for each that a collation tells apart, in its order.
pub(crate) fn one_of_each(texts: &str, equates: Equates) -> String {
    let key = folded("a0", equates);
    format!("SELECT min(a0) FROM ({texts}) GROUP BY {key} ORDER BY {key}")
}

/// 1 if a collation takes two texts to be equal, or with `ordered` puts two in another order.
pub(crate) fn collation_matters(texts: &str, equates: Equates, ordered: bool) -> String {
    let (key, or_order) =
        (folded("a0", equates), if ordered { "OR a0 < lag(a0) OVER next" } else { "" });
    format!(
        "SELECT 1::BIGINT FROM ({texts}) WINDOW next AS (ORDER BY {key}, a0) \
         QUALIFY {key} = lag({key}) OVER next {or_order} LIMIT 1"
    )
}

/// A text in lower case, with plain spaces, quotes, dashes and letters, and nothing invisible.
fn tidied(name: &str) -> String {
    let wide: String = ('！'..='～').collect();
    let plain: String = ('!'..='~').collect();
    // What has no partner in the second list is taken out.
    let (from, to) =
        (text(&format!("{wide}’‘“”–—\u{ad}\u{200b}\u{feff}")), text(&format!("{plain}''\"\"--")));
    let spaces = r"[\s\x{a0}\x{202f}\x{3000}]+";
    format!(
        "regexp_replace(lower(translate(nfc_normalize({name}), {from}, {to})), '{spaces}', ' ', 'g')"
    )
}

/// A few pairs of texts that differ only in letter case, spacing, the form of a sign, a last full
/// stop, leading zeros, or accents that one of them lacks altogether. Single letters are no pair.
pub(crate) fn near_twins(texts: &str) -> String {
    let key = format!(
        "rtrim(ltrim(CASE WHEN strlen(a0) <> length(a0) OR contains(a0, '  ') THEN strip_accents({}) \
         WHEN starts_with(a0, '0') AND regexp_full_match(a0, '[0-9]+') THEN ltrim(a0, '0') \
         ELSE lower(a0) END), ' .')",
        tidied("a0")
    );
    format!(
        "WITH keyed AS MATERIALIZED (SELECT a0, hash({key}) AS key FROM ({texts})), \
         shared AS (SELECT key FROM keyed GROUP BY key HAVING count(*) > 1) \
         SELECT min(a0) AS one, max(a0) AS other FROM keyed SEMI JOIN shared USING (key) GROUP BY key, {key} \
         HAVING one <> other AND length(one) + length(other) > 2 \
           AND (strlen(one) = length(one) OR strlen(other) = length(other) OR {} = {}) \
         ORDER BY one LIMIT 8",
        tidied("one"),
        tidied("other")
    )
}
