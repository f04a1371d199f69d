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
CREATE FUNCTION public.json_extract(object text, path text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$SELECT object::jsonb ->> substr(path, 3)$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.graphs (
    hash text NOT NULL,
    name text NOT NULL,
    nodes bigint NOT NULL,
    edges bigint NOT NULL,
    degree_counts text NOT NULL,
    traits text DEFAULT '{}'::text NOT NULL
);
CREATE TABLE public.jobs (
    id bigint NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL,
    version bigint NOT NULL,
    parameters text NOT NULL,
    work double precision NOT NULL,
    state text DEFAULT 'queued'::text NOT NULL,
    attempts bigint DEFAULT 0 NOT NULL,
    fence bigint DEFAULT 0 NOT NULL,
    worker text,
    leased double precision,
    finished double precision,
    seconds double precision,
    summary text,
    error text,
    progress double precision DEFAULT 0 NOT NULL,
    handbacks bigint DEFAULT 0 NOT NULL,
    cores_used bigint DEFAULT 1 NOT NULL,
    CONSTRAINT jobs_check CHECK (((state = 'done'::text) = (summary IS NOT NULL))),
    CONSTRAINT jobs_state_check CHECK (((state = 'queued'::text) OR (state = 'running'::text) OR (state = 'done'::text) OR (state = 'failed'::text)))
);
CREATE TABLE public.methods (
    kind text NOT NULL,
    version bigint NOT NULL
);
CREATE VIEW public.replaced_jobs AS
 SELECT DISTINCT older.id AS job
   FROM ((public.methods
     JOIN public.jobs older ON (((older.kind = methods.kind) AND (older.version < methods.version) AND (older.state = 'done'::text))))
     JOIN public.jobs newer ON (((newer.kind = older.kind) AND (newer.parameters = older.parameters))))
  WHERE ((newer.version > older.version) AND (newer.state = 'done'::text));
CREATE VIEW public.finished_jobs AS
 SELECT jobs.id AS job,
    jobs.kind,
    graphs.name AS graph,
    graphs.hash AS graph_hash,
    COALESCE(graphs.nodes, (public.json_extract(jobs.parameters, '$.n'::text))::bigint) AS n,
    COALESCE(graphs.edges, (((public.json_extract(jobs.parameters, '$.n'::text))::bigint * (public.json_extract(jobs.parameters, '$.d'::text))::bigint) / 2)) AS edges,
    jobs.parameters,
    jobs.summary,
    jobs.seconds,
    jobs.version,
    (public.json_extract(jobs.parameters, '$.d'::text))::bigint AS d,
    (NULLIF(public.json_extract(jobs.parameters, '$.p'::text), 'inf'::text))::bigint AS p,
    (public.json_extract(jobs.parameters, '$.seed'::text))::bigint AS seed,
    public.json_extract(jobs.parameters, '$.rule'::text) AS rule,
    COALESCE((public.json_extract(jobs.parameters, '$.hold'::text))::boolean, false) AS hold,
    public.json_extract(graphs.traits, '$.nodes'::text) AS nodes,
    COALESCE((public.json_extract(graphs.traits, '$.directed'::text))::boolean, false) AS directed,
    COALESCE((public.json_extract(graphs.traits, '$.weights'::text))::boolean, false) AS weights,
    (public.json_extract(jobs.summary, '$.m'::text))::double precision AS m,
    (public.json_extract(jobs.summary, '$.positives'::text))::bigint AS positives,
    (public.json_extract(jobs.summary, '$.iterations'::text))::bigint AS iterations,
    (COALESCE(public.json_extract(jobs.summary, '$.cost'::text), public.json_extract(jobs.summary, '$.positives'::text)))::double precision AS cost,
        CASE
            WHEN (public.json_extract(jobs.summary, '$.positives'::text) IS NOT NULL) THEN COALESCE((public.json_extract(jobs.summary, '$.won'::text))::bigint, graphs.nodes, (public.json_extract(jobs.parameters, '$.n'::text))::bigint)
            ELSE NULL::bigint
        END AS won,
    (public.json_extract(jobs.summary, '$.lower_bound'::text))::double precision AS cost_bound,
    public.json_extract(jobs.summary, '$.note'::text) AS note,
    public.json_extract(jobs.parameters, '$.degrees'::text) AS degrees,
    COALESCE((public.json_extract(jobs.parameters, '$.states'::text))::bigint, (2)::bigint) AS states
   FROM ((public.jobs
     LEFT JOIN public.replaced_jobs ON ((replaced_jobs.job = jobs.id)))
     LEFT JOIN public.graphs ON ((graphs.hash = public.json_extract(jobs.parameters, '$.graph'::text))))
  WHERE ((jobs.state = 'done'::text) AND (replaced_jobs.job IS NULL));
CREATE VIEW public.anneal_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.n,
    finished_jobs.edges,
    finished_jobs.seed,
    finished_jobs.rule,
    (public.json_extract(finished_jobs.parameters, '$.a_start'::text))::double precision AS a_start,
    (public.json_extract(finished_jobs.parameters, '$.a_end'::text))::double precision AS a_end,
    (public.json_extract(finished_jobs.parameters, '$.b_start'::text))::double precision AS b_start,
    (public.json_extract(finished_jobs.parameters, '$.b_end'::text))::double precision AS b_end,
    (public.json_extract(finished_jobs.parameters, '$.alpha'::text))::double precision AS alpha,
    (public.json_extract(finished_jobs.parameters, '$.steps'::text))::bigint AS steps,
    (public.json_extract(finished_jobs.parameters, '$.mend'::text))::boolean AS mend,
    finished_jobs.m,
    finished_jobs.positives,
    finished_jobs.iterations,
    (public.json_extract(finished_jobs.summary, '$.mended'::text))::bigint AS mended,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold,
    finished_jobs.nodes,
    finished_jobs.cost,
    finished_jobs.won,
    finished_jobs.degrees
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'anneal'::text);
CREATE VIEW public.hpr_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.n,
    finished_jobs.edges,
    finished_jobs.seed,
    finished_jobs.rule,
    (public.json_extract(finished_jobs.parameters, '$.lambda'::text))::double precision AS lambda,
    (public.json_extract(finished_jobs.parameters, '$.damping'::text))::double precision AS damping,
    (public.json_extract(finished_jobs.parameters, '$.pi'::text))::double precision AS pi,
    (public.json_extract(finished_jobs.parameters, '$.gamma'::text))::double precision AS gamma,
    (public.json_extract(finished_jobs.parameters, '$.iterations'::text))::bigint AS iterations_asked,
    (public.json_extract(finished_jobs.parameters, '$.stop_at_first'::text))::boolean AS stop_at_first,
    (public.json_extract(finished_jobs.parameters, '$.mend'::text))::boolean AS mend,
    finished_jobs.m,
    finished_jobs.positives,
    finished_jobs.iterations,
    (public.json_extract(finished_jobs.summary, '$.found_at'::text))::bigint AS found_at,
    (public.json_extract(finished_jobs.summary, '$.mended'::text))::bigint AS mended,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold,
    finished_jobs.nodes,
    finished_jobs.cost,
    finished_jobs.won,
    finished_jobs.degrees,
    finished_jobs.states
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'hpr'::text);
CREATE VIEW public.search_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.n,
    finished_jobs.edges,
    finished_jobs.seed,
    finished_jobs.rule,
    (public.json_extract(finished_jobs.parameters, '$.effort'::text))::double precision AS effort,
    finished_jobs.m,
    finished_jobs.positives,
    finished_jobs.iterations,
    ((finished_jobs.cost_bound)::bigint -
        CASE
            WHEN (((finished_jobs.cost_bound)::bigint)::double precision > finished_jobs.cost_bound) THEN 1
            ELSE 0
        END) AS lower_bound,
    public.json_extract(finished_jobs.summary, '$.found_by'::text) AS found_by,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold,
    finished_jobs.nodes,
    finished_jobs.directed,
    finished_jobs.weights,
    finished_jobs.cost,
    finished_jobs.won,
    finished_jobs.cost_bound,
    (public.json_extract(finished_jobs.parameters, '$.cover'::text))::double precision AS cover,
    (public.json_extract(finished_jobs.parameters, '$.budget'::text))::double precision AS budget,
    (public.json_extract(finished_jobs.summary, '$.steps'::text))::bigint AS steps,
    COALESCE((public.json_extract(finished_jobs.summary, '$.optimal'::text))::boolean, (finished_jobs.cost <= finished_jobs.cost_bound)) AS optimal,
    finished_jobs.degrees,
    finished_jobs.states
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'search'::text);
CREATE VIEW public.algorithms_table AS
 SELECT 'anneal'::text AS solver,
    anneal_jobs.d,
    anneal_jobs.p,
    anneal_jobs.n,
    count(*) AS runs,
    count(anneal_jobs.m) AS solved,
    avg(anneal_jobs.m) AS m,
    min(anneal_jobs.m) AS m_best,
    min(anneal_jobs.job) AS job,
    anneal_jobs.version
   FROM public.anneal_jobs
  WHERE ((anneal_jobs.degrees IS NULL) AND (anneal_jobs.rule = 'majority'::text) AND (NOT anneal_jobs.hold) AND (anneal_jobs.graph IS NULL))
  GROUP BY anneal_jobs.version, anneal_jobs.d, anneal_jobs.p, anneal_jobs.n, anneal_jobs.a_start, anneal_jobs.a_end, anneal_jobs.b_start, anneal_jobs.b_end, anneal_jobs.alpha, anneal_jobs.steps, anneal_jobs.mend
UNION ALL
 SELECT 'hpr'::text AS solver,
    hpr_jobs.d,
    hpr_jobs.p,
    hpr_jobs.n,
    count(*) AS runs,
    count(hpr_jobs.m) AS solved,
    avg(hpr_jobs.m) AS m,
    min(hpr_jobs.m) AS m_best,
    min(hpr_jobs.job) AS job,
    hpr_jobs.version
   FROM public.hpr_jobs
  WHERE ((hpr_jobs.states = 2) AND (hpr_jobs.degrees IS NULL) AND (hpr_jobs.rule = 'majority'::text) AND (NOT hpr_jobs.hold) AND (hpr_jobs.graph IS NULL))
  GROUP BY hpr_jobs.version, hpr_jobs.d, hpr_jobs.p, hpr_jobs.n, hpr_jobs.lambda, hpr_jobs.damping, hpr_jobs.pi, hpr_jobs.gamma, hpr_jobs.iterations_asked, hpr_jobs.stop_at_first, hpr_jobs.mend
UNION ALL
 SELECT 'search'::text AS solver,
    search_jobs.d,
    search_jobs.p,
    search_jobs.n,
    count(*) AS runs,
    count(search_jobs.m) AS solved,
    avg(search_jobs.m) AS m,
    min(search_jobs.m) AS m_best,
    min(search_jobs.job) AS job,
    search_jobs.version
   FROM public.search_jobs
  WHERE ((search_jobs.states = 2) AND (search_jobs.degrees IS NULL) AND (search_jobs.rule = 'majority'::text) AND (NOT search_jobs.hold) AND (search_jobs.graph IS NULL) AND (search_jobs.p IS NOT NULL) AND (search_jobs.cover IS NULL) AND (search_jobs.budget IS NULL))
  GROUP BY search_jobs.version, search_jobs.d, search_jobs.p, search_jobs.n, search_jobs.effort;
CREATE TABLE public.deleted_sweeps (
    id bigint NOT NULL
);
CREATE TABLE public.details (
    job bigint NOT NULL,
    detail text NOT NULL
);
CREATE VIEW public.entropy_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    finished_jobs.d,
    finished_jobs.p,
    (public.json_extract(finished_jobs.parameters, '$.c'::text))::bigint AS c,
    public.json_extract(finished_jobs.parameters, '$.attractor'::text) AS attractor,
    finished_jobs.rule,
    (public.json_extract(finished_jobs.parameters, '$.lambda'::text))::double precision AS lambda,
    finished_jobs.m,
    (public.json_extract(finished_jobs.summary, '$.entropy'::text))::double precision AS entropy,
    (public.json_extract(finished_jobs.summary, '$.free_entropy'::text))::double precision AS free_entropy,
    (public.json_extract(finished_jobs.summary, '$.m_attractor'::text))::double precision AS m_attractor,
    (public.json_extract(finished_jobs.summary, '$.energy'::text))::double precision AS energy,
    (public.json_extract(finished_jobs.summary, '$.flipping'::text))::double precision AS flipping,
    finished_jobs.note,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold,
    finished_jobs.nodes,
    finished_jobs.cost,
    finished_jobs.degrees,
    (public.json_extract(finished_jobs.summary, '$.m_err'::text))::double precision AS m_err,
    finished_jobs.states
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'entropy'::text);
CREATE TABLE public.failures (
    worker text NOT NULL,
    job bigint NOT NULL
);
CREATE TABLE public.graph_chunks (
    hash text NOT NULL,
    "position" bigint NOT NULL,
    data bytea NOT NULL
);
ALTER TABLE public.jobs ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.jobs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.lanes (
    id bigint NOT NULL,
    sweep bigint NOT NULL,
    kind text NOT NULL,
    version bigint NOT NULL,
    bytes bigint NOT NULL,
    threads bigint NOT NULL,
    bundle bigint NOT NULL,
    estimated bigint DEFAULT 0 NOT NULL,
    measured double precision DEFAULT 0 NOT NULL
);
ALTER TABLE public.lanes ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.lanes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.members (
    sweep bigint NOT NULL,
    job bigint NOT NULL,
    lane bigint NOT NULL
);
CREATE VIEW public.population_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.rule,
    (COALESCE(public.json_extract(finished_jobs.summary, '$.lambda'::text), public.json_extract(finished_jobs.parameters, '$.lambda'::text)))::double precision AS lambda,
    (COALESCE(public.json_extract(finished_jobs.summary, '$.r'::text), public.json_extract(finished_jobs.parameters, '$.r'::text)))::double precision AS r,
    public.json_extract(finished_jobs.parameters, '$.method'::text) AS method,
    (public.json_extract(finished_jobs.parameters, '$.members'::text))::bigint AS members,
    (public.json_extract(finished_jobs.parameters, '$.sweeps'::text))::bigint AS sweeps,
    finished_jobs.seed,
    finished_jobs.m,
    (public.json_extract(finished_jobs.summary, '$.m_err'::text))::double precision AS m_err,
    (public.json_extract(finished_jobs.summary, '$.entropy'::text))::double precision AS entropy,
    (public.json_extract(finished_jobs.summary, '$.entropy_err'::text))::double precision AS entropy_err,
    (public.json_extract(finished_jobs.summary, '$.complexity'::text))::double precision AS complexity,
    (public.json_extract(finished_jobs.summary, '$.complexity_err'::text))::double precision AS complexity_err,
    (public.json_extract(finished_jobs.summary, '$.trivial'::text))::boolean AS trivial,
    (public.json_extract(finished_jobs.summary, '$.frozen'::text))::double precision AS frozen,
    (public.json_extract(finished_jobs.summary, '$.overlap'::text))::double precision AS overlap,
    finished_jobs.note,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'population'::text);
