//! Jobs by cluster, and the counts that a machine takes of them.

use std::ops::Range;

use evenload_problem::certificate::MAX_CLUSTERS;

use crate::exact::{Exact, Overflow, total};
use crate::{Budget, Held, Reason};

/// What the jobs of each cluster count as on a machine, or on several.
pub(super) type Mix = [u16; MAX_CLUSTERS];

pub(super) fn joined(mixes: &[Mix]) -> Result<Mix, Overflow> {
    let mut all = Mix::default();
    for mix in mixes {
        all.iter_mut().zip(mix).try_for_each(|(sum, &count)| sum.plus(count).map(|more| *sum = more))?;
    }
    Ok(all)
}

/// Equal jobs can change places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Job {
    pub(super) size: u64,
    /// A loose job has the cluster after the last, and the count 0.
    pub(super) cluster: usize,
    pub(super) count: usize,
}

/// The jobs of some machines, in the order of their clusters.
pub(super) struct Stock<'b> {
    pub(super) jobs: Held<'b, Job>,
    pub(super) total: u64,
    /// The mix of all the jobs.
    pub(super) all: Mix,
    /// [`Self::least_of`] for each cluster, if it has been asked for.
    least: Held<'b, Held<'b, u64>>,
    budget: &'b Budget<'b>,
}

impl<'b> Stock<'b> {
    /// Only `with_floors` can it say what a mix carries at least.
    pub(super) fn new(
        jobs: Held<'b, Job>,
        with_floors: bool,
        budget: &'b Budget<'b>,
    ) -> Result<Self, Reason> {
        budget.spend_each(jobs.len().plus(20)?, 6)?;
        let (mut all, mut total) = (Mix::default(), 0);
        for job in jobs.iter() {
            total = job.size.plus(total)?;
            if let Some(sum) = all.get_mut(job.cluster) {
                *sum = sum.plus(job.count.to()?)?;
            }
        }
        let mut stock = Self { jobs, total, all, least: budget.empty(), budget };
        if with_floors {
            stock.least = budget.try_collect((0..MAX_CLUSTERS).map(|cluster| stock.tabulate(cluster)))?;
        }
        Ok(stock)
    }

    /// The jobs whose bits are set in `set`.
    pub(super) fn only(&self, set: u128, with_floors: bool) -> Result<Self, Reason> {
        let kept = self.jobs.iter().enumerate().filter(|&(place, _)| set >> place & 1 == 1);
        Self::new(self.budget.collect(kept.map(|(_, &job)| job))?, with_floors, self.budget)
    }

    /// The clusters that have a job.
    pub(super) fn clusters(&self) -> impl Iterator<Item = usize> {
        (0..MAX_CLUSTERS).filter(|&cluster| self.all[cluster] > 0)
    }

    pub(super) fn places_of(&self, cluster: usize) -> Range<usize> {
        let end = self.jobs.partition_point(|job| job.cluster <= cluster);
        self.jobs[..end].partition_point(|job| job.cluster < cluster)..end
    }

    /// What `mixes` leave of each cluster.
    pub(super) fn without(&self, mixes: &[Mix]) -> Result<Mix, Overflow> {
        let mut mix = joined(mixes)?;
        mix.iter_mut()
            .zip(self.all)
            .try_for_each(|(count, all)| all.minus(*count).map(|left| *count = left))?;
        Ok(mix)
    }

    /// No job set with `mix` has a lower load.
    pub(super) fn least(&self, mix: &Mix) -> Result<u64, Reason> {
        self.clusters().try_fold(0, |load, at| Ok(self.least_of(at)?[usize::from(mix[at])].plus(load)?))
    }

    /// The least load of jobs of `cluster` that count as 0 or more, 1 or more, and so on.
    #[inline]
    pub(super) fn least_of(&self, cluster: usize) -> Result<&[u64], Reason> {
        Ok(self.least.get(cluster).ok_or(Reason::NoSuchJobs)?)
    }

    fn tabulate(&self, cluster: usize) -> Result<Held<'b, u64>, Reason> {
        if self.all[cluster] == 0 {
            return Ok(self.budget.empty());
        }
        let mut least = self.budget.with_room(usize::from(self.all[cluster]).plus(1)?)?;
        least.push(0u64)?;
        for job in self.jobs[self.places_of(cluster)].iter().rev() {
            least.extend(std::iter::repeat_n(u64::MAX, job.count))?;
            self.budget.spend(least.len().plus(20)?)?;
            for count in (1..least.len()).rev() {
                least[count] = least[count].min(least[count.saturating_sub(job.count)].plus(job.size)?);
            }
        }
        Ok(least)
    }

    /// Roughly how many job sets have `mix`, and loose jobs of `spare` at most.
    pub(super) fn choices(&self, mix: &Mix, spare: u64) -> Result<u128, Overflow> {
        let loose = self.jobs[self.places_of(MAX_CLUSTERS)].iter().filter(|job| job.size <= spare);
        let mut choices = 1u128 << loose.count().min(100);
        for cluster in self.clusters().filter(|&cluster| mix[cluster] > 0) {
            let (jobs, all) = (self.places_of(cluster).len() as u64, u64::from(self.all[cluster]));
            let (taken, mut ways) = (jobs.times(mix[cluster].into())?.div_ceil(all), 1u64);
            for before in 0..taken.min(jobs.minus(taken)?) {
                ways = ways.saturating_mul(jobs.minus(before)?).over(before.plus(1)?)?;
            }
            choices = choices.saturating_mul(ways.div_ceil(all.over(jobs)?).into());
        }
        Ok(choices)
    }

    /// The mean load for each count of `cluster`, which has a job. It is 1 at least.
    pub(super) fn rate(&self, cluster: usize) -> Result<u64, Overflow> {
        let load = total(self.jobs[self.places_of(cluster)].iter().map(|job| Ok(job.size)))?;
        Ok(load.over(self.all[cluster].into())?.max(1))
    }
}
