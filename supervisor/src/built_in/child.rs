//! The solver process's side.

use std::any::Any;
use std::error::Error;
use std::io::{self, ErrorKind};
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::thread;
use std::time::Duration;

use evenload_problem::draft::Role;
use evenload_problem::{Instance, Method, Schedule};
use evenload_proto::v1;
use evenload_solver::{Dossier, Settings, Variant};
use nix::sys::prctl;
use nix::sys::resource::{Usage, UsageWho, getrusage};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::time::TimeValLike;

use super::burst;
use super::courier::{Courier, Exchanges, send};
use super::messages::{Order, Word};
use crate::catalogue::Parameters;
use crate::frames::Frames;
use crate::{helper, host, stopwatch};

type Failure = Box<dyn Error + Send + Sync>;

/// Solves the tasks that arrive on standard input, until it closes.
pub fn serve_solves() -> io::Result<()> {
    // A worker that is killed must leave no orphan on a core. One that died before this line has closed
    // the socket, and sent no task, since it waits for the first report.
    prctl::set_pdeathsig(Signal::SIGKILL)?;
    prctl::set_name(c"evenload-solver")?;
    // Slurm and systemd signal every process of a job. Stopping is for the worker to do, or it would
    // look like a crash.
    SigSet::from_iter([Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP]).thread_block()?;

    let (mut inbox, outbox) = (Frames::new(helper::socket()?), Mutex::new(Frames::new(helper::socket()?)));
    let mut meter = Meter::default();
    send(&outbox, &Word::default());
    loop {
        let Order { mut tasks, parameters, .. } = match inbox.receive::<Order>() {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(()),
            other => other?,
        };
        if tasks.len() > 1 {
            send(&outbox, &Word { reports: solve_burst(tasks, &mut meter), ..Word::default() });
        } else if let Some(task) = tasks.pop() {
            let attempt =
                AssertUnwindSafe(|| solve_alone((task, &parameters), (&mut inbox, &outbox), &mut meter));
            let attempt =
                panic::catch_unwind(attempt).unwrap_or_else(|panic| Err(panic_message(&*panic).into()));
            let crashed = |error: Failure| v1::Report::ended(v1::Ending::Crashed, error.to_string()).into();
            send(&outbox, &attempt.unwrap_or_else(crashed));
        }
    }
}

fn understand(task: &mut v1::Task) -> Result<(Instance, Method, Settings<'static>), Failure> {
    let mut settings =
        Settings::new(Duration::try_from_secs_f64(task.time_limit_seconds).unwrap_or(Duration::MAX));
    (settings.seed, settings.highs_log) = (task.seed, true);
    settings.cores = NonZero::new(task.cores as usize).unwrap_or(settings.cores);
    settings.memory = task.memory_limit_bytes.unwrap_or(settings.memory);
    Ok((task.instance.take().unwrap_or_default().try_into()?, task.method.parse()?, settings))
}

/// Ends at the first task that is not proved in a moment.
fn solve_burst(tasks: Vec<v1::Task>, meter: &mut Meter) -> Vec<v1::Report> {
    let started = stopwatch::now();
    let in_a_moment = |mut task: v1::Task| {
        (stopwatch::now() - started < burst::WHOLE).then_some(())?;
        let (instance, method, mut settings) = understand(&mut task).ok()?;
        settings.time_limit = burst::MOMENT;
        let report = solve(&instance, method, &settings, None, meter).ok()?;
        (!report.certificate.is_empty()).then_some(v1::Report { lease: task.lease, ..report })
    };
    tasks.into_iter().map_while(in_a_moment).collect()
}

