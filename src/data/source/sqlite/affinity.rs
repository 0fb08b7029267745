//! SQLite's rules for what a declared type does to the values that are stored under it.

/// What a column turns its values into where it can.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Affinity {
    Integer,
    Text,
    /// It leaves them as they are.
    Blob,
    Real,
    Numeric,
}

impl Affinity {
    /// Any words are a type, and only some of their letters count: `STRING` is numeric.
    pub fn of(declared: &str) -> Self {
        let upper = declared.to_ascii_uppercase();
        let has = |parts: &[&str]| parts.iter().any(|part| upper.contains(part));
        match () {
            () if has(&["INT"]) => Self::Integer,
            () if has(&["CHAR", "CLOB", "TEXT"]) => Self::Text,
            () if has(&["BLOB"]) || upper.is_empty() => Self::Blob,
            () if has(&["REAL", "FLOA", "DOUB"]) => Self::Real,
            () => Self::Numeric,
        }
    }
}

/// A number, as SQLite holds it.
#[derive(Clone, Copy)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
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
