//! `evenload run`: a database, a coordinator and workers, for one campaign.

mod work;

use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};
use evenload_coordinator::{Coordinator, Listener, Store, Tokens, Transport};
use evenload_launch::{Allocation, Fleet};
use evenload_proto::v1::{self, CampaignState};
use evenload_proto::{Coordinators, Remote, Security};
use evenload_report::shell;
use evenload_supervisor::{Catalogue, host};
use evenload_worker::Options;

use crate::campaign_args::CampaignArgs;
use crate::database::{DatabaseArgs, Location};
use crate::detach;
use crate::entrance::{Entrance, bind, bind_as_before, own_certificate, socket_address};
use crate::exit::bad_input;
use crate::launch_args::{LaunchArgs, lock};
use crate::logging::say;
use crate::remote::{Client, DEFAULT_LEASE, private_port, refused};
use crate::runtime::{self, unless_stopped};
use crate::slot_args::SlotArgs;
use crate::tokens::TokenArgs;
use work::{require_slots, work_off};

#[derive(clap::Args)]
#[command(after_help = "\
The tasks are solved on this machine, or with --ssh, --slurm or --pbs on others. In that case this machine solves
only if --slots is given. To resume an interrupted campaign, run the same command again.

Examples:
  evenload run --name proofs --methods bnb --time-limit 2s
  evenload run --name sample --per-cell 1 --time-limit 5s --page
  evenload run --name mine --instances benchmarks/ --methods bnb,bnb-makespan
  evenload run --name study --solvers solvers.toml --methods mine,bnb-makespan --repeats 3
  evenload run --name study --ssh lab1,lab2,me@lab3
  evenload run --name study --slurm 50 --allocation-time 4h --detach -- --partition=cpu --cpus-per-task=8")]
pub(crate) struct Args {
    /// The campaign's name
    #[arg(long)]
    name: String,

    #[command(flatten)]
    settings: CampaignArgs,
    #[command(flatten)]
    slots: SlotArgs,

    /// At the end, print only the totals, and not the table of each dataset
    #[arg(long)]
    totals: bool,

    /// Serve the live page, on a free loopback port or on ADDRESS
    #[arg(long, value_name = "ADDRESS", value_parser = socket_address, help_heading = "Serving")]
    #[arg(num_args = 0..=1, default_missing_value = "127.0.0.1:0")]
    page: Option<SocketAddr>,

    /// Let workers join at this address, over TLS, with the run's join file [default: with --slurm or --pbs, a free
    /// port of 0.0.0.0]
    #[arg(long, value_name = "ADDRESS", value_parser = socket_address, help_heading = "Serving")]
    listen: Option<SocketAddr>,

    #[command(flatten)]
    launch: LaunchArgs,
    #[command(flatten)]
    tokens: TokenArgs,
    #[command(flatten)]
    database: DatabaseArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let folder = || args.launch.create_folder(&args.database.site, Some(&args.name));
    let [wait, stop] =
        ["campaign wait", "campaign stop"].map(|action| shell::command(action, &[&args.name], ""));
    let advice = format!("{wait} waits for its end, and {stop} stops it");
    let is_running = format!("a run of campaign {:?} is going on already; {advice}", args.name);
    let lock = args.launch.needs_lock().then(|| lock(&folder()?, &is_running)).transpose()?;
    if args.launch.must_detach() {
        drop(lock);
        let log = folder()?.join("run.log");
        detach::start_in_background(&log)?;
        say(format_args!("The run goes on in the background; {advice}.\nIts log is {}", log.display()));
        return Ok(());
    }
    let solvers = args.settings.solvers.load()?;
    args.settings.require_methods(&solvers)?;
    let own_worker = args.own_worker(&solvers)?;
    let location = args.database.locate()?;
    let is_on_a_server = matches!(location, Location::Server(_));
    let mut served_at = None;
    let ended = runtime::until_stopped(async |stop| {
        let worker_flags =
            [vec![format!("--campaign={}", args.name)], args.slots.for_other_machines()].concat();
        let launch =
            unless_stopped(&stop, args.launch.prepare(worker_flags, Some(args.settings.task_size()))).await?;
        let (listener, tokens) = args.own_port()?;
        let (url, remote) =
            (listener.url(), Remote::new(&listener.url(), &tokens.admin, &Security::default())?);
        let mut database = unless_stopped(&stop, location.open_to_write(None)).await?;
        let coordinator = Coordinator::new(database.store.clone(), tokens.clone(), DEFAULT_LEASE);
        coordinator.release_dead_workers(&host::host_name(), host::is_alive).await?;
        let mut ports = tokio::task::JoinSet::new();
        ports.spawn(coordinator.clone().serve(listener));

        let work = async {
            let mut campaign =
                unless_stopped(&stop, begin(&args, &solvers, &mut remote.patient().campaign_client()))
                    .await?;
            served_at = args.page.map(|_| url);
            let mut mission = None;
            if let Some(address) = args.address_for_workers() {
                let (folder, transport) = (folder()?, own_certificate(&args.database.site)?);
                let listener = bind_as_before(address, &transport, &folder)?;
                let entrance = Entrance::open(&listener, &transport, &tokens.worker, &folder)?;
                if args.listen.is_some() {
                    say(format_args!("Workers can join with {}", entrance.join_file.display()));
                }
                database.advertise(&listener);
                ports.spawn(coordinator.clone().serve_without_upkeep(listener));
                mission = Some(launch.towards(entrance, Some(&args.name), &solvers));
            }
            // A run that was killed may have left allocations behind, even if its campaign has ended since.
            if campaign.state() == CampaignState::Running || args.launch.starts_workers() {
                let fleet = Fleet::start(&coordinator, Some(&args.name), mission).await?;
                campaign = work_off(campaign, own_worker, fleet, &remote, &database.store, &stop).await?;
            }
            conclude(&args, &campaign, &database.store).await
        };
        let concluded = work.await;
        // Those who wait for the campaign through these ports are told how it has ended before they close.
        coordinator.stop();
        ports.join_all().await;
        concluded
    });
    if let Some(url) = served_at {
        say_how_to_reopen(&args, &url, is_on_a_server)?;
    }
    ended
}

