//! An instance in a larger unit of time, and what a bound on it proves about the original.
//!
//! HiGHS computes in doubles, and with large coefficients it prunes optimal schedules. So it only
//! ever proves things about small times. Where those are the true times divided by their gcd,
//! nothing is lost. Where they are rounded, the bound gives up all that rounding could have changed.

use evenload_problem::{Bound, Instance};
use num_integer::gcd;

pub(super) struct Coarse {
    pub(super) instance: Instance,
    unit: u64,
    /// Σ|p − unit·p′|. No load, and no difference of two, is off by more.
    error: u64,
}

impl Coarse {
    /// The finest view of `original` in which no time is above `longest`.
    pub(super) fn new(original: &Instance, longest: u64) -> Self {
        let (times, mut rules) = (original.times(), original.rules().clone());
        let all = || times.iter().chain(&original.rules().start_loads).copied();
        let divisor = all().fold(0, gcd).max(1);
        let unit = divisor * (all().max().unwrap_or(0) / divisor).div_ceil(longest).max(1);
        let rounded = |time: u64| (time + unit / 2) / unit;
        let error: u64 = all().map(|time| time.abs_diff(rounded(time) * unit)).sum();
        rules.start_loads.iter_mut().for_each(|load| *load = rounded(*load));
        // Whatever was within the capacity stays so.
        rules.capacity = rules.capacity.map(|capacity| capacity.saturating_add(error) / unit);
        let instance = Instance::new(original.machines(), times.iter().copied().map(rounded).collect());
        Self {
            instance: instance.and_then(|plain| plain.with_rules(rules)).expect("no time grew"),
            unit,
            error,
        }
    }

    /// Whether loads with this range differ by no more than `longest` in this view.
    pub(super) fn spans(&self, range: u64, longest: u64) -> bool {
        range / self.unit <= longest
    }

    pub(super) fn is_exact(&self) -> bool {
        self.error == 0
    }

    /// The bound on `original` that follows from `bound` on this view, if any does.
    pub(super) fn lift(&self, bound: Bound, original: &Instance) -> Option<Bound> {
        let time = |time: u64| time.checked_mul(self.unit)?.checked_sub(self.error);
        let squares = |sum_squares| self.lift_squares(sum_squares, original);
        Some(match bound {
            Bound::Range(range) => Bound::Range(time(range)?),
            Bound::Makespan(makespan) => Bound::Makespan(time(makespan)?),
            Bound::SumSquares(sum_squares) => Bound::SumSquares(squares(sum_squares)?),
            Bound::RangePlusDeviation { range, sum_squares } => {
                Bound::RangePlusDeviation { range: time(range)?, sum_squares: squares(sum_squares)? }
            }
        })
    }

    /// √(M·ΣC² − T²) is √M times the length of the vector C − μ, which rounding moves by at most the error.
    fn lift_squares(&self, sum_squares: u128, original: &Instance) -> Option<u128> {
        let square = |value: u64| u128::from(value).pow(2);
        if self.is_exact() {
            return sum_squares.checked_mul(square(self.unit));
        }
        let machines = original.machines() as u128;
        let spread = sum_squares.checked_mul(machines)?.checked_sub(square(self.instance.total()))?;
        let root = spread.checked_mul(square(self.unit))?.isqrt();
        let root = root.checked_sub(ceiling_root(machines.checked_mul(square(self.error))?))?;
        Some(root.pow(2).checked_add(square(original.total()))? / machines)
    }
}

pub(super) fn ceiling_root(value: u128) -> u128 {
    let root = value.isqrt();
    root + u128::from(root * root < value)
}
