//! Finds the rows and cells of delimited text in a buffer of fixed size, and copies nothing.
//!
//! It differs from a strict reader in what people's files need: spaces around a cell are not part
//! of it, any line ending will do, and a row with no text is no row. It notes whether it met any
//! of that, since DuckDB reads only a file that is tidy.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::data::files::unreadable;
use crate::data::places::Site;
use crate::diagnostic::{Error, Result};

const NO_BREAK_SPACE: &[u8] = "\u{a0}".as_bytes();

pub(super) struct TextRecords<'a> {
    name: &'a str,
    file: File,
    buffer: Vec<u8>,
    /// The part of the buffer that is read and not yet used.
    rest: Range<usize>,
    finished: bool,
    separator: u8,
    next_line: usize,
    cells: Vec<CellBytes>,
    /// The kinds of line ending so far, as bits: LF, CRLF, CR.
    endings: u8,
    loose: bool,
    /// The lines of rows to pass over, in order.
    pub skipped: &'a [usize],
    /// Where the current row starts.
    pub line: usize,
    /// Whether a row with no text came right before the current one.
    pub after_blank: bool,
    pub has_breaks: bool,
    pub longest: usize,
}

struct CellBytes {
    bytes: Range<usize>,
    quoted: bool,
}

impl<'a> TextRecords<'a> {
    pub fn open(name: &'a str, path: &Path, separator: u8) -> Result<Self> {
        Ok(Self {
            name,
            file: File::open(path).map_err(|error| unreadable(path, &error))?,
            buffer: vec![0; 1 << 16],
            rest: 0..0,
            finished: false,
            separator,
            next_line: 1,
            cells: Vec::new(),
            endings: 0,
            loose: false,
            skipped: &[],
            line: 0,
            after_blank: false,
            has_breaks: false,
            longest: 0,
        })
    }

    /// Whether a strict reader would have seen the same rows and cells so far.
    pub fn is_tidy(&self) -> bool {
        !self.loose && self.endings <= 2
    }

    pub fn is_crlf(&self) -> bool {
        self.endings == 2
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// A cell of the current row, as written between its quotes. An unquoted `\N` is empty.
    pub fn raw(&self, column: usize) -> &[u8] {
        let cell = &self.cells[column];
        let bytes = &self.buffer[cell.bytes.clone()];
        if bytes == b"\\N" && !cell.quoted { b"" } else { bytes }
    }

    pub fn text(&self, column: usize) -> Cow<'_, str> {
        let text = String::from_utf8_lossy(self.raw(column));
        if self.cells[column].quoted && text.contains('"') {
            return text.replace("\"\"", "\"").into();
        }
        text
    }

    /// Moves to the next row that has any text.
    pub fn advance(&mut self) -> Result<bool> {
        self.after_blank = false;
        loop {
            if self.rest.is_empty() && self.finished {
                return Ok(false);
            }
            let Some(end) = self.split_row()? else {
                self.fill()?;
                continue;
            };
            self.longest = self.longest.max(end - self.rest.start);
            self.rest.start = end;
            let has_text = self.cells.iter().any(|cell| !cell.bytes.is_empty());
            if has_text && self.skipped.binary_search(&self.line).is_err() {
                return Ok(true);
            }
            (self.loose, self.after_blank) = (true, true);
        }
    }

    /// Takes the next line if it is nothing but canonical integers, as many as `row` holds.
    pub fn take_integers(&mut self, row: &mut [i64]) -> bool {
        let mut bytes = &self.buffer[self.rest.clone()];
        let last = row.len() - 1;
        for (column, slot) in row.iter_mut().enumerate() {
            let Some((value, rest)) = leading_integer(bytes) else { return false };
            *slot = value;
            let (ending, rest) = match rest {
                [next, rest @ ..] if column < last && *next == self.separator => (0, rest),
                [b'\n', rest @ ..] if column == last => (1, rest),
                [b'\r', b'\n', rest @ ..] if column == last => (2, rest),
                _ => return false,
            };
            self.endings |= ending;
            bytes = rest;
        }
        self.rest.start = self.rest.end - bytes.len();
        self.next_line += 1;
        true
    }

    fn fill(&mut self) -> Result<()> {
        self.buffer.copy_within(self.rest.clone(), 0);
        self.rest = 0..self.rest.len();
        if self.rest.end == self.buffer.len() {
            self.buffer.resize(self.buffer.len() * 2, 0);
        }
        let read = self.file.read(&mut self.buffer[self.rest.end..]);
        let count = read.map_err(|error| unreadable(Path::new(self.name), &error))?;
        self.rest.end += count;
        self.finished = count == 0;
        Ok(())
    }