impl Args {
    /// With workers on other machines, this one solves only if `--slots` says so.
    fn own_worker(&self, solvers: &Arc<Catalogue>) -> Result<Option<Options>> {
        if self.launch.starts_workers() && self.slots.count().is_none() {
            return Ok(None);
        }
        let mut options = self.slots.options(Coordinators::default(), &Allocation::of_this_process());
        if !self.launch.starts_workers() {
            require_slots(self.settings.task_size().1, &options)?;
        }
        (options.campaign, options.solvers, options.is_sole) =
            (Some(self.name.clone()), solvers.clone(), true);
        Ok(Some(options))
    }

    fn address_for_workers(&self) -> Option<SocketAddr> {
        self.listen
            .or(self.launch.starts_workers().then(|| SocketAddr::new(self.launch.default_interface(), 0)))
    }

    /// The loopback port for this process's own calls and for the page, and the tokens. Those are kept in files
    /// only if another process needs them.
    fn own_port(&self) -> Result<(Listener, Tokens)> {
        let Some(address) = self.page else {
            let (listener, private) = private_port()?;
            let stored =
                self.address_for_workers().map(|_| self.tokens.load(&self.database.site)).transpose()?;
            return Ok((listener, stored.map_or(private, |(tokens, _)| tokens)));
        };
        ensure!(
            address.ip().is_loopback(),
            bad_input(anyhow!(
                "--page takes only a loopback address, such as 127.0.0.1:8080; `evenload coordinator` can serve the page to other machines"
            ))
        );
        let listener = bind(address, Transport::Loopback)?;
        let (tokens, file) = self.tokens.load(&self.database.site)?;
        say(format_args!("The live page is at {}; its password is in {}", listener.url(), file.display()));
        Ok((listener, tokens))
    }
}

/// Prints the tables of a campaign that has ended, and fails unless every task has its result.
async fn conclude(args: &Args, campaign: &v1::Campaign, store: &Store) -> Result<()> {
    if campaign.state() == CampaignState::Cancelled {
        let report = shell::command("report", &[&args.name], "");
        bail!("campaign {:?} was cancelled; {report} shows what it has", args.name);
    }
    super::report::print_tables(store, &args.name, args.totals).await?;
    if let Some(warning) = store.unchecked_proofs(campaign).await? {
        say(format_args!("warning: {warning}"));
    }
    ensure!(
        campaign.failed == 0,
        "{} of {} tasks failed; the `attempts` view says why, and {} queues them again",
        campaign.failed,
        campaign.tasks,
        shell::command("campaign retry", &[&args.name], "")
    );
    Ok(())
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

/// Creates the campaign, or takes it up where it was left.
async fn begin(args: &Args, solvers: &Catalogue, client: &mut Client) -> Result<v1::Campaign> {
    let mut campaign = args.settings.create(client, &args.name, solvers).await?.campaign.unwrap_or_default();
    if campaign.state() == CampaignState::Paused {
        let resumed = client.resume_campaign(v1::ResumeCampaignRequest { name: args.name.clone() }).await;
        campaign = resumed.map_err(refused)?.into_inner().campaign.unwrap_or_default();
    }
    Ok(campaign)
}
