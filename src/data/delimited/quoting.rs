//! Writes a row of CSV that reads back as it went in.
//!
//! The `csv` crate is not used for this, since it cannot quote one chosen cell. With its least
//! quoting, ` a ` reads back as `a`, and `\N` as an empty cell, as the test below shows. Its other
//! styles put quotes around every name.

use std::io::{self, Write};

use crate::data::reading::guarded;
use crate::table::ValueRef;

/// Quotes whatever would not be read back as it is, whichever separator a reader tries.
pub(super) fn write_row<'a>(
    row: impl IntoIterator<Item = &'a ValueRef<'a>>,
    verbatim: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    for (position, cell) in row.into_iter().enumerate() {
        out.write_all(&b","[..usize::from(position > 0)])?;
        let ValueRef::Text(text) = cell else {
            write!(out, "{cell}")?;
            continue;
        };
        let text = if verbatim { (*text).into() } else { guarded(text) };
        if text.contains(['"', ',', ';', '\t', '|', '\n', '\r'])
            || text.trim() != text
            || text == "\\N"
        {
            write!(out, "\"{}\"", text.replace('"', "\"\""))?;
        } else {
            out.write_all(text.as_bytes())?;
        }
    }
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::super::records::TextRecords;
    use super::{ValueRef, write_row};

    const AWKWARD: [&str; 5] = ["plain", " a ", "\\N", "a;b", "say \"hi\""];

    fn read_back(bytes: &[u8]) -> Vec<String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let mut records = TextRecords::open("", file.path(), b',').unwrap();
        assert!(records.advance().unwrap());
        (0..records.width()).map(|at| records.text(at).into_owned()).collect()
    }

    #[test]
    fn only_what_would_read_back_otherwise_is_quoted() {
        let mut ours = Vec::new();
        write_row(&AWKWARD.map(ValueRef::Text), true, &mut ours).unwrap();
        assert_eq!(ours, b"plain,\" a \",\"\\N\",\"a;b\",\"say \"\"hi\"\"\"\n");
        assert_eq!(read_back(&ours), AWKWARD);
        let mut theirs = csv::Writer::from_writer(Vec::new());
        theirs.write_record(AWKWARD).unwrap();
        assert_eq!(read_back(&theirs.into_inner().unwrap())[1..3], ["a", ""]);
    }
}
