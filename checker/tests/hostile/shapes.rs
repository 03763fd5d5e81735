//! Certificates that are made to take the most memory or work, each in another part of the checker.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "no check runs here"
)]

use std::iter::repeat_n;
use std::process::Command;

use evenload_checker::{Effort, Rejection, check_bound_with};
use evenload_problem::Objective::{Makespan, Nsswd, Range};
use evenload_problem::certificate::{
    Cap, Certificate, Hold, MAX_BYTES, MAX_CLUSTERED_MACHINES, MAX_KINDS, Measure, Prices, Step,
};
use evenload_problem::{Instance, MAX_JOBS, Objective, level};
use fastrand::Rng;

pub(crate) struct Claim {
    instance: Instance,
    objective: Objective,
    bound: u128,
    steps: Vec<Step>,
}

impl Claim {
    /// The certificate goes through its text, as every real one does.
    pub(crate) fn check(self, effort: Effort, on_progress: &mut dyn FnMut(u64)) -> Result<(), Rejection> {
        let text = Certificate::new(self.steps).to_json();
        assert!(text.len() <= MAX_BYTES);
        let certificate = Certificate::from_json(&text).unwrap();
        check_bound_with(&self.instance, self.objective, self.bound, &certificate, effort, on_progress)
    }
}

pub(crate) type Shape = (&'static str, fn() -> Claim);

/// The process's resident memory at its highest.
pub(crate) fn peak_megabytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let kibibytes = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
    kibibytes.parse::<u64>().unwrap() * 1024 / 1_000_000
}

/// Calls `run` on each shape in a process of its own, which is this program again with `arguments`.
pub(crate) fn each_alone(shapes: &[Shape], arguments: &[&str], run: impl Fn(&str, Claim)) {
    let chosen = std::env::var("SHAPE").ok();
    for &(name, shape) in shapes {
        if chosen.is_none() {
            let mut child = Command::new(std::env::current_exe().unwrap());
            assert!(child.args(arguments).env("SHAPE", name).status().unwrap().success(), "{name}");
        } else if chosen.as_deref() == Some(name) {
            run(name, shape());
        }
    }
}

pub(crate) const ON_MEMORY: [Shape; 8] = [
    ("lists that wait", || {
        let round = |joined| [list(10, 19 + joined, joined), loose_cap(Measure::Load), Step::Pair(0, 0)];
        let steps = (0..70).flat_map(round).chain(repeat_n(Step::Level, 141));
        makespan(100, repeat_n(10_000, 150).chain(1..=18), 20_000, steps)
    }),
    ("caps on many kinds", || {
        let steps = repeat_n(loose_cap(Measure::JobsFrom(5)), 100).chain(repeat_n(Step::Level, 101));
        makespan(3, 1..=100_000, 1 << 40, steps)
    }),
    ("cases of a fill", || {
        let fill = Step::Fill([vec![vec![0]], vec![Vec::new(); 750_000]].concat());
        makespan(20, 100..=120, 200, [fill].into_iter().chain(repeat_n(Step::Level, 750_001)))
    }),
    ("sets of a cover", || makespan(2, (0..40).map(|job| (1 << 30) + job * job), 1 << 40, [Step::Search])),
    ("sets of a cover after many small cases", || {
        let never = Step::Cap(Cap { measure: Measure::Load, above: true, limit: 0, at_most: 0 });
        let caps = [never].into_iter().chain(repeat_n(loose_cap(Measure::Load), 2000));
        makespan(2, large(40, 30), 1 << 40, caps.chain(repeat_n(Step::Level, 2001)).chain([Step::Search]))
    }),
    ("sets of a cover of 256 jobs", || makespan(64, 1000..1256, 1 << 40, [Step::Search])),
    ("subsets of a fill", || makespan(2, large(200, 48), 1 << 60, [Step::Fill(Vec::new())])),
    ("a list beside a whole table", || makespan(2, large(60, 20), 1 << 25, [list(7, 60, 0), Step::Level])),
];

