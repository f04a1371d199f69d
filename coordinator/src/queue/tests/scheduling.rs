//! Who gets which job: priorities, time limits, failing workers, and the sweeps of runs.

use std::ops::Range;

use super::*;

fn jobs(numbers: Range<usize>) -> Vec<NewJob> {
    numbers.map(|number| job(number, 8)).collect()
}

impl Bench {
    async fn numbers(&self, demand: Demand) -> Vec<usize> {
        let leases = self.lease(demand).await;
        let mut numbers: Vec<_> = leases.iter().map(|&(_, number)| number).collect();
        numbers.sort_unstable();
        numbers
    }

    /// Lets a worker lease jobs and fail them.
    async fn fail(&self, id: &str, cores: usize) -> Vec<usize> {
        let leases = self.lease(demand(worker(id), cores, 4096)).await;
        let endings = leases
            .iter()
            .map(|&(lease, _)| Ending::Failed(lease, "no room".into()));
        self.queue.end(endings.collect()).await.unwrap();
        leases.iter().map(|&(_, number)| number).collect()
    }

    async fn texts(&self, sql: &'static str) -> Vec<String> {
        let rows = sqlx::query_scalar(sql).fetch_all(&self.queue.database.reader);
        rows.await.unwrap()
    }

    /// The queue of a `takeover run` on the same database.
    fn of_a_run(&self) -> Self {
        let policy = Policy {
            for_one_run: true,
            ..self.queue.policy
        };
        Self {
            queue: Queue::new(self.queue.database.clone(), policy),
        }
    }
}

pub(super) async fn a_higher_priority_goes_first_as_far_as_it_fits(bench: &Bench) {
    let sweeps = [
        (-1, jobs(0..5)),
        (0, jobs(10..12)),
        (7, vec![job(20, 8), job(21, 8), job(22, 9000)]),
        (0, jobs(30..32)),
    ];
    for (priority, jobs) in sweeps {
        let sweep = bench
            .queue
            .submit("test", "[]", &[], false, priority)
            .await
            .unwrap();
        bench.queue.enqueue(sweep, &jobs).await.unwrap();
    }
    bench.beat(worker("w"), Vec::new()).await;
    assert_eq!(
        bench.numbers(demand(worker("w"), 4, 4096)).await,
        [10, 20, 21, 30]
    );
    assert_eq!(
        bench.numbers(demand(worker("w"), 3, 4096)).await,
        [0, 11, 31]
    );
}

pub(super) async fn a_job_goes_only_where_it_can_end_in_time(bench: &Bench) {
    let long = |number, work, threads| NewJob {
        needs: Needs::new(
            "test",
            1,
            Cost {
                bytes: MIB,
                work,
                threads,
            },
        ),
        ..job(number, 8)
    };
    let sweep = bench
        .submit(&[
            long(0, 1000.0, 1),
            long(1, 1000.0, 8),
            long(2, 60.0, 1),
            long(3, 60.0, 1),
        ])
        .await;
    bench.beat(worker("w"), Vec::new()).await;
    let with = |cores, seconds_left| Demand {
        seconds_left,
        ..demand(worker("w"), cores, 4096)
    };
    assert_eq!(bench.numbers(with(8, 30.0)).await, [0; 0]);
    let (lease, number) = bench.lease(with(1, 400.0)).await[0];
    assert_eq!(number, 2);
    let bundles = bench
        .queue
        .lease(vec![with(4, 400.0)])
        .await
        .unwrap()
        .remove(0);
    let granted: Vec<_> = bundles
        .iter()
        .map(|bundle| (bundle.jobs[0].1.as_str(), bundle.threads))
        .collect();
    assert_eq!(granted, [("1", 4)], "it needs all the free cores");

    // The estimate of a minute was too low: half took 300 s.
    bench
        .sql("UPDATE jobs SET leased = leased - 300, progress = 0.5")
        .await;
    bench
        .queue
        .end(vec![Ending::Released(lease)])
        .await
        .unwrap();
    assert_eq!(bench.numbers(with(1, 590.0)).await, [0; 0]);
    assert_eq!(bench.numbers(with(1, 900.0)).await, [2]);
    assert_eq!(
        bench
            .texts("SELECT parameters FROM jobs WHERE handbacks = 1")
            .await,
        ["2"]
    );
    bench.queue.retry(sweep).await.unwrap();
    assert_eq!(bench.numbers(with(1, 100.0)).await, [3]);
    bench.assert_sound().await;
}

