//! How a job is costed, run and checked.

use std::time::Instant;

use takeover_cavity::{Control, Error};

use crate::kind::Method;
use crate::{Instance, Invalid, Job, Origin, Outcome, Row, Switch, Workload, solver};

impl Job {
    /// What the job needs, or why no method can serve it.
    pub fn cost(&self) -> Result<Workload, Invalid> {
        let mut graph = 0;
        let mut checked = Ok(());
        if self.kind().pools_seeds() {
            graph = solver::graph_bytes(self)?;
        }
        if self.kind().finds_sets() {
            checked = solver::check_regular_question(self);
        }
        let workload = checked.and_then(|()| match self.kind().method {
            Method::Direct { cost, .. }
            | Method::Solver { cost, .. }
            | Method::Trial { cost, .. } => cost(self).map(Into::into),
            Method::Anytime { needs, .. } => needs(self).map(|needs| Workload {
                longest_round: Some(needs.longest_round),
                is_timed: self.time_limit().is_some(),
                ..needs.cost.into()
            }),
            Method::Rounds(_) => Err(self.not_for_workers()),
        });
        let workload =
            workload.map_err(|error| Invalid(format!("{self}: {}", Invalid::from(error))))?;
        Ok(Workload {
            bytes: workload.bytes.saturating_add(graph),
            ..workload
        })
    }

    /// Refuses a job that has no answer on the user's files, or that its method cannot serve there.
    pub(crate) fn vet(&self, file: &Instance) -> Result<(), Invalid> {
        let vetted = self.kind().vet.map_or(Ok(()), |vet| vet(self, file));
        vetted.map_err(|error| Invalid(format!("{self}: {}", file.explain(error))))
    }

    /// Runs the job on the current rayon pool. `file` is the user's graph, if the job has one.
    ///
    /// A method that does not converge gives an outcome that says so, since another attempt would do no better.
    pub fn run(&self, file: Option<&Instance>, switch: &Switch) -> Result<Outcome, Error> {
        self.run_from(Origin::default(), file, switch)
    }

    /// As [`run`](Self::run), for a job that may start from a set or go on from a checkpoint.
    pub fn run_from(
        &self,
        origin: Origin,
        file: Option<&Instance>,
        switch: &Switch,
    ) -> Result<Outcome, Error> {
        switch.step(0.0)?;
        let start = Instant::now();
        let outcome = match self.kind().method {
            Method::Direct { run, .. } => run(self, file, switch),
            Method::Solver { solve, .. } => {
                solver::run(self, file, switch, |model| solve(self, model, switch))
            }
            Method::Anytime { solve, found, .. } => {
                switch.follow(self, start, found);
                solver::run(self, file, switch, |model| {
                    solve(self, model, origin, start.elapsed(), switch)
                })
            }
            Method::Trial { run, .. } => {
                solver::with_graph(self, file, |graph| run(self, graph, (file, origin), switch))
            }
            Method::Rounds(_) => Err(self.not_for_workers()),
        };
        let mut outcome = match outcome {
            Err(Error::NotConverged(why)) => {
                let why = Invalid::from(Error::Refused(why));
                Outcome::new(Row::new().with("note", format!("not converged: {why}")))
            }
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => {
                let why = match file {
                    Some(file) => file.explain(error),
                    None => error.into(),
                };
                return Err(Error::Refused(why.0));
            }
            Ok(outcome) => outcome,
        };
        // The views know the edges of every other graph, and cannot work out these.
        if self.kind().pools_seeds() && self.law().is_some() {
            outcome.summary.set("edges", self.edges());
        }
        Ok(Outcome {
            seconds: outcome.seconds + start.elapsed().as_secs_f64(),
            ..outcome
        })
    }

    /// Checks what can be checked of a worker's outcome: a claimed set is replayed, in a few worlds if there are many.
    pub fn check(&self, file: Option<&Instance>, outcome: &Outcome) -> Result<(), Invalid> {
        if self.kind().finds_sets() {
            solver::replay(self, file, outcome)
        } else {
            Ok(())
        }
    }

    /// The outcome of a search that has not ended, with its set scored on a few fresh worlds if there is chance.
    pub fn scored_so_far(
        &self,
        file: Option<&Instance>,
        outcome: Outcome,
    ) -> Result<Outcome, Invalid> {
        match self.kind().finds_sets() && self.is_uncertain() {
            true => Ok(solver::scored_so_far(self, file, outcome)?),
            false => Ok(outcome),
        }
    }

    fn not_for_workers(&self) -> Error {
        Error::Refused(format!(
            "{} plans jobs of other kinds and is none itself",
            self.kind().name
        ))
    }
}
