//! The transitions, on both databases, without a network.

mod checkpoints;
mod crashes;
mod model;
mod scheduling;

use std::sync::Arc;
use std::time::Instant;

use takeover_shared::{Cost, Key};
use takeover_testbed::{self as testbed, Backend};

use super::*;

/// Makes a test of each scenario for each database.
macro_rules! on_both {
    ($($scenario:ident),* $(,)?) => {$(
        mod $scenario {
            #[tokio::test]
            async fn sqlite() {
                super::Bench::run(super::Backend::Sqlite, super::$scenario).await;
            }

            #[tokio::test]
            async fn postgres() {
                super::Bench::run(super::Backend::Postgres, super::$scenario).await;
            }
        }
    )*};
}

use checkpoints::*;
use crashes::*;
use model::random_transitions_agree_with_a_model;
use scheduling::*;

on_both!(
    random_transitions_agree_with_a_model,
    workers_get_what_fits_and_sweeps_take_turns,
    a_job_that_kills_workers_is_set_aside_alone,
    a_failed_job_that_comes_back_reopens_every_sweep_that_ended_without_it,
    concurrent_leases_never_share_a_job,
    the_check_notices_a_lost_job,
    what_a_deletion_overtakes_is_refused,
    a_higher_priority_goes_first_as_far_as_it_fits,
    a_job_goes_only_where_it_can_end_in_time,
    a_failing_worker_is_kept_from_what_another_can_run,
    a_worker_that_crashes_on_job_after_job_is_set_aside_under_its_next_id,
    one_crash_or_a_finished_job_between_crashes_sets_nobody_aside,
    jobs_that_fail_everywhere_still_end_their_sweep,
    a_late_result_makes_an_ended_search_plan_again,
    the_sweep_of_a_run_lives_as_long_as_the_run,
    a_run_takes_only_what_it_needs_from_a_silent_cluster,
    transitions_side_by_side_never_deadlock,
    a_deletion_amid_a_lease_does_not_deadlock,
    only_the_latest_checkpoint_of_the_latest_lease_is_kept_until_the_job_is_done,
    a_search_uses_up_its_attempts_only_while_it_ends_no_round,
    a_search_goes_where_its_longest_round_fits,
);

const MIB: u64 = 1 << 20;

struct Bench {
    queue: Queue,
}

fn key(number: usize) -> Key {
    Key::from_hex(&format!("{number:032x}")).unwrap()
}

/// A job that takes a core to itself. Its parameters are its number.
fn job(number: usize, mebibytes: u64) -> NewJob {
    let needs = Needs::new(
        "test",
        1,
        Cost {
            bytes: mebibytes * MIB,
            work: 1.0,
            threads: 1,
        },
    );
    NewJob {
        key: key(number),
        parameters: number.to_string(),
        work: 1.0,
        needs,
    }
}

fn graph(hash: &str) -> GraphRow {
    GraphRow {
        hash: hash.into(),
        ..GraphRow::default()
    }
}

/// The result of a job from another database. Its detail is its summary.
fn imported(number: usize, summary: &str) -> Import {
    Import {
        key: key(number),
        kind: "test",
        version: 1,
        parameters: number.to_string(),
        work: 1.0,
        summary: summary.into(),
        detail: Some(summary.into()),
        seconds: 1.0,
    }
}

fn worker(id: &str) -> Worker {
    Worker {
        id: id.into(),
        name: id.into(),
        methods: [("test".into(), 1)].into(),
        ..Worker::default()
    }
}

fn demand(worker: Worker, cores: usize, mebibytes: u64) -> Demand {
    Demand {
        worker: Arc::new(worker),
        cores,
        bytes: (mebibytes * MIB) as i64,
        takes_suspect: true,
        seconds_left: f64::INFINITY,
    }
}

impl Bench {
    async fn run(backend: Backend, scenario: impl AsyncFn(&Self)) {
        let Some(throwaway) = testbed::Database::new(backend) else {
            return;
        };
        let database = Database::open(
            &throwaway.location().parse().unwrap(),
            crate::Access::Create,
        )
        .await
        .unwrap();
        let policy = Policy {
            lease: std::time::Duration::from_secs(3600),
            attempts: 4,
            for_one_run: false,
        };
        scenario(&Self {
            queue: Queue::new(database, policy),
        })
        .await;
    }

    async fn submit(&self, jobs: &[NewJob]) -> i64 {
        let sweep = self
            .queue
            .submit("test", "[]", &[], false, 0)
            .await
            .unwrap();
        assert!(self.queue.enqueue(sweep, jobs).await.unwrap());
        self.queue.planned(sweep, 0, &[]).await.unwrap();
        sweep
    }

