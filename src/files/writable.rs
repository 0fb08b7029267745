//! Tells beforehand whether the last step of writing a file would fail, and changes nothing.

use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use rustix::fs::{Access, AtFlags, CWD, Mode, accessat};

/// Fails unless a file can be written in place, or a folder can get new entries.
pub(crate) fn may_write(path: &Path) -> io::Result<()> {
    let access = if path.is_dir() { Access::WRITE_OK | Access::EXEC_OK } else { Access::WRITE_OK };
    Ok(accessat(CWD, path, access, AtFlags::EACCESS)?)
}

/// Fails unless a rename can put a file at this path, given a folder that can be written.
pub(crate) fn may_replace(path: &Path) -> io::Result<()> {
    let old = match path.symlink_metadata() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let text = path.as_os_str().as_bytes();
            let as_folder = text.ends_with(b"/") || text.ends_with(b"/.");
            return if as_folder { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(()) };
        }
        old => old?,
    };
    // In a sticky folder, such as /tmp, a file is replaced only by its owner or the folder's.
    let folder = std::path::absolute(path)?.parent().unwrap_or(path).metadata()?;
    // SAFETY: `geteuid` takes no pointers, and cannot fail.
    let user = unsafe { libc::geteuid() };
    let sticky = Mode::from_raw_mode(folder.mode() as _).contains(Mode::SVTX);
    if sticky && ![0, old.uid(), folder.uid()].contains(&user) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    Ok(())
}
