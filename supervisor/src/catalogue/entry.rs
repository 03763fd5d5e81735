//! One `[solvers.NAME]` table, and the solver that it declares.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::{env, io};

use evenload_claims::{Solver, judged_as};
use evenload_problem::Method;
use evenload_proto::v1;
use nix::sys::signal::Signal;
use nix::unistd::{AccessFlags, access};
use serde::{Deserialize, Serialize};

use super::health::Health;
use super::pinned::{PinnedFile, digest_of};
use super::template::{Values, expand};
use super::version::Versions;
use crate::helper::{Environment, environment_without_secrets};

const SIGNALS: [Signal; 4] = [Signal::SIGTERM, Signal::SIGINT, Signal::SIGUSR1, Signal::SIGUSR2];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    command: Vec<String>,
    objective: String,
    #[serde(default)]
    input: Input,
    version: Option<String>,
    version_command: Option<Vec<String>>,
    signal_at_limit: Option<String>,
    #[serde(default)]
    group: String,
    #[serde(default)]
    files: Vec<String>,
}

/// The form in which a solver is given the instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Input {
    #[default]
    Json,
    PCmax,
    CountsFirst,
    Lp,
}

#[derive(Debug)]
pub(crate) struct Declared {
    /// Its description, less the version and the digest.
    draft: v1::Solver,
    /// Set once its version is known, which must then stay the same.
    description: OnceLock<v1::Solver>,
    version_command: Option<Vec<OsString>>,
    pub(crate) health: Health,
    pub(crate) signal_at_limit: Option<Signal>,
    pub(crate) judged_as: Method,
    pub(crate) input: Input,
    /// As it was when the file was read, before any setting of ours.
    pub(crate) environment: Environment,
    command: Vec<String>,
    here: PathBuf,
    files: Vec<PinnedFile>,
    /// What this machine lacked for it when the file was read.
    lack: Option<String>,
}

impl Declared {
    /// `here` is the absolute path of the file's folder.
    pub(super) fn new(name: String, entry: Entry, here: &Path) -> Result<Self, String> {
        let Entry { command, objective, input, version, version_command, signal_at_limit, group, files } =
            entry;
        let (judged_as, objective) = (judged_as(&objective)?, objective.to_ascii_lowercase());
        if input == Input::Lp && !judged_as.is_model() {
            return Err(format!(
                "the input lp needs a model's objective (milp, miq1 or miq2), not {objective}"
            ));
        }
        let values = Values { here, instance: "{instance}".as_ref(), seconds: 1.0, seed: 0 };
        let words = filled_in("command", &command, &values)?;
        let version_command =
            version_command.map(|command| filled_in_version_command(&command, here)).transpose()?;
        if version.is_none() && version_command.is_none() {
            return Err("it needs `version`, or a `version_command` that prints one".to_owned());
        }
        let signal_at_limit = signal_at_limit.as_deref().map(signal_named).transpose()?;

        let mut lack = find_program(&words[0], here).err();
        let (mut pinned, mut digests) = (Vec::new(), BTreeMap::new());
        for word in own_code(&command).chain(&files) {
            let path = here.join(expand(word, &values)?);
            match PinnedFile::new(path.clone()) {
                Ok(file) => {
                    digests.insert(word.clone(), file.digest.clone());
                    pinned.push(file);
                }
                // What follows a program need not be a script.
                Err(_) if !files.contains(word) && path.is_dir() => {}
                Err(error) => lack = lack.or(Some(format!("cannot read {}: {error}", path.display()))),
            }
        }
        // A key that is not used is not in the definition, so that older pins still match. Nor is the version
        // command, whose answer is pinned.
        let mut definition = serde_json::json!({"command": command, "files": digests, "input": input});
        if let Some(signal) = signal_at_limit {
            definition["signal_at_limit"] = signal.as_str().into();
        }
        let draft =
            v1::Solver { name, objective, group, definition: definition.to_string(), ..Default::default() };
        let described = with_version(&draft, version.as_deref().unwrap_or("not known yet"))?;
        Ok(Self {
            draft,
            description: version.map_or_else(OnceLock::new, |_| described.into()),
            version_command,
            health: Health::default(),
            signal_at_limit,
            judged_as,
            input,
            environment: environment_without_secrets(),
            command,
            here: here.to_owned(),
            files: pinned,
            lack,
        })
    }

    /// Runs its version command, unless that has been done.
    pub(super) fn examine(&self, versions: &mut Versions<'_>) {
        if self.awaits_examination() && self.hindrance().is_none() {
            self.health.record(self.check_version(versions));
        }
    }

