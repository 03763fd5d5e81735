--
-- PostgreSQL database dump
--



SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: store; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA store;


--
-- Name: SCHEMA store; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON SCHEMA store IS 'Private to evenload, and free to change between releases. Read the views instead.';


--
-- Name: task_state; Type: TYPE; Schema: store; Owner: -
--

CREATE TYPE store.task_state AS ENUM (
    'queued',
    'running',
    'done',
    'failed'
);


--
-- Name: roots_below(numeric, numeric, numeric, numeric); Type: FUNCTION; Schema: store; Owner: -
--

CREATE FUNCTION store.roots_below(a numeric, b numeric, c numeric, d numeric) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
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


--
-- Name: unpack_times(bytea); Type: FUNCTION; Schema: store; Owner: -
--

CREATE FUNCTION store.unpack_times(packed bytea) RETURNS bigint[]
    LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE
    AS $$
DECLARE
    width integer := get_byte(packed, 0);
    -- A copy, or each slice would decompress the stored value again.
    bytes bytea := substr(packed, 2);
BEGIN
    RETURN ARRAY(
        SELECT ('x' || lpad(encode(substr(bytes, first, width), 'hex'), 16, '0'))::bit(64)::bigint
        FROM generate_series(1, length(bytes), width) AS first);
END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: _sqlx_migrations; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);


--
-- Name: campaigns; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.campaigns (
    id integer NOT NULL,
    name text NOT NULL,
    set_id integer NOT NULL,
    methods text[] NOT NULL,
    time_limit_seconds double precision NOT NULL,
    per_cell integer,
    memory_limit_bytes bigint,
    state text DEFAULT 'running'::text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT campaigns_memory_limit_bytes_check CHECK ((memory_limit_bytes > 0)),
    CONSTRAINT campaigns_per_cell_check CHECK ((per_cell > 0)),
    CONSTRAINT campaigns_state_check CHECK ((state = ANY (ARRAY['running'::text, 'paused'::text, 'cancelled'::text]))),
    CONSTRAINT campaigns_time_limit_seconds_check CHECK ((time_limit_seconds > (0)::double precision))
);


--
-- Name: ended_attempts; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.ended_attempts (
    task_id bigint NOT NULL,
    lease_token uuid NOT NULL,
    worker_id uuid NOT NULL,
    started_at timestamp with time zone NOT NULL,
    ended_at timestamp with time zone DEFAULT now() NOT NULL,
    outcome text NOT NULL,
    detail text,
    sum_squares numeric,
    range bigint,
    makespan bigint,
    assignment integer[],
    CONSTRAINT ended_attempts_outcome_check CHECK ((outcome = ANY (ARRAY['released'::text, 'expired'::text, 'crashed'::text, 'refused'::text])))
);


--
-- Name: instances; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.instances (
    id bigint NOT NULL,
    set_id integer NOT NULL,
    name text NOT NULL,
    dataset text NOT NULL,
    machines integer NOT NULL,
    jobs integer NOT NULL,
    total_time bigint NOT NULL,
    decimals integer NOT NULL,
    content_digest bytea NOT NULL,
    problem_digest bytea NOT NULL,
    times bytea NOT NULL,
    job_names text[],
    CONSTRAINT instances_machines_check CHECK ((machines > 0))
);
ALTER TABLE ONLY store.instances ALTER COLUMN times SET COMPRESSION lz4;


--
-- Name: results; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.results (
    task_id bigint NOT NULL,
    lease_token uuid NOT NULL,
    finished_at timestamp with time zone DEFAULT now() NOT NULL,
    seconds double precision NOT NULL,
    cpu_seconds double precision NOT NULL,
    peak_memory_bytes bigint NOT NULL,
    nodes bigint NOT NULL,
    range bigint,
    makespan bigint,
    nsswd double precision,
    objective double precision,
    bound double precision NOT NULL,
    bound_range bigint,
    bound_makespan bigint,
    certified boolean NOT NULL,
    status text NOT NULL,
    killed_for text,
    sum_squares numeric,
    bound_sum_squares numeric,
    assignment integer[],
    certificate text,
    CONSTRAINT certified_only_with_proof CHECK (((NOT certified) OR ((status = 'optimal'::text) AND (certificate IS NOT NULL)))),
    CONSTRAINT results_killed_for_check CHECK ((killed_for = ANY (ARRAY['overrun'::text, 'memory_limit'::text]))),
    CONSTRAINT results_status_check CHECK ((status = ANY (ARRAY['optimal'::text, 'feasible'::text, 'no_solution'::text]))),
    CONSTRAINT schedule_unless_no_solution CHECK ((num_nulls(assignment, sum_squares, range, makespan) =
CASE status
    WHEN 'no_solution'::text THEN 4
    ELSE 0
END))
);
ALTER TABLE ONLY store.results ALTER COLUMN assignment SET COMPRESSION lz4;


--
-- Name: tasks; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.tasks (
    id bigint NOT NULL,
    instance_id bigint NOT NULL,
    campaign_id integer NOT NULL,
    jobs integer NOT NULL,
    state store.task_state DEFAULT 'queued'::store.task_state NOT NULL,
    failures smallint DEFAULT 0 NOT NULL,
    expiries smallint DEFAULT 0 NOT NULL,
    method text NOT NULL,
    lease_token uuid,
    worker_id uuid,
    leased_at timestamp with time zone,
    lease_expires_at timestamp with time zone,
    CONSTRAINT lease_has_holder_and_term CHECK (((lease_token IS NULL) OR (num_nulls(worker_id, leased_at, lease_expires_at) = 0))),
    CONSTRAINT running_exactly_while_leased CHECK (((state = 'running'::store.task_state) = (lease_token IS NOT NULL)))
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='100000');


--
-- Name: workers; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.workers (
    id uuid NOT NULL,
    host text NOT NULL,
    pid bigint NOT NULL,
    slots integer NOT NULL,
    cpu_model text NOT NULL,
    evenload_version text NOT NULL,
    highs_version text NOT NULL,
    started_at timestamp with time zone DEFAULT now() NOT NULL,
    seen_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    left_at timestamp with time zone
)
WITH (fillfactor='50');


--
-- Name: attempts; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.attempts AS
 SELECT c.name AS campaign,
    i.dataset,
    i.name AS instance,
    t.method,
    a.outcome,
    a.detail,
    w.host,
    a.started_at,
    a.ended_at,
    a.sum_squares,
    a.range,
    a.makespan,
    a.task_id,
    a.worker_id,
    a.assignment
   FROM ((((( SELECT ended_attempts.task_id,
            ended_attempts.worker_id,
            ended_attempts.outcome,
            ended_attempts.detail,
            ended_attempts.started_at,
            ended_attempts.ended_at,
            ended_attempts.sum_squares,
            ended_attempts.range,
            ended_attempts.makespan,
            ended_attempts.assignment
           FROM store.ended_attempts
        UNION ALL
         SELECT t_1.id,
            t_1.worker_id,
            COALESCE(r.killed_for, 'completed'::text) AS "coalesce",
            NULL::text,
            t_1.leased_at,
            r.finished_at,
            r.sum_squares,
            r.range,
            r.makespan,
            r.assignment
           FROM (store.results r
             JOIN store.tasks t_1 ON ((t_1.id = r.task_id)))
        UNION ALL
         SELECT tasks.id,
            tasks.worker_id,
            'running'::text,
            NULL::text,
            tasks.leased_at,
            NULL::timestamp with time zone,
            NULL::numeric,
            NULL::bigint,
            NULL::bigint,
            NULL::integer[]
           FROM store.tasks
          WHERE (tasks.state = 'running'::store.task_state)) a
     JOIN store.tasks t ON ((t.id = a.task_id)))
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)))
     LEFT JOIN store.workers w ON ((w.id = a.worker_id)));


--
-- Name: VIEW attempts; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.attempts IS 'A row per try at a task, with the best schedule that it reported.';


--
-- Name: COLUMN attempts.outcome; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.attempts.outcome IS 'running; completed, overrun or memory_limit, which gave the result; crashed or refused, which count as failures; expired; or released, which costs nothing.';


--
-- Name: COLUMN attempts.detail; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.attempts.detail IS 'The cause in words, for an attempt that gave no result.';


