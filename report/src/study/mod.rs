//! The statistics of a report: means with their intervals, paired tests, and the same figures for groups of instances.
//! `docs/reference/statistics.md` defines each.

pub(crate) mod quality;
pub(crate) mod questions;
pub(crate) mod statistics;
pub(crate) mod times;
mod trials;

use std::cmp::Ordering;

use serde::Serialize;

use crate::records::Records;
use crate::tally::evidence::Dossier;
use crate::{MethodName, Report};
use quality::{Closeness, Gaps};
use questions::{Contest, Correlation, Crossing};
use times::{Speed, Times};
use trials::Trials;

/// How the statistics are made.
#[derive(Clone, Debug, Serialize)]
pub struct Design {
    /// The shift of the geometric means.
    pub shift_seconds: f64,
    /// In a PAR score, a run with no proof counts as so many times its limit.
    pub par_factor: f64,
    /// Each is `dataset`, `machines`, `jobs`, `cell` or a tag, and gets a table.
    #[serde(skip)]
    pub keys: Vec<String>,
}

/// The statistics, over the instances on which every method has ended.
#[derive(Clone, Debug, Serialize)]
pub struct Study {
    #[serde(flatten)]
    pub(crate) design: Design,
    pub(crate) baseline: MethodName,
    pub(crate) instances: u64,
    pub(crate) instances_left_out: u64,
    pub(crate) times: Vec<Times>,
    pub(crate) gaps: Vec<Gaps>,
    pub(crate) groups: Vec<Group>,
    pub(crate) models: Vec<Contest>,
    pub(crate) crossings: Vec<Crossing>,
    pub(crate) correlations: Vec<Correlation>,
}

/// The instances with one value of a key, or with none.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Group {
    pub(crate) key: String,
    pub(crate) value: Option<String>,
    pub(crate) instances: u64,
    pub(crate) methods: Vec<Member>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Member {
    #[serde(flatten)]
    pub(crate) speed: Speed,
    pub(crate) gaps: Option<Closeness>,
}

/// A method against another, instance by instance.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Duel {
    pub(crate) wins: u64,
    pub(crate) ties: u64,
    pub(crate) losses: u64,
    pub(crate) wilcoxon: Test,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Test {
    p: f64,
    /// With Holm's correction for the other tests of its table's column.
    pub(crate) holm_p: f64,
}

impl Duel {
    /// `Less` is a win.
    fn of(outcomes: impl Iterator<Item = Ordering>, p: f64) -> Self {
        let mut counts = [0; 3];
        outcomes.for_each(|outcome| counts[(outcome as i8 + 1) as usize] += 1);
        let [wins, ties, losses] = counts;
        Self { wins, ties, losses, wilcoxon: Test::of(p) }
    }
}

impl Test {
    fn of(p: f64) -> Self {
        Self { p, holm_p: p }
    }

    fn correct<'a>(tests: impl Iterator<Item = &'a mut Self>) {
        let tests = Vec::from_iter(tests);
        let corrected = statistics::holm(&Vec::from_iter(tests.iter().map(|test| test.p)));
        tests.into_iter().zip(corrected).for_each(|(test, holm_p)| test.holm_p = holm_p);
    }
}

impl Records {
    /// The report, with the others set against the method `baseline`, and with statistics if there is a `design`.
    pub fn report_with(&self, baseline: Option<&str>, design: Option<Design>) -> Result<Report, String> {
        let one_named = |word| match self.campaign.methods_named(word)?[..] {
            [method] => Ok(method),
            _ => Err(format!("the baseline must be one method, and {word:?} names several")),
        };
        let baseline = baseline.map(one_named).transpose()?;
        let study = design.zip(baseline.or(self.campaign.usual_baseline()));
        let study = study.map(|(design, baseline)| self.study(design, baseline)).transpose()?;
        Ok(Report { study, baseline, ..self.report() })
    }

    fn study(&self, design: Design, baseline: MethodName) -> Result<Study, String> {
        design.keys.iter().try_for_each(|key| self.require_key(key))?;
        if !(1e-9..=1e9).contains(&design.shift_seconds) || !(1.0..=1e6).contains(&design.par_factor) {
            return Err("the shift must be from 1 ns to 10^9 s, and the PAR factor from 1 to 10^6".to_owned());
        }
        let (dossier, mut tasks) = (Dossier::of(self), Vec::from_iter(&self.tasks));
        tasks.sort_unstable_by_key(|task| (task.instance, task.method, task.seed));
        let trials = Trials::of(self, &tasks, &dossier);
        if trials.rows.is_empty() {
            return Err("there are no statistics, since no instance has a result of every method; choose some with --methods".to_owned());
        }
        let mut groups = Vec::new();
        for key in &design.keys {
            groups.extend(trials.grouped_by(key).into_iter().map(|(value, rows)| {
                let member = |(&method, place)| Member {
                    speed: design.speed(method, place, &rows),
                    gaps: Closeness::of(place, rows.iter().copied()),
                };
                let methods = trials.methods.iter().zip(0..).map(member).collect();
                Group { key: key.clone(), value, instances: rows.len() as u64, methods }
            }));
        }
        let place = trials.methods.iter().position(|&method| method == baseline).unwrap_or(0);
        let (crossings, correlations) = questions::criteria(self, &tasks, &dossier);
        Ok(Study {
            baseline,
            instances: trials.rows.len() as u64,
            instances_left_out: trials.left_out,
            times: times::of(&trials, place, &design),
            gaps: quality::of(&trials, place),
            groups,
            models: questions::contests(&trials),
            crossings,
            correlations,
            design,
        })
    }
}
