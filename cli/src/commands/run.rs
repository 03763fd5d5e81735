//! `evenload run`: a database, a coordinator and a worker on this machine, for one campaign.

use std::net::SocketAddr;
use std::num::NonZero;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail, ensure};
use evenload_coordinator::{Coordinator, Store, Transport};
use evenload_proto::v1::{self, CampaignState};
use evenload_proto::{Remote, Security};
use evenload_report::shell;
use evenload_supervisor::{Catalogue, host};
use evenload_worker::Options;
use tokio_util::sync::CancellationToken;

use super::coordinator::{bind, socket_address};
use crate::campaign_args::CampaignArgs;
use crate::database::{DatabaseArgs, Location};
use crate::exit::{Interrupted, bad_input};
use crate::logging::say;
use crate::progress::Progress;
use crate::remote::{Client, DEFAULT_LEASE, private_port, refused};
use crate::runtime::{self, unless_stopped};
use crate::slot_args::SlotArgs;
use crate::tokens::TokenArgs;

#[derive(clap::Args)]
#[command(after_help = "\
Run again with the same flags, it resumes.

Examples:
  evenload run --name proofs --methods bnb --time-limit 2s
  evenload run --name sample --per-cell 1 --time-limit 5s --page
  evenload run --name mine --instances benchmarks/ --methods bnb,bnb-makespan
  evenload run --name study --solvers solvers.toml --methods mine,bnb-makespan --repeats 3")]
pub(crate) struct Args {
    /// The campaign's name
    #[arg(long)]
    name: String,

    #[command(flatten)]
    settings: CampaignArgs,
    #[command(flatten)]
    slots: SlotArgs,

    /// End on the totals alone; `evenload report` has the cells
    #[arg(long)]
    totals: bool,

    /// Serve the live page, on a free loopback port or on ADDRESS
    #[arg(long, value_name = "ADDRESS", value_parser = socket_address, help_heading = "Serving")]
    #[arg(num_args = 0..=1, default_missing_value = "127.0.0.1:0")]
    page: Option<SocketAddr>,

    #[command(flatten)]
    tokens: TokenArgs,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let solvers = args.settings.solvers.load()?;
    args.settings.declared().try_for_each(|name| solvers.require(name).map(drop)).map_err(bad_input)?;
    let mut options = args.slots.options(Vec::new());
    require_slots(args.settings.cores_per_solve.map(NonZero::get), &options)?;
    let location = args.database.locate()?;
    let is_on_a_server = matches!(location, Location::Server(_));
    let mut served_at = None;
    let ended = runtime::until_stopped(async |stop| {
        let (listener, tokens) = match args.page {
            None => private_port()?,
            Some(address) if !address.ip().is_loopback() => {
                return Err(bad_input(anyhow!(
                    "--page is for loopback; `evenload coordinator` serves other machines"
                )));
            }
            Some(address) => {
                let listener = bind(address, Transport::Loopback)?;
                let (tokens, file) = args.tokens.load(&args.database.site)?;
                say(format_args!(
                    "The live page is at {}; its password is in {}",
                    listener.url(),
                    file.display()
                ));
                (listener, tokens)
            }
        };
        let url = listener.url();
        let remote = Remote::new(&url, &tokens.admin, &Security::default())?;
        let database = unless_stopped(&stop, location.open_to_write(None)).await?;
        let coordinator = Coordinator::new(database.store.clone(), tokens, DEFAULT_LEASE);
        coordinator
            .release_dead_workers(
                &evenload_supervisor::host::host_name(),
                evenload_supervisor::host::is_alive,
            )
            .await?;
        tokio::spawn(coordinator.clone().serve(listener));

        let mut campaign =
            unless_stopped(&stop, begin(&args, &solvers, &mut remote.patient().campaign_client())).await?;
        served_at = args.page.map(|_| url);
        if campaign.state() == CampaignState::Running {
            (options.coordinators, options.solvers) = (vec![remote], solvers);
            campaign = work_off(options, campaign, &database.store, &stop).await?;
        }
        if campaign.state() == CampaignState::Cancelled {
            let report = shell::command("report", &[&args.name], "");
            bail!("campaign {:?} was cancelled; {report} shows what it has", args.name);
        }
        super::report::print_tables(&database.store, &args.name, args.totals).await?;
        if let Some(warning) = database.store.unchecked_proofs(&campaign).await? {
            say(format_args!("warning: {warning}"));
        }
        coordinator.stop();
        if campaign.failed > 0 {
            bail!(
                "{} of {} tasks failed; the `attempts` view says why, and {} queues them again",
                campaign.failed,
                campaign.tasks,
                shell::command("campaign retry", &[&args.name], "")
            );
        }
        Ok(())
    });
    if let Some(url) = served_at {
        say_how_to_reopen(&args, &url, is_on_a_server)?;
    }
    ended
}

/// A coordinator at the same address also brings back the pages that are still open.
fn say_how_to_reopen(args: &Args, url: &str, is_on_a_server: bool) -> Result<()> {
    let folder = shell::word(&args.database.site.data_dir()?.to_string_lossy());
    let flags = format!("--listen {} --data-dir {folder}", shell::word(url.trim_start_matches("http://")));
    say(format_args!(
        "The live page has closed. To see it again, run {}{}, and open {url}/{}",
        shell::command("coordinator", &[], &flags),
        // The URL may hold a password.
        if is_on_a_server { " with the same --database-url" } else { "" },
        evenload_report::campaign_link(&args.name)
    ));
    Ok(())
}

