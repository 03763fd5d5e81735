//! One file being read, and where its cases and notes go.

use super::error::{Cause, Fault};
use super::times::{self, Times, Written};
use super::{Input, MAX_CASES, MAX_JOBS_IN_ALL, Note, Options, TimeStyle, totals};
use crate::{Case, Instance, InstanceError};

/// Notes of one kind past this many are only counted.
const MAX_ALIKE_NOTES: usize = 10;

pub(super) struct Source<'a> {
    pub(super) origin: String,
    pub(super) name: String,
    pub(super) options: &'a Options,
    pub(super) input: &'a mut Input,
    /// Among a folder's files, what only may be a list of jobs is more often something else.
    pub(super) is_in_folder: bool,
    /// That of the case that was made last.
    style: TimeStyle,
}

impl<'a> Source<'a> {
    pub(super) fn new(origin: String, name: String, options: &'a Options, input: &'a mut Input) -> Self {
        Self { origin, name, options, input, is_in_folder: false, style: TimeStyle::Number }
    }

    pub(super) fn with_options<T>(&mut self, options: &Options, read: impl FnOnce(&mut Source) -> T) -> T {
        read(&mut Source::new(self.origin.clone(), self.name.clone(), options, self.input))
    }

    pub(super) fn note(&mut self, line: Option<usize>, message: String) {
        self.input.notes.push(Note::new(&self.origin, line, message));
    }

    pub(super) fn note_some(&mut self, notes: impl IntoIterator<Item = (usize, String)>) {
        let mut notes = notes.into_iter();
        for (line, message) in notes.by_ref().take(MAX_ALIKE_NOTES) {
            self.note(Some(line), message);
        }
        if let Some((line, _)) = notes.next() {
            self.note(Some(line), format!("the same goes for this line and {} more", notes.count()));
        }
    }

    /// Makes the case of `times` on the machines that the file, at some line, or the options give.
    pub(super) fn case(
        &mut self,
        stated_machines: Option<(usize, usize)>,
        times: Times,
    ) -> Result<Case, Fault> {
        let (machines, line) = match (stated_machines, self.options.machines) {
            (Some((stated, line)), Some(given)) if stated != given => {
                return Err(Cause::MachinesDisagree { stated, given }.at(line));
            }
            (Some((stated, line)), _) => (stated, Some(line)),
            (None, Some(given)) => (given, None),
            (None, None) => return Err(Cause::NoMachineCount.into()),
        };
        let instance = Instance::new(machines, times.values)
            .map_err(|error: InstanceError| Fault { line, cause: error.into() })?;
        self.style = times.style;
        Ok(Case { decimals: times.decimals, ..Case::new(self.name.clone(), instance) })
    }

    pub(super) fn push(&mut self, case: Case) -> Result<(), Fault> {
        self.input.jobs += case.instance.jobs();
        if self.input.jobs > MAX_JOBS_IN_ALL || self.input.cases.len() == MAX_CASES {
            return Err(Cause::TooManyCases.into());
        }
        self.input.cases.push(case);
        self.input.styles.push(self.style);
        Ok(())
    }

    /// Adds the case of jobs that no count vouches for, less their totals. `names` may be empty.
    pub(super) fn push_jobs(
        &mut self,
        stated_machines: Option<(usize, usize)>,
        mut written: Vec<Written>,
        mut names: Vec<String>,
    ) -> Result<(), Fault> {
        totals::leave_out(&mut written, &mut names, self);
        let times = times::scale(&written, self)?;
        let case = self.case(stated_machines, times)?;
        self.push(Case { job_names: (!names.is_empty()).then_some(names), ..case })
    }
}
