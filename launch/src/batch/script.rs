//! The job script, and the files that it needs in the run's folder.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::time::Duration;

use evenload_report::visible;

use super::Scheduler;
use crate::cargo::{Cargo, write_whole};
use crate::{LaunchError, Mission};

const LOG_LINES: usize = 10;
/// How long a worker waits for a task, or for a coordinator that has been killed, before it frees its allocation.
const IDLE: &str = "60s";

/// Puts a copy of this program in the run's folder, and returns a script that runs a worker with it. With a copy,
/// compute nodes need see only that folder, and an upgrade cannot change the solver in the middle of a run.
pub(super) fn prepare(
    scheduler: &dyn Scheduler,
    mission: &Mission,
    time: Duration,
) -> Result<Vec<u8>, LaunchError> {
    let Cargo { bytes, digest, .. } = Cargo::own_program()?;
    let program = mission.folder.join(program_prefix(scheduler) + &digest[..12]);
    if !program.exists() {
        write_whole(&program, &bytes, 0o700)
            .map_err(|error| LaunchError::Failed(format!("cannot write {}: {error}", program.display())))?;
    }
    let flag = |name: &str, path: &PathBuf| [name.as_bytes(), path.as_os_str().as_bytes()].concat();
    let mut words = vec![flag("", &program), b"worker".into(), flag("--join=", &mission.join_file)];
    words.push(format!("--allocation-time={}", time.as_secs_f64()).into());
    words.extend(mission.join.certificate.is_none().then(|| b"--allow-plaintext".into()));
    words.extend(mission.declarations.iter().map(|path| flag("--solvers=", path)));
    words.extend(mission.worker_flags.iter().map(|flag| flag.clone().into()));
    let quoted = |words: &[Vec<u8>]| {
        shlex::bytes::try_join(words.iter().map(Vec::as_slice))
            .expect("neither a path nor an argument has a NUL")
    };
    // The script opens its own log, since each scheduler gives some characters of a log's path a meaning.
    let log_start = quoted(&[flag("", &mission.folder.join(format!("{}-", scheduler.name())))]);
    let middle =
        format!("\"${}\".log 2>&1\nexport EVENLOAD_EXIT_WHEN_IDLE={IDLE}\nexec ", scheduler.id_variable());
    Ok([b"#!/bin/sh\nexec >>", &log_start[..], middle.as_bytes(), &quoted(&words), b"\n"].concat())
}

/// Removes the copies of the program, once no job is left that could run one.
pub(super) fn clear(scheduler: &dyn Scheduler, mission: &Mission) {
    for entry in fs::read_dir(&mission.folder).into_iter().flatten().flatten() {
        if entry.file_name().as_bytes().starts_with(program_prefix(scheduler).as_bytes()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn program_prefix(scheduler: &dyn Scheduler) -> String {
    format!("evenload-for-{}-", scheduler.name())
}

pub(super) fn log(scheduler: &dyn Scheduler, mission: &Mission, id: &str) -> PathBuf {
    mission.folder.join(format!("{}-{id}.log", scheduler.name()))
}

/// The end of a job's log, or why there is none, as a sentence.
pub(super) fn last_words(scheduler: &dyn Scheduler, mission: &Mission, id: &str) -> String {
    let path = log(scheduler, mission, id);
    let read = || -> io::Result<String> {
        let (mut file, mut end) = (File::open(&path)?, Vec::new());
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(8000)))?;
        file.read_to_end(&mut end)?;
        let lines: Vec<_> =
            String::from_utf8_lossy(&end).lines().map(|line| format!("\n  {}", visible(line))).collect();
        Ok(lines[lines.len().saturating_sub(LOG_LINES)..].concat())
    };
    match read() {
        Ok(lines) if lines.is_empty() => format!("Its log {} is empty", path.display()),
        Ok(lines) => format!("Its log {} ends:{lines}", path.display()),
        Err(_) => format!(
            "It left no log in {}. If the compute nodes cannot see that folder, name one that they can with --run-dir",
            mission.folder.display()
        ),
    }
}
