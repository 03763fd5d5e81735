//! What the cluster adds to the time of the solves themselves.

use std::time::Instant;

use crate::median;
use crate::support::Site;
use crate::support::instances::endless;

pub(crate) fn long_tasks() {
    let site = Site::new();
    let coordinator = site.coordinator(&[]);
    let _workers = [(); 4].map(|()| site.worker(&coordinator, &["--slots", "2"]));
    site.wait_for_count("workers", 4);
    site.campaign("c", &endless(8), "bnb", "1s");
    site.wait_until_finished();
    let seconds = site.number("SELECT extract(epoch FROM last_result_at - created_at) FROM campaigns");
    println!(
        "eight 1 s tasks on four workers of two slots: {seconds:.2} s (one after another, two would take 2 s)"
    );
}

/// `run` starts from nothing each time: it creates its database, imports the suite, and stops the server.
pub(crate) fn run_against_solve() {
    let cores = std::thread::available_parallelism().unwrap().to_string();
    let timed = |site: &Site, args: &[&str]| {
        let began = Instant::now();
        site.ok(args);
        began.elapsed().as_secs_f64()
    };
    let (solves, runs): (Vec<_>, Vec<_>) = (0..5)
        .map(|_| {
            let site = Site::closed();
            let suite = site.write("paper.jsonl", site.ok(&["generate"]));
            let solve = timed(&site, &["solve", &suite, "--json", "--threads", &cores]);
            (solve, timed(&site, &["run", "--name", "c", "--methods", "bnb", "--slots", &cores]))
        })
        .unzip();
    let (solve, run) = (median(solves), median(runs.clone()));
    println!(
        "the paper's suite on {cores} cores: solve {solve:.2} s, run {run:.2} s, the median of {runs:.2?}"
    );
    println!("target for run: 2 x solve + 3 s = {:.2} s", 2.0 * solve + 3.0);
}
