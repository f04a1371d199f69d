//! The set that a job starts from.

use takeover_cavity::Error;

use crate::point::UPLOADS;
use crate::{Instance, Point};

/// What a job begins with, beside its question.
#[derive(Debug, Default)]
pub struct Origin<'a> {
    /// The set that the job names.
    pub start: Option<&'a Instance>,
    /// The state of a [`Checkpoint`](crate::Checkpoint) of the same job.
    pub state: Option<String>,
}

impl Point {
    /// The parameter that names its set, and that set's hash.
    pub(crate) fn upload(&self) -> Option<(&'static str, &str)> {
        UPLOADS
            .into_iter()
            .find_map(|name| Some((name, self.option(name).as_str()?)))
    }

    /// Refuses a set that is known to be for another graph.
    pub(crate) fn check_start(&self) -> Result<(), Error> {
        let is_foreign = self
            .start
            .as_ref()
            .is_some_and(|start| start.degree_counts != [(0, self.choices())]);
        match self.upload().filter(|_| is_foreign) {
            Some((name, _)) => Err(of_another_graph(name)),
            None => Ok(()),
        }
    }

    /// Each node's state in the start that the point names, from what was `uploaded` under its hash.
    pub(crate) fn start_in<'a>(
        &self,
        uploaded: Option<&'a Instance>,
    ) -> Result<Option<&'a [u8]>, Error> {
        let is_state = |&state: &u8| usize::from(state) < self.states();
        let fits = |states: &&[u8]| states.len() == self.choices() && states.iter().all(is_state);
        let states = uploaded.and_then(Instance::start).filter(fits);
        self.upload()
            .map(|(name, _)| states.ok_or_else(|| of_another_graph(name)))
            .transpose()
    }
}

fn of_another_graph(name: &str) -> Error {
    Error::Refused(format!(
        "`{name}` does not give each of the graph's nodes one of its states"
    ))
}
