-- Declared solvers, repeats, logs, improvements and verdicts.

CREATE TABLE store.solvers (
    id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    campaign_id integer NOT NULL REFERENCES store.campaigns ON DELETE CASCADE,
    name text NOT NULL,
    objective text NOT NULL,
    version text NOT NULL,
    solver_group text,
    definition text NOT NULL,
    digest text NOT NULL,
    UNIQUE (campaign_id, name)
);

ALTER TABLE store.campaigns ADD repeats integer NOT NULL DEFAULT 1 CHECK (repeats > 0);

ALTER TABLE store.workers
    ADD takes_seeds boolean NOT NULL DEFAULT false,
    ADD solvers jsonb NOT NULL DEFAULT '[]';

ALTER TABLE store.tasks
    ADD seed integer NOT NULL DEFAULT 0,
    -- Who can run it. 0: any worker. -1: one that takes seeds. Else: one that offers the solver of that id.
    ADD lane integer NOT NULL DEFAULT 0;
DROP INDEX store.tasks_queued;
CREATE INDEX tasks_queued ON store.tasks (campaign_id, lane, id) WHERE state = 'queued';

ALTER TABLE store.results
    ADD fault text,
    ADD detail text,
    ADD log text,
    -- Both are null if the only schedule is the last, found at the end.
    ADD improved_at double precision[],
    ADD improved_to double precision[];
ALTER TABLE store.ended_attempts ADD log text;

CREATE FUNCTION store.offers(worker store.workers, lane integer) RETURNS boolean
LANGUAGE sql STABLE AS $$
    SELECT CASE lane WHEN 0 THEN true WHEN -1 THEN worker.takes_seeds
           ELSE worker.solvers @> (SELECT jsonb_build_array(jsonb_build_object('digest', digest))
                                   FROM store.solvers WHERE id = lane) END
$$;

CREATE VIEW solvers AS
SELECT c.name AS campaign, s.name AS method, s.objective, s.version, s.solver_group, s.definition::json, s.digest
FROM store.solvers s JOIN store.campaigns c ON c.id = s.campaign_id;

COMMENT ON VIEW solvers IS 'A row per campaign and declared solver, as the campaign pinned it.';
COMMENT ON COLUMN solvers.definition IS 'Its command, its input, and the SHA-256 of each of its files.';

CREATE FUNCTION store.solvers_of(campaign_name text) RETURNS json
LANGUAGE sql STABLE AS $$
    SELECT coalesce(json_agg(json_build_object(
        'name', s.name, 'objective', objective, 'version', version, 'group', solver_group,
        'definition', definition, 'digest', digest) ORDER BY s.name COLLATE "C"), '[]')
    FROM store.solvers s JOIN store.campaigns c ON c.id = s.campaign_id WHERE c.name = campaign_name
$$;

CREATE OR REPLACE VIEW tasks AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method,
       CASE WHEN t.state = 'queued' AND c.state = 'cancelled' THEN 'cancelled' ELSE t.state::text END AS state,
       t.failures::integer, t.expiries::integer, t.id AS task_id, t.instance_id, t.seed
FROM store.tasks t
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id;

COMMENT ON VIEW tasks IS 'A row per campaign, instance, method and seed, finished or not.';
COMMENT ON COLUMN tasks.seed IS 'What the solver is given, and which repeat this is: 0, 1 and so on.';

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
       t.seed, r.fault, r.detail
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

COMMENT ON COLUMN results.status IS 'optimal (for the method''s own objective), feasible or no_solution. The view verdicts says what stands behind an optimal.';
COMMENT ON COLUMN results.fault IS 'What was amiss with a declared solver: no_answer, bad_answer, false_certificate, crashed, output_limit, process_limit or size_limit. Null as a rule.';
COMMENT ON COLUMN results.detail IS 'The fault, in words.';

CREATE OR REPLACE VIEW attempts AS
SELECT c.name AS campaign, i.dataset, i.name AS instance, t.method, a.outcome, a.detail, w.host,
       a.started_at, a.ended_at, a.sum_squares, a.range, a.makespan, a.task_id, a.worker_id, a.assignment,
       a.excused, a.status, a.bound, a.seconds, a.cpu_seconds, a.peak_memory_bytes, t.seed, a.log
FROM (
    SELECT task_id, worker_id, outcome, detail, started_at, ended_at, sum_squares, range, makespan, assignment,
           excused, status, bound, seconds, cpu_seconds, peak_memory_bytes, log
    FROM store.ended_attempts
    UNION ALL
    SELECT t.id, t.worker_id, coalesce(r.fault, r.killed_for, 'completed'), r.detail, t.leased_at, r.finished_at,
           r.sum_squares, r.range, r.makespan, r.assignment,
           false, r.status, r.bound, r.seconds, r.cpu_seconds, r.peak_memory_bytes, r.log
    FROM store.results r JOIN store.tasks t ON t.id = r.task_id
    UNION ALL
    SELECT id, worker_id, 'running', NULL, leased_at, NULL, NULL, NULL, NULL, NULL,
           false, NULL, NULL, NULL, NULL, NULL, NULL
    FROM store.tasks WHERE state = 'running'
) a
JOIN store.tasks t ON t.id = a.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = a.worker_id;

