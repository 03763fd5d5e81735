-- A campaign stays whole: its tasks are within its settings, and a follow-up knows the campaign that it follows.

ALTER TABLE store.campaigns
    -- The campaign that it follows, while that is in this database; and when that one was created, if known, by
    -- which its archive is recognised. `follows` is its last name.
    ADD follows_id integer REFERENCES store.campaigns ON DELETE SET NULL,
    ADD follows_created_at timestamptz,
    ADD CONSTRAINT only_a_follow_up_follows CHECK (follows_id IS NULL OR follows IS NOT NULL),
    ADD lost_tasks bigint NOT NULL DEFAULT 0;

-- For a set from an archive, the `per_cell` of its campaign: the archive lacks the further instances of each cell.
ALTER TABLE store.instance_sets ADD cut_at integer;
-- Only an imported campaign is older than its set.
UPDATE store.instance_sets s SET cut_at = c.per_cell
FROM store.campaigns c WHERE c.set_id = s.id AND c.created_at < s.created_at AND s.name LIKE '%@%';

-- A follow-up that was made while its campaign was being extended got the new tasks with the old settings. Those
-- tasks whose instances have since been deleted can be neither run nor reported. They are kept aside.
DO $$
BEGIN
    CREATE TABLE store.lost_tasks AS
    SELECT t.id, t.campaign_id, to_json(t) AS task, to_json(r) AS result,
           ARRAY(SELECT to_json(a) FROM store.ended_attempts a WHERE a.task_id = t.id) AS attempts
    FROM store.tasks t LEFT JOIN store.results r ON r.task_id = t.id
    WHERE t.campaign_id IN (SELECT id FROM store.campaigns WHERE follows IS NOT NULL)
      AND NOT EXISTS (SELECT FROM store.instances WHERE id = t.instance_id);
    IF NOT EXISTS (TABLE store.lost_tasks) THEN
        DROP TABLE store.lost_tasks;
        RETURN;
    END IF;
    ALTER TABLE store.lost_tasks ADD FOREIGN KEY (campaign_id) REFERENCES store.campaigns ON DELETE CASCADE;
    DELETE FROM store.results WHERE task_id IN (SELECT id FROM store.lost_tasks);
    DELETE FROM store.ended_attempts WHERE task_id IN (SELECT id FROM store.lost_tasks);
    DELETE FROM store.tasks WHERE id IN (SELECT id FROM store.lost_tasks);
    UPDATE store.campaigns c SET lost_tasks = (SELECT count(*) FROM store.lost_tasks WHERE campaign_id = c.id);
END $$;

-- Such a follow-up gets the settings that its other tasks call for.
WITH cells AS (
    SELECT t.campaign_id, max(t.seed) + 1 AS repeats, count(DISTINCT i.id) AS instances,
           array_agg(DISTINCT i.set_id) AS sets
    FROM store.tasks t JOIN store.instances i ON i.id = t.instance_id
    WHERE t.campaign_id IN (SELECT id FROM store.campaigns WHERE follows IS NOT NULL)
    GROUP BY t.campaign_id, i.dataset, i.machines, i.jobs
), more_sets AS (
    INSERT INTO store.more_sets SELECT campaign_id, unnest(sets) FROM cells EXCEPT TABLE store.sets_in_use
)
UPDATE store.campaigns c
SET repeats = greatest(c.repeats, due.repeats),
    per_cell = CASE WHEN c.per_cell < due.per_cell THEN due.per_cell ELSE c.per_cell END
FROM (SELECT campaign_id, max(repeats) AS repeats, max(instances) AS per_cell FROM cells GROUP BY 1) due
WHERE c.id = due.campaign_id;

-- Links the follow-ups that have only a name, as those from archives do, to the campaign of that name if it is the
-- one they were made of: it is as old, and has all their tasks, none of them proved by then. Only pairs that
-- include `changed` are looked at, or all if that is null.
CREATE FUNCTION store.link_follow_ups(changed integer) RETURNS void
LANGUAGE sql SET enable_nestloop = off SET enable_seqscan = on SET jit = off AS $$
    UPDATE store.campaigns f SET follows_id = p.id, follows_created_at = p.created_at
    -- The lock waits for a rename or a deletion that is under way.
    FROM (SELECT * FROM store.campaigns
          WHERE changed IS NULL OR id = changed OR name = (SELECT follows FROM store.campaigns WHERE id = changed)
          FOR KEY SHARE) p
    WHERE f.follows_id IS NULL AND p.name = f.follows AND p.id <> f.id AND coalesce(changed IN (f.id, p.id), true)
      -- An archive has these times in whole seconds.
      AND coalesce(p.created_at IN (f.follows_created_at, date_trunc('second', f.follows_created_at)),
                   p.created_at <= f.created_at OR date_trunc('second', p.created_at) = f.created_at)
      AND NOT EXISTS (
          SELECT i.name, i.problem_digest, t.method, t.seed
          FROM store.tasks t JOIN store.instances i ON i.id = t.instance_id WHERE t.campaign_id = f.id
          EXCEPT
          SELECT i.name, i.problem_digest, t.method, t.seed
          FROM store.tasks t JOIN store.instances i ON i.id = t.instance_id LEFT JOIN store.results r ON r.task_id = t.id
          WHERE t.campaign_id = p.id
            AND (r.certified AND r.seconds <= p.time_limit_seconds AND r.finished_at < f.created_at - interval '1 s') IS NOT TRUE)
