//! The loads' deviation from their mean, as a float for display and as an exact order for `miq2`.

use std::cmp::Ordering;
use std::f64::consts::SQRT_2;

use num_bigint::BigInt;

use crate::Instance;

/// M·ΣC² − T², which is M·Σ(C − μ)². A bound too low for any schedule counts as zero.
fn spread(instance: &Instance, sum_squares: u128) -> BigInt {
    (BigInt::from(sum_squares) * instance.machines() - BigInt::from(instance.total()).pow(2))
        .max(BigInt::ZERO)
}

pub(crate) fn nsswd(instance: &Instance, sum_squares: u128) -> f64 {
    let (machines, total_squared) = (instance.machines() as u128, u128::from(instance.total()).pow(2));
    let deviations = match sum_squares.checked_mul(machines) {
        Some(scaled) => scaled.saturating_sub(total_squared) as f64 / machines as f64,
        // The fraction that this drops is far below a double's precision.
        None => (sum_squares - total_squared / machines) as f64,
    };
    over_mean_load(instance, deviations.sqrt())
}

/// a·range with a = M/(√2·T): the least z that the models' rows allow.
pub(crate) fn scaled_range(instance: &Instance, range: u64) -> f64 {
    over_mean_load(instance, range as f64 / SQRT_2)
}

fn over_mean_load(instance: &Instance, value: f64) -> f64 {
    match instance.total() {
        0 => 0.0,
        total => value * instance.machines() as f64 / total as f64,
    }
}

/// Orders two (range, ΣC²) pairs by range/√2 + √Σ(C − μ)², with no rounding.
pub(crate) fn compare_range_plus_deviation(
    instance: &Instance,
    left: (u64, u128),
    right: (u64, u128),
) -> Ordering {
    // Times √(2M), a side is √(M·range²) + √(2·spread). Squared, it is `whole` + √`radicand`.
    let squared = |(range, sum_squares): (u64, u128)| {
        let first = BigInt::from(range).pow(2) * instance.machines();
        let second = spread(instance, sum_squares) * 2u8;
        (&first + &second, first * second * 4u8)
    };
    let ((left_whole, left_radicand), (right_whole, right_radicand)) = (squared(left), squared(right));
    if left_whole >= right_whole {
        compare_shifted_root(left_whole - right_whole, left_radicand, right_radicand)
    } else {
        compare_shifted_root(right_whole - left_whole, right_radicand, left_radicand).reverse()
    }
}

/// Orders shift + √x against √y, all three being non-negative.
fn compare_shifted_root(shift: BigInt, x: BigInt, y: BigInt) -> Ordering {
    let rest = y - &x - shift.pow(2);
    if rest < BigInt::ZERO {
        return Ordering::Greater;
    }
    (shift.pow(2) * x * 4u8).cmp(&rest.pow(2))
}
