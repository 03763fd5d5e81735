//! A slot: one thread that feeds one solver process from the ledger.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use evenload_proto::v1::{self, Ending};
use evenload_supervisor::Supervisor;
use tokio::sync::Notify;

use crate::WorkerError;
use crate::ledger::Ledger;

/// The ledger, shared between the slots' threads and the session's loops.
pub(crate) struct Desk {
    ledger: Mutex<Ledger>,
    for_slots: Condvar,
    for_loops: Notify,
}

impl Desk {
    pub(crate) fn new(slots: usize) -> Self {
        Self { ledger: Mutex::new(Ledger::new(slots)), for_slots: Condvar::new(), for_loops: Notify::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn read<T>(&self, look: impl FnOnce(&Ledger) -> T) -> T {
        look(&self.lock())
    }

    /// Changes the ledger, and wakes whoever waits on it.
    pub(crate) fn update<T>(&self, change: impl FnOnce(&mut Ledger) -> T) -> T {
        let value = change(&mut self.lock());
        self.for_slots.notify_all();
        self.for_loops.notify_waiters();
        value
    }

    /// Nobody waits for a standing, which goes with the next heartbeat.
    pub(crate) fn note_standing(&self, slot: usize, standing: v1::Standing) {
        self.lock().note_standing(slot, standing);
    }

    pub(crate) async fn until(&self, holds: impl Fn(&Ledger) -> bool) {
        loop {
            let changed = self.for_loops.notified();
            if self.read(&holds) {
                return;
            }
            changed.await;
        }
    }

    /// Blocks until there are tasks for `slot`. There are none once the worker stops.
    fn next_tasks(&self, slot: usize) -> Vec<v1::Task> {
        let must_wait = |ledger: &mut Ledger| !ledger.can_start(slot) && !ledger.is_stopping();
        let ledger = self.for_slots.wait_while(self.lock(), must_wait);
        ledger.unwrap_or_else(PoisonError::into_inner).start(slot, Instant::now())
    }

    /// Wakes the loops only if they have something new to do: a wake costs as much as a small solve.
    fn finish(&self, slot: usize, reports: Vec<v1::Report>, rest: Vec<v1::Task>) {
        if !rest.is_empty() {
            return self.update(|ledger| ledger.finish(slot, reports, rest, Instant::now()));
        }
        let mut ledger = self.lock();
        let is_first = !ledger.outbox.has_batch();
        ledger.finish(slot, reports, rest, Instant::now());
        if is_first || ledger.outbox.has_large_batch() || ledger.outbox.parcels() > 0 || ledger.wanted() > 0 {
            self.for_loops.notify_waiters();
        }
    }
}

/// The proof of a shorter solve is checked in too little time to disturb another.
const LEAST_CHECKED_SECONDS: f64 = 0.05;

/// What a slot knows of the machine.
#[derive(Clone)]
pub(crate) struct Machine {
    /// Each slot's core, if they are pinned.
    pub(crate) cores: Vec<usize>,
    /// Whether the coordinator's checks take its cores too.
    pub(crate) has_coordinator: bool,
}

/// Solves tasks until the worker stops, or until no solver process can be started.
pub(crate) fn run(
    desk: &Desk,
    slot: usize,
    machine: &Machine,
    mut solver: Supervisor,
) -> Result<(), WorkerError> {
    solver.start()?;
    loop {
        let mut tasks = desk.next_tasks(slot);
        if tasks.len() > 1 {
            let (reports, rest) = solver.burst(tasks);
            desk.finish(slot, reports, rest);
            continue;
        }
        let Some(task) = tasks.pop() else { return Ok(()) };
        let id = task.lease.as_ref().map(|lease| lease.task_id);
        let span = || tracing::error_span!("task", campaign = task.campaign, task = id, method = task.method);
        if task.cores > 1 && !machine.cores.is_empty() {
            solver.borrow(
                desk.read(|ledger| ledger.borrowed_by(slot).map(|other| machine.cores[other]).collect()),
            );
        }
        let report = match solver.attempt(&task, || desk.read(|ledger| ledger.recall(slot))) {
            Ok(report) => report,
            Err(error) => {
                let report =
                    v1::Report { lease: task.lease, ending: Ending::NotStarted.into(), ..Default::default() };
                desk.finish(slot, vec![report], Vec::new());
                return Err(error.into());
            }
        };
        match report.ending() {
            Ending::Completed if !report.detail.is_empty() => {
                tracing::warn!(parent: &span(), "{}", report.detail)
            }
            // A line for each of ten thousand tasks a second would be most of the worker's work.
            Ending::Completed if report.seconds < 1.0 => {
                tracing::debug!(parent: &span(), seconds = report.seconds, "solved");
            }
            Ending::Completed => tracing::info!(parent: &span(), seconds = report.seconds, "solved"),
            Ending::Released => tracing::info!(parent: &span(), "stopped the solve: {}", report.detail),
            _ => tracing::warn!(parent: &span(), "{}", report.detail),
        }
        let has_proof = !(report.certificate.is_empty() && report.bound_certificate.is_empty());
        let awaits_check = machine.has_coordinator && has_proof && report.seconds > LEAST_CHECKED_SECONDS;
        if task.cores > 1 || awaits_check {
            desk.update(|ledger| {
                task.lease.filter(|_| awaits_check).into_iter().for_each(|lease| ledger.await_check(lease));
                ledger.finish(slot, vec![report], Vec::new(), Instant::now());
            });
        } else {
            desk.finish(slot, vec![report], Vec::new());
        }
    }
}
