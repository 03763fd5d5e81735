//! Finds every job set with a given mix and a load in a window, by meeting in the middle.
//!
//! Equal jobs can change places, so only the sets with the first of them are found.

use std::iter::repeat_n;
use std::ops::Range;

use evenload_problem::certificate::MAX_CLUSTERS;

use super::stock::{Job, Mix, Stock};
use crate::exact::{Exact, Overflow, total};
use crate::{Budget, Held, Reason};

/// The half that is kept has at most this many jobs to choose from.
const MOST_KEPT_JOBS: usize = 20;
/// With fewer sets to choose from, halves cost more than they save.
const LEAST_HALVED_CHOICES: u128 = 300;

/// The least and the most of some loads, if there are any.
type Reach = Option<(u64, u64)>;

/// Neighbouring jobs, of which a set holds some that count as `count` together.
#[derive(Clone)]
struct Run {
    jobs: Range<usize>,
    count: usize,
}

/// Shows `visit` the jobs of each set, as bits. If a cluster is `topped`, the sets hold its first job.
pub(super) fn visit_sets<'b>(
    stock: &'b Stock<'b>,
    (mix, topped): (Mix, Option<usize>),
    (low, high): (u64, u64),
    budget: &'b Budget<'b>,
    visit: &mut dyn FnMut(u128) -> Result<(), Reason>,
) -> Result<(), Reason> {
    let (mut runs, mut top) = (budget.empty(), (0, 0));
    for cluster in stock.clusters().filter(|&cluster| mix[cluster] > 0) {
        let (mut jobs, mut count) = (stock.places_of(cluster), usize::from(mix[cluster]));
        if topped == Some(cluster) {
            top = (stock.jobs[jobs.start].size, 1 << jobs.start);
            (count, jobs.start) = (count.minus(stock.jobs[jobs.start].count)?, jobs.start.plus(1)?);
        }
        runs.push(Run { jobs, count })?;
    }
    runs.push(Run { jobs: stock.places_of(MAX_CLUSTERS), count: 0 })?;
    if stock.choices(&mix, high)? < LEAST_HALVED_CHOICES {
        return Half::new(stock, runs, budget)?.visit(top, (low, high), &mut |_, jobs| visit(jobs));
    }
    let cut = first_kept_job(stock, &runs)?;
    let place = runs.iter().position(|run| cut <= run.jobs.end).ok_or(Reason::NoSuchJobs)?;
    let (mut later, count) = (budget.collect(runs[place..].iter().cloned())?, runs[place].count);
    runs.truncate(place.plus(1)?);
    (runs[place].jobs.end, later[0].jobs.start) = (cut, cut);
    let (mut first, mut second) = (Half::new(stock, runs, budget)?, Half::new(stock, later, budget)?);
    let mut partners = budget.empty();
    for share in 0..=count {
        let reach = both(first.with_count(place, share)?, Some((top.0, top.0)))?;
        let Some(((least, most), _)) = reach.zip(second.with_count(0, count.minus(share)?)?) else {
            continue;
        };
        partners.truncate(0);
        second.visit((0, 0), (low.saturating_sub(most), high.saturating_sub(least)), &mut |load, jobs| {
            budget.spend(60)?;
            partners.push((load, jobs))
        })?;
        partners.sort_unstable_by_key(|&(load, _)| load);
        let (Some(&(least, _)), Some(&(most, _))) = (partners.first(), partners.last()) else { continue };
        first.visit(top, (low.saturating_sub(most), high.saturating_sub(least)), &mut |load, jobs| {
            budget.spend_each(partners.len().ilog2() as usize, 6)?;
            let from = partners.partition_point(|&(more, _)| more < low.saturating_sub(load));
            for &(more, more_jobs) in &partners[from..] {
                if load.plus(more)? > high {
                    break;
                }
                visit(jobs | more_jobs)?;
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// Where the second half starts. Any job of a run gives the same sets, unless it parts equal jobs.
fn first_kept_job(stock: &Stock, runs: &[Run]) -> Result<usize, Overflow> {
    let free = || runs.iter().flat_map(|run| run.jobs.clone());
    let kept = (free().count() / 2).min(MOST_KEPT_JOBS);
    let is_first = |&job: &usize| stock.jobs[..job].last() != Some(&stock.jobs[job]);
    Ok(free().skip(free().count().minus(kept)?).find(is_first).unwrap_or(stock.jobs.len()))
}

/// What a load of each adds up to.
#[inline]
fn both(one: Reach, other: Reach) -> Result<Reach, Overflow> {
    one.zip(other).map(|(one, other)| Ok((one.0.plus(other.0)?, one.1.plus(other.1)?))).transpose()
}

/// The sets of some runs.
struct Half<'b> {
    jobs: &'b [Job],
    runs: Held<'b, Run>,
    /// Each run has a row for none of its jobs, for its last, its last two and so on: what they reach with each count.
    table: Held<'b, Reach>,
    /// For each run, where its rows start, the length of one, and what the later runs reach.
    rows: Held<'b, (usize, usize, Reach)>,
    budget: &'b Budget<'b>,
}

type Visit<'a> = &'a mut dyn FnMut(u64, u128) -> Result<(), Reason>;

impl<'b> Half<'b> {
    fn new(stock: &'b Stock<'b>, runs: Held<'b, Run>, budget: &'b Budget<'b>) -> Result<Self, Reason> {
        let cells = total(runs.iter().map(|run| run.jobs.len().plus(1)?.times(run.count.plus(1)?)))?;
        budget.spend_each(cells.plus(80)?, 3)?;
        let (mut table, mut rows) = (budget.with_room(cells)?, budget.with_room(runs.len())?);
        for Run { jobs, count } in runs.iter() {
            let width = count.plus(1)?;
            rows.push((table.len(), width, None))?;
            table.extend([Some((0, 0))].into_iter().chain(repeat_n(None, *count)))?;
            for job in stock.jobs[jobs.clone()].iter().rev() {
                let last = table.len().minus(width)?;
                table.repeat_last(width)?;
                let (without, row) = table[last..].split_at_mut(width);
                for (reach, &others) in row.iter_mut().skip(job.count).zip(&*without) {
                    let with = both(others, Some((job.size, job.size)))?;
                    *reach = with.into_iter().chain(*reach).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
                }
            }
        }
        let (count, mut half) = (runs[0].count, Self { jobs: &stock.jobs, runs, table, rows, budget });
        half.with_count(0, count)?;
        Ok(half)
    }

    /// Gives the run at `place` a count no higher than its first. Returns what all the runs then reach.
    fn with_count(&mut self, place: usize, count: usize) -> Result<Reach, Reason> {
        self.budget.spend_each(self.runs.len(), 10)?;
        self.runs[place].count = count;
        (0..self.runs.len()).rev().try_fold(Some((0, 0)), |later, place| {
            self.rows[place].2 = later;
            Ok(self.reach(place, &self.runs[place])?)
        })
    }

    /// What is `left` of the run at `place` reaches this, with the later runs.
    #[inline]
    fn reach(&self, place: usize, left: &Run) -> Result<Reach, Overflow> {
        let (start, width, later) = self.rows[place];
        both(self.table[start.plus(left.jobs.len().times(width)?)?.plus(left.count)?], later)
    }

    /// Shows `visit` each way to complete `set`, a load and its jobs, to a load in `window`.
    fn visit(&self, set: (u64, u128), window: (u64, u64), visit: Visit) -> Result<(), Reason> {
        self.extend((0, self.runs[0].clone()), set, window, visit)
    }

    fn extend(
        &self,
        (mut place, mut run): (usize, Run),
        (load, jobs): (u64, u128),
        (low, high): (u64, u64),
        visit: Visit,
    ) -> Result<(), Reason> {
        while let Some((least, most)) = both(self.reach(place, &run)?, Some((load, load)))? {
            self.budget.spend(12)?;
            if least > high || most < low {
                break;
            }
            let next = self.jobs[run.jobs.clone()].first().filter(|job| job.count == 0 || run.count > 0);
            let Some(job) = next else {
                place = place.plus(1)?;
                let Some(next) = self.runs.get(place) else { return visit(load, jobs) };
                run = next.clone();
                continue;
            };
            let Range { start, end } = run.jobs;
            if let Some(count) = run.count.checked_sub(job.count) {
                let (later, set) = (Run { jobs: start.plus(1)?..end, count }, jobs | 1 << start);
                self.extend((place, later), (load.plus(job.size)?, set), (low, high), visit)?;
            }
            run.jobs.start = (start..end).find(|&other| self.jobs[other] != *job).unwrap_or(end);
            self.budget.spend(run.jobs.start.abs_diff(start))?;
        }
        Ok(())
    }
}
