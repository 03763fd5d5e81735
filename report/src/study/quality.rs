//! How close each method's schedules come to the certified optima. Methods are compared only under one criterion.

use evenload_problem::Objective;
use serde::Serialize;

use super::statistics::{interval, resampled_means, wilcoxon};
use super::trials::{Quality, Row, Trials};
use super::{Duel, Test};
use crate::{Mean, MethodName};

/// One method over the instances, of some, whose optimum is certified.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Closeness {
    pub(crate) instances: u64,
    /// On how many it has the optimum. With repeats, each counts as its share.
    pub(crate) reached: f64,
    /// Those with no schedule, or above an optimum of 0. The next two leave them out.
    pub(crate) without_gap: u64,
    pub(crate) avg_relative_gap: Mean,
    pub(crate) max_relative_gap: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Gaps {
    pub(crate) criterion: Objective,
    pub(crate) method: MethodName,
    #[serde(flatten)]
    pub(crate) closeness: Closeness,
    /// That of `avg_relative_gap`.
    pub(crate) interval: Option<[f64; 2]>,
    /// The baseline, or the first method of this criterion if the baseline has another.
    pub(crate) reference: MethodName,
    pub(crate) against_reference: Option<Duel>,
    /// For the plot: its gap on each instance that has one, in order.
    #[serde(skip)]
    pub(crate) relative_gaps: Vec<f64>,
}

impl Closeness {
    /// `None` if no optimum is certified.
    pub(super) fn of<'a>(place: usize, rows: impl Iterator<Item = &'a Row<'a>>) -> Option<Self> {
        let all = Vec::from_iter(rows.filter_map(|row| row.trials[place].quality));
        let gaps = || all.iter().filter_map(|quality| quality.relative_gap);
        (!all.is_empty()).then(|| Self {
            instances: all.len() as u64,
            reached: all.iter().map(|quality| quality.reached).sum(),
            without_gap: (all.len() - gaps().count()) as u64,
            avg_relative_gap: gaps().collect(),
            max_relative_gap: gaps().reduce(f64::max),
        })
    }
}

/// By criterion, a row for each method that has a certified optimum to be compared with.
pub(super) fn of(trials: &Trials<'_>, baseline: usize) -> Vec<Gaps> {
    let mut all = Vec::new();
    for criterion in Objective::ALL {
        let places = Vec::from_iter(
            (0..trials.methods.len()).filter(|&place| trials.criteria[place] == Some(criterion)),
        );
        let Some(&reference) = places.iter().find(|&&place| place == baseline).or(places.first()) else {
            continue;
        };
        // Two columns for each method: its gap or else 0, and whether it has one.
        let gap = |row: &Row<'_>, place: usize| row.trials[place].quality?.relative_gap;
        let certified =
            trials.rows.iter().filter(|row| places.iter().any(|&place| row.trials[place].quality.is_some()));
        let table = certified.flat_map(|row| {
            places.iter().flat_map(move |&place| gap(row, place).map_or([0.0; 2], |gap| [gap, 1.0]))
        });
        let means = resampled_means(&Vec::from_iter(table), 2 * places.len());
        for (&place, means) in places.iter().zip(means.chunks(2)) {
            let Some(closeness) = Closeness::of(place, trials.rows.iter()) else { continue };
            let mut relative_gaps = Vec::from_iter(trials.rows.iter().filter_map(|row| gap(row, place)));
            relative_gaps.sort_unstable_by(f64::total_cmp);
            let resampled = means[0]
                .iter()
                .zip(&means[1])
                .filter(|(_, share)| **share > 0.0)
                .map(|(sum, share)| sum / share);
            let difference = |row: &Row<'_>| {
                let (Quality { gap: own, .. }, Quality { gap: others, .. }) =
                    row.trials[place].quality.zip(row.trials[reference].quality)?;
                Some(own - others)
            };
            let differences = || trials.rows.iter().filter_map(difference);
            let duel =
                || Duel::of(differences().filter_map(|it| it.partial_cmp(&0.0)), wilcoxon(differences()));
            all.push(Gaps {
                criterion,
                method: trials.methods[place],
                closeness,
                interval: (!relative_gaps.is_empty()).then(|| interval(resampled)),
                reference: trials.methods[reference],
                against_reference: (place != reference).then(duel),
                relative_gaps,
            });
        }
    }
    Test::correct(all.iter_mut().flat_map(|row| &mut row.against_reference).map(|duel| &mut duel.wilcoxon));
    all
}
