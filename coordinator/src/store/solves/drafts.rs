//! `store.drafts`, `store.cases` and `store.steps`: the proofs of a solve. Whoever changes them has locked the solve.

use std::collections::BTreeMap;

use evenload_claims::{Holding, Settled};
use evenload_problem::certificate::{MAX_LONG_BYTES, Step};
use evenload_problem::draft::{DraftNews, DraftOrders, Grant, MOST_WANTED, Place, Search};
use sqlx::{Executor, PgConnection};

use super::Exact;
use crate::store::{Lease, StoreError, saturated};

/// A draft keeps no further steps once they are more than this. The rest is for the certificate's own fields.
pub(super) const MOST_BYTES: i64 = MAX_LONG_BYTES as i64 - 100;
/// A step counts as so many bytes at least, which keeps their number within what an archive may have in a list.
const LEAST_STEP_BYTES: usize = 50;

/// A draft's key.
#[derive(Clone, Copy)]
pub(super) struct Draft {
    pub(super) task_id: i64,
    pub(super) search: &'static str,
    pub(super) number: i32,
}

/// What the check of some news needs of their draft.
pub(crate) struct Held {
    pub(crate) value: u128,
    /// The checker's work, if it has accepted all the steps so far.
    pub(crate) checked_work: Option<u64>,
    pub(crate) parts: BTreeMap<Place, Holding>,
}

#[derive(sqlx::FromRow)]
struct Open {
    search: String,
    number: i32,
    #[sqlx(try_from = "String")]
    value: Exact,
    size: i64,
    wanted: i32,
}

/// A query whose first three parameters are the key of `$draft`.
macro_rules! about {
    ($draft:expr, $query:expr) => {
        $query.bind($draft.task_id).bind($draft.search).bind($draft.number)
    };
}

impl Draft {
    pub(super) fn of(task_id: i64, news: &DraftNews) -> Self {
        Self { task_id, search: news.search.name(), number: news.number.try_into().unwrap_or(i32::MAX) }
    }

    /// The parts that the seat with `token` holds, unless the draft is not open.
    pub(super) async fn held(
        self,
        db: &mut PgConnection,
        token: uuid::Uuid,
    ) -> Result<Option<Held>, StoreError> {
        let draft = sqlx::query_as::<_, (String, Option<i64>)>(
            "SELECT value::text, checked_work FROM store.drafts
             WHERE (task_id, search, number) = ($1, $2, $3) AND NOT is_closed",
        );
        let Some((value, work)) = about!(self, draft).fetch_optional(&mut *db).await? else {
            return Ok(None);
        };
        let holding = |Grant { place, piece, gifts }| (place, Holding { piece, gifts, is_held: true });
        let parts = self.grants(db, token, &[]).await?.into_iter().map(holding).collect();
        let checked_work = work.map(|work| work as u64);
        Ok(Some(Held { value: value.parse().map_err(StoreError::damaged)?, checked_work, parts }))
    }

    /// The parts that the seat with `token` holds, but for those at `known`.
    async fn grants(
        self,
        db: &mut PgConnection,
        token: uuid::Uuid,
        known: &[Place],
    ) -> Result<Vec<Grant>, StoreError> {
        let query = sqlx::query_as::<_, (Place, String, i32)>(
            "SELECT place, piece, gifts FROM store.cases
             WHERE (task_id, search, number) = ($1, $2, $3) AND holder = $4 AND place::text <> ALL ($5)",
        );
        let rows = about!(self, query)
            .bind(token)
            .bind(Vec::from_iter(known.iter().map(as_text)))
            .fetch_all(db)
            .await?;
        let grant = |(place, piece, gifts): (_, String, _)| {
            Ok(Grant { place, piece: serde_json::from_str(&piece).map_err(StoreError::damaged)?, gifts })
        };
        rows.into_iter().map(grant).collect()
    }

