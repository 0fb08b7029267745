//! SQLite's rule for what a declared type does to the values that are stored under it. It tells
//! whether a column of text is meant as text, or only happens to hold some.

/// What a column turns its values into where it can.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::data) enum Affinity {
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
