//! Each method on each instance as a few numbers, from which all the statistics are made.

use evenload_problem::Objective;

use crate::records::{InstanceRecord, Records, TaskRecord, TaskState};
use crate::tally::evidence::{Dossier, Evidence};
use crate::tally::gaps::relative_gap;
use crate::tally::repeats::Repeats;
use crate::{Mean, MethodName};

/// One method on one instance. Each figure is the mean over its repeats.
pub(super) struct Trial {
    /// Whether some repeat has proved it in time.
    pub(super) is_proved: bool,
    /// A run with no proof counts as its time limit. `unproved_seconds` is what such runs add to the mean.
    pub(super) seconds: f64,
    pub(super) unproved_seconds: f64,
    /// If the instance has a certified optimum for the method's criterion.
    pub(super) quality: Option<Quality>,
}

#[derive(Clone, Copy)]
pub(super) struct Quality {
    /// As a share of the value, and 1 with no schedule.
    pub(super) gap: f64,
    /// As a share of the optimum, unless some run has no schedule or is above an optimum of 0.
    pub(super) relative_gap: Option<f64>,
    /// The share of the runs that have the optimum.
    pub(super) reached: f64,
}

pub(super) struct Row<'a> {
    pub(super) instance: &'a InstanceRecord,
    /// In the order of the methods.
    pub(super) trials: Vec<Trial>,
}

pub(super) struct Trials<'a> {
    pub(super) methods: &'a [MethodName],
    pub(super) criteria: Vec<Option<Objective>>,
    /// The instances on which every method has ended, and the number of the others.
    pub(super) rows: Vec<Row<'a>>,
    pub(super) left_out: u64,
}

impl<'a> Trials<'a> {
    /// `tasks` are those of `records`, by instance and then by method.
    pub(super) fn of(records: &'a Records, tasks: &[&TaskRecord], dossier: &Dossier<'_>) -> Self {
        let methods = &records.campaign.methods;
        let criteria = methods.iter().map(|&method| records.campaign.judged_as(method).criterion()).collect();
        let mut all = Self { methods, criteria, rows: Vec::new(), left_out: 0 };
        for tasks in tasks.chunk_by(|left, right| left.instance == right.instance) {
            let of_methods = tasks.chunk_by(|left, right| left.method == right.method);
            let has_ended = |task: &&TaskRecord| matches!(task.state, TaskState::Done(_) | TaskState::Failed);
            if of_methods.clone().count() < methods.len() || !tasks.iter().all(has_ended) {
                all.left_out += 1;
                continue;
            }
            let (instance, evidence) = (&records.instances[tasks[0].instance], dossier.on(tasks[0].instance));
            let trials = of_methods.map(|tasks| Trial::of(tasks, records, evidence)).collect();
            all.rows.push(Row { instance, trials });
        }
        all
    }

    /// The rows by their instances' value of `key`. Numbers come in their order, and cells in that of the tables.
    pub(super) fn grouped_by(&self, key: &str) -> Vec<(Option<String>, Vec<&Row<'a>>)> {
        let mut rows = Vec::from_iter(self.rows.iter().map(|row| (row.instance.label(key), row)));
        let number =
            |label: &Option<String>| label.as_ref().and_then(|it| it.parse().ok()).unwrap_or(f64::INFINITY);
        let cell =
            |Row { instance, .. }: &Row<'a>| (&instance.dataset, instance.outline.machines(), instance.jobs);
        match key {
            "cell" => rows.sort_by_key(|(_, row)| cell(row)),
            _ => rows.sort_by(|(left, _), (right, _)| {
                number(left).total_cmp(&number(right)).then(left.cmp(right))
            }),
        }
        let group = |rows: &[(Option<String>, &'_ Row<'a>)]| rows[0].0.clone();
        rows.chunk_by(|left, right| left.0 == right.0)
            .map(|rows| (group(rows), rows.iter().map(|row| row.1).collect()))
            .collect()
    }
}

impl Trial {
    /// A task that has failed is a run with neither a proof nor a schedule.
    fn of(tasks: &[&TaskRecord], records: &Records, evidence: &Evidence<'_>) -> Self {
        let (outline, judged_as) =
            (&records.instances[tasks[0].instance].outline, records.campaign.judged_as(tasks[0].method));
        let is_proved = Repeats::new(tasks, outline, evidence).proof_seconds().is_some();
        let (mut seconds, mut unproved_seconds) = (0.0, 0.0);
        for task in tasks {
            let proof = Repeats::new(&[task], outline, evidence).proof_seconds().filter(|_| is_proved);
            let limit = task.result().map_or(records.campaign.time_limit_seconds, |it| it.time_limit_seconds);
            seconds += proof.unwrap_or(limit) / tasks.len() as f64;
            unproved_seconds += proof.map_or(limit, |_| 0.0) / tasks.len() as f64;
        }
        let is_tried = tasks.iter().filter_map(|task| task.result()).all(|result| result.is_tried());
        let exact =
            judged_as.criterion().and_then(|criterion| evidence.certified(criterion)).filter(|_| is_tried);
        let quality = exact.map(|exact| {
            let optimum = exact.in_units_of(judged_as, outline);
            let values = || tasks.iter().map(|task| task.result()?.objective_in_time(judged_as, outline));
            let gap = |value: Option<f64>| {
                value.map_or(1.0, |value| if value > optimum { (value - optimum) / value } else { 0.0 })
            };
            let has_optimum = |task: &&TaskRecord| {
                task.result().is_some_and(|it| {
                    it.value() == Some(exact) && it.objective_in_time(judged_as, outline) == Some(optimum)
                })
            };
            Quality {
                gap: values().map(gap).sum::<f64>() / tasks.len() as f64,
                relative_gap: values()
                    .map(|value| relative_gap(value?, optimum))
                    .collect::<Option<Mean>>()
                    .and_then(Mean::value),
                reached: tasks.iter().filter(|task| has_optimum(task)).count() as f64 / tasks.len() as f64,
            }
        });
        Self { is_proved, seconds, unproved_seconds, quality }
    }
}
