-- The public views that the reports are made from. A cell is a dataset, a machine count and a job count.

CREATE VIEW cell_summary AS
SELECT t.campaign, t.dataset, t.machines, t.jobs, t.method,
       count(*) AS instances,
       count(r.task_id) AS done,
       count(*) FILTER (WHERE t.state = 'failed') AS failed,
       count(*) FILTER (WHERE r.status = 'optimal') AS optimal,
       count(*) FILTER (WHERE r.certified) AS certified,
       max(r.seconds) AS max_seconds, min(r.seconds) AS min_seconds, avg(r.seconds) AS avg_seconds,
       sum(r.seconds) AS total_seconds,
       count(r.task_id) = count(*) AS finished
FROM tasks t
LEFT JOIN store.results r USING (task_id)
GROUP BY t.campaign, t.dataset, t.machines, t.jobs, t.method;

COMMENT ON VIEW cell_summary IS 'A row per campaign, cell and method: the paper''s Tables 2 and 3.';
COMMENT ON COLUMN cell_summary.done IS 'The instances with a result. The times are over these, proved or not.';
COMMENT ON COLUMN cell_summary.optimal IS 'The instances proved optimal for the method''s own objective.';
COMMENT ON COLUMN cell_summary.finished IS 'Every instance has a result. Until then the counts may rise.';

CREATE VIEW combined_optimal AS
SELECT campaign, dataset, machines, jobs,
       count(*) FILTER (WHERE proved && '{milp,miq1,miq2}') AS all_models,
       count(*) FILTER (WHERE proved && '{milp,miq1,miq2,bnb}') AS all_methods,
       count(*) FILTER (WHERE proved && '{miq1,bnb}') AS nsswd_proved,
       count(*) AS instances,
       sum(unfinished_tasks)::bigint AS unfinished_tasks,
       sum(unfinished_tasks) = 0 AS finished
FROM (
    SELECT t.campaign, t.dataset, t.machines, t.jobs,
           array_agg(t.method) FILTER (WHERE r.status = 'optimal') AS proved,
           count(*) - count(r.task_id) AS unfinished_tasks
    FROM tasks t
    LEFT JOIN store.results r USING (task_id)
    GROUP BY t.campaign, t.dataset, t.machines, t.jobs, t.instance_id
) per_instance
GROUP BY campaign, dataset, machines, jobs;

COMMENT ON VIEW combined_optimal IS 'A row per campaign and cell: the instances that at least one method proved.';
COMMENT ON COLUMN combined_optimal.all_models IS 'The paper''s "All": proved by milp, miq1 or miq2, each for its own objective. A union, not a maximum.';
COMMENT ON COLUMN combined_optimal.all_methods IS 'Proved by one of the three models or by bnb.';
COMMENT ON COLUMN combined_optimal.nsswd_proved IS 'Proved by miq1 or bnb, the methods that minimise NSSWD itself.';
COMMENT ON COLUMN combined_optimal.finished IS 'Every task of the cell has a result. Until then the counts may rise.';

-- Whether sqrt(a) + sqrt(b) < sqrt(c) + sqrt(d), with no rounding. Squared, that is
-- shift + sqrt(x) < sqrt(y), and squaring once more on the side of the shift's sign removes the roots.
CREATE FUNCTION store.roots_below(a numeric, b numeric, c numeric, d numeric) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    shift numeric := a + b - c - d;
    x numeric := 4 * a * b;
    y numeric := 4 * c * d;
    rest numeric;
BEGIN
    IF shift >= 0 THEN
        rest := y - x - shift * shift;
        RETURN rest > 0 AND 4 * shift * shift * x < rest * rest;
    END IF;
    rest := x - y - shift * shift;
    RETURN rest < 0 OR 4 * shift * shift * y > rest * rest;
END $$;

CREATE VIEW contradictions AS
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
       r.task_id, s.task_id AS better_task_id
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
JOIN schedules s ON s.problem_digest = i.problem_digest
JOIN store.campaigns other ON other.id = s.campaign_id
WHERE (s.sum_squares < r.bound_sum_squares OR s.range < r.bound_range OR s.makespan < r.bound_makespan)
  -- Times sqrt(2M), the objective of miq2 is sqrt(M range^2) + sqrt(2 (M sum_squares - T^2)).
  AND (t.method <> 'miq2' OR store.roots_below(
      i.machines::numeric * s.range * s.range,
      2 * (i.machines * s.sum_squares - i.total_time::numeric * i.total_time),
      i.machines::numeric * r.bound_range * r.bound_range,
      2 * greatest(0, i.machines * r.bound_sum_squares - i.total_time::numeric * i.total_time)))
ORDER BY c.name, r.task_id, s.sum_squares, s.task_id;

COMMENT ON VIEW contradictions IS 'A row per claim of optimality, or bound, that a stored schedule beats: one of any method, campaign or attempt, for the same machines and times. It should be empty.';
COMMENT ON COLUMN contradictions.claim IS 'optimal or bound: what the result of this campaign and method claimed.';
COMMENT ON COLUMN contradictions.better_task_id IS 'The task whose result or attempt holds a schedule that beats the claim.';
