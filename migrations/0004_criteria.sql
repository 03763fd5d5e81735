-- The paper's question, answered exactly: how good is a schedule under the criteria it was not made for?

CREATE VIEW result_criteria AS
WITH optima AS (
    SELECT i.problem_digest,
           min(r.sum_squares) FILTER (WHERE t.method IN ('miq1', 'bnb')) AS sum_squares,
           min(r.nsswd) FILTER (WHERE t.method IN ('miq1', 'bnb')) AS nsswd,
           min(r.range) FILTER (WHERE t.method IN ('milp', 'bnb-range')) AS range,
           min(r.makespan) FILTER (WHERE t.method = 'bnb-makespan') AS makespan
    FROM store.results r
    JOIN store.tasks t ON t.id = r.task_id
    JOIN store.instances i ON i.id = t.instance_id
    WHERE r.status = 'optimal'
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
       ('1e-' || i.decimals)::numeric AS time_unit, r.task_id, t.instance_id
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN optima o ON o.problem_digest = i.problem_digest
WHERE r.status <> 'no_solution';

COMMENT ON VIEW result_criteria IS 'A row per result with a schedule: its three criteria beside their optima. An optimum is null until some result, of any campaign, proves it for the same machines and times.';
COMMENT ON COLUMN result_criteria.optimal_sum_squares IS 'Proved by miq1 or bnb. The schedule is NSSWD-optimal exactly if sum_squares equals it.';
COMMENT ON COLUMN result_criteria.optimal_range IS 'Proved by milp or bnb-range.';
COMMENT ON COLUMN result_criteria.optimal_makespan IS 'Proved by bnb-makespan.';
COMMENT ON COLUMN result_criteria.bounds_position IS 'Where NSSWD / range lies between the bounds of Proposition 4: 0 at the lower, 1 at the upper. Null if the range is 0, or on one or two machines, where the bounds leave no room.';

CREATE VIEW criteria_summary AS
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
GROUP BY r.campaign, r.dataset, r.machines, r.jobs, r.method, c.criterion;

COMMENT ON VIEW criteria_summary IS 'A row per campaign, cell, method and criterion: how often the schedule that the method returned is optimal for that criterion, and how far off it is when not.';
COMMENT ON COLUMN criteria_summary.criterion IS 'nsswd, range or makespan.';
COMMENT ON COLUMN criteria_summary.compared IS 'The schedules of instances whose optimum for this criterion is proved.';
COMMENT ON COLUMN criteria_summary.optimal IS 'Those of them that have the optimum, compared in integers.';
COMMENT ON COLUMN criteria_summary.avg_excess IS 'Value less optimum, over the schedules that are not optimal. Times are in the imported file''s unit.';
COMMENT ON COLUMN criteria_summary.avg_relative_excess IS 'The excess as a share of the optimum, over those whose optimum is not 0.';
COMMENT ON COLUMN criteria_summary.avg_bounds_position IS 'See result_criteria.bounds_position. The three positions are the same in the row of each criterion.';