    async fn upload(&self, hash: &str) {
        self.queue.store_chunk(hash, 0, b"edges").await.unwrap();
        assert!(self.queue.store_graph(&graph(hash), 1).await.unwrap());
    }

    async fn beat(&self, worker: Worker, held: Vec<LeaseId>) -> Vec<LeaseId> {
        self.queue
            .renew(&[Heartbeat {
                worker,
                held,
                progress: Vec::new(),
            }])
            .await
            .unwrap()
            .remove(0)
    }

    /// The leases, each with its job's number.
    async fn lease(&self, demand: Demand) -> Vec<(LeaseId, usize)> {
        let bundles = self.queue.lease(vec![demand]).await.unwrap().remove(0);
        bundles
            .into_iter()
            .flat_map(|bundle| bundle.jobs)
            .map(|(lease, number)| (lease, number.parse().unwrap()))
            .collect()
    }

    async fn sql(&self, statement: &'static str) {
        sqlx::query(statement)
            .execute(&self.queue.database.writer)
            .await
            .unwrap();
    }

    /// Lets a worker's time run out.
    async fn silence(&self, id: &str) {
        let age = sqlx::query("UPDATE workers SET expires = 0 WHERE id = $1").bind(id);
        age.execute(&self.queue.database.writer).await.unwrap();
        self.queue.expire(Instant::now()).await.unwrap();
    }

    async fn assert_sound(&self) {
        assert_eq!(self.queue.check().await.unwrap(), Vec::<String>::new());
    }
}

fn done(lease: LeaseId, number: usize, summary: &str) -> Ending {
    Ending::Done {
        job: lease.job,
        key: key(number),
        summary: summary.into(),
        detail: Some(summary.into()),
        seconds: 1.0,
    }
}

async fn workers_get_what_fits_and_sweeps_take_turns(bench: &Bench) {
    let numbers = async |demand| {
        let mut numbers: Vec<_> = bench
            .lease(demand)
            .await
            .into_iter()
            .map(|(_, number)| number)
            .collect();
        numbers.sort_unstable();
        numbers
    };
    let huge: Vec<_> = (0..1000).map(|number| job(number, 64)).collect();
    let huge = bench.submit(&huge).await;
    bench
        .submit(&[job(2000, 1024), job(2001, 64), job(2002, 64)])
        .await;
    assert_eq!(
        numbers(demand(worker("w"), 4, 4096)).await,
        [0; 0],
        "before its first heartbeat"
    );
    bench.beat(worker("w"), Vec::new()).await;

    let outdated = Worker {
        methods: [("test".into(), 2)].into(),
        ..worker("w")
    };
    assert_eq!(numbers(demand(outdated, 4, 4096)).await, [0; 0]);
    assert_eq!(numbers(demand(worker("w"), 4, 63)).await, [0; 0]);
    assert_eq!(
        numbers(demand(
            Worker {
                sweep: Some(huge),
                ..worker("w")
            },
            2,
            4096
        ))
        .await,
        [0, 1]
    );
    assert_eq!(
        numbers(demand(worker("w"), 8, 4 * 64)).await,
        [2, 3, 2001, 2002]
    );
    assert_eq!(numbers(demand(worker("w"), 2, 4096)).await, [4, 2000]);
    bench.assert_sound().await;
}

async fn a_job_that_kills_workers_is_set_aside_alone(bench: &Bench) {
    let sweep = bench
        .submit(&(0..6).map(|number| job(number, 8)).collect::<Vec<_>>())
        .await;
    for life in 0.. {
        assert!(life < 20, "the sweep does not end");
        if bench.queue.settle(sweep).await.unwrap() {
            break;
        }
        let id = format!("life {life}");
        bench.beat(worker(&id), Vec::new()).await;
        let leases = bench.lease(demand(worker(&id), 8, 4096)).await;
        if leases.iter().any(|&(_, number)| number == 3) {
            bench.silence(&id).await;
        } else {
            bench
                .queue
                .end(
                    leases
                        .into_iter()
                        .map(|(lease, number)| done(lease, number, "{}"))
                        .collect(),
                )
                .await
                .unwrap();
        }
    }
    let unfinished =
        sqlx::query_as("SELECT parameters, state, attempts FROM jobs WHERE state <> 'done'");
    let unfinished: Vec<(String, String, i64)> = unfinished
        .fetch_all(&bench.queue.database.reader)
        .await
        .unwrap();
    assert_eq!(unfinished, [("3".into(), "failed".into(), 4)]);
    bench.assert_sound().await;
}

