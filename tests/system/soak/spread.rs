//! The soak's faults, while the workers share solves.

use super::faults::FAULTS;
use super::{Cluster, setting};
use crate::life::words;
use crate::support::instances::{LONG_COVER, LONG_TREE};
use crate::support::{Site, wait_until};

/// A draft that had lost a case would be closed too early, and its certificate refused. Or it would stay open with none.
const LOST_CASES: &str = "store.drafts d WHERE NOT is_closed AND NOT EXISTS (
    SELECT FROM store.cases c WHERE (c.task_id, c.search, c.number) = (d.task_id, d.search, d.number))";

#[test]
fn faults_during_spread_solves_lose_no_case_and_spoil_no_proof() {
    // The others need a queue of quick tasks.
    let kinds = ["kill -9", "SIGTERM", "freeze", "suspend", "stop", "crash", "partition", "lose", "pause"];
    let faults =
        Vec::from_iter(FAULTS.into_iter().filter(|(name, _)| kinds.iter().any(|it| name.starts_with(it))));
    let (site, mut deck, mut campaigns) = (Site::new(), Vec::new(), Vec::new());
    let mut cluster = Cluster::start(&site, setting("EVENLOAD_SOAK_SEED", 1));
    for number in 1..=setting("EVENLOAD_SOAK_FAULTS", faults.len() as u64) {
        let since = &site.sql("SELECT now()")[0][0];
        wait_until("a solve that both workers share", || {
            if site.count("tasks WHERE state IN ('queued', 'running')") == 0 {
                let (name, long) =
                    (format!("c{}", campaigns.len()), [LONG_TREE, LONG_COVER][campaigns.len() % 2]);
                let file = site.write(&format!("{}.jsonl", long.search), long.line());
                let flags = words("--methods bnb-makespan --spread 2 --time-limit 1h --instances");
                site.ok(&[&["campaign", "create", &name], &flags[..], &[&file]].concat());
                campaigns.push((name, long));
            }
            let heard = format!(
                "store.live_seats JOIN store.workers w ON w.id = worker_id WHERE exchange > 1 AND seen_at > '{since}'"
            );
            site.count(&heard) == 2
        });
        if deck.is_empty() {
            deck = faults.clone();
            cluster.rng.shuffle(&mut deck);
        }
        let (name, strike) = deck.pop().unwrap();
        println!("fault {number}: {name}");
        strike(&mut cluster);
        assert_eq!(site.count(LOST_CASES), 0);
    }
    cluster.finish();
    assert_eq!(site.rows("SELECT detail FROM attempts WHERE outcome = 'refused'"), [""; 0]);
    for (name, long) in &campaigns {
        site.ok(&["verify", "--campaign", name, "--effort", "100"]);
        let result = site.rows(&format!("SELECT makespan, certified FROM results WHERE campaign = '{name}'"));
        assert_eq!(result, [format!("{}|t", long.makespan)]);
    }
    println!("{}", site.ok(&["sql", "SELECT campaign, parts, solvers, seconds FROM results"]));
}
