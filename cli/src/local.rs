//! Computing a sweep on this machine, with a coordinator and a worker within this process.

use std::time::Duration;

use takeover_coordinator::{Coordinator, Location, Policy};
use takeover_proto::{Link, v1};
use takeover_worker::Settings;
use tokio::sync::oneshot;

use crate::failure::{Failure, Result, say};
use crate::progress::status_of;
use crate::studies::Checked;

/// Short, so that the run after one that was killed soon has its jobs back.
const RUN_LEASE: Duration = Duration::from_secs(4);

/// Computes a sweep while the caller `wait`s for it, and then lets them `present` it.
///
/// If `stop` comes first, the results and checkpoints so far are stored and the sweep is cancelled. `present` is then
/// also given what to tell the user.
pub async fn compute<T>(
    location: &Location,
    work: (Checked, Settings),
    stop: impl Future<Output = ()>,
    wait: impl AsyncFnOnce(&Link, i64) -> Result<v1::SweepStatus>,
    present: impl AsyncFnOnce(&Link, &v1::SweepStatus, Option<String>) -> Result<T>,
) -> Result<T> {
    let policy = Policy {
        lease: RUN_LEASE,
        for_one_run: true,
        ..Policy::default()
    };
    let coordinator = Coordinator::open(location, policy).await?;
    let housekeeper = coordinator.clone();
    let chores = tokio::spawn(async move { housekeeper.keep_house().await });
    let ended = compute_on(&coordinator, work, stop, wait, present).await;
    chores.abort();
    coordinator.close().await;
    ended
}

async fn compute_on<T>(
    coordinator: &Coordinator,
    (checked, settings): (Checked, Settings),
    stop: impl Future<Output = ()>,
    wait: impl AsyncFnOnce(&Link, i64) -> Result<v1::SweepStatus>,
    present: impl AsyncFnOnce(&Link, &v1::SweepStatus, Option<String>) -> Result<T>,
) -> Result<T> {
    let link = &coordinator.link();
    let mut signal = std::pin::pin!(stop);
    let sweep = tokio::select! {
    id = checked.submit(link) => v1::SweepId { id: id? },
    () = &mut signal => {
        return Err(Failure::Interrupted("stopped while the jobs were being queued".into()));
    }
    };
    // To run a study again is to ask for its failed jobs again.
    if status_of(link, sweep.id).await?.failed > 0 {
        link.call(|mut client| async move { client.retry(sweep).await })
            .await?;
    }
    let (dismiss, dismissed) = oneshot::channel::<()>();
    let settings = Settings {
        sweep: Some(sweep.id),
        // No other worker would take what this one leaves.
        ends: None,
        ..settings
    };
    let worker = takeover_worker::work(link.clone(), settings, async { drop(dismissed.await) });
    let mut worker = std::pin::pin!(worker);
    let ended = tokio::select! {
    status = wait(link, sweep.id) => Some(status),
    () = signal => None,
    Err(refusal) = &mut worker => return Err(refusal.into()),
    };
    drop(dismiss);
    if let Some(status) = ended {
        worker.await?;
        return present(link, &status?, None).await;
    }
    let wind_up = async {
        worker.await?;
        link.call(|mut client| async move { client.cancel(sweep).await })
            .await?;
        Ok::<_, Failure>(status_of(link, sweep.id).await?)
    };
    let next = "the same command goes on from there";
    let status = tokio::select! {
    status = wind_up => status?,
    why = hindrance(coordinator) => {
        return Err(Failure::Interrupted(format!("stopped without the latest results, since {why}; {next}")));
    }
    };
    let stopped = format!("stopped with {} jobs done; {next}", status.done);
    present(link, &status, Some(stopped)).await
}

/// Resolves when the database fails, since a run that was told to stop should not wait for it to recover.
async fn hindrance(coordinator: &Coordinator) -> String {
    for look in 1.. {
        tokio::time::sleep(Duration::from_millis(500)).await;
        if let Some(trouble) = coordinator.trouble() {
            return trouble;
        }
        if look == 2 {
            say("storing the latest results; a second Ctrl-C stops without them");
        }
    }
    std::future::pending().await
}
