//! One exchange with a solver, in two steps: what its news are checked against is read, and then what holds of them is
//! stored, and its orders are read.

use evenload_claims::{Holding, Settled};
use evenload_problem::draft::{DraftNews, Find, Orders, Role, Search};
use evenload_proto::v1;
use sqlx::{Executor, PgConnection};
use uuid::Uuid;

use super::drafts::{self, Draft, Held};
use super::{Exact, finds};
use crate::store::{Lease, Store, StoreError, announce_work, saturated};

/// Of the seats, the last of each so many is a seeker's.
const SEATS_A_SEEKER: i32 = 4;
/// The improvements that a solve keeps, which leaves room for those of its last part.
const MOST_IMPROVEMENTS: i32 = 500;

/// A live seat, and how its solve stands.
#[derive(sqlx::FromRow)]
pub(crate) struct Seat {
    number: i32,
    pub(crate) lead_token: Uuid,
    /// The number of its last exchange.
    pub(crate) exchange: i32,
    #[sqlx(try_from = "String")]
    pub(crate) bound: Exact,
    last_tree: i32,
    last_cover: i32,
}

/// News of which nothing is known to be false.
#[derive(Default)]
pub(crate) struct CheckedNews {
    /// With its value, exact and in the method's units.
    pub(crate) schedule: Option<(Vec<u32>, u128, f64)>,
    /// A bound and its proof.
    pub(crate) bound: Option<(u128, Settled)>,
    /// Each without its parts, and with what they come to if it had any.
    pub(crate) drafts: Vec<(DraftNews, Option<Settled>)>,
    pub(crate) hints: Option<String>,
    pub(crate) finds: Vec<Find>,
    /// What the solver has, and so need not be told.
    pub(crate) value: Option<u128>,
    pub(crate) wants_hints_after: Option<u32>,
    pub(crate) finds_after: u32,
}

#[derive(sqlx::FromRow)]
struct Standing {
    assignment: Option<Vec<i32>>,
    hints: Option<String>,
    edition: i32,
    solvers: i32,
    finds: Vec<String>,
    exchanges: i32,
}

impl Seat {
    /// Whether `news` are of a draft that begins with them. Only the lead can begin one.
    fn is_begun_by(&self, news: &DraftNews) -> bool {
        self.number == 0
            && i64::from(news.number) > [self.last_tree, self.last_cover][news.search as usize].into()
    }
}

async fn live_seat(db: &mut PgConnection, lease: Lease) -> Result<Option<Seat>, StoreError> {
    let query = sqlx::query_as(
        "SELECT number, seat.lead_token, exchange, bound::text, last_tree, last_cover
         FROM store.live_seats seat JOIN store.solves USING (task_id) WHERE task_id = $1 AND token = $2",
    );
    Ok(query.bind(lease.task_id).bind(lease.token).fetch_optional(db).await?)
}

/// Gives the holder of a resumable task's lease the first seat, at the start of a part. Since it gets this far, the
/// task does not bring its workers down, and its expiries are forgiven.
async fn seat_lead(db: &mut PgConnection, lease: Lease) -> Result<(), StoreError> {
    let query = sqlx::query(
        "WITH task AS (
             UPDATE store.tasks t SET expiries = 0 FROM store.queues q
             WHERE t.id = $1 AND t.lease_token = $2 AND q.id = t.queue_id AND q.is_resumable RETURNING t.worker_id
         ), solve AS (
             INSERT INTO store.solves AS s (task_id, lead_token, parts) SELECT $1, $2, 1 FROM task
             ON CONFLICT (task_id) DO UPDATE SET lead_token = $2, parts = s.parts + 1 WHERE s.lead_token IS DISTINCT FROM $2
             RETURNING task_id
         )
         INSERT INTO store.seats (task_id, number, token, lead_token, worker_id, expires_at)
         SELECT $1, 0, $2, $2, worker_id, 'infinity' FROM task, solve
         ON CONFLICT (task_id, number) DO UPDATE
         SET (token, lead_token, worker_id, leased_at, exchange, seconds, cpu_seconds, nodes, hungry_for) =
             ($2, $2, excluded.worker_id, now(), 0, 0, 0, 0, '{}')",
    );
    Ok(db.execute(query.bind(lease.task_id).bind(lease.token)).await.map(drop)?)
}

