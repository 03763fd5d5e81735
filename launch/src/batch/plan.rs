//! How many allocations to submit, and which to cancel. It only computes.

use std::time::Duration;

use evenload_coordinator::Demand;

use super::scheduler::{Job, JobState};

/// The time that an allocation needs beside a task and its grace: to start its worker, and to deliver the result.
const OVERHEAD: Duration = Duration::from_secs(10);

/// What each allocation offers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub(super) time: Duration,
    /// How long a solver may overrun its limit.
    pub(super) grace: Duration,
    /// Unknown until the scheduler has said.
    pub(super) slots: Option<u32>,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Plan {
    pub(super) submit: usize,
    pub(super) cancel: Vec<String>,
    /// Why some tasks get no allocation.
    pub(super) misfit: Option<String>,
}

impl Offer {
    /// Why a task with this time limit, on so many cores, cannot run in an allocation.
    pub(super) fn misfit(&self, time_limit: Duration, cores: u32) -> Option<String> {
        let (needed, shown) = (time_limit.saturating_add(self.grace + OVERHEAD), humantime::format_duration);
        if needed > self.time {
            return Some(format!(
                "a task with a time limit of {} needs an allocation of {} or more, and --allocation-time is {}",
                shown(time_limit),
                shown(needed),
                shown(self.time)
            ));
        }
        let slots = self.slots.filter(|&slots| slots < cores)?;
        Some(format!(
            "a task needs {cores} cores, and an allocation has {slots}; ask for more CPUs after `--`"
        ))
    }
}

