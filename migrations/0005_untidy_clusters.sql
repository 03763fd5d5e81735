-- Disturbed results, reruns that cost a task nothing, and workers that are set aside.

ALTER TABLE store.workers
    -- Whether it has stated the next four. One that has not is never waited for.
    ADD states_limits boolean NOT NULL DEFAULT false,
    ADD memory_limit_bytes bigint,
    ADD only_campaign text,
    ADD max_time_limit_seconds double precision,
    ADD is_sole boolean NOT NULL DEFAULT false,
    -- Why it takes no tasks, in its own words; and why it is given none, in ours.
    ADD trouble text,
    ADD set_aside text,
    ADD failed_at timestamptz;
CREATE INDEX workers_present ON store.workers (id) WHERE left_at IS NULL;

ALTER TABLE store.tasks
    ADD suspensions smallint NOT NULL DEFAULT 0,
    -- The workers that failed at it or had no room for it, and the most memory at which one killed it.
    ADD shunned uuid[],
    ADD outgrew_bytes bigint;

ALTER TABLE store.results ADD disturbed boolean NOT NULL DEFAULT false;
UPDATE store.results SET disturbed = true
WHERE cpu_seconds > 0 AND seconds - cpu_seconds > greatest(0.05, 0.1 * seconds);

ALTER TABLE store.ended_attempts
    DROP CONSTRAINT ended_attempts_outcome_check,
    ADD CONSTRAINT outcome_is_known CHECK (
        outcome IN ('released', 'expired', 'crashed', 'refused', 'suspended', 'worker_memory', 'replaced')),
    -- The failure or the expiry was taken off the task's count again.
    ADD excused boolean NOT NULL DEFAULT false,
    -- What would have been, or once was, the task's result.
    ADD status text,
    ADD bound double precision,
    ADD seconds double precision,
    ADD cpu_seconds double precision,
    ADD peak_memory_bytes bigint;
CREATE INDEX failures_of_worker ON store.ended_attempts (worker_id) WHERE outcome IN ('crashed', 'refused');

-- The workers that will ask for a campaign's tasks, so that a task may wait for one of them.
CREATE VIEW store.takers AS
SELECT c.id AS campaign_id, w AS worker
FROM store.campaigns c
JOIN store.workers w ON coalesce(w.only_campaign = c.name, true)
                    AND coalesce(w.max_time_limit_seconds >= c.time_limit_seconds, true)
WHERE w.left_at IS NULL AND w.expires_at > now() AND w.states_limits AND w.trouble IS NULL AND w.set_aside IS NULL;

-- How well a worker suits a task that has had a setback. Room counts most, then being new to the task,
-- then having failed at nothing lately.
CREATE FUNCTION store.fitness(worker store.workers, shunned uuid[], outgrew_bytes bigint) RETURNS integer
LANGUAGE sql STABLE AS $$
    SELECT 4 * coalesce(worker.memory_limit_bytes > outgrew_bytes, true)::integer
         + 2 * (worker.id <> ALL (shunned))::integer
         + coalesce(worker.failed_at < now() - interval '10 minutes', true)::integer
$$;

CREATE OR REPLACE VIEW results AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method, r.status,
       r.sum_squares, r.nsswd, r.range, r.makespan, r.seconds,
       r.objective, r.bound, r.bound_sum_squares, r.bound_range, r.bound_makespan, r.certified, r.killed_for,
       r.cpu_seconds, r.peak_memory_bytes, r.nodes, w.host, w.cpu_model, w.evenload_version, w.highs_version,
       i.total_time, ('1e-' || i.decimals)::numeric AS time_unit, r.finished_at,
       r.task_id, t.instance_id, t.worker_id, r.assignment, r.certificate,
       r.disturbed,
       r.killed_for IS NOT DISTINCT FROM 'memory_limit'
           AND coalesce(r.peak_memory_bytes <= c.memory_limit_bytes, true) AS killed_by_worker_limit
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

COMMENT ON COLUMN results.disturbed IS 'The solve was without a CPU for over a tenth of its time, and for over 0.05 s. Its time is too long, and it may have missed a proof.';
COMMENT ON COLUMN results.killed_by_worker_limit IS 'The solver was killed at its worker''s own memory limit, within the campaign''s.';

CREATE OR REPLACE VIEW attempts AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, t.method, a.outcome, a.detail, w.host,
       a.started_at, a.ended_at, a.sum_squares, a.range, a.makespan, a.task_id, a.worker_id, a.assignment,
       a.excused, a.status, a.bound, a.seconds, a.cpu_seconds, a.peak_memory_bytes