--
-- Name: instance_sets; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.instance_sets (
    id integer NOT NULL,
    name text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: campaigns; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.campaigns AS
 SELECT c.name AS campaign,
        CASE
            WHEN ((n.queued + n.running) > 0) THEN c.state
            WHEN (n.failed > 0) THEN 'failed'::text
            ELSE 'finished'::text
        END AS state,
    s.name AS instance_set,
    c.methods,
    c.time_limit_seconds,
    c.per_cell,
    c.memory_limit_bytes,
    n.tasks,
    n.queued,
    n.running,
    n.done,
    n.failed,
    n.optimal,
    n.certified,
    c.created_at,
    n.last_result_at
   FROM ((store.campaigns c
     JOIN store.instance_sets s ON ((s.id = c.set_id)))
     CROSS JOIN LATERAL ( SELECT count(*) AS tasks,
            count(*) FILTER (WHERE (t.state = 'queued'::store.task_state)) AS queued,
            count(*) FILTER (WHERE (t.state = 'running'::store.task_state)) AS running,
            count(*) FILTER (WHERE (t.state = 'done'::store.task_state)) AS done,
            count(*) FILTER (WHERE (t.state = 'failed'::store.task_state)) AS failed,
            count(*) FILTER (WHERE (r.status = 'optimal'::text)) AS optimal,
            count(*) FILTER (WHERE r.certified) AS certified,
            max(r.finished_at) AS last_result_at
           FROM (store.tasks t
             LEFT JOIN store.results r ON ((r.task_id = t.id)))
          WHERE (t.campaign_id = c.id)) n);


--
-- Name: VIEW campaigns; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.campaigns IS 'A row per campaign: its settings and its progress.';


--
-- Name: COLUMN campaigns.state; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.campaigns.state IS 'running, paused or cancelled while tasks remain; then finished, or failed if a task did.';


--
-- Name: COLUMN campaigns.per_cell; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.campaigns.per_cell IS 'Only the first so many instances of each cell take part; null for all.';


--
-- Name: tasks; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.tasks AS
 SELECT c.name AS campaign,
    i.dataset,
    i.name AS instance,
    i.machines,
    i.jobs,
    t.method,
        CASE
            WHEN ((t.state = 'queued'::store.task_state) AND (c.state = 'cancelled'::text)) THEN 'cancelled'::text
            ELSE (t.state)::text
        END AS state,
    (t.failures)::integer AS failures,
    (t.expiries)::integer AS expiries,
    t.id AS task_id,
    t.instance_id
   FROM ((store.tasks t
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)));


--
-- Name: VIEW tasks; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.tasks IS 'A row per campaign, instance and method, finished or not.';


--
-- Name: COLUMN tasks.state; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.tasks.state IS 'queued, running, done, failed or cancelled.';


--
-- Name: COLUMN tasks.failures; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.tasks.failures IS 'Crashes and refused reports since the last retry. The third fails the task.';


--
-- Name: COLUMN tasks.expiries; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.tasks.expiries IS 'Leases that ran out since the last retry. The tenth fails the task.';


--
-- Name: cell_summary; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.cell_summary AS
 SELECT t.campaign,
    t.dataset,
    t.machines,
    t.jobs,
    t.method,
    count(*) AS instances,
    count(r.task_id) AS done,
    count(*) FILTER (WHERE (t.state = 'failed'::text)) AS failed,
    count(*) FILTER (WHERE (r.status = 'optimal'::text)) AS optimal,
    count(*) FILTER (WHERE r.certified) AS certified,
    max(r.seconds) AS max_seconds,
    min(r.seconds) AS min_seconds,
    avg(r.seconds) AS avg_seconds,
    sum(r.seconds) AS total_seconds,
    (count(r.task_id) = count(*)) AS finished
   FROM (public.tasks t
     LEFT JOIN store.results r USING (task_id))
  GROUP BY t.campaign, t.dataset, t.machines, t.jobs, t.method;


--
-- Name: VIEW cell_summary; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.cell_summary IS 'A row per campaign, cell and method: the paper''s Tables 2 and 3.';


--
-- Name: COLUMN cell_summary.done; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.done IS 'The instances with a result. The times are over these, proved or not.';


--
-- Name: COLUMN cell_summary.optimal; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.optimal IS 'The instances proved optimal for the method''s own objective.';


--
-- Name: COLUMN cell_summary.finished; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.finished IS 'Every instance has a result. Until then the counts may rise.';


--
-- Name: combined_optimal; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.combined_optimal AS
 SELECT per_instance.campaign,
    per_instance.dataset,
    per_instance.machines,
    per_instance.jobs,
    count(*) FILTER (WHERE (per_instance.proved && '{milp,miq1,miq2}'::text[])) AS all_models,
    count(*) FILTER (WHERE (per_instance.proved && '{milp,miq1,miq2,bnb}'::text[])) AS all_methods,
    count(*) FILTER (WHERE (per_instance.proved && '{miq1,bnb}'::text[])) AS nsswd_proved,
    count(*) AS instances,
    (sum(per_instance.unfinished_tasks))::bigint AS unfinished_tasks,
    (sum(per_instance.unfinished_tasks) = (0)::numeric) AS finished
   FROM ( SELECT t.campaign,
            t.dataset,
            t.machines,
            t.jobs,
            array_agg(t.method) FILTER (WHERE (r.status = 'optimal'::text)) AS proved,
            (count(*) - count(r.task_id)) AS unfinished_tasks
           FROM (public.tasks t
             LEFT JOIN store.results r USING (task_id))
          GROUP BY t.campaign, t.dataset, t.machines, t.jobs, t.instance_id) per_instance
  GROUP BY per_instance.campaign, per_instance.dataset, per_instance.machines, per_instance.jobs;


--
-- Name: VIEW combined_optimal; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.combined_optimal IS 'A row per campaign and cell: the instances that at least one method proved.';


--
-- Name: COLUMN combined_optimal.all_models; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.combined_optimal.all_models IS 'The paper''s "All": proved by milp, miq1 or miq2, each for its own objective. A union, not a maximum.';


--
-- Name: COLUMN combined_optimal.all_methods; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.combined_optimal.all_methods IS 'Proved by one of the three models or by bnb.';


--
-- Name: COLUMN combined_optimal.nsswd_proved; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.combined_optimal.nsswd_proved IS 'Proved by miq1 or bnb, the methods that minimise NSSWD itself.';


--
-- Name: COLUMN combined_optimal.finished; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.combined_optimal.finished IS 'Every task of the cell has a result. Until then the counts may rise.';


--
-- Name: contradictions; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.contradictions AS
 WITH schedules AS (
         SELECT DISTINCT ON (i_1.problem_digest, s_1.sum_squares, s_1.range, s_1.makespan) i_1.problem_digest,
            s_1.sum_squares,
            s_1.range,
            s_1.makespan,
            t_1.id AS task_id,
            t_1.campaign_id,
            t_1.method
           FROM ((( SELECT results.task_id,
                    results.sum_squares,
                    results.range,
                    results.makespan
                   FROM store.results
                UNION ALL
                 SELECT ended_attempts.task_id,
                    ended_attempts.sum_squares,
                    ended_attempts.range,
                    ended_attempts.makespan
                   FROM store.ended_attempts) s_1
             JOIN store.tasks t_1 ON ((t_1.id = s_1.task_id)))
             JOIN store.instances i_1 ON ((i_1.id = t_1.instance_id)))
          WHERE (s_1.sum_squares IS NOT NULL)
          ORDER BY i_1.problem_digest, s_1.sum_squares, s_1.range, s_1.makespan, t_1.id
        )
 SELECT DISTINCT ON (c.name, r.task_id) c.name AS campaign,
    i.dataset,
    i.name AS instance,
    i.machines,
    i.jobs,
    t.method,
        CASE r.status
            WHEN 'optimal'::text THEN 'optimal'::text
            ELSE 'bound'::text
        END AS claim,
    r.bound_sum_squares,
    r.bound_range,
    r.bound_makespan,
    other.name AS better_campaign,
    s.method AS better_method,
    s.sum_squares AS better_sum_squares,
    s.range AS better_range,
    s.makespan AS better_makespan,
    r.task_id,
    s.task_id AS better_task_id
   FROM (((((store.results r
     JOIN store.tasks t ON ((t.id = r.task_id)))
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)))
     JOIN schedules s ON ((s.problem_digest = i.problem_digest)))
     JOIN store.campaigns other ON ((other.id = s.campaign_id)))
  WHERE (((s.sum_squares < r.bound_sum_squares) OR (s.range < r.bound_range) OR (s.makespan < r.bound_makespan)) AND ((t.method <> 'miq2'::text) OR store.roots_below((((i.machines)::numeric * (s.range)::numeric) * (s.range)::numeric), ((2)::numeric * (((i.machines)::numeric * s.sum_squares) - ((i.total_time)::numeric * (i.total_time)::numeric))), (((i.machines)::numeric * (r.bound_range)::numeric) * (r.bound_range)::numeric), ((2)::numeric * GREATEST((0)::numeric, (((i.machines)::numeric * r.bound_sum_squares) - ((i.total_time)::numeric * (i.total_time)::numeric)))))))
  ORDER BY c.name, r.task_id, s.sum_squares, s.task_id;


--
-- Name: VIEW contradictions; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.contradictions IS 'A row per claim of optimality, or bound, that a stored schedule beats: one of any method, campaign or attempt, for the same machines and times. It should be empty.';


--
-- Name: COLUMN contradictions.claim; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.contradictions.claim IS 'optimal or bound: what the result of this campaign and method claimed.';


