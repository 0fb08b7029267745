//! A code is read back without a query or an allocation, so printing costs only its bytes.

use std::collections::HashMap;
use std::sync::Arc;

use duckdb::arrow::array::AsArray;

use super::value_ref::ValueRef;
use crate::catalogue::{Encoding, TableName};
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
    table: TableName,
    text: String,
    bounds: Vec<usize>,
}

/// Reads each dictionary once, and only when a column needs it.
pub(crate) struct Codebooks<'a> {
    workspace: &'a Workspace,
    dictionaries: HashMap<TableName, Arc<Words>>,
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
    pub fn get(&self, code: i64) -> &str {
        &self.text[self.bounds[code as usize]..self.bounds[code as usize + 1]]
    }

    fn read(dictionary: &TableName, workspace: &Workspace) -> Result<Self> {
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

    pub fn cell(&self, code: i64) -> ValueRef<'_> {
        ValueRef::Other(match self {
            Self::Bool => Value::Bool(code != 0),
            Self::Integer => Value::Int(code),
            Self::Decimal { scale } => Value::Decimal(Decimal::new(code, *scale)),
            Self::Date => Value::Date(code.clamp(i32::MIN.into(), i32::MAX.into()) as i32),
            Self::Clock { clock, scale } => clock.value(code.saturating_mul(Clock::step(*scale))),
            Self::Text(words) => return ValueRef::Text(words.get(code)),
        })
    }

    /// The distance between codes that lie this far apart, in days for dates and seconds for clocks.
    pub fn amount(&self, codes: i128) -> String {
        let places = match *self {
            Self::Decimal { scale } | Self::Clock { scale, .. } => scale as usize,
            _ => 0,
        };
        let digits = format!("{:0>width$}", codes.unsigned_abs(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let (sign, fraction) = (if codes < 0 { "-" } else { "" }, fraction.trim_end_matches('0'));
        format!("{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
    }

    pub fn value(&self, code: i64) -> Value {
        self.cell(code).into_value()
    }
}
