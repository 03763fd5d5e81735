//! The cover search for one target, on every core and over as many turns as it needs.

use std::time::Duration;

use evenload_problem::certificate::Step;

use super::jobs::Set;
use super::search::{Backtrack, Ground, Path, Rest};
use super::span::Span;
use crate::bnb::desk::{Desk, Receipt, Taken};
use crate::bnb::limits::{Halt, Stop, unless_halted};
use crate::bnb::progress::Progress;
use crate::bnb::target::Target;

/// A shorter list is searched before other threads could start.
const LEAST_SHARED_SETS: usize = 200;
/// How long a thread sleeps while it waits for a case from another thread, and from another process.
const NAPS: [Duration; 2] = [Duration::from_micros(50), Duration::from_millis(2)];

pub(crate) struct Round<const WORDS: usize> {
    sets: Vec<Set<WORDS>>,
    top: Rest<WORDS>,
}

impl<const WORDS: usize> Round<WORDS> {
    /// Every schedule that meets `target` is made of `sets`, with charges that add up to `budget` at most.
    pub(crate) fn new(
        ground: &Ground<WORDS>,
        mut sets: Vec<Set<WORDS>>,
        target: Target,
        budget: i64,
        progress: &mut Progress,
    ) -> Result<Self, Stop> {
        // This merges runs that are in order already.
        sets.sort();
        progress.spend(300 + 20 * sets.len() as u64)?;
        Ok(Self { sets, top: Rest { jobs: ground.layout.all, target, budget } })
    }

    pub(super) fn bytes(&self) -> usize {
        self.sets.capacity() * size_of::<Set<WORDS>>()
    }

    /// Whether about `work` on this thread is enough to try every cover.
    pub(crate) fn finishes(
        &self,
        ground: &Ground<WORDS>,
        work: u64,
        progress: &mut Progress,
    ) -> Result<bool, Stop> {
        let (path, end) = (&mut self.start(ground, progress), progress.work.saturating_add(work));
        let ended = Backtrack::new(ground, &self.sets, path, (end, None), progress).explore(0, progress);
        Ok(unless_halted(ended)?.is_some())
    }

    fn start(&self, ground: &Ground<WORDS>, progress: &Progress) -> Path<WORDS> {
        let mut path = Path::new(self.top);
        path.follow(ground.layout, progress);
        path
    }

    /// Works for about `work` on the draft of `desk`, whose number is `draft`. If that closes it, this is the receipt.
    pub(super) fn run(
        &self,
        ground: &Ground<WORDS>,
        (desk, draft): (&Desk, u32),
        work: u64,
        progress: &mut Progress,
    ) -> Result<Option<Receipt>, Stop> {
        let end = progress.work.saturating_add(work);
        let threads = if self.sets.len() < LEAST_SHARED_SETS { 1 } else { progress.limits.cores };
        let turn = |progress: &mut Progress, _| {
            while progress.work < end {
                match desk.take() {
                    Some(taken) if taken.ticket.draft != draft => desk.put_back(taken.ticket),
                    Some(taken) => match self.work_on(ground, (desk, threads), taken, end, progress)? {
                        Receipt::Open | Receipt::Over => continue,
                        closed => return Ok(Some(closed)),
                    },
                    None if desk.is_busy() || desk.is_shared() => {
                        let nap = NAPS[usize::from(!desk.is_busy())];
                        std::thread::sleep(nap);
                        progress.spend(nap.as_nanos() as u64)?;
                        continue;
                    }
                    None => {}
                }
                break;
            }
            Ok(None)
        };
        if threads == 1 {
            turn(progress, 0)
        } else {
            Ok(progress.on_each_core(turn)?.into_iter().flatten().next())
        }
    }

    /// Searches one part until it is closed, or else until somebody calls for a case or the work reaches `end`.
    fn work_on(
        &self,
        ground: &Ground<WORDS>,
        (desk, threads): (&Desk, usize),
        Taken { ticket, piece, value }: Taken,
        end: u64,
        progress: &mut Progress,
    ) -> Result<Receipt, Stop> {
        let Some(span) = Span::of(&piece, ground.layout) else { return Ok(desk.give_up(ticket)) };
        let (start, path) = (progress.work, &mut self.start(ground, progress));
        let mut search = Backtrack::new(ground, &self.sets, path, (end, Some(desk)), progress);
        let ended = search.resume(0, &span, progress);
        let steps = match ended {
            Ok(()) => vec![Step::Search; span.cases()],
            Err(Halt::Stopped(Stop::Proved)) => return Err(Stop::Proved),
            Err(Halt::Overtime | Halt::Stopped(_)) => span.steps_to(&search.marks(), ground.layout),
            Err(Halt::Full | Halt::Astray) => return Ok(desk.give_up(ticket)),
        };
        let cases = steps.iter().fold(piece.cases(), |cases, step| cases - 1 + step.cases());
        let held_for = (value.min(progress.value - 1), progress.work - start);
        let receipt = desk.hand_in(&ticket, steps, held_for, progress.limits.proof_bytes);
        if let Receipt::Open = receipt {
            // The last case is the untried sets of the span's first level. To pass all of them between processes
            // would leave only one with work, so each gets some. The earlier sets have far more below them,
            // the more so the more machines are left.
            let is_whole = desk.is_shared() && span.cases() == piece.cases();
            let untried = if is_whole { search.untried(span.floor).count() } else { 0 };
            match (cases > 1 && desk.wants_case(threads)).then_some(untried) {
                None => desk.put_back(ticket),
                Some(0..3) => {
                    desk.give_away(&ticket);
                    desk.put_back(ticket);
                }
                Some(_) => {
                    let kept = untried.div_ceil(progress.core.machines.saturating_sub(span.floor).max(3));
                    let middle = search.untried(span.floor).nth(kept).expect("they have been counted");
                    desk.divide_last(ticket, middle.hold(ground.layout));
                }
            }
        }
        unless_halted(ended).map(|_| receipt)
    }
}
