//! From the number that a solver gives as its bound to an exact one that claims no more.

use std::f64::consts::SQRT_2;

use evenload_problem::{Bound, Instance, Method, level};

/// What is taken off a number with a fraction, both as a share and outright: the usual tolerance of solvers.
const TOLERANCE: f64 = 1e-6;
/// Above this, a double that looks whole may have been rounded up.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

/// `number` is JSON. For a model it is in the units of the scaled LP file's objective.
pub(super) fn exact(number: &str, method: Method, instance: &Instance) -> Option<Bound> {
    let value: f64 = number.parse().ok()?;
    let eased = (value * (1.0 - TOLERANCE) - TOLERANCE).max(0.0);
    let whole = (value.fract() == 0.0 && value < LARGEST_EXACT).then_some(value as u64);
    let time = number.parse().ok().or(whole).unwrap_or(eased.ceil() as u64);
    let (total, machines) = (u128::from(instance.total()), instance.machines() as u128);
    // M·ΣC² − T² is M·Σ(C − μ)². Where that saturates, the bound is only lower.
    let squares = |deviations: f64| {
        let spread = (deviations * machines as f64).ceil() as u128;
        Bound::SumSquares(spread.saturating_add(total * total).div_ceil(machines))
    };
    Some(match method {
        Method::BnbMakespan => Bound::Makespan(time),
        Method::BnbRange => Bound::Range(time),
        Method::Bnb => squares((value.max(0.0) * (1.0 - TOLERANCE) * total as f64 / machines as f64).powi(2)),
        Method::Miq1 => squares(eased),
        Method::Milp => Bound::Range((eased * SQRT_2).ceil() as u64),
        // Any pair will do whose objective is no higher.
        Method::Miq2 => {
            let sum_squares = level(instance.total(), instance.machines());
            let root = ((total % machines * (machines - total % machines)) as f64 / machines as f64).sqrt();
            Bound::RangePlusDeviation { range: ((eased - root) * SQRT_2) as u64, sum_squares }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The loads 9, 4 and 4 have ΣC² 113, Σ(C − μ)² 16.67, NSSWD 0.7204 and range 5.
    #[test]
    fn a_bound_that_is_a_value_within_tolerance_is_that_value() {
        let instance = Instance::new(3, vec![9, 4, 4]).unwrap();
        let bound = |number, method| exact(number, method, &instance).unwrap();
        assert_eq!(bound("9.000001", Method::BnbMakespan), Bound::Makespan(9));
        assert_eq!(bound("8.2", Method::BnbMakespan), Bound::Makespan(9));
        assert_eq!(bound("9007199254740993", Method::BnbMakespan), Bound::Makespan((1 << 53) + 1));
        assert_eq!(bound("-1e20", Method::BnbRange), Bound::Range(0));
        assert_eq!(bound("0.7204381", Method::Bnb), Bound::SumSquares(113));
        assert_eq!(bound("16.666667", Method::Miq1), Bound::SumSquares(113));
        assert_eq!(bound("3.535534", Method::Milp), Bound::Range(5));
        let value = Bound::RangePlusDeviation { range: 5, sum_squares: 113 };
        assert!(bound("7.618017", Method::Miq2).compare(&value, &instance).unwrap().is_le());
        assert_eq!(exact("\"9\"", Method::Bnb, &instance), None);
    }
}
