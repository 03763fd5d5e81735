//! An instance as its user knows it: with a name, job names and a unit of time.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use crate::{Instance, Rules};

/// Labels of an instance, such as `ratio` with the value `2.5`, by which reports select and group it.
pub type Tags = BTreeMap<String, String>;

/// A named instance, from a file or from the built-in suite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    /// The instance's name.
    pub name: String,
    /// The group of instances that it belongs to, such as `dm` or `hgj`.
    pub dataset: Option<String>,
    /// The jobs and machines, with integer times.
    pub instance: Instance,
    /// A name a job, in input order, if the input gave any.
    pub job_names: Option<Vec<String>>,
    /// The input's times were multiplied by 10 to this power to make them integers.
    pub decimals: u32,
}

impl Case {
    /// A case with no dataset, no job names and unscaled times.
    pub fn new(name: impl Into<String>, instance: Instance) -> Self {
        Self { name: name.into(), dataset: None, instance, job_names: None, decimals: 0 }
    }

    /// An integer time or load, written exactly in the input's unit: 1250 at two decimals is `12.50`.
    pub fn unscaled(&self, time: u64) -> String {
        let decimals = self.decimals as usize;
        let mut digits = format!("{time:0>width$}", width = decimals + 1);
        if decimals > 0 {
            digits.insert(digits.len() - decimals, '.');
        }
        digits
    }

    /// The name of `job` or, if it has none, its place in the input from 0.
    pub fn job_name(&self, job: usize) -> Cow<'_, str> {
        let name = self.job_names.as_ref().and_then(|names| names.get(job)).filter(|name| !name.is_empty());
        name.map_or_else(|| job.to_string().into(), Cow::from)
    }

    /// Writes one line of JSON Lines, which the module `input` reads back as this case.
    pub fn write_json_line(&self, out: impl Write) -> io::Result<()> {
        self.write_json_line_with(&Tags::new(), out)
    }

    /// The same, with `tags`.
    pub fn write_json_line_with(&self, tags: &Tags, mut out: impl Write) -> io::Result<()> {
        fn member(out: &mut impl Write, key: &str, value: &impl Serialize) -> io::Result<()> {
            write!(out, "\"{key}\":")?;
            serde_json::to_writer(&mut *out, value)?;
            out.write_all(b",")
        }
        out.write_all(b"{")?;
        member(&mut out, "name", &self.name)?;
        if let Some(dataset) = &self.dataset {
            member(&mut out, "dataset", dataset)?;
        }
        if !tags.is_empty() {
            member(&mut out, "tags", tags)?;
        }
        member(&mut out, "machines", &self.instance.machines())?;
        if let Some(job_names) = &self.job_names {
            member(&mut out, "job_names", job_names)?;
        }
        if self.instance.rules() != Rules::NONE {
            write!(out, "\"rules\":{},", self.rules_as_json()?)?;
        }
        out.write_all(b"\"processing_times\":")?;
        if self.decimals == 0 {
            serde_json::to_writer(&mut out, self.instance.times())?;
        } else {
            write!(out, "[{}]", self.listed(self.instance.times()))?;
        }
        out.write_all(b"}\n")
    }

    fn listed(&self, times: &[u64]) -> String {
        Vec::from_iter(times.iter().map(|&time| self.unscaled(time))).join(",")
    }

    /// With its times in the input's unit.
    fn rules_as_json(&self) -> serde_json::Result<String> {
        let mut rules = self.instance.rules().clone();
        let (start_loads, capacity) = (std::mem::take(&mut rules.start_loads), rules.capacity.take());
        let others = serde_json::to_string(&rules)?;
        let members = [
            (others != "{}").then(|| others[1..others.len() - 1].to_owned()),
            (!start_loads.is_empty()).then(|| format!("\"start_loads\":[{}]", self.listed(&start_loads))),
            capacity.map(|capacity| format!("\"capacity\":{}", self.unscaled(capacity))),
        ];
        Ok(format!("{{{}}}", Vec::from_iter(members.into_iter().flatten()).join(",")))
    }
}
