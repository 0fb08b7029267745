//! Bytes to UTF-8, in the one place that reads text. A mark or `--encoding` decides. Without
//! either, text that is not UTF-8 or UTF-16 is taken for Windows-1252, and a warning says so.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::files::{BLOCK, copy_all, first_bytes, scratch_file, unreadable};
use super::places::{Site, about};
use crate::diagnostic::{Error, Result, Source, Warning};
use crate::engine::Workspace;

const GZIP: [u8; 2] = [0x1f, 0x8b];

/// Reads a specification, a structure or a file of views.
pub(crate) fn read_text(
    path: &Path,
    encoding: Option<&str>,
    warnings: &mut Vec<Warning>,
) -> Result<Arc<Source>> {
    let name = path.display().to_string();
    let mut bytes = std::fs::read(path).map_err(|error| unreadable(path, &error))?;
    if bytes.starts_with(&GZIP) {
        let packed = std::mem::take(&mut bytes);
        let unpacked = MultiGzDecoder::new(&packed[..]).read_to_end(&mut bytes);
        unpacked.map_err(|error| unreadable(path, &error))?;
    }
    // `--encoding` is meant for the odd file, and a specification beside it is often UTF-8.
    let valid = std::str::from_utf8(&bytes).is_ok();
    let chosen = encoding.map(named).transpose()?.filter(|_| !valid);
    let encoding = detect(&name, &bytes, chosen, || first_not_utf8(&bytes[..]), warnings)?;
    let mut text = Vec::with_capacity(bytes.len());
    transcode(&name, &bytes[..], encoding, &mut text)?;
    let text = String::from_utf8(text).map_err(|error| about(&name, format!("{name}: {error}")))?;
    Ok(Source::new(name, text))
}

/// A regular file that holds the text in UTF-8, with no mark: `path` itself, if it is one.
pub(super) fn as_utf8(
    name: &str,
    path: &Path,
    chosen: Option<&'static Encoding>,
    workspace: &Workspace,
    warnings: &mut Vec<Warning>,
) -> Result<PathBuf> {
    let failed = |error: io::Error| unreadable(Path::new(name), &error);
    let mut path = path.to_owned();
    let mut head = first_bytes(&path).map_err(failed)?;
    if head.starts_with(&GZIP) {
        let (mut copy, unpacked) = scratch_file(workspace)?;
        let mut packed = MultiGzDecoder::new(File::open(&path).map_err(failed)?);
        copy_all(&mut packed, &mut copy, name, workspace)?;
        path = unpacked;
        head = first_bytes(&path).map_err(failed)?;
    }
    let encoding = detect(name, &head, chosen, || first_not_utf8(File::open(&path)?), warnings)?;
    tracing::debug!(file = name, encoding = encoding.name(), "decoding text");
    if encoding == UTF_8 && chosen.is_none() && Encoding::for_bom(&head).is_none() {
        return Ok(path);
    }
    let (copy, decoded) = scratch_file(workspace)?;
    transcode(name, File::open(&path).map_err(failed)?, encoding, &mut BufWriter::new(copy))?;
    Ok(decoded)
}

/// The first few thousand bytes of a file as text, roughly: only its ASCII is sure to be right.
pub(super) fn rough_start(path: &Path) -> String {
    let mut head = Vec::new();
    let packed = File::open(path).map(|file| MultiGzDecoder::new(file).take(4096));
    if packed.and_then(|mut packed| packed.read_to_end(&mut head)).is_err() {
        head = first_bytes(path).unwrap_or_default();
    }
    String::from_utf8_lossy(&head).replace(['\0', '\u{feff}', '\u{fffd}'], "")
}

/// The encoding that `--encoding` names.
pub(super) fn named(label: &str) -> Result<&'static Encoding> {
    let spellings = [label.to_owned(), label.replace('_', "-"), label.replace(['-', '_'], "")];
    let known = |spelling: &String| Encoding::for_label_no_replacement(spelling.as_bytes());
    spellings.iter().find_map(known).ok_or_else(|| {
        Error::usage(format!("no encoding is named `{label}`"))
            .hint("some names are utf-8, utf-16le, windows-1252, iso-8859-2, macintosh, shift_jis")
    })
}

fn detect(
    name: &str,
    head: &[u8],
    chosen: Option<&'static Encoding>,
    not_utf8: impl FnOnce() -> io::Result<Option<usize>>,
    warnings: &mut Vec<Warning>,
) -> Result<&'static Encoding> {
    if head.starts_with(&[0xff, 0xfe, 0, 0]) || head.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(about(name, format!("{name} is in UTF-32")).hint("save it as UTF-8"));
    }
    let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or(chosen).or_else(|| unmarked_utf16(head)) {
        return Ok(encoding);
    }
    if head.starts_with(b"PK\x03\x04") || head.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(about(name, format!("{name} is a workbook or an archive, not text"))
            .hint("save each sheet as CSV, or unpack the archive"));
    }
    let Some(line) = not_utf8().map_err(|error| unreadable(Path::new(name), &error))? else {
        return Ok(UTF_8);
    };
    if head.contains(&0) {
        return Err(about(
            name,
            format!("{name} is not text, nor a DuckDB, SQLite or Parquet file"),
        ));
    }
    let guess =
        Error::data(format!("{name}:{line} is not UTF-8, so the file is read as Windows-1252"));
    let guess = Site::line(name, line).mark(guess);
    warnings.push(guess.hint("--encoding NAME settles it").into_warning());
    Ok(WINDOWS_1252)
}

/// Digits, separators and line breaks have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |side| head.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let lopsided = |many: usize, few: usize| many * 8 > head.len() && few * 8 < many;
    (lopsided(odd, even).then_some(UTF_16LE)).or(lopsided(even, odd).then_some(UTF_16BE))
}

/// The first line that is not UTF-8.
fn first_not_utf8(mut input: impl Read) -> io::Result<Option<usize>> {
    let mut block = vec![0; BLOCK];
    let (mut kept, mut line) = (0, 1);
    loop {
        let end = kept + input.read(&mut block[kept..])?;
        if end == kept {
            return Ok((kept > 0).then_some(line));
        }
        let fault = std::str::from_utf8(&block[..end]).err();
        let valid = fault.map_or(end, |fault| fault.valid_up_to());
        line += memchr::memchr_iter(b'\n', &block[..valid]).count();
        if fault.is_some_and(|fault| fault.error_len().is_some()) {
            return Ok(Some(line));
        }
        block.copy_within(valid..end, 0);
        kept = end - valid;
    }
}

fn transcode(
    name: &str,
    mut input: impl Read,
    encoding: &'static Encoding,
    output: &mut impl Write,
) -> Result<()> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let (mut bytes, mut text) = (vec![0; BLOCK], vec![0; 4 * BLOCK]);
    let mut line = 1;
    loop {
        let count = input.read(&mut bytes).map_err(|error| unreadable(Path::new(name), &error))?;
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&bytes[..count], &mut text, count == 0);
        line += memchr::memchr_iter(b'\n', &text[..written]).count();
        if result != DecoderResult::InputEmpty {
            return Err(Site::line(name, line)
                .error(format!("this is not {}", encoding.name()))
                .hint("name its encoding with --encoding, or save it again as UTF-8"));
        }
        output.write_all(&text[..written]).map_err(Error::of_temporary_file)?;
        if count == 0 {
            return output.flush().map_err(Error::of_temporary_file);
        }
    }
}
