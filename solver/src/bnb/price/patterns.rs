//! Job sets for one machine, stored end to end.

/// Some jobs of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Part {
    pub(super) kind: u32,
    pub(super) count: u32,
}

/// How many jobs of `kind` are in `parts`.
pub(super) fn count_of(parts: &[Part], kind: u32) -> u32 {
    parts.iter().find(|part| part.kind == kind).map_or(0, |part| part.count)
}

/// Whether `parts` has a job of each kind, or two jobs if they are the same kind.
pub(super) fn holds_pair(parts: &[Part], a: u32, b: u32) -> bool {
    count_of(parts, a) > u32::from(a == b) && count_of(parts, b) > 0
}

#[derive(Clone, Debug, Default)]
pub(super) struct Patterns {
    parts: Vec<Part>,
    /// Where each pattern ends in `parts`, and its load, with any sand.
    ends: Vec<(usize, u64)>,
}

impl Patterns {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn push(&mut self, parts: impl IntoIterator<Item = Part>, load: u64) {
        self.parts.extend(parts);
        self.ends.push((self.parts.len(), load));
    }

    /// A pattern's parts and load.
    pub(super) fn get(&self, index: usize) -> (&[Part], u64) {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before].0);
        (&self.parts[start..self.ends[index].0], self.ends[index].1)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&[Part], u64)> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The patterns at `indices`, in that order.
    pub(super) fn select(&self, indices: impl Iterator<Item = usize>) -> Self {
        let mut selected = Self::default();
        for (parts, load) in indices.map(|index| self.get(index)) {
            selected.push(parts.iter().copied(), load);
        }
        selected
    }
}
