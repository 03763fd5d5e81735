//! Several campaigns as one. A *follow-up* has only tasks of the campaigns before it, and its results take the place of
//! theirs. Any other campaign is *pooled* with them.

use std::collections::HashMap;

use crate::records::{Records, Sighting, TaskRecord, TaskState};
use crate::{Campaign, FollowUp, MethodName, Solver};

/// Whose result counts where two pooled campaigns have one for the same task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// That of the campaign which is named first.
    First,
    /// That of the other.
    Last,
}

type Key = (usize, MethodName, u32);

impl Records {
    /// Adds the results of `other`. The error says what is ambiguous.
    pub fn take_in(&mut self, mut other: Self, preference: Option<Preference>) -> Result<(), String> {
        let both = format!("{:?} and {:?}", self.campaign.name, other.campaign.name);
        let is_changed = |solver: &&Solver| {
            self.campaign.solvers.iter().any(|own| own.name == solver.name && own.digest != solver.digest)
        };
        if let Some(solver) = other.campaign.solvers.iter().find(is_changed) {
            return Err(format!("{both} ran different versions or definitions of {}", solver.name));
        }
        self.adopt_instances(&mut other)
            .map_err(|name| format!("{both} have different instances named {name:?}"))?;
        let key = |task: &TaskRecord| -> Key { (task.instance, task.method, task.seed) };
        let places: HashMap<Key, usize> = self.tasks.iter().map(key).zip(0..).collect();
        let is_follow_up = (other.is_follow_up || preference.is_none())
            && other.tasks.iter().all(|task| places.contains_key(&key(task)));

        let mut entry = FollowUp::of(&other.campaign);
        for mut task in other.tasks {
            let place = places.get(&key(&task)).copied();
            let TaskState::Done(result) = &mut task.state else {
                entry.unfinished += 1;
                self.tasks.extend(place.is_none().then_some(task));
                continue;
            };
            result.host = result.host.map(|host| host + self.hosts.len());
            let is_contested =
                !is_follow_up && place.is_some_and(|place| self.tasks[place].result().is_some());
            let left_out = match (place, preference) {
                (_, None) if is_contested => {
                    return Err(format!(
                        "{both} both have a result of {} on {:?}; say with --prefer first or --prefer last which counts",
                        task.method, self.instances[task.instance].name
                    ));
                }
                (_, Some(Preference::First)) if is_contested => Some((task, &other.campaign.name)),
                (Some(place), _) => {
                    entry.results += 1;
                    Some((std::mem::replace(&mut self.tasks[place], task), &self.campaign.name))
                }
                (None, _) => {
                    entry.results += 1;
                    self.tasks.push(task);
                    None
                }
            };
            let sighting =
                left_out.and_then(|(task, campaign)| Sighting::of(&task, &self.instances, campaign));
            self.sightings.extend(sighting);
        }
        self.hosts.extend(other.hosts);
        self.causes.extend(other.causes);
        self.campaign.last_result_at =
            self.campaign.last_result_at.take().max(other.campaign.last_result_at.take());
        if is_follow_up {
            self.campaign.caveats.extend((!other.is_follow_up).then(|| {
                format!(
                    "{} is not a follow-up, but has only tasks of the others, so its results replace theirs.",
                    entry.name
                )
            }));
            self.campaign.follow_ups.push(entry);
        } else {
            self.sightings.extend(other.sightings);
            self.campaign.pool(other.campaign, entry);
        }
        Ok(())
    }

    /// Makes the tasks of `other` refer to these instances, which gain those that they lack. An instance is known by
    /// its name, since an imported campaign has new ids. The error is a name that stands for two.
    fn adopt_instances(&mut self, other: &mut Self) -> Result<(), String> {
        let name_of = |task: &TaskRecord| (self.instances[task.instance].name.clone(), task.instance);
        let mut by_name: HashMap<String, usize> = self.tasks.iter().map(name_of).collect();
        for task in &mut other.tasks {
            let instance = &other.instances[task.instance];
            task.instance = *by_name.entry(instance.name.clone()).or_insert_with(|| {
                self.instances.push(instance.clone());
                self.instances.len() - 1
            });
            let own = &self.instances[task.instance];
            if (own.problem, own.decimals) != (instance.problem, instance.decimals) {
                return Err(instance.name.clone());
            }
        }
        Ok(())
    }
}

impl FollowUp {
    fn of(campaign: &Campaign) -> Self {
        let &Campaign { time_limit_seconds, cores_per_solve, resumable, spread, .. } = campaign;
        let name = campaign.name.clone();
        Self { name, time_limit_seconds, cores_per_solve, resumable, spread, results: 0, unfinished: 0 }
    }
}

impl Campaign {
    fn pool(&mut self, other: Self, entry: FollowUp) {
        let pairs = self.limits().into_iter().zip(other.limits());
        let differences = pairs.filter(|(own, others)| own != others).map(|((what, own), (_, others))| {
            format!("{what} is {own} in {}, and {others} in {}", self.name, other.name)
        });
        let differences = Vec::from_iter(differences);
        self.caveats.extend((!differences.is_empty()).then(|| {
            format!("Mixed settings, so the results are not like for like: {}.", differences.join("; "))
        }));
        if !self.instance_set.split(" + ").any(|set| set == other.instance_set) {
            self.instance_set.extend([" + ", &other.instance_set]);
        }
        self.repeats = self.repeats.max(other.repeats);
        self.methods.extend(other.methods);
        self.methods.sort();
        self.methods.dedup();
        self.solvers.extend(other.solvers);
        self.solvers.sort_by(|left, right| left.name.cmp(&right.name));
        self.solvers.dedup_by(|later, first| later.name == first.name);
        self.pooled.push(entry);
    }

    fn limits(&self) -> [(&'static str, String); 6] {
        [
            ("the time limit", format!("{} s", self.time_limit_seconds)),
            (
                "the memory limit",
                self.memory_limit_bytes.map_or("none".to_owned(), |bytes| format!("{} MiB", bytes >> 20)),
            ),
            ("the number of repeats", self.repeats.to_string()),
            ("the number of cores for bnb", self.cores_per_solve.to_string()),
            ("the spread of bnb", self.spread.unwrap_or(1).to_string()),
            ("bnb", if self.resumable { "resumable" } else { "in one piece" }.to_owned()),
        ]
    }
}