pub(super) async fn a_failing_worker_is_kept_from_what_another_can_run(bench: &Bench) {
    bench.submit(&jobs(0..10)).await;
    let large = |id| Worker {
        bytes: 1 << 30,
        cores: 1,
        ..worker(id)
    };
    bench.beat(large("bad"), Vec::new()).await;
    let unable = [
        Worker {
            bytes: 1,
            ..large("small")
        },
        Worker {
            methods: [("test".into(), 2)].into(),
            ..large("outdated")
        },
        Worker {
            sweep: Some(99),
            ..large("choosy")
        },
        Worker {
            seconds_left: Some(0.1),
            ..large("ending")
        },
    ];
    for worker in unable {
        bench.beat(worker, Vec::new()).await;
    }
    assert_eq!(
        [bench.fail("bad", 1).await, bench.fail("bad", 1).await],
        [[0], [0]],
        "no other can run it"
    );

    bench.beat(large("good"), Vec::new()).await;
    assert_eq!(
        [bench.fail("bad", 1).await, bench.fail("bad", 1).await],
        [[1], [2]]
    );
    assert_eq!(bench.fail("bad", 8).await, [0; 0], "it is set aside");
    let errors = bench
        .texts("SELECT DISTINCT error FROM jobs WHERE attempts > 0")
        .await;
    assert_eq!(errors, ["no room (on worker bad)"]);
    assert_eq!(
        bench.numbers(demand(worker("good"), 3, 4096)).await,
        [0, 1, 2]
    );

    // Alone it is better than nothing, and one result clears it.
    bench.queue.leave("good").await.unwrap();
    let (lease, number) = bench.lease(demand(worker("bad"), 1, 4096)).await[0];
    bench
        .queue
        .end(vec![done(lease, number, "{}")])
        .await
        .unwrap();
    bench.beat(large("good"), Vec::new()).await;
    assert_eq!(bench.numbers(demand(worker("bad"), 2, 4096)).await, [3, 4]);
    bench.assert_sound().await;
}

pub(super) async fn jobs_that_fail_everywhere_still_end_their_sweep(bench: &Bench) {
    let sweep = bench.submit(&jobs(0..7)).await;
    let ids = ["a", "b", "c"];
    for id in ids {
        bench
            .beat(
                Worker {
                    bytes: 1 << 30,
                    ..worker(id)
                },
                Vec::new(),
            )
            .await;
    }
    while !bench.queue.settle(sweep).await.unwrap() {
        let mut failed = 0;
        for id in ids {
            failed += bench.fail(id, 2).await.len();
        }
        assert!(failed > 0, "each worker leaves the jobs to the others");
    }
    bench.assert_sound().await;
}

pub(super) async fn a_late_result_makes_an_ended_search_plan_again(bench: &Bench) {
    let grid = bench.submit(&jobs(0..1)).await;
    let search = bench
        .queue
        .submit("test", "[]", &[], true, 0)
        .await
        .unwrap();
    bench.queue.enqueue(search, &jobs(0..1)).await.unwrap();
    bench.queue.planned(search, 0, &[]).await.unwrap();
    bench.beat(worker("w"), Vec::new()).await;
    let (lease, _) = bench.lease(demand(worker("w"), 1, 4096)).await[0];
    bench.sql("UPDATE jobs SET attempts = 3, fence = 4").await;
    bench.silence("w").await;
    for sweep in [grid, search] {
        assert!(bench.queue.settle(sweep).await.unwrap());
    }

    bench.queue.end(vec![done(lease, 0, "{}")]).await.unwrap();
    let running = bench.queue.running_sweeps().await.unwrap();
    let running: Vec<_> = running
        .iter()
        .map(|sweep| (sweep.id, sweep.planned_at, sweep.done))
        .collect();
    assert_eq!(running, [(search, Some(0), Some(1))]);
}

