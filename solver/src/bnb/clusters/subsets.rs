//! The job sets with a given mix and a load in a window, by meeting in the middle.

use std::ops::Range;

use super::stock::{Job, Mix, Stock};
use crate::bnb::limits::{Budget, Halt};

/// The half that is kept has at most this many jobs to choose from.
const MOST_KEPT_JOBS: usize = 20;
const PARTNER_BYTES: usize = size_of::<(i64, u128)>();
/// With fewer sets to choose from, halves cost more than they save.
const LEAST_HALVED_CHOICES: u128 = 300;

/// Whoever pays for a listing.
pub(super) trait Counted {
    fn spend(&mut self, work: u64) -> Result<(), Halt>;
    fn memory(&self) -> &Budget;
}

/// The least and the most of some loads.
type Reach = (i64, i64);
/// That of no load at all. It stays beyond any window whatever is added to it.
const NO_REACH: Reach = (1 << 58, -1 << 58);

/// Neighbouring jobs, of which a set holds some that add up to `count`.
#[derive(Clone)]
struct Run {
    jobs: Range<usize>,
    count: usize,
}

/// Shows `visit` the jobs of each set, as bits, until it answers false. If a cluster is `topped`, the sets hold its
/// largest job.
pub(super) fn visit_sets<M: Counted>(
    stock: &Stock,
    (mix, topped): (Mix, Option<usize>),
    (low, high): (u64, u64),
    meter: &mut M,
    visit: &mut dyn FnMut(&mut M, u128) -> Result<bool, Halt>,
) -> Result<(), Halt> {
    let (mut runs, mut top, mut window) =
        (Vec::with_capacity(stock.clusters + 1), 0, (low as i64, high as i64));
    runs.extend((0..stock.clusters).map(|at| Run { jobs: stock.cluster(at), count: mix[at].into() }));
    if let Some(Run { jobs, count }) = topped.map(|cluster| &mut runs[cluster]) {
        let job = stock.jobs[jobs.start];
        (top, window) = (1 << jobs.start, (window.0 - job.size as i64, window.1 - job.size as i64));
        (jobs.start, *count) = (jobs.start + 1, *count - job.count);
    }
    runs.retain(|run| run.count > 0);
    runs.push(Run { jobs: stock.loose(), count: 0 });
    if stock.choices(&mix, high) < LEAST_HALVED_CHOICES {
        let all = Half::new(stock, runs, meter)?;
        return all.visit(window, meter, &mut |meter, _, jobs| visit(meter, top | jobs)).map(drop);
    }
    let free = || runs.iter().flat_map(|run| run.jobs.clone());
    let fitting = (meter.memory().free() / 4 / PARTNER_BYTES).max(1).ilog2() as usize;
    let kept = (free().count() / 2).min(MOST_KEPT_JOBS).min(fitting);
    let _memory = meter.memory().take(PARTNER_BYTES << kept);
    let is_first_of_size = |&job: &usize| job == 0 || stock.jobs[job - 1].size != stock.jobs[job].size;
    let cut = free().skip(free().count() - kept).find(is_first_of_size).unwrap_or(stock.jobs.len());
    let place = runs.iter().position(|run| cut < run.jobs.end).unwrap_or(runs.len() - 1);
    let (mut later, count, mut partners) = (runs[place..].to_vec(), runs[place].count, Vec::new());
    runs.truncate(place + 1);
    (runs[place].jobs.end, later[0].jobs.start) = (cut, cut);
    let (mut first, mut second) = (Half::new(stock, runs, meter)?, Half::new(stock, later, meter)?);
    for share in 0..=count {
        let ((least, most), _) = (first.with_count(place, share), second.with_count(0, count - share));
        meter.spend(20)?;
        partners.clear();
        second.visit((window.0 - most, window.1 - least), meter, &mut |meter, load, jobs| {
            partners.push((load, jobs));
            meter.spend(40).map(|()| true)
        })?;
        partners.sort_unstable_by_key(|&(load, _)| load);
        let (Some(&(least, _)), Some(&(most, _))) = (partners.first(), partners.last()) else { continue };
        let goes_on = first.visit((window.0 - most, window.1 - least), meter, &mut |meter, load, jobs| {
            meter.spend(30)?;
            let from = partners.partition_point(|&(more, _)| load + more < window.0);
            for &(_, more_jobs) in partners[from..].iter().take_while(|&&(more, _)| load + more <= window.1) {
                if !visit(meter, top | jobs | more_jobs)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })?;
        if !goes_on {
            break;
        }
    }
    Ok(())
}

/// The sets of some runs.
struct Half<'a> {
    jobs: &'a [Job],
    runs: Vec<Run>,
    /// Each run has a row for each of its jobs and one for its end: what the jobs from there on reach with each count.
    table: Vec<Reach>,
    /// For each run, where its last row starts, the length of a row, and what the later runs reach.
    rows: Vec<(usize, usize, Reach)>,
}