--
-- Name: COLUMN contradictions.better_task_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.contradictions.better_task_id IS 'The task whose result or attempt holds a schedule that beats the claim.';


--
-- Name: result_criteria; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.result_criteria AS
 WITH optima AS (
         SELECT i_1.problem_digest,
            min(r_1.sum_squares) FILTER (WHERE (t_1.method = ANY (ARRAY['miq1'::text, 'bnb'::text]))) AS sum_squares,
            min(r_1.nsswd) FILTER (WHERE (t_1.method = ANY (ARRAY['miq1'::text, 'bnb'::text]))) AS nsswd,
            min(r_1.range) FILTER (WHERE (t_1.method = ANY (ARRAY['milp'::text, 'bnb-range'::text]))) AS range,
            min(r_1.makespan) FILTER (WHERE (t_1.method = 'bnb-makespan'::text)) AS makespan
           FROM ((store.results r_1
             JOIN store.tasks t_1 ON ((t_1.id = r_1.task_id)))
             JOIN store.instances i_1 ON ((i_1.id = t_1.instance_id)))
          WHERE (r_1.status = 'optimal'::text)
          GROUP BY i_1.problem_digest
        )
 SELECT c.name AS campaign,
    i.dataset,
    i.name AS instance,
    i.machines,
    i.jobs,
    t.method,
    r.status,
    r.sum_squares,
    o.sum_squares AS optimal_sum_squares,
    r.nsswd,
    o.nsswd AS optimal_nsswd,
    r.range,
    o.range AS optimal_range,
    r.makespan,
    o.makespan AS optimal_makespan,
        CASE
            WHEN ((i.machines > 2) AND (r.range > 0)) THEN GREATEST((0)::double precision, LEAST((1)::double precision, (((sqrt((((((i.machines)::numeric * r.sum_squares) - ((i.total_time)::numeric * (i.total_time)::numeric)))::double precision / (i.machines)::double precision)) / (r.range)::double precision) - sqrt((0.5)::double precision)) / ((sqrt((i.machines)::double precision) / (2)::double precision) - sqrt((0.5)::double precision)))))
            ELSE NULL::double precision
        END AS bounds_position,
    (('1e-'::text || i.decimals))::numeric AS time_unit,
    r.task_id,
    t.instance_id
   FROM ((((store.results r
     JOIN store.tasks t ON ((t.id = r.task_id)))
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)))
     LEFT JOIN optima o ON ((o.problem_digest = i.problem_digest)))
  WHERE (r.status <> 'no_solution'::text);


--
-- Name: VIEW result_criteria; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.result_criteria IS 'A row per result with a schedule: its three criteria beside their optima. An optimum is null until some result, of any campaign, proves it for the same machines and times.';


--
-- Name: COLUMN result_criteria.optimal_sum_squares; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.result_criteria.optimal_sum_squares IS 'Proved by miq1 or bnb. The schedule is NSSWD-optimal exactly if sum_squares equals it.';


--
-- Name: COLUMN result_criteria.optimal_range; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.result_criteria.optimal_range IS 'Proved by milp or bnb-range.';


--
-- Name: COLUMN result_criteria.optimal_makespan; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.result_criteria.optimal_makespan IS 'Proved by bnb-makespan.';


--
-- Name: COLUMN result_criteria.bounds_position; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.result_criteria.bounds_position IS 'Where NSSWD / range lies between the bounds of Proposition 4: 0 at the lower, 1 at the upper. Null if the range is 0, or on one or two machines, where the bounds leave no room.';


--
-- Name: criteria_summary; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.criteria_summary AS
 SELECT r.campaign,
    r.dataset,
    r.machines,
    r.jobs,
    r.method,
    c.criterion,
    count(*) AS schedules,
    count(c.is_off) AS compared,
    count(*) FILTER (WHERE (NOT c.is_off)) AS optimal,
    avg(c.excess) FILTER (WHERE c.is_off) AS avg_excess,
    max(c.excess) FILTER (WHERE c.is_off) AS max_excess,
    avg((c.excess / NULLIF(c.optimum, (0)::double precision))) FILTER (WHERE c.is_off) AS avg_relative_excess,
    min(r.bounds_position) AS min_bounds_position,
    avg(r.bounds_position) AS avg_bounds_position,
    max(r.bounds_position) AS max_bounds_position
   FROM (public.result_criteria r
     CROSS JOIN LATERAL ( VALUES ('nsswd'::text,(r.sum_squares > r.optimal_sum_squares),(r.nsswd - r.optimal_nsswd),r.optimal_nsswd), ('range'::text,(r.range > r.optimal_range),((((r.range - r.optimal_range))::numeric * r.time_unit))::double precision,(((r.optimal_range)::numeric * r.time_unit))::double precision), ('makespan'::text,(r.makespan > r.optimal_makespan),((((r.makespan - r.optimal_makespan))::numeric * r.time_unit))::double precision,(((r.optimal_makespan)::numeric * r.time_unit))::double precision)) c(criterion, is_off, excess, optimum))
  GROUP BY r.campaign, r.dataset, r.machines, r.jobs, r.method, c.criterion;


--
-- Name: VIEW criteria_summary; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.criteria_summary IS 'A row per campaign, cell, method and criterion: how often the schedule that the method returned is optimal for that criterion, and how far off it is when not.';


--
-- Name: COLUMN criteria_summary.criterion; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.criteria_summary.criterion IS 'nsswd, range or makespan.';


--
-- Name: COLUMN criteria_summary.compared; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.criteria_summary.compared IS 'The schedules of instances whose optimum for this criterion is proved.';


--
-- Name: COLUMN criteria_summary.optimal; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.criteria_summary.optimal IS 'Those of them that have the optimum, compared in integers.';


--
-- Name: COLUMN criteria_summary.avg_excess; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.criteria_summary.avg_excess IS 'Value less optimum, over the schedules that are not optimal. Times are in the imported file''s unit.';


--
-- Name: COLUMN criteria_summary.avg_relative_excess; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.criteria_summary.avg_relative_excess IS 'The excess as a share of the optimum, over those whose optimum is not 0.';


--
-- Name: COLUMN criteria_summary.avg_bounds_position; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.criteria_summary.avg_bounds_position IS 'See result_criteria.bounds_position. The three positions are the same in the row of each criterion.';


--
-- Name: instances; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.instances AS
 SELECT s.name AS instance_set,
    i.dataset,
    i.name AS instance,
    i.machines,
    i.jobs,
    i.total_time,
    i.decimals,
    (('1e-'::text || i.decimals))::numeric AS time_unit,
    store.unpack_times(i.times) AS processing_times,
    i.job_names,
    i.id AS instance_id,
    encode(i.problem_digest, 'hex'::text) AS problem_digest
   FROM (store.instances i
     JOIN store.instance_sets s ON ((s.id = i.set_id)));


--
-- Name: VIEW instances; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.instances IS 'A row per stored instance.';


--
-- Name: COLUMN instances.dataset; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.instances.dataset IS 'dm or hgj in the paper''s suite; otherwise as imported, or the set''s name.';


--
-- Name: COLUMN instances.decimals; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.instances.decimals IS 'The imported times were multiplied by 10^decimals to make them integers.';


--
-- Name: COLUMN instances.time_unit; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.instances.time_unit IS '10^-decimals: what a stored time of 1 is in the imported file''s unit.';


--
-- Name: COLUMN instances.instance_id; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.instances.instance_id IS 'Rises in the order of import.';


--
-- Name: COLUMN instances.problem_digest; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.instances.problem_digest IS 'Equal for instances with the same machines and times, in any order.';


--
-- Name: results; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.results AS
 SELECT c.name AS campaign,
    i.dataset,
    i.name AS instance,
    i.machines,
    i.jobs,
    t.method,
    r.status,
    r.sum_squares,
    r.nsswd,
    r.range,
    r.makespan,
    r.seconds,
    r.objective,
    r.bound,
    r.bound_sum_squares,
    r.bound_range,
    r.bound_makespan,
    r.certified,
    r.killed_for,
    r.cpu_seconds,
    r.peak_memory_bytes,
    r.nodes,
    w.host,
    w.cpu_model,
    w.evenload_version,
    w.highs_version,
    i.total_time,
    (('1e-'::text || i.decimals))::numeric AS time_unit,
    r.finished_at,
    r.task_id,
    t.instance_id,
    t.worker_id,
    r.assignment,
    r.certificate
   FROM ((((store.results r
     JOIN store.tasks t ON ((t.id = r.task_id)))
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)))
     LEFT JOIN store.workers w ON ((w.id = t.worker_id)));


--
-- Name: VIEW results; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.results IS 'A row per finished task. The coordinator computed every criterion from the assignment.';


--
-- Name: COLUMN results.status; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.status IS 'optimal (for the method''s own objective), feasible or no_solution.';


