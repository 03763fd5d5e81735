//! Reads cheap job sets out of a filled knapsack table.

use super::case::Rule;
use super::charges::Charges;
use super::knapsack::Knapsack;
use super::patterns::{Lot, Patterns};
use super::rows::Rows;
use crate::bnb::limits::Limits;

/// How many new patterns of one round may share a kind. Patterns that all want the same cheap job
/// cannot be used together, so variety is worth more than the very lowest charges.
const MOST_USES: u32 = 4;

const CLOCK_STEPS: u64 = 100_000;

/// A cap on a count of jobs, followed while a set is built.
struct Tally<'a> {
    rule: &'a Rule,
    penalty: f64,
    count: u32,
    /// Items from this one on add nothing to the count.
    end: usize,
}

/// Builds job sets from the largest item down.
pub(crate) struct Columns<'a> {
    knapsack: &'a Knapsack,
    charges: &'a Charges<'a>,
    /// The set being built, as (item, count), with its load and the price of its jobs.
    chosen: Vec<(usize, u32)>,
    load: u64,
    credit: f64,
    tallies: Vec<Tally<'a>>,
    /// For each item, how many reasons there are to leave it out.
    barred: Vec<u32>,
    cheapest: Vec<(usize, u32)>,
    /// Only sets charged this or less are wanted.
    limit: f64,
    pub(crate) steps: u64,
    limits: &'a Limits<'a>,
    /// The step at which to look at the clock again.
    next_clock: u64,
}

impl<'a> Columns<'a> {
    pub(crate) fn new(knapsack: &'a Knapsack, charges: &'a Charges<'a>, limits: &'a Limits<'a>) -> Self {
        let tallies = charges.job_penalties().map(|(rule, penalty)| {
            let last = knapsack.items.iter().rposition(|item| rule.weights[item.kind as usize] > 0);
            Tally { rule, penalty, count: 0, end: last.map_or(0, |last| last + 1) }
        });
        Self {
            knapsack,
            charges,
            chosen: Vec::new(),
            load: 0,
            credit: 0.0,
            tallies: tallies.collect(),
            barred: vec![0; knapsack.items.len()],
            cheapest: Vec::new(),
            limit: 0.0,
            steps: 0,
            limits,
            next_clock: CLOCK_STEPS,
        }
    }

    /// Adds varied sets charged at most `limit`, one for the largest job of each row, without backtracking.
    pub(crate) fn greedy(&mut self, limit: f64, rows: &Rows, found: &mut Patterns) {
        let items = &self.knapsack.items;
        let leads = items.iter().enumerate().filter(|(_, item)| item.count > 0);
        let leads = leads.map(|(lead, item)| (self.knapsack.least(lead, item.size) - item.price, lead));
        let mut leads: Vec<_> = leads.filter(|&(least, _)| least <= limit).collect();
        leads.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (mut uses, mut has_led) = (vec![0; items.len()], vec![false; rows.len()]);
        for (_, lead) in leads {
            if self.barred[lead] > 0 || has_led[rows.of(items[lead].kind)] {
                continue;
            }
            let mut candidates = lead..lead + 1;
            while let Some((index, count)) = self.best_next(candidates, limit) {
                self.push(index, count);
                candidates = index + 1..items.len();
            }
            if !self.chosen.is_empty() && self.charge() <= limit {
                self.emit(&self.chosen, found);
                has_led[rows.of(items[lead].kind)] = true;
                for &(item, _) in &self.chosen {
                    uses[item] += 1;
                    self.barred[item] += u32::from(uses[item] == MOST_USES);
                }
            }
            while !self.chosen.is_empty() {
                self.pop();
            }
        }
        self.barred.fill(0);
    }

    /// The allowed addition with the lowest bound, if that beats `limit` and the set as it stands.
    fn best_next(&mut self, candidates: std::ops::Range<usize>, limit: f64) -> Option<(usize, u32)> {
        let standing = if self.chosen.is_empty() { f64::INFINITY } else { self.charge() };
        let mut best = (standing.min(limit + 0.5), None);
        for index in candidates {
            if self.least_with(index, 0, index) >= best.0 {
                break;
            }
            for count in 1..=self.most_of(index) {
                let least = self.least_with(index, count, index + 1);
                if least < best.0 {
                    best = (least, Some((index, count)));
                }
            }
        }
        best.1
    }

    /// Adds the cheapest set for each largest job, where that is charged at most `limit`. Returns
    /// whether it looked at every set within `most_steps`.
    pub(crate) fn exhaustive(&mut self, limit: f64, most_steps: u64, found: &mut Patterns) -> bool {
        if self.charge() <= limit {
            found.push([], self.charges.topped_up(0));
        }
        let (known, end) = (found.len(), self.steps + most_steps);
        for lead in 0..self.knapsack.items.len() {
            // Once there is something to show, the other leads get only a short look.
            let end = if found.len() > known { end.min(self.steps + 2000) } else { end };
            self.limit = limit;
            self.cheapest.clear();
            self.extend_with(lead, end, &mut Self::keep_cheapest);
            if !self.cheapest.is_empty() {
                self.emit(&self.cheapest, found);
            }
        }
        self.steps < end
    }

