//! What the parts of one coordinator share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::{Notify, Semaphore, watch};

use crate::database::{Access, Database, Location};
use crate::error::{Error, Result};
use crate::graphs::GraphStore;
use crate::group::GroupCommit;
use crate::queue::{Bundle, Demand, Ending, Heartbeat, LeaseId, Policy, Queue};

/// A handle on a coordinator.
#[derive(Clone)]
pub struct Coordinator(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    pub queue: Queue,
    pub graphs: GraphStore,
    pub beats: GroupCommit<Heartbeat, Vec<LeaseId>>,
    pub demands: GroupCommit<Demand, Vec<Bundle>>,
    pub endings: GroupCommit<Vec<Ending>, ()>,
    /// Wakes the workers that wait for a job. What other coordinators queue is found by polling.
    pub arrivals: watch::Sender<()>,
    /// Wakes the planner when a job has ended.
    pub progress: Notify,
    /// Bounds how many graphs are in memory for replays.
    pub replays: Semaphore,
    /// The latest failure to write, which cannot be kept in the database.
    trouble: Mutex<Option<(tokio::time::Instant, String)>>,
    is_closing: AtomicBool,
}

impl Coordinator {
    /// Opens the database, creating or migrating it as needed. Call [`Coordinator::keep_house`] to make sweeps advance.
    pub async fn open(location: &Location, policy: Policy) -> Result<Self> {
        Self::open_for(Access::Create, location, policy).await
    }

    /// Opens the database, and does no more to it than `access` allows.
    pub async fn open_for(access: Access, location: &Location, policy: Policy) -> Result<Self> {
        let database = Database::open(location, access).await?;
        let queue = Queue::new(database, policy);
        let coordinator = Self(Arc::new(Parts {
            graphs: GraphStore::new(queue.clone()),
            beats: GroupCommit::spawn(queue.clone(), |queue, beats| async move {
                queue.renew(&beats).await
            }),
            demands: GroupCommit::spawn(queue.clone(), |queue, demands| async move {
                queue.lease(demands).await
            }),
            endings: GroupCommit::spawn(
                queue.clone(),
                |queue, reports: Vec<Vec<Ending>>| async move {
                    let answers = vec![(); reports.len()];
                    queue
                        .end(reports.into_iter().flatten().collect())
                        .await
                        .map(|()| answers)
                },
            ),
            queue,
            arrivals: watch::Sender::new(()),
            progress: Notify::new(),
            replays: Semaphore::new(
                std::thread::available_parallelism()
                    .map_or(1, usize::from)
                    .min(4),
            ),
            trouble: Mutex::default(),
            is_closing: AtomicBool::new(false),
        }));
        if access != Access::Read {
            coordinator.mend_inherited().await?;
        }
        Ok(coordinator)
    }

    /// Describes each way in which the database breaks the queue's invariants. A sound one gives none.
    pub async fn check(&self) -> Result<Vec<String>> {
        Ok([self.0.queue.check().await?, self.flaws().await?].concat())
    }

    /// Closes the database, which leaves a SQLite file complete without its write-ahead log.
    pub async fn close(&self) {
        self.0.is_closing.store(true, Ordering::Relaxed);
        self.0.queue.database.close().await;
    }

    /// Remembers a failure of the database for `status`, and logs it once. Closing it under a call is no failure.
    pub(crate) fn note<T>(&self, result: Result<T>) -> Result<T> {
        if let Err(Error::Unavailable(why)) = &result {
            if self.0.is_closing.load(Ordering::Relaxed) {
                return Err(Error::stopping());
            }
            if self.trouble().as_ref() != Some(why) {
                tracing::warn!("{why}");
            }
            *self.0.trouble.lock().expect("never poisoned") =
                Some((tokio::time::Instant::now(), why.clone()));
        }
        result
    }

    /// The database's failure, if it has just had one. Workers repeat a failed call within this time.
    pub fn trouble(&self) -> Option<String> {
        let latest = self.0.trouble.lock().expect("never poisoned").clone();
        latest
            .filter(|(when, _)| when.elapsed() < Duration::from_secs(5))
            .map(|(_, why)| why)
    }
}

#[cfg(test)]
mod tests {
    use takeover_proto::v1::{self, coordinator_server::Coordinator as Service};
    use takeover_testbed::Backend;
    use tonic::{Code, Request};

    use super::*;

    #[tokio::test]
    async fn a_call_to_a_stopping_coordinator_blames_no_database() {
        let throwaway = takeover_testbed::Database::new(Backend::Sqlite).unwrap();
        let location = throwaway.location().parse().unwrap();
        let coordinator = Coordinator::open(&location, Policy::default())
            .await
            .unwrap();
        coordinator.close().await;
        let leave = Service::leave(&coordinator, Request::new(v1::LeaveRequest::default()));
        let status = Service::status(&coordinator, Request::new(v1::StatusRequest::default()));
        for refusal in [leave.await.unwrap_err(), status.await.unwrap_err()] {
            assert_eq!(
                (refusal.code(), refusal.message()),
                (Code::Unavailable, "the coordinator is stopping")
            );
        }
        assert_eq!(coordinator.trouble(), None);
    }
}
