//! Random times that are the same on every platform and in every release. That is why they are drawn here, from
//! ChaCha's raw words and with `libm`: the distributions of `rand` may change between versions, and a platform's
//! logarithm may differ in its last bit.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde::Deserialize;
use sha2::{Digest, Sha256};

#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "distribution", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Distribution {
    /// Both ends are included.
    Uniform { low: u64, high: u64 },
    /// Rounded, and drawn again below 1.
    Normal { mean: f64, deviation: f64 },
    /// Rounded up. `shape` is the deviation of the logarithm.
    LogNormal { median: f64, shape: f64 },
    /// Rounded up.
    Exponential { mean: f64 },
}

/// `index` counts within the cell.
pub(crate) fn instance_name(dataset: &str, machines: usize, jobs: usize, index: usize) -> String {
    format!("{dataset}-m{machines}-n{jobs}-{index:02}")
}

/// Each instance has its own, so that none depends on those before it.
pub(crate) struct Stream(ChaCha8Rng);

impl Stream {
    pub(crate) fn of(seed: u64, instance: &str) -> Self {
        Self(ChaCha8Rng::from_seed(Sha256::digest(format!("{seed}/{instance}")).into()))
    }

    pub(crate) fn draw(&mut self, distribution: Distribution) -> u64 {
        loop {
            match distribution {
                Distribution::Uniform { low, high } => {
                    // Words past the last whole multiple of `count` would favour the low values.
                    let (word, count) = (self.0.next_u64(), high - low + 1);
                    if word < u64::MAX - u64::MAX % count {
                        return low + word % count;
                    }
                }
                Distribution::Normal { mean, deviation } => {
                    let time = libm::round(mean + deviation * self.standard_normal());
                    if time >= 1.0 {
                        return time as u64;
                    }
                }
                Distribution::LogNormal { median, shape } => {
                    return libm::ceil(median * libm::exp(shape * self.standard_normal())) as u64;
                }
                Distribution::Exponential { mean } => {
                    return libm::ceil(-mean * libm::log(1.0 - self.fraction())) as u64;
                }
            }
        }
    }

    /// From 0 to just below 1.
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Marsaglia's polar method.
    fn standard_normal(&mut self) -> f64 {
        loop {
            let (x, y) = (2.0 * self.fraction() - 1.0, 2.0 * self.fraction() - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return x * libm::sqrt(-2.0 * libm::log(square) / square);
            }
        }
    }
}
