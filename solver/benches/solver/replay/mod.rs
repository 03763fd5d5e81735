//! A simulation: solves on one core are recorded case by case, and replayed on many solvers.

mod cluster;
mod recording;

use std::path::Path;
use std::time::Duration;

use evenload_problem::Objective;
use evenload_problem::input::{self, Options};

use crate::Result;
use cluster::Cluster;
use recording::{Recording, record};

const LIMIT: Duration = Duration::from_secs(600);

/// `exchange` and `start` are latencies in seconds, as in [`Cluster`].
pub(crate) fn run(path: &Path, objective: Objective, exchange: f64, start: f64) -> Result {
    println!("\n| instance | one core, s | not shared, s | simulated speed-up: 8 solvers | 64 solvers |");
    println!("| --- | ---: | ---: | ---: | ---: |");
    for case in input::read_path(path, &Options::default())?.cases {
        let Some(Recording { seconds, drafts, shards }) = record(&case.instance, objective, LIMIT)? else {
            println!("| {} | open | | | |", case.name);
            continue;
        };
        let alone = seconds - drafts.iter().flatten().map(|case| &case.seconds).chain(&shards).sum::<f64>();
        let [few, many] = [8, 64].map(|solvers| {
            let cluster = Cluster { solvers, machines: case.instance.machines(), exchange, start };
            seconds
                / (alone
                    + cluster.list(&shards)
                    + drafts.iter().map(|draft| cluster.close(draft)).sum::<f64>())
        });
        println!("| {} | {seconds:.1} | {alone:.1} | {few:.1} | {many:.1} |", case.name);
    }
    Ok(())
}