async fn a_failed_job_that_comes_back_reopens_every_sweep_that_ended_without_it(bench: &Bench) {
    let sweeps = [
        bench.submit(&[job(1, 8)]).await,
        bench.submit(&[job(1, 8)]).await,
    ];
    let running = async || bench.queue.running_sweeps().await.unwrap().len();
    let lose = async || {
        bench.silence("w").await;
        for sweep in sweeps {
            assert!(bench.queue.settle(sweep).await.unwrap());
        }
    };
    bench.beat(worker("w"), Vec::new()).await;
    let (lease, _) = bench.lease(demand(worker("w"), 1, 4096)).await[0];
    bench.sql("UPDATE jobs SET attempts = 3, fence = 4").await;
    let lease = LeaseId { fence: 4, ..lease };
    lose().await;
    assert_eq!(
        (bench.beat(worker("w"), vec![lease]).await, running().await),
        (Vec::new(), 2)
    );

    lose().await;
    bench.queue.retry(sweeps[0]).await.unwrap();
    assert_eq!(running().await, 2);
    bench.assert_sound().await;

    bench.queue.end(vec![done(lease, 1, "{}")]).await.unwrap();
    lose().await;
    bench.queue.retry(sweeps[0]).await.unwrap();
    assert_eq!(running().await, 0, "there is nothing to retry");
}

async fn concurrent_leases_never_share_a_job(bench: &Bench) {
    let jobs: Vec<_> = (0..300).map(|number| job(number, 8)).collect();
    tokio::join!(
        bench.submit(&jobs),
        bench.submit(&jobs),
        bench.submit(&jobs[100..])
    );
    let drain = async |id: &str| {
        bench.beat(worker(id), Vec::new()).await;
        let mut numbers = Vec::new();
        while !bench.queue.subqueues().await.unwrap().is_empty() {
            numbers.extend(
                bench
                    .lease(demand(worker(id), 7, 4096))
                    .await
                    .into_iter()
                    .map(|(_, number)| number),
            );
        }
        numbers
    };
    let (a, b, c) = tokio::join!(drain("a"), drain("b"), drain("c"));
    let mut numbers = [a, b, c].concat();
    numbers.sort_unstable();
    assert_eq!(numbers, (0..300).collect::<Vec<_>>());
    bench.assert_sound().await;
}

async fn the_check_notices_a_lost_job(bench: &Bench) {
    let sweep = bench.submit(&[job(1, 8)]).await;
    bench.sql("DELETE FROM waiting").await;
    assert!(bench.queue.check().await.unwrap()[0].contains("stands in a subqueue"));
    assert!(!bench.queue.settle(sweep).await.unwrap());
    bench.assert_sound().await;
}

async fn what_a_deletion_overtakes_is_refused(bench: &Bench) {
    let (queue, ring) = (&bench.queue, ["ring".to_owned()]);
    let submit = async |rounds| queue.submit("test", "ring", &ring, rounds, 0).await;
    let belongings = |other_searches| Belongings {
        graphs: ring.to_vec(),
        other_searches,
        ..Belongings::default()
    };
    let delete = async |sweep| assert!(queue.delete(sweep, &belongings(None)).await.unwrap());
    bench.upload("ring").await;
    let sweep = submit(false).await.unwrap();

    // A second upload has found its chunk there, and a plan has been queued.
    queue.store_chunk("ring", 0, b"edges").await.unwrap();
    delete(sweep).await;
    assert!(!queue.store_graph(&graph("ring"), 1).await.unwrap());
    let answer = [(job(1, 8), "{}".to_owned())];
    queue.planned(sweep, 0, &answer).await.unwrap();
    let hash = key(1).to_string();
    let stored = queue.done_among([hash.as_str()].into_iter());
    assert!(stored.await.unwrap().is_empty());

    let result = [Import {
        parameters: "ring".into(),
        ..imported(2, "{}")
    }];
    let missing = Err(crate::Error::no_graph("ring"));
    assert_eq!(submit(false).await.map(drop), missing);
    assert_eq!(queue.import(&result, &ring).await, missing);
    let twin = queue.twin_sweep(("test", "ring"), &ring, false, 0).await;
    assert_eq!(twin.map(drop), missing);

    // A search has come since the answers were listed, and may have asked for them.
    bench.upload("ring").await;
    let (first, second) = (submit(true).await.unwrap(), submit(true).await.unwrap());
    for (others, is_deleted) in [(vec![], false), (vec![second], true)] {
        let deleted = queue.delete(first, &belongings(Some(others))).await;
        assert_eq!(deleted, Ok(is_deleted));
    }

    // A result whose sweep is yet to be imported keeps its graph.
    queue.import(&result, &ring).await.unwrap();
    delete(second).await;
    assert!(queue.has_graph("ring").await.unwrap());
    bench.assert_sound().await;
}
