//! Seeded instances. The paper's benchmark is regenerated: the authors' files are not available.
//!
//! A seed gives the same instances on every platform and in every release.

use crate::sampling::{Distribution, Stream, instance_name};
use crate::{Case, Instance};

/// The name of the paper's suite in flags and in the database.
pub const NAME: &str = "paper";
/// The seed that every documented figure uses.
pub const DEFAULT_SEED: u64 = 2021;

const DM_JOBS: &[usize] = &[10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];
const DM_MACHINES: [usize; 4] = [3, 5, 10, 15];
const DM_PER_CELL: usize = 50;
const DM_CLASSES: [Distribution; 5] = [
    Distribution::Uniform { low: 1, high: 100 },
    Distribution::Uniform { low: 20, high: 100 },
    Distribution::Uniform { low: 50, high: 100 },
    Distribution::Normal { mean: 100.0, deviation: 50.0 },
    Distribution::Normal { mean: 100.0, deviation: 20.0 },
];

const HGJ_PER_CELL: usize = 20;
const HGJ_GRID: &[(usize, &[usize])] = &[
    (3, &[10, 12, 15, 20, 50, 100]),
    (4, &[10, 12, 15]),
    (5, &[10, 12, 15, 20, 50, 100]),
    (8, &[20]),
    (15, &[20, 50, 100]),
    (16, &[40]),
    (20, &[50]),
    (24, &[60]),
    (28, &[70]),
    (32, &[80]),
    (36, &[90]),
    (40, &[100]),
    (60, &[150]),
    (80, &[200]),
];

/// The 2,460 cases, a cell after another in the order of the paper's Tables 2 and 3.
///
/// The cases of a `dm` cell take the five classes of times in turn, so its first few are a fair
/// sample. They are named like `dm-m3-n10-00`, the last part counting within the cell.
pub fn paper(seed: u64) -> Vec<Case> {
    let mut cases = Vec::new();
    for machines in DM_MACHINES {
        for &jobs in DM_JOBS.iter().filter(|&&jobs| jobs > machines) {
            let classes = DM_CLASSES.into_iter().cycle().take(DM_PER_CELL);
            cases.extend(cell(seed, "dm", machines, jobs, classes));
        }
    }
    for &(machines, job_counts) in HGJ_GRID {
        for &jobs in job_counts {
            let class = Distribution::Uniform { low: jobs.div_ceil(5) as u64, high: jobs as u64 / 2 };
            cases.extend(cell(seed, "hgj", machines, jobs, std::iter::repeat_n(class, HGJ_PER_CELL)));
        }
    }
    cases
}

/// 216 cases whose times are too large for any table of loads, to see how far proofs reach.
///
/// The datasets `bits32` and `bits40` have times uniform from 1 to 2^32 and to 2^40, and three cases
/// for each of 2, 3, 4, 6, 8 and 10 machines with 20, 25, 30, 35, 40 and 45 jobs.
pub fn large_times(seed: u64) -> Vec<Case> {
    let mut cases = Vec::new();
    for (dataset, bits) in [("bits32", 32), ("bits40", 40)] {
        let class = Distribution::Uniform { low: 1, high: 1 << bits };
        for machines in [2, 3, 4, 6, 8, 10] {
            for jobs in (20..=45).step_by(5) {
                cases.extend(cell(seed, dataset, machines, jobs, std::iter::repeat_n(class, 3)));
            }
        }
    }
    cases
}

/// 99 cases with the shapes of people's own data, each in a cell of its own.
///
/// | dataset | times |
/// | --- | --- |
/// | `uniform1e3` to `uniform1e6` | Uniform from 1 to that number, with 2.5 to 10 jobs a machine |
/// | `runtimes-ms`, `runtimes-us` | Log-normal around 2.7 s, in milliseconds and in microseconds |
/// | `file-bytes` | Log-normal around 440 kB, with a longer tail |
/// | `few-huge` | A few large jobs among many small |
/// | `narrow` | Uniform from 90,000 to 110,000 |
pub fn everyday(seed: u64) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut add = |dataset, machines, mixture: &[(usize, Distribution)]| {
        cases.push(case(seed, dataset, machines, mixture, 0));
    };
    for (dataset, digits) in [("uniform1e3", 3), ("uniform1e4", 4), ("uniform1e5", 5), ("uniform1e6", 6)] {
        for machines in [10, 30, 100] {
            for jobs in [25, 30, 40, 60, 100].map(|tenths| machines * tenths / 10) {
                add(dataset, machines, &[(jobs, Distribution::Uniform { low: 1, high: 10u64.pow(digits) })]);
            }
        }
    }
    for (dataset, median) in [("runtimes-ms", 2.7e3), ("runtimes-us", 2.7e6)] {
        for jobs in [60, 200, 1000, 5000] {
            for machines in [4, 16, 64, 256].into_iter().filter(|&machines| machines < jobs) {
                add(dataset, machines, &[(jobs, Distribution::LogNormal { median, shape: 1.3 })]);
            }
        }
    }
    for (machines, jobs) in [(8, 300), (16, 2000), (64, 2000), (32, 20_000)] {
        add("file-bytes", machines, &[(jobs, Distribution::LogNormal { median: 4.4e5, shape: 2.2 })]);
    }
    let (huge, tiny) =
        (Distribution::Uniform { low: 200_000, high: 400_000 }, Distribution::Uniform { low: 1, high: 60 });
    for (machines, few, many) in [(8, 12, 200), (16, 40, 300), (32, 80, 2000), (64, 100, 5000)] {
        add("few-huge", machines, &[(few, huge), (many, tiny)]);
    }
    // As the chromosomes and the loose scaffolds of a genome.
    let huge = Distribution::Uniform { low: 45_000_000, high: 250_000_000 };
    add("few-huge", 16, &[(24, huge), (60, Distribution::LogNormal { median: 3e4, shape: 1.8 })]);
    for (machines, jobs) in [(30, 100), (80, 300), (300, 1000), (1500, 5000)] {
        add("narrow", machines, &[(jobs, Distribution::Uniform { low: 90_000, high: 110_000 })]);
    }
    cases
}

fn cell(
    seed: u64,
    dataset: &'static str,
    machines: usize,
    jobs: usize,
    classes: impl Iterator<Item = Distribution>,
) -> impl Iterator<Item = Case> {
    classes.enumerate().map(move |(index, class)| case(seed, dataset, machines, &[(jobs, class)], index))
}

/// `mixture` has a number of jobs for each class.
fn case(seed: u64, dataset: &str, machines: usize, mixture: &[(usize, Distribution)], index: usize) -> Case {
    let classes = mixture.iter().flat_map(|&(jobs, class)| std::iter::repeat_n(class, jobs));
    let name = instance_name(dataset, machines, classes.clone().count(), index);
    let mut stream = Stream::of(seed, &name);
    let times = classes.map(|class| stream.draw(class)).collect();
    let instance = Instance::new(machines, times).expect("the grid is far below the limits");
    Case { dataset: Some(dataset.to_owned()), ..Case::new(name, instance) }
}