pub(crate) const ON_WORK: [Shape; 20] = [
    ("large tables", || again(unlevel(60, 8000, 0), 60)),
    ("small tables", || again(unlevel(60, 80, 0), 60)),
    ("tables with few rows", || again(unlevel(3, 1_300_000, 0), 3)),
    ("a table that rules out nothing", || level_claim(2, large(70, 50), list(63, 70, 0))),
    ("a large table that rules out little", || level_claim(2, large(70, 50), list(37, 70, 0))),
    ("many penalties", || {
        let caps =
            (0..500).map(|cap| loose_cap(if cap % 2 == 0 { Measure::Load } else { Measure::JobsFrom(1) }));
        let prices = Prices { caps: vec![1; 500], ..free(63, 70, 0) };
        let steps = caps.chain([Step::List { prices, least: 0 }]).chain(repeat_n(Step::Level, 501));
        Claim { steps: steps.collect(), ..level_claim(2, large(70, 50), Step::Level) }
    }),
    ("a long list again and again", || {
        let steps = repeat_n(list(0, 20, 0), 2000).chain([Step::Level]);
        makespan(2, 1..=20, 1000, steps)
    }),
    ("halves that never meet", || {
        level_claim(2, (large(62, 49).map(|time| 2 * time)).chain([1, 1 << 49]), Step::Search)
    }),
    ("a cover that cannot end", || makespan(20, (0..61).map(|job| 10_000 + job), 40_000, [Step::Search])),
    ("a cover with wide windows", || {
        let instance = Instance::new(16, large(49, 30).map(|time| time + (1 << 50)).collect()).unwrap();
        let (three, four) = (3u128 << 50, 4u128 << 50);
        Claim {
            instance,
            objective: Nsswd,
            bound: 15 * three * three + four * four,
            steps: vec![Step::Search],
        }
    }),
    ("a cover of long sets", || {
        let times = (0..4).flat_map(|kind| repeat_n(1000 + kind, 63)).chain([1000]);
        makespan(6, times, 43_000, [Step::Largest { kinds: 4 }])
    }),
    ("a long ranking again and again", || held(40_000, |_| None)),
    ("marks that pile up", || held(40_000, |round| Some(round % 20))),
    ("deals of many clusters", || never_level(10, 3, vec![5; 8], 1)),
    ("deals to many machines", || never_level(32, 3, vec![32; 4], 1)),
    ("splits of many machines", || never_level(32, 3, vec![128], 1)),
    ("halves of a mix that never meet", || never_level(2, 5, vec![100], 1)),
    ("mixes of many clusters", || never_level(2, 5, vec![5; 24], 1)),
    ("tables for many sets", || never_level(8, 3, vec![128], 32)),
    ("a million kinds", || {
        let branch = [
            Step::Cap(Cap { measure: Measure::Load, above: true, limit: 0, at_most: 0 }),
            Step::Crowding { jobs: 0 },
        ];
        makespan(3, 1..=MAX_JOBS as u64, 1 << 40, repeat_n(branch, 200).flatten().chain([Step::Level]))
    }),
];

/// The first set that the table finds has a job of every kind.
pub(crate) fn a_set_of_every_kind() -> Claim {
    let prices = Prices { kinds: vec![1; MAX_KINDS], ..free(30, 0, 0) };
    makespan(
        2,
        1..=MAX_KINDS as u64,
        1 << 40,
        [Step::List { prices, least: 1 - MAX_KINDS as i64 }, Step::Level],
    )
}

/// Joining leaves more machines than jobs, and at these prices the empty set is tried first on each.
pub(crate) fn more_machines_than_jobs() -> Claim {
    let pairs = [Step::Pair(0, 0)].into_iter().chain((1..399).map(|joined| Step::Pair(0, joined)));
    let cover = Step::Cover(Prices { kinds: vec![-1; 2], ..free(0, 0, 0) });
    makespan(400, repeat_n(1, 401), 1000, pairs.chain([cover]).chain(repeat_n(Step::Level, 399)))
}

/// Every machine is dealt a mix, and then split off in turn.
pub(crate) fn a_mix_for_every_machine() -> Claim {
    makespan(MAX_CLUSTERED_MACHINES, repeat_n(1, 112).chain(repeat_n(2, 16)), 1000, [clusters(vec![1, 1], 1)])
}

