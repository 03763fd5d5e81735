-- The public views of what is stored, a row a thing.

CREATE FUNCTION store.unpack_times(packed bytea) RETURNS bigint[]
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    width integer := get_byte(packed, 0);
    -- A copy, or each slice would decompress the stored value again.
    bytes bytea := substr(packed, 2);
BEGIN
    RETURN ARRAY(
        SELECT ('x' || lpad(encode(substr(bytes, first, width), 'hex'), 16, '0'))::bit(64)::bigint
        FROM generate_series(1, length(bytes), width) AS first);
END $$;

CREATE VIEW instances AS
SELECT s.name AS instance_set, i.dataset, i.name AS instance, i.machines, i.jobs, i.total_time,
       i.decimals, ('1e-' || i.decimals)::numeric AS time_unit,
       store.unpack_times(i.times) AS processing_times, i.job_names,
       i.id AS instance_id, encode(i.problem_digest, 'hex') AS problem_digest
FROM store.instances i
JOIN store.instance_sets s ON s.id = i.set_id;

COMMENT ON VIEW instances IS 'A row per stored instance.';
COMMENT ON COLUMN instances.dataset IS 'dm or hgj in the paper''s suite; otherwise as imported, or the set''s name.';
COMMENT ON COLUMN instances.decimals IS 'The imported times were multiplied by 10^decimals to make them integers.';
COMMENT ON COLUMN instances.time_unit IS '10^-decimals: what a stored time of 1 is in the imported file''s unit.';
COMMENT ON COLUMN instances.instance_id IS 'Rises in the order of import.';
COMMENT ON COLUMN instances.problem_digest IS 'Equal for instances with the same machines and times, in any order.';

CREATE VIEW tasks AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method,
       CASE WHEN t.state = 'queued' AND c.state = 'cancelled' THEN 'cancelled' ELSE t.state::text END AS state,
       t.failures::integer, t.expiries::integer, t.id AS task_id, t.instance_id
FROM store.tasks t
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id;

COMMENT ON VIEW tasks IS 'A row per campaign, instance and method, finished or not.';
COMMENT ON COLUMN tasks.state IS 'queued, running, done, failed or cancelled.';
COMMENT ON COLUMN tasks.failures IS 'Crashes and refused reports since the last retry. The third fails the task.';
COMMENT ON COLUMN tasks.expiries IS 'Leases that ran out since the last retry. The tenth fails the task.';

CREATE VIEW results AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method, r.status,
       r.sum_squares, r.nsswd, r.range, r.makespan, r.seconds,
       r.objective, r.bound, r.bound_sum_squares, r.bound_range, r.bound_makespan, r.certified, r.killed_for,
       r.cpu_seconds, r.peak_memory_bytes, r.nodes, w.host, w.cpu_model, w.evenload_version, w.highs_version,
       i.total_time, ('1e-' || i.decimals)::numeric AS time_unit, r.finished_at,
       r.task_id, t.instance_id, t.worker_id, r.assignment, r.certificate
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

COMMENT ON VIEW results IS 'A row per finished task. The coordinator computed every criterion from the assignment.';
COMMENT ON COLUMN results.status IS 'optimal (for the method''s own objective), feasible or no_solution.';
COMMENT ON COLUMN results.sum_squares IS 'The sum of the squared loads, exactly. Compare this, not nsswd.';
COMMENT ON COLUMN results.range IS 'The largest load less the smallest, in time_unit.';
COMMENT ON COLUMN results.makespan IS 'The largest load, in time_unit.';
COMMENT ON COLUMN results.seconds IS 'Wall time of the solve alone.';
COMMENT ON COLUMN results.objective IS 'The method''s objective: the paper''s units for the models, NSSWD for bnb, a time for bnb-range and bnb-makespan.';
COMMENT ON COLUMN results.bound IS 'A lower bound on objective, in its units.';
COMMENT ON COLUMN results.bound_sum_squares IS 'The exact bound of miq1 and bnb. For miq2, the bound is its objective at this and bound_range.';
COMMENT ON COLUMN results.bound_range IS 'The exact bound of milp and bnb-range. For miq2, see bound_sum_squares.';
COMMENT ON COLUMN results.bound_makespan IS 'The exact bound of bnb-makespan.';
COMMENT ON COLUMN results.certified IS 'The coordinator checked a certificate of optimality before it stored the row.';
COMMENT ON COLUMN results.killed_for IS 'overrun or memory_limit if the worker killed the solver and kept its best schedule; else null.';
COMMENT ON COLUMN results.peak_memory_bytes IS 'The solver process''s largest resident size during this solve.';
COMMENT ON COLUMN results.time_unit IS 'What a stored time of 1 is in the imported file''s unit.';
COMMENT ON COLUMN results.assignment IS 'A 0-based machine per job, in input order.';
COMMENT ON COLUMN results.certificate IS 'The proof of optimality, as JSON text.';

CREATE VIEW attempts AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, t.method, a.outcome, a.detail, w.host,
       a.started_at, a.ended_at, a.sum_squares, a.range, a.makespan, a.task_id, a.worker_id, a.assignment
FROM (
    SELECT task_id, worker_id, outcome, detail, started_at, ended_at, sum_squares, range, makespan, assignment
    FROM store.ended_attempts
    UNION ALL
    SELECT t.id, t.worker_id, coalesce(r.killed_for, 'completed'), NULL, t.leased_at, r.finished_at,
           r.sum_squares, r.range, r.makespan, r.assignment
    FROM store.results r JOIN store.tasks t ON t.id = r.task_id
    UNION ALL
    SELECT id, worker_id, 'running', NULL, leased_at, NULL, NULL, NULL, NULL, NULL
    FROM store.tasks WHERE state = 'running'
) a
JOIN store.tasks t ON t.id = a.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = a.worker_id;

COMMENT ON VIEW attempts IS 'A row per try at a task, with the best schedule that it reported.';
COMMENT ON COLUMN attempts.outcome IS 'running; completed, overrun or memory_limit, which gave the result; crashed or refused, which count as failures; expired; or released, which costs nothing.';
COMMENT ON COLUMN attempts.detail IS 'The cause in words, for an attempt that gave no result.';

CREATE VIEW workers AS
SELECT w.host, w.pid,
       CASE WHEN w.left_at IS NOT NULL THEN 'left' WHEN w.expires_at < now() THEN 'lost' ELSE 'active' END AS state,
       w.slots, coalesce(held.tasks, 0) AS running, coalesce(done.tasks, 0) AS done,
       w.cpu_model, w.evenload_version, w.highs_version, w.started_at, w.seen_at, w.id AS worker_id
FROM store.workers w
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'running' GROUP BY 1) held
    ON held.worker_id = w.id
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'done' GROUP BY 1) done
    ON done.worker_id = w.id;

COMMENT ON VIEW workers IS 'A row per worker process that ever connected.';
COMMENT ON COLUMN workers.state IS 'active; left, if it said goodbye; or lost, if it has been silent for a lease.';
COMMENT ON COLUMN workers.running IS 'The leases that it holds. Very short tasks are leased in batches.';

CREATE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at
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
           max(r.finished_at) AS last_result_at
    FROM store.tasks t LEFT JOIN store.results r ON r.task_id = t.id
    WHERE t.campaign_id = c.id
) n;

COMMENT ON VIEW campaigns IS 'A row per campaign: its settings and its progress.';
COMMENT ON COLUMN campaigns.state IS 'running, paused or cancelled while tasks remain; then finished, or failed if a task did.';
COMMENT ON COLUMN campaigns.per_cell IS 'Only the first so many instances of each cell take part; null for all.';