$$;
SELECT store.link_follow_ups(NULL);

-- The triggers stand in for the foreign keys that `tasks` lacks. None fires on a claim or a result.

CREATE FUNCTION store.refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE check_violation USING MESSAGE = TG_ARGV[0];
END $$;

CREATE TRIGGER settings_only_grow BEFORE UPDATE OF set_id, methods, repeats ON store.campaigns FOR EACH ROW
WHEN (NEW.set_id <> OLD.set_id OR NOT NEW.methods @> OLD.methods OR NEW.repeats < OLD.repeats)
EXECUTE FUNCTION store.refuse_change('a campaign cannot lose a set, a method or a repeat');

CREATE FUNCTION store.has_tasks(campaign integer) RETURNS boolean
LANGUAGE sql AS $$ SELECT EXISTS (SELECT FROM store.tasks WHERE campaign_id = campaign) $$;

CREATE TRIGGER sets_stay BEFORE UPDATE OR DELETE ON store.more_sets FOR EACH ROW
WHEN (store.has_tasks(OLD.campaign_id))
EXECUTE FUNCTION store.refuse_change('a campaign cannot lose a set, a method or a repeat');

CREATE TRIGGER tasks_go_first BEFORE DELETE ON store.campaigns FOR EACH ROW
WHEN (store.has_tasks(OLD.id))
EXECUTE FUNCTION store.refuse_change('a campaign cannot be deleted without its tasks');

-- The instances may be seconds old, and so unknown to the planner, which would then scan them for each task.
CREATE FUNCTION store.check_new_tasks() RETURNS trigger
LANGUAGE plpgsql SET enable_seqscan = off SET jit = off AS $$
BEGIN
    PERFORM FROM store.campaigns WHERE id = ANY (ARRAY(SELECT DISTINCT campaign_id FROM added)) FOR KEY SHARE;
    IF EXISTS (SELECT FROM (SELECT DISTINCT campaign_id, method, seed FROM added) t
               LEFT JOIN store.campaigns c ON c.id = t.campaign_id
               WHERE (t.method = ANY (c.methods) AND t.seed BETWEEN 0 AND c.repeats - 1) IS NOT TRUE)
    OR EXISTS (SELECT campaign_id, (SELECT set_id FROM store.instances WHERE id = instance_id)
               FROM (SELECT DISTINCT campaign_id, instance_id FROM added) t
               EXCEPT TABLE store.sets_in_use)
    THEN
        RAISE check_violation USING MESSAGE = 'a task must have one of its campaign''s instances, methods and seeds';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER tasks_within_settings AFTER INSERT ON store.tasks REFERENCING NEW TABLE AS added
EXECUTE FUNCTION store.check_new_tasks();

CREATE FUNCTION store.check_deleted_instances() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT set_id FROM deleted INTERSECT SELECT set_id FROM store.sets_in_use) THEN
        RAISE check_violation USING MESSAGE = 'an instance cannot be deleted while a campaign uses its set';
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER instances_in_use_stay AFTER DELETE ON store.instances REFERENCING OLD TABLE AS deleted
EXECUTE FUNCTION store.check_deleted_instances();

CREATE OR REPLACE VIEW campaigns AS
SELECT c.name AS campaign,
       CASE WHEN n.queued + n.running > 0 THEN c.state WHEN n.failed > 0 THEN 'failed' ELSE 'finished' END AS state,
       s.name AS instance_set, c.methods, c.time_limit_seconds, c.per_cell, c.memory_limit_bytes,
       n.tasks, n.queued, n.running, n.done, n.failed, n.optimal, n.certified, c.created_at, n.last_result_at,
       n.disturbed, n.killed, c.repeats, c.priority,
       CASE WHEN c.follows_id IS NOT NULL OR c.follows NOT IN (SELECT name FROM store.campaigns) THEN c.follows END AS follows,
       ARRAY(SELECT name FROM store.more_sets JOIN store.instance_sets ON id = set_id
             WHERE campaign_id = c.id ORDER BY name) AS more_instance_sets,
       c.cores_per_solve, n.late,
       CASE WHEN c.follows_id IS NULL THEN c.follows END AS followed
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

COMMENT ON COLUMN campaigns.follows IS 'The campaign whose unproved tasks it was made of. Null if there is none, or if that one is gone and another has its name.';
COMMENT ON COLUMN campaigns.followed IS 'The last name of the campaign that it was made of, if that is not in this database; else null.';
