//! The solver's benchmarks, all but `cores` on one thread. With no argument: `suite`, `versus-miq1`, `scaling`, `kernels`.
//!
//! ```text
//! suite                     the paper's suite: six seeds, three criteria
//! versus-miq1               one instance a cell, against miq1 at a 5 s limit
//! versus-script PROGRAM...  the benchmark-like instances, against a program given their file
//! scaling                   10,000 to 1,000,000 jobs: time and memory
//! large-times               the family with 32-bit and 40-bit times
//! folder DIR [LIMIT [K]]    every K-th instance below DIR, at LIMIT seconds (10), by subfolder
//! partitioning FILE K M...  the first K instances of a number-partitioning file, on each M machines
//! cores PATH CRITERION      two cores against one, on the instances of a file or folder
//! replay PATH CRITERION E S  a simulated cluster, where an exchange takes E seconds and a case S to start
//! switches SET WORK [K]     each technique off in turn; SET is paper, everyday, large-times or a path
//! overruns [LIMIT]          time past a limit of LIMIT seconds (2), and peak memory, on hard instances
//! kernels                   the vector kernels against their plain forms
//! ```

mod cores;
mod folder;
mod kernels;
mod large_times;
mod measure;
mod overruns;
mod partitioning;
mod replay;
mod scaling;
mod suite;
mod switches;
mod versus;

use std::error::Error;
use std::time::Duration;

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>().as_slice() {
        [] => {
            suite::run().and_then(|()| versus::miq1()).and_then(|()| scaling::run()).map(|()| kernels::run())
        }
        ["suite"] => suite::run(),
        ["versus-miq1"] => versus::miq1(),
        ["versus-script", program, arguments @ ..] => versus::script(program, arguments),
        ["scaling"] => scaling::run(),
        ["large-times"] => large_times::run(),
        ["partitioning", path, count, machines @ ..] => partitioning::run(path, count.parse()?, machines),
        ["cores", path, criterion] => cores::run(path.as_ref(), criterion.parse()?),
        ["replay", path, criterion, exchange, start] => {
            replay::run(path.as_ref(), criterion.parse()?, exchange.parse()?, start.parse()?)
        }
        ["switches", set, work, rest @ ..] => {
            switches::run(set, work.parse::<f64>()? as u64, rest.first().unwrap_or(&"1").parse()?)
        }
        ["overruns", rest @ ..] => {
            overruns::run(Duration::try_from_secs_f64(rest.first().unwrap_or(&"2").parse()?)?)
        }
        ["kernels"] => {
            kernels::run();
            Ok(())
        }
        ["folder", path, rest @ ..] => {
            let limit = Duration::try_from_secs_f64(rest.first().unwrap_or(&"10").parse()?)?;
            folder::run(path.as_ref(), limit, rest.get(1).unwrap_or(&"1").parse()?)
        }
        unknown => Err(format!("unknown benchmark {unknown:?}; see solver/benches/solver/main.rs").into()),
    }
}
