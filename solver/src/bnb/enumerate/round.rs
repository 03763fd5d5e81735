//! The cover search for one target, on every core and over as many turns as it needs.

use std::time::Duration;

use evenload_problem::certificate::Step;

use super::jobs::Set;
use super::search::{Backtrack, Ground, Path, Rest};
use super::span::{Mark, Span};
use crate::bnb::desk::{Desk, Receipt, Taken};
use crate::bnb::limits::{Halt, Stop, unless_halted};
use crate::bnb::progress::Progress;
use crate::bnb::target::Target;

/// A shorter list is searched before other threads could start.
const LEAST_SHARED_SETS: usize = 200;
/// How long a thread sleeps while it waits for a case.
const NAP: Duration = Duration::from_micros(50);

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
        let (ended, _) =
            self.search(ground, &Span::default(), (progress.work.saturating_add(work), None), progress);
        Ok(unless_halted(ended)?.is_some())
    }

    /// Searches `span` until the work `end`, or until a desk calls. If that cuts it short, the marks say where.
    fn search(
        &self,
        ground: &Ground<WORDS>,
        span: &Span<WORDS>,
        (end, desk): (u64, Option<&Desk>),
        progress: &mut Progress,
    ) -> (Result<(), Halt>, Vec<Mark<WORDS>>) {
        let mut path = Path::new(self.top);
        path.follow(ground.layout, progress);
        let mut search = Backtrack::new(ground, &self.sets, &mut path, (end, desk), progress);
        (search.resume(0, span, progress), search.into_marks())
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
                    None if desk.is_busy() => {
                        std::thread::sleep(NAP);
                        progress.spend(NAP.as_nanos() as u64)?;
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
        let (start, span) = (progress.work, Span::of(&piece, ground.layout));
        let searched = span.map(|span| (self.search(ground, &span, (end, Some(desk)), progress), span));
        let (steps, ended) = match searched {
            Some(((Ok(()), _), _)) => (vec![Step::Search; piece.cases()], Ok(())),
            Some(((Err(Halt::Stopped(Stop::Proved)), _), _)) => return Err(Stop::Proved),
            Some(((Err(halt @ (Halt::Overtime | Halt::Stopped(_))), marks), span)) => {
                (span.steps_to(&marks, ground.layout), Err(halt))
            }
            _ => {
                desk.give_up(ticket);
                return Ok(Receipt::Over);
            }
        };
        let cases = steps.iter().fold(piece.cases(), |cases, step| cases - 1 + step.cases());
        let held_for = (value.min(progress.value - 1), progress.work - start);
        let receipt = desk.hand_in(&ticket, steps, held_for, progress.limits.proof_bytes);
        if let Receipt::Open = receipt {
            // The part that is put back last is taken first.
            if cases > 1 && desk.wants_case(threads) {
                desk.give_away(&ticket);
            }
            desk.put_back(ticket);
        }
        unless_halted(ended).map(|_| receipt)
    }
}
