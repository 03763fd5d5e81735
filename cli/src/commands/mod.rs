//! One module a command, each with its `Args` and its `run`.

mod campaign;
mod compare;
mod completions;
mod coordinator;
mod database;
mod doctor;
mod export_model;
mod generate;
mod import;
mod log;
mod report;
mod run;
mod sets;
mod show;
mod solve;
mod sql;
mod verify;
mod verify_file;
mod worker;
mod workers;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Solve instance files on this machine, with no database
    Solve(solve::Args),
    /// Run a campaign, on this machine or through ssh, Slurm or PBS, and print its tables
    Run(Box<run::Args>),
    /// Print a campaign's tables, as text, CSV, JSON, Markdown, LaTeX or HTML
    Report(report::Args),
    /// Show what two campaigns proved differently, and their mean times
    Compare(compare::Args),
    /// Show what each method did on one instance of a campaign
    Show(show::Args),
    /// Print what the solver of a campaign's task wrote
    Log(log::Args),
    /// Check schedules and their certificates, from files, an archive or a campaign
    Verify(verify::Args),
    /// Hand out tasks to workers, and check and store their results
    Coordinator(Box<coordinator::Args>),
    /// Ask a coordinator for tasks, and solve them
    Worker(worker::Args),
    /// Store instance files in the database, as a named set
    Import(import::Args),
    /// List the stored instance sets, or delete some
    Sets(sets::Args),
    /// Create, steer, extend, delete, export and import campaigns
    Campaign(campaign::Args),
    /// List the workers
    Workers(workers::Args),
    /// Run a read-only SQL query
    Sql(sql::Args),
    /// Start the embedded database for another program, such as psql or pg_dump
    Database(database::Args),
    /// Write the instances of a built-in benchmark as JSON Lines
    Generate(generate::Args),
    /// Write one of the paper's models as an LP file for CPLEX, Gurobi or SCIP
    ExportModel(export_model::Args),
    /// Say what this machine lacks for a campaign, and how to get it
    Doctor(doctor::Args),
    /// Write a shell's completion script
    Completions(completions::Args),
    #[command(name = evenload_supervisor::SOLVER_SUBCOMMAND, hide = true)]
    SolverProcess,
    #[command(name = evenload_supervisor::KEEPER_SUBCOMMAND, hide = true)]
    SolverKeeper,
    #[command(name = evenload_launch::AGENT_SUBCOMMAND, hide = true)]
    WorkerOverSsh,
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Report(args) => report::run(args),
            Self::Compare(args) => compare::run(args),
            Self::Show(args) => show::run(args),
            Self::Sets(args) => sets::run(args),
            Self::Log(args) => log::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Solve(args) => solve::run(args),
            Self::Run(args) => run::run(*args),
            Self::Coordinator(args) => coordinator::run(*args),
            Self::Worker(args) => worker::run(args),
            Self::Import(args) => import::run(args),
            Self::Campaign(args) => campaign::run(args),
            Self::Workers(args) => workers::run(args),
            Self::Sql(args) => sql::run(args),
            Self::Database(args) => database::run(args),
            Self::Generate(args) => generate::run(args),
            Self::ExportModel(args) => export_model::run(args),
            Self::Doctor(args) => doctor::run(args),
            Self::Completions(args) => completions::run(args),
            Self::SolverProcess => Ok(evenload_supervisor::serve_solves()?),
            Self::SolverKeeper => Ok(evenload_supervisor::keep_solver()?),
            Self::WorkerOverSsh => worker::run_over_ssh(),
        }
    }

    /// Whether the command runs unattended, so that its log is all that tells what it does.
    pub(crate) fn is_service(&self) -> bool {
        matches!(self, Self::Coordinator(_) | Self::Worker(_) | Self::WorkerOverSsh)
    }
}
