//! Whether the rules leave a schedule at all, and from a first one to the best.

use std::time::{Duration, Instant};

use evenload_problem::bundles::Bundles;
use evenload_problem::certificate::Step;
use evenload_problem::{Bound, Instance, Method, Objective, Outcome, Schedule};

use super::effort::Effort;
use super::lifted::Lifted;
use super::search::{Aim, Search};
use super::start;
use crate::bnb::{self, Brief};

/// A schedule that keeps every rule.
pub(super) struct First {
    pub(super) bundles: Bundles,
    pub(super) places: Vec<u32>,
    /// What it took to set up. To lift it and to write a schedule out takes about as long.
    pub(super) setup: Duration,
}

pub(super) enum NoSchedule {
    /// There is none. The steps prove it, unless they are too many.
    Refuted(Option<Vec<Step>>),
    NotFound,
}

/// Meets the counts first, and then the capacity.
pub(super) fn find(instance: &Instance, effort: &mut Effort) -> Result<First, NoSchedule> {
    let began = Instant::now();
    let bundles = Bundles::of(instance).map_err(|_| NoSchedule::Refuted(Some(vec![Step::Level])))?;
    let differenced = bundles.limit_counts().then(|| start::differencing(&bundles)).flatten();
    let starts = differenced.into_iter().chain(start::lightest_first(&bundles));
    let evenest = starts.min_by_key(|places| Aim::Best(Objective::Nsswd, None).value(&bundles, places));
    let setup = began.elapsed();
    let places = evenest.map_or_else(|| meet_counts(&bundles, effort), Ok)?;

    let capacity = instance.rules().capacity.unwrap_or(u64::MAX);
    let mut search = Search::new(&bundles, Aim::Fit(capacity), places);
    effort.within(u64::MAX, setup, |effort| search.run(effort, &mut |_| {}));
    let Search { best: places, value, bound, proof, .. } = search;
    if value <= capacity.into() {
        Ok(First { bundles, places, setup })
    } else if bound > capacity.into() {
        Err(NoSchedule::Refuted(proof))
    } else {
        Err(NoSchedule::NotFound)
    }
}

/// With all times 0, the lift has level loads exactly if the counts can be met.
fn meet_counts(bundles: &Bundles, effort: &mut Effort) -> Result<Vec<u32>, NoSchedule> {
    let mut timeless = bundles.clone();
    timeless.bases.iter_mut().chain(&mut timeless.free).for_each(|bundle| bundle.time = 0);
    let lifted = Lifted::new(&timeless, 0, true).ok_or(NoSchedule::NotFound)?;
    let brief = Brief { sufficient: Some(lifted.shift), ..Brief::default() };
    let found = effort.search((&lifted.instance, Objective::Makespan), brief, &mut |_| {});
    if found.bound > lifted.shift.into() {
        return Err(NoSchedule::Refuted(found.proof.map(|steps| lifted.proof(true, steps))));
    }
    lifted.lower(&found.schedule).ok_or(NoSchedule::NotFound)
}

/// The outcome, with the best schedule that `effort` finds from the `first`.
pub(super) fn improve(
    first: Result<First, NoSchedule>,
    (instance, objective): (&Instance, Objective),
    effort: &mut Effort,
    on_improved: &mut dyn FnMut(&Schedule),
) -> Outcome {
    let without_schedule = |bound: fn(&Instance, Method) -> Bound, proof| {
        let (_, bound) =
            bound(instance, Method::bnb(objective)).parts().expect("bnb minimises one criterion");
        bnb::outcome(objective, None, (bound, proof), effort.nodes)
    };
    let First { bundles, places, setup } = match first {
        Ok(first) => first,
        Err(NoSchedule::Refuted(proof)) => return without_schedule(Bound::infeasible, proof),
        Err(NoSchedule::NotFound) => return without_schedule(Bound::level, None),
    };
    let schedule = |places: &[u32]| {
        Schedule::new(instance, bundles.assignment(places)).expect("the places keep the rules")
    };
    let mut search = Search::new(&bundles, Aim::Best(objective, instance.rules().capacity), places);
    let (watch, mut shown) = (effort.settings.watch, u128::MAX);
    let show = &mut |search: &Search| {
        watch.inspect(|watch| watch.set(search.value, search.bound));
        if search.value < std::mem::replace(&mut shown, search.value) {
            on_improved(&schedule(&search.best));
        }
    };
    effort.within(u64::MAX, setup, |effort| search.run(effort, show));
    bnb::outcome(objective, Some(schedule(&search.best)), (search.bound, search.proof), effort.nodes)
}
