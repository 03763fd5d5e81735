//! The pattern LP of one case, over the patterns found so far.
//!
//! It has a row for each kind, one for the machines and one for each cap.

use super::case::{Case, Role};
use super::patterns::Patterns;
use super::rows::Rows;
use super::solution::{Duals, Solution};
use super::stabiliser::Stabiliser;
use crate::bnb::lp::Simplex;
use crate::bnb::target::Target;

pub(crate) struct Master<'a> {
    case: &'a Case,
    target: Target,
    pub(crate) simplex: Simplex,
    pub(crate) patterns: Patterns,
    /// How many of the patterns are columns yet.
    columns: usize,
    /// The row for the machines follows these.
    pub(crate) job_rows: Rows,
    /// The rules that have a row.
    caps: Vec<usize>,
    /// The cost that the LP sees as one, so that its tolerances suit any size of job.
    pub(crate) unit: f64,
    stabiliser: Stabiliser,
}

impl<'a> Master<'a> {
    /// In the room of an earlier `simplex`.
    pub(crate) fn new(
        case: &'a Case,
        target: Target,
        rows: Rows,
        warm: &Solution,
        (mut simplex, seed): (Simplex, u64),
    ) -> Self {
        let has_costs = target.has_costs();
        let unit = (target.budget() as f64 / 1024.0).max(1.0);
        let mean = target.total as f64 / target.machines as f64;
        let spread = (target.budget() as f64 / target.machines as f64).sqrt();
        // A price is about a size times a load's distance from the mean. The factors are measured.
        let factor = if warm.prices.kinds.is_empty() {
            20.0
        } else if case.is_unbranched() {
            0.5
        } else {
            0.1
        };
        let width = match target.squares {
            Some(_) => factor * (0.02 + spread) * (spread + mean.sqrt()) / unit,
            None if has_costs => target.sand as f64 / unit,
            None => 1.0,
        };
        let centre = |price: Option<&f64>| price.filter(|_| has_costs).map_or(0.0, |price| price / unit);

        let (mut rhs, mut centres) =
            (rows.totals(case), rows.row_prices(|kind| centre(warm.prices.kinds.get(kind))));
        let mut walls: Vec<_> = (rows.first_kinds())
            .map(|kind| if has_costs { width } else { case.kinds[kind].size as f64 / mean })
            .collect();
        rhs.push(target.machines as f64);
        centres.push(centre(Some(&warm.prices.machine)));
        let caps: Vec<usize> =
            (0..case.rules.len()).filter(|&index| case.rules[index].role != Role::Dormant).collect();
        for &index in &caps {
            rhs.push(case.rules[index].cap.at_most as f64);
            centres.push(centre(warm.prices.caps.get(index)).min(0.0));
        }
        walls.resize(rhs.len(), 4.0 * width);

        simplex.reset(rhs, &centres, seed);
        let stabiliser = Stabiliser::new(centres, walls, rows.len(), &mut simplex);
        let patterns = Patterns::default();
        let mut master =
            Self { case, target, simplex, patterns, columns: 0, job_rows: rows, caps, unit, stabiliser };
        let mut basic = 0;
        for (index, (lots, _)) in warm.patterns.iter().enumerate() {
            let jobs = case.size_of(lots);
            if target.job_window().contains(&jobs) && case.has_jobs_for(lots) {
                master.patterns.push(lots.iter().copied(), target.topped_up(jobs, jobs));
                basic += usize::from(index < warm.values.len());
            }
        }
        master.add_new_columns();
        let first = master.first_pattern();
        let slacks = master.stabiliser.idle_slacks();
        master.simplex.start_from(slacks.chain(warm.artificials.iter().copied()).chain(first..first + basic));
        master
    }

    pub(crate) fn rows(&self) -> usize {
        self.job_rows.len() + 1 + self.caps.len()
    }

    fn first_pattern(&self) -> usize {
        self.stabiliser.columns().end
    }

    pub(crate) fn loosen_box(&mut self) {
        self.stabiliser.loosen(&mut self.simplex);
    }

    pub(crate) fn widen_box(&mut self) {
        self.stabiliser.widen(&mut self.simplex);
    }

