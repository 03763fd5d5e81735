-- What a task needs of a worker, in named columns.
--
-- A campaign has a queue for each set of needs, and a worker is given tasks only from the queues whose needs it meets.
-- A new kind of need is a column of `store.queues` whose default needs nothing. `store.open_queues` sets it, and
-- `store.takers` and the coordinator's `Queue::obstacle` compare it with what a worker has said that it can do. A
-- worker of an earlier release says nothing of it, and so is given no such task.

CREATE TABLE store.queues (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    campaign_id integer NOT NULL REFERENCES store.campaigns ON DELETE CASCADE,
    -- The declared solver that the worker must offer. Null for the built-in methods, which every worker has.
    solver_id integer REFERENCES store.solvers ON DELETE CASCADE,
    -- The slots that each task takes.
    cores integer NOT NULL CHECK (cores > 0),
    -- The worker must heed a task's seed. Any worker that offers a solver or several cores does.
    needs_seeds boolean NOT NULL
);
CREATE UNIQUE INDEX one_queue_for_the_same_needs ON store.queues (campaign_id, coalesce(solver_id, 0), cores, needs_seeds);

-- A lane was 0 for any worker, -1 for seeds, -K for K cores, or else a solver's id.
INSERT INTO store.queues (campaign_id, solver_id, cores, needs_seeds)
SELECT DISTINCT campaign_id, CASE WHEN lane > 0 THEN lane END, greatest(1, -lane), lane = -1 FROM store.tasks
ORDER BY 1, 2, 3, 4;

DROP INDEX store.tasks_queued;
UPDATE store.tasks t SET lane = q.id FROM store.queues q
WHERE q.campaign_id = t.campaign_id
  AND t.lane = coalesce(q.solver_id, CASE WHEN q.cores > 1 OR q.needs_seeds THEN -q.cores ELSE 0 END);
ALTER TABLE store.tasks ALTER lane DROP DEFAULT;
ALTER TABLE store.tasks RENAME lane TO queue_id;
CREATE INDEX tasks_queued ON store.tasks (queue_id, id) WHERE state = 'queued';
-- In a new database, the planner must not learn that the table is empty.
DO $$ BEGIN IF EXISTS (TABLE store.tasks) THEN ANALYZE store.tasks (queue_id); END IF; END $$;

DROP FUNCTION store.built_in_lane, store.offers;

-- Gives a campaign the queues that its settings call for, and returns the queue of each method, for the seed 0 and
-- for the other seeds. The caller has locked the campaign.
CREATE FUNCTION store.open_queues(campaign integer) RETURNS TABLE (method text, is_seeded boolean, queue_id integer)
LANGUAGE sql ROWS 10 SET enable_nestloop = on AS $$
    WITH needed AS (
        SELECT method, is_seeded, s.id AS solver_id, taken.cores,
               is_seeded AND s.id IS NULL AND taken.cores = 1 AS needs_seeds
        FROM store.campaigns c
        CROSS JOIN unnest(c.methods) AS method
        JOIN (VALUES (false), (true)) seeds (is_seeded) ON c.repeats > 1 OR NOT is_seeded
        LEFT JOIN store.solvers s ON s.campaign_id = c.id AND s.name = method
        CROSS JOIN LATERAL (
            SELECT CASE WHEN s.id IS NULL AND method LIKE 'bnb%' THEN c.cores_per_solve ELSE 1 END AS cores) taken
        WHERE c.id = campaign
    ), opened AS (
        INSERT INTO store.queues (campaign_id, solver_id, cores, needs_seeds)
        SELECT DISTINCT campaign, solver_id, cores, needs_seeds FROM needed ORDER BY 2, 3, 4
        ON CONFLICT DO NOTHING RETURNING *
    )
    SELECT n.method, n.is_seeded, q.id
    FROM needed n JOIN (TABLE opened UNION ALL SELECT * FROM store.queues WHERE campaign_id = campaign) q
        ON (q.solver_id, q.cores, q.needs_seeds) IS NOT DISTINCT FROM (n.solver_id, n.cores, n.needs_seeds)
