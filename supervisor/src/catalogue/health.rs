//! What a worker has learnt of whether a solver works on its machine, and when to look again.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use evenload_proto::v1;

/// An outage is looked at again after its own length so far, within these bounds. A solver that works is asked
/// for its version after the longer one.
const SHORTEST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

#[derive(Debug, Default)]
pub(crate) struct Health(Mutex<State>);

#[derive(Debug, Default)]
struct State {
    checked_at: Option<Instant>,
    /// Why it does not work, and since when.
    outage: Option<(String, Instant)>,
    /// The task that it has answered most quickly, and the seconds that it took.
    sample: Option<(v1::Task, f64)>,
}

impl Health {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn record(&self, verdict: Result<(), String>) {
        let (mut state, now) = (self.state(), Instant::now());
        let since = state.outage.as_ref().map_or(now, |outage| outage.1);
        (state.checked_at, state.outage) = (Some(now), verdict.err().map(|cause| (cause, since)));
    }

    pub(super) fn was_checked(&self) -> bool {
        self.state().checked_at.is_some()
    }

    pub(crate) fn is_due_for_a_check(&self) -> bool {
        let state = self.state();
        let Some(checked_at) = state.checked_at else { return false };
        let pause = state.outage.as_ref().map_or(LONGEST_PAUSE, |outage| checked_at - outage.1);
        checked_at.elapsed() >= pause.clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
    }

    /// Its cause, and how long it has lasted.
    pub(crate) fn outage(&self) -> Option<(String, Duration)> {
        self.state().outage.as_ref().map(|(cause, since)| (cause.clone(), since.elapsed()))
    }

    pub(crate) fn note_answer(&self, task: &v1::Task, seconds: f64) {
        let mut state = self.state();
        if state.sample.as_ref().is_none_or(|sample| seconds < sample.1) {
            state.sample = Some((task.clone(), seconds));
        }
    }

    pub(crate) fn sample(&self) -> Option<v1::Task> {
        self.state().sample.as_ref().map(|sample| sample.0.clone())
    }
}
