//! Some open cases of a proof, and the way to them from the first case.

#![deny(clippy::arithmetic_side_effects)]

use serde::{Deserialize, Serialize};

use crate::certificate::Step;

/// Open cases that follow each other in a proof. The next step is for the first of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Piece {
    route: Vec<(Step, usize)>,
    cases: usize,
}

/// A step has come after the last case was closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the proof goes on after its last case is closed")]
pub struct Surplus;

impl Piece {
    /// The first case of a proof, and so all of it.
    pub const WHOLE: Self = Self { route: Vec::new(), cases: 1 };

    /// The steps above the first open case, from the top down. Each has the number of its case that leads there.
    pub fn route(&self) -> &[(Step, usize)] {
        &self.route
    }

    /// How many cases are open.
    pub fn cases(&self) -> usize {
        self.cases
    }

    /// Applies `step` to the first open case.
    pub fn advance(&mut self, step: &Step) -> Result<(), Surplus> {
        self.cases = self.cases.checked_sub(1).ok_or(Surplus)?.saturating_add(step.cases());
        if step.cases() > 0 {
            self.route.push((step.clone(), 0));
            return Ok(());
        }
        while let Some((above, case)) = self.route.last_mut() {
            *case = case.saturating_add(1);
            if *case < above.cases() {
                break;
            }
            self.route.pop();
        }
        // A long cover search would otherwise have a step in its route for each time that it has paused.
        if let [.., (Step::Hold(earlier), 2), (Step::Hold(later), 1..)] = &self.route[..]
            && earlier.family == later.family
            && earlier.rank(later).is_le()
        {
            self.route.swap_remove(self.route.len().saturating_sub(2));
        }
        Ok(())
    }

    /// Takes the first `cases` open cases out, as a piece of their own.
    pub fn take_first(&mut self, cases: usize) -> Result<Self, Surplus> {
        let first = Self { route: self.route.clone(), cases };
        (0..cases).try_for_each(|_| self.advance(&Step::Level)).map(|()| first)
    }

    /// Takes the last open case out, as a piece of its own. It is the one nearest to the top of the proof.
    pub fn take_last(&mut self) -> Result<Self, Surplus> {
        let mut last = self.clone();
        *self = last.take_first(self.cases.checked_sub(1).ok_or(Surplus)?)?;
        Ok(last)
    }
}