$$;

-- Each queue with its campaign and its solver.
CREATE VIEW store.campaign_queues AS
SELECT q.id AS queue_id, q.campaign_id, c.name AS campaign, c.state AS campaign_state, c.priority,
       c.time_limit_seconds, c.memory_limit_bytes, q.cores, q.needs_seeds,
       s.digest AS solver_digest, s.version AS solver_version, s.objective AS solver_objective
FROM store.queues q
JOIN store.campaigns c ON c.id = q.campaign_id
LEFT JOIN store.solvers s ON s.id = q.solver_id;

-- The workers that will ask for a queue's tasks, so that a task may wait for one of them.
DROP VIEW store.takers;
CREATE VIEW store.takers AS
SELECT q.queue_id, w AS worker
FROM store.campaign_queues q
JOIN store.workers w
    ON coalesce(w.only_campaign = q.campaign, true)
   AND coalesce(w.max_time_limit_seconds >= q.time_limit_seconds, true)
   AND (w.takes_seeds OR NOT q.needs_seeds)
   AND (q.cores = 1 OR w.takes_cores AND w.slots >= q.cores)
   AND (q.solver_digest IS NULL OR w.solvers @> jsonb_build_array(jsonb_build_object('digest', q.solver_digest)))
WHERE w.left_at IS NULL AND w.expires_at > now() AND w.states_limits
  AND w.trouble IS NULL AND w.set_aside IS NULL AND w.stop IS NULL;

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
       r.proved_seconds, string_to_array(r.notes, E'\n') AS notes
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.queues q ON q.id = t.queue_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

CREATE OR REPLACE VIEW store.judged AS
WITH optima AS (
    SELECT i.problem_digest, min(r.bound_sum_squares) AS sum_squares, min(r.bound_range) AS range,
           min(r.bound_makespan) AS makespan, min(r.nsswd) FILTER (WHERE r.bound_sum_squares IS NOT NULL) AS nsswd
    FROM store.results r
    JOIN store.tasks t ON t.id = r.task_id
    JOIN store.instances i ON i.id = t.instance_id
    WHERE r.certified
    GROUP BY i.problem_digest
)
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method, t.seed,
       r.task_id, t.instance_id, c.time_limit_seconds, r.status, r.certified, r.fault, r.objective,
       coalesce(r.improved_at, CASE WHEN r.objective IS NOT NULL THEN ARRAY[r.seconds] END) AS improved_at,
       coalesce(r.improved_to, CASE WHEN r.objective IS NOT NULL THEN ARRAY[r.objective] END) AS improved_to,
       CASE WHEN r.bound_makespan IS NOT NULL THEN o.makespan
            WHEN r.bound_range IS NULL THEN o.nsswd
            WHEN r.bound_sum_squares IS NOT NULL THEN NULL
            WHEN coalesce(s.objective, t.method) <> 'milp' THEN o.range
            ELSE o.range / sqrt(2::float8) * i.machines / greatest(i.total_time, 1) END::float8 AS optimum,
       coalesce((r.bound_sum_squares IS NULL OR r.sum_squares = o.sum_squares)
                AND (r.bound_range IS NULL OR r.range = o.range)
                AND (r.bound_makespan IS NULL OR r.makespan = o.makespan), false) AS has_optimum,
       r.range <= 1 OR r.bound_makespan IS NOT NULL AND r.makespan = (i.total_time + i.machines - 1) / i.machines
           AS is_level,
       store.is_late(r, t.instance_id, c.time_limit_seconds) AS late,
       store.has_late_schedule(r, c.time_limit_seconds) AS has_late_schedule,
       store.objective_in_time(r, c.time_limit_seconds) AS objective_in_time
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.queues q ON q.id = t.queue_id
LEFT JOIN store.solvers s ON s.id = q.solver_id
LEFT JOIN optima o ON o.problem_digest = i.problem_digest;

