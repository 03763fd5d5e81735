//! The keeper's side: starts the solver, watches it, ends it and reports.

use std::error::Error;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, PipeWriter};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use evenload_problem::Instance;
use evenload_proto::v1::{self, Ending, Fault};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::prctl;
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};
use nix::sys::wait::WaitStatus;

use super::answers::Answers;
use super::cgroup::Cgroup;
use super::order::{Order, SCRATCH_VARIABLE};
use super::tree::Tree;
use super::watch::{End, Watch, ending_signal};
use crate::Limits;
use crate::frames::Frames;
use crate::helper::{self, Outlet, WATCH};
use crate::trace::Trace;

const STOP_SIGNALS: [Signal; 3] = [Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP];
/// Slurm signals the processes of a job one after another, and the solver may be the first.
const SIGNAL_SPREAD: Duration = Duration::from_millis(500);

/// Runs the solver that standard input orders, and answers with its report.
pub fn keep_solver() -> io::Result<()> {
    // It must outlive a kill of the worker's process group, and one by name.
    nix::unistd::setsid()?;
    prctl::set_name(c"solver-keeper")?;
    prctl::set_child_subreaper(true)?;
    let signals = SigSet::from_iter(STOP_SIGNALS.into_iter().chain([Signal::SIGCHLD]));
    signals.thread_block()?;
    let signals = SignalFd::with_flags(&signals, SfdFlags::SFD_NONBLOCK | SfdFlags::SFD_CLOEXEC)?;
    let scratch = PathBuf::from(env::var_os(SCRATCH_VARIABLE).ok_or(io::ErrorKind::InvalidInput)?);
    let keeper = Keeper { socket: helper::socket()?, signals, scratch };

    let mut frames = Frames::new(helper::socket()?);
    // Without an order, the variable may not be a worker's, and so nothing is removed.
    let order = frames.receive()?;
    let unstarted =
        |error| v1::Report::ended(Ending::Crashed, format!("the solver could not be started: {error}"));
    let report = keeper.run(&order).unwrap_or_else(unstarted);
    remove(&keeper.scratch);
    frames.push(&report);
    // The worker may be gone.
    let _ = frames.flush();
    Ok(())
}

struct Keeper {
    socket: UnixStream,
    signals: SignalFd,
    scratch: PathBuf,
}

impl Keeper {
    fn run(&self, order: &Order) -> Result<v1::Report, Box<dyn Error>> {
        let task = order.task.as_ref().ok_or("the order has no task")?;
        let instance = Instance::try_from(task.instance.clone().unwrap_or_default())?;
        let limits = Limits {
            grace: Duration::try_from_secs_f64(order.grace_seconds)?,
            memory: order.memory_limit_bytes,
            ..Limits::default()
        };
        let signal_at_limit = order.signal_at_limit.map(Signal::try_from).transpose()?;
        let answers = Answers::new(&instance, order.judged_as.parse()?, Trace::of(task));
        let ((output, output_end), (errors, errors_end)) = (Outlet::new()?, Outlet::new()?);
        let tree = self.start(order, output_end, errors_end)?;
        let mut watch = Watch::new(task, limits, signal_at_limit, tree, [output, errors], answers);
        let end = loop {
            if self.wait(&watch.outlets, !watch.is_recalled()) {
                watch.recall();
            }
            if let Some(end) = watch.look() {
                break end;
            }
        };
        let (measured, answers) = watch.finish(&end);
        // One that answers a signal with its best ends well, even if the signal was a scheduler's.
        let may_have_obeyed = signal_at_limit.is_some() && measured.seconds < task.time_limit_seconds;
        let end = match end {
            End::Exited(status) if self.was_told_to_stop(status, may_have_obeyed) => End::released(),
            end => end,
        };
        Ok(conclude(end, answers, measured))
    }

