//! The flag that declares solvers.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use evenload_proto::v1;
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
}

/// Those of `methods` that the catalogue declares. A coordinator may know the others from its workers.
pub(crate) fn described(catalogue: &Catalogue, methods: &[String]) -> Result<Vec<v1::Solver>> {
    let declared = methods.iter().filter(|name| catalogue.declares(name));
    let advise =
        |error| bad_input(anyhow!("{error}. Without --solvers, the workers that offer it give its pin"));
    declared.map(|name| catalogue.require(name).map_err(advise)).collect()
}
