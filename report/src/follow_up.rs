//! A campaign and its follow-up, as one.

use std::collections::HashMap;

use crate::records::{InstanceRecord, Problem, Records, Sighting, TaskRecord, TaskState};
use crate::{FollowUp, MethodName, Solver};

impl Records {
    /// Puts each result of `later` in the place of the same task's. The error says why it is no follow-up.
    pub fn follow_with(&mut self, later: Self) -> Result<(), String> {
        let (own_name, name) = (&self.campaign.name, &later.campaign.name);
        let is_changed = |solver: &&Solver| {
            self.campaign.solvers.iter().any(|own| own.name == solver.name && own.digest != solver.digest)
        };
        if let Some(solver) = later.campaign.solvers.iter().find(is_changed) {
            return Err(format!(
                "{own_name:?} and {name:?} ran different versions or definitions of {}",
                solver.name
            ));
        }
        let places: HashMap<_, _> =
            self.tasks.iter().enumerate().map(|(place, task)| (key(&self.instances, task), place)).collect();
        let mut follow_up = FollowUp {
            name: name.clone(),
            time_limit_seconds: later.campaign.time_limit_seconds,
            cores_per_solve: later.campaign.cores_per_solve,
            resumable: later.campaign.resumable,
            spread: later.campaign.spread,
            results: 0,
            unfinished: 0,
        };
        for task in later.tasks {
            let Some(&place) = places.get(&key(&later.instances, &task)) else {
                let instance = &later.instances[task.instance].name;
                return Err(format!(
                    "{name:?} is not a follow-up of {own_name:?}, which has no task of {} on {instance:?}",
                    task.method
                ));
            };
            let TaskState::Done(mut result) = task.state else {
                follow_up.unfinished += 1;
                continue;
            };
            follow_up.results += 1;
            result.host = result.host.map(|host| host + self.hosts.len());
            let earlier = &mut self.tasks[place];
            // Its schedule still counts against any claim.
            self.sightings.extend(earlier.result().and_then(|result| {
                Some(Sighting {
                    problem: self.instances[earlier.instance].problem,
                    task: earlier.id,
                    campaign: own_name.clone(),
                    method: earlier.method,
                    criteria: result.criteria?,
                    bound: Some(result.bound),
                    certified: result.certified,
                })
            }));
            (earlier.id, earlier.state) = (task.id, TaskState::Done(result));
        }
        self.hosts.extend(later.hosts);
        self.campaign.last_result_at = self.campaign.last_result_at.take().max(later.campaign.last_result_at);
        self.campaign.follow_ups.push(follow_up);
        Ok(())
    }
}

/// What makes two campaigns' tasks the same, even in an imported campaign, whose ids are new.
fn key<'a>(instances: &'a [InstanceRecord], task: &TaskRecord) -> (&'a str, Problem, MethodName, u32) {
    let instance = &instances[task.instance];
    (&instance.name, instance.problem, task.method, task.seed)
}
