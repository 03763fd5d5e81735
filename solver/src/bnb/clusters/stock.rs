//! Jobs by cluster, and the counts that a machine takes of them.

use std::cell::OnceCell;
use std::ops::Range;

use evenload_problem::certificate::MAX_CLUSTERS;

/// What the jobs of each cluster count on a machine, or on several.
pub(super) type Mix = [u16; MAX_CLUSTERS];

pub(super) fn joined(mixes: &[Mix]) -> Mix {
    mixes.iter().fold(Mix::default(), |all, mix| std::array::from_fn(|cluster| all[cluster] + mix[cluster]))
}

#[derive(Clone, Copy)]
pub(super) struct Job {
    pub(super) size: u64,
    /// What it adds to its cluster's count. For a loose job that is 0.
    pub(super) count: usize,
}

/// The jobs of some machines: those of each cluster in turn and then the loose ones, each largest first.
pub(super) struct Stock {
    pub(super) jobs: Vec<Job>,
    pub(super) total: u64,
    pub(super) clusters: usize,
    /// Where each cluster starts, and where the loose jobs do.
    starts: [u8; MAX_CLUSTERS + 1],
    /// The mix of all the jobs.
    pub(super) all: Mix,
    /// [`Self::least_of`] for one cluster after another, and where each starts. Most stocks never need it.
    least: OnceCell<(Vec<u64>, [u16; MAX_CLUSTERS])>,
}

impl Stock {
    /// `lengths` are the numbers of jobs in the clusters.
    pub(super) fn new(jobs: Vec<Job>, lengths: impl Iterator<Item = usize>) -> Self {
        let (mut starts, mut all, mut clusters) = ([0; MAX_CLUSTERS + 1], Mix::default(), 0);
        for length in lengths {
            all[clusters] =
                jobs[starts[clusters].into()..][..length].iter().map(|job| job.count as u16).sum();
            (starts[clusters + 1], clusters) = (starts[clusters] + length as u8, clusters + 1);
        }
        let total = jobs.iter().map(|job| job.size).sum();
        Self { jobs, total, clusters, starts, all, least: OnceCell::new() }
    }

    /// The jobs whose bits are set in `set`.
    pub(super) fn only(&self, set: u128) -> Self {
        let mut jobs = Vec::with_capacity(self.jobs.len());
        jobs.extend((0..self.jobs.len()).filter(|job| set >> job & 1 == 1).map(|job| self.jobs[job]));
        let before = |job: usize| set.unbounded_shl(128 - job as u32).count_ones() as usize;
        let lengths =
            (0..self.clusters).map(|at| before(self.cluster(at).end) - before(self.cluster(at).start));
        Self::new(jobs, lengths)
    }

    pub(super) fn cluster(&self, cluster: usize) -> Range<usize> {
        self.starts[cluster].into()..self.starts[cluster + 1].into()
    }

    pub(super) fn loose(&self) -> Range<usize> {
        self.starts[self.clusters].into()..self.jobs.len()
    }

    /// The work of making this stock, and its table if it has needed that.
    pub(super) fn work(&self) -> u64 {
        let cells = |cluster| self.cluster(cluster).len() * usize::from(self.all[cluster]) / 2;
        (150 + 5 * self.jobs.len() + self.least.get().map_or(0, |_| (0..self.clusters).map(cells).sum()))
            as u64
    }

    /// No job set with `mix` has a lower load.
    pub(super) fn least(&self, mix: &Mix) -> u64 {
        (0..self.clusters).map(|cluster| self.least_of(cluster)[usize::from(mix[cluster])]).sum()
    }

    /// The least load of jobs of `cluster` that count as 0 or more, 1 or more, and so on.
    #[inline]
    pub(super) fn least_of(&self, cluster: usize) -> &[u64] {
        let (table, starts) = self.least.get_or_init(|| self.tabulate());
        &table[starts[cluster].into()..]
    }

    fn tabulate(&self) -> (Vec<u64>, [u16; MAX_CLUSTERS]) {
        let mut table = Vec::with_capacity(self.all.iter().map(|&all| usize::from(all) + 1).sum());
        let mut starts = [0; MAX_CLUSTERS];
        for (cluster, start) in starts[..self.clusters].iter_mut().enumerate() {
            *start = table.len() as u16;
            table.push(0);
            for job in self.jobs[self.cluster(cluster)].iter().rev() {
                table.resize(table.len() + job.count, u64::MAX);
                let least = &mut table[usize::from(*start)..];
                for count in (1..least.len()).rev() {
                    least[count] = least[count].min(least[count.saturating_sub(job.count)] + job.size);
                }
            }
        }
        (table, starts)
    }

    /// Roughly how many job sets have `mix`, and loose jobs of `spare` at most.
    pub(super) fn choices(&self, mix: &Mix, spare: u64) -> u128 {
        let mut choices =
            1u128 << self.jobs[self.loose()].iter().filter(|job| job.size <= spare).count().min(100);
        for cluster in (0..self.clusters).filter(|&cluster| mix[cluster] > 0) {
            let (jobs, all) = (self.cluster(cluster).len() as u64, u64::from(self.all[cluster]));
            let taken = (u64::from(mix[cluster]) * jobs).div_ceil(all);
            let ways =
                (0..taken.min(jobs - taken)).fold(1u64, |ways, k| ways.saturating_mul(jobs - k) / (k + 1));
            choices = choices.saturating_mul(ways.div_ceil(all / jobs).into());
        }
        choices
    }
}
