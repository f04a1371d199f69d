//! Group commit: the calls that arrive while one transaction runs share the next.

use tokio::sync::{mpsc, oneshot};

use crate::error::{Error, Result};

/// The most calls in one transaction, and the most that wait for the next.
const MOST_CALLS: usize = 1024;

/// The door to a task that applies one transition to many calls at a time.
pub(crate) struct GroupCommit<In, Out>(mpsc::Sender<Message<In, Out>>);

enum Message<In, Out> {
    Call(In, oneshot::Sender<Result<Out>>),
    /// Dropped once the calls before it have been answered.
    Barrier(oneshot::Sender<()>),
}

impl<In: Send + 'static, Out: Send + 'static> GroupCommit<In, Out> {
    /// `apply` gives one answer for each call, in order.
    pub fn spawn<S, F>(state: S, apply: impl Fn(S, Vec<In>) -> F + Send + 'static) -> Self
    where
        S: Clone + Send + 'static,
        F: Future<Output = Result<Vec<Out>>> + Send,
    {
        let (door, mut calls) = mpsc::channel(MOST_CALLS);
        tokio::spawn(async move {
            let mut batch = Vec::new();
            while calls.recv_many(&mut batch, MOST_CALLS).await > 0 {
                let (mut inputs, mut callers, mut barriers) = (Vec::new(), Vec::new(), Vec::new());
                for message in batch.drain(..) {
                    match message {
                        // A caller that has gone must not be granted a lease.
                        Message::Call(_, caller) if caller.is_closed() => {}
                        Message::Call(input, caller) => {
                            inputs.push(input);
                            callers.push(caller);
                        }
                        Message::Barrier(barrier) => barriers.push(barrier),
                    }
                }
                if inputs.is_empty() {
                    continue;
                }
                match apply(state.clone(), inputs).await {
                    Ok(answers) => callers
                        .into_iter()
                        .zip(answers)
                        .for_each(|(to, answer)| drop(to.send(Ok(answer)))),
                    Err(error) => callers
                        .into_iter()
                        .for_each(|to| drop(to.send(Err(error.clone())))),
                }
            }
        });
        Self(door)
    }

    /// Returns once every call that has arrived so far has been answered.
    pub async fn catch_up(&self) {
        let (barrier, passed) = oneshot::channel();
        let _ = self.0.send(Message::Barrier(barrier)).await;
        let _ = passed.await;
    }

    /// Returns once the transaction that holds this call has committed.
    pub async fn call(&self, input: In) -> Result<Out> {
        let (caller, answer) = oneshot::channel();
        self.0
            .send(Message::Call(input, caller))
            .await
            .map_err(|_| Error::stopping())?;
        answer.await.map_err(|_| Error::stopping())?
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::time::Duration;

    use super::*;

    #[tokio::test]
    async fn catching_up_waits_for_the_calls_that_came_before() {
        let applied = Arc::new(AtomicUsize::new(0));
        let group = GroupCommit::spawn(applied.clone(), |applied, calls: Vec<()>| async move {
            tokio::time::sleep(Duration::from_millis(20)).await;
            applied.fetch_add(calls.len(), Ordering::Relaxed);
            Ok(calls)
        });
        let seen = async {
            group.catch_up().await;
            applied.load(Ordering::Relaxed)
        };
        let answers = tokio::join!(biased; group.call(()), group.call(()), seen);
        assert_eq!(answers, (Ok(()), Ok(()), 2));
    }
}
