//! A part of a campaign: some of its methods, on some of its instances.

use std::collections::BTreeSet;

use glob::Pattern;

use crate::records::{InstanceRecord, Records, Sighting};
use crate::{Campaign, MethodName, methods_named};

/// What every instance has, beside its tags.
const KEYS: [&str; 4] = ["dataset", "machines", "jobs", "cell"];

/// A list that is empty leaves nothing out.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Words as `--methods` takes them.
    pub methods: Vec<String>,
    /// Names or patterns, of which an instance must match one.
    pub instances: Vec<String>,
    /// Each is `KEY=VALUE`. For each key, an instance must have one of the values.
    pub conditions: Vec<String>,
}

impl InstanceRecord {
    /// Its value of one of [`KEYS`], or else of a tag.
    pub(crate) fn label(&self, key: &str) -> Option<String> {
        let machines = self.outline.machines();
        match key {
            "dataset" => Some(self.dataset.clone()),
            "machines" => Some(machines.to_string()),
            "jobs" => Some(self.jobs.to_string()),
            "cell" => Some(format!("{} {machines}x{}", self.dataset, self.jobs)),
            tag => self.tags.get(tag).cloned(),
        }
    }

    /// Numbers are equal however they are written, if they are short enough for a float.
    fn has(&self, key: &str, wanted: &str) -> bool {
        let number = |text: &str| text.parse::<f64>().ok().filter(|_| text.len() <= 15);
        self.label(key)
            .is_some_and(|own| own == wanted || number(&own).is_some_and(|own| Some(own) == number(wanted)))
    }
}

impl Campaign {
    /// Its methods that `word` stands for, of which there must be one.
    pub(crate) fn methods_named(&self, word: &str) -> Result<Vec<MethodName>, String> {
        let built_in = Vec::from_iter(self.methods.iter().filter_map(|method| method.built_in()));
        Some(methods_named(word, &built_in, &self.solvers)).filter(|methods| !methods.is_empty()).ok_or_else(
            || {
                let all = Vec::from_iter(self.methods.iter().map(MethodName::name));
                format!("{word:?} names none of the report's methods, which are {}", all.join(", "))
            },
        )
    }
}

impl Records {
    /// Refuses a key that no instance has.
    pub(crate) fn require_key(&self, key: &str) -> Result<(), String> {
        let tags = self.instances.iter().flat_map(|instance| instance.tags.keys()).map(String::as_str);
        let keys: Vec<_> = KEYS.into_iter().chain(BTreeSet::from_iter(tags)).collect();
        if keys.contains(&key) {
            Ok(())
        } else {
            Err(format!("no instance has a tag {key:?}; the keys are {}", keys.join(", ")))
        }
    }

    /// Leaves out all other tasks. Their schedules and proofs still count as evidence.
    pub fn select(&mut self, Selection { methods, instances, conditions }: &Selection) -> Result<(), String> {
        let named = [("the methods", methods), ("the instances", instances), ("where", conditions)];
        let in_words = named
            .iter()
            .filter(|(_, words)| !words.is_empty())
            .map(|(what, words)| format!("{what} {}", words.join(", ")));
        let in_words = Vec::from_iter(in_words).join("; ");
        if in_words.is_empty() {
            return Ok(());
        }
        if !methods.is_empty() {
            let chosen = methods
                .iter()
                .map(|word| self.campaign.methods_named(word))
                .collect::<Result<Vec<_>, _>>()?
                .concat();
            self.campaign.methods.retain(|method| chosen.contains(method));
            self.campaign.solvers.retain(|solver| chosen.iter().any(|method| method.name() == solver.name));
        }
        let patterns = Vec::from_iter(instances.iter().map(|word| (word, Pattern::new(word).ok())));
        let is_named = |name: &str, (word, pattern): &(&String, Option<Pattern>)| {
            name == *word || pattern.as_ref().is_some_and(|pattern| pattern.matches(name))
        };
        if let Some((word, _)) =
            patterns.iter().find(|it| !self.instances.iter().any(|own| is_named(&own.name, it)))
        {
            return Err(format!("no instance is named {word:?}"));
        }
        let mut pairs = Vec::new();
        for condition in conditions {
            let (key, value) =
                condition.split_once('=').ok_or_else(|| format!("{condition:?} is not KEY=VALUE"))?;
            self.require_key(key)?;
            if !self.instances.iter().any(|instance| instance.has(key, value)) {
                return Err(format!("no instance has {condition}"));
            }
            pairs.push((key, value));
        }
        let is_chosen = Vec::from_iter(self.instances.iter().map(|instance| {
            (patterns.is_empty() || patterns.iter().any(|pattern| is_named(&instance.name, pattern)))
                && pairs.iter().all(|(key, _)| {
                    pairs.iter().any(|(other, value)| key == other && instance.has(key, value))
                })
        }));
        let Self { campaign, tasks, instances, sightings, .. } = self;
        let left_out = tasks
            .extract_if(.., |task| !is_chosen[task.instance] || !campaign.methods.contains(&task.method));
        sightings.extend(left_out.filter_map(|task| Sighting::of(&task, instances, &campaign.name)));
        if tasks.is_empty() {
            return Err(format!("no task is left with {in_words}"));
        }
        campaign.selection = Some(in_words);
        Ok(())
    }
}