/// A solve by `bnb` has a courier beside it.
fn solve_alone(
    (mut task, parameters): (v1::Task, &Parameters),
    (inbox, outbox): (&mut Frames, &Mutex<Frames>),
    meter: &mut Meter,
) -> Result<Word, Failure> {
    let (instance, method, settings) = understand(&mut task)?;
    let Some(criterion) = method.criterion().filter(|_| !method.is_model()) else {
        let (variant, mut settings): (_, Settings) = (Variant::of(parameters)?, settings);
        settings.variant = &variant;
        return Ok(solve(&instance, method, &settings, Some(outbox), meter)?.into());
    };
    let dossier = task.resumable.then(|| Dossier::new(instance.clone(), criterion));
    let (statistics, watch, stop, is_solved) = Default::default();
    let exchanges = dossier.as_ref().map(|dossier| Exchanges::new(dossier, &task));
    let (mut courier, mut settings): (_, Settings) =
        (Courier { inbox, outbox, stop: &stop, exchanges }, settings);
    (settings.statistics, settings.watch) = (Some(&statistics), Some(&watch));
    (settings.stop, settings.dossier) = (Some(&stop), dossier.as_ref());
    if task.continued {
        courier.catch_up()?;
        let token = task.lease.iter().flat_map(|lease| &lease.token);
        settings.seed = seed_of_part(
            task.seed,
            token.fold(1, |mixed: u32, &byte| mixed.rotate_left(5) ^ u32::from(byte)),
        );
    }
    let report = thread::scope(|scope| {
        let beside = scope.spawn(|| courier.run((&instance, method), &watch, &is_solved));
        // The scope waits for the courier, even after a panic.
        let report = panic::catch_unwind(AssertUnwindSafe(|| {
            solve(&instance, method, &settings, Some(outbox), meter)
        }));
        is_solved.store(true, Ordering::Relaxed);
        beside.thread().unpark();
        beside
            .join()
            .and_then(|carried| Ok(carried.and(report?)))
            .unwrap_or_else(|panic| panic::resume_unwind(panic))
    })?;
    let is_proved = dossier.as_ref().map(Dossier::standing).is_some_and(|(value, bound)| value <= bound);
    let of_helper = courier.exchanges.as_ref().is_some_and(|it| it.role != Role::Lead);
    let exchange = courier.exchanges.and_then(|it| it.last(is_proved, report.nodes));
    Ok(Word { exchange, ..v1::Report { of_helper, ..report }.into() })
}

/// With an `outbox`, it sends and logs each better schedule. A solve that is long enough to show one also logs any
/// statistics.
fn solve(
    instance: &Instance,
    method: Method,
    settings: &Settings<'_>,
    outbox: Option<&Mutex<Frames>>,
    meter: &mut Meter,
) -> Result<v1::Report, Failure> {
    let waited_before = (settings.cores.get() > 1).then(host::waiting_seconds);
    let (before, started) = (getrusage(UsageWho::RUSAGE_SELF)?, stopwatch::now());
    let improvement = |schedule: &Schedule, seconds: f64| {
        let objective = method.exact_objective(&schedule.criteria()).in_units_of(method, instance);
        if let Some(criterion) = method.criterion().filter(|_| !method.is_model()) {
            eprintln!("{seconds:.3} s: a schedule with {criterion} {objective}");
        }
        v1::Improvement { seconds, objective }
    };
    let mut last_sent = None;
    let mut send_best = |schedule: &Schedule| {
        let Some(outbox) = outbox else { return };
        let improvements = vec![improvement(schedule, (stopwatch::now() - started).as_secs_f64())];
        send(
            outbox,
            &v1::Report { schedule: Some(schedule.into()), improvements, ..Default::default() }.into(),
        );
        last_sent = Some(method.exact_objective(&schedule.criteria()));
    };
    let outcome = evenload_solver::solve_with(instance, method, settings, &mut send_best)?;
    let (seconds, after) = ((stopwatch::now() - started).as_secs_f64(), getrusage(UsageWho::RUSAGE_SELF)?);
    let cpu_micros = |usage: &Usage| (usage.user_time() + usage.system_time()).num_microseconds();
    let unsent =
        outcome.schedule.as_ref().filter(|_| last_sent.is_some() && last_sent != outcome.objective());
    let cpu_seconds = (cpu_micros(&after) - cpu_micros(&before)).max(0) as f64 / 1e6;
    let improvements = unsent.map(|schedule| improvement(schedule, seconds)).into_iter().collect();
    if let Some(statistics) = settings.statistics.filter(|_| last_sent.is_some()) {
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

/// Each part of a solve has a seed of its own, or its local search would repeat the first part's.
pub(crate) fn seed_of_part(seed: u32, part: u32) -> u32 {
    seed.wrapping_add(part.wrapping_mul(0x9e37_79b9))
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
