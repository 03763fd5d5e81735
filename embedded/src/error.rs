//! Why the database could not be opened or closed.

use std::io;
use std::path::PathBuf;

use crate::programs::{OLDEST_VERSION, OVERRIDE};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A message reads on from "cannot open the embedded database in FOLDER:".
#[derive(Debug, thiserror::Error)]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum Error {
    #[error(
        "Postgres {OLDEST_VERSION} or later was not found. Without root, use the archive of `make dist`, which has \
         its own, or {}. With root, run `apt-get install postgresql` on Debian or Ubuntu. For a server that is \
         running already, pass --database-url",
        from_conda("")
    )]
    NoPostgres,
    #[error(
        "Postgres {0} made its data and no other version can open it, but that version was not found. \
         Set {OVERRIDE} to its bin folder if you have it. If not, {advice}",
        advice = from_conda(&format!("={}", .0))
    )]
    NeedsVersion(u32),
    #[error(
        "Postgres cannot run as root, and the user that runs it instead may not reach {0}; install it in a place such as /opt"
    )]
    ClosedToAccount(PathBuf),
    #[error("Postgres cannot run as root, and there is no user `postgres` or `nobody`")]
    NoAccount,
    #[error("{what}; {} ends:\n{last_lines}", log.display())]
    Postgres { what: &'static str, log: PathBuf, last_lines: String },
    #[error("it is open on {place}. Run this command there, {way}. {advice}")]
    OpenElsewhere { place: String, way: String, advice: &'static str },
    #[error("another host has taken it over")]
    TakenOver,
    #[error("the data folder's file system has no locks: {0}")]
    NoLocks(io::Error),
    #[error("{} is not a private folder of this user; use a shorter --data-dir", .0.display())]
    NotPrivate(PathBuf),
    #[error("cannot {0} {path}: {2}", path = .1.display())]
    Cannot(&'static str, PathBuf, io::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
}

fn from_conda(version: &str) -> String {
    format!(
        "run `micromamba create -p ~/postgres -c conda-forge postgresql{version}` and set {OVERRIDE}=~/postgres/bin"
    )
}
