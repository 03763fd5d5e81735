-- Solves that go on after an interruption, and that several solvers share. docs/internals/sharing.md has the terms.

ALTER TABLE store.campaigns
    ADD resumable boolean NOT NULL DEFAULT false,
    ADD spread integer NOT NULL DEFAULT 1,
    ADD CONSTRAINT spread_only_if_resumable CHECK (spread = 1 OR spread > 1 AND resumable);
ALTER TABLE store.workers ADD takes_resumable boolean NOT NULL DEFAULT false;
-- A need. It is the same for all of a campaign's tasks of bnb, which no other method shares a queue with.
ALTER TABLE store.queues ADD is_resumable boolean NOT NULL DEFAULT false;
DROP INDEX store.one_queue_for_the_same_needs;
CREATE UNIQUE INDEX one_queue_for_the_same_needs
    ON store.queues (campaign_id, coalesce(solver_id, 0), cores, needs_seeds, is_resumable);

-- How the solve stood at its worker's last heartbeat. Nothing has checked these.
ALTER TABLE store.tasks ADD shown_objective double precision, ADD shown_bound double precision;
ALTER TABLE store.results ADD parts integer, ADD solvers integer;

-- The progress of a resumable task, from its first exchange until it is proved. Every exchange locks this row.
CREATE TABLE store.solves (
    task_id bigint PRIMARY KEY REFERENCES store.tasks ON DELETE CASCADE,
    -- The task's lease in its latest part.
    lead_token uuid,
    parts integer NOT NULL DEFAULT 0,
    most_solvers integer NOT NULL DEFAULT 1,
    exchanges integer NOT NULL DEFAULT 0,
    -- The leads' wall time, and how much of it they were kept from a CPU. The other two are of all solvers.
    seconds double precision NOT NULL DEFAULT 0,
    waiting_seconds double precision NOT NULL DEFAULT 0,
    cpu_seconds double precision NOT NULL DEFAULT 0,
    nodes bigint NOT NULL DEFAULT 0,
    -- The best schedule, and the bound that the closed draft proves, in the exact values of the criterion.
    assignment integer[],
    value numeric,
    bound numeric NOT NULL DEFAULT 0,
    improved_at double precision[] NOT NULL DEFAULT '{}',
    improved_to double precision[] NOT NULL DEFAULT '{}',
    hints text,
    edition integer NOT NULL DEFAULT 0,
    last_tree integer NOT NULL DEFAULT 0,
    last_cover integer NOT NULL DEFAULT 0,
    -- The workers whose helpers have crashed or been refused.
    shunned uuid[] NOT NULL DEFAULT '{}'
) WITH (fillfactor = 50);

-- A solver's lease on a solve. Seat 0 is the lead's, whose lease is the task's. All of them end with that one.
CREATE TABLE store.seats (
    task_id bigint NOT NULL REFERENCES store.solves ON DELETE CASCADE,
    number integer NOT NULL,
    token uuid NOT NULL,
    lead_token uuid NOT NULL,
    worker_id uuid NOT NULL,
    leased_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL,
    -- As of its last exchange.
    exchange integer NOT NULL DEFAULT 0,
    seconds double precision NOT NULL DEFAULT 0,
    cpu_seconds double precision NOT NULL DEFAULT 0,
    nodes bigint NOT NULL DEFAULT 0,
    hungry_for text[] NOT NULL DEFAULT '{}',
    PRIMARY KEY (task_id, number)
) WITH (fillfactor = 50);

-- A solve has one open draft of each search at most, and one that is closed: the proof of its bound.
CREATE TABLE store.drafts (
    task_id bigint NOT NULL REFERENCES store.solves ON DELETE CASCADE,
    -- `whole` is a proof that has come in one piece.
    search text NOT NULL CHECK (search IN ('tree', 'cover', 'whole')),
    number integer NOT NULL,
    value numeric NOT NULL,
    is_closed boolean NOT NULL DEFAULT false,
    size bigint NOT NULL DEFAULT 0,
    -- Of its steps: their version of the format, their size, and the checker's work if that has accepted them all.
    version integer NOT NULL DEFAULT 1,
    bytes bigint NOT NULL DEFAULT 0,
    checked_work bigint DEFAULT 0,
    PRIMARY KEY (task_id, search, number)
);

