//! Looks for a schedule with its loads in a window, for the criteria that even loads do not serve to the end.

use evenload_problem::Objective;

use super::exchange::Exchange;
use super::window::Window;
use crate::bnb::packing::Packing;
use crate::bnb::progress::{Progress, Stop};

#[derive(Default)]
pub(in crate::bnb) struct Squeeze {
    packing: Packing,
    /// The best value when `packing` was taken from the best schedule.
    value: u128,
    exchange: Exchange,
}

impl Squeeze {
    /// Aims at the bound, and then halfway there, for about `work` in all.
    pub(in crate::bnb) fn run(&mut self, progress: &mut Progress, work: u64) -> Result<(), Stop> {
        let is_even_enough = progress.goal.objective == Objective::Nsswd;
        if is_even_enough || Exchange::start_work(&progress.best).is_none_or(|start| 4 * start > work) {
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
            progress.offer(&self.packing).and(ran)?;
        }
        Ok(())
    }
}
