//! DIMACS text. A second thread formats and writes while the next clauses are computed.
//!
//! The header's counts are known last, so it has a fixed size and is written over a blank one.
//! Where that cannot be done, as in a pipe, the text goes through a temporary file first.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::sync::mpsc;
use std::thread;

use super::clauses::{Chunk, Lit};
use super::encode::{Encoded, LeftToSolver, encode};
use crate::diagnostic::{Error, Result};
use crate::files::OutputFile;
use crate::model::Model;
use crate::solve::mapping::{BySymbol, TupleVariables};
use crate::solve::summary::Summary;
use crate::solve::task::SearchTask;

const HEADER_BYTES: usize = 64;
const CHUNKS_IN_FLIGHT: usize = 16;
const COPY_BYTES: u64 = 1 << 22;

/// Writes a CNF that stands alone. The caller commits the file.
pub(crate) fn write_dimacs(
    model: &Model,
    task: &SearchTask,
    output: &mut OutputFile,
) -> Result<(Summary, BySymbol<TupleVariables>)> {
    let SearchTask { control, scratch, .. } = task;
    let parts = |encoded: Encoded| (encoded.summary, encoded.mapped);
    if let Some(file) = output.seekable() {
        return write_seekable(model, task, file, |error| output.failure(&error)).map(parts);
    }
    tracing::debug!("the output cannot seek, so the CNF goes through a temporary file");
    let failure = Error::of_temporary_file;
    let mut spool = tempfile::tempfile_in(scratch).map_err(failure)?;
    let encoded = write_seekable(model, task, &spool, failure)?;
    spool.rewind().map_err(failure)?;
    loop {
        control.check()?;
        let copied = io::copy(&mut io::Read::take(&spool, COPY_BYTES), &mut output.file());
        if copied.map_err(|error| output.failure(&error))? == 0 {
            return Ok(parts(encoded));
        }
    }
}

fn write_seekable(
    model: &Model,
    task: &SearchTask,
    mut file: &File,
    failure: impl Fn(io::Error) -> Error,
) -> Result<Encoded> {
    file.write_all(header(0, 0).as_bytes()).map_err(&failure)?;
    let (sender, chunks) = mpsc::sync_channel::<Chunk>(CHUNKS_IN_FLIGHT);
    let (encoded, written) = thread::scope(|scope| {
        let writer = scope.spawn(move || {
            let mut text = DimacsText::default();
            chunks.into_iter().try_for_each(|chunk| file.write_all(text.of(&chunk.literals)))
        });
        let sink = move |chunk| {
            task.control.check()?;
            sender.send(chunk).map_err(|_| Error::io("the CNF could not be written"))
        };
        (encode(model, task, LeftToSolver::default(), Box::new(sink)), writer.join())
    });
    written.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(&failure)?;
    let encoded = encoded?;
    let Summary { variables, clauses, .. } = encoded.summary;
    file.rewind().map_err(&failure)?;
    file.write_all(header(variables, clauses).as_bytes()).map_err(&failure)?;
    Ok(encoded)
}

/// The problem line, after a comment that pads it to a fixed size.
pub(crate) fn header(variables: u64, clauses: u64) -> String {
    let problem = format!("\np cnf {variables} {clauses}\n");
    format!("{:width$}{problem}", "c groundsel", width = HEADER_BYTES - problem.len())
}

/// Formats clauses into a buffer that it keeps.
#[derive(Default)]
pub(crate) struct DimacsText(Vec<u8>);

impl DimacsText {
    /// The lines of clauses that are each ended by a 0.
    pub fn of(&mut self, literals: &[Lit]) -> &[u8] {
        let room = literals.len() * "-2147483647 ".len();
        self.0.resize(room.max(self.0.len()), 0);
        let (text, mut end) = (&mut self.0[..], 0);
        for &literal in literals {
            text[end] = b'-';
            end += usize::from(literal < 0);
            end += write_number(literal.unsigned_abs(), &mut text[end..]);
            text[end] = if literal == 0 { b'\n' } else { b' ' };
            end += 1;
        }
        &text[..end]
    }
}

/// The four digits of each number below 10,000, the first in the lowest byte.
static DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        table[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    table
};

/// Gives the number of digits. Up to eight are made in one word, with no branch on their count.
#[inline]
fn write_number(number: u32, text: &mut [u8]) -> usize {
    if number >= 100_000_000 {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(number).as_bytes();
        text[..digits.len()].copy_from_slice(digits);
        return digits.len();
    }
    let (high, low) = (DIGITS[number as usize / 10_000], DIGITS[number as usize % 10_000]);
    let digits = u64::from(high) | u64::from(low) << 32;
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    let ascii = (digits | u64::from_le_bytes([b'0'; 8])) >> (8 * zeros);
    text[..8].copy_from_slice(&ascii.to_le_bytes());
    8 - zeros as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_are_written_in_full() {
        let mut text = DimacsText::default();
        for power in (0..10).map(|exponent| 10_i32.pow(exponent)) {
            let clause = [power, -(power + 1), (power - 1).max(1), -Lit::MAX, 0];
            let expected = clause.map(|literal| literal.to_string()).join(" ") + "\n";
            assert_eq!(text.of(&clause), expected.as_bytes());
        }
    }

    #[test]
    fn the_header_has_one_size() {
        assert_eq!(header(0, 0).len(), header(Lit::MAX as u64, u64::MAX).len());
    }
}