impl Store {
    /// The seat of `lease`, unless that has ended. For each of `drafts` that has parts and is open, also what the seat
    /// holds of it.
    pub(crate) async fn seat_of(
        &self,
        lease: Lease,
        drafts: &[DraftNews],
    ) -> Result<Option<(Seat, Vec<Option<Held>>)>, StoreError> {
        let read = async |db: &mut PgConnection| {
            let mut seat = live_seat(db, lease).await?;
            if seat.is_none() {
                seat_lead(db, lease).await?;
                seat = live_seat(db, lease).await?;
            }
            let (Some(seat), mut held) = (seat, Vec::new()) else { return Ok(None) };
            for news in drafts {
                held.push(match seat.is_begun_by(news) {
                    true => Some(Held {
                        value: news.value,
                        checked_work: Some(0),
                        parts: Holding::of_new_proof(),
                    }),
                    false if news.parts.is_empty() => None,
                    false => Draft::of(lease.task_id, news).held(db, lease.token).await?,
                });
            }
            Ok(Some((seat, held)))
        };
        self.dispatch.run(read).await
    }

    /// Stores `news`, unless the exchange has been stored before, and gives the orders. `None` if the lease has ended.
    pub(crate) async fn exchange(
        &self,
        lease: Lease,
        request: &v1::ExchangeRequest,
        news: &CheckedNews,
    ) -> Result<Option<Orders>, StoreError> {
        let exchange = async |db: &mut PgConnection| {
            let lock = sqlx::query_scalar(
                "UPDATE store.solves SET exchanges = exchanges + 1 WHERE task_id = $1 RETURNING exchanges",
            );
            let serial: Option<i32> = lock.bind(lease.task_id).fetch_optional(&mut *db).await?;
            let Some((serial, mut seat)) = serial.zip(live_seat(db, lease).await?) else { return Ok(None) };
            if i64::from(request.number) > seat.exchange.into() {
                advance_drafts(db, lease, serial, &mut seat, news).await?;
                note_progress(db, lease, &seat, request, news).await?;
                if !news.finds.is_empty() {
                    finds::add(db, (lease, serial), seat.bound.0, &news.finds).await?;
                }
                // Only now can helpers join.
                if (seat.number, seat.exchange) == (0, 0) {
                    announce_work(db).await?;
                }
            }
            orders(db, lease, &seat, news).await.map(Some)
        };
        self.dispatch.transaction("BEGIN", exchange).await
    }
}

/// Raises the bound in `seat` if that closes a draft, and notes there the drafts that begin.
async fn advance_drafts(
    db: &mut PgConnection,
    Lease { task_id, token }: Lease,
    serial: i32,
    seat: &mut Seat,
    news: &CheckedNews,
) -> Result<(), StoreError> {
    if let Some((bound, proof)) = news.bound.as_ref().filter(|(bound, _)| *bound > seat.bound.0) {
        let draft = Draft { task_id, search: "whole", number: serial };
        draft.begin(db, bound - 1).await?;
        draft.advance(db, (token, serial), (bound - 1, 0), Some(proof)).await?;
        draft.close(db, bound - 1).await?;
        seat.bound.0 = *bound;
    }
    for (news, settled) in &news.drafts {
        let draft = Draft::of(task_id, news);
        if seat.is_begun_by(news) && settled.is_some() {
            *(if news.search == Search::Tree { &mut seat.last_tree } else { &mut seat.last_cover }) =
                draft.number;
            if news.value >= seat.bound.0 {
                draft.begin(db, news.value).await?;
            }
        }
        // A draft's value cannot fall below the bound, unless a solver is at fault.
        let (value, settled) = (news.value, settled.as_ref());
        if value >= seat.bound.0
            && let Some(value) = draft.advance(db, (token, serial), (value, news.size), settled).await?
        {
            draft.close(db, value).await?;
            seat.bound.0 = value.saturating_add(1);
        }
    }
    Ok(())
}

