//! Where a cover search stands, and the steps of a certificate that say so.

use evenload_problem::certificate::{Hold, Step};
use evenload_problem::draft::Piece;

use super::jobs::{Jobs, Layout};

/// What is left of a search: all that comes after its marks, but for the later sets of the first `floor` levels.
#[derive(Clone, Default)]
pub(super) struct Span<const WORDS: usize> {
    /// One for each level, from the top down.
    pub(super) marks: Vec<Mark<WORDS>>,
    pub(super) floor: usize,
}

/// The set that a level has come to.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Mark<const WORDS: usize> {
    /// The level's family is the sets with this job, or else all.
    pub(super) job: Option<usize>,
    /// The set's charge and jobs.
    pub(super) rank: (i64, Jobs<WORDS>),
    /// Whether all that is below the set has been tried, or left to others. Only the last mark can be done.
    pub(super) is_done: bool,
}

impl<const WORDS: usize> Span<WORDS> {
    /// The cases of `piece`, unless no search of ours could have left them.
    pub(super) fn of(piece: &Piece, layout: &Layout<WORDS>) -> Option<Self> {
        let mut marks: Vec<Mark<WORDS>> = Vec::new();
        for (step, case) in piece.route().get(1..)? {
            let (Step::Hold(hold), 1..) = (step, case) else { return None };
            let run = |kind: usize, jobs: usize| {
                let fits = jobs <= layout.kinds.get(kind)?.count as usize;
                fits.then(|| Jobs::run(layout.firsts[kind], jobs))
            };
            let mut runs = hold.jobs.chunk_by(usize::eq).map(|jobs| run(jobs[0], jobs.len()));
            let rank = (hold.charge, runs.try_fold(Jobs::NONE, |jobs, run| Some(jobs | run?))?);
            let job = hold.family.map_or(Some(None), |kind| layout.firsts.get(kind).copied().map(Some))?;
            marks.last().is_none_or(|last| !last.is_done).then_some(())?;
            marks.push(Mark { job, rank, is_done: *case == 2 });
        }
        let open_levels = marks.iter().filter(|mark| !mark.is_done).count();
        Some(Self { floor: (open_levels + 1).checked_sub(piece.cases())?, marks })
    }

    /// The steps that take a proof from this span to the later `marks`, none of which is done.
    pub(super) fn steps_to(&self, marks: &[Mark<WORDS>], layout: &Layout<WORDS>) -> Vec<Step> {
        let same = self.marks.iter().zip(marks).take_while(|(old, new)| old == new).count();
        let closed = self.marks[same..].iter().filter(|mark| !mark.is_done).map(|_| Step::Search);
        let opened = marks[same..].iter().flat_map(|&Mark { job, rank: (charge, jobs), .. }| {
            let family = job.map(|job| layout.kind_of[job]);
            [Step::Hold(Hold { charge, jobs: layout.kinds_of(jobs), family }), Step::Search]
        });
        closed.chain(opened).collect()
    }
}
