-- What a study is grouped by: an instance's tags, a solver's parameters, and the figures that a solver reports.

-- An object of texts, and an object of numbers, truth values and texts. Each is null if it would be empty.
ALTER TABLE store.instances ADD tags jsonb;
ALTER TABLE store.results ADD figures jsonb;

CREATE FUNCTION store.is_deterministic(definition text) RETURNS boolean LANGUAGE sql IMMUTABLE AS $$
    SELECT (definition::json -> 'deterministic')::text IS NOT DISTINCT FROM 'true'
$$;

-- The number that a text is written as, if any.
CREATE FUNCTION store.number_in(value text) RETURNS numeric LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN value ~ '^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,3})?$' THEN value::numeric END
$$;

CREATE OR REPLACE VIEW instances AS
SELECT s.name AS instance_set, i.dataset, i.name AS instance, i.machines, i.jobs, i.total_time,
       i.decimals, ('1e-' || i.decimals)::numeric AS time_unit,
       store.unpack_times(i.times) AS processing_times, i.job_names,
       i.id AS instance_id, encode(i.problem_digest, 'hex') AS problem_digest, i.tags
FROM store.instances i
JOIN store.instance_sets s ON s.id = i.set_id;

CREATE VIEW instance_tags AS
SELECT s.name AS instance_set, i.name AS instance, t.key AS tag, t.value, store.number_in(t.value) AS number,
       i.id AS instance_id
FROM store.instances i
JOIN store.instance_sets s ON s.id = i.set_id
CROSS JOIN jsonb_each_text(i.tags) t;
COMMENT ON VIEW instance_tags IS 'Each tag of each instance. `number` is its value, if that is written as a number.';

CREATE OR REPLACE VIEW solvers AS
SELECT c.name AS campaign, s.name AS method, s.objective, s.version, s.solver_group, s.definition::json, s.digest,
       s.definition::json ->> 'sweep' AS sweep, (s.definition::json -> 'parameters')::jsonb AS parameters,
       store.is_deterministic(s.definition) AS deterministic
FROM store.solvers s JOIN store.campaigns c ON c.id = s.campaign_id;

CREATE VIEW solver_parameters AS
SELECT campaign, method, sweep, p.key AS parameter, p.value, store.number_in(p.value) AS number
FROM solvers CROSS JOIN jsonb_each_text(CASE WHEN jsonb_typeof(parameters) = 'object' THEN parameters END) p;
COMMENT ON VIEW solver_parameters IS 'The value of each parameter of each declared solver in a campaign.';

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
       r.proved_seconds, string_to_array(r.notes, E'\n') AS notes, r.parts, r.solvers, r.figures
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.queues q ON q.id = t.queue_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

CREATE VIEW solver_figures AS
SELECT campaign, dataset, instance, machines, jobs, method, seed, f.key AS figure, f.value,
       store.number_in(f.value) AS number, task_id, instance_id
FROM results CROSS JOIN jsonb_each_text(figures) f;
COMMENT ON VIEW solver_figures IS 'Each field that a declared solver has added to its reports, with its last value.';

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
       task_id, instance_id, late,
       CASE WHEN objective_in_time <= optimum THEN 0
            ELSE (objective_in_time - optimum) / nullif(optimum, 0) END AS relative_gap
FROM store.judged WHERE optimum IS NOT NULL AND fault IS DISTINCT FROM 'size_limit';
COMMENT ON COLUMN gaps.relative_gap IS '(objective - optimum) / optimum. Null with no schedule, or above an optimum of 0.';
