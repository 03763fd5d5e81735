//! Follows a campaign's progress, through restarts of the coordinator and of the database.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use evenload_proto::{describe, v1};
use tonic::{Code, Status, Streaming};

use crate::exit::bad_input;
use crate::logging::say;
use crate::remote::{Client, refused};

const RETRY: Duration = Duration::from_millis(500);
/// After an outage, runs and workers seem lost until each has reported again.
pub(super) const SETTLING: Duration = Duration::from_secs(10);

pub(crate) fn is_going(run: &v1::Run) -> bool {
    matches!(run.state(), v1::RunState::Running | v1::RunState::Stopping)
}

pub(super) struct Watch<'a> {
    name: &'a str,
    /// The first is the one in use.
    clients: Vec<Client>,
    stream: Option<Streaming<v1::WatchCampaignResponse>>,
    /// The latest news.
    pub(super) campaign: Option<v1::Campaign>,
    /// Since when no coordinator has answered, and why not.
    outage: Option<(Instant, String)>,
    recovered_at: Option<Instant>,
}

impl<'a> Watch<'a> {
    pub(super) fn new(name: &'a str, clients: Vec<Client>) -> Self {
        Self { name, clients, stream: None, campaign: None, outage: None, recovered_at: None }
    }

    /// The next news, with whether the campaign is abandoned. It fails once there has been none for `patience`.
    pub(super) async fn next(&mut self, patience: Duration) -> Result<(v1::Campaign, bool)> {
        let news = loop {
            let status = match self.receive().await {
                Ok(news) => break news,
                Err(status) => status,
            };
            match status.code() {
                Code::NotFound if self.campaign.is_some() => return Err(self.vanished()),
                Code::NotFound | Code::InvalidArgument => return Err(refused(status)),
                Code::Unauthenticated | Code::PermissionDenied => return Err(bad_input(refused(status))),
                Code::Unimplemented => {
                    return Err(anyhow!(
                        "the coordinator is of an earlier release, which lacks this command"
                    ));
                }
                _ => {}
            }
            if self.outage.is_none() {
                say(format_args!("note: no news of the campaign, trying again: {}", describe(&status)));
            }
            let since = self.outage.take().map_or_else(Instant::now, |(since, _)| since);
            self.outage = Some((since, describe(&status)));
            if since.elapsed() >= patience {
                return Err(anyhow!(
                    "gave up after {}. {}",
                    humantime::format_duration(patience),
                    self.last_known()
                ));
            }
            self.clients.rotate_left(1);
            tokio::time::sleep(RETRY).await;
        };
        if self.outage.take().is_some() {
            self.recovered_at = Some(Instant::now());
        }
        let campaign = news.campaign.unwrap_or_default();
        if self.campaign.replace(campaign.clone()).is_some_and(|before| before.id != campaign.id) {
            return Err(self.vanished());
        }
        Ok((campaign, news.is_abandoned))
    }

    async fn receive(&mut self) -> Result<v1::WatchCampaignResponse, Status> {
        let mut stream = match self.stream.take() {
            Some(stream) => stream,
            None => self.clients[0]
                .watch_campaign(v1::WatchCampaignRequest { name: self.name.to_owned() })
                .await?
                .into_inner(),
        };
        let news =
            stream.message().await?.ok_or_else(|| Status::unavailable("the coordinator has stopped"))?;
        self.stream = Some(stream);
        Ok(news)
    }

    /// Whether the last outage was so recent that a live run or worker may still seem lost.
    pub(super) fn is_settling(&self) -> bool {
        self.recovered_at.is_some_and(|time| time.elapsed() < SETTLING)
    }

    fn vanished(&self) -> anyhow::Error {
        anyhow!("campaign {:?} was renamed or deleted", self.name)
    }

    /// How the campaign stood when it was last heard of, in sentences.
    pub(super) fn last_known(&self) -> String {
        let progress = match &self.campaign {
            Some(v1::Campaign { done, tasks, .. }) => {
                format!("At the last news, {done} of {tasks} tasks were done")
            }
            None => "There has been no news of the campaign".to_owned(),
        };
        match &self.outage {
            None => progress,
            Some((_, cause)) => format!(
                "{progress}. The coordinator or its database does not answer: {cause}. The coordinator of an \
                 `evenload run` ends with that run, so the campaign may have finished; to find out, give this \
                 command without --coordinator on the run's machine"
            ),
        }
    }
}
