//! The flag that declares solvers.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use evenload_problem::Method;
use evenload_proto::v1;
use evenload_report::methods_named;
use evenload_supervisor::Catalogue;

use crate::exit::bad_input;

#[derive(clap::Args)]
pub(crate) struct SolverArgs {
    /// A TOML file that declares solvers, whose names then work as methods. It may be given several times
    #[arg(long, env = "EVENLOAD_SOLVERS", value_name = "FILE")]
    solvers: Vec<PathBuf>,
}

impl SolverArgs {
    /// Call it before the database is located: the solvers get the environment as it is now.
    pub(crate) fn load(&self) -> Result<Arc<Catalogue>> {
        Catalogue::load(&self.solvers).map(Arc::new).map_err(bad_input)
    }

    /// For a coordinator that starts no workers. The variable may be set for the workers on this machine.
    pub(crate) fn leave_unused(&self) -> Arc<Catalogue> {
        if !self.solvers.is_empty() {
            tracing::info!(
                "--solvers is not used: a coordinator passes it only to the workers that it starts"
            );
        }
        Arc::default()
    }
}

/// The catalogue's solvers that the `words` of `--methods` name, and the words that name neither those nor a built-in
/// method.
pub(crate) fn named(catalogue: &Catalogue, words: &[String]) -> (Vec<String>, Vec<String>) {
    let (drafts, mut declared, mut unknown) = (catalogue.drafts(), Vec::new(), Vec::new());
    for word in words {
        let methods = methods_named(word, &Method::ALL, &drafts);
        unknown.extend(methods.is_empty().then(|| word.clone()));
        declared.extend(methods.iter().filter(|method| method.built_in().is_none()).map(ToString::to_string));
    }
    (declared, unknown)
}

/// The catalogue's solvers that `words` name. A coordinator may know others from its workers.
pub(crate) fn described(catalogue: &Catalogue, words: &[String]) -> Result<Vec<v1::Solver>> {
    catalogue.require_all(&named(catalogue, words).0).map_err(|error| {
        bad_input(anyhow!(
            "{error}. If only the workers have this solver, leave out --solvers: the \
             campaign then takes its version and files from them"
        ))
    })
}
