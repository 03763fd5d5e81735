//! Why queued tasks are not run: what keeps one worker from them, and what keeps all workers from a campaign's.

use evenload_proto::v1;
use evenload_report::Prospect;
use sqlx::PgConnection;

use super::Obstacle;
use super::backlog::{Applicant, Backlog, Queued, applicants, queued};
use crate::store::{CampaignState, Store, StoreError};

/// The most reasons that a worker is told.
const MAX_REASONS: usize = 10;

/// Whether the active workers can finish a running campaign. `run`, `campaign status` and the page all ask here.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outlook {
    /// The slots that can work on it, or could if it were not paused, and the tasks that none can take.
    pub prospect: Prospect,
    /// Why none can, a sentence each.
    pub reasons: Vec<String>,
}

impl Store {
    /// The campaign's outlook as it stands.
    pub async fn outlook(&self, campaign: &str) -> Result<Outlook, StoreError> {
        self.read(async |db: &mut PgConnection| outlook(db, campaign).await).await
    }
}

pub(crate) async fn outlook(db: &mut PgConnection, campaign: &str) -> Result<Outlook, StoreError> {
    let (queued, workers) = (queued(db, Some(campaign)).await?, applicants(db, campaign).await?);
    let mut reasons = Vec::new();
    for group in queued.iter().filter(|group| group.campaign_state == CampaignState::Running) {
        if let Some(reason) = keeps_all(group, &workers) {
            count(&mut reasons, reason, group);
        }
    }
    let can_help = |worker: &&Applicant| {
        let suits = |group: &Queued| group.queue.obstacle(&worker.request, 0.0).is_none();
        worker.is_at_work || !worker.is_idled && queued.iter().any(suits)
    };
    let prospect = Prospect {
        slots: workers.iter().filter(can_help).map(|worker| worker.slots).sum(),
        stranded_tasks: reasons.iter().map(|(_, tasks)| tasks).sum(),
    };
    let sentence = |((cause, remark), tasks)| match tasks {
        1 => format!("{cause} 1 task waits.{remark}"),
        _ => format!("{cause} {tasks} tasks wait.{remark}"),
    };
    Ok(Outlook { prospect, reasons: reasons.into_iter().map(sentence).collect() })
}

/// What stops the worker that comes nearest to taking the tasks: the words before their count, and those after.
fn keeps_all(group: &Queued, workers: &[Applicant]) -> Option<(String, String)> {
    let obstacles = || workers.iter().map(|worker| (worker, group.queue.obstacle(&worker.request, 0.0)));
    let nearest =
        obstacles().map(|(_, obstacle)| obstacle).max_by_key(|obstacle| (obstacle.is_none(), *obstacle));
    let with =
        |wanted| obstacles().filter(move |(_, obstacle)| *obstacle == wanted).map(|(worker, _)| worker);
    let (limit, mut remark) = (group.queue.time_limit_seconds, String::new());
    let cause = match nearest {
        None if group.queue.solver_digest.is_none() => "No worker is active, so",
        None | Some(Some(Obstacle::NotOffered)) => {
            if let Some(worker) = workers.iter().find(|worker| worker.solvers.contains(&group.method)) {
                remark = format!(" The worker on {} has another version or definition of it.", worker.host);
            }
            &format!("No worker offers {}, for which", group.need())
        }
        Some(Some(Obstacle::OtherCampaign)) => {
            "Every worker that could run them was started with --campaign for another campaign, so"
        }
        Some(Some(Obstacle::WallTime)) => {
            let rooms = with(Some(Obstacle::WallTime)).filter_map(|it| it.request.max_time_limit_seconds);
            remark = format!(" The longest that would fit is {} s.", rooms.fold(0.0, f64::max).floor());
            &format!("The time limit of {limit} s fits in no worker's wall time, so")
        }
        Some(None) if with(None).all(|worker| worker.is_idled) => {
            "Every worker that could run them is set aside or takes no tasks, so"
        }
        Some(None) => return None,
    };
    Some((cause.to_owned(), remark))
}

/// Why the worker that has made `request`, and `waited` so many seconds, is given none of the queued tasks.
pub(crate) fn keeping_from(backlog: &Backlog, request: &v1::LeaseTasksRequest, waited: f64) -> Vec<String> {
    if let Some(name) = request.campaign.as_ref().filter(|name| !backlog.campaigns.contains(name)) {
        return vec![format!("there is no campaign named {name:?}, which is what --campaign asks for")];
    }
    let mut reasons = Vec::new();
    let own = |group: &&Queued| request.campaign.as_ref().is_none_or(|name| *name == group.queue.campaign);
    for group in backlog.queued.iter().filter(own) {
        let is_cancelled = group.campaign_state == CampaignState::Cancelled;
        let cause = match group.queue.obstacle(request, waited) {
            // To a worker of all campaigns, one that was cancelled is simply over.
            _ if is_cancelled && request.campaign.is_none() => continue,
            _ if is_cancelled => "the campaign is cancelled".to_owned(),
            _ if group.campaign_state == CampaignState::Paused => "the campaign is paused".to_owned(),
            Some(Obstacle::NotOffered) if group.queue.solver_digest.is_some() => {
                format!(
                    "this worker does not offer {} in the version that the campaign has pinned",
                    group.need()
                )
            }
            Some(Obstacle::NotOffered) => format!("this worker cannot run {}", group.need()),
            Some(Obstacle::WallTime) => format!(
                "the time limit of {} s does not fit in this worker's wall time",
                group.queue.time_limit_seconds
            ),
            None if group.had_setbacks => {
                "they crashed or ran out of memory before, and are kept for another worker".to_owned()
            }
            // They were queued a moment ago.
            Some(Obstacle::OtherCampaign) | None => continue,
        };
        count(&mut reasons, (&group.queue.campaign, cause), group);
    }
    let sentence = |((campaign, cause), tasks)| match tasks {
        1 => format!("1 task of campaign {campaign:?} is left, but {cause}"),
        _ => format!("{tasks} tasks of campaign {campaign:?} are left, but {cause}"),
    };
    reasons.into_iter().take(MAX_REASONS).map(sentence).collect()
}

/// Adds the tasks of `group` to those that have the same reason.
fn count<R: PartialEq>(reasons: &mut Vec<(R, u64)>, reason: R, group: &Queued) {
    match reasons.iter_mut().find(|(known, _)| *known == reason) {
        Some((_, tasks)) => *tasks += group.tasks,
        None => reasons.push((reason, group.tasks)),
    }
}
