//! An extended relation in the user's values. A row whose formula is false is no row.

use crate::diagnostic::Result;
use crate::engine::Workspace;
use crate::ground::ExtendedRelation;
use crate::logic::Value;
use crate::model::{FALSE, Literal};
use crate::sql;
use crate::table::{Codebook, Codebooks};

pub(crate) struct Extended {
    pub variables: Vec<String>,
    codebooks: Vec<Codebook>,
    /// Row after row, each with its formula last.
    codes: Vec<i64>,
}

impl Extended {
    pub fn read(answer: &ExtendedRelation, workspace: &Workspace) -> Result<Self> {
        let width = answer.variables.len();
        let mut codes = Vec::new();
        workspace.stream(&sql::decode::answer(&answer.query, width), |batch| {
            for row in (0..batch.rows).filter(|&row| batch.columns[width][row] != FALSE) {
                codes.extend(batch.columns.iter().map(|column| column[row]));
            }
            Ok(())
        })?;
        let (variables, encodings): (_, Vec<_>) =
            answer.variables.iter().map(|(variable, of)| (variable.name.to_string(), of)).unzip();
        Ok(Self { variables, codebooks: Codebooks::new(workspace).all(encodings)?, codes })
    }

    /// In order: the value of each variable, and the formula.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (impl Iterator<Item = Value>, Literal)> {
        let width = self.codebooks.len();
        self.codes.chunks(width + 1).map(move |row| {
            (row.iter().zip(&self.codebooks).map(|(&code, book)| book.value(code)), row[width])
        })
    }
}
