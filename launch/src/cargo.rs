//! Files that are taken to where workers run.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::LaunchError;

/// A file's content, read once so that every worker gets the same.
pub(crate) struct Cargo {
    pub(crate) bytes: Vec<u8>,
    pub(crate) digest: String,
    pub(crate) is_program: bool,
}

impl Cargo {
    pub(crate) fn read(path: &Path) -> Result<Self, LaunchError> {
        let read = || -> io::Result<Self> {
            let (bytes, mode) = (fs::read(path)?, path.metadata()?.permissions().mode());
            Ok(Self { digest: digest(&bytes), bytes, is_program: mode & 0o100 != 0 })
        };
        read().map_err(|error| LaunchError::Failed(format!("cannot read {}: {error}", path.display())))
    }

    /// This very program, even if an upgrade has replaced its file.
    pub(crate) fn own_program() -> Result<Self, LaunchError> {
        Self::read("/proc/self/exe".as_ref())
    }
}

/// SHA-256, in hexadecimal.
pub fn digest(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Replaces the file at `path`, so that a reader sees the old one or the new one and never a part.
pub fn write_whole(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let mut draft = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    draft.write_all(bytes)?;
    draft.as_file().set_permissions(Permissions::from_mode(mode))?;
    draft.as_file().sync_all()?;
    // A program that is still open for writing cannot be run.
    Ok(draft.into_temp_path().persist(path)?)
}
