//! From a claim about an instance with rules to a claim about one with none. No other step knows of rules.
//!
//! Jobs that must share a machine become one job, and so does each machine's *base*: its starting load and its pinned
//! jobs. A machine with k jobs, of `least` to `most`, also gets `most` − k *vacant* places and k − `least` *taken*
//! ones, as jobs of their own. So every machine has one base, `most` jobs or vacant places, and `most` − `least`
//! places. Whatever a [`Lift`] adds for each of those, it adds the same *shift* to every load.

use evenload_problem::certificate::{Lift, MAX_LIFTED_JOBS};
use evenload_problem::{Instance, MAX_TOTAL_TIME, Objective};

use crate::exact::{Exact, Overflow, total, wide_product};
use crate::{Budget, Held, Limit, Reason};

/// That jobs of these times have no schedule whose value is below `bound` and whose loads are within `capacity`.
pub(crate) struct Plain<'b> {
    pub(crate) times: Held<'b, u64>,
    pub(crate) machines: usize,
    pub(crate) total: u64,
    pub(crate) objective: Objective,
    pub(crate) bound: u128,
    pub(crate) capacity: u64,
}

/// A claim that implies the given one, or `None` if the rules plainly leave no schedule.
pub(crate) fn plain<'b>(
    (instance, objective, bound): (&Instance, Objective, u128),
    lift: Lift,
    budget: &'b Budget<'b>,
) -> Result<Option<Plain<'b>>, Reason> {
    let machines = instance.machines();
    if instance.is_plain() && lift == Lift::default() {
        let (times, total) = (budget.collect(instance.times().iter().copied())?, instance.total());
        return Ok(Some(Plain { times, machines, total, objective, bound, capacity: u64::MAX }));
    }
    let Some((times, shift)) = lifted_times(instance, lift, budget)? else { return Ok(None) };

    let work = if lift.drops_times { 0 } else { instance.total() };
    let worst = if objective == Objective::Nsswd { wide_product(work, work) } else { work.into() };
    // A bound above the worst value says that there is no schedule at all, whatever the criterion.
    let (objective, bound) = match lift.drops_times || bound > worst {
        true => (Objective::Makespan, u128::from(work).plus(1)?),
        false => (objective, bound),
    };
    let total = work.plus(shift.times(machines as u64)?)?;
    if total > MAX_TOTAL_TIME {
        return Err(Reason::Overflow);
    }
    let bound = bound.plus(match objective {
        // Σ(C + s)² is ΣC² + s·(2T + M·s).
        Objective::Nsswd => wide_product(shift, work.plus(total)?),
        Objective::Range => 0,
        Objective::Makespan => shift.into(),
    })?;
    let capacity = instance.rules().capacity.map_or(u64::MAX, |capacity| capacity.saturating_add(shift));
    Ok(Some(Plain { times, machines, total, objective, bound, capacity }))
}

/// The times and the shift, unless the rules plainly leave no schedule.
fn lifted_times<'b>(
    instance: &Instance,
    lift: Lift,
    budget: &'b Budget<'b>,
) -> Result<Option<(Held<'b, u64>, u64)>, Reason> {
    let (jobs, machines, (least, most)) =
        (instance.jobs(), instance.machines(), instance.job_counts().into_inner());
    let Some(taken) = jobs.checked_sub(least.saturating_mul(machines)) else { return Ok(None) };
    // Each of the other machines needs its fewest.
    let most = most.min(least.plus(taken)?);
    let Some(vacant) = most.times(machines)?.checked_sub(jobs) else { return Ok(None) };
    let Some(bundles) = bundles(instance, budget)?.filter(|all| all.iter().all(|&(_, jobs)| jobs <= most))
    else {
        return Ok(None);
    };

    let time = |(number, &(time, jobs)): (usize, &(u64, usize))| {
        let own = if lift.drops_times { 0 } else { time };
        total([Ok(own), lift.job.times(jobs as u64), Ok(if number < machines { lift.base } else { 0 })])
    };
    let mut times = budget.try_collect(bundles.iter().enumerate().map(time))?;
    times.retain(|&time| time > 0);
    for (time, count) in [(lift.job.plus(lift.spare)?, vacant), (lift.spare, taken)] {
        let count = if time > 0 { count } else { 0 };
        Limit::Memory.require(times.len().plus(count)? <= MAX_LIFTED_JOBS)?;
        times.extend(std::iter::repeat_n(time, count))?;
    }
    let shift =
        total([lift.job.times(most as u64), lift.spare.times(most.minus(least)? as u64), Ok(lift.base)])?;
    Ok(Some((times, shift)))
}

/// A time and a job count for each machine, and then for each job. Whatever must share a machine is added up in the
/// first of its entries. `None` if two machines would have to be one.
fn bundles<'b>(
    instance: &Instance,
    budget: &'b Budget<'b>,
) -> Result<Option<Held<'b, (u64, usize)>>, Reason> {
    let (rules, machines) = (instance.rules(), instance.machines());
    let bases = (0..machines).map(|machine| (rules.start_load(machine), 0usize));
    let mut bundles = budget.collect(bases.chain(instance.times().iter().map(|&time| (time, 1))))?;
    budget.spend_each(bundles.len(), 40)?;
    // An entry that has been added to another leads to that one.
    let mut leads = budget.collect(0..bundles.len())?;
    let entry = |job: usize| machines.plus(job);
    let pairs = rules.pairs().map(|(job, other)| Ok::<_, Overflow>([entry(job)?, entry(other)?]));
    for pair in pairs.chain(rules.pins().map(|(job, machine)| Ok([entry(job)?, machine as usize]))) {
        budget.spend(200)?;
        let [one, other] = pair?.map(|entry| follow(&mut leads, entry));
        let (first, second) = (one.min(other), one.max(other));
        if first == second {
            continue;
        } else if second < machines {
            return Ok(None);
        }
        let (time, jobs) = std::mem::take(&mut bundles[second]);
        bundles[first] = (bundles[first].0.plus(time)?, bundles[first].1.plus(jobs)?);
        leads[second] = first;
    }
    Ok(Some(bundles))
}

/// Where `entry` leads in the end. It halves the way for the next time.
fn follow(leads: &mut [usize], mut entry: usize) -> usize {
    while leads[entry] != entry {
        leads[entry] = leads[leads[entry]];
        entry = leads[entry];
    }
    entry
}
