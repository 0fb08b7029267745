//! Users' text must not steer a terminal, so control characters are spelt out, as in JSON.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

/// Escapes every control character but those in `kept`.
pub(super) fn escape<'a>(text: &'a str, kept: &[char]) -> Cow<'a, str> {
    let unsafe_here = |c: char| c.is_control() && !kept.contains(&c);
    if !text.contains(unsafe_here) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            _ if !unsafe_here(c) => escaped.push(c),
            '\n' => escaped.push_str("\\n"),
            '\r' => escaped.push_str("\\r"),
            '\t' => escaped.push_str("\\t"),
            _ => write!(escaped, "\\u{:04x}", u32::from(c)).expect("a string grows"),
        }
    }
    Cow::Owned(escaped)
}

/// What lays text out, and does no harm.
pub(super) const LAYOUT: &[char] = &['\n', '\t'];

/// Escapes a stream a line at a time, since a write may end inside a character.
pub(super) struct Escaping<W> {
    inner: W,
    pending: Vec<u8>,
}

impl<W: Write> Escaping<W> {
    pub fn new(inner: W) -> Self {
        Self { inner, pending: Vec::new() }
    }

    fn pass(&mut self, length: usize) -> io::Result<()> {
        let text = String::from_utf8_lossy(&self.pending[..length]);
        let result = self.inner.write_all(escape(&text, LAYOUT).as_bytes());
        self.pending.drain(..length);
        result
    }
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let before = self.pending.len();
        self.pending.extend_from_slice(bytes);
        if let Some(last) = memchr::memrchr(b'\n', bytes) {
            self.pass(before + last + 1)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass(self.pending.len())?;
        self.inner.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_control_character_is_escaped_even_when_a_write_splits_it() {
        let mut shown = Vec::new();
        let mut out = Escaping::new(&mut shown);
        for byte in "a\u{1b}[2J\u{9b}é\r\nb".bytes() {
            out.write_all(&[byte]).unwrap();
        }
        out.flush().unwrap();
        assert_eq!(String::from_utf8(shown).unwrap(), "a\\u001b[2J\\u009bé\\r\nb");
    }
}
