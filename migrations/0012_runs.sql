-- Runs, the hosts and allocations where they start workers, and requests to stop.

CREATE TABLE store.runs (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    -- Null for a coordinator that starts workers for every campaign.
    campaign_id integer REFERENCES store.campaigns ON DELETE CASCADE,
    host text NOT NULL,
    pid bigint NOT NULL,
    started_at timestamptz NOT NULL DEFAULT now(),
    seen_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL,
    stop text CONSTRAINT stop_is_known CHECK (stop IN ('after_tasks', 'now')),
    ended_at timestamptz,
    error text,
    CONSTRAINT error_only_at_the_end CHECK (error IS NULL OR ended_at IS NOT NULL)
) WITH (fillfactor = 50);
CREATE INDEX runs_of_campaign ON store.runs (campaign_id, id);

CREATE TABLE store.places (
    run_id bigint NOT NULL REFERENCES store.runs ON DELETE CASCADE,
    -- Its position in the run's report, from 1.
    number integer NOT NULL,
    launcher text NOT NULL,
    name text NOT NULL,
    state text NOT NULL CONSTRAINT state_is_known CHECK (state IN ('waiting', 'starting', 'running', 'failed', 'ended')),
    detail text NOT NULL,
    PRIMARY KEY (run_id, number)
);

ALTER TABLE store.workers
    ADD place text,
    -- Whether it knows the request to stop. One that does not is only given no more tasks.
    ADD takes_stop boolean NOT NULL DEFAULT false,
    ADD stop text CONSTRAINT stop_is_known CHECK (stop IN ('after_tasks', 'now'));
CREATE INDEX workers_asked_to_stop ON store.workers (id) WHERE stop IS NOT NULL AND left_at IS NULL;

CREATE OR REPLACE VIEW store.takers AS
SELECT c.id AS campaign_id, w AS worker
FROM store.campaigns c
JOIN store.workers w ON coalesce(w.only_campaign = c.name, true)
                    AND coalesce(w.max_time_limit_seconds >= c.time_limit_seconds, true)
WHERE w.left_at IS NULL AND w.expires_at > now() AND w.states_limits
  AND w.trouble IS NULL AND w.set_aside IS NULL AND w.stop IS NULL;

CREATE VIEW runs AS
SELECT c.name AS campaign, r.host, r.pid,
       CASE WHEN r.ended_at IS NOT NULL THEN 'ended' WHEN r.expires_at <= now() THEN 'lost'
            WHEN r.stop IS NOT NULL THEN 'stopping' ELSE 'running' END AS state,
       r.stop, r.error, r.started_at, r.seen_at, r.ended_at, r.id AS run_id
FROM store.runs r LEFT JOIN store.campaigns c ON c.id = r.campaign_id
WHERE r.ended_at IS NULL AND r.expires_at > now()
   OR NOT EXISTS (SELECT FROM store.runs later
                  WHERE later.campaign_id IS NOT DISTINCT FROM r.campaign_id AND later.id > r.id);

COMMENT ON VIEW runs IS 'A row per `evenload run`, and per coordinator that starts workers. One that is over is shown until the next run of its campaign begins.';
COMMENT ON COLUMN runs.campaign IS 'Null for a coordinator, which serves every campaign.';
COMMENT ON COLUMN runs.state IS 'running; stopping; ended; or lost, which is silent for 30 s.';
COMMENT ON COLUMN runs.stop IS 'How it was asked to stop: now or after_tasks. Null if it was not.';
COMMENT ON COLUMN runs.error IS 'The error with which it ended, if any.';

CREATE VIEW places AS
SELECT r.campaign, p.launcher, nullif(p.name, '') AS name, p.state, nullif(p.detail, '') AS detail,
       r.state AS run_state, p.run_id, p.number
FROM store.places p JOIN runs r USING (run_id);

COMMENT ON VIEW places IS 'A row per ssh host and per Slurm or PBS allocation, as its run last reported it.';
COMMENT ON COLUMN places.launcher IS 'ssh, slurm or pbs.';
COMMENT ON COLUMN places.name IS 'The host, or the job''s id. Null for a remark on the launcher as a whole, such as why it submits nothing.';
COMMENT ON COLUMN places.state IS 'waiting, starting, running, failed or ended. It is current only while run_state is running or stopping.';
COMMENT ON COLUMN places.detail IS 'The cause of its state, in words.';

CREATE OR REPLACE VIEW workers AS
SELECT w.host, w.pid,
       CASE WHEN w.left_at IS NOT NULL THEN 'left' WHEN w.expires_at < now() THEN 'lost' ELSE 'active' END AS state,
       w.slots, coalesce(held.tasks, 0) AS running, coalesce(done.tasks, 0) AS done,
       w.cpu_model, w.evenload_version, w.highs_version, w.started_at, w.seen_at, w.id AS worker_id,
       w.memory_limit_bytes, w.set_aside, w.trouble,
       ARRAY(SELECT jsonb_array_elements(w.solvers) ->> 'name') AS solvers,
       w.place, w.stop
FROM store.workers w
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'running' GROUP BY 1) held
    ON held.worker_id = w.id
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'done' GROUP BY 1) done
    ON done.worker_id = w.id;

COMMENT ON COLUMN workers.place IS 'Where a run started it, such as ''ssh lab1'' or ''slurm 1234''. Null for one that was started by hand.';
COMMENT ON COLUMN workers.stop IS 'How it was asked to stop: now or after_tasks. Null if it was not.';
