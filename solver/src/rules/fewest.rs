//! The fewest machines on which the rules leave a schedule, and then the best schedule on those.

use std::time::{Duration, Instant};

use evenload_problem::bundles::{Bundles, Conflict};
use evenload_problem::certificate::{Certificate, MAX_BYTES, MachineBound};
use evenload_problem::{Instance, MAX_MACHINES, Objective, Outcome, Schedule};

use super::effort::Effort;
use super::first::{self, First, NoSchedule};
use super::start;
use crate::{Settings, spread_zero_times};

/// Not stable. Adds as few machines to those of `instance` as its rules need. Returns the instance on so many, what is
/// proved about fewer, and the outcome. With no schedule, that instance has as many machines as could be of use.
#[doc(hidden)]
pub fn solve_on_fewest(
    instance: &Instance,
    objective: Objective,
    settings: &Settings<'_>,
) -> (Instance, MachineBound, Outcome) {
    let mut effort = Effort::new(settings.deadline(), &Settings { watch: None, dossier: None, ..*settings });
    let mut counts = Counts::new(instance);
    // Such a conflict is there on any number of machines.
    let is_hopeless = counts.found.is_none()
        && matches!(
            Bundles::of(&on(instance, counts.most)),
            Err(Conflict::TwoPins { .. } | Conflict::Overloaded { .. })
        );
    if !is_hopeless {
        // The balance gets some of the time even if the count is never settled.
        let reserve = (settings.time_limit / 10).min(Duration::from_secs(3600));
        effort.within(u64::MAX, reserve, |effort| counts.narrow(effort));
    }

    let Counts { least, certificates, found, most, .. } = counts;
    let sized = on(instance, most);
    let stands_for_all = is_hopeless || least == most || is_monotone(instance);
    let first = found.map_or_else(|| first::find(&sized, &mut effort), Ok);
    let first = first.map_err(|none| if stands_for_all { none } else { NoSchedule::NotFound });
    let mut outcome = first::improve(first, (&sized, objective), &mut effort, &mut |_| {});
    outcome.schedule = outcome.schedule.map(|found| spread_zero_times(&sized, &found).unwrap_or(found));
    (sized, MachineBound::new(instance.machines()..least, certificates), outcome)
}

fn on(instance: &Instance, machines: usize) -> Instance {
    instance.on_machines(machines).expect("machines can be added")
}

/// Whether a schedule stays one if a machine is added.
fn is_monotone(instance: &Instance) -> bool {
    instance.rules().min_jobs.is_none() && !instance.rules().equal_counts
}

/// What is known of each number of machines.
struct Counts<'a> {
    instance: &'a Instance,
    /// None below this has a schedule.
    least: usize,
    certificates: Option<Vec<Certificate>>,
    /// What those take as JSON.
    bytes: usize,
    /// The fewest that are known to have a schedule, or else the most that could be of use.
    most: usize,
    found: Option<First>,
}

impl<'a> Counts<'a> {
    fn new(instance: &'a Instance) -> Self {
        let (given, jobs, rules) = (instance.machines(), instance.jobs(), instance.rules());
        let useful = rules.min_jobs.map_or(given + jobs, |least| jobs / least).clamp(given, MAX_MACHINES);
        let by_volume = instance.total().div_ceil(rules.capacity.unwrap_or(u64::MAX).max(1));
        let least = (by_volume as usize).clamp(given, useful);
        let mut counts =
            Self { instance, least, certificates: Some(Vec::new()), bytes: 0, most: useful, found: None };
        counts.found = counts.by_best_fit();
        counts.most = counts.found.as_ref().map_or(useful, |first| first.bundles.machines());
        counts
    }

    fn by_best_fit(&self) -> Option<First> {
        let (began, instance, rules) = (Instant::now(), self.instance, self.instance.rules());
        // The limits on counts and loads are for the machines to come, and not for the few that are there.
        let mut unlimited = rules.clone();
        (unlimited.max_jobs, unlimited.min_jobs, unlimited.capacity) = (None, None, None);
        unlimited.equal_counts = false;
        let bundles = Bundles::of(&instance.clone().with_rules(unlimited).ok()?).ok()?;
        let (machines, places) = start::fullest_first(
            &bundles,
            rules.capacity.unwrap_or(u64::MAX),
            rules.max_jobs.unwrap_or(usize::MAX),
        );
        let sized = instance.on_machines(machines).ok()?;
        let bundles = Bundles::of(&sized).ok()?;
        Schedule::new(&sized, bundles.assignment(&places)).ok()?;
        Some(First { bundles, places, setup: began.elapsed() })
    }

    /// Tries the open counts in sweeps of growing work, by bisection if that is sound.
    fn narrow(&mut self, effort: &mut Effort) {
        let (is_monotone, mut work) = (is_monotone(self.instance), effort.settings.tuning.count_turn);
        while self.least < self.most && !effort.is_spent() {
            let (mut untried, mut is_worth_more) = (self.least, false);
            while untried < self.most && !effort.is_spent() {
                let machines = if is_monotone { untried.midpoint(self.most - 1) } else { untried };
                let (sized, work) =
                    (on(self.instance, machines), if self.least + 1 == self.most { u64::MAX } else { work });
                let (first, is_spent) = effort
                    .within(work, Duration::ZERO, |effort| (first::find(&sized, effort), effort.is_spent()));
                match first {
                    Ok(first) => (self.most, self.found) = (machines, Some(first)),
                    Err(NoSchedule::Refuted(proof)) if is_monotone || machines == self.least => {
                        self.refuted(machines, proof.map(Certificate::new), is_monotone);
                    }
                    Err(NoSchedule::Refuted(_)) => {}
                    Err(NoSchedule::NotFound) => is_worth_more |= is_spent && work < u64::MAX,
                }
                untried = if self.most == machines { untried } else { machines + 1 };
            }
            if !is_worth_more {
                break;
            }
            work = work.saturating_mul(4);
        }
    }

    fn refuted(&mut self, machines: usize, certificate: Option<Certificate>, stands_for_all: bool) {
        if stands_for_all {
            (self.certificates, self.bytes) = (Some(Vec::new()), 0);
        }
        self.bytes += certificate.as_ref().map_or(0, |certificate| certificate.to_json().len());
        match certificate.zip(self.certificates.as_mut()).filter(|_| self.bytes <= MAX_BYTES) {
            Some((certificate, all)) => all.push(certificate),
            None => self.certificates = None,
        }
        self.least = machines + 1;
    }
}
