//! Every lease that the worker holds, and how many more to ask for. Plain state, with no I/O.
//!
//! A lease moves one way: waiting, running, in the outbox. A worker asks for a task per idle slot, and
//! for spare ones only while its tasks are so quick that a round trip would starve it.

use std::collections::{HashSet, VecDeque};
use std::time::{Duration, Instant};

use evenload_proto::v1;
use evenload_supervisor::suits_a_burst;

use crate::outbox::Outbox;

/// Spare tasks are worth this much work. If none can start for as long, they are handed back.
pub(crate) const HORIZON: Duration = Duration::from_millis(200);
/// A spare task is handed back after this long, however steadily the others start.
const MAX_WAITING: Duration = Duration::from_secs(1);
const MAX_SPARE: usize = 4096;
/// A burst is worth this much work at the recent pace.
const BURST: Duration = Duration::from_millis(2);

pub(crate) struct Ledger {
    waiting: VecDeque<(v1::Task, Instant)>,
    /// By slot.
    running: Vec<Option<Running>>,
    pub(crate) outbox: Outbox,
    /// A moving average of the tasks' wall time.
    mean_seconds: f64,
    /// Tasks finished since the queue last ran dry or turned slow. It caps the spares, which so ramp up.
    streak: usize,
    /// Whether the next task was too slow for a burst.
    must_go_alone: bool,
    stopping: bool,
}

struct Running {
    /// Several in a burst.
    leases: Vec<v1::Lease>,
    since: Instant,
    recall: Option<&'static str>,
}

impl Ledger {
    pub(crate) fn new(slots: usize) -> Self {
        Self {
            waiting: VecDeque::new(),
            running: (0..slots).map(|_| None).collect(),
            outbox: Outbox::default(),
            mean_seconds: 0.0,
            streak: 0,
            must_go_alone: false,
            stopping: false,
        }
    }

    /// How many tasks to ask for now. Spares are topped up only once half are gone, to keep batches large.
    pub(crate) fn wanted(&self) -> usize {
        let (idle, spare) = (self.idle_slots(), self.spare());
        let is_short = self.waiting.len() < idle + spare.div_ceil(2);
        if self.stopping || !is_short || self.outbox.is_full(self.running.len()) {
            return 0;
        }
        idle + spare - self.waiting.len()
    }

    /// How many tasks beyond one a slot the recent pace justifies.
    pub(crate) fn spare(&self) -> usize {
        let per_slot = (HORIZON.as_secs_f64() / self.mean_seconds) as usize / 2;
        per_slot.saturating_mul(self.running.len()).min(self.streak).min(MAX_SPARE)
    }

    fn idle_slots(&self) -> usize {
        self.running.iter().filter(|slot| slot.is_none()).count()
    }

    /// Takes the answer to a request. After an empty one, the next tasks may be of any length.
    pub(crate) fn receive(&mut self, tasks: Vec<v1::Task>, now: Instant) {
        if tasks.is_empty() {
            self.streak = 0;
        }
        self.waiting.extend(tasks.into_iter().map(|task| (task, now)));
    }

    /// The slot's next task or, while they are tiny, a burst of them. Nothing if none waits.
    pub(crate) fn start(&mut self, slot: usize, now: Instant) -> Vec<v1::Task> {
        let at_this_pace = ((BURST.as_secs_f64() / self.mean_seconds) as usize).min(self.streak);
        let most = if std::mem::take(&mut self.must_go_alone) {
            0
        } else {
            at_this_pace.min(self.waiting.len() / self.running.len())
        };
        let count = self.waiting.iter().take(most).take_while(|(task, _)| suits_a_burst(task)).count();
        let tasks: Vec<_> =
            self.waiting.drain(..count.max(1).min(self.waiting.len())).map(|(task, _)| task).collect();
        let leases = tasks.iter().filter_map(|task| task.lease.clone()).collect();
        self.running[slot] = (!tasks.is_empty()).then_some(Running { leases, since: now, recall: None });
        tasks
    }

