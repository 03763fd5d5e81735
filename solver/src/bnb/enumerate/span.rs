//! Where a cover search stands, and the steps of a certificate that say so.

use evenload_problem::certificate::{Hold, Step};
use evenload_problem::draft::Piece;

use super::jobs::{Jobs, Layout};

/// A set's charge and jobs, by which the sets are in order.
pub(super) type Rank<const WORDS: usize> = (i64, Jobs<WORDS>);

/// What is left of a search: all that comes after its marks, but for the later sets of the first `floor` levels.
#[derive(Clone, Default)]
pub(super) struct Span<const WORDS: usize> {
    /// One for each level, from the top down.
    pub(super) marks: Vec<Mark<WORDS>>,
    pub(super) floor: usize,
    /// The sets of level `floor` from this one on are not part of it either.
    pub(super) until: Option<Rank<WORDS>>,
}

/// The set that a level has come to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Mark<const WORDS: usize> {
    /// The level's family is the sets with this job, or else all.
    pub(super) job: Option<usize>,
    pub(super) rank: Rank<WORDS>,
    /// Whether all that is below the set has been tried, or left to others. Only the last mark can be done.
    pub(super) is_done: bool,
}

impl<const WORDS: usize> Mark<WORDS> {
    fn of(hold: &Hold, layout: &Layout<WORDS>) -> Option<Self> {
        let run = |kind: usize, jobs: usize| {
            let fits = jobs <= layout.kinds.get(kind)?.count as usize;
            fits.then(|| Jobs::run(layout.firsts[kind], jobs))
        };
        let mut runs = hold.jobs.chunk_by(usize::eq).map(|jobs| run(jobs[0], jobs.len()));
        let rank = (hold.charge, runs.try_fold(Jobs::NONE, |jobs, run| Some(jobs | run?))?);
        let job = hold.family.map_or(Some(None), |kind| layout.firsts.get(kind).copied().map(Some))?;
        Some(Self { job, rank, is_done: false })
    }

    /// The step whose cases are the sets before this one, the set itself, and those after it.
    pub(super) fn hold(&self, layout: &Layout<WORDS>) -> Step {
        let ((charge, jobs), family) = (self.rank, self.job.map(|job| layout.kind_of[job]));
        Step::Hold(Hold { charge, jobs: layout.kinds_of(jobs), family })
    }
}

impl<const WORDS: usize> Span<WORDS> {
    /// The first cases of `piece`, as far as one search can take them, unless no search of ours could have left them.
    pub(super) fn of(piece: &Piece, layout: &Layout<WORDS>) -> Option<Self> {
        let mut span = Self::default();
        for (step, case) in piece.route().get(1..)? {
            let Step::Hold(hold) = step else { return None };
            let (mark, passed) = (Mark::of(hold, layout)?, span.marks.pop_if(|last| last.is_done));
            passed.is_none_or(|passed| passed.job == mark.job).then_some(())?;
            if *case == 0 {
                (span.floor, span.until) = (span.marks.len(), Some(mark.rank));
            }
            span.marks.push(if *case == 0 { passed? } else { Mark { is_done: *case == 2, ..mark } });
        }
        if let foreign @ 1.. = span.cases().saturating_sub(piece.cases()) {
            (span.floor, span.until) = (span.floor + foreign, None);
        }
        Some(span)
    }

    /// How many open cases it is: the first, and the later sets of each level that has a set in hand.
    pub(super) fn cases(&self) -> usize {
        self.marks.iter().filter(|mark| !mark.is_done).count() + 1 - self.floor
    }

    /// The steps that take a proof from this span to the later `marks`, none of which is done.
    pub(super) fn steps_to(&self, marks: &[Mark<WORDS>], layout: &Layout<WORDS>) -> Vec<Step> {
        let same = self.marks.iter().zip(marks).take_while(|(old, new)| old == new).count();
        let closed = self.marks[same..].iter().filter(|mark| !mark.is_done).map(|_| Step::Search);
        let opened = marks[same..].iter().flat_map(|mark| [mark.hold(layout), Step::Search]);
        closed.chain(opened).collect()
    }
}