/// With so many kinds in each cluster, whose jobs each count as `count`.
fn clusters(lengths: Vec<usize>, count: usize) -> Step {
    let kinds =
        lengths.into_iter().enumerate().flat_map(|(cluster, length)| repeat_n((cluster, count), length));
    Step::Clusters { kinds: kinds.collect(), narrow: 1 }
}

/// That no loads are level. All times but one are multiples of 4, and the total is `excess` above such loads.
fn never_level(machines: usize, excess: u64, counts: Vec<usize>, count: usize) -> Claim {
    let sizes = Rng::with_seed(12).choose_multiple(1 << 11..1 << 12, counts.iter().sum::<usize>() - 1);
    let mut times: Vec<u64> = sizes.into_iter().map(|size| 4 * size).collect();
    let total: u64 = times.iter().sum();
    times.push((total + 8000).next_multiple_of(4 * machines as u64) + excess - total);
    Claim { objective: Range, bound: 2, ..level_claim(machines, times, clusters(counts, count)) }
}

fn makespan(
    machines: usize,
    times: impl IntoIterator<Item = u64>,
    bound: u128,
    steps: impl IntoIterator<Item = Step>,
) -> Claim {
    let instance = Instance::new(machines, times.into_iter().collect()).unwrap();
    Claim { instance, objective: Makespan, bound, steps: steps.into_iter().collect() }
}

/// That no schedule has level loads, so that the window is as narrow as can be.
fn level_claim(machines: usize, times: impl IntoIterator<Item = u64>, step: Step) -> Claim {
    let instance = Instance::new(machines, times.into_iter().collect()).unwrap();
    let (bound, leaves) = (level(instance.total(), machines) + 1, repeat_n(Step::Level, step.cases()));
    Claim { instance, objective: Nsswd, bound, steps: [step].into_iter().chain(leaves).collect() }
}

/// Jobs of about `size`, of which no set has half the total. All but one are multiples of 4.
fn unlevel(jobs: u64, size: u64, grain: u8) -> Claim {
    let mut times: Vec<u64> = (1..jobs).map(|job| size + 4 * job).collect();
    let rest: u64 = times.iter().sum();
    times.push(if (rest + 5) / 2 % 4 == 2 { 5 } else { 9 });
    level_claim(2, times, list(grain, jobs as usize, 0))
}

/// Repeats the claim's list. Sand of no jobs drops each one, so that the next needs a table.
fn again(claim: Claim, kinds: usize) -> Claim {
    let round = [claim.steps[0].clone(), Step::Sand { kinds, level: 0 }];
    Claim { steps: repeat_n(round, 30_000).flatten().chain([Step::Level]).collect(), ..claim }
}

/// Asks so many times for a set before the first of a long ranking, each time of the round's `family`.
fn held(rounds: usize, family: fn(usize) -> Option<usize>) -> Claim {
    let hold =
        |round: usize| Hold { charge: round as i64 - (1 << 40), jobs: Vec::new(), family: family(round) };
    let rounds = (0..rounds).flat_map(|round| [Step::Hold(hold(round)), Step::Search, Step::Search]);
    makespan(2, 1..=20, 120, [Step::Rank(free(0, 20, 0))].into_iter().chain(rounds).chain([Step::Search]))
}

fn large(jobs: usize, bits: u32) -> impl Iterator<Item = u64> {
    let mut rng = Rng::with_seed(bits.into());
    (0..jobs).map(move |_| rng.u64(1 << (bits - 1)..1 << bits))
}

fn free(grain: u8, kinds: usize, caps: usize) -> Prices {
    Prices { exponent: -100, grain, kinds: vec![0; kinds], caps: vec![0; caps] }
}

/// Of every set in the window.
fn list(grain: u8, kinds: usize, caps: usize) -> Step {
    Step::List { prices: free(grain, kinds, caps), least: 0 }
}

/// Its first case has every schedule.
fn loose_cap(measure: Measure) -> Step {
    Step::Cap(Cap { measure, above: true, limit: 1 << 60, at_most: 0 })
}
