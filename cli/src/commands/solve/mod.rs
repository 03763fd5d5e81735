//! `evenload solve`: solves files on this machine, with no database.

mod board;
mod schedule;

use std::io::{self, BufWriter, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use evenload_claims::{Solved, Solver};
use evenload_problem::input::{Input, TimeStyle};
use evenload_problem::{Case, Method, Objective, Status};
use evenload_report::visible;
use evenload_solver::Tuning;
use evenload_supervisor::{Checkpoint, Plan, Pool};

use crate::exit::{Interrupted, bad_input};
use crate::input_args::InputArgs;
use crate::logging::say;
use crate::solver_args::SolverArgs;

const EXAMPLES: &str = "\
Ctrl-C, SIGTERM and SIGHUP print the best schedule so far.

Examples:
  evenload solve instance.txt
  evenload solve jobs.csv --machines 4 --format csv > schedule.csv
  echo 28 38 35 50 23 40 94 87 | evenload solve - --machines 3 --objective range
  evenload solve theses.csv --machines 7 --max-jobs 5 --machine-column examiner
  evenload solve files.csv --capacity 4.7GB
  evenload solve hard.txt --cores-per-solve 4 --time-limit 1h
  evenload solve hard.txt --time-limit 4h --checkpoint hard.checkpoint
  evenload solve folder --json --certificate > proofs.jsonl";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Instance files or folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The method: the exact solver bnb, bnb-range or bnb-makespan; one of the models milp, miq1 and miq2; or a solver that --solvers declares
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

    /// The criterion that bnb minimises; nsswd measures how far the loads are from their mean [default: nsswd]
    #[arg(long, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Objective::ALL.map(Objective::name))
        .try_map(|name| name.parse::<Objective>()))]
    objective: Option<Objective>,

    /// The time limit for each instance
    #[arg(long, default_value = "10s", value_name = "DURATION", value_parser = crate::units::duration)]
    time_limit: Duration,

    /// The number of instances solved at once [default: enough to use every CPU]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,

    /// Let bnb use K threads for each instance. With one thread, the same input always gives the same schedule
    #[arg(long, default_value_t = 1, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=500))]
    cores_per_solve: u16,

    /// The memory limit of each solve, such as 512M. bnb stays within it, and any other solver is killed when it gets there [default: 2 GB for bnb, and none for the others]
    #[arg(long, value_name = "SIZE", value_parser = crate::units::bytes)]
    memory_limit: Option<u64>,

    /// Keep bnb's progress in this file, and go on from it if it is there. The time limit is for each command. It needs a single instance
    #[arg(long, value_name = "PATH")]
    checkpoint: Option<PathBuf>,

    /// Show the work, time, schedules and bounds of each of bnb's techniques, on standard error
    #[arg(long)]
    statistics: bool,

    /// Set a switch or threshold of bnb. Not stable: any release may change the names. An unknown name lists them all
    #[arg(long, value_name = "NAME=VALUE")]
    tune: Vec<String>,

    /// The output's format: text for people, a line of JSON for each instance, a CSV row for each job, or lists with a
    /// line for each group or single job: its machine, a tab and its name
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
    Lists,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let mut plan = plan(&args).map_err(bad_input)?;
    let (output, with_certificate) = (if args.json { Output::Json } else { args.format }, args.certificate);
    if with_certificate && output != Output::Json {
        return Err(bad_input(anyhow!("--certificate needs --json")));
    }
    let is_bnb = plan.solver.is_none() && !plan.method.is_model();
    let Input { cases, styles, open, groups, .. } = args.input.read(&args.files, is_bnb)?;
    plan.open = open;
    require_rules_heeded(&plan, &cases).map_err(bad_input)?;
    if output == Output::Lists && cases.len() > 1 {
        return Err(bad_input(anyhow!("--format lists is for one instance, and there are {}", cases.len())));
    }
    if let Some((path, criterion)) = args.checkpoint.as_ref().zip(plan.method.criterion()) {
        let [case] = &cases[..] else {
            return Err(bad_input(anyhow!(
                "--checkpoint is for one instance, and there are {}",
                cases.len()
            )));
        };
        let checkpoint = Checkpoint::open(path, &case.instance, criterion).map_err(bad_input)?;
        checkpoint.history().inspect(|history| say(format_args!("{history}")));
        plan.checkpoint = Some(checkpoint);
    }
    let groups = Arc::<[_]>::from(groups);
    let (styles, cpus) = (Arc::<[_]>::from(styles), evenload_launch::Allocation::of_this_process().cpus);
    if plan.cores > cpus {
        say(format_args!(
            "warning: {} threads will share {cpus} CPUs, which is slower than {cpus} would be",
            plan.cores
        ));
    }
    let threads = args.threads.or(NonZero::new(cpus.get() / plan.cores)).unwrap_or(NonZero::<usize>::MIN);
    let pool = Pool::new(cases, plan);
    let (progress, stopped, solving) =
        (board::progress_bar(pool.clone(), styles.clone()), pool.clone(), pool.clone());
    crate::runtime::on_stop_signal(move || stopped.stop())?;

    let print = move |index: usize, solved: Solved, has_failed: bool| {
        let (given, style) = (&solving.cases[index], styles[index]);
        let (mut bytes, case) = (Vec::new(), &*solved.case(given));
        let written = match output {
            Output::Text => schedule::write_text(case, style, &solved, &mut bytes),
            Output::Json => solved.write_line(given, with_certificate, &mut bytes),
            Output::Csv => schedule::write_csv(case, &solved, &mut bytes),
            Output::Lists => schedule::write_lists(case, &groups[index], &solved, &mut bytes),
        };
        let mut warnings = warnings(case, style, &solved);
        // These formats have no place to say why a schedule is missing.
        if matches!(output, Output::Csv | Output::Lists) {
            let why = schedule::why_none(case, style, &solved);
            warnings.extend(why.map(|why| format!("warning: {}: {why}", case.name)));
        }
        let has_failed = has_failed || output == Output::Lists && solved.outcome.schedule.is_none();
        let heading = args.statistics.then(|| format!("{}:", case.name));
        let log = solved.log.lines().filter(|_| args.show_log || args.statistics);
        let remarks = heading.as_deref().into_iter().chain(log).chain(warnings.iter().map(String::as_str));
        let remarks: String = remarks.map(|line| format!("{}\n", visible(line))).collect();
        (written.map(|()| bytes), remarks, has_failed)
    };
    let mut printed = pool.start(threads, print).context("cannot start a thread")?;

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
    let count = progress.position();
    progress.finish_and_clear();
    stdout.flush()?;
    pool.plan.checkpoint.as_ref().map_or(Ok(()), Checkpoint::require_sound)?;
    ensure!(!pool.is_stopped(), Interrupted);
    ensure!(count == pool.cases.len() as u64, "a solver thread stopped");
    ensure!(failures == 0 || output != Output::Lists, "there is no schedule to list");
    ensure!(failures == 0, "the solver failed on {failures} of the instances");
    Ok(())
}