    /// Takes the place of its search's open draft.
    pub(super) async fn begin(self, db: &mut PgConnection, value: u128) -> Result<(), StoreError> {
        let end = sqlx::query(
            "DELETE FROM store.drafts WHERE (task_id, search) = ($1, $2) AND (NOT is_closed OR number = $3)",
        );
        db.execute(about!(self, end)).await?;
        let begin = sqlx::query(
            "INSERT INTO store.drafts (task_id, search, number, value) VALUES ($1, $2, $3, $4::numeric)",
        );
        Ok(db.execute(about!(self, begin).bind(value.to_string())).await.map(drop)?)
    }

    /// Stores what the seat with `token` has sent in an `exchange`, and what was found of it for `value`. Returns the
    /// draft's value if that closes it.
    pub(super) async fn advance(
        self,
        db: &mut PgConnection,
        (token, exchange): (uuid::Uuid, i32),
        (value, size): (u128, u64),
        settled: Option<&Settled>,
    ) -> Result<Option<u128>, StoreError> {
        let steps = settled.map_or(&[][..], |settled| &settled.steps);
        let texts = Vec::from_iter(steps.iter().map(|(_, steps)| as_list(steps)));
        let bytes = texts
            .iter()
            .zip(steps)
            .map(|(text, (_, steps))| (text.len() + 1).max(LEAST_STEP_BYTES * steps.len()));
        let version = steps.iter().flat_map(|(_, steps)| steps).map(Step::version).max().unwrap_or(1);
        let update = sqlx::query_as::<_, (String, i64)>(
            "UPDATE store.drafts
             SET value = least(value, $4::numeric), size = least(size::numeric + $5, 1e18), bytes = bytes + $6,
                 version = greatest(version, $7), checked_work = checked_work + $8
             WHERE (task_id, search, number) = ($1, $2, $3) AND NOT is_closed RETURNING value::text, bytes",
        );
        let update = about!(self, update)
            .bind(value.to_string())
            .bind(saturated(size))
            .bind(bytes.sum::<usize>() as i64);
        let update = update.bind(version as i32).bind(settled.map_or(Some(0), |it| it.work).map(saturated));
        let Some(((value, bytes), settled)) = update.fetch_optional(&mut *db).await?.zip(settled) else {
            return Ok(None);
        };

        let open = Vec::from_iter(settled.parts.iter().filter(|(_, part)| part.piece.cases() > 0));
        let pieces = open
            .iter()
            .map(|(_, part)| serde_json::to_string(&part.piece).expect("a piece has only string keys"));
        let replace = sqlx::query(
            "WITH old AS (
                 DELETE FROM store.cases WHERE (task_id, search, number) = ($1, $2, $3) AND holder = $4
             ), written AS (
                 INSERT INTO store.steps (task_id, search, number, place, exchange, steps)
                 SELECT $1, $2, $3, place::int4[], $5, steps FROM unnest($6::text[], $7::text[]) AS new (place, steps)
             )
             INSERT INTO store.cases (task_id, search, number, place, piece, cases, gifts, holder)
             SELECT $1, $2, $3, place::int4[], piece, cases, gifts, CASE WHEN is_held THEN $4 END
             FROM unnest($8::text[], $9::text[], $10::int4[], $11::int4[], $12::bool[]) AS new (place, piece, cases, gifts, is_held)",
        );
        let kept = if bytes <= MOST_BYTES { steps.len() } else { 0 };
        let replace = about!(self, replace)
            .bind(token)
            .bind(exchange)
            .bind(Vec::from_iter(steps[..kept].iter().map(|(place, _)| as_text(place))))
            .bind(&texts[..kept])
            .bind(Vec::from_iter(open.iter().map(|(place, _)| as_text(place))))
            .bind(Vec::from_iter(pieces))
            .bind(Vec::from_iter(open.iter().map(|(_, part)| part.piece.cases() as i32)))
            .bind(Vec::from_iter(open.iter().map(|(_, part)| part.gifts)))
            .bind(Vec::from_iter(open.iter().map(|(_, part)| part.is_held)));
        db.execute(replace).await?;
        let is_open = sqlx::query_scalar(
            "SELECT EXISTS (SELECT FROM store.cases WHERE (task_id, search, number) = ($1, $2, $3))",
        );
        let is_open: bool = about!(self, is_open).fetch_one(db).await?;
        (!is_open).then(|| value.parse().map_err(StoreError::damaged)).transpose()
    }

    /// Makes it the proof of the solve's bound, which is above `value`. The drafts that this passes go.
    pub(super) async fn close(self, db: &mut PgConnection, value: u128) -> Result<(), StoreError> {
        let close = sqlx::query(
            "WITH closed AS (
                 UPDATE store.drafts SET is_closed = true WHERE (task_id, search, number) = ($1, $2, $3)
             )
             DELETE FROM store.drafts WHERE task_id = $1 AND (search, number) <> ($2, $3) AND value <= $4::numeric",
        );
        Ok(db.execute(about!(self, close).bind(value.to_string())).await.map(drop)?)
    }
}

