//! A campaign as one ZIP file that anyone can check. `docs/archives.md` gives the format. No database is used here.

pub(crate) mod format;
pub(crate) mod reader;
mod task;
mod verify;
pub(crate) mod writer;

pub use reader::{ArchiveError, is_archive};
pub use task::Proofs;
pub(crate) use verify::verify;
pub use verify::{Findings, verify_archive};
