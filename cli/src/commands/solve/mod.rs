//! `evenload solve`: solves files on this machine, with no database.

mod board;
mod pool;
mod schedule;

use std::io::{self, BufWriter, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evenload_claims::Solved;
use evenload_problem::input::TimeStyle;
use evenload_problem::{Case, Method, Objective, Status};
use evenload_proto::judged_as;
use evenload_report::visible;

use crate::exit::{Interrupted, bad_input};
use crate::input_args::InputArgs;
use crate::logging::say;
use crate::solver_args::SolverArgs;
use board::Board;
use pool::{Answer, Plan};

const EXAMPLES: &str = "\
Ctrl-C, SIGTERM and SIGHUP print the best schedule so far.

Examples:
  evenload solve instance.txt
  evenload solve jobs.csv --machines 4 --format csv > schedule.csv
  echo 28 38 35 50 23 40 94 87 | evenload solve - --machines 3 --objective range
  evenload solve hard.txt --cores-per-solve 4 --time-limit 1h
  evenload solve folder --json --certificate > proofs.jsonl";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Instance files or folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// bnb, bnb-range or bnb-makespan; one of the paper's models milp, miq1 and miq2; or a declared solver
    #[arg(long, default_value = "bnb")]
    method: String,

    #[command(flatten)]
    solvers: SolverArgs,

    /// The seed of the solver's random choices
    #[arg(long, default_value_t = 0)]
    seed: u32,

    /// Show what HiGHS or a declared solver wrote, on standard error
    #[arg(long)]
    show_log: bool,

    /// What bnb minimises [default: nsswd]
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Objective::ALL.map(Objective::name))
        .try_map(|name| name.parse::<Objective>()))]
    objective: Option<Objective>,

    /// The longest time for one instance
    #[arg(long, default_value = "10s", value_name = "DURATION", value_parser = crate::units::duration)]
    time_limit: Duration,

    /// The number of instances solved at once [default: as many as fill the cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,

    /// Share each solve by bnb among K threads. With one, the same input always gives the same schedule
    #[arg(long, default_value_t = 1, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=500))]
    cores_per_solve: u16,

    /// The memory of each solve, such as 512M. bnb keeps within it, or within 2 GB, and other solvers are killed at it
    #[arg(long, value_name = "SIZE", value_parser = crate::units::bytes)]
    memory_limit: Option<u64>,

    /// Text for people, a line of JSON an instance, or a CSV row a job
    #[arg(long, value_enum, default_value_t = Output::Text, ignore_case = true)]
    format: Output,

    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Add the proof and the instance to each line of JSON, for `evenload verify`
    #[arg(long)]
    certificate: bool,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Output {
    Text,
    Json,
    Csv,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let plan = plan(&args).map_err(bad_input)?;
    let (solver, show_log) = (plan.solver.clone(), args.show_log);
    let (output, with_certificate) = (if args.json { Output::Json } else { args.format }, args.certificate);
    if with_certificate && output != Output::Json {
        return Err(bad_input(anyhow!("--certificate needs --json")));
    }
    let (cases, styles) = args.input.read_with_styles(&args.files)?;
    let (board, cpus) = (Arc::new(Board::new(cases, styles)), evenload_worker::default_slots());
    if plan.cores > cpus {
        say(format_args!(
            "warning: {} threads will share {cpus} CPUs, which is slower than {cpus} would be",
            plan.cores
        ));
    }
    let threads = args.threads.or(NonZero::new(cpus.get() / plan.cores)).unwrap_or(NonZero::<usize>::MIN);
    let (progress, stopped, shown) = (board.progress_bar(plan.method), board.clone(), board.clone());
    crate::runtime::on_stop_signal(move || stopped.stop.store(true, Ordering::Relaxed))?;

    let mut printed =
        pool::solve_in_order(board.clone(), plan, threads, move |index, case: &Case, answer: Answer| {
            let (mut bytes, solver, solved) = (Vec::new(), solver.as_deref(), &answer.solved);
            let written = match output {
                Output::Text => schedule::write_text(case, shown.styles[index], solver, solved, &mut bytes),
                Output::Json => {
                    let (outcome, cut_short, fault) =
                        (&solved.outcome, solved.cut_short.as_deref(), solved.fault.as_deref());
                    let (seconds, lateness, notes) = (solved.seconds, Some(solved.lateness), &*solved.notes);
                    Solved { case, outcome, seconds, lateness, notes, cut_short, solver, fault }
                        .write_line(with_certificate, &mut bytes)
                }
                Output::Csv => schedule::write_csv(case, solved, &mut bytes),
            };
            let warnings = warnings(case, shown.styles[index], &answer);
            let log = solved.log.lines().filter(|_| show_log);
            let remarks: String = log
                .chain(warnings.iter().map(String::as_str))
                .map(|line| format!("{}\n", visible(line)))
                .collect();
            (written.map(|()| bytes), remarks, answer.has_failed)
        })?;

    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    if output == Output::Csv {
        writeln!(stdout, "{}", schedule::CSV_HEADER)?;
    }
    let mut failures = 0;
    while let Some((bytes, remarks, has_failed)) = printed.next(|| progress.suspend(|| stdout.flush()))? {
        let gap: &[u8] = if output == Output::Text && progress.position() > 0 { b"\n" } else { b"" };
        progress.suspend(|| {
            // After a hangup the terminal is gone, and the schedule must still reach its file.
            let _ = io::stderr().write_all(remarks.as_bytes());
            stdout.write_all(gap).and_then(|()| stdout.write_all(&bytes?))
        })?;
        failures += usize::from(has_failed);
        progress.inc(1);
    }
    progress.finish_and_clear();
    stdout.flush()?;
    ensure!(!board.is_stopped(), Interrupted);
    ensure!(failures == 0, "the solver failed on {failures} of the instances");
    Ok(())
}

fn warnings(case: &Case, style: TimeStyle, Answer { solved, .. }: &Answer) -> Vec<String> {
    let is_hampered = solved.is_disturbed && solved.outcome.status() != Status::Optimal;
    let hampered =
        is_hampered.then(|| "the solve had under 90% of a CPU, and may have missed a proof".to_owned());
    let late = schedule::at_the_limit(case, style, solved).map(|had| format!("the answer is late: {had}"));
    let all =
        solved.cut_short.clone().or(hampered).into_iter().chain(late).chain(solved.notes.iter().cloned());
    all.map(|warning| format!("warning: {}: {warning}", case.name)).collect()
}

fn plan(args: &Args) -> Result<Plan> {
    let catalogue = args.solvers.load()?;
    let (method, solver) = match (args.method.parse(), args.objective) {
        (Ok(Method::Bnb), Some(objective)) => (Method::bnb(objective), None),
        (Ok(method), _) => (method, None),
        (Err(_), _) => {
            let solver = catalogue.require(&args.method)?;
            (judged_as(&solver.objective).map_err(anyhow::Error::msg)?, Some(solver.name))
        }
    };
    if let Some(objective) = args.objective.filter(|&objective| method.criterion() != Some(objective)) {
        bail!("{} has an objective of its own; --objective {objective} needs --method bnb", args.method);
    }
    let cores = NonZero::new(args.cores_per_solve.into()).unwrap_or(NonZero::<usize>::MIN);
    ensure!(
        cores.get() == 1 || solver.is_none() && !method.is_model(),
        "--cores-per-solve needs --method bnb"
    );
    let &Args { seed, time_limit, memory_limit, .. } = args;
    Ok(Plan { method, solver, catalogue, seed, time_limit, cores, memory_limit })
}
