//! A campaign as one ZIP file that anyone can check. `docs/archives.md` gives the format. No database is used here.

mod agreement;
mod container;
pub(crate) mod format;
mod measure;
pub(crate) mod reader;
mod report;
mod task;
mod verify;
pub(crate) mod writer;

pub use reader::{ArchiveError, has_manifest, is_archive};
pub use task::Proofs;
pub(crate) use verify::verify;
pub use verify::{Findings, verify_archive};
