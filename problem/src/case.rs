//! An instance as its user knows it: with a name, job names and a unit of time.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;

use crate::Instance;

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
        out.write_all(b"\"processing_times\":")?;
        if self.decimals == 0 {
            serde_json::to_writer(&mut out, self.instance.times())?;
        } else {
            let times: Vec<String> = self.instance.times().iter().map(|&time| self.unscaled(time)).collect();
            write!(out, "[{}]", times.join(","))?;
        }
        out.write_all(b"}\n")
    }
}
