//! Archives on their way out and in. Each passes through a temporary file, so a slow client holds no snapshot
//! and no lock, and nothing is stored of an archive until all of it has been checked.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Write};
use std::sync::Arc;

use evenload_archive::format::{self, HOSTS, INSTANCES, MAX_ARCHIVE_BYTES, TASKS};
use evenload_archive::{Archive, ArchiveError, Findings, Lines, Writer, verify};
use evenload_claims::{Effort, Scrutiny};
use evenload_proto::v1;
use futures_util::stream::{self, BoxStream};
use tokio::sync::mpsc;
use tonic::{Status, Streaming};

use super::import::{add_suite, seed_of_built_in};
use super::{Shared, off_thread};
use crate::StoreError;
use crate::store::{InstanceRow, check_name};

/// Under the megabyte that a proxy may allow.
const PART_BYTES: u64 = 512 << 10;
const BATCH_BYTES: usize = 1 << 20;

pub(super) type Parts = BoxStream<'static, Result<v1::ExportCampaignResponse, Status>>;

enum Batch {
    Instances(Vec<InstanceRow>),
    Hosts(Vec<String>),
    Tasks(Vec<String>),
}

fn spooling(error: io::Error) -> Status {
    Status::resource_exhausted(format!(
        "cannot write the archive in the coordinator's temporary folder: {error}"
    ))
}

fn refusal(error: impl Display) -> Status {
    Status::invalid_argument(format!("{error}; nothing was imported"))
}

impl Shared {
    pub(super) async fn export(&self, name: &str) -> Result<Parts, Status> {
        let (sender, mut pieces) = mpsc::channel(2);
        let write = off_thread(move || {
            let mut writer = Writer::new()?;
            while let Some(piece) = pieces.blocking_recv() {
                writer.add(piece)?;
            }
            writer.finish()
        });
        let (read, written) = tokio::join!(self.store.export(name, sender), write);
        let file = written?.map_err(spooling)?;
        read?;
        let next_part = |file: File| async move {
            let mut data = Vec::new();
            let (read, file, data) =
                off_thread(move || ((&file).take(PART_BYTES).read_to_end(&mut data), file, data)).await?;
            Ok((read.map_err(spooling)? > 0).then_some((v1::ExportCampaignResponse { data }, file)))
        };
        Ok(Box::pin(stream::try_unfold(file, next_part)))
    }

    /// Returns the campaign's name.
    pub(super) async fn import_archive(
        &self,
        parts: Streaming<v1::ImportCampaignRequest>,
    ) -> Result<String, Status> {
        let (name, file) = receive(parts).await?;
        let checked = file.clone();
        let Findings { campaign: mut head, digest, .. } =
            off_thread(move || verify(&checked, Scrutiny::of(Effort::QUICK))).await?.map_err(refusal)?;
        head.name = name.unwrap_or(head.name);
        check_name("campaign", &head.name)?;

        // The archive may have only a part of its set, which must not pass for the whole.
        let seed = seed_of_built_in(&head.instance_set);
        let own_set = format!(
            "{}@{}",
            head.instance_set.rsplit_once('@').map_or(&*head.instance_set, |(name, _)| name),
            &digest[..12]
        );
        if let Some(seed) = seed
            && self.store_archive(&head, &file, Some(seed)).await?
        {
            return Ok(head.name);
        }
        head.instance_set = own_set;
        self.store_archive(&head, &file, None).await.map(|_| head.name)
    }

    /// With the seed of a built-in set, false if the archive has other instances too; then nothing is stored.
    async fn store_archive(
        &self,
        head: &format::Campaign,
        file: &Arc<File>,
        seed: Option<u64>,
    ) -> Result<bool, Status> {
        let mut import = self.store.begin_import(&head.instance_set).await?;
        let built_in = match seed {
            Some(seed) => Some(add_suite(&mut import, &head.instance_set, seed).await?),
            None => None,
        };
        let campaign_id = import.add_campaign(head).await?;
        let ((sender, mut batches), file) = (mpsc::channel(2), file.clone());
        let reading = tokio::task::spawn_blocking(move || send_batches(&file, &sender));
        while let Some(batch) = batches.recv().await {
            let added = match batch {
                Batch::Instances(rows) => import.add(&rows).await,
                Batch::Hosts(lines) => import.add_hosts(&lines).await,
                Batch::Tasks(lines) => import.add_tasks(campaign_id, &lines).await,
            };
            if built_in.is_some_and(|suite| {
                import.counts().added > suite.added || matches!(added, Err(StoreError::OtherInstance { .. }))
            }) {
                return Ok(false);
            }
            added?;
        }
        reading.await.map_err(|error| Status::internal(error.to_string()))?.map_err(refusal)?;
        import.commit().await?;
        Ok(true)
    }
}

/// The name that was asked for, and the archive.
async fn receive(
    mut parts: Streaming<v1::ImportCampaignRequest>,
) -> Result<(Option<String>, Arc<File>), Status> {
    let (mut name, mut bytes, file) = (None, 0, Arc::new(tempfile::tempfile().map_err(spooling)?));
    while let Some(part) = parts.message().await? {
        name.get_or_insert(part.name);
        bytes += part.data.len() as u64;
        if bytes > MAX_ARCHIVE_BYTES {
            return Err(refusal(format!("the archive is larger than {} GiB", MAX_ARCHIVE_BYTES >> 30)));
        }
        let mut spool = file.clone();
        off_thread(move || spool.write_all(&part.data)).await?.map_err(spooling)?;
    }
    Ok((name.filter(|name| !name.is_empty()), file))
}

/// Ends early, and with no error, if the batches are no longer wanted.
fn send_batches(file: &File, sender: &mpsc::Sender<Batch>) -> Result<(), ArchiveError> {
    let mut archive = Archive::open(file)?;
    let text = |lines: &mut Lines<'_>| Ok(std::mem::take(&mut lines.line));
    send_file(archive.lines(INSTANCES)?, instance_row, Batch::Instances, sender)?;
    send_file(archive.lines(HOSTS)?, text, Batch::Hosts, sender)?;
    send_file(archive.lines(TASKS)?, text, Batch::Tasks, sender)
}

fn send_file<T>(
    mut lines: Lines<'_>,
    read: impl Fn(&mut Lines<'_>) -> Result<T, ArchiveError>,
    batch: fn(Vec<T>) -> Batch,
    sender: &mpsc::Sender<Batch>,
) -> Result<(), ArchiveError> {
    loop {
        let (mut items, mut bytes) = (Vec::new(), 0);
        while bytes < BATCH_BYTES && lines.advance()? {
            bytes += lines.line.len();
            items.push(read(&mut lines)?);
        }
        if items.is_empty() || sender.blocking_send(batch(items)).is_err() {
            return Ok(());
        }
    }
}

fn instance_row(lines: &mut Lines<'_>) -> Result<InstanceRow, ArchiveError> {
    let mut line: format::Instance = lines.parse()?;
    let instance = line.take_instance().map_err(|error| lines.fault(error))?;
    let named = v1::NamedInstance {
        name: line.name,
        dataset: line.dataset,
        instance: Some((&instance).into()),
        job_names: line.job_names.unwrap_or_default(),
        decimals: line.decimals,
        time_style: line.time_style.unwrap_or_default(),
        tags: line.tags.into_iter().collect(),
    };
    InstanceRow::new("", named).map_err(|error| lines.fault(error))
}
