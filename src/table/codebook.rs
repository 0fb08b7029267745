//! A code is read back without a query or an allocation, so printing costs only its bytes.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use duckdb::arrow::array::AsArray;

use crate::catalogue::{Encoding, Table};
use crate::diagnostic::{Error, Result};
use crate::engine::Workspace;
use crate::logic::{Clock, Decimal, Value};
use crate::sql;

/// How to read the codes of one column.
#[derive(Clone, Debug)]
pub(crate) enum Codebook {
    Bool,
    Integer,
    Decimal { scale: u32 },
    Date,
    Clock { clock: Clock, scale: u32 },
    Text(Arc<Words>),
}

/// A dictionary, end to end in one string. Word `code` lies between two neighbouring `bounds`.
#[derive(Debug)]
pub(crate) struct Words {
    table: Table,
    text: String,
    bounds: Vec<usize>,
}

/// A value that borrows its text.
pub(crate) enum Cell<'a> {
    Text(&'a str),
    /// A number or a truth value that is already spelt as in JSON.
    Bare(&'a str),
    Other(Value),
}

/// Reads each dictionary once, and only when a column needs it.
pub(crate) struct Codebooks<'a> {
    workspace: &'a Workspace,
    dictionaries: HashMap<Table, Arc<Words>>,
}

impl<'a> Codebooks<'a> {
    pub fn new(workspace: &'a Workspace) -> Self {
        Self { workspace, dictionaries: HashMap::new() }
    }

    pub fn of(&mut self, encoding: &Encoding) -> Result<Codebook> {
        Ok(match encoding {
            Encoding::Bool => Codebook::Bool,
            Encoding::Integer => Codebook::Integer,
            Encoding::Decimal { scale } => Codebook::Decimal { scale: *scale },
            Encoding::Date => Codebook::Date,
            &Encoding::Clock { clock, scale } => Codebook::Clock { clock, scale },
            Encoding::Text { dictionary } => {
                if !self.dictionaries.contains_key(dictionary) {
                    let words = Words::read(dictionary, self.workspace)?;
                    self.dictionaries.insert(dictionary.clone(), Arc::new(words));
                }
                Codebook::Text(Arc::clone(&self.dictionaries[dictionary]))
            }
        })
    }

    pub fn all<'e>(
        &mut self,
        encodings: impl IntoIterator<Item = &'e Encoding>,
    ) -> Result<Vec<Codebook>> {
        encodings.into_iter().map(|encoding| self.of(encoding)).collect()
    }
}

impl Words {
    fn read(dictionary: &Table, workspace: &Workspace) -> Result<Self> {
        let mut words = Self { table: dictionary.clone(), text: String::new(), bounds: vec![0] };
        workspace.batches(&sql::decode::words(dictionary), |batch| {
            let values = (batch.column(0).as_string_opt::<i32>())
                .ok_or_else(|| Error::internal("a dictionary does not hold text"))?;
            for word in values {
                words.text.push_str(word.unwrap_or_default());
                words.bounds.push(words.text.len());
            }
            Ok(())
        })?;
        Ok(words)
    }
}

impl Codebook {
    pub fn encoding(&self) -> Encoding {
        match self {
            Self::Bool => Encoding::Bool,
            Self::Integer => Encoding::Integer,
            Self::Decimal { scale } => Encoding::Decimal { scale: *scale },
            Self::Date => Encoding::Date,
            &Self::Clock { clock, scale } => Encoding::Clock { clock, scale },
            Self::Text(words) => Encoding::Text { dictionary: words.table.clone() },
        }
    }

    pub fn cell(&self, code: i64) -> Cell<'_> {
        Cell::Other(match self {
            Self::Bool => Value::Bool(code != 0),
            Self::Integer => Value::Int(code),
            Self::Decimal { scale } => Value::Decimal(Decimal::new(code, *scale)),
            Self::Date => Value::Date(code.clamp(i32::MIN.into(), i32::MAX.into()) as i32),
            Self::Clock { clock, scale } => clock.value(code.saturating_mul(Clock::step(*scale))),
            Self::Text(words) => {
                let at = code as usize;
                return Cell::Text(&words.text[words.bounds[at]..words.bounds[at + 1]]);
            }
        })
    }

    pub fn value(&self, code: i64) -> Value {
        match self.cell(code) {
            Cell::Text(text) | Cell::Bare(text) => Value::Text(text.to_owned()),
            Cell::Other(value) => value,
        }
    }
}

impl Cell<'_> {
    /// Appends it as JSON. Numbers are numbers, and a date is a string.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        let string = |out: &mut Vec<u8>, text: &str| {
            serde_json::to_writer(out, text).expect("a string can be written to memory");
        };
        match self {
            Cell::Text(text) => string(out, text),
            Cell::Bare(text) => out.extend_from_slice(text.as_bytes()),
            Cell::Other(Value::Int(number)) => {
                out.extend_from_slice(itoa::Buffer::new().format(*number).as_bytes());
            }
            Cell::Other(value @ (Value::Bool(_) | Value::Decimal(_))) => {
                out.extend_from_slice(value.to_string().as_bytes());
            }
            Cell::Other(value) => string(out, &value.to_string()),
        }
    }

    /// Appends a row as a JSON array.
    pub fn write_json_row(
        row: impl IntoIterator<Item = impl Into<Option<Self>>>,
        out: &mut Vec<u8>,
    ) {
        out.push(b'[');
        for (position, cell) in row.into_iter().enumerate() {
            if position > 0 {
                out.push(b',');
            }
            match cell.into() {
                Some(cell) => cell.write_json(out),
                None => out.extend_from_slice(b"null"),
            }
        }
        out.push(b']');
    }
}

impl<'a> From<&'a Value> for Cell<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Text(text) => Cell::Text(text),
            other => Cell::Other(other.clone()),
        }
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cell::Text(text) | Cell::Bare(text) => f.write_str(text),
            Cell::Other(value) => value.fmt(f),
        }
    }
}
