//! The job sets that are left to a case once prices have ruled out the others.

use crate::exact::Exact;
use crate::jobs::Part;
use crate::{Budget, Held, Reason};

/// Is shown a job set, its load and its charge.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&[Part], u64, i64) -> Result<(), Reason>;

pub(crate) struct List<'b> {
    parts: Held<'b, Part>,
    /// Where each set ends in `parts`.
    ends: Held<'b, u32>,
}

impl<'b> List<'b> {
    pub(crate) fn new(budget: &'b Budget<'b>) -> Self {
        Self { parts: budget.empty(), ends: budget.empty() }
    }

    pub(crate) fn push(&mut self, set: &[Part]) -> Result<(), Reason> {
        self.parts.extend(set.iter().copied())?;
        self.ends.push(self.parts.len().to()?)
    }

    pub(crate) fn sets(&self) -> impl Iterator<Item = &[Part]> {
        let starts = std::iter::once(&0).chain(&*self.ends);
        starts.zip(&*self.ends).map(|(&start, &end)| &self.parts[start as usize..end as usize])
    }
}
