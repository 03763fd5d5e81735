//! Local search as a technique: each core has a search of its own, and they share their best schedule.

use std::sync::Mutex;

use crate::bnb::limits::Stop;
use crate::bnb::progress::Progress;
use crate::bnb::technique::{Next, Technique, Turn};
use crate::bnb::tuning::Name;

pub(crate) trait Local: Default + Send {
    const NAME: Name;

    /// Goes on for a turn. It keeps no large table afterwards.
    fn run(&mut self, turn: Turn, progress: &mut Progress) -> Result<(), Stop>;
}

#[derive(Default)]
pub(crate) struct OnEachCore<L>(Vec<Mutex<L>>);

impl<L: Local> Technique<'_> for OnEachCore<L> {
    fn name(&self) -> Name {
        L::NAME
    }

    fn take_turn(&mut self, turn: Turn, progress: &mut Progress) -> Result<Next, Stop> {
        // A turn that ends at the first lull is mostly short too.
        let is_short = turn.work < progress.tuning.shared_turn || turn.patience < u64::MAX;
        self.0.resize_with(self.0.len().max(progress.limits.cores), Mutex::default);
        let run = |progress: &mut Progress, core: usize| {
            self.0[core].lock().expect("no thread has panicked").run(turn, progress)
        };
        if is_short { run(progress, 0) } else { progress.on_each_core(run).map(drop) }.map(|()| Next::Later)
    }
}