    fn awaits_examination(&self) -> bool {
        self.version_command.is_some() && !self.health.was_checked()
    }

    /// Succeeds if its version command, should it have one, prints the version that it is known by.
    pub(crate) fn check_version(&self, versions: &mut Versions<'_>) -> Result<(), String> {
        let Some(command) = &self.version_command else { return Ok(()) };
        let printed = versions.ask(command, &self.environment)?;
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
        self.lack.clone().or_else(|| self.change()).or_else(|| Some(self.health.outage()?.0))
    }

    pub(super) fn portable_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| &*file.path).filter(|path| path.starts_with(&self.here))
    }

    pub(crate) fn change(&self) -> Option<String> {
        let changed = self.files.iter().find(|file| !file.is_unchanged())?;
        Some(format!("{} has changed since it was pinned", changed.path.display()))
    }

    /// The program and its arguments for one solve.
    pub(crate) fn command(&self, instance: &Path, task: &v1::Task) -> io::Result<Vec<OsString>> {
        let values = Values { here: &self.here, instance, seconds: task.time_limit_seconds, seed: task.seed };
        filled_in("command", &self.command, &values).map_err(io::Error::other)
    }
}

fn with_version(draft: &v1::Solver, version: &str) -> Result<v1::Solver, String> {
    let whole = [&*draft.name, &draft.objective, version, &draft.definition].join("\n");
    let digest = digest_of(whole.as_bytes()).map_err(|error| error.to_string())?;
    let description = v1::Solver { version: version.to_owned(), digest, ..draft.clone() };
    Solver::from(description.clone()).check().map(|()| description)
}

fn filled_in(what: &str, command: &[String], values: &Values<'_>) -> Result<Vec<OsString>, String> {
    let mut words = command.iter().map(|word| expand(word, values)).collect::<Result<Vec<_>, _>>()?;
    if command.first().is_none_or(String::is_empty) || command.iter().any(|word| word.contains('\0')) {
        return Err(format!("the {what} must be a program and then its arguments, with no NUL"));
    }
    // It runs in a scratch folder, where a relative path means nothing.
    if is_path(&words[0]) {
        words[0] = values.here.join(&words[0]).into();
    }
    Ok(words)
}

/// It must come out the same for any solve, since it is run for none.
fn filled_in_version_command(command: &[String], here: &Path) -> Result<Vec<OsString>, String> {
    let [one, other] = [("a", 1), ("b", 2)].map(|(instance, seed)| {
        filled_in(
            "version command",
            command,
            &Values { here, instance: instance.as_ref(), seconds: seed.into(), seed },
        )
    });
    if one == other { one } else { Err("the version command can have no placeholder but {here}".to_owned()) }
}

fn signal_named(name: &str) -> Result<Signal, String> {
    let is_named = |signal: &Signal| {
        [signal.as_str(), &signal.as_str()[3..]].iter().any(|own| own.eq_ignore_ascii_case(name))
    };
    SIGNALS.into_iter().find(is_named).ok_or_else(|| {
        format!("the signal {name:?} is not one of {}", SIGNALS.map(Signal::as_str).join(", "))
    })
}

/// The program or, after an interpreter, its script, if that is in the file's folder. A later argument may
/// name a file that the solver writes.
fn own_code(command: &[String]) -> impl Iterator<Item = &String> {
    let is_here = |word: &&String| word.strip_prefix("{here}/").is_some_and(|rest| !rest.contains('{'));
    let program =
        command.first().filter(|word| is_here(word) || word.contains('/') && !word.starts_with(['/', '{']));
    let script = command.iter().skip(1).find(|word| !word.starts_with('-')).filter(is_here);
    // The interpreter of a virtual environment is a link to the system's, which differs between machines.
    script.filter(|_| program.is_none_or(|program| program.contains("python"))).or(program).into_iter()
}

fn is_path(program: &OsString) -> bool {
    program.as_encoded_bytes().contains(&b'/')
}

fn find_program(program: &OsString, here: &Path) -> Result<(), String> {
    let folders = match is_path(program) {
        true => vec![here.to_owned()],
        false => env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect(),
    };
    let mut paths = folders.iter().map(|folder| folder.join(program));
    if paths.any(|path| path.is_file() && access(&path, AccessFlags::X_OK).is_ok()) {
        return Ok(());
    }
    Err(match is_path(program) {
        true => format!("{} is not a program that can be run", here.join(program).display()),
        false if program.as_encoded_bytes().contains(&b' ') => {
            format!(
                "there is no program {program:?}; no shell splits it, so make each argument a string of its own"
            )
        }
        false => format!("there is no program {program:?} on the PATH"),
    })
}
