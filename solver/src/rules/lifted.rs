//! The plain instance that stands for one with rules, and the way between their schedules.
//!
//! Its jobs are the bases, the free bundles, the vacant places and the taken ones, in that order. The checker makes the
//! same instance from the [`Lift`].

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::repeat_n;

use evenload_problem::bundles::{Bundle, Bundles};
use evenload_problem::certificate::{Lift, MAX_LIFTED_JOBS, Step};
use evenload_problem::{Instance, MAX_TOTAL_TIME, Objective, Schedule};
use num_integer::gcd;

pub(super) struct Lifted<'a> {
    bundles: &'a Bundles,
    lift: Lift,
    pub(super) instance: Instance,
    /// What it adds to every load.
    pub(super) shift: u64,
    /// Whether each of its schedules keeps the rules, if no load is more than the given reach above the shift.
    pub(super) is_exact: bool,
}

impl<'a> Lifted<'a> {
    /// The lift that keeps the bases apart and, `with_counts`, the counts within their limits, in schedules whose loads
    /// stay within `reach`. If that is too large for an instance, the nearest one that is not.
    pub(super) fn new(bundles: &'a Bundles, reach: u64, with_counts: bool) -> Option<Self> {
        let unit = bundles.all().fold(0, |unit, bundle| gcd(unit, bundle.time)).max(1);
        let bases = bundles.bases.iter().filter(|base| base.time > 0 || with_counts && base.jobs > 0).count();
        let lift_for = |reach: u64| {
            // Each amount is more than all the smaller ones and the times can add to a load.
            let above = |is_needed: bool, below: u64| match is_needed {
                true => below.checked_add(reach)?.checked_add(1)?.checked_next_multiple_of(unit),
                false => Some(0),
            };
            let mut lift = Lift { job: above(with_counts, 0)?, ..Lift::default() };
            // With no more vacant places than a machine may have, none can have too few jobs.
            let may_fall_short = bundles.least > 0 && vacant(bundles) > bundles.most - bundles.least;
            lift.spare = above(with_counts && may_fall_short, shift(bundles, lift)?)?;
            lift.base = above(bases > 1, shift(bundles, lift)?)?;
            Some(lift)
        };
        let room = (MAX_TOTAL_TIME - bundles.total()) / bundles.machines() as u64;
        let fitting = (0..u64::BITS).filter_map(|halvings| Some((halvings, lift_for(reach >> halvings)?)));
        let mut fitting = fitting.chain((!with_counts).then_some((u64::BITS, Lift::default())));
        let (halvings, lift) =
            fitting.find(|&(_, lift)| shift(bundles, lift).is_some_and(|shift| shift <= room))?;

        let places =
            place_times(lift).into_iter().zip([vacant(bundles), taken(bundles)]).filter(|place| place.0 > 0);
        if places.clone().map(|(_, count)| count).sum::<usize>() > MAX_LIFTED_JOBS {
            return None;
        }
        let time = |bundle: &Bundle| bundle.time + lift.job * bundle.jobs as u64;
        let times = (bundles.bases.iter().map(|base| time(base) + lift.base))
            .chain(bundles.free.iter().map(time))
            .chain(places.flat_map(|(time, count)| repeat_n(time, count)));
        let instance = Instance::of_at_most(MAX_LIFTED_JOBS, bundles.machines(), times.collect()).ok()?;
        let is_exact = halvings == 0 && (with_counts || !bundles.limit_counts());
        Some(Self { bundles, lift, instance, shift: shift(bundles, lift)?, is_exact })
    }

    /// By how much the value of a schedule is higher here.
    pub(super) fn offset(&self, objective: Objective) -> u128 {
        match objective {
            Objective::Nsswd => {
                u128::from(self.shift) * u128::from(self.bundles.total() + self.instance.total())
            }
            Objective::Range => 0,
            Objective::Makespan => self.shift.into(),
        }
    }

    /// The proof about the rules that `steps` about this instance make.
    pub(super) fn proof(&self, drops_times: bool, steps: Vec<Step>) -> Vec<Step> {
        let lift = Some(Lift { drops_times, ..self.lift }).filter(|&lift| lift != Lift::default());
        lift.map(Step::Lift).into_iter().chain(steps).collect()
    }

    pub(super) fn raise(&self, places: &[u32]) -> Schedule {
        let (Bundles { least, most, .. }, held) = (self.bundles, self.bundles.held(places));
        let mut assignment = Vec::from_iter((0..held.len() as u32).chain(places.iter().copied()));
        let counts: [&dyn Fn(usize) -> usize; 2] = [&|jobs| most - jobs, &|jobs| jobs - least];
        for (_, count) in place_times(self.lift).into_iter().zip(counts).filter(|place| place.0 > 0) {
            assignment
                .extend(held.iter().zip(0..).flat_map(|(held, machine)| repeat_n(machine, count(held.jobs))));
        }
        Schedule::new(&self.instance, assignment).expect("the machines have all the places")
    }

    /// The places of `schedule`, if it keeps the bases apart and the counts within their limits.
    pub(super) fn lower(&self, schedule: &Schedule) -> Option<Vec<u32>> {
        let (machines, free) = (self.bundles.machines(), &self.bundles.free);
        let (times, assignment) = (self.instance.times(), schedule.assignment());
        // A machine is known by its base. Those with none are alike.
        let mut known = vec![None; machines];
        for base in (0..machines).filter(|&base| times[base] > 0) {
            if known[assignment[base] as usize].replace(base as u32).is_some() {
                return None;
            }
        }
        let mut others = (0..machines as u32).filter(|&base| times[base as usize] == 0);
        let known: Vec<u32> =
            known.into_iter().map(|known| known.or_else(|| others.next())).collect::<Option<_>>()?;
        let mut places =
            Vec::from_iter(assignment[machines..][..free.len()].iter().map(|&at| known[at as usize]));

        // The search does not see jobs of time 0, so they go where there are the fewest.
        let mut held = self.bundles.held(&places);
        let unseen = Vec::from_iter((0..free.len()).filter(|&bundle| times[machines + bundle] == 0));
        unseen.iter().for_each(|&bundle| held[places[bundle] as usize].jobs -= free[bundle].jobs);
        let mut counts =
            BinaryHeap::from_iter(held.iter().zip(0..).map(|(held, at)| Reverse((held.jobs, at))));
        for bundle in unseen {
            let Reverse((jobs, machine)) = &mut *counts.peek_mut()?;
            (*jobs, places[bundle]) = (*jobs + free[bundle].jobs, *machine);
        }
        let limits = self.bundles.least..=self.bundles.most;
        counts.into_iter().all(|Reverse((jobs, _))| limits.contains(&jobs)).then_some(places)
    }
}

/// How many jobs the machines have fewer than their most, together.
fn vacant(bundles: &Bundles) -> usize {
    bundles.machines() * bundles.most - bundles.jobs()
}

/// How many jobs they have more than their fewest.
fn taken(bundles: &Bundles) -> usize {
    bundles.jobs() - bundles.machines() * bundles.least
}

/// The time of a vacant place, and that of a taken one.
fn place_times(lift: Lift) -> [u64; 2] {
    [lift.job + lift.spare, lift.spare]
}

fn shift(&Bundles { least, most, .. }: &Bundles, lift: Lift) -> Option<u64> {
    let (of_jobs, of_places) =
        (lift.job.checked_mul(most as u64)?, lift.spare.checked_mul((most - least) as u64)?);
    of_jobs.checked_add(of_places)?.checked_add(lift.base)
}
