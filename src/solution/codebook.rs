//! A code is read back without a query or an allocation, so printing costs only its bytes.

use std::sync::Arc;

use crate::logic::{Decimal, Value};

/// How to read the codes of one column.
#[derive(Clone, Debug)]
pub(crate) enum Codebook {
    Bool,
    Integer,
    Decimal { scale: u32 },
    Date,
    Text(Arc<Words>),
}

/// A dictionary, end to end in one string. Word `code` lies between two neighbouring `bounds`.
#[derive(Debug)]
pub(crate) struct Words {
    text: String,
    bounds: Vec<usize>,
}

/// A value that borrows its text.
pub(crate) enum Cell<'a> {
    Text(&'a str),
    Other(Value),
}

impl Codebook {
    pub fn cell(&self, code: i64) -> Cell<'_> {
        Cell::Other(match self {
            Self::Bool => Value::Bool(code != 0),
            Self::Integer => Value::Int(code),
            Self::Decimal { scale } => Value::Decimal(Decimal::new(code, *scale)),
            Self::Date => Value::Date(code.clamp(i32::MIN.into(), i32::MAX.into()) as i32),
            Self::Text(words) => {
                let at = code as usize;
                return Cell::Text(&words.text[words.bounds[at]..words.bounds[at + 1]]);
            }
        })
    }

    pub fn value(&self, code: i64) -> Value {
        match self.cell(code) {
            Cell::Text(text) => Value::Text(text.to_owned()),
            Cell::Other(value) => value,
        }
    }
}
