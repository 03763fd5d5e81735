//! The solver process's side.

use std::any::Any;
use std::error::Error;
use std::io::{self, ErrorKind};
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use evenload_problem::{Instance, Method, Schedule};
use evenload_proto::v1;
use evenload_solver::{Settings, Statistics};
use nix::sys::prctl;
use nix::sys::resource::{Usage, UsageWho, getrusage};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::time::TimeValLike;

use super::burst;
use crate::frames::Frames;
use crate::{helper, host, stopwatch};

/// Solves the tasks that arrive on standard input, until it closes.
pub fn serve_solves() -> io::Result<()> {
    // A worker that is killed must leave no orphan on a core. One that died before this line has closed
    // the socket, and sent no task, since it waits for the first report.
    prctl::set_pdeathsig(Signal::SIGKILL)?;
    prctl::set_name(c"evenload-solver")?;
    // Slurm and systemd signal every process of a job. Stopping is for the worker to do, or it would
    // look like a crash.
    SigSet::from_iter([Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP]).thread_block()?;

    let mut frames = Frames::new(helper::socket()?);
    let mut meter = Meter::default();
    frames.push(&v1::Report::default());
    loop {
        frames.flush()?;
        let mut tasks = match frames.receive::<v1::LeaseTasksResponse>() {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(()),
            other => other?.tasks,
        };
        if tasks.len() > 1 {
            frames.push(&v1::ReportTasksRequest { reports: solve_burst(tasks, &mut meter) });
            continue;
        }
        let attempt =
            AssertUnwindSafe(|| solve(tasks.pop().unwrap_or_default(), Some(&mut frames), &mut meter));
        let attempt = panic::catch_unwind(attempt).unwrap_or_else(|panic| Err(panic_message(&*panic).into()));
        frames
            .push(&attempt.unwrap_or_else(|error| v1::Report::ended(v1::Ending::Crashed, error.to_string())));
    }
}

/// Ends at the first task that is not proved in a moment.
fn solve_burst(tasks: Vec<v1::Task>, meter: &mut Meter) -> Vec<v1::Report> {
    let started = stopwatch::now();
    let in_a_moment = |mut task: v1::Task| {
        (stopwatch::now() - started < burst::WHOLE).then_some(())?;
        let lease = task.lease.take();
        let report =
            solve(v1::Task { time_limit_seconds: burst::MOMENT.as_secs_f64(), ..task }, None, meter).ok()?;
        (!report.certificate.is_empty()).then_some(v1::Report { lease, ..report })
    };
    tasks.into_iter().map_while(in_a_moment).collect()
}

/// With `frames`, it sends and logs each better schedule. A solve by `bnb` that is long enough to show one also
/// logs its statistics.
fn solve(
    task: v1::Task,
    mut frames: Option<&mut Frames>,
    meter: &mut Meter,
) -> Result<v1::Report, Box<dyn Error>> {
    let method: Method = task.method.parse()?;
    let instance = Instance::try_from(task.instance.unwrap_or_default())?;
    let mut settings =
        Settings::new(Duration::try_from_secs_f64(task.time_limit_seconds).unwrap_or(Duration::MAX));
    (settings.seed, settings.highs_log) = (task.seed, true);
    settings.cores = NonZero::new(task.cores as usize).unwrap_or(settings.cores);
    settings.memory = task.memory_limit_bytes.unwrap_or(settings.memory);
    let statistics = (frames.is_some() && !method.is_model()).then(Statistics::default);
    settings.statistics = statistics.as_ref();
    let waited_before = (task.cores > 1).then(host::waiting_seconds);
    let (before, started) = (getrusage(UsageWho::RUSAGE_SELF)?, stopwatch::now());
    let improvement = |schedule: &Schedule, seconds: f64| {
        let objective = method.exact_objective(&schedule.criteria()).in_units_of(method, &instance);
        if let Some(criterion) = method.criterion().filter(|_| !method.is_model()) {
            eprintln!("{seconds:.3} s: a schedule with {criterion} {objective}");
        }
        v1::Improvement { seconds, objective }
    };
    let mut last_sent = None;
    let mut send_best = |schedule: &Schedule| {
        let Some(frames) = &mut frames else { return };
        let improvements = vec![improvement(schedule, (stopwatch::now() - started).as_secs_f64())];
        frames.push(&v1::Report { schedule: Some(schedule.into()), improvements, ..Default::default() });
        // If the worker is gone, so is this process in a moment.
        let _ = frames.flush();
        last_sent = Some(method.exact_objective(&schedule.criteria()));
    };
    let outcome = evenload_solver::solve_with(&instance, method, &settings, &mut send_best)?;
    let (seconds, after) = ((stopwatch::now() - started).as_secs_f64(), getrusage(UsageWho::RUSAGE_SELF)?);
    let cpu_micros = |usage: &Usage| (usage.user_time() + usage.system_time()).num_microseconds();
    let unsent =
        outcome.schedule.as_ref().filter(|_| last_sent.is_some() && last_sent != outcome.objective());
    let cpu_seconds = (cpu_micros(&after) - cpu_micros(&before)).max(0) as f64 / 1e6;
    let improvements = unsent.map(|schedule| improvement(schedule, seconds)).into_iter().collect();
    if let Some(statistics) = statistics.as_ref().filter(|_| last_sent.is_some()) {
        eprint!("{statistics}");
    }
    Ok(v1::Report {
        // The other threads' CPU time would hide a wait, so the first thread's own is asked for.
        waiting_seconds: waited_before
            .map(|before| (host::waiting_seconds() - before).max(seconds - cpu_seconds).max(0.0)),
        improvements,
        seconds,
        cpu_seconds,
        peak_memory_bytes: meter.take_peak(&after),
        ..(&outcome).into()
    })
}

/// Measures each solve's peak memory. Asking the kernel takes longer than a small solve, so it is asked
/// only after a page fault: without one, the resident size cannot have grown.
#[derive(Default)]
struct Meter {
    faults: i64,
    resident: u64,
}

impl Meter {
    fn take_peak(&mut self, usage: &Usage) -> u64 {
        let faults = usage.minor_page_faults() + usage.major_page_faults();
        if faults == self.faults {
            return self.resident;
        }
        let memory = host::memory(std::process::id());
        host::reset_peak_memory();
        *self = Self { faults, resident: memory.resident };
        memory.peak
    }
}

fn panic_message(panic: &(dyn Any + Send)) -> String {
    let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    format!("the solver panicked: {}", message.unwrap_or("with no message"))
}
