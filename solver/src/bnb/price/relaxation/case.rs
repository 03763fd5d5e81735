//! A node of the search tree: the jobs as branching has joined them, and what it has forbidden.
//! Kinds are numbered as the certificate numbers them.

use std::sync::Arc;

use evenload_problem::certificate::{Cap, Measure, Step};

use super::list::List;
use super::patterns::Lot;
use crate::bnb::reduce::Kind;
use crate::bnb::target::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Branch,
    Cut,
    Dormant,
}

/// A cap in force.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) cap: Cap,
    /// What a job of each kind adds to a count of jobs. Empty for a cap on loads.
    pub(crate) weights: Arc<[u32]>,
    /// A cut has no row in the LP once it has stopped binding.
    pub(crate) role: Role,
}

impl Rule {
    pub(crate) fn is_on_loads(&self) -> bool {
        self.cap.measure == Measure::Load
    }

    /// Whether a machine with this measure is one that the cap counts.
    pub(crate) fn counts_measure(&self, measure: u64) -> bool {
        self.cap.above == (measure > self.cap.limit)
    }

    pub(crate) fn counts(&self, lots: &[Lot], load: u64) -> bool {
        let jobs = || lots.iter().map(|lot| u64::from(lot.count * self.weights[lot.kind as usize])).sum();
        self.counts_measure(if self.is_on_loads() { load } else { jobs() })
    }
}

/// A way to split a case in two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Branch {
    /// The cap holds, or it does not.
    Cap(Cap),
    /// A job of each kind share a machine, or none do.
    Pair(u32, u32),
}

impl Branch {
    pub(crate) fn step(self) -> Step {
        match self {
            Self::Cap(cap) => Step::Cap(cap),
            Self::Pair(a, b) => Step::Pair(a as usize, b as usize),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) kinds: Vec<Kind>,
    /// The two kinds that each joined kind was made of. Joined kinds come last.
    pub(crate) joined: Vec<(u32, u32)>,
    pub(crate) apart: Vec<(u32, u32)>,
    pub(crate) rules: Vec<Rule>,
    /// If there is a list, each machine holds one of its sets.
    pub(crate) list: Option<Arc<List>>,
}

impl Case {
    pub(crate) fn new(kinds: Vec<Kind>) -> Self {
        Self { kinds, joined: Vec::new(), apart: Vec::new(), rules: Vec::new(), list: None }
    }

    pub(crate) fn is_unbranched(&self) -> bool {
        self.joined.is_empty() && self.apart.is_empty() && self.rules.is_empty() && self.list.is_none()
    }

    /// The first or the second half of this case.
    pub(crate) fn half(&self, branch: Branch, is_first: bool, machines: usize) -> Self {
        let mut half = self.clone();
        half.list.take_if(|_| matches!(branch, Branch::Pair(..)));
        match (branch, is_first) {
            (Branch::Cap(cap), true) => half.impose(cap, Role::Branch),
            (Branch::Cap(cap), false) => half
                .impose(Cap { above: !cap.above, at_most: machines - cap.at_most - 1, ..cap }, Role::Branch),
            (Branch::Pair(a, b), true) => half.join(a, b),
            (Branch::Pair(a, b), false) => half.apart.push((a, b)),
        }
        half
    }

    pub(crate) fn impose(&mut self, cap: Cap, role: Role) {
        let weights = match cap.measure {
            Measure::JobsFrom(size) => self.kinds.iter().map(|kind| u32::from(kind.size >= size)).collect(),
            Measure::Among(kinds) => {
                (0..self.kinds.len()).map(|kind| u32::from(kinds.contains(&kind))).collect()
            }
            _ => Arc::default(),
        };
        self.rules.push(Rule { cap, weights, role });
    }

    fn join(&mut self, a: u32, b: u32) {
        let new = self.kinds.len() as u32;
        self.kinds[a as usize].count -= 1;
        self.kinds[b as usize].count -= 1;
        self.kinds.push(Kind { size: self.kinds[a as usize].size + self.kinds[b as usize].size, count: 1 });
        self.joined.push((a, b));
        for rule in self.rules.iter_mut().filter(|rule| !rule.is_on_loads()) {
            let weight = rule.weights[a as usize] + rule.weights[b as usize];
            rule.weights = rule.weights.iter().copied().chain([weight]).collect();
        }
        for index in 0..self.apart.len() {
            let (x, y) = self.apart[index];
            for (member, other) in [(x, y), (y, x)] {
                if (member == a || member == b) && !self.apart.contains(&(new, other)) {
                    self.apart.push((new, other));
                }
            }
        }
        self.apart.retain(|&(x, y)| self.kinds[x as usize].count.min(self.kinds[y as usize].count) > 0);
    }

