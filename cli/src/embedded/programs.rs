//! Finds the installed Postgres, and runs its programs as an account that it accepts.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, iter};

use anyhow::{Context, Result, bail};
use nix::unistd::{Uid, User};

const OLDEST_VERSION: u32 = 14;
const OVERRIDE: &str = "EVENLOAD_POSTGRES_BIN";

/// One version's `initdb` and `postgres`, set up to work in one folder.
pub(super) struct Programs {
    bin: PathBuf,
    /// The folder, as the programs are to name it.
    home: PathBuf,
    /// Postgres refuses to run as root, so root runs it as this user and group.
    account: Option<(u32, u32)>,
    _inherited: Option<OwnedFd>,
}

impl Programs {
    /// Those of `version` if there is data already, else the newest. Creates `home` for their account.
    pub(super) fn new(home: &Path, version: Option<u32>) -> Result<Self> {
        let bin = find(version)?;
        DirBuilder::new().recursive(true).mode(0o700).create(home)?;
        if !Uid::effective().is_root() {
            return Ok(Self { bin, home: home.to_owned(), account: None, _inherited: None });
        }
        if home.metadata()?.uid() == 0 {
            let user = ["postgres", "nobody"].into_iter().find_map(|name| User::from_name(name).ok()?);
            let user =
                user.context("Postgres cannot run as root, and there is no user `postgres` or `nobody`")?;
            chown(home, Some(user.uid.as_raw()), Some(user.gid.as_raw()))?;
        }
        // That account may not pass through root's folders, so it enters by a descriptor that it inherits.
        let (owner, inherited) = (home.metadata()?, nix::unistd::dup(File::open(home)?)?);
        let home = format!("/proc/self/fd/{}", inherited.as_raw_fd()).into();
        Ok(Self { bin, home, account: Some((owner.uid(), owner.gid())), _inherited: Some(inherited) })
    }

    /// `program -D cluster`, in a process group of its own so that Ctrl-C reaches only evenload.
    pub(super) fn command(&self, program: &str, cluster: &str) -> Command {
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

pub(super) fn find(wanted: Option<u32>) -> Result<PathBuf> {
    let mut folders = candidates();
    folders.retain(|bin| bin.join("initdb").is_file());
    let mut seen = Vec::new();
    let installed = folders.into_iter().filter_map(|bin| {
        let bin = bin.join("postgres").canonicalize().ok()?.parent()?.to_owned();
        let is_new = !seen.contains(&bin);
        seen.push(bin.clone());
        Some((is_new.then(|| major_version(&bin))??, bin))
    });
    let suits = |version: u32| wanted.map_or(version >= OLDEST_VERSION, |wanted| version == wanted);
    match (installed.filter(|(version, _)| suits(*version)).max(), wanted) {
        (Some((_, bin)), _) => Ok(bin),
        (None, Some(version)) => {
            bail!(
                "its data needs Postgres {version}, which was not found; install it, or set {OVERRIDE} to its bin folder"
            )
        }
        (None, None) => bail!(
            "Postgres {OLDEST_VERSION} or later was not found; install it (`apt-get install postgresql` on Debian \
             or Ubuntu), set {OVERRIDE} to its bin folder, or pass --database-url"
        ),
    }
}

/// Debian and Red Hat keep the server's programs off the PATH, in a folder a version.
fn candidates() -> Vec<PathBuf> {
    if let Some(bin) = env::var_os(OVERRIDE) {
        return vec![bin.into()];
    }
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
