//! Whatever is killed, frozen or cut off, a campaign ends with exactly one result a task.

mod coordinators;
mod network;
mod solvers;
mod workers;

use crate::support::Site;

/// Every attempt so far, oldest first.
fn outcomes(site: &Site) -> Vec<String> {
    site.rows("SELECT outcome FROM attempts ORDER BY started_at")
}

/// Enough of each result to tell whether it was ever replaced.
fn results(site: &Site) -> Vec<String> {
    site.rows("SELECT task_id, worker_id, finished_at, assignment FROM results ORDER BY task_id")
}
