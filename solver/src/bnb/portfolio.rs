//! The loop that gives turns of counted work to the techniques. `plan.rs` says who leads when.
//!
//! One technique *leads* at a time. Its work builds up a debt to the *rivals*, which is paid in rounds.

use std::convert::Infallible;

use super::limits::Stop;
use super::progress::Progress;
use super::technique::{Next, Technique, Turn};
use super::tuning::{Name, Tuning};

/// A rival's work, from that of the round and what the rivals before it have left. With 0 it has no turn.
pub(super) type Share = fn(&Tuning, u64, u64) -> u64;
pub(super) type Rival<'a> = (Box<dyn Technique<'a> + 'a>, Share);

pub(super) struct Portfolio<'a> {
    rivals: Vec<Rival<'a>>,
    /// The work of the next round, which is due once the rivals are owed as much.
    round: f64,
    owed: f64,
    /// How much the last rounds have narrowed the gap, as a share of it.
    gain: f64,
}

impl<'a> Portfolio<'a> {
    pub(super) fn new(rivals: Vec<Rival<'a>>, tuning: &Tuning) -> Self {
        Self { rivals, round: tuning.first_round as f64, owed: 0.0, gain: 0.0 }
    }

    /// Gives turns to `leader` until it is done, and `pace` times its work to the rivals. Returns its work.
    pub(super) fn lead(
        &mut self,
        mut leader: impl Technique<'a>,
        pace: f64,
        progress: &mut Progress<'a>,
    ) -> Result<u64, Stop> {
        let (tuning, mut led, mut idled) = (progress.tuning, 0, 0);
        loop {
            let is_gaining = pace > 0.0 && self.gain > tuning.good_gain;
            let pace = if is_gaining { pace.max(tuning.leading_pace) } else { pace };
            let until_due = ((self.round - self.owed).max(1.0) / pace).ceil() as u64;
            let (next, work) = give(&mut leader, Turn::of(until_due), progress)?;
            led += work;
            self.owe(work as f64 * pace, progress)?;
            match next {
                Next::Later | Next::Now => idled = 0,
                Next::Idle => {
                    let round = (idled / 8).min(progress.longest_round() / 16).max(tuning.first_round);
                    idled += self.give_round(round, progress)?;
                }
                Next::Done => return Ok(led),
            }
        }
    }

    /// Adds `work` to the debt, and gives the rounds that are then due.
    pub(super) fn owe(&mut self, work: f64, progress: &mut Progress<'a>) -> Result<(), Stop> {
        self.owed += work;
        while self.owed >= self.round {
            progress.catch_up()?;
            let (gap, value) = (progress.value - progress.bound, progress.value);
            self.owed -= self.give_round(self.round as u64, progress)? as f64;
            self.round = (self.round * progress.tuning.round_growth).min(progress.longest_round() as f64);
            self.gain = self.gain.midpoint((value - progress.value) as f64 / gap as f64);
        }
        Ok(())
    }

    /// Leaves the rest of the search to the rivals.
    pub(super) fn finish(&mut self, progress: &mut Progress<'a>) -> Result<Infallible, Stop> {
        loop {
            self.owe(self.round - self.owed + 1.0, progress)?;
        }
    }

    /// Shares about `round` work among the rivals, and returns what they took.
    fn give_round(&mut self, round: u64, progress: &mut Progress<'a>) -> Result<u64, Stop> {
        let start = progress.work;
        for (rival, share) in &mut self.rivals {
            let left = round.saturating_sub(progress.work - start).max(round / 16);
            let work = share(progress.tuning, round, left);
            while work > 0 && give(&mut **rival, Turn::of(work), progress)?.0 == Next::Now {}
        }
        // Even a round in which no rival has anything to do brings the limits nearer.
        progress.spend(1000)?;
        Ok(progress.work - start)
    }

    /// Gives the rival of this name, if there is one, a turn outside the rounds. Returns its work.
    pub(super) fn give(&mut self, name: Name, turn: Turn, progress: &mut Progress<'a>) -> Result<u64, Stop> {
        let rival = self.rivals.iter_mut().find(|(rival, _)| rival.name() == name);
        rival.map_or(Ok(0), |(rival, _)| Ok(give(&mut **rival, turn, progress)?.1))
    }

    /// The same, in advance of what the rivals will be owed.
    pub(super) fn advance(&mut self, name: Name, work: u64, progress: &mut Progress<'a>) -> Result<(), Stop> {
        self.owed -= self.give(name, Turn::of(work), progress)? as f64;
        Ok(())
    }
}

/// One turn, unless the technique is switched off. Returns what it asks for, and its work.
pub(super) fn give<'a>(
    technique: &mut dyn Technique<'a>,
    turn: Turn,
    progress: &mut Progress<'a>,
) -> Result<(Next, u64), Stop> {
    progress.catch_up()?;
    let start = progress.work;
    let next = progress.run_as(technique.name(), |progress| technique.take_turn(turn, progress))?;
    Ok((next.unwrap_or(Next::Done), progress.work - start))
}
