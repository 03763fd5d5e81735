//! The job sets that are left to a case once prices have ruled out the others.

use crate::{Limit, Reason};

/// The most kinds in the sets of all the lists from the root to a case.
const MAX_PARTS: usize = 1 << 23;

/// Some jobs of one kind: its number, and how many.
pub(crate) type Part = (u32, u32);

/// Is shown a job set, its load and its charge.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[Part], u64, i64) -> Result<(), Reason>;

#[derive(Debug, Default)]
pub(crate) struct List {
    parts: Vec<Part>,
    /// Where each set ends in `parts`.
    ends: Vec<u32>,
    /// The parts of the lists above, which other cases still need.
    held: usize,
}

impl List {
    /// An empty list, to take the place of `above`.
    pub(crate) fn below(above: Option<&Self>) -> Self {
        Self { held: above.map_or(0, |above| above.held + above.parts.len()), ..Self::default() }
    }

    pub(crate) fn push(&mut self, set: &[Part]) -> Result<(), Reason> {
        self.parts.extend_from_slice(set);
        self.ends.push(self.parts.len() as u32);
        Limit::Memory.require(self.held + self.parts.len() <= MAX_PARTS)
    }

    pub(crate) fn sets(&self) -> impl Iterator<Item = &[Part]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.parts[start as usize..end as usize])
    }
}