/// What the seat of `lease` is told of each open draft. It is given a free part of those that it is hungry for in
/// its `news`: the one with the shortest route, which is likely to last longest.
pub(super) async fn orders(
    db: &mut PgConnection,
    lease: Lease,
    news: &[DraftNews],
) -> Result<Vec<DraftOrders>, StoreError> {
    // Cases are wanted until there is one for each hungry seat, with two in hand and one more for every eight seats,
    // since a case may last less long than it takes to ask for the next. Those that hold cases are asked for equal shares.
    let open = sqlx::query_as::<_, Open>(
        "SELECT search, number, value::text, size,
                (SELECT ceil(greatest(0, hungry + 2 + solvers / 8 - count(*) FILTER (WHERE token IS NULL))
                             / greatest(1.0, count(DISTINCT token)))::int * (solvers > 1)::int
                 FROM store.cases c LEFT JOIN store.live_seats s ON (s.task_id, s.token) = (c.task_id, c.holder)
                 WHERE (c.task_id, c.search, c.number) = (d.task_id, d.search, d.number)) AS wanted
         FROM store.drafts d CROSS JOIN LATERAL (
             SELECT count(*) AS solvers, count(*) FILTER (WHERE d.search = ANY (hungry_for)) AS hungry
             FROM store.live_seats WHERE task_id = $1) seats
         WHERE task_id = $1 AND NOT is_closed",
    );
    let mut orders = Vec::new();
    for Open { search, number, value, size, wanted } in open.bind(lease.task_id).fetch_all(&mut *db).await? {
        let search = Search::ALL.into_iter().find(|known| known.name() == search);
        let search = search.ok_or_else(|| StoreError::damaged("a whole proof is open"))?;
        let draft = Draft { task_id: lease.task_id, search: search.name(), number };
        let news = news.iter().find(|news| (news.search, news.number) == (search, number as u32));
        let known = news.map_or(&[][..], |news| &news.held);
        let mut grants = draft.grants(db, lease.token, known).await?;
        if grants.is_empty() && news.is_some_and(|news| news.is_hungry) {
            let grant = sqlx::query(
                "UPDATE store.cases SET holder = $4 WHERE ctid = (
                     SELECT ctid FROM store.cases c WHERE (task_id, search, number) = ($1, $2, $3)
                       AND NOT EXISTS (SELECT FROM store.live_seats WHERE task_id = $1 AND token = c.holder)
                     ORDER BY octet_length(piece) LIMIT 1)",
            );
            if db.execute(about!(draft, grant).bind(lease.token)).await?.rows_affected() > 0 {
                grants = draft.grants(db, lease.token, known).await?;
            }
        }
        orders.push(DraftOrders {
            search,
            number: number as u32,
            value: value.0,
            size: size as u64,
            grants,
            wanted: (wanted as u32).min(MOST_WANTED),
        });
    }
    Ok(orders)
}

/// As Postgres writes an array. It has no arrays of arrays that differ in length.
fn as_text(place: &Place) -> String {
    format!("{{{}}}", Vec::from_iter(place.iter().map(i32::to_string)).join(","))
}

fn as_list(steps: &[Step]) -> String {
    let list = serde_json::to_string(steps).expect("a step has only string keys");
    list[1..list.len() - 1].to_owned()
}
