//! Which words of a command are its own code, and whether this machine has its program.

use std::env;
use std::ffi::OsString;
use std::path::Path;

use nix::unistd::{AccessFlags, access};

use super::sweep::Parameters;
use crate::helper::Environment;

/// The program or, after an interpreter, its script, if that is in the file's folder. A later argument may
/// name a file that the solver writes.
pub(super) fn own_code<'a>(command: &'a [String], parameters: &Parameters) -> Option<&'a String> {
    let is_fixed = |path: &str| {
        !parameters
            .keys()
            .fold(path.to_owned(), |path, key| path.replace(&format!("{{{key}}}"), ""))
            .contains('{')
    };
    let is_here = |word: &&String| word.strip_prefix("{here}/").is_some_and(is_fixed);
    let program =
        command.first().filter(|word| is_here(word) || word.contains('/') && !word.starts_with(['/', '{']));
    let script = command.iter().skip(1).find(|word| !word.starts_with('-')).filter(is_here);
    // The interpreter of a virtual environment is a link to the system's, which differs between machines.
    script.filter(|_| program.is_none_or(|program| program.contains("python"))).or(program)
}

pub(super) fn is_path(program: &OsString) -> bool {
    program.as_encoded_bytes().contains(&b'/')
}

pub(super) fn find_program(program: &OsString, here: &Path, environment: &Environment) -> Result<(), String> {
    let path = environment.iter().rfind(|(name, _)| name == "PATH").map(|(_, value)| value.clone());
    let folders = match is_path(program) {
        true => vec![here.to_owned()],
        false => env::split_paths(&path.unwrap_or_default()).collect(),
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
