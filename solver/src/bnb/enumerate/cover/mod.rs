//! For few jobs of any size: lists the sets that one machine could hold, and covers the jobs with them.

mod preparation;
mod targets;
mod turn;

use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;
use crate::bnb::shape::Shape;
use crate::bnb::technique::{Next, Technique, Turn};
use crate::bnb::tuning::Name;
use targets::{Targets, listing_work};

/// The search, with one word for a set of jobs or with two.
pub(crate) enum Cover {
    Narrow(Box<Targets<1>>),
    Wide(Box<Targets<2>>),
}

impl Cover {
    /// The search for the whole core, if that has few enough jobs.
    pub(crate) fn suiting(shape: &Shape, progress: &Progress) -> Option<Self> {
        let tuning = progress.tuning;
        let most_work = progress.dossier.map_or(tuning.most_listing_work, |_| tuning.most_saved_listing_work);
        let is_within_reach = || {
            shape.load >= tuning.huge_load
                && (progress.core.machines == 2 || listing_work(progress) < most_work)
        };
        // With very few jobs every set may as well be listed at once.
        (shape.jobs <= 64 || shape.jobs <= 128 && is_within_reach())
            .then(|| Self::starting(progress, shape.jobs <= tuning.plain_jobs))
    }

    /// For 128 jobs at most. With `at_once`, the first target is just below the best schedule.
    pub(crate) fn starting(progress: &Progress, at_once: bool) -> Self {
        match progress.core.sizes.len() {
            0..=64 => Self::Narrow(Box::new(Targets::new(progress, at_once))),
            _ => Self::Wide(Box::new(Targets::new(progress, at_once))),
        }
    }

    /// Goes on for about `work`.
    pub(crate) fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        match self {
            Self::Narrow(targets) => targets.run(progress, work),
            Self::Wide(targets) => targets.run(progress, work),
        }
    }
}

impl Technique<'_> for Cover {
    fn name(&self) -> Name {
        Name::Cover
    }

    fn take_turn(&mut self, turn: Turn, progress: &mut Progress) -> Result<Next, Stop> {
        self.run(progress, turn.work).map(|()| Next::Later)
    }
}
