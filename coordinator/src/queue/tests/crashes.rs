//! Workers that die, and are started again under a new id.

use super::*;

impl Bench {
    /// Starts a worker with this name, a second after all that has happened, and lets it lease jobs.
    async fn start(&self, name: &str, cores: usize) -> Vec<(LeaseId, usize)> {
        self.sql("UPDATE workers SET joined = joined - 1, seen = seen - 1")
            .await;
        self.sql("UPDATE crashes SET died = died - 1").await;
        let large = Worker {
            bytes: 1 << 30,
            cores: 4,
            ..worker(name)
        };
        self.beat(large.clone(), Vec::new()).await;
        self.lease(demand(large, cores, 4096)).await
    }

    async fn streaks(&self) -> Vec<(String, i64)> {
        let select =
            sqlx::query_as("SELECT name, streak FROM workers WHERE streak > 0 ORDER BY name");
        select.fetch_all(&self.queue.database.reader).await.unwrap()
    }
}

pub(super) async fn a_worker_that_crashes_on_job_after_job_is_set_aside_under_its_next_id(
    bench: &Bench,
) {
    bench
        .submit(&(0..9).map(|number| job(number, 8)).collect::<Vec<_>>())
        .await;
    bench.start("bad:0", 0).await;
    assert_eq!(bench.start("bad:1", 1).await[0].1, 0);
    bench.silence("bad:1").await;

    // These are started before the death of the last is known, and two deaths are found at once.
    assert_eq!(
        bench.start("bad:2", 1).await[0].1,
        1,
        "job 0 is left to another"
    );
    assert_eq!(bench.start("bad:3", 1).await[0].1, 2);
    bench.start("bad:4", 0).await;
    bench
        .sql("UPDATE workers SET expires = 0 WHERE id = 'bad:2'")
        .await;
    bench.silence("bad:3").await;
    bench.start("good:1", 0).await;
    assert_eq!(bench.streaks().await, [("bad:4".into(), 3)]);
    assert_eq!(bench.lease(demand(worker("bad:4"), 1, 4096)).await, []);
    bench.silence("bad:4").await;
    assert_eq!(bench.start("bad:5", 1).await, []);

    bench.sql("UPDATE crashes SET died = 0").await;
    assert_eq!(bench.start("bad:6", 1).await.len(), 1, "it is tried again");
    bench.assert_sound().await;
}

pub(super) async fn one_crash_or_a_finished_job_between_crashes_sets_nobody_aside(bench: &Bench) {
    bench
        .submit(&(0..30).map(|number| job(number, 8)).collect::<Vec<_>>())
        .await;
    let neighbours = ["node:1", "node:2", "node:3"];
    for name in neighbours {
        bench.start(name, 4).await;
    }
    bench.sql("UPDATE workers SET joined = joined - 10").await;
    for name in neighbours {
        bench.silence(name).await;
    }
    let (lease, number) = bench.start("node:4", 2).await[0];
    assert_eq!(bench.streaks().await, [("node:4".into(), 1)]);

    bench
        .queue
        .end(vec![done(lease, number, "{}")])
        .await
        .unwrap();
    let (lease, number) = bench.start("node:5", 1).await[0];
    bench
        .queue
        .end(vec![done(lease, number, "{}")])
        .await
        .unwrap();
    bench.silence("node:4").await;
    bench.start("node:6", 1).await;
    assert_eq!(bench.streaks().await, []);

    bench.silence("node:6").await;
    bench.start("node:6", 0).await;
    assert_eq!(bench.streaks().await, [], "it was only cut off");
    bench.assert_sound().await;
}
