//! One method on one instance, over its repeats. The instance counts once.

use evenload_problem::{Instance, Method};

use super::evidence::{Evidence, Verdict};
use crate::records::{ResultRecord, TaskRecord, TaskState};
use crate::{Mean, MethodRow};

pub(crate) struct Repeats<'a> {
    tasks: &'a [&'a TaskRecord],
    /// The most telling of the verdicts on its claims. A late claim counts only if it is wrong.
    verdict: Option<Verdict>,
    /// The results that claim an optimum in time, with their times.
    claims: Mean,
}

impl<'a> Repeats<'a> {
    pub(crate) fn new(tasks: &'a [&'a TaskRecord], outline: &Instance, evidence: &Evidence<'_>) -> Self {
        let mut repeats = Self { tasks, verdict: None, claims: Mean::default() };
        for result in tasks.iter().filter_map(|task| task.result()) {
            let (verdict, is_late) = (evidence.verdict(result, outline), result.lateness(outline).is_late());
            // A solver may linger after a proof that was in time.
            repeats
                .claims
                .extend(verdict.filter(|_| !is_late).map(|_| result.seconds.min(result.due_seconds)));
            let verdict = verdict.filter(|&verdict| !is_late || verdict == Verdict::Wrong);
            repeats.verdict = repeats.verdict.into_iter().chain(verdict).min();
        }
        repeats
    }

    pub(crate) fn results(&self) -> impl Iterator<Item = &'a ResultRecord> + Clone + use<'a> {
        self.tasks.iter().filter_map(|task| task.result())
    }

    /// The mean time of its proofs, if the instance counts as proved. A built-in method's wrong claim is a
    /// bug, and is left in the counts for the warning to point at; a declared solver's is a finding.
    pub(crate) fn proof_seconds(&self) -> Option<f64> {
        self.claims
            .value()
            .filter(|_| !(self.tasks[0].method.is_declared() && self.verdict == Some(Verdict::Wrong)))
    }

    pub(super) fn add_to(&self, row: &mut MethodRow, judged_as: Method, outline: &Instance) {
        let seconds: Mean = self.results().map(|result| result.seconds).collect();
        let is_proved = self.proof_seconds().is_some();
        row.done += u64::from(seconds.count == self.tasks.len() as u64);
        row.failed += u64::from(self.tasks.iter().any(|task| matches!(task.state, TaskState::Failed)));
        row.optimal += u64::from(is_proved);
        row.optimal_in_every_repeat += u64::from(is_proved && self.claims.count == self.tasks.len() as u64);
        let is_late = |result: &ResultRecord| result.lateness(outline).is_late();
        row.certified +=
            u64::from(is_proved && self.results().any(|result| result.certified && !is_late(result)));
        row.confirmed += u64::from(self.verdict == Some(Verdict::Confirmed));
        row.unconfirmed += u64::from(self.verdict == Some(Verdict::Unconfirmed));
        row.wrong += u64::from(self.verdict == Some(Verdict::Wrong));
        row.avg_seconds += seconds;
        for result in self.results() {
            row.disturbed += u64::from(result.disturbed);
            row.late += u64::from(is_late(result));
            row.killed += u64::from(result.kill.is_some());
            row.max_time_limit_seconds =
                Some(result.time_limit_seconds.max(row.max_time_limit_seconds.unwrap_or(0.0)));
            row.max_seconds = Some(result.seconds.max(row.max_seconds.unwrap_or(0.0)));
            row.min_seconds = Some(result.seconds.min(row.min_seconds.unwrap_or(f64::INFINITY)));
            result.fault.iter().for_each(|fault| *row.faults.entry(fault.clone()).or_default() += 1);
        }
        let Some(mean) = seconds.value().filter(|_| seconds.count > 1) else { return };
        let squares: f64 = self.results().map(|result| (result.seconds - mean).powi(2)).sum();
        row.avg_seconds_deviation.extend([(squares / (seconds.count - 1) as f64).sqrt()]);
        let objectives = self.results().filter_map(|result| result.objective_in_time(judged_as, outline));
        let (best, worst) =
            (objectives.clone().fold(f64::INFINITY, f64::min), objectives.clone().fold(0.0, f64::max));
        row.avg_objective_spread
            .extend((objectives.count() > 1).then(|| if worst > 0.0 { (worst - best) / worst } else { 0.0 }));
    }
}
