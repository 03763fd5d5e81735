//! Finds Postgres, and runs its programs as an account that it accepts.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, io, iter};

use nix::unistd::{Uid, User, dup};

use crate::error::{Error, Result};

pub(crate) const OLDEST_VERSION: u32 = 14;
pub(crate) const OVERRIDE: &str = "EVENLOAD_POSTGRES_BIN";
/// The archive's programs open their own folder as this descriptor.
const LAUNCHERS_DESCRIPTOR: RawFd = 9;

/// One version's `initdb` and `postgres`, set up to work in one folder.
pub(crate) struct Programs {
    bin: PathBuf,
    /// The folder, as the programs are to name it.
    home: PathBuf,
    /// Postgres refuses to run as root, so root runs it as this user and group.
    account: Option<(u32, u32)>,
    _inherited: Option<OwnedFd>,
}

impl Programs {
    /// Those of `version` if there is data already, or else the best. Creates `home` for their account.
    pub(crate) fn new(home: &Path, version: Option<u32>) -> Result<Self> {
        let bin = find(version)?;
        DirBuilder::new().recursive(true).mode(0o700).create(home)?;
        if !Uid::effective().is_root() {
            return Ok(Self { bin, home: home.to_owned(), account: None, _inherited: None });
        }
        if home.metadata()?.uid() == 0 {
            let user = ["postgres", "nobody"].into_iter().find_map(|name| User::from_name(name).ok()?);
            let user = user.ok_or(Error::NoAccount)?;
            chown(home, Some(user.uid.as_raw()), Some(user.gid.as_raw()))?;
        }
        // That account may not pass through root's folders, so it enters by a descriptor that it inherits.
        let (owner, mut inherited) = (home.metadata()?, dup(File::open(home)?).map_err(io::Error::from)?);
        if inherited.as_raw_fd() == LAUNCHERS_DESCRIPTOR {
            inherited = dup(&inherited).map_err(io::Error::from)?;
        }
        let home = format!("/proc/self/fd/{}", inherited.as_raw_fd()).into();
        Ok(Self { bin, home, account: Some((owner.uid(), owner.gid())), _inherited: Some(inherited) })
    }

    /// `program -D cluster`, in a process group of its own so that Ctrl-C reaches only evenload.
    pub(crate) fn command(&self, program: &str, cluster: &str) -> Command {
        let mut command = Command::new(self.bin.join(program));
        let kept = env::vars_os().filter(|(name, _)| name == "PATH" || name == "LD_LIBRARY_PATH");
        command.env_clear().envs(kept).env("TZ", "UTC").current_dir("/").process_group(0);
        command.arg("-D").arg(self.home.join(cluster));
        if let Some((user, group)) = self.account {
            command.uid(user).gid(group);
        }
        command
    }
}

/// The folder of the programs for data of the version `wanted`, or for new data. The archive's own go
/// first, since they are on every host that evenload is on, and then the newest.
pub(crate) fn find(wanted: Option<u32>) -> Result<PathBuf> {
    let choices = match env::var_os(OVERRIDE) {
        Some(bin) => vec![vec![bin.into()]],
        None => vec![Vec::from_iter(bundled()), installed()],
    };
    let suits = |version: u32| wanted.map_or(version >= OLDEST_VERSION, |wanted| version == wanted);
    let newest = |folders: Vec<PathBuf>| {
        let complete = folders.into_iter().filter(|bin| bin.join("initdb").is_file());
        let real: BTreeSet<_> = complete
            .filter_map(|bin| Some(bin.join("postgres").canonicalize().ok()?.parent()?.to_owned()))
            .collect();
        let versions = real.into_iter().filter_map(|bin| Some((major_version(&bin)?, bin)));
        versions.filter(|(version, _)| suits(*version)).max().map(|(_, bin)| bin)
    };
    choices.into_iter().find_map(newest).ok_or(wanted.map_or(Error::NoPostgres, Error::NeedsVersion))
}

/// Where scripts/bundle_postgres.py puts them. Above a binary in /tmp/mine anyone could make that folder, so
/// it counts only if it has the binary's owner.
fn bundled() -> Option<PathBuf> {
    let libexec = env::current_exe().ok()?.parent()?.parent()?.join("libexec");
    let has_same_owner = libexec.symlink_metadata().ok()?.uid() == fs::metadata("/proc/self/exe").ok()?.uid();
    has_same_owner.then(|| libexec.join("evenload/postgres/bin"))
}

/// Debian and Red Hat keep the server's programs off the PATH, in a folder a version.
fn installed() -> Vec<PathBuf> {
    let versions = |parent: &str, prefix: &'static str| {
        let entries = fs::read_dir(parent).into_iter().flatten().flatten();
        let is_version = move |name: &OsStr| name.as_encoded_bytes().starts_with(prefix.as_bytes());
        entries.filter(move |entry| is_version(&entry.file_name())).map(|entry| entry.path().join("bin"))
    };
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .chain(versions("/usr/lib/postgresql", ""))
        .chain(versions("/usr", "pgsql-"))
        .chain(iter::once("/usr/local/pgsql/bin".into()))
        .collect()
}

/// From a line such as `postgres (PostgreSQL) 15.4 (Debian 15.4-1)`.
fn major_version(bin: &Path) -> Option<u32> {
    let output = Command::new(bin.join("postgres")).arg("--version").output().ok()?;
    let line = String::from_utf8(output.stdout).ok()?;
    line.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok())
}
