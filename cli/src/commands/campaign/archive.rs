//! `evenload campaign export` and `evenload campaign import`.

use std::fs::{File, Metadata};
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use evenload_archive::has_manifest;
use evenload_proto::v1;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;

use crate::exit::bad_input;
use crate::logging::say;
use crate::remote::{ManageArgs, refused};

/// Under the megabyte that a proxy may allow.
const PART_BYTES: u64 = 512 << 10;

/// The file appears whole, or stays as it was.
pub(super) fn export(manage: &ManageArgs, name: String, path: &Path) -> Result<()> {
    let unwritable = || format!("cannot write {}", path.display());
    let require_room = || require_room(path).with_context(unwritable).map_err(bad_input);
    require_room()?;
    let mut draft = evenload_supervisor::WholeFile::of(path).with_context(unwritable).map_err(bad_input)?;
    let warnings = manage.with_client(async |client| {
        let mut parts = client
            .export_campaign(v1::ExportCampaignRequest { name: name.clone() })
            .await
            .map_err(refused)?
            .into_inner();
        while let Some(part) = parts.message().await.map_err(refused)? {
            draft.file.write_all(&part.data).with_context(unwritable)?;
        }
        let request = v1::GetReportRequest { name, format: "csv".to_owned(), ..Default::default() };
        Ok(client.get_report(request).await.map(|report| report.into_inner().warnings).unwrap_or_default())
    })?;
    require_room()?;
    draft.publish().with_context(unwritable)?;
    warnings.iter().for_each(|warning| say(format_args!("warning: {}", evenload_report::visible(warning))));
    Ok(())
}

/// Only an empty file or an earlier archive is replaced.
fn require_room(path: &Path) -> Result<()> {
    let found = path.metadata().ok();
    ensure!(
        path != Path::new("-") && found.as_ref().is_none_or(Metadata::is_file),
        "an archive must be a plain file"
    );
    if found.is_some_and(|found| found.len() > 0) {
        ensure!(
            has_manifest(&File::open(path)?),
            "that file is not an archive of a campaign; choose another name, or remove it"
        );
    }
    Ok(())
}

pub(super) fn import(manage: &ManageArgs, path: &Path, name: Option<String>) -> Result<v1::Campaign> {
    let origin = || path.display().to_string();
    let file = File::open(path).with_context(origin).map_err(bad_input)?;
    manage.with_client(async |client| {
        let (sender, parts) = mpsc::channel(2);
        let reading = tokio::task::spawn_blocking(move || {
            loop {
                let mut part =
                    v1::ImportCampaignRequest { name: name.clone().unwrap_or_default(), data: Vec::new() };
                if (&file).take(PART_BYTES).read_to_end(&mut part.data)? == 0
                    || sender.blocking_send(part).is_err()
                {
                    return std::io::Result::Ok(());
                }
            }
        });
        let answer = client.import_campaign(ReceiverStream::new(parts)).await;
        // A file that could not be read to its end was refused as cut short.
        reading.await?.with_context(origin).map_err(bad_input)?;
        let answer = answer.map_err(|status| match status.code() {
            tonic::Code::AlreadyExists => {
                bad_input(anyhow!("{}; give another with --name", status.message()))
            }
            _ => refused(status).context(origin()),
        });
        Ok(answer?.into_inner().campaign.unwrap_or_default())
    })
}
