//! The clusters of the whole core, and the mixes of them that a machine can hold.

use evenload_problem::Objective;
use evenload_problem::certificate::Step;

use super::group::{Group, Ranked};
use super::pattern::Pattern;
use super::stock::{Job, Mix, Stock, joined};
use super::subsets::Counted;
use crate::bnb::limits::Halt;
use crate::bnb::progress::Progress;

pub(super) struct Clustering {
    pub(super) pattern: Pattern,
    /// All the jobs and machines, with nothing dealt.
    pub(super) whole: Group,
    /// The mean load for each count of a cluster. A mix's nominal load is at these rates.
    nominal: Vec<u64>,
    /// Machines get their jobs before all are dealt, if fewer loads than this are open to them.
    pub(super) narrow: u64,
}

impl Clustering {
    pub(super) fn new(pattern: Pattern, Progress { core, goal, tuning, .. }: &Progress) -> Self {
        let mut members = vec![Vec::new(); pattern.clusters + 1];
        for (kind, &(cluster, count)) in core.kinds.iter().zip(&pattern.kinds) {
            let jobs = std::iter::repeat_n(Job { size: kind.size, count }, kind.count as usize);
            members[if count == 0 { pattern.clusters } else { cluster }].extend(jobs);
        }
        let stock = Stock::new(members.concat(), members[..pattern.clusters].iter().map(Vec::len));
        let load = |cluster: usize| members[cluster].iter().map(|job| job.size).sum::<u64>();
        let nominal = (0..stock.clusters).map(|at| (load(at) / u64::from(stock.all[at])).max(1)).collect();
        // Only the makespan leaves the light machines so much room that they are not worth dealing.
        let spacings = if goal.objective == Objective::Makespan { tuning.narrow_spacings } else { 0.0 };
        let narrow = (spacings * (1.0 + pattern.scatter as f64 / core.sizes.len() as f64)) as u64;
        let whole = Group::new(stock.into(), Vec::new(), core.machines, (u64::MAX, Mix::default()));
        Self { pattern, whole, nominal, narrow }
    }

    pub(super) fn step(&self) -> Step {
        Step::Clusters { kinds: self.pattern.kinds.clone(), narrow: self.narrow }
    }

    /// The mixes that the highest of the open machines can have, lowest first. Its nominal load is at least their
    /// mean, and it raises the floor by `rise` at most.
    pub(super) fn mixes(
        &self,
        group: &Group,
        rise: u64,
        meter: &mut impl Counted,
    ) -> Result<Vec<Ranked>, Halt> {
        let (held, left) = (joined(&group.mixes), group.undealt());
        let all: u64 = self.nominal.iter().zip(left).map(|(size, count)| size * u64::from(count)).sum();
        // Each machine's deal keeps a list, which may have grown to twice its length.
        let most = meter.memory().free() / 8 / size_of::<Ranked>() / self.whole.machines();
        let (least, found) = (all.div_ceil(group.open() as u64), Vec::new());
        let mut deal = Mixes { nominal: &self.nominal, group, held, left, least, most, found };
        deal.extend(0, Ranked::default(), (all, rise), meter)?;
        deal.found.sort_unstable();
        Ok(deal.found)
    }
}

struct Mixes<'a> {
    nominal: &'a [u64],
    group: &'a Group,
    /// The counts of the machines that have mixes, and those of the open ones.
    held: Mix,
    left: Mix,
    least: u64,
    most: usize,
    found: Vec<Ranked>,
}

impl Mixes<'_> {
    /// Completes `mix` from `cluster` on. Those clusters have the nominal load `later` left, and may add `rise`.
    fn extend(
        &mut self,
        cluster: usize,
        (load, mut mix): Ranked,
        (later, rise): (u64, u64),
        meter: &mut impl Counted,
    ) -> Result<(), Halt> {
        meter.spend(20)?;
        let Some(&size) = self.nominal.get(cluster) else {
            self.found.push((load, mix));
            return if self.found.len() > self.most { Err(Halt::Full) } else { Ok(()) };
        };
        let floors = &self.group.stock.least_of(cluster)[self.held[cluster].into()..];
        let later = later - size * u64::from(self.left[cluster]);
        for count in self.least.saturating_sub(load + later).div_ceil(size) as u16..=self.left[cluster] {
            mix[cluster] = count;
            let (ranked, more) =
                ((load + size * u64::from(count), mix), floors[usize::from(count)] - floors[0]);
            if more > rise || ranked > self.group.ceiling {
                break;
            }
            self.extend(cluster + 1, ranked, (later, rise - more), meter)?;
        }
        Ok(())
    }
}
