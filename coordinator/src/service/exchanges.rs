//! From a solver's news to its orders: read what it holds, check, store, answer.

use evenload_claims::{Effort, Holding, Refusal, Settled, settle_parts};
use evenload_problem::certificate::Step;
use evenload_problem::draft::{News, PartNews, Place, Search};
use evenload_problem::{Bound, Schedule};
use evenload_proto::v1;
use tonic::Status;

use super::{Shared, off_thread};
use crate::StoreError;
use crate::store::{CheckedNews, EndedAttempt, Held, HeldTask, Lease, Setback};

impl Shared {
    pub(super) async fn answer(
        &self,
        mut request: v1::ExchangeRequest,
    ) -> Result<v1::ExchangeResponse, Status> {
        let lease =
            request.lease.as_ref().ok_or_else(|| Status::invalid_argument("an exchange has no lease"))?;
        let (lease, text) = (Lease::try_from(lease)?, std::mem::take(&mut request.news));
        let over = v1::ExchangeResponse { detail: "the lease has ended".to_owned(), ..Default::default() };
        let mut news: News = match off_thread(move || serde_json::from_str(&text)).await? {
            Ok(news) => news,
            Err(error) => {
                return self
                    .dismiss_solver(lease, Setback::Refused, &format!("the news cannot be read: {error}"))
                    .await;
            }
        };
        if ![request.seconds, request.cpu_seconds].iter().all(|time| (0.0..1e12).contains(time)) {
            return self.dismiss_solver(lease, Setback::Refused, &Refusal::BadTimes.to_string()).await;
        }
        let Some((seat, held)) = self.store.seat_of(lease, &news.drafts).await? else { return Ok(over) };

        news.bound.take_if(|(bound, _)| *bound <= seat.bound.0);
        let has_claims =
            news.assignment.is_some() || news.bound.is_some() || held.iter().any(Option::is_some);
        let checked = if has_claims && i64::from(request.number) > seat.exchange.into() {
            let lead = Lease { token: seat.lead_token, ..lease };
            let Some(task) = self.store.held_tasks(&[lead]).await?.remove(&lead) else { return Ok(over) };
            match self.checks.of_parts(move |effort| check(&task, news, held, effort)).await? {
                Ok(Some(checked)) => checked,
                // Its seat ran out just as it was renewed.
                Ok(None) => {
                    return self
                        .dismiss_solver(lease, Setback::Released, "its cases have gone to another solver")
                        .await;
                }
                Err(refusal) => {
                    self.store.drop_finds(lease.task_id).await?;
                    return self.dismiss_solver(lease, Setback::Refused, &refusal.to_string()).await;
                }
            }
        } else {
            without_claims(news)
        };
        match self.store.exchange(lease, &request, &checked).await {
            Ok(Some(orders)) => {
                let orders = serde_json::to_string(&orders).expect("orders have only string keys");
                Ok(v1::ExchangeResponse { orders, ..Default::default() })
            }
            Ok(None) => Ok(over),
            Err(error @ StoreError::Unstorable(_)) => {
                self.dismiss_solver(lease, Setback::Refused, &error.to_string()).await
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Ends the lease of a helper or a lead. What it holds goes to others, as it was before this exchange.
    async fn dismiss_solver(
        &self,
        lease: Lease,
        setback: Setback,
        cause: &str,
    ) -> Result<v1::ExchangeResponse, Status> {
        let attempt = [EndedAttempt::new(lease, setback, cause)];
        if self.end_seats(&attempt).await?.is_empty() {
            self.end_attempts(&attempt).await?;
        }
        let [EndedAttempt { detail, .. }] = attempt;
        Ok(v1::ExchangeResponse { detail, ..Default::default() })
    }
}

fn without_claims(news: News) -> CheckedNews {
    let News { drafts, hints, finds, value, wants_hints_after, finds_after, .. } = news;
    let drafts = drafts.into_iter().map(|draft| (draft, None)).collect();
    CheckedNews { drafts, hints, finds, value, wants_hints_after, finds_after, ..CheckedNews::default() }
}

/// `None` if the news are of a part that the solver does not hold. A proof with prices is checked with `effort`.
/// To check a search is to repeat it, and a coordinator never solves, so a whole draft of one gets about a brief check.
fn check(
    task: &HeldTask,
    mut news: News,
    held: Vec<Option<Held>>,
    effort: Effort,
) -> Result<Option<CheckedNews>, Refusal> {
    let (instance, criterion) = (&task.instance, task.method.criterion().ok_or(Refusal::NoRule)?);
    let effort_for = |has_prices| if has_prices { effort } else { Effort::BRIEF };
    let (assignment, bound) = (news.assignment.take(), news.bound.take());
    let mut checked = without_claims(news);
    if let Some(assignment) = assignment {
        let value = Schedule::new(instance, assignment.clone())?.criteria().value(criterion);
        checked.schedule =
            Some((assignment, value, Bound::of(criterion, value).in_units_of(task.method, instance)));
    }
    if let Some((bound, steps)) = bound {
        let effort = effort_for(steps.iter().any(|step| matches!(step, Step::Prices(_))));
        let part = PartNews { place: Place::new(), steps, gifts: 0, is_kept: false };
        let proof = settle_parts((instance, criterion, bound), Holding::of_new_proof(), vec![part], effort)?;
        let is_closed = |proof: &Settled| proof.parts.values().all(|part| part.piece.cases() == 0);
        checked.bound = Some((bound, proof.filter(is_closed).ok_or(Refusal::OpenProof)?));
    }
    for ((draft, settled), held) in checked.drafts.iter_mut().zip(held) {
        let (parts, Some(held)) = (std::mem::take(&mut draft.parts), held) else { continue };
        draft.value = draft.value.min(held.value);
        let is_spent = held.checked_work.is_none_or(|work| work > Effort::BRIEF.work());
        let effort = if draft.search == Search::Cover && is_spent {
            Effort::GLANCE
        } else {
            effort_for(draft.search == Search::Tree)
        };
        *settled =
            settle_parts((instance, criterion, draft.value.saturating_add(1)), held.parts, parts, effort)?;
        if settled.is_none() {
            return Ok(None);
        }
    }
    Ok(Some(checked))
}
