//! One file being read, and where its cases and notes go.

use super::error::{Cause, Fault};
use super::notes::Notes;
use super::table::{Table, Used};
use super::{Input, InputError, MAX_CASES, MAX_JOBS_IN_ALL, Options, rules};
use crate::Case;

pub(crate) struct Source<'a> {
    /// The file, as messages call it.
    pub(crate) origin: String,
    /// The name of an instance that has none.
    pub(crate) name: String,
    pub(crate) options: &'a Options,
    pub(crate) input: &'a mut Input,
    pub(crate) notes: Notes,
    /// That of the last table.
    #[cfg_attr(not(feature = "workbooks"), allow(dead_code, reason = "only a workbook asks"))]
    pub(crate) used: Option<Used>,
    /// In a folder, the tests of all its reports, which make one instance.
    pub(crate) folder_tests: Option<&'a mut Table<'static>>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(origin: String, name: String, options: &'a Options, input: &'a mut Input) -> Self {
        Self { origin, name, options, input, notes: Notes::default(), used: None, folder_tests: None }
    }

    /// Reads the file. Its notes are kept only if that succeeds.
    pub(crate) fn run(mut self, read: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), InputError> {
        read(&mut self).map_err(|fault| fault.in_file(&self.origin))?;
        self.input.notes.extend(self.notes.in_file(&self.origin));
        Ok(())
    }

    /// Among a folder's files, what only may be a list of jobs is more often something else.
    pub(crate) fn is_in_folder(&self) -> bool {
        self.folder_tests.is_some()
    }

    /// Passes over `what` in a folder of instances that have their own machine counts, where it is a by-product.
    pub(crate) fn needs_machines(&self, what: &'static str) -> Result<(), Cause> {
        match self.is_in_folder() && !self.options.settles_machines() {
            true => Err(Cause::OnlyOnRequest(what, "--machines")),
            false => Ok(()),
        }
    }

    /// Makes an instance of `table`, on the machines and under the rules that it or the options give.
    pub(crate) fn add(&mut self, mut table: Table) -> Result<(), Fault> {
        self.used = table.used.take();
        let stated = match (table.machines, self.options.machines) {
            (Some((stated, line)), Some(given)) if stated != given => {
                return Err(Cause::MachinesDisagree { stated, given }.at(line));
            }
            (stated, given) => {
                stated.map(|(machines, line)| (machines, Some(line))).or(given.map(|it| (it, None)))
            }
        };
        rules::gather(&mut table, stated.is_some(), self.options, &mut self.notes)?;
        let (times, job_names) = table.jobs(self.options, &mut self.notes)?;
        if times.style.is_of_sizes() && table.machines.is_none() {
            self.needs_machines("a list of sizes")?;
        }
        let (instance, is_open) = rules::instance(
            &mut table,
            (times.values, times.amounts),
            stated,
            self.options,
            &mut self.notes,
        )?;
        self.input.jobs += instance.jobs();
        if self.input.jobs > MAX_JOBS_IN_ALL || self.input.cases.len() == MAX_CASES {
            return Err(Cause::TooManyCases.into());
        }
        let name = table.name.unwrap_or_else(|| self.name.clone());
        self.input.cases.push(Case {
            name,
            dataset: table.dataset,
            instance,
            job_names,
            decimals: times.decimals,
        });
        self.input.styles.push(times.style);
        self.input.tags.push(table.tags);
        self.input.open.push(is_open);
        self.input.groups.push(table.groups);
        Ok(())
    }
}
