//! Seeded instances. The paper's benchmark is regenerated: the authors' files are not available.
//!
//! A seed gives the same instances on every platform and in every release. That is why the
//! sampling is done here, on ChaCha's raw words and `libm`: the distributions of `rand` may change
//! between versions, and a platform's logarithm may differ in its last bit.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use sha2::{Digest, Sha256};

use crate::{Case, Instance};

/// The name of the paper's suite in flags and in the database.
pub const NAME: &str = "paper";
/// The seed that every documented figure uses.
pub const DEFAULT_SEED: u64 = 2021;

const DM_JOBS: &[usize] = &[10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];
const DM_MACHINES: [usize; 4] = [3, 5, 10, 15];
const DM_PER_CELL: usize = 50;
const DM_CLASSES: [Class; 5] = [
    Class::Uniform { low: 1, high: 100 },
    Class::Uniform { low: 20, high: 100 },
    Class::Uniform { low: 50, high: 100 },
    Class::Normal { mean: 100.0, deviation: 50.0 },
    Class::Normal { mean: 100.0, deviation: 20.0 },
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
            let class = Class::Uniform { low: jobs.div_ceil(5) as u64, high: jobs as u64 / 2 };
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
        let class = Class::Uniform { low: 1, high: 1 << bits };
        for machines in [2, 3, 4, 6, 8, 10] {
            for jobs in (20..=45).step_by(5) {
                cases.extend(cell(seed, dataset, machines, jobs, std::iter::repeat_n(class, 3)));
            }
        }
    }
    cases
}

fn cell(
    seed: u64,
    dataset: &'static str,
    machines: usize,
    jobs: usize,
    classes: impl Iterator<Item = Class>,
) -> impl Iterator<Item = Case> {
    classes.enumerate().map(move |(index, class)| {
        let name = format!("{dataset}-m{machines}-n{jobs}-{index:02}");
        // A stream of its own, so that no instance depends on those before it.
        let mut random = ChaCha8Rng::from_seed(Sha256::digest(format!("{seed}/{name}")).into());
        let times = (0..jobs).map(|_| class.draw(&mut random)).collect();
        let instance = Instance::new(machines, times).expect("the grid is far below the limits");
        Case { dataset: Some(dataset.to_owned()), ..Case::new(name, instance) }
    })
}

#[derive(Clone, Copy)]
enum Class {
    /// Both ends are included.
    Uniform { low: u64, high: u64 },
    /// Rounded, and drawn again below 1.
    Normal { mean: f64, deviation: f64 },
}

impl Class {
    fn draw(self, random: &mut ChaCha8Rng) -> u64 {
        loop {
            match self {
                Self::Uniform { low, high } => {
                    // Words past the last whole multiple of `count` would favour the low values.
                    let (word, count) = (random.next_u64(), high - low + 1);
                    if word < u64::MAX - u64::MAX % count {
                        return low + word % count;
                    }
                }
                Self::Normal { mean, deviation } => {
                    let time = libm::round(mean + deviation * standard_normal(random));
                    if time >= 1.0 {
                        return time as u64;
                    }
                }
            }
        }
    }
}

/// Marsaglia's polar method.
fn standard_normal(random: &mut ChaCha8Rng) -> f64 {
    let mut coordinate = || (random.next_u64() >> 11) as f64 / (1u64 << 52) as f64 - 1.0;
    loop {
        let (x, y) = (coordinate(), coordinate());
        let square = x * x + y * y;
        if square > 0.0 && square < 1.0 {
            return x * libm::sqrt(-2.0 * libm::log(square) / square);
        }
    }
}
