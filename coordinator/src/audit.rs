//! Checks a campaign's stored results all over again.

use std::num::NonZero;

use evenload_claims::Scrutiny;
use evenload_problem::Status;

use crate::check::{check_claims, check_proof};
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
    /// Those that hold and whose certificate needs more effort.
    pub unchecked: u64,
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
    /// Recomputes every result of `campaign` from its assignment, and checks every certificate. A result
    /// whose certificate passes for the first time becomes certified, and one that does not hold ceases to be.
    /// The checks run on the calling thread.
    pub async fn audit(&self, campaign: &str, scrutiny: Scrutiny<'_>) -> Result<Audit, StoreError> {
        let id = self.campaign(campaign).await?.id;
        let mut audit = Audit::default();
        let mut page = self.stored_proofs(campaign, 0).await?;
        while let Some(last) = page.last().map(|row| row.task_id) {
            for mut row in page {
                audit.results += 1;
                let certificate = row.certificate.clone().filter(|_| row.certified);
                match recheck(&mut row, scrutiny) {
                    Ok((status, is_certified)) => {
                        audit.optimal += u64::from(status == Status::Optimal);
                        audit.certified += u64::from(is_certified);
                        match row.unchecked_certificate {
                            Some(text) if is_certified => {
                                self.certify(row.task_id, &text, scrutiny.times()).await?
                            }
                            Some(_) => audit.unchecked += 1,
                            None => {}
                        }
                    }
                    Err(reason) => {
                        if let Some(text) = certificate {
                            self.uncertify(row.task_id, &text).await?;
                        }
                        audit.faults.push(Fault { instance: row.instance, method: row.method, reason })
                    }
                }
            }
            page = self.stored_proofs(campaign, last).await?;
        }
        let query = sqlx::query_scalar::<_, i64>("SELECT count(*) FROM contradictions WHERE campaign = $1");
        audit.contradictions =
            self.read(async |db| Ok(query.bind(campaign).fetch_one(db).await?)).await? as u64;
        // The results were read by the campaign's name, which it may have lost between two pages.
        match self.campaign(campaign).await {
            Ok(same) if same.id == id => Ok(audit),
            Ok(_) | Err(StoreError::NoSuchCampaign(_)) => Err(StoreError::NotFound(format!(
                "campaign {campaign:?} was renamed or deleted while it was checked"
            ))),
            Err(error) => Err(error),
        }
    }
}

/// The result's status, and whether a certificate proves it.
fn recheck(row: &mut StoredProof, scrutiny: Scrutiny<'_>) -> Result<(Status, bool), String> {
    let (instance, method, mut report) = row.take_report().map_err(|error| error.to_string())?;
    let outcome = check_claims(&instance, method, &mut report).map_err(|refusal| refusal.to_string())?;
    let status = outcome.status();
    let scrutiny =
        row.effort.and_then(|times| NonZero::new(times as u32)).map_or(scrutiny, |it| scrutiny.at_least(it));
    let scrutiny = if row.unchecked_certificate.is_some() { scrutiny } else { scrutiny.of_checked_proof() };
    let proves = |text: &str| match text {
        "" => Ok(false),
        _ => check_proof(&instance, &outcome, text, scrutiny).map_err(|refusal| refusal.to_string()),
    };
    proves(&report.bound_certificate)?;
    let is_certified = proves(row.unchecked_certificate.as_ref().unwrap_or(&report.certificate))?;
    if row.status != status.name() {
        return Err(format!("it is stored as {}, but its schedule and bound make it {status}", row.status));
    }
    if row.nsswd != outcome.schedule.as_ref().map(|schedule| schedule.criteria().nsswd(&instance)) {
        return Err("the stored nsswd is not the assignment's".into());
    }
    if row.certified && !is_certified {
        return Err("it is stored as certified, but has no certificate within the checker's limits".into());
    }
    Ok((status, is_certified))
}