    /// Finds the cells of one row, and gives its end. `None` means that more must be read first.
    fn split_row(&mut self) -> Result<Option<usize>> {
        self.cells.clear();
        self.line = self.next_line;
        let (mut at, mut breaks) = (self.rest.start, 0);
        loop {
            let Some(end) = self.split_cell(at, &mut breaks)? else { return Ok(None) };
            let (ending, length) = match &self.buffer[end..self.rest.end] {
                [] | [b'\r'] if !self.finished => return Ok(None),
                [] => (0, 0),
                [b'\n', ..] => (1, 1),
                [b'\r', b'\n', ..] => (2, 2),
                [b'\r', ..] => (4, 1),
                _ => {
                    at = end + 1;
                    continue;
                }
            };
            self.endings |= ending;
            self.has_breaks |= breaks > 0;
            self.next_line += breaks + 1;
            return Ok(Some(end + length));
        }
    }

    /// Adds the cell that starts at `at`, and gives the place of whatever ends it.
    fn split_cell(&mut self, at: usize, breaks: &mut usize) -> Result<Option<usize>> {
        let plain = self.until_delimiter(at);
        let bytes = self.trimmed(plain.clone());
        if bytes.is_empty() || self.buffer[bytes.start] != b'"' {
            self.loose |= bytes != plain || self.buffer[bytes.clone()].contains(&b'"');
            self.cells.push(CellBytes { bytes, quoted: false });
            return Ok(Some(plain.end));
        }
        let Some(close) = self.closing_quote(bytes.start + 1) else {
            return if self.finished { Err(self.bad_quote("is never closed")) } else { Ok(None) };
        };
        let after = self.until_delimiter(close + 1);
        if after.end == self.rest.end && !self.finished {
            return Ok(None);
        }
        if !self.trimmed(after.clone()).is_empty() {
            return Err(self.bad_quote("has text after its end"));
        }
        let inside = bytes.start + 1..close;
        let text = &self.buffer[inside.clone()];
        let lone_return = |i: usize| text[i] == b'\r' && text.get(i + 1) != Some(&b'\n');
        let found = memchr::memchr2_iter(b'\n', b'\r', text);
        *breaks += found.filter(|&i| text[i] == b'\n' || lone_return(i)).count();
        self.loose |= bytes.start != at || !after.is_empty() || inside.is_empty();
        self.cells.push(CellBytes { bytes: inside, quoted: true });
        Ok(Some(after.end))
    }

    fn until_delimiter(&self, at: usize) -> Range<usize> {
        let bytes = &self.buffer[at..self.rest.end];
        let ends = |&byte: &u8| byte == self.separator || byte == b'\n' || byte == b'\r';
        at..at + bytes.iter().position(ends).unwrap_or(bytes.len())
    }

    fn trimmed(&self, mut range: Range<usize>) -> Range<usize> {
        loop {
            match &self.buffer[range.clone()] {
                [b' ' | b'\t', ..] => range.start += 1,
                [.., b' ' | b'\t'] => range.end -= 1,
                bytes if bytes.starts_with(NO_BREAK_SPACE) => range.start += 2,
                bytes if bytes.ends_with(NO_BREAK_SPACE) => range.end -= 2,
                _ => return range,
            }
        }
    }

    fn closing_quote(&self, mut at: usize) -> Option<usize> {
        loop {
            at += memchr::memchr(b'"', &self.buffer[at..self.rest.end])?;
            if self.buffer[at + 1..self.rest.end].first() != Some(&b'"') {
                return Some(at);
            }
            at += 2;
        }
    }

    fn bad_quote(&self, problem: &str) -> Error {
        let cell = Site::line(self.name, self.line).column(self.cells.len());
        cell.error(format!("a quoted cell {problem}"))
            .hint("a quote inside a quoted cell is written twice: \"say \"\"hi\"\"\"")
    }
}

/// The integer at the start of `bytes` and what follows it, if it is written as it would be printed.
#[inline]
pub(super) fn leading_integer(bytes: &[u8]) -> Option<(i64, &[u8])> {
    let negative = bytes.first() == Some(&b'-');
    let digits = &bytes[usize::from(negative)..];
    let (mut value, mut length) = (0_u64, 0);
    while let Some(digit @ 0..=9) = digits.get(length).map(|byte| byte.wrapping_sub(b'0')) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit));
        length += 1;
    }
    if !(1..=19).contains(&length) || digits[0] == b'0' && (length > 1 || negative) {
        return None;
    }
    let value =
        if negative { 0_i64.checked_sub_unsigned(value)? } else { value.try_into().ok()? };
    Some((value, &digits[length..]))
}
