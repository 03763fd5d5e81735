//! Writes an archive's files one after another, and then their manifest.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::format::{
    FORMAT, Listing, MANIFEST, MAX_ARCHIVE_BYTES, MAX_PIECE_BYTES, MAX_UNPACKED_BYTES, Manifest, VERSION,
    hexadecimal,
};

/// Writes to a temporary file with no name.
pub(crate) struct Writer {
    zip: ZipWriter<BufWriter<File>>,
    files: BTreeMap<&'static str, (u64, Sha256)>,
}

impl Writer {
    pub(crate) fn new() -> io::Result<Self> {
        Ok(Self { zip: ZipWriter::new(BufWriter::new(tempfile::tempfile()?)), files: BTreeMap::new() })
    }

    /// Adds whole lines to `file`, which is the current one or a new one.
    pub(crate) fn add(&mut self, file: &'static str, lines: &str) -> io::Result<()> {
        if lines.len() as u64 > MAX_PIECE_BYTES {
            return Err(io::Error::other(format!("a part of {file} is larger than an archive allows")));
        }
        if !self.files.contains_key(file) {
            self.start(file)?;
        }
        let (bytes, digest) = self.files.entry(file).or_default();
        *bytes += lines.len() as u64;
        digest.update(lines);
        self.zip.write_all(lines.as_bytes())
    }

    fn start(&mut self, file: &str) -> io::Result<()> {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
        Ok(self.zip.start_file(file, options.large_file(file.ends_with(".jsonl")))?)
    }

    /// The archive, to be read from its start.
    pub(crate) fn finish(mut self) -> io::Result<File> {
        let listing = |(name, (bytes, digest)): (&str, (u64, Sha256))| {
            (name.to_owned(), Listing { bytes, sha256: hexadecimal(&digest.finalize()) })
        };
        let files: BTreeMap<_, _> = std::mem::take(&mut self.files).into_iter().map(listing).collect();
        let unpacked: u64 = files.values().map(|listing| listing.bytes).sum();
        let evenload_version = env!("CARGO_PKG_VERSION").to_owned();
        self.start(MANIFEST)?;
        serde_json::to_writer_pretty(
            &mut self.zip,
            &Manifest { format: FORMAT.to_owned(), version: VERSION, evenload_version, files },
        )?;
        let mut file = self.zip.finish()?.into_inner()?;
        if unpacked > MAX_UNPACKED_BYTES || file.metadata()?.len() > MAX_ARCHIVE_BYTES {
            return Err(io::Error::other("the campaign is larger than an archive allows"));
        }
        file.rewind()?;
        Ok(file)
    }
}
