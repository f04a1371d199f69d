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
    degree_counts text NOT NULL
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
    CONSTRAINT jobs_check CHECK (((state = 'done'::text) = (summary IS NOT NULL))),
    CONSTRAINT jobs_state_check CHECK (((state = 'queued'::text) OR (state = 'running'::text) OR (state = 'done'::text) OR (state = 'failed'::text)))
);
CREATE TABLE public.methods (
    kind text NOT NULL,
    version bigint NOT NULL
);
CREATE VIEW public.finished_jobs AS
 SELECT jobs.id AS job,
    jobs.kind,
    graphs.name AS graph,
    graphs.hash AS graph_hash,
    COALESCE(graphs.nodes, (public.json_extract(jobs.parameters, '$.n'::text))::bigint) AS n,
    COALESCE(graphs.edges, (((public.json_extract(jobs.parameters, '$.n'::text))::bigint * (public.json_extract(jobs.parameters, '$.d'::text))::bigint) / 2)) AS edges,
    jobs.parameters,
    jobs.summary,
    jobs.seconds
   FROM ((public.jobs
     JOIN public.methods ON (((methods.kind = jobs.kind) AND (methods.version = jobs.version))))
     LEFT JOIN public.graphs ON ((graphs.hash = public.json_extract(jobs.parameters, '$.graph'::text))))
  WHERE (jobs.state = 'done'::text);
CREATE VIEW public.anneal_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    finished_jobs.n,
    finished_jobs.edges,
    (public.json_extract(finished_jobs.parameters, '$.seed'::text))::bigint AS seed,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (public.json_extract(finished_jobs.parameters, '$.a_start'::text))::double precision AS a_start,
    (public.json_extract(finished_jobs.parameters, '$.a_end'::text))::double precision AS a_end,
    (public.json_extract(finished_jobs.parameters, '$.b_start'::text))::double precision AS b_start,
    (public.json_extract(finished_jobs.parameters, '$.b_end'::text))::double precision AS b_end,
    (public.json_extract(finished_jobs.parameters, '$.alpha'::text))::double precision AS alpha,
    (public.json_extract(finished_jobs.parameters, '$.steps'::text))::bigint AS steps,
    (public.json_extract(finished_jobs.parameters, '$.mend'::text))::boolean AS mend,
    (public.json_extract(finished_jobs.summary, '$.m'::text))::double precision AS m,
    (public.json_extract(finished_jobs.summary, '$.positives'::text))::bigint AS positives,
    (public.json_extract(finished_jobs.summary, '$.iterations'::text))::bigint AS iterations,
    (public.json_extract(finished_jobs.summary, '$.mended'::text))::bigint AS mended,
    finished_jobs.seconds
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'anneal'::text);
CREATE VIEW public.hpr_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    finished_jobs.n,
    finished_jobs.edges,
    (public.json_extract(finished_jobs.parameters, '$.seed'::text))::bigint AS seed,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (public.json_extract(finished_jobs.parameters, '$.lambda'::text))::double precision AS lambda,
    (public.json_extract(finished_jobs.parameters, '$.damping'::text))::double precision AS damping,
    (public.json_extract(finished_jobs.parameters, '$.pi'::text))::double precision AS pi,
    (public.json_extract(finished_jobs.parameters, '$.gamma'::text))::double precision AS gamma,
    (public.json_extract(finished_jobs.parameters, '$.iterations'::text))::bigint AS iterations_asked,
    (public.json_extract(finished_jobs.parameters, '$.stop_at_first'::text))::boolean AS stop_at_first,
    (public.json_extract(finished_jobs.parameters, '$.mend'::text))::boolean AS mend,
    (public.json_extract(finished_jobs.summary, '$.m'::text))::double precision AS m,
    (public.json_extract(finished_jobs.summary, '$.positives'::text))::bigint AS positives,
    (public.json_extract(finished_jobs.summary, '$.iterations'::text))::bigint AS iterations,
    (public.json_extract(finished_jobs.summary, '$.found_at'::text))::bigint AS found_at,
    (public.json_extract(finished_jobs.summary, '$.mended'::text))::bigint AS mended,
    finished_jobs.seconds
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'hpr'::text);
CREATE VIEW public.search_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    finished_jobs.n,
    finished_jobs.edges,
    (public.json_extract(finished_jobs.parameters, '$.seed'::text))::bigint AS seed,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (public.json_extract(finished_jobs.parameters, '$.effort'::text))::double precision AS effort,
    (public.json_extract(finished_jobs.summary, '$.m'::text))::double precision AS m,
    (public.json_extract(finished_jobs.summary, '$.positives'::text))::bigint AS positives,
    (public.json_extract(finished_jobs.summary, '$.iterations'::text))::bigint AS iterations,
    (public.json_extract(finished_jobs.summary, '$.lower_bound'::text))::bigint AS lower_bound,
    public.json_extract(finished_jobs.summary, '$.found_by'::text) AS found_by,
    finished_jobs.seconds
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
    min(anneal_jobs.job) AS job
   FROM public.anneal_jobs
  WHERE ((anneal_jobs.rule = 'majority'::text) AND (anneal_jobs.graph IS NULL))
  GROUP BY anneal_jobs.d, anneal_jobs.p, anneal_jobs.n, anneal_jobs.a_start, anneal_jobs.a_end, anneal_jobs.b_start, anneal_jobs.b_end, anneal_jobs.alpha, anneal_jobs.steps, anneal_jobs.mend
UNION ALL
 SELECT 'hpr'::text AS solver,
    hpr_jobs.d,
    hpr_jobs.p,
    hpr_jobs.n,
    count(*) AS runs,
    count(hpr_jobs.m) AS solved,
    avg(hpr_jobs.m) AS m,
    min(hpr_jobs.m) AS m_best,
    min(hpr_jobs.job) AS job
   FROM public.hpr_jobs
  WHERE ((hpr_jobs.rule = 'majority'::text) AND (hpr_jobs.graph IS NULL))
  GROUP BY hpr_jobs.d, hpr_jobs.p, hpr_jobs.n, hpr_jobs.lambda, hpr_jobs.damping, hpr_jobs.pi, hpr_jobs.gamma, hpr_jobs.iterations_asked, hpr_jobs.stop_at_first, hpr_jobs.mend
UNION ALL
 SELECT 'search'::text AS solver,
    search_jobs.d,
    search_jobs.p,
    search_jobs.n,
    count(*) AS runs,
    count(search_jobs.m) AS solved,
    avg(search_jobs.m) AS m,
    min(search_jobs.m) AS m_best,
    min(search_jobs.job) AS job
   FROM public.search_jobs
  WHERE ((search_jobs.rule = 'majority'::text) AND (search_jobs.graph IS NULL))
  GROUP BY search_jobs.d, search_jobs.p, search_jobs.n, search_jobs.effort;
CREATE TABLE public.details (
    job bigint NOT NULL,
    detail text NOT NULL
);
CREATE VIEW public.entropy_jobs AS
 SELECT finished_jobs.job,
    finished_jobs.graph,
    finished_jobs.graph_hash,
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    (public.json_extract(finished_jobs.parameters, '$.c'::text))::bigint AS c,
    public.json_extract(finished_jobs.parameters, '$.attractor'::text) AS attractor,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (public.json_extract(finished_jobs.parameters, '$.lambda'::text))::double precision AS lambda,
    (public.json_extract(finished_jobs.summary, '$.m'::text))::double precision AS m,
    (public.json_extract(finished_jobs.summary, '$.entropy'::text))::double precision AS entropy,
    (public.json_extract(finished_jobs.summary, '$.free_entropy'::text))::double precision AS free_entropy,
    (public.json_extract(finished_jobs.summary, '$.m_attractor'::text))::double precision AS m_attractor,
    (public.json_extract(finished_jobs.summary, '$.energy'::text))::double precision AS energy,
    (public.json_extract(finished_jobs.summary, '$.flipping'::text))::double precision AS flipping,
    public.json_extract(finished_jobs.summary, '$.note'::text) AS note,
    finished_jobs.seconds
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'entropy'::text);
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
    bundle bigint NOT NULL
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
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (COALESCE(public.json_extract(finished_jobs.summary, '$.lambda'::text), public.json_extract(finished_jobs.parameters, '$.lambda'::text)))::double precision AS lambda,
    (COALESCE(public.json_extract(finished_jobs.summary, '$.r'::text), public.json_extract(finished_jobs.parameters, '$.r'::text)))::double precision AS r,
    public.json_extract(finished_jobs.parameters, '$.method'::text) AS method,
    (public.json_extract(finished_jobs.parameters, '$.members'::text))::bigint AS members,
    (public.json_extract(finished_jobs.parameters, '$.sweeps'::text))::bigint AS sweeps,
    (public.json_extract(finished_jobs.parameters, '$.seed'::text))::bigint AS seed,
    (public.json_extract(finished_jobs.summary, '$.m'::text))::double precision AS m,
    (public.json_extract(finished_jobs.summary, '$.m_err'::text))::double precision AS m_err,
    (public.json_extract(finished_jobs.summary, '$.entropy'::text))::double precision AS entropy,
    (public.json_extract(finished_jobs.summary, '$.entropy_err'::text))::double precision AS entropy_err,
    (public.json_extract(finished_jobs.summary, '$.complexity'::text))::double precision AS complexity,
    (public.json_extract(finished_jobs.summary, '$.complexity_err'::text))::double precision AS complexity_err,
    (public.json_extract(finished_jobs.summary, '$.trivial'::text))::boolean AS trivial,
    (public.json_extract(finished_jobs.summary, '$.frozen'::text))::double precision AS frozen,
    (public.json_extract(finished_jobs.summary, '$.overlap'::text))::double precision AS overlap,
    public.json_extract(finished_jobs.summary, '$.note'::text) AS note,
    finished_jobs.seconds
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'population'::text);
CREATE VIEW public.rs_jobs AS
 SELECT finished_jobs.job,
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (public.json_extract(finished_jobs.summary, '$.lambda'::text))::double precision AS lambda,
    (public.json_extract(finished_jobs.summary, '$.m'::text))::double precision AS m,
    public.json_extract(finished_jobs.summary, '$.note'::text) AS note,
    finished_jobs.seconds
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'rs'::text);
CREATE VIEW public.rs_table AS
 SELECT rs_jobs.d,
    rs_jobs.p,
    rs_jobs.lambda,
    rs_jobs.m
   FROM public.rs_jobs
  WHERE (rs_jobs.rule = 'majority'::text);