--
-- Name: COLUMN results.sum_squares; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.sum_squares IS 'The sum of the squared loads, exactly. Compare this, not nsswd.';


--
-- Name: COLUMN results.range; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.range IS 'The largest load less the smallest, in time_unit.';


--
-- Name: COLUMN results.makespan; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.makespan IS 'The largest load, in time_unit.';


--
-- Name: COLUMN results.seconds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.seconds IS 'Wall time of the solve alone.';


--
-- Name: COLUMN results.objective; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.objective IS 'The method''s objective: the paper''s units for the models, NSSWD for bnb, a time for bnb-range and bnb-makespan.';


--
-- Name: COLUMN results.bound; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.bound IS 'A lower bound on objective, in its units.';


--
-- Name: COLUMN results.bound_sum_squares; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.bound_sum_squares IS 'The exact bound of miq1 and bnb. For miq2, the bound is its objective at this and bound_range.';


--
-- Name: COLUMN results.bound_range; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.bound_range IS 'The exact bound of milp and bnb-range. For miq2, see bound_sum_squares.';


--
-- Name: COLUMN results.bound_makespan; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.bound_makespan IS 'The exact bound of bnb-makespan.';


--
-- Name: COLUMN results.certified; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.certified IS 'The coordinator checked a certificate of optimality before it stored the row.';


--
-- Name: COLUMN results.killed_for; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.killed_for IS 'overrun or memory_limit if the worker killed the solver and kept its best schedule; else null.';


--
-- Name: COLUMN results.peak_memory_bytes; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.peak_memory_bytes IS 'The solver process''s largest resident size during this solve.';


--
-- Name: COLUMN results.time_unit; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.time_unit IS 'What a stored time of 1 is in the imported file''s unit.';


--
-- Name: COLUMN results.assignment; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.assignment IS 'A 0-based machine per job, in input order.';


--
-- Name: COLUMN results.certificate; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.certificate IS 'The proof of optimality, as JSON text.';


--
-- Name: workers; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.workers AS
 SELECT w.host,
    w.pid,
        CASE
            WHEN (w.left_at IS NOT NULL) THEN 'left'::text
            WHEN (w.expires_at < now()) THEN 'lost'::text
            ELSE 'active'::text
        END AS state,
    w.slots,
    COALESCE(held.tasks, (0)::bigint) AS running,
    COALESCE(done.tasks, (0)::bigint) AS done,
    w.cpu_model,
    w.evenload_version,
    w.highs_version,
    w.started_at,
    w.seen_at,
    w.id AS worker_id
   FROM ((store.workers w
     LEFT JOIN ( SELECT tasks.worker_id,
            count(*) AS tasks
           FROM store.tasks
          WHERE (tasks.state = 'running'::store.task_state)
          GROUP BY tasks.worker_id) held ON ((held.worker_id = w.id)))
     LEFT JOIN ( SELECT tasks.worker_id,
            count(*) AS tasks
           FROM store.tasks
          WHERE (tasks.state = 'done'::store.task_state)
          GROUP BY tasks.worker_id) done ON ((done.worker_id = w.id)));


--
-- Name: VIEW workers; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.workers IS 'A row per worker process that ever connected.';


--
-- Name: COLUMN workers.state; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.workers.state IS 'active; left, if it said goodbye; or lost, if it has been silent for a lease.';


--
-- Name: COLUMN workers.running; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.workers.running IS 'The leases that it holds. Very short tasks are leased in batches.';


--
-- Name: campaigns_id_seq; Type: SEQUENCE; Schema: store; Owner: -
--

ALTER TABLE store.campaigns ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME store.campaigns_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: instance_sets_id_seq; Type: SEQUENCE; Schema: store; Owner: -
--

ALTER TABLE store.instance_sets ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME store.instance_sets_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: instances_id_seq; Type: SEQUENCE; Schema: store; Owner: -
--

ALTER TABLE store.instances ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME store.instances_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: service; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.service (
    only_row boolean DEFAULT true NOT NULL,
    seen_at timestamp with time zone NOT NULL,
    CONSTRAINT service_only_row_check CHECK (only_row)
);


--
-- Name: tasks_id_seq; Type: SEQUENCE; Schema: store; Owner: -
--

ALTER TABLE store.tasks ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME store.tasks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Data for Name: _sqlx_migrations; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public._sqlx_migrations VALUES
	(1, 'store', '2026-12-20 20:31:32.574883+00', true, '\xb5ebb0be5805840287d26031233db821f2e4c0c1190c049039a714b69bf39aa41ebc6f33cab0aec34e6e0f7e0969ca7d', 20653532),
	(2, 'views', '2026-12-20 20:31:32.596357+00', true, '\x2703a9cdeed8891446a0b8bddc78d3b4a1ef690114706762374eae82b32d6d57bd105af6060e015a1dd7494b40f27e49', 12007939),
	(3, 'summaries', '2026-12-20 20:31:32.608941+00', true, '\x7c032261ff716742f33c87cbd9da515e7888fe3bae274ef03b0731076f6097f1744b5de3821a0fa58bb7259f9231e124', 7542867),
	(4, 'criteria', '2026-12-20 20:31:32.617082+00', true, '\x57878e942c9e0a10259ea3c1cf0a6fe78b64fd22fccea7550a1fc5ef9342abf8aa3b01c425d53491f579825c3132db47', 4265546);


--
-- Data for Name: campaigns; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.campaigns OVERRIDING SYSTEM VALUE VALUES
	(1, 'failed', 1, '{bnb}', 60, NULL, NULL, 'running', '2026-12-20 20:31:32.76494+00'),
	(2, 'spoiled', 1, '{milp,miq1,miq2}', 60, NULL, 1073741824, 'running', '2026-12-20 20:31:37.399795+00'),
	(3, 'paused', 1, '{milp,miq1,bnb}', 60, NULL, NULL, 'paused', '2026-12-20 20:31:38.187201+00'),
	(4, 'cancelled', 1, '{bnb}', 300, NULL, NULL, 'cancelled', '2026-12-20 20:31:38.50613+00'),
	(5, 'finished', 1, '{milp,miq1,miq2,bnb,bnb-range,bnb-makespan}', 60, NULL, NULL, 'running', '2026-12-20 20:31:38.577083+00'),
	(6, 'proofs', 2, '{bnb,bnb-range,bnb-makespan}', 60, 2, NULL, 'running', '2026-12-20 20:31:38.60842+00'),
	(7, 'interrupted', 1, '{milp,bnb}', 60, NULL, NULL, 'running', '2026-12-20 20:31:40.852758+00');


--
-- Data for Name: ended_attempts; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.ended_attempts VALUES
	(1, '271c6540-b001-4616-b7e4-52198a0b19d4', '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:32.921338+00', '2026-12-20 20:31:33.014161+00', 'released', 'the worker was told to stop', NULL, NULL, NULL, NULL),
	(1, '37c84b9f-ef01-45af-b4bf-6751a7528769', '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:33.164061+00', '2026-12-20 20:31:36.42041+00', 'expired', 'the worker did not renew its lease', NULL, NULL, NULL, NULL),
	(1, '394d8ddd-e19a-496f-bfd7-d270af6eec0e', '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:36.71257+00', '2026-12-20 20:31:36.806061+00', 'refused', 'the assignment has 1 entries for 5 jobs', NULL, NULL, NULL, NULL),
	(1, 'afa8f8f0-bb87-4300-b6c6-d07202b8c7d5', '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:36.98768+00', '2026-12-20 20:31:37.084211+00', 'crashed', 'the solver process ended with signal: 9', 292500, 150, 450, '{0,0,0,1,1}'),
	(1, '975a89ec-be14-4fe4-b59f-f029e0fee3de', '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:37.264655+00', '2026-12-20 20:31:37.361733+00', 'crashed', 'the solver process ended with signal: 11', NULL, NULL, NULL, NULL);


--
-- Data for Name: instance_sets; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.instance_sets OVERRIDING SYSTEM VALUE VALUES
	(1, 'small', '2026-12-20 20:31:32.710982+00'),
	(2, 'rules', '2026-12-20 20:31:32.732983+00');


