//! The paper's own questions: which of its models wins where, and how far the optimum of one criterion is from that of
//! another. Only proved results count.

use evenload_problem::{Bound, Criteria, Method, Objective};
use serde::Serialize;

use super::statistics::correlations;
use super::trials::{Row, Trial, Trials};
use crate::records::{InstanceRecord, Records, TaskRecord};
use crate::tally::evidence::{Dossier, Evidence};
use crate::tally::gaps::relative_gap;
use crate::tally::repeats::Repeats;
use crate::{Mean, MethodName};

/// The models on one cell.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Contest {
    pub(crate) dataset: String,
    pub(crate) machines: u64,
    pub(crate) jobs: u64,
    pub(crate) instances: u64,
    pub(crate) models: Vec<Entrant>,
    /// The one with the most proofs, and among those the most fastest proofs, if there is just one.
    pub(crate) winner: Option<MethodName>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Entrant {
    pub(crate) method: MethodName,
    pub(crate) proved: u64,
    /// The instances that it has proved sooner than the other models.
    pub(crate) fastest: u64,
}

/// The schedules that are proved optimal for one criterion, under another whose optimum is proved too.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Crossing {
    pub(crate) optimal_for: Objective,
    pub(crate) judged_by: Objective,
    pub(crate) instances: u64,
    /// The instances on which all of those schedules are optimal for the other criterion, and some of them.
    pub(crate) all_optimal: u64,
    pub(crate) some_optimal: u64,
    /// How far the best of them and the worst are above its optimum, as a share of it.
    pub(crate) avg_least_excess: Mean,
    pub(crate) avg_most_excess: Mean,
    pub(crate) max_excess: Option<f64>,
}

/// Between the optimal values of two criteria, which do not depend on the schedules.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Correlation {
    pub(crate) criteria: [Objective; 2],
    pub(crate) instances: u64,
    pub(crate) pearson: f64,
    pub(crate) spearman: f64,
}

/// None with fewer than two of the models.
pub(super) fn contests(trials: &Trials<'_>) -> Vec<Contest> {
    let places = Vec::from_iter((0..trials.methods.len()).filter(|&place| trials.methods[place].is_model()));
    let cells = if places.len() < 2 { Vec::new() } else { trials.grouped_by("cell") };
    let contest = |(_, rows): (_, Vec<&Row<'_>>)| {
        let entrant = |&place: &usize| {
            let proved = || rows.iter().map(|row| &row.trials).filter(|trials| trials[place].is_proved);
            let is_fastest = |trials: &&Vec<Trial>| {
                let rivals = places.iter().filter(|&&other| other != place).map(|&other| &trials[other]);
                rivals.filter(|rival| rival.is_proved).all(|rival| trials[place].seconds < rival.seconds)
            };
            let (proved, fastest) = (proved().count() as u64, proved().filter(is_fastest).count() as u64);
            Entrant { method: trials.methods[place], proved, fastest }
        };
        let (models, score) =
            (Vec::from_iter(places.iter().map(entrant)), |it: &Entrant| (it.proved, it.fastest));
        let is_winner =
            |own: &&Entrant| models.iter().filter(|other| score(other) >= score(own)).count() == 1;
        let (winner, first) = (models.iter().find(is_winner).map(|it| it.method), rows[0].instance);
        let (dataset, machines) = (first.dataset.clone(), first.outline.machines() as u64);
        Contest { dataset, machines, jobs: first.jobs, instances: rows.len() as u64, models, winner }
    };
    cells.into_iter().map(contest).collect()
}

/// A value of `criterion` as a share of the mean load, and above that of level loads. NSSWD is such a share already.
fn imbalance(criterion: Objective, value: u128, instance: &InstanceRecord) -> f64 {
    let mean = (instance.outline.total() as f64 / instance.outline.machines() as f64).max(f64::MIN_POSITIVE);
    match criterion {
        Objective::Nsswd => in_units(criterion, value, instance),
        Objective::Range => value as f64 / mean,
        Objective::Makespan => (value as f64 / mean - 1.0).max(0.0),
    }
}

