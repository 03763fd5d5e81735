//! Reads an archive's files within the limits, and holds each against the manifest.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::container::{self, Zip};
use crate::format::{
    FORMAT, Listing, MANIFEST, MAX_LINE_BYTES, MAX_SETTINGS_BYTES, MAX_UNPACKED_BYTES, Manifest, VERSION,
};
use crate::measure;

/// Why an archive is refused, with the place.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ArchiveError(String);

impl ArchiveError {
    /// A cause may quote the archive at any length, so only its two ends are kept.
    pub(crate) fn at(place: &str, cause: impl ToString) -> Self {
        let mut cause = cause.to_string();
        if cause.len() > 3000 {
            cause.replace_range(
                cause.floor_char_boundary(2000)..cause.floor_char_boundary(cause.len() - 500),
                "…",
            );
        }
        Self(format!("{place}: {cause}"))
    }
}

/// Whether a file that starts so is meant as an archive.
pub fn is_archive(start: &[u8]) -> bool {
    start.starts_with(b"PK")
}

/// Whether `file` is a ZIP file whose manifest names our format, whatever its version and its state.
pub fn has_manifest(file: &File) -> bool {
    container::open(file).is_ok_and(|mut zip| manifest_text(&mut zip).is_ok())
}

/// With its version.
fn manifest_text(zip: &mut Zip<'_>) -> Result<(String, u32), String> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
        version: u32,
    }
    let entry =
        zip.by_name(MANIFEST).map_err(|_| "it is missing, so this is not an archive of a campaign")?;
    let text = whole(entry)?;
    match serde_json::from_str(&text).map_err(|error| error.to_string())? {
        Header { format, version } if format == FORMAT => Ok((text, version)),
        Header { format, .. } => Err(format!("the format is {format:?}, not {FORMAT}")),
    }
}

fn whole(source: impl Read) -> Result<String, String> {
    let text = io::read_to_string(source.take(MAX_SETTINGS_BYTES + 1)).map_err(|error| error.to_string())?;
    if text.len() as u64 > MAX_SETTINGS_BYTES {
        return Err(format!("the file is longer than {} MiB", MAX_SETTINGS_BYTES >> 20));
    }
    Ok(text)
}

#[derive(Clone)]
pub struct Archive<'a> {
    zip: Zip<'a>,
    pub(crate) manifest: Manifest,
    /// The manifest's SHA-256, which stands for all that the archive holds.
    pub(crate) digest: String,
}

impl<'a> Archive<'a> {
    pub fn open(file: &'a File) -> Result<Self, ArchiveError> {
        let mut zip = container::open(file).map_err(ArchiveError)?;
        let faulty = |cause: String| ArchiveError::at(MANIFEST, cause);
        let (text, version) = manifest_text(&mut zip).map_err(faulty)?;
        if !(1..=VERSION).contains(&version) {
            return Err(faulty(format!(
                "the version is {version}, and this evenload reads 1 to {VERSION}; upgrade it"
            )));
        }
        let manifest: Manifest = serde_json::from_str(&text).map_err(|error| faulty(error.to_string()))?;
        if manifest.files.bytes() > MAX_UNPACKED_BYTES {
            return Err(faulty(format!("its files take over {} GiB", MAX_UNPACKED_BYTES >> 30)));
        }
        container::check(&mut zip).map_err(ArchiveError)?;
        Ok(Self { zip, manifest, digest: hex::encode(Sha256::digest(text)) })
    }

    /// `name` is one that the manifest lists.
    pub(crate) fn file(&mut self, name: &'static str) -> Result<Listed<'_>, ArchiveError> {
        let source = Box::new(self.zip.by_name(name).map_err(|error| ArchiveError::at(name, error))?);
        Ok(Listed { source, listing: self.manifest.files.of(name), bytes: 0, digest: Sha256::new() })
    }

    /// A short file of one JSON value.
    pub(crate) fn parse<T: DeserializeOwned>(&mut self, name: &'static str) -> Result<T, ArchiveError> {
        let text = whole(self.file(name)?).map_err(|cause| ArchiveError::at(name, cause))?;
        serde_json::from_str(&text).map_err(|error| ArchiveError::at(name, error))
    }

    pub fn lines(&mut self, name: &'static str) -> Result<Lines<'_>, ArchiveError> {
        Ok(Lines { name, source: BufReader::new(self.file(name)?), number: 0, line: String::new() })
    }
}

/// One file. It has been held against the manifest once its end has been read.
pub(crate) struct Listed<'a> {
    source: Box<dyn Read + 'a>,
    pub(crate) listing: &'a Listing,
    bytes: u64,
    digest: Sha256,
}

impl Read for Listed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error| io::Error::other(format!("it is damaged: {error}"));
        let count = self.source.read(buffer).map_err(damaged)?;
        self.bytes += count as u64;
        self.digest.update(&buffer[..count]);
        let is_end = count == 0 && !buffer.is_empty();
        if self.bytes > self.listing.bytes
            || is_end && Listing::new(self.bytes, &self.digest) != *self.listing
        {
            return Err(io::Error::other(
                "it has been changed: its size or its SHA-256 is not the manifest's",
            ));
        }
        Ok(count)
    }
}

/// A file of JSON Lines.
pub struct Lines<'a> {
    name: &'static str,
    source: BufReader<Listed<'a>>,
    number: u64,
    pub line: String,
}

impl Lines<'_> {
    /// Moves to the next line, if there is one.
    pub fn advance(&mut self) -> Result<bool, ArchiveError> {
        self.line.clear();
        self.number += 1;
        let read = self.source.by_ref().take(MAX_LINE_BYTES).read_line(&mut self.line);
        let length = read.map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData => self.fault(error),
            _ => ArchiveError::at(self.name, error),
        })?;
        if length as u64 == MAX_LINE_BYTES && !self.line.ends_with('\n') {
            return Err(self.fault(format!("the line is longer than {} MiB", MAX_LINE_BYTES >> 20)));
        }
        measure::check(&self.line).map_err(|cause| self.fault(cause))?;
        Ok(length > 0)
    }

    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T, ArchiveError> {
        serde_json::from_str(&self.line)
            .map_err(|error| self.fault(error.to_string().replace(" at line 1 column ", " at column ")))
    }

    pub fn fault(&self, cause: impl ToString) -> ArchiveError {
        ArchiveError::at(&format!("{}, line {}", self.name, self.number), cause)
    }
}
