//! Instances of a known difficulty, as JSON Lines.

use std::fmt::Write;

pub(crate) fn line(name: &str, machines: usize, times: &[u64]) -> String {
    format!("{{\"name\":\"{name}\",\"machines\":{machines},\"processing_times\":{times:?}}}\n")
}

/// `prefix-0` and so on, with times up to `most`.
pub(crate) fn random(prefix: &str, count: usize, machines: usize, jobs: usize, most: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).fold(String::new(), |mut text, index| {
        let times: Vec<_> = (0..jobs).map(|_| rng.u64(1..=most)).collect();
        write!(text, "{}", line(&format!("{prefix}-{index}"), machines, &times)).unwrap();
        text
    })
}

/// `tiny-0` and so on, which `bnb` proves in microseconds.
pub(crate) fn tiny(count: usize) -> String {
    random("tiny", count, 2, 10, 100)
}

/// `endless-0` and so on, on which every method uses its whole time limit.
pub(crate) fn endless(count: usize) -> String {
    random("endless", count, 8, 80, 1 << 40)
}

/// An instance whose least makespan takes `bnb` some seconds to prove.
#[derive(Clone, Copy)]
pub(crate) struct Long {
    /// The search that does most of the work.
    pub(crate) search: &'static str,
    shape: (usize, usize, u64),
    index: usize,
    pub(crate) makespan: u64,
}

pub(crate) const LONG_TREE: Long =
    Long { search: "tree", shape: (30, 90, 1 << 18), index: 9, makespan: 367_756 };
pub(crate) const LONG_COVER: Long =
    Long { search: "cover", shape: (16, 64, 1 << 40), index: 3, makespan: 1_961_115_586_644 };

impl Long {
    pub(crate) fn line(self) -> String {
        let (machines, jobs, most) = self.shape;
        random(self.search, self.index + 1, machines, jobs, most).lines().last().unwrap().to_owned() + "\n"
    }
}