COMMENT ON COLUMN attempts.outcome IS 'running; completed, overrun, memory_limit or a fault, which gave the result; crashed, refused or expired, which count against the task; released, suspended or worker_memory, which cost it nothing; or replaced, a result that `campaign retry` took back.';

CREATE VIEW logs AS
SELECT campaign, dataset, instance, method, seed, outcome, ended_at, task_id, log FROM attempts WHERE log IS NOT NULL;

COMMENT ON VIEW logs IS 'A row per attempt whose solver wrote anything: the first 16 KiB of that, and the last 48.';

CREATE OR REPLACE VIEW workers AS
SELECT w.host, w.pid,
       CASE WHEN w.left_at IS NOT NULL THEN 'left' WHEN w.expires_at < now() THEN 'lost' ELSE 'active' END AS state,
       w.slots, coalesce(held.tasks, 0) AS running, coalesce(done.tasks, 0) AS done,
       w.cpu_model, w.evenload_version, w.highs_version, w.started_at, w.seen_at, w.id AS worker_id,
       w.memory_limit_bytes, w.set_aside, w.trouble,
       ARRAY(SELECT jsonb_array_elements(w.solvers) ->> 'name') AS solvers
FROM store.workers w
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'running' GROUP BY 1) held
    ON held.worker_id = w.id
LEFT JOIN (SELECT worker_id, count(*) AS tasks FROM store.tasks WHERE state = 'done' GROUP BY 1) done
    ON done.worker_id = w.id;

COMMENT ON COLUMN workers.solvers IS 'The declared solvers that it offers.';

CREATE OR REPLACE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at,
       n.disturbed, n.killed, c.repeats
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

CREATE OR REPLACE VIEW contradictions AS
WITH schedules AS (
    SELECT DISTINCT ON (i.problem_digest, s.sum_squares, s.range, s.makespan)
           i.problem_digest, s.sum_squares, s.range, s.makespan, t.id AS task_id, t.campaign_id, t.method
    FROM (
        SELECT task_id, sum_squares, range, makespan FROM store.results
        UNION ALL
        SELECT task_id, sum_squares, range, makespan FROM store.ended_attempts
    ) s
    JOIN store.tasks t ON t.id = s.task_id
    JOIN store.instances i ON i.id = t.instance_id
    WHERE s.sum_squares IS NOT NULL
    ORDER BY i.problem_digest, s.sum_squares, s.range, s.makespan, t.id
)
-- An optimal result's bound is its own value, so one comparison covers both kinds of claim.
SELECT DISTINCT ON (c.name, r.task_id)
       c.name AS campaign, i.dataset, i.name AS instance, i.machines, i.jobs, t.method,
       CASE r.status WHEN 'optimal' THEN 'optimal' ELSE 'bound' END AS claim,
       r.bound_sum_squares, r.bound_range, r.bound_makespan,
       other.name AS better_campaign, s.method AS better_method,
       s.sum_squares AS better_sum_squares, s.range AS better_range, s.makespan AS better_makespan,
       r.task_id, s.task_id AS better_task_id, t.seed
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
JOIN schedules s ON s.problem_digest = i.problem_digest
JOIN store.campaigns other ON other.id = s.campaign_id
WHERE (s.sum_squares < r.bound_sum_squares OR s.range < r.bound_range OR s.makespan < r.bound_makespan)
  -- Only the objective of miq2 has both parts. Times sqrt(2M), it is sqrt(M range^2) + sqrt(2 (M sum_squares - T^2)).
  AND (r.bound_range IS NULL OR r.bound_sum_squares IS NULL OR store.roots_below(
      i.machines::numeric * s.range * s.range,
      2 * (i.machines * s.sum_squares - i.total_time::numeric * i.total_time),
      i.machines::numeric * r.bound_range * r.bound_range,
      2 * greatest(0, i.machines * r.bound_sum_squares - i.total_time::numeric * i.total_time)))
ORDER BY c.name, r.task_id, s.sum_squares, s.task_id;

-- Each result beside the certified optimum of its own objective, if there is one. Which objective that is
-- shows in the parts of its bound. That of miq2 is known where one schedule has both its parts' optima.
CREATE VIEW store.judged AS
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
           AS is_level
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.solvers s ON s.id = t.lane
LEFT JOIN optima o ON o.problem_digest = i.problem_digest;

CREATE VIEW verdicts AS
SELECT campaign, dataset, instance, machines, jobs, method, seed,
       CASE WHEN task_id IN (SELECT task_id FROM contradictions) THEN 'wrong'
            WHEN certified THEN 'certified'
            WHEN has_optimum OR is_level THEN 'confirmed'
            ELSE 'unconfirmed' END AS verdict,
       task_id, instance_id
FROM store.judged WHERE status = 'optimal';

COMMENT ON VIEW verdicts IS 'A row per claim of optimality, judged by all that is stored for the same machines and times.';
COMMENT ON COLUMN verdicts.verdict IS 'certified by its own certificate; confirmed by another result''s, or because its loads are level; wrong, because a stored schedule is better; or unconfirmed.';

