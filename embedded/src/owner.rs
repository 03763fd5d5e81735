//! Which host has the data folder open. File locks cannot say: on NFS and Lustre they are often local.
//!
//! The folder `owner` holds one file, with a name that is never used again, which describes the host.
//! A host claims the data by renaming a folder of its own to `owner`. That is atomic across hosts, and
//! fails unless `owner` is missing or empty. It evicts another by deleting the very file that it has
//! judged, so of two that do so at once, neither can delete the other's claim.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::host::{Host, Kinship};

/// Every process that has the database open rewrites the file `pulse` this often.
pub(crate) const PULSE: Duration = Duration::from_secs(1);
/// How long an owner that seems to be gone is watched for a pulse.
const VIGIL: Duration = Duration::from_secs(4);

/// A claim, by the name of its file.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Claim(PathBuf);

#[derive(Serialize, Deserialize)]
struct Record {
    host: Host,
    since: String,
}

pub(crate) struct Ownership {
    data_dir: PathBuf,
    pub(crate) host: Host,
}

impl Ownership {
    pub(crate) fn new(data_dir: &Path, host: Host) -> Self {
        Self { data_dir: data_dir.to_owned(), host }
    }

    /// This host's claim, made if need be. `take_over` evicts any other host that shows no pulse.
    pub(crate) fn claim(&self, take_over: bool) -> Result<Claim> {
        loop {
            let Some((claim, record)) = self.current()? else {
                if let Some(claim) = self.try_to_claim()? {
                    return Ok(claim);
                }
                continue;
            };
            let kinship = record.as_ref().map_or(Kinship::Stranger, |record| self.host.kinship(&record.host));
            if kinship == Kinship::SharesLocks {
                return Ok(claim);
            }
            if kinship == Kinship::Stranger && !take_over {
                return Err(self.refusal(false));
            }
            if self.has_pulse() {
                return Err(self.refusal(true));
            }
            unless_missing(fs::remove_file(claim.0))?;
        }
    }

    pub(crate) fn is_claimed(&self) -> Result<bool> {
        Ok(self.current()?.is_some())
    }

    /// Puts this process's host name in the record, as a container's may have changed.
    pub(crate) fn sign(&self, claim: &Claim) -> Result<()> {
        let draft = self.data_dir.join("owner.draft");
        self.write_record(&draft)?;
        if self.holds(claim) { Ok(fs::rename(draft, &claim.0)?) } else { Err(Error::TakenOver) }
    }

    /// False only once the claim is known to be gone. A file server that fails to answer says nothing.
    pub(crate) fn holds(&self, claim: &Claim) -> bool {
        // On NFS only opening is sure to ask the server.
        let is_gone = |error: io::Error| {
            matches!(error.kind(), ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle)
        };
        !File::open(&claim.0).is_err_and(is_gone)
    }

    pub(crate) fn release(&self, claim: &Claim) -> Result<()> {
        self.advertise(None);
        unless_missing(fs::remove_file(&claim.0))?;
        Ok(())
    }

    pub(crate) fn beat(&self) {
        let _ = fs::write(self.data_dir.join("pulse"), format!("{:?}\n", SystemTime::UNIX_EPOCH.elapsed()));
    }

    /// Notes where other hosts find this folder's coordinator.
    pub(crate) fn advertise(&self, url: Option<&str>) {
        let path = self.data_dir.join("coordinator.url");
        let _ = url.map_or_else(|| fs::remove_file(&path), |url| fs::write(&path, url));
    }

    /// Says where the database is open, and how to reach it there.
    pub(crate) fn refusal(&self, is_alive: bool) -> Error {
        let record = self.current().ok().flatten().and_then(|(_, record)| record);
        let place = record.map_or("another host".to_owned(), |record| {
            format!("the host {}, since {}", record.host.name.escape_debug(), record.since.escape_debug())
        });
        let way = match fs::read_to_string(self.data_dir.join("coordinator.url")) {
            Ok(url) => format!("or pass --coordinator {}", url.escape_debug()),
            Err(_) => {
                "or start `evenload coordinator` there and pass its address as --coordinator".to_owned()
            }
        };
        let advice = match is_alive {
            true => "evenload is running there now",
            false => "If that host is down for good, `evenload database --take-over` moves the database here",
        };
        Error::OpenElsewhere { place, way, advice }
    }

    /// A record that cannot be read is still a claim.
    fn current(&self) -> Result<Option<(Claim, Option<Record>)>> {
        let Some(entries) = unless_missing(fs::read_dir(self.data_dir.join("owner")))? else {
            return Ok(None);
        };
        // NFS keeps a deleted file that is still open under a name with a dot.
        let is_claim = |entry: &fs::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
        let Some(path) = entries.flatten().find(is_claim).map(|entry| entry.path()) else { return Ok(None) };
        let text = unless_missing(fs::read(&path))?;
        Ok(text.map(|text| (Claim(path), serde_json::from_slice(&text).ok())))
    }

    fn try_to_claim(&self) -> Result<Option<Claim>> {
        let name = format!("{:016x}", getrandom::u64().expect("the operating system gives random numbers"));
        let (draft, folder) = (self.data_dir.join(format!("owner.{name}")), self.data_dir.join("owner"));
        fs::create_dir(&draft)?;
        let renamed = self.write_record(&draft.join(&name)).and_then(|()| fs::rename(&draft, &folder));
        let _ = fs::remove_dir_all(&draft);
        // NFS may repeat a rename that succeeded, and report the repeat's failure.
        let claim = Claim(folder.join(name));
        if claim.0.exists() {
            File::open(&self.data_dir)?.sync_all()?;
            self.advertise(None);
            return Ok(Some(claim));
        }
        let is_taken = |error: &io::Error| {
            matches!(error.kind(), ErrorKind::DirectoryNotEmpty | ErrorKind::AlreadyExists)
        };
        if !renamed.as_ref().is_err_and(is_taken) {
            renamed.map_err(|error| Error::Cannot("make", folder, error))?;
        }
        thread::sleep(PULSE / 20);
        Ok(None)
    }

    fn write_record(&self, path: &Path) -> io::Result<()> {
        let since = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let mut file = File::create(path)?;
        file.write_all(&serde_json::to_vec(&Record { host: self.host.clone(), since })?)?;
        file.sync_all()
    }

    /// It compares contents and not times, so the hosts' clocks need not agree.
    fn has_pulse(&self) -> bool {
        let read = || fs::read(self.data_dir.join("pulse")).ok();
        let first = read();
        (0..20).any(|_| {
            thread::sleep(VIGIL / 20);
            read() != first
        })
    }
}

fn unless_missing<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
