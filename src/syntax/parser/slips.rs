//! Remedies for what is spelt as in another language. They only add to a syntax error, so no word
//! here is reserved.

use itertools::Itertools;

use super::Parser;
use crate::syntax::clock;
use crate::syntax::lexer::{self, TokenKind};

pub(in crate::syntax) const AGGREGATES: &str =
    "aggregates are written `#{x in T: a}`, `sum{{ t | x in T: a }}` and `min{ t | x in T: a }`";

/// A longer line holds data, not a formula.
const LONGEST_LINE: usize = 1000;

/// Runs of tokens, in lower case. `^` is the start of the line, and `$` follows the error's token.
const SLIPS: &[(&[&str], &str)] = &[
    (&["^ %", "^ #", "^ - -", ". % $"], "a comment starts with `//`"),
    (&["forall", "exists"], "for all is written `!x: ...`, and there is `?x: ...`"),
    (&["? 1 $", "? ! $"], "exactly one is written `?=1 x in T: ...`"),
    (&["for $", "( lambda", "count { $"], AGGREGATES),
    (&["not $"], "negation stands before a whole formula, as in `~(x in {1, 2})`"),
    (
        &["| |", "/ \\", "\\ $", "and $", "or $", "xor $"],
        "the connectives are `~`, `&`, `|`, `=>` and `<=>`",
    ),
    (
        &["^ minimize", "^ maximize", "^ minimise", "^ maximise"],
        "an objective is an option of `solve`: --minimize 'TERM' or --maximize 'TERM'",
    ),
];

impl Parser<'_> {
    /// The remedy for a slip in this line, up to this token.
    pub(super) fn remedy(&self) -> Option<&'static str> {
        let line = self.source.text[..self.token.end].rsplit('\n').next()?;
        if line.len() > LONGEST_LINE {
            return None;
        }
        if self.is_in_clock(self.token.end - line.len()) {
            return Some(
                "a time, a timestamp and a duration start with `#`: #09:30, #2020-02-28T09:30, #1h30m",
            );
        }
        let first = lexer::token(line, 0, self.notation);
        let words = std::iter::successors(Some(first), |last| {
            Some(lexer::token(line, last.end, self.notation))
        })
        .take_while(|token| token.kind != TokenKind::End)
        .map(|token| line[token.start..token.end].to_lowercase())
        .join(" ");
        let words = format!(" ^ {words} $ ");
        let occurs = |run: &&str| words.contains(&format!(" {run} "));
        SLIPS.iter().find(|(runs, _)| runs.iter().any(occurs)).map(|&(_, remedy)| remedy)
    }

    /// Whether this token is part of what would be a time or the like, if it had its `#`.
    fn is_in_clock(&self, line: usize) -> bool {
        let text = &self.source.text;
        let inside = |c: char| c.is_ascii_digit() || c == '-';
        let word = line + text[line..self.token.start.max(line)].trim_end_matches(inside).len();
        let rest = text[word..].trim_start_matches('-');
        !text[..word].ends_with(|c: char| c == '#' || c.is_alphanumeric())
            && clock::length(rest).and_then(|length| clock::value(&rest[..length])).is_some()
    }
}
