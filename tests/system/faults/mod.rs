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

/// Lets the tasks that start from now on end quickly, once the fault has struck one that never would.
fn shorten_time_limit(site: &Site) {
    site.sql("UPDATE store.campaigns SET time_limit_seconds = 0.1; NOTIFY evenload_work");
}

/// Enough of each result to tell whether it was ever replaced.
fn results(site: &Site) -> Vec<String> {
    site.rows("SELECT task_id, worker_id, finished_at, assignment FROM results ORDER BY task_id")
}
