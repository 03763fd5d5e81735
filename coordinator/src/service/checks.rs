//! Checks reports on blocking threads, so that heartbeats go on.
//!
//! Every report gets a brief check. A proof that needs more is *dear*, and is checked on other threads, so that it
//! holds up no other worker. While those are taken, its result is stored with the proof unchecked.

use std::collections::HashMap;
use std::num::NonZero;
use std::sync::Arc;
use std::time::{Duration, Instant};

use evenload_claims::{Effort, Timing};
use evenload_problem::Instance;
use evenload_proto::v1;
use tokio::sync::Semaphore;
use tokio::time::timeout;
use tonic::Status;

use super::{off_thread, task_span};
use crate::check::{Judgement, judge, judge_proofs};
use crate::store::{CheckedResult, EndedAttempt, HeldTask, Lease, Setback};

/// After this long, a call checks no further report, and no longer waits for a turn at its dear proofs.
const CHECK_BUDGET: Duration = Duration::from_secs(2);
/// Under gang scheduling no solve is ever left alone. After so many reruns its result stands, as disturbed.
const MAX_SUSPENSIONS: i16 = 10;
const MOST_BRIEF_CALLS: usize = 8;
/// As many calls as one worker makes at once, so that a lone worker always has its turn.
const DEAR_CALLS: usize = 3;
/// A check at the checker's limits takes hundreds of megabytes.
const MOST_THREADS_A_CALL: usize = 3;
/// The parts of a proof wait this long for the quick check. Their solver works on meanwhile.
const PARTS_PATIENCE: Duration = Duration::from_secs(20);
const MOST_PART_CALLS: usize = 16;

pub(super) struct Checks {
    brief_turns: Arc<Semaphore>,
    dear_turns: Arc<Semaphore>,
    part_turns: Arc<Semaphore>,
    threads_a_call: usize,
}

#[derive(Default)]
pub(super) struct Judged {
    pub(super) results: Vec<CheckedResult>,
    /// Results of solvers that were killed at their worker's own memory limit.
    pub(super) cramped: Vec<CheckedResult>,
    pub(super) setbacks: Vec<EndedAttempt>,
    pub(super) deferred: Vec<Lease>,
}

/// A result that holds, but for a proof that is still unchecked.
pub(super) type Dear = (Box<CheckedResult>, Instance);

impl Checks {
    pub(super) fn new() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            brief_turns: Arc::new(Semaphore::new(cores.clamp(2, MOST_BRIEF_CALLS))),
            dear_turns: Arc::new(Semaphore::new(DEAR_CALLS)),
            part_turns: Arc::new(Semaphore::new(cores.clamp(2, MOST_PART_CALLS))),
            threads_a_call: cores.min(MOST_THREADS_A_CALL),
        }
    }

    pub(super) async fn briefly(
        &self,
        mut held: HashMap<Lease, HeldTask>,
        reports: Vec<(Lease, v1::Report)>,
    ) -> Result<(Judged, Vec<Dear>), Status> {
        let turn = self.brief_turns.clone().acquire_owned().await;
        off_thread(move || {
            let (_turn, started) = (turn, Instant::now());
            let (mut judged, mut dear) = (Judged::default(), Vec::new());
            for (lease, report) in reports {
                match held.remove(&lease) {
                    Some(_) if started.elapsed() > CHECK_BUDGET => judged.deferred.push(lease),
                    Some(task) => dear.extend(judged.take_report(lease, task, report)),
                    None => {}
                }
            }
            (judged, dear)
        })
        .await
    }

    /// Runs the check of some parts of a proof, with the effort that can be spared for it.
    pub(super) async fn of_parts<T: Send + 'static>(
        &self,
        check: impl FnOnce(Effort) -> T + Send + 'static,
    ) -> Result<T, Status> {
        let (turn, effort) = match timeout(PARTS_PATIENCE, self.part_turns.clone().acquire_owned()).await {
            Ok(turn) => (turn, Effort::QUICK),
            Err(_) => (self.brief_turns.clone().acquire_owned().await, Effort::BRIEF),
        };
        Ok(off_thread(move || (check(effort), turn)).await?.0)
    }

    pub(super) async fn at_length(&self, mut dear: Vec<Dear>) -> Result<Judged, Status> {
        let Ok(turn) = timeout(CHECK_BUDGET, self.dear_turns.clone().acquire_owned()).await else {
            return Ok(Judged {
                results: dear.into_iter().map(|(result, _)| *result).collect(),
                ..Judged::default()
            });
        };
        // The threads keep the turn, since they outlive a call that is given up.
        let (turn, started, mut judged) = (Arc::new(turn), Instant::now(), Judged::default());
        while !dear.is_empty() && started.elapsed() <= CHECK_BUDGET {
            let start = |(result, instance): Dear| {
                let turn = turn.clone();
                tokio::task::spawn_blocking(move || (judge_proofs(*result, &instance), turn))
            };
            for check in dear.drain(..self.threads_a_call.min(dear.len())).map(start).collect::<Vec<_>>() {
                match check.await.map_err(|error| Status::internal(format!("the check failed: {error}")))?.0 {
                    Judgement::Result(result) => judged.results.push(*result),
                    Judgement::Setback(attempt) => judged.setbacks.push(attempt),
                }
            }
        }
        judged.deferred.extend(dear.iter().map(|(result, _)| result.lease));
        Ok(judged)
    }
}

impl Judged {
    fn take_report(&mut self, lease: Lease, mut task: HeldTask, report: v1::Report) -> Option<Dear> {
        // A resumable solve would go on with the time that it has lost.
        let may_rerun = report.suspended && task.suspensions < MAX_SUSPENSIONS && !task.is_resumable;
        let is_cramped = report.ending() == v1::Ending::MemoryLimit
            && task.memory_limit_bytes.is_none_or(|limit| report.peak_memory_bytes <= limit);
        // A solver that was stopped from the start has had no CPU time at all.
        let is_spoiled = |timing: &Timing| timing.is_disturbed() || timing.cpu_seconds == 0.0;
        match judge(lease, &mut task, report) {
            Judgement::Result(result) if may_rerun && is_spoiled(result.checked.timing()) => {
                let Timing { seconds, cpu_seconds, .. } = result.checked.timing();
                let detail =
                    format!("the solve was suspended, and ran for {cpu_seconds:.1} s of {seconds:.1} s");
                self.setbacks.push(EndedAttempt::in_place_of(*result, Setback::Suspended, &detail));
            }
            Judgement::Result(result) if is_cramped => self.cramped.push(*result),
            Judgement::Result(result) if result.has_unchecked_proof() => {
                return Some((result, task.instance));
            }
            Judgement::Result(result) => {
                if tracing::enabled!(tracing::Level::DEBUG) {
                    let _task = task_span(&task.campaign, lease).entered();
                    tracing::debug!(status = result.checked.outcome().status().name(), "checked a result");
                }
                self.results.push(*result);
            }
            Judgement::Setback(attempt) => self.setbacks.push(attempt),
        }
        None
    }
}
