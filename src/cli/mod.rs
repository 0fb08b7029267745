//! The command line.

use std::ffi::OsString;
use std::io::Write;

/// Runs a command in this process, as if in a pipe, and gives its exit status.
///
/// `arguments` start with the command, as in `["solve", "colouring.idp"]`.
pub fn run(
    _arguments: impl IntoIterator<Item = impl Into<OsString>>,
    _out: &mut (dyn Write + Send),
    _err: &mut (dyn Write + Send),
) -> u8 {
    1
}
