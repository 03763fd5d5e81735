//! Reads an archive's files within the limits, and holds each against the manifest.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Take};
use std::os::unix::fs::FileExt;

use serde::Deserialize;
use sha2::{Digest, Sha256};
use zip::ZipArchive;

use super::format::{
    FILES, FORMAT, Listing, MANIFEST, MAX_PIECE_BYTES, MAX_UNPACKED_BYTES, Manifest, VERSION, hexadecimal,
};

/// Why an archive is refused, with the place.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ArchiveError(pub(crate) String);

/// Whether a file that starts so is meant as an archive.
pub fn is_archive(start: &[u8]) -> bool {
    start.starts_with(b"PK")
}

/// A reader with a position of its own, so that two of the archive's files can be read side by side.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    file: &'a File,
    position: u64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read_at(buffer, self.position).inspect(|&count| self.position += count as u64)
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

#[derive(Clone)]
pub(crate) struct Archive<'a> {
    zip: ZipArchive<Cursor<'a>>,
    listings: Vec<Listing>,
    /// The manifest's SHA-256, which stands for all that the archive holds.
    pub(crate) digest: String,
}

impl<'a> Archive<'a> {
    pub(crate) fn open(file: &'a File) -> Result<Self, ArchiveError> {
        let zip = ZipArchive::new(Cursor { file, position: 0 });
        let mut zip =
            zip.map_err(|error| ArchiveError(format!("this is no ZIP file, or it is cut short: {error}")))?;
        let faulty = |cause: &dyn ToString| ArchiveError(format!("{MANIFEST}: {}", cause.to_string()));
        let mut text = String::new();
        let entry = zip
            .by_name(MANIFEST)
            .map_err(|_| faulty(&"it is missing, so this is no archive of a campaign"))?;
        entry.take(1 << 20).read_to_string(&mut text).map_err(|error| faulty(&error))?;
        let mut manifest: Manifest = serde_json::from_str(&text).map_err(|error| faulty(&error))?;
        if manifest.format != FORMAT {
            return Err(faulty(&format!("the format is {:?}, not {FORMAT}", manifest.format)));
        } else if manifest.version != VERSION {
            return Err(faulty(&format!(
                "the version is {}, and this evenload reads {VERSION}; upgrade it",
                manifest.version
            )));
        }
        let listing = |name: &&str| {
            manifest.files.remove(*name).ok_or_else(|| faulty(&format!("it does not list {name}")))
        };
        let listings = FILES.iter().map(listing).collect::<Result<Vec<_>, _>>()?;
        if listings.iter().fold(0, |sum: u64, listing| sum.saturating_add(listing.bytes)) > MAX_UNPACKED_BYTES
        {
            return Err(faulty(&format!("its files take over {} GiB", MAX_UNPACKED_BYTES >> 30)));
        }
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(|error| faulty(&error))?;
            let name = String::from_utf8_lossy(entry.name_raw());
            if name != MANIFEST && !FILES.contains(&&*name) {
                return Err(ArchiveError(format!("{name:?}: no such file belongs in an archive")));
            }
        }
        Ok(Self { zip, listings, digest: hexadecimal(&Sha256::digest(text)) })
    }

    /// `name` is one of [`FILES`].
    pub(crate) fn file(&mut self, name: &'static str) -> Result<Lines<'_>, ArchiveError> {
        let listing = self.listings[FILES.iter().position(|&file| file == name).unwrap_or(0)].clone();
        let entry: Box<dyn Read> =
            Box::new(self.zip.by_name(name).map_err(|error| ArchiveError(format!("{name}: {error}")))?);
        let source = BufReader::new(entry.take(listing.bytes + 1));
        Ok(Lines { name, source, listing, bytes: 0, digest: Sha256::new(), number: 0, line: String::new() })
    }
}

/// One file. It has been held against the manifest once its end has been read.
pub(crate) struct Lines<'a> {
    name: &'static str,
    source: BufReader<Take<Box<dyn Read + 'a>>>,
    listing: Listing,
    bytes: u64,
    digest: Sha256,
    number: u64,
    pub(crate) line: String,
}

impl Lines<'_> {
    /// Moves to the next line, if there is one.
    pub(crate) fn advance(&mut self) -> Result<bool, ArchiveError> {
        self.line.clear();
        self.number += 1;
        let read = self.source.by_ref().take(MAX_PIECE_BYTES + 1).read_line(&mut self.line);
        let length =
            read.map_err(|error| self.fault(format!("it is damaged here or before: {error}")))? as u64;
        self.bytes += length;
        self.digest.update(&self.line);
        if length > MAX_PIECE_BYTES {
            return Err(self.fault(format!("the line is longer than {} MiB", MAX_PIECE_BYTES >> 20)));
        }
        let is_listed = || {
            Listing { bytes: self.bytes, sha256: hexadecimal(&self.digest.clone().finalize()) }
                == self.listing
        };
        if self.bytes > self.listing.bytes || length == 0 && !is_listed() {
            return Err(ArchiveError(format!(
                "{}: it has been changed: its size or its SHA-256 is not the manifest's",
                self.name
            )));
        }
        Ok(length > 0)
    }

    pub(crate) fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T, ArchiveError> {
        serde_json::from_str(&self.line)
            .map_err(|error| self.fault(error.to_string().replace(" at line 1 column ", " at column ")))
    }

    pub(crate) fn whole(mut self) -> Result<String, ArchiveError> {
        let mut text = String::new();
        while self.advance()? {
            text += &self.line;
            if text.len() as u64 > MAX_PIECE_BYTES {
                return Err(self.fault(format!("the file is longer than {} MiB", MAX_PIECE_BYTES >> 20)));
            }
        }
        Ok(text)
    }

    pub(crate) fn fault(&self, cause: impl ToString) -> ArchiveError {
        ArchiveError(format!("{}, line {}: {}", self.name, self.number, cause.to_string()))
    }
}
