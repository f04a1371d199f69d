//! Results from before a method changed. They stay in view until a newer result for the same point replaces them.

use std::collections::HashSet;

use takeover_shared::{Graphs, Job, Kind, Outcome, Outcomes, Row, Study};

use crate::error::Result;

/// A finished job as the database holds it.
pub(crate) struct Stored {
    pub kind: &'static Kind,
    pub version: u32,
    pub parameters: String,
    pub summary: String,
    pub seconds: f64,
}

impl Stored {
    pub fn job(&self, graphs: &Graphs) -> Result<Job> {
        Ok(Job::stored(
            self.kind,
            self.version,
            &self.parameters,
            graphs,
        )?)
    }

    pub fn has_its_graph_among(&self, graphs: &Graphs) -> bool {
        Job::graph_in(&self.parameters).is_none_or(|hash| graphs.contains_key(&hash))
    }

    pub fn outcome(&self) -> Outcome {
        let summary = Row::from_json(&self.summary);
        Outcome {
            summary: summary.unwrap_or_else(|_| Row::new().with("note", "unreadable")),
            seconds: self.seconds,
            ..Outcome::default()
        }
    }
}

/// The newest result for each point of one kind, sorted by the parameters.
///
/// The jobs show their version unless all are of this build's.
pub(crate) fn newest(mut stored: Vec<Stored>, graphs: &Graphs) -> Result<Vec<(Job, Stored)>> {
    let is_current = |stored: &Stored| stored.version == stored.kind.version;
    if !stored.iter().all(is_current) {
        stored.sort_by(|a, b| (&a.parameters, b.version).cmp(&(&b.parameters, a.version)));
        stored.dedup_by(|older, newer| older.parameters == newer.parameters);
    }
    let shows_versions = !stored.iter().all(is_current);
    let mut jobs = Vec::with_capacity(stored.len());
    for stored in stored {
        let version = shows_versions.then_some(stored.version);
        jobs.push((stored.job(graphs)?.of_version(version), stored));
    }
    jobs.sort_by(|(one, _), (other, _)| one.cmp_parameters(other));
    Ok(jobs)
}

/// Those of an old sweep's `members` that this build does not find in its `studies`, kind by kind.
///
/// That happens where a default has changed, or a search in rounds now takes another path.
pub(crate) fn strays(
    members: &[Stored],
    studies: &[Study],
    known: &Outcomes,
    graphs: &Graphs,
) -> Result<Vec<Vec<(Job, Outcome)>>> {
    if members.is_empty() {
        return Ok(Vec::new());
    }
    let jobs = studies.iter().flat_map(|study| study.jobs(known));
    let found: HashSet<_> = jobs.map(|(job, _)| job.key()).collect();
    let mut kinds: Vec<Vec<(Job, Outcome)>> = Vec::new();
    for stored in members {
        let job = stored.job(graphs)?;
        if found.contains(&job.key()) {
            continue;
        }
        let is_alike = |jobs: &&mut Vec<(Job, _)>| jobs[0].0.kind().name == stored.kind.name;
        match kinds.iter_mut().find(is_alike) {
            Some(jobs) => jobs.push((job, stored.outcome())),
            None => kinds.push(vec![(job, stored.outcome())]),
        }
    }
    Ok(kinds)
}