CREATE VIEW public.rs_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.rule,
    (public.json_extract(finished_jobs.summary, '$.lambda'::text))::double precision AS lambda,
    finished_jobs.m,
    finished_jobs.note,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold,
    finished_jobs.degrees,
    (public.json_extract(finished_jobs.summary, '$.m_err'::text))::double precision AS m_err,
    finished_jobs.states
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'rs'::text);
CREATE VIEW public.rs_table AS
 SELECT rs_jobs.d,
    rs_jobs.p,
    rs_jobs.lambda,
    rs_jobs.m,
    rs_jobs.version
   FROM public.rs_jobs
  WHERE ((rs_jobs.states = 2) AND (rs_jobs.degrees IS NULL) AND (rs_jobs.rule = 'majority'::text) AND (NOT rs_jobs.hold));
CREATE VIEW public.rsb_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.rule,
    (public.json_extract(finished_jobs.parameters, '$.members'::text))::bigint AS members,
    (public.json_extract(finished_jobs.parameters, '$.sweeps'::text))::bigint AS sweeps,
    finished_jobs.seed,
    (public.json_extract(finished_jobs.summary, '$.m_drsb'::text))::double precision AS m_drsb,
    (public.json_extract(finished_jobs.summary, '$.m_drsb_err'::text))::double precision AS m_drsb_err,
    (public.json_extract(finished_jobs.summary, '$.m_srsb'::text))::double precision AS m_srsb,
    (public.json_extract(finished_jobs.summary, '$.m_srsb_err'::text))::double precision AS m_srsb_err,
    finished_jobs.note,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold,
    (public.json_extract(finished_jobs.summary, '$.m_min'::text))::double precision AS m_min,
    (public.json_extract(finished_jobs.summary, '$.m_min_err'::text))::double precision AS m_min_err
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'rsb'::text);
CREATE VIEW public.sample_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.rule,
    finished_jobs.m,
    (public.json_extract(finished_jobs.summary, '$.entropy'::text))::double precision AS entropy,
    finished_jobs.note,
    finished_jobs.seconds,
    finished_jobs.version,
    finished_jobs.hold
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'sample'::text);
CREATE VIEW public.survey_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.d,
    finished_jobs.p,
    finished_jobs.rule,
    finished_jobs.hold,
    (public.json_extract(finished_jobs.parameters, '$.members'::text))::bigint AS members,
    (public.json_extract(finished_jobs.parameters, '$.sweeps'::text))::bigint AS sweeps,
    finished_jobs.seed,
    (public.json_extract(finished_jobs.summary, '$.lambda'::text))::double precision AS lambda,
    (public.json_extract(finished_jobs.summary, '$.m_min'::text))::double precision AS m_min,
    (public.json_extract(finished_jobs.summary, '$.m_min_err'::text))::double precision AS m_min_err,
    finished_jobs.note,
    finished_jobs.seconds,
    finished_jobs.version
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'survey'::text);
CREATE VIEW public.sweep_jobs AS
 SELECT members.sweep,
    members.job,
    jobs.kind,
    jobs.version,
    jobs.state,
    jobs.attempts,
    jobs.error
   FROM (public.members
     JOIN public.jobs ON ((jobs.id = members.job)));
CREATE TABLE public.sweeps (
    id bigint NOT NULL,
    name text NOT NULL,
    studies text NOT NULL,
    state text NOT NULL,
    rounds bigint NOT NULL,
    planned_at bigint,
    touched double precision NOT NULL,
    started double precision NOT NULL,
    priority bigint DEFAULT 0 NOT NULL,
    held_until double precision,
    CONSTRAINT sweeps_state_check CHECK ((state = ANY (ARRAY['running'::text, 'done'::text, 'cancelled'::text])))
);
ALTER TABLE public.sweeps ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.sweeps_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.takeover_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE VIEW public.thresholds_table AS
 WITH sampled AS (
         SELECT sample_jobs.d,
            sample_jobs.p,
            sample_jobs.m,
            sample_jobs.version
           FROM public.sample_jobs
          WHERE ((sample_jobs.rule = 'majority'::text) AND (NOT sample_jobs.hold))
        ), searched AS (
         SELECT rsb_jobs.d,
            rsb_jobs.p,
            rsb_jobs.m_drsb,
            rsb_jobs.m_drsb_err,
            rsb_jobs.m_srsb,
            rsb_jobs.m_srsb_err,
            rsb_jobs.m_min,
            rsb_jobs.m_min_err,
            rsb_jobs.version,
            row_number() OVER (PARTITION BY rsb_jobs.d, rsb_jobs.p ORDER BY (rsb_jobs.members * rsb_jobs.sweeps) DESC, rsb_jobs.version DESC, rsb_jobs.members, rsb_jobs.seed) AS place
           FROM public.rsb_jobs
          WHERE ((rsb_jobs.rule = 'majority'::text) AND (NOT rsb_jobs.hold) AND (rsb_jobs.m_drsb IS NOT NULL))
        ), cells AS (
         SELECT sampled_1.d,
            sampled_1.p
           FROM sampled sampled_1
        UNION
         SELECT searched_1.d,
            searched_1.p
           FROM searched searched_1
        )
 SELECT cells.d,
    cells.p,
    sampled.m AS m_sample,
    searched.m_drsb,
    searched.m_drsb_err,
    searched.m_srsb,
    searched.m_srsb_err,
    rs_table.m AS m_rs,
    searched.version,
    sampled.version AS sample_version,
    rs_table.version AS rs_version,
    searched.m_min,
    searched.m_min_err
   FROM (((cells
     LEFT JOIN sampled ON (((sampled.d = cells.d) AND (sampled.p = cells.p))))
     LEFT JOIN searched ON (((searched.d = cells.d) AND (searched.p = cells.p) AND (searched.place = 1))))
     LEFT JOIN public.rs_table ON (((rs_table.d = cells.d) AND (rs_table.p = cells.p))));
CREATE TABLE public.waiting (
    lane bigint NOT NULL,
    suspect bigint NOT NULL,
    job bigint NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='50000');
