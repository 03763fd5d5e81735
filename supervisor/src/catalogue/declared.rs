//! A declared solver, and whether this machine can run it as it was declared.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use evenload_claims::Solver;
use evenload_problem::Method;
use evenload_proto::v1;
use nix::sys::signal::Signal;

use super::entry::Input;
use super::health::Health;
use super::pinned::{PinnedFile, digest_of};
use super::sweep::Parameters;
use super::template::{Values, filled_in};
use super::version::Versions;
use crate::helper::Environment;

#[derive(Debug)]
pub(crate) struct Declared {
    /// Its description, less the version and the digest.
    pub(super) draft: v1::Solver,
    /// Set once its version is known, which must then stay the same.
    description: OnceLock<v1::Solver>,
    pub(crate) health: Health,
    pub(crate) judged_as: Method,
    pub(crate) parameters: Parameters,
    /// With none, it is a variant of the model that it is judged as.
    pub(crate) program: Option<Program>,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(super) command: Vec<String>,
    pub(super) here: PathBuf,
    pub(crate) input: Input,
    pub(crate) knows_rules: bool,
    /// As it was when the file was read, before any setting of ours, and then the declaration's own variables.
    pub(crate) environment: Environment,
    pub(crate) signal_at_limit: Option<Signal>,
    pub(super) version_command: Option<Vec<OsString>>,
    pub(super) files: Vec<Arc<PinnedFile>>,
    /// What this machine lacked for it when the file was read.
    pub(super) lack: Option<String>,
}

impl Declared {
    pub(super) fn new(
        draft: v1::Solver,
        version: Option<String>,
        judged_as: Method,
        parameters: Parameters,
        program: Option<Program>,
    ) -> Result<Self, String> {
        let described = with_version(&draft, version.as_deref().unwrap_or("not known yet"))?;
        let description = version.map_or_else(OnceLock::new, |_| described.into());
        Ok(Self { draft, description, health: Health::default(), judged_as, parameters, program })
    }

    /// Runs its version command, unless that has been done.
    pub(super) fn examine(&self, versions: &mut Versions<'_>) {
        if self.awaits_examination() && self.hindrance().is_none() {
            self.health.record(self.check_version(versions));
        }
    }

    fn awaits_examination(&self) -> bool {
        self.program.as_ref().is_some_and(|it| it.version_command.is_some()) && !self.health.was_checked()
    }

    /// Succeeds if its version command, should it have one, prints the version that it is known by.
    pub(crate) fn check_version(&self, versions: &mut Versions<'_>) -> Result<(), String> {
        let Some(Program { version_command: Some(command), environment, .. }) = &self.program else {
            return Ok(());
        };
        let printed = versions.ask(command, environment)?;
        let described = with_version(&self.draft, &printed)
            .map_err(|cause| format!("its version command prints no version: {cause}"))?;
        match &self.description.get_or_init(|| described).version {
            known if *known == printed => Ok(()),
            known => Err(format!("its version command prints {printed:?}, and not {known:?}")),
        }
    }

    /// Its description, if it is known to run as it was declared.
    pub(crate) fn offer(&self) -> Option<&v1::Solver> {
        self.description.get().filter(|_| !self.awaits_examination() && self.hindrance().is_none())
    }

    /// Why it cannot be run as it was declared, if it cannot.
    pub(super) fn hindrance(&self) -> Option<String> {
        self.program
            .as_ref()?
            .lack
            .clone()
            .or_else(|| self.change())
            .or_else(|| Some(self.health.outage()?.0))
    }

    pub(super) fn portable_files(&self) -> impl Iterator<Item = &Path> {
        self.program.iter().flat_map(|Program { files, here, .. }| {
            files.iter().map(|file| &*file.path).filter(move |path| path.starts_with(here))
        })
    }

    pub(crate) fn change(&self) -> Option<String> {
        let changed = self.program.as_ref()?.files.iter().find(|file| !file.is_unchanged())?;
        Some(format!("{} has changed since it was pinned", changed.path.display()))
    }
}

impl Program {
    /// The program and its arguments for one solve.
    pub(crate) fn command(
        &self,
        parameters: &Parameters,
        instance: &Path,
        task: &v1::Task,
    ) -> io::Result<Vec<OsString>> {
        let values = Values {
            here: &self.here,
            parameters,
            instance,
            seconds: task.time_limit_seconds,
            seed: task.seed,
        };
        filled_in("command", &self.command, &values).map_err(io::Error::other)
    }
}

fn with_version(draft: &v1::Solver, version: &str) -> Result<v1::Solver, String> {
    let whole = [&*draft.name, &draft.objective, version, &draft.definition].join("\n");
    let digest = digest_of(whole.as_bytes()).map_err(|error| error.to_string())?;
    let description = v1::Solver { version: version.to_owned(), digest, ..draft.clone() };
    Solver::from(description.clone()).check().map(|()| description)
}
