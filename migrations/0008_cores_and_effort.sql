-- Solves on several cores, and proofs that need more than the coordinator's check.

ALTER TABLE store.campaigns ADD cores_per_solve integer NOT NULL DEFAULT 1 CHECK (cores_per_solve > 0);
ALTER TABLE store.workers ADD takes_cores boolean NOT NULL DEFAULT false;

-- A lane of -K, for K of 2 or more, has the tasks that take K cores.
CREATE FUNCTION store.built_in_lane(method text, seed integer, cores integer) RETURNS integer
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN cores > 1 AND method LIKE 'bnb%' THEN -cores WHEN seed > 0 THEN -1 ELSE 0 END
$$;

CREATE OR REPLACE FUNCTION store.offers(worker store.workers, lane integer) RETURNS boolean
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN lane = 0 THEN true WHEN lane = -1 THEN worker.takes_seeds
           WHEN lane < -1 THEN worker.takes_cores AND worker.slots >= -lane
           ELSE worker.solvers @> (SELECT jsonb_build_array(jsonb_build_object('digest', digest))
                                   FROM store.solvers WHERE id = lane) END
$$;

ALTER TABLE store.results
    ADD unchecked_certificate text,
    ADD effort integer,
    -- No older row can break it, so they are not read.
    ADD CONSTRAINT unchecked_only_with_a_claim
        CHECK (unchecked_certificate IS NULL OR status = 'optimal' AND NOT certified) NOT VALID;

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
       greatest(1, -t.lane) AS cores, r.unchecked_certificate, r.effort
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

COMMENT ON COLUMN results.cores IS 'How many threads shared the solve, on as many slots.';
COMMENT ON COLUMN results.unchecked_certificate IS 'For an optimal result that is not yet certified, a proof that `evenload verify --effort` can check.';
COMMENT ON COLUMN results.effort IS 'The --effort with which the result was certified; null if the quick check was enough.';

CREATE OR REPLACE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at,
       n.disturbed, n.killed, c.repeats, c.priority, c.follows,
       ARRAY(SELECT name FROM store.more_sets JOIN store.instance_sets ON id = set_id
             WHERE campaign_id = c.id ORDER BY name) AS more_instance_sets,
       c.cores_per_solve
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

COMMENT ON COLUMN campaigns.cores_per_solve IS 'The cores of each solve by bnb. Other methods have one.';
