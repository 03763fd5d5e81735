//! What every technique works on: the best schedule, the best bound, and the effort so far.

use std::panic::resume_unwind;
use std::sync::Arc;

use evenload_problem::Objective;
use evenload_problem::certificate::Step;
use evenload_problem::draft::{Role, Search};

use super::crew::{Best, Crew, DismissOnPanic, Proof, json_bytes};
use super::desk::Desk;
use super::dossier::Dossier;
use super::goal::Goal;
use super::limits::{Budget, Limits, Stop};
use super::packing::Packing;
use super::reduce::{Core, Kind};
use super::statistics::Meter;
use super::target::Target;
use super::tuning::{MOST_WORK, Name, Tuning};
use crate::watch::Watch;

/// The work between two looks at the clock.
const CLOCK_INTERVAL: u64 = 100_000;

pub(crate) struct Progress<'a> {
    pub(crate) core: &'a Core,
    pub(crate) goal: Goal,
    pub(crate) tuning: &'a Tuning,
    pub(crate) limits: Limits<'a>,
    pub(crate) best: Packing,
    /// The value of `best`.
    pub(crate) value: u128,
    /// No schedule has a lower value.
    pub(crate) bound: u128,
    pub(crate) proof: Proof,
    /// A bound this high ends the search, as one does that meets the value.
    pub(super) enough: u128,
    pub(crate) nodes: u64,
    /// Effort is shared out by counted work, of about a nanosecond a unit, and never by the clock.
    /// That is what makes the search deterministic.
    pub(crate) work: u64,
    pub(crate) rng: fastrand::Rng,
    pub(super) audience: Audience<'a>,
    pub(crate) dossier: Option<&'a Dossier>,
    /// The other threads, and how many of their changes this one has taken over.
    crew: Option<(Crew, u64)>,
}