pub(super) async fn the_sweep_of_a_run_lives_as_long_as_the_run(cluster: &Bench) {
    let run = cluster.of_a_run();
    let sweep = run.submit(&jobs(0..3)).await;
    let own = || Worker {
        sweep: Some(sweep),
        ..worker("own")
    };
    let states = async || cluster.texts("SELECT state FROM sweeps").await;
    let lapse = async || {
        cluster.sql("UPDATE sweeps SET held_until = 1").await;
        cluster.queue.expire(Instant::now()).await.unwrap();
    };
    run.beat(own(), Vec::new()).await;
    cluster.beat(worker("w"), Vec::new()).await;
    assert_eq!(cluster.numbers(demand(worker("w"), 1, 4096)).await, [0; 0]);

    // It was only suspended.
    lapse().await;
    assert_eq!(states().await, ["cancelled"]);
    run.queue.renew_holds().await.unwrap();
    assert_eq!(run.numbers(demand(own(), 1, 4096)).await, [0]);

    cluster.queue.cancel(sweep).await.unwrap();
    run.queue.renew_holds().await.unwrap();
    assert_eq!(states().await, ["cancelled"], "a user's word stands");

    lapse().await;
    cluster.queue.retry(sweep).await.unwrap();
    cluster.queue.expire(Instant::now()).await.unwrap();
    assert_eq!(cluster.numbers(demand(worker("w"), 2, 4096)).await, [1, 2]);
    cluster.assert_sound().await;
}

pub(super) async fn a_run_takes_only_what_it_needs_from_a_silent_cluster(cluster: &Bench) {
    cluster.submit(&jobs(0..2)).await;
    cluster.beat(worker("w"), Vec::new()).await;
    cluster.lease(demand(worker("w"), 2, 4096)).await;
    let run = cluster.of_a_run();
    run.submit(&jobs(1..2)).await;
    run.silence("w").await;
    assert_eq!(cluster.texts("SELECT id FROM workers").await, ["w"]);
    let states = cluster
        .texts("SELECT state FROM jobs WHERE attempts = 0 ORDER BY hash")
        .await;
    assert_eq!(states, ["running", "queued"]);
    cluster.assert_sound().await;
}

/// A lease locks its jobs, and only then takes them out of their subqueues.
pub(super) async fn a_deletion_amid_a_lease_does_not_deadlock(bench: &Bench) {
    let (queue, sweep) = (&bench.queue, bench.submit(&jobs(0..3)).await);
    let mut lease = queue.database.begin().await.unwrap();
    let lock = sqlx::query("UPDATE jobs SET fence = fence + 1");
    lock.execute(&mut *lease).await.unwrap();
    let dequeue = async {
        tokio::time::sleep(std::time::Duration::from_millis(300)).await;
        sqlx::query("DELETE FROM waiting")
            .execute(&mut *lease)
            .await
            .unwrap();
        lease.commit().await.unwrap();
    };
    let nothing = Default::default();
    assert!(
        tokio::join!(queue.delete(sweep, &nothing), dequeue)
            .0
            .unwrap()
    );
    bench.assert_sound().await;
}

/// Each pair writes the same rows in opposite orders. Postgres would fail one of two that deadlock.
pub(super) async fn transitions_side_by_side_never_deadlock(bench: &Bench) {
    const JOBS: usize = 600;
    let queue = &bench.queue;
    bench.beat(worker("w"), Vec::new()).await;
    for round in 0..4 {
        let mut batch = jobs(round * JOBS..(round + 1) * JOBS);
        let forwards = batch.clone();
        batch.reverse();
        let (sweep, _) = tokio::join!(bench.submit(&forwards), bench.submit(&batch));
        let take = bench.lease(demand(worker("w"), JOBS, 1 << 20));
        let (leases, cancelled) = tokio::join!(take, queue.cancel(sweep));
        cancelled.unwrap();

        let progress = leases.iter().map(|&(lease, _)| Progress {
            lease,
            done: 0.5,
            threads: 1,
        });
        let beats = [Heartbeat {
            worker: worker("w"),
            held: leases.iter().map(|&(lease, _)| lease).collect(),
            progress: progress.collect(),
        }];
        let results = leases.iter().rev().map(|&(lease, number)| Ending::Done {
            job: lease.job,
            key: key(number),
            summary: "{}".into(),
            detail: None,
            seconds: 1.0,
        });
        let results: Vec<_> = results.collect();
        let again = results.iter().rev().cloned().collect();
        tokio::try_join!(
            queue.renew(&beats),
            queue.end(results),
            queue.end(again),
            queue.retry(sweep)
        )
        .unwrap();
    }
    bench.assert_sound().await;
}
