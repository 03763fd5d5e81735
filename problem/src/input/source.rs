//! One file being read, and where its cases and notes go.

use super::error::{Cause, Fault};
use super::notes::Notes;
use super::table::Table;
use super::{Input, InputError, MAX_CASES, MAX_JOBS_IN_ALL, Options};
use crate::{Case, Instance};

pub(crate) struct Source<'a> {
    /// The file, as messages call it.
    pub(crate) origin: String,
    /// The name of an instance that has none.
    pub(crate) name: String,
    pub(crate) options: &'a Options,
    pub(crate) input: &'a mut Input,
    pub(crate) notes: Notes,
    /// Among a folder's files, what only may be a list of jobs is more often something else.
    pub(crate) is_in_folder: bool,
}

impl<'a> Source<'a> {
    pub(crate) fn new(origin: String, name: String, options: &'a Options, input: &'a mut Input) -> Self {
        Self { origin, name, options, input, notes: Notes::default(), is_in_folder: false }
    }

    /// Reads the file. Its notes are kept only if that succeeds.
    pub(crate) fn run(mut self, read: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), InputError> {
        read(&mut self).map_err(|fault| fault.in_file(&self.origin))?;
        self.input.notes.extend(self.notes.in_file(&self.origin));
        Ok(())
    }

    /// Makes an instance of `table`, on the machines that it or the options give.
    pub(crate) fn add(&mut self, mut table: Table) -> Result<(), Fault> {
        let (times, job_names) = table.jobs(self.options, &mut self.notes)?;
        let (machines, line) = match (table.machines, self.options.machines) {
            (Some((stated, line)), Some(given)) if stated != given => {
                return Err(Cause::MachinesDisagree { stated, given }.at(line));
            }
            (Some((stated, line)), _) => (stated, Some(line)),
            (None, Some(given)) => (given, None),
            (None, None) if self.is_in_folder && times.style.is_of_sizes() => {
                return Err(Cause::OnlyOnRequest("a list of sizes", "--machines").into());
            }
            (None, None) => return Err(Cause::NoMachineCount.into()),
        };
        let instance =
            Instance::new(machines, times.values).map_err(|error| Fault { line, cause: error.into() })?;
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
        Ok(())
    }
}
