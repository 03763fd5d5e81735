//! The paper's models as mixed-integer linear programs.
//!
//! All three have binary x_jm, a row that puts each job on one machine, and a row for each load.
//! A load is an integer, and is measured from ⌊μ⌋ to keep the numbers small: d_m = C_m − ⌊μ⌋.

use std::collections::BTreeSet;

use evenload_problem::{Instance, Schedule};
use highs::{Col, RowProblem};

use super::variant::{Symmetry, longest_first};

/// What one run of HiGHS minimises.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    /// z/a, which at its least is the range: `milp`.
    Range,
    /// Σd², as far as the chords describe it: `miq1`.
    Squares(&'a Chords),
    /// Σd² with the rows of `milp`, and z/a at most `cap`: one step of `miq2`.
    SquaresWithinRange { chords: &'a Chords, cap: u64 },
}

/// The program whose first N·M columns are x, a job after another.
pub(super) fn build(instance: &Instance, goal: Goal, symmetry: Symmetry) -> RowProblem {
    let (machines, total) = (instance.machines(), instance.total());
    let floor_mean = (total / machines as u64) as f64;
    let mut program = RowProblem::default();

    let x: Vec<Col> =
        (0..instance.jobs() * machines).map(|_| program.add_integer_column(0.0, 0..=1)).collect();
    for job in x.chunks(machines) {
        program.add_row(1..=1, job.iter().map(|&column| (column, 1.0)));
    }
    let highest =
        instance.rules().capacity.filter(|&most| most < total).map_or(f64::INFINITY, |most| most as f64);
    let deviations: Vec<Col> =
        (0..machines).map(|_| program.add_integer_column(0.0, -floor_mean..=highest - floor_mean)).collect();
    for (machine, &deviation) in deviations.iter().enumerate() {
        let jobs = x.iter().skip(machine).step_by(machines).zip(instance.times());
        let load = jobs.filter(|&(_, &time)| time > 0).map(|(&column, &time)| (column, time as f64));
        let to_mean = floor_mean - instance.rules().start_load(machine) as f64;
        program.add_row(to_mean..=to_mean, load.chain([(deviation, -1.0)]));
    }
    add_rules(&mut program, instance, &x);
    match symmetry {
        // Machines that have pinned jobs or starting loads cannot change places.
        _ if !(instance.rules().pinned.is_empty() && instance.rules().start_loads.is_empty()) => {}
        Symmetry::None => {}
        Symmetry::Loads => {
            deviations.windows(2).for_each(|two| program.add_row(0.., [(two[0], 1.0), (two[1], -1.0)]))
        }
        Symmetry::Jobs => {
            for (job, rank) in longest_first(instance).into_iter().zip(1..machines) {
                program
                    .add_row(..=0, x[job * machines..][rank..machines].iter().map(|&column| (column, 1.0)));
            }
        }
    }

    match goal {
        Goal::Range => add_range(&mut program, &deviations, floor_mean, 1.0, f64::INFINITY),
        Goal::Squares(chords) => add_squares(&mut program, &deviations, chords),
        Goal::SquaresWithinRange { chords, cap } => {
            let cap = if cap < total { cap as f64 } else { f64::INFINITY };
            add_range(&mut program, &deviations, floor_mean, 0.0, cap);
            add_squares(&mut program, &deviations, chords);
        }
    }
    program
}

/// The rows for counts, groups and pinned jobs.
fn add_rules(program: &mut RowProblem, instance: &Instance, x: &[Col]) {
    let (rules, machines, (least, most)) =
        (instance.rules(), instance.machines(), instance.job_counts().into_inner());
    for machine in 0..machines {
        let count = || x.iter().skip(machine).step_by(machines).map(|&column| (column, 1.0));
        if least > 0 {
            program.add_row(least as f64.., count());
        }
        if most < instance.jobs() {
            program.add_row(..=most as f64, count());
        }
        for (job, other) in rules.pairs().filter(|(job, other)| job != other) {
            program
                .add_row(0..=0, [(x[job * machines + machine], 1.0), (x[other * machines + machine], -1.0)]);
        }
    }
    rules
        .pins()
        .for_each(|(job, machine)| program.add_row(1..=1, [(x[job * machines + machine as usize], 1.0)]));
}

/// The value of each column of that program in `schedule`, unless its range is beyond the goal's.
pub(super) fn columns(instance: &Instance, goal: Goal, schedule: &Schedule) -> Option<Vec<f64>> {
    let (machines, range) = (instance.machines() as u32, schedule.criteria().range);
    let floor_mean = (instance.total() / u64::from(machines)) as i64;
    let deviations = Vec::from_iter(schedule.loads().iter().map(|&load| load as i64 - floor_mean));
    let x = schedule
        .assignment()
        .iter()
        .flat_map(|&own| (0..machines).map(move |machine| (machine == own).into()));
    let mut columns: Vec<i64> = x.chain(deviations.iter().copied()).collect();
    let (has_range, chords) = match goal {
        Goal::Range => (true, None),
        Goal::Squares(chords) => (false, Some(chords)),
        Goal::SquaresWithinRange { chords, cap } => ((range <= cap).then_some(true)?, Some(chords)),
    };
    if has_range {
        columns.extend([*deviations.iter().min()?, *deviations.iter().max()?, range as i64]);
    }
    if let Some(Chords(chords)) = chords {
        let square = |d: &i64| chords.iter().map(|k| (2 * k + 1) * d - k * (k + 1)).fold(0, i64::max);
        columns.extend(deviations.iter().map(square));
    }
    Some(columns.into_iter().map(|value| value as f64).collect())
}

/// C_min ≤ C_m ≤ C_max and a·range ≤ z ≤ b·range, with z divided by a to make it an integer.
fn add_range(program: &mut RowProblem, deviations: &[Col], floor_mean: f64, cost: f64, cap: f64) {
    let least = program.add_integer_column(0.0, -floor_mean..);
    let most = program.add_integer_column(0.0, -floor_mean..);
    for &deviation in deviations {
        program.add_row(0.., [(deviation, 1.0), (least, -1.0)]);
        program.add_row(..=0, [(deviation, 1.0), (most, -1.0)]);
    }
    let z = program.add_integer_column(cost, 0.0..=cap);
    let b_over_a = (deviations.len() as f64 / 2.0).sqrt();
    program.add_row(0.., [(z, 1.0), (most, -1.0), (least, 1.0)]);
    program.add_row(..=0, [(z, 1.0), (most, -b_over_a), (least, b_over_a)]);
}

fn add_squares(program: &mut RowProblem, deviations: &[Col], chords: &Chords) {
    for &deviation in deviations {
        let square = program.add_column(1.0, 0..);
        for &k in &chords.0 {
            let (slope, offset) = ((2 * k + 1) as f64, (k * (k + 1)) as f64);
            program.add_row(-offset.., [(square, 1.0), (deviation, -slope)]);
        }
    }
}

/// The k of the rows t ≥ (2k+1)·d − k(k+1), which stand in for t ≥ d² since HiGHS has no MIQP.
///
/// Such a chord is below d² at every integer, and meets it at k and k + 1. So any set of chords
/// gives a lower bound, and the bound is exact for a schedule whose every d is met.
pub(super) struct Chords(BTreeSet<i64>);

impl Chords {
    /// Deviations up to this are met from the start.
    const EXACT_UP_TO: i64 = 64;

    /// Chords out to the longest time, which no optimal schedule's |d| passes unless a rule forces it to. They are
    /// sparser far out.
    pub(super) fn initial(instance: &Instance) -> Self {
        let longest = instance.times().iter().copied().max().unwrap_or(0) as i64;
        let step = |&k: &i64| {
            Some(match k {
                0..4 => k + 1,
                4..Self::EXACT_UP_TO => k + 2,
                _ => k + k / 8,
            })
        };
        let upward = std::iter::successors(Some(0), step).take_while(|&k| k <= longest);
        Self(upward.flat_map(|k| [k, -k - 1]).collect())
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Adds chords at and around each deviation that none meets, and tells whether there was one.
    pub(super) fn meet(&mut self, deviations: impl Iterator<Item = i64>) -> bool {
        let unmet: BTreeSet<i64> =
            deviations.filter(|d| !self.0.contains(d) && !self.0.contains(&(d - 1))).collect();
        // The next solve tends to land near by, and each solve starts from nothing.
        self.0.extend(unmet.iter().flat_map(|d| [-8, -4, -2, 0, 2, 4, 8].map(|offset| d + offset)));
        !unmet.is_empty()
    }
}
