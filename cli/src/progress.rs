//! Waiting for a coordinator or a sweep, in view of the user.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use takeover_proto::{Link, is_transient, v1};
use takeover_shared::{Best, span};

use crate::failure::{Failure, Result, say};

/// How often a line is written where there is no terminal for a bar, and how long a reason to wait must have lasted.
const LINE_EVERY: Duration = Duration::from_secs(30);
const REASON_AFTER: Duration = Duration::from_secs(3);

/// The pause between two looks at a sweep that is about to end.
const LAST_PAUSE: Duration = Duration::from_millis(100);

/// How long a coordinator may take to start. A wrong address is reported no sooner.
const STARTS_WITHIN: Duration = Duration::from_secs(10);

/// Makes sure that a coordinator answers and takes the credentials. A script may have started it just now.
pub async fn await_coordinator(link: &Link) -> Result<()> {
    let (start, mut has_said) = (Instant::now(), false);
    loop {
        let Err(status) = link.probe().await else {
            return Ok(());
        };
        let may_be_starting = is_transient(&status) && !status.message().contains("certificate");
        if !may_be_starting || start.elapsed() > STARTS_WITHIN {
            return Err(status.into());
        }
        if start.elapsed() > REASON_AFTER / 3 && !std::mem::replace(&mut has_said, true) {
            say(format!(
                "waiting up to {STARTS_WITHIN:?} for a coordinator to start"
            ));
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}

/// One sweep's status, with the coordinator's own trouble among its reasons to wait.
pub async fn status_of(link: &Link, sweep: i64) -> Result<v1::SweepStatus, tonic::Status> {
    let request = v1::StatusRequest { sweep: Some(sweep) };
    let mut reply = link
        .call(|mut client| async move { client.status(request).await })
        .await?;
    let mut status = reply
        .sweeps
        .pop()
        .ok_or_else(|| tonic::Status::not_found(format!("there is no sweep {sweep}")))?;
    status.waiting.extend(reply.trouble);
    Ok(status)
}

/// Follows the sweep to its end, with a bar or with lines on standard error.
pub async fn wait(link: &Link, sweep: i64) -> Result<v1::SweepStatus> {
    let style = ProgressStyle::with_template("{elapsed_precise} [{bar:20}] {wide_msg}")
        .expect("the template is valid");
    let bar = ProgressBar::new(1000)
        .with_style(style.progress_chars("=> "))
        .with_finish(indicatif::ProgressFinish::AndClear);
    let start = Instant::now();
    let mut last_line = start;
    let (mut reasons, mut reasons_since) = (Vec::new(), Some(start));
    let show = |progress: &Progress| {
        bar.set_position((progress.share * 1000.0) as u64);
        bar.set_message(progress.counts.clone());
        if bar.is_hidden() && last_line.elapsed() >= LINE_EVERY {
            say(&progress.counts);
            last_line = Instant::now();
        }
        if progress.reasons != reasons {
            (reasons, reasons_since) = (progress.reasons.clone(), Some(Instant::now()));
        }
        if reasons_since
            .take_if(|since| since.elapsed() >= REASON_AFTER)
            .is_some()
        {
            bar.suspend(|| {
                reasons
                    .iter()
                    .for_each(|reason| say(format!("waiting: {reason}")))
            });
        }
    };
    follow(link, sweep, show).await
}

/// How far a sweep has come.
#[derive(Debug, Clone, Default)]
pub struct Progress {
    /// The share of its work that is done.
    pub share: f64,
    /// Its jobs, the time left and the best sets of its running searches, in words.
    pub counts: String,
    /// Why it waits, if it does.
    pub reasons: Vec<String>,
}

/// Waits until the sweep has ended, through any restarts of its coordinator.
pub async fn follow(
    link: &Link,
    sweep: i64,
    mut show: impl FnMut(&Progress),
) -> Result<v1::SweepStatus> {
    let (start, mut progress) = (Instant::now(), Progress::default());
    loop {
        let (asked, mut longest_pause) = (Instant::now(), Duration::from_secs(1));
        progress.reasons = match status_of(link, sweep).await {
            Ok(status) if status.state != "running" => return Ok(status),
            Ok(status) => {
                (progress.share, progress.counts) = (status.progress, describe(&status));
                // A search with a time limit ends on the second, and its rows should not wait.
                if let Some(left) = status.seconds_left.filter(|left| (0.0..4.0).contains(left)) {
                    longest_pause = Duration::from_secs_f64(left / 4.0).max(LAST_PAUSE);
                }
                status.waiting
            }
            Err(status) if is_transient(&status) => vec![status.message().to_owned()],
            Err(refusal) => return Err(Failure::from(refusal)),
        };
        show(&progress);
        // Quick at first, for a sweep that is done already. Counting a huge one takes the database a while.
        let pause = (start.elapsed() / 20).clamp(Duration::from_millis(15), longest_pause);
        tokio::time::sleep(pause.max(asked.elapsed().min(Duration::from_secs(1)) * 10)).await;
    }
}

fn describe(status: &v1::SweepStatus) -> String {
    let jobs = status.queued + status.running + status.done + status.failed;
    let failed = if status.failed > 0 {
        format!(", {} failed", status.failed)
    } else {
        String::new()
    };
    let left = status
        .seconds_left
        .map(|seconds| format!(", about {} left", span(seconds)))
        .unwrap_or_default();
    let best = status
        .best
        .iter()
        .map(|&best| format!("; {}", Best::from(best)));
    let best: String = best.collect();
    format!(
        "{} of {jobs} jobs done, {} running{failed}{left}{best}",
        status.done, status.running
    )
}
