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
