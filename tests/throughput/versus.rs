//! This build against another, such as the last release: dispatch, a report and `verify`, in alternating rounds.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::median;
use crate::rate::work_off;
use crate::support::Site;
use crate::support::instances::tiny;

const OTHER_BUILD: &str = "EVENLOAD_BENCH_VERSUS";
const ROUNDS: &str = "EVENLOAD_BENCH_ROUNDS";
const TASKS: usize = 100_000;
const MEASURES: [&str; 3] = ["dispatch", "report", "verify --campaign"];

/// The seconds of each of [`MEASURES`], on a database of the program's own.
fn measure(program: Option<&Path>) -> [f64; 3] {
    let site = Site::of_program(program);
    site.campaign("c", &tiny(TASKS), "bnb", "10s");
    let dispatch = work_off(&site, &site.coordinator(&[]), TASKS, || {});
    // Otherwise autovacuum would strike in some rounds and not in others.
    site.sql("VACUUM ANALYZE");
    let timed = |args: &[&str]| {
        let once = |_| {
            let began = Instant::now();
            site.ok(args);
            began.elapsed().as_secs_f64()
        };
        median((0..3).map(once).collect())
    };
    [dispatch, timed(&["report", "c"]), timed(&["verify", "--campaign", "c"])]
}

pub(crate) fn another_build() {
    let Some(other) = std::env::var_os(OTHER_BUILD).map(PathBuf::from) else {
        return println!("not measured: set {OTHER_BUILD} to the absolute path of another evenload");
    };
    assert!(other.is_absolute() && other.is_file(), "{OTHER_BUILD} must be the absolute path of a program");
    let rounds = std::env::var(ROUNDS).map_or(7, |text| text.parse().expect("a number of rounds"));
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    // Each goes first in every other round, so that a drift in the machine's speed favours neither.
    for turn in 0..2 * rounds {
        match turn % 4 {
            0 | 3 => ours.push(measure(None)),
            _ => theirs.push(measure(Some(&other))),
        }
    }
    println!("{TASKS} tiny tasks, the median of {rounds} rounds, against {}", other.display());
    for (index, name) in MEASURES.iter().enumerate() {
        let [ours, theirs] =
            [&ours, &theirs].map(|all| all.iter().map(|round| round[index]).collect::<Vec<_>>());
        let ratios: Vec<_> = ours.iter().zip(&theirs).map(|(ours, theirs)| ours / theirs).collect();
        let [ours, theirs] = [ours, theirs].map(median);
        println!(
            "{name}: {ours:.3} s against {theirs:.3} s, a ratio of {:.3} (target: 1.05); by round {ratios:.2?}",
            ours / theirs
        );
    }
}