/// Fails if a declared solver would get rules that it does not know.
fn require_rules_heeded(plan: &Plan, cases: &[Case]) -> Result<()> {
    let Some((name, case)) = plan.solver.as_ref().zip(cases.iter().find(|case| !case.instance.is_plain()))
    else {
        return Ok(());
    };
    ensure!(
        plan.catalogue.method(name)?.1.is_some_and(|solver| Solver::from(solver).knows_rules()),
        "{} has rules, and the solver {name} does not say that it keeps them; if it does, declare it with `rules = true`",
        case.name
    );
    Ok(())
}

fn warnings(case: &Case, style: TimeStyle, solved: &Solved) -> Vec<String> {
    let is_hampered = solved.is_disturbed
        && solved.status() != Status::Optimal
        && !solved.outcome.is_infeasible(&case.instance);
    let hampered =
        is_hampered.then(|| "the solve had under 90% of a CPU, and may have missed a proof".to_owned());
    let late = schedule::at_the_limit(case, style, solved).map(|had| format!("the answer is late: {had}"));
    let all =
        solved.cut_short.clone().or(hampered).into_iter().chain(late).chain(solved.notes.iter().cloned());
    all.map(|warning| format!("warning: {}: {warning}", case.name)).collect()
}

fn plan(args: &Args) -> Result<Plan> {
    let catalogue = args.solvers.load()?;
    let (method, solver) = match (catalogue.method(&args.method)?, args.objective) {
        ((Method::Bnb, None), Some(objective)) => (Method::bnb(objective), None),
        ((method, solver), _) => (method, solver.map(|solver| solver.name)),
    };
    if let Some(objective) = args.objective.filter(|&objective| method.criterion() != Some(objective)) {
        bail!("{} has an objective of its own; --objective {objective} needs --method bnb", args.method);
    }
    let cores = NonZero::new(args.cores_per_solve.into()).unwrap_or(NonZero::<usize>::MIN);
    let of_bnb = [
        ("--cores-per-solve", cores.get() > 1),
        ("--tune", !args.tune.is_empty()),
        ("--statistics", args.statistics),
        ("--checkpoint", args.checkpoint.is_some()),
    ];
    for (flag, is_given) in of_bnb {
        ensure!(!is_given || solver.is_none() && !method.is_model(), "{flag} needs --method bnb");
    }
    let mut tuning = Tuning::DEFAULT;
    for assignment in &args.tune {
        tuning.set(assignment).map_err(|why| anyhow!("--tune {assignment}: {why}"))?;
    }
    let &Args { seed, time_limit, memory_limit, statistics: has_statistics, .. } = args;
    Ok(Plan {
        method,
        solver,
        catalogue,
        seed,
        time_limit,
        cores,
        memory_limit,
        tuning,
        has_statistics,
        checkpoint: None,
        open: Vec::new(),
    })
}
