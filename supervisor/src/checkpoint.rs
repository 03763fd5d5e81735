//! The file in which `evenload solve --checkpoint` keeps a solve's progress. `docs/reference/formats.md` has the format.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use evenload_claims::{Effort, Proof, Scrutiny, Stated, check};
use evenload_problem::certificate::MAX_LONG_BYTES;
use evenload_problem::draft::Saved;
use evenload_problem::{Instance, Objective, Outcome, Status};
use evenload_solver::{Dossier, SolveError};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::WholeFile;

const FORMAT: &str = "evenload-checkpoint";
const VERSION: u32 = 1;
const MAX_HEAD_BYTES: u64 = 4096;
/// A finished proof and two drafts, with room to spare.
const MAX_BODY_BYTES: u64 = 4 * MAX_LONG_BYTES as u64;

/// The time between two saves is a twentieth of the solve's so far, within these limits.
const SOONEST: Duration = Duration::from_secs(2);
const LATEST: Duration = Duration::from_secs(300);

/// The first line. The second is a [`Saved`].
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Head {
    format: String,
    version: u32,
    /// Of the machine count and the times, in their order.
    instance_sha256: String,
    criterion: Objective,
    /// How many commands have worked on it, and for how long in all.
    parts: u32,
    seconds: f64,
    /// Of the second line.
    sha256: String,
}

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct CheckpointError {
    path: PathBuf,
    cause: String,
}

/// A solve's progress, and the file that has it.
pub struct Checkpoint {
    path: PathBuf,
    /// As it was read, or with no parts.
    head: Head,
    dossier: Dossier,
    /// Why the last save failed, or the progress is false.
    fault: Mutex<Option<String>>,
}

fn sha256(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    hex::encode(parts.into_iter().fold(Sha256::new(), Digest::chain_update).finalize())
}