    /// Takes the slot's reports, and the tasks of a burst that it did not come to.
    pub(crate) fn finish(
        &mut self,
        slot: usize,
        reports: Vec<v1::Report>,
        rest: Vec<v1::Task>,
        now: Instant,
    ) {
        if let Some(running) = self.running[slot].take() {
            let seconds = (now - running.since).as_secs_f64().min(1.0) / reports.len().max(1) as f64;
            let weight = if self.streak == 0 { 1.0 } else { 0.125 };
            self.mean_seconds += weight * (seconds - self.mean_seconds);
            self.streak += reports.len();
        }
        reports.into_iter().for_each(|report| self.outbox.push(report));
        self.must_go_alone |= !rest.is_empty();
        rest.into_iter().rev().for_each(|task| self.waiting.push_front((task, now)));
        if self.stopping {
            self.hand_back_waiting(|_| true);
        }
    }

    /// Why the slot's task must be handed back, if it must.
    pub(crate) fn recall(&self, slot: usize) -> Option<&'static str> {
        self.running[slot].as_ref()?.recall
    }

    /// Hands back the waiting tasks if they are stuck behind slow ones, so that other workers get them.
    pub(crate) fn shed_if_stalled(&mut self, now: Instant) {
        let Some(&(_, oldest)) = self.waiting.front() else { return };
        let is_slow =
            |slot: &Option<Running>| slot.as_ref().is_some_and(|running| now - running.since > HORIZON);
        if self.running.iter().all(is_slow) || (now - oldest > MAX_WAITING && self.idle_slots() == 0) {
            self.streak = 0;
            self.hand_back_waiting(|_| true);
        }
    }

    /// Gives up the tasks whose leases the coordinator has revoked. Finished ones are still reported.
    pub(crate) fn revoke(&mut self, leases: &[v1::Lease]) {
        let revoked: HashSet<_> = leases.iter().collect();
        self.give_up("the campaign was paused or cancelled, or the lease ran out", |lease| {
            revoked.contains(lease)
        });
    }

    /// Gives up everything unfinished, and wants nothing more.
    pub(crate) fn stop(&mut self) {
        self.stopping = true;
        self.give_up("the worker was told to stop", |_| true);
    }

    fn give_up(&mut self, reason: &'static str, chosen: impl Fn(&v1::Lease) -> bool) {
        for running in self.running.iter_mut().flatten().filter(|running| running.leases.iter().any(&chosen))
        {
            running.recall = Some(reason);
        }
        self.hand_back_waiting(chosen);
    }

    fn hand_back_waiting(&mut self, chosen: impl Fn(&v1::Lease) -> bool) {
        self.waiting.retain_mut(|(task, _)| {
            let Some(lease) = task.lease.take_if(|lease| chosen(lease)) else { return true };
            let ending = v1::Ending::NotStarted.into();
            self.outbox.push(v1::Report { lease: Some(lease), ending, ..v1::Report::default() });
            false
        });
    }

    /// Every lease that must be renewed.
    pub(crate) fn held(&self) -> Vec<v1::Lease> {
        let waiting = self.waiting.iter().filter_map(|(task, _)| task.lease.as_ref());
        let running = self.running.iter().flatten().flat_map(|running| &running.leases);
        waiting.chain(running).chain(self.outbox.leases()).cloned().collect()
    }

    pub(crate) fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub(crate) fn is_empty(&self) -> bool {
        !self.has_waiting()
            && self.outbox.leases().next().is_none()
            && self.idle_slots() == self.running.len()
    }

    pub(crate) fn is_stopping(&self) -> bool {
        self.stopping
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const QUICK: Duration = Duration::from_micros(20);

    fn lease(task_id: i64) -> v1::Lease {
        v1::Lease { task_id, token: vec![0; 16] }
    }

    fn tasks(ids: std::ops::Range<i64>) -> Vec<v1::Task> {
        ids.map(|id| v1::Task { lease: Some(lease(id)), ..v1::Task::default() }).collect()
    }

    /// Runs `count` tasks that each take `each` on slot 0, and has them acknowledged.
    fn work(ledger: &mut Ledger, count: i64, each: Duration, now: Instant) {
        ledger.receive(tasks(0..count), now);
        while let Some(task) = ledger.start(0, now).pop() {
            ledger.finish(
                0,
                vec![v1::Report { lease: task.lease, ..v1::Report::default() }],
                Vec::new(),
                now + each,
            );
        }
        assert_eq!(ledger.outbox.take_batch().len(), count as usize);
        ledger.outbox.end_batch(Some(&lease(0)), Vec::new(), Vec::new());
    }

    #[test]
    fn slow_tasks_are_asked_for_one_a_slot() {
        let (mut ledger, now) = (Ledger::new(4), Instant::now());
        assert_eq!(ledger.wanted(), 4);
        work(&mut ledger, 100, Duration::from_secs(1), now);
        assert_eq!(ledger.wanted(), 4);
        ledger.receive(tasks(0..4), now);
        assert_eq!(ledger.wanted(), 0);
    }

    #[test]
    fn quick_tasks_earn_spares_until_the_queue_runs_dry() {
        let (mut ledger, now) = (Ledger::new(1), Instant::now());
        work(&mut ledger, 10, QUICK, now);
        assert_eq!(ledger.wanted(), 11);
        work(&mut ledger, 2000, QUICK, now);
        work(&mut ledger, 3000, QUICK, now);
        assert_eq!(ledger.wanted(), 1 + MAX_SPARE);
        ledger.receive(Vec::new(), now);
        assert_eq!(ledger.wanted(), 1);
    }

    #[test]
    fn spares_stuck_behind_a_slow_task_are_handed_back() {
        let (mut ledger, now) = (Ledger::new(1), Instant::now());
        work(&mut ledger, 100, QUICK, now);
        ledger.receive(tasks(0..8), now);
        ledger.start(0, now);
        ledger.shed_if_stalled(now + HORIZON / 2);
        assert!(!ledger.outbox.has_batch());
        ledger.shed_if_stalled(now + 2 * HORIZON);
        let endings: Vec<_> = ledger.outbox.take_batch().iter().map(v1::Report::ending).collect();
        assert_eq!(endings, [v1::Ending::NotStarted; 7]);
        assert_eq!(ledger.wanted(), 0);
    }

    #[test]
    fn a_lease_is_held_until_its_report_is_acknowledged() {
        let (mut ledger, now) = (Ledger::new(1), Instant::now());
        ledger.receive(tasks(7..8), now);
        assert_eq!(ledger.held(), [lease(7)]);
        ledger.start(0, now);
        assert_eq!(ledger.held(), [lease(7)]);
        ledger.finish(
            0,
            vec![v1::Report { lease: Some(lease(7)), ..v1::Report::default() }],
            Vec::new(),
            now,
        );
        ledger.revoke(&[lease(7)]);
        let deferred = ledger.outbox.take_batch();
        assert_eq!(ledger.held(), [lease(7)]);
        ledger.outbox.end_batch(Some(&lease(7)), deferred, Vec::new());
        assert_eq!(ledger.outbox.take_batch().len(), 1);
        ledger.outbox.end_batch(Some(&lease(7)), Vec::new(), Vec::new());
        assert!(ledger.is_empty());
    }

    #[test]
    fn a_burst_holds_all_its_leases_and_what_it_leaves_goes_alone() {
        let (mut ledger, now) = (Ledger::new(1), Instant::now());
        work(&mut ledger, 100, QUICK, now);
        let tiny = |task| v1::Task {
            method: "bnb".into(),
            instance: Some(Default::default()),
            time_limit_seconds: 1.0,
            ..task
        };
        ledger.receive(tasks(0..8).into_iter().map(tiny).collect(), now);
        let mut burst = ledger.start(0, now);
        assert_eq!((burst.len(), ledger.held().len()), (8, 8));
        let rest = burst.split_off(2);
        ledger.finish(
            0,
            burst.into_iter().map(|task| v1::Report { lease: task.lease, ..Default::default() }).collect(),
            rest,
            now,
        );
        assert_eq!(ledger.held().len(), 8);
        assert_eq!(
            ledger.start(0, now).into_iter().map(|task| task.lease).collect::<Vec<_>>(),
            [Some(lease(2))]
        );
    }

    #[test]
    fn a_revocation_touches_only_its_own_leases() {
        let (mut ledger, now) = (Ledger::new(2), Instant::now());
        ledger.receive(tasks(0..4), now);
        ledger.start(0, now);
        ledger.start(1, now);
        ledger.revoke(&[lease(1), lease(2), v1::Lease { task_id: 0, token: vec![1; 16] }]);
        assert_eq!((ledger.recall(0).is_some(), ledger.recall(1).is_some()), (false, true));
        assert_eq!(
            ledger.outbox.take_batch().into_iter().map(|report| report.lease).collect::<Vec<_>>(),
            [Some(lease(2))]
        );
    }
}