    /// Whether the solution does without the artificial columns.
    pub(crate) fn is_feasible(&self) -> bool {
        self.stabiliser.leaning(&self.simplex).next().is_none()
    }

    /// Makes columns of the patterns added since the last call, and returns whether there were any.
    pub(crate) fn add_new_columns(&mut self) -> bool {
        let mut jobs = Vec::new();
        for (lots, load) in (self.columns..self.patterns.len()).map(|index| self.patterns.get(index)) {
            self.job_rows.column(lots, &mut jobs);
            let counted = std::iter::once(true)
                .chain(self.caps.iter().map(|&cap| self.case.rules[cap].counts(lots, load)));
            let machines = (self.job_rows.len() as u32..).zip(counted).filter(|&(_, counts)| counts);
            let size = self.case.size_of(lots);
            let cost = self.target.least_cost(size, size) as f64 / self.unit;
            self.simplex.add_column(jobs.iter().copied().chain(machines.map(|(row, _)| (row, 1.0))), cost);
        }
        std::mem::replace(&mut self.columns, self.patterns.len()) < self.columns
    }

    /// The patterns outside the basis, cheapest first, `most` at most.
    fn runners_up(&self, most: usize) -> Vec<usize> {
        let reduced = &self.simplex.reduced_costs()[self.first_pattern()..];
        let mut is_basic = vec![false; reduced.len()];
        self.basic_patterns().for_each(|(index, _)| is_basic[index] = true);
        let mut others: Vec<usize> = (0..reduced.len()).filter(|&index| !is_basic[index]).collect();
        if others.len() > most {
            others.select_nth_unstable_by(most, |&a, &b| reduced[a].total_cmp(&reduced[b]).then(b.cmp(&a)));
            others.truncate(most);
            others.sort_unstable();
        }
        others
    }

    fn basic_patterns(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.simplex
            .basic()
            .filter_map(|(column, value)| Some((column.checked_sub(self.first_pattern())?, value)))
    }

    fn pool_size(&self) -> usize {
        7 * self.rows() / 10 + 50
    }

    /// Every pivot reads all the columns, so the dearest go when there are too many.
    pub(crate) fn prune_columns(&mut self) {
        if self.columns > 2 * self.pool_size() + self.rows() {
            let first = self.first_pattern();
            let mut keep = vec![true; first];
            keep.resize(first + self.columns, false);
            let basic = self.basic_patterns().map(|(index, _)| index);
            basic.chain(self.runners_up(self.pool_size())).for_each(|index| keep[first + index] = true);
            self.simplex.retain(&keep);
            self.patterns = self.patterns.select((0..self.columns).filter(|index| keep[first + index]));
            self.columns = self.patterns.len();
        }
    }

    pub(crate) fn prices(&self) -> Duals {
        let (price, machine_row) = (|row: usize| self.simplex.prices()[row] * self.unit, self.job_rows.len());
        let mut cap_prices = vec![0.0; self.case.rules.len()];
        self.caps.iter().zip(machine_row + 1..).for_each(|(&cap, row)| cap_prices[cap] = price(row));
        Duals { kinds: self.job_rows.kind_prices(price), machine: price(machine_row), caps: cap_prices }
    }

    pub(crate) fn cost(&self) -> f64 {
        self.simplex.objective() * self.unit
    }

    pub(crate) fn solution(&self, least_cost: f64) -> Solution {
        let (basic, values): (Vec<usize>, _) = self.basic_patterns().unzip();
        let patterns = self.patterns.select(basic.into_iter().chain(self.runners_up(2 * self.pool_size())));
        let (prices, cost) = (self.prices(), self.cost());
        Solution { patterns, values, prices, cost, least_cost, artificials: Vec::new() }
    }

    /// The state of an LP that has been refuted. At the root, a wider window can go on from it.
    pub(crate) fn unfinished(&self) -> Solution {
        let basic = self.simplex.basic().map(|(column, _)| column);
        let artificials = basic.filter(|column| self.stabiliser.columns().contains(column)).collect();
        Solution { artificials, ..self.solution(0.0) }
    }
}
