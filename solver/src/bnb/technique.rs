//! What the portfolio asks of a technique.

use super::limits::Stop;
use super::progress::Progress;
use super::tuning::Name;

/// A way to find schedules or bounds, a turn at a time. It gives what it finds to [`Progress::offer`] and
/// [`Progress::refuted`], counts its work with [`Progress::spend`], and passes their [`Stop`] up with `?`.
pub(crate) trait Technique<'a> {
    fn name(&self) -> Name;

    /// Goes on from where the last turn ended. Other techniques may have moved the value and the bound since.
    fn take_turn(&mut self, turn: Turn, progress: &mut Progress<'a>) -> Result<Next, Stop>;
}

#[derive(Clone, Copy)]
pub(crate) struct Turn {
    /// A turn ends at the first good place after this much work.
    pub(crate) work: u64,
    /// Local search also ends after this much with no gain.
    pub(crate) patience: u64,
}

impl Turn {
    pub(crate) fn of(work: u64) -> Self {
        Self { work, patience: u64::MAX }
    }
}

/// What a technique asks for at the end of a turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Next {
    /// Another turn, when that is due.
    Later,
    /// Another turn at once, as it is now far likelier to end the search than any other technique.
    Now,
    /// Another turn after the others have had some, as it waits for another thread.
    Idle,
    /// It has nothing to do. A leader then ends its stage, and a rival is asked again in the next round.
    Done,
}