async fn note_progress(
    db: &mut PgConnection,
    lease: Lease,
    seat: &Seat,
    request: &v1::ExchangeRequest,
    news: &CheckedNews,
) -> Result<(), StoreError> {
    let hungry_for =
        news.drafts.iter().filter(|(draft, _)| draft.is_hungry).map(|(draft, _)| draft.search.name());
    let sums = sqlx::query(
        "WITH seat AS (
             UPDATE store.seats new SET (exchange, seconds, cpu_seconds, nodes, hungry_for) = ($3, $4, $5, greatest(old.nodes, $6), $7)
             FROM store.seats old
             WHERE (new.task_id, new.token) = ($1, $2) AND (old.task_id, old.number) = (new.task_id, new.number)
             RETURNING new.number = 0 AS is_lead, new.seconds - old.seconds AS seconds, new.nodes - old.nodes AS nodes,
                       new.cpu_seconds - old.cpu_seconds AS cpu_seconds,
                       greatest(0, new.seconds - new.cpu_seconds) - greatest(0, old.seconds - old.cpu_seconds) AS waiting_seconds
         )
         UPDATE store.solves s
         SET seconds = s.seconds + is_lead::int * seat.seconds, cpu_seconds = s.cpu_seconds + seat.cpu_seconds,
             waiting_seconds = s.waiting_seconds + is_lead::int * seat.waiting_seconds,
             nodes = least(s.nodes::numeric + seat.nodes, 1e18), bound = $8::numeric, last_tree = $9, last_cover = $10,
             hints = coalesce($11, hints), edition = edition + ($11 IS NOT NULL)::int,
             most_solvers = greatest(most_solvers, (SELECT count(*) FROM store.live_seats WHERE task_id = $1))
         FROM seat WHERE task_id = $1",
    )
    .bind(lease.task_id)
    .bind(lease.token)
    .bind(i32::try_from(request.number).unwrap_or(i32::MAX))
    .bind(request.seconds)
    .bind(request.cpu_seconds)
    .bind(saturated(request.nodes))
    .bind(Vec::from_iter(hungry_for))
    .bind(seat.bound.0.to_string())
    .bind(seat.last_tree)
    .bind(seat.last_cover)
    .bind(news.hints.as_deref().filter(|_| seat.number == 0));
    db.execute(sums).await?;
    let Some((assignment, value, objective)) = &news.schedule else { return Ok(()) };
    let improve = sqlx::query(
        "UPDATE store.solves
         SET assignment = $2, value = $3::numeric, improved_at = improved_at[:$5] || seconds, improved_to = improved_to[:$5] || $4
         WHERE task_id = $1 AND coalesce(value > $3::numeric, true)",
    );
    let improve =
        improve.bind(lease.task_id).bind(Vec::from_iter(assignment.iter().map(|&machine| machine as i32)));
    Ok(db
        .execute(improve.bind(value.to_string()).bind(objective).bind(MOST_IMPROVEMENTS - 1))
        .await
        .map(drop)?)
}

async fn orders(
    db: &mut PgConnection,
    lease: Lease,
    seat: &Seat,
    news: &CheckedNews,
) -> Result<Orders, StoreError> {
    let standing = sqlx::query_as::<_, Standing>(
        "SELECT CASE WHEN coalesce(value < $2::numeric, true) THEN assignment END AS assignment,
                CASE WHEN edition > $3 THEN hints END AS hints, edition, exchanges,
                ARRAY(SELECT find FROM store.finds f
                      WHERE task_id = $1 AND exchange > $4 AND token <> $5 AND f.value >= bound ORDER BY exchange) AS finds,
                (SELECT count(*)::int FROM store.live_seats WHERE task_id = $1) AS solvers
         FROM store.solves WHERE task_id = $1",
    );
    let standing = standing.bind(lease.task_id).bind(news.value.map(|value| value.to_string()));
    let standing = standing.bind(news.wants_hints_after.map(i64::from)).bind(i64::from(news.finds_after));
    let Standing { assignment, hints, edition, solvers, finds, exchanges } =
        standing.bind(lease.token).fetch_one(&mut *db).await?;
    let finds = finds.iter().map(|find| serde_json::from_str(find).map_err(StoreError::damaged));
    let drafts = Vec::from_iter(news.drafts.iter().map(|(draft, _)| draft.clone()));
    Ok(Orders {
        role: match seat.number {
            0 => Role::Lead,
            number if (number + 1) % SEATS_A_SEEKER == 0 => Role::Seeker,
            _ => Role::Helper,
        },
        solvers: solvers as u32,
        assignment: assignment.map(|machines| machines.into_iter().map(|machine| machine as u32).collect()),
        bound: seat.bound.0,
        drafts: drafts::orders(db, lease, &drafts).await?,
        last_drafts: [seat.last_tree as u32, seat.last_cover as u32],
        hints: hints.map(|hints| (edition as u32, hints)),
        finds: finds.collect::<Result<_, _>>()?,
        exchange: exchanges as u32,
    })
}
