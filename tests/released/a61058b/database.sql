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
-- Name: built_in_lane(text, integer, integer); Type: FUNCTION; Schema: store; Owner: -
--

CREATE FUNCTION store.built_in_lane(method text, seed integer, cores integer) RETURNS integer
    LANGUAGE sql IMMUTABLE
    AS $$
    SELECT CASE WHEN cores > 1 AND method LIKE 'bnb%' THEN -cores WHEN seed > 0 THEN -1 ELSE 0 END
$$;


SET default_tablespace = '';

SET default_table_access_method = heap;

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
    left_at timestamp with time zone,
    states_limits boolean DEFAULT false NOT NULL,
    memory_limit_bytes bigint,
    only_campaign text,
    max_time_limit_seconds double precision,
    is_sole boolean DEFAULT false NOT NULL,
    trouble text,
    set_aside text,
    failed_at timestamp with time zone,
    takes_seeds boolean DEFAULT false NOT NULL,
    solvers jsonb DEFAULT '[]'::jsonb NOT NULL,
    takes_cores boolean DEFAULT false NOT NULL
)
WITH (fillfactor='50');


--
-- Name: fitness(store.workers, uuid[], bigint); Type: FUNCTION; Schema: store; Owner: -
--

CREATE FUNCTION store.fitness(worker store.workers, shunned uuid[], outgrew_bytes bigint) RETURNS integer
    LANGUAGE sql STABLE
    AS $$
    SELECT 4 * coalesce(worker.memory_limit_bytes > outgrew_bytes, true)::integer
         + 2 * (worker.id <> ALL (shunned))::integer
         + coalesce(worker.failed_at < now() - interval '10 minutes', true)::integer
$$;


--
-- Name: offers(store.workers, integer); Type: FUNCTION; Schema: store; Owner: -
--

CREATE FUNCTION store.offers(worker store.workers, lane integer) RETURNS boolean
    LANGUAGE sql STABLE
    AS $$
    SELECT CASE WHEN lane = 0 THEN true WHEN lane = -1 THEN worker.takes_seeds
           WHEN lane < -1 THEN worker.takes_cores AND worker.slots >= -lane
           ELSE worker.solvers @> (SELECT jsonb_build_array(jsonb_build_object('digest', digest))
                                   FROM store.solvers WHERE id = lane) END
$$;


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
-- Name: solvers_of(text); Type: FUNCTION; Schema: store; Owner: -
--

CREATE FUNCTION store.solvers_of(campaign_name text) RETURNS json
    LANGUAGE sql STABLE
    AS $$
    SELECT coalesce(json_agg(json_build_object(
        'name', s.name, 'objective', objective, 'version', version, 'group', solver_group,
        'definition', definition, 'digest', digest) ORDER BY s.name COLLATE "C"), '[]')
    FROM store.solvers s JOIN store.campaigns c ON c.id = s.campaign_id WHERE c.name = campaign_name