--
-- Data for Name: instances; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.instances OVERRIDING SYSTEM VALUE VALUES
	(1, 1, 'named', 'small', 2, 5, 750, 2, '\xaf379d50a51d06c2fc6856913864e242e22a64d9489339787245a4a0240c570e', '\xeef436ea924782c93d330d9bb7bfe60990870ced06a978d93f2c28b1dc465fc5', '\x0196e14bc864', '{mill,drill,"grind, é",weld,paint}'),
	(2, 2, 'rules-0', 'rules', 3, 6, 79, 0, '\x6395439cc7840810e3ae230f90cba2ffcab3b67ba46e5107cccb2e9fbb2395f7', '\xa9473660500610f8a4a35d6d1dfc7f98d0b11b2da4ed7a49ada83c95d334f00e', '\x010e08081b0610', NULL),
	(3, 2, 'rules-1', 'rules', 13, 31, 1704, 0, '\x821c80c7c7f32f6ffdc0f9c92ed6d4c0f3f86db941bb50012ff97c4d8481958a', '\xace402df9a5c1d35d07978d167a4bb475acf44e7ad4b2c247b3e30ce7a275955', '\x013228182d175d311e6347423b2b4f42381c4f28322a2e19614b36144f1b4d48', NULL),
	(4, 2, 'rules-2', 'rules', 12, 26, 5030, 0, '\xcbe80cb4612b3ffb0259b0fa6b2cf09296cbb314bbe5e413a5332f3edb74c369', '\xc03116af918cfb5787ac9e79cbecad3e231dac3fae4de78dcef2ef86e885f6f7', '\x02010700810072010a009f006d00b800df004400890098012300d200be00b5009a00de00b000d400ee012700bc00a3010600d000ec', NULL),
	(5, 2, 'rules-3', 'rules', 10, 26, 5042, 0, '\x125fe3af950650bb83d6dc671e6ea7ec1cc983fc4a433295b1fe873375448de6', '\xe0ac670f3f9e342a387150fd4f5b67b5cff61771f8b44c5edc8bbfe2fa94d409', '\x02011400f9010201120102009700a600ff00c900b700720085010100e700c800f000f30048006700f2006e004400df009700a800d8', NULL),
	(6, 2, 'rules-4', 'rules', 3, 6, 111, 0, '\x92cd565ecc3a9b780a7f5475affb08448ea2209bf204d7be79d4fb278f2566ba', '\xb531a6cec5460224bb34d9312cdbfd7727cdd8c576e44434c27b920969675b79', '\x010d1a121a1408', NULL),
	(7, 2, 'rules-5', 'rules', 20, 48, 148860116, 0, '\xc052af41424b539ca9e6569a6326e043106b6ed63c9d9b6434d47564ce50566f', '\xd0e862310739b657737993debc1f9ec344967572d56535b930404ae712056e3e', '\x034208273cdeae1c92713098302a62e126d79b2e00cb4603e5487ef938331e44dcc018e7ef38a3f83086783d6784320b9e2f84d13e7fff1a5bac484ebe2810641c4e974b94321d63f328e0241e053b2c68384189a21c54032581c13c739b3fff45375ff347263845368b17bac610dad61606fe143d64299d4e44356a1141b4212ea6176d993f07f110298149d3333e959f', NULL),
	(8, 2, 'rules-6', 'rules', 2, 5, 12, 0, '\x5e8e4f23bec35db82ba543d5980f4151816ebf3d44bf7255fe02ea0ca22ccb41', '\x65e38662fec59059a913c920acc3c78d2361a3d925a92773ddb5f1e5fc04377e', '\x010303020202', NULL);