fn require_slots(cores_per_solve: Option<u32>, options: &Options) -> Result<()> {
    let (cores, slots) = (cores_per_solve.unwrap_or(1), options.slots.get());
    ensure!(
        cores as usize <= slots,
        bad_input(anyhow!("a solve on {cores} cores needs {cores} slots, and this run has {slots}"))
    );
    Ok(())
}

/// Creates the campaign, or takes it up where it was left.
async fn begin(args: &Args, solvers: &Catalogue, client: &mut Client) -> Result<v1::Campaign> {
    let mut campaign = args.settings.create(client, &args.name, solvers).await?.campaign.unwrap_or_default();
    if campaign.state() == CampaignState::Paused {
        let resumed = client.resume_campaign(v1::ResumeCampaignRequest { name: args.name.clone() }).await;
        campaign = resumed.map_err(refused)?.into_inner().campaign.unwrap_or_default();
    }
    Ok(campaign)
}

/// Runs a worker until the campaign ends. The worker is always left to hand back its leases.
async fn work_off(
    mut options: Options,
    campaign: v1::Campaign,
    store: &Store,
    stop: &CancellationToken,
) -> Result<v1::Campaign> {
    let client = options.coordinators[0].campaign_client();
    options.campaign = Some(campaign.name.clone());
    options.is_sole = true;
    // A follow-up has cores and solvers that no flag names.
    let cores = campaign.settings.as_ref().and_then(|settings| settings.cores_per_solve);
    require_slots(cores, &options)?;
    options.required_solvers = campaign
        .settings
        .iter()
        .flat_map(|settings| &settings.solvers)
        .map(|solver| solver.name.clone())
        .collect();
    let own_solvers = options.required_solvers.iter().map(|name| options.solvers.require(name));
    let own_solvers: Vec<_> = own_solvers.collect::<Result<_, _>>().map_err(bad_input)?;
    let progress = Progress::start(&campaign, options.slots.get() / cores.unwrap_or(1) as usize);
    let enough = stop.child_token();
    let work = async {
        let _ends_the_watch = enough.drop_guard_ref();
        evenload_worker::run(options, enough.cancelled()).await
    };
    let watch = async {
        let _ends_the_work = enough.drop_guard_ref();
        enough.run_until_cancelled(watch(client, store, &campaign, &own_solvers, progress)).await
    };
    let (worked, ended) = tokio::join!(work, watch);
    worked?;
    ended.ok_or_else(|| {
        anyhow!(Interrupted).context("the results so far are stored; the same command resumes")
    })?
}

/// Shows progress until nothing is left to run. A database that is away is waited for, as the worker does.
async fn watch(
    mut client: Client,
    store: &Store,
    v1::Campaign { name, id, .. }: &v1::Campaign,
    own_solvers: &[v1::Solver],
    mut progress: Progress,
) -> Result<v1::Campaign> {
    const STANDSTILL: Duration = Duration::from_secs(1);
    let (began, mut moved_at) = (Instant::now(), Instant::now());
    loop {
        let asked = Instant::now();
        let answer =
            client.get_campaign(v1::GetCampaignRequest { name: name.clone(), without_warnings: true }).await;
        match answer.map(|answer| answer.into_inner().campaign.unwrap_or_default()) {
            Ok(campaign) if campaign.id == *id => {
                if !matches!(campaign.state(), CampaignState::Running | CampaignState::Paused) {
                    return Ok(campaign);
                } else if campaign.running > 0 {
                    moved_at = asked;
                } else if moved_at.elapsed() > STANDSTILL {
                    require_a_taker(&mut client, store, &campaign, own_solvers).await?;
                    moved_at = Instant::now();
                }
                progress.show(&campaign);
            }
            Err(status) if status.code() != tonic::Code::NotFound => {}
            _ => bail!("campaign {name:?} was renamed or deleted"),
        }
        // A run ends within a fiftieth of its length, and counting a huge campaign gets a tenth of the time.
        let rest = (10 * asked.elapsed()).clamp(Duration::from_secs(1), Duration::from_secs(10));
        tokio::time::sleep((began.elapsed() / 50).clamp(Duration::from_millis(50), rest)).await;
    }
}

/// Fails if neither our worker nor any other can take one of the queued tasks, as after an extension by a solver
/// that this run was not given.
async fn require_a_taker(
    client: &mut Client,
    store: &Store,
    campaign: &v1::Campaign,
    own_solvers: &[v1::Solver],
) -> Result<()> {
    let Ok(workers) = client.list_workers(v1::ListWorkersRequest::default()).await else { return Ok(()) };
    let is_ours =
        |worker: &v1::WorkerStatus| worker.pid == std::process::id() && worker.host == host::host_name();
    let mut pinned = campaign.settings.iter().flat_map(|settings| &settings.solvers);
    let lacks_a_solver = pinned.any(|solver| own_solvers.iter().all(|own| own.digest != solver.digest));
    // Tasks only seem stranded until our worker has joined, and while it waits for a solver of its own to recover.
    if !workers
        .get_ref()
        .workers
        .iter()
        .any(|worker| is_ours(worker) && (lacks_a_solver || !worker.set_aside.is_empty()))
    {
        return Ok(());
    }
    let outlook = store.outlook(&campaign.name).await.unwrap_or_default();
    ensure!(
        outlook.prospect.stranded_tasks < campaign.queued,
        "this run cannot take the tasks that are left. {} The results so far are stored; run it again with the \
         campaign's present --methods and their --solvers, or start a worker that offers them",
        outlook.reasons.join(" ")
    );
    Ok(())
}