CREATE OR REPLACE VIEW store.repeated AS
SELECT c.name AS campaign, i.dataset, i.machines, i.jobs, t.method, t.instance_id, s.solver_group,
       count(*) AS tasks, count(r.task_id) AS results, bool_or(t.state = 'failed') AS failed,
       count(*) FILTER (WHERE r.status = 'optimal' AND NOT timed.late) AS claims,
       bool_or(r.certified AND NOT timed.late) AS certified,
       bool_or(q.solver_id IS NOT NULL AND r.status IS NOT DISTINCT FROM 'optimal'
               AND r.task_id IN (SELECT task_id FROM contradictions)) AS discounted,
       max(r.seconds) AS max_seconds, min(r.seconds) AS min_seconds, sum(r.seconds) AS total_seconds,
       stddev_samp(r.seconds) AS seconds_deviation,
       CASE WHEN count(timed.objective) > 1
            THEN coalesce((max(timed.objective) - min(timed.objective)) / nullif(max(timed.objective), 0), 0)
            END AS objective_spread,
       count(*) FILTER (WHERE r.disturbed) AS disturbed, count(r.killed_for) AS killed, count(r.fault) AS faults,
       count(*) FILTER (WHERE timed.late) AS late
FROM store.tasks t
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.queues q ON q.id = t.queue_id
LEFT JOIN store.solvers s ON s.id = q.solver_id
LEFT JOIN store.results r ON r.task_id = t.id
CROSS JOIN LATERAL (SELECT store.is_late(r, t.instance_id, c.time_limit_seconds) AS late,
                           store.objective_in_time(r, c.time_limit_seconds) AS objective) timed
GROUP BY c.name, i.dataset, i.machines, i.jobs, t.method, t.instance_id, s.solver_group;

CREATE OR REPLACE VIEW result_criteria AS
WITH optima AS (
    SELECT i.problem_digest,
           min(r.bound_sum_squares) AS sum_squares, min(r.nsswd) FILTER (WHERE r.bound_sum_squares IS NOT NULL) AS nsswd,
           min(r.bound_range) AS range, min(r.bound_makespan) AS makespan
    FROM store.results r
    JOIN store.tasks t ON t.id = r.task_id
    JOIN store.instances i ON i.id = t.instance_id
    JOIN store.queues q ON q.id = t.queue_id
    -- A declared solver's word is not enough.
    WHERE r.certified OR r.status = 'optimal' AND q.solver_id IS NULL AND t.method <> 'miq2'
    GROUP BY i.problem_digest
)
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method, r.status,
       r.sum_squares, o.sum_squares AS optimal_sum_squares, r.nsswd, o.nsswd AS optimal_nsswd,
       r.range, o.range AS optimal_range, r.makespan, o.makespan AS optimal_makespan,
       -- NSSWD / range is the deviation over the range, over the mean load. So are a and b, with
       -- sqrt(1/2) and sqrt(M)/2 above the line, and the mean load cancels.
       CASE WHEN i.machines > 2 AND r.range > 0 THEN greatest(0, least(1,
           (sqrt((i.machines * r.sum_squares - i.total_time::numeric * i.total_time)::float8 / i.machines) / r.range
               - sqrt(0.5::float8))
           / (sqrt(i.machines::float8) / 2 - sqrt(0.5::float8))))
       END AS bounds_position,
       ('1e-' || i.decimals)::numeric AS time_unit, r.task_id, t.instance_id, t.seed,
       store.is_late(r, t.instance_id, c.time_limit_seconds) AS late,
       r.improved_at IS NOT NULL AND store.has_late_schedule(r, c.time_limit_seconds) AS late_schedule
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN optima o ON o.problem_digest = i.problem_digest
WHERE r.status <> 'no_solution';
