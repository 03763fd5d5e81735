//! The ZIP file itself. One that other programs could unpack differently is refused.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use zip::ZipArchive;

use crate::format::{FILES, MANIFEST};

/// Far more than it takes to find and read a directory of seven files.
const MAX_DIRECTORY_BYTES: u64 = 4 << 20;

pub(crate) type Zip<'a> = ZipArchive<Cursor<'a>>;

/// A reader with a position of its own, so that two of the archive's files can be read side by side.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    file: &'a File,
    position: u64,
    /// The bytes that may still be read.
    allowance: Arc<AtomicU64>,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read_at(buffer, self.position)?;
        self.allowance
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(count as u64))
            .map_err(|_| io::Error::other("its list of files is missing or too long"))?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Cursor<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.file.metadata()?.len().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

pub(crate) fn open(file: &File) -> Result<Zip<'_>, String> {
    let allowance = Arc::new(AtomicU64::new(MAX_DIRECTORY_BYTES));
    let zip = ZipArchive::new(Cursor { file, position: 0, allowance: allowance.clone() });
    allowance.store(u64::MAX, Ordering::Relaxed);
    zip.map_err(|error| format!("this is not a ZIP file, or it is cut short: {error}"))
}

/// Requires that `zip` holds an archive's files, each once, and nothing else.
pub(crate) fn check(zip: &mut Zip<'_>) -> Result<(), String> {
    for index in 0..zip.len() {
        let entry = zip.by_index_raw(index).map_err(|error| format!("the ZIP file is damaged: {error}"))?;
        let name = String::from_utf8_lossy(entry.name_raw());
        if !entry.is_file() || name != MANIFEST && !FILES.contains(&&*name) {
            return Err(format!("{name:?}: no such file belongs in an archive"));
        }
    }
    if zip.has_duplicate_names() {
        return Err("it holds two files of one name, so other programs may unpack other results".to_owned());
    } else if zip.offset() > 0 {
        return Err("other data comes before the ZIP file".to_owned());
    }
    zip.validate_header_consistency()
        .map_err(|error| format!("the ZIP file's two lists of files differ: {error}"))
}
