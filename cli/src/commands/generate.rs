//! `evenload generate`: writes a built-in suite.

use std::io::{self, BufWriter, Write};

use evenload_problem::suite;

const EXAMPLES: &str = "\
Examples:
  evenload generate > paper.jsonl
  evenload generate --seed 7 | evenload solve - --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The suite
    #[arg(long, value_enum, default_value_t = Suite::Paper)]
    suite: Suite,

    /// The seed of the random times. The same seed gives the same output on every platform and in every
    /// release
    #[arg(long, default_value_t = suite::DEFAULT_SEED, value_name = "S")]
    seed: u64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Suite {
    /// The paper's 2,460 instances, regenerated
    Paper,
    /// 216 instances with 32-bit and 40-bit times, 20 to 45 jobs and 2 to 10 machines
    LargeTimes,
    /// 99 instances shaped like run times, file sizes, narrow bands, and a few large jobs among many small
    Everyday,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let cases = match args.suite {
        Suite::Paper => suite::paper(args.seed),
        Suite::LargeTimes => suite::large_times(args.seed),
        Suite::Everyday => suite::everyday(args.seed),
    };
    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    cases.iter().try_for_each(|case| case.write_json_line(&mut stdout))?;
    Ok(stdout.flush()?)
}