--
-- Data for Name: results; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.results VALUES
	(2, 'd7db5cac-701d-4564-9dfb-e5b2f916c07c', '2026-12-20 20:31:37.636331+00', 0.5, 0.5, 0, 0, 150, 450, 0.282842712474619, 0.282842712474619, 0.282842712474619, 150, NULL, false, 'optimal', NULL, 292500, NULL, '{0,0,0,1,1}', NULL),
	(3, 'f6f258b5-bad9-407a-937c-90f7524f6834', '2026-12-20 20:31:37.886377+00', 65, 0.2, 0, 0, 150, 450, 0.282842712474619, 0.282842712474619, 0, NULL, NULL, false, 'feasible', 'overrun', 292500, 281250, '{0,0,0,1,1}', NULL),
	(4, '0ed68b44-2779-4e9c-bca7-72317aba955f', '2026-12-20 20:31:38.1517+00', 2, 2, 1100000000, 0, NULL, NULL, NULL, NULL, 0, 0, NULL, false, 'no_solution', 'memory_limit', NULL, 281250, NULL, NULL),
	(5, 'd03be995-d4cb-4efb-ad48-ef3ae7233434', '2026-12-20 20:31:38.433903+00', 60, 60, 0, 0, 150, 450, 0.282842712474619, 0.282842712474619, 0, NULL, NULL, false, 'feasible', NULL, 292500, 281250, '{0,0,0,1,1}', NULL),
	(9, '9ffb1b36-8b9b-4aa2-ad82-105ec106cdcd', '2026-12-20 20:31:38.646374+00', 1.8437e-05, 2.6e-05, 15650816, 0, 0, 375, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 281250, 281250, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}'),
	(10, '62d54afd-6fc2-4e2f-bc1e-18ad19869d41', '2026-12-20 20:31:38.671798+00', 1.0005e-05, 1.2e-05, 16044032, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}'),
	(11, '62d54afd-6fc2-4e2f-bc1e-18ad19869d41', '2026-12-20 20:31:38.671798+00', 3.245e-06, 4e-06, 16044032, 0, 0, 375, 0, 0, 0, 0, NULL, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}'),
	(12, '1ff55372-c7f3-4b2f-baa7-906c22547b04', '2026-12-20 20:31:38.671798+00', 0.001408959, 0.001413, 16482304, 1, 0, 375, 0, 0, 0, 0, NULL, false, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', NULL),
	(13, '1ff55372-c7f3-4b2f-baa7-906c22547b04', '2026-12-20 20:31:38.671798+00', 0.012518727, 0.011036, 16510976, 1, 0, 375, 0, 0, 0, NULL, NULL, false, 'optimal', NULL, 281250, 281250, '{0,0,1,1,1}', NULL),
	(14, 'fc5176d5-788c-4d9c-ba2a-5bebf61c7f57', '2026-12-20 20:31:38.671798+00', 0.011578032, 0.011379, 16789504, 1, 0, 375, 0, 0, 0, 0, NULL, false, 'optimal', NULL, 281250, 281250, '{0,0,1,1,1}', NULL),
	(15, 'd68d3ec8-427b-480d-b3f3-da917acca549', '2026-12-20 20:31:38.671798+00', 1.9769e-05, 3.3e-05, 16789504, 1, 4, 28, 0.1117944413459221, 0.1117944413459221, 0.1117944413459221, NULL, NULL, true, 'optimal', NULL, 2089, 2089, '{1,0,1,2,1,0}', '{"version":1,"steps":["search"]}'),
	(16, 'd68d3ec8-427b-480d-b3f3-da917acca549', '2026-12-20 20:31:38.696417+00', 0.002468892, 0.002336, 16789504, 39, 7, 134, 0.06514877505341744, 0.06514877505341744, 0.06514877505341744, NULL, NULL, true, 'optimal', NULL, 223428, 223428, '{3,5,11,12,5,8,11,10,9,5,1,11,12,0,1,2,9,3,8,4,6,12,0,10,2,7,6,4,0,7,6}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":135,"at_most":12}},{"prices":{"exponent":18,"grain":0,"kinds":[2524371,4359379,1538902,-662626,123806,910238,2268288,1744000,-552188,-3372665,-2014615,-1228183,344681,1131113,638379,-84946,-871378,-1395666,-2381135,-2842315,-1007307,-745163,41269,565557,319189,-1190567],"caps":[849539]}},{"prices":{"exponent":18,"grain":0,"kinds":[7961389,9796397,5644815,3349602,4136034,4922466,5326362,4823435,2747644,168926,572823,1359255,2932119,3718551,2691336,2188409,1401977,877689,112617,-1679669,155339,679627,1466059,1607812,1345668,56309],"caps":[0]}}]}'),
	(17, 'd68d3ec8-427b-480d-b3f3-da917acca549', '2026-12-20 20:31:38.696417+00', 0.001387067, 0.00128, 16867328, 18, 21, 430, 0.04032209092353787, 0.04032209092353787, 0.04032209092353787, NULL, NULL, true, 'optimal', NULL, 2108694, 2108694, '{1,10,0,9,2,8,3,4,11,8,9,10,6,4,7,1,5,8,6,7,0,11,11,2,5,3}', '{"version":1,"steps":[{"prices":{"exponent":17,"grain":0,"kinds":[55050240,53739520,44564480,44957696,44695552,37617664,37224448,40632320,41549824,34340864,34471936,34078720,30539776,32505856,31195136,30801920,29360128,25690112,23855104,23855104,23986176,19398656,14680064,20578304,20054016,10223616],"caps":[]}}]}'),
	(18, '34448b9f-387f-4879-810c-54d9dc936b8a', '2026-12-20 20:31:38.696417+00', 0.0027039, 0.002529, 16875520, 39, 11, 511, 0.020952181905980572, 0.020952181905980572, 0.020952181905980572, NULL, NULL, true, 'optimal', NULL, 2542288, 2542288, '{0,2,1,7,3,4,7,2,5,9,8,8,8,0,5,4,1,6,5,3,4,7,6,9,9,6}', '{"version":1,"steps":[{"pair":[0,9]},{"cap":{"measure":{"jobs_from":142},"above":true,"limit":1,"at_most":8}},{"prices":{"exponent":17,"grain":0,"kinds":[16505921,14812771,15337059,15205987,11808902,12988550,13512838,14168198,12475048,13130408,11044043,11306187,9613037,9744109,9492751,8050959,6619954,4795732,5582164,4664660,4161945,1802649,27145961],"caps":[262144]}},{"prices":{"exponent":17,"grain":0,"kinds":[9398206,8349630,8871209,8740137,5201193,6378133,6902421,7557781,6632151,7546946,5706521,6099737,4652527,5043035,5174107,4117405,3584991,2266145,3052577,2135073,2514746,155450,17383306],"caps":[3048759]}},{"prices":{"exponent":17,"grain":0,"kinds":[31457280,30277632,28573696,28573696,28442624,24903680,25559040,26083328,26345472,23068672,23855104,24248320,21495808,21757952,19005440,18481152,18219008,15990784,13762560,11010048,11403264,10092544,7864320,5636096],"caps":[]}}]}'),
	(19, '34448b9f-387f-4879-810c-54d9dc936b8a', '2026-12-20 20:31:38.696417+00', 6.249e-06, 8e-06, 16875520, 0, 5, 39, 0.10112587531821464, 0.10112587531821464, 0.10112587531821464, NULL, NULL, true, 'optimal', NULL, 4121, 4121, '{0,0,2,1,2,1}', '{"version":1,"steps":[{"crowding":{"jobs":5}}]}'),
	(20, '34448b9f-387f-4879-810c-54d9dc936b8a', '2026-12-20 20:31:38.754515+00', 0.054892023, 0.054069, 17035264, 140, 119896, 7498701, 0.018686475566916872, 0.018686475566916872, 0.018686475566916872, NULL, NULL, true, 'optimal', NULL, 1107986051009448, 1107986051009448, '{17,1,10,0,11,14,12,16,8,2,10,1,2,15,13,5,17,19,16,9,7,1,14,19,8,6,3,15,13,4,6,0,4,11,3,13,16,19,4,9,12,18,18,6,5,10,7,18}', '{"version":1,"steps":[{"cap":{"measure":{"jobs_from":1743683},"above":false,"limit":2,"at_most":19}},{"prices":{"exponent":14,"grain":15,"kinds":[-31963840391373,-41332129912202,-27763832007913,-23867259464937,-35635514993897,-11440030057975,-12985502000850,-9864083662546,-19030933200138,-45031487653475,-36818648057443,-14121369323107,-13320001504867,-3118523844195,-1843337131728,-2550769723198,4558639605845,-6924319836799,-27908319590204,-23801200047932,-8606157360795,-48578518853653,-22627982436373,-25191092709397,-25467946051605,-37049585586542,-57444675880870,-34833962287503,-42317104267663,-41347158606223,-25629340375278,-13139020580267,-30256792585643,-35840225479111,-43506311698448,-40489558935678,-38156431702251,-36251465050456,-36462444603736,-37960382679603,-29402524921205,-31293029359074,-34100689718863,-23957783015210,-24533185354289,-20992671555150,-16971714977358,-22716703055438],"caps":[18664118755724]}},{"prices":{"exponent":14,"grain":15,"kinds":[-50660798197247,-51044757148797,-32623380050779,-28726807507803,-41097118452965,-14950414972320,-32973872926506,-29852454588202,-45751248803530,-53485743975952,-44175820795408,-21478542061072,-20677174242832,-7937836084752,-4429806988816,-20378517220880,-14505816262554,-23407463516058,-36009188116387,-28802918287266,-11853946693248,-54323932881205,-28373396463925,-30936506736949,-30116276494645,-23431856748667,-50558891720731,-42474945593951,-50560142990314,-49590197328874,-29019299904199,-7544649539910,-24662421545286,-39412591006810,-20199130864054,-32423655741878,-28811597207990,-28143338926912,-27964901733184,-45940825820362,-31938198688875,-34675994750453,-36204723809781,-42539803117439,-39982353827711,-25703580552411,-18583473687771,-24930517182053],"caps":[22995402382286]}}]}'),
	(21, '34448b9f-387f-4879-810c-54d9dc936b8a', '2026-12-20 20:31:38.754515+00', 6.439e-06, 8e-06, 17035264, 0, 0, 6, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 72, 72, '{0,0,1,1,1}', '{"version":1,"steps":["level"]}'),
	(22, '0a344bc0-2937-46d0-aead-1787d24e3f2c', '2026-12-20 20:31:38.754515+00', 9.885e-06, 1.1e-05, 17035264, 1, 4, 28, 0.1117944413459221, 28, 28, NULL, 28, true, 'optimal', NULL, 2089, NULL, '{1,0,1,2,1,0}', '{"version":1,"steps":["search"]}'),
	(23, '0a344bc0-2937-46d0-aead-1787d24e3f2c', '2026-12-20 20:31:38.754515+00', 0.000621542, 0.000623, 17035264, 4, 10, 134, 0.07739807199558998, 134, 134, NULL, 134, true, 'optimal', NULL, 223458, NULL, '{5,0,7,11,0,9,6,1,1,0,3,7,11,5,3,4,12,6,9,7,10,11,12,8,4,2,10,12,8,2,10}', '{"version":1,"steps":[{"prices":{"exponent":28,"grain":0,"kinds":[193870052,193870052,175694734,145402539,145402539,145402539,145402539,145402539,121168782,96935026,96935026,96935026,96935026,96935026,90876587,84818148,78759708,66642830,66642830,48467513,48467513,48467513,48467513,42409074,42409074,30292196],"caps":[]}}]}'),
	(24, '0a344bc0-2937-46d0-aead-1787d24e3f2c', '2026-12-20 20:31:38.754515+00', 0.000935667, 0.000938, 17035264, 15, 19, 428, 0.045244246096459405, 428, 428, NULL, 428, true, 'optimal', NULL, 2108768, NULL, '{4,6,2,3,4,0,7,11,1,0,1,6,10,8,5,3,8,0,10,5,2,11,9,9,1,7}', '{"version":1,"steps":[{"cap":{"measure":{"jobs_from":199},"above":false,"limit":1,"at_most":10}},{"prices":{"exponent":27,"grain":0,"kinds":[93178590,93178590,79249831,79249831,79249831,71084697,71084697,71084697,71084697,-66601879,-66601879,-66601879,54754429,54754429,54754429,54754429,54754429,46589295,46589295,46589295,46589295,38424161,32660537,32660537,32660537,16330268],"caps":[259042883]}},{"prices":{"exponent":27,"grain":0,"kinds":[83252348,83252348,74927113,74927113,74927113,66601879,66601879,66601879,66601879,66601879,66601879,66601879,49951409,49951409,49951409,49951409,49951409,41626174,41626174,41626174,41626174,33300939,33300939,33300939,33300939,16650470],"caps":[16650470]}}]}'),
	(25, '0a344bc0-2937-46d0-aead-1787d24e3f2c', '2026-12-20 20:31:38.754515+00', 0.000527963, 0.000529, 17035264, 5, 12, 509, 0.025829148109638565, 509, 509, NULL, 509, true, 'optimal', NULL, 2542346, NULL, '{5,2,2,9,4,7,9,3,0,6,8,7,1,5,0,4,1,8,0,3,6,9,7,8,8,6}', '{"version":1,"steps":[{"prices":{"exponent":27,"grain":0,"kinds":[71873833,71873833,67082244,67082244,67082244,62290655,62290655,62290655,62290655,57499066,57499066,57499066,52707477,52707477,47915889,43124300,43124300,38332711,33541122,28749533,28749533,23957944,19166355,14374767],"caps":[]}}]}'),
	(26, '0a344bc0-2937-46d0-aead-1787d24e3f2c', '2026-12-20 20:31:38.754515+00', 3.865e-06, 5e-06, 17035264, 0, 5, 39, 0.10112587531821464, 39, 39, NULL, 39, true, 'optimal', NULL, 4121, NULL, '{0,0,2,1,2,1}', '{"version":1,"steps":[{"crowding":{"jobs":5}}]}'),
	(27, '0a344bc0-2937-46d0-aead-1787d24e3f2c', '2026-12-20 20:31:38.796949+00', 0.038773777, 0.03875, 17035264, 1, 119896, 7498701, 0.01942339332289109, 7498701, 7498701, NULL, 7498701, true, 'optimal', NULL, 1107987606807382, NULL, '{17,13,12,7,11,14,9,16,8,2,10,12,2,15,3,5,17,6,16,19,0,6,14,13,8,3,10,15,1,4,12,7,4,11,1,13,16,3,4,19,9,18,18,6,5,1,0,18}', '{"version":1,"steps":[{"prices":{"exponent":28,"grain":15,"kinds":[175855490,164217994,164217994,164217994,164217994,164217994,157752719,157752719,155166609,147408278,147408278,147408278,147408278,147408278,147408278,144822168,140943003,140943003,128012452,128012452,128012452,108616626,108616626,108616626,108616626,100858296,98272186,91806910,91806910,91806910,91806910,91806910,80169414,72411084,65945809,63359699,62066643,62066643,62066643,55601368,53015258,49136093,46549983,45256928,42670817,36205542,36205542,34912487],"caps":[]}}]}'),
	(28, '69dcf51d-687b-4cbe-87cc-cc5150006e87', '2026-12-20 20:31:38.796949+00', 7.931e-06, 9e-06, 17035264, 0, 0, 6, 0, 6, 6, NULL, 6, true, 'optimal', NULL, 72, NULL, '{0,0,1,1,1}', '{"version":1,"steps":["level"]}'),
	(29, '69dcf51d-687b-4cbe-87cc-cc5150006e87', '2026-12-20 20:31:38.796949+00', 7.241e-06, 8e-06, 17035264, 1, 4, 28, 0.1117944413459221, 4, 4, 4, NULL, true, 'optimal', NULL, 2089, NULL, '{1,0,1,2,1,0}', '{"version":1,"steps":["search"]}'),
	(30, '69dcf51d-687b-4cbe-87cc-cc5150006e87', '2026-12-20 20:31:38.796949+00', 0.002593136, 0.002595, 17035264, 23, 7, 134, 0.07112811631983891, 7, 7, 7, NULL, true, 'optimal', NULL, 223442, NULL, '{5,1,12,8,11,1,7,0,9,11,2,5,8,6,2,10,9,7,11,6,3,8,5,0,10,4,3,12,12,4,3}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":127,"at_most":0}},{"prices":{"exponent":28,"grain":0,"kinds":[-184313077,198648539,-163833846,-153594231,-139258769,-137210846,-131067077,-126971231,-122875385,-118779539,-114683692,-108539923,-92156539,-92156539,-81916923,-81916923,-81916923,-81916923,-81916923,-61437692,-57341846,-55293923,-51198077,-40958462,-40958462,-40958462],"caps":[0]}},{"prices":{"exponent":28,"grain":0,"kinds":[193870052,193870052,175694734,145402539,145402539,145402539,145402539,145402539,121168782,96935026,96935026,96935026,96935026,96935026,90876587,84818148,78759708,66642830,66642830,48467513,48467513,48467513,48467513,42409074,42409074,30292196],"caps":[0]}}]}'),
	(31, '69dcf51d-687b-4cbe-87cc-cc5150006e87', '2026-12-20 20:31:38.796949+00', 0.00228581, 0.002287, 17035264, 41, 19, 428, 0.045244246096459405, 19, 19, 19, NULL, true, 'optimal', NULL, 2108768, NULL, '{6,4,3,7,6,9,2,5,0,9,0,4,11,1,8,7,1,9,11,8,3,5,10,10,0,2}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":407,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":411,"at_most":0}},{"prices":{"exponent":27,"grain":0,"kinds":[-79089731,-79089731,-71725100,-71725100,-71725100,-71084697,-70444295,-60197852,-60197852,-60197852,-60197852,-60197852,-60197852,-49951409,-49951409,-49311006,-49311006,-48670604,-48670604,-48670604,-48670604,-41305973,-41305973,-30419127,-29778725,-21773691],"caps":[0,0]}},{"cap":{"measure":"load","above":false,"limit":409,"at_most":0}},{"prices":{"exponent":27,"grain":0,"kinds":[52192818,50431711,22774320,22774320,22774320,-4883070,-4883070,71084697,71084697,5443423,5443423,5443423,-60197852,-60197852,15769916,15769916,15769916,-11887475,-11887475,-11887475,-11887475,-39544865,-41305973,36422902,34661795,-20652986],"caps":[0,0,0]}},{"cap":{"measure":{"jobs_from":199},"above":true,"limit":1,"at_most":1}},{"prices":{"exponent":27,"grain":0,"kinds":[40025167,44828187,17851225,17851225,17851225,-9125738,-9125738,-4322718,-4322718,66601879,66601879,66601879,7844933,7844933,12647953,12647953,12647953,-14329010,-14329010,-14329010,-14329010,-41305973,-41305973,-36502953,32180235,-21773691],"caps":[0,0,0,129681542]}},{"prices":{"exponent":27,"grain":0,"kinds":[93178590,93178590,81651341,81651341,81651341,71404899,71404899,71404899,71084697,-66601879,-66601879,-66601879,58917046,58917046,58917046,56141968,56141968,48670604,48670604,48670604,48670604,41199239,37143355,32980738,32980738,18038009],"caps":[0,0,4162617,263525702]}},{"prices":{"exponent":27,"grain":0,"kinds":[91394611,91394611,76162176,76162176,76162176,71084697,71084697,71084697,71084697,60929741,60929741,60929741,50774784,50774784,50774784,50774784,50774784,45697305,45697305,45697305,45697305,40619827,30464870,30464870,30464870,20309914],"caps":[0]}}]}'),
	(32, '69dcf51d-687b-4cbe-87cc-cc5150006e87', '2026-12-20 20:31:38.796949+00', 0.001230475, 0.001233, 17035264, 14, 10, 509, 0.024420061835178718, 10, 10, 10, NULL, true, 'optimal', NULL, 2542328, NULL, '{4,0,0,9,2,7,1,8,5,6,8,8,3,9,7,5,2,1,1,3,6,5,4,7,1,6}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":499,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":501,"at_most":0}},{"prices":{"exponent":27,"grain":0,"kinds":[68679440,68679440,68679440,12807148,67880842,12008550,59037107,59037107,59037107,12008550,49394774,49394774,39752441,39752441,30110108,30110108,30110108,20467775,10825442,1183108,1183108,-8459225,-18101558,-18101558],"caps":[0,0]}},{"cap":{"measure":"load","above":false,"limit":500,"at_most":0}},{"prices":{"exponent":27,"grain":0,"kinds":[39397508,39397508,59865283,59865283,59865283,-6270474,-6270474,37031292,37031292,14197300,14197300,57499066,34665075,34665075,-11002908,32298858,32298858,9464867,-13369124,7098650,7098650,-15735341,4732433,-18101558],"caps":[0,0,0]}},{"prices":{"exponent":27,"grain":0,"kinds":[35138318,35138318,30879128,30879128,30879128,-6388785,-6388785,-6388785,26619938,-10647975,22360748,20231153,15971963,18101558,11712773,7453583,7453583,3194393,-1064798,-5323988,-7453583,-9583178,19166355,-18101558],"caps":[0,0,0]}},{"prices":{"exponent":27,"grain":0,"kinds":[71873833,71873833,67082244,67082244,67082244,62290655,62290655,62290655,62290655,57499066,57499066,57499066,52707477,52707477,47915889,43124300,43124300,38332711,33541122,28749533,28749533,23957944,19166355,14374767],"caps":[0]}}]}'),
	(33, '69dcf51d-687b-4cbe-87cc-cc5150006e87', '2026-12-20 20:31:38.796949+00', 3.866e-06, 5e-06, 17035264, 0, 5, 39, 0.10112587531821464, 5, 5, 5, NULL, true, 'optimal', NULL, 4121, NULL, '{0,0,2,1,2,1}', '{"version":1,"steps":[{"crowding":{"jobs":5}}]}'),
	(34, '69dcf51d-687b-4cbe-87cc-cc5150006e87', '2026-12-20 20:31:38.843439+00', 0.038847387, 0.038851, 16949248, 3, 119896, 7498701, 0.01942339332289109, 119896, 119896, 119896, NULL, true, 'optimal', NULL, 1107987606807382, NULL, '{17,13,12,7,11,14,9,16,8,2,10,12,2,15,3,5,17,6,16,19,0,6,14,13,8,3,10,15,1,4,12,7,4,11,1,13,16,3,4,19,9,18,18,6,5,1,0,18}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":7378805,"at_most":0}},{"prices":{"exponent":28,"grain":15,"kinds":[92682544,92682544,121245165,121245165,121245165,121245165,121245165,121245165,121245165,-1497258,-1497258,130883119,130883119,130883119,130883119,130883119,130883119,130883119,-95677059,130883119,130883119,-95677059,36703318,36703318,36703318,-86039105,-86039105,-86039105,-86039105,-86039105,-57476484,-57476484,-57476484,-57476484,-47838529,-47838529,-47838529,-47838529,-47838529,-47838529,-47838529,-47838529,-47838529,-47838529,-47838529,-38200575,-38200575,-38200575],"caps":[0]}},{"prices":{"exponent":28,"grain":15,"kinds":[175855490,164217994,164217994,164217994,164217994,164217994,157752719,157752719,155166609,153873554,147408278,147408278,147408278,147408278,147408278,144822168,140943003,140943003,128012452,128012452,128012452,108616626,108616626,108616626,102151351,100858296,98272186,91806910,91806910,91806910,91806910,91806910,80169414,72411084,65945809,63359699,62066643,62066643,62066643,55601368,53015258,49136093,46549983,45256928,42670817,36205542,36205542,34912487],"caps":[0]}}]}'),
	(35, 'e058e557-6306-4e13-a06f-b2f8f0d2827a', '2026-12-20 20:31:38.843439+00', 1.1477e-05, 1.5e-05, 16949248, 0, 0, 6, 0, 0, 0, 0, NULL, true, 'optimal', NULL, 72, NULL, '{0,0,1,1,1}', '{"version":1,"steps":["level"]}');


--
-- Data for Name: service; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.service VALUES
	(true, '2026-12-20 20:31:40.967285+00');


--
-- Data for Name: tasks; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.tasks OVERRIDING SYSTEM VALUE VALUES
	(1, 1, 1, 5, 'failed', 3, 1, 'bnb', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:37.264655+00', '2026-12-20 20:31:40.264655+00'),
	(2, 1, 2, 5, 'done', 0, 0, 'milp', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:37.550633+00', '2026-12-20 20:31:40.550633+00'),
	(3, 1, 2, 5, 'done', 0, 0, 'miq1', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:37.805401+00', '2026-12-20 20:31:40.805401+00'),
	(4, 1, 2, 5, 'done', 0, 0, 'miq2', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:38.056522+00', '2026-12-20 20:31:41.056522+00'),
	(6, 1, 3, 5, 'queued', 0, 0, 'milp', NULL, NULL, NULL, NULL),
	(7, 1, 3, 5, 'queued', 0, 0, 'miq1', NULL, NULL, NULL, NULL),
	(5, 1, 3, 5, 'done', 0, 0, 'bnb', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:38.340743+00', '2026-12-20 20:31:41.340743+00'),
	(8, 1, 4, 5, 'queued', 0, 0, 'bnb', NULL, NULL, NULL, NULL),
	(9, 1, 5, 5, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.634941+00', '2026-12-20 20:31:41.634941+00'),
	(10, 1, 5, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.63807+00', '2026-12-20 20:31:41.63807+00'),
	(11, 1, 5, 5, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.63807+00', '2026-12-20 20:31:41.63807+00'),
	(12, 1, 5, 5, 'done', 0, 0, 'milp', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.642424+00', '2026-12-20 20:31:41.642424+00'),
	(13, 1, 5, 5, 'done', 0, 0, 'miq1', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.642424+00', '2026-12-20 20:31:41.642424+00'),
	(14, 1, 5, 5, 'done', 0, 0, 'miq2', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.646422+00', '2026-12-20 20:31:41.646422+00'),
	(15, 2, 6, 6, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.652064+00', '2026-12-20 20:31:41.652064+00'),
	(16, 3, 6, 31, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.652064+00', '2026-12-20 20:31:41.652064+00'),
	(17, 4, 6, 26, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.652064+00', '2026-12-20 20:31:41.652064+00'),
	(18, 5, 6, 26, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.670045+00', '2026-12-20 20:31:41.670045+00'),
	(19, 6, 6, 6, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.670045+00', '2026-12-20 20:31:41.670045+00'),
	(20, 7, 6, 48, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.670045+00', '2026-12-20 20:31:41.670045+00'),
	(21, 8, 6, 5, 'done', 0, 0, 'bnb', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.670045+00', '2026-12-20 20:31:41.670045+00'),
	(22, 2, 6, 6, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.674128+00', '2026-12-20 20:31:41.674128+00'),
	(23, 3, 6, 31, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.674128+00', '2026-12-20 20:31:41.674128+00'),
	(24, 4, 6, 26, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.674128+00', '2026-12-20 20:31:41.674128+00'),
	(25, 5, 6, 26, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.674128+00', '2026-12-20 20:31:41.674128+00'),
	(26, 6, 6, 6, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.674128+00', '2026-12-20 20:31:41.674128+00'),
	(27, 7, 6, 48, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.674128+00', '2026-12-20 20:31:41.674128+00'),
	(28, 8, 6, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.732626+00', '2026-12-20 20:31:41.732626+00'),
	(29, 2, 6, 6, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.732626+00', '2026-12-20 20:31:41.732626+00'),
	(30, 3, 6, 31, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.732626+00', '2026-12-20 20:31:41.732626+00'),
	(31, 4, 6, 26, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.732626+00', '2026-12-20 20:31:41.732626+00'),
	(32, 5, 6, 26, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.732626+00', '2026-12-20 20:31:41.732626+00'),
	(33, 6, 6, 6, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.732626+00', '2026-12-20 20:31:41.732626+00'),
	(34, 7, 6, 48, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.732626+00', '2026-12-20 20:31:41.732626+00'),
	(35, 8, 6, 5, 'done', 0, 0, 'bnb-range', NULL, 'b33223e9-8b11-4073-997d-7ede808e9c1e', '2026-12-20 20:31:38.735235+00', '2026-12-20 20:31:41.735235+00'),
	(37, 1, 7, 5, 'queued', 0, 0, 'milp', NULL, NULL, NULL, NULL),
	(36, 1, 7, 5, 'running', 0, 0, 'bnb', '98ab86f1-187f-41cc-9315-ed4fcc2f293b', '00000000-0000-0000-0000-000000000001', '2026-12-20 20:31:41.02246+00', '2026-12-20 20:31:44.02246+00');


--
-- Data for Name: workers; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.workers VALUES
	('b33223e9-8b11-4073-997d-7ede808e9c1e', 'node', 738, 1, 'AMD EPYC', '0.1.0', '1.16.0', '2026-12-20 20:31:38.633586+00', '2026-12-20 20:31:40.137963+00', '2026-12-20 20:31:43.137963+00', '2026-12-20 20:31:40.827556+00'),
	('00000000-0000-0000-0000-000000000001', 'played', 0, 1, '', '', '', '2026-12-20 20:31:32.846211+00', '2026-12-20 20:31:40.927199+00', '2026-12-20 20:31:43.927199+00', NULL);


--
-- Name: campaigns_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.campaigns_id_seq', 7, true);


--
-- Name: instance_sets_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.instance_sets_id_seq', 2, true);


--
-- Name: instances_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.instances_id_seq', 8, true);


--
-- Name: tasks_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.tasks_id_seq', 37, true);


--
-- Name: _sqlx_migrations _sqlx_migrations_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);


--
-- Name: campaigns campaigns_name_key; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.campaigns
    ADD CONSTRAINT campaigns_name_key UNIQUE (name);


--
-- Name: campaigns campaigns_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.campaigns
    ADD CONSTRAINT campaigns_pkey PRIMARY KEY (id);


--
-- Name: ended_attempts ended_attempts_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.ended_attempts
    ADD CONSTRAINT ended_attempts_pkey PRIMARY KEY (task_id, lease_token);


--
-- Name: instance_sets instance_sets_name_key; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.instance_sets
    ADD CONSTRAINT instance_sets_name_key UNIQUE (name);


--
-- Name: instance_sets instance_sets_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.instance_sets
    ADD CONSTRAINT instance_sets_pkey PRIMARY KEY (id);


--
-- Name: instances instances_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.instances
    ADD CONSTRAINT instances_pkey PRIMARY KEY (id);


--
-- Name: instances instances_set_id_name_key; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.instances
    ADD CONSTRAINT instances_set_id_name_key UNIQUE (set_id, name);


--
-- Name: results results_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (task_id);


--
-- Name: service service_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.service
    ADD CONSTRAINT service_pkey PRIMARY KEY (only_row);


--
-- Name: tasks tasks_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY (id);


--
-- Name: workers workers_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);


--
-- Name: tasks_of_campaign; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX tasks_of_campaign ON store.tasks USING btree (campaign_id);


--
-- Name: tasks_queued; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX tasks_queued ON store.tasks USING btree (campaign_id, id) WHERE (state = 'queued'::store.task_state);


--
-- Name: tasks_running; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX tasks_running ON store.tasks USING btree (worker_id) WHERE (state = 'running'::store.task_state);


--
-- Name: campaigns campaigns_set_id_fkey; Type: FK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.campaigns
    ADD CONSTRAINT campaigns_set_id_fkey FOREIGN KEY (set_id) REFERENCES store.instance_sets(id);


--
-- Name: ended_attempts ended_attempts_task_id_fkey; Type: FK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.ended_attempts
    ADD CONSTRAINT ended_attempts_task_id_fkey FOREIGN KEY (task_id) REFERENCES store.tasks(id);


--
-- Name: ended_attempts ended_attempts_worker_id_fkey; Type: FK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.ended_attempts
    ADD CONSTRAINT ended_attempts_worker_id_fkey FOREIGN KEY (worker_id) REFERENCES store.workers(id);


--
-- Name: instances instances_set_id_fkey; Type: FK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.instances
    ADD CONSTRAINT instances_set_id_fkey FOREIGN KEY (set_id) REFERENCES store.instance_sets(id);


--
-- PostgreSQL database dump complete
--


