//! What a dossier holds, and what the search does with it.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard};

use evenload_problem::certificate::Step;
use evenload_problem::draft::{Role, Search};
use evenload_problem::{Instance, Objective, Schedule};

use super::finds::Finds;
use crate::bnb::crew::{Best, Crew};
use crate::bnb::desk::Desk;
use crate::bnb::goal::Goal;
use crate::bnb::hints::Hints;
use crate::bnb::packing::Packing;
use crate::bnb::reduce::Core;

/// The best schedule and bound of a solve by `bnb`, its unfinished proofs, its finds and its hints. They can be saved as a
/// whole, or exchanged with a coordinator.
pub struct Dossier {
    instance: Instance,
    core: Core,
    pub(super) goal: Goal,
    pub(super) crew: Crew,
    pub(super) desks: [Arc<Desk>; 2],
    state: Mutex<State>,
}

#[derive(Default)]
pub(super) struct State {
    pub(super) role: Role,
    pub(super) solvers: u32,
    pub(super) hints: Hints,
    /// Whether the hints have changed since the last news, and the edition that has come with orders.
    pub(super) has_new_hints: bool,
    pub(super) edition: u32,
    pub(super) finds: Finds,
    /// The number among the solve's exchanges of the last that has brought orders.
    pub(super) exchange: u32,
    /// The best value and the bound that a coordinator is known to have.
    pub(super) told: (Option<u128>, u128),
}

impl Dossier {
    /// For a solve that starts from nothing.
    pub fn new(instance: Instance, objective: Objective) -> Self {
        let core = Core::of(&instance);
        let (goal, packing) =
            (Goal::new(&core, objective), Packing::longest_first(&core.sizes, core.machines));
        let (value, bound) = (goal.value(packing.loads()), goal.level_value());
        let crew = Crew::new(Best { packing, value, bound, proof: Some([Step::Level].into()) });
        let state = Mutex::new(State { told: (None, bound), ..State::default() });
        Self { instance, core, goal, crew, desks: Default::default(), state }
    }

    /// The best value and the bound.
    pub fn standing(&self) -> (u128, u128) {
        let best = self.crew.best();
        (best.value, best.bound)
    }

    /// The instance that it is about.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Asks the searches to hand in the steps that they have not. They do within some milliseconds.
    pub fn call_in(&self) {
        self.desks.iter().for_each(|desk| desk.call());
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no thread has panicked")
    }

    pub(in crate::bnb) fn crew(&self) -> Crew {
        self.crew.clone()
    }

    pub(in crate::bnb) fn role(&self) -> Role {
        self.state().role
    }

    /// Where `search` keeps its drafts, unless they are this process's own affair.
    pub(in crate::bnb) fn desk(&self, search: Search) -> Option<Arc<Desk>> {
        (self.role() != Role::Seeker).then(|| Arc::clone(&self.desks[search as usize]))
    }

    /// Whether other processes may be waiting for this one, or it for them.
    pub(in crate::bnb) fn is_in_company(&self) -> bool {
        let (role, solvers) = {
            let state = self.state();
            (state.role, state.solvers)
        };
        role != Role::Lead || solvers > 1 && self.desks.iter().any(|desk| desk.is_shared())
    }

    pub(crate) fn hint<T>(&self, read: impl FnOnce(&Hints) -> T) -> T {
        read(&self.state().hints)
    }

    pub(crate) fn finds<T>(&self, use_them: impl FnOnce(&mut Finds) -> T) -> T {
        use_them(&mut self.state().finds)
    }

    /// Only the lead's hints are kept.
    pub(crate) fn note(&self, change: impl FnOnce(&mut Hints)) {
        let mut state = self.state();
        if state.role == Role::Lead {
            change(&mut state.hints);
            state.has_new_hints = true;
        }
    }

    pub(super) fn assignment(&self, packing: &Packing) -> Vec<u32> {
        self.core.expand(&self.instance, packing).assignment().to_vec()
    }

    /// Keeps a schedule from outside, if it is better. Returns its value.
    pub(super) fn offer(&self, assignment: Vec<u32>) -> Result<u128, String> {
        let schedule = Schedule::new(&self.instance, assignment).map_err(|error| error.to_string())?;
        let packing = self.core.contract(&self.instance, &schedule);
        let value = self.goal.value(packing.loads());
        self.crew.update(|best| {
            if value < best.value {
                (best.value, best.packing) = (value, packing);
            }
        });
        Ok(value)
    }
}

impl fmt::Debug for Dossier {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Dossier").field(&self.standing()).finish()
    }
}
