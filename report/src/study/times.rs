//! How many instances each method proves and how fast, alone and against the baseline.

use serde::Serialize;

use super::statistics::{interval, mcnemar, resampled_means, wilcoxon};
use super::trials::{Row, Trial, Trials};
use super::{Design, Duel, Test};
use crate::MethodName;

/// A time beats another if it is this much shorter, both with the shift.
pub(crate) const MARGIN: f64 = 0.1;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Speed {
    pub(crate) method: MethodName,
    pub(crate) proved: u64,
    pub(crate) shifted_geometric_mean: f64,
    pub(crate) par: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Times {
    #[serde(flatten)]
    pub(crate) speed: Speed,
    pub(crate) interval: [f64; 2],
    /// Absent for the baseline itself.
    pub(crate) against_baseline: Option<Race>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Race {
    /// Its shifted geometric mean over the baseline's.
    pub(crate) ratio: f64,
    pub(crate) ratio_interval: [f64; 2],
    #[serde(flatten)]
    pub(crate) duel: Duel,
    /// The instances that only this method has proved, and only the baseline.
    pub(crate) only_method: u64,
    pub(crate) only_baseline: u64,
    pub(crate) mcnemar: Test,
}

impl Design {
    fn logarithm(&self, trial: &Trial) -> f64 {
        (trial.seconds / self.shift_seconds).ln_1p()
    }

    /// From the mean of the logarithms.
    fn seconds(&self, mean: f64) -> f64 {
        mean.exp_m1() * self.shift_seconds
    }

    /// That of the method at `place`, over some rows.
    pub(super) fn speed(&self, method: MethodName, place: usize, rows: &[&Row<'_>]) -> Speed {
        let trials = || rows.iter().map(|row| &row.trials[place]);
        let mean = |figure: &dyn Fn(&Trial) -> f64| trials().map(figure).sum::<f64>() / rows.len() as f64;
        Speed {
            method,
            proved: trials().filter(|trial| trial.is_proved).count() as u64,
            shifted_geometric_mean: self.seconds(mean(&|trial| self.logarithm(trial))),
            par: mean(&|trial| trial.seconds + (self.par_factor - 1.0) * trial.unproved_seconds),
        }
    }
}

/// A row for each method. `baseline` is a place among them.
pub(super) fn of(trials: &Trials<'_>, baseline: usize, design: &Design) -> Vec<Times> {
    let (rows, width) = (Vec::from_iter(&trials.rows), trials.methods.len());
    let logarithms =
        Vec::from_iter(rows.iter().flat_map(|row| &row.trials).map(|trial| design.logarithm(trial)));
    let means = resampled_means(&logarithms, width);
    let resampled = |place: usize| means[place].iter().map(|&mean| design.seconds(mean));
    let speeds = Vec::from_iter(
        trials.methods.iter().zip(0..).map(|(&method, place)| design.speed(method, place, &rows)),
    );
    let race = |place: usize| {
        let pairs = || rows.iter().map(|row| (row.trials[place].is_proved, row.trials[baseline].is_proved));
        let differences = || logarithms.chunks(width).map(|row| row[place] - row[baseline]);
        let outcome = |(proofs, difference): ((bool, bool), f64)| match proofs {
            (true, true) if difference.abs() >= -(1.0 - MARGIN).ln() => difference.total_cmp(&0.0),
            (own, others) => others.cmp(&own),
        };
        let [only_method, only_baseline] =
            [(true, false), (false, true)].map(|only| pairs().filter(|&it| it == only).count() as u64);
        Race {
            ratio: speeds[place].shifted_geometric_mean / speeds[baseline].shifted_geometric_mean,
            ratio_interval: interval(
                resampled(place).zip(resampled(baseline)).map(|(own, others)| own / others),
            ),
            duel: Duel::of(pairs().zip(differences()).map(outcome), wilcoxon(differences())),
            only_method,
            only_baseline,
            mcnemar: Test::of(mcnemar(only_method, only_baseline)),
        }
    };
    let row = |place: usize| Times {
        speed: speeds[place].clone(),
        interval: interval(resampled(place)),
        against_baseline: (place != baseline).then(|| race(place)),
    };
    let mut all = Vec::from_iter((0..width).map(row));
    Test::correct(
        all.iter_mut().flat_map(|row| &mut row.against_baseline).map(|race| &mut race.duel.wilcoxon),
    );
    Test::correct(all.iter_mut().flat_map(|row| &mut row.against_baseline).map(|race| &mut race.mcnemar));
    all
}
