//! Machines that share known jobs.

use std::ops::Range;
use std::rc::Rc;

use evenload_problem::certificate::MAX_CLUSTERED_MACHINES;

use super::stock::{Mix, Stock, joined};
use super::tiers::{Loads, tiers};

/// A mix with its nominal load. Mixes are dealt in descending order of this pair.
pub(super) type Ranked = (u64, Mix);

#[derive(Clone)]
pub(super) struct Group {
    pub(super) stock: Rc<Stock>,
    /// Those of the first machines. The other machines are *open*.
    pub(super) mixes: Vec<Mix>,
    /// The least that the first one, two and more machines carry together. The last is the total.
    pub(super) floors: Vec<u64>,
    /// No open machine's mix ranks above this.
    pub(super) ceiling: Ranked,
}

impl Group {
    /// With no open machine, the machines are put in the order that is likely to give the highest floors.
    pub(super) fn new(stock: Rc<Stock>, mixes: Vec<Mix>, machines: usize, ceiling: Ranked) -> Self {
        let mut group = Self { floors: vec![0; machines], stock, mixes, ceiling };
        if !group.is_uniform() {
            let (Self { stock, mixes, floors, .. }, mut held) = (&mut group, Mix::default());
            if mixes.len() == machines {
                let others = |mix: &Mix| std::array::from_fn(|cluster| stock.all[cluster] - mix[cluster]);
                mixes.sort_by_cached_key(|mix| {
                    (stock.total + stock.least(&others(mix)) - stock.least(mix), *mix)
                });
            }
            for (floor, &mix) in floors.iter_mut().zip(&*mixes) {
                held = joined(&[held, mix]);
                *floor = stock.least(&held);
            }
        }
        group.floors[machines - 1] = group.stock.total;
        group
    }

    /// Whether all the machines have one mix. Floors then say no more than the total does.
    pub(super) fn is_uniform(&self) -> bool {
        self.open() == 0 && self.mixes.iter().all(|mix| *mix == self.mixes[0])
    }

    pub(super) fn machines(&self) -> usize {
        self.floors.len()
    }

    pub(super) fn open(&self) -> usize {
        self.machines() - self.mixes.len()
    }

    /// The jobs of each cluster that the open machines share.
    pub(super) fn undealt(&self) -> Mix {
        let held = joined(&self.mixes);
        std::array::from_fn(|cluster| self.stock.all[cluster] - held[cluster])
    }

    /// The machines that may hold the largest job of `cluster`, but for those with the same mix as the one before.
    pub(super) fn holders(&self, cluster: usize) -> impl Iterator<Item = usize> {
        let is_first = |place: usize| place == 0 || self.mixes[place - 1] != self.mixes[place];
        let count = self.stock.jobs[self.stock.cluster(cluster).start].count as u16;
        (0..self.mixes.len()).filter(move |&place| self.mixes[place][cluster] >= count && is_first(place))
    }

    /// The number of machines above each border between two tiers.
    pub(super) fn borders(&self) -> impl Iterator<Item = usize> {
        let ends = tiers(&self.floors).scan(0, |above, tier| {
            *above += tier.machines;
            Some(*above)
        });
        ends.take_while(|&end| end < self.machines())
    }

    /// The most even loads beside `outside` if the first `machines` carry `more` above their floor, if they can.
    pub(super) fn raised(&self, machines: usize, more: u64, outside: Loads) -> Option<Loads> {
        let mut floors = [0; MAX_CLUSTERED_MACHINES];
        floors[..self.machines()].copy_from_slice(&self.floors);
        floors[machines - 1] = floors[machines - 1].saturating_add(more);
        (floors[machines - 1] <= self.stock.total).then(|| outside.above(&floors[..self.machines()]))
    }

    /// The group of the machines at `places` with `jobs`, and that of the others with the other jobs.
    pub(super) fn split(&self, places: Range<usize>, jobs: u128) -> [Self; 2] {
        let (inside, others) =
            (&self.mixes[places.clone()], [&self.mixes[..places.start], &self.mixes[places.end..]]);
        let part =
            |jobs, mixes, machines| Self::new(self.stock.only(jobs).into(), mixes, machines, self.ceiling);
        [
            part(jobs, inside.to_vec(), inside.len()),
            part(!jobs, others.concat(), self.machines() - inside.len()),
        ]
    }
}
