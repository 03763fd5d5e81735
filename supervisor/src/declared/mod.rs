//! A declared solver: another's program, with whatever it starts.
//!
//! Each solve has a *keeper*, a process that adopts the solver's orphans, reads its output and measures
//! it. When the keeper's socket closes, as it does if the worker dies, it kills them all and tidies up.

mod answers;
mod bound;
mod cgroup;
mod input;
mod keeper;
mod line;
mod order;
mod tree;
mod watch;

use std::fs::Permissions;
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::thread::sleep;
use std::time::{Duration, Instant};

use evenload_proto::v1::{self, Ending};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

pub use keeper::keep_solver;

use crate::catalogue::Declared;
use crate::frames::is_transient;
use crate::helper::{self, KEEPER_SUBCOMMAND};
use crate::stopwatch::Stopwatch;
use crate::{Limits, host};
use order::{Order, SCRATCH_VARIABLE};

/// How long after the solver's limits a keeper is given up. It may have a certificate to check.
const KEEPER_PATIENCE_SECONDS: f64 = 120.0;
const SIGNAL_LAG: Duration = Duration::from_secs(2);

/// How a solver's processes are tracked on this machine, in words.
pub fn containment() -> String {
    match cgroup::delegated() {
        Some(folder) => format!("each solve gets a cgroup in {}", folder.display()),
        None => "evenload may not create a cgroup (v2), so it tracks a solver's processes by their \
            ancestry"
            .to_owned(),
    }
}

pub(crate) fn attempt(
    solver: &Declared,
    task: &v1::Task,
    limits: Limits,
    core: Option<usize>,
    recalled: impl Fn() -> Option<&'static str>,
) -> io::Result<v1::Report> {
    let program = solver.program.as_ref().ok_or_else(|| io::Error::other("a variant has no program"))?;
    let scratch = tempfile::Builder::new()
        .prefix("evenload-solve-")
        .permissions(Permissions::from_mode(0o700))
        .tempdir()?;
    let instance = input::write(program, solver.judged_as, task, scratch.path())?;
    let cgroup = cgroup::delegated().zip(scratch.path().file_name()).map(|(parent, name)| parent.join(name));
    let order = Order {
        task: Some(v1::Task { lease: None, ..task.clone() }),
        judged_as: solver.judged_as.name().to_owned(),
        command: program
            .command(&solver.parameters, &instance, task)?
            .into_iter()
            .map(OsStringExt::into_vec)
            .collect(),
        instance_file: instance.into_os_string().into_vec(),
        cgroup: cgroup.clone().map(|path| path.into_os_string().into_vec()),
        grace_seconds: limits.grace.as_secs_f64(),
        memory_limit_bytes: Some(limits.most_memory(task)),
        signal_at_limit: program.signal_at_limit.map(|signal| signal as i32),
    };
    let (mut command, mut frames) = helper::command(KEEPER_SUBCOMMAND, &program.environment)?;
    command.env(SCRATCH_VARIABLE, scratch.path()).stdout(Stdio::null());
    let mut keeper = command.spawn()?;
    drop(command);
    if let Some(core) = core {
        host::pin(keeper.id(), &[core])?;
    }

    frames.push(&order);
    let (mut stopwatch, mut reason) = (Stopwatch::start(), None);
    let most_seconds = task.time_limit_seconds + order.grace_seconds + KEEPER_PATIENCE_SECONDS;
    let report = loop {
        match frames.flush().and_then(|()| frames.receive::<v1::Report>()) {
            Ok(report) => break Some(report),
            Err(error) if is_transient(&error) && stopwatch.watched.as_secs_f64() < most_seconds => {
                stopwatch.look()
            }
            Err(_) => break None,
        }
        reason = reason.or_else(&recalled);
        if reason.is_some() {
            frames.hang_up();
            let _ = kill(Pid::from_raw(keeper.id() as i32), Signal::SIGCONT);
        }
    };
    let status = keeper.kill().and_then(|()| keeper.wait())?;
    let mut report = report.unwrap_or_else(|| {
        tree::kill_strays(keeper.id(), scratch.path(), cgroup);
        v1::Report::ended(
            Ending::Crashed,
            format!("the solver's keeper, the process that supervises it, ended with {status}"),
        )
    });
    if report.ending() == Ending::Released && reason.is_none() {
        // A scheduler signals every process at once, so the worker's own signal may be a moment behind. If
        // none comes, the attempt must cost a try, or a solver that signals its keeper would run for ever.
        let deadline = Instant::now() + SIGNAL_LAG;
        while reason.is_none() && Instant::now() < deadline {
            sleep(Duration::from_millis(20));
            reason = recalled();
        }
        report.ending = Ending::Crashed.into();
    }
    if let Some(reason) = reason.filter(|_| matches!(report.ending(), Ending::Released | Ending::Crashed)) {
        (report.ending, report.detail) = (Ending::Released.into(), reason.to_owned());
    }
    Ok(report)
}
