//! A path to the server's socket that is short enough to connect to.

use std::fs::{self, DirBuilder};
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, symlink};
use std::path::{Path, PathBuf};

use nix::unistd::Uid;
use sha2::{Digest, Sha256};

use crate::PORT;
use crate::error::{Error, Result};

/// A socket's whole path holds 107 bytes.
const MAX_FOLDER_BYTES: usize = 90;

/// The socket's folder, and a link to it under /tmp if its own path will not do.
pub(crate) struct Socket {
    real: PathBuf,
    link: Option<PathBuf>,
}

impl Socket {
    pub(crate) fn in_folder(real: PathBuf) -> Self {
        let bytes = real.as_os_str().as_bytes();
        // psql reads a comma as the start of another host.
        let will_do =
            bytes.len() <= MAX_FOLDER_BYTES && real.to_str().is_some_and(|path| !path.contains(','));
        let link = (!will_do).then(|| {
            let name = hex::encode(&Sha256::digest(bytes)[..12]);
            format!("/tmp/evenload-{}/{name}", Uid::effective()).into()
        });
        Self { real, link }
    }

    pub(crate) fn folder(&self) -> &Path {
        self.link.as_ref().unwrap_or(&self.real)
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.folder().join(format!(".s.PGSQL.{PORT}"))
    }

    /// The folder, percent-encoded.
    pub(crate) fn in_url(&self) -> String {
        let encode = |&byte: &u8| match byte {
            b'/' | b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
                char::from(byte).to_string()
            }
            _ => format!("%{byte:02X}"),
        };
        self.folder().as_os_str().as_bytes().iter().map(encode).collect()
    }

    pub(crate) fn link(&self) -> Result<()> {
        let Some((link, links)) = self.link.as_deref().and_then(|link| Some((link, link.parent()?))) else {
            return Ok(());
        };
        DirBuilder::new().recursive(true).mode(0o700).create(links)?;
        // Whoever can write there could send us to a server of their own.
        let folder = links.symlink_metadata()?;
        if !folder.is_dir() || folder.uid() != Uid::effective().as_raw() || folder.mode() & 0o077 != 0 {
            return Err(Error::NotPrivate(links.to_owned()));
        }
        match symlink(&self.real, link) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error.into()),
            _ => Ok(()),
        }
    }

    pub(crate) fn unlink(&self) {
        if let Some(link) = &self.link {
            let _ = fs::remove_file(link);
        }
    }
}
