//! Job sets for one machine, stored end to end.

/// Some jobs of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lot {
    pub(crate) kind: u32,
    pub(crate) count: u32,
}

/// How many jobs of `kind` are in `lots`.
pub(crate) fn count_of(lots: &[Lot], kind: u32) -> u32 {
    lots.iter().find(|lot| lot.kind == kind).map_or(0, |lot| lot.count)
}

/// Whether `lots` has a job of each kind, or two jobs if they are the same kind.
pub(crate) fn holds_pair(lots: &[Lot], a: u32, b: u32) -> bool {
    count_of(lots, a) > u32::from(a == b) && count_of(lots, b) > 0
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Patterns {
    lots: Vec<Lot>,
    /// Where each pattern ends in `lots`, and its load, with any sand.
    ends: Vec<(usize, u64)>,
}

impl Patterns {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn push(&mut self, lots: impl IntoIterator<Item = Lot>, load: u64) {
        self.lots.extend(lots);
        self.ends.push((self.lots.len(), load));
    }

    /// A pattern's parts and load.
    pub(crate) fn get(&self, index: usize) -> (&[Lot], u64) {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before].0);
        (&self.lots[start..self.ends[index].0], self.ends[index].1)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[Lot], u64)> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The patterns at `indices`, in that order.
    pub(crate) fn select(&self, indices: impl Iterator<Item = usize>) -> Self {
        let mut selected = Self::default();
        for (lots, load) in indices.map(|index| self.get(index)) {
            selected.push(lots.iter().copied(), load);
        }
        selected
    }
}
