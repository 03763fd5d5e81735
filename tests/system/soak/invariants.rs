//! What must hold after every fault.

use std::collections::{HashMap, HashSet};
use std::fmt;

use serde_json::Value;

use crate::life::misfits;
use crate::support::Site;

/// Remembers every result that was ever seen in the database or acknowledged to a worker.
#[derive(Default)]
pub(super) struct Witness {
    /// Each task's result, as its lease token, time and assignment.
    seen: HashMap<String, String>,
    /// How often a worker was told that its result for the task was stored.
    acknowledged: HashMap<String, usize>,
    /// How much of each worker's log has been read.
    read: HashMap<usize, usize>,
    lost: usize,
    doubled: usize,
}

impl Witness {
    /// The logs must be read before the database is.
    pub(super) fn check(&mut self, site: &Site, logs: &[String], deleted: &HashSet<String>) {
        for (worker, log) in logs.iter().enumerate() {
            let end = log.rfind('\n').map_or(0, |last| last + 1);
            let start = self.read.insert(worker, end).unwrap_or(0);
            for line in log[start..end].lines().filter(|line| line.contains("the result is stored")) {
                let line: Value = serde_json::from_str(line).unwrap();
                *self.acknowledged.entry(line["task"].to_string()).or_default() += 1;
            }
        }
        self.seen.retain(|task, _| !deleted.contains(task));
        self.acknowledged.retain(|task, _| !deleted.contains(task));
        assert_eq!(misfits(site), 0);
        let rows = site.sql("SELECT task_id, lease_token::text || finished_at || md5(coalesce(assignment::text, '')) FROM store.results");
        let stored: HashMap<_, _> = rows.iter().map(|row| (row[0].clone(), row[1].clone())).collect();
        self.lost = self.seen.iter().filter(|(task, result)| stored.get(*task) != Some(result)).count()
            + self.acknowledged.keys().filter(|task| !stored.contains_key(*task)).count();
        self.doubled =
            rows.len() - stored.len() + self.acknowledged.values().filter(|&&times| times > 1).count();
        assert!(self.lost == 0 && self.doubled == 0 && !self.acknowledged.is_empty(), "{self}");
        self.seen = stored;

        let done_apart_from_results = "store.tasks t FULL JOIN store.results r ON r.task_id = t.id
                                       WHERE (t.state = 'done') IS DISTINCT FROM (r.task_id IS NOT NULL)";
        assert_eq!(site.count(done_apart_from_results), 0);
        assert_eq!(site.count("store.results JOIN store.ended_attempts USING (task_id, lease_token)"), 0);
        assert_eq!(site.count("store.results r JOIN store.ended_attempts a USING (task_id) WHERE a.started_at > r.finished_at"), 0);
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seen, acknowledged, lost, doubled, .. } = self;
        write!(
            f,
            "{} results, {} acknowledged to workers, {lost} lost, {doubled} doubled",
            seen.len(),
            acknowledged.len()
        )
    }
}
