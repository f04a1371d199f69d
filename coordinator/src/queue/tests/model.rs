//! Random transitions, stale and repeated ones among them, against a queue of a few maps.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const WORKERS: [&str; 3] = ["a", "b", "c"];
const GRAPHS: [&str; 3] = ["ring", "path", "star"];

#[derive(Debug, Clone, Default, PartialEq)]
struct Job {
    state: &'static str,
    attempts: i64,
    fence: i64,
    /// Who runs it, or who went silent on it.
    worker: Option<&'static str>,
    summary: Option<String>,
}

/// What a sweep asks for.
#[derive(Debug, Clone)]
struct Study {
    graph: &'static str,
    numbers: BTreeSet<usize>,
}

impl Study {
    fn random(step: usize, rng: &mut ChaCha8Rng) -> Self {
        let numbers: BTreeSet<_> = (0..3).map(|_| step / 25 + rng.random_range(0..4)).collect();
        let graph = GRAPHS[numbers.iter().sum::<usize>() % GRAPHS.len()];
        Self { graph, numbers }
    }

    fn jobs(&self) -> Vec<NewJob> {
        self.numbers.iter().map(|&number| job(number, 8)).collect()
    }
}

/// The next transition of an import. Any others may come between two of them.
enum Importing {
    Results(Study),
    Sweep(Study),
    Members(i64, Study),
    Mark(i64, Study),
}

