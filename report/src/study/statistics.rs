//! Tests, intervals and correlations. A system test holds their values against SciPy's.

use std::f64::consts::{LN_2, SQRT_2};

/// With no more differences than this, Wilcoxon's test counts every choice of signs.
const MOST_FOR_EXACT: usize = 50;
pub(crate) const RESAMPLES: usize = 2000;

/// Each value's rank from 1. Equal values share the mean of theirs.
fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..values.len());
    order.sort_unstable_by(|&left, &right| values[left].total_cmp(&values[right]));
    let (mut ranks, mut before) = (vec![0.0; values.len()], 0);
    for equal in order.chunk_by(|&left, &right| values[left] == values[right]) {
        equal.iter().for_each(|&place| ranks[place] = before as f64 + (equal.len() + 1) as f64 / 2.0);
        before += equal.len();
    }
    ranks
}

/// The two-sided p of Wilcoxon's signed-rank test. Differences of 0 are left out.
pub(super) fn wilcoxon(differences: impl IntoIterator<Item = f64>) -> f64 {
    let differences = Vec::from_iter(differences.into_iter().filter(|&difference| difference != 0.0));
    let ranks = ranks(&Vec::from_iter(differences.iter().map(|difference| difference.abs())));
    let total: f64 = ranks.iter().sum();
    let positive: f64 =
        ranks.iter().zip(&differences).filter(|(_, sign)| **sign > 0.0).map(|(rank, _)| rank).sum();
    let smaller = positive.min(total - positive);
    if ranks.len() > MOST_FOR_EXACT {
        let deviation = (ranks.iter().map(|rank| rank * rank).sum::<f64>() / 4.0).sqrt();
        return libm::erfc((total / 2.0 - smaller) / deviation / SQRT_2);
    }
    // Twice a rank is whole. These are the chances of each such sum, up to twice the smaller.
    let mut chances = vec![0.0; (2.0 * smaller) as usize + 1];
    chances[0] = 1.0;
    for rank in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        for sum in (0..chances.len()).rev() {
            chances[sum] = (chances[sum] + sum.checked_sub(rank).map_or(0.0, |rest| chances[rest])) / 2.0;
        }
    }
    (2.0 * chances.iter().sum::<f64>()).min(1.0)
}

/// The two-sided p of McNemar's exact test, from the counts of the pairs in which only one side has succeeded.
pub(super) fn mcnemar(only_one: u64, only_other: u64) -> f64 {
    let (pairs, log_factorial) = (only_one + only_other, |count: u64| libm::lgamma(count as f64 + 1.0));
    let chance = |count| {
        (log_factorial(pairs) - log_factorial(count) - log_factorial(pairs - count) - pairs as f64 * LN_2)
            .exp()
    };
    (2.0 * (0..=only_one.min(only_other)).map(chance).sum::<f64>()).min(1.0)
}

/// Each p, with Holm's correction for there being so many.
pub(super) fn holm(all: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..all.len());
    order.sort_by(|&left, &right| all[left].total_cmp(&all[right]));
    let (mut corrected, mut highest) = (vec![0.0; all.len()], 0f64);
    for (smaller, place) in order.into_iter().enumerate() {
        highest = highest.max(all[place] * (all.len() - smaller) as f64);
        corrected[place] = highest.min(1.0);
    }
    corrected
}

/// For each column of a table with rows of `width`, its mean in each of many samples of the rows, drawn with
/// replacement. They are the same in every run.
pub(super) fn resampled_means(table: &[f64], width: usize) -> Vec<Vec<f64>> {
    let (rows, mut random) = (table.len() / width, fastrand::Rng::with_seed(0));
    let mut means = vec![Vec::with_capacity(RESAMPLES); width];
    for _ in 0..RESAMPLES {
        let mut sums = vec![0.0; width];
        for _ in 0..rows {
            let row = &table[random.u32(..rows as u32) as usize * width..][..width];
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
        }
        means.iter_mut().zip(sums).for_each(|(means, sum)| means.push(sum / rows as f64));
    }
    means
}

/// The middle 95% of a figure's values in the samples.
pub(super) fn interval(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let mut values = Vec::from_iter(values);
    values.sort_unstable_by(f64::total_cmp);
    let outside = values.len() / 40;
    [values[outside], values[values.len() - 1 - outside]]
}

/// Pearson's coefficient and Spearman's, unless one of the two does not vary.
pub(super) fn correlations(xs: &[f64], ys: &[f64]) -> Option<[f64; 2]> {
    let pearson = |xs: &[f64], ys: &[f64]| {
        let [x_mean, y_mean] = [xs, ys].map(|values| values.iter().sum::<f64>() / values.len() as f64);
        let sum = |term: fn(f64, f64) -> f64| {
            xs.iter().zip(ys).map(|(x, y)| term(x - x_mean, y - y_mean)).sum::<f64>()
        };
        (sum(|x, y| x * y) / (sum(|x, _| x * x) * sum(|_, y| y * y)).sqrt()).clamp(-1.0, 1.0)
    };
    let varies = |values: &[f64]| values.iter().any(|&value| value != values[0]);
    (varies(xs) && varies(ys)).then(|| [pearson(xs, ys), pearson(&ranks(xs), &ranks(ys))])
}
