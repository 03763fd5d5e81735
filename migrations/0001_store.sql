-- The tables. They are private to evenload: users read the views in the default schema.
--
-- `tasks` and `results` have no foreign keys. Each of their rows is made by INSERT ... SELECT from the
-- row it refers to, nothing is ever deleted, and a key would cost a query a row on the busiest path.
CREATE SCHEMA store;
COMMENT ON SCHEMA store IS 'Private to evenload, and free to change between releases. Read the views instead.';

CREATE TABLE store.instance_sets (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE store.instances (
    -- Ids follow the order of import.
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    set_id integer NOT NULL REFERENCES store.instance_sets,
    name text NOT NULL,
    dataset text NOT NULL,
    machines integer NOT NULL CHECK (machines > 0),
    jobs integer NOT NULL,
    total_time bigint NOT NULL,
    decimals integer NOT NULL,
    -- Of everything imported, to tell a repeated import from a changed one.
    content_digest bytea NOT NULL,
    -- Of the machine count and the sorted times: instances that share it have the same optima.
    problem_digest bytea NOT NULL,
    -- A byte that gives a width, then each time in that many bytes, the highest first.
    times bytea NOT NULL,
    job_names text[],
    UNIQUE (set_id, name)
);

CREATE TABLE store.campaigns (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name text NOT NULL UNIQUE,
    set_id integer NOT NULL REFERENCES store.instance_sets,
    methods text[] NOT NULL,
    time_limit_seconds double precision NOT NULL CHECK (time_limit_seconds > 0),
    per_cell integer CHECK (per_cell > 0),
    memory_limit_bytes bigint CHECK (memory_limit_bytes > 0),
    state text NOT NULL DEFAULT 'running' CHECK (state IN ('running', 'paused', 'cancelled')),
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE store.workers (
    id uuid PRIMARY KEY,
    host text NOT NULL,
    pid bigint NOT NULL,
    slots integer NOT NULL,
    cpu_model text NOT NULL,
    evenload_version text NOT NULL,
    highs_version text NOT NULL,
    started_at timestamptz NOT NULL DEFAULT now(),
    seen_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL,
    left_at timestamptz
) WITH (fillfactor = 50);

CREATE TYPE store.task_state AS ENUM ('queued', 'running', 'done', 'failed');

CREATE TABLE store.tasks (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    instance_id bigint NOT NULL,
    campaign_id integer NOT NULL,
    -- The instance's, so that a claim can bound its size before it reads any times.
    jobs integer NOT NULL,
    state store.task_state NOT NULL DEFAULT 'queued',
    -- Crashes and refused reports, and leases that ran out, since the last `campaign retry`.
    failures smallint NOT NULL DEFAULT 0,
    expiries smallint NOT NULL DEFAULT 0,
    method text NOT NULL,
    -- The latest lease. Its token is cleared when it ends, which fences off every later write.
    lease_token uuid,
    worker_id uuid,
    leased_at timestamptz,
    lease_expires_at timestamptz,
    CONSTRAINT running_exactly_while_leased CHECK ((state = 'running') = (lease_token IS NOT NULL)),
    CONSTRAINT lease_has_holder_and_term
        CHECK (lease_token IS NULL OR num_nulls(worker_id, leased_at, lease_expires_at) = 0)
) WITH (
    -- Claims step over the index entries of finished tasks until a vacuum removes them.
    autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 100000
);
CREATE INDEX tasks_of_campaign ON store.tasks (campaign_id);
CREATE INDEX tasks_queued ON store.tasks (campaign_id, id) WHERE state = 'queued';
CREATE INDEX tasks_running ON store.tasks (worker_id) WHERE state = 'running';

CREATE TABLE store.results (
    task_id bigint PRIMARY KEY,
    lease_token uuid NOT NULL,
    finished_at timestamptz NOT NULL DEFAULT now(),
    seconds double precision NOT NULL,
    cpu_seconds double precision NOT NULL,
    peak_memory_bytes bigint NOT NULL,
    nodes bigint NOT NULL,
    range bigint,
    makespan bigint,
    nsswd double precision,
    objective double precision,
    bound double precision NOT NULL,
    bound_range bigint,
    bound_makespan bigint,
    certified boolean NOT NULL,
    status text NOT NULL CHECK (status IN ('optimal', 'feasible', 'no_solution')),
    killed_for text CHECK (killed_for IN ('overrun', 'memory_limit')),
    sum_squares numeric,
    bound_sum_squares numeric,
    assignment integer[],
    certificate text,
    CONSTRAINT schedule_unless_no_solution CHECK (
        num_nulls(assignment, sum_squares, range, makespan) = CASE status WHEN 'no_solution' THEN 4 ELSE 0 END),
    CONSTRAINT certified_only_with_proof CHECK (NOT certified OR (status = 'optimal' AND certificate IS NOT NULL))
);

-- Attempts that ended with no result. The `attempts` view adds the running and the completed ones.
CREATE TABLE store.ended_attempts (
    task_id bigint NOT NULL REFERENCES store.tasks,
    lease_token uuid NOT NULL,
    worker_id uuid NOT NULL REFERENCES store.workers,
    started_at timestamptz NOT NULL,
    ended_at timestamptz NOT NULL DEFAULT now(),
    outcome text NOT NULL CHECK (outcome IN ('released', 'expired', 'crashed', 'refused')),
    detail text,
    sum_squares numeric,
    range bigint,
    makespan bigint,
    assignment integer[],
    PRIMARY KEY (task_id, lease_token)
);

-- When a coordinator last reached the database. A gap is an outage, which costs no worker its leases.
CREATE TABLE store.service (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    seen_at timestamptz NOT NULL
);
INSERT INTO store.service (seen_at) VALUES (now());

-- The default compression takes longer than most solves. Not every build of Postgres has lz4.
DO $$
BEGIN
    EXECUTE 'ALTER TABLE store.instances ALTER times SET COMPRESSION lz4';
    EXECUTE 'ALTER TABLE store.results ALTER assignment SET COMPRESSION lz4';
EXCEPTION WHEN feature_not_supported OR syntax_error THEN
    NULL;
END $$;
