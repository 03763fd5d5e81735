//! Leaving a campaign to run, and coming back to it: `workers stop`, `campaign stop`, `campaign wait`, and what
//! shows of runs and their places.

mod places;
mod stopping;
mod waiting;

use evenload_coordinator::{DatabaseAddress, Place, RunId, Stop, Store};

use crate::support::{Site, block_on};

fn store(site: &Site) -> Store {
    block_on(Store::open(&DatabaseAddress::from_url(&site.database_url, &|_| None, false).unwrap())).unwrap()
}

/// The records of an `evenload run`, which says only what a test tells it to.
struct Run {
    store: Store,
    id: RunId,
}

impl Run {
    /// It is lost only when the test says so, however slow the machine is.
    fn begin(site: &Site, campaign: Option<&str>, host: &str) -> Self {
        let store = store(site);
        let id = block_on(store.begin_run(campaign, host, std::process::id())).unwrap();
        site.sql("UPDATE store.runs SET expires_at = 'infinity' WHERE id = (SELECT max(id) FROM store.runs)");
        Self { store, id }
    }

    fn report(&self, site: &Site, places: &[Place]) -> Option<Stop> {
        let stop = block_on(self.store.report_run(self.id, places)).unwrap();
        site.sql("UPDATE store.runs SET expires_at = 'infinity' WHERE seen_at = (SELECT max(seen_at) FROM store.runs)");
        stop
    }

    fn end(&self, error: Option<&str>) {
        block_on(self.store.end_run(self.id, error)).unwrap();
    }
}

fn lose_every_run(site: &Site) {
    site.sql("UPDATE store.runs SET expires_at = now()");
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in\n{text}");
}
