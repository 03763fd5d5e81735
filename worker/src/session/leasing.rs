//! Asks for tasks, says why none come, and ends a worker that is to exit when idle.

use std::time::{Duration, Instant};

use evenload_proto::v1;
use tokio::time::{sleep, timeout};

use super::{LEAVE_LIMIT, Session};
use crate::WorkerError;
use crate::ledger::{HORIZON, Ledger};

const LONG_POLL: Duration = Duration::from_secs(10);
const BUSY_POLL: Duration = Duration::from_secs(1);
/// A dead connection is found much sooner by its pings. This is for a live one whose database hangs.
const CALL_LIMIT: Duration = Duration::from_secs(120);
/// A worker that is to exit when idle outlasts a coordinator's restart. With results to deliver, it waits much longer.
const RESTART: Duration = Duration::from_secs(10);
const OUTAGE_IN_LEASES: u32 = 20;
/// How often an idle worker asks why it gets no tasks.
const ASK_WHY: Duration = Duration::from_secs(60);

impl Session {
    pub(super) async fn lease_until_idle(&self) -> Result<(), WorkerError> {
        // The sender is ours, so the wait cannot fail.
        let _ = self.lease.subscribe().wait_for(Option::is_some).await;
        let (mut idle_since, mut failing_since) = (None, None);
        let (mut reasons, mut ask_why_at) = (Vec::new(), Instant::now());
        loop {
            self.desk.until(|ledger| ledger.wanted() > 0).await;
            let was_empty = self.desk.read(Ledger::is_empty);
            let since = *idle_since.get_or_insert_with(Instant::now);
            let request =
                self.lease_request(was_empty.then(|| since.elapsed()), Instant::now() >= ask_why_at);
            let is_explained = request.explain;
            self.awaited.send_replace(Some((Instant::now(), Duration::from_secs_f64(request.wait_seconds))));
            let call =
                self.link.call(CALL_LIMIT, |mut client| async move { client.lease_tasks(request).await });
            let answer = call.await;
            self.awaited.send_replace(None);
            let answer = match answer? {
                Ok(answer) => answer,
                // Its heartbeats may be getting through.
                Err(cause) => {
                    let failing_for = failing_since.get_or_insert_with(Instant::now).elapsed();
                    let patience =
                        self.options.exit_when_idle.map_or(Duration::MAX, |idle| self.long_outage(idle));
                    if was_empty && failing_for > patience {
                        return Err(WorkerError::Abandoned { patience, cause });
                    }
                    self.link.back_off().await;
                    continue;
                }
            };
            failing_since = None;
            if answer.stop() != v1::Stop::Unspecified {
                self.note_stop(answer.stop());
                continue;
            }
            if answer.needed_slots > 0 {
                // Meanwhile that task may go to another worker.
                let _ = timeout(BUSY_POLL, self.desk.until(|it| it.wanted() >= answer.needed_slots as usize))
                    .await;
                idle_since = None;
                continue;
            }
            if is_explained && answer.tasks.is_empty() {
                answer
                    .reasons
                    .iter()
                    .filter(|new| !reasons.contains(*new))
                    .for_each(|new| tracing::warn!("{new}"));
                (reasons, ask_why_at) = (answer.reasons, Instant::now() + ASK_WHY);
            }
            if !was_empty || !answer.tasks.is_empty() {
                idle_since = None;
            } else if self.options.exit_when_idle.is_some_and(|idle| since.elapsed() >= idle) {
                return self.end_idle(&reasons).await;
            }
            self.desk.update(|ledger| ledger.receive(answer.tasks, Instant::now()));
        }
    }

    /// `reasons` say why it was given none of the tasks that are left.
    async fn end_idle(&self, reasons: &[String]) -> Result<(), WorkerError> {
        // The last heartbeat of an idle worker may be older than its being set aside.
        let request = self.heartbeat_request();
        let call = self.link.call(LEAVE_LIMIT, |mut client| async move { client.heartbeat(request).await });
        if let Ok(answer) = call.await? {
            self.set_aside.send_replace(answer.set_aside);
        }
        if !self.set_aside.borrow().is_empty() {
            return Err(WorkerError::SetAside(self.set_aside.borrow().clone()));
        } else if reasons.is_empty() {
            tracing::info!("there is nothing left for this worker to do");
        } else {
            tracing::info!("this worker exits, since it can take no task: {}", reasons.join("; "));
        }
        Ok(())
    }

    fn lease_request(&self, idle_for: Option<Duration>, wants_reasons: bool) -> v1::LeaseTasksRequest {
        let (wanted, spare) = self.desk.read(|ledger| (ledger.wanted(), ledger.spare()));
        let wait = match (self.options.exit_when_idle, idle_for) {
            // Spares are earned by the tasks just done. Work that comes later may be slow, so they never wait.
            _ if spare > 0 => Duration::ZERO,
            (Some(idle), Some(idle_for)) => idle.saturating_sub(idle_for).clamp(HORIZON, LONG_POLL),
            // The idle time counts from the first request that finds the worker empty.
            (Some(_), None) => BUSY_POLL,
            (None, Some(_)) if wants_reasons => BUSY_POLL,
            (None, _) => LONG_POLL,
        };
        let may_be_last =
            |idle_for| self.options.exit_when_idle.is_some_and(|idle| idle <= idle_for + LONG_POLL);
        let explain = idle_for.is_some_and(|idle_for| wants_reasons && spare == 0 || may_be_last(idle_for));
        v1::LeaseTasksRequest {
            worker_id: self.identity.id.clone(),
            max_tasks: wanted.max(1) as u32,
            wait_seconds: wait.as_secs_f64(),
            max_time_limit_seconds: self.max_time_limit_seconds(),
            campaign: self.options.campaign.clone(),
            solver_digests: self.options.solvers.offers().map(|solver| solver.digest.clone()).collect(),
            takes_seeds: true,
            takes_resumable: true,
            takes_rules: true,
            max_cores: self.identity.slots,
            explain,
        }
    }

    /// A worker that is to exit when idle ends once it has long had neither a coordinator nor anything to solve.
    pub(super) async fn abandoned(&self) -> WorkerError {
        let Some(idle) = self.options.exit_when_idle else { return std::future::pending().await };
        let mut solved_at = Instant::now();
        loop {
            sleep(RESTART / 40).await;
            if self.desk.read(Ledger::has_solving_to_do) {
                solved_at = Instant::now();
            }
            let patience =
                if self.desk.read(Ledger::is_empty) { idle.max(RESTART) } else { self.long_outage(idle) };
            if let Some((since, cause)) = &*self.outage.borrow()
                && solved_at.max(*since).elapsed() >= patience
            {
                return WorkerError::Abandoned { patience, cause: cause.clone() };
            }
        }
    }

    fn long_outage(&self, idle: Duration) -> Duration {
        idle.max(OUTAGE_IN_LEASES * self.link.lease())
    }
}
