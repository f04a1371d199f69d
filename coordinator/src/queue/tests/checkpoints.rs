//! Jobs that go on from checkpoints.

use takeover_shared::Workload;

use super::*;

/// A search of a day, in rounds of up to 1000 s.
fn search(number: usize, is_timed: bool) -> NewJob {
    let workload = Workload {
        bytes: MIB,
        work: 86_400.0,
        threads: 8,
        longest_round: Some(1000.0),
        is_timed,
    };
    NewJob {
        needs: Needs::new("test", 1, workload),
        ..job(number, 8)
    }
}

/// Of job 0.
fn checkpoint(lease: LeaseId, seconds: f64, state: &str) -> Checkpoint {
    Checkpoint {
        lease,
        key: key(0),
        summary: "{}".into(),
        detail: "{}".into(),
        state: Some(state.into()),
        seconds,
        earlier_seconds: 0.0,
    }
}

impl Bench {
    /// A lease for a worker with so many cores and seconds, if a job fits.
    async fn lease_within(&self, cores: usize, seconds_left: f64) -> Option<LeaseId> {
        self.beat(worker("w"), Vec::new()).await;
        let demand = Demand {
            seconds_left,
            ..demand(worker("w"), cores, 4096)
        };
        self.lease(demand).await.pop().map(|(lease, _)| lease)
    }

    async fn next_lease(&self) -> Option<LeaseId> {
        self.lease_within(1, f64::INFINITY).await
    }

    async fn release(&self, lease: LeaseId) {
        self.queue.end(vec![Ending::Released(lease)]).await.unwrap();
    }
}

pub(super) async fn only_the_latest_checkpoint_of_the_latest_lease_is_kept_until_the_job_is_done(
    bench: &Bench,
) {
    let queue = &bench.queue;
    bench.submit(&[search(0, false)]).await;
    let first = bench.next_lease().await.unwrap();
    queue.save(&checkpoint(first, 9.0, "kept")).await.unwrap();
    queue
        .save(&checkpoint(first, 8.0, "overtaken"))
        .await
        .unwrap();
    bench.release(first).await;

    let second = bench.next_lease().await.unwrap();
    let of_another_job = Checkpoint {
        key: key(1),
        ..checkpoint(second, 10.0, "foreign")
    };
    let in_mid_round = Checkpoint {
        state: None,
        ..checkpoint(second, 1.0, "")
    };
    for late in [
        checkpoint(first, 10.0, "fenced"),
        of_another_job,
        in_mid_round,
    ] {
        queue.save(&late).await.unwrap();
    }
    assert_eq!(
        queue.saved_state(second).await.unwrap().as_deref(),
        Some("kept")
    );
    queue.save(&checkpoint(second, 2.0, "next")).await.unwrap();
    assert_eq!(
        queue.saved_state(second).await.unwrap().as_deref(),
        Some("next")
    );
    bench.assert_sound().await;

    queue.end(vec![done(first, 0, "{}")]).await.unwrap();
    queue
        .save(&checkpoint(second, 3.0, "too late"))
        .await
        .unwrap();
    assert_eq!(queue.saved_state(second).await.unwrap(), None);
    bench.assert_sound().await;
}

pub(super) async fn a_search_uses_up_its_attempts_only_while_it_ends_no_round(bench: &Bench) {
    bench.submit(&[search(0, false)]).await;
    let mut leases = 0;
    while let Some(lease) = bench.next_lease().await {
        leases += 1;
        assert!(leases < 20, "it never fails");
        let round = leases.min(10).to_string();
        bench
            .queue
            .save(&checkpoint(lease, 1.0, &round))
            .await
            .unwrap();
        bench.silence("w").await;
        bench.assert_sound().await;
    }
    // The lease that ended the last round lost the first of the four attempts.
    assert_eq!(leases, 13);
}

pub(super) async fn a_search_goes_where_its_longest_round_fits(bench: &Bench) {
    let sweep = bench.submit(&[search(1, true)]).await;
    assert_eq!(
        bench.lease_within(8, 500.0).await,
        None,
        "threads shorten no time limit"
    );
    bench.queue.cancel(sweep).await.unwrap();

    bench.submit(&[search(0, false)]).await;
    assert_eq!(bench.lease_within(1, 500.0).await, None);
    let lease = bench.lease_within(8, 500.0).await.unwrap();

    // Hours of rounds say nothing against the estimate of one.
    bench
        .sql("UPDATE jobs SET leased = leased - 20000, progress = 0.2")
        .await;
    bench
        .queue
        .save(&checkpoint(lease, 1.0, "1"))
        .await
        .unwrap();
    bench.release(lease).await;
    let lease = bench.lease_within(1, 1100.0).await.unwrap();

    // A whole lease without the end of a round does.
    bench
        .sql("UPDATE jobs SET leased = leased - 1100, progress = 0.2")
        .await;
    bench.release(lease).await;
    assert_eq!(bench.lease_within(1, 1200.0).await, None);
    assert!(bench.lease_within(1, 1500.0).await.is_some());
    bench.assert_sound().await;
}
