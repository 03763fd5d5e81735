//! TOML that describes families of random instances. `docs/reference/formats.md` has the keys.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;
use toml::{Spanned, Value};

use super::Reader;
use crate::input::error::{Cause, Fault, quoted};
use crate::input::table::Table;
use crate::input::text::decode::line_count;
use crate::input::text::scan;
use crate::input::{Format, MAX_CASES, MAX_JOBS_IN_ALL, Source, tags};
use crate::sampling::{Distribution, Stream, instance_name};
use crate::{MAX_JOBS, MAX_MACHINES, MAX_TOTAL_TIME, Tags};

const MAX_BYTES: usize = 1 << 20;
const MAX_PARTS: usize = 100;

pub(super) const READER: Reader = Reader {
    format: Format::Families,
    recognises: |text, _| scan::lines(text).take(50).any(|(_, line)| line.starts_with("[families")),
    read,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    seed: u64,
    count: Option<usize>,
    families: BTreeMap<Spanned<String>, Entry>,
}

/// The first four may each be one value or a list.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    machines: Value,
    jobs: Option<Value>,
    jobs_per_machine: Option<Value>,
    times: Value,
    count: Option<usize>,
    #[serde(default)]
    tags: BTreeMap<String, Value>,
}

struct Family {
    /// The machines and the jobs of each, and its tags.
    cells: Vec<(usize, usize, Tags)>,
    /// Each with the sum of its weight and those before it.
    parts: Vec<(f64, Distribution)>,
    count: usize,
}

fn read(text: &str, source: &mut Source) -> Result<(), Fault> {
    if text.len() > MAX_BYTES {
        return Err(Cause::Family("a file of families has at most 1 MiB".to_owned()).into());
    }
    let line = |offset: usize| 1 + line_count(&text.as_bytes()[..offset.min(text.len())]);
    let Document { seed, count, families } = toml::from_str(text).map_err(|error| {
        Cause::Family(error.message().to_owned()).at(line(error.span().map_or(0, |it| it.start)))
    })?;
    let (mut entries, mut checked) = (Vec::from_iter(families), Vec::new());
    entries.sort_by_key(|(name, _)| name.span().start);
    let (mut cases, mut jobs) = (0usize, 0usize);
    for (name, entry) in entries {
        let (line, name) = (line(name.span().start), name.into_inner());
        if !entry.tags.is_empty() && !source.options.keep_tags {
            source.notes.add_unused(line, "key", "tags");
        }
        let family = Family::new(&name, entry, count)
            .map_err(|cause| Cause::Family(format!("family {}: {cause}", quoted(&name))).at(line))?;
        for (_, each, _) in &family.cells {
            (cases, jobs) =
                (cases.saturating_add(family.count), jobs.saturating_add(family.count.saturating_mul(*each)));
        }
        if cases > MAX_CASES || jobs > MAX_JOBS_IN_ALL {
            return Err(Cause::TooManyCases.at(line));
        }
        checked.push((name, line, family));
    }
    if checked.is_empty() {
        return Err(Cause::Family("it describes no family".to_owned()).into());
    }
    checked.iter().try_for_each(|(name, line, family)| family.generate((seed, name, *line), source))
}

fn listed<T: for<'a> Deserialize<'a>>(key: &str, value: Value) -> Result<Vec<T>, String> {
    let values = if let Value::Array(values) = value { values } else { vec![value] };
    if values.is_empty() || values.len() > 1000 {
        return Err(format!("`{key}` must have 1 to 1000 values"));
    }
    values
        .into_iter()
        .map(|value| T::deserialize(value).map_err(|error| format!("in `{key}`, {}", error.message())))
        .collect()
}

/// A part of `times`, with its weight and the name of its distribution.
fn part(mut table: toml::Table) -> Result<(f64, Distribution, String), String> {
    let in_times = |error: toml::de::Error| format!("in `times`, {}", error.message());
    let weight = table.remove("weight").map_or(Ok(1.0), f64::deserialize).map_err(in_times)?;
    let name = table.get("distribution").and_then(Value::as_str).unwrap_or_default().to_owned();
    let distribution = Distribution::deserialize(Value::Table(table)).map_err(in_times)?;
    let is_time = |time: f64| (1.0..=MAX_TOTAL_TIME as f64).contains(&time);
    let (is_sound, rule) = match distribution {
        _ if !(weight > 0.0 && weight < 1e100) => (false, "a positive `weight`"),
        Distribution::Uniform { low, high } => {
            (low <= high && high <= MAX_TOTAL_TIME, "`low` <= `high` <= 10^17")
        }
        Distribution::Normal { mean, deviation } => {
            (is_time(mean) && is_time(deviation + 1.0), "a `mean` from 1 to 10^17, and a `deviation` from 0")
        }
        Distribution::LogNormal { median, shape } => (
            is_time(median) && (0.0..=10.0).contains(&shape),
            "a `median` from 1 to 10^17, and a `shape` from 0 to 10",
        ),
        Distribution::Exponential { mean } => (is_time(mean), "a `mean` from 1 to 10^17"),
    };
    if is_sound {
        Ok((weight, distribution, name))
    } else {
        Err(format!("the distribution {name} needs {rule}"))
    }
}