impl Checkpoint {
    /// Reads the file at `path` if there is one, and makes sure that it can be written. It is not changed.
    pub fn open(path: &Path, instance: &Instance, criterion: Objective) -> Result<Self, CheckpointError> {
        if !instance.is_plain() {
            return Err(CheckpointError {
                path: path.to_owned(),
                cause: SolveError::NotResumable.to_string(),
            });
        }
        let numbers = [instance.machines() as u64].into_iter().chain(instance.times().iter().copied());
        let (format, instance_sha256) = (FORMAT.to_owned(), sha256(numbers.map(u64::to_be_bytes)));
        let head = Head {
            format,
            version: VERSION,
            instance_sha256,
            criterion,
            parts: 0,
            seconds: 0.0,
            sha256: String::new(),
        };
        let dossier = Dossier::new(instance.clone(), criterion);
        let mut checkpoint = Self { path: path.to_owned(), head, dossier, fault: Mutex::default() };
        let read = match File::open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            file => file.map_err(|error| error.to_string()).and_then(|file| checkpoint.read(file)),
        };
        let cause = match read.map(|()| WholeFile::of(path)) {
            Ok(Ok(_)) => return Ok(checkpoint),
            Ok(Err(error)) => format!("the checkpoint cannot be written: {error}"),
            Err(cause) => format!("{cause}. The file is left as it is; give another path to start afresh"),
        };
        Err(CheckpointError { path: checkpoint.path, cause })
    }

    fn read(&mut self, file: File) -> Result<(), String> {
        #[derive(Deserialize)]
        struct Kind {
            format: String,
            version: u32,
        }
        let (mut file, mut first, mut body) = (BufReader::new(file), Vec::new(), Vec::new());
        (&mut file).take(MAX_HEAD_BYTES).read_until(b'\n', &mut first).map_err(|error| error.to_string())?;
        match serde_json::from_slice(&first) {
            Ok(Kind { format, version: VERSION }) if format == FORMAT => {}
            Ok(Kind { format, version }) if format == FORMAT => {
                return Err(format!(
                    "the checkpoint has version {version}, and this release reads version {VERSION}"
                ));
            }
            _ => return Err("this is not a checkpoint, as its first line shows".to_owned()),
        }
        let damaged = |cause: &dyn ToString| format!("the checkpoint is damaged: {}", cause.to_string());
        let head: Head = serde_json::from_slice(&first).map_err(|error| damaged(&error))?;
        if head.instance_sha256 != self.head.instance_sha256 {
            return Err("the checkpoint is of other times, another order of them, or another machine count"
                .to_owned());
        } else if head.criterion != self.head.criterion {
            return Err(format!(
                "the checkpoint minimises the {}, not the {}",
                head.criterion, self.head.criterion
            ));
        }
        file.take(MAX_BODY_BYTES).read_to_end(&mut body).map_err(|error| error.to_string())?;
        if sha256([body.trim_ascii_end()]) != head.sha256 {
            return Err(damaged(&"its second line does not have the digest that its first line gives"));
        }
        let saved: Saved =
            serde_json::from_slice(&body).map_err(|error| damaged(&format!("in line 2, {error}")))?;
        drop(body);
        self.dossier.restore(saved).map_err(|cause| damaged(&cause))?;
        self.head = head;
        Ok(())
    }

    fn save(&self, spent: Duration) {
        let write = || -> io::Result<()> {
            let body = serde_json::to_string(&self.dossier.save())?;
            let (parts, seconds) =
                (self.head.parts.saturating_add(1), self.head.seconds + spent.as_secs_f64());
            let head = Head { parts, seconds, sha256: sha256([&body]), ..self.head.clone() };
            let mut whole = WholeFile::of(&self.path)?;
            writeln!(whole.file, "{}\n{body}", serde_json::to_string(&head)?)?;
            whole.publish()
        };
        self.note_fault(write().err().map(|error| format!("the checkpoint could not be saved: {error}")));
    }

    fn note_fault(&self, fault: Option<String>) {
        *self.fault.lock().unwrap_or_else(PoisonError::into_inner) = fault;
    }

    /// Says how far the solve has come, unless it starts afresh.
    pub fn history(&self) -> Option<String> {
        let (part, seconds) = (u64::from(self.head.parts) + 1, self.head.seconds);
        (part > 1)
            .then(|| format!("This is part {part} of the solve. The earlier parts took {seconds:.1} s."))
    }

    /// Fails if the last save has failed, or if the progress has turned out to be false.
    pub fn require_sound(&self) -> Result<(), CheckpointError> {
        let fault = self.fault.lock().unwrap_or_else(PoisonError::into_inner).clone();
        fault.map_or(Ok(()), |cause| Err(CheckpointError { path: self.path.clone(), cause }))
    }

    /// Runs `solve` with the dossier, and saves that from time to time and at the end. `solve` is also told how many
    /// parts there have been.
    pub(crate) fn keep<'a, T>(&'a self, solve: impl FnOnce(&'a Dossier, u32) -> T) -> T {
        let (began, (solving, ended)) = (Instant::now(), mpsc::channel::<()>());
        let solved = thread::scope(|scope| {
            scope.spawn(move || {
                let mut rest = SOONEST;
                while ended.recv_timeout(rest) == Err(RecvTimeoutError::Timeout) {
                    self.dossier.call_in();
                    thread::sleep(Duration::from_millis(20));
                    let saving = Instant::now();
                    self.save(began.elapsed());
                    rest = (began.elapsed() / 20).clamp(SOONEST, LATEST).max(50 * saving.elapsed());
                }
            });
            let _solving = solving;
            solve(&self.dossier, self.head.parts)
        });
        self.save(began.elapsed());
        solved
    }

    /// Checks the proof of an `outcome` that rests on what the file had. Returns a warning if that could not be done.
    pub(crate) fn vouch_for(&self, outcome: &Outcome) -> Result<Option<&'static str>, String> {
        if self.head.parts == 0 {
            return Ok(None);
        }
        let is_optimal = outcome.status() == Status::Optimal;
        let proof = outcome.certificate.as_ref().or(outcome.bound_certificate.as_ref());
        let (bound, text) = (Some(outcome.bound.into()), proof.map(|proof| proof.to_json().into()));
        let stated = Stated { bound, bound_certificate: text, ..Stated::default() };
        let effort = if is_optimal { Effort::times(NonZero::<u32>::MAX) } else { Effort::BRIEF };
        let checked = check(self.dossier.instance(), outcome.method, stated, Scrutiny::of(effort)).map_err(
            |refusal| {
                let cause = format!(
                    "the checkpoint's progress does not hold, so delete it and start afresh: {refusal}"
                );
                self.note_fault(Some(cause.clone()));
                cause
            },
        )?;
        Ok(match checked.bound_certificate() {
            Proof::Holds(_) => None,
            Proof::Unchecked(..) => {
                Some("Its bound rests on the checkpoint, and is left for `evenload verify` to check.")
            }
            _ => Some("Its bound rests on the checkpoint, and has no certificate to check."),
        })
    }
}
