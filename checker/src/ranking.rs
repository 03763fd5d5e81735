//! A cover search in cases, so that it can be paused and shared. The job sets are listed once, in a fixed order, and
//! each `hold` says where in that order the first set of a family is.
//!
//! A case is the schedules that meet its marks in turn. A mark is about the machines that no earlier mark has filled.

use std::rc::Rc;

use evenload_problem::certificate::{Hold, MAX_RANKED_JOBS};

use crate::bits::Bits;
use crate::charges::Charges;
use crate::exact::Exact;
use crate::search::{Family, Search, Set};
use crate::{Held, Reason};

const WORDS: usize = MAX_RANKED_JOBS / 64;

pub(crate) struct Ranking<'b> {
    pub(crate) search: Rc<Search<'b, WORDS>>,
    pub(crate) marks: Held<'b, Mark>,
}

/// Where the first set of a family is, among the machines' sets.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    /// A charge and a set of jobs.
    pub(crate) rank: (i64, Bits<WORDS>),
    /// The family is the sets with this job, or all.
    pub(crate) job: Option<usize>,
    pub(crate) side: Side,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    /// A machine has the set of this rank, and is thereby filled.
    At,
    /// Later, or no machine has a set of the family.
    After,
}

impl Mark {
    /// Whether no machine that was not yet filled has `set`.
    fn bars(&self, set: &Set<WORDS>) -> bool {
        let is_too_early = match self.side {
            Side::Before => false,
            Side::At => (set.charge, set.jobs) < self.rank,
            Side::After => (set.charge, set.jobs) <= self.rank,
        };
        is_too_early && self.job.is_none_or(|job| set.jobs.has(job))
    }
}

impl<'b> Ranking<'b> {
    pub(crate) fn new(charges: &Charges<'_, 'b>) -> Result<Self, Reason> {
        Ok(Self { search: Rc::new(Search::list(charges, None)?), marks: charges.case.budget.empty() })
    }

    pub(crate) fn copy(&self) -> Result<Self, Reason> {
        Ok(Self { search: Rc::clone(&self.search), marks: self.marks.copy()? })
    }

    pub(crate) fn mark(&mut self, hold: &Hold, side: Side) -> Result<(), Reason> {
        let Search { budget, kinds, first_bits, .. } = &*self.search;
        let bits = |kind: usize, jobs: usize| match kinds.get(kind) {
            Some(have) if jobs <= have.count => Ok(first_bits[kind]..first_bits[kind].plus(jobs)?),
            _ => Err(Reason::NoSuchJobs),
        };
        if !hold.jobs.is_sorted() {
            return Err(Reason::NoSuchJobs);
        }
        budget.spend_each(hold.jobs.len(), 16)?;
        let runs = budget.try_collect(hold.jobs.chunk_by(usize::eq).map(|run| bits(run[0], run.len())))?;
        let rank = (hold.charge, Bits::from_iter(runs.iter().cloned().flatten()));
        let job = hold.family.map(|kind| bits(kind, 1)).transpose()?.map(|bits| bits.start);
        // The new mark bars all that such a one does.
        let is_implied = |last: &Mark| last.side == Side::After && last.job == job && last.rank < rank;
        if side != Side::Before && self.marks.last().is_some_and(is_implied) {
            self.marks.pop();
        }
        self.marks.push_tight(Mark { rank, job, side })
    }

    /// Shows that no schedule meets the marks.
    pub(crate) fn close(&self) -> Result<(), Reason> {
        let search = &*self.search;
        let (mut rest, mut needed) = (search.all, None);
        for &Mark { rank, job, side } in self.marks.iter() {
            let end = search.sets.partition_point(|set| (set.charge, set.jobs) < rank);
            match side {
                Side::Before => needed = Some(Family { end, job }),
                Side::At => {
                    let set = search.sets.get(end).filter(|set| (set.charge, set.jobs) == rank);
                    let Some(Some(left)) = set.map(|set| search.after(&rest, set)).transpose()? else {
                        return Ok(());
                    };
                    // The set that was needed may be this one.
                    (rest, needed) = (left, None);
                }
                Side::After => {}
            }
        }
        let mut offered = search.budget.empty();
        search.budget.spend_each(search.sets.len(), 4)?;
        for (index, set) in search.sets.iter().enumerate().filter(|(_, set)| rest.has_jobs_of(set)) {
            search.budget.spend_each(self.marks.len(), 4)?;
            if !self.marks.iter().any(|mark| mark.bars(set)) {
                offered.push(index.to()?)?;
            }
        }
        search.refute(&rest, [&[], &offered], needed)
    }
}