fn in_units(criterion: Objective, value: u128, instance: &InstanceRecord) -> f64 {
    Bound::of(criterion, value).in_units_of(Method::bnb(criterion), &instance.outline)
}

/// `tasks` are those of `records`, by instance.
pub(super) fn criteria(
    records: &Records,
    tasks: &[&TaskRecord],
    dossier: &Dossier<'_>,
) -> (Vec<Crossing>, Vec<Correlation>) {
    let known = Vec::from_iter(tasks.chunk_by(|left, right| left.instance == right.instance).map(|tasks| {
        let (instance, evidence) = (&records.instances[tasks[0].instance], dossier.on(tasks[0].instance));
        let is_proved = |task: &&&TaskRecord| {
            Repeats::new(&[task], &instance.outline, evidence).proof_seconds().is_some()
        };
        let proved = tasks.iter().filter(is_proved).filter_map(|task| {
            let result = task.result()?;
            Some((result.bound.parts()?.0, result.criteria?))
        });
        (instance, evidence, Vec::from_iter(proved))
    }));
    let pairs = Objective::ALL.into_iter().flat_map(|one| Objective::ALL.map(|other| [one, other]));
    let crossings = pairs.clone().filter(|[one, other]| one != other).map(|pair| crossing(pair, &known));
    let correlation = |criteria: [Objective; 2]| {
        let optima = known.iter().filter_map(|(instance, evidence, _)| {
            let [x, y] =
                criteria.map(|criterion| Some(imbalance(criterion, evidence.proved(criterion)?, instance)));
            x.zip(y)
        });
        let (xs, ys): (Vec<_>, Vec<_>) = optima.unzip();
        correlations(&xs, &ys).map(|[pearson, spearman]| Correlation {
            criteria,
            instances: xs.len() as u64,
            pearson,
            spearman,
        })
    };
    (
        crossings.filter(|crossing| crossing.instances > 0).collect(),
        pairs.filter(|[one, other]| (*one as u8) < *other as u8).filter_map(correlation).collect(),
    )
}

/// An instance, the evidence on it, and the schedules that its results claim to be optimal, each with its criterion.
type Known<'a> = (&'a InstanceRecord, &'a Evidence<'a>, Vec<(Objective, Criteria)>);

fn crossing([optimal_for, judged_by]: [Objective; 2], known: &[Known<'_>]) -> Crossing {
    let (avg_least_excess, avg_most_excess, max_excess) = Default::default();
    let mut sum = Crossing {
        optimal_for,
        judged_by,
        instances: 0,
        all_optimal: 0,
        some_optimal: 0,
        avg_least_excess,
        avg_most_excess,
        max_excess,
    };
    for (instance, evidence, schedules) in known {
        let is_optimal = |(own, criteria): &&(Objective, Criteria)| {
            *own == optimal_for && evidence.proved(optimal_for) == Some(criteria.value(optimal_for))
        };
        let values = || schedules.iter().filter(is_optimal).map(|(_, criteria)| criteria.value(judged_by));
        let (Some(optimum), Some(least), Some(most)) =
            (evidence.proved(judged_by), values().min(), values().max())
        else {
            continue;
        };
        sum.instances += 1;
        sum.all_optimal += u64::from(most == optimum);
        sum.some_optimal += u64::from(least == optimum);
        let excess = |value| {
            relative_gap(in_units(judged_by, value, instance), in_units(judged_by, optimum, instance))
        };
        if let Some((least, most)) = excess(least).zip(excess(most)) {
            sum.avg_least_excess.extend([least]);
            sum.avg_most_excess.extend([most]);
            sum.max_excess = Some(most.max(sum.max_excess.unwrap_or(0.0)));
        }
    }
    sum
}
