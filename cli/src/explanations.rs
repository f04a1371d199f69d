//! The rows of a sweep. Those that explain its sets are computed here, from the sets that the coordinator has.

use std::sync::Arc;

use takeover_proto::{Link, v1};
use takeover_shared::{
    EXPLANATION_SECONDS, EXPLANATIONS, Instance, Row, StoredSet, Switch, UNFINISHED,
};

use crate::failure::{Failure, Result, say};

/// Stops the work on another thread when nobody waits for it any longer.
struct Stopper(Arc<Switch>);

impl Drop for Stopper {
    fn drop(&mut self) {
        self.0.stop();
    }
}

/// The first columns and the rows of a sweep in this `view`. One that is not done also shows what it has so far.
pub async fn rows_of(
    link: &Link,
    status: &v1::SweepStatus,
    view: &str,
) -> Result<(Vec<String>, Vec<Row>)> {
    let request = |rows: &str| v1::ResultsRequest {
        scope: Some(v1::results_request::Scope::Sweep(status.id)),
        rows: rows.into(),
        unfinished: status.state != "done",
        ..Default::default()
    };
    let (columns, mut rows) = link.results(&request(view)).await?;
    let Some(name) = EXPLANATIONS
        .into_iter()
        .find(|&name| name == view && status.finds_sets)
    else {
        return Ok((columns, rows));
    };
    let (stopper, mut latest) = (Stopper(Arc::default()), None::<(String, Arc<Instance>)>);
    for row in link.results(&request("sets")).await?.1 {
        let instance = match (row.text("graph_hash"), &latest) {
            (Some(hash), Some((loaded, instance))) if hash == loaded => instance.clone(),
            (Some(hash), _) => latest
                .insert((hash.into(), Arc::new(link.get_graph(hash).await?)))
                .1
                .clone(),
            (None, _) => Arc::new(StoredSet::random_graph(&row)?),
        };
        let switch = stopper.0.clone();
        let explained =
            tokio::task::spawn_blocking(move || explain(name, &row, &instance, &switch));
        rows.extend(
            explained
                .await
                .map_err(|error| Failure::Failed(error.to_string()))??,
        );
    }
    Ok((columns, rows))
}

fn explain(name: &str, row: &Row, instance: &Instance, switch: &Switch) -> Result<Vec<Row>> {
    let stored = StoredSet::of(row, instance)?;
    let explained = stored
        .on(instance)
        .explain(name, EXPLANATION_SECONDS, switch)?;
    if let Some(what) = &explained.left_out {
        say(format!(
            "{}: {what}",
            row.text("graph").unwrap_or("the random graph")
        ));
    }
    let mark = |own: Row| {
        if row.has(UNFINISHED) {
            own.with(UNFINISHED, true)
        } else {
            own
        }
    };
    let rows = explained.named(&instance.network).into_iter();
    Ok(rows
        .map(|own| mark(stored.heading.clone().and(own)))
        .collect())
}
