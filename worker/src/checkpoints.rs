//! Sending where searches stand, and fetching what they go on from.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use prost::Message;
use takeover_proto::{CHUNK, Link, MAX_MESSAGE, v1};
use takeover_shared::Switch;
use tokio::task::spawn_blocking;
use tokio::time::sleep;
use tonic::Status;

use crate::ledger::Ledger;

/// How often the searches are looked at. A search that is shorter than this seldom sends anything.
const LOOK_EVERY: Duration = Duration::from_millis(250);

/// The coordinator replays every set that it is sent. So the pause after sending is this many times as long as that
/// took, which spares a coordinator that is busy or has a large graph to replay, but no longer than the next constant.
const PAUSE_IN_SENDINGS: u32 = 8;
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// Sends each checkpoint that changes, for ever.
pub(crate) async fn keep_saving(link: &Link, ledger: &Ledger) -> Infallible {
    loop {
        let began = Instant::now();
        save(link, ledger, |_| true).await;
        sleep((PAUSE_IN_SENDINGS * began.elapsed()).clamp(LOOK_EVERY, LONGEST_PAUSE)).await;
    }
}

/// Sends the checkpoints of the `wanted` leases that have changed since they were last sent.
pub(crate) async fn save(link: &Link, ledger: &Ledger, wanted: impl Fn(&v1::LeaseId) -> bool) {
    for (lease, switch) in ledger
        .unsaved()
        .into_iter()
        .filter(|(lease, _)| wanted(lease))
    {
        let changes = switch.changes();
        // The search goes on, and its result is checked in its own right.
        if let Err(refusal) = send(link, lease, switch).await {
            tracing::warn!(
                job = lease.job,
                "a checkpoint was not kept: {}",
                refusal.message()
            );
        }
        ledger.saved(lease, changes);
    }
}

async fn send(link: &Link, lease: v1::LeaseId, switch: Arc<Switch>) -> Result<(), Status> {
    // Packing a set of millions of nodes would hold up the heartbeats, which share this task.
    let packed = spawn_blocking(move || {
        switch.checkpoint().map(|checkpoint| v1::Checkpoint {
            lease: Some(lease),
            outcome: Some(v1::Outcome::new(checkpoint.job, &checkpoint.outcome)),
            state: checkpoint.state,
            earlier_seconds: checkpoint.earlier_seconds,
        })
    });
    let Some(message) = &packed
        .await
        .map_err(|error| Status::internal(error.to_string()))?
    else {
        return Ok(());
    };
    if message.encoded_len() > MAX_MESSAGE - CHUNK {
        return Err(Status::out_of_range("it is too large to send"));
    }
    let put = link.insist(|mut client| async move { client.put_checkpoint(message.clone()).await });
    put.await.map(drop)
}

/// What the job of `lease` goes on from, if a round of it has ended under an earlier lease.
pub(crate) async fn fetch(link: &Link, lease: v1::LeaseId) -> Result<Option<String>, Status> {
    if lease.fence == 1 {
        return Ok(None);
    }
    let get = link.insist(|mut client| async move { client.get_checkpoint(lease).await });
    Ok(get.await?.state)
}