$$;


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
    repeats integer DEFAULT 1 NOT NULL,
    priority integer DEFAULT 0 NOT NULL,
    follows text,
    cores_per_solve integer DEFAULT 1 NOT NULL,
    CONSTRAINT campaigns_cores_per_solve_check CHECK ((cores_per_solve > 0)),
    CONSTRAINT campaigns_memory_limit_bytes_check CHECK ((memory_limit_bytes > 0)),
    CONSTRAINT campaigns_per_cell_check CHECK ((per_cell > 0)),
    CONSTRAINT campaigns_repeats_check CHECK ((repeats > 0)),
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
    excused boolean DEFAULT false NOT NULL,
    status text,
    bound double precision,
    seconds double precision,
    cpu_seconds double precision,
    peak_memory_bytes bigint,
    log text,
    CONSTRAINT outcome_is_known CHECK ((outcome = ANY (ARRAY['released'::text, 'expired'::text, 'crashed'::text, 'refused'::text, 'suspended'::text, 'worker_memory'::text, 'replaced'::text])))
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
    disturbed boolean DEFAULT false NOT NULL,
    fault text,
    detail text,
    log text,
    improved_at double precision[],
    improved_to double precision[],
    bound_certificate text,
    unchecked_certificate text,
    effort integer,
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
    suspensions smallint DEFAULT 0 NOT NULL,
    shunned uuid[],
    outgrew_bytes bigint,
    seed integer DEFAULT 0 NOT NULL,
    lane integer DEFAULT 0 NOT NULL,
    CONSTRAINT lease_has_holder_and_term CHECK (((lease_token IS NULL) OR (num_nulls(worker_id, leased_at, lease_expires_at) = 0))),
    CONSTRAINT running_exactly_while_leased CHECK (((state = 'running'::store.task_state) = (lease_token IS NOT NULL)))
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='100000');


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
    a.assignment,
    a.excused,
    a.status,
    a.bound,
    a.seconds,
    a.cpu_seconds,
    a.peak_memory_bytes,
    t.seed,
    a.log
   FROM ((((( SELECT ended_attempts.task_id,
            ended_attempts.worker_id,
            ended_attempts.outcome,
            ended_attempts.detail,
            ended_attempts.started_at,
            ended_attempts.ended_at,
            ended_attempts.sum_squares,
            ended_attempts.range,
            ended_attempts.makespan,
            ended_attempts.assignment,
            ended_attempts.excused,
            ended_attempts.status,
            ended_attempts.bound,
            ended_attempts.seconds,
            ended_attempts.cpu_seconds,
            ended_attempts.peak_memory_bytes,
            ended_attempts.log
           FROM store.ended_attempts
        UNION ALL
         SELECT t_1.id,
            t_1.worker_id,
            COALESCE(r.fault, r.killed_for, 'completed'::text) AS "coalesce",
            r.detail,
            t_1.leased_at,
            r.finished_at,
            r.sum_squares,
            r.range,
            r.makespan,
            r.assignment,
            false,
            r.status,
            r.bound,
            r.seconds,
            r.cpu_seconds,
            r.peak_memory_bytes,
            r.log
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
            NULL::integer[],
            false,
            NULL::text,
            NULL::double precision,
            NULL::double precision,
            NULL::double precision,
            NULL::bigint,
            NULL::text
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

COMMENT ON COLUMN public.attempts.outcome IS 'running; completed, overrun, memory_limit or a fault, which gave the result; crashed, refused or expired, which count against the task; released, suspended or worker_memory, which cost it nothing; or replaced, a result that `campaign retry` took back.';


--
-- Name: COLUMN attempts.detail; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.attempts.detail IS 'The cause in words, for an attempt that gave no result. After a crash it ends with the solver''s last words.';


--
-- Name: COLUMN attempts.excused; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.attempts.excused IS 'It no longer counts against the task: its worker was set aside, or came back after the lease had run out.';


--
-- Name: COLUMN attempts.status; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.attempts.status IS 'As in results, with the next four: set for an attempt that is, was or would have been the result.';


--
-- Name: instance_sets; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.instance_sets (
    id integer NOT NULL,
    name text NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: more_sets; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.more_sets (
    campaign_id integer NOT NULL,
    set_id integer NOT NULL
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
    n.last_result_at,
    n.disturbed,
    n.killed,
    c.repeats,
    c.priority,
    c.follows,
    ARRAY( SELECT instance_sets.name
           FROM (store.more_sets
             JOIN store.instance_sets ON ((instance_sets.id = more_sets.set_id)))
          WHERE (more_sets.campaign_id = c.id)
          ORDER BY instance_sets.name) AS more_instance_sets,
    c.cores_per_solve
   FROM ((store.campaigns c
     JOIN store.instance_sets s ON ((s.id = c.set_id)))
     CROSS JOIN LATERAL ( SELECT count(*) AS tasks,
            count(*) FILTER (WHERE (t.state = 'queued'::store.task_state)) AS queued,
            count(*) FILTER (WHERE (t.state = 'running'::store.task_state)) AS running,
            count(*) FILTER (WHERE (t.state = 'done'::store.task_state)) AS done,
            count(*) FILTER (WHERE (t.state = 'failed'::store.task_state)) AS failed,
            count(*) FILTER (WHERE (r.status = 'optimal'::text)) AS optimal,
            count(*) FILTER (WHERE r.certified) AS certified,
            max(r.finished_at) AS last_result_at,
            count(*) FILTER (WHERE r.disturbed) AS disturbed,
            count(r.killed_for) AS killed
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
-- Name: COLUMN campaigns.killed; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.campaigns.killed IS 'The results whose solver was killed, for its time or its memory.';


--
-- Name: COLUMN campaigns.priority; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.campaigns.priority IS 'Campaigns are served by falling priority, and then oldest first.';


--
-- Name: COLUMN campaigns.follows; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.campaigns.follows IS 'The campaign whose unproved tasks it was made of; else null.';


--
-- Name: COLUMN campaigns.more_instance_sets; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.campaigns.more_instance_sets IS 'The sets that it was extended with.';


--
-- Name: COLUMN campaigns.cores_per_solve; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.campaigns.cores_per_solve IS 'The cores of each solve by bnb. Other methods have one.';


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
    s.task_id AS better_task_id,
    t.seed
   FROM (((((store.results r
     JOIN store.tasks t ON ((t.id = r.task_id)))
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)))
     JOIN schedules s ON ((s.problem_digest = i.problem_digest)))
     JOIN store.campaigns other ON ((other.id = s.campaign_id)))
  WHERE (((s.sum_squares < r.bound_sum_squares) OR (s.range < r.bound_range) OR (s.makespan < r.bound_makespan)) AND ((r.bound_range IS NULL) OR (r.bound_sum_squares IS NULL) OR store.roots_below((((i.machines)::numeric * (s.range)::numeric) * (s.range)::numeric), ((2)::numeric * (((i.machines)::numeric * s.sum_squares) - ((i.total_time)::numeric * (i.total_time)::numeric))), (((i.machines)::numeric * (r.bound_range)::numeric) * (r.bound_range)::numeric), ((2)::numeric * GREATEST((0)::numeric, (((i.machines)::numeric * r.bound_sum_squares) - ((i.total_time)::numeric * (i.total_time)::numeric)))))))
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
-- Name: solvers; Type: TABLE; Schema: store; Owner: -
--

CREATE TABLE store.solvers (
    id integer NOT NULL,
    campaign_id integer NOT NULL,
    name text NOT NULL,
    objective text NOT NULL,
    version text NOT NULL,
    solver_group text,
    definition text NOT NULL,
    digest text NOT NULL
);


--
-- Name: repeated; Type: VIEW; Schema: store; Owner: -
--

CREATE VIEW store.repeated AS
 SELECT c.name AS campaign,
    i.dataset,
    i.machines,
    i.jobs,
    t.method,
    t.instance_id,
    s.solver_group,
    count(*) AS tasks,
    count(r.task_id) AS results,
    bool_or((t.state = 'failed'::store.task_state)) AS failed,
    count(*) FILTER (WHERE (r.status = 'optimal'::text)) AS claims,
    bool_or(r.certified) AS certified,
    bool_or(((t.lane > 0) AND (NOT (r.status IS DISTINCT FROM 'optimal'::text)) AND (r.task_id IN ( SELECT contradictions.task_id
           FROM public.contradictions)))) AS discounted,
    max(r.seconds) AS max_seconds,
    min(r.seconds) AS min_seconds,
    sum(r.seconds) AS total_seconds,
    stddev_samp(r.seconds) AS seconds_deviation,
        CASE
            WHEN (count(r.objective) > 1) THEN COALESCE(((max(r.objective) - min(r.objective)) / NULLIF(max(r.objective), (0)::double precision)), (0)::double precision)
            ELSE NULL::double precision
        END AS objective_spread,
    count(*) FILTER (WHERE r.disturbed) AS disturbed,
    count(r.killed_for) AS killed,
    count(r.fault) AS faults
   FROM ((((store.tasks t
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)))
     LEFT JOIN store.solvers s ON ((s.id = t.lane)))
     LEFT JOIN store.results r ON ((r.task_id = t.id)))
  GROUP BY c.name, i.dataset, i.machines, i.jobs, t.method, t.instance_id, s.solver_group;


--
-- Name: cell_summary; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.cell_summary AS
 SELECT repeated.campaign,
    repeated.dataset,
    repeated.machines,
    repeated.jobs,
    repeated.method,
    count(*) AS instances,
    count(*) FILTER (WHERE (repeated.results = repeated.tasks)) AS done,
    count(*) FILTER (WHERE repeated.failed) AS failed,
    count(*) FILTER (WHERE ((repeated.claims > 0) AND (NOT repeated.discounted))) AS optimal,
    count(*) FILTER (WHERE (repeated.certified AND (NOT repeated.discounted))) AS certified,
    max(repeated.max_seconds) AS max_seconds,
    min(repeated.min_seconds) AS min_seconds,
    (sum(repeated.total_seconds) / (NULLIF(sum(repeated.results), (0)::numeric))::double precision) AS avg_seconds,
    sum(repeated.total_seconds) AS total_seconds,
    bool_and((repeated.results = repeated.tasks)) AS finished,
    (sum(repeated.disturbed))::bigint AS disturbed,
    (sum(repeated.killed))::bigint AS killed,
    (sum(repeated.faults))::bigint AS faults,
    (sum(repeated.results))::bigint AS results,
    count(*) FILTER (WHERE ((repeated.claims = repeated.tasks) AND (NOT repeated.discounted))) AS optimal_in_every_repeat,
    avg(repeated.seconds_deviation) AS avg_seconds_deviation,
    avg(repeated.objective_spread) AS avg_objective_spread
   FROM store.repeated
  GROUP BY repeated.campaign, repeated.dataset, repeated.machines, repeated.jobs, repeated.method;


--
-- Name: VIEW cell_summary; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.cell_summary IS 'A row per campaign, cell and method: the paper''s Tables 2 and 3.';


--
-- Name: COLUMN cell_summary.done; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.done IS 'The instances with a result of every repeat. The times are over all results, proved or not.';


--
-- Name: COLUMN cell_summary.optimal; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.optimal IS 'The instances proved optimal for the method''s own objective in at least one repeat, less those on which a declared solver made a wrong claim.';


--
-- Name: COLUMN cell_summary.finished; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.finished IS 'Every instance has a result. Until then the counts may rise.';


--
-- Name: COLUMN cell_summary.avg_seconds_deviation; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.avg_seconds_deviation IS 'The standard deviation of an instance''s times over its repeats, averaged over the instances.';


--
-- Name: COLUMN cell_summary.avg_objective_spread; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.cell_summary.avg_objective_spread IS '(worst - best) / worst of an instance''s objectives over its repeats, averaged likewise.';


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
    t.instance_id,
    t.seed
   FROM ((store.tasks t
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)));


--
-- Name: VIEW tasks; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.tasks IS 'A row per campaign, instance, method and seed, finished or not.';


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
-- Name: COLUMN tasks.seed; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.tasks.seed IS 'What the solver is given, and which repeat this is: 0, 1 and so on.';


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
-- Name: result_criteria; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.result_criteria AS
 WITH optima AS (
         SELECT i_1.problem_digest,
            min(r_1.bound_sum_squares) AS sum_squares,
            min(r_1.nsswd) FILTER (WHERE (r_1.bound_sum_squares IS NOT NULL)) AS nsswd,
            min(r_1.bound_range) AS range,
            min(r_1.bound_makespan) AS makespan
           FROM ((store.results r_1
             JOIN store.tasks t_1 ON ((t_1.id = r_1.task_id)))
             JOIN store.instances i_1 ON ((i_1.id = t_1.instance_id)))
          WHERE (r_1.certified OR ((r_1.status = 'optimal'::text) AND (t_1.lane <= 0) AND (t_1.method <> 'miq2'::text)))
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
    t.instance_id,
    t.seed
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
-- Name: judged; Type: VIEW; Schema: store; Owner: -
--

CREATE VIEW store.judged AS
 WITH optima AS (
         SELECT i_1.problem_digest,
            min(r_1.bound_sum_squares) AS sum_squares,
            min(r_1.bound_range) AS range,
            min(r_1.bound_makespan) AS makespan,
            min(r_1.nsswd) FILTER (WHERE (r_1.bound_sum_squares IS NOT NULL)) AS nsswd
           FROM ((store.results r_1
             JOIN store.tasks t_1 ON ((t_1.id = r_1.task_id)))
             JOIN store.instances i_1 ON ((i_1.id = t_1.instance_id)))
          WHERE r_1.certified
          GROUP BY i_1.problem_digest
        )
 SELECT c.name AS campaign,
    i.dataset,
    i.name AS instance,
    i.machines,
    i.jobs,
    t.method,
    t.seed,
    r.task_id,
    t.instance_id,
    c.time_limit_seconds,
    r.status,
    r.certified,
    r.fault,
    r.objective,
    COALESCE(r.improved_at,
        CASE
            WHEN (r.objective IS NOT NULL) THEN ARRAY[r.seconds]
            ELSE NULL::double precision[]
        END) AS improved_at,
    COALESCE(r.improved_to,
        CASE
            WHEN (r.objective IS NOT NULL) THEN ARRAY[r.objective]
            ELSE NULL::double precision[]
        END) AS improved_to,
        CASE
            WHEN (r.bound_makespan IS NOT NULL) THEN (o.makespan)::double precision
            WHEN (r.bound_range IS NULL) THEN o.nsswd
            WHEN (r.bound_sum_squares IS NOT NULL) THEN NULL::double precision
            WHEN (COALESCE(s.objective, t.method) <> 'milp'::text) THEN (o.range)::double precision
            ELSE ((((o.range)::double precision / sqrt((2)::double precision)) * (i.machines)::double precision) / (GREATEST(i.total_time, (1)::bigint))::double precision)
        END AS optimum,
    COALESCE((((r.bound_sum_squares IS NULL) OR (r.sum_squares = o.sum_squares)) AND ((r.bound_range IS NULL) OR (r.range = o.range)) AND ((r.bound_makespan IS NULL) OR (r.makespan = o.makespan))), false) AS has_optimum,
    ((r.range <= 1) OR ((r.bound_makespan IS NOT NULL) AND (r.makespan = (((i.total_time + i.machines) - 1) / i.machines)))) AS is_level
   FROM (((((store.results r
     JOIN store.tasks t ON ((t.id = r.task_id)))
     JOIN store.campaigns c ON ((c.id = t.campaign_id)))
     JOIN store.instances i ON ((i.id = t.instance_id)))
     LEFT JOIN store.solvers s ON ((s.id = t.lane)))
     LEFT JOIN optima o ON ((o.problem_digest = i.problem_digest)));


--
-- Name: gaps; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.gaps AS
 SELECT judged.campaign,
    judged.dataset,
    judged.instance,
    judged.machines,
    judged.jobs,
    judged.method,
    judged.seed,
    judged.objective,
    judged.optimum,
        CASE
            WHEN (judged.objective IS NULL) THEN (1)::double precision
            WHEN (judged.objective > judged.optimum) THEN ((judged.objective - judged.optimum) / judged.objective)
            ELSE (0)::double precision
        END AS gap,
        CASE
            WHEN judged.has_optimum THEN judged.improved_at[cardinality(judged.improved_at)]
            ELSE NULL::double precision
        END AS seconds_to_optimum,
    (LEAST(judged.improved_at[1], judged.time_limit_seconds) + ( SELECT COALESCE(sum((((step.value - judged.optimum) / step.value) * (LEAST(step.until, judged.time_limit_seconds) - LEAST(step.since, judged.time_limit_seconds)))), (0)::double precision) AS "coalesce"
           FROM UNNEST(judged.improved_to, judged.improved_at, judged.improved_at[2:]) step(value, since, until)
          WHERE (step.value > judged.optimum))) AS primal_integral,
    judged.task_id,
    judged.instance_id
   FROM store.judged
  WHERE ((judged.optimum IS NOT NULL) AND (judged.fault IS DISTINCT FROM 'size_limit'::text));


--
-- Name: VIEW gaps; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.gaps IS 'A row per result whose optimum some result certifies.';


--
-- Name: COLUMN gaps.gap; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.gap IS '(objective - optimum) / objective, and 1 with no schedule.';


--
-- Name: COLUMN gaps.seconds_to_optimum; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.seconds_to_optimum IS 'When it first had an optimal schedule, proved or not; null if never.';


--
-- Name: COLUMN gaps.primal_integral; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.gaps.primal_integral IS 'The gap integrated from 0 to the time limit, in seconds (Berthold 2013).';


--
-- Name: group_optimal; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.group_optimal AS
 SELECT repeated.campaign,
    repeated.dataset,
    repeated.machines,
    repeated.jobs,
    repeated.solver_group,
    count(DISTINCT repeated.instance_id) FILTER (WHERE ((repeated.claims > 0) AND (NOT repeated.discounted))) AS optimal,
    count(DISTINCT repeated.instance_id) AS instances,
    bool_and((repeated.results = repeated.tasks)) AS finished
   FROM store.repeated
  WHERE (repeated.solver_group IS NOT NULL)
  GROUP BY repeated.campaign, repeated.dataset, repeated.machines, repeated.jobs, repeated.solver_group;


--
-- Name: VIEW group_optimal; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.group_optimal IS 'A row per campaign, cell and group of declared solvers: the instances that at least one of them proved, as cell_summary counts that.';


--
-- Name: improvements; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.improvements AS
 SELECT judged.campaign,
    judged.dataset,
    judged.instance,
    judged.machines,
    judged.jobs,
    judged.method,
    judged.seed,
    (step.number)::integer AS step,
    step.seconds,
    step.objective,
    judged.optimum,
        CASE
            WHEN (step.objective > judged.optimum) THEN ((step.objective - judged.optimum) / step.objective)
            WHEN (judged.optimum IS NOT NULL) THEN (0)::double precision
            ELSE NULL::double precision
        END AS gap,
    judged.task_id,
    judged.instance_id
   FROM store.judged,
    LATERAL UNNEST(judged.improved_at, judged.improved_to) WITH ORDINALITY step(seconds, objective, number);


--
-- Name: VIEW improvements; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.improvements IS 'A row per result and schedule that was better than those before it, in the units of results.objective.';


--
-- Name: COLUMN improvements.optimum; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.improvements.optimum IS 'Certified by some result for the same machines and times; else null, as it always is for miq2.';


--
-- Name: COLUMN improvements.gap; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.improvements.gap IS '(objective - optimum) / objective, from 0 to 1.';


--
-- Name: sets_in_use; Type: VIEW; Schema: store; Owner: -
--

CREATE VIEW store.sets_in_use AS
 SELECT campaigns.id AS campaign_id,
    campaigns.set_id
   FROM store.campaigns
UNION
 SELECT more_sets.campaign_id,
    more_sets.set_id
   FROM store.more_sets;


--
-- Name: instance_sets; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.instance_sets AS
 SELECT s.name AS instance_set,
    ( SELECT count(*) AS count
           FROM store.instances
          WHERE (instances.set_id = s.id)) AS instances,
    ARRAY( SELECT c.name
           FROM (store.sets_in_use u
             JOIN store.campaigns c ON ((c.id = u.campaign_id)))
          WHERE (u.set_id = s.id)
          ORDER BY c.id) AS campaigns,
    s.created_at
   FROM store.instance_sets s;


--
-- Name: VIEW instance_sets; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.instance_sets IS 'A row per stored instance set, with the campaigns that use it.';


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
-- Name: logs; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.logs AS
 SELECT attempts.campaign,
    attempts.dataset,
    attempts.instance,
    attempts.method,
    attempts.seed,
    attempts.outcome,
    attempts.ended_at,
    attempts.task_id,
    attempts.log
   FROM public.attempts
  WHERE (attempts.log IS NOT NULL);


--
-- Name: VIEW logs; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.logs IS 'A row per attempt whose solver wrote anything: the first 16 KiB of that, and the last 48.';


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
    r.certificate,
    r.disturbed,
    ((NOT (r.killed_for IS DISTINCT FROM 'memory_limit'::text)) AND COALESCE((r.peak_memory_bytes <= c.memory_limit_bytes), true)) AS killed_by_worker_limit,
    t.seed,
    r.fault,
    r.detail,
    r.bound_certificate,
    c.time_limit_seconds AS allowed_seconds,
    GREATEST(1, (- t.lane)) AS cores,
    r.unchecked_certificate,
    r.effort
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

COMMENT ON COLUMN public.results.status IS 'optimal (for the method''s own objective), feasible or no_solution. The view verdicts says what stands behind an optimal.';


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
-- Name: COLUMN results.disturbed; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.disturbed IS 'The solve was without a CPU for over a tenth of its time, and for over 0.05 s. Its time is too long, and it may have missed a proof.';


--
-- Name: COLUMN results.killed_by_worker_limit; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.killed_by_worker_limit IS 'The solver was killed at its worker''s own memory limit, within the campaign''s.';


--
-- Name: COLUMN results.fault; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.fault IS 'What was amiss with a declared solver: no_answer, bad_answer, false_certificate, crashed, output_limit, process_limit or size_limit. Null as a rule.';


--
-- Name: COLUMN results.detail; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.detail IS 'The fault, in words.';


--
-- Name: COLUMN results.bound_certificate; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.bound_certificate IS 'For a result that is not optimal, the checked proof of its bound, as JSON text.';


--
-- Name: COLUMN results.allowed_seconds; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.allowed_seconds IS 'Its campaign''s time limit.';


--
-- Name: COLUMN results.cores; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.cores IS 'How many threads shared the solve, on as many slots.';


--
-- Name: COLUMN results.unchecked_certificate; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.unchecked_certificate IS 'For an optimal result that is not yet certified, a proof that `evenload verify --effort` can check.';


--
-- Name: COLUMN results.effort; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.results.effort IS 'The --effort with which the result was certified; null if the quick check was enough.';


--
-- Name: solvers; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.solvers AS
 SELECT c.name AS campaign,
    s.name AS method,
    s.objective,
    s.version,
    s.solver_group,
    (s.definition)::json AS definition,
    s.digest
   FROM (store.solvers s
     JOIN store.campaigns c ON ((c.id = s.campaign_id)));


--
-- Name: VIEW solvers; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.solvers IS 'A row per campaign and declared solver, as the campaign pinned it.';


--
-- Name: COLUMN solvers.definition; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.solvers.definition IS 'Its command, its input, and the SHA-256 of each of its files.';


--
-- Name: verdicts; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.verdicts AS
 SELECT judged.campaign,
    judged.dataset,
    judged.instance,
    judged.machines,
    judged.jobs,
    judged.method,
    judged.seed,
        CASE
            WHEN (judged.task_id IN ( SELECT contradictions.task_id
               FROM public.contradictions)) THEN 'wrong'::text
            WHEN judged.certified THEN 'certified'::text
            WHEN (judged.has_optimum OR judged.is_level) THEN 'confirmed'::text
            ELSE 'unconfirmed'::text
        END AS verdict,
    judged.task_id,
    judged.instance_id
   FROM store.judged
  WHERE (judged.status = 'optimal'::text);


--
-- Name: VIEW verdicts; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON VIEW public.verdicts IS 'A row per claim of optimality, judged by all that is stored for the same machines and times.';


--
-- Name: COLUMN verdicts.verdict; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.verdicts.verdict IS 'certified by its own certificate; confirmed by another result''s, or because its loads are level; wrong, because a stored schedule is better; or unconfirmed.';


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
    w.id AS worker_id,
    w.memory_limit_bytes,
    w.set_aside,
    w.trouble,
    ARRAY( SELECT (jsonb_array_elements(w.solvers) ->> 'name'::text)) AS solvers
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
-- Name: COLUMN workers.set_aside; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.workers.set_aside IS 'Why it is given no tasks: it kept crashing, or being refused. Null as a rule.';


--
-- Name: COLUMN workers.trouble; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.workers.trouble IS 'Why it asks for no tasks: it cannot deliver a report. Null as a rule.';


--
-- Name: COLUMN workers.solvers; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON COLUMN public.workers.solvers IS 'The declared solvers that it offers.';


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
-- Name: solvers_id_seq; Type: SEQUENCE; Schema: store; Owner: -
--

ALTER TABLE store.solvers ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME store.solvers_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: takers; Type: VIEW; Schema: store; Owner: -
--

CREATE VIEW store.takers AS
 SELECT c.id AS campaign_id,
    w.*::store.workers AS worker
   FROM (store.campaigns c
     JOIN store.workers w ON ((COALESCE((w.only_campaign = c.name), true) AND COALESCE((w.max_time_limit_seconds >= c.time_limit_seconds), true))))
  WHERE ((w.left_at IS NULL) AND (w.expires_at > now()) AND w.states_limits AND (w.trouble IS NULL) AND (w.set_aside IS NULL));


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
	(1, 'store', '2026-12-24 23:03:31.587978+00', true, '\xb5ebb0be5805840287d26031233db821f2e4c0c1190c049039a714b69bf39aa41ebc6f33cab0aec34e6e0f7e0969ca7d', 35479277),
	(2, 'views', '2026-12-24 23:03:31.624888+00', true, '\x2703a9cdeed8891446a0b8bddc78d3b4a1ef690114706762374eae82b32d6d57bd105af6060e015a1dd7494b40f27e49', 21190456),
	(3, 'summaries', '2026-12-24 23:03:31.647067+00', true, '\x7c032261ff716742f33c87cbd9da515e7888fe3bae274ef03b0731076f6097f1744b5de3821a0fa58bb7259f9231e124', 11841771),
	(4, 'criteria', '2026-12-24 23:03:31.662947+00', true, '\x57878e942c9e0a10259ea3c1cf0a6fe78b64fd22fccea7550a1fc5ef9342abf8aa3b01c425d53491f579825c3132db47', 8069495),
	(5, 'untidy clusters', '2026-12-24 23:03:31.674304+00', true, '\xc03576cb568bf8fb945011b370e4ecbf491db1f8beb953fe78b66bc2d65a5dacf63478648e4a68eb809a1a7959490dab', 24784235),
	(6, 'declared solvers', '2026-12-24 23:03:31.702922+00', true, '\x936389e36fabd4d0c39ee61a1970ee0cf5036ab3f0c3462bec31d6f206148b14f8874eef3a2ac2952ddff832bcb6f78a', 52377660),
	(7, 'growing campaigns', '2026-12-24 23:03:31.760554+00', true, '\x0214d5a5eef2d88b03dd7013eea3c3f321d86f62be9dc0da9b7e6bbe06ebbc165af544c9f92eefd7f575bf05f19b6e63', 14306528),
	(8, 'cores and effort', '2026-12-24 23:03:31.782983+00', true, '\x3b41448ff629a44d556c55331eb475e2fc6d494c66c7af4fb5aca09c6cbbd69b9b59ae7b62b3bafc0a1bad84d50052bf', 12017374);


--
-- Data for Name: campaigns; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.campaigns OVERRIDING SYSTEM VALUE VALUES
	(1, 'failed', 1, '{bnb}', 60, NULL, NULL, 'running', '2026-12-24 23:03:32.007022+00', 1, 0, NULL, 1),
	(2, 'spoiled', 1, '{milp,miq1,miq2}', 60, NULL, 1073741824, 'running', '2026-12-24 23:03:37.348795+00', 1, 0, NULL, 1),
	(3, 'paused', 1, '{milp,miq1,bnb}', 60, NULL, NULL, 'paused', '2026-12-24 23:03:38.47157+00', 1, 0, NULL, 1),
	(4, 'cancelled', 1, '{bnb}', 300, NULL, NULL, 'cancelled', '2026-12-24 23:03:38.950899+00', 1, 0, NULL, 1),
	(5, 'finished', 1, '{milp,miq1,miq2,bnb,bnb-range,bnb-makespan}', 60, NULL, NULL, 'running', '2026-12-24 23:03:39.079339+00', 1, 0, NULL, 1),
	(6, 'proofs', 2, '{bnb,bnb-range,bnb-makespan}', 60, 2, NULL, 'running', '2026-12-24 23:03:39.148945+00', 1, 0, NULL, 1),
	(7, 'declared', 1, '{bnb,bnb-makespan,deal}', 60, NULL, NULL, 'running', '2026-12-24 23:03:39.206818+00', 2, 1, NULL, 1),
	(9, 'open', 3, '{bnb,bnb-makespan}', 0.1, NULL, NULL, 'running', '2026-12-24 23:03:39.432759+00', 1, 0, NULL, 1),
	(10, 'longer', 3, '{bnb,bnb-makespan}', 0.2, NULL, NULL, 'running', '2026-12-24 23:03:47.82299+00', 1, 0, 'open', 2),
	(11, 'unfinished', 1, '{bnb-makespan,deal}', 60, NULL, NULL, 'running', '2026-12-24 23:03:47.895338+00', 2, 0, NULL, 1),
	(12, 'imported', 4, '{bnb,bnb-makespan,deal}', 60, NULL, NULL, 'running', '2026-12-24 23:03:39+00', 2, 0, NULL, 1),
	(13, 'interrupted', 1, '{milp,bnb}', 60, NULL, NULL, 'running', '2026-12-24 23:03:50.974848+00', 1, 0, NULL, 1);


--
-- Data for Name: ended_attempts; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.ended_attempts VALUES
	(1, '328036ac-b730-488e-a7cb-55b0ff021092', '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:32.282804+00', '2026-12-24 23:03:32.39177+00', 'released', 'the worker was told to stop', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL, NULL, NULL),
	(1, '95a9ce20-c35e-4791-a276-da4354f3f47e', '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:32.631665+00', '2026-12-24 23:03:35.667298+00', 'expired', 'the worker did not renew its lease', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL, NULL, NULL),
	(1, 'a9727d35-2c6f-46e6-a8f8-bbf898945d58', '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:36.083006+00', '2026-12-24 23:03:36.258835+00', 'refused', 'the assignment has 1 entries for 5 jobs', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL, NULL, NULL),
	(1, 'bf2bc370-65a0-4e7d-ae15-50d80c6371f0', '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:36.576567+00', '2026-12-24 23:03:36.764749+00', 'crashed', 'the solver process ended with signal: 9', 292500, 150, 450, '{0,0,0,1,1}', false, NULL, NULL, NULL, NULL, NULL, NULL),
	(1, '274d61ed-1624-4e42-aa53-2141262ed53c', '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:37.095404+00', '2026-12-24 23:03:37.278209+00', 'crashed', 'the solver process ended with signal: 11', NULL, NULL, NULL, NULL, false, NULL, NULL, NULL, NULL, NULL, NULL);


--
-- Data for Name: instance_sets; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.instance_sets OVERRIDING SYSTEM VALUE VALUES
	(1, 'small', '2026-12-24 23:03:31.902257+00'),
	(2, 'rules', '2026-12-24 23:03:31.952785+00'),
	(3, 'unproved@4b44878faeaa', '2026-12-24 23:03:39.42724+00'),
	(4, 'small@d9cf7eb53e45', '2026-12-24 23:03:50.818601+00');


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
	(8, 2, 'rules-6', 'rules', 2, 5, 12, 0, '\x5e8e4f23bec35db82ba543d5980f4151816ebf3d44bf7255fe02ea0ca22ccb41', '\x65e38662fec59059a913c920acc3c78d2361a3d925a92773ddb5f1e5fc04377e', '\x010303020202', NULL),
	(9, 2, 'rules-7', 'rules', 5, 79, 363161, 0, '\x52f22483f4104250e8df3f92419880824c877a34b0d7efc67b0a0e20fbe0b0c4', '\xffa66802bafcd595692d85a29e08a0edd0b195eb7fdceb2727b8a5df15bd452a', '\x0267f7d972e258e6b165b08cde867c53578c8700ce0026008a011b00250027000c0006009500b800fd00f1004f0034010100a8002801050059005c004d004900a4009d0037010800970041006a00490118001100a2011c006a005c009a00de011400510019007f0082002100e500dd011a0081011600e1011400e9000600cb00ae0058008500f9000d00d60125000a002000b601290047004100470085008e', NULL),
	(10, 2, 'rules-8', 'rules', 12, 46, 48512019, 0, '\x14d28bf30e9cc5e67660f1e4e08d518f37fdb882dbae96c4bec2a50cf1aa55b8', '\xb1beab1162943712b2c56395133010436a306b241cee0e786693058845808bdc', '\x03100f9a0f9a67107bd20f6ff10fb9d1103b140f46140f9d2b1050f10fe4ad1042b5108e741022ab10a1be10897910b8bc0fb5d20fbc4c0fe27f103fba10a1f71037680fb57b10af3a1015510feec410612d107b3a10b7191090cb0fcf2a108d360fb29e0f5aed0f66e210483c108ca30fff040f93e51048340faa9e0fe1e40fdb3110a4d60fdba0105d09', NULL),
	(11, 2, 'rules-9', 'rules', 7, 33, 920397181641, 0, '\xbfaf9b46d180201928e37f299d611db61bc8f5353cfd88a324b20a26ec2cf769', '\xcf406287e50b67140b0b931bd5b2beb4e3c5f36bb71afc9035eab72d2d991d5a', '\x050099901c0507cdf8440505a2a7ae2008ee52bdb70212093d2700de3a5db60073f7ba8f0747fc816b0344c5b4770b2f429ce6024a5012dd052adf559b05f3b37f3308a81aa40b0e4b63e0f00ab3df44a50f7f1a355f001d3b99400c4fdf8e1b0d57e54acd06cbd3f5e1034227de2206fa0b851900f9bddea60039b21c960465b675ce05f5bb918907d50e009807736a947b0c07dbf9250acdaaac44016d21f4ce09bcc99ae9', NULL),
	(12, 2, 'rules-10', 'rules', 3, 33, 34008414837, 0, '\x93fba27c20ae899503970c13f8e1194b6a02b58f95214bd4cacbaa3827307ace', '\x21b9fa0df0f6e89fb9df1cf675225f6964ecb7472cc6a6cbd2dd142a124d712e', '\x05001b3062c9003ce4eba3003b8c24440034f5cd4b00390327ec0028230c900031f83e46003445de7c003e381b3000117d3957001e199e050029fe3e3f003ba738be001124b7cf003afd628300104548ef0031c63de1002a9ac46f00377afabb001b3fe1f400136a9ab4003f530aa2002954c6fa0039cd0b5a002a858783001c377941001a2fff2b001e368cfa0015dc609a0037227142002cec7d4d00328fbe02029a9debb5', NULL),
	(13, 2, 'rules-11', 'rules', 9, 40, 9077458776159, 0, '\xedfd70a4863fa0e0f084ca14d6c3e32a68486e98bfb18d2d21511a4e6d726e8d', '\x4328826e0dfb798d4cef0cb138d1b13b05d06916f1d533d170d55dddd52644b1', '\x05eb6a1a0e84dbd65956aab8b249b39ea6caa6ff5a958fafdc4d8098b5d1526b336fa8045e378d65825d1bf4ef775474876cbd4d58ae491040689ff22f3cf8029e4c35eb0bf1672c527b066e26db5dc34421988d247c2201f0a5301e7be9a9d418f4c00bd718cbe485e312b7cec44111328f835b108e4f63430e9920f8a80dc96e347d0b55a894d90907ffecd8097939a51e07593c13ae07685bc00f06d694a66a0525368ff00482495a0b045e613dde0415444bc80359de2810030a8acdb102ba05e427027450207f', NULL),
	(14, 2, 'rules-12', 'rules', 23, 70, 1605502, 0, '\x1a0afa5de27f141ecf672176d1f135f423df84a20bbf60f56a37aa15e2d3ff70', '\x96b8083df5784bb80d36cfce271134f00b55c1df15cb2375992751372a24e158', '\x0219330fc61a642c12335b976b91b16ad554f96ade88f24e634d042aa46b33383d2d6c1a035fee7bc2684450841de07ef379d96ff56b765adf66fb80864c91947c34951df8670c2cae92f63bb59aa48c6866ea2eb9152b8a92452f71bb3c59755149f129254f34658a63dc4e6385b8883e6e3a8dbc413a7e36806b75bb9a622e738c9f53d62fae35fe12ae6fe9', NULL),
	(15, 3, 'unproved', 'unproved', 40, 190, 19934331685, 0, '\x9ab27cbadd3c6bda4613f20e7872452fde07fcac38b9558e2ff584949cb74fbf', '\x72cc8443599eceb93ba4015c84cae48b7f880249eeba40c7f19b76830677adc0', '\x04063745d80651a9fb067d91b105fd4de2066d140b0635a2ea06032741061e08680612dc1006550ed9066df5e80635006506575a59068114e9060ffbfe0688cecf0635b52305f93c73062d5c9a065e5d96063d6d2806247d8206599329061ebcd206084b1e061967420667c1c00616505c0617bb8905f6555105f73d33062b7fee062d0ac60620569106207fba063ff0e706462c740628cb69067feb8c062a4d6e062462d6062847aa0657fbef06425e6d05fb66a0065257f10660185306205d18061b2db806396a2d06068dff064ad56a064306de068bee5a05f6beb7068e7313064c61680606c7d806453a670650d94e06443b3a0670f31d0646b8d106252e4c06711220066ed9450622f7340604789c0637762105fbbb8406516f8f065d60d105fa8112068270950661194306539f4406563a7b0689facf05f833f60669cd280601d74e062431bd0628303e061459210634e08b066c3417064e0a68067913f00650b4ba067c33db06361b96066c5e5206118a5a068cdbbb0653e83006419ebb05ff41af0664b88f060d3890062b402a064d1bc506792d1b0652b606061bd126064ce896063c73ba06816f8f060d731e0645ddbf0646facd0644423a0623502e0609e5ab061bfd3706450f840671bae8061f3afe06024eea060a9aad067e7678065dc94705fe06c70632a317068deec6064de66e0635eeb0066a87770661d949061b28f1060423d405fe416a06743b39064b6e2a062ae2e006174e270686466c0617deac065fd14406112d24062118d80665200206555dc5061c15f10604ec9706619071064159dc061a06d70669e2f506213795067b8f870669fc320672d8fc064735ef06708386063c083106406175066e3837065d3fbe061b62700612b1c10656641e067e01e30623cde90675b498064c878b0623fd5d060cb2b50673cbab063b971d0679c3c30682315006769a1b065260e0060608e50650f013068c465f05feaa190644234b0652eadd06851039063dc6eb067236dd0639aec306411ae3064cf00c06239cf7068a873005f8d7f3066f4cfa0681e898', NULL),
	(16, 4, 'named', 'small', 2, 5, 750, 2, '\xaf379d50a51d06c2fc6856913864e242e22a64d9489339787245a4a0240c570e', '\xeef436ea924782c93d330d9bb7bfe60990870ced06a978d93f2c28b1dc465fc5', '\x0196e14bc864', '{mill,drill,"grind, é",weld,paint}');


--
-- Data for Name: more_sets; Type: TABLE DATA; Schema: store; Owner: -
--



--
-- Data for Name: results; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.results VALUES
	(2, '3f799560-6564-40d4-af4a-ae6a269e013f', '2026-12-24 23:03:37.725203+00', 0.5, 0.5, 0, 0, 150, 450, 0.282842712474619, 0.282842712474619, 0.282842712474619, 150, NULL, false, 'optimal', NULL, 292500, NULL, '{0,0,0,1,1}', NULL, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(3, '3b7f9be4-8f5e-43d2-bcc3-9cbe3f3d4e36', '2026-12-24 23:03:38.05833+00', 65, 0.2, 0, 0, 150, 450, 0.282842712474619, 0.282842712474619, 0, NULL, NULL, false, 'feasible', 'overrun', 292500, 281250, '{0,0,0,1,1}', NULL, true, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(4, 'd12140d3-0007-4e8e-a34b-223b8ea29326', '2026-12-24 23:03:38.411435+00', 2, 2, 1100000000, 0, NULL, NULL, NULL, NULL, 0, 0, NULL, false, 'no_solution', 'memory_limit', NULL, 281250, NULL, NULL, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(5, 'c4e5730a-dee3-402b-9fba-1370faa7f2f7', '2026-12-24 23:03:38.832625+00', 60, 60, 0, 0, 150, 450, 0.282842712474619, 0.282842712474619, 0, NULL, NULL, false, 'feasible', NULL, 292500, 281250, '{0,0,0,1,1}', NULL, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(54, 'd314c453-c098-47b5-bab9-88f820750454', '2026-12-24 23:03:39.473566+00', 0.000103835, 0.000112, 11780096, 0, 0, 375, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 281250, 281250, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(55, '4d54d8bf-c820-4708-afe3-30a059330a5d', '2026-12-24 23:03:39.51084+00', 1.6795e-05, 1.9e-05, 12099584, 0, 0, 375, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 281250, 281250, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(59, '4d54d8bf-c820-4708-afe3-30a059330a5d', '2026-12-24 23:03:39.51084+00', 1.0556e-05, 1.2e-05, 12099584, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(56, '19d2e839-7343-4ff1-baa8-db22cbf4508e', '2026-12-24 23:03:39.51084+00', 0.00343226, 0.002471, 1990656, 0, 150, 450, 0.282842712474619, 450, 375, NULL, 375, false, 'feasible', NULL, 292500, NULL, '{0,0,0,1,1}', NULL, false, NULL, NULL, 'dealing with seed 0
', '{1.3661e-05}', '{450}', NULL, NULL, NULL),
	(57, '19d2e839-7343-4ff1-baa8-db22cbf4508e', '2026-12-24 23:03:39.553947+00', 0.002227643, 0.002816, 2101248, 0, 0, 375, 0, 375, 375, NULL, 375, false, 'optimal', NULL, 281250, NULL, '{0,0,1,1,1}', NULL, false, NULL, NULL, 'dealing with seed 1
', '{0.000800204,0.002086001}', '{450,375}', NULL, NULL, NULL),
	(58, 'ef2c0010-57bf-450b-b194-72df67738a58', '2026-12-24 23:03:39.553947+00', 3.2879e-05, 3.7e-05, 12099584, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(9, 'f377c09c-ec6f-4753-9ae7-f6edbb472fa9', '2026-12-24 23:03:39.553947+00', 4.146e-06, 5e-06, 12099584, 0, 0, 375, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 281250, 281250, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(10, 'f377c09c-ec6f-4753-9ae7-f6edbb472fa9', '2026-12-24 23:03:39.553947+00', 1.4141e-05, 3.4e-05, 12099584, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(11, 'f377c09c-ec6f-4753-9ae7-f6edbb472fa9', '2026-12-24 23:03:39.553947+00', 3.936e-06, 5e-06, 12099584, 0, 0, 375, 0, 0, 0, 0, NULL, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(12, 'a0740896-59a0-482b-80c2-34551d84d0ac', '2026-12-24 23:03:39.553947+00', 0.002026983, 0.00203, 14962688, 1, 0, 375, 0, 0, 0, 0, NULL, false, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', NULL, false, NULL, NULL, 'Running HiGHS 1.16.0 (git hash: n/a): Copyright (c) 2026 under MIT licence terms
Includes third-party software components, see THIRD_PARTY_NOTICES.md for full details
MIP has 13 rows; 15 cols; 36 nonzeros; 15 integer variables (10 binary)
Coefficient ranges:
  Matrix  [1e+00, 9e+00]
  Cost    [1e+00, 1e+00]
  Bound   [1e+00, 2e+01]
  RHS     [1e+00, 2e+01]
Presolving model
13 rows, 15 cols, 36 nonzeros 0s
8 rows, 10 cols, 26 nonzeros 0s
6 rows, 8 cols, 30 nonzeros 0s
5 rows, 6 cols, 19 nonzeros 0s
4 rows, 5 cols, 18 nonzeros 0s
4 rows, 4 cols, 14 nonzeros 0s
Presolve reductions: rows 4(-9); columns 4(-11); nonzeros 14(-22) 
Objective function is integral with scale 1

Solving MIP model with:
   4 rows
   4 cols (0 binary, 4 integer, 0 implied int., 0 continuous, 0 domain fixed)
   14 nonzeros
   Thread count: 2 available cores, 2 logical processors, using up to 1 workers across 1 threads.

Src: B => Branching; C => Central rounding; F => Feasibility pump; H => Heuristic;
     I => Shifting; J => Feasibility jump; L => Sub-MIP; P => Empty MIP; R => Randomized rounding;
     S => Solve LP; T => Evaluate node; U => Unbounded; X => User solution; Y => HiGHS solution;
     Z => ZI Round; l => Trivial lower; p => Trivial point; u => Trivial upper; z => Trivial zero

        Nodes      |    B&B Tree     |            Objective Bounds              |  Dynamic Constraints |       Work      
Src  Proc. InQueue |  Leaves   Expl. | BestBound       BestSol              Gap |   Cuts   InLp Confl. | LpIters     Time

 J       0       0         0 100.00%   -inf            0                  Large        0      0      0         0     0.0s
         1       0         1 100.00%   0               0                  0.00%        0      0      0         0     0.0s

Solving report
  Status            Optimal
  Primal bound      0
  Dual bound        0
  Gap               0% (tolerance: inf)
  P-D integral      0.00
  Solution status   feasible
                    0 (objective)
  Timing            0.00
                    0.00 (Presolve)
                    0.00 (Solve)
                    0.00 (Postsolve)
  Max sub-MIP depth 0
  Nodes             1
  Repair LPs        0
  LP iterations     0
', '{0.001841166}', '{0}', NULL, NULL, NULL),
	(13, 'a0740896-59a0-482b-80c2-34551d84d0ac', '2026-12-24 23:03:39.553947+00', 0.012389189, 0.007349, 14970880, 1, 0, 375, 0, 0, 0, NULL, NULL, false, 'optimal', NULL, 281250, 281250, '{0,0,1,1,1}', NULL, false, NULL, NULL, 'MIP has 35 rows; 14 cols; 78 nonzeros; 12 integer variables (10 binary)
Coefficient ranges:
  Matrix  [1e+00, 2e+01]
  Cost    [1e+00, 1e+00]
  Bound   [0e+00, 0e+00] (continuous)
  Bound   [1e+00, 2e+01] (non-continuous)
  RHS     [1e+00, 7e+01]
Presolving model
35 rows, 14 cols, 78 nonzeros 0s
30 rows, 9 cols, 68 nonzeros 0s
30 rows, 6 cols, 62 nonzeros 0s
Presolve reductions: rows 30(-5); columns 6(-8); nonzeros 62(-16) 
Objective function is integral with scale 1

Solving MIP model with:
   30 rows
   6 cols (0 binary, 4 integer, 2 implied int., 0 continuous, 0 domain fixed)
   62 nonzeros
   Thread count: 2 available cores, 2 logical processors, using up to 1 workers across 1 threads.

Src: B => Branching; C => Central rounding; F => Feasibility pump; H => Heuristic;
     I => Shifting; J => Feasibility jump; L => Sub-MIP; P => Empty MIP; R => Randomized rounding;
     S => Solve LP; T => Evaluate node; U => Unbounded; X => User solution; Y => HiGHS solution;
     Z => ZI Round; l => Trivial lower; p => Trivial point; u => Trivial upper; z => Trivial zero

        Nodes      |    B&B Tree     |            Objective Bounds              |  Dynamic Constraints |       Work      
Src  Proc. InQueue |  Leaves   Expl. | BestBound       BestSol              Gap |   Cuts   InLp Confl. | LpIters     Time

 J       0       0         0 100.00%   -inf            0                  Large        0      0      0         0     0.0s
         1       0         1 100.00%   0               0                  0.00%        0      0      0         0     0.0s

Solving report
  Status            Optimal
  Primal bound      0
  Dual bound        0
  Gap               0% (tolerance: inf)
  P-D integral      0.01
  Solution status   feasible
                    0 (objective)
  Timing            0.01
                    0.00 (Presolve)
                    0.01 (Solve)
                    0.00 (Postsolve)
  Max sub-MIP depth 0
  Nodes             1
  Repair LPs        0
  LP iterations     0
', '{0.01114964}', '{0}', NULL, NULL, NULL),
	(14, 'a0740896-59a0-482b-80c2-34551d84d0ac', '2026-12-24 23:03:39.591542+00', 0.012103472, 0.007826, 14999552, 1, 0, 375, 0, 0, 0, 0, NULL, false, 'optimal', NULL, 281250, 281250, '{0,0,1,1,1}', NULL, false, NULL, NULL, 'MIP has 41 rows; 17 cols; 92 nonzeros; 15 integer variables (10 binary)
Coefficient ranges:
  Matrix  [1e+00, 2e+01]
  Cost    [1e+00, 1e+00]
  Bound   [0e+00, 0e+00] (continuous)
  Bound   [1e+00, 2e+01] (non-continuous)
  RHS     [1e+00, 7e+01]
Presolving model
41 rows, 17 cols, 92 nonzeros 0s
36 rows, 12 cols, 82 nonzeros 0s
30 rows, 6 cols, 62 nonzeros 0s
Presolve reductions: rows 30(-11); columns 6(-11); nonzeros 62(-30) 
Objective function is integral with scale 1

Solving MIP model with:
   30 rows
   6 cols (0 binary, 4 integer, 2 implied int., 0 continuous, 0 domain fixed)
   62 nonzeros
   Thread count: 2 available cores, 2 logical processors, using up to 1 workers across 1 threads.

Src: B => Branching; C => Central rounding; F => Feasibility pump; H => Heuristic;
     I => Shifting; J => Feasibility jump; L => Sub-MIP; P => Empty MIP; R => Randomized rounding;
     S => Solve LP; T => Evaluate node; U => Unbounded; X => User solution; Y => HiGHS solution;
     Z => ZI Round; l => Trivial lower; p => Trivial point; u => Trivial upper; z => Trivial zero

        Nodes      |    B&B Tree     |            Objective Bounds              |  Dynamic Constraints |       Work      
Src  Proc. InQueue |  Leaves   Expl. | BestBound       BestSol              Gap |   Cuts   InLp Confl. | LpIters     Time

 J       0       0         0 100.00%   -inf            0                  Large        0      0      0         0     0.0s
         1       0         1 100.00%   0               0                  0.00%        0      0      0         0     0.0s

Solving report
  Status            Optimal
  Primal bound      0
  Dual bound        0
  Gap               0% (tolerance: inf)
  P-D integral      0.01
  Solution status   feasible
                    0 (objective)
  Timing            0.01
                    0.00 (Presolve)
                    0.01 (Solve)
                    0.00 (Postsolve)
  Max sub-MIP depth 0
  Nodes             1
  Repair LPs        0
  LP iterations     0
', '{0.011037923}', '{0}', NULL, NULL, NULL),
	(15, '07891772-5cf4-4565-af80-db8b1b5f8618', '2026-12-24 23:03:39.591542+00', 2.5768e-05, 2.7e-05, 14999552, 0, 0, 6, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 72, 72, '{0,0,1,1,1}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(16, '07891772-5cf4-4565-af80-db8b1b5f8618', '2026-12-24 23:03:39.591542+00', 1.4211e-05, 1.6e-05, 14999552, 0, 0, 6, 0, 6, 6, NULL, 6, true, 'optimal', NULL, 72, NULL, '{0,0,1,1,1}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(17, '07891772-5cf4-4565-af80-db8b1b5f8618', '2026-12-24 23:03:39.591542+00', 6.64e-06, 9e-06, 14999552, 0, 0, 6, 0, 0, 0, 0, NULL, true, 'optimal', NULL, 72, NULL, '{0,0,1,1,1}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(18, '07891772-5cf4-4565-af80-db8b1b5f8618', '2026-12-24 23:03:39.591542+00', 0.005981221, 0.00193, 15564800, 399, 16062293, 131496104034, 0.00010591187399672331, 0.00010591187399672331, 0.00010591187399672331, NULL, NULL, true, 'optimal', NULL, 121018710475743165462723, 121018710475743165462723, '{0,4,2,1,4,6,2,0,6,2,5,4,3,5,5,0,1,3,4,2,6,4,3,5,1,5,1,3,6,0,6,6,3}', '{"version":2,"steps":[{"cover":{"exponent":-6,"grain":0,"kinds":[-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971,-1298634767971],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(19, '07891772-5cf4-4565-af80-db8b1b5f8618', '2026-12-24 23:03:39.591542+00', 0.002041735, 0.002043, 15720448, 477, 29968086, 131494066948, 0.0001890195981359287, 131494066948, 131494066948, NULL, 131494066948, true, 'optimal', NULL, 121018710899500266008559, NULL, '{1,5,4,2,0,2,5,1,3,2,6,5,6,2,3,1,4,3,6,0,6,6,3,2,4,0,3,4,5,1,0,4,5}', '{"version":2,"steps":[{"cover":{"exponent":0,"grain":0,"kinds":[66539422902,61376868423,57291708964,52862147954,51653953660,48020024381,46382676891,45949916156,41804524096,38340627726,37162546018,33621725167,33502860124,31983625170,31254991042,29947352176,29171959096,25580036320,25545952906,24186223991,22176605426,18868815141,14021198798,13977300345,9819185716,8875019390,6108398629,4172459517,3710856461,2558847836,1928104422,950463469,472934551],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(20, '07891772-5cf4-4565-af80-db8b1b5f8618', '2026-12-24 23:03:39.591542+00', 0.001457734, 0.001436, 15589376, 323, 16062293, 131496104034, 0.00010591187399672331, 16062293, 16062293, 16062293, NULL, true, 'optimal', NULL, 121018710475743165462723, NULL, '{1,3,0,5,3,6,0,1,6,0,4,3,2,4,4,1,5,2,3,0,6,3,2,4,5,4,5,2,6,1,6,6,2}', '{"version":2,"steps":[{"cover":{"exponent":0,"grain":0,"kinds":[66529398114,61366843635,57281684176,52852123166,51643928872,48009999593,46372652103,45939891368,41794499308,38330602938,37152521230,33611700379,33492835336,31973600382,31244966254,29937327388,29161934308,25570011532,25535928118,24176199203,22166580638,18858790353,14011174010,13967275557,9809160928,8864994602,6098373841,4162434729,3700831673,2548823048,1918079634,940438681,462909763],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(21, '07891772-5cf4-4565-af80-db8b1b5f8618', '2026-12-24 23:03:39.591542+00', 0.001869669, 0.001873, 15654912, 21, 7, 134, 0.06514877505341744, 0.06514877505341744, 0.06514877505341744, NULL, NULL, true, 'optimal', NULL, 223428, 223428, '{7,2,5,12,9,2,5,1,0,9,4,5,12,7,4,6,0,8,9,8,10,12,11,1,6,3,10,11,11,3,10}', '{"version":1,"steps":[{"cap":{"measure":{"jobs_from":10},"above":false,"limit":2,"at_most":8}},{"cap":{"measure":{"jobs_from":35},"above":false,"limit":2,"at_most":12}},{"prices":{"exponent":18,"grain":0,"kinds":[8787498,10622506,6952490,4034720,4596049,5382481,5943810,5419522,3137164,330517,891846,1678278,3026040,3812472,2575834,1792257,1079908,555620,-416019,-1726739,108269,370413,1156845,1456030,1381948,-113979],"caps":[675308,937452]}},{"prices":{"exponent":18,"grain":0,"kinds":[8080858,9915866,6245850,4037018,4561306,4823450,5242880,5505024,3145728,1048576,1468006,1730150,3040870,3827302,3715622,2929190,2142758,1618470,307750,-1002970,734003,996147,1258291,1265114,1002970,-569894],"caps":[0,1709681]}},{"prices":{"exponent":18,"grain":0,"kinds":[8886322,10721330,7051314,4370982,4895270,5681702,6205990,6074918,3555103,904217,1428505,2214937,3525657,4312089,3394585,2840851,1923347,1399059,321037,-989683,845325,1107469,1893901,2156045,1762829,160518],"caps":[262144]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(22, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.591542+00', 0.000736559, 0.000739, 15654912, 4, 12, 134, 0.08729349133314593, 134, 134, NULL, 134, true, 'optimal', NULL, 223486, NULL, '{6,1,11,10,9,1,11,0,0,9,5,11,10,2,5,3,12,6,9,7,4,10,8,8,3,2,4,7,12,12,4}', '{"version":1,"steps":[{"prices":{"exponent":28,"grain":0,"kinds":[193870052,193870052,175694734,145402539,145402539,145402539,145402539,145402539,121168782,96935026,96935026,96935026,96935026,96935026,90876587,84818148,78759708,66642830,66642830,48467513,48467513,48467513,48467513,42409074,42409074,30292196],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(23, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.591542+00', 0.002432357, 0.00237, 15654912, 24, 7, 134, 0.08034978442626668, 7, 7, 7, NULL, true, 'optimal', NULL, 223466, NULL, '{3,2,11,9,5,2,8,1,0,5,6,7,9,3,6,11,0,8,5,4,10,9,12,1,7,11,10,12,12,4,10}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":127,"at_most":0}},{"prices":{"exponent":28,"grain":0,"kinds":[-184313077,198648539,-172025539,-155642154,-143354616,-131067077,-131067077,-131067077,-122875385,-114683692,-114683692,-102396154,-90108616,-90108616,-81916923,-81916923,-81916923,-81916923,-73725231,-61437692,-53246000,-53246000,-49150154,-49150154,-40958462,-40958462],"caps":[0]}},{"prices":{"exponent":28,"grain":0,"kinds":[193870052,193870052,175694734,145402539,145402539,145402539,145402539,145402539,121168782,96935026,96935026,96935026,96935026,96935026,90876587,84818148,78759708,66642830,66642830,48467513,48467513,48467513,48467513,42409074,42409074,30292196],"caps":[0]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(24, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.591542+00', 8.182e-06, 1e-05, 15654912, 0, 5, 39, 0.10112587531821464, 0.10112587531821464, 0.10112587531821464, NULL, NULL, true, 'optimal', NULL, 4121, 4121, '{0,0,2,1,2,1}', '{"version":1,"steps":[{"crowding":{"jobs":5}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(25, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.591542+00', 2.033e-06, 4e-06, 15654912, 0, 5, 39, 0.10112587531821464, 39, 39, NULL, 39, true, 'optimal', NULL, 4121, NULL, '{0,0,2,1,2,1}', '{"version":1,"steps":[{"crowding":{"jobs":5}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(26, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.591542+00', 1.692e-06, 3e-06, 15654912, 0, 5, 39, 0.10112587531821464, 5, 5, 5, NULL, true, 'optimal', NULL, 4121, NULL, '{0,0,2,1,2,1}', '{"version":1,"steps":[{"crowding":{"jobs":5}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(27, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.628772+00', 0.002305899, 0.001775, 15654912, 24, 11, 511, 0.020952181905980572, 0.020952181905980572, 0.020952181905980572, NULL, NULL, true, 'optimal', NULL, 2542288, 2542288, '{9,2,1,8,3,0,8,2,5,0,6,6,6,9,5,7,3,4,5,1,7,8,4,7,0,4}', '{"version":1,"steps":[{"pair":[0,9]},{"cap":{"measure":{"jobs_from":142},"above":true,"limit":1,"at_most":8}},{"prices":{"exponent":17,"grain":0,"kinds":[25294812,22935516,23177575,23046503,19507559,20404978,20929266,21584626,19316233,19689364,17047839,17441055,15172662,15021505,14214988,12753111,10877934,8216324,9002756,8065168,6300977,3830694,42665049],"caps":[282229]}},{"prices":{"exponent":17,"grain":0,"kinds":[13878226,11708251,11766499,11635427,8096483,8810092,9334380,10365334,9176496,10003556,7987658,8380874,6758193,7060964,6219330,5872126,5076504,3494450,4280882,3363378,3304370,420786,31459333],"caps":[11334207]}},{"prices":{"exponent":17,"grain":0,"kinds":[25690112,24510464,23068672,23330816,23199744,19660800,20578304,21102592,21364736,18350080,19136512,19791872,17301504,17563648,15335424,15073280,14811136,12845056,10878976,8650752,9043968,7995392,6291456,4325376],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(28, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.628772+00', 0.00072385, 0.000593, 15654912, 5, 11, 509, 0.024420061835178718, 509, 509, NULL, 509, true, 'optimal', NULL, 2542328, NULL, '{0,3,2,6,5,1,6,4,9,8,7,1,3,0,9,5,4,1,9,2,8,6,7,1,7,8}', '{"version":1,"steps":[{"prices":{"exponent":27,"grain":0,"kinds":[71873833,71873833,67082244,67082244,67082244,62290655,62290655,62290655,62290655,57499066,57499066,57499066,52707477,52707477,47915889,43124300,43124300,38332711,33541122,28749533,28749533,23957944,19166355,14374767],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(29, '48aec99a-1164-4fa9-bf04-20a3c733b3a7', '2026-12-24 23:03:39.628772+00', 0.001187661, 0.001189, 15654912, 14, 10, 509, 0.025829148109638565, 10, 10, 10, NULL, true, 'optimal', NULL, 2542346, NULL, '{0,2,2,1,4,8,6,8,5,7,9,6,3,1,6,5,4,9,8,3,7,5,0,9,9,7}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":499,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":501,"at_most":0}},{"prices":{"exponent":27,"grain":0,"kinds":[68679440,68679440,68679440,68413241,12274749,12008550,59037107,59037107,59037107,12008550,49394774,49394774,39752441,39752441,30110108,30110108,30110108,20467775,10825442,1183108,1183108,-8459225,-18101558,-18101558],"caps":[0,0]}},{"cap":{"measure":"load","above":false,"limit":500,"at_most":0}},{"prices":{"exponent":27,"grain":0,"kinds":[39397508,39397508,68413241,68413241,60315176,-12119077,-12119077,40630432,36581399,16896655,16896655,57499066,37814323,33765290,-5604197,34998213,34998213,11264437,-16518372,4399295,4399295,-15285449,1583186,-18101558],"caps":[0,0,0]}},{"prices":{"exponent":27,"grain":0,"kinds":[39397508,36203116,33008723,33008723,33008723,-5856386,-5856386,-5856386,26619938,-12245172,23425546,21828349,18633957,18633957,12245172,9050779,9050779,4259190,-532399,-5323988,-6921184,-10115576,19166355,-18101558],"caps":[0,0,0]}},{"prices":{"exponent":27,"grain":0,"kinds":[71873833,71873833,67082244,67082244,67082244,62290655,62290655,62290655,62290655,57499066,57499066,57499066,52707477,52707477,47915889,43124300,43124300,38332711,33541122,28749533,28749533,23957944,19166355,14374767],"caps":[0]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(44, 'a5abb549-7139-4ff0-a2ad-cef3fb20139b', '2026-12-24 23:03:42.491033+00', 0.325372309, 0.200828, 33189888, 9131, 2874825877, 1011097407108, 0.0026240727716230054, 2874825877, 2874825877, 2874825877, NULL, true, 'optimal', NULL, 9155591208444712012509697, NULL, '{8,7,1,2,0,4,6,5,3,6,0,3,5,4,5,3,2,3,4,1,2,4,6,5,5,1,1,6,6,7,6,2,7,0,3,5,0,4,2,7}', '{"version":2,"steps":[{"fill":[[0,26,36,38],[0,28,31,38],[0,28,32,36],[0,29,31,38],[0,29,32,36],[0,29,33,35],[0,30,31,36],[0,30,36,37,38],[0,31,33,36,38],[0,31,34,35,38],[0,31,34,36,37],[0,32,33,35,37],[0,32,34,35,36]]},{"cover":{"exponent":0,"grain":0,"kinds":[-793355912265,-716455268357,-642451549432,-552408621565,-460515211439,-404749694509,-399991750690,-362823040360,-332291054011,-276723974874,-261949714167,-231667450386,-190453110553,-166979867631,-146152191451,-144384062759,-131018685055,-107276196994,-106590721678,-80483947756,-73953465350,-71197799406,-62789372243,-59304772904,-48772507012,-38879673731,-31906369722,-31652635737,-29460625173,-22189924507,-19456469686,-18854055561,-17627421811,-14483388603,-11801638098],"caps":[]}},{"cover":{"exponent":0,"grain":0,"kinds":[-793365822457,-716465178549,-642461459624,-552418531757,-460525121631,-404759604701,-400001660882,-362832950552,-332300964203,-276733885066,-261959624359,-231677360578,-190463020745,-166989777823,-146162101643,-144393972951,-131028595247,-107286107186,-106600631870,-80493857948,-73963375542,-71207709598,-62799282435,-59314683096,-48782417204,-40789192057,-38889583923,-31662545929,-29470535365,-19466379878,-18863965753,-17637332003,-14493298795,-13162436108,-11811548290],"caps":[]}},{"cover":{"exponent":0,"grain":0,"kinds":[-793383260825,-716482616917,-642478897992,-552435970125,-460542559999,-404777043069,-400019099250,-362850388920,-332318402571,-276751323434,-261977062727,-231694798946,-190480459113,-167007216191,-146179540011,-144411411319,-131046033615,-107303545554,-106618070238,-80511296316,-73980813910,-71225147966,-62816720803,-59332121464,-48799855572,-40806630425,-38907022291,-31679984297,-29487973733,-22217273067,-18881404121,-17654770371,-14510737163,-11828986658,-10659446650],"caps":[]}},{"cover":{"exponent":0,"grain":0,"kinds":[-793381411561,-716480767653,-642477048728,-552434120861,-460540710735,-404775193805,-400017249986,-362848539656,-332316553307,-276749474170,-261975213463,-231692949682,-190478609849,-167005366927,-146177690747,-144409562055,-131044184351,-107301696290,-106616220974,-80509447052,-73978964646,-71223298702,-62814871539,-59330272200,-48798006308,-40804781161,-38905173027,-31931869018,-29486124469,-19481968982,-18879554857,-17652921107,-14508887899,-13178025212,-11827137394],"caps":[]}},"level","level",{"cover":{"exponent":0,"grain":0,"kinds":[-793341502277,-716440858369,-642437139444,-552394211577,-460500801451,-404735284521,-399977340702,-362808630372,-332276644023,-276709564886,-261935304179,-231653040398,-190438700565,-166965457643,-146137781463,-144369652771,-131004275067,-107261787006,-106576311690,-80469537768,-73939055362,-71183389418,-62774962255,-59290362916,-48758097024,-40764871877,-38865263743,-31891959734,-31638225749,-19442059698,-18839645573,-17613011823,-14468978615,-11787228110,-10617688102],"caps":[]}},"level",{"cover":{"exponent":0,"grain":0,"kinds":[-793386886215,-716486242307,-642482523382,-552439595515,-460546185389,-404780668459,-400022724640,-362854014310,-332322027961,-276754948824,-261980688117,-231698424336,-190484084503,-167010841581,-146183165401,-144415036709,-131049659005,-107307170944,-106621695628,-80514921706,-73984439300,-71228773356,-62820346193,-59335746854,-48803480962,-40810255815,-38910647681,-31937343672,-31683609687,-29491599123,-19487443636,-17658395761,-14514362553,-11832612048],"caps":[]}},{"cover":{"exponent":0,"grain":0,"kinds":[-793362080995,-716461437087,-642457718162,-552414790295,-460521380169,-404755863239,-399997919420,-362829209090,-332297222741,-276730143604,-261955882897,-231673619116,-190459279283,-166986036361,-146158360181,-144390231489,-131024853785,-107282365724,-106596890408,-80490116486,-73959634080,-71203968136,-62795540973,-59310941634,-48778675742,-40785450595,-38885842461,-31912538452,-31658804467,-29466793903,-19462638416,-18860224291,-13158694646,-11807806828],"caps":[]}},{"cover":{"exponent":0,"grain":0,"kinds":[-793376450993,-716475807085,-642472088160,-552429160293,-460535750167,-404770233237,-400012289418,-362843579088,-332311592739,-276744513602,-261970252895,-231687989114,-190473649281,-167000406359,-146172730179,-144404601487,-131039223783,-107296735722,-106611260406,-80504486484,-73974004078,-71218338134,-62809910971,-59325311632,-48793045740,-40799820593,-38900212459,-31926908450,-31673174465,-29481163901,-19477008414,-18874594289,-14503927331,-10652636818],"caps":[]}},{"cover":{"exponent":0,"grain":0,"kinds":[-793391702063,-716491058155,-642487339230,-552444411363,-460551001237,-404785484307,-400027540488,-362858830158,-332326843809,-276759764672,-261985503965,-231703240184,-190488900351,-167015657429,-146187981249,-144419852557,-131054474853,-107311986792,-106626511476,-80519737554,-73989255148,-71233589204,-62825162041,-59340562702,-48808296810,-40815071663,-38915463529,-31942159520,-31688425535,-29496414971,-22225714305,-17663211609,-13188315714,-10667887888],"caps":[]}},{"cover":{"exponent":0,"grain":0,"kinds":[-793383621865,-716482977957,-642479259032,-552436331165,-460542921039,-404777404109,-400019460290,-362850749960,-332318763611,-276751684474,-261977423767,-231695159986,-190480820153,-167007577231,-146179901051,-144411772359,-131046394655,-107303906594,-106618431278,-80511657356,-73981174950,-71225509006,-62817081843,-59332482504,-48800216612,-40806991465,-38907383331,-31934079322,-31680345337,-29488334773,-22217634107,-18881765161,-11829347698,-10659807690],"caps":[]}}]}', true, NULL, NULL, '0.018 s: a schedule with range 2970907056
0.177 s: a schedule with range 2914405421
0.325 s: a schedule with range 2874825877
', '{0.018435697,0.176517304,0.325372309}', '{2970907056,2914405421,2874825877}', NULL, NULL, NULL),
	(47, 'e990deea-f12b-4031-ae79-92e6a4d80b58', '2026-12-24 23:03:42.497754+00', 0.060884869, 0.044176, 16670720, 66793, 119896, 7498701, 0.018967318319399323, 119896, 119896, 119896, NULL, true, 'optimal', NULL, 1107986636835494, NULL, '{8,7,7,15,11,1,14,9,19,13,17,5,13,6,2,16,8,5,5,10,4,17,1,12,19,2,3,6,12,0,0,15,12,11,3,7,17,2,9,10,14,18,18,9,16,0,4,18}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":7378805,"at_most":0}},{"prices":{"exponent":28,"grain":14,"kinds":[92682544,92682544,92682544,92682544,92682544,130883119,130883119,130883119,130883119,8140696,8140696,130883119,130883119,130883119,130883119,130883119,130883119,130883119,130883119,-76401151,130883119,-76401151,46341272,46341272,46341272,-76401151,-76401151,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575,-38200575],"caps":[0]}},{"prices":{"exponent":28,"grain":14,"kinds":[175855490,164217994,164217994,164217994,164217994,164217994,157752719,157752719,155166609,153873554,147408278,147408278,147408278,147408278,147408278,144822168,140943003,140943003,128012452,128012452,128012452,108616626,108616626,108616626,102151351,100858296,98272186,91806910,91806910,91806910,91806910,91806910,80169414,72411084,65945809,63359699,62066643,62066643,62066643,55601368,53015258,49136093,46549983,45256928,42670817,36205542,36205542,34912487],"caps":[0]}}]}', false, NULL, NULL, '0.009 s: a schedule with range 207582
0.027 s: a schedule with range 151086
0.044 s: a schedule with range 119976
0.061 s: a schedule with range 119896
', '{0.008673346,0.02675175,0.044455625,0.060884869}', '{207582,151086,119976,119896}', NULL, NULL, NULL),
	(48, 'bca83c04-81fb-4e28-9828-d47e79c413b5', '2026-12-24 23:03:42.497754+00', 0.076509022, 0.056357, 26103808, 0, 181219776, 11456951460, 0.013052533427574458, 0.013052533427574458, 0.013052533427574458, NULL, NULL, true, 'optimal', NULL, 385545986978882253705, 385545986978882253705, '{0,1,0,0,0,0,1,0,0,1,0,1,1,1,0,2,0,0,0,1,0,1,1,1,0,1,1,1,0,1,1,1,2}', '{"version":2,"steps":[{"fill":[[0],[0,30],[0,31],[0,32]]},"level","level","level",{"cover":{"exponent":0,"grain":0,"kinds":[-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58,-58],"caps":[]}}]}', false, NULL, NULL, '0.013 s: a schedule with nsswd 0.016439528484307103
0.028 s: a schedule with nsswd 0.016439528483796373
0.063 s: a schedule with nsswd 0.01643952848377495
0.070 s: a schedule with nsswd 0.016439528483764013
0.077 s: a schedule with nsswd 0.013052533427574458
', '{0.013101411,0.027672934,0.06278261,0.070176407,0.076509022}', '{0.016439528484307103,0.016439528483796373,0.01643952848377495,0.016439528483764013,0.013052533427574458}', NULL, NULL, NULL),
	(49, '88e78803-3a12-475b-a040-a327efbe2d58', '2026-12-24 23:03:42.497754+00', 0.058260514, 0.045529, 26177536, 0, 228244397, 11412219746, 0.016439528483756016, 11412219746, 11412219746, NULL, 11412219746, true, 'optimal', NULL, 385558823577726522881, NULL, '{1,0,1,0,0,0,1,1,0,0,1,0,1,0,0,1,1,1,0,0,1,1,1,0,1,0,1,0,0,1,1,0,2}', '{"version":2,"steps":[{"fill":[[0]]},{"cover":{"exponent":0,"grain":0,"kinds":[1062406815,1043864365,1021635488,1000814779,999040065,989684352,969739095,956508137,930806456,925004095,888524104,876994169,848281087,838352451,835075550,753696074,714785900,713394048,704527932,693421815,673385613,506891511,504995330,473397566,457171441,456155846,439353128,366764183,325753521,293419348,287619020,272976108],"caps":[]}}]}', false, NULL, NULL, '0.009 s: a schedule with makespan 11412220823
0.037 s: a schedule with makespan 11412220036
0.047 s: a schedule with makespan 11412219944
0.058 s: a schedule with makespan 11412219746
', '{0.008848317,0.037002458,0.047025137,0.058260514}', '{11412220823,11412220036,11412219944,11412219746}', NULL, NULL, NULL),
	(50, 'e7b828dc-8da6-4fda-b329-16ce1b8da02c', '2026-12-24 23:03:42.497754+00', 0.080888705, 0.048212, 26177536, 0, 181219776, 11456951460, 0.013052533427574458, 181219776, 181219776, 181219776, NULL, true, 'optimal', NULL, 385545986978882253705, NULL, '{1,0,1,1,1,1,0,1,1,0,1,0,0,0,1,2,1,1,1,0,1,0,0,0,1,0,0,0,1,0,0,0,2}', '{"version":2,"steps":[{"fill":[[0],[0,30],[0,31],[0,32]]},"level","level","level",{"cover":{"exponent":0,"grain":0,"kinds":[1062406811,1043864361,1021635484,1000814775,999040061,989684348,969739091,956508133,930806452,925004091,888524100,876994165,848281083,838352447,835075546,753696070,714785896,713394044,704527928,693421811,673385609,506891507,504995326,473397562,457171437,456155842,439353124,366764179,325753517,293419344,287619016],"caps":[]}}]}', false, NULL, NULL, '0.010 s: a schedule with range 228245474
0.018 s: a schedule with range 228244687
0.059 s: a schedule with range 228244595
0.079 s: a schedule with range 228244525
0.081 s: a schedule with range 181219776
', '{0.009526078,0.018258272,0.0588402,0.079474816,0.080888705}', '{228245474,228244687,228244595,228244525,181219776}', NULL, NULL, NULL),
	(30, '11722930-9396-487a-ba6a-1e637a204540', '2026-12-24 23:03:39.949901+00', 0.266817245, 0.235553, 51490816, 53333, 152, 69858, 0.0021046479075939387, 0.0021046479075939387, 0.0021046479075939387, NULL, NULL, true, 'optimal', NULL, 112071181236, 112071181236, '{14,15,9,3,7,18,0,21,7,20,19,1,22,2,14,18,19,15,5,13,13,11,20,0,12,21,5,8,10,9,15,10,1,19,12,13,17,6,3,14,6,16,10,4,5,11,19,20,3,8,17,2,16,11,4,7,6,1,18,16,2,9,15,17,8,22,12,21,20,22}', '{"version":2,"steps":[{"list":{"prices":{"exponent":19,"grain":0,"kinds":[47658224845,48670362829,47374506394,46176403456,45592556339,43846913229,44316989850,43277798605,43969858765,42706560614,42890533274,41932659098,41723887616,39113012019,39197946675,38394658816,39017539174,38575433318,37139146342,36138909696,36403150848,34443021517,35153300685,34999160013,33747369984,32904812954,32543499878,32944580198,32831333990,31301933466,31642353664,31660179456,31678005248,30915087565,29875136102,28537048269,27514791526,25322376397,24963422618,24359967130,23217045504,23448544870,22392759910,22489753190,22220505088,20951230054,19052416205,17887028838,17316367565,16546031206,14436243866,14471843021,15151687270,13611591270,13573816320,13476010394,13105548493,12360010957,12351832064,12209278157,11453700506,8341159936,8237796557,6985456026,7184921395,6003464602,4414950605,4158993203,3940574822],"caps":[]},"least":-82222697678}},{"cap":{"measure":{"among":[13,14,33]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[13,14,59]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[37,39,52]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[22,23,50]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[0,19,19]},"above":false,"limit":1,"at_most":22}},{"cap":{"measure":{"among":[33,39,59]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[8,21,21]},"above":false,"limit":1,"at_most":22}},{"cover":{"exponent":19,"grain":0,"kinds":[102559259813,144393704366,141106489463,137595141441,136972549441,134740141216,132665332234,130573947402,41396032224,128749758164,128193226452,126375257812,124773890973,119118729318,119203663974,116484242896,117189158192,115319547184,112838162937,-156897691832,109029281474,104136172428,104439473036,104304206732,101828589653,99887937621,99675338837,98418620501,98324248661,95896341791,95456202015,95480843551,95614536991,94055304479,91665408488,87794661041,84038208379,77793222724,77053523214,73977263374,72184793559,72230406615,69980424663,70583880151,68009172640,63693304682,59201013811,55037975805,54281428221,51648262598,48639968911,46324450959,47458223759,43081538393,42594736985,42111081305,41122344994,39516712994,40142712866,38427575531,36616946923,26853535358,26583002750,23593059144,22997467976,22216087569,18158360593,-76534509743,13293371812],"caps":[0,381419520,237169463,0,307118378628,0,182556990643]}},{"cap":{"measure":{"among":[25,45,52]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[16,34,64]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[34,54,64]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[11,56,63]},"above":false,"limit":1,"at_most":21}},"level",{"cover":{"exponent":19,"grain":0,"kinds":[10815580091,128416495391,125558788650,122392065599,121373814017,119786143525,117777179477,116108806069,116716638444,114245781373,113531836816,112191185551,110883138439,105975863442,106060798098,103504786388,104311178733,102789905564,99843673729,-65154012111,96653512206,93288519370,92752626761,92617360457,90863153634,88763000910,87738134885,88054987420,87960615580,85054084523,84935829466,84960471002,84975516160,83393640896,81595838590,78047162407,74840111287,69535978333,68145477566,66001088055,64471089243,64011283961,62641862387,62272094237,60462237906,56863843248,52705246880,49155433130,47952430871,45758276143,42756994069,41498272172,41728916749,38662945950,37736482205,37490066845,36571060148,35442745523,35567380956,34439412743,32346731149,24015298316,23995782609,20809113225,20859969161,19111407784,15948354785,14316686172,11786411317],"caps":[0,522181471,0,0,279184924429,0,700612632,231557420,127650063,0,0]}},{"cap":{"measure":{"among":[25,45,52]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":"load","above":false,"limit":69737,"at_most":0}},{"cap":{"measure":{"among":[17,46,68]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[10,20,61]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[4,55,56]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"jobs_from":18714},"above":true,"limit":2,"at_most":1}},{"cover":{"exponent":19,"grain":0,"kinds":[53332883275,53350184779,51596225067,50541938054,49276690516,47700955746,48898160603,47709376004,48401436164,47172291190,47055849123,45771139423,45719338747,42956780837,43095356639,41758737526,42782453187,42540164846,40914110680,39426514899,39884815919,37658425038,38926257258,38790990954,36848610201,35479059879,35887923860,36289004180,36194632340,33514217852,34499418511,34577701192,34711394632,34221182902,32193590085,31530929054,29837688937,28426892107,26757644676,26871385766,25356223974,25382428572,24467412770,24756247777,23684109345,22747530450,20815938492,19175815232,18399859190,17778911473,15143192257,15174909792,16726464930,14197683313,14708569552,14873720272,14162291984,13089918924,12431690604,12897208216,11917346923,9048435429,8777902821,7072203232,7463322080,5445584448,4350015498,3730133510,3933978828],"caps":[0,673314133,1299652469,625082087,0,146306880,0,304354646,0,2901298,442584633]}},{"cover":{"exponent":19,"grain":0,"kinds":[27999457038,28088061710,26383503466,25728963014,25024451014,23052079558,25858757410,24464151330,25156211490,24457630846,24170321022,23199208574,23349450202,21460342582,21743458102,20674599059,21698140307,22354155667,20401871343,19738549067,20167154507,18300460199,20165483687,20030217383,18164833795,17817099779,17761656323,18162736643,18068364803,15797444447,17197424479,17500462943,17634156383,16585482427,15637438651,15351734807,14509237107,14282646735,12171109931,13220341291,11965097863,11732576135,11155859335,11754989447,10379028707,11289225791,9551113115,9462541559,8427859191,8523443795,6077280175,6131150767,8446930863,6278902027,6616019211,6781169931,6329660007,5570884199,5337182823,5631832679,4758008772,3746854524,3476321916,2523592664,2986014680,1084062004,507214132,600308368,686193644],"caps":[153354240,0,2036956836,405143552,0,579862528,0,0,0,0,483262464]}},{"cover":{"exponent":19,"grain":0,"kinds":[143588792359,143793521877,140563858335,137561379666,135718626053,133883212472,130999628472,129704953663,130397013823,127686019497,127125862284,125663405423,124043741300,118497357901,118582292557,116273822817,116538162891,114732594157,112527290445,108457282270,108329286753,104177331374,103848256570,103712990266,101867951548,99295675914,98578895080,98979975400,98885603560,95583726766,94888787968,94913429504,94929059222,93463694046,91488612120,87672230738,83718416654,77705387259,76657434469,74046569259,72268827358,71943096127,69900381049,69739355387,67732351246,63541608448,59116706758,54988087141,53860195270,51207851955,47602481654,47210116386,47142938276,42892476107,42355179829,42213622069,40947496226,39836520062,38824881635,38523584203,36738383563,27078288133,26892007617,23198200813,23249056749,21456377586,17692187590,15912991531,13419141468],"caps":[331795166,0,189544950,0,696556637226,200960580,951721211]}}]}', false, NULL, NULL, '0.034 s: a schedule with nsswd 0.003259653115597793
0.046 s: a schedule with nsswd 0.002988750272276149
0.061 s: a schedule with nsswd 0.002575513088581144
0.069 s: a schedule with nsswd 0.002522129456896656
0.094 s: a schedule with nsswd 0.0023218150050372277
0.134 s: a schedule with nsswd 0.0023138461708587894
0.214 s: a schedule with nsswd 0.0023042471924982605
0.226 s: a schedule with nsswd 0.0022000924459817006
0.261 s: a schedule with nsswd 0.002143776220462661
0.267 s: a schedule with nsswd 0.0021046479075939387
', '{0.033568537,0.045762735,0.061094862,0.069404125,0.094371374,0.134289982,0.213628544,0.225640741,0.261059978,0.266817245}', '{0.003259653115597793,0.002988750272276149,0.002575513088581144,0.002522129456896656,0.0023218150050372277,0.0023138461708587894,0.0023042471924982605,0.0022000924459817006,0.002143776220462661,0.0021046479075939387}', NULL, NULL, NULL),
	(31, '94d0b782-2128-45d0-bf3a-48ae8d982419', '2026-12-24 23:03:40.076502+00', 0.174219907, 0.103779, 55562240, 21, 182, 69849, 0.003207802662656507, 69849, 69849, NULL, 69849, true, 'optimal', NULL, 112071209792, NULL, '{9,17,19,7,18,21,0,9,13,14,18,22,12,6,13,17,20,19,4,11,3,13,4,0,12,14,11,20,19,6,21,2,5,3,2,21,4,15,8,10,15,1,2,3,7,10,22,19,12,11,16,6,1,5,22,20,15,5,16,1,16,8,17,17,9,18,7,14,10,7}', '{"version":1,"steps":[{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,297819077,291263562,288864013,286007618,278760182,276245312,276001366,271872012,269525688,267565243,262637518,252258693,252258693,248501913,248120468,243245969,238983553,230542996,230134939,222900809,220053285,220053285,216513839,211240154,210038161,209794215,209794215,204351984,202391539,202391539,202338315,199384341,195215069,187359983,178404920,166575719,163794726,157895650,155039255,153713072,150661520,150111531,144811233,135590045,127468836,118158940,116832757,109944588,104662031,102036277,100368568,93134438,91173993,90606262,88539368,86578923,85731763,82866497,79859299,58285534,58285534,51397365,50430449,48470004,40854429,35607356,29992145],"caps":[]}}]}', true, NULL, NULL, '0.051 s: a schedule with makespan 69906
0.174 s: a schedule with makespan 69849
', '{0.051293233,0.174219907}', '{69906,69849}', NULL, NULL, NULL),
	(32, '4f47b250-f1d6-4624-8dee-842bb4724ee0', '2026-12-24 23:03:42.062075+00', 1.38487881, 1.213658, 58544128, 114789, 123, 69850, 0.0024733231929746063, 123, 123, 123, NULL, true, 'optimal', NULL, 112071189460, NULL, '{17,10,14,1,12,13,3,19,12,1,17,5,9,22,10,2,14,10,11,10,4,17,4,3,1,19,7,20,11,22,13,8,18,17,8,13,2,16,0,21,16,6,8,4,2,21,5,7,11,20,15,22,6,18,5,12,16,18,15,6,15,0,14,14,20,9,7,19,21,9}', '{"version":2,"steps":[{"cap":{"measure":"load","above":false,"limit":69744,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":69771,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[-290403367,-289368149,-284685019,-279163855,-276304680,-274825797,-266297571,-264867983,-263536989,-260529926,-257128495,-256635534,-251114370,-241748109,-241748109,-239579081,-237163571,-232332553,-229670563,-222029666,-220895856,-214487362,-210297193,-210297193,-207142242,-202754889,-202064743,-200733748,-200733748,-196839356,-193980181,-193980181,-193980181,-191811153,-188656202,-181064601,-170860307,-160606717,-158782761,-151733418,-150008054,-148184098,-145324924,-144486890,-140000944,-130585388,-123289564,-113874007,-113282454,-106430295,-103373937,-99923209,-97162627,-90754133,-88585104,-88092143,-86366780,-85232969,-84000566,-80845616,-78676587,-57035596,-57035596,-50627102,-49493292,-48803146,-41260842,-36380527,-31056547],"caps":[0,0]}},{"cap":{"measure":"load","above":false,"limit":69757,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":69759,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,271718606,270160544,243980884,237912615,249188135,257860029,265834881,237748638,258208550,213475561,261160696,212963063,212963063,170485178,223890061,228748790,204475713,182457740,186967947,170669722,210380006,210380006,181945242,166344059,166344059,174318911,174318911,150045833,173457892,173457892,173457892,149184814,132538068,143813587,140697464,123538220,103426829,118515514,94242437,118864035,94590958,107076018,74828088,98240147,72409008,92007901,52994659,64270179,23698876,40345623,71384012,30464188,51969664,51969664,37578021,29603169,29603169,46249915,9840299,20603321,20603321,12976990,14883573,-23781147,-35220643,-36778705,-17528333],"caps":[0,0,0,0]}},{"list":{"prices":{"exponent":29,"grain":0,"kinds":[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"caps":[0,0,0,0]},"least":0}},{"cap":{"measure":{"among":[37,39,52]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[8,21,65]},"above":false,"limit":1,"at_most":21}},"level",{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,289997760,256270468,251840906,221863088,253881172,248771521,264100474,245022048,245022048,210614668,246382225,213335023,213335023,184037294,224234413,235133804,180967909,182328086,197657039,178578613,214346170,214346170,174829139,165970015,165970015,181298968,181298968,146891588,177549494,177549494,177549494,148251765,133602901,140072729,142112995,149262913,104636231,105996408,105996408,121325361,86917981,102246935,72949206,99857638,66130347,87929129,53521749,49772275,10255245,30693849,61351755,47382979,48063068,48063068,33414204,13655688,28984641,44313594,15015866,13986747,13986747,10237273,20456575,-24170107,-27919580,-36778705,-20769663],"caps":[0,0,0,5109651,15328953,0]}},{"cap":{"measure":"load","above":false,"limit":69751,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":69754,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,285551566,258860108,254256365,220202335,250566540,238600226,263446772,248721628,242272973,202701283,247790633,211891690,211891690,185200231,217409349,222927009,188872978,177820581,199908297,178734498,213702446,213702446,172285844,163078359,163078359,187924905,187924905,141904560,174113678,174113678,174113678,147422220,135455905,136369823,147405142,139111575,109661286,103212632,98608889,123455436,82038833,104126549,72831348,105954384,67296611,83849590,59003044,52554389,3775214,31380590,63589708,42415909,52537311,52537311,33208425,15724451,28604682,46088656,19397198,14776378,14776378,15690295,15690295,-21122565,-27571220,-36778705,-21139643],"caps":[0,0,14725144,0,0]}},{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,292070659,277360892,258253700,207658193,239002941,252300016,257155416,245154738,246489899,209688209,251764510,210592667,210592667,199507940,224557323,238521979,203160253,191369180,197454939,186789422,213527141,213527141,192273638,159058223,177459068,174396806,174396806,145120839,165772798,165772798,165772798,176465586,139978303,132021876,137152918,136159436,108152594,93547629,106281926,124224796,85486399,91572158,73590523,116086035,60491561,88420873,49119698,54603914,19242187,43938397,61318488,38233083,42630507,42630507,55364804,23523316,29609075,20107880,17713199,16890557,16890557,5204287,5204287,-31387799,-35967556,-36778705,-14019200],"caps":[0,0,0,0,7001711]}},{"cap":{"measure":"load","above":false,"limit":69748,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,292079584,252559719,237572334,207579908,264418376,245349904,245349904,242185862,237544041,210891781,246524342,202701311,202701311,183230574,225127609,208919835,189449098,185964057,190045146,182239283,203766191,203766191,177773587,149579940,183413721,183413721,183413721,132070512,179928680,179928680,179928680,160457943,123622651,136684040,137280088,120927441,108380834,86469319,111177926,122101879,78663456,82744545,68896284,104546501,73509812,79728336,33108214,25221086,3630570,4290226,58991259,21432703,42060222,42060222,42638612,15986353,17947663,27651227,8180490,16554107,16554107,2145113,2145113,-37953143,-41677917,-36778705,-14592141],"caps":[0,0,0,29752693,0]}},{"prices":{"exponent":29,"grain":0,"kinds":[293405303,293405303,282521962,255865411,243714892,216879497,279062845,246606936,246606936,236811929,269446682,220129229,229372434,205250239,205250239,175149842,224646139,219204469,201433435,180576243,214299330,182201108,207038679,207038679,165697253,152458399,185093152,185093152,185093152,140486724,165324294,165324294,165324294,177832502,120717866,133583761,123967598,116706947,107821430,90229240,101649113,100560779,77169231,110892318,93121284,105987179,65003441,62096127,61007792,44503937,-102492,12405715,55193164,25271610,46665334,46665334,45755844,-1384940,5502752,8946599,21454806,14730687,14730687,6202858,6202858,-39670749,-29160366,-36778705,-18471139],"caps":[0,0,0,0,0]}},{"cap":{"measure":"load","above":false,"limit":69718,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":69734,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[303732634,303732634,297169112,290152934,286079024,281778785,279062845,274762607,274762607,270009711,269104398,265030488,261409234,249866489,249866489,245566251,246018907,242850310,237418430,229044282,229496938,219764820,219085835,219085835,213880283,208222074,208448403,208448403,208448403,200979567,200300582,200300582,200300582,198037299,192831747,184910255,175630793,164314376,161598436,154582257,152771631,150734675,146660765,147566079,142134198,134212707,122896289,115201126,113164171,107279634,99810799,97547515,98000172,89626023,88494382,88494382,86683755,82609845,81478203,79441248,76951636,56355757,56355757,48434265,48434265,44134027,36891520,32817610,27612058],"caps":[0,0,0]}},{"cap":{"measure":"load","above":false,"limit":69729,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,297598256,290849780,287142871,284671599,278873613,274881557,274881557,270889501,268608327,265091516,262430145,250644075,250644075,244941139,246842118,242755013,238002565,229923405,229923405,220893755,219372972,219372972,215475965,209582930,208632441,208632441,208632441,201693867,201503769,201503769,200078035,198082007,193424609,185440497,177266288,165385169,162058456,155595128,153123855,151127827,148181310,148276359,142668471,134589310,124799269,116054765,114058737,107880556,101607325,99611297,99136053,90106403,89346011,89346011,87254934,83738123,82977731,80886655,77464892,57029369,57029369,49045257,49045257,46098740,37259188,33837425,28324586],"caps":[0,0,0,0]}},{"cap":{"measure":"load","above":false,"limit":69727,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[303915924,303915924,298129012,291834754,287902825,283336714,278992567,275520419,275520419,271287254,269432271,266324779,262757504,251151972,251151972,248012770,247711534,242717350,238769566,230763017,229827598,221567376,219823375,219823375,215257264,210627735,208804461,208804461,208804461,202621185,201685767,201685767,200988166,198800238,193679218,186005614,177317319,165870332,162604294,156674691,153487926,151823198,148921815,148620578,143658103,134716136,126027841,116768782,115104054,108429287,102721648,100533720,99154374,90894151,89958733,89958733,87707386,84599894,83775457,81397274,78511746,57441045,57441045,49434496,49767441,47024604,37828963,34261689,29045541],"caps":[0,0,0,1014691,0]}},{"cap":{"measure":"load","above":false,"limit":69725,"at_most":0}},{"list":{"prices":{"exponent":29,"grain":0,"kinds":[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"caps":[0,0,0,0,0,0]},"least":0}},{"cap":{"measure":{"among":[10,36,56]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[16,34,64]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[23,27,58]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[37,39,52]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[1,44,55]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[25,35,62]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[8,21,21]},"above":false,"limit":1,"at_most":22}},{"cap":{"measure":{"among":[11,52,56]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[20,25,63]},"above":false,"limit":1,"at_most":21}},"level",{"prices":{"exponent":29,"grain":0,"kinds":[303867078,303867078,298062482,291651784,288644584,285241087,279040193,276149551,275380268,272116640,269552361,267640807,262931858,252068639,252068639,248944881,248128974,243420025,239177309,230318890,230505383,222206443,220341513,220341513,216052173,211156731,210224266,209454982,209454982,204000061,202275001,202275001,201832080,199291112,195864303,187472117,178194088,166748079,163601009,157982906,154952395,153297269,150243446,149683967,144765213,135557120,127164934,117956840,116301715,109681212,104389473,101848505,100822793,92733658,91008598,90588988,88607500,86439519,85553677,82826216,79842328,58069267,58069267,51122401,50492987,48581434,40259182,34804261,30048689],"caps":[0,0,0,0,0,0,0,815907,0,769284,0,0,1794995,256428,209805]}},{"cap":{"measure":{"among":[25,45,53]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[18,53,58]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[24,48,64]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[34,54,64]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[12,47,61]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[40,49,68]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"among":[1,44,55]},"above":false,"limit":1,"at_most":21}},"level",{"cap":{"measure":{"jobs_from":9294},"above":true,"limit":3,"at_most":0}},{"prices":{"exponent":29,"grain":0,"kinds":[303868476,303868476,298030931,291673992,288862486,285802574,278632669,276430887,276430887,272162818,269633591,267838292,263016955,252120957,252120957,248982007,248022256,243460615,238966722,230916104,230328963,223181640,220121728,220121728,216305306,211269436,209891911,209891911,209891911,204336646,202575220,202575220,201886458,199492726,196026331,187636977,178265291,166612784,163835151,158020189,155174809,153582752,150827701,149867950,144990157,135934623,127488814,118184874,116592817,109976180,104770942,102569160,100333505,93242638,91481213,90747285,88680998,86885699,85925948,83170898,80088403,58285117,58285117,51239415,50640982,48461783,40535368,36030184,30192639],"caps":[0,0,0,0,0,0,0,146785,0,0,0,0,858130,56456,0,0,598433,0,0,0,383900]}},{"prices":{"exponent":29,"grain":0,"kinds":[303519530,303946336,297788145,291142177,288276484,285349820,278216074,276447881,276447881,271631078,269497052,267667886,262729139,252180952,252180952,248705537,247790954,243339985,238949988,230535826,230109021,222975276,219987639,219987639,216268335,211207644,209805284,209805284,209805284,204195843,202305705,202305705,201452095,199196124,195659737,187550437,178038776,166515034,163527397,157735039,154686430,153345042,150540321,149747683,144565047,135602136,127187975,117981175,116639787,109871875,104262434,102494241,99872437,93043552,90909526,90543693,88348694,86519529,85543974,82678281,79568700,58228435,58228435,51216634,50423996,47802192,40607474,35851644,29693453],"caps":[0,0,0,0,0,0,0,243889,0,0,0,0,1219444,304861,243889,304861,60972,0,0,0,426805]}},{"prices":{"exponent":29,"grain":0,"kinds":[303763009,303966535,297947972,291449668,288643912,285838157,278947337,276432334,275836292,272100131,269556052,267695240,262810609,252270854,252270854,248796369,248025877,243054020,238896268,230871517,230275476,223064829,219953784,219953784,216537450,211187616,210257210,209661168,209661168,204165958,202566823,202566823,202421447,199528466,195588778,187622177,178405343,166557205,164071276,157820111,154912593,153749585,150609465,150013424,144590901,135824733,127509230,118074332,116911324,110165881,105019573,101937603,100382081,93171435,91019871,90787269,88533942,86673130,86077089,82835206,79796849,58368437,58368437,51346779,50401835,48541024,40618035,35733404,30092818],"caps":[0,0,0,0,0,596041]}},{"prices":{"exponent":29,"grain":0,"kinds":[303966535,303966535,297653841,291365903,288725299,285911405,278790026,276520757,275860606,272072989,269432385,267757252,262740104,252276711,252276711,248967704,247886706,243447191,238958164,230912573,230417460,223213562,219888051,219888051,216653311,211124547,210480899,209820748,209820748,204324991,202583843,202583843,202220760,199274836,195718272,187845972,178339797,166580857,164377603,157817352,155201504,153848194,150613454,150118341,144812377,135735301,127970274,118183536,116937501,110245220,105170309,102240889,100541000,93337102,91274130,90845032,88782060,87106927,86100196,83327562,80018555,58481128,58307838,51285482,50468545,48537603,40929363,36135016,30325687],"caps":[0,66015]}}]}', true, NULL, NULL, '0.032 s: a schedule with range 217
0.040 s: a schedule with range 200
0.112 s: a schedule with range 166
0.131 s: a schedule with range 150
0.857 s: a schedule with range 131
1.385 s: a schedule with range 123
', '{0.031775312,0.039959028,0.112269468,0.131127585,0.856837273,1.38487881}', '{217,200,166,150,131,123}', NULL, NULL, NULL),
	(33, '9a8ee4b8-ef5a-4772-959d-5d9da3724b78', '2026-12-24 23:03:42.252864+00', 0.005326514, 0.001331, 17190912, 34, 15808, 81698, 0.20524897066274916, 0.20524897066274916, 0.20524897066274916, NULL, NULL, true, 'optimal', NULL, 26599421435, 26599421435, '{3,2,1,0,2,3,4,1,4,0,0,0,0,0,3,0,3,0,0,3,3,3,3,0,3,3,0,3,3,0,0,0,0,3,0,3,0,3,0,0,3,3,0,0,3,3,0,0,3,3,3,3,0,3,0,0,0,0,0,0,0,0,3,0,0,0,0,3,3,0,3,0,3,0,0,0,3,3,0}', '{"version":2,"steps":[{"sand":{"kinds":9,"level":65890}},{"cap":{"measure":{"jobs_from":10668},"above":false,"limit":1,"at_most":1}},{"prices":{"exponent":16,"grain":7,"kinds":[21182975562691,21182975562691,18653015495619,10149186385880,10123209750488,9578472486872,8885252339672,8569394600940,3725190470636],"caps":[2148536837140]}},{"prices":{"exponent":16,"grain":7,"kinds":[29674392267837,29674392267837,29071336941303,17712811351354,17686834715962,17142097452346,13893425435516,13278323086204,9135338820476],"caps":[4487296388663]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(34, '2de46dae-2cbd-47ea-bdf7-e867101bb3c5', '2026-12-24 23:03:42.252864+00', 0.000970747, 0.000977, 17190912, 1, 15809, 81698, 0.20524897250985003, 81698, 81698, NULL, 81698, true, 'optimal', NULL, 26599421439, NULL, '{3,2,1,0,2,3,4,1,4,0,0,3,0,3,0,0,3,0,0,0,3,3,0,0,3,3,0,3,0,0,0,0,0,3,0,3,0,0,3,0,3,3,0,0,3,3,3,0,3,0,3,3,3,3,0,0,0,0,0,0,0,0,3,0,0,3,0,3,3,0,3,0,3,0,3,3,0,0,0}', '{"version":2,"steps":[{"sand":{"kinds":9,"level":65890}},{"prices":{"exponent":26,"grain":7,"kinds":[2022728269824,2022728269824,2022728269824,1011364134912,1011364134912,1011364134912,1011364134912,1011364134912,0],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(35, 'feba5887-b07f-4efa-a92d-90da3dd61a4c', '2026-12-24 23:03:42.252864+00', 0.00120656, 0.001211, 17190912, 27, 15808, 81698, 0.20524897066274916, 15808, 15808, 15808, NULL, true, 'optimal', NULL, 26599421435, NULL, '{3,2,1,0,2,3,4,1,4,0,0,0,0,0,3,0,3,0,0,3,3,3,3,0,3,3,0,3,3,0,0,0,0,3,0,3,0,3,0,0,3,3,0,0,3,3,0,0,3,3,3,3,0,3,0,0,0,0,0,0,0,0,3,0,0,0,0,3,3,0,3,0,3,0,0,0,3,3,0}', '{"version":2,"steps":[{"sand":{"kinds":9,"level":65890}},{"cap":{"measure":"load","above":false,"limit":62938,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":64414,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65152,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65521,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65706,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65798,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65844,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65867,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65879,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65885,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65888,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65889,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":65890,"at_most":0}},{"prices":{"exponent":26,"grain":7,"kinds":[-1180444917760,-1105752752128,-1105752752128,-850940395520,-845101924352,-793964969984,-572438609920,-533314142208,-533314142208],"caps":[0,0,0,0,0,0,0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-506067943424,-431375777792,-431375777792,-513751908352,-507913437184,-456709373952,-235250122752,-196125655040,-533247033344],"caps":[0,0,0,0,0,0,0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-505933725696,-431241560064,-431241560064,-513684799488,-507846328320,-456575156224,-235183013888,-196058546176,-533179924480],"caps":[0,0,0,0,0,0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-505531072512,-430838906880,-430838906880,-513483472896,-507645001728,-456172503040,-234981687296,-195857219584,-532978597888],"caps":[0,0,0,0,0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-504725766144,-430033600512,-430033600512,-513080819712,-507242348544,-455367196672,-234579034112,-195454566400,-532575944704],"caps":[0,0,0,0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-503115153408,-428422987776,-428422987776,-512275513344,-506437042176,-453756583936,-233773727744,-194649260032,-531770638336],"caps":[0,0,0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-500028145664,-425335980032,-425335980032,-510732009472,-504893538304,-450669576192,-232230223872,-193105756160,-530227134464],"caps":[0,0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-493854130176,-419161964544,-419161964544,-507645001728,-501806530560,-444495560704,-229143216128,-190018748416,-527140126720],"caps":[0,0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-481506099200,-406813933568,-406813933568,-501470986240,-495632515072,-432147529728,-222969200640,-183844732928,-520966111232],"caps":[0,0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-456675819520,-381983653888,-381983653888,-489055846400,-483217375232,-407317250048,-210554060800,-171429593088,-508550971392],"caps":[0,0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-407149477888,-332457312256,-332457312256,-464292675584,-458454204416,-357790908416,-185790889984,-146666422272,-483787800576],"caps":[0,0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[-261724569600,-187032403968,-187032403968,-368394108928,-362555637760,-258738225152,-136264548352,-97140080640,-434261458944],"caps":[0,0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[1383918993408,1458611159040,1611485151232,503954014208,509792485376,613609897984,637030891520,676155359232,-488082767872],"caps":[0,0]}},{"prices":{"exponent":26,"grain":7,"kinds":[1810932695040,1885624860672,1748521451520,874260725760,874260725760,874260725760,874260725760,874260725760,0],"caps":[0]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(36, '54460ab0-16f4-4695-b021-38efd7c0f3ad', '2026-12-24 23:03:42.252864+00', 0.000609228, 0.000615, 17190912, 192, 919034, 4195715, 0.2931162202597593, 0.2931162202597593, 0.2931162202597593, NULL, NULL, true, 'optimal', NULL, 197522156735675, 197522156735675, '{5,6,8,7,3,2,4,1,4,4,0,6,9,11,4,10,2,7,3,8,10,1,1,11,2,8,5,1,11,7,0,3,5,8,0,6,0,2,6,7,9,5,9,10,3,9}', '{"version":2,"steps":[{"sides":{"jobs":46,"bound":11714}},{"cover":{"exponent":0,"grain":0,"kinds":[-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514,-3514],"caps":[]}},"search"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(37, '8e6181ff-41f0-48ba-a734-17f4e321db6e', '2026-12-24 23:03:42.252864+00', 0.002429945, 0.002434, 17190912, 4651, 919032, 4195713, 0.29311622323547315, 4195713, 4195713, NULL, 4195713, true, 'optimal', NULL, 197522156764185, NULL, '{7,4,2,2,4,8,1,8,5,8,5,4,4,11,3,10,7,5,7,1,10,2,5,11,9,1,9,0,11,1,6,3,9,3,0,8,6,6,3,0,6,2,0,10,9,7}', '{"version":2,"steps":[{"sides":{"jobs":46,"bound":4195713}},{"cover":{"exponent":0,"grain":0,"kinds":[1085512,1084913,1084595,1084448,1083638,1080143,1079991,1073322,1072262,1069166,1066937,1066929,1065522,1064759,1063569,1062629,1057320,1053902,1052439,1048193,1044033,1041450,1040892,1040737,1039133,1039022,1035943,1031113,1030478,1029455,1029368,1028635,1026587,1023144,1022436,1020770,1011566,1009247,1006186,1000849],"caps":[]}},"level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(38, '79f8da59-e1c7-4cad-92ed-d55898ade122', '2026-12-24 23:03:42.252864+00', 0.002531525, 0.002537, 17190912, 4651, 919032, 4195713, 0.29311622323547315, 919032, 919032, 919032, NULL, true, 'optimal', NULL, 197522156764185, NULL, '{7,4,2,2,4,8,1,8,5,8,5,4,4,11,3,10,7,5,7,1,10,2,5,11,9,1,9,0,11,1,6,3,9,3,0,8,6,6,3,0,6,2,0,10,9,7}', '{"version":2,"steps":[{"sides":{"jobs":46,"bound":4195713}},{"cover":{"exponent":0,"grain":0,"kinds":[1085512,1084913,1084595,1084448,1083638,1080143,1079991,1073322,1072262,1069166,1066937,1066929,1065522,1064759,1063569,1062629,1057320,1053902,1052439,1048193,1044033,1041450,1040892,1040737,1039133,1039022,1035943,1031113,1030478,1029455,1029368,1028635,1026587,1023144,1022436,1020770,1011566,1009247,1006186,1000849],"caps":[]}},"search"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(39, '461d8a62-bb67-47d8-8a85-e397db6e3bf2', '2026-12-24 23:03:42.252864+00', 0.000129634, 0.000133, 17190912, 0, 4, 28, 0.1117944413459221, 0.1117944413459221, 0.1117944413459221, NULL, NULL, true, 'optimal', NULL, 2089, 2089, '{1,0,1,2,1,0}', '{"version":1,"steps":["search"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(40, '01d71942-0897-4140-90e8-2b64579394dc', '2026-12-24 23:03:42.252864+00', 7.9979e-05, 8.3e-05, 17190912, 0, 4, 28, 0.1117944413459221, 28, 28, NULL, 28, true, 'optimal', NULL, 2089, NULL, '{1,0,1,2,1,0}', '{"version":1,"steps":["search"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(41, '3b5ab85f-4c10-4082-8d08-1c199e67eaef', '2026-12-24 23:03:42.252864+00', 4.9945e-05, 5.4e-05, 17190912, 0, 4, 28, 0.1117944413459221, 4, 4, 4, NULL, true, 'optimal', NULL, 2089, NULL, '{1,0,1,2,1,0}', '{"version":1,"steps":["search"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(42, 'b831a2b8-27f8-472f-9aa8-d599f598315d', '2026-12-24 23:03:42.252864+00', 0.113757729, 0.057758, 29351936, 3519, 2883003196, 1011097407108, 0.0026235688589036623, 0.0026235688589036623, 0.0026235688589036623, NULL, NULL, true, 'optimal', NULL, 9155591205754645358073371, 9155591205754645358073371, '{8,0,1,2,3,4,5,6,7,5,3,7,6,4,2,1,6,7,4,5,6,4,7,7,2,6,5,2,7,0,6,1,0,3,1,5,3,4,5,0}', '{"version":2,"steps":[{"largest":{"kinds":8}}]}', true, NULL, NULL, '0.016 s: a schedule with nsswd 0.0026317117782664544
0.029 s: a schedule with nsswd 0.002631132058988187
0.098 s: a schedule with nsswd 0.0026235688589036623
', '{0.016398699,0.028975417,0.098408806}', '{0.0026317117782664544,0.002631132058988187,0.0026235688589036623}', NULL, NULL, NULL),
	(43, '13207827-c1ea-4c18-aa2b-b84ed9b7b715', '2026-12-24 23:03:42.252864+00', 7.7666e-05, 8.1e-05, 16289792, 0, 6849149105, 1011097407108, 0.0062686991196859885, 1011097407108, 1011097407108, NULL, 1011097407108, true, 'optimal', NULL, 9155624179565820029559897, NULL, '{8,0,5,2,6,4,7,3,1,1,6,4,7,3,2,5,7,4,1,3,3,7,2,3,7,3,1,5,0,1,1,3,6,0,4,2,4,6,2,5}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(46, '99f4043b-6fd0-4a8a-b763-5d61d83080c8', '2026-12-24 23:03:42.252864+00', 0.056800778, 0.040203, 16670720, 46924, 119896, 7498701, 0.018967318319399323, 7498701, 7498701, NULL, 7498701, true, 'optimal', NULL, 1107986636835494, NULL, '{8,7,7,15,11,1,14,9,19,13,17,5,13,6,2,16,8,5,5,10,4,17,1,12,19,2,3,6,12,0,0,15,12,11,3,7,17,2,9,10,14,18,18,9,16,0,4,18}', '{"version":1,"steps":[{"prices":{"exponent":28,"grain":14,"kinds":[175855490,164217994,164217994,164217994,164217994,164217994,157752719,157752719,155166609,147408278,147408278,147408278,147408278,147408278,147408278,144822168,140943003,140943003,128012452,128012452,128012452,108616626,108616626,108616626,108616626,100858296,98272186,91806910,91806910,91806910,91806910,91806910,80169414,72411084,65945809,63359699,62066643,62066643,62066643,55601368,53015258,49136093,46549983,45256928,42670817,36205542,36205542,34912487],"caps":[]}}]}', false, NULL, NULL, '0.013 s: a schedule with makespan 7584315
0.028 s: a schedule with makespan 7527819
0.042 s: a schedule with makespan 7498781
0.056 s: a schedule with makespan 7498701
', '{0.013425815,0.027930909,0.041992291,0.056268374}', '{7584315,7527819,7498781,7498701}', NULL, NULL, NULL),
	(53, 'cfd822f9-d22b-43c2-beca-4ed871e0d463', '2026-12-24 23:03:42.504912+00', 0.008477504, 0.004144, 26177536, 49, 19, 428, 0.045992823032751505, 19, 19, 19, NULL, true, 'optimal', NULL, 2108780, NULL, '{1,0,10,9,2,11,8,4,7,11,7,0,6,4,3,9,5,11,6,3,10,5,1,2,7,8}', '{"version":1,"steps":[{"cap":{"measure":"load","above":false,"limit":409,"at_most":0}},{"cap":{"measure":"load","above":false,"limit":411,"at_most":0}},{"prices":{"exponent":27,"grain":0,"kinds":[-78449328,-78449328,-70444295,-70444295,-70444295,-70444295,-70444295,-59557449,-59557449,-59557449,-59557449,-59557449,-59557449,-48670604,-48670604,-48670604,-48670604,-48670604,-48670604,-48670604,-48670604,-40665570,-40665570,-29778725,-29778725,-21773691],"caps":[0,0]}},{"prices":{"exponent":27,"grain":0,"kinds":[49737941,49737941,22253993,22253993,22253993,-5229955,-5229955,69803892,69803892,4803020,4803020,4803020,-60197852,-60197852,14835995,14835995,14835995,-12647953,-12647953,-12647953,-12647953,-40131901,-40131901,34901946,34901946,-20065951],"caps":[0,0]}},{"cap":{"measure":{"jobs_from":199},"above":true,"limit":1,"at_most":1}},{"prices":{"exponent":27,"grain":0,"kinds":[44828187,44828187,30098926,30098926,30098926,15369664,15369664,15369664,15369664,66601879,66601879,66601879,37143355,37143355,37143355,37143355,37143355,22414094,22414094,22414094,22414094,7684832,7684832,7684832,7684832,-21773691],"caps":[0,80690737]}},{"prices":{"exponent":27,"grain":0,"kinds":[93178590,93178590,81491241,81491241,81491241,71404899,71404899,71404899,71084697,-66601879,-66601879,-66601879,56675637,56675637,56675637,54754429,54754429,46589295,46589295,46589295,46589295,38424161,34901946,34901946,34901946,18571678],"caps":[0,261284293]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(45, '213e7093-9f4e-4fd6-a272-8756cd458ecc', '2026-12-24 23:03:42.497754+00', 0.125657046, 0.059709, 26177536, 270678, 119896, 7498701, 0.018686475566916872, 0.018686475566916872, 0.018686475566916872, NULL, NULL, true, 'optimal', NULL, 1107986051009448, 1107986051009448, '{5,15,13,6,2,11,4,18,10,7,13,15,7,9,14,8,5,19,18,1,0,15,11,19,10,16,3,9,14,17,16,6,17,2,3,14,18,19,17,1,4,12,12,16,8,13,0,12}', '{"version":2,"steps":[{"list":{"prices":{"exponent":12,"grain":14,"kinds":[44546787462682,39751242362967,43042142004762,44016285140506,40604398532122,46603903361684,43699691707028,44480046291604,37181223390989,34117286899226,35401669827220,41075989510804,41276331465364,43826700880532,43477396818580,41313826779796,42560047334036,40320604328596,32151308944592,33178088830160,36875674667668,21505816129293,27993450233613,27352672665357,26514632358791,27055424596628,16949541506829,20035009831815,17694401610631,17936888025991,21765167749450,22434274978695,18154831977351,13734503474055,12664190962567,11431667262343,11346848330631,11291958215559,11239213327239,8346885139335,9130934543239,8127176655751,6757160825735,6775043832711,7377237214087,5707718110087,6712957254535,4806887508871],"caps":[]},"least":-60628189542818}},{"cover":{"exponent":12,"grain":0,"kinds":[44546787462682,39751242362967,43042142004762,44016285140506,40604398532122,46603903361684,43699691707028,44480046291604,37181223390989,34117286899226,35401669827220,41075989510804,41276331465364,43826700880532,43477396818580,41313826779796,42560047334036,40320604328596,32151308944592,33178088830160,36875674667668,21505816129293,27993450233613,27352672665357,26514632358791,27055424596628,16949541506829,20035009831815,17694401610631,17936888025991,21765167749450,22434274978695,18154831977351,13734503474055,12664190962567,11431667262343,11346848330631,11291958215559,11239213327239,8346885139335,9130934543239,8127176655751,6757160825735,6775043832711,7377237214087,5707718110087,6712957254535,4806887508871],"caps":[]}}]}', true, NULL, NULL, '0.025 s: a schedule with nsswd 0.032127175244787386
0.060 s: a schedule with nsswd 0.030012606799902985
0.090 s: a schedule with nsswd 0.021187084555717037
0.121 s: a schedule with nsswd 0.018967318319399323
0.126 s: a schedule with nsswd 0.018686475566916872
', '{0.025225383,0.059842274,0.090267012,0.121478223,0.125657046}', '{0.032127175244787386,0.030012606799902985,0.021187084555717037,0.018967318319399323,0.018686475566916872}', NULL, NULL, NULL),
	(51, 'd9bf3c0d-6378-4d7b-8685-e89382b93743', '2026-12-24 23:03:42.497754+00', 0.000372305, 0.000377, 26177536, 1, 21, 430, 0.04032209092353787, 0.04032209092353787, 0.04032209092353787, NULL, NULL, true, 'optimal', NULL, 2108694, 2108694, '{8,0,9,7,1,10,3,4,11,10,7,0,6,4,2,8,5,10,6,2,9,11,11,1,5,3}', '{"version":1,"steps":[{"prices":{"exponent":17,"grain":0,"kinds":[55050240,53739520,44564480,44957696,44695552,37617664,37224448,40632320,41549824,34340864,34471936,34078720,30539776,32505856,31195136,30801920,29360128,25690112,23855104,23855104,23986176,19398656,14680064,20578304,20054016,10223616],"caps":[]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(52, 'd0400440-e499-42a0-b61c-02771cb7fa93', '2026-12-24 23:03:42.497754+00', 0.001566857, 0.001577, 26177536, 19, 19, 428, 0.045244246096459405, 428, 428, NULL, 428, true, 'optimal', NULL, 2108768, NULL, '{3,1,0,2,3,11,10,7,5,11,5,1,9,8,6,2,8,11,9,6,0,7,4,4,5,10}', '{"version":1,"steps":[{"cap":{"measure":{"jobs_from":199},"above":false,"limit":1,"at_most":10}},{"prices":{"exponent":27,"grain":0,"kinds":[93178590,93178590,81491241,81491241,81491241,71084697,71084697,71084697,71084697,-66601879,-66601879,-66601879,56995838,56995838,56995838,54754429,54754429,46589295,46589295,46589295,46589295,38424161,34901946,34901946,34901946,18571678],"caps":[261284293]}},{"prices":{"exponent":27,"grain":0,"kinds":[83252348,83252348,74927113,74927113,74927113,66601879,66601879,66601879,66601879,66601879,66601879,66601879,49951409,49951409,49951409,49951409,49951409,41626174,41626174,41626174,41626174,33300939,33300939,33300939,33300939,16650470],"caps":[16650470]}}]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(62, 'cd8bb3b6-1b1a-49f6-9d95-62b14224fcdc', '2026-12-24 23:03:45.647033+00', 0.10065118, 0.09873, 27492352, 838, 84248109, 519420085, 0.46295027814410844, 0.46295027814410844, 0.462950278136932, NULL, NULL, false, 'feasible', NULL, 9987668955151278905, 9987668955149628649, '{10,8,36,12,39,22,0,6,4,10,37,2,27,39,22,38,26,8,3,14,10,25,28,10,16,27,29,18,12,28,24,23,13,24,24,17,8,26,39,6,19,7,13,16,5,3,1,21,27,11,20,29,29,33,18,31,14,14,0,9,21,36,28,16,31,32,14,17,15,2,24,5,13,38,23,2,18,35,11,4,29,26,8,19,9,24,2,30,11,37,6,33,11,30,7,15,27,20,10,4,0,32,25,19,12,8,35,17,12,3,25,2,15,16,20,34,7,23,1,31,5,22,26,36,12,1,27,11,5,3,29,34,23,3,1,32,28,19,15,21,22,7,0,7,15,19,6,16,14,37,21,33,28,30,18,26,35,6,23,9,18,34,13,38,20,5,4,36,25,30,39,35,13,21,17,34,25,0,17,33,1,31,9,4,22,9,37,20,38,32}', NULL, false, NULL, NULL, NULL, NULL, NULL, '{"version":2,"steps":[{"sides":{"jobs":190,"bound":0}},"level",{"cover":{"exponent":0,"grain":0,"kinds":[-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862],"caps":[]}}]}', NULL, NULL),
	(63, 'fd69b544-c412-492b-809e-ffe94e64d406', '2026-12-24 23:03:45.760378+00', 0.10297125, 0.077934, 46583808, 2, 84257600, 519420310, 0.4629502799752243, 519420310, 519419604, NULL, 519419604, false, 'feasible', NULL, 9987668955572357903, NULL, '{12,21,31,20,34,25,19,13,9,15,39,22,12,35,15,36,5,27,27,14,1,2,23,25,10,2,29,3,21,21,23,28,0,26,8,13,12,5,34,4,23,26,0,3,24,3,19,20,6,25,3,29,29,37,15,30,14,14,19,28,11,37,22,12,37,38,14,24,17,12,8,6,0,37,21,6,18,34,7,9,29,5,20,18,21,8,2,34,7,30,4,30,8,38,11,17,2,26,11,9,10,30,15,28,4,28,36,6,20,27,4,1,17,1,10,35,10,22,26,32,16,7,5,31,25,19,2,7,13,4,29,31,11,27,19,38,22,22,17,28,23,1,6,11,17,18,25,13,14,35,20,39,15,31,10,5,38,27,23,13,24,33,0,32,24,16,9,36,16,32,32,33,0,8,18,33,16,3,24,39,26,36,16,9,7,1,39,18,33,35}', NULL, false, NULL, NULL, NULL, NULL, NULL, '{"version":1,"steps":[{"crowding":{"jobs":190}}]}', NULL, NULL),
	(65, '88913ddb-e399-4de8-86e0-2d99d14322a7', '2026-12-24 23:03:48.36934+00', 0.213641944, 0.25434, 101744640, 3, 84257193, 519419903, 0.4629502799681104, 519419903, 519419604, NULL, 519419604, false, 'feasible', NULL, 9987668955570721975, NULL, '{9,7,31,20,34,25,18,19,27,15,39,1,15,35,7,36,0,25,11,13,4,5,21,27,20,14,19,5,16,1,16,28,2,24,9,4,12,0,34,21,10,13,2,14,11,22,24,7,23,17,6,19,17,37,14,30,23,23,18,28,5,37,11,9,37,38,13,10,29,15,23,9,2,37,10,26,4,34,15,7,6,0,22,8,20,11,3,34,20,30,27,30,22,38,12,12,24,22,19,29,18,30,24,28,27,28,36,3,26,3,29,24,7,12,25,35,10,3,29,32,25,12,0,31,16,23,20,14,17,21,26,31,8,13,21,38,19,6,17,28,26,15,4,22,18,14,11,6,13,35,5,39,8,31,8,0,38,16,9,8,21,33,2,32,10,25,5,36,16,32,32,33,2,4,3,33,18,29,1,39,1,36,1,27,17,6,39,26,33,35}', NULL, true, NULL, NULL, NULL, NULL, NULL, '{"version":1,"steps":[{"crowding":{"jobs":190}}]}', NULL, NULL),
	(66, '5a942d76-a5c7-4cc6-bee0-6516de20a09f', '2026-12-24 23:03:48.376075+00', 3.1357e-05, 3.4e-05, 25329664, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(64, '526adaa4-afaa-4ecc-8d1c-55a7693ae996', '2026-12-24 23:03:48.152969+00', 0.212060996, 0.215846, 62074880, 838, 84248139, 519420115, 0.4629502781426933, 0.4629502781426933, 0.462950278136932, NULL, NULL, false, 'feasible', NULL, 9987668955150953501, 9987668955149628649, '{18,14,36,4,39,0,11,8,21,20,37,16,19,39,17,38,19,29,7,10,24,20,13,14,18,2,6,23,2,3,27,13,23,25,27,3,4,27,39,22,17,16,3,14,19,4,7,29,24,20,26,6,6,33,5,31,0,7,11,5,5,36,1,8,31,32,0,13,23,14,19,9,0,38,22,29,0,35,2,9,6,11,23,17,21,15,12,30,22,37,29,33,15,30,1,21,18,12,24,21,11,32,23,19,18,28,35,26,4,16,10,3,10,5,10,34,13,22,12,31,25,9,24,36,5,28,2,2,25,10,6,34,17,20,22,32,20,27,28,7,26,27,1,16,17,15,4,26,28,37,18,33,14,30,11,7,35,24,1,26,25,34,9,38,16,8,9,36,8,30,39,35,29,25,28,34,12,3,8,33,15,31,12,21,13,1,37,15,38,32}', NULL, true, NULL, NULL, NULL, NULL, NULL, '{"version":2,"steps":[{"sides":{"jobs":190,"bound":0}},"level",{"cover":{"exponent":0,"grain":0,"kinds":[-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862,-6952862],"caps":[]}}]}', NULL, NULL),
	(67, '708956fb-23d2-4f6b-8fd2-29e823413792', '2026-12-24 23:03:48.390803+00', 7.9068e-05, 8.8e-05, 11788288, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(70, '9025a938-e70c-41fb-848a-5368da2a7e31', '2026-12-24 23:03:39.473566+00', 0.000103835, 0.000112, 11780096, 0, 0, 375, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 281250, 281250, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(71, '7a581912-f26b-4077-b6e3-16220c4f8727', '2026-12-24 23:03:39.51084+00', 1.6795e-05, 1.9e-05, 12099584, 0, 0, 375, 0, 0, 0, NULL, NULL, true, 'optimal', NULL, 281250, 281250, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(72, '83ab346a-24d0-424b-809e-8941c03cffc7', '2026-12-24 23:03:39.553947+00', 3.2879e-05, 3.7e-05, 12099584, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(73, '5448dff4-3c83-46f4-a569-be1e7b6f2cc9', '2026-12-24 23:03:39.51084+00', 1.0556e-05, 1.2e-05, 12099584, 0, 0, 375, 0, 375, 375, NULL, 375, true, 'optimal', NULL, 281250, NULL, '{1,1,0,0,0}', '{"version":1,"steps":["level"]}', false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(74, 'c683c621-0f4c-4106-a1cf-05cfac3f8dc8', '2026-12-24 23:03:39.51084+00', 0.00343226, 0.002471, 1990656, 0, 150, 450, 0.282842712474619, 450, 375, NULL, 375, false, 'feasible', NULL, 292500, NULL, '{0,0,0,1,1}', NULL, false, NULL, NULL, 'dealing with seed 0
', '{1.3661e-05}', '{450}', NULL, NULL, NULL),
	(75, 'c13694a7-4321-41e2-ac5c-847b6d7964ad', '2026-12-24 23:03:39.553947+00', 0.002227643, 0.002816, 2101248, 0, 0, 375, 0, 375, 375, NULL, 375, false, 'optimal', NULL, 281250, NULL, '{0,0,1,1,1}', NULL, false, NULL, NULL, 'dealing with seed 1
', '{0.000800204,0.002086001}', '{450,375}', NULL, NULL, NULL);


--
-- Data for Name: service; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.service VALUES
	(true, '2026-12-24 23:03:50.928143+00');


--
-- Data for Name: solvers; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.solvers OVERRIDING SYSTEM VALUE VALUES
	(1, 7, 'deal', 'makespan', '1', 'dealers', '{"command":["./deal.sh","0","{seed}"],"files":{"./deal.sh":"e72d7e219bff0f06bdf65109d3e13caec6ee367d0bee3a2ad891496b4731fcf3"},"input":"json"}', '25e1251deba7a6869fbdfc913ccd65f14fc5e2db064ea60d06990e4c86fa2314'),
	(4, 11, 'deal', 'makespan', '1', 'dealers', '{"command":["./deal.sh","0","{seed}"],"files":{"./deal.sh":"e72d7e219bff0f06bdf65109d3e13caec6ee367d0bee3a2ad891496b4731fcf3"},"input":"json"}', '25e1251deba7a6869fbdfc913ccd65f14fc5e2db064ea60d06990e4c86fa2314'),
	(5, 12, 'deal', 'makespan', '1', 'dealers', '{"command":["./deal.sh","0","{seed}"],"files":{"./deal.sh":"e72d7e219bff0f06bdf65109d3e13caec6ee367d0bee3a2ad891496b4731fcf3"},"input":"json"}', '25e1251deba7a6869fbdfc913ccd65f14fc5e2db064ea60d06990e4c86fa2314');


--
-- Data for Name: tasks; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.tasks OVERRIDING SYSTEM VALUE VALUES
	(1, 1, 1, 5, 'failed', 3, 1, 'bnb', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:37.095404+00', '2026-12-24 23:03:40.095404+00', 0, '{00000000-0000-0000-0000-000000000001,00000000-0000-0000-0000-000000000001,00000000-0000-0000-0000-000000000001}', NULL, 0, 0),
	(2, 1, 2, 5, 'done', 0, 0, 'milp', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:37.598834+00', '2026-12-24 23:03:40.598834+00', 0, NULL, NULL, 0, 0),
	(3, 1, 2, 5, 'done', 0, 0, 'miq1', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:37.948662+00', '2026-12-24 23:03:40.948662+00', 0, NULL, NULL, 0, 0),
	(4, 1, 2, 5, 'done', 0, 0, 'miq2', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:38.303213+00', '2026-12-24 23:03:41.303213+00', 0, NULL, NULL, 0, 0),
	(6, 1, 3, 5, 'queued', 0, 0, 'milp', NULL, NULL, NULL, NULL, 0, NULL, NULL, 0, 0),
	(7, 1, 3, 5, 'queued', 0, 0, 'miq1', NULL, NULL, NULL, NULL, 0, NULL, NULL, 0, 0),
	(5, 1, 3, 5, 'done', 0, 0, 'bnb', NULL, '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:38.730514+00', '2026-12-24 23:03:41.730514+00', 0, NULL, NULL, 0, 0),
	(8, 1, 4, 5, 'queued', 0, 0, 'bnb', NULL, NULL, NULL, NULL, 0, NULL, NULL, 0, 0),
	(54, 1, 7, 5, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.469313+00', '2026-12-24 23:03:42.469313+00', 0, NULL, NULL, 0, 0),
	(55, 1, 7, 5, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.472067+00', '2026-12-24 23:03:42.472067+00', 0, NULL, NULL, 1, -1),
	(59, 1, 7, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.472067+00', '2026-12-24 23:03:42.472067+00', 0, NULL, NULL, 1, -1),
	(56, 1, 7, 5, 'done', 0, 0, 'deal', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.473567+00', '2026-12-24 23:03:42.473567+00', 0, NULL, NULL, 0, 1),
	(57, 1, 7, 5, 'done', 0, 0, 'deal', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.473567+00', '2026-12-24 23:03:42.473567+00', 0, NULL, NULL, 1, 1),
	(58, 1, 7, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.483925+00', '2026-12-24 23:03:42.483925+00', 0, NULL, NULL, 0, 0),
	(9, 1, 5, 5, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.504667+00', '2026-12-24 23:03:42.504667+00', 0, NULL, NULL, 0, 0),
	(10, 1, 5, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.504667+00', '2026-12-24 23:03:42.504667+00', 0, NULL, NULL, 0, 0),
	(11, 1, 5, 5, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.504667+00', '2026-12-24 23:03:42.504667+00', 0, NULL, NULL, 0, 0),
	(12, 1, 5, 5, 'done', 0, 0, 'milp', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.532151+00', '2026-12-24 23:03:42.532151+00', 0, NULL, NULL, 0, 0),
	(13, 1, 5, 5, 'done', 0, 0, 'miq1', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.532151+00', '2026-12-24 23:03:42.532151+00', 0, NULL, NULL, 0, 0),
	(14, 1, 5, 5, 'done', 0, 0, 'miq2', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.532151+00', '2026-12-24 23:03:42.532151+00', 0, NULL, NULL, 0, 0),
	(15, 8, 6, 5, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.543174+00', '2026-12-24 23:03:42.543174+00', 0, NULL, NULL, 0, 0),
	(16, 8, 6, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.543174+00', '2026-12-24 23:03:42.543174+00', 0, NULL, NULL, 0, 0),
	(17, 8, 6, 5, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.543174+00', '2026-12-24 23:03:42.543174+00', 0, NULL, NULL, 0, 0),
	(18, 11, 6, 33, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.543174+00', '2026-12-24 23:03:42.543174+00', 0, NULL, NULL, 0, 0),
	(19, 11, 6, 33, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.543174+00', '2026-12-24 23:03:42.543174+00', 0, NULL, NULL, 0, 0),
	(20, 11, 6, 33, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.543174+00', '2026-12-24 23:03:42.543174+00', 0, NULL, NULL, 0, 0),
	(21, 3, 6, 31, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.543174+00', '2026-12-24 23:03:42.543174+00', 0, NULL, NULL, 0, 0),
	(22, 3, 6, 31, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(27, 5, 6, 26, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(28, 5, 6, 26, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(29, 5, 6, 26, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(30, 14, 6, 70, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.577876+00', '2026-12-24 23:03:42.577876+00', 0, NULL, NULL, 0, 0),
	(31, 14, 6, 70, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.858716+00', '2026-12-24 23:03:42.858716+00', 0, NULL, NULL, 0, 0),
	(32, 14, 6, 70, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:40.039964+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(62, 15, 9, 190, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:45.53538+00', '2026-12-24 23:03:48.53538+00', 0, NULL, NULL, 0, 0),
	(63, 15, 9, 190, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:45.645475+00', '2026-12-24 23:03:48.645475+00', 0, NULL, NULL, 0, 0),
	(33, 9, 6, 79, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.43209+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(34, 9, 6, 79, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.439899+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(40, 2, 6, 6, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.487909+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(41, 2, 6, 6, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.491903+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(42, 13, 6, 40, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.495588+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(43, 13, 6, 40, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.615785+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(44, 13, 6, 40, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.619877+00', '2026-12-24 23:03:45.470117+00', 0, NULL, NULL, 0, 0),
	(23, 3, 6, 31, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(24, 6, 6, 6, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(25, 6, 6, 6, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(26, 6, 6, 6, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.563901+00', '2026-12-24 23:03:42.563901+00', 0, NULL, NULL, 0, 0),
	(76, 1, 13, 5, 'running', 0, 0, 'bnb', '468f3c71-a2cd-4c91-8a66-48d4361fa290', '00000000-0000-0000-0000-000000000001', '2026-12-24 23:03:51.232713+00', '2026-12-24 23:03:54.232713+00', 0, NULL, NULL, 0, 0),
	(35, 9, 6, 79, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.445828+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(36, 10, 6, 46, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.451824+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(37, 10, 6, 46, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.46011+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(38, 10, 6, 46, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.465714+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(39, 2, 6, 6, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.478644+00', '2026-12-24 23:03:44.719137+00', 0, NULL, NULL, 0, 0),
	(46, 7, 6, 48, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:41.949762+00', '2026-12-24 23:03:44.949762+00', 0, NULL, NULL, 0, 0),
	(47, 7, 6, 48, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.018794+00', '2026-12-24 23:03:45.470117+00', 0, NULL, NULL, 0, 0),
	(48, 12, 6, 33, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.089387+00', '2026-12-24 23:03:45.470117+00', 0, NULL, NULL, 0, 0),
	(49, 12, 6, 33, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.173016+00', '2026-12-24 23:03:45.470117+00', 0, NULL, NULL, 0, 0),
	(50, 12, 6, 33, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.235017+00', '2026-12-24 23:03:45.470117+00', 0, NULL, NULL, 0, 0),
	(45, 7, 6, 48, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.331679+00', '2026-12-24 23:03:45.470117+00', 0, NULL, NULL, 0, 0),
	(51, 4, 6, 26, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.46765+00', '2026-12-24 23:03:45.470117+00', 0, NULL, NULL, 0, 0),
	(52, 4, 6, 26, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.47112+00', '2026-12-24 23:03:45.47112+00', 0, NULL, NULL, 0, 0),
	(53, 4, 6, 26, 'done', 0, 0, 'bnb-range', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:42.482112+00', '2026-12-24 23:03:45.482112+00', 0, NULL, NULL, 0, 0),
	(68, 1, 11, 5, 'queued', 0, 0, 'deal', NULL, NULL, NULL, NULL, 0, NULL, NULL, 0, 4),
	(69, 1, 11, 5, 'queued', 0, 0, 'deal', NULL, NULL, NULL, NULL, 0, NULL, NULL, 1, 4),
	(64, 15, 10, 190, 'done', 0, 0, 'bnb', NULL, 'f4748081-200f-4478-97d4-0897da7bfb04', '2026-12-24 23:03:47.935792+00', '2026-12-24 23:03:50.935792+00', 0, NULL, NULL, 0, -2),
	(65, 15, 10, 190, 'done', 0, 0, 'bnb-makespan', NULL, 'f4748081-200f-4478-97d4-0897da7bfb04', '2026-12-24 23:03:48.151073+00', '2026-12-24 23:03:51.151073+00', 0, NULL, NULL, 0, -2),
	(66, 1, 11, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'f4748081-200f-4478-97d4-0897da7bfb04', '2026-12-24 23:03:48.370958+00', '2026-12-24 23:03:51.370958+00', 0, NULL, NULL, 0, 0),
	(67, 1, 11, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'f4748081-200f-4478-97d4-0897da7bfb04', '2026-12-24 23:03:48.376561+00', '2026-12-24 23:03:51.376561+00', 0, NULL, NULL, 1, -1),
	(70, 16, 12, 5, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.469313+00', NULL, 0, NULL, NULL, 0, 0),
	(71, 16, 12, 5, 'done', 0, 0, 'bnb', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.472067+00', NULL, 0, NULL, NULL, 1, -1),
	(72, 16, 12, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.483925+00', NULL, 0, NULL, NULL, 0, 0),
	(73, 16, 12, 5, 'done', 0, 0, 'bnb-makespan', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.472067+00', NULL, 0, NULL, NULL, 1, -1),
	(74, 16, 12, 5, 'done', 0, 0, 'deal', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.473567+00', NULL, 0, NULL, NULL, 0, 5),
	(75, 16, 12, 5, 'done', 0, 0, 'deal', NULL, 'db9e39f1-69d6-4609-820f-da5fda6ae1bf', '2026-12-24 23:03:39.473567+00', NULL, 0, NULL, NULL, 1, 5),
	(77, 1, 13, 5, 'queued', 0, 0, 'milp', NULL, NULL, NULL, NULL, 0, NULL, NULL, 0, 0);


--
-- Data for Name: workers; Type: TABLE DATA; Schema: store; Owner: -
--

INSERT INTO store.workers VALUES
	('db9e39f1-69d6-4609-820f-da5fda6ae1bf', 'node', 3881, 1, 'AMD EPYC', '0.2.0', '1.16.0', '2026-12-24 23:03:39.467503+00', '2026-12-24 23:03:47.765111+00', '2026-12-24 23:03:50.765111+00', '2026-12-24 23:03:47.770898+00', true, NULL, NULL, NULL, false, NULL, NULL, NULL, true, '[{"name": "deal", "group": "dealers", "digest": "25e1251deba7a6869fbdfc913ccd65f14fc5e2db064ea60d06990e4c86fa2314", "version": "1", "objective": "makespan", "definition": "{\"command\":[\"./deal.sh\",\"0\",\"{seed}\"],\"files\":{\"./deal.sh\":\"e72d7e219bff0f06bdf65109d3e13caec6ee367d0bee3a2ad891496b4731fcf3\"},\"input\":\"json\"}"}, {"name": "tardy", "group": null, "digest": "71f0591ade542c5be54f9b3f06610d7983916b88e3f8d436b87cdab3f871f4c0", "version": "1", "objective": "makespan", "definition": "{\"command\":[\"./deal.sh\",\"3\",\"1\"],\"files\":{\"./deal.sh\":\"e72d7e219bff0f06bdf65109d3e13caec6ee367d0bee3a2ad891496b4731fcf3\"},\"input\":\"json\"}"}]', true),
	('f4748081-200f-4478-97d4-0897da7bfb04', 'node', 3951, 2, 'AMD EPYC', '0.2.0', '1.16.0', '2026-12-24 23:03:47.930669+00', '2026-12-24 23:03:50.383748+00', '2026-12-24 23:03:53.383748+00', '2026-12-24 23:03:50.391085+00', true, NULL, NULL, NULL, false, NULL, NULL, NULL, true, '[]', true),
	('00000000-0000-0000-0000-000000000001', 'played', 0, 1, '', '', '', '2026-12-24 23:03:32.137478+00', '2026-12-24 23:03:51.10821+00', '2026-12-24 23:03:54.10821+00', NULL, false, NULL, NULL, NULL, false, NULL, NULL, '2026-12-24 23:03:37.282313+00', false, '[]', false);


--
-- Name: campaigns_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.campaigns_id_seq', 13, true);


--
-- Name: instance_sets_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.instance_sets_id_seq', 4, true);


--
-- Name: instances_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.instances_id_seq', 16, true);


--
-- Name: solvers_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.solvers_id_seq', 5, true);


--
-- Name: tasks_id_seq; Type: SEQUENCE SET; Schema: store; Owner: -
--

SELECT pg_catalog.setval('store.tasks_id_seq', 77, true);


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
-- Name: more_sets more_sets_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.more_sets
    ADD CONSTRAINT more_sets_pkey PRIMARY KEY (campaign_id, set_id);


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
-- Name: solvers solvers_campaign_id_name_key; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.solvers
    ADD CONSTRAINT solvers_campaign_id_name_key UNIQUE (campaign_id, name);


--
-- Name: solvers solvers_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.solvers
    ADD CONSTRAINT solvers_pkey PRIMARY KEY (id);


--
-- Name: tasks tasks_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY (id) WITH (fillfactor='30');


--
-- Name: results unchecked_only_with_a_claim; Type: CHECK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE store.results
    ADD CONSTRAINT unchecked_only_with_a_claim CHECK (((unchecked_certificate IS NULL) OR ((status = 'optimal'::text) AND (NOT certified)))) NOT VALID;


--
-- Name: workers workers_pkey; Type: CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);


--
-- Name: failures_of_worker; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX failures_of_worker ON store.ended_attempts USING btree (worker_id) WHERE (outcome = ANY (ARRAY['crashed'::text, 'refused'::text]));


--
-- Name: tasks_of_campaign; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX tasks_of_campaign ON store.tasks USING btree (campaign_id) WITH (deduplicate_items=off);


--
-- Name: tasks_queued; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX tasks_queued ON store.tasks USING btree (campaign_id, lane, id) WHERE (state = 'queued'::store.task_state);


--
-- Name: tasks_running; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX tasks_running ON store.tasks USING btree (id) WHERE (state = 'running'::store.task_state);


--
-- Name: workers_present; Type: INDEX; Schema: store; Owner: -
--

CREATE INDEX workers_present ON store.workers USING btree (id) WHERE (left_at IS NULL);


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
-- Name: more_sets more_sets_campaign_id_fkey; Type: FK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.more_sets
    ADD CONSTRAINT more_sets_campaign_id_fkey FOREIGN KEY (campaign_id) REFERENCES store.campaigns(id) ON DELETE CASCADE;


--
-- Name: more_sets more_sets_set_id_fkey; Type: FK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.more_sets
    ADD CONSTRAINT more_sets_set_id_fkey FOREIGN KEY (set_id) REFERENCES store.instance_sets(id);


--
-- Name: solvers solvers_campaign_id_fkey; Type: FK CONSTRAINT; Schema: store; Owner: -
--

ALTER TABLE ONLY store.solvers
    ADD CONSTRAINT solvers_campaign_id_fkey FOREIGN KEY (campaign_id) REFERENCES store.campaigns(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--