    #[expect(unsafe_code, reason = "only the forked process can join the cgroup before it runs anything")]
    fn start(&self, order: &Order, output: PipeWriter, errors: PipeWriter) -> io::Result<Tree> {
        let mut words = order.command.iter().map(|word| OsStr::from_bytes(word));
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).current_dir(&self.scratch).env("TMPDIR", &self.scratch).process_group(0);
        command.stdin(File::open(OsStr::from_bytes(&order.instance_file))?).stdout(output).stderr(errors);
        let made = order.cgroup.as_ref().and_then(|path| Cgroup::create(OsStr::from_bytes(path).into()).ok());
        let (cgroup, entrance) = made.unzip();
        let prepare = move || {
            // If it is refused, the solver's processes are still found by their ancestry.
            let _ = entrance.as_ref().map(|entrance| nix::unistd::write(entrance, b"0"));
            prctl::set_pdeathsig(Signal::SIGKILL)?;
            Ok(SigSet::empty().thread_set_mask()?)
        };
        // SAFETY: `prepare` makes three system calls, and neither allocates nor takes a lock.
        let child = unsafe { command.pre_exec(prepare) }.spawn()?;
        Ok(Tree::new(child.id(), cgroup))
    }

    /// Waits for news, at most one [`WATCH`], and says whether the solve is to be handed back. A socket that
    /// has closed is always ready, and so is heeded only once.
    fn wait(&self, outlets: &[Outlet], heeds_socket: bool) -> bool {
        let open = outlets.iter().filter(|outlet| !outlet.is_closed).map(|outlet| outlet.pipe.as_fd());
        let socket = heeds_socket.then(|| self.socket.as_fd());
        let sources = socket.into_iter().chain([self.signals.as_fd()]).chain(open);
        let mut sources: Vec<_> = sources.map(|source| PollFd::new(source, PollFlags::POLLIN)).collect();
        let _ = poll(&mut sources, PollTimeout::from(WATCH.as_millis() as u8));
        self.has_stop_signal() || heeds_socket && sources[0].any() == Some(true)
    }

    fn has_stop_signal(&self) -> bool {
        let pending = std::iter::from_fn(|| self.signals.read_signal().ok()?);
        pending.take(100).any(|signal| signal.ssi_signo != Signal::SIGCHLD as u32)
    }

    /// Whether the solver ended by a signal to the whole job. What it had by then is no result.
    fn was_told_to_stop(&self, status: WaitStatus, may_have_obeyed: bool) -> bool {
        let may_be =
            may_have_obeyed || ending_signal(status).is_some_and(|signal| STOP_SIGNALS.contains(&signal));
        if may_be {
            thread::sleep(SIGNAL_SPREAD);
        }
        self.has_stop_signal() || may_be && self.wait(&[], true)
    }
}

/// A solver that dies with nothing said may have met a bad machine, and so is tried again.
fn conclude(end: End, answers: Answers<'_>, measured: v1::Report) -> v1::Report {
    let has_reported = answers.has_reported;
    let (ending, fault, detail) = match end {
        End::Killed(ending, fault, detail) => (ending, fault, detail),
        End::Exited(WaitStatus::Exited(_, 0)) | End::Obeyed if has_reported => {
            (Ending::Completed, Fault::Unspecified, String::new())
        }
        End::Exited(WaitStatus::Exited(_, 0)) | End::Obeyed => {
            let cause = answers.fault_detail().unwrap_or("no line is a JSON object with `assignment`");
            (
                Ending::Completed,
                Fault::NoAnswer,
                answers.log.with_last_words(&format!("the solver printed no report: {cause}")),
            )
        }
        End::Exited(status) => {
            let detail = answers.log.with_last_words(&match status {
                WaitStatus::Signaled(_, signal, _) => format!("the solver ended with {signal}"),
                WaitStatus::Exited(_, code) => format!("the solver ended with exit code {code}"),
                _ => "the solver was lost".to_owned(),
            });
            if has_reported {
                (Ending::Completed, Fault::Crashed, detail)
            } else {
                (Ending::Crashed, Fault::Unspecified, detail)
            }
        }
    };
    let mut report = v1::Report { ending: ending.into(), ..answers.into_report(measured) };
    let says_more = matches!(fault, Fault::OutputLimit | Fault::ProcessLimit | Fault::NoAnswer)
        || matches!(ending, Ending::Released | Ending::Crashed);
    if says_more || report.fault() == Fault::Unspecified {
        (report.fault, report.detail) = (fault.into(), detail);
    }
    report
}

/// Removes a folder, even if the solver has made parts of it read-only.
fn remove(folder: &Path) {
    if fs::remove_dir_all(folder).is_ok() {
        return;
    }
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop().filter(|folder| !folder.is_symlink()) {
        let _ = fs::set_permissions(&folder, fs::Permissions::from_mode(0o700));
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        folders.extend(
            entries
                .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
                .map(|entry| entry.path()),
        );
    }
    let _ = fs::remove_dir_all(folder);
}