impl Family {
    fn new(name: &str, entry: Entry, count: Option<usize>) -> Result<Self, String> {
        if name.trim().is_empty() || name.len() > 100 || name.contains(char::is_control) {
            return Err("a name has 1 to 100 bytes, and no control character".to_owned());
        }
        let count = entry.count.or(count).filter(|&count| count > 0);
        let count = count.ok_or("it needs a `count` of 1 or more, of its own or at the top of the file")?;
        let parts = listed("times", entry.times)?.into_iter().map(part).collect::<Result<Vec<_>, _>>()?;
        if parts.len() > MAX_PARTS {
            return Err(format!("a mixture has at most {MAX_PARTS} parts"));
        }
        let mut common = Tags::new();
        for (key, value) in entry.tags {
            let text = match value {
                Value::String(text) => text,
                Value::Integer(number) => number.to_string(),
                Value::Float(number) => number.to_string(),
                Value::Boolean(truth) => truth.to_string(),
                _ => return Err(format!("the tag {} must be text, a number, true or false", quoted(&key))),
            };
            common.insert(key, text);
        }
        let distribution = if let [(.., name)] = &parts[..] { name } else { "mixture" };
        common.entry("distribution".to_owned()).or_insert(distribution.to_owned());

        let (sizes, are_ratios) = match (entry.jobs, entry.jobs_per_machine) {
            (Some(jobs), None) => (listed::<u32>("jobs", jobs)?.into_iter().map(f64::from).collect(), false),
            (None, Some(ratios)) => (listed::<f64>("jobs_per_machine", ratios)?, true),
            _ => return Err("it needs either `jobs` or `jobs_per_machine`".to_owned()),
        };
        let (mut cells, mut seen) = (Vec::new(), BTreeSet::new());
        for machines in listed::<usize>("machines", entry.machines)? {
            for &size in &sizes {
                let (jobs, mut tags) =
                    (libm::round(if are_ratios { size * machines as f64 } else { size }), common.clone());
                if !(1..=MAX_MACHINES).contains(&machines) || !(1.0..=MAX_JOBS as f64).contains(&jobs) {
                    return Err(format!(
                        "{jobs} jobs on {machines} machines are beyond the limits of 1 to {MAX_JOBS} and 1 to {MAX_MACHINES}"
                    ));
                } else if !seen.insert((machines, jobs as usize)) {
                    return Err(format!("it has {jobs} jobs on {machines} machines twice"));
                } else if seen.len() > 10_000 {
                    return Err("it has more than 10000 cells".to_owned());
                } else if are_ratios {
                    tags.entry("jobs_per_machine".to_owned()).or_insert(size.to_string());
                }
                tags::check(&tags)?;
                cells.push((machines, jobs as usize, tags));
            }
        }
        let summed = parts.into_iter().scan(0.0, |sum, (weight, distribution, _)| {
            *sum += weight;
            Some((*sum, distribution))
        });
        Ok(Self { cells, parts: summed.collect(), count })
    }

    fn time(&self, stream: &mut Stream) -> u64 {
        let last = self.parts.len() - 1;
        let drawn = if last == 0 { 0.0 } else { stream.fraction() * self.parts[last].0 };
        // A time beyond the limit is refused with its instance, and must not wrap its total.
        stream
            .draw(self.parts[self.parts[..last].partition_point(|part| part.0 <= drawn)].1)
            .min(MAX_TOTAL_TIME + 1)
    }

    fn generate(&self, (seed, family, line): (u64, &str, usize), source: &mut Source) -> Result<(), Fault> {
        for (machines, jobs, tags) in &self.cells {
            for index in 0..self.count {
                let name = instance_name(family, *machines, *jobs, index);
                let mut stream = Stream::of(seed, &name);
                let mut table = Table::of_integers((0..*jobs).map(|_| self.time(&mut stream)).collect());
                (table.name, table.dataset) = (Some(name), Some(family.to_owned()));
                table.machines = Some((*machines, line));
                if source.options.keep_tags {
                    table.tags.clone_from(tags);
                }
                source.add(table)?;
            }
        }
        Ok(())
    }
}
