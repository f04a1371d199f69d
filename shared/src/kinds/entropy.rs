//! Entropy curves by the backtracking dynamical cavity method.

use takeover_cavity::Error;
use takeover_cavity::entropy::{self, Attractor, Settings};
use takeover_graph::Graph;

use crate::kind::Method;
use crate::parameter::{D, Domain, Fallback, RULE};
use crate::{Job, Kind, Outcome, Parameter, Row, Switch};

pub(crate) static KIND: Kind = Kind {
    name: "entropy",
    about: "The entropy of the initial states that reach an attractor in p steps, on random regular graphs or on yours",
    example: "-d 4 -p 1..3 --lambda -1..5:0.25",
    version: 1,
    parameters: &[
        D,
        Parameter {
            name: "p",
            help: "Steps to the attractor",
            domain: Domain::Count(0, 1000),
            default: Fallback::Required,
        },
        Parameter {
            name: "c",
            help: "Length of the cycle",
            domain: Domain::Count(1, 1000),
            default: Fallback::Fixed("1"),
        },
        Parameter {
            name: "attractor",
            help: "Where the path must end: consensus (all +1), or any cycle whose length divides c",
            domain: Domain::Choice(&["consensus", "any"]),
            default: Fallback::Fixed("consensus"),
        },
        RULE,
        Parameter {
            name: "lambda",
            help: "Field against +1 nodes: an initial spin x = ±1 weighs exp(−λx)",
            domain: Domain::ANY_REAL,
            default: Fallback::Fixed("0"),
        },
    ],
    reads_graphs: true,
    columns: &["d", "p", "c", "lambda", "m", "entropy", "free_entropy", "m_attractor", "energy", "flipping"],
    row_sets: &[],
    method: Method::Direct {
        cost: |job| match job.graph() {
            Some(_) => entropy::graph_cost(&job.degree_counts(), &settings(job)),
            None => entropy::cost(job.count("d"), &settings(job)),
        },
        run,
    },
};

fn settings(job: &Job) -> Settings {
    let attractor = if job.text("attractor") == "any" { Attractor::Any } else { Attractor::Consensus };
    let mut settings = Settings::new(job.count("p"), job.real("lambda"));
    (settings.rule, settings.c, settings.attractor) = (job.rule(), job.count("c"), attractor);
    settings
}

fn run(job: &Job, graph: Option<&Graph>, switch: &Switch) -> Result<Outcome, Error> {
    let point = match graph {
        Some(graph) => entropy::on_graph(graph, &settings(job), switch),
        None => entropy::on_ensemble(job.count("d"), &settings(job), switch),
    };
    Ok(Outcome::new(match point {
        // The request passed its check, so this is an answer: no initial state ends so.
        Err(Error::Refused(why)) => Row::new().with("note", why),
        other => other.map(|point| {
            Row::new()
                .with("m", point.m)
                .with("entropy", point.entropy)
                .with("free_entropy", point.free_entropy)
                .with("m_attractor", point.m_attractor)
                .with("energy", point.energy)
                .with("flipping", point.flipping)
        })?,
    }))
}
