//! Why queued tasks are not run: what keeps one worker from them, and what keeps all workers from a campaign's.

use evenload_proto::v1;
use evenload_report::Prospect;
use sqlx::PgConnection;

use super::backlog::{Applicant, Backlog, Queued, applicants, queued};
use super::claims::Obstacle;
use super::{Store, StoreError};

/// The most reasons that a worker is told.
const MAX_REASONS: usize = 10;

/// Whether the active workers can finish a running campaign. `run`, `campaign status` and the page all ask here.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outlook {
    /// The slots that can work on it, and the tasks that none can take.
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
    let (mut queued, workers) = (queued(db, Some(campaign)).await?, applicants(db, campaign).await?);
    queued.retain(|group| group.state == "running");
    let mut reasons = Vec::new();
    for group in &queued {
        if let Some(reason) = keeps_all(group, &workers) {
            count(&mut reasons, reason, group);
        }
    }
    let can_help = |worker: &&Applicant| {
        let suits = |group: &Queued| group.vacancy.obstacle(&worker.request, 0.0).is_none();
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
    let obstacles = || workers.iter().map(|worker| (worker, group.vacancy.obstacle(&worker.request, 0.0)));
    let nearest =
        obstacles().map(|(_, obstacle)| obstacle).max_by_key(|obstacle| (obstacle.is_none(), *obstacle));
    let with =
        |wanted| obstacles().filter(move |(_, obstacle)| *obstacle == wanted).map(|(worker, _)| worker);
    Some(match nearest {
        None if group.vacancy.lane <= 0 => ("No worker is active, so".to_owned(), String::new()),
        None | Some(Some(Obstacle::NotOffered)) => {
            let namesake = workers.iter().find(|worker| worker.solvers.contains(&group.method));
            let remark = |worker: &Applicant| {
                format!(" The worker on {} has another version or definition of it.", worker.host)
            };
            (
                format!("No worker offers {}, for which", group.need()),
                namesake.map(remark).unwrap_or_default(),
            )
        }
        Some(Some(Obstacle::OtherCampaign)) => (
            "Every worker that could run them was started with --campaign for another campaign, so"
                .to_owned(),
            String::new(),
        ),
        Some(Some(Obstacle::WallTime)) => {
            let rooms =
                with(Some(Obstacle::WallTime)).filter_map(|worker| worker.request.max_time_limit_seconds);
            (
                format!(
                    "The time limit of {} s fits in no worker's wall time, so",
                    group.vacancy.time_limit_seconds
                ),
                format!(" The longest that would fit is {} s.", rooms.fold(0.0, f64::max).floor()),
            )
        }
        Some(None) if with(None).all(|worker| worker.is_idled) => {
            ("Every worker that could run them is set aside or takes no tasks, so".to_owned(), String::new())
        }
        Some(None) => return None,
    })
}

/// Why the worker that has made `request`, and `waited` so many seconds, is given none of the queued tasks.
pub(crate) fn keeping_from(backlog: &Backlog, request: &v1::LeaseTasksRequest, waited: f64) -> Vec<String> {
    if let Some(name) = request.campaign.as_ref().filter(|name| !backlog.campaigns.contains(name)) {
        return vec![format!("there is no campaign named {name:?}, which is what --campaign asks for")];
    }
    let mut reasons = Vec::new();
    let own = |group: &&Queued| request.campaign.as_ref().is_none_or(|name| *name == group.vacancy.name);
    for group in backlog.queued.iter().filter(own) {
        let cause = match group.vacancy.obstacle(request, waited) {
            // To a worker of all campaigns, one that was cancelled is simply over.
            _ if group.state == "cancelled" && request.campaign.is_none() => continue,
            _ if group.state != "running" => format!("the campaign is {}", group.state),
            Some(Obstacle::NotOffered) if group.vacancy.lane > 0 => {
                format!("this worker does not offer {}, as the campaign has pinned it", group.need())
            }
            Some(Obstacle::NotOffered) => format!("this worker cannot run {}", group.need()),
            Some(Obstacle::WallTime) => format!(
                "the time limit of {} s does not fit in this worker's wall time",
                group.vacancy.time_limit_seconds
            ),
            None if group.had_setbacks => {
                "after a setback, a worker that suits better is waited for".to_owned()
            }
            // They were queued a moment ago.
            Some(Obstacle::OtherCampaign) | None => continue,
        };
        count(&mut reasons, (&group.vacancy.name, cause), group);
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
        Some((_, tasks)) => *tasks += group.tasks as u64,
        None => reasons.push((reason, group.tasks as u64)),
    }
}
