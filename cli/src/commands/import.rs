//! `evenload import`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;

use crate::input_args::InputArgs;
use crate::remote::ManageArgs;
use crate::upload::{self, Upload};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evenload import benchmarks/ --set mine
  evenload import jobs.csv --machines 8 --coordinator https://head:7466")]
pub(crate) struct Args {
    /// Files, folders, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The set to add to [default: the first path's name]
    #[arg(long, alias = "name", value_name = "NAME")]
    set: Option<String>,

    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    manage: ManageArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let upload = Upload::check(args.input, &args.paths, None)?;
    let set = args.set.unwrap_or_else(|| upload::name_for(&args.paths[0]));
    let counts = args.manage.with_client(async |client| upload.send(client, &set).await)?;
    Ok(writeln!(io::stdout(), "set {set}: {} added, {} there already", counts.added, counts.unchanged)?)
}
