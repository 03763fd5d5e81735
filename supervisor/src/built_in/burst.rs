//! Many tiny solves for one exchange with the solver process, which costs more than such a solve does.
//!
//! Each is given only a moment. `bnb` does not look at the clock except to stop, so a proof found in that moment
//! is the one that its whole limit would have given. Whatever else happens, the tasks are run again one by one.

use std::time::Duration;

use evenload_problem::Method;
use evenload_proto::v1;

/// The time for each solve, and for all of them.
pub(super) const MOMENT: Duration = Duration::from_millis(5);
pub(super) const WHOLE: Duration = Duration::from_millis(20);
/// After this long, the process is taken to be stopped.
pub(super) const PATIENCE: Duration = Duration::from_millis(500);
const MAX_JOBS: usize = 1000;

/// Whether `task` may be part of a burst.
pub fn suits_a_burst(task: &v1::Task) -> bool {
    let is_bnb = Method::ALL.iter().any(|method| !method.is_model() && method.name() == task.method);
    is_bnb
        && task.cores <= 1
        && !task.continued
        && task.time_limit_seconds >= MOMENT.as_secs_f64()
        && task.instance.as_ref().is_some_and(|instance| instance.processing_times.len() <= MAX_JOBS)
}