-- The open cases of each part. A part whose holder is no live seat is free.
CREATE TABLE store.cases (
    task_id bigint NOT NULL,
    search text NOT NULL,
    number integer NOT NULL,
    place integer[] NOT NULL,
    -- The route to them, and their count, as JSON.
    piece text NOT NULL,
    cases integer NOT NULL CHECK (cases > 0),
    gifts integer NOT NULL,
    holder uuid,
    FOREIGN KEY (task_id, search, number) REFERENCES store.drafts ON DELETE CASCADE
);
CREATE INDEX cases_of_draft ON store.cases (task_id, search, number);

-- In the order of their places and then their exchanges, these are a draft's proof so far.
CREATE TABLE store.steps (
    task_id bigint NOT NULL,
    search text NOT NULL,
    number integer NOT NULL,
    place integer[] NOT NULL,
    exchange integer NOT NULL,
    -- A list as JSON, without its brackets.
    steps text NOT NULL,
    FOREIGN KEY (task_id, search, number) REFERENCES store.drafts ON DELETE CASCADE
);
CREATE INDEX steps_of_draft ON store.steps (task_id, search, number);

-- The job sets of each shard of a long listing, as JSON, until the bound has passed their value.
CREATE TABLE store.finds (
    task_id bigint NOT NULL REFERENCES store.solves ON DELETE CASCADE,
    exchange integer NOT NULL,
    -- Of the seat that has sent it.
    token uuid NOT NULL,
    value numeric NOT NULL,
    find text NOT NULL
);
-- Digits would take long to compress, and gain little.
ALTER TABLE store.finds ALTER find SET STORAGE EXTERNAL;
CREATE INDEX finds_of_solve ON store.finds (task_id, exchange);

CREATE OR REPLACE FUNCTION store.open_queues(campaign integer) RETURNS TABLE (method text, is_seeded boolean, queue_id integer)
LANGUAGE sql ROWS 10 SET enable_nestloop = on AS $$
    WITH needed AS (
        SELECT method, is_seeded, s.id AS solver_id, taken.cores, is_bnb AND c.resumable AS is_resumable,
               is_seeded AND s.id IS NULL AND taken.cores = 1 AS needs_seeds
        FROM store.campaigns c
        CROSS JOIN unnest(c.methods) AS method
        JOIN (VALUES (false), (true)) seeds (is_seeded) ON c.repeats > 1 OR NOT is_seeded
        LEFT JOIN store.solvers s ON s.campaign_id = c.id AND s.name = method
        CROSS JOIN LATERAL (SELECT s.id IS NULL AND method LIKE 'bnb%' AS is_bnb) kind
        CROSS JOIN LATERAL (SELECT CASE WHEN is_bnb THEN c.cores_per_solve ELSE 1 END AS cores) taken
        WHERE c.id = campaign
    ), opened AS (
        INSERT INTO store.queues (campaign_id, solver_id, cores, needs_seeds, is_resumable)
        SELECT DISTINCT campaign, solver_id, cores, needs_seeds, is_resumable FROM needed ORDER BY 2, 3, 4, 5
        ON CONFLICT DO NOTHING RETURNING *
    )
    SELECT n.method, n.is_seeded, q.id
    FROM needed n JOIN (TABLE opened UNION ALL SELECT * FROM store.queues WHERE campaign_id = campaign) q
        ON (q.solver_id, q.cores, q.needs_seeds, q.is_resumable)
           IS NOT DISTINCT FROM (n.solver_id, n.cores, n.needs_seeds, n.is_resumable)
$$;

-- `least_seconds` is the wall time that a worker must have left. A resumable task makes do with a part of its limit.
CREATE OR REPLACE VIEW store.campaign_queues AS
SELECT q.id AS queue_id, q.campaign_id, c.name AS campaign, c.state AS campaign_state, c.priority,
       c.time_limit_seconds, c.memory_limit_bytes, q.cores, q.needs_seeds,
       s.digest AS solver_digest, s.version AS solver_version, s.objective AS solver_objective,
       q.is_resumable, CASE WHEN q.is_resumable THEN c.spread ELSE 1 END AS spread,
       CASE WHEN q.is_resumable THEN least(c.time_limit_seconds, 5) ELSE c.time_limit_seconds END AS least_seconds
