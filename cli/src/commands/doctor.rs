//! `evenload doctor`.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use evenload_launch::Allocation;
use evenload_problem::{Instance, Method, Status};
use evenload_proto::{Remote, describe, v1};
use evenload_supervisor::{Limits, Supervisor, containment};
use tonic::Code;

use crate::database::{DatabaseArgs, SiteArgs};
use crate::exit::{Interrupted, message};
use crate::remote::RemoteArgs;
use crate::{runtime, tokens};

#[derive(clap::Args)]
#[command(after_help = "\
With --coordinator it tries that, as a worker would. Otherwise it opens the database, as `run` would.

Examples:
  evenload doctor
  evenload doctor --coordinator https://head:7466 --tls-ca head.pem --token-file worker.token")]
pub(crate) struct Args {
    #[command(flatten)]
    remote: Option<RemoteArgs>,
    #[command(flatten)]
    database: DatabaseArgs,
}

/// Prints each finding as it is made, and counts the failures.
#[derive(Default)]
struct Findings {
    failed: usize,
}

impl Findings {
    fn add(&mut self, part: &str, finding: Result<String>) -> Result<()> {
        let (verdict, text) = match finding {
            Ok(text) => ("ok", text),
            Err(error) if error.is::<Interrupted>() => return Err(error),
            Err(error) => {
                self.failed += 1;
                ("FAILED", message(&error))
            }
        };
        Ok(writeln!(io::stdout(), "{verdict:<7} {part:<12} {text}")?)
    }
}

pub(crate) fn run(args: Args) -> Result<()> {
    let mut findings = Findings::default();
    findings.add("solvers", solvers())?;
    findings.add("containment", Ok(containment()))?;
    match args.remote.map(|remote| remote.remotes(&args.database.site, tokens::WORKER_FILE)) {
        Some(Ok(remotes)) => {
            for remote in &remotes {
                findings.add("coordinator", runtime::interruptible(coordinator(remote)))?;
            }
        }
        Some(Err(error)) => findings.add("coordinator", Err(error))?,
        None => {
            findings.add("database", database(&args.database))?;
            findings.add("tokens", token_files(&args.database.site))?;
        }
    }
    ensure!(findings.failed == 0, "{} of the checks failed", findings.failed);
    Ok(())
}

/// Solves an instance whose even split the longest-first rule misses, in a supervised process.
fn solvers() -> Result<String> {
    let instance = Instance::new(2, vec![3, 3, 2, 2, 2])?;
    let mut solver = Supervisor::new(Limits::default(), Default::default(), None);
    for method in [Method::Bnb, Method::Milp] {
        let outcome = solver.solve(&instance, method.name(), 0, Duration::from_secs(60), || None)?.outcome;
        let is_even = outcome.schedule.as_ref().is_some_and(|schedule| schedule.loads() == [6, 6]);
        ensure!(
            is_even && outcome.status() == Status::Optimal,
            "{} missed the optimum of a five-job instance; install evenload again",
            method.name()
        );
    }
    Ok(format!("bnb and HiGHS work; CPUs allocated: {}", Allocation::of_this_process().cpus))
}

fn database(args: &DatabaseArgs) -> Result<String> {
    args.with_store(async |store| {
        store.require_writable().await?;
        let schema = store.views_schema();
        Ok(format!(
            "it opens, its schema is this version's, and it can be written to; the views are in {schema}"
        ))
    })
}

fn token_files(site: &SiteArgs) -> Result<String> {
    let folder = site.data_dir()?;
    let mut paths = [tokens::ADMIN_FILE, tokens::WORKER_FILE].map(|name| folder.join(name)).to_vec();
    paths.retain(|path| path.exists());
    for path in &paths {
        tokens::read(path)?;
    }
    let state = if paths.is_empty() { "a coordinator will make them" } else { "private and well formed" };
    Ok(format!("{state}, in {}", folder.display()))
}

async fn coordinator(remote: &Remote) -> Result<String> {
    let (mut client, address) = (remote.campaign_client(), remote.address());
    let call = client.list_instance_sets(v1::ListInstanceSetsRequest::default());
    let answer = tokio::time::timeout(Duration::from_secs(15), call).await;
    let role =
        match answer.with_context(|| format!("{address} does not answer; is its port open to this host?"))? {
            Ok(_) => "admin",
            Err(status) if status.code() == Code::PermissionDenied => "worker",
            Err(status) if status.code() == Code::Unauthenticated => {
                bail!("{address} refuses the token; copy worker.token from its data folder")
            }
            Err(status) => bail!(
                "{address}: {}; check that `evenload coordinator` listens there, and --tls-ca if it uses TLS",
                describe(&status)
            ),
        };
    Ok(format!("{address} accepts the {role} token"))
}