FROM (
    SELECT task_id, worker_id, outcome, detail, started_at, ended_at, sum_squares, range, makespan, assignment,
           excused, status, bound, seconds, cpu_seconds, peak_memory_bytes
    FROM store.ended_attempts
    UNION ALL
    SELECT t.id, t.worker_id, coalesce(r.killed_for, 'completed'), NULL, t.leased_at, r.finished_at,
           r.sum_squares, r.range, r.makespan, r.assignment,
           false, r.status, r.bound, r.seconds, r.cpu_seconds, r.peak_memory_bytes
    FROM store.results r JOIN store.tasks t ON t.id = r.task_id
    UNION ALL
    SELECT id, worker_id, 'running', NULL, leased_at, NULL, NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL, NULL
    FROM store.tasks WHERE state = 'running'
) a
JOIN store.tasks t ON t.id = a.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = a.worker_id;

COMMENT ON COLUMN attempts.outcome IS 'running; completed, overrun or memory_limit, which gave the result; crashed, refused or expired, which count against the task; released, suspended or worker_memory, which cost it nothing; or replaced, a result that `campaign retry` took back.';
COMMENT ON COLUMN attempts.detail IS 'The cause in words, for an attempt that gave no result. After a crash it ends with the solver''s last words.';
COMMENT ON COLUMN attempts.excused IS 'It no longer counts against the task: its worker was set aside, or came back after the lease had run out.';
COMMENT ON COLUMN attempts.status IS 'As in results, with the next four: set for an attempt that is, was or would have been the result.';

CREATE OR REPLACE VIEW workers AS
SELECT w.host, w.pid,
       CASE WHEN w.left_at IS NOT NULL THEN 'left' WHEN w.expires_at < now() THEN 'lost' ELSE 'active' END AS state,
       w.slots, coalesce(held.tasks, 0) AS running, coalesce(done.tasks, 0) AS done,
       w.cpu_model, w.evenload_version, w.highs_version, w.started_at, w.seen_at, w.id AS worker_id,
       w.memory_limit_bytes, w.set_aside, w.trouble
FROM store.workers w
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'running' GROUP BY 1) held
    ON held.worker_id = w.id
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'done' GROUP BY 1) done
    ON done.worker_id = w.id;

COMMENT ON COLUMN workers.set_aside IS 'Why it is given no tasks: it kept crashing, or being refused. Null as a rule.';
COMMENT ON COLUMN workers.trouble IS 'Why it asks for no tasks: it cannot deliver a report. Null as a rule.';

CREATE OR REPLACE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at,
       n.disturbed, n.killed
FROM store.campaigns c
JOIN store.instance_sets s ON s.id = c.set_id
CROSS JOIN LATERAL (
    SELECT count(*) AS tasks,
           count(*) FILTER (WHERE t.state = 'queued') AS queued,
           count(*) FILTER (WHERE t.state = 'running') AS running,
           count(*) FILTER (WHERE t.state = 'done') AS done,
           count(*) FILTER (WHERE t.state = 'failed') AS failed,
           count(*) FILTER (WHERE r.status = 'optimal') AS optimal,
           count(*) FILTER (WHERE r.certified) AS certified,
           max(r.finished_at) AS last_result_at,
           count(*) FILTER (WHERE r.disturbed) AS disturbed,
           count(r.killed_for) AS killed
    FROM store.tasks t LEFT JOIN store.results r ON r.task_id = t.id
    WHERE t.campaign_id = c.id
) n;

COMMENT ON COLUMN campaigns.killed IS 'The results whose solver was killed, for its time or its memory.';

CREATE OR REPLACE VIEW cell_summary AS
SELECT t.campaign, t.dataset, t.machines, t.jobs, t.method,
       count(*) AS instances,
       count(r.task_id) AS done,
       count(*) FILTER (WHERE t.state = 'failed') AS failed,
       count(*) FILTER (WHERE r.status = 'optimal') AS optimal,
       count(*) FILTER (WHERE r.certified) AS certified,
       max(r.seconds) AS max_seconds, min(r.seconds) AS min_seconds, avg(r.seconds) AS avg_seconds,
       sum(r.seconds) AS total_seconds,
       count(r.task_id) = count(*) AS finished,
       count(*) FILTER (WHERE r.disturbed) AS disturbed,
       count(r.killed_for) AS killed
FROM tasks t
LEFT JOIN store.results r USING (task_id)
GROUP BY t.campaign, t.dataset, t.machines, t.jobs, t.method;
