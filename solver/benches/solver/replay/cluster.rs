//! Simulated solvers that close a recorded draft, a millisecond at a time. They call the coordinator when real ones
//! would, and give away the same cases.

use std::ops::Range;

use evenload_problem::draft::MOST_WANTED;

use super::recording::Case;

const TICK: f64 = 0.001;
/// As in `supervisor/src/built_in/courier.rs`.
const PULSE: f64 = 0.4;
const REST_A_SOLVER: f64 = 0.003;
/// As in `solver/src/bnb/dossier/news.rs`: the lead closes a shorter draft before it would tell anybody.
const SHORT_DRAFT: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Cluster {
    pub(super) solvers: usize,
    /// Those of the instance.
    pub(super) machines: usize,
    /// The seconds of an exchange with the coordinator, and those from a grant to the first step on it.
    pub(super) exchange: f64,
    pub(super) start: f64,
}

/// A part is a range of the recorded steps.
type Part = Range<usize>;

#[derive(Clone, Default)]
struct Solver {
    part: Part,
    /// The time that it has put into the part's next step. It is negative at the start of a part.
    worked: f64,
    wanted: usize,
    gifts: Vec<Part>,
    /// When its last exchange began, and whether that is under way.
    called_at: f64,
    is_calling: bool,
}

struct Proof<'a> {
    steps: &'a [Case],
    /// For each step, the first after its case.
    ends: Vec<usize>,
    /// A solver keeps one in so many of a cover's untried sets.
    keeps_one_in: i64,
}

impl<'a> Proof<'a> {
    fn of(steps: &'a [Case], machines: usize) -> Self {
        let mut ends = vec![0; steps.len()];
        for step in (0..steps.len()).rev() {
            ends[step] = (0..steps[step].cases).fold(step + 1, |case, _| ends[case]);
        }
        Self { steps, ends, keeps_one_in: machines.max(3) as i64 }
    }

    /// Splits off the last case of `part`, if it has another. Of the untried sets of a cover it keeps the first.
    /// They were not recorded, so that is measured by their charges.
    fn gift(&self, part: &mut Part) -> Option<Part> {
        let later = |from: usize| Some(from).filter(|&from| from < part.end);
        let last = std::iter::successors(later(part.start), |&case| later(self.ends[case])).skip(1).last()?;
        let hold = |step: usize| later(step).and_then(|step| Some((step, self.steps[step].charge?)));
        let holds = Vec::from_iter(std::iter::successors(hold(last), |&(step, _)| {
            hold(self.ends[self.ends[step + 1]])
        }));
        let from = match holds[..] {
            [(_, first), _, .., (_, dearest)] => holds[1..]
                .iter()
                .find(|hold| hold.1 >= first + (dearest - first) / self.keeps_one_in)
                .map_or(last, |hold| hold.0),
            _ => last,
        };
        Some(from..std::mem::replace(&mut part.end, from))
    }
}

impl Cluster {
    /// The seconds until the lead hears that the draft is closed.
    pub(super) fn close(self, steps: &[Case]) -> f64 {
        let seconds = steps.iter().map(|step| step.seconds).sum();
        if seconds < SHORT_DRAFT {
            return seconds;
        }
        let (proof, mut free) = (Proof::of(steps, self.machines), Vec::<Part>::new());
        // Every fourth solver only seeks schedules.
        let waiting =
            |number| Solver { called_at: -PULSE * number as f64 / self.solvers as f64, ..Solver::default() };
        let mut solvers = Vec::from_iter((0..self.solvers - self.solvers / 4).map(waiting));
        solvers[0].part = 0..steps.len();
        let (rest, mut now) = (REST_A_SOLVER * self.solvers as f64, 0.0);
        loop {
            now += TICK;
            let hungry = solvers.iter().filter(|solver| solver.part.is_empty()).count();
            let holders = solvers.len() - hungry;
            let is_closed = holders == 0 && free.is_empty() && solvers.iter().all(|it| it.gifts.is_empty());
            for (number, solver) in solvers.iter_mut().enumerate() {
                solver.work(&proof);
                let rested = now - solver.called_at;
                if solver.is_calling && rested >= self.exchange {
                    if is_closed && number == 0 {
                        return now + rest;
                    }
                    free.append(&mut solver.gifts);
                    if solver.part.is_empty() && !free.is_empty() {
                        (solver.part, solver.worked) = (free.remove(0), -self.start);
                    }
                    let lacking = (hungry + 2 + self.solvers / 8).saturating_sub(free.len());
                    (solver.wanted, solver.is_calling) =
                        (lacking.div_ceil(holders.max(1)).min(MOST_WANTED as usize), false);
                } else if !solver.is_calling
                    && rested >= rest
                    && (rested >= PULSE || solver.part.is_empty() || !solver.gifts.is_empty())
                {
                    (solver.called_at, solver.is_calling) = (now, true);
                }
            }
        }
    }

    /// The seconds of a listing. A solver may repeat a shard until it hears of it.
    pub(super) fn list(self, shards: &[f64]) -> f64 {
        let longest = shards.iter().copied().reduce(f64::max);
        longest
            .map_or(0.0, |longest| shards.iter().sum::<f64>() / self.solvers as f64 + longest + 2.0 * PULSE)
    }
}

impl Solver {
    fn work(&mut self, proof: &Proof) {
        self.worked += TICK;
        while let Some(step) =
            proof.steps[self.part.clone()].first().filter(|step| step.seconds <= self.worked)
        {
            (self.part.start, self.worked) = (self.part.start + 1, self.worked - step.seconds);
            if let Some(gift) = (self.wanted > 0).then(|| proof.gift(&mut self.part)).flatten() {
                self.wanted -= 1;
                self.gifts.push(gift);
            }
        }
    }
}
