-- Late answers, and notes on results.
--
-- Lateness is derived from the stored times, so it holds for the results of every release and every worker.
-- `claims/src/timing.rs` has the same rule for the reports.

ALTER TABLE store.results
    -- When the claim of optimality arrived. Null if it came with the end of the solve.
    ADD proved_seconds double precision,
    -- A line each.
    ADD notes text;

CREATE FUNCTION store.due_seconds(time_limit_seconds float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$ SELECT time_limit_seconds + 0.25::float8 $$;

CREATE FUNCTION store.has_late_schedule(r store.results, time_limit_seconds float8) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT r.objective IS NOT NULL
       AND coalesce(r.improved_at[cardinality(r.improved_at)], r.seconds) > store.due_seconds(time_limit_seconds)
$$;

-- Whether a schedule with this range has level loads, or a bound on the makespan is that of level loads.
CREATE FUNCTION store.is_level(instance_id bigint, load_range bigint, bound_makespan bigint) RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT load_range <= 1 OR bound_makespan IS NOT DISTINCT FROM (total_time + machines - 1) / machines
    FROM store.instances WHERE id = instance_id
$$;

-- False for a task with no result. Level loads are their own proof.
CREATE FUNCTION store.is_late(r store.results, instance_id bigint, time_limit_seconds float8) RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN store.has_late_schedule(r, time_limit_seconds) THEN true
                WHEN r.status = 'optimal' AND coalesce(r.proved_seconds, r.seconds) > store.due_seconds(time_limit_seconds)
                THEN NOT store.is_level(instance_id, r.range, r.bound_makespan)
                ELSE false END
$$;

CREATE FUNCTION store.last_value_by(seconds float8, improved_at float8[], improved_to float8[]) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT improved_to[count(*)] FROM unnest(improved_at) AS since WHERE since <= seconds
$$;

CREATE FUNCTION store.objective_in_time(r store.results, time_limit_seconds float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN store.has_late_schedule(r, time_limit_seconds)
                THEN store.last_value_by(store.due_seconds(time_limit_seconds), r.improved_at, r.improved_to)
                ELSE r.objective END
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
           AND coalesce(r.peak_memory_bytes <= c.memory_limit_bytes, true) AS killed_by_worker_limit,
       t.seed, r.fault, r.detail, r.bound_certificate, c.time_limit_seconds AS allowed_seconds,
       greatest(1, -t.lane) AS cores, r.unchecked_certificate, r.effort,
       store.is_late(r, t.instance_id, c.time_limit_seconds) AS late,
       store.objective_in_time(r, c.time_limit_seconds) AS objective_in_time,
       r.proved_seconds, string_to_array(r.notes, E'\n') AS notes
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

COMMENT ON COLUMN results.late IS 'Its best schedule, or its proof of optimality, came over 0.25 s after the time limit. Its status is kept, but no summary counts it as optimal.';
COMMENT ON COLUMN results.objective_in_time IS 'The objective of the best schedule that was not late; null if there was none.';
COMMENT ON COLUMN results.proved_seconds IS 'When a declared solver''s claim of optimality arrived. If it is null, a claim is taken to have come at the end.';
COMMENT ON COLUMN results.notes IS 'What to know about the result that is no fault, such as a field that the solver printed and evenload did not use.';

CREATE OR REPLACE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at,
       n.disturbed, n.killed, c.repeats, c.priority, c.follows,
       ARRAY(SELECT name FROM store.more_sets JOIN store.instance_sets ON id = set_id
             WHERE campaign_id = c.id ORDER BY name) AS more_instance_sets,
       c.cores_per_solve, n.late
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

COMMENT ON COLUMN campaigns.late IS 'The late results. They are not counted in optimal or certified.';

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
LEFT JOIN store.solvers s ON s.id = t.lane
LEFT JOIN optima o ON o.problem_digest = i.problem_digest;

CREATE OR REPLACE VIEW verdicts AS
SELECT campaign, dataset, instance, machines, jobs, method, seed,
       CASE WHEN task_id IN (SELECT task_id FROM contradictions) THEN 'wrong'
            WHEN certified THEN 'certified'
            WHEN has_optimum OR is_level THEN 'confirmed'
            ELSE 'unconfirmed' END AS verdict,
       task_id, instance_id, late
FROM store.judged WHERE status = 'optimal';

COMMENT ON COLUMN verdicts.late IS 'As in results. The reports count a late claim only if it is wrong.';

CREATE OR REPLACE VIEW improvements AS
SELECT campaign, dataset, instance, machines, jobs, method, seed, step.number::integer AS step, step.seconds,
       step.objective, optimum,
       CASE WHEN step.objective > optimum THEN (step.objective - optimum) / step.objective
            WHEN optimum IS NOT NULL THEN 0 END AS gap,
       task_id, instance_id, step.seconds > store.due_seconds(time_limit_seconds) AS late
FROM store.judged, unnest(improved_at, improved_to) WITH ORDINALITY AS step (seconds, objective, number);

COMMENT ON COLUMN improvements.late IS 'This schedule came over 0.25 s after the time limit.';

CREATE OR REPLACE VIEW gaps AS
SELECT campaign, dataset, instance, machines, jobs, method, seed, objective_in_time AS objective, optimum,
       CASE WHEN objective_in_time IS NULL THEN 1
            WHEN objective_in_time > optimum THEN (objective_in_time - optimum) / objective_in_time
            ELSE 0 END AS gap,
       CASE WHEN has_optimum AND NOT has_late_schedule THEN improved_at[cardinality(improved_at)] END AS seconds_to_optimum,
       least(improved_at[1], time_limit_seconds) + (
           SELECT coalesce(sum((value - optimum) / value
                               * (least(until, time_limit_seconds) - least(since, time_limit_seconds))), 0)
           FROM unnest(improved_to, improved_at, improved_at[2:]) AS step (value, since, until)
           WHERE value > optimum) AS primal_integral,
       task_id, instance_id, late
FROM store.judged WHERE optimum IS NOT NULL AND fault IS DISTINCT FROM 'size_limit';

COMMENT ON VIEW gaps IS 'A row per result whose optimum some result certifies. Late schedules are left out of every figure.';
COMMENT ON COLUMN gaps.objective IS 'That of the best schedule that was not late.';

CREATE OR REPLACE VIEW store.repeated AS
SELECT c.name AS campaign, i.dataset, i.machines, i.jobs, t.method, t.instance_id, s.solver_group,
       count(*) AS tasks, count(r.task_id) AS results, bool_or(t.state = 'failed') AS failed,
       count(*) FILTER (WHERE r.status = 'optimal' AND NOT timed.late) AS claims,
       bool_or(r.certified AND NOT timed.late) AS certified,
       bool_or(t.lane > 0 AND r.status IS NOT DISTINCT FROM 'optimal'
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
LEFT JOIN store.solvers s ON s.id = t.lane
LEFT JOIN store.results r ON r.task_id = t.id
CROSS JOIN LATERAL (SELECT store.is_late(r, t.instance_id, c.time_limit_seconds) AS late,
                           store.objective_in_time(r, c.time_limit_seconds) AS objective) timed
GROUP BY c.name, i.dataset, i.machines, i.jobs, t.method, t.instance_id, s.solver_group;

CREATE OR REPLACE VIEW cell_summary AS
SELECT campaign, dataset, machines, jobs, method,
       count(*) AS instances,
       count(*) FILTER (WHERE results = tasks) AS done,
       count(*) FILTER (WHERE failed) AS failed,
       count(*) FILTER (WHERE claims > 0 AND NOT discounted) AS optimal,
       count(*) FILTER (WHERE certified AND NOT discounted) AS certified,
       max(max_seconds) AS max_seconds, min(min_seconds) AS min_seconds,
       sum(total_seconds) / nullif(sum(results), 0)::float8 AS avg_seconds,
       sum(total_seconds) AS total_seconds,
       bool_and(results = tasks) AS finished,
       sum(disturbed)::bigint AS disturbed,
       sum(killed)::bigint AS killed,
       sum(faults)::bigint AS faults,
       sum(results)::bigint AS results,
       count(*) FILTER (WHERE claims = tasks AND NOT discounted) AS optimal_in_every_repeat,
       avg(seconds_deviation) AS avg_seconds_deviation,
       avg(objective_spread) AS avg_objective_spread,
       sum(late)::bigint AS late
FROM store.repeated
GROUP BY campaign, dataset, machines, jobs, method;

COMMENT ON COLUMN cell_summary.late IS 'The late results. They count in neither optimal nor certified.';

CREATE OR REPLACE VIEW combined_optimal AS
SELECT campaign, dataset, machines, jobs,
       count(*) FILTER (WHERE proved && '{milp,miq1,miq2}') AS all_models,
       count(*) FILTER (WHERE proved && '{milp,miq1,miq2,bnb}') AS all_methods,
       count(*) FILTER (WHERE proved && '{miq1,bnb}') AS nsswd_proved,
       count(*) AS instances,
       sum(unfinished_tasks)::bigint AS unfinished_tasks,
       sum(unfinished_tasks) = 0 AS finished
FROM (
    SELECT c.name AS campaign, i.dataset, i.machines, i.jobs,
           array_agg(t.method) FILTER (WHERE r.status = 'optimal' AND NOT store.is_late(r, t.instance_id, c.time_limit_seconds))
               AS proved,
           count(*) - count(r.task_id) AS unfinished_tasks
    FROM store.tasks t
    JOIN store.campaigns c ON c.id = t.campaign_id
    JOIN store.instances i ON i.id = t.instance_id
    LEFT JOIN store.results r ON r.task_id = t.id
    GROUP BY c.name, i.dataset, i.machines, i.jobs, t.instance_id
) per_instance
GROUP BY campaign, dataset, machines, jobs;

CREATE OR REPLACE VIEW result_criteria AS
WITH optima AS (
    SELECT i.problem_digest,
           min(r.bound_sum_squares) AS sum_squares, min(r.nsswd) FILTER (WHERE r.bound_sum_squares IS NOT NULL) AS nsswd,
           min(r.bound_range) AS range, min(r.bound_makespan) AS makespan
    FROM store.results r
    JOIN store.tasks t ON t.id = r.task_id
    JOIN store.instances i ON i.id = t.instance_id
    -- A declared solver's word is not enough.
    WHERE r.certified OR r.status = 'optimal' AND t.lane <= 0 AND t.method <> 'miq2'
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

COMMENT ON COLUMN result_criteria.late_schedule IS 'The schedule itself is recorded to have come late, and so criteria_summary leaves it out.';

CREATE OR REPLACE VIEW criteria_summary AS
SELECT r.campaign, r.dataset, r.machines, r.jobs, r.method, c.criterion,
       count(*) AS schedules,
       count(c.is_off) AS compared,
       count(*) FILTER (WHERE NOT c.is_off) AS optimal,
       avg(c.excess) FILTER (WHERE c.is_off) AS avg_excess,
       max(c.excess) FILTER (WHERE c.is_off) AS max_excess,
       avg(c.excess / nullif(c.optimum, 0)) FILTER (WHERE c.is_off) AS avg_relative_excess,
       min(r.bounds_position) AS min_bounds_position,
       avg(r.bounds_position) AS avg_bounds_position,
       max(r.bounds_position) AS max_bounds_position
FROM result_criteria r
CROSS JOIN LATERAL (VALUES
    ('nsswd', r.sum_squares > r.optimal_sum_squares, r.nsswd - r.optimal_nsswd, r.optimal_nsswd),
    ('range', r.range > r.optimal_range,
        ((r.range - r.optimal_range) * r.time_unit)::float8, (r.optimal_range * r.time_unit)::float8),
    ('makespan', r.makespan > r.optimal_makespan,
        ((r.makespan - r.optimal_makespan) * r.time_unit)::float8, (r.optimal_makespan * r.time_unit)::float8)
) c (criterion, is_off, excess, optimum)
WHERE NOT r.late_schedule
GROUP BY r.campaign, r.dataset, r.machines, r.jobs, r.method, c.criterion;
