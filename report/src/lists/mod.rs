//! The tasks behind a report's counts: those that are wrong, failed, unproved, late or spoiled.

mod layout;

use std::collections::BTreeMap;

use serde::Deserialize;

pub use layout::ListChoice;
pub(crate) use layout::{linked_part, saved_part, unproved};

use crate::records::{Records, TaskRecord, TaskState};
use crate::tally::evidence::Dossier;
use crate::tally::repeats::Repeats;
use crate::{Campaign, MethodName};

/// The most rows of one list in a saved report.
const MOST_SAVED: usize = 5000;

/// What puts a task on a list, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Concern {
    /// A stored schedule beats its claim of optimality or its bound.
    Wrong,
    /// It was given up.
    Failed,
    /// Its result does not count as optimal.
    Unproved,
    /// No result on its instance does, and its own is the nearest to its bound.
    Open,
    /// Its schedule or its proof came after the time limit.
    Late,
    /// Its solve was disturbed or killed, or has a fault.
    Spoiled,
}

impl Concern {
    /// The list with a row for each instance that is not proved. With one task an instance, two lists would be the same.
    fn of_unproved_instances(campaign: &Campaign) -> Self {
        if campaign.methods.len() as u64 * campaign.repeats > 1 { Self::Open } else { Self::Unproved }
    }
}

/// The tasks of one concern, and of one method unless they stand for their instances.
#[derive(Clone, Debug)]
pub struct List {
    concern: Concern,
    method: Option<MethodName>,
    count: u64,
    /// The cells of its first rows.
    rows: Vec<Vec<String>>,
}

impl Records {
    pub(crate) fn lists(&self, dossier: &Dossier<'_>) -> Vec<List> {
        self.lists_of(&self.concerns(dossier), dossier, MOST_SAVED)
    }

    fn lists_of(&self, concerns: &[(Concern, &TaskRecord)], dossier: &Dossier<'_>, most: usize) -> Vec<List> {
        let mut lists = BTreeMap::new();
        for &(concern, task) in concerns {
            let method = (concern != Concern::Open).then_some(task.method);
            let list = lists.entry((concern, method)).or_insert(List {
                concern,
                method,
                count: 0,
                rows: Vec::new(),
            });
            list.count += 1;
            list.rows.extend((list.rows.len() < most).then(|| self.row(concern, task, dossier)));
        }
        lists.into_values().collect()
    }

    /// Each task with each of its concerns, in the order of the cells and their instances.
    fn concerns(&self, dossier: &Dossier<'_>) -> Vec<(Concern, &TaskRecord)> {
        let (mut found, mut is_proved) = (Vec::new(), vec![false; self.instances.len()]);
        let mut nearest: BTreeMap<usize, &TaskRecord> = BTreeMap::new();
        for task in &self.tasks {
            found.extend(matches!(task.state, TaskState::Failed).then_some((Concern::Failed, task)));
            let Some(result) = task.result() else { continue };
            let (outline, evidence) = (&self.instances[task.instance].outline, dossier.on(task.instance));
            let is_unproved = Repeats::new(&[task], outline, evidence).proof_seconds().is_none();
            let applying = [
                (Concern::Wrong, evidence.refutation(result.bound, outline).is_some()),
                (Concern::Unproved, is_unproved),
                (Concern::Late, result.lateness(outline).is_late()),
                (Concern::Spoiled, result.disturbed || result.kill.is_some() || result.fault.is_some()),
            ];
            found.extend(
                applying.into_iter().filter_map(|(concern, applies)| applies.then_some((concern, task))),
            );
            is_proved[task.instance] |= !is_unproved;
            if is_unproved {
                let best = nearest.entry(task.instance).or_insert(task);
                let rank =
                    |task: &TaskRecord| (self.gap(task).unwrap_or(f64::INFINITY), task.method, task.seed);
                if rank(task) < rank(best) {
                    *best = task;
                }
            }
        }
        if Concern::of_unproved_instances(&self.campaign) == Concern::Open {
            let open = nearest.into_values().filter(|task| !is_proved[task.instance]);
            found.extend(open.map(|task| (Concern::Open, task)));
        }
        found.sort_by_key(|(_, task)| {
            let instance = &self.instances[task.instance];
            (
                &instance.dataset,
                instance.outline.machines(),
                instance.jobs,
                task.instance,
                task.method,
                task.seed,
            )
        });
        found
    }

    /// The value and the bound, for the method's own objective, if the task has a schedule.
    fn value_and_bound(&self, task: &TaskRecord) -> Option<[f64; 2]> {
        let (result, outline) = (task.result()?, &self.instances[task.instance].outline);
        let method = self.campaign.judged_as(task.method);
        Some([result.value()?, result.bound].map(|figure| figure.in_units_of(method, outline)))
    }

    fn gap(&self, task: &TaskRecord) -> Option<f64> {
        let [value, bound] = self.value_and_bound(task)?;
        Some(if value > bound { (value - bound) / value } else { 0.0 })
    }
}