CREATE VIEW improvements AS
SELECT campaign, dataset, instance, machines, jobs, method, seed, step.number::integer AS step, step.seconds,
       step.objective, optimum,
       CASE WHEN step.objective > optimum THEN (step.objective - optimum) / step.objective
            WHEN optimum IS NOT NULL THEN 0 END AS gap,
       task_id, instance_id
FROM store.judged, unnest(improved_at, improved_to) WITH ORDINALITY AS step (seconds, objective, number);

COMMENT ON VIEW improvements IS 'A row per result and schedule that was better than those before it, in the units of results.objective.';
COMMENT ON COLUMN improvements.optimum IS 'Certified by some result for the same machines and times; else null, as it always is for miq2.';
COMMENT ON COLUMN improvements.gap IS '(objective - optimum) / objective, from 0 to 1.';

CREATE VIEW gaps AS
SELECT campaign, dataset, instance, machines, jobs, method, seed, objective, optimum,
       CASE WHEN objective IS NULL THEN 1 WHEN objective > optimum THEN (objective - optimum) / objective
            ELSE 0 END AS gap,
       CASE WHEN has_optimum THEN improved_at[cardinality(improved_at)] END AS seconds_to_optimum,
       least(improved_at[1], time_limit_seconds) + (
           SELECT coalesce(sum((value - optimum) / value
                               * (least(until, time_limit_seconds) - least(since, time_limit_seconds))), 0)
           FROM unnest(improved_to, improved_at, improved_at[2:]) AS step (value, since, until)
           WHERE value > optimum) AS primal_integral,
       task_id, instance_id
FROM store.judged WHERE optimum IS NOT NULL AND fault IS DISTINCT FROM 'size_limit';

COMMENT ON VIEW gaps IS 'A row per result whose optimum some result certifies.';
COMMENT ON COLUMN gaps.gap IS '(objective - optimum) / objective, and 1 with no schedule.';
COMMENT ON COLUMN gaps.seconds_to_optimum IS 'When it first had an optimal schedule, proved or not; null if never.';
COMMENT ON COLUMN gaps.primal_integral IS 'The gap integrated from 0 to the time limit, in seconds (Berthold 2013).';

-- A row per campaign, instance and method, over its repeats.
CREATE VIEW store.repeated AS
SELECT c.name AS campaign, i.dataset, i.machines, i.jobs, t.method, t.instance_id, s.solver_group,
       count(*) AS tasks, count(r.task_id) AS results, bool_or(t.state = 'failed') AS failed,
       count(*) FILTER (WHERE r.status = 'optimal') AS claims, bool_or(r.certified) AS certified,
       bool_or(t.lane > 0 AND r.status IS NOT DISTINCT FROM 'optimal'
               AND r.task_id IN (SELECT task_id FROM contradictions)) AS discounted,
       max(r.seconds) AS max_seconds, min(r.seconds) AS min_seconds, sum(r.seconds) AS total_seconds,
       stddev_samp(r.seconds) AS seconds_deviation,
       CASE WHEN count(r.objective) > 1
            THEN coalesce((max(r.objective) - min(r.objective)) / nullif(max(r.objective), 0), 0) END AS objective_spread,
       count(*) FILTER (WHERE r.disturbed) AS disturbed, count(r.killed_for) AS killed, count(r.fault) AS faults
FROM store.tasks t
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.solvers s ON s.id = t.lane
LEFT JOIN store.results r ON r.task_id = t.id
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
       avg(objective_spread) AS avg_objective_spread
FROM store.repeated
GROUP BY campaign, dataset, machines, jobs, method;

COMMENT ON COLUMN cell_summary.done IS 'The instances with a result of every repeat. The times are over all results, proved or not.';
COMMENT ON COLUMN cell_summary.optimal IS 'The instances proved optimal for the method''s own objective in at least one repeat, less those on which a declared solver made a wrong claim.';
COMMENT ON COLUMN cell_summary.avg_seconds_deviation IS 'The standard deviation of an instance''s times over its repeats, averaged over the instances.';
COMMENT ON COLUMN cell_summary.avg_objective_spread IS '(worst - best) / worst of an instance''s objectives over its repeats, averaged likewise.';

CREATE VIEW group_optimal AS
SELECT campaign, dataset, machines, jobs, solver_group,
       count(DISTINCT instance_id) FILTER (WHERE claims > 0 AND NOT discounted) AS optimal,
       count(DISTINCT instance_id) AS instances,
       bool_and(results = tasks) AS finished
FROM store.repeated WHERE solver_group IS NOT NULL
GROUP BY campaign, dataset, machines, jobs, solver_group;

COMMENT ON VIEW group_optimal IS 'A row per campaign, cell and group of declared solvers: the instances that at least one of them proved, as cell_summary counts that.';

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
       ('1e-' || i.decimals)::numeric AS time_unit, r.task_id, t.instance_id, t.seed
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN optima o ON o.problem_digest = i.problem_digest
WHERE r.status <> 'no_solution';
