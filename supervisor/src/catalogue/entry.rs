//! One `[solvers.NAME]` table, and the solver that it declares.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, io};

use evenload_problem::Method;
use evenload_proto::{judged_as, v1};
use nix::unistd::{AccessFlags, access};
use serde::{Deserialize, Serialize};

use super::pinned::{PinnedFile, digest_of};
use super::template::{Values, expand};
use crate::helper::{Environment, environment_for_solvers};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    command: Vec<String>,
    objective: String,
    #[serde(default)]
    input: Input,
    version: String,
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
    pub(crate) description: v1::Solver,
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
        let Entry { command, objective, input, version, group, files } = entry;
        let (judged_as, objective) = (judged_as(&objective)?, objective.to_ascii_lowercase());
        if input == Input::Lp && !judged_as.is_model() {
            return Err(format!(
                "the input lp needs a model's objective (milp, miq1 or miq2), not {objective}"
            ));
        }
        let values = Values { here, instance: "{instance}".as_ref(), seconds: 1.0, seed: 0 };
        let words = command.iter().map(|word| expand(word, &values)).collect::<Result<Vec<_>, _>>()?;
        if command.first().is_none_or(String::is_empty) || command.iter().any(|word| word.contains('\0')) {
            return Err("the command must be a program and then its arguments, with no NUL".to_owned());
        }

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
        let definition =
            serde_json::json!({"command": command, "files": digests, "input": input}).to_string();
        let whole = [&*name, &objective, &version, &definition].join("\n");
        let digest = digest_of(whole.as_bytes()).map_err(|error| error.to_string())?;
        let description = v1::Solver { name, objective, version, group, definition, digest };
        description.check()?;
        let (environment, here) = (environment_for_solvers(), here.to_owned());
        Ok(Self { description, judged_as, input, environment, command, here, files: pinned, lack })
    }

    /// Why it cannot be run as it was declared, if it cannot.
    pub(super) fn hindrance(&self) -> Option<String> {
        let changed = || self.files.iter().find(|file| !file.is_unchanged());
        self.lack
            .clone()
            .or_else(|| Some(format!("{} has changed since it was pinned", changed()?.path.display())))
    }

    /// The program and its arguments for one solve.
    pub(crate) fn command(&self, instance: &Path, task: &v1::Task) -> io::Result<Vec<OsString>> {
        let values = Values { here: &self.here, instance, seconds: task.time_limit_seconds, seed: task.seed };
        let words: Result<Vec<_>, _> = self.command.iter().map(|word| expand(word, &values)).collect();
        let mut words = words.map_err(io::Error::other)?;
        // The solve runs in its scratch folder, where a relative path means nothing.
        if is_path(&words[0]) {
            words[0] = self.here.join(&words[0]).into();
        }
        Ok(words)
    }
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