/// Who is told how the search goes.
#[derive(Default)]
pub(super) struct Audience<'a> {
    pub(super) meter: Option<Meter<'a>>,
    pub(super) watch: Option<&'a Watch>,
    pub(super) observer: Option<&'a mut dyn FnMut(&Packing)>,
    /// The value last shown to `observer` and the work by then, and the work at which the clock is read again.
    shown: (Option<u128>, u64),
    next_clock: u64,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(
        core: &'a Core,
        objective: Objective,
        best: Packing,
        tuning: &'a Tuning,
        limits: Limits<'a>,
    ) -> Self {
        let goal = Goal::new(core, objective);
        let (value, bound, proof) =
            (goal.value(best.loads()), goal.level_value(), Some([Step::Level].into()));
        let (rng, audience) = (fastrand::Rng::with_seed(0), Audience::default());
        Self {
            core,
            goal,
            tuning,
            limits,
            best,
            value,
            bound,
            proof,
            enough: u128::MAX,
            nodes: 0,
            work: 0,
            rng,
            audience,
            dossier: None,
            crew: None,
        }
    }

    /// From now on the search goes on from what `dossier` has, and keeps it up to date.
    pub(super) fn keep_in(&mut self, dossier: &'a Dossier) {
        (self.dossier, self.crew) = (Some(dossier), Some((dossier.crew(), 0)));
    }

    pub(crate) fn role(&self) -> Role {
        self.dossier.map_or(Role::Lead, Dossier::role)
    }

    /// Where the dossier keeps the drafts of `search`, if it does.
    pub(crate) fn desk(&self, search: Search) -> Option<Arc<Desk>> {
        self.dossier?.desk(search)
    }

    /// The longest round of the rivals. Between turns a process hears of better schedules, and of waiting cases.
    pub(crate) fn longest_round(&self) -> u64 {
        match self.dossier.filter(|dossier| dossier.is_in_company()).map(Dossier::role) {
            Some(Role::Seeker) => 8 * self.tuning.spread_round,
            Some(_) => self.tuning.spread_round,
            None => MOST_WORK,
        }
    }

    /// A progress with no schedule, which only holds this one's place.
    pub(super) fn stand_in(&self) -> Self {
        let (best, rng, audience) = (Packing::default(), self.rng.clone(), Audience::default());
        Self { best, proof: None, rng, limits: self.limits.clone(), audience, crew: None, ..*self }
    }

    /// What a schedule must meet to be better than the best.
    pub(crate) fn better(&self) -> Target {
        self.goal.target(self.value - 1)
    }

    /// How many of `kinds` are large. A job that is far smaller than the spread of the best schedule's loads would
    /// have been moved to even them out.
    pub(crate) fn large(&self, kinds: &[Kind]) -> usize {
        let spread = self.best.spread();
        kinds.partition_point(|kind| kind.size > spread / 4)
    }

    /// The bytes that are free for lists and tables.
    pub(crate) fn memory(&self) -> usize {
        self.limits.memory.free()
    }

    /// Keeps `packing` if it is better than the best.
    pub(crate) fn offer(&mut self, packing: &Packing) -> Result<(), Stop> {
        let value = self.goal.value(packing.loads());
        if value < self.value {
            self.value = value;
            self.best.clone_from(packing);
            self.audience.meter.inspect(|meter| meter.note(|row| row.schedules += 1));
            self.tell_crew(|best| {
                if value < best.value {
                    (best.value, best.packing) = (value, packing.clone());
                }
            });
        }
        self.check_open()
    }

    /// Records that no schedule has a value of `value` or less.
    pub(crate) fn refuted(
        &mut self,
        value: u128,
        steps: impl FnOnce() -> Option<Vec<Step>>,
    ) -> Result<(), Stop> {
        if value >= self.bound {
            let fits =
                |steps: &Vec<Step>| steps.iter().map(json_bytes).sum::<usize>() <= self.limits.proof_bytes;
            (self.bound, self.proof) = (self.goal.next_above(value), steps().filter(fits).map(Arc::from));
            self.audience.meter.inspect(|meter| meter.note(|row| row.bounds += 1));
            self.tell_crew(|best| {
                if self.bound > best.bound {
                    (best.bound, best.proof) = (self.bound, self.proof.clone());
                }
            });
        }
        self.check_open()
    }

    pub(crate) fn check_open(&self) -> Result<(), Stop> {
        // A dossier's bound may be false. Whoever has filled it finds that out from the proof.
        let Self { value, bound, dossier, enough, .. } = self;
        assert!(value >= bound || dossier.is_some(), "a schedule of {value} beats the bound {bound}");
        if value.min(enough) <= bound { Err(Stop::Proved) } else { Ok(()) }
    }

    pub(crate) fn check_time(&self) -> Result<(), Stop> {
        if self.work > self.limits.work || self.limits.is_late() { Err(Stop::OutOfTime) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.work += work;
        if self.work < self.audience.next_clock { Ok(()) } else { self.look_up() }
    }

    #[inline(never)]
    fn look_up(&mut self) -> Result<(), Stop> {
        self.audience.next_clock = self.work + CLOCK_INTERVAL;
        self.check_time()?;
        let Audience { watch, observer, shown, .. } = &mut self.audience;
        let shared = self.crew.as_ref().filter(|_| observer.is_some()).map(|(crew, _)| crew.best());
        let (best, value, bound) = shared
            .as_ref()
            .map_or((&self.best, self.value, self.bound), |best| (&best.packing, best.value, best.bound));
        watch.inspect(|watch| watch.set(value, bound));
        // Showing a schedule takes time in the number of jobs; this keeps that a small share.
        let pause = 10_000_000 + shown.0.map_or(0, |_| 2_000 * self.core.sizes.len() as u64);
        if let Some(observer) =
            observer.as_mut().filter(|_| shown.0 != Some(value) && self.work >= shown.1 + pause)
        {
            *shown = (Some(value), self.work);
            observer(best);
        }
        Ok(())
    }

    /// From now on the statistics count for `name`. Returns what they have counted for.
    pub(crate) fn bill_to(&mut self, name: Option<Name>) -> Option<Name> {
        self.audience.meter.as_mut()?.switch(self.work, name)
    }

    /// Runs `task` as the technique `name`, unless that is switched off.
    pub(crate) fn run_as<T>(
        &mut self,
        name: Name,
        task: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.bill_to(Some(name));
        let ended = self.tuning.is_on(name).then(|| task(self));
        self.bill_to(outer);
        ended.transpose()
    }

    fn tell_crew(&self, improve: impl FnOnce(&mut Best)) {
        self.crew.as_ref().inspect(|(crew, _)| crew.update(improve));
    }

    /// Takes over what the other threads have found. Within a turn, nothing else moves the value or the bound
    /// behind a technique's back.
    pub(crate) fn catch_up(&mut self) -> Result<(), Stop> {
        if let Some((crew, _)) = self.crew.take_if(|(crew, seen)| crew.changes() > *seen) {
            self.crew = Some((crew.clone(), crew.changes()));
            self.adopt(&crew.best());
        }
        self.check_open()
    }

    fn adopt(&mut self, best: &Best) {
        if best.value < self.value {
            self.value = best.value;
            self.best.clone_from(&best.packing);
        }
        if best.bound > self.bound {
            (self.bound, self.proof) = (best.bound, best.proof.clone());
        }
    }

    /// Ends the other threads' tasks.
    pub(crate) fn dismiss_crew(&self) {
        self.crew.as_ref().inspect(|(crew, _)| crew.dismiss());
    }

    /// Runs `task` on each core, with its number, and returns what those give that are not dismissed.
    pub(crate) fn on_each_core<T: Send>(
        &mut self,
        task: impl Fn(&mut Progress, usize) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        self.with_helpers(|progress| task(progress, 0), &task)
    }

    /// The same, with a task of its own for this thread. Each core has an equal part of the free memory.
    pub(super) fn with_helpers<T: Send>(
        &mut self,
        lead: impl FnOnce(&mut Self) -> Result<T, Stop>,
        help: impl Fn(&mut Progress, usize) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        let Self { core, goal, tuning, value, bound, work, dossier, limits: Limits { cores, .. }, .. } =
            *self;
        if cores == 1 {
            return Ok(vec![lead(self)?]);
        }
        let crew = match &self.crew {
            Some((outer, _)) => outer.with_same_best(),
            None => Crew::new(Best { packing: self.best.clone(), value, bound, proof: self.proof.clone() }),
        };
        let (seed, memory, meter) = (self.rng.u64(..), self.memory() / cores, self.audience.meter);
        let limits =
            Limits { cores: 1, dismissed: Some(Arc::clone(&crew.is_dismissed)), ..self.limits.clone() };
        let run = |number: usize| {
            let _guard = DismissOnPanic(&crew);
            let (best, limits) =
                (crew.best().packing.clone(), Limits { memory: Budget::new(memory), ..limits.clone() });
            let mut own = Progress::new(core, goal.objective, best, tuning, limits);
            own.adopt(&crew.best());
            own.rng.seed(seed.wrapping_add(number as u64));
            (own.work, own.crew, own.dossier) = (work, Some((crew.clone(), 0)), dossier);
            own.audience.meter = meter.map(|it| it.starting_at(work));
            let ended = own.check_open().and_then(|()| help(&mut own, number));
            own.bill_to(None);
            (ended, own.work, own.nodes)
        };
        let _of_helpers = self.limits.memory.take(memory * (cores - 1));
        let alone =
            (std::mem::replace(&mut self.limits, limits.clone()), self.crew.replace((crew.clone(), 0)));
        let (led, helped): (_, Vec<_>) = std::thread::scope(|scope| {
            let (run, _guard) = (&run, DismissOnPanic(&crew));
            let helpers: Vec<_> = (1..cores).map(|number| scope.spawn(move || run(number))).collect();
            let led = lead(self);
            if matches!(led, Err(Stop::Proved)) {
                crew.dismiss();
            }
            (
                led,
                helpers
                    .into_iter()
                    .map(|it| it.join().unwrap_or_else(|panic| resume_unwind(panic)))
                    .collect(),
            )
        });
        (self.limits, self.crew) = alone;
        self.adopt(&crew.best());
        // The helpers have billed their own work.
        let running = self.bill_to(None);
        self.work = helped.iter().map(|helper| helper.1).fold(self.work, u64::max);
        self.nodes += helped.iter().map(|helper| helper.2).sum::<u64>();
        self.bill_to(running);
        self.check_open()?;
        self.check_time()?;
        Ok([led].into_iter().chain(helped.into_iter().map(|helper| helper.0)).flatten().collect())
    }
}