CREATE VIEW public.rsb_jobs AS
 SELECT finished_jobs.job,
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (public.json_extract(finished_jobs.parameters, '$.members'::text))::bigint AS members,
    (public.json_extract(finished_jobs.parameters, '$.sweeps'::text))::bigint AS sweeps,
    (public.json_extract(finished_jobs.parameters, '$.seed'::text))::bigint AS seed,
    (public.json_extract(finished_jobs.summary, '$.m_drsb'::text))::double precision AS m_drsb,
    (public.json_extract(finished_jobs.summary, '$.m_drsb_err'::text))::double precision AS m_drsb_err,
    (public.json_extract(finished_jobs.summary, '$.m_srsb'::text))::double precision AS m_srsb,
    (public.json_extract(finished_jobs.summary, '$.m_srsb_err'::text))::double precision AS m_srsb_err,
    public.json_extract(finished_jobs.summary, '$.note'::text) AS note,
    finished_jobs.seconds
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'rsb'::text);
CREATE VIEW public.sample_jobs AS
 SELECT finished_jobs.job,
    (public.json_extract(finished_jobs.parameters, '$.d'::text))::bigint AS d,
    (public.json_extract(finished_jobs.parameters, '$.p'::text))::bigint AS p,
    public.json_extract(finished_jobs.parameters, '$.rule'::text) AS rule,
    (public.json_extract(finished_jobs.summary, '$.m'::text))::double precision AS m,
    (public.json_extract(finished_jobs.summary, '$.entropy'::text))::double precision AS entropy,
    public.json_extract(finished_jobs.summary, '$.note'::text) AS note,
    finished_jobs.seconds
   FROM public.finished_jobs
  WHERE (finished_jobs.kind = 'sample'::text);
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
            sample_jobs.m
           FROM public.sample_jobs
          WHERE (sample_jobs.rule = 'majority'::text)
        ), searched AS (
         SELECT rsb_jobs.d,
            rsb_jobs.p,
            rsb_jobs.m_drsb,
            rsb_jobs.m_drsb_err,
            rsb_jobs.m_srsb,
            rsb_jobs.m_srsb_err,
            row_number() OVER (PARTITION BY rsb_jobs.d, rsb_jobs.p ORDER BY (rsb_jobs.members * rsb_jobs.sweeps) DESC, rsb_jobs.members, rsb_jobs.seed) AS place
           FROM public.rsb_jobs
          WHERE ((rsb_jobs.rule = 'majority'::text) AND (rsb_jobs.m_drsb IS NOT NULL))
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
    rs_table.m AS m_rs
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
    expires double precision NOT NULL
)
WITH (fillfactor='50');
INSERT INTO public.details VALUES (5, '{"rows":{"times":[{"steps":3,"m":0.36},{"steps":4,"m":0.32},{"steps":5,"m":0.24},{"steps":6,"m":0.26},{"steps":7,"m":0.1}],"trace":[{"iteration":1,"m":0.02,"change":0.3982759416103363},{"iteration":2,"m":-0.02,"change":0.23907417058944702},{"iteration":3,"m":-0.08,"change":0.1642574667930603},{"iteration":4,"m":-0.08,"change":0.15720897912979126},{"iteration":5,"m":-0.18,"change":0.10020846128463745},{"iteration":6,"m":-0.2,"change":0.09327465295791626},{"iteration":7,"m":-0.3,"change":0.06672501564025879},{"iteration":8,"m":-0.34,"change":0.06514430046081543},{"iteration":9,"m":-0.34,"change":0.06847795844078064},{"iteration":10,"m":-0.38,"change":0.04077589511871338},{"iteration":11,"m":-0.42,"change":0.0660783052444458},{"iteration":12,"m":-0.46,"change":0.04817742109298706},{"iteration":13,"m":-0.46,"change":0.03573131561279297},{"iteration":14,"m":-0.42,"change":0.027507245540618896},{"iteration":15,"m":-0.44,"change":0.022811830043792725},{"iteration":16,"m":-0.46,"change":0.01884174346923828},{"iteration":17,"m":-0.42,"change":0.017431095242500305},{"iteration":18,"m":-0.4,"change":0.028236445039510727},{"iteration":19,"m":-0.28,"change":0.23307454586029053},{"iteration":20,"m":0.0,"change":0.3424489498138428},{"iteration":21,"m":0.24,"change":0.2675018310546875},{"iteration":22,"m":0.32,"change":0.19405147433280945},{"iteration":23,"m":0.36,"change":0.1359342336654663},{"iteration":24,"m":0.28,"change":0.08097130060195923},{"iteration":25,"m":0.18,"change":0.045944929122924805},{"iteration":26,"m":0.1,"change":0.04565935954451561},{"iteration":27,"m":0.04,"change":0.0556911826133728},{"iteration":28,"m":0.08,"change":0.09024517238140106},{"iteration":29,"m":0.16,"change":0.2380804419517517},{"iteration":30,"m":0.16,"change":0.1420554518699646},{"iteration":31,"m":0.26,"change":0.19574441015720367},{"iteration":32,"m":0.24,"change":0.1988285481929779},{"iteration":33,"m":0.24,"change":0.24002143740653992},{"iteration":34,"m":0.2,"change":0.22629570960998535},{"iteration":35,"m":0.26,"change":0.2089221477508545},{"iteration":36,"m":0.26,"change":0.17989256978034973},{"iteration":37,"m":0.24,"change":0.19710850715637207},{"iteration":38,"m":0.22,"change":0.25976812839508057},{"iteration":39,"m":0.16,"change":0.2294425368309021},{"iteration":40,"m":0.18,"change":0.24060726165771484}]}}');
INSERT INTO public.details VALUES (6, '{"rows":{"times":[{"steps":4,"m":0.26}],"trace":[{"iteration":1,"m":0.0,"change":0.39834076166152954},{"iteration":2,"m":0.02,"change":0.23954573273658752},{"iteration":3,"m":-0.08,"change":0.1665266752243042},{"iteration":4,"m":-0.16,"change":0.13614141941070557},{"iteration":5,"m":-0.22,"change":0.09823048114776611},{"iteration":6,"m":-0.28,"change":0.11454266309738159},{"iteration":7,"m":-0.32,"change":0.1201372742652893},{"iteration":8,"m":-0.44,"change":0.08055174350738525},{"iteration":9,"m":-0.4,"change":0.05536234378814697},{"iteration":10,"m":-0.4,"change":0.04059410095214844},{"iteration":11,"m":-0.4,"change":0.03057861328125},{"iteration":12,"m":-0.4,"change":0.05409681797027588},{"iteration":13,"m":-0.48,"change":0.03584849834442139},{"iteration":14,"m":-0.52,"change":0.027346432209014893},{"iteration":15,"m":-0.54,"change":0.026506125926971436},{"iteration":16,"m":-0.54,"change":0.01726055145263672},{"iteration":17,"m":-0.54,"change":0.02465566247701645},{"iteration":18,"m":-0.54,"change":0.08754509687423706},{"iteration":19,"m":-0.28,"change":0.2938440144062042},{"iteration":20,"m":-0.02,"change":0.2930121421813965},{"iteration":21,"m":0.18,"change":0.1828242540359497},{"iteration":22,"m":0.24,"change":0.12329059839248657},{"iteration":23,"m":0.3,"change":0.0740172266960144},{"iteration":24,"m":0.2,"change":0.044420719146728516},{"iteration":25,"m":0.2,"change":0.02659749984741211},{"iteration":26,"m":0.12,"change":0.0581965371966362},{"iteration":27,"m":0.16,"change":0.0986478328704834},{"iteration":28,"m":0.24,"change":0.11378824710845947},{"iteration":29,"m":0.3,"change":0.1753332018852234},{"iteration":30,"m":0.28,"change":0.13089317083358765},{"iteration":31,"m":0.24,"change":0.17537960410118103},{"iteration":32,"m":0.2,"change":0.15747612714767456},{"iteration":33,"m":0.26,"change":0.15928524732589722},{"iteration":34,"m":0.22,"change":0.1400059163570404},{"iteration":35,"m":0.24,"change":0.16159588098526},{"iteration":36,"m":0.26,"change":0.1588415801525116},{"iteration":37,"m":0.22,"change":0.3144281506538391},{"iteration":38,"m":0.22,"change":0.23413437604904175},{"iteration":39,"m":0.18,"change":0.24983249604701996},{"iteration":40,"m":0.16,"change":0.20394909381866455}]}}');
INSERT INTO public.details VALUES (7, '{"rows":{"times":[],"trace":[{"iteration":1,"m":-0.3333333333333333,"change":0.19990301132202148},{"iteration":2,"m":-0.3333333333333333,"change":0.15992240607738495},{"iteration":3,"m":-0.3333333333333333,"change":0.127937912940979},{"iteration":4,"m":-0.5555555555555556,"change":0.10235035419464111},{"iteration":5,"m":-0.3333333333333333,"change":0.08188027143478394},{"iteration":6,"m":0.1111111111111111,"change":0.06709179282188416},{"iteration":7,"m":0.1111111111111111,"change":0.05900698900222778},{"iteration":8,"m":0.1111111111111111,"change":0.05545389652252197},{"iteration":9,"m":0.1111111111111111,"change":0.049617886543273926},{"iteration":10,"m":0.1111111111111111,"change":0.04326266050338745},{"iteration":11,"m":0.1111111111111111,"change":0.037139713764190674},{"iteration":12,"m":0.1111111111111111,"change":0.03156012296676636},{"iteration":13,"m":0.1111111111111111,"change":0.02662891149520874},{"iteration":14,"m":0.1111111111111111,"change":0.02235203981399536},{"iteration":15,"m":0.1111111111111111,"change":0.01868760585784912},{"iteration":16,"m":0.1111111111111111,"change":0.015576064586639404},{"iteration":17,"m":0.1111111111111111,"change":0.01392430067062378},{"iteration":18,"m":0.1111111111111111,"change":0.014905929565429688},{"iteration":19,"m":0.1111111111111111,"change":0.015872955322265625},{"iteration":20,"m":0.1111111111111111,"change":0.016781508922576904},{"iteration":21,"m":0.1111111111111111,"change":0.017587125301361084},{"iteration":22,"m":0.1111111111111111,"change":0.01824808120727539},{"iteration":23,"m":0.1111111111111111,"change":0.018728792667388916},{"iteration":24,"m":0.1111111111111111,"change":0.019002258777618408},{"iteration":25,"m":0.1111111111111111,"change":0.01905280351638794},{"iteration":26,"m":0.1111111111111111,"change":0.018877148628234863},{"iteration":27,"m":0.1111111111111111,"change":0.018483638763427734},{"iteration":28,"m":0.1111111111111111,"change":0.01789146661758423},{"iteration":29,"m":0.1111111111111111,"change":0.01712775230407715},{"iteration":30,"m":0.1111111111111111,"change":0.016225159168243408},{"iteration":31,"m":0.1111111111111111,"change":0.015218794345855713},{"iteration":32,"m":0.1111111111111111,"change":0.014143645763397217},{"iteration":33,"m":0.1111111111111111,"change":0.013032615184783936},{"iteration":34,"m":0.1111111111111111,"change":0.011914730072021484},{"iteration":35,"m":0.1111111111111111,"change":0.010814666748046875},{"iteration":36,"m":0.1111111111111111,"change":0.009752035140991211},{"iteration":37,"m":0.1111111111111111,"change":0.00874173641204834},{"iteration":38,"m":0.1111111111111111,"change":0.0077942609786987305},{"iteration":39,"m":0.1111111111111111,"change":0.006916165351867676},{"iteration":40,"m":0.1111111111111111,"change":0.006110668182373047}]}}');
INSERT INTO public.details VALUES (8, '{"rows":{"times":[],"trace":[{"iteration":1,"m":-0.3333333333333333,"change":0.10280376672744751},{"iteration":2,"m":-0.3333333333333333,"change":0.09525027871131897},{"iteration":3,"m":-0.3333333333333333,"change":0.09086224436759949},{"iteration":4,"m":-0.5555555555555556,"change":0.08482083678245544},{"iteration":5,"m":-0.7777777777777778,"change":0.07784256339073181},{"iteration":6,"m":-1.0,"change":0.0682457685470581},{"iteration":7,"m":-1.0,"change":0.04855665564537048},{"iteration":8,"m":-1.0,"change":0.0437396764755249},{"iteration":9,"m":-1.0,"change":0.040972232818603516},{"iteration":10,"m":-1.0,"change":0.03829014301300049},{"iteration":11,"m":-1.0,"change":0.036030322313308716},{"iteration":12,"m":-1.0,"change":0.040084660053253174},{"iteration":13,"m":-1.0,"change":0.04324406385421753},{"iteration":14,"m":-1.0,"change":0.04541754722595215},{"iteration":15,"m":-1.0,"change":0.046565741300582886},{"iteration":16,"m":-1.0,"change":0.0467095673084259},{"iteration":17,"m":-1.0,"change":0.045927345752716064},{"iteration":18,"m":-1.0,"change":0.04434382915496826},{"iteration":19,"m":-1.0,"change":0.04211348295211792},{"iteration":20,"m":-1.0,"change":0.039402902126312256},{"iteration":21,"m":-1.0,"change":0.036375224590301514},{"iteration":22,"m":-1.0,"change":0.033178627490997314},{"iteration":23,"m":-1.0,"change":0.031025350093841553},{"iteration":24,"m":-1.0,"change":0.03031599521636963},{"iteration":25,"m":-1.0,"change":0.02935892343521118},{"iteration":26,"m":-1.0,"change":0.028183043003082275},{"iteration":27,"m":-1.0,"change":0.026823043823242188},{"iteration":28,"m":-1.0,"change":0.025316894054412842},{"iteration":29,"m":-1.0,"change":0.023704230785369873},{"iteration":30,"m":-1.0,"change":0.022745966911315918},{"iteration":31,"m":-1.0,"change":0.02383202314376831},{"iteration":32,"m":-1.0,"change":0.024726450443267822},{"iteration":33,"m":-1.0,"change":0.025448977947235107},{"iteration":34,"m":-1.0,"change":0.027069687843322754},{"iteration":35,"m":-1.0,"change":0.03882613778114319},{"iteration":36,"m":-1.0,"change":0.05214357376098633},{"iteration":37,"m":-1.0,"change":0.06386685371398926},{"iteration":38,"m":-1.0,"change":0.07152709364891052},{"iteration":39,"m":-0.7777777777777778,"change":0.07401919364929199},{"iteration":40,"m":-0.7777777777777778,"change":0.09426373243331909}]}}');
INSERT INTO public.details VALUES (9, '{"set":"337e5aa7f7"}');
INSERT INTO public.details VALUES (10, '{"set":"5ed7b37bdf"}');
INSERT INTO public.details VALUES (11, '{"set":"f881d1fa97fdbd0b"}');
INSERT INTO public.details VALUES (16, '{"set":"b601"}');
INSERT INTO public.details VALUES (17, '{"set":"bc01"}');
INSERT INTO public.details VALUES (18, '{"set":"b500"}');
INSERT INTO public.details VALUES (19, '{"set":"b500"}');
INSERT INTO public.details VALUES (12, '{"set":"a700"}');
INSERT INTO public.details VALUES (13, '{"set":"a700"}');
INSERT INTO public.details VALUES (14, '{"set":"2601"}');
INSERT INTO public.details VALUES (15, '{"set":"8700"}');
INSERT INTO public.details VALUES (22, '{"rows":{"mixed":[{"m":0.0,"entropy":0.6016061856595405},{"m":0.02,"entropy":0.6013488465458099},{"m":0.04,"entropy":0.600578545248529},{"m":0.06,"entropy":0.5993003723964154},{"m":0.08,"entropy":0.5975226259258366},{"m":0.1,"entropy":0.5952565488582154},{"m":0.12000000000000001,"entropy":0.5925159941851039},{"m":0.14,"entropy":0.5893170428615687},{"m":0.16,"entropy":0.5856776014309343},{"m":0.18,"entropy":0.581617003423927},{"m":0.19999999999999998,"entropy":0.5771556343310793},{"m":0.21999999999999997,"entropy":0.5723145946926176},{"m":0.23999999999999996,"entropy":0.5671154106083671},{"m":0.25999999999999995,"entropy":0.5615797964009275},{"m":0.27999999999999997,"entropy":0.5557294706368111},{"m":0.3,"entropy":0.5495860243488988},{"m":0.32,"entropy":0.5431708390768109},{"m":0.34,"entropy":0.536505052147603},{"m":0.36000000000000004,"entropy":0.5296095673638107},{"m":0.38000000000000006,"entropy":0.5225051109340454},{"m":0.4000000000000001,"entropy":0.5152123352109996},{"m":0.4200000000000001,"entropy":0.5077519769929337},{"m":0.4400000000000001,"entropy":0.5001450836643628},{"m":0.46000000000000013,"entropy":0.49241333106282126},{"m":0.48000000000000015,"entropy":0.4845794752940555},{"m":0.5000000000000001,"entropy":0.4766680146489003},{"m":0.5200000000000001,"entropy":0.46870620569601545},{"m":0.5400000000000001,"entropy":0.4607257270844647},{"m":0.5600000000000002,"entropy":0.4527656561449497},{"m":0.5800000000000002,"entropy":0.4448785183168512},{"m":0.6000000000000002,"entropy":0.4371453797640039},{"m":0.6200000000000002,"entropy":0.42973376180336553},{"m":0.6250000000000002,"entropy":0.4279855015673807},{"m":0.6268951561515558,"entropy":0.4273476750723978}]}}');
INSERT INTO public.details VALUES (23, '{"rows":{"histogram":[{"marginal":0.01,"share":0.44307965453501275},{"marginal":0.03,"share":0.014287014127117815},{"marginal":0.05,"share":0.009903292858922814},{"marginal":0.07,"share":0.0023244158528104575},{"marginal":0.09,"share":0.004043202257939936},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.003511515687572861},{"marginal":0.15,"share":0.0021669687257403238},{"marginal":0.17,"share":0.0015583980722879318},{"marginal":0.19,"share":0.002722076601578867},{"marginal":0.21,"share":0.0005016450982246944},{"marginal":0.23,"share":0.0010032901964493889},{"marginal":0.25,"share":0.0021135059481264752},{"marginal":0.27,"share":0.0015583980722879318},{"marginal":0.29,"share":0.0020600431705126263},{"marginal":0.31,"share":0.00166532362751563},{"marginal":0.33,"share":0.0016118608499017808},{"marginal":0.35,"share":0.0010567529740632376},{"marginal":0.37,"share":0.0},{"marginal":0.39,"share":0.0013211256563610688},{"marginal":0.41,"share":0.0},{"marginal":0.43,"share":0.0010032901964493889},{"marginal":0.45,"share":0.0010032901964493889},{"marginal":0.47,"share":0.0005016450982246944},{"marginal":0.49,"share":0.0010032901964493889},{"marginal":0.51,"share":0.0010032901964493889},{"marginal":0.53,"share":0.0005016450982246944},{"marginal":0.55,"share":0.0010032901964493889},{"marginal":0.57,"share":0.0010032901964493889},{"marginal":0.59,"share":0.0},{"marginal":0.61,"share":0.0013211256563610688},{"marginal":0.63,"share":0.0},{"marginal":0.65,"share":0.0010567529740632376},{"marginal":0.67,"share":0.0016118608499017808},{"marginal":0.69,"share":0.00166532362751563},{"marginal":0.71,"share":0.0020600431705126263},{"marginal":0.73,"share":0.0015583980722879318},{"marginal":0.75,"share":0.0021135059481264752},{"marginal":0.77,"share":0.0010032901964493889},{"marginal":0.79,"share":0.0005016450982246944},{"marginal":0.81,"share":0.002722076601578867},{"marginal":0.83,"share":0.0015583980722879318},{"marginal":0.85,"share":0.0021669687257403238},{"marginal":0.87,"share":0.003511515687572861},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.004043202257939936},{"marginal":0.93,"share":0.0023244158528104575},{"marginal":0.95,"share":0.009903292858922814},{"marginal":0.97,"share":0.014287014127117815},{"marginal":0.99,"share":0.44307965453501275}]}}');
INSERT INTO public.details VALUES (43, '{"rows":{"histogram":[{"marginal":0.01,"share":0.16802806223849173},{"marginal":0.03,"share":0.06402866035566798},{"marginal":0.05,"share":0.04210151915272362},{"marginal":0.07,"share":0.024637060531731526},{"marginal":0.09,"share":0.020823950439918103},{"marginal":0.11,"share":0.02120884332616391},{"marginal":0.13,"share":0.009569663192411277},{"marginal":0.15,"share":0.010574876846811567},{"marginal":0.17,"share":0.013205797317248082},{"marginal":0.19,"share":0.011369794777708615},{"marginal":0.21,"share":0.011810933168133869},{"marginal":0.23,"share":0.008428395064390455},{"marginal":0.25,"share":0.010031348526255323},{"marginal":0.27,"share":0.009064677560977077},{"marginal":0.29,"share":0.008808237411522308},{"marginal":0.31,"share":0.00873887430727209},{"marginal":0.33,"share":0.0066105606640357115},{"marginal":0.35,"share":0.0074748416991829774},{"marginal":0.37,"share":0.006218238434441884},{"marginal":0.39,"share":0.008497758168640675},{"marginal":0.41,"share":0.003712926572435036},{"marginal":0.43,"share":0.00592087679163102},{"marginal":0.45,"share":0.005110634849910619},{"marginal":0.47,"share":0.006400264940532472},{"marginal":0.49,"share":0.007623203661784014},{"marginal":0.51,"share":0.007623203661784014},{"marginal":0.53,"share":0.006400264940532472},{"marginal":0.55,"share":0.005110634849910619},{"marginal":0.57,"share":0.00592087679163102},{"marginal":0.59,"share":0.003712926572435036},{"marginal":0.61,"share":0.008497758168640675},{"marginal":0.63,"share":0.006218238434441884},{"marginal":0.65,"share":0.0074748416991829774},{"marginal":0.67,"share":0.0066105606640357115},{"marginal":0.69,"share":0.00873887430727209},{"marginal":0.71,"share":0.008808237411522308},{"marginal":0.73,"share":0.009064677560977077},{"marginal":0.75,"share":0.010031348526255323},{"marginal":0.77,"share":0.008428395064390455},{"marginal":0.79,"share":0.011810933168133869},{"marginal":0.81,"share":0.011369794777708615},{"marginal":0.83,"share":0.013205797317248082},{"marginal":0.85,"share":0.010574876846811567},{"marginal":0.87,"share":0.009569663192411277},{"marginal":0.89,"share":0.02120884332616391},{"marginal":0.91,"share":0.020823950439918103},{"marginal":0.93,"share":0.024637060531731526},{"marginal":0.95,"share":0.04210151915272362},{"marginal":0.97,"share":0.06402866035566798},{"marginal":0.99,"share":0.16802806223849173}]}}');
INSERT INTO public.details VALUES (25, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.001369514217958511},{"marginal":0.31,"share":0.01141843875903736},{"marginal":0.33,"share":0.08262928573297289},{"marginal":0.35,"share":0.18183277433498687},{"marginal":0.37,"share":0.15343991486640743},{"marginal":0.39,"share":0.06065892323845242},{"marginal":0.41,"share":0.007859662691984329},{"marginal":0.43,"share":0.0007914861581968381},{"marginal":0.45,"share":0.0},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0},{"marginal":0.57,"share":0.0007914861581968381},{"marginal":0.59,"share":0.007859662691984329},{"marginal":0.61,"share":0.06065892323845242},{"marginal":0.63,"share":0.15343991486640743},{"marginal":0.65,"share":0.18183277433498687},{"marginal":0.67,"share":0.08262928573297289},{"marginal":0.69,"share":0.01141843875903736},{"marginal":0.71,"share":0.001369514217958511},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (26, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.0},{"marginal":0.31,"share":0.004377239285614064},{"marginal":0.33,"share":0.04124404623027936},{"marginal":0.35,"share":0.15992246843723265},{"marginal":0.37,"share":0.19666174147540563},{"marginal":0.39,"share":0.08455762209635906},{"marginal":0.41,"share":0.012702085664457978},{"marginal":0.43,"share":0.0005347968106646807},{"marginal":0.45,"share":0.0},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0},{"marginal":0.57,"share":0.0005347968106646807},{"marginal":0.59,"share":0.012702085664457978},{"marginal":0.61,"share":0.08455762209635906},{"marginal":0.63,"share":0.19666174147540563},{"marginal":0.65,"share":0.15992246843723265},{"marginal":0.67,"share":0.04124404623027936},{"marginal":0.69,"share":0.004377239285614064},{"marginal":0.71,"share":0.0},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (27, '{"rows":{"histogram":[{"marginal":0.01,"share":0.38432540926974634},{"marginal":0.03,"share":0.03021447350376276},{"marginal":0.05,"share":0.014596688979408405},{"marginal":0.07,"share":0.009817749279532},{"marginal":0.09,"share":0.005226773946304339},{"marginal":0.11,"share":0.007082889873318763},{"marginal":0.13,"share":0.006181806204771088},{"marginal":0.15,"share":0.003982579662219018},{"marginal":0.17,"share":0.005057623797084007},{"marginal":0.19,"share":0.0013252933804502366},{"marginal":0.21,"share":0.0031778833355442008},{"marginal":0.23,"share":0.003314820225599516},{"marginal":0.25,"share":0.0014216807223230944},{"marginal":0.27,"share":0.003958955127693635},{"marginal":0.29,"share":0.002280325638916985},{"marginal":0.31,"share":0.0019761278034126635},{"marginal":0.33,"share":0.0013185938595819285},{"marginal":0.35,"share":0.001284743832267779},{"marginal":0.37,"share":0.0011883564903949215},{"marginal":0.39,"share":0.0018458904342256563},{"marginal":0.41,"share":0.0028973100345652623},{"marginal":0.43,"share":0.002376712980789843},{"marginal":0.45,"share":0.00013693689005531528},{"marginal":0.47,"share":0.002513649870845158},{"marginal":0.49,"share":0.002496724857188083},{"marginal":0.51,"share":0.002496724857188083},{"marginal":0.53,"share":0.002513649870845158},{"marginal":0.55,"share":0.00013693689005531528},{"marginal":0.57,"share":0.002376712980789843},{"marginal":0.59,"share":0.0028973100345652623},{"marginal":0.61,"share":0.0018458904342256563},{"marginal":0.63,"share":0.0011883564903949215},{"marginal":0.65,"share":0.001284743832267779},{"marginal":0.67,"share":0.0013185938595819285},{"marginal":0.69,"share":0.0019761278034126635},{"marginal":0.71,"share":0.002280325638916985},{"marginal":0.73,"share":0.003958955127693635},{"marginal":0.75,"share":0.0014216807223230944},{"marginal":0.77,"share":0.003314820225599516},{"marginal":0.79,"share":0.0031778833355442008},{"marginal":0.81,"share":0.0013252933804502366},{"marginal":0.83,"share":0.005057623797084007},{"marginal":0.85,"share":0.003982579662219018},{"marginal":0.87,"share":0.006181806204771088},{"marginal":0.89,"share":0.007082889873318763},{"marginal":0.91,"share":0.005226773946304339},{"marginal":0.93,"share":0.009817749279532},{"marginal":0.95,"share":0.014596688979408405},{"marginal":0.97,"share":0.03021447350376276},{"marginal":0.99,"share":0.38432540926974634}]}}');
INSERT INTO public.details VALUES (28, '{"rows":{"histogram":[{"marginal":0.01,"share":0.4590359394530555},{"marginal":0.03,"share":0.008113623912515097},{"marginal":0.05,"share":0.0029896142410491067},{"marginal":0.07,"share":0.002621052973034638},{"marginal":0.09,"share":0.0021347790566841078},{"marginal":0.11,"share":0.0033978846953809302},{"marginal":0.13,"share":0.002087358208863611},{"marginal":0.15,"share":0.001451757745630021},{"marginal":0.17,"share":0.002275626689529593},{"marginal":0.19,"share":0.005172461803635281},{"marginal":0.21,"share":0.0009496768800059919},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.001569470393966083},{"marginal":0.27,"share":0.0007926386716197908},{"marginal":0.29,"share":0.0007926386716197908},{"marginal":0.31,"share":0.000517887814897528},{"marginal":0.33,"share":0.001051582579068555},{"marginal":0.35,"share":0.0},{"marginal":0.37,"share":0.0005572133749476669},{"marginal":0.39,"share":0.000517887814897528},{"marginal":0.41,"share":0.000517887814897528},{"marginal":0.43,"share":0.000258943907448764},{"marginal":0.45,"share":0.00040017516656146596},{"marginal":0.47,"share":0.001208620787454756},{"marginal":0.49,"share":0.001585277343239582},{"marginal":0.51,"share":0.001585277343239582},{"marginal":0.53,"share":0.001208620787454756},{"marginal":0.55,"share":0.00040017516656146596},{"marginal":0.57,"share":0.000258943907448764},{"marginal":0.59,"share":0.000517887814897528},{"marginal":0.61,"share":0.000517887814897528},{"marginal":0.63,"share":0.0005572133749476669},{"marginal":0.65,"share":0.0},{"marginal":0.67,"share":0.001051582579068555},{"marginal":0.69,"share":0.000517887814897528},{"marginal":0.71,"share":0.0007926386716197908},{"marginal":0.73,"share":0.0007926386716197908},{"marginal":0.75,"share":0.001569470393966083},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0009496768800059919},{"marginal":0.81,"share":0.005172461803635281},{"marginal":0.83,"share":0.002275626689529593},{"marginal":0.85,"share":0.001451757745630021},{"marginal":0.87,"share":0.002087358208863611},{"marginal":0.89,"share":0.0033978846953809302},{"marginal":0.91,"share":0.0021347790566841078},{"marginal":0.93,"share":0.002621052973034638},{"marginal":0.95,"share":0.0029896142410491067},{"marginal":0.97,"share":0.008113623912515097},{"marginal":0.99,"share":0.4590359394530555}]}}');
INSERT INTO public.details VALUES (33, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.0},{"marginal":0.31,"share":0.000255339006293219},{"marginal":0.33,"share":0.02825745992054308},{"marginal":0.35,"share":0.13701444029143917},{"marginal":0.37,"share":0.21102976607810958},{"marginal":0.39,"share":0.10506169367897557},{"marginal":0.41,"share":0.01773697297418406},{"marginal":0.43,"share":0.0006443280504483826},{"marginal":0.45,"share":0.0},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0},{"marginal":0.57,"share":0.0006443280504483826},{"marginal":0.59,"share":0.01773697297418406},{"marginal":0.61,"share":0.10506169367897557},{"marginal":0.63,"share":0.21102976607810958},{"marginal":0.65,"share":0.13701444029143917},{"marginal":0.67,"share":0.02825745992054308},{"marginal":0.69,"share":0.000255339006293219},{"marginal":0.71,"share":0.0},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (35, '{"rows":{"histogram":[{"marginal":0.01,"share":0.44452397193351323},{"marginal":0.03,"share":0.011402587007817393},{"marginal":0.05,"share":0.005737932791559831},{"marginal":0.07,"share":0.0018638678630717356},{"marginal":0.09,"share":0.004089340796513246},{"marginal":0.11,"share":0.0038311946027517318},{"marginal":0.13,"share":0.002619358275442567},{"marginal":0.15,"share":0.002142834247812342},{"marginal":0.17,"share":0.0026609986574007514},{"marginal":0.19,"share":0.004596915151996571},{"marginal":0.21,"share":0.002024171246421131},{"marginal":0.23,"share":0.0007744385812845431},{"marginal":0.25,"share":0.0014681104990052984},{"marginal":0.27,"share":0.000277094362675226},{"marginal":0.29,"share":0.0017073085238531014},{"marginal":0.31,"share":0.0006747237488070436},{"marginal":0.33,"share":0.0028775044692040818},{"marginal":0.35,"share":0.0007933867501982547},{"marginal":0.37,"share":0.0005352405564367403},{"marginal":0.39,"share":0.0013304993287003757},{"marginal":0.41,"share":0.0002581461937615144},{"marginal":0.43,"share":0.0006557755798933321},{"marginal":0.45,"share":0.0007933867501982547},{"marginal":0.47,"share":0.0007744385812845431},{"marginal":0.49,"share":0.0015867735003965095},{"marginal":0.51,"share":0.0015867735003965095},{"marginal":0.53,"share":0.0007744385812845431},{"marginal":0.55,"share":0.0007933867501982547},{"marginal":0.57,"share":0.0006557755798933321},{"marginal":0.59,"share":0.0002581461937615144},{"marginal":0.61,"share":0.0013304993287003757},{"marginal":0.63,"share":0.0005352405564367403},{"marginal":0.65,"share":0.0007933867501982547},{"marginal":0.67,"share":0.0028775044692040818},{"marginal":0.69,"share":0.0006747237488070436},{"marginal":0.71,"share":0.0017073085238531014},{"marginal":0.73,"share":0.000277094362675226},{"marginal":0.75,"share":0.0014681104990052984},{"marginal":0.77,"share":0.0007744385812845431},{"marginal":0.79,"share":0.002024171246421131},{"marginal":0.81,"share":0.004596915151996571},{"marginal":0.83,"share":0.0026609986574007514},{"marginal":0.85,"share":0.002142834247812342},{"marginal":0.87,"share":0.002619358275442567},{"marginal":0.89,"share":0.0038311946027517318},{"marginal":0.91,"share":0.004089340796513246},{"marginal":0.93,"share":0.0018638678630717356},{"marginal":0.95,"share":0.005737932791559831},{"marginal":0.97,"share":0.011402587007817393},{"marginal":0.99,"share":0.44452397193351323}]}}');
INSERT INTO public.details VALUES (34, '{"rows":{"histogram":[{"marginal":0.01,"share":0.0},{"marginal":0.03,"share":0.0},{"marginal":0.05,"share":0.0},{"marginal":0.07,"share":0.0},{"marginal":0.09,"share":0.0},{"marginal":0.11,"share":0.0},{"marginal":0.13,"share":0.0},{"marginal":0.15,"share":0.0},{"marginal":0.17,"share":0.0},{"marginal":0.19,"share":0.0},{"marginal":0.21,"share":0.0},{"marginal":0.23,"share":0.0},{"marginal":0.25,"share":0.0},{"marginal":0.27,"share":0.0},{"marginal":0.29,"share":0.0},{"marginal":0.31,"share":0.004273037160719341},{"marginal":0.33,"share":0.036153989504948726},{"marginal":0.35,"share":0.1269679487249369},{"marginal":0.37,"share":0.18113643444649996},{"marginal":0.39,"share":0.11277246027312171},{"marginal":0.41,"share":0.03365456611295331},{"marginal":0.43,"share":0.003990240730349366},{"marginal":0.45,"share":0.0010513230464612303},{"marginal":0.47,"share":0.0},{"marginal":0.49,"share":0.0},{"marginal":0.51,"share":0.0},{"marginal":0.53,"share":0.0},{"marginal":0.55,"share":0.0010513230464612303},{"marginal":0.57,"share":0.003990240730349366},{"marginal":0.59,"share":0.03365456611295331},{"marginal":0.61,"share":0.11277246027312171},{"marginal":0.63,"share":0.18113643444649996},{"marginal":0.65,"share":0.1269679487249369},{"marginal":0.67,"share":0.036153989504948726},{"marginal":0.69,"share":0.004273037160719341},{"marginal":0.71,"share":0.0},{"marginal":0.73,"share":0.0},{"marginal":0.75,"share":0.0},{"marginal":0.77,"share":0.0},{"marginal":0.79,"share":0.0},{"marginal":0.81,"share":0.0},{"marginal":0.83,"share":0.0},{"marginal":0.85,"share":0.0},{"marginal":0.87,"share":0.0},{"marginal":0.89,"share":0.0},{"marginal":0.91,"share":0.0},{"marginal":0.93,"share":0.0},{"marginal":0.95,"share":0.0},{"marginal":0.97,"share":0.0},{"marginal":0.99,"share":0.0}]}}');
INSERT INTO public.details VALUES (36, '{"rows":{"histogram":[{"marginal":0.01,"share":0.45002227243054854},{"marginal":0.03,"share":0.010328180139786976},{"marginal":0.05,"share":0.0025019235192564257},{"marginal":0.07,"share":0.0036937717683160104},{"marginal":0.09,"share":0.0038340613640973553},{"marginal":0.11,"share":0.0021426720668044053},{"marginal":0.13,"share":0.003483161319168667},{"marginal":0.15,"share":0.0007930420363596394},{"marginal":0.17,"share":0.002646783504078022},{"marginal":0.19,"share":0.005397730751221891},{"marginal":0.21,"share":0.0018537414677183828},{"marginal":0.23,"share":0.0017088814828967868},{"marginal":0.25,"share":0.001034066467674404},{"marginal":0.27,"share":0.0013450596414045144},{"marginal":0.29,"share":0.0009158394465371474},{"marginal":0.31,"share":0.0007755498507558029},{"marginal":0.33,"share":0.0010515586532782403},{"marginal":0.35,"share":0.0010515586532782403},{"marginal":0.37,"share":0.000517033233837202},{"marginal":0.39,"share":0.0013321378448409294},{"marginal":0.41,"share":0.0},{"marginal":0.43,"share":0.000517033233837202},{"marginal":0.45,"share":0.0010515586532782403},{"marginal":0.47,"share":0.000517033233837202},{"marginal":0.49,"share":0.0014853492371858586},{"marginal":0.51,"share":0.0014853492371858586},{"marginal":0.53,"share":0.000517033233837202},{"marginal":0.55,"share":0.0010515586532782403},{"marginal":0.57,"share":0.000517033233837202},{"marginal":0.59,"share":0.0},{"marginal":0.61,"share":0.0013321378448409294},{"marginal":0.63,"share":0.000517033233837202},{"marginal":0.65,"share":0.0010515586532782403},{"marginal":0.67,"share":0.0010515586532782403},{"marginal":0.69,"share":0.0007755498507558029},{"marginal":0.71,"share":0.0009158394465371474},{"marginal":0.73,"share":0.0013450596414045144},{"marginal":0.75,"share":0.001034066467674404},{"marginal":0.77,"share":0.0017088814828967868},{"marginal":0.79,"share":0.0018537414677183828},{"marginal":0.81,"share":0.005397730751221891},{"marginal":0.83,"share":0.002646783504078022},{"marginal":0.85,"share":0.0007930420363596394},{"marginal":0.87,"share":0.003483161319168667},{"marginal":0.89,"share":0.0021426720668044053},{"marginal":0.91,"share":0.0038340613640973553},{"marginal":0.93,"share":0.0036937717683160104},{"marginal":0.95,"share":0.0025019235192564257},{"marginal":0.97,"share":0.010328180139786976},{"marginal":0.99,"share":0.45002227243054854}]}}');
INSERT INTO public.details VALUES (44, '{"rows":{"histogram":[{"marginal":0.01,"share":0.35727244498686206},{"marginal":0.03,"share":0.04100016530982002},{"marginal":0.05,"share":0.018459208215919534},{"marginal":0.07,"share":0.00865359630582838},{"marginal":0.09,"share":0.009332947397320433},{"marginal":0.11,"share":0.005993972754862298},{"marginal":0.13,"share":0.004871499520157118},{"marginal":0.15,"share":0.004259703361398535},{"marginal":0.17,"share":0.004543718990584682},{"marginal":0.19,"share":0.005073244035921893},{"marginal":0.21,"share":0.005505178129108847},{"marginal":0.23,"share":0.0036372128024729803},{"marginal":0.25,"share":0.0032905843035099273},{"marginal":0.27,"share":0.002334877502196172},{"marginal":0.29,"share":0.002503551517741628},{"marginal":0.31,"share":0.0035634118826699},{"marginal":0.33,"share":0.00116320365428894},{"marginal":0.35,"share":0.002127380649220988},{"marginal":0.37,"share":0.003554941689051608},{"marginal":0.39,"share":0.002127380649220988},{"marginal":0.41,"share":0.003219501240114729},{"marginal":0.43,"share":0.002102780342619961},{"marginal":0.45,"share":0.0015647851036644574},{"marginal":0.47,"share":0.0019740264724044166},{"marginal":0.49,"share":0.0018706831830437496},{"marginal":0.51,"share":0.0018706831830437496},{"marginal":0.53,"share":0.0019740264724044166},{"marginal":0.55,"share":0.0015647851036644574},{"marginal":0.57,"share":0.002102780342619961},{"marginal":0.59,"share":0.003219501240114729},{"marginal":0.61,"share":0.002127380649220988},{"marginal":0.63,"share":0.003554941689051608},{"marginal":0.65,"share":0.002127380649220988},{"marginal":0.67,"share":0.00116320365428894},{"marginal":0.69,"share":0.0035634118826699},{"marginal":0.71,"share":0.002503551517741628},{"marginal":0.73,"share":0.002334877502196172},{"marginal":0.75,"share":0.0032905843035099273},{"marginal":0.77,"share":0.0036372128024729803},{"marginal":0.79,"share":0.005505178129108847},{"marginal":0.81,"share":0.005073244035921893},{"marginal":0.83,"share":0.004543718990584682},{"marginal":0.85,"share":0.004259703361398535},{"marginal":0.87,"share":0.004871499520157118},{"marginal":0.89,"share":0.005993972754862298},{"marginal":0.91,"share":0.009332947397320433},{"marginal":0.93,"share":0.00865359630582838},{"marginal":0.95,"share":0.018459208215919534},{"marginal":0.97,"share":0.04100016530982002},{"marginal":0.99,"share":0.35727244498686206}]}}');
INSERT INTO public.details VALUES (50, '{"set":"b0adcefff7"}');
INSERT INTO public.details VALUES (49, '{"set":"5d7fef3e53"}');
INSERT INTO public.graph_chunks VALUES ('fadb70fc7a45b16cdf7624cf0b5d8721', 0, '\x74616b656f766572206e6574776f726b20310a090000000c0000000200000005000000080000000300000002000000030000000400000001000000030000000100000004000000010000000500000002000000060000000700000001000000070000000100000008000000000000003030370a4164610a426f0a43790a4465650a456c690a4661790a4775730a5a6fc3ab204b0a');
INSERT INTO public.graphs VALUES ('fadb70fc7a45b16cdf7624cf0b5d8721', 'club.txt', 9, 12, '[[2,4],[3,4],[4,1]]');
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (2, '78dca0270a26cdd57c944a2798923b9b', 'rs', 1, '{"d":3,"p":1,"rule":"majority"}', 5.6000000000000006e-05, 'done', 0, 1, '74b20768485524e6c303da09', 1797998767.261319, 1797998767.344297, 0.000288641, '{"lambda":3.4567863913023342,"m":0.368515611030967}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (3, '4a62403859ad32980738d93d9c397efc', 'rs', 1, '{"d":3,"p":2,"rule":"majority"}', 0.00012800000000000002, 'done', 0, 1, '74b20768485524e6c303da09', 1797998767.261319, 1797998767.344297, 0.000559208, '{"lambda":4.439603127383783,"m":0.18847814710990873}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (4, '300b351ba4c7d57c2c3059b6ca17f4c9', 'rs', 1, '{"d":4,"p":1,"rule":"majority"}', 0.0001, 'done', 0, 1, '74b20768485524e6c303da09', 1797998767.261319, 1797998767.344297, 0.000348023, '{"lambda":4.308427947840001,"m":0.248227866409458}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (1, '36bf32ac0b9e966b1dd033472bd7ba20', 'rs', 1, '{"d":4,"p":2,"rule":"majority"}', 0.00066, 'done', 0, 1, '74b20768485524e6c303da09', 1797998767.363287, 1797998767.416158, 0.001800005, '{"lambda":5.1343267017269625,"m":0.05702890407360067}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (5, 'ae6c1e78183662f2a60ad9c8c62d22cf', 'hpr', 1, '{"d":4,"damping":0.4,"gamma":0.1,"iterations":40,"lambda":12.5,"mend":true,"n":100,"p":1,"pi":0.3,"rule":"majority","seed":1,"stop_at_first":false}', 0.000527104, 'done', 0, 1, '37b5361f61c8a3426cf71b64', 1797998768.857943, 1797998769.011415, 0.016446314, '{"m":null,"positives":null,"iterations":40,"found_at":null,"mended":0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (6, 'd535ad06778a580f79d2c3e1a413aae9', 'hpr', 1, '{"d":4,"damping":0.4,"gamma":0.1,"iterations":40,"lambda":12.5,"mend":true,"n":100,"p":1,"pi":0.3,"rule":"majority","seed":2,"stop_at_first":false}', 0.000527104, 'done', 0, 1, '37b5361f61c8a3426cf71b64', 1797998768.857943, 1797998769.011415, 0.033437069, '{"m":null,"positives":null,"iterations":40,"found_at":null,"mended":0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (7, 'f99107958ad1fc3c89a26a1aca92c6e3', 'hpr', 1, '{"damping":0.2,"gamma":0.1,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","iterations":40,"lambda":12.5,"mend":true,"p":1,"pi":0.25,"rule":"majority","seed":1,"stop_at_first":false}', 0.00041315840000000003, 'done', 0, 1, '0f8b1cb683665d2f80bd68a0', 1797998770.993384, 1797998771.246927, 0.001628604, '{"m":null,"positives":null,"iterations":40,"found_at":null,"mended":0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (8, '0a5295453bbe376184ca36febc309af2', 'hpr', 1, '{"damping":0.2,"gamma":0.1,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","iterations":40,"lambda":9.0,"mend":true,"p":2,"pi":0.25,"rule":"majority","seed":1,"stop_at_first":false}', 0.0004514816000000001, 'done', 0, 1, '0f8b1cb683665d2f80bd68a0', 1797998770.993384, 1797998771.246927, 0.055863189, '{"m":null,"positives":null,"iterations":40,"found_at":null,"mended":0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (9, '3ea421b571da50c176a1f77063b9407c', 'anneal', 1, '{"a_end":4.0,"a_start":0.015,"alpha":1.0005,"b_end":6.0,"b_start":0.01,"d":3,"mend":true,"n":40,"p":3,"rule":"majority","seed":1,"steps":20000}', 0.005800000000000001, 'done', 0, 1, '2ebd66cdc3663a796485e204', 1797998772.952579, 1797998773.101244, 0.018793106, '{"m":0.3,"positives":26,"iterations":7383,"mended":0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (10, '49f28a639063e6879bb483dc75a21f49', 'anneal', 1, '{"a_end":4.0,"a_start":0.015,"alpha":1.0005,"b_end":6.0,"b_start":0.01,"d":3,"mend":true,"n":40,"p":3,"rule":"majority","seed":2,"steps":20000}', 0.005800000000000001, 'done', 0, 1, '2ebd66cdc3663a796485e204', 1797998772.952579, 1797998773.101244, 0.010553833, '{"m":0.45,"positives":29,"iterations":2642,"mended":0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (11, 'f1738ebfbd43a92caa52040718acb9a6', 'search', 1, '{"d":4,"effort":0.01,"n":60,"p":1,"rule":"majority","seed":1}', 0.0045, 'done', 0, 1, 'af7a634444e2a4dfaf1dd085', 1797998774.476249, 1797998774.653525, 0.078313013, '{"m":0.26666666666666666,"positives":38,"iterations":0,"lower_bound":36,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (16, 'f5ee938740061a387b90e392c7bb4f89', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":1,"rule":"majority","seed":1}', 0.000495, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.175363, 1797998776.489761, 0.026540766, '{"m":0.3333333333333333,"positives":6,"iterations":0,"lower_bound":6,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (17, 'df77c21b59df85ff59dc70537b2d5e4c', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":1,"rule":"majority","seed":2}', 0.000495, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.175363, 1797998776.489761, 0.002295415, '{"m":0.3333333333333333,"positives":6,"iterations":0,"lower_bound":6,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (12, '5cd1eb4dc9671cbc2e7d1d5681802a43', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":2,"rule":"majority","seed":1}', 0.00099, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.466867, 1797998776.7885, 0.042016781, '{"m":0.1111111111111111,"positives":5,"iterations":0,"lower_bound":5,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (13, 'f71112c4248b94bdb90cb935129d4486', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":2,"rule":"majority","seed":2}', 0.00099, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.466867, 1797998776.7885, 0.048607761, '{"m":0.1111111111111111,"positives":5,"iterations":0,"lower_bound":5,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (14, 'c6328c4acf11abf0cde703653f3de1db', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":2,"rule":"threshold:2","seed":1}', 0.00099, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.466867, 1797998776.7885, 0.088883677, '{"m":-0.1111111111111111,"positives":4,"iterations":0,"lower_bound":4,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (15, '3022dc0ad1093a5fdbaaa54f9204e2c6', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":2,"rule":"threshold:2","seed":2}', 0.00099, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.466867, 1797998776.7885, 0.033020709, '{"m":-0.1111111111111111,"positives":4,"iterations":0,"lower_bound":4,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (18, 'b29b192680253b529214ef8a1550561f', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":1,"rule":"threshold:2","seed":1}', 0.000495, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.175363, 1797998776.489761, 0.042469219, '{"m":0.1111111111111111,"positives":5,"iterations":0,"lower_bound":5,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (19, '11b0ad996b2771eebb8ae7f3be1615f7', 'search', 1, '{"effort":0.01,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","p":1,"rule":"threshold:2","seed":2}', 0.000495, 'done', 0, 1, '17d63150dc43e60da4380614', 1797998776.175363, 1797998776.489761, 0.034500464, '{"m":0.1111111111111111,"positives":5,"iterations":0,"lower_bound":5,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (20, 'cb92ac288aa65c553fb136838f82f05e', 'entropy', 1, '{"attractor":"consensus","c":1,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","lambda":0.0,"p":1,"rule":"majority"}', 0.0003276, 'done', 0, 1, 'd3da2b643d3d24b3dadcc10d', 1797998778.423895, 1797998778.691388, 0.001879996, '{"note":"the graph has loops, so this is the Bethe approximation","m":0.6259924686952076,"entropy":0.36427331629865,"free_entropy":0.36427331629865,"m_attractor":1.0,"energy":-1.0,"flipping":0.0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (21, '6fd50fdc3f18d51b217a2259202dcd0f', 'entropy', 1, '{"attractor":"consensus","c":1,"graph":"fadb70fc7a45b16cdf7624cf0b5d8721","lambda":1.0,"p":1,"rule":"majority"}', 0.0003276, 'done', 0, 1, 'd3da2b643d3d24b3dadcc10d', 1797998778.423895, 1797998778.691388, 0.024294524, '{"note":"the graph has loops, so this is the Bethe approximation","m":0.43930020662190683,"entropy":0.27604995084348893,"free_entropy":-0.1632502557784179,"m_attractor":1.0,"energy":-1.0,"flipping":0.0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (22, '63927a4cc0fa234e5730e95018dce432', 'sample', 1, '{"d":4,"p":1,"rule":"majority"}', 0.0015040000000000001, 'done', 0, 1, '2f14d31ee1a32d2f24b3d3ee', 1797998780.724199, 1797998780.937109, 0.074525289, '{"m":0.6268951561515558,"entropy":0.4273476750723978}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (23, '9c4ed9fddf3a0489cefd03c0c190b8d2', 'population', 1, '{"d":4,"members":1000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":40}', 0.00131, 'done', 0, 1, 'afcd4f353d43d8d778cd9927', 1797998783.11357, 1797998783.615699, 0.39954072, '{"lambda":4.09,"m":0.25290633017453146,"m_err":0.0,"entropy":0.019637530875139104,"entropy_err":0.0,"complexity":0.01155971888724942,"complexity_err":0.008918140978515624,"trivial":false,"frozen":0.83324414686935,"overlap":0.6921978259278374}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (25, 'bf06b7dbf0c1ecf541eb1bab94721d00', 'population', 1, '{"d":4,"lambda":3.0159,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998784.940848, 1797998785.62732, 0.47374683, '{"m":0.2841478022965016,"m_err":0.0,"entropy":0.12924520466565748,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0.39);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (26, '99eb90814d5bbcc2f83a57605b7e2268', 'population', 1, '{"d":4,"lambda":3.4467,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998784.940848, 1797998786.325602, 0.716133234, '{"m":0.2697176632607954,"m_err":0.0,"entropy":0.08272291760416373,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (27, '580c443e9fcd365dde9a436b8e40e1d8', 'population', 1, '{"d":4,"lambda":3.8776,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998784.940848, 1797998788.031343, 1.6882324199999998, '{"m":0.2579195048367614,"m_err":0.0,"entropy":0.03960047575504233,"entropy_err":0.0,"complexity":0.020479565696515198,"complexity_err":0.00368161074866241,"trivial":false,"frozen":0.6451143299628715,"overlap":0.6323850431824737}', NULL, 0.71);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (28, '2fe7e541039ab246236b03d6ee05aea3', 'population', 1, '{"d":4,"lambda":4.3084,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998784.940848, 1797998789.408341, 1.3652685070000001, '{"m":0.24822843623374224,"m_err":0.0,"entropy":2.4550388102473342e-6,"entropy_err":0.0,"complexity":-0.010118228024201733,"complexity_err":0.003202045629128232,"trivial":false,"frozen":0.8909219497466815,"overlap":0.742434314940832}', NULL, 0.53);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (35, '151b386392032ef8b50545bd9d7248c8', 'population', 1, '{"d":4,"lambda":4.1243,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998789.93551, 1797998793.623317, 1.475970262, '{"m":0.25214096405192715,"m_err":0.0,"entropy":0.01649409119944468,"entropy_err":0.0,"complexity":0.0032215930295177555,"complexity_err":0.0037984212145285414,"trivial":false,"frozen":0.8317673287883854,"overlap":0.7103164965178824}', NULL, 0.85);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (33, '6bbcfc5eaa52de7a86445e773a6ed96d', 'population', 1, '{"d":4,"lambda":3.5903,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998789.93551, 1797998790.987293, 0.940904132, '{"m":0.2655221798630574,"m_err":0.0,"entropy":0.0679644642328382,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0.38);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (34, 'e359b745e1c71d5df1599f6178caca84', 'population', 1, '{"d":4,"lambda":3.734,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998789.93551, 1797998792.097044, 1.128140835, '{"m":0.26159412534127374,"m_err":0.0,"entropy":0.05358245748612123,"entropy_err":0.0,"complexity":0.0,"complexity_err":0.0,"trivial":true,"frozen":0.0,"overlap":0.0}', NULL, 0.4);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (36, 'b05722508b506c5b5e5ad1ab2d7b3ec7', 'population', 1, '{"d":4,"lambda":4.2076,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998789.93551, 1797998795.059722, 1.416812996, '{"m":0.2503306296322242,"m_err":0.0,"entropy":0.008952798630160533,"entropy_err":0.0,"complexity":-0.0027312344930687615,"complexity_err":0.0036421755266276027,"trivial":false,"frozen":0.8635083580762661,"overlap":0.7251485448751326}', NULL, 0.99);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (43, 'fa51e0ba18a1c1c79f7bf7c10f104f1f', 'population', 1, '{"d":4,"lambda":3.7819,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998796.559538, 1797998798.22356, 1.548948811, '{"m":0.2603414557722558,"m_err":0.0,"entropy":0.048875097758449115,"entropy_err":0.0,"complexity":0.023775326682433713,"complexity_err":0.002824906334183957,"trivial":false,"frozen":0.23790792685364573,"overlap":0.49207019577830363}', NULL, 0.71);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (44, '93c5ccafc60a0104807d34e788f122f4', 'population', 1, '{"d":4,"lambda":3.8297,"members":2000,"method":"tree","p":1,"r":1.0,"rule":"majority","seed":1,"sweeps":100}', 0.006549999999999999, 'done', 0, 1, 'cf915823c22ff22a16cd37fb', 1797998796.559538, 1797998799.5846, 1.322518441, '{"m":0.25911850763373456,"m_err":0.0,"entropy":0.044220908270627746,"entropy_err":0.0,"complexity":0.023463275902761344,"complexity_err":0.003448062292968758,"trivial":false,"frozen":0.5689027819266754,"overlap":0.5991808239009644}', NULL, 0.4);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (46, '7fbe66c463be74d32765b2d14732e3ad', 'rsb', 1, '{"d":4,"members":2000,"p":1,"rule":"majority","seed":1,"sweeps":100}', 0, 'done', 0, 0, NULL, NULL, 1797998799.888586, 0, '{"m_drsb":0.2609677905567648,"m_drsb_err":0.001252669569017928,"m_srsb":0.25143312618029673,"m_srsb_err":0.0008096036342521301}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (47, '53ea33f2e8c97952ddb134cc042c2438', 'entropy', 1, '{"attractor":"consensus","c":1,"d":3,"lambda":0.0,"p":1,"rule":"majority"}', 5.6000000000000006e-05, 'done', 0, 1, '82449faffd3a3cefad3c4584', 1797998801.943344, 1797998802.032474, 0.00016513, '{"m":0.6595819888120437,"entropy":0.3414674856424087,"free_entropy":0.3414674856424087,"m_attractor":1.0,"energy":-1.0,"flipping":0.0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (48, '4af04047922761ece29d3b05a2c62506', 'entropy', 1, '{"attractor":"consensus","c":1,"d":3,"lambda":1.0,"p":1,"rule":"majority"}', 5.6000000000000006e-05, 'done', 0, 1, '82449faffd3a3cefad3c4584', 1797998801.943344, 1797998802.032474, 0.000138961, '{"m":0.5108780485481592,"entropy":0.2730333062738023,"free_entropy":-0.23784474227435692,"m_attractor":1.0,"energy":-1.0,"flipping":0.0}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (50, 'fc97d6a54c702287636a7efdd162be0d', 'search', 1, '{"d":3,"effort":0.002,"n":40,"p":1,"rule":"majority","seed":1}', 0.00047999999999999996, 'done', 0, 1, '82449faffd3a3cefad3c4584', 1797998802.040666, 1797998802.133166, 0.021899892, '{"m":0.4,"positives":28,"iterations":0,"lower_bound":27,"found_by":"local search"}', NULL, 0);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (49, 'e4a3b2217e4edcd25a6af175da967a66', 'search', 1, '{"d":3,"effort":0.01,"n":40,"p":1,"rule":"majority","seed":1}', 0.0024, 'done', 0, 1, '82449faffd3a3cefad3c4584', 1797998802.172439, 1797998802.346226, 0.039721786, '{"m":0.4,"positives":28,"iterations":0,"lower_bound":27,"found_by":"local search"}', NULL, 0);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (1, 1, 'rs', 1, 8388608, 1, 128);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (2, 1, 'rs', 1, 8388608, 1, 512);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (3, 2, 'hpr', 1, 8388608, 1, 128);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (4, 3, 'hpr', 1, 8388608, 1, 128);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (5, 4, 'anneal', 1, 8388608, 1, 16);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (6, 5, 'search', 1, 8388608, 2, 16);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (7, 6, 'search', 1, 8388608, 2, 64);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (8, 6, 'search', 1, 8388608, 2, 128);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (9, 7, 'entropy', 1, 8388608, 1, 256);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (10, 8, 'sample', 1, 8388608, 1, 64);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (11, 9, 'population', 1, 8388608, 1, 64);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (12, 10, 'rs', 1, 8388608, 1, 512);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (13, 10, 'population', 1, 8388608, 1, 8);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (22, 11, 'entropy', 1, 8388608, 1, 512);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (23, 11, 'search', 1, 8388608, 2, 32);
INSERT INTO public.lanes OVERRIDING SYSTEM VALUE VALUES (24, 11, 'search', 1, 8388608, 2, 128);
INSERT INTO public.members VALUES (1, 1, 1);
INSERT INTO public.members VALUES (1, 2, 2);
INSERT INTO public.members VALUES (1, 3, 2);
INSERT INTO public.members VALUES (1, 4, 2);
INSERT INTO public.members VALUES (2, 5, 3);
INSERT INTO public.members VALUES (2, 6, 3);
INSERT INTO public.members VALUES (3, 7, 4);
INSERT INTO public.members VALUES (3, 8, 4);
INSERT INTO public.members VALUES (4, 9, 5);
INSERT INTO public.members VALUES (4, 10, 5);
INSERT INTO public.members VALUES (5, 11, 6);
INSERT INTO public.members VALUES (6, 12, 7);
INSERT INTO public.members VALUES (6, 13, 7);
INSERT INTO public.members VALUES (6, 14, 7);
INSERT INTO public.members VALUES (6, 15, 7);
INSERT INTO public.members VALUES (6, 16, 8);
INSERT INTO public.members VALUES (6, 17, 8);
INSERT INTO public.members VALUES (6, 18, 8);
INSERT INTO public.members VALUES (6, 19, 8);
INSERT INTO public.members VALUES (7, 20, 9);
INSERT INTO public.members VALUES (7, 21, 9);
INSERT INTO public.members VALUES (8, 22, 10);
INSERT INTO public.members VALUES (9, 23, 11);
INSERT INTO public.members VALUES (10, 4, 12);
INSERT INTO public.members VALUES (10, 25, 13);
INSERT INTO public.members VALUES (10, 26, 13);
INSERT INTO public.members VALUES (10, 27, 13);
INSERT INTO public.members VALUES (10, 28, 13);
INSERT INTO public.members VALUES (10, 33, 13);
INSERT INTO public.members VALUES (10, 34, 13);
INSERT INTO public.members VALUES (10, 35, 13);
INSERT INTO public.members VALUES (10, 36, 13);
INSERT INTO public.members VALUES (10, 43, 13);
INSERT INTO public.members VALUES (10, 44, 13);
INSERT INTO public.members VALUES (11, 47, 22);
INSERT INTO public.members VALUES (11, 48, 22);
INSERT INTO public.members VALUES (11, 49, 23);
INSERT INTO public.members VALUES (11, 50, 24);
INSERT INTO public.methods VALUES ('rs', 1);
INSERT INTO public.methods VALUES ('hpr', 1);
INSERT INTO public.methods VALUES ('anneal', 1);
INSERT INTO public.methods VALUES ('search', 1);
INSERT INTO public.methods VALUES ('entropy', 1);
INSERT INTO public.methods VALUES ('sample', 1);
INSERT INTO public.methods VALUES ('population', 1);
INSERT INTO public.methods VALUES ('rsb', 1);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (11, 'mixed.toml', '{"specs":[{"kind":"entropy","name":null,"parameters":{"d":"3","lambda":"0..1","p":"1"},"graphs":[]},{"kind":"search","name":"brief","parameters":{"d":"3","effort":"0.002","n":"40","p":"1"},"graphs":[]},{"kind":"search","name":"longer","parameters":{"d":"3","effort":"0.01","n":"40","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998801.431598, 1797998801.335591);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (5, 'search -d 4 -p 1 -n 60 --effort 0.01', '{"specs":[{"kind":"search","name":null,"parameters":{"d":"4","effort":"0.01","n":"60","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998773.979655, 1797998773.875369);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (1, 'rs -d 3,4 -p 1,2', '{"specs":[{"kind":"rs","name":null,"parameters":{"d":"3,4","p":"1,2"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998766.863545, 1797998766.792528);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (8, 'sample -d 4 -p 1', '{"specs":[{"kind":"sample","name":null,"parameters":{"d":"4","p":"1"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998780.218742, 1797998780.190792);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (2, 'hpr -d 4 -p 1 -n 100 --seed 1,2 --iterations 40', '{"specs":[{"kind":"hpr","name":null,"parameters":{"d":"4","iterations":"40","n":"100","p":"1","seed":"1,2"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998768.492527, 1797998768.472504);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (6, 'search --graph club.txt -p 1,2 --seed 1,2 --rule majority,threshold:2 --effort 0.01', '{"specs":[{"kind":"search","name":null,"parameters":{"effort":"0.01","p":"1,2","rule":"majority,threshold:2","seed":"1,2"},"graphs":[{"hash":"fadb70fc7a45b16cdf7624cf0b5d8721","name":"club.txt"}]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998775.627813, 1797998775.57171);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (3, 'hpr --graph club.txt -p 1,2 --iterations 40', '{"specs":[{"kind":"hpr","name":null,"parameters":{"iterations":"40","p":"1,2"},"graphs":[{"hash":"fadb70fc7a45b16cdf7624cf0b5d8721","name":"club.txt"}]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998770.599838, 1797998770.563076);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (9, 'population -d 4 -p 1 --members 1000 --sweeps 40', '{"specs":[{"kind":"population","name":null,"parameters":{"d":"4","members":"1000","p":"1","sweeps":"40"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998782.576152, 1797998782.563144);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (4, 'anneal -d 3 -p 3 -n 40 --seed 1,2 --steps 20000', '{"specs":[{"kind":"anneal","name":null,"parameters":{"d":"3","n":"40","p":"3","seed":"1,2","steps":"20000"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998772.51645, 1797998772.467554);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (7, 'entropy --graph club.txt -p 1 --lambda 0,1', '{"specs":[{"kind":"entropy","name":null,"parameters":{"lambda":"0,1","p":"1"},"graphs":[{"hash":"fadb70fc7a45b16cdf7624cf0b5d8721","name":"club.txt"}]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 0, 0, 1797998777.975525, 1797998777.898261);
INSERT INTO public.sweeps OVERRIDING SYSTEM VALUE VALUES (10, 'rsb -d 4 -p 1 --members 2000 --sweeps 100', '{"specs":[{"kind":"rsb","name":null,"parameters":{"d":"4","members":"2000","p":"1","sweeps":"100"},"graphs":[]}],"versions":{"anneal":1,"entropy":1,"hpr":1,"population":1,"rs":1,"rsb":1,"sample":1,"search":1}}', 'done', 1, 11, 1797998798.420728, 1797998784.293321);
INSERT INTO public.takeover_migrations VALUES (1, 'queue', '2026-12-23 04:06:05.961536+00', true, '\xc57069ceca538f038a0d39e424615e5b517549f8e058a16c71905c5631edf1796f63f26c982032b0769d92334d53be87', 302335516);
INSERT INTO public.takeover_migrations VALUES (2, 'finished', '2026-12-23 04:06:05.961536+00', true, '\x53a1e2065755df643a6e81b444af9e442e10a491fa730a3df651f21fd0d9de92c2c20dcbbbb9424c260294f7904b3c73', 23365992);
INSERT INTO public.takeover_migrations VALUES (3, 'progress', '2026-12-23 04:06:05.961536+00', true, '\x73de3e4744b778b374b4a44ecde9227c41540f3fa22a10c79d85bd5f4601530f556e4f1283e69b0aedc2397ecc3c3056', 11904396);
INSERT INTO public.takeover_migrations VALUES (10, 'rs', '2026-12-23 04:06:05.961536+00', true, '\xb150d7792c1b7009fbaf490ce4362a24e5bb1152b02178064d0aed8fa218f66217c4c86d6e60f4814608e62e4410a562', 20135974);
INSERT INTO public.takeover_migrations VALUES (11, 'hpr', '2026-12-23 04:06:05.961536+00', true, '\x8f7b02d9c351626a2ae1beb1f3254bda80b13a64773d41e47628b7988e4fc1e081b612e3ce450ae530fbe30d496aba45', 31352310);
INSERT INTO public.takeover_migrations VALUES (12, 'entropy', '2026-12-23 04:06:05.961536+00', true, '\x39f28169ccaa3c79016a1113d6a02d36709b8888ee68b7ae9faa56b3783cfa8bae9fe482c342e8fb7c35454c32c67ef0', 23192627);
INSERT INTO public.takeover_migrations VALUES (13, 'sample', '2026-12-23 04:06:05.961536+00', true, '\x3d4536c0e47d17c01a627741f95a550aa99a90b917a3557a9d73da9f52e66b6fb3baa5c7c60e21aa281fd3133e81d615', 7717333);
INSERT INTO public.takeover_migrations VALUES (14, 'population', '2026-12-23 04:06:05.961536+00', true, '\x47bc74a1eada8bb239ffd994520355e3d9c83035b4e56dde0d2e37e86366ec294e39fcbfc0d8a5813192aa6cc3757312', 31514444);
INSERT INTO public.takeover_migrations VALUES (15, 'rsb', '2026-12-23 04:06:05.961536+00', true, '\x9fe354ed21fc6157cdbaf9a7b413cbf7c725579d26bd1a0ddc9c54b5aab4883a0a0c6de4e723eb9e253d1cd81c7479b5', 24039826);
INSERT INTO public.takeover_migrations VALUES (16, 'anneal', '2026-12-23 04:06:05.961536+00', true, '\x807446570087c44946062575d032bf39800376c4d8dc978aff7324e38ddf3661755488ed9dd6d32daa354e2e14185dfc', 22975169);
INSERT INTO public.takeover_migrations VALUES (17, 'search', '2026-12-23 04:06:05.961536+00', true, '\x2ebc4035641a9a44826ba29980d09711d531cf10a81de991f20a2119b8930cb4d3779985a65446e1af5029c56faa02fc', 2080261);
INSERT INTO public.takeover_migrations VALUES (20, 'tables', '2026-12-23 04:06:05.961536+00', true, '\x1601b8b75526f3835db436ea974028a8d76dd752450cb90bfa0a3cce0adfd244d28386b9b02a0c8536c7b5458ac50e50', 40409065);
SELECT pg_catalog.setval('public.jobs_id_seq', 50, true);
SELECT pg_catalog.setval('public.lanes_id_seq', 24, true);
SELECT pg_catalog.setval('public.sweeps_id_seq', 11, true);
ALTER TABLE ONLY public.details
    ADD CONSTRAINT details_pkey PRIMARY KEY (job);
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
    ADD CONSTRAINT lanes_sweep_kind_version_bytes_threads_bundle_key UNIQUE (sweep, kind, version, bytes, threads, bundle);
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