type Visit<'a, M> = &'a mut dyn FnMut(&mut M, i64, u128) -> Result<bool, Halt>;

impl<'a> Half<'a> {
    fn new(stock: &'a Stock, runs: Vec<Run>, meter: &mut impl Counted) -> Result<Self, Halt> {
        let cells: usize = runs.iter().map(|run| (run.jobs.len() + 1) * (run.count + 1)).sum();
        meter.spend(150 + 3 * cells as u64 / 2)?;
        // Listings nest, each with fewer jobs than the last.
        if cells * size_of::<Reach>() > meter.memory().free() / 8 {
            return Err(Halt::Full);
        }
        let (mut table, mut rows) = (Vec::with_capacity(cells), Vec::with_capacity(runs.len()));
        for Run { jobs, count } in &runs {
            rows.push((table.len(), count + 1, (0, 0)));
            table.extend([(0, 0)].into_iter().chain(std::iter::repeat_n(NO_REACH, *count)));
            for job in stock.jobs[jobs.clone()].iter().rev() {
                let (start, size) = (table.len(), job.size as i64);
                table.extend_from_within(start - count - 1..);
                let (after, row) = table[start - count - 1..].split_at_mut(count + 1);
                for (with, without) in row.iter_mut().skip(job.count).zip(after) {
                    *with = (with.0.min(without.0 + size), with.1.max(without.1 + size));
                }
            }
        }
        let (count, mut half) = (runs[0].count, Self { jobs: &stock.jobs, runs, table, rows });
        half.with_count(0, count);
        Ok(half)
    }

    /// Gives the run at `place` a count no higher than its first. Returns what all the runs then reach.
    fn with_count(&mut self, place: usize, count: usize) -> Reach {
        self.runs[place].count = count;
        (0..self.runs.len()).rev().fold((0, 0), |later, place| {
            self.rows[place].2 = later;
            self.reach(place, &self.runs[place])
        })
    }

    /// What is left of the run at `place` reaches this, with the later runs.
    #[inline]
    fn reach(&self, place: usize, left: &Run) -> Reach {
        let (start, width, later) = self.rows[place];
        let own = self.table[start + left.jobs.len() * width + left.count];
        (own.0 + later.0, own.1 + later.1)
    }

    /// Returns whether `visit` always answered true.
    fn visit<M: Counted>(&self, window: Reach, meter: &mut M, visit: Visit<M>) -> Result<bool, Halt> {
        self.extend((0, self.runs[0].clone()), (0, 0), window, meter, visit)
    }

    /// Completes the set `jobs` with what is left of the run at `place`, and with the later runs.
    fn extend<M: Counted>(
        &self,
        (mut place, mut run): (usize, Run),
        (load, jobs): (i64, u128),
        (low, high): Reach,
        meter: &mut M,
        visit: Visit<M>,
    ) -> Result<bool, Halt> {
        loop {
            meter.spend(8)?;
            let (least, most) = self.reach(place, &run);
            if load + least > high || load + most < low || least > most {
                return Ok(true);
            } else if most == self.rows[place].2.1 {
                let Some(next) = self.runs.get(place + 1) else { return visit(meter, load, jobs) };
                (place, run) = (place + 1, next.clone());
                continue;
            }
            let (first, Job { size, count }) = (run.jobs.start, self.jobs[run.jobs.start]);
            if let Some(count) = run.count.checked_sub(count) {
                let (later, set) = (Run { jobs: first + 1..run.jobs.end, count }, jobs | 1 << first);
                if !self.extend((place, later), (load + size as i64, set), (low, high), meter, visit)? {
                    return Ok(false);
                }
            }
            // Of equal jobs, a set holds the first ones.
            run.jobs.start = run.jobs.clone().find(|&job| self.jobs[job].size < size).unwrap_or(run.jobs.end);
        }
    }
}
