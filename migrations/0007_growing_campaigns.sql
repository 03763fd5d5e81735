-- Campaigns that grow, follow others, have a priority, and can be deleted; and the proofs of bounds.
--
-- `tasks` and `results` still have no foreign keys. Whoever deletes a campaign first locks all its tasks.

ALTER TABLE store.campaigns
    ADD priority integer NOT NULL DEFAULT 0,
    -- A name and not an id, since it stays true of a deleted campaign, and in another database.
    ADD follows text;

-- The sets that `campaign extend` has added.
CREATE TABLE store.more_sets (
    campaign_id integer NOT NULL REFERENCES store.campaigns ON DELETE CASCADE,
    set_id integer NOT NULL REFERENCES store.instance_sets,
    PRIMARY KEY (campaign_id, set_id)
);

CREATE VIEW store.sets_in_use AS
SELECT id AS campaign_id, set_id FROM store.campaigns UNION SELECT campaign_id, set_id FROM store.more_sets;

ALTER TABLE store.results ADD bound_certificate text;

-- Each task gets three entries in each index over its life. Making room for them, by merging equal keys and
-- looking for dead ones, was a third of Postgres's work. These settings leave the room, or make it by appending.
ALTER INDEX store.tasks_pkey SET (fillfactor = 30);
ALTER INDEX store.tasks_of_campaign SET (deduplicate_items = off);
DROP INDEX store.tasks_running;
CREATE INDEX tasks_running ON store.tasks (id) WHERE state = 'running';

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
       t.seed, r.fault, r.detail, r.bound_certificate, c.time_limit_seconds AS allowed_seconds
FROM store.results r
JOIN store.tasks t ON t.id = r.task_id
JOIN store.campaigns c ON c.id = t.campaign_id
JOIN store.instances i ON i.id = t.instance_id
LEFT JOIN store.workers w ON w.id = t.worker_id;

COMMENT ON COLUMN results.bound_certificate IS 'For a result that is not optimal, the checked proof of its bound, as JSON text.';
COMMENT ON COLUMN results.allowed_seconds IS 'Its campaign''s time limit.';

CREATE OR REPLACE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at,
       n.disturbed, n.killed, c.repeats, c.priority, c.follows,
       ARRAY(SELECT name FROM store.more_sets JOIN store.instance_sets ON id = set_id
             WHERE campaign_id = c.id ORDER BY name) AS more_instance_sets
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

COMMENT ON COLUMN campaigns.priority IS 'Campaigns are served by falling priority, and then oldest first.';
COMMENT ON COLUMN campaigns.follows IS 'The campaign whose unproved tasks it was made of; else null.';
COMMENT ON COLUMN campaigns.more_instance_sets IS 'The sets that it was extended with.';

CREATE VIEW instance_sets AS
SELECT s.name AS instance_set, (SELECT count(*) FROM store.instances WHERE set_id = s.id) AS instances,
       ARRAY(SELECT c.name FROM store.sets_in_use u JOIN store.campaigns c ON c.id = u.campaign_id
             WHERE u.set_id = s.id ORDER BY c.id) AS campaigns,
       s.created_at
FROM store.instance_sets s;

COMMENT ON VIEW instance_sets IS 'A row per stored instance set, with the campaigns that use it.';