CREATE TABLE public.workers (
    id text NOT NULL,
    name text NOT NULL,
    cores bigint NOT NULL,
    bytes bigint NOT NULL,
    methods text NOT NULL,
    sweep bigint,
    seen double precision NOT NULL,
    expires double precision NOT NULL,
    ends double precision,
    streak bigint DEFAULT 0 NOT NULL,
    aside_until double precision DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');
INSERT INTO public.deleted_sweeps VALUES (23);
INSERT INTO public.details VALUES (7, '{"rows":{"bounds":[{"lambda":2.460472274239206,"m":0.3706019320304887,"m_err":0.0007773996466485139},{"lambda":2.7557289471479107,"m":0.3701742621304026,"m_err":0.00035468091645678894},{"lambda":3.0864164208056604,"m":0.37144764469474423,"m_err":0.0003852155018182903},{"lambda":3.45678639130234,"m":0.370452462733209,"m_err":0.0003239698037353775},{"lambda":3.871600758258621,"m":0.36875974824285657,"m_err":0.00021989206458908822}]}}');
INSERT INTO public.details VALUES (9, '{"rows":{"bounds":[{"lambda":3.4346523818877555,"m":0.247825776759095,"m_err":0.0002545805554775776},{"lambda":3.8468106677142866,"m":0.24928991783239382,"m_err":0.0001630343857016993},{"lambda":4.308427947840001,"m":0.24911380754163076,"m_err":0.0001262384599012637},{"lambda":4.8254393015808015,"m":0.24798301513353332,"m_err":0.0000874714186470122}]}}');
INSERT INTO public.details VALUES (10, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.001369514217958511},{"marginal":0.31,"share":0.01141843875903736},{"marginal":0.33,"share":0.08262928573297289},{"marginal":0.35,"share":0.18183277433498687},{"marginal":0.37,"share":0.15343991486640743},{"marginal":0.39,"share":0.06065892323845242},{"marginal":0.41,"share":0.007859662691984329},{"marginal":0.43,"share":0.0007914861581968381},{"marginal":0.45,"share":0.0},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0},{"marginal":0.57,"share":0.0007914861581968381},{"marginal":0.59,"share":0.007859662691984329},{"marginal":0.61,"share":0.06065892323845242},{"marginal":0.63,"share":0.15343991486640743},{"marginal":0.65,"share":0.18183277433498687},{"marginal":0.67,"share":0.08262928573297289},{"marginal":0.69,"share":0.01141843875903736},{"marginal":0.71,"share":0.001369514217958511},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (11, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.0},{"marginal":0.31,"share":0.004377239285614064},{"marginal":0.33,"share":0.04124404623027936},{"marginal":0.35,"share":0.15992246843723265},{"marginal":0.37,"share":0.19666174147540563},{"marginal":0.39,"share":0.08455762209635906},{"marginal":0.41,"share":0.012702085664457978},{"marginal":0.43,"share":0.0005347968106646807},{"marginal":0.45,"share":0.0},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0},{"marginal":0.57,"share":0.0005347968106646807},{"marginal":0.59,"share":0.012702085664457978},{"marginal":0.61,"share":0.08455762209635906},{"marginal":0.63,"share":0.19666174147540563},{"marginal":0.65,"share":0.15992246843723265},{"marginal":0.67,"share":0.04124404623027936},{"marginal":0.69,"share":0.004377239285614064},{"marginal":0.71,"share":0.0},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (12, '{"rows":{"histogram":[{"marginal":0.01,"share":0.38432540926974634},{"marginal":0.03,"share":0.03021447350376276},{"marginal":0.05,"share":0.014596688979408405},{"marginal":0.07,"share":0.009817749279532},{"marginal":0.09,"share":0.005226773946304339},{"marginal":0.11,"share":0.007082889873318763},{"marginal":0.13,"share":0.006181806204771088},{"marginal":0.15,"share":0.003982579662219018},{"marginal":0.17,"share":0.005057623797084007},{"marginal":0.19,"share":0.0013252933804502366},{"marginal":0.21,"share":0.0031778833355442008},{"marginal":0.23,"share":0.003314820225599516},{"marginal":0.25,"share":0.0014216807223230944},{"marginal":0.27,"share":0.003958955127693635},{"marginal":0.29,"share":0.002280325638916985},{"marginal":0.31,"share":0.0019761278034126635},{"marginal":0.33,"share":0.0013185938595819285},{"marginal":0.35,"share":0.001284743832267779},{"marginal":0.37,"share":0.0011883564903949215},{"marginal":0.39,"share":0.0018458904342256563},{"marginal":0.41,"share":0.0028973100345652623},{"marginal":0.43,"share":0.002376712980789843},{"marginal":0.45,"share":0.00013693689005531528},{"marginal":0.47,"share":0.002513649870845158},{"marginal":0.49,"share":0.002496724857188083},{"marginal":0.51,"share":0.002496724857188083},{"marginal":0.53,"share":0.002513649870845158},{"marginal":0.55,"share":0.00013693689005531528},{"marginal":0.57,"share":0.002376712980789843},{"marginal":0.59,"share":0.0028973100345652623},{"marginal":0.61,"share":0.0018458904342256563},{"marginal":0.63,"share":0.0011883564903949215},{"marginal":0.65,"share":0.001284743832267779},{"marginal":0.67,"share":0.0013185938595819285},{"marginal":0.69,"share":0.0019761278034126635},{"marginal":0.71,"share":0.002280325638916985},{"marginal":0.73,"share":0.003958955127693635},{"marginal":0.75,"share":0.0014216807223230944},{"marginal":0.77,"share":0.003314820225599516},{"marginal":0.79,"share":0.0031778833355442008},{"marginal":0.81,"share":0.0013252933804502366},{"marginal":0.83,"share":0.005057623797084007},{"marginal":0.85,"share":0.003982579662219018},{"marginal":0.87,"share":0.006181806204771088},{"marginal":0.89,"share":0.007082889873318763},{"marginal":0.91,"share":0.005226773946304339},{"marginal":0.93,"share":0.009817749279532},{"marginal":0.95,"share":0.014596688979408405},{"marginal":0.97,"share":0.03021447350376276},{"marginal":0.99,"share":0.38432540926974634}]}}');
INSERT INTO public.details VALUES (13, '{"rows":{"histogram":[{"marginal":0.01,"share":0.4590359394530555},{"marginal":0.03,"share":0.008113623912515097},{"marginal":0.05,"share":0.0029896142410491067},{"marginal":0.07,"share":0.002621052973034638},{"marginal":0.09,"share":0.0021347790566841078},{"marginal":0.11,"share":0.0033978846953809302},{"marginal":0.13,"share":0.002087358208863611},{"marginal":0.15,"share":0.001451757745630021},{"marginal":0.17,"share":0.002275626689529593},{"marginal":0.19,"share":0.005172461803635281},{"marginal":0.21,"share":0.0009496768800059919},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.001569470393966083},{"marginal":0.27,"share":0.0007926386716197908},{"marginal":0.29,"share":0.0007926386716197908},{"marginal":0.31,"share":0.000517887814897528},{"marginal":0.33,"share":0.001051582579068555},{"marginal":0.35,"share":0.0},{"marginal":0.37,"share":0.0005572133749476669},{"marginal":0.39,"share":0.000517887814897528},{"marginal":0.41,"share":0.000517887814897528},{"marginal":0.43,"share":0.000258943907448764},{"marginal":0.45,"share":0.00040017516656146596},{"marginal":0.47,"share":0.001208620787454756},{"marginal":0.49,"share":0.001585277343239582},{"marginal":0.51,"share":0.001585277343239582},{"marginal":0.53,"share":0.001208620787454756},{"marginal":0.55,"share":0.00040017516656146596},{"marginal":0.57,"share":0.000258943907448764},{"marginal":0.59,"share":0.000517887814897528},{"marginal":0.61,"share":0.000517887814897528},{"marginal":0.63,"share":0.0005572133749476669},{"marginal":0.65,"share":0.0},{"marginal":0.67,"share":0.001051582579068555},{"marginal":0.69,"share":0.000517887814897528},{"marginal":0.71,"share":0.0007926386716197908},{"marginal":0.73,"share":0.0007926386716197908},{"marginal":0.75,"share":0.001569470393966083},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0009496768800059919},{"marginal":0.81,"share":0.005172461803635281},{"marginal":0.83,"share":0.002275626689529593},{"marginal":0.85,"share":0.001451757745630021},{"marginal":0.87,"share":0.002087358208863611},{"marginal":0.89,"share":0.0033978846953809302},{"marginal":0.91,"share":0.0021347790566841078},{"marginal":0.93,"share":0.002621052973034638},{"marginal":0.95,"share":0.0029896142410491067},{"marginal":0.97,"share":0.008113623912515097},{"marginal":0.99,"share":0.4590359394530555}]}}');
INSERT INTO public.details VALUES (15, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.0},{"marginal":0.31,"share":0.000255339006293219},{"marginal":0.33,"share":0.02825745992054308},{"marginal":0.35,"share":0.13701444029143917},{"marginal":0.37,"share":0.21102976607810958},{"marginal":0.39,"share":0.10506169367897557},{"marginal":0.41,"share":0.01773697297418406},{"marginal":0.43,"share":0.0006443280504483826},{"marginal":0.45,"share":0.0},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0},{"marginal":0.57,"share":0.0006443280504483826},{"marginal":0.59,"share":0.01773697297418406},{"marginal":0.61,"share":0.10506169367897557},{"marginal":0.63,"share":0.21102976607810958},{"marginal":0.65,"share":0.13701444029143917},{"marginal":0.67,"share":0.02825745992054308},{"marginal":0.69,"share":0.000255339006293219},{"marginal":0.71,"share":0.0},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (16, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.0},{"marginal":0.31,"share":0.004273037160719341},{"marginal":0.33,"share":0.036153989504948726},{"marginal":0.35,"share":0.1269679487249369},{"marginal":0.37,"share":0.18113643444649996},{"marginal":0.39,"share":0.11277246027312171},{"marginal":0.41,"share":0.03365456611295331},{"marginal":0.43,"share":0.003990240730349366},{"marginal":0.45,"share":0.0010513230464612303},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0010513230464612303},{"marginal":0.57,"share":0.003990240730349366},{"marginal":0.59,"share":0.03365456611295331},{"marginal":0.61,"share":0.11277246027312171},{"marginal":0.63,"share":0.18113643444649996},{"marginal":0.65,"share":0.1269679487249369},{"marginal":0.67,"share":0.036153989504948726},{"marginal":0.69,"share":0.004273037160719341},{"marginal":0.71,"share":0.0},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (17, '{"rows":{"histogram":[{"marginal":0.01,"share":0.44452397193351323},{"marginal":0.03,"share":0.011402587007817393},{"marginal":0.05,"share":0.005737932791559831},{"marginal":0.07,"share":0.0018638678630717356},{"marginal":0.09,"share":0.004089340796513246},{"marginal":0.11,"share":0.0038311946027517318},{"marginal":0.13,"share":0.002619358275442567},{"marginal":0.15,"share":0.002142834247812342},{"marginal":0.17,"share":0.0026609986574007514},{"marginal":0.19,"share":0.004596915151996571},{"marginal":0.21,"share":0.002024171246421131},{"marginal":0.23,"share":0.0007744385812845431},{"marginal":0.25,"share":0.0014681104990052984},{"marginal":0.27,"share":0.000277094362675226},{"marginal":0.29,"share":0.0017073085238531014},{"marginal":0.31,"share":0.0006747237488070436},{"marginal":0.33,"share":0.0028775044692040818},{"marginal":0.35,"share":0.0007933867501982547},{"marginal":0.37,"share":0.0005352405564367403},{"marginal":0.39,"share":0.0013304993287003757},{"marginal":0.41,"share":0.0002581461937615144},{"marginal":0.43,"share":0.0006557755798933321},{"marginal":0.45,"share":0.0007933867501982547},{"marginal":0.47,"share":0.0007744385812845431},{"marginal":0.49,"share":0.0015867735003965095},{"marginal":0.51,"share":0.0015867735003965095},{"marginal":0.53,"share":0.0007744385812845431},{"marginal":0.55,"share":0.0007933867501982547},{"marginal":0.57,"share":0.0006557755798933321},{"marginal":0.59,"share":0.0002581461937615144},{"marginal":0.61,"share":0.0013304993287003757},{"marginal":0.63,"share":0.0005352405564367403},{"marginal":0.65,"share":0.0007933867501982547},{"marginal":0.67,"share":0.0028775044692040818},{"marginal":0.69,"share":0.0006747237488070436},{"marginal":0.71,"share":0.0017073085238531014},{"marginal":0.73,"share":0.000277094362675226},{"marginal":0.75,"share":0.0014681104990052984},{"marginal":0.77,"share":0.0007744385812845431},{"marginal":0.79,"share":0.002024171246421131},{"marginal":0.81,"share":0.004596915151996571},{"marginal":0.83,"share":0.0026609986574007514},{"marginal":0.85,"share":0.002142834247812342},{"marginal":0.87,"share":0.002619358275442567},{"marginal":0.89,"share":0.0038311946027517318},{"marginal":0.91,"share":0.004089340796513246},{"marginal":0.93,"share":0.0018638678630717356},{"marginal":0.95,"share":0.005737932791559831},{"marginal":0.97,"share":0.011402587007817393},{"marginal":0.99,"share":0.44452397193351323}]}}');
INSERT INTO public.details VALUES (18, '{"rows":{"histogram":[{"marginal":0.01,"share":0.45002227243054854},{"marginal":0.03,"share":0.010328180139786976},{"marginal":0.05,"share":0.0025019235192564257},{"marginal":0.07,"share":0.0036937717683160104},{"marginal":0.09,"share":0.0038340613640973553},{"marginal":0.11,"share":0.0021426720668044053},{"marginal":0.13,"share":0.003483161319168667},{"marginal":0.15,"share":0.0007930420363596394},{"marginal":0.17,"share":0.002646783504078022},{"marginal":0.19,"share":0.005397730751221891},{"marginal":0.21,"share":0.0018537414677183828},{"marginal":0.23,"share":0.0017088814828967868},{"marginal":0.25,"share":0.001034066467674404},{"marginal":0.27,"share":0.0013450596414045144},{"marginal":0.29,"share":0.0009158394465371474},{"marginal":0.31,"share":0.0007755498507558029},{"marginal":0.33,"share":0.0010515586532782403},{"marginal":0.35,"share":0.0010515586532782403},{"marginal":0.37,"share":0.000517033233837202},{"marginal":0.39,"share":0.0013321378448409294},{"marginal":0.41,"share":0.0},{"marginal":0.43,"share":0.000517033233837202},{"marginal":0.45,"share":0.0010515586532782403},{"marginal":0.47,"share":0.000517033233837202},{"marginal":0.49,"share":0.0014853492371858586},{"marginal":0.51,"share":0.0014853492371858586},{"marginal":0.53,"share":0.000517033233837202},{"marginal":0.55,"share":0.0010515586532782403},{"marginal":0.57,"share":0.000517033233837202},{"marginal":0.59,"share":0.0},{"marginal":0.61,"share":0.0013321378448409294},{"marginal":0.63,"share":0.000517033233837202},{"marginal":0.65,"share":0.0010515586532782403},{"marginal":0.67,"share":0.0010515586532782403},{"marginal":0.69,"share":0.0007755498507558029},{"marginal":0.71,"share":0.0009158394465371474},{"marginal":0.73,"share":0.0013450596414045144},{"marginal":0.75,"share":0.001034066467674404},{"marginal":0.77,"share":0.0017088814828967868},{"marginal":0.79,"share":0.0018537414677183828},{"marginal":0.81,"share":0.005397730751221891},{"marginal":0.83,"share":0.002646783504078022},{"marginal":0.85,"share":0.0007930420363596394},{"marginal":0.87,"share":0.003483161319168667},{"marginal":0.89,"share":0.0021426720668044053},{"marginal":0.91,"share":0.0038340613640973553},{"marginal":0.93,"share":0.0036937717683160104},{"marginal":0.95,"share":0.0025019235192564257},{"marginal":0.97,"share":0.010328180139786976},{"marginal":0.99,"share":0.45002227243054854}]}}');
INSERT INTO public.details VALUES (19, '{"rows":{"histogram":[{"marginal":0.01,"share":0.16802806223849173},{"marginal":0.03,"share":0.06402866035566798},{"marginal":0.05,"share":0.04210151915272362},{"marginal":0.07,"share":0.024637060531731526},{"marginal":0.09,"share":0.020823950439918103},{"marginal":0.11,"share":0.02120884332616391},{"marginal":0.13,"share":0.009569663192411277},{"marginal":0.15,"share":0.010574876846811567},{"marginal":0.17,"share":0.013205797317248082},{"marginal":0.19,"share":0.011369794777708615},{"marginal":0.21,"share":0.011810933168133869},{"marginal":0.23,"share":0.008428395064390455},{"marginal":0.25,"share":0.010031348526255323},{"marginal":0.27,"share":0.009064677560977077},{"marginal":0.29,"share":0.008808237411522308},{"marginal":0.31,"share":0.00873887430727209},{"marginal":0.33,"share":0.0066105606640357115},{"marginal":0.35,"share":0.0074748416991829774},{"marginal":0.37,"share":0.006218238434441884},{"marginal":0.39,"share":0.008497758168640675},{"marginal":0.41,"share":0.003712926572435036},{"marginal":0.43,"share":0.00592087679163102},{"marginal":0.45,"share":0.005110634849910619},{"marginal":0.47,"share":0.006400264940532472},{"marginal":0.49,"share":0.007623203661784014},{"marginal":0.51,"share":0.007623203661784014},{"marginal":0.53,"share":0.006400264940532472},{"marginal":0.55,"share":0.005110634849910619},{"marginal":0.57,"share":0.00592087679163102},{"marginal":0.59,"share":0.003712926572435036},{"marginal":0.61,"share":0.008497758168640675},{"marginal":0.63,"share":0.006218238434441884},{"marginal":0.65,"share":0.0074748416991829774},{"marginal":0.67,"share":0.0066105606640357115},{"marginal":0.69,"share":0.00873887430727209},{"marginal":0.71,"share":0.008808237411522308},{"marginal":0.73,"share":0.009064677560977077},{"marginal":0.75,"share":0.010031348526255323},{"marginal":0.77,"share":0.008428395064390455},{"marginal":0.79,"share":0.011810933168133869},{"marginal":0.81,"share":0.011369794777708615},{"marginal":0.83,"share":0.013205797317248082},{"marginal":0.85,"share":0.010574876846811567},{"marginal":0.87,"share":0.009569663192411277},{"marginal":0.89,"share":0.02120884332616391},{"marginal":0.91,"share":0.020823950439918103},{"marginal":0.93,"share":0.024637060531731526},{"marginal":0.95,"share":0.04210151915272362},{"marginal":0.97,"share":0.06402866035566798},{"marginal":0.99,"share":0.16802806223849173}]}}');
INSERT INTO public.details VALUES (20, '{"rows":{"histogram":[{"marginal":0.01,"share":0.35727244498686206},{"marginal":0.03,"share":0.04100016530982002},{"marginal":0.05,"share":0.018459208215919534},{"marginal":0.07,"share":0.00865359630582838},{"marginal":0.09,"share":0.009332947397320433},{"marginal":0.11,"share":0.005993972754862298},{"marginal":0.13,"share":0.004871499520157118},{"marginal":0.15,"share":0.004259703361398535},{"marginal":0.17,"share":0.004543718990584682},{"marginal":0.19,"share":0.005073244035921893},{"marginal":0.21,"share":0.005505178129108847},{"marginal":0.23,"share":0.0036372128024729803},{"marginal":0.25,"share":0.0032905843035099273},{"marginal":0.27,"share":0.002334877502196172},{"marginal":0.29,"share":0.002503551517741628},{"marginal":0.31,"share":0.0035634118826699},{"marginal":0.33,"share":0.00116320365428894},{"marginal":0.35,"share":0.002127380649220988},{"marginal":0.37,"share":0.003554941689051608},{"marginal":0.39,"share":0.002127380649220988},{"marginal":0.41,"share":0.003219501240114729},{"marginal":0.43,"share":0.002102780342619961},{"marginal":0.45,"share":0.0015647851036644574},{"marginal":0.47,"share":0.0019740264724044166},{"marginal":0.49,"share":0.0018706831830437496},{"marginal":0.51,"share":0.0018706831830437496},{"marginal":0.53,"share":0.0019740264724044166},{"marginal":0.55,"share":0.0015647851036644574},{"marginal":0.57,"share":0.002102780342619961},{"marginal":0.59,"share":0.003219501240114729},{"marginal":0.61,"share":0.002127380649220988},{"marginal":0.63,"share":0.003554941689051608},{"marginal":0.65,"share":0.002127380649220988},{"marginal":0.67,"share":0.00116320365428894},{"marginal":0.69,"share":0.0035634118826699},{"marginal":0.71,"share":0.002503551517741628},{"marginal":0.73,"share":0.002334877502196172},{"marginal":0.75,"share":0.0032905843035099273},{"marginal":0.77,"share":0.0036372128024729803},{"marginal":0.79,"share":0.005505178129108847},{"marginal":0.81,"share":0.005073244035921893},{"marginal":0.83,"share":0.004543718990584682},{"marginal":0.85,"share":0.004259703361398535},{"marginal":0.87,"share":0.004871499520157118},{"marginal":0.89,"share":0.005993972754862298},{"marginal":0.91,"share":0.009332947397320433},{"marginal":0.93,"share":0.00865359630582838},{"marginal":0.95,"share":0.018459208215919534},{"marginal":0.97,"share":0.04100016530982002},{"marginal":0.99,"share":0.35727244498686206}]}}');
INSERT INTO public.details VALUES (22, '{"rows":{"mixed":[{"m":0.0,"entropy":0.6016061856595405},{"m":0.02,"entropy":0.6013488465458099},{"m":0.04,"entropy":0.600578545248529},{"m":0.06,"entropy":0.5993003723964154},{"m":0.08,"entropy":0.5975226259258366},{"m":0.1,"entropy":0.5952565488582154},{"m":0.12000000000000001,"entropy":0.5925159941851039},{"m":0.14,"entropy":0.5893170428615687},{"m":0.16,"entropy":0.5856776014309343},{"m":0.18,"entropy":0.581617003423927},{"m":0.19999999999999998,"entropy":0.5771556343310793},{"m":0.21999999999999997,"entropy":0.5723145946926176},{"m":0.23999999999999996,"entropy":0.5671154106083671},{"m":0.25999999999999995,"entropy":0.5615797964009275},{"m":0.27999999999999997,"entropy":0.5557294706368111},{"m":0.3,"entropy":0.5495860243488988},{"m":0.32,"entropy":0.5431708390768109},{"m":0.34,"entropy":0.536505052147603},{"m":0.36000000000000004,"entropy":0.5296095673638107},{"m":0.38000000000000006,"entropy":0.5225051109340454},{"m":0.4000000000000001,"entropy":0.5152123352109996},{"m":0.4200000000000001,"entropy":0.5077519769929337},{"m":0.4400000000000001,"entropy":0.5001450836643628},{"m":0.46000000000000013,"entropy":0.49241333106282126},{"m":0.48000000000000015,"entropy":0.4845794752940555},{"m":0.5000000000000001,"entropy":0.4766680146489003},{"m":0.5200000000000001,"entropy":0.46870620569601545},{"m":0.5400000000000001,"entropy":0.4607257270844647},{"m":0.5600000000000002,"entropy":0.4527656561449497},{"m":0.5800000000000002,"entropy":0.4448785183168512},{"m":0.6000000000000002,"entropy":0.4371453797640039},{"m":0.6200000000000002,"entropy":0.42973376180336553},{"m":0.6250000000000002,"entropy":0.4279855015673807},{"m":0.6268951561515558,"entropy":0.4273476750723978}]}}');
INSERT INTO public.details VALUES (23, '{"rows":{"histogram":[{"marginal":0.01,"share":0.2375153905306462},{"marginal":0.03,"share":0.07853011033807801},{"marginal":0.05,"share":0.05044234350870582},{"marginal":0.07,"share":0.026345985536594622},{"marginal":0.09,"share":0.015688131369697485},{"marginal":0.11,"share":0.009804283294336299},{"marginal":0.13,"share":0.011033997523759173},{"marginal":0.15,"share":0.005923927798466292},{"marginal":0.17,"share":0.0057820887573504405},{"marginal":0.19,"share":0.006580370528802675},{"marginal":0.21,"share":0.005566372528365122},{"marginal":0.23,"share":0.006355360256436931},{"marginal":0.25,"share":0.0026506412664471335},{"marginal":0.27,"share":0.004860556031543203},{"marginal":0.29,"share":0.003939023305735965},{"marginal":0.31,"share":0.003572173992254371},{"marginal":0.33,"share":0.0017198144972594717},{"marginal":0.35,"share":0.006232109302081927},{"marginal":0.37,"share":0.0020773697673606433},{"marginal":0.39,"share":0.001146542998172981},{"marginal":0.41,"share":0.0017198144972594717},{"marginal":0.43,"share":0.002293085996345962},{"marginal":0.45,"share":0.002567470035197241},{"marginal":0.47,"share":0.0026506412664471335},{"marginal":0.49,"share":0.005002395072659055},{"marginal":0.51,"share":0.005002395072659055},{"marginal":0.53,"share":0.0026506412664471335},{"marginal":0.55,"share":0.002567470035197241},{"marginal":0.57,"share":0.002293085996345962},{"marginal":0.59,"share":0.0017198144972594717},{"marginal":0.61,"share":0.001146542998172981},{"marginal":0.63,"share":0.0020773697673606433},{"marginal":0.65,"share":0.006232109302081927},{"marginal":0.67,"share":0.0017198144972594717},{"marginal":0.69,"share":0.003572173992254371},{"marginal":0.71,"share":0.003939023305735965},{"marginal":0.73,"share":0.004860556031543203},{"marginal":0.75,"share":0.0026506412664471335},{"marginal":0.77,"share":0.006355360256436931},{"marginal":0.79,"share":0.005566372528365122},{"marginal":0.81,"share":0.006580370528802675},{"marginal":0.83,"share":0.0057820887573504405},{"marginal":0.85,"share":0.005923927798466292},{"marginal":0.87,"share":0.011033997523759173},{"marginal":0.89,"share":0.009804283294336299},{"marginal":0.91,"share":0.015688131369697485},{"marginal":0.93,"share":0.026345985536594622},{"marginal":0.95,"share":0.05044234350870582},{"marginal":0.97,"share":0.07853011033807801},{"marginal":0.99,"share":0.2375153905306462}]}}');
INSERT INTO public.details VALUES (28, '{"set":"cda97e754fe39effd7971ab207","rows":{"times":[{"steps":1,"m":0.28},{"steps":2,"m":0.2},{"steps":3,"m":0.18},{"steps":4,"m":0.14},{"steps":5,"m":0.16},{"steps":6,"m":0.2}],"trace":[{"iteration":1,"m":0.02,"change":0.37852564454078674},{"iteration":2,"m":-0.04,"change":0.2432689070701599},{"iteration":3,"m":-0.16,"change":0.1630726456642151},{"iteration":4,"m":-0.18,"change":0.1296849250793457},{"iteration":5,"m":-0.26,"change":0.09564435482025146},{"iteration":6,"m":-0.3,"change":0.12367981672286987},{"iteration":7,"m":-0.42,"change":0.07655274868011475},{"iteration":8,"m":-0.48,"change":0.0825662612915039},{"iteration":9,"m":-0.46,"change":0.06352519989013672},{"iteration":10,"m":-0.46,"change":0.06944340467453003},{"iteration":11,"m":-0.46,"change":0.051865994930267334},{"iteration":12,"m":-0.48,"change":0.03852576017379761},{"iteration":13,"m":-0.46,"change":0.02975594997406006},{"iteration":14,"m":-0.46,"change":0.02189171314239502},{"iteration":15,"m":-0.48,"change":0.01839888095855713},{"iteration":16,"m":-0.46,"change":0.015605330467224121},{"iteration":17,"m":-0.48,"change":0.016833530738949776},{"iteration":18,"m":-0.48,"change":0.06497253477573395},{"iteration":19,"m":-0.24,"change":0.2606644332408905},{"iteration":20,"m":0.1,"change":0.3177987337112427},{"iteration":21,"m":0.3,"change":0.2247411012649536},{"iteration":22,"m":0.4,"change":0.165023535490036},{"iteration":23,"m":0.34,"change":0.0997244119644165},{"iteration":24,"m":0.32,"change":0.059215247631073},{"iteration":25,"m":0.28,"change":0.05921298265457153},{"iteration":26,"m":0.22,"change":0.08568179607391357},{"iteration":27,"m":0.24,"change":0.10761314630508423},{"iteration":28,"m":0.18,"change":0.1577071249485016},{"iteration":29,"m":0.18,"change":0.17692731320858002},{"iteration":30,"m":0.26,"change":0.16147851943969727},{"iteration":31,"m":0.24,"change":0.18848073482513428},{"iteration":32,"m":0.18,"change":0.16767102479934692},{"iteration":33,"m":0.16,"change":0.1826493740081787},{"iteration":34,"m":0.18,"change":0.19180220365524292},{"iteration":35,"m":0.18,"change":0.2075594663619995},{"iteration":36,"m":0.22,"change":0.2467033863067627},{"iteration":37,"m":0.22,"change":0.20982962846755981},{"iteration":38,"m":0.2,"change":0.21962356567382812},{"iteration":39,"m":0.22,"change":0.20393085479736328},{"iteration":40,"m":0.22,"change":0.18658825755119324},{"iteration":41,"m":0.24,"change":0.1816275715827942},{"iteration":42,"m":0.22,"change":0.18506228923797607},{"iteration":43,"m":0.26,"change":0.24887271225452423},{"iteration":44,"m":0.22,"change":0.21927189826965332},{"iteration":45,"m":0.22,"change":0.2602401673793793},{"iteration":46,"m":0.22,"change":0.2133687138557434},{"iteration":47,"m":0.2,"change":0.19411826133728027},{"iteration":48,"m":0.2,"change":0.2360839545726776},{"iteration":49,"m":0.18,"change":0.23449622094631195},{"iteration":50,"m":0.18,"change":0.23897074162960052},{"iteration":51,"m":0.18,"change":0.21194258332252502},{"iteration":52,"m":0.24,"change":0.27098408341407776},{"iteration":53,"m":0.24,"change":0.2638077735900879},{"iteration":54,"m":0.26,"change":0.21635478734970093},{"iteration":55,"m":0.26,"change":0.1569046974182129},{"iteration":56,"m":0.28,"change":0.26881060004234314},{"iteration":57,"m":0.24,"change":0.18134891986846924},{"iteration":58,"m":0.24,"change":0.27764028310775757},{"iteration":59,"m":0.2,"change":0.22844308614730835},{"iteration":60,"m":0.2,"change":0.2552839517593384},{"iteration":61,"m":0.2,"change":0.25895023345947266},{"iteration":62,"m":0.2,"change":0.21019917726516724},{"iteration":63,"m":0.16,"change":0.22893433272838593},{"iteration":64,"m":0.2,"change":0.20840415358543396},{"iteration":65,"m":0.22,"change":0.22247737646102905},{"iteration":66,"m":0.24,"change":0.24461090564727783},{"iteration":67,"m":0.24,"change":0.19944921135902405},{"iteration":68,"m":0.28,"change":0.27301543951034546},{"iteration":69,"m":0.22,"change":0.21483969688415527},{"iteration":70,"m":0.16,"change":0.2382364124059677},{"iteration":71,"m":0.18,"change":0.251733660697937},{"iteration":72,"m":0.14,"change":0.22844068706035614},{"iteration":73,"m":0.18,"change":0.24912738800048828},{"iteration":74,"m":0.2,"change":0.2586839199066162},{"iteration":75,"m":0.2,"change":0.231201171875},{"iteration":76,"m":0.18,"change":0.29872941970825195},{"iteration":77,"m":0.18,"change":0.29942411184310913},{"iteration":78,"m":0.16,"change":0.2716972827911377},{"iteration":79,"m":0.16,"change":0.24506603181362152},{"iteration":80,"m":0.18,"change":0.2104421854019165},{"iteration":81,"m":0.18,"change":0.2080475389957428},{"iteration":82,"m":0.2,"change":0.24048544466495514},{"iteration":83,"m":0.2,"change":0.19945473968982697},{"iteration":84,"m":0.22,"change":0.19864746928215027},{"iteration":85,"m":0.22,"change":0.18195055425167084},{"iteration":86,"m":0.2,"change":0.2245711088180542},{"iteration":87,"m":0.2,"change":0.18182682991027832},{"iteration":88,"m":0.22,"change":0.25814756751060486},{"iteration":89,"m":0.22,"change":0.25617697834968567},{"iteration":90,"m":0.22,"change":0.2428002804517746},{"iteration":91,"m":0.22,"change":0.1833573579788208},{"iteration":92,"m":0.24,"change":0.1955699324607849},{"iteration":93,"m":0.2,"change":0.23668836057186127},{"iteration":94,"m":0.2,"change":0.25688624382019043},{"iteration":95,"m":0.2,"change":0.18013113737106323},{"iteration":96,"m":0.22,"change":0.19003094732761383},{"iteration":97,"m":0.24,"change":0.24532262980937958},{"iteration":98,"m":0.24,"change":0.19164448976516724},{"iteration":99,"m":0.24,"change":0.1606033444404602},{"iteration":100,"m":0.26,"change":0.1529194712638855},{"iteration":101,"m":0.26,"change":0.17317670583724976},{"iteration":102,"m":0.24,"change":0.23038235306739807},{"iteration":103,"m":0.26,"change":0.18668702244758606},{"iteration":104,"m":0.26,"change":0.15256154537200928},{"iteration":105,"m":0.26,"change":0.17127859592437744},{"iteration":106,"m":0.26,"change":0.16633933782577515},{"iteration":107,"m":0.28,"change":0.14407864212989807},{"iteration":108,"m":0.28,"change":0.2274046540260315},{"iteration":109,"m":0.28,"change":0.20930242538452148},{"iteration":110,"m":0.26,"change":0.1419694721698761},{"iteration":111,"m":0.26,"change":0.19440031051635742},{"iteration":112,"m":0.26,"change":0.13606685400009155},{"iteration":113,"m":0.26,"change":0.14684876799583435},{"iteration":114,"m":0.26,"change":0.19840149581432343},{"iteration":115,"m":0.28,"change":0.18510010838508606},{"iteration":116,"m":0.28,"change":0.26486486196517944},{"iteration":117,"m":0.26,"change":0.22981426119804382},{"iteration":118,"m":0.24,"change":0.18685930967330933},{"iteration":119,"m":0.24,"change":0.19438375532627106},{"iteration":120,"m":0.24,"change":0.18008023500442505},{"iteration":121,"m":0.24,"change":0.17683634161949158},{"iteration":122,"m":0.24,"change":0.17582762241363525},{"iteration":123,"m":0.24,"change":0.13960707187652588},{"iteration":124,"m":0.24,"change":0.149852454662323},{"iteration":125,"m":0.24,"change":0.17983323335647583},{"iteration":126,"m":0.24,"change":0.18084222078323364},{"iteration":127,"m":0.24,"change":0.15977820754051208},{"iteration":128,"m":0.24,"change":0.22382299602031708},{"iteration":129,"m":0.24,"change":0.19810155034065247},{"iteration":130,"m":0.24,"change":0.1375707983970642},{"iteration":131,"m":0.24,"change":0.11874538660049438},{"iteration":132,"m":0.24,"change":0.10610216856002808},{"iteration":133,"m":0.24,"change":0.1337680220603943},{"iteration":134,"m":0.24,"change":0.17165452241897583},{"iteration":135,"m":0.26,"change":0.18862196803092957},{"iteration":136,"m":0.26,"change":0.16850998997688293},{"iteration":137,"m":0.24,"change":0.22169631719589233},{"iteration":138,"m":0.24,"change":0.21085995435714722},{"iteration":139,"m":0.24,"change":0.1498435139656067},{"iteration":140,"m":0.26,"change":0.16885392367839813},{"iteration":141,"m":0.26,"change":0.1934613585472107},{"iteration":142,"m":0.26,"change":0.16518014669418335},{"iteration":143,"m":0.26,"change":0.1647857427597046},{"iteration":144,"m":0.26,"change":0.18009796738624573},{"iteration":145,"m":0.26,"change":0.17959043383598328},{"iteration":146,"m":0.26,"change":0.14111852645874023},{"iteration":147,"m":0.24,"change":0.18983858823776245},{"iteration":148,"m":0.26,"change":0.2606818974018097},{"iteration":149,"m":0.26,"change":0.19579455256462097},{"iteration":150,"m":0.3,"change":0.1636173129081726},{"iteration":151,"m":0.28,"change":0.23342251777648926},{"iteration":152,"m":0.28,"change":0.2752307057380676},{"iteration":153,"m":0.3,"change":0.2516828775405884},{"iteration":154,"m":0.26,"change":0.2274225652217865},{"iteration":155,"m":0.24,"change":0.23853644728660583},{"iteration":156,"m":0.26,"change":0.21788394451141357},{"iteration":157,"m":0.24,"change":0.2372921109199524},{"iteration":158,"m":0.26,"change":0.2328735589981079},{"iteration":159,"m":0.26,"change":0.24543356895446777},{"iteration":160,"m":0.26,"change":0.24838462471961975},{"iteration":161,"m":0.28,"change":0.21590721607208252},{"iteration":162,"m":0.28,"change":0.22921860218048096},{"iteration":163,"m":0.28,"change":0.24133744835853577},{"iteration":164,"m":0.3,"change":0.239594504237175},{"iteration":165,"m":0.28,"change":0.19837069511413574},{"iteration":166,"m":0.3,"change":0.162856787443161},{"iteration":167,"m":0.26,"change":0.17458537220954895},{"iteration":168,"m":0.2,"change":0.24832099676132202},{"iteration":169,"m":0.2,"change":0.2216358184814453},{"iteration":170,"m":0.24,"change":0.18570810556411743},{"iteration":171,"m":0.24,"change":0.2554321587085724},{"iteration":172,"m":0.26,"change":0.3158182203769684},{"iteration":173,"m":0.24,"change":0.24635878205299377},{"iteration":174,"m":0.22,"change":0.2507416605949402},{"iteration":175,"m":0.2,"change":0.28313183784484863},{"iteration":176,"m":0.2,"change":0.19905662536621094},{"iteration":177,"m":0.2,"change":0.19100815057754517},{"iteration":178,"m":0.22,"change":0.21453094482421875},{"iteration":179,"m":0.22,"change":0.1860162615776062},{"iteration":180,"m":0.22,"change":0.20624572038650513},{"iteration":181,"m":0.22,"change":0.1979365348815918},{"iteration":182,"m":0.22,"change":0.21296247839927673},{"iteration":183,"m":0.22,"change":0.22266936302185059},{"iteration":184,"m":0.24,"change":0.21185177564620972},{"iteration":185,"m":0.24,"change":0.19507452845573425},{"iteration":186,"m":0.24,"change":0.16488468647003174},{"iteration":187,"m":0.24,"change":0.15407836437225342},{"iteration":188,"m":0.24,"change":0.14113640785217285},{"iteration":189,"m":0.24,"change":0.20678924024105072},{"iteration":190,"m":0.24,"change":0.20337241888046265},{"iteration":191,"m":0.22,"change":0.2243194282054901},{"iteration":192,"m":0.24,"change":0.21958673000335693},{"iteration":193,"m":0.24,"change":0.19923394918441772},{"iteration":194,"m":0.24,"change":0.20152950286865234},{"iteration":195,"m":0.24,"change":0.19603067636489868},{"iteration":196,"m":0.22,"change":0.1456456333398819},{"iteration":197,"m":0.22,"change":0.1479606032371521},{"iteration":198,"m":0.24,"change":0.15385589003562927},{"iteration":199,"m":0.24,"change":0.12981656193733215},{"iteration":200,"m":0.24,"change":0.18196707963943481}]}}');
INSERT INTO public.details VALUES (27, '{"set":"9e91178b7f1e7677565e43820d","start":"2000012002120210000202210020112000000001100002212002000100020001100102011000020100112101102222100100"}');
INSERT INTO public.details VALUES (29, '{"set":"1201","rows":{"times":[{"steps":1,"m":0.5555555555555556},{"steps":2,"m":-0.3333333333333333},{"steps":3,"m":-0.3333333333333333}],"trace":[{"iteration":1,"m":0.5555555555555556,"change":0.097137451171875},{"iteration":2,"m":0.5555555555555556,"change":0.07763671875},{"iteration":3,"m":0.1111111111111111,"change":0.0625},{"iteration":4,"m":0.1111111111111111,"change":0.0498046875},{"iteration":5,"m":0.1111111111111111,"change":0.0390625},{"iteration":6,"m":-0.1111111111111111,"change":0.0322265625},{"iteration":7,"m":-0.3333333333333333,"change":0.03125},{"iteration":8,"m":-0.3333333333333333,"change":0.04541015625},{"iteration":9,"m":-0.3333333333333333,"change":0.0400390625},{"iteration":10,"m":-0.3333333333333333,"change":0.03515625},{"iteration":11,"m":-0.3333333333333333,"change":0.0302734375},{"iteration":12,"m":-0.3333333333333333,"change":0.029296875},{"iteration":13,"m":-0.3333333333333333,"change":0.025390625},{"iteration":14,"m":-0.5555555555555556,"change":0.0224609375},{"iteration":15,"m":-0.5555555555555556,"change":0.0419921875},{"iteration":16,"m":-0.5555555555555556,"change":0.0322265625},{"iteration":17,"m":-0.5555555555555556,"change":0.025390625},{"iteration":18,"m":-0.7777777777777778,"change":0.01953125},{"iteration":19,"m":-0.7777777777777778,"change":0.0283203125},{"iteration":20,"m":-0.7777777777777778,"change":0.0224609375},{"iteration":21,"m":-0.7777777777777778,"change":0.0185546875},{"iteration":22,"m":-0.7777777777777778,"change":0.0146484375},{"iteration":23,"m":-0.7777777777777778,"change":0.0126953125},{"iteration":24,"m":-0.7777777777777778,"change":0.01318359375},{"iteration":25,"m":-0.7777777777777778,"change":0.0146484375},{"iteration":26,"m":-0.5555555555555556,"change":0.015625},{"iteration":27,"m":-0.5555555555555556,"change":0.029296875},{"iteration":28,"m":-0.5555555555555556,"change":0.02392578125},{"iteration":29,"m":-0.5555555555555556,"change":0.01953125},{"iteration":30,"m":-0.5555555555555556,"change":0.017578125},{"iteration":31,"m":-0.5555555555555556,"change":0.021484375},{"iteration":32,"m":-0.5555555555555556,"change":0.025390625},{"iteration":33,"m":-0.5555555555555556,"change":0.029296875},{"iteration":34,"m":-0.5555555555555556,"change":0.03125},{"iteration":35,"m":-0.5555555555555556,"change":0.0302734375},{"iteration":36,"m":-0.5555555555555556,"change":0.0302734375},{"iteration":37,"m":-0.5555555555555556,"change":0.0283203125},{"iteration":38,"m":-0.5555555555555556,"change":0.025390625},{"iteration":39,"m":-0.5555555555555556,"change":0.0224609375},{"iteration":40,"m":-0.3333333333333333,"change":0.02001953125}]}}');
INSERT INTO public.details VALUES (30, '{"set":"5be2baa9f8"}');
INSERT INTO public.details VALUES (31, '{"set":"f881d1fa97fdbd0b"}');
INSERT INTO public.details VALUES (32, '{"set":"db372421ec324909"}');
INSERT INTO public.details VALUES (33, '{"set":"cc01","start":"220011000"}');
INSERT INTO public.details VALUES (34, '{"set":"3701"}');
INSERT INTO public.details VALUES (35, '{"set":"42043880022c060d"}');
INSERT INTO public.details VALUES (36, '{"set":"4296524840031400"}');
INSERT INTO public.details VALUES (37, '{"set":"8700"}');
INSERT INTO public.details VALUES (38, '{"set":"4100"}');
INSERT INTO public.details VALUES (39, '{"set":"0600"}');
INSERT INTO public.details VALUES (40, '{"set":"2300"}');
INSERT INTO public.details VALUES (42, '{"set":"4300"}');
INSERT INTO public.details VALUES (43, '{"set":"2200"}');
INSERT INTO public.graph_chunks VALUES ('d0a1599d612674e6d20db95ec892159d', 0, '\x74616b656f766572206e6f64657320310a7b2272756c6573223a5b224e6f6e65222c7b2252756c65223a227468726573686f6c643a31227d2c7b2252756c65223a2272657665727369626c653a31227d5d2c2272756c65223a5b302c302c302c302c302c312c302c322c305d2c22636f7374223a5b312e302c302e352c312e302c312e302c312e302c342e352c312e302c322e302c312e305d2c227374617274223a5b6e756c6c2c747275652c6e756c6c2c6e756c6c2c6e756c6c2c6e756c6c2c6e756c6c2c6e756c6c2c6e756c6c5d2c22746172676574223a5b5d7d0a74616b656f766572206e6574776f726b20310a090000000d000000030000000500000007000000080000000200000002000000030000000200000003000000040000000100000004000000010000000500000002000000060000000700000002000000070000000800000000000000000000003030370a4164610a426f0a43790a4465650a456c690a4661790a4775730a5a6fc3ab204b0a');
INSERT INTO public.graph_chunks VALUES ('708cc500ff96d428e414301f36aa91de', 0, '\x74616b656f766572206e6574776f726b20310a090000000d000000030000000500000007000000080000000200000002000000030000000200000003000000040000000100000004000000010000000500000002000000060000000700000002000000070000000800000000000000000000003030370a4164610a426f0a43790a4465650a456c690a4661790a4775730a5a6fc3ab204b0a');
INSERT INTO public.graph_chunks VALUES ('48fc00ef5ad7f9050bbf92c3440e4ef5', 0, '\x74616b656f766572206e6f64657320310a7b2272756c6573223a5b224e6f6e65222c7b225468726573686f6c64223a2231303025227d5d2c2272756c65223a5b302c302c302c302c302c302c312c302c305d2c22636f7374223a5b312e302c312e302c312e302c312e302c312e302c342e352c322e302c312e302c312e305d2c227374617274223a5b6e756c6c2c747275652c6e756c6c2c6e756c6c2c66616c73652c6e756c6c2c6e756c6c2c6e756c6c2c6e756c6c5d2c22746172676574223a5b66616c73652c747275652c747275652c747275652c747275652c747275652c747275652c747275652c747275655d7d0a74616b656f766572206e6574776f726b20310a090000000d000000030000000500000007000000080000000200000002000000030000000200000003000000040000000100000004000000010000000500000002000000060000000700000002000000070000000800000000000000000000003030370a4164610a426f0a43790a4465650a456c690a4661790a4775730a5a6fc3ab204b0a');
INSERT INTO public.graph_chunks VALUES ('f76e25d84374efc89e6ec525c2e42b50', 0, '\x74616b656f766572206e6574776f726b20320a090000000d000000030000000500000007000000080000000200000002000000030000000200000003000000040000000100000004000000010000000500000002000000060000000700000002000000070000000800000000000000000000003030370a4164610a426f0a43790a4465650a456c690a4661790a4775730a5a6fc3ab204b0a010100000101000101000001000001000001010001010100000100');
INSERT INTO public.graph_chunks VALUES ('ac2afa0635d8b0e8c2cd112a96d141ac', 0, '\x74616b656f766572206e6f64657320310a7b2272756c6573223a5b224e6f6e65222c7b225468726573686f6c64223a2231303025227d5d2c2272756c65223a5b302c302c302c302c302c302c312c302c305d2c22636f7374223a5b312e302c312e302c312e302c312e302c312e302c342e352c322e302c312e302c312e305d2c227374617274223a5b6e756c6c2c747275652c6e756c6c2c6e756c6c2c66616c73652c6e756c6c2c6e756c6c2c6e756c6c2c6e756c6c5d2c22746172676574223a5b66616c73652c747275652c747275652c747275652c747275652c747275652c747275652c747275652c747275655d7d0a74616b656f766572206e6574776f726b20320a090000000d000000030000000500000007000000080000000200000002000000030000000200000003000000040000000100000004000000010000000500000002000000060000000700000002000000070000000800000000000000000000003030370a4164610a426f0a43790a4465650a456c690a4661790a4775730a5a6fc3ab204b0a02000000000000f03f0000000000000440000000000000f03f0000000000001440000000000000f03f000000000000f03f0000000000000040000000000000f03f00000000000010400000000000000840000000000000f03f000000000000f03f0000000000000040');
INSERT INTO public.graph_chunks VALUES ('2f2e31aa4ad14e5cf4fe40c3ed5c43b6', 0, '\x74616b656f766572206e6574776f726b20320a090000000d000000030000000500000007000000080000000200000002000000030000000200000003000000040000000100000004000000010000000500000002000000060000000700000002000000070000000800000000000000000000003030370a4164610a426f0a43790a4465650a456c690a4661790a4775730a5a6fc3ab204b0a03000000000000f03f000000000000000000000000000000000000000000001440000000000000f03f0000000000000000000000000000f03f000000000000004000000000000000000000000000000000000000000000f03f000000000000000000000000000000000000000000001040000000000000000000000000000000000000000000000840000000000000f03f0000000000000000000000000000f03f0000000000000040000000000000044000000000000000000000000000000000000000000000f03f0000000000000000');
INSERT INTO public.graphs VALUES ('d0a1599d612674e6d20db95ec892159d', 'office.csv', 9, 13, '[[2,2],[3,6],[4,1]]', '{"nodes":"prices.csv","directed":false,"weights":false,"table":true,"targets":false}');
INSERT INTO public.graphs VALUES ('708cc500ff96d428e414301f36aa91de', 'office.csv', 9, 13, '[[2,2],[3,6],[4,1]]', '{"nodes":null,"directed":false,"weights":false,"table":false,"targets":false}');
INSERT INTO public.graphs VALUES ('48fc00ef5ad7f9050bbf92c3440e4ef5', 'office.csv', 9, 13, '[[2,2],[3,6],[4,1]]', '{"nodes":"people.csv","directed":false,"weights":false,"table":true,"targets":true}');
INSERT INTO public.graphs VALUES ('f76e25d84374efc89e6ec525c2e42b50', 'office.csv', 9, 13, '[[2,2],[3,6],[4,1]]', '{"nodes":null,"directed":true,"weights":false,"table":false,"targets":false}');
INSERT INTO public.graphs VALUES ('ac2afa0635d8b0e8c2cd112a96d141ac', 'office.csv', 9, 13, '[[2,2],[3,6],[4,1]]', '{"nodes":"people.csv","directed":false,"weights":true,"table":true,"targets":true}');
INSERT INTO public.graphs VALUES ('2f2e31aa4ad14e5cf4fe40c3ed5c43b6', 'office.csv', 9, 13, '[[2,2],[3,6],[4,1]]', '{"nodes":null,"directed":true,"weights":true,"table":false,"targets":false}');
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (44, '2303759bbd7244f0e08a819709f671f5', 'rs', 1, '{"d":5,"p":1,"rule":"majority"}', 0.000116, 'queued', 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (45, '1ca134ecf0344f7394937f1185431fc0', 'rs', 1, '{"d":6,"p":1,"rule":"majority"}', 0.000204, 'queued', 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (1, '78dca0270a26cdd57c944a2798923b9b', 'rs', 1, '{"d":3,"p":1,"rule":"majority"}', 5.6000000000000006e-05, 'done', 0, 1, '2c597be2004b4c36c2953dcb', 1798192498.966569, 1798192498.98222, 0.000177696, '{"lambda":3.4567863913023342,"m":0.368515611030967}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (2, '300b351ba4c7d57c2c3059b6ca17f4c9', 'rs', 1, '{"d":4,"p":1,"rule":"majority"}', 0.0001, 'done', 0, 1, '2c597be2004b4c36c2953dcb', 1798192498.966569, 1798192498.98222, 0.0001404, '{"lambda":4.308427947840001,"m":0.248227866409458}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (4, '4abf5f740fd0d5d931c576096243db93', 'rs', 1, '{"d":3,"p":1,"rule":"threshold:2"}', 5.6000000000000006e-05, 'done', 0, 1, '31a89de385d15db9e7a73fac', 1798192499.118398, 1798192499.131541, 0.000177705, '{"lambda":3.7019977813796068,"m":-0.1554971707778342}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (3, '36a2df63b0a28e1954121c2c9e589715', 'rs', 1, '{"d":3,"p":20,"rule":"threshold:2"}', 0.23268000000000003, 'done', 0, 1, '31a89de385d15db9e7a73fac', 1798192499.130517, 1798192499.156407, 0.018048503, '{"lambda":169997.10932936473,"m":-0.4999988712486708}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (5, '3d9278fd25541b59ee3a4a8526cd6e49', 'rs', 1, '{"d":3,"p":1,"rule":"majority","states":3}', 0.00016, 'done', 0, 1, '5482067554d780a49a851445', 1798192499.280918, 1798192499.292142, 0.000267599, '{"lambda":4.9326924311870135,"m":0.029402331375830898}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (6, '8353bbedc9b557fd033d38da70962699', 'rs', 1, '{"degrees":"3=0.5/4=0.5","p":1,"rule":"majority"}', 2.6875, 'done', 0, 1, '62b76090346201cc67a88822', 1798192499.579704, 1798192502.343366, 2.753846066, '{"lambda":5.244042976369096,"m":0.23442898200152942,"m_err":0.0007131157049285684}', NULL, 0.234, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (7, 'b3ac3cab568ed839276b619bf52e2f39', 'survey', 1, '{"d":3,"members":1000,"p":1,"rule":"majority","seed":1,"sweeps":40}', 0.0024639999999999996, 'done', 0, 1, '9ef06a76f9940d8e24b0b485', 1798192502.600883, 1798192502.66481, 0.052359504, '{"lambda":2.8838108194450305,"m_min":0.37121662842580544,"m_min_err":0.0003216272856394956}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (9, 'fc00e24eb9f3c8175a608bfcd7083e71', 'survey', 1, '{"d":4,"members":2000,"p":1,"rule":"majority","seed":1,"sweeps":100}', 0.014899999999999998, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192502.888495, 1798192502.958675, 0.061295189, '{"lambda":4.060506495749626,"m_min":0.2493552926262339,"m_min_err":0.00011450497765958541}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (10, 'bf06b7dbf0c1ecf541eb1bab94721d00', 'population', 1, '{"d":4,"lambda":3.0159,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192502.96608, 1798192503.020906, 0.003873921, '{"m":0.2841478022965016,"m_err":0.0,"entropy":0.12924520466565748,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (11, '99eb90814d5bbcc2f83a57605b7e2268', 'population', 1, '{"d":4,"lambda":3.4467,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192502.96608, 1798192503.020906, 0.006355064, '{"m":0.2697176632607954,"m_err":0.0,"entropy":0.08272291760416373,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (12, '580c443e9fcd365dde9a436b8e40e1d8', 'population', 1, '{"d":4,"lambda":3.8776,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192502.96608, 1798192503.020906, 0.017622287, '{"m":0.2579195048367614,"m_err":0.0,"entropy":0.03960047575504233,"entropy_err":0.0,"complexity":0.020479565696515198,"complexity_err":0.00368161074866241,"trivial":false,"frozen":0.6451143299628715,"overlap":0.6323850431824737}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (13, '2fe7e541039ab246236b03d6ee05aea3', 'population', 1, '{"d":4,"lambda":4.3084,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192502.96608, 1798192503.020906, 0.013963828, '{"m":0.24822843623374224,"m_err":0.0,"entropy":2.4550388102473342e-6,"entropy_err":0.0,"complexity":-0.010118228024201733,"complexity_err":0.003202045629128232,"trivial":false,"frozen":0.8909219497466815,"overlap":0.742434314940832}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (15, '6bbcfc5eaa52de7a86445e773a6ed96d', 'population', 1, '{"d":4,"lambda":3.5903,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192503.27158, 1798192503.33472, 0.007174797, '{"m":0.2655221798630574,"m_err":0.0,"entropy":0.0679644642328382,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (16, 'e359b745e1c71d5df1599f6178caca84', 'population', 1, '{"d":4,"lambda":3.734,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192503.27158, 1798192503.33472, 0.015248345, '{"m":0.26159412534127374,"m_err":0.0,"entropy":0.05358245748612123,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (17, '151b386392032ef8b50545bd9d7248c8', 'population', 1, '{"d":4,"lambda":4.1243,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192503.27158, 1798192503.33472, 0.01355626, '{"m":0.25214096405192715,"m_err":0.0,"entropy":0.01649409119944468,"entropy_err":0.0,"complexity":0.0032215930295177555,"complexity_err":0.0037984212145285414,"trivial":false,"frozen":0.8317673287883854,"overlap":0.7103164965178824}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (18, 'b05722508b506c5b5e5ad1ab2d7b3ec7', 'population', 1, '{"d":4,"lambda":4.2076,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192503.27158, 1798192503.33472, 0.020661012, '{"m":0.2503306296322242,"m_err":0.0,"entropy":0.008952798630160533,"entropy_err":0.0,"complexity":-0.0027312344930687615,"complexity_err":0.0036421755266276027,"trivial":false,"frozen":0.8635083580762661,"overlap":0.7251485448751326}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (19, 'fa51e0ba18a1c1c79f7bf7c10f104f1f', 'population', 1, '{"d":4,"lambda":3.7819,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192503.356364, 1798192503.40662, 0.015190488, '{"m":0.2603414557722558,"m_err":0.0,"entropy":0.048875097758449115,"entropy_err":0.0,"complexity":0.023775326682433713,"complexity_err":0.002824906334183957,"trivial":false,"frozen":0.23790792685364573,"overlap":0.49207019577830363}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (20, '93c5ccafc60a0104807d34e788f122f4', 'population', 1, '{"d":4,"lambda":3.8297,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, '69729144c8c68805980f8a02', 1798192503.356364, 1798192503.40662, 0.02102875, '{"m":0.25911850763373456,"m_err":0.0,"entropy":0.044220908270627746,"entropy_err":0.0,"complexity":0.023463275902761344,"complexity_err":0.003448062292968758,"trivial":false,"frozen":0.5689027819266754,"overlap":0.5991808239009644}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (21, '4d12eb71e9b37e0eee756738c240958e', 'rsb', 2, '{"d":4,"members":2000,"p":1,"rule":"majority","seed":1,"sweeps":100}', 0, 'done', 0, 0, NULL, NULL, 1798192503.426953, 0, '{"m_drsb":0.2609677905567648,"m_drsb_err":0.001252669569017928,"m_srsb":0.25143312618029673,"m_srsb_err":0.0008096036342521301,"m_min":0.2493552926262339,"m_min_err":0.00011450497765958541}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (22, '63927a4cc0fa234e5730e95018dce432', 'sample', 1, '{"d":4,"p":1,"rule":"majority"}', 0.0015040000000000001, 'done', 0, 1, 'bce2f04117b9aac0c8739c04', 1798192503.629749, 1798192503.65341, 0.009580696, '{"m":0.6268951561515558,"entropy":0.4273476750723978}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (23, '43578f25f3444a0c22bda3bb479c23d4', 'population', 1, '{"d":3,"hold":true,"members":1000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":40}', 0.0009768, 'done', 0, 1, '6745cf8b408433b07886c34a', 1798192503.850274, 1798192503.868547, 0.001672876, '{"lambda":3.52,"m":-0.15041933001089228,"m_err":0.0,"entropy":0.018326660053112336,"entropy_err":0.0,"complexity":-0.00592651320024654,"complexity_err":0.005249480715694831,"trivial":false,"frozen":0.302485580727744,"overlap":0.6077388003801757}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (25, '8f385017b88ca375bb32c354362c8d88', 'entropy', 1, '{"attractor":"any","c":1,"d":3,"lambda":0.0,"p":1,"rule":"table:0+-1"}', 0.00036, 'done', 0, 1, '8d9a03a62d5675a63dc20ae4', 1798192504.023615, 1798192504.036479, 0.00031508, '{"m":-0.5187611321280273,"entropy":0.3765191589846939,"free_entropy":0.3765191589846939,"m_attractor":-0.7537670696806043,"energy":-0.6962626075502389,"flipping":0.0}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (24, 'c3d007869ff0affff242ceba6c788f36', 'entropy', 1, '{"attractor":"any","c":1,"d":4,"lambda":0.0,"p":1,"rule":"table:00+11"}', 0.0007520000000000001, 'done', 0, 1, '8d9a03a62d5675a63dc20ae4', 1798192504.036384, 1798192504.042566, 0.000353457, '{"m":0.0,"entropy":0.6016061856595405,"free_entropy":0.6016061856595405,"m_attractor":-5.551115123125783e-17,"energy":-0.47587665889166286,"flipping":0.0}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (26, '5ef3431115103908f2f95b7caa23f83b', 'entropy', 1, '{"attractor":"consensus","c":1,"graph":"d0a1599d612674e6d20db95ec892159d","hold":true,"lambda":0.0,"p":1,"rule":"majority"}', 0.00032399999999999996, 'done', 0, 1, '3fa1639cfb34ab5517420c92', 1798192504.2017, 1798192504.233347, 0.00056303, '{"note":"the graph has loops, so this is the Bethe approximation","m":0.38644412114583376,"entropy":0.504449387524149,"free_entropy":0.504449387524149,"m_attractor":1.0,"energy":-0.9999999999999998,"flipping":0.0,"cost":8.601530225447796}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (28, '9976768392447768a4174547fcb846d7', 'hpr', 2, '{"d":4,"damping":0.4,"gamma":0.1,"iterations":200,"lambda":12.5,"mend":true,"n":100,"p":1,"pi":0.3,"rule":"majority","seed":1,"stop_at_first":false}', 0.00263552, 'done', 0, 1, '43ed337e9c884d2027ed33bd', 1798192504.528879, 1798192504.541893, 0.004687805, '{"m":0.28,"positives":64,"iterations":200,"found_at":107,"mended":0}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (27, 'c3ba9f7db69b1e80c442cffaae36fd0e', 'hpr', 2, '{"d":4,"damping":0.2,"gamma":0.1,"iterations":200,"lambda":5.0,"mend":true,"n":100,"p":1,"pi":0.3,"rule":"majority","seed":1,"states":3,"stop_at_first":false}', 0.003522944, 'done', 0, 1, '43ed337e9c884d2027ed33bd', 1798192504.538099, 1798192504.556474, 0.010311097, '{"m":0.1,"positives":55,"iterations":200,"found_at":200,"mended":11}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (29, 'a1154095c8f610c19f25bf6423d51442', 'hpr', 2, '{"damping":0.2,"gamma":0.1,"graph":"d0a1599d612674e6d20db95ec892159d","hold":true,"iterations":40,"lambda":9.0,"mend":true,"p":2,"pi":0.25,"rule":"majority","seed":1,"stop_at_first":false}', 0.00045141760000000006, 'done', 0, 1, '708e1e9a24f0a2546547f0af', 1798192504.689906, 1798192504.706473, 0.001464556, '{"m":-0.3333333333333333,"positives":3,"iterations":40,"found_at":40,"mended":0,"cost":2.5,"won":9}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (30, 'e85b7dfe79d94de137744300a5ec48a3', 'anneal', 1, '{"a_end":4.0,"a_start":0.015,"alpha":1.0005,"b_end":6.0,"b_start":0.01,"degrees":"power:2.5:2:9","hold":true,"mend":true,"n":40,"p":2,"rule":"majority","seed":1,"steps":20000}', 0.00284, 'done', 0, 1, '7adcc79571165fa89fad18df', 1798192504.904742, 1798192504.917477, 0.000215712, '{"m":0.15,"positives":23,"iterations":176,"mended":0,"cost":23,"won":40}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (31, '3685041024fb56a48551e71574aa16ea', 'search', 4, '{"d":4,"effort":0.01,"n":60,"p":1,"rule":"majority","seed":1}', 0.0036, 'done', 0, 1, '4cb138ca535eae93b0dea1a8', 1798192505.177259, 1798192505.190383, 0.004145206, '{"m":0.26666666666666666,"positives":38,"iterations":0,"lower_bound":36,"found_by":"local search","steps":1,"optimal":false}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (32, '7b90451f8ac43be2a9d3d13c6c7f700e', 'search', 4, '{"d":4,"effort":0.01,"n":60,"p":"inf","rule":"majority","seed":1}', 0.0288, 'done', 0, 1, '4cb138ca535eae93b0dea1a8', 1798192505.189115, 1798192505.396564, 0.201388584, '{"m":-0.06666666666666667,"positives":28,"iterations":0,"lower_bound":20,"found_by":"local search","steps":6,"optimal":false,"cost":28,"won":60}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (34, '4e805de846f35ec22108e6d9afccd3c1', 'search', 4, '{"effort":1.0,"graph":"708cc500ff96d428e414301f36aa91de","p":1,"rule":"majority","seed":1}', 0.042, 'done', 0, 1, '77b2d29baafa3db75152c42a', 1798192505.566122, 1798192505.572372, 0.000377934, '{"m":0.3333333333333333,"positives":6,"iterations":0,"lower_bound":6,"found_by":"local search","steps":1,"optimal":true}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (33, 'eb733917546d57c49d26162884a8648a', 'search', 4, '{"effort":1.0,"graph":"708cc500ff96d428e414301f36aa91de","p":1,"rule":"majority","seed":1,"states":3}', 0.035, 'done', 0, 1, '77b2d29baafa3db75152c42a', 1798192505.558765, 1798192505.568113, 0.001806666, '{"m":0.1111111111111111,"positives":5,"iterations":0,"found_by":"local search"}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (35, '3db17aa77e1105f6d9e529ff1031f63d', 'search', 4, '{"degrees":"poisson:3","effort":0.01,"n":60,"p":2,"rule":"threshold:50%","seed":1}', 0.00576, 'done', 0, 1, 'c3bccfb7ce090dcfa15003b6', 1798192505.692104, 1798192505.719304, 0.011082167, '{"m":-0.4666666666666667,"positives":16,"iterations":0,"lower_bound":15,"found_by":"local search","steps":2,"optimal":false}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (36, '47b8a32ecc2dae364cc15e5eda911007', 'search', 4, '{"degrees":"poisson:3","effort":0.01,"n":60,"p":2,"rule":"threshold:50%","seed":2}', 0.00576, 'done', 0, 1, 'c3bccfb7ce090dcfa15003b6', 1798192505.692104, 1798192505.719304, 0.011201937, '{"m":-0.4666666666666667,"positives":16,"iterations":0,"lower_bound":15,"found_by":"local search","steps":2,"optimal":false}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (37, '2204770f70b749a15b08c09223b89bc2', 'search', 4, '{"effort":1.0,"graph":"48fc00ef5ad7f9050bbf92c3440e4ef5","p":2,"rule":"threshold:50%","seed":1}', 0.084, 'done', 0, 1, 'a235a31f5b018eda1095d1e3', 1798192505.84412, 1798192505.850743, 7.8397e-05, '{"m":-0.1111111111111111,"positives":4,"iterations":0,"lower_bound":4,"found_by":"local search","steps":2,"optimal":true,"cost":4,"won":8}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (38, '89a188eebda575ee1b1b067ab7241047', 'search', 4, '{"cover":0.5,"effort":1.0,"graph":"708cc500ff96d428e414301f36aa91de","hold":true,"p":2,"rule":"majority","seed":1}', 0.084, 'done', 0, 1, '94e2c65c06c5773c2ed53226', 1798192506.208731, 1798192506.214242, 8.089e-05, '{"m":-0.5555555555555556,"positives":2,"iterations":0,"lower_bound":2,"found_by":"local search","steps":2,"optimal":true,"cost":2,"won":5}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (39, 'f84f259aab2b388c9ae559ce62e62585', 'search', 4, '{"budget":2.0,"effort":1.0,"graph":"f76e25d84374efc89e6ec525c2e42b50","p":2,"rule":"majority","seed":1}', 0.084, 'done', 0, 1, '1f60cbd8033d1ae8bb82ae52', 1798192506.336235, 1798192506.345276, 0.000139949, '{"m":-0.5555555555555556,"positives":2,"iterations":0,"lower_bound":null,"found_by":"local search","steps":2,"optimal":true,"cost":2,"won":4}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (40, 'c51e42bb1670b9cbb3e7f5e051ee1a68', 'search', 4, '{"budget":3.0,"effort":1.0,"graph":"f76e25d84374efc89e6ec525c2e42b50","p":2,"rule":"majority","seed":1}', 0.084, 'done', 0, 1, '1f60cbd8033d1ae8bb82ae52', 1798192506.342006, 1798192506.350344, 0.000154871, '{"m":-0.3333333333333333,"positives":3,"iterations":0,"lower_bound":null,"found_by":"local search","steps":2,"optimal":true,"cost":3,"won":6}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (41, '66d996d2e82788bfc55e000086375d15', 'rs', 1, '{"d":3,"hold":true,"p":2,"rule":"majority"}', 0.0002, 'done', 0, 1, '0920995ddd0564b70097cd8a', 1798192506.465304, 1798192506.474376, 0.000355571, '{"lambda":5.6874896574392215,"m":-0.3485160014706528}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (42, '3222d1bb2e790965486f1a1d291b370c', 'search', 4, '{"effort":1.0,"graph":"ac2afa0635d8b0e8c2cd112a96d141ac","p":"inf","rule":"threshold:50%","seed":1}', 0.336, 'done', 0, 1, '0920995ddd0564b70097cd8a', 1798192506.469654, 1798192506.479398, 0.000117515, '{"m":-0.3333333333333333,"positives":3,"iterations":0,"lower_bound":4,"found_by":"local search","steps":3,"optimal":true,"cost":4,"won":8}', NULL, 0, 0, 1);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (43, 'dda522c46c96a1502406791cff67eeff', 'search', 4, '{"effort":1.0,"graph":"2f2e31aa4ad14e5cf4fe40c3ed5c43b6","p":2,"rule":"threshold:50%","seed":1}', 0.084, 'done', 0, 1, '0920995ddd0564b70097cd8a', 1798192506.475324, 1798192506.484045, 8.1802e-05, '{"m":-0.5555555555555556,"positives":2,"iterations":0,"lower_bound":2,"found_by":"local search","steps":2,"optimal":true,"cost":2,"won":9}', NULL, 0, 0, 1);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (1, 1, 'rs', 1, 8388608, 1, 512, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (2, 2, 'rs', 1, 8388608, 1, 1, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (3, 2, 'rs', 1, 8388608, 1, 512, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (4, 3, 'rs', 1, 8388608, 1, 512, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (5, 4, 'rs', 1, 8388608, 1, 1, 3, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (6, 5, 'survey', 1, 8388608, 1, 32, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (7, 6, 'rs', 1, 8388608, 1, 512, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (8, 6, 'survey', 1, 8388608, 1, 4, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (9, 6, 'population', 1, 8388608, 1, 8, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (13, 7, 'sample', 1, 8388608, 1, 64, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (14, 8, 'population', 1, 8388608, 1, 64, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (15, 9, 'entropy', 1, 8388608, 1, 128, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (16, 9, 'entropy', 1, 8388608, 1, 256, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (17, 10, 'entropy', 1, 8388608, 1, 256, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (18, 11, 'hpr', 2, 8388608, 1, 16, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (19, 11, 'hpr', 2, 8388608, 1, 32, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (20, 12, 'hpr', 2, 8388608, 1, 128, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (21, 13, 'anneal', 1, 8388608, 1, 32, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (22, 14, 'search', 4, 8388608, 2, 16, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (23, 14, 'search', 4, 31457280, 2, 2, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (24, 15, 'search', 4, 8388608, 1, 2, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (25, 15, 'search', 4, 8388608, 2, 2, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (26, 16, 'search', 4, 8388608, 2, 16, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (27, 17, 'search', 4, 8388608, 2, 1, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (28, 18, 'search', 4, 8388608, 2, 1, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (29, 19, 'search', 4, 8388608, 2, 1, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (30, 20, 'rs', 1, 8388608, 1, 256, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (31, 20, 'search', 4, 8388608, 2, 1, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (32, 21, 'rs', 1, 8388608, 1, 512, 0, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (33, 22, 'rs', 1, 8388608, 1, 256, 0, 0);
INSERT INTO public.members VALUES (1, 1, 1);
INSERT INTO public.members VALUES (1, 2, 1);
INSERT INTO public.members VALUES (2, 3, 2);
INSERT INTO public.members VALUES (2, 4, 3);
INSERT INTO public.members VALUES (3, 5, 4);
INSERT INTO public.members VALUES (4, 6, 5);
INSERT INTO public.members VALUES (5, 7, 6);
INSERT INTO public.members VALUES (6, 2, 7);
INSERT INTO public.members VALUES (6, 9, 8);
INSERT INTO public.members VALUES (6, 10, 9);
INSERT INTO public.members VALUES (6, 11, 9);
INSERT INTO public.members VALUES (6, 12, 9);
INSERT INTO public.members VALUES (6, 13, 9);
INSERT INTO public.members VALUES (6, 15, 9);
INSERT INTO public.members VALUES (6, 16, 9);
INSERT INTO public.members VALUES (6, 17, 9);
INSERT INTO public.members VALUES (6, 18, 9);
INSERT INTO public.members VALUES (6, 19, 9);
INSERT INTO public.members VALUES (6, 20, 9);
INSERT INTO public.members VALUES (7, 22, 13);
INSERT INTO public.members VALUES (8, 23, 14);
INSERT INTO public.members VALUES (9, 24, 15);
INSERT INTO public.members VALUES (9, 25, 16);
INSERT INTO public.members VALUES (10, 26, 17);
INSERT INTO public.members VALUES (11, 27, 18);
INSERT INTO public.members VALUES (11, 28, 19);
INSERT INTO public.members VALUES (12, 29, 20);
INSERT INTO public.members VALUES (13, 30, 21);
INSERT INTO public.members VALUES (14, 31, 22);
INSERT INTO public.members VALUES (14, 32, 23);
INSERT INTO public.members VALUES (15, 33, 24);
INSERT INTO public.members VALUES (15, 34, 25);
INSERT INTO public.members VALUES (16, 35, 26);
INSERT INTO public.members VALUES (16, 36, 26);
INSERT INTO public.members VALUES (17, 37, 27);
INSERT INTO public.members VALUES (18, 38, 28);
INSERT INTO public.members VALUES (19, 39, 29);
INSERT INTO public.members VALUES (19, 40, 29);
INSERT INTO public.members VALUES (20, 41, 30);
INSERT INTO public.members VALUES (20, 42, 31);
INSERT INTO public.members VALUES (20, 43, 31);
INSERT INTO public.members VALUES (21, 44, 32);
INSERT INTO public.members VALUES (22, 45, 33);
INSERT INTO public.methods VALUES ('rs', 1);
INSERT INTO public.methods VALUES ('survey', 1);
INSERT INTO public.methods VALUES ('population', 1);
INSERT INTO public.methods VALUES ('rsb', 2);
INSERT INTO public.methods VALUES ('sample', 1);
INSERT INTO public.methods VALUES ('entropy', 1);
INSERT INTO public.methods VALUES ('hpr', 2);
INSERT INTO public.methods VALUES ('anneal', 1);
INSERT INTO public.methods VALUES ('search', 4);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (17, 'search --graph office.csv --nodes people.csv -p 2 --rule threshold:50%', '{"specs":[{"kind":"search","name":null,"parameters":{"p":"2","rule":"threshold:50%"},"graphs":[{"hash":"48fc00ef5ad7f9050bbf92c3440e4ef5","name":"office.csv","nodes":"people.csv"}]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192505.808414, 1798192505.804305, 0, 1798192509.804305);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (1, 'rs -d 3,4 -p 1', '{"specs":[{"kind":"rs","name":null,"parameters":{"d":"3,4","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192498.924559, 1798192498.921946, 0, 1798192502.921946);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (8, 'population -d 3 -p 1 --hold true --members 1000 --sweeps 40', '{"specs":[{"kind":"population","name":null,"parameters":{"d":"3","hold":"true","members":"1000","p":"1","sweeps":"40"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192503.816946, 1798192503.808791, 0, 1798192507.808791);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (2, 'rs -d 3 -p 1,20 --rule threshold:2', '{"specs":[{"kind":"rs","name":null,"parameters":{"d":"3","p":"1,20","rule":"threshold:2"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192499.076551, 1798192499.07126, 0, 1798192503.07126);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (11, 'hpr -d 4 -p 1 -n 100 --states 2,3 --iterations 200', '{"specs":[{"kind":"hpr","name":null,"parameters":{"d":"4","iterations":"200","n":"100","p":"1","states":"2,3"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192504.505724, 1798192504.504193, 0, 1798192508.504193);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (3, 'rs -d 3 -p 1 --states 3', '{"specs":[{"kind":"rs","name":null,"parameters":{"d":"3","p":"1","states":"3"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192499.240624, 1798192499.234374, 0, 1798192503.234374);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (9, 'entropy -p 1 --attractor any --rule 00+11,0+-1', '{"specs":[{"kind":"entropy","name":null,"parameters":{"attractor":"any","p":"1","rule":"00+11,0+-1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192503.972709, 1798192503.969351, 0, 1798192507.969351);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (13, 'anneal --degrees power:2.5:2:9 -p 2 -n 40 --hold true --steps 20000', '{"specs":[{"kind":"anneal","name":null,"parameters":{"degrees":"power:2.5:2:9","hold":"true","n":"40","p":"2","steps":"20000"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192504.880523, 1798192504.878468, 0, 1798192508.878468);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (4, 'rs --degrees 3=0.5/4=0.5 -p 1', '{"specs":[{"kind":"rs","name":null,"parameters":{"degrees":"3=0.5/4=0.5","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192499.540722, 1798192499.531586, 0, 1798192505.523634);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (6, 'rsb -d 4 -p 1 --members 2000 --sweeps 100', '{"specs":[{"kind":"rsb","name":null,"parameters":{"d":"4","members":"2000","p":"1","sweeps":"100"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 1, 12, 1798192503.345361, 1798192502.825376, 0, 1798192506.825376);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (5, 'survey -d 3 -p 1 --members 1000 --sweeps 40', '{"specs":[{"kind":"survey","name":null,"parameters":{"d":"3","members":"1000","p":"1","sweeps":"40"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192502.568885, 1798192502.563986, 0, 1798192506.563986);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (10, 'entropy --graph office.csv --nodes prices.csv -p 1 --hold true', '{"specs":[{"kind":"entropy","name":null,"parameters":{"hold":"true","p":"1"},"graphs":[{"hash":"d0a1599d612674e6d20db95ec892159d","name":"office.csv","nodes":"prices.csv"}]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192504.164442, 1798192504.161611, 0, 1798192508.161611);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (7, 'sample -d 4 -p 1', '{"specs":[{"kind":"sample","name":null,"parameters":{"d":"4","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192503.598274, 1798192503.595688, 0, 1798192507.595688);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (12, 'hpr --graph office.csv --nodes prices.csv -p 2 --hold true --iterations 40', '{"specs":[{"kind":"hpr","name":null,"parameters":{"hold":"true","iterations":"40","p":"2"},"graphs":[{"hash":"d0a1599d612674e6d20db95ec892159d","name":"office.csv","nodes":"prices.csv"}]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192504.653234, 1798192504.651938, 0, 1798192508.651938);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (16, 'search --degrees poisson:3 -p 2 -n 60 --seed 1,2 --rule threshold:50% --effort 0.01', '{"specs":[{"kind":"search","name":null,"parameters":{"degrees":"poisson:3","effort":"0.01","n":"60","p":"2","rule":"threshold:50%","seed":"1,2"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192505.674849, 1798192505.672273, 0, 1798192509.672273);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (15, 'search --graph office.csv -p 1 --states 2,3', '{"specs":[{"kind":"search","name":null,"parameters":{"p":"1","states":"2,3"},"graphs":[{"hash":"708cc500ff96d428e414301f36aa91de","name":"office.csv"}]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192505.539856, 1798192505.538534, 0, 1798192509.538534);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (14, 'search -d 4 -p 1,inf -n 60 --effort 0.01', '{"specs":[{"kind":"search","name":null,"parameters":{"d":"4","effort":"0.01","n":"60","p":"1,inf"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192505.157508, 1798192505.155525, 0, 1798192509.155525);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (18, 'search --graph office.csv -p 2 --hold true --cover 50%', '{"specs":[{"kind":"search","name":null,"parameters":{"cover":"50%","hold":"true","p":"2"},"graphs":[{"hash":"708cc500ff96d428e414301f36aa91de","name":"office.csv"}]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192506.185739, 1798192506.184149, 0, 1798192510.184149);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (19, 'search --graph office.csv -p 2 --budget 2,3', '{"specs":[{"kind":"search","name":null,"parameters":{"budget":"2,3","p":"2"},"graphs":[{"hash":"f76e25d84374efc89e6ec525c2e42b50","name":"office.csv"}]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192506.317243, 1798192506.31485, 0, 1798192510.31485);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (20, 'mixed.toml', '{"specs":[{"kind":"search","name":"endless","parameters":{"p":"inf","rule":"threshold:50%"},"graphs":[{"hash":"ac2afa0635d8b0e8c2cd112a96d141ac","name":"office.csv","nodes":"people.csv"}]},{"kind":"search","name":"directed","parameters":{"p":"2","rule":"threshold:50%"},"graphs":[{"hash":"2f2e31aa4ad14e5cf4fe40c3ed5c43b6","name":"office.csv"}]},{"kind":"rs","name":null,"parameters":{"d":"3","hold":"true","p":"2"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'done', 0, 0, 1798192506.439586, 1798192506.437915, 0, 1798192510.437915);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (21, 'rs -d 5 -p 1', '{"specs":[{"kind":"rs","name":null,"parameters":{"d":"5","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'running', 0, 0, 1798192506.866157, 1798192506.86435, 7, NULL);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (22, 'rs -d 6 -p 1', '{"specs":[{"kind":"rs","name":null,"parameters":{"d":"6","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":2,"population":1,"rs":1,"rsb":2,"sample":1,"search":4,"survey":1}}', 'cancelled', 0, 0, 1798192506.882714, 1798192506.880063, -2, NULL);
INSERT INTO public.takeover_migrations VALUES (1, 'queue', '2026-12-25 09:54:58.718673+00', true, '\xc57069ceca538f038a0d39e424615e5b517549f8e058a16c71905c5631edf1796f63f26c982032b0769d92334d53be87', 92118275);
INSERT INTO public.takeover_migrations VALUES (2, 'finished', '2026-12-25 09:54:58.718673+00', true, '\x53a1e2065755df643a6e81b444af9e442e10a491fa730a3df651f21fd0d9de92c2c20dcbbbb9424c260294f7904b3c73', 1975829);
INSERT INTO public.takeover_migrations VALUES (3, 'progress', '2026-12-25 09:54:58.718673+00', true, '\x73de3e4744b778b374b4a44ecde9227c41540f3fa22a10c79d85bd5f4601530f556e4f1283e69b0aedc2397ecc3c3056', 732372);
INSERT INTO public.takeover_migrations VALUES (10, 'rs', '2026-12-25 09:54:58.718673+00', true, '\xb150d7792c1b7009fbaf490ce4362a24e5bb1152b02178064d0aed8fa218f66217c4c86d6e60f4814608e62e4410a562', 1249084);
INSERT INTO public.takeover_migrations VALUES (11, 'hpr', '2026-12-25 09:54:58.718673+00', true, '\x8f7b02d9c351626a2ae1beb1f3254bda80b13a64773d41e47628b7988e4fc1e081b612e3ce450ae530fbe30d496aba45', 1172960);
INSERT INTO public.takeover_migrations VALUES (12, 'entropy', '2026-12-25 09:54:58.718673+00', true, '\x39f28169ccaa3c79016a1113d6a02d36709b8888ee68b7ae9faa56b3783cfa8bae9fe482c342e8fb7c35454c32c67ef0', 4476049);
INSERT INTO public.takeover_migrations VALUES (13, 'sample', '2026-12-25 09:54:58.718673+00', true, '\x3d4536c0e47d17c01a627741f95a550aa99a90b917a3557a9d73da9f52e66b6fb3baa5c7c60e21aa281fd3133e81d615', 3439212);
INSERT INTO public.takeover_migrations VALUES (14, 'population', '2026-12-25 09:54:58.718673+00', true, '\x47bc74a1eada8bb239ffd994520355e3d9c83035b4e56dde0d2e37e86366ec294e39fcbfc0d8a5813192aa6cc3757312', 1479458);
INSERT INTO public.takeover_migrations VALUES (15, 'rsb', '2026-12-25 09:54:58.718673+00', true, '\x9fe354ed21fc6157cdbaf9a7b413cbf7c725579d26bd1a0ddc9c54b5aab4883a0a0c6de4e723eb9e253d1cd81c7479b5', 1177577);
INSERT INTO public.takeover_migrations VALUES (16, 'anneal', '2026-12-25 09:54:58.718673+00', true, '\x807446570087c44946062575d032bf39800376c4d8dc978aff7324e38ddf3661755488ed9dd6d32daa354e2e14185dfc', 1256204);
INSERT INTO public.takeover_migrations VALUES (17, 'search', '2026-12-25 09:54:58.718673+00', true, '\x2ebc4035641a9a44826ba29980d09711d531cf10a81de991f20a2119b8930cb4d3779985a65446e1af5029c56faa02fc', 997979);
INSERT INTO public.takeover_migrations VALUES (20, 'tables', '2026-12-25 09:54:58.718673+00', true, '\x1601b8b75526f3835db436ea974028a8d76dd752450cb90bfa0a3cce0adfd244d28386b9b02a0c8536c7b5458ac50e50', 7229728);
INSERT INTO public.takeover_migrations VALUES (100, 'scheduling', '2026-12-25 09:54:58.718673+00', true, '\xd32507218b0341020a47800736b89ea41766e71351da7b983624b299aac682c39a51f528104db5b18c8ffc23392ded62', 12558781);
INSERT INTO public.takeover_migrations VALUES (101, 'job_lengths', '2026-12-25 09:54:58.718673+00', true, '\x2c7c8a56dcf8b7d9bc61a4953c3e2314e6c85e86c0cff617ec6d62892b024d4b3365591b37859687ea651b251d85a6fd', 8626253);
INSERT INTO public.takeover_migrations VALUES (120, 'deleted_sweeps', '2026-12-25 09:54:58.718673+00', true, '\x5bd60abe1585c5aa08bdd1d0d29d7f888887eb81bcfd7ce4775f8d6329ed06762c5d0e9d485683216ce69ff07f19b4a8', 4501257);
INSERT INTO public.takeover_migrations VALUES (200, 'finished', '2026-12-25 09:54:58.718673+00', true, '\x734ce03093f47b8ebe36acc87f3d024288b1e0118b8d2eccc8792f87a227f7d9244c9c7399d4516b1071d16d00bcef21', 3781112);
INSERT INTO public.takeover_migrations VALUES (201, 'kinds', '2026-12-25 09:54:58.718673+00', true, '\x45440362d9f444b157372948f7cfbaedd7a1a49ef81bab4a2ece426757adbf6792cad1916eed537dfa88912f8b3b85c7', 11593100);
INSERT INTO public.takeover_migrations VALUES (202, 'tables', '2026-12-25 09:54:58.718673+00', true, '\x41eebf5c0a16212fc1c55664e61f77f0e478ef755d81f68f983281a41db4ae8ace833f17c3be96be82504c1cf5a7ac78', 4670390);
INSERT INTO public.takeover_migrations VALUES (300, 'survey', '2026-12-25 09:54:58.718673+00', true, '\x9bf484e771591eff65a9c0185a72ca3061438be3ec8091533bb2e35d13bc8b6e0749691362366ae34b055276a7900eef', 1072440);
INSERT INTO public.waiting VALUES (32, 0, 44);
SELECT pg_catalog.setval('public.jobs_id_seq', 46, true);
SELECT pg_catalog.setval('public.lanes_id_seq', 34, true);
SELECT pg_catalog.setval('public.sweeps_id_seq', 23, true);
ALTER TABLE ONLY public.deleted_sweeps
    ADD CONSTRAINT deleted_sweeps_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.details
    ADD CONSTRAINT details_pkey PRIMARY KEY (job);
ALTER TABLE ONLY public.failures
    ADD CONSTRAINT failures_pkey PRIMARY KEY (worker, job);
ALTER TABLE ONLY public.graph_chunks
    ADD CONSTRAINT graph_chunks_pkey PRIMARY KEY (hash, "position");
ALTER TABLE ONLY public.graphs
    ADD CONSTRAINT graphs_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_hash_key UNIQUE (hash);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.lanes
    ADD CONSTRAINT lanes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.lanes
    ADD CONSTRAINT lanes_sweep_kind_version_bytes_threads_bundle_estimated_key UNIQUE (sweep, kind, version, bytes, threads, bundle, estimated);
ALTER TABLE ONLY public.members
    ADD CONSTRAINT members_pkey PRIMARY KEY (job, sweep);
ALTER TABLE ONLY public.methods
    ADD CONSTRAINT methods_pkey PRIMARY KEY (kind);
ALTER TABLE ONLY public.sweeps
    ADD CONSTRAINT sweeps_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.takeover_migrations
    ADD CONSTRAINT takeover_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.waiting
    ADD CONSTRAINT waiting_pkey PRIMARY KEY (lane, suspect, job);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);
CREATE INDEX jobs_running ON public.jobs USING btree (worker) WHERE (state = 'running'::text);
CREATE INDEX members_of_sweep ON public.members USING btree (sweep, job);
CREATE INDEX workers_failing ON public.workers USING btree (streak) WHERE (streak > 0);
