//! What the pages of one cell and of one instance show.

use evenload_problem::{Case, Schedule};
use evenload_report::{CellPage, Detail, Run, time_style};
use sqlx::PgConnection;

use super::records::records_about;
use super::solves::solves;
use crate::store::instances::times::StoredInstance;
use crate::store::{Store, StoreError, check_name};

/// A cell, and how many of its instances to pass over.
pub(crate) struct CellAddress {
    pub(crate) dataset: String,
    pub(crate) machines: i32,
    pub(crate) jobs: i32,
    pub(crate) skip: u32,
}

#[derive(sqlx::FromRow)]
struct LastAttempt {
    method: String,
    seed: i32,
    assignment: Option<Vec<i32>>,
    detail: Option<String>,
    log: Option<String>,
}

impl Store {
    pub(crate) async fn cell(&self, campaign: &str, cell: &CellAddress) -> Result<CellPage, StoreError> {
        check_name("campaign", campaign).and_then(|()| check_name("dataset", &cell.dataset))?;
        let query = sqlx::query_scalar(
            "SELECT DISTINCT instance_id FROM tasks WHERE campaign = $1 AND dataset = $2 AND machines = $3 AND jobs = $4
             ORDER BY 1 OFFSET $5 LIMIT $6",
        );
        let query = query.bind(campaign).bind(&cell.dataset).bind(cell.machines).bind(cell.jobs);
        let query = query.bind(i64::from(cell.skip)).bind(CellPage::INSTANCES as i64 + 1).persistent(false);
        self.read(async |db: &mut PgConnection| {
            let ids: Vec<i64> = query.fetch_all(&mut *db).await?;
            let shown = &ids[..ids.len().min(CellPage::INSTANCES as usize)];
            let records = records_about(db, campaign, Some(shown)).await?;
            if ids.is_empty() {
                return Err(StoreError::NotFound(format!("campaign {campaign:?} has no such cell")));
            }
            Ok(CellPage { records, skipped: cell.skip.into(), has_more: ids.len() > shown.len() })
        })
        .await
    }

    pub(crate) async fn detail(&self, campaign: &str, instance: &str) -> Result<Detail, StoreError> {
        check_name("campaign", campaign).and_then(|()| check_name("instance", instance))?;
        let find = sqlx::query_as::<_, StoredInstance>(
            "SELECT * FROM store.instances
             WHERE id = (SELECT instance_id FROM tasks WHERE campaign = $1 AND instance = $2 LIMIT 1)",
        );
        let attempts = sqlx::query_as(
            "SELECT DISTINCT ON (seed, method) method, seed, assignment, detail, log FROM attempts
             WHERE task_id = ANY ($1) AND ended_at IS NOT NULL ORDER BY seed, method, ended_at DESC LIMIT $2",
        );
        let earlier = sqlx::query_scalar::<_, i64>(
            "SELECT count(DISTINCT instance_id) FROM tasks
             WHERE campaign = $1 AND dataset = $2 AND machines = $3 AND jobs = $4 AND instance_id < $5",
        );
        self.read(async |db: &mut PgConnection| {
            let found = find.bind(campaign).bind(instance).persistent(false).fetch_optional(&mut *db).await?;
            let ids: Vec<_> = found.iter().map(|row| row.id).collect();
            let records = records_about(db, campaign, Some(&ids)).await?;
            let StoredInstance { id, dataset, packed, decimals, job_names, time_style, .. } = found
                .ok_or_else(|| {
                    StoreError::NotFound(format!("campaign {campaign:?} has no instance {instance:?}"))
                })?;
            let mut case = Case::new(instance, packed.unpack()?);
            let (machines, jobs) = (case.instance.machines() as i32, case.instance.jobs() as i32);
            let earlier = earlier.bind(campaign).bind(dataset.clone()).bind(machines).bind(jobs);
            let place_in_cell = earlier.bind(id).persistent(false).fetch_one(&mut *db).await? as u64;
            let style = time_style::parse(&time_style.unwrap_or_default()).map_err(StoreError::damaged)?;
            (case.dataset, case.decimals, case.job_names) = (Some(dataset), decimals, job_names);

            let tasks: Vec<_> = records.tasks.iter().map(|task| task.id).collect();
            let (solves, mut runs) = (solves(db, campaign, Some(id), Run::MOST as i64).await?, Vec::new());
            for LastAttempt { method, seed, assignment, detail: cause, log } in
                attempts.bind(tasks).bind(Run::MOST as i64).persistent(false).fetch_all(db).await?
            {
                let assignment =
                    assignment.map(|all| all.into_iter().map(|machine| machine as u32).collect());
                let schedule = assignment.map(|assignment| Schedule::new(&case.instance, assignment));
                let schedule = schedule.transpose().map_err(StoreError::damaged)?;
                let method = method.parse().map_err(StoreError::damaged)?;
                runs.push(Run { method, seed: seed as u32, schedule, cause, log });
            }
            runs.sort_by_key(|run| (run.method, run.seed));
            Ok(Detail { records, case, style, place_in_cell, runs, solves })
        })
        .await
    }
}
