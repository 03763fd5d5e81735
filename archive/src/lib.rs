//! A campaign as one ZIP file that anyone can check. `docs/reference/archives.md` gives the format.
//!
//! This crate is internal to the `evenload` binary, and its items may change in any release.

#![doc(hidden)]

mod agreement;
mod container;
pub mod format;
mod measure;
mod reader;
mod report;
mod task;
mod verify;
mod walk;
mod writer;

pub use reader::{Archive, ArchiveError, Lines, has_manifest, is_archive};
pub use task::Counts;
pub use verify::{Findings, verify};
pub use writer::{Piece, Writer};
