//! The solvers that a user's files declare. Nothing else is ever run.

mod declared;
mod entry;
mod health;
mod pinned;
mod program;
mod sweep;
mod template;
mod version;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Read;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

use evenload_claims::{Solver, judged_as};
use evenload_problem::Method;
use evenload_proto::v1;
use serde::Deserialize;
use toml::Spanned;

pub(crate) use declared::{Declared, Program};
pub(crate) use entry::Input;
pub(crate) use sweep::Parameters;
pub(crate) use version::Versions;

const MAX_FILE_BYTES: u64 = 1 << 20;

/// Declared solvers, by name.
#[derive(Debug, Default)]
pub struct Catalogue {
    solvers: BTreeMap<String, Declared>,
    declarations: Vec<PathBuf>,
}

/// A file that declares no sound solvers, or a solver that cannot be run.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct CatalogueError(String);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    solvers: BTreeMap<Spanned<String>, entry::Entry>,
}

impl Catalogue {
    /// Reads the files, and pins the files that their solvers name.
    pub fn load(paths: &[PathBuf]) -> Result<Self, CatalogueError> {
        let mut catalogue = Self::default();
        for path in paths {
            catalogue.add(path).map_err(|cause| CatalogueError(format!("{}: {cause}", path.display())))?;
        }
        Ok(catalogue)
    }

    fn add(&mut self, path: &Path) -> Result<(), String> {
        let mut text = String::new();
        let read = File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_string(&mut text));
        if read.map_err(|error| error.to_string())? as u64 > MAX_FILE_BYTES {
            return Err("it is larger than 1 MiB, the limit for a file that declares solvers".to_owned());
        }
        let line = |offset: usize| text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        let document: Document = toml::from_str(&text).map_err(|error| {
            format!("line {}: {}", line(error.span().map_or(0, |span| span.start)), error.message())
        })?;
        let path = path::absolute(path).map_err(|error| error.to_string())?;
        let mut pins = pinned::Pins::default();
        for (name, entry) in document.solvers {
            let place = format!("line {}: solver {:?}", line(name.span().start), name.get_ref());
            let declared = entry.declare(name.get_ref(), path.parent().unwrap_or(&path), &mut pins);
            for solver in declared.map_err(|cause| format!("{place}: {cause}"))? {
                let method = solver.draft.name.clone();
                if self.solvers.keys().any(|other| other.eq_ignore_ascii_case(&method)) {
                    let subject = if method == *name.get_ref() {
                        "it".to_owned()
                    } else {
                        format!("its method {method}")
                    };
                    return Err(format!("{place}: {subject} is declared twice"));
                }
                self.solvers.insert(method, solver);
            }
        }
        self.declarations.push(path);
        Ok(())
    }

    /// The files that were read, by absolute path.
    pub fn declarations(&self) -> &[PathBuf] {
        &self.declarations
    }

    /// The pinned files that the solvers find from their declaration's folder, and so can be moved with it.
    pub fn portable_files(&self) -> Vec<PathBuf> {
        let files: BTreeSet<_> = self.solvers.values().flat_map(Declared::portable_files).collect();
        files.into_iter().map(Path::to_owned).collect()
    }

    /// Every solver, whether or not it can be run, with no version and no digest.
    pub fn drafts(&self) -> Vec<Solver> {
        self.solvers.values().map(|solver| solver.draft.clone().into()).collect()
    }

    /// Whether the solver `name` is a program, and not a variant of a model.
    pub(crate) fn is_program(&self, name: &str) -> bool {
        self.solvers.get(name).is_some_and(|solver| solver.program.is_some())
    }

    /// Runs the version commands that have not been run yet, which may take seconds. Until then, a solver that
    /// has one is not offered.
    pub fn examine(&self) -> &Self {
        let mut versions = Versions::new(&|| false);
        self.solvers.values().for_each(|solver| solver.examine(&mut versions));
        self
    }

    pub(crate) fn offered(&self, name: &str, digest: &str) -> Option<&Declared> {
        self.solvers.get(name).filter(|solver| solver.offer().is_some_and(|own| own.digest == digest))
    }

    /// The solvers that can be run at present.
    pub fn offers(&self) -> impl Iterator<Item = &v1::Solver> {
        self.solvers.values().filter_map(Declared::offer)
    }

    /// Each solver that cannot, and why.
    pub fn hindrances(&self) -> impl Iterator<Item = (&str, CatalogueError)> {
        self.solvers.iter().filter_map(|(name, solver)| Some((&**name, hindered(name, &solver.hindrance()?))))
    }

    /// For how long the solver `name` has been failing its checks, if it is. It may pass them again.
    pub fn outage(&self, name: &str) -> Option<Duration> {
        Some(self.solvers.get(name)?.health.outage()?.1)
    }

    pub(crate) fn in_outage(&self) -> impl Iterator<Item = &Declared> {
        self.solvers.values().filter(|solver| solver.health.outage().is_some())
    }

    /// The solver `name`, if it can be run at present. The first call runs its version command.
    pub fn require(&self, name: &str) -> Result<v1::Solver, CatalogueError> {
        self.require_with(name, &mut Versions::new(&|| false))
    }

    /// The same for several, of which those with the same version command share its answer.
    pub fn require_all(&self, names: &[String]) -> Result<Vec<v1::Solver>, CatalogueError> {
        let mut versions = Versions::new(&|| false);
        names.iter().map(|name| self.require_with(name, &mut versions)).collect()
    }

    fn require_with(&self, name: &str, versions: &mut Versions<'_>) -> Result<v1::Solver, CatalogueError> {
        let Some(solver) = self.solvers.get(name) else {
            let known: Vec<_> = Method::ALL
                .map(Method::name)
                .into_iter()
                .chain(self.solvers.keys().map(|name| &**name))
                .collect();
            let hint =
                if self.solvers.is_empty() { ", or a solver that --solvers FILE declares" } else { "" };
            return Err(CatalogueError(format!(
                "unknown method {name:?}; expected one of {}{hint}",
                known.join(", ")
            )));
        };
        solver.examine(versions);
        solver.offer().cloned().ok_or_else(|| hindered(name, &solver.hindrance().unwrap_or_default()))
    }

    /// The built-in method `name`, or the one that the solver `name` is judged as, with that solver.
    pub fn method(&self, name: &str) -> Result<(Method, Option<v1::Solver>), CatalogueError> {
        if let Ok(method) = name.parse() {
            return Ok((method, None));
        }
        let solver = self.require(name)?;
        Ok((judged_as(&solver.objective).map_err(CatalogueError)?, Some(solver)))
    }
}

fn hindered(name: &str, cause: &str) -> CatalogueError {
    CatalogueError(format!("the solver {name} cannot be run: {cause}"))
}