/// Keeps at most `most` of `jobs` waiting or running, and no more than the tasks can use. A job that runs is never
/// cancelled: its worker leaves by itself when it is idle.
pub(super) fn plan(most: usize, offer: Offer, demand: &[Demand], jobs: &[Job]) -> Plan {
    let misfit = |tasks: &Demand| offer.misfit(tasks.time_limit, tasks.cores);
    let fitting: Vec<_> = demand.iter().filter(|tasks| misfit(tasks).is_none()).collect();
    let allocations_for = |count: fn(&Demand) -> u64| {
        let share = |tasks: &&Demand| match offer.slots {
            Some(slots) => count(tasks) as f64 / f64::from(slots / tasks.cores.max(1)),
            None => count(tasks) as f64,
        };
        // The margin keeps rounding errors from asking for one more.
        let needed = (fitting.iter().map(share).sum::<f64>() - 1e-9).ceil() as usize;
        // The first job tells how large they all are.
        if offer.slots.is_some() { needed } else { needed.min(1) }
    };
    let in_state = |state| jobs.iter().filter(move |job| job.state == state);
    let (running, waiting) = (in_state(JobState::Running).count(), in_state(JobState::Waiting).count());
    let in_all = allocations_for(|tasks| tasks.queued + tasks.running).min(most);
    let to_wait = in_all.saturating_sub(running).min(allocations_for(|tasks| tasks.queued));
    Plan {
        submit: to_wait.saturating_sub(waiting),
        // The oldest are nearest to their turn.
        cancel: in_state(JobState::Waiting).skip(to_wait).map(|job| job.id.clone()).collect(),
        misfit: demand.iter().filter(|tasks| tasks.queued > 0).find_map(misfit),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OFFER: Offer =
        Offer { time: Duration::from_secs(3600), grace: Duration::from_secs(5), slots: Some(8) };

    fn tasks(seconds: u64, cores: u32, queued: u64, running: u64) -> Demand {
        let time_limit = Duration::from_secs(seconds);
        Demand { campaign: "c".into(), time_limit, cores, solver_digest: None, queued, running }
    }

    /// A letter for each job: running, waiting, or ending.
    fn jobs(states: &str) -> Vec<Job> {
        let job = |(index, letter): (usize, char)| {
            let state = [JobState::Running, JobState::Waiting, JobState::Ending]["rwe".find(letter).unwrap()];
            Job { id: index.to_string(), state, cpus: Some(8), node: String::new(), reason: String::new() }
        };
        states.chars().enumerate().map(job).collect()
    }

    #[test]
    fn it_submits_what_the_tasks_can_use_and_cancels_the_newest_of_the_rest() {
        for (demand, states, submit, cancel, case) in [
            (vec![tasks(60, 1, 1000, 0)], "", 5, "", "up to the most"),
            (vec![tasks(60, 1, 17, 0)], "", 3, "", "17 tasks fill two and begin a third"),
            (vec![tasks(60, 3, 5, 0)], "", 3, "", "two tasks of three cores fit in eight"),
            (vec![tasks(60, 1, 4, 0), tasks(60, 4, 1, 0)], "", 1, "", "kinds share an allocation"),
            (vec![tasks(60, 1, 1000, 16)], "rrwwe", 1, "", "one that ends is replaced"),
            (vec![tasks(60, 1, 8, 0)], "r", 0, "", "its worker is about to join"),
            (vec![tasks(60, 1, 0, 100)], "", 0, "", "other workers hold all that is left"),
            (vec![tasks(60, 1, 3, 8)], "rwww", 0, "23", "the queue has shrunk"),
            (vec![], "rrw", 0, "2", "the campaign is paused"),
            (vec![tasks(60, 1, 1000, 56)], "rrrrrrrw", 0, "7", "an earlier run had a higher limit"),
        ] {
            let plan = plan(5, OFFER, &demand, &jobs(states));
            assert_eq!((plan.submit, &*plan.cancel.concat(), plan.misfit), (submit, cancel, None), "{case}");
        }
    }

    #[test]
    fn one_job_goes_first_if_their_size_is_unknown() {
        let (offer, demand) = (Offer { slots: None, ..OFFER }, [tasks(60, 4, 1000, 0)]);
        assert_eq!(plan(5, offer, &demand, &[]).submit, 1);
        assert_eq!(plan(5, offer, &demand, &jobs("w")), Plan::default());
    }

    #[test]
    fn tasks_that_cannot_fit_get_no_allocation_and_a_reason() {
        assert_eq!(plan(5, OFFER, &[tasks(3585, 8, 1, 0)], &[]), Plan { submit: 1, ..Plan::default() });
        for (misfit, reason) in [
            (tasks(3586, 1, 99, 0), "needs an allocation of 1h 1s or more, and --allocation-time is 1h"),
            (tasks(60, 9, 99, 0), "a task needs 9 cores, and an allocation has 8"),
        ] {
            let plan = plan(5, OFFER, &[misfit, tasks(60, 1, 1, 0)], &[]);
            assert!(plan.submit == 1 && plan.misfit.as_ref().unwrap().contains(reason), "{plan:?}");
        }
    }

    #[test]
    fn a_plan_that_is_carried_out_keeps_the_limit_leaves_no_task_alone_and_needs_no_other() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let (most, offer) = (rng.usize(1..9), Offer { slots: Some(rng.u32(4..20)), ..OFFER });
            let demand: Vec<_> =
                (0..rng.u8(..4)).map(|_| tasks(60, rng.u32(1..5), rng.u64(..30), rng.u64(..9))).collect();
            let states: String = (0..rng.u8(..12)).map(|_| rng.choice(['r', 'w', 'e']).unwrap()).collect();
            let first = plan(most, offer, &demand, &jobs(&states));
            let mut after = jobs(&(states.clone() + &"w".repeat(first.submit)));
            after.retain(|job| !first.cancel.contains(&job.id) && job.state != JobState::Ending);

            let (running, queued) =
                (states.matches('r').count(), demand.iter().map(|it| it.queued).sum::<u64>());
            assert!(after.len() <= most.max(running) && after.len() - running <= queued as usize);
            assert!(queued == 0 || !after.is_empty());
            assert_eq!(plan(most, offer, &demand, &after), Plan::default());
        }
    }
}
