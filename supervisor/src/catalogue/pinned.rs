//! A file that is part of a solver's definition.

use std::collections::hash_map::{Entry, HashMap};
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use sha2::{Digest, Sha256};

type Stamp = (u64, u64, i64, i64);

#[derive(Debug)]
pub(super) struct PinnedFile {
    pub(super) path: PathBuf,
    pub(super) digest: String,
    /// How the file looked when it was last read, and whether it then had the digest.
    last_read: Mutex<(Stamp, bool)>,
}

/// The files that have been pinned, so that the methods of a sweep read theirs once.
#[derive(Default)]
pub(super) struct Pins(HashMap<PathBuf, Arc<PinnedFile>>);

impl Pins {
    pub(super) fn pin(&mut self, path: &Path) -> io::Result<&Arc<PinnedFile>> {
        Ok(match self.0.entry(path.to_owned()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(PinnedFile::new(path.to_owned())?.into()),
        })
    }
}

impl PinnedFile {
    fn new(path: PathBuf) -> io::Result<Self> {
        Ok(Self {
            last_read: Mutex::new((stamp(&path)?, true)),
            digest: digest_of(File::open(&path)?)?,
            path,
        })
    }

    pub(super) fn is_unchanged(&self) -> bool {
        let Ok(now) = stamp(&self.path) else { return false };
        let mut last_read = self.last_read.lock().unwrap_or_else(PoisonError::into_inner);
        if last_read.0 != now {
            let Ok(digest) = File::open(&self.path).and_then(digest_of) else { return false };
            *last_read = (now, digest == self.digest);
        }
        last_read.1
    }
}

fn stamp(path: &Path) -> io::Result<Stamp> {
    let file = fs::metadata(path)?;
    if !file.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    Ok((file.ino(), file.size(), file.ctime(), file.ctime_nsec()))
}

/// SHA-256, in hexadecimal.
pub(super) fn digest_of(mut content: impl Read) -> io::Result<String> {
    let (mut digest, mut buffer) = (Sha256::new(), vec![0; 64 << 10]);
    loop {
        match content.read(&mut buffer)? {
            0 => return Ok(hex::encode(digest.finalize())),
            count => digest.update(&buffer[..count]),
        }
    }
}
