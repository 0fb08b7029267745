//! Numbers as SQLite holds them, and the DuckDB type that a declaration there suggests.

use crate::data::reading::Affinity;

/// A number, as SQLite holds it.
#[derive(Clone, Copy)]
pub(super) enum SqliteNumber {
    Integer(i64),
    Real(f64),
}

impl SqliteNumber {
    /// The number that a numeric affinity makes of a text.
    pub fn spelt(text: &str) -> Option<Self> {
        let text = text.trim_matches(|c: char| c.is_ascii_whitespace() || c == '\x0b');
        if !text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte)) {
            return None;
        }
        text.parse().map(Self::Integer).ok().or_else(|| text.parse().map(Self::Real).ok())
    }

    pub fn real(self) -> f64 {
        match self {
            Self::Integer(number) => number as f64,
            Self::Real(number) => number,
        }
    }
}

/// The DuckDB type that a declaration suggests, if it suggests one.
pub(super) fn suggested(declared: &str) -> Option<&'static str> {
    let upper = declared.to_ascii_uppercase();
    let has = |parts: &[&str]| parts.iter().any(|part| upper.contains(part));
    Some(match Affinity::of(declared) {
        Affinity::Integer if has(&["INTERVAL"]) => "INTERVAL",
        Affinity::Integer => "BIGINT",
        Affinity::Text => "VARCHAR",
        Affinity::Real => "DOUBLE",
        _ if has(&["NUM", "DEC", "MONEY", "CURRENCY"]) => "DOUBLE",
        // Its values are 0 and 1.
        _ if has(&["BOOL"]) => "BIGINT",
        _ if has(&["DATETIME", "TIMESTAMP"]) => "TIMESTAMP",
        _ if has(&["DATE"]) => "DATE",
        _ if has(&["TIME"]) => "TIME",
        _ if has(&["STRING", "UUID", "JSON", "BLOB"]) => "VARCHAR",
        _ => return None,
    })
}