    /// A bound on the charge of any set. It is exact if that is `limit` at most and `most_steps` are enough.
    pub(crate) fn least(&mut self, limit: f64, most_steps: u64) -> f64 {
        let end = self.steps + most_steps;
        self.limit = limit.min(self.charge() - 1.0);
        (0..self.knapsack.items.len()).for_each(|lead| self.extend_with(lead, end, &mut Self::keep_cheapest));
        if self.steps < end { self.limit + 1.0 } else { self.knapsack.least(0, 0) }
    }

    /// Adds every set that is charged at most `limit`, with the load of its jobs alone. Returns whether
    /// that took no more than `most_steps` and `most_sets`.
    pub(crate) fn all(
        &mut self,
        limit: f64,
        most_steps: u64,
        most_sets: usize,
        found: &mut Patterns,
    ) -> bool {
        let end = self.steps + most_steps;
        self.limit = limit;
        if self.charge() <= limit {
            found.push([], 0);
        }
        let mut keep = |columns: &mut Self, _| {
            found.push(columns.lots(&columns.chosen), columns.load);
            if found.len() > most_sets {
                columns.limit = f64::NEG_INFINITY;
            }
        };
        (0..self.knapsack.items.len()).for_each(|lead| self.extend_with(lead, end, &mut keep));
        self.steps < end && self.limit == limit
    }

    fn keep_cheapest(&mut self, charge: f64) {
        self.limit = charge - 1.0;
        self.cheapest.clone_from(&self.chosen);
    }

    /// Shows `visit` the sets within the limit that go on with item `index`, until step `end`.
    fn extend_with(&mut self, index: usize, end: u64, visit: &mut impl FnMut(&mut Self, f64)) {
        if self.steps >= self.next_clock {
            self.next_clock = self.steps + CLOCK_STEPS;
            // Using up the steps ends the walk, and marks it as incomplete.
            if self.limits.is_late() {
                self.steps = self.steps.max(end);
            }
        }
        for count in 1..=self.most_of(index) {
            if self.least_with(index, count, index + 1) > self.limit {
                continue;
            }
            self.push(index, count);
            let charge = self.charge();
            if charge <= self.limit {
                visit(self, charge);
            }
            for next in index + 1..self.knapsack.items.len() {
                if self.least_with(next, 0, next) > self.limit || self.steps >= end {
                    break;
                }
                self.extend_with(next, end, visit);
            }
            self.pop();
        }
    }

    /// How many jobs of an item the set can take.
    #[inline]
    fn most_of(&self, index: usize) -> u32 {
        let (item, room) = (&self.knapsack.items[index], self.knapsack.window.end() - self.load);
        match item.count {
            _ if self.barred[index] > 0 || item.size > room => 0,
            count if u64::from(count) * item.size <= room => count,
            _ => (room / item.size) as u32,
        }
    }

    /// At most the charge of the set with `count` jobs of an item more, and any from `next` on.
    #[inline]
    fn least_with(&mut self, index: usize, count: u32, next: usize) -> f64 {
        let item = &self.knapsack.items[index];
        let mut least = self.knapsack.least(next, self.load + u64::from(count) * item.size);
        for tally in &self.tallies {
            let measure = tally.count + count * tally.rule.weights[item.kind as usize];
            if tally.rule.counts_measure(measure.into()) && (tally.rule.cap.above || next >= tally.end) {
                least += tally.penalty;
            }
        }
        self.steps += 1;
        least - f64::from(count) * item.price - self.credit
    }

    fn charge(&self) -> f64 {
        if !self.knapsack.window.contains(&self.load) {
            return f64::INFINITY;
        }
        let counted = self.tallies.iter().filter(|tally| tally.rule.counts_measure(tally.count.into()));
        self.charges.least_cost(self.load, self.load) + counted.map(|tally| tally.penalty).sum::<f64>()
            - self.credit
    }

    fn push(&mut self, index: usize, count: u32) {
        let item = &self.knapsack.items[index];
        self.chosen.push((index, count));
        self.load += u64::from(count) * item.size;
        self.credit += f64::from(count) * item.price;
        item.avoids.iter().for_each(|&other| self.barred[other] += 1);
        self.tallies
            .iter_mut()
            .for_each(|tally| tally.count += count * tally.rule.weights[item.kind as usize]);
    }

    fn pop(&mut self) {
        let Some((index, count)) = self.chosen.pop() else { return };
        let item = &self.knapsack.items[index];
        self.load -= u64::from(count) * item.size;
        self.credit -= f64::from(count) * item.price;
        item.avoids.iter().for_each(|&other| self.barred[other] -= 1);
        self.tallies
            .iter_mut()
            .for_each(|tally| tally.count -= count * tally.rule.weights[item.kind as usize]);
    }

    fn emit(&self, set: &[(usize, u32)], found: &mut Patterns) {
        let items = &self.knapsack.items;
        let load = set.iter().map(|&(index, count)| items[index].size * u64::from(count)).sum();
        found.push(self.lots(set), self.charges.topped_up(load));
    }

    fn lots(&self, set: &[(usize, u32)]) -> impl Iterator<Item = Lot> {
        set.iter().map(|&(index, count)| Lot { kind: self.knapsack.items[index].kind, count })
    }
}