    /// Takes the jobs of one machine out of the case.
    pub(crate) fn remove(&mut self, lots: &[Lot], load: u64) {
        lots.iter().for_each(|lot| self.kinds[lot.kind as usize].count -= lot.count);
        for rule in self.rules.iter_mut().filter(|rule| rule.counts(lots, load)) {
            rule.cap.at_most = rule.cap.at_most.saturating_sub(1);
        }
    }

    pub(crate) fn has_jobs_for(&self, lots: &[Lot]) -> bool {
        lots.iter().all(|lot| lot.count <= self.kinds[lot.kind as usize].count)
    }

    /// What the jobs of `lots` add up to.
    pub(crate) fn size_of(&self, lots: &[Lot]) -> u64 {
        lots.iter().map(|lot| self.kinds[lot.kind as usize].size * u64::from(lot.count)).sum()
    }

    pub(crate) fn jobs(&self) -> usize {
        self.kinds.iter().map(|kind| kind.count as usize).sum()
    }

    /// At least the number of jobs that fit in a load of `high`.
    pub(crate) fn most_jobs(&self, high: u64) -> u64 {
        let (mut room, first_joined) = (high, self.kinds.len() - self.joined.len());
        let fitting = self.kinds[..first_joined].iter().rev().map_while(|kind| {
            let count = (kind.size <= room).then(|| u64::from(kind.count).min(room / kind.size))?;
            room -= count * kind.size;
            Some(count)
        });
        fitting.sum::<u64>() + self.joined.len() as u64
    }

    /// The numbers of the kinds that have a job left.
    pub(crate) fn live_kinds(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.kinds.len() as u32).filter(|&kind| self.kinds[kind as usize].count > 0)
    }

    /// The sizes of the original jobs in `lots`.
    pub(crate) fn sizes(&self, lots: &[Lot]) -> Vec<u64> {
        let first_joined = self.kinds.len() - self.joined.len();
        let mut open: Vec<u32> = lots.iter().flat_map(|lot| (0..lot.count).map(|_| lot.kind)).collect();
        let mut sizes = Vec::with_capacity(open.len());
        while let Some(kind) = open.pop() {
            match (kind as usize).checked_sub(first_joined) {
                Some(index) => open.extend(<[u32; 2]>::from(self.joined[index])),
                None => sizes.push(self.kinds[kind as usize].size),
            }
        }
        sizes
    }

    /// `target` with what the caps imply for every load, if it can still be reached.
    pub(crate) fn narrow(&self, mut target: Target) -> Option<Target> {
        let machines = target.machines;
        for Rule { cap, .. } in
            self.rules.iter().filter(|rule| rule.is_on_loads() && rule.cap.at_most < machines)
        {
            match (cap.above, cap.at_most) {
                (false, 0) => target.low = target.low.max(cap.limit + 1),
                (true, 0) => target.high = target.high.min(cap.limit),
                (false, _) => target.has_load_from(cap.limit + 1),
                (true, _) => target.has_load_up_to(cap.limit),
            }
        }
        target.is_reachable().then_some(target)
    }

    /// Whether `target` is out of reach once each job of at least the mean has a machine to itself.
    pub(crate) fn fails_level(&self, mut target: Target) -> bool {
        let mean = |target: &Target| target.total.div_ceil(target.machines as u64);
        if self.kinds.iter().all(|kind| kind.count == 0 || kind.size < mean(&target)) {
            return false;
        }
        let mut kinds = self.kinds.clone();
        kinds.sort_unstable_by_key(|kind| std::cmp::Reverse(kind.size));
        for size in kinds.iter().flat_map(|kind| (0..kind.count).map(|_| kind.size)) {
            if size < mean(&target) {
                break;
            }
            let Some(rest) = target.after(size) else { return true };
            target = rest;
        }
        false
    }
}
