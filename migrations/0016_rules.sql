-- Instances with rules on their jobs. docs/reference/rules.md has the rules.

-- `rules` is null if there are none. `has_rules` is false if they only name the machines. `total_time` includes the
-- starting loads, and `problem_digest` the rules.
ALTER TABLE store.instances ADD rules jsonb, ADD has_rules boolean NOT NULL DEFAULT false;
CREATE INDEX instances_with_rules ON store.instances (set_id) WHERE has_rules;

ALTER TABLE store.workers ADD takes_rules boolean NOT NULL DEFAULT false;
ALTER TABLE store.queues ADD needs_rules boolean NOT NULL DEFAULT false;
DROP INDEX store.one_queue_for_the_same_needs;
CREATE UNIQUE INDEX one_queue_for_the_same_needs
    ON store.queues (campaign_id, coalesce(solver_id, 0), cores, needs_seeds, is_resumable, needs_rules);

-- Gives a campaign the queues that its settings and its instances call for. It returns the queue of each method, for
-- the seed 0 and for the other seeds, and for instances with rules and without. The caller has locked the campaign.
DROP FUNCTION store.open_queues;
CREATE FUNCTION store.open_queues(campaign integer)
RETURNS TABLE (method text, is_seeded boolean, needs_rules boolean, queue_id integer)
LANGUAGE sql ROWS 10 SET enable_nestloop = on AS $$
    WITH needed AS (
        SELECT method, is_seeded, s.id AS solver_id, taken.cores, is_bnb AND c.resumable AS is_resumable,
               is_seeded AND s.id IS NULL AND taken.cores = 1 AS needs_seeds, needs_rules
        FROM store.campaigns c
        CROSS JOIN unnest(c.methods) AS method
        JOIN (VALUES (false), (true)) seeds (is_seeded) ON c.repeats > 1 OR NOT is_seeded
        JOIN (VALUES (false), (true)) ruled (needs_rules) ON NOT needs_rules OR EXISTS (
            SELECT FROM store.instances
            WHERE has_rules AND set_id IN (SELECT set_id FROM store.sets_in_use WHERE campaign_id = campaign))
        LEFT JOIN store.solvers s ON s.campaign_id = c.id AND s.name = method
        CROSS JOIN LATERAL (SELECT s.id IS NULL AND method LIKE 'bnb%' AS is_bnb) kind
        CROSS JOIN LATERAL (SELECT CASE WHEN is_bnb THEN c.cores_per_solve ELSE 1 END AS cores) taken
        WHERE c.id = campaign
    ), opened AS (
        INSERT INTO store.queues (campaign_id, solver_id, cores, needs_seeds, is_resumable, needs_rules)
        SELECT DISTINCT campaign, solver_id, cores, needs_seeds, is_resumable, needs_rules FROM needed ORDER BY 2, 3, 4, 5, 6
        ON CONFLICT DO NOTHING RETURNING *
    )
    SELECT n.method, n.is_seeded, n.needs_rules, q.id
    FROM needed n JOIN (TABLE opened UNION ALL SELECT * FROM store.queues WHERE campaign_id = campaign) q
        ON (q.solver_id, q.cores, q.needs_seeds, q.is_resumable, q.needs_rules)
           IS NOT DISTINCT FROM (n.solver_id, n.cores, n.needs_seeds, n.is_resumable, n.needs_rules)
$$;

CREATE OR REPLACE VIEW store.campaign_queues AS
SELECT q.id AS queue_id, q.campaign_id, c.name AS campaign, c.state AS campaign_state, c.priority,
       c.time_limit_seconds, c.memory_limit_bytes, q.cores, q.needs_seeds,
       s.digest AS solver_digest, s.version AS solver_version, s.objective AS solver_objective,
       q.is_resumable, CASE WHEN q.is_resumable THEN c.spread ELSE 1 END AS spread,
       CASE WHEN q.is_resumable THEN least(c.time_limit_seconds, 5) ELSE c.time_limit_seconds END AS least_seconds,
       q.needs_rules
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
   AND (w.takes_rules OR NOT q.needs_rules)
   AND (q.cores = 1 OR w.takes_cores AND w.slots >= q.cores)
   AND (q.solver_digest IS NULL OR w.solvers @> jsonb_build_array(jsonb_build_object('digest', q.solver_digest)))
WHERE w.left_at IS NULL AND w.expires_at > now() AND w.states_limits
  AND w.trouble IS NULL AND w.set_aside IS NULL AND w.stop IS NULL;

CREATE OR REPLACE VIEW instances AS
SELECT s.name AS instance_set, i.dataset, i.name AS instance, i.machines, i.jobs, i.total_time,
       i.decimals, ('1e-' || i.decimals)::numeric AS time_unit,
       store.unpack_times(i.times) AS processing_times, i.job_names,
       i.id AS instance_id, encode(i.problem_digest, 'hex') AS problem_digest, i.tags, i.rules
FROM store.instances i
JOIN store.instance_sets s ON s.id = i.set_id;
COMMENT ON COLUMN instances.rules IS 'The rules on its jobs, with times as integers, or null. total_time includes the starting loads.';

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
       r.proved_seconds, string_to_array(r.notes, E'\n') AS notes, r.parts, r.solvers, r.figures,
       r.bound_certificate IS NOT NULL
           AND coalesce(r.bound_sum_squares > i.total_time::numeric * i.total_time,
                        coalesce(r.bound_range, r.bound_makespan) > i.total_time) AS infeasible
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.queues q ON q.id = t.queue_id
LEFT JOIN store.workers w ON w.id = t.worker_id;
COMMENT ON COLUMN results.infeasible IS 'bound_certificate proves that the rules of the instance leave no schedule.';
