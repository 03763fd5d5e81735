//! What has become of our allocations, and what to learn from that. It only computes.
//!
//! An allocation has *died* if it has ended with no result while tasks waited for it, whatever its exit code: a
//! worker that lacks a solver leaves in good order, and replacing it would never end.

use std::collections::{HashMap, HashSet, VecDeque};

use super::scheduler::{Job, JobState};

/// A launcher gives up after so many setbacks in a row, once it has no allocation left.
pub(super) const MOST_SETBACKS: u32 = 5;
const MOST_BAD_NODES: usize = 8;
/// The allocations that are still shown when they have ended.
const MOST_ENDED: usize = 20;

/// What the worker of an allocation has done.
#[derive(Clone, Copy, Default)]
pub(super) struct Output {
    pub(super) results: u64,
    pub(super) running_tasks: u64,
}

#[derive(Default)]
pub(super) struct History {
    /// The allocations that have not ended, oldest first.
    pub(super) live: Vec<Job>,
    /// The latest that have, each with whether it died.
    pub(super) ended: VecDeque<(Job, bool)>,
    /// The deaths and refusals since an allocation last gave a result. Deaths that are seen together count once.
    pub(super) setbacks: u32,
    pub(super) bad_nodes: Vec<String>,
    /// Whether the scheduler has ever run one of our jobs.
    pub(super) has_run: bool,
    cancelled: HashSet<String>,
}

impl History {
    pub(super) fn note_submitted(&mut self, id: String) {
        self.live.push(Job {
            id,
            state: JobState::Waiting,
            cpus: None,
            node: String::new(),
            reason: String::new(),
        });
    }

    pub(super) fn note_cancelled(&mut self, ids: &[String]) {
        self.cancelled.extend(ids.iter().cloned());
    }

    /// The allocations that were live, and are not in `listing` or have ended there.
    pub(super) fn newly_ended(&self, listing: &[Job]) -> Vec<Job> {
        let listed: HashMap<_, _> = listing.iter().map(|job| (&job.id, job)).collect();
        let ended = |known: &Job| match listed.get(&known.id) {
            Some(&job) => Some(job.clone()).filter(|job| job.state.is_over()),
            None => Some(Job { state: JobState::Ended, reason: String::new(), ..known.clone() }),
        };
        self.live.iter().filter_map(ended).collect()
    }

    /// Takes in a listing, and adopts the jobs in it that are new to us. Returns one that has just died.
    pub(super) fn update(
        &mut self,
        mut listing: Vec<Job>,
        output: impl Fn(&Job) -> Output,
        tasks_wait: bool,
    ) -> Option<Job> {
        let (mut dead, mut has_results) = (None, false);
        for job in self.newly_ended(&listing) {
            let is_fruitful = output(&job).results > 0;
            let has_died = !self.cancelled.remove(&job.id) && !is_fruitful && tasks_wait;
            if has_died && job.state == JobState::Failed && !job.node.is_empty() {
                self.bad_nodes.retain(|node| *node != job.node);
                self.bad_nodes.insert(0, job.node.clone());
                self.bad_nodes.truncate(MOST_BAD_NODES);
            }
            has_results |= is_fruitful;
            dead = has_died.then(|| job.clone()).or(dead);
            self.ended.push_front((job, has_died));
        }
        self.ended.truncate(MOST_ENDED);
        self.has_run |= listing.iter().any(|job| !job.node.is_empty());
        listing.retain(|job| !job.state.is_over());
        has_results |= listing.iter().any(|job| output(job).results > 0);
        self.live = listing;
        self.setbacks = if has_results { 0 } else { self.setbacks } + u32::from(dead.is_some());
        dead
    }

    /// How many allocations may be submitted now. After a setback, one at a time finds out whether any can work.
    pub(super) fn room(&self, output: impl Fn(&Job) -> Output) -> usize {
        let is_at_work = |job: &Job| output(job).results + output(job).running_tasks > 0;
        match self.setbacks == 0 || self.live.iter().any(is_at_work) {
            true => usize::MAX,
            false => usize::from(self.live.is_empty()),
        }
    }

    pub(super) fn is_hopeless(&self) -> bool {
        self.setbacks >= MOST_SETBACKS && self.live.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::JobState::{Ended, Failed, Running};
    use super::*;

    fn job(id: u32, state: JobState, node: &str) -> Job {
        Job { id: id.to_string(), state, cpus: Some(1), node: node.into(), reason: String::new() }
    }

    /// Only a worker on the node `good` gets anything done.
    fn output(job: &Job) -> Output {
        Output { results: u64::from(job.node == "good"), running_tasks: 0 }
    }

    #[test]
    fn allocations_that_keep_dying_are_tried_one_at_a_time_and_then_given_up() {
        let mut history = History::default();
        for id in 0..MOST_SETBACKS {
            assert!(!history.is_hopeless());
            history.note_submitted(id.to_string());
            assert_eq!(history.room(output), if id == 0 { usize::MAX } else { 0 });
            assert_eq!(history.update(Vec::new(), output, true).unwrap().id, id.to_string());
            assert_eq!(history.room(output), 1);
        }
        assert!(history.is_hopeless());
    }

    #[test]
    fn one_bad_node_is_avoided_and_stops_nothing() {
        let mut history = History::default();
        for id in 1..100 {
            history.note_submitted(id.to_string());
            let listing = vec![job(0, Running, "good"), job(id, Failed, "bad")];
            assert!(history.update(listing, output, true).is_some());
            assert_eq!((history.room(output), history.is_hopeless()), (usize::MAX, false));
        }
        assert_eq!((history.bad_nodes, history.ended.len()), (vec!["bad".to_owned()], MOST_ENDED));
    }

    #[test]
    fn fifty_that_are_cancelled_together_are_one_setback() {
        let mut history = History::default();
        (0..50).for_each(|id| history.note_submitted(id.to_string()));
        history.update((0..50).map(|id| job(id, Ended, "a")).collect(), output, true);
        assert_eq!((history.setbacks, history.bad_nodes.len()), (1, 0));
    }

    #[test]
    fn an_allocation_has_not_died_if_it_gave_a_result_was_not_needed_or_was_cancelled_by_us() {
        for (node, tasks_wait, is_cancelled) in
            [("good", true, false), ("a", false, false), ("a", true, true)]
        {
            let mut history = History::default();
            history.update(vec![job(1, Running, node), job(2, Failed, "of an earlier run")], output, true);
            history.note_cancelled(&Vec::from_iter(is_cancelled.then(|| "1".to_owned())));
            assert_eq!(history.update(Vec::new(), output, tasks_wait), None);
            assert_eq!((history.setbacks, history.ended.len()), (0, 1));
        }
    }
}