#[derive(Default)]
struct Model {
    /// Whether the walk imports and deletes. Few jobs then stay unfinished for long enough to fail.
    moves: bool,
    jobs: BTreeMap<usize, Job>,
    sweeps: BTreeMap<i64, (&'static str, BTreeSet<usize>)>,
    studies: BTreeMap<i64, Study>,
    /// The imported sweeps that have neither a plan nor all their results.
    unplanned: BTreeSet<i64>,
    graphs: BTreeSet<&'static str>,
    importing: Option<Importing>,
    /// What has come of submissions, imports and deletions.
    events: BTreeSet<&'static str>,
    alive: BTreeSet<&'static str>,
    /// Every lease that was ever granted, with its job's number and its worker.
    granted: Vec<(LeaseId, usize, &'static str)>,
}

impl Model {
    fn is_wanted(&self, number: usize) -> bool {
        self.sweeps
            .values()
            .any(|(state, members)| *state == "running" && members.contains(&number))
    }

    /// A sweep is done only while all its jobs have ended.
    fn reopen(&mut self) {
        for (state, members) in self
            .sweeps
            .values_mut()
            .filter(|(state, _)| *state == "done")
        {
            if members
                .iter()
                .any(|number| matches!(self.jobs[number].state, "queued" | "running"))
            {
                *state = "running";
            }
        }
    }

    fn give_back(&mut self, costs: bool, silent: bool, which: impl Fn(usize, &Job) -> bool) {
        for (_, job) in self
            .jobs
            .iter_mut()
            .filter(|(number, job)| job.state == "running" && which(**number, job))
        {
            job.attempts += i64::from(costs);
            job.state = if costs && job.attempts >= 4 {
                "failed"
            } else {
                "queued"
            };
            job.worker = job.worker.filter(|_| silent);
        }
    }

    /// Mostly the graph is uploaded just before. Otherwise a deletion may have come between.
    async fn upload(&mut self, bench: &Bench, study: &Study, rng: &mut ChaCha8Rng) -> [String; 1] {
        if !self.moves || rng.random_bool(0.7) {
            bench.upload(study.graph).await;
            self.graphs.insert(study.graph);
        }
        [study.graph.to_owned()]
    }

    /// What a transition gave, which must have been refused just if the study's graph is missing.
    fn accepted<T>(&mut self, study: &Study, result: Result<T>) -> Option<T> {
        if self.graphs.contains(study.graph) {
            return Some(result.unwrap());
        }
        assert_eq!(result.err(), Some(crate::Error::no_graph(study.graph)));
        self.events.insert("refused");
        None
    }

    async fn submit(&mut self, bench: &Bench, study: Study, rng: &mut ChaCha8Rng) {
        let (graphs, text) = (self.upload(bench, &study, rng).await, format!("{study:?}"));
        let submitted = bench.queue.submit("test", &text, &graphs, false, 0).await;
        if let Some(sweep) = self.accepted(&study, submitted) {
            self.studies.insert(sweep, study);
            self.plan(bench, sweep).await;
        }
    }

    async fn plan(&mut self, bench: &Bench, sweep: i64) {
        let study = &self.studies[&sweep];
        assert!(bench.queue.enqueue(sweep, &study.jobs()).await.unwrap());
        bench.queue.planned(sweep, 0, &[]).await.unwrap();
        for &number in &study.numbers {
            self.jobs.entry(number).or_insert(Job {
                state: "queued",
                ..Job::default()
            });
        }
        self.sweeps
            .insert(sweep, ("running", study.numbers.clone()));
    }

    /// Takes the next step of an import, or starts one: of a new study, or of one that is here.
    async fn import(&mut self, bench: &Bench, new: Study, rng: &mut ChaCha8Rng) {
        let queue = &bench.queue;
        let next = self.importing.take().unwrap_or_else(|| {
            let known = self
                .studies
                .values()
                .next_back()
                .filter(|_| rng.random_bool(0.4));
            Importing::Results(known.cloned().unwrap_or(new))
        });
        self.importing = match next {
            Importing::Results(study) => {
                let graphs = self.upload(bench, &study, rng).await;
                let summary = format!("{{\"m\":{}}}", rng.random::<u32>());
                let mut numbers = study.numbers.clone();
                numbers.retain(|_| rng.random_bool(0.8));
                let results = numbers.iter().map(|&number| imported(number, &summary));
                let kept = queue.import(&Vec::from_iter(results), &graphs).await;
                self.accepted(&study, kept).map(|()| {
                    for number in numbers {
                        let job = self.jobs.entry(number).or_default();
                        (job.state, job.fence) = ("done", job.fence.max(1));
                        job.summary.get_or_insert(summary.clone());
                    }
                    Importing::Sweep(study)
                })
            }
            Importing::Sweep(study) => {
                let (graphs, text) = ([study.graph.to_owned()], format!("{study:?}"));
                let twin = queue.twin_sweep(("test", &text), &graphs, false, 0).await;
                self.accepted(&study, twin).map(|(sweep, is_new)| {
                    let mut studies = self.studies.iter();
                    let twin = studies.find(|(_, other)| format!("{other:?}") == text);
                    assert_eq!(twin.map(|twin| *twin.0), (!is_new).then_some(sweep));
                    if is_new {
                        self.sweeps.insert(sweep, ("cancelled", BTreeSet::new()));
                        self.studies.insert(sweep, study.clone());
                        self.unplanned.insert(sweep);
                    }
                    Importing::Members(sweep, study)
                })
            }
            Importing::Members(sweep, study) => {
                let hashes =
                    Vec::from_iter(study.numbers.iter().map(|&number| key(number).to_string()));
                let hashes = Vec::from_iter(hashes.iter().map(String::as_str));
                queue.adopt(sweep, ("test", 1), &hashes).await.unwrap();
                if let Some(("cancelled", members)) = self.sweeps.get_mut(&sweep) {
                    let is_done = |number: &&usize| {
                        self.jobs.get(number).is_some_and(|job| job.state == "done")
                    };
                    members.extend(study.numbers.iter().filter(is_done));
                }
                Some(Importing::Mark(sweep, study))
            }
            Importing::Mark(sweep, study) => {
                queue
                    .mark_whole(sweep, study.numbers.len() as i64)
                    .await
                    .unwrap();
                if let Some((state @ "cancelled", members)) = self.sweeps.get_mut(&sweep) {
                    if *members == study.numbers
                        && members
                            .iter()
                            .all(|number| self.jobs[number].state == "done")
                    {
                        *state = "done";
                        self.unplanned.remove(&sweep);
                        self.events.insert("imported whole");
                    } else {
                        self.events.insert("imported in part");
                    }
                }
                None
            }
        };
    }

    async fn delete(&mut self, bench: &Bench, rng: &mut ChaCha8Rng) {
        let Some(&sweep) = Vec::from_iter(self.sweeps.keys().copied()).choose(rng) else {
            return;
        };
        let graph = self.studies.remove(&sweep).unwrap().graph;
        let belongings = Belongings {
            graphs: vec![graph.to_owned()],
            ..Belongings::default()
        };
        assert!(bench.queue.delete(sweep, &belongings).await.unwrap());
        for number in self.sweeps.remove(&sweep).unwrap().1 {
            if !self
                .sweeps
                .values()
                .any(|(_, members)| members.contains(&number))
            {
                self.jobs.remove(&number);
                self.granted.retain(|lease| lease.1 != number);
                self.events.insert("job deleted");
            }
        }
        if !self.studies.values().any(|study| study.graph == graph) {
            self.graphs.remove(graph);
            self.events.insert("graph deleted");
        }
    }

    /// The queue may pick any jobs, but must pick as many as it can.
    async fn lease(&mut self, bench: &Bench, id: &'static str, cores: usize) {
        let ready = self
            .jobs
            .iter()
            .filter(|(number, job)| job.state == "queued" && self.is_wanted(**number));
        let (suspects, others): (Vec<_>, Vec<_>) =
            ready.partition(|(_, job)| job.attempts >= SUSPECT_AFTER);
        let due = if self.alive.contains(id) {
            cores.min(others.len() + suspects.len().min(1))
        } else {
            0
        };
        let leases = bench.lease(demand(worker(id), cores, 4096)).await;
        assert_eq!(leases.len(), due);
        assert!(
            leases
                .iter()
                .filter(|(_, number)| self.jobs[number].attempts >= SUSPECT_AFTER)
                .count()
                <= 1
        );
        for (lease, number) in leases {
            assert!(self.is_wanted(number));
            let job = self.jobs.get_mut(&number).unwrap();
            assert_eq!((job.state, job.fence + 1), ("queued", lease.fence));
            (job.state, job.fence, job.worker) = ("running", lease.fence, Some(id));
            self.granted.push((lease, number, id));
        }
    }

    /// A heartbeat that lists a random part of all that the worker was ever granted. If the leases are `old`, the
    /// running ones that it leaves out are taken back.
    async fn beat(&mut self, bench: &Bench, id: &'static str, old: bool, rng: &mut ChaCha8Rng) {
        let held: Vec<_> = self
            .granted
            .iter()
            .copied()
            .filter(|lease| lease.2 == id && rng.random_bool(0.8))
            .collect();
        bench
            .sql(if old {
                "UPDATE jobs SET leased = 0"
            } else {
                "UPDATE jobs SET leased = 1e12"
            })
            .await;
        let stop = bench
            .beat(worker(id), held.iter().map(|lease| lease.0).collect())
            .await;
        self.alive.insert(id);
        let mut expected = Vec::new();
        for &(lease, number, _) in &held {
            let job = self.jobs.get_mut(&number).unwrap();
            let is_own = job.fence == lease.fence && job.worker == Some(id);
            if is_own && matches!(job.state, "queued" | "failed") {
                (job.state, job.attempts) = ("running", job.attempts - 1);
            }
            let runs = is_own && job.state == "running";
            self.reopen();
            expected.extend((!(runs && self.is_wanted(number))).then_some(lease));
        }
        assert_eq!(stop, expected);
        let listed = |number, job: &Job| {
            held.iter()
                .any(|lease| lease.1 == number && lease.0.fence == job.fence)
        };
        self.give_back(false, false, |number, job| {
            old && job.worker == Some(id) && !listed(number, job)
        });
    }

    /// Ends one of the latest leases, be it current or not, once or twice.
    async fn end(&mut self, bench: &Bench, rng: &mut ChaCha8Rng) {
        let latest = &self.granted[self.granted.len().saturating_sub(5)..];
        let Some(&(lease, number, _)) = latest.choose(rng) else {
            return;
        };
        let is_current = |other, job: &Job| other == number && job.fence == lease.fence;
        let ending = match rng.random_range(0..10) {
            0..3 => {
                let summary = format!("{{\"m\":{}}}", rng.random::<u32>());
                let job = self.jobs.get_mut(&number).unwrap();
                job.state = "done";
                job.summary.get_or_insert(summary.clone());
                done(lease, number, &summary)
            }
            3 => done(lease, number + 1, "the result of other parameters"),
            4 => {
                self.give_back(false, false, is_current);
                Ending::Released(lease)
            }
            _ => {
                self.give_back(true, false, is_current);
                Ending::Failed(lease, "a fault \0 with a NUL".into())
            }
        };
        bench
            .queue
            .end(vec![ending; rng.random_range(1..=2)])
            .await
            .unwrap();
    }

    async fn steer(&mut self, bench: &Bench, rng: &mut ChaCha8Rng) {
        let latest: Vec<_> = self.sweeps.keys().rev().take(4).copied().collect();
        let Some(&sweep) = latest.choose(rng) else {
            return;
        };
        let (state, members) = self.sweeps.get_mut(&sweep).unwrap();
        match rng.random_range(0..5) {
            0 => {
                bench.queue.cancel(sweep).await.unwrap();
                *state = if *state == "done" {
                    "done"
                } else {
                    "cancelled"
                };
            }
            1 => {
                bench.queue.retry(sweep).await.unwrap();
                *state = if *state == "done" { "done" } else { "running" };
                for (_, job) in self
                    .jobs
                    .iter_mut()
                    .filter(|(number, job)| members.contains(number) && job.state == "failed")
                {
                    (job.state, job.attempts, job.worker) = ("queued", 0, None);
                }
                self.reopen();
                if self.unplanned.remove(&sweep) {
                    self.plan(bench, sweep).await;
                }
            }
            _ => {
                let ends = *state == "running"
                    && members
                        .iter()
                        .all(|number| matches!(self.jobs[number].state, "done" | "failed"));
                assert_eq!(bench.queue.settle(sweep).await.unwrap(), ends);
                *state = if ends { "done" } else { *state };
            }
        }
    }

    async fn compare(&self, bench: &Bench, moment: &str) {
        type Stored = (String, String, i64, i64, Option<String>, Option<String>);
        let sql = "SELECT parameters, state, attempts, fence, summary, detail
            FROM jobs LEFT JOIN details ON job = id WHERE kind = 'test' ORDER BY hash";
        let stored: Vec<Stored> = sqlx::query_as(sql)
            .fetch_all(&bench.queue.database.reader)
            .await
            .unwrap();
        let expected = self.jobs.iter().map(|(number, job)| {
            (
                number.to_string(),
                job.state.to_owned(),
                job.attempts,
                job.fence,
                job.summary.clone(),
                job.summary.clone(),
            )
        });
        assert_eq!(stored, expected.collect::<Vec<_>>(), "{moment}");

        let sql = "SELECT id, state, (SELECT COUNT(*) FROM members WHERE sweep = id) FROM sweeps
            UNION ALL SELECT 0, hash, (SELECT COUNT(*) FROM graph_chunks WHERE hash = graphs.hash) FROM graphs
            ORDER BY 1, 2";
        let stored = sqlx::query_as(sql).fetch_all(&bench.queue.database.reader);
        let stored: Vec<(i64, String, i64)> = stored.await.unwrap();
        let graphs = self.graphs.iter().map(|&graph| (0, graph.to_owned(), 1));
        let sweeps = self.sweeps.iter().map(|(&sweep, (state, members))| {
            let study = &self.studies[&sweep];
            assert!(self.graphs.contains(study.graph), "{moment}");
            assert!(*state != "done" || *members == study.numbers, "{moment}");
            (sweep, (*state).to_owned(), members.len() as i64)
        });
        assert_eq!(stored, Vec::from_iter(graphs.chain(sweeps)), "{moment}");
        assert_eq!(
            bench.queue.check().await.unwrap(),
            Vec::<String>::new(),
            "{moment}"
        );
    }
}

pub(super) async fn random_transitions_agree_with_a_model(bench: &Bench) {
    let (mut seen, mut events) = (BTreeSet::new(), BTreeSet::new());
    for seed in 0..7 {
        let (mut rng, mut model) = (ChaCha8Rng::seed_from_u64(seed), Model::default());
        model.moves = seed >= 5;
        for step in 0..200 {
            let id = *WORKERS.choose(&mut rng).unwrap();
            match rng.random_range(0..if model.moves { 60 } else { 40 }) {
                0..2 | 40..43 => {
                    model
                        .submit(bench, Study::random(step, &mut rng), &mut rng)
                        .await
                }
                43..56 => {
                    model
                        .import(bench, Study::random(step, &mut rng), &mut rng)
                        .await
                }
                56.. => model.delete(bench, &mut rng).await,
                2..14 => model.lease(bench, id, rng.random_range(1..4)).await,
                14..21 => model.beat(bench, id, rng.random_bool(0.3), &mut rng).await,
                21..31 => model.end(bench, &mut rng).await,
                31..35 => {
                    bench.silence(id).await;
                    model.alive.remove(id);
                    model.give_back(true, true, |_, job| job.worker == Some(id));
                }
                35 => {
                    bench.queue.leave(id).await.unwrap();
                    model.alive.remove(id);
                    model.give_back(false, false, |_, job| job.worker == Some(id));
                }
                _ => model.steer(bench, &mut rng).await,
            }
            model
                .compare(bench, &format!("seed {seed}, step {step}"))
                .await;
            seen.extend(
                model
                    .jobs
                    .values()
                    .map(|job| job.state)
                    .chain(model.sweeps.values().map(|sweep| sweep.0)),
            );
        }
        events.append(&mut model.events);
        for table in [
            "sweeps",
            "jobs",
            "details",
            "lanes",
            "members",
            "waiting",
            "workers",
            "failures",
            "graphs",
            "graph_chunks",
        ] {
            let empty = sqlx::query(sqlx::AssertSqlSafe(format!("DELETE FROM {table}")));
            empty.execute(&bench.queue.database.writer).await.unwrap();
        }
    }
    assert_eq!(
        Vec::from_iter(seen),
        ["cancelled", "done", "failed", "queued", "running"],
        "the walk is too tame"
    );
    assert_eq!(
        Vec::from_iter(events),
        [
            "graph deleted",
            "imported in part",
            "imported whole",
            "job deleted",
            "refused"
        ],
        "the walk is too tame"
    );
}
