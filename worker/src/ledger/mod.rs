//! Every lease that the worker holds, and how many more to ask for. Plain state, with no I/O.
//!
//! A lease moves one way: waiting, running, in the outbox. A worker asks for a task per idle slot, and
//! for spare ones only while its tasks are so quick that a round trip would starve it. A task with several
//! cores counts as that many, and its slot borrows the others.

#[cfg(test)]
mod tests;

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
    /// The slots that the waiting tasks need beyond one each.
    waiting_loans: usize,
    /// By slot.
    running: Vec<Option<Running>>,
    pub(crate) outbox: Outbox,
    /// A moving average of the tasks' wall time.
    mean_seconds: f64,
    /// Tasks finished since the queue last ran dry or turned slow. It caps the spares, which so ramp up.
    streak: usize,
    /// Whether the next task was too slow for a burst.
    must_go_alone: bool,
    /// Reports that the coordinator is checking on this machine. Each keeps a slot idle until it is answered.
    in_check: Vec<v1::Lease>,
    /// No further task is started.
    draining: bool,
    /// The running tasks are given up too.
    stopping: bool,
}

struct Running {
    /// Several in a burst.
    leases: Vec<v1::Lease>,
    since: Instant,
    recall: Option<&'static str>,
    /// The slot whose task this is. If that is another, there are no leases here.
    leader: usize,
    standing: Option<v1::Standing>,
}

/// The slots that `task` needs beyond its own.
fn loans(task: &v1::Task) -> usize {
    task.cores.saturating_sub(1) as usize
}

impl Ledger {
    pub(crate) fn new(slots: usize) -> Self {
        Self {
            waiting: VecDeque::new(),
            waiting_loans: 0,
            running: (0..slots).map(|_| None).collect(),
            outbox: Outbox::default(),
            mean_seconds: 0.0,
            streak: 0,
            must_go_alone: false,
            in_check: Vec::new(),
            draining: false,
            stopping: false,
        }
    }

    /// How many tasks to ask for now. Spares are topped up only once half are gone, to keep batches large.
    pub(crate) fn wanted(&self) -> usize {
        let (idle, spare, waiting) =
            (self.idle_slots(), self.spare(), self.waiting.len() + self.waiting_loans);
        let is_short = waiting < idle + spare.div_ceil(2);
        if self.draining || !is_short || self.outbox.is_full(self.running.len()) {
            return 0;
        }
        idle + spare - waiting
    }

    /// How many tasks beyond one a slot the recent pace justifies.
    pub(crate) fn spare(&self) -> usize {
        let per_slot = (HORIZON.as_secs_f64() / self.mean_seconds) as usize / 2;
        per_slot.saturating_mul(self.running.len()).min(self.streak).min(MAX_SPARE)
    }

    fn idle_slots(&self) -> usize {
        let in_check =
            self.in_check.iter().filter(|&lease| self.outbox.leases().any(|unsent| unsent == lease));
        self.running.iter().filter(|slot| slot.is_none()).count().saturating_sub(in_check.count())
    }

    /// Keeps a slot idle until the report on `lease`, which is about to finish, has been answered.
    pub(crate) fn await_check(&mut self, lease: v1::Lease) {
        self.in_check.push(lease);
    }

    fn has_room_for_next(&self) -> bool {
        self.waiting.front().is_some_and(|(task, _)| self.idle_slots() > loans(task))
    }

    pub(crate) fn can_start(&self, slot: usize) -> bool {
        self.running[slot].is_none() && self.has_room_for_next()
    }

    /// The other slots that `slot`'s task has.
    pub(crate) fn borrowed_by(&self, slot: usize) -> impl Iterator<Item = usize> {
        let is_borrowed =
            move |&other: &usize| self.running[other].as_ref().is_some_and(|it| it.leader == slot);
        (0..self.running.len()).filter(move |&other| other != slot).filter(is_borrowed)
    }

    /// Takes the answer to a request. After an empty one, the next tasks may be of any length.
    pub(crate) fn receive(&mut self, tasks: Vec<v1::Task>, now: Instant) {
        if tasks.is_empty() {
            self.streak = 0;
        }
        self.waiting_loans += tasks.iter().map(loans).sum::<usize>();
        self.waiting.extend(tasks.into_iter().map(|task| (task, now)));
        if self.draining {
            self.hand_back_waiting(|_| true);
        }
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
        self.running[slot] = (!tasks.is_empty()).then_some(Running {
            leases,
            since: now,
            recall: None,
            leader: slot,
            standing: None,
        });
        let borrowed = tasks.first().map_or(0, loans);
        self.waiting_loans -= borrowed;
        for other in self.running.iter_mut().filter(|other| other.is_none()).take(borrowed) {
            *other =
                Some(Running { leases: Vec::new(), since: now, recall: None, leader: slot, standing: None });
        }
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
        self.running.iter_mut().for_each(|other| drop(other.take_if(|other| other.leader == slot)));
        reports.into_iter().for_each(|report| self.outbox.push(report));
        self.in_check.retain(|lease| self.outbox.leases().any(|unsent| unsent == lease));
        self.must_go_alone |= !rest.is_empty();
        rest.into_iter().rev().for_each(|task| self.waiting.push_front((task, now)));
        if self.draining {
            self.hand_back_waiting(|_| true);
        }
    }

    /// Why the slot's task must be handed back, if it must.
    pub(crate) fn recall(&self, slot: usize) -> Option<&'static str> {
        self.running[slot].as_ref()?.recall
    }

    pub(crate) fn is_running(&self, slot: usize, lease: Option<&v1::Lease>) -> bool {
        self.running[slot].as_ref().is_some_and(|running| running.leases.first() == lease)
    }

    pub(crate) fn note_standing(&mut self, slot: usize, standing: v1::Standing) {
        if let Some(running) = &mut self.running[slot] {
            running.standing = Some(standing);
        }
    }

    pub(crate) fn standings(&self) -> Vec<v1::Standing> {
        self.running.iter().flatten().filter_map(|running| running.standing.clone()).collect()
    }

    /// Hands back the waiting tasks if they are stuck behind slow ones, so that other workers get them.
    pub(crate) fn shed_if_stalled(&mut self, now: Instant) {
        let Some(&(_, oldest)) = self.waiting.front() else { return };
        let is_slow =
            |slot: &Option<Running>| slot.as_ref().is_some_and(|running| now - running.since > HORIZON);
        if self.running.iter().all(is_slow) || (now - oldest > MAX_WAITING && !self.has_room_for_next()) {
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

    /// Lets the running tasks finish, hands back the others, and wants nothing more.
    pub(crate) fn drain(&mut self) {
        self.draining = true;
        self.hand_back_waiting(|_| true);
    }

    pub(crate) fn is_drained(&self) -> bool {
        self.draining && self.is_empty()
    }

    /// Gives up everything unfinished, and wants nothing more.
    pub(crate) fn stop(&mut self) {
        (self.draining, self.stopping) = (true, true);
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
        self.waiting_loans = self.waiting.iter().map(|(task, _)| loans(task)).sum();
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
        !self.has_solving_to_do() && self.outbox.leases().next().is_none()
    }

    pub(crate) fn has_solving_to_do(&self) -> bool {
        self.has_waiting() || self.running.iter().any(Option::is_some)
    }

    pub(crate) fn is_stopping(&self) -> bool {
        self.stopping
    }
}
