//! Seeded faults, one after another, on a cluster that is never short of work.
//!
//! `EVENLOAD_SOAK_FAULTS` and `EVENLOAD_SOAK_SEED` set the run. Each fault is bounded in time.

mod commands;
mod faults;
mod invariants;
mod spread;

use std::collections::{BTreeMap, HashSet};
use std::time::Instant;

use nix::sys::signal::Signal;

use crate::support::instances::{endless, tiny};
use crate::support::{Coordinator, Process, Proxy, Site, wait_until};
use faults::FAULTS;
use invariants::Witness;

const LEASE: &str = "1500ms";

/// Two coordinators and two workers. Each worker knows both, and reaches them through its own proxies,
/// as each coordinator does Postgres.
struct Cluster<'a> {
    site: &'a Site,
    workers: Vec<(Process, [Proxy; 2])>,
    coordinators: [Coordinator; 2],
    database_links: [Proxy; 2],
    campaigns: usize,
    crashers: usize,
    /// The campaigns that were made to be changed, and the tasks of the deleted ones.
    changed: usize,
    deleted: HashSet<String>,
    rng: fastrand::Rng,
}

impl<'a> Cluster<'a> {
    fn start(site: &'a Site, seed: u64) -> Self {
        // Quick tasks, which travel in batches, and among them a few that take their time limit.
        site.ok(&["import", &site.write("mix.jsonl", tiny(1000) + &endless(50))]);

        let database_links = [(); 2].map(|()| site.database_proxy());
        let coordinators = database_links
            .each_ref()
            .map(|link| site.coordinator(&["--lease", LEASE, "--database-url", &link.database_url()]));
        let workers = (0..2).map(|first| {
            let proxies = [first, 1 - first].map(|index| Proxy::to(coordinators[index].address()));
            let urls = format!("{},{}", proxies[0].url, proxies[1].url);
            (
                site.worker_at(&urls, &["--grace", "500ms", "--log-level", "debug", "--log-format", "json"]),
                proxies,
            )
        });
        Self {
            site,
            workers: workers.collect(),
            coordinators,
            database_links,
            campaigns: 0,
            crashers: 0,
            changed: 0,
            deleted: HashSet::new(),
            rng: fastrand::Rng::with_seed(seed),
        }
    }

    fn top_up(&mut self) {
        if self.site.count("store.tasks WHERE state = 'queued'") < 700 {
            self.campaigns += 1;
            let name = format!("soak-{}", self.campaigns);
            self.site.ok(&[
                "campaign",
                "create",
                &name,
                "--instances",
                "mix",
                "--methods",
                "bnb",
                "--time-limit",
                "200ms",
            ]);
        }
    }

    /// Every worker, the one just struck included, stores something new.
    fn wait_for_progress(&mut self) {
        let since = &self.site.sql("SELECT now()")[0][0];
        wait_until("a new result from each worker", || {
            self.top_up();
            let active = format!(
                "(SELECT DISTINCT worker_id FROM store.tasks WHERE state = 'done' AND leased_at > '{since}') AS active"
            );
            self.site.count(&active) >= self.workers.len()
        });
    }

    fn logs(&self) -> Vec<String> {
        self.workers.iter().map(|(worker, _)| worker.log()).collect()
    }

    /// Returns how many tasks had to be retried.
    fn finish(&mut self) -> usize {
        self.site.wait_for_count("tasks WHERE state IN ('queued', 'running')", 0);
        let failed = self.site.count("tasks WHERE state = 'failed'");
        for campaign in self.site.rows("SELECT campaign FROM campaigns WHERE failed > 0") {
            self.site.ok(&["campaign", "retry", &campaign]);
        }
        self.site.wait_until_finished();
        for (worker, _) in &mut self.workers {
            worker.signal(Signal::SIGTERM);
            assert_eq!(worker.exit_code(), 0);
        }
        failed
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name)
        .map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

#[test]
fn a_soak_of_mixed_faults_loses_and_doubles_no_result() {
    let (count, seed) =
        (setting("EVENLOAD_SOAK_FAULTS", FAULTS.len() as u64), setting("EVENLOAD_SOAK_SEED", 1));
    let (site, began) = (Site::new(), Instant::now());
    let mut cluster = Cluster::start(&site, seed);
    let (mut witness, mut struck, mut deck) = (Witness::default(), BTreeMap::new(), Vec::new());
    cluster.wait_for_progress();
    for number in 1..=count {
        // Dealt from shuffled decks, so that even a short run meets every kind.
        if deck.is_empty() {
            deck = FAULTS.to_vec();
            cluster.rng.shuffle(&mut deck);
        }
        let (name, strike) = deck.pop().unwrap();
        println!("fault {number} of {count} at {:.0?}: {name}", began.elapsed());
        strike(&mut cluster);
        *struck.entry(name).or_insert(0) += 1;
        cluster.wait_for_progress();
        witness.check(&site, &cluster.logs(), &cluster.deleted);
    }
    let retried = cluster.finish();
    witness.check(&site, &cluster.logs(), &cluster.deleted);
    for campaign in 1..=cluster.campaigns {
        site.ok(&["verify", "--campaign", &format!("soak-{campaign}")]);
    }
    println!("seed {seed}, {count} faults in {:.0?}: {struck:#?}", began.elapsed());
    println!(
        "attempts: {}",
        site.rows("SELECT count(*) || ' ' || outcome FROM attempts GROUP BY outcome").join(", ")
    );
    let set_aside = site.count("workers WHERE set_aside IS NOT NULL");
    println!("{set_aside} workers set aside, of {} crashing ones", cluster.crashers);
    println!("{} tasks, {retried} of them retried; {witness}", site.count("tasks"));
}
