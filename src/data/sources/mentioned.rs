//! The names that users' queries give as columns. They tell which columns of a table matter.

use std::collections::HashSet;

use itertools::Itertools;
use sqlparser::dialect::DuckDbDialect;
use sqlparser::keywords::Keyword;
use sqlparser::tokenizer::{Token, Tokenizer};

/// In lower case.
#[derive(Clone, Default)]
pub(in crate::data) struct Mentioned(HashSet<String>);

impl Mentioned {
    /// Adds every word of some SQL that does not stand where the name of a table does.
    pub fn add_sql(&mut self, sql: &str) {
        let tokens = Tokenizer::new(&DuckDbDialect, sql).tokenize().unwrap_or_default();
        let tokens = tokens.into_iter().filter(|token| !matches!(token, Token::Whitespace(_)));
        let padded = [Token::EOF].into_iter().chain(tokens).chain([Token::EOF]);
        for (before, token, after) in padded.tuple_windows() {
            use Keyword::{FROM, JOIN, REFERENCES, TABLE, VIEW};
            let is_table = after == Token::Period
                || matches!(before, Token::Word(word) if [FROM, JOIN, REFERENCES, TABLE, VIEW].contains(&word.keyword));
            if let (Token::Word(word), false) = (token, is_table) {
                self.add(&word.value);
            }
        }
    }

    pub fn add(&mut self, column: &str) {
        self.0.insert(column.to_lowercase());
    }

    pub fn has(&self, column: &str) -> bool {
        self.0.contains(&column.to_lowercase())
    }
}
