//! The small tasks that this coordinator has just leased, so that it need not read them again to check their
//! reports. It is only a cache: the statement that stores a result decides whether its lease is live.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::store::{HeldTask, Lease};

const MAX_TASKS: usize = 1 << 15;
/// A larger task takes longer to solve than to read.
const MAX_JOBS: usize = 100;

#[derive(Default)]
pub(crate) struct RecentTasks(Mutex<HashMap<Lease, HeldTask>>);

impl RecentTasks {
    fn lock(&self) -> MutexGuard<'_, HashMap<Lease, HeldTask>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn keep(&self, tasks: Vec<(Lease, HeldTask)>) {
        let mut kept = self.lock();
        // Leases that ended elsewhere are never asked for, and would pile up.
        if kept.len() + tasks.len() > MAX_TASKS {
            kept.clear();
        }
        kept.extend(tasks.into_iter().filter(|(_, task)| task.instance.jobs() <= MAX_JOBS));
    }

    /// Those of `leases` that it has, and the others.
    pub(crate) fn take(&self, leases: &[Lease]) -> (HashMap<Lease, HeldTask>, Vec<Lease>) {
        let (mut kept, mut found, mut others) =
            (self.lock(), HashMap::with_capacity(leases.len()), Vec::new());
        for &lease in leases {
            match kept.remove(&lease) {
                Some(task) => drop(found.insert(lease, task)),
                None => others.push(lease),
            }
        }
        (found, others)
    }
}