FROM store.queues q
JOIN store.campaigns c ON c.id = q.campaign_id
LEFT JOIN store.solvers s ON s.id = q.solver_id;

CREATE OR REPLACE VIEW store.takers AS
SELECT q.queue_id, w AS worker
FROM store.campaign_queues q
JOIN store.workers w
    ON coalesce(w.only_campaign = q.campaign, true)
   AND coalesce(w.max_time_limit_seconds >= q.least_seconds, true)
   AND (w.takes_seeds OR NOT q.needs_seeds)
   AND (w.takes_resumable OR NOT q.is_resumable)
   AND (q.cores = 1 OR w.takes_cores AND w.slots >= q.cores)
   AND (q.solver_digest IS NULL OR w.solvers @> jsonb_build_array(jsonb_build_object('digest', q.solver_digest)))
WHERE w.left_at IS NULL AND w.expires_at > now() AND w.states_limits
  AND w.trouble IS NULL AND w.set_aside IS NULL AND w.stop IS NULL;

CREATE VIEW store.live_seats AS
SELECT s.*, t.queue_id FROM store.seats s JOIN store.tasks t ON t.id = s.task_id AND t.lease_token = s.lead_token
WHERE s.expires_at > now();

-- The helpers that the open solves could have, and lack.
CREATE VIEW store.free_seats AS
SELECT s.task_id, free.number, s.lead_token, s.shunned, t.queue_id
FROM store.solves s
JOIN store.tasks t ON t.id = s.task_id AND t.lease_token = s.lead_token
JOIN store.campaign_queues q ON q.queue_id = t.queue_id
CROSS JOIN LATERAL (
    SELECT generate_series(1, q.spread - 1)
    EXCEPT SELECT number FROM store.seats WHERE task_id = s.task_id AND lead_token = s.lead_token AND expires_at > now()
) free (number)
WHERE q.spread > 1 AND s.value > s.bound AND s.seconds < q.time_limit_seconds - 1;

CREATE VIEW solves AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method, t.seed, t.state::text AS state,
       coalesce(s.seconds, 0)
           + CASE WHEN t.state = 'running' AND t.lease_token IS DISTINCT FROM s.lead_token
                  THEN extract(epoch FROM now() - t.leased_at)::float8 ELSE 0 END AS seconds,
       t.shown_objective AS objective, t.shown_bound AS bound,
       CASE WHEN t.shown_objective > t.shown_bound THEN 1 - t.shown_bound / t.shown_objective
            WHEN t.shown_bound IS NOT NULL THEN 0 END AS gap,
       CASE WHEN s.task_id IS NOT NULL THEN (SELECT coalesce(sum(cases), 0) FROM store.cases WHERE task_id = t.id) END
           AS open_cases,
       greatest(seats.solvers, (t.state = 'running')::int) AS solvers,
       greatest(seats.workers, (t.state = 'running')::int) AS workers,
       s.parts, t.id AS task_id, t.instance_id
FROM (SELECT id FROM store.tasks WHERE state = 'running' UNION SELECT task_id FROM store.solves) begun
JOIN store.tasks t ON t.id = begun.id AND t.state <> 'done'
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.solves s ON s.task_id = t.id
CROSS JOIN LATERAL (
    SELECT count(*) AS solvers, count(DISTINCT worker_id) AS workers FROM store.live_seats WHERE task_id = t.id
) seats;

COMMENT ON VIEW solves IS 'A row per unfinished task that is running, or that has progress to go on from.';
COMMENT ON COLUMN solves.objective IS 'The best value so far, as its worker last said. Nothing has checked it or the bound.';
COMMENT ON COLUMN solves.gap IS '(objective - bound) / objective.';
COMMENT ON COLUMN solves.open_cases IS 'The cases of its unfinished proofs that are still open. Null unless it is resumable.';
COMMENT ON COLUMN solves.solvers IS 'How many solvers are at work on it, on `workers` workers.';

-- These views keep their columns and their meaning.

