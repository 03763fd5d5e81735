//! Checks that a schedule is optimal, in integer arithmetic alone.
//!
//! The checker supposes that a better schedule exists. The certificate splits that supposition
//! into cases and shows each to be empty. Nothing in it is trusted: a wrong number can make a step
//! fail, and cannot make one succeed. This crate shares no code with the solver, on purpose.

#![forbid(unsafe_code)]
#![deny(
    clippy::arithmetic_side_effects,
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_precision_loss,
    clippy::cast_sign_loss,
    clippy::float_arithmetic
)]

mod bits;
mod budget;
mod case;
mod charges;
mod cheap_sets;
mod clusters;
mod costs;
mod counting;
mod exact;
mod fill;
mod held;
mod jobs;
mod lift;
mod list;
mod prices;
mod ranking;
mod rejection;
mod room;
mod root;
mod search;
mod shape;
mod sides;
mod table;
#[cfg(test)]
mod tests;
mod window;

use std::cell::RefCell;

use evenload_problem::certificate::{Certificate, Lift, MachineBound, Step, VERSION};
use evenload_problem::draft::Piece;
use evenload_problem::{Instance, Objective, Schedule};

use budget::Budget;
pub use budget::Effort;
use case::Case;
use charges::Charges;
use exact::Exact;
use held::Held;
pub use rejection::{Limit, Reason, Rejection};

/// Accepts only if no schedule of `instance` is better than `schedule` under `objective`.
///
/// Time and memory are bounded whatever the certificate holds: about 10 s, and 300 MB.
pub fn check(
    instance: &Instance,
    objective: Objective,
    schedule: &Schedule,
    certificate: &Certificate,
) -> Result<(), Rejection> {
    // The loads are computed again, as `schedule` may have been made for another instance.
    let schedule = Schedule::new(instance, schedule.assignment().to_vec())
        .map_err(|error| Rejection::of_whole(Reason::Schedule(error)))?;
    check_bound(instance, objective, schedule.criteria().value(objective), certificate)
}

/// Accepts only if none of the numbers of machines that `bound` has refuted has a schedule of the jobs of `instance`
/// that keeps its rules.
pub fn check_machines(instance: &Instance, bound: &MachineBound) -> Result<(), Rejection> {
    let counts = instance.counts_to_refute(bound.refuted.clone());
    let certificates = bound.certificates.as_deref().unwrap_or_default();
    if certificates.len() < counts.len() {
        return Err(Rejection::of_whole(Reason::OpenCases(counts.len().saturating_sub(certificates.len()))));
    }
    counts.zip(certificates).try_for_each(|(machines, certificate)| {
        let fewer =
            instance.on_machines(machines).map_err(|_| Rejection::of_whole(Reason::NoSuchMachines))?;
        check_bound(&fewer, Objective::Makespan, u128::MAX, certificate)
    })
}

/// Accepts only if no schedule of `instance` has a ΣC², range or makespan below `bound`. With `u128::MAX`, that is
/// to say that its rules leave no schedule.
pub fn check_bound(
    instance: &Instance,
    objective: Objective,
    bound: u128,
    certificate: &Certificate,
) -> Result<(), Rejection> {
    check_bound_with(instance, objective, bound, certificate, Effort::QUICK, &mut |_| {})
}

/// As [`check_bound`], for a proof that may be too large for it. `on_progress` is told the work so far, of
/// [`Effort::work`], many times a second.
pub fn check_bound_with(
    instance: &Instance,
    objective: Objective,
    bound: u128,
    certificate: &Certificate,
    effort: Effort,
    on_progress: &mut dyn FnMut(u64),
) -> Result<(), Rejection> {
    let stretch = Stretch { piece: &Piece::WHOLE, steps: &certificate.steps, version: certificate.version };
    stretch.check((instance, objective, bound), true, effort, on_progress).map(drop)
}

/// Not stable. As [`check_bound_with`], for some `steps` of a proof that start at `piece` and may leave cases open.
/// Returns its work.
#[doc(hidden)]
pub fn check_piece(
    claim: (&Instance, Objective, u128),
    piece: &Piece,
    steps: &[Step],
    effort: Effort,
    on_progress: &mut dyn FnMut(u64),
) -> Result<u64, Rejection> {
    Stretch { piece, steps, version: VERSION }.check(claim, false, effort, on_progress)
}

/// Steps that follow each other in a proof, and the cases that are open before the first.
struct Stretch<'a> {
    piece: &'a Piece,
    steps: &'a [Step],
    version: u32,
}

