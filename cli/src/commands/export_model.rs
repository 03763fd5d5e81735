//! `evenload export-model`: writes one of the paper's models for another solver.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evenload_problem::lp_file::{self, Units};
use evenload_problem::{Case, Method};

use crate::exit::bad_input;
use crate::input_args::InputArgs;
use crate::logging::say;

const EXAMPLES: &str = "\
Examples:
  evenload export-model instance.txt --method miq2 > model.lp
  evenload generate | evenload export-model - --instance dm-m15-n50-00 --method milp --scaled -o model.lp";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// An instance file or folder, or - for standard input
    file: PathBuf,

    /// The model
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["milp", "miq1", "miq2"]).try_map(|name| name.parse::<Method>()))]
    method: Method,

    /// The name of the instance to export, if the input holds several
    #[arg(long, value_name = "NAME")]
    instance: Option<String>,

    /// Multiply the objective of milp and miq2 by the mean load, to keep it above solvers' tolerances
    #[arg(long)]
    scaled: bool,

    /// Write to this file and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    input: InputArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let cases = args.input.read(std::slice::from_ref(&args.file), false)?.cases;
    let chosen = choose(&cases, args.instance.as_deref());
    let case = chosen.with_context(|| args.file.display().to_string()).map_err(bad_input)?;
    lp_file::caution(case).iter().for_each(|caution| say(format_args!("warning: {caution}")));
    let write = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        lp_file::write(case, args.method, if args.scaled { Units::Time } else { Units::Paper }, &mut out)?;
        out.flush()
    };
    match &args.output {
        Some(path) => File::create(path)
            .and_then(|mut file| write(&mut file))
            .with_context(|| format!("cannot write {}", path.display())),
        None => Ok(write(&mut io::stdout().lock())?),
    }
}

fn choose<'a>(cases: &'a [Case], name: Option<&str>) -> Result<&'a Case> {
    let matching: Vec<&Case> =
        cases.iter().filter(|case| name.is_none_or(|name| case.name == name)).collect();
    match (matching.as_slice(), name) {
        ([case], _) => Ok(case),
        (several, Some(name)) => Err(anyhow!("it holds {} instances named {name:?}", several.len())),
        (several, None) => Err(anyhow!(
            "it holds {} instances, and an LP file holds one; choose with --instance, such as --instance {:?}",
            several.len(),
            cases[0].name
        )),
    }
}
