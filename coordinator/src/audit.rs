//! Checks a campaign's stored results all over again.

use std::num::NonZero;

use evenload_claims::{Refusal, Scrutiny, check};
use evenload_problem::Status;

use crate::store::StoredResult;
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
    /// For each result that does not hold, a line with its instance, its method and the first step that fails.
    pub faults: Vec<String>,
}

impl Store {
    /// Recomputes every result of `campaign` from its assignment, and checks every certificate. A result
    /// whose certificate passes for the first time becomes certified, and one that does not hold ceases to be.
    /// The checks run on the calling thread.
    pub async fn audit(&self, campaign: &str, scrutiny: Scrutiny<'_>) -> Result<Audit, StoreError> {
        let id = self.campaign_id(campaign).await?;
        let mut audit = Audit::default();
        let mut page = self.stored_results(campaign, 0).await?;
        while let Some(last) = page.last().map(|row| row.task_id) {
            for row in page {
                audit.results += 1;
                match recheck(&row, scrutiny) {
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
                        if let Some(text) = row.certificate.filter(|_| row.certified) {
                            self.uncertify(row.task_id, &text).await?;
                        }
                        audit.faults.push(format!("{} ({}): {reason}", row.instance, row.method))
                    }
                }
            }
            page = self.stored_results(campaign, last).await?;
        }
        let query = sqlx::query_scalar::<_, i64>("SELECT count(*) FROM contradictions WHERE campaign = $1");
        audit.contradictions =
            self.read(async |db| Ok(query.bind(campaign).fetch_one(db).await?)).await? as u64;
        // The results were read by the campaign's name, which it may have lost between two pages.
        match self.campaign_id(campaign).await {
            Ok(same) if same == id => Ok(audit),
            Ok(_) | Err(StoreError::NoSuchCampaign(_)) => Err(StoreError::NotFound(format!(
                "campaign {campaign:?} was renamed or deleted while it was checked"
            ))),
            Err(error) => Err(error),
        }
    }
}

/// The result's status, and whether a certificate proves it.
fn recheck(row: &StoredResult, scrutiny: Scrutiny<'_>) -> Result<(Status, bool), String> {
    let (instance, method, stated) = row.stated().map_err(|error| error.to_string())?;
    let effort = row.effort.and_then(|times| NonZero::new(times as u32));
    let scrutiny = effort.map_or(scrutiny, |times| scrutiny.at_least(times));
    let checked = check(&instance, method, stated, scrutiny).map_err(|refusal| match refusal {
        Refusal::WrongFigure(wrong) => {
            format!("the stored {} is {}, and not {}", wrong.field, wrong.stated, wrong.actual)
        }
        other => other.to_string(),
    })?;
    let is_certified = checked.certificate().accepted().is_some();
    if row.certified && !is_certified {
        return Err("it is stored as certified, but has no certificate within the checker's limits".into());
    }
    Ok((checked.outcome().status(), is_certified))
}
