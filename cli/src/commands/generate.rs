//! `evenload generate`: writes a built-in suite, or the families that a file describes.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use evenload_problem::input::{self, Format, Options};
use evenload_problem::{Tags, suite};

use crate::exit::bad_input;

const EXAMPLES: &str = "\
Examples:
  evenload generate > paper.jsonl
  evenload generate families.toml > mine.jsonl
  evenload generate --seed 7 | evenload solve - --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A TOML file that describes families of instances, with their seed
    #[arg(value_name = "FILE", conflicts_with_all = ["suite", "seed"])]
    families: Option<PathBuf>,

    /// The built-in suite, if there is no FILE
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
    let (cases, tags) = match (&args.families, args.suite) {
        (Some(path), _) => {
            let mut options = Options::default();
            (options.format, options.keep_tags) = (Some(Format::Families), true);
            let input = input::read_path(path, &options).map_err(bad_input)?;
            (input.cases, input.tags)
        }
        (None, Suite::Paper) => (suite::paper(args.seed), Vec::new()),
        (None, Suite::LargeTimes) => (suite::large_times(args.seed), Vec::new()),
        (None, Suite::Everyday) => (suite::everyday(args.seed), Vec::new()),
    };
    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    for (case, tags) in cases.iter().zip(tags.into_iter().chain(std::iter::repeat_with(Tags::new))) {
        case.write_json_line_with(&tags, &mut stdout)?;
    }
    Ok(stdout.flush()?)
}
