//! Between messages and the shared vocabulary.

use takeover_shared::{Best, GraphFile, Invalid, Job, Outcome, Row, Spec};

use crate::v1;

impl From<GraphFile> for v1::GraphFile {
    fn from(
        GraphFile {
            hash,
            name,
            nodes,
            incentives,
            step_length,
            window,
        }: GraphFile,
    ) -> Self {
        Self {
            hash,
            name,
            nodes,
            incentives,
            step_length,
            window,
        }
    }
}

impl From<v1::GraphFile> for GraphFile {
    fn from(
        v1::GraphFile {
            hash,
            name,
            nodes,
            incentives,
            step_length,
            window,
        }: v1::GraphFile,
    ) -> Self {
        Self {
            hash,
            name,
            nodes,
            incentives,
            step_length,
            window,
        }
    }
}

impl From<Spec> for v1::Study {
    fn from(
        Spec {
            kind,
            name,
            parameters,
            graphs,
            start,
        }: Spec,
    ) -> Self {
        let graphs = graphs.into_iter().map(Into::into).collect();
        Self {
            kind,
            name,
            parameters: parameters.into_iter().collect(),
            graphs,
            start: start.map(Into::into),
        }
    }
}

impl From<v1::Study> for Spec {
    fn from(study: v1::Study) -> Self {
        let graphs = study.graphs.into_iter().map(Into::into).collect();
        Self {
            kind: study.kind,
            name: study.name,
            parameters: study.parameters.into_iter().collect(),
            graphs,
            start: study.start.map(Into::into),
        }
    }
}

impl From<Best> for v1::Best {
    fn from(
        Best {
            cost,
            lower_bound,
            won,
        }: Best,
    ) -> Self {
        Self {
            cost,
            lower_bound,
            won,
        }
    }
}

impl From<v1::Best> for Best {
    fn from(
        v1::Best {
            cost,
            lower_bound,
            won,
        }: v1::Best,
    ) -> Self {
        Self {
            cost,
            lower_bound,
            won,
        }
    }
}

impl v1::Outcome {
    /// The message for a job's outcome.
    pub fn new(job: &Job, outcome: &Outcome) -> Self {
        Self {
            kind: job.kind().name.to_owned(),
            parameters: job.to_json(),
            summary: outcome.summary.to_json(),
            detail: serde_json::to_string(&outcome.detail).expect("the keys are strings"),
            seconds: outcome.seconds,
            version: job.kind().version,
        }
    }
}

impl TryFrom<&v1::Outcome> for Outcome {
    type Error = Invalid;

    fn try_from(message: &v1::Outcome) -> Result<Self, Invalid> {
        let unreadable = |error| Invalid(format!("the result is unreadable: {error}"));
        if !(message.seconds.is_finite() && message.seconds >= 0.0) {
            return Err(Invalid(format!(
                "a job cannot have taken {} seconds",
                message.seconds
            )));
        }
        Ok(Self {
            summary: Row::from_json(&message.summary).map_err(unreadable)?,
            detail: serde_json::from_str(&message.detail).map_err(unreadable)?,
            seconds: message.seconds,
        })
    }
}
