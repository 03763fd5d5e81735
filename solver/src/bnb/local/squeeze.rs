//! Looks for a schedule with its loads in a window, for the criteria that even loads do not serve to the end.

use evenload_problem::Objective;

use super::cores::Local;
use super::exchange::Exchange;
use super::window::Window;
use crate::bnb::limits::Stop;
use crate::bnb::packing::Packing;
use crate::bnb::progress::Progress;
use crate::bnb::technique::Turn;
use crate::bnb::tuning::Name;

#[derive(Default)]
pub(crate) struct Squeeze {
    packing: Packing,
    /// The best value when `packing` was taken from the best schedule.
    value: u128,
    exchange: Exchange,
}

impl Local for Squeeze {
    const NAME: Name = Name::Squeeze;

    /// Aims at the bound, and then halfway there, for about `work` in all.
    fn run(&mut self, Turn { work, .. }: Turn, progress: &mut Progress) -> Result<(), Stop> {
        let is_even_enough = progress.goal.objective == Objective::Nsswd;
        if is_even_enough
            || work == 0
            || Exchange::start_work(&progress.best, progress).is_none_or(|start| 4 * start > work)
        {
            return Ok(());
        }
        for share in [0, 1] {
            let value = progress.bound + (progress.value - progress.bound) * share / 2;
            let target = progress.goal.target(value);
            if self.value != progress.value {
                (self.packing, self.value) = (progress.best.clone(), progress.value);
            }
            let ran = self.exchange.run(
                &mut self.packing,
                Some(Window::of(target, &progress.best)),
                work / 2,
                progress,
            );
            self.exchange.release();
            progress.offer(&self.packing).and(ran)?;
        }
        Ok(())
    }
}
