//! Improves a schedule that keeps the bases apart and the counts within their limits, by searching lifts.
//!
//! The lift without the counts has small times and quickly gives a bound, and its optimum often keeps the counts
//! anyway. The lift with them is exact. The two take turns, until the first has nothing more to give.

use evenload_problem::bundles::Bundles;
use evenload_problem::certificate::Step;
use evenload_problem::{Criteria, Objective, Schedule, level};

use super::effort::Effort;
use super::lifted::Lifted;
use super::swaps;
use crate::bnb::Brief;

#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// Any schedule within this capacity.
    Fit(u64),
    /// The best schedule within the capacity, if there is one. The first schedule is within it.
    Best(Objective, Option<u64>),
}

pub(super) struct Search<'a> {
    bundles: &'a Bundles,
    aim: Aim,
    pub(super) best: Vec<u32>,
    pub(super) value: u128,
    pub(super) bound: u128,
    pub(super) proof: Option<Vec<Step>>,
}

impl Aim {
    fn objective(self) -> Objective {
        if let Self::Best(objective, _) = self { objective } else { Objective::Makespan }
    }

    /// The value of these places.
    pub(super) fn value(self, bundles: &Bundles, places: &[u32]) -> u128 {
        let loads = Vec::from_iter(bundles.held(places).iter().map(|held| held.time));
        Criteria::of_loads(&loads).value(self.objective())
    }
}

impl<'a> Search<'a> {
    pub(super) fn new(bundles: &'a Bundles, aim: Aim, best: Vec<u32>) -> Self {
        let (total, machines) = (bundles.total(), bundles.machines() as u64);
        let level = Vec::from_iter((0..machines).map(|machine| (total + machine) / machines));
        let (value, bound) = (aim.value(bundles, &best), Criteria::of_loads(&level).value(aim.objective()));
        Self { bundles, aim, best, value, bound, proof: Some(vec![Step::Level]) }
    }

    fn is_over(&self) -> bool {
        match self.aim {
            Aim::Fit(capacity) => self.value <= capacity.into() || self.bound > capacity.into(),
            Aim::Best(..) => self.value <= self.bound,
        }
    }

    /// `show` sees the search now and then, if that takes long.
    pub(super) fn run(&mut self, effort: &mut Effort, show: &mut dyn FnMut(&Self)) {
        if !self.is_over() {
            swaps::even_out(self.bundles, &mut self.best, effort);
            self.value = self.aim.value(self.bundles, &self.best);
        }
        let mut open = Vec::from_iter([false].into_iter().chain(self.bundles.limit_counts().then_some(true)));
        let mut work = effort.settings.tuning.lift_turn;
        while !open.is_empty() {
            let turn = (open.len() > 1).then_some(work);
            open.retain(|&with_counts| {
                !self.is_over() && !effort.is_spent() && self.take_turn(with_counts, turn, effort, show)
            });
            work = work.saturating_mul(4);
        }
    }

    /// Returns whether a longer turn could give more.
    fn take_turn(
        &mut self,
        with_counts: bool,
        work: Option<u64>,
        effort: &mut Effort,
        show: &mut dyn FnMut(&Self),
    ) -> bool {
        let Some(lifted) = Lifted::new(self.bundles, self.reach(), with_counts) else { return false };
        let (objective, start) = (self.aim.objective(), lifted.raise(&self.best));
        let (offset, raised) = (lifted.offset(objective), |load: u64| load.saturating_add(lifted.shift));
        let (sufficient, capacity) = match self.aim {
            Aim::Fit(capacity) => (Some(raised(capacity)), None),
            Aim::Best(_, capacity) => (None, capacity.map(raised)),
        };
        // A lift that is not exact may have schedules below the bound.
        let bound = if lifted.is_exact { self.bound + offset } else { 0 };
        let brief = Brief { start: Some(&start), capacity, sufficient, bound, work };
        let found = effort.search((&lifted.instance, objective), brief, &mut |schedule| {
            self.offer(&lifted, schedule);
            show(self);
        });
        self.offer(&lifted, &found.schedule);
        // The search counts the sufficient value as a bound, which it is not.
        let is_proved = sufficient.is_none_or(|sufficient| found.bound > sufficient.into());
        if is_proved && found.bound > self.bound + offset {
            (self.bound, self.proof) =
                (found.bound - offset, found.proof.map(|steps| lifted.proof(false, steps)));
        }
        !found.is_settled
    }

    fn offer(&mut self, lifted: &Lifted, schedule: &Schedule) {
        let objective = self.aim.objective();
        let value = schedule.criteria().value(objective) - lifted.offset(objective);
        // A lift that is not exact can shift the loads unevenly, so the value is computed again.
        let places = (value < self.value).then(|| lifted.lower(schedule)).flatten();
        let valued = places.map(|places| (self.aim.value(self.bundles, &places), places));
        let fits = |places: &[u32]| match self.aim {
            Aim::Best(_, Some(capacity)) => {
                self.bundles.held(places).iter().all(|held| held.time <= capacity)
            }
            _ => true,
        };
        if let Some(better) = valued.filter(|(value, places)| *value < self.value && fits(places)) {
            (self.value, self.best) = better;
        }
    }

    /// At least the load of any machine in a schedule that is as good as the best.
    fn reach(&self) -> u64 {
        let (total, machines) = (self.bundles.total(), self.bundles.machines());
        let mean = total.div_ceil(machines as u64);
        let reach = match self.aim.objective() {
            // Σ(C − μ)² is what ΣC² has above level loads, and at most M/4 more.
            Objective::Nsswd => {
                mean + (self.value - level(total, machines) + machines as u128).isqrt() as u64
            }
            Objective::Range => mean + self.value as u64,
            Objective::Makespan => self.value as u64,
        };
        if let Aim::Best(_, Some(capacity)) = self.aim { reach.min(capacity) } else { reach }
    }
}
