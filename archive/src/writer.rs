//! Writes an archive's files one after another, and then their manifest.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use evenload_report::{Format, Report};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::format::{
    FORMAT, INSTANCES, Listing, Listings, MANIFEST, MAX_ARCHIVE_BYTES, MAX_LINE_BYTES, MAX_UNPACKED_BYTES,
    Manifest, PAGE, REPORT, VERSION,
};
use crate::measure;

/// What an archive is made from, in the order of its files.
pub enum Piece {
    /// Whole lines of a file, which is the current one or a new one.
    Lines(&'static str, String),
    /// It comes after the instances.
    Report(Box<Report>),
}

/// Writes to a temporary file with no name.
pub struct Writer {
    zip: ZipWriter<BufWriter<File>>,
    listings: Listings,
    /// The current file, with its size and its digest so far.
    current: Option<(&'static str, u64, Sha256)>,
}

impl Writer {
    pub fn new() -> io::Result<Self> {
        let zip = ZipWriter::new(BufWriter::new(tempfile::tempfile()?));
        Ok(Self { zip, listings: Listings::default(), current: None })
    }

    pub fn add(&mut self, piece: Piece) -> io::Result<()> {
        match piece {
            Piece::Lines(file, lines) => {
                let too_large = |cause| {
                    io::Error::other(format!("{file} would be larger than an archive allows: {cause}"))
                };
                if lines.lines().any(|line| line.len() as u64 >= MAX_LINE_BYTES) {
                    return Err(too_large(format!("a line is longer than {} MiB", MAX_LINE_BYTES >> 20)));
                }
                measure::check(&lines).map_err(too_large)?;
                self.go_to(file)?;
                self.write_all(lines.as_bytes())
            }
            Piece::Report(report) => {
                self.go_to(REPORT)?;
                let (instances, mut out) = (self.listings.of(INSTANCES).clone(), BufWriter::new(&mut *self));
                serde_json::to_writer_pretty(&mut out, &crate::report::json(&report, &instances))?;
                out.into_inner().map_err(io::IntoInnerError::into_error)?.write_all(b"\n")?;
                self.go_to(PAGE)?;
                self.write_all(report.render(Format::Html).as_bytes())
            }
        }
    }

    fn go_to(&mut self, file: &'static str) -> io::Result<()> {
        if self.current.as_ref().is_some_and(|current| current.0 == file) {
            return Ok(());
        }
        if let Some((done, bytes, digest)) = self.current.replace((file, 0, Sha256::new())) {
            self.listings.set(done, Listing::new(bytes, &digest));
        }
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
        Ok(self.zip.start_file(file, options.large_file(file != MANIFEST))?)
    }

    /// The archive, to be read from its start.
    pub fn finish(mut self) -> io::Result<File> {
        self.go_to(MANIFEST)?;
        let (unpacked, evenload_version) = (self.listings.bytes(), env!("CARGO_PKG_VERSION").to_owned());
        let manifest =
            Manifest { format: FORMAT.to_owned(), version: VERSION, evenload_version, files: self.listings };
        serde_json::to_writer_pretty(&mut self.zip, &manifest)?;
        let mut file = self.zip.finish()?.into_inner()?;
        if unpacked > MAX_UNPACKED_BYTES || file.metadata()?.len() > MAX_ARCHIVE_BYTES {
            return Err(io::Error::other("the campaign is larger than an archive allows"));
        }
        file.rewind()?;
        Ok(file)
    }
}

impl Write for Writer {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        let count = self.zip.write(buffer)?;
        if let Some((_, bytes, digest)) = &mut self.current {
            *bytes += count as u64;
            digest.update(&buffer[..count]);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.zip.flush()
    }
}
