//! Solves that go on after an interruption, and that several workers share.

mod checkpoints;
mod resumable;
mod spread;

use crate::life::words;
use crate::support::Site;
use crate::support::instances::Long;

/// Creates the campaign `c`, which minimises the makespan.
#[track_caller]
pub(crate) fn create(site: &Site, instances: &str, flags: &str) {
    site.write("instances.jsonl", instances);
    site.ok(&words(&format!("campaign create c --instances instances.jsonl --methods bnb-makespan {flags}")));
}

/// Waits for the one result, which must be the optimum, with a proof that holds in an archive too.
#[track_caller]
fn assert_proved(site: &Site, long: Long) {
    site.wait_until_finished();
    assert_eq!(site.rows("SELECT status, makespan FROM results"), [format!("optimal|{}", long.makespan)]);
    assert_eq!(site.count("store.solves") + site.count("store.steps") + site.count("store.cases"), 0);
    site.ok(&words("verify --campaign c --effort 100"));
    assert_eq!(site.count("results WHERE certified"), 1);
    site.ok(&words("campaign export c c.zip"));
    site.ok(&words("verify c.zip --effort 100"));
}
