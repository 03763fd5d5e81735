//! Each model's exact objective, from runs of HiGHS on linear programs.

use std::time::Instant;

use evenload_problem::{Bound, Instance, Method, Schedule, level};

use super::program::{self, Chords, Goal};
use super::run::{self, End, Options};
use crate::SolveError;

/// A search of one instance, whose times are small enough for doubles.
pub(super) struct Search<'a> {
    pub(super) instance: &'a Instance,
    pub(super) options: Options<'a>,
    /// What each run starts from, if that is within its range.
    pub(super) start: Option<Schedule>,
    /// Sees every schedule that HiGHS finds.
    pub(super) on_schedule: &'a mut dyn FnMut(&Schedule),
    pub(super) nodes: u64,
}

/// The least ΣC² among the schedules within some range.
enum LeastSquares {
    Proved(Schedule),
    AtLeast(u128),
    NoSchedule,
}

impl Search<'_> {
    /// Searches until the optimum is proved or time is up, and returns the bound reached.
    pub(super) fn bound(&mut self, method: Method) -> Result<Bound, SolveError> {
        Ok(match method {
            Method::Milp => match self.run(Goal::Range)?.0 {
                End::Solved { bound } | End::Stopped { bound } => Bound::Range(bound as u64),
                End::Infeasible => Bound::Range(0),
            },
            Method::Miq2 => self.least_range_plus_deviation()?,
            _ => Bound::SumSquares(match self.least_squares(&mut Chords::initial(self.instance), None)? {
                LeastSquares::Proved(schedule) => schedule.criteria().sum_squares,
                LeastSquares::AtLeast(bound) => bound,
                LeastSquares::NoSchedule => 0,
            }),
        })
    }

    /// The objective of `miq2` grows with both the range and ΣC², so its optimum is a schedule that
    /// no other beats in both. Those are visited in turn: the least squares, then the least squares
    /// with a smaller range than that, and so on until none that is left could be better.
    fn least_range_plus_deviation(&mut self) -> Result<Bound, SolveError> {
        let instance = self.instance;
        let lesser = |best: Option<Bound>, other: Bound| {
            best.filter(|best| best.compare(&other, instance).is_some_and(|order| order.is_le()))
                .unwrap_or(other)
        };
        let with_least_range = |sum_squares| Bound::RangePlusDeviation {
            range: least_range(instance, sum_squares),
            sum_squares,
        };
        let mut chords = Chords::initial(instance);
        let (mut best, mut cap, mut squares) = (None, u64::MAX, level(instance.total(), instance.machines()));
        loop {
            let schedule = match self.least_squares(&mut chords, Some(cap))? {
                LeastSquares::Proved(schedule) => schedule,
                LeastSquares::AtLeast(bound) => {
                    return Ok(lesser(best, with_least_range(bound.max(squares))));
                }
                LeastSquares::NoSchedule => return Ok(best.unwrap_or(with_least_range(squares))),
            };
            let criteria = schedule.criteria();
            let value = lesser(best, Method::Miq2.exact_objective(&criteria));
            squares = criteria.sum_squares;
            if criteria.range == 0 || lesser(Some(value), with_least_range(squares)) == value {
                return Ok(value);
            }
            (best, cap) = (Some(value), criteria.range - 1);
        }
    }

    /// Solves again with more chords for as long as they undervalue the schedule that comes out.
    fn least_squares(&mut self, chords: &mut Chords, cap: Option<u64>) -> Result<LeastSquares, SolveError> {
        let (total, machines) = (u128::from(self.instance.total()), self.instance.machines() as u128);
        let floor_mean = total / machines;
        // ΣC² = Σd² + 2⌊μ⌋·T − M⌊μ⌋².
        let offset = 2 * floor_mean * total - machines * floor_mean * floor_mean;
        let mut proved = 0;
        loop {
            let goal = cap.map_or(Goal::Squares(chords), |cap| Goal::SquaresWithinRange { chords, cap });
            let (bound, schedule) = match self.run(goal)? {
                (End::Infeasible, None) if proved == 0 => return Ok(LeastSquares::NoSchedule),
                (End::Infeasible, _) => return Ok(LeastSquares::AtLeast(proved)),
                (End::Solved { bound } | End::Stopped { bound }, schedule) => (bound, schedule),
            };
            proved = proved.max(bound + offset);
            let within_cap = |schedule: &Schedule| cap.is_none_or(|cap| schedule.criteria().range <= cap);
            let Some(schedule) = schedule.filter(within_cap) else {
                return Ok(LeastSquares::AtLeast(proved));
            };
            if schedule.criteria().sum_squares == proved {
                return Ok(LeastSquares::Proved(schedule));
            }
            let deviations = schedule.loads().iter().map(|&load| load as i64 - floor_mean as i64);
            if Instant::now() >= self.options.deadline || !chords.meet(deviations) {
                return Ok(LeastSquares::AtLeast(proved));
            }
        }
    }

    /// How HiGHS ended, and the last schedule that it found.
    fn run(&mut self, goal: Goal) -> Result<(End, Option<Schedule>), SolveError> {
        let mut last = None;
        let program = program::build(self.instance, goal, self.options.variant.symmetry);
        let start = self.start.as_ref().and_then(|start| program::columns(self.instance, goal, start));
        let end = run::minimise((program, start), self.options, &mut self.nodes, &mut |columns| {
            if let Some(schedule) = rounded_schedule(self.instance, columns) {
                (self.on_schedule)(&schedule);
                last = Some(schedule);
            }
        })?;
        Ok((end, last))
    }
}

/// Puts each job where its x is largest. The loads are then computed anew, in integers.
fn rounded_schedule(instance: &Instance, columns: &[f64]) -> Option<Schedule> {
    let x = columns.get(..instance.jobs() * instance.machines())?;
    let machine =
        |job: &[f64]| (0..).zip(job).max_by(|a, b| a.1.total_cmp(b.1)).map_or(0, |(machine, _)| machine);
    Schedule::new(instance, x.chunks(instance.machines()).map(machine).collect()).ok()
}

/// The least range of a schedule with this ΣC². By Proposition 4, 4(M·ΣC² − T²) ≤ (M·range)².
fn least_range(instance: &Instance, sum_squares: u128) -> u64 {
    let machines = instance.machines() as u128;
    let spread = 4 * (machines * sum_squares).saturating_sub(u128::from(instance.total()).pow(2));
    super::resolution::ceiling_root(spread).div_ceil(machines) as u64
}
