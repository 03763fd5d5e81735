//! Checks a campaign's stored results all over again.

use evenload_problem::Status;

use crate::check::check_claims;
use crate::store::StoredProof;
use crate::{Store, StoreError};

/// What checking a campaign found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Audit {
    /// The results read.
    pub results: u64,
    /// Those that hold and claim an optimum.
    pub optimal: u64,
    /// Those that hold and whose certificate proves it.
    pub certified: u64,
    /// The campaign's rows in the `contradictions` view.
    pub contradictions: u64,
    /// Each result that does not hold.
    pub faults: Vec<Fault>,
}

/// A stored result that does not hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The instance's name.
    pub instance: String,
    /// The method's name.
    pub method: String,
    /// The first step that fails.
    pub reason: String,
}

impl Store {
    /// Recomputes every result of `campaign` from its assignment, and checks every certificate. The
    /// checks run on the calling thread.
    pub async fn audit(&self, campaign: &str) -> Result<Audit, StoreError> {
        self.campaign(campaign).await?;
        let mut audit = Audit::default();
        let mut page = self.stored_proofs(campaign, 0).await?;
        while let Some(last) = page.last().map(|row| row.task_id) {
            for mut row in page {
                audit.results += 1;
                match recheck(&mut row) {
                    Ok(status) => {
                        audit.optimal += u64::from(status == Status::Optimal);
                        audit.certified += u64::from(row.certified);
                    }
                    Err(reason) => {
                        audit.faults.push(Fault { instance: row.instance, method: row.method, reason })
                    }
                }
            }
            page = self.stored_proofs(campaign, last).await?;
        }
        let query = sqlx::query_scalar::<_, i64>("SELECT count(*) FROM contradictions WHERE campaign = $1");
        audit.contradictions =
            self.read(async |db| Ok(query.bind(campaign).fetch_one(db).await?)).await? as u64;
        Ok(audit)
    }
}

fn recheck(row: &mut StoredProof) -> Result<Status, String> {
    let (instance, method, mut report) = row.take_report().map_err(|error| error.to_string())?;
    let (outcome, certified) =
        check_claims(&instance, method, &mut report).map_err(|refusal| refusal.to_string())?;
    let status = outcome.status();
    if row.status != status.name() {
        return Err(format!("it is stored as {}, but its schedule and bound make it {status}", row.status));
    }
    if row.nsswd != outcome.schedule.map(|schedule| schedule.criteria().nsswd(&instance)) {
        return Err("the stored nsswd is not the assignment's".into());
    }
    if row.certified && !certified {
        return Err("it is stored as certified, but has no certificate within the checker's limits".into());
    }
    Ok(status)
}