impl Stretch<'_> {
    fn check(
        &self,
        claim: (&Instance, Objective, u128),
        must_close: bool,
        effort: Effort,
        on_progress: &mut dyn FnMut(u64),
    ) -> Result<u64, Rejection> {
        let on_progress = RefCell::new(on_progress);
        let note = |work| on_progress.borrow_mut()(work);
        let budget = Budget::new(effort, &note);
        match shape::open_cases(self.piece, self.steps, self.version, &budget)? {
            open @ 1.. if must_close => return Err(Rejection::of_whole(Reason::OpenCases(open))),
            _ => {}
        }
        let lift = match self.piece.route().first().map(|(step, _)| step).or(self.steps.first()) {
            Some(&Step::Lift(lift)) => lift,
            _ => Lift::default(),
        };
        let root = root::case(claim, lift, &budget);
        let mut check = root.and_then(|root| Check::at(self.piece, root)).map_err(Rejection::of_whole)?;
        for (index, step) in self.steps.iter().enumerate() {
            let case = check.open.pop().expect("the steps form a tree");
            check.apply(step, case).map_err(|reason| Rejection { step: Some(index), reason })?;
        }
        Ok(budget.work())
    }
}

struct Check<'b> {
    /// The cases that wait for their steps, with the next on top.
    open: Held<'b, Case<'b>>,
    /// The memory of the last table. New pages for the next would cost more than filling it does.
    cells: Held<'b, i64>,
    has_begun: bool,
}

impl<'b> Check<'b> {
    fn new(budget: &'b Budget<'b>) -> Self {
        Self { open: budget.empty(), cells: budget.empty(), has_begun: false }
    }

    /// With the cases of `piece` on top. Those that come before them in the proof are left out.
    fn at(piece: &Piece, root: Case<'b>) -> Result<Self, Reason> {
        let mut check = Self::new(root.budget);
        check.open.push(root)?;
        for (step, earlier) in piece.route() {
            let case = check.open.pop().expect("the route leads through a tree");
            check.apply(step, case)?;
            check.open.truncate(check.open.len().minus(*earlier)?);
        }
        Ok(check)
    }

    /// Closes `case`, or opens the cases that it becomes.
    fn apply(&mut self, step: &Step, mut case: Case<'b>) -> Result<(), Reason> {
        case.budget.spend(case.handling_work())?;
        if matches!(step, Step::Search | Step::Cover(_) | Step::Largest { .. } | Step::Rank(_))
            || matches!(step, Step::Fill(_) | Step::Clusters { .. })
        {
            self.cells = case.budget.empty();
        }
        case.ranking.take_if(|_| !matches!(step, Step::Hold(_) | Step::Search));
        let Self { open, cells, has_begun } = self;
        let is_first = !std::mem::replace(has_begun, true);
        match *step {
            // The first case has been made with it.
            Step::Lift(_) if is_first => open.push(case),
            Step::Lift(_) => Err(Reason::MisplacedLift),
            Step::Cap(cap) => open.extend(case.split_by_cap(cap)?.into_iter().rev()),
            Step::Pair(first, second) => open.extend(case.split_by_pair(first, second)?.into_iter().rev()),
            Step::Sand { kinds, level } => open.push(case.with_sand(kinds, level)?),
            Step::List { ref prices, least } => open.push(prices::narrow(case, prices, least, cells)?),
            Step::Sides { jobs, bound } => open.extend(sides::split(case, jobs, bound)?.into_iter().rev()),
            Step::Fill(ref sets) => {
                fill::require_every_set(&case, sets)?;
                sets.iter().rev().try_for_each(|set| open.push(fill::rest(&case, set)?))
            }
            Step::Rank(ref prices) => open.push(case.ranked(prices)?),
            Step::Hold(ref hold) => open.extend(case.split_by_hold(hold)?.into_iter().rev()),
            _ => self.close(step, &case),
        }
    }

    fn close(&mut self, leaf: &Step, case: &Case) -> Result<(), Reason> {
        let Some(room) = case.room else { return Ok(()) };
        match leaf {
            Step::Level => counting::level(case, room),
            Step::Crowding { jobs } => counting::crowding(case, room, *jobs),
            Step::Prices(prices) => prices::check(&Charges::new(case, room, prices)?, &mut self.cells),
            Step::Search => match &case.ranking {
                Some(ranking) => ranking.close(),
                None => search::check(&Charges::per_job(case, room, 0)?, None),
            },
            Step::Largest { kinds } => search::check(&Charges::per_job(case, room, 0)?, Some(*kinds)),
            Step::Cover(prices) => search::check(&Charges::new(case, room, prices)?, None),
            Step::Clusters { kinds, narrow } => clusters::check(case, room, kinds, *narrow),
            _ => Err(Reason::UnknownStep),
        }
    }
}