CREATE OR REPLACE VIEW results AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method, r.status,
       r.sum_squares, r.nsswd, r.range, r.makespan, r.seconds,
       r.objective, r.bound, r.bound_sum_squares, r.bound_range, r.bound_makespan, r.certified, r.killed_for,
       r.cpu_seconds, r.peak_memory_bytes, r.nodes, w.host, w.cpu_model, w.evenload_version, w.highs_version,
       i.total_time, ('1e-' || i.decimals)::numeric AS time_unit, r.finished_at,
       r.task_id, t.instance_id, t.worker_id, r.assignment, r.certificate,
       r.disturbed,
       r.killed_for IS NOT DISTINCT FROM 'memory_limit'
           AND coalesce(r.peak_memory_bytes <= c.memory_limit_bytes, true) AS killed_by_worker_limit,
       t.seed, r.fault, r.detail, r.bound_certificate, c.time_limit_seconds AS allowed_seconds,
       q.cores, r.unchecked_certificate, r.effort,
       store.is_late(r, t.instance_id, c.time_limit_seconds) AS late,
       store.objective_in_time(r, c.time_limit_seconds) AS objective_in_time,
       r.proved_seconds, string_to_array(r.notes, E'\n') AS notes, r.parts, r.solvers
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.queues q ON q.id = t.queue_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

COMMENT ON COLUMN results.parts IS 'In how many parts a resumable solve ran, whose sum `seconds` is. Null if it saved no progress.';
COMMENT ON COLUMN results.solvers IS 'The most solvers that shared such a solve at once. `cpu_seconds` is of them all.';

CREATE OR REPLACE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at,
       n.disturbed, n.killed, c.repeats, c.priority,
       CASE WHEN c.follows_id IS NOT NULL OR c.follows NOT IN (SELECT name FROM store.campaigns) THEN c.follows END AS follows,
       ARRAY(SELECT name FROM store.more_sets JOIN store.instance_sets ON id = set_id
             WHERE campaign_id = c.id ORDER BY name) AS more_instance_sets,
       c.cores_per_solve, n.late,
       CASE WHEN c.follows_id IS NULL THEN c.follows END AS followed, c.resumable, c.spread
FROM store.campaigns c
JOIN store.instance_sets s ON s.id = c.set_id
CROSS JOIN LATERAL (
    SELECT count(*) AS tasks,
           count(*) FILTER (WHERE t.state = 'queued') AS queued,
           count(*) FILTER (WHERE t.state = 'running') AS running,
           count(*) FILTER (WHERE t.state = 'done') AS done,
           count(*) FILTER (WHERE t.state = 'failed') AS failed,
           count(*) FILTER (WHERE r.status = 'optimal' AND NOT store.is_late(r, t.instance_id, c.time_limit_seconds)) AS optimal,
           count(*) FILTER (WHERE r.certified AND NOT store.is_late(r, t.instance_id, c.time_limit_seconds)) AS certified,
           max(r.finished_at) AS last_result_at,
           count(*) FILTER (WHERE r.disturbed) AS disturbed,
           count(r.killed_for) AS killed,
           count(*) FILTER (WHERE store.is_late(r, t.instance_id, c.time_limit_seconds)) AS late
    FROM store.tasks t LEFT JOIN store.results r ON r.task_id = t.id
    WHERE t.campaign_id = c.id
) n;

CREATE OR REPLACE VIEW workers AS
SELECT w.host, w.pid,
       CASE WHEN w.left_at IS NOT NULL THEN 'left' WHEN w.expires_at < now() THEN 'lost' ELSE 'active' END AS state,
       w.slots, coalesce(held.tasks, 0) AS running, coalesce(done.tasks, 0) AS done,
       w.cpu_model, w.evenload_version, w.highs_version, w.started_at, w.seen_at, w.id AS worker_id,
       w.memory_limit_bytes, w.set_aside, w.trouble,
       ARRAY(SELECT jsonb_array_elements(w.solvers) ->> 'name') AS solvers,
       w.place, w.stop
FROM store.workers w
LEFT JOIN (SELECT worker_id, count(*) AS tasks
           FROM (SELECT worker_id FROM store.tasks WHERE state = 'running'
                 UNION ALL SELECT worker_id FROM store.live_seats WHERE number > 0) leases GROUP BY 1) held
    ON held.worker_id = w.id
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'done' GROUP BY 1) done
    ON done.worker_id = w.id;
