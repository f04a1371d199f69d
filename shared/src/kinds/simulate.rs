//! The typical dynamics.

use takeover_cavity::simulate::{self, Settings};
use takeover_cavity::{Cost, Error};
use takeover_graph::Graph;

use crate::kind::Method;
use crate::parameter::{D, DEGREES, Domain, Fallback, MAGNETISATION, MAX_DEADLINE, N, RULE, SEED};
use crate::point::NO_DEADLINE;
use crate::question::HOLD;
use crate::summary::Moments;
use crate::{Instance, Kind, Origin, Outcome, Parameter, Point, Row, Switch, states};

/// The most rows of a trace. A longer run shows evenly spaced steps, and its last.
const TRACE_ROWS: usize = 1000;

pub(crate) static KIND: Kind = Kind {
    name: "simulate",
    about: "The typical dynamics: any rule on any graph, from a random start or from your set",
    example: "-d 4 -n 2000 --magnetisation 0.3..0.6:0.1 --seed 1..5",
    version: 1,
    parameters: &[
        D,
        DEGREES,
        Parameter {
            name: "p",
            help: "Steps to run, or inf to run until a state repeats",
            domain: Domain::Deadline(MAX_DEADLINE as u64),
            default: Fallback::Fixed(NO_DEADLINE),
        },
        N,
        SEED,
        RULE,
        HOLD,
        Parameter {
            name: "activity",
            help: "Chance that a node updates in a step",
            domain: Domain::Share,
            default: Fallback::Fixed("1"),
        },
        Parameter {
            name: "noise",
            help: "Chance that an update gives the opposite of what the rule says",
            domain: Domain::Chance,
            default: Fallback::Fixed("0"),
        },
        Parameter {
            help: "Magnetisation of the random start",
            default: Fallback::Fixed("0"),
            ..MAGNETISATION
        },
        Parameter {
            name: "set",
            help: "The nodes that start at +1, in the place of a random start",
            domain: Domain::Upload,
            default: Fallback::Absent,
        },
    ],
    reads_graphs: true,
    columns: &[
        "d",
        "p",
        "n",
        "runs",
        "m",
        "m_end",
        "m_end_sd",
        "consensus",
        "steps",
        "period",
    ],
    row_sets: &["trace"],
    vet: Some(|point, file| {
        simulate::check(point.question().posed(file.network.graph(), Some(file))?)
    }),
    method: Method::Trial {
        cost,
        run,
        job_columns: &[
            "d",
            "p",
            "n",
            "edges",
            "seed",
            "m",
            "m_end",
            "consensus",
            "steps",
            "period",
        ],
        pool,
    },
};

fn settings(point: &Point) -> Settings {
    let mut settings = Settings::new(point.value(MAGNETISATION.name).as_f64().unwrap_or_default());
    (settings.activity, settings.noise) = (point.real("activity"), point.real("noise"));
    settings.seed = point.seed();
    settings
}

fn cost(point: &Point) -> Result<Cost, Error> {
    point.check_start()?;
    if point.traits().steps > 0 {
        return Err(Error::Refused(
            "simulate cannot serve `step`; use verify".into(),
        ));
    }
    if point.traits().chance {
        return Err(Error::Refused(
            "simulate cannot serve a law or the column compliance of `nodes`; use verify".into(),
        ));
    }
    if let Some(degree) = point.rule().degree().filter(|_| point.law().is_some())
        && point.degree_counts().iter().any(|&(own, _)| own != degree)
    {
        let why = format!("the rule {} is for degree {degree}; give `d`", point.rule());
        return Err(Error::Refused(why));
    }
    simulate::cost(
        point.nodes(),
        point.edges(),
        point.question().deadline,
        &settings(point),
    )
}

fn run(
    point: &Point,
    graph: &Graph,
    (file, origin): (Option<&Instance>, Origin),
    switch: &Switch,
) -> Result<Outcome, Error> {
    let set = point.start_in(origin.start)?.map(states::winners);
    let question = point.question();
    let run = simulate::run(
        question.posed(graph, file)?,
        &settings(point),
        set.as_deref(),
        switch,
    )?;
    let last = run.trace.len() - 1;
    let mut row = Row::new()
        .with("m", run.trace[0])
        .with("m_end", run.trace[last])
        .with("consensus", run.consensus)
        .with("steps", run.steps)
        .with("period", run.period);
    if run.period.is_none() && question.deadline.is_none() {
        row.set("note", "the dynamics was given up before it repeated");
    }
    let spacing = last.div_ceil(TRACE_ROWS).max(1);
    let steps = (0..last).step_by(spacing).chain([last]);
    let trace = steps.map(|step| Row::new().with("step", step).with("m", run.trace[step]));
    Ok(Outcome::new(row).with_rows("trace", trace))
}

/// The means of the runs, the share that end in consensus, and the longest period.
fn pool(runs: &[Row]) -> Row {
    let moments = |column: &str| {
        let mut moments = Moments::default();
        runs.iter().for_each(|run| moments.add(run.real(column)));
        moments
    };
    let won = runs
        .iter()
        .filter(|run| run.get("consensus") == true)
        .count();
    let mut row = Row::new()
        .with("runs", runs.len())
        .with("m", moments("m").mean())
        .with("m_end", moments("m_end").mean())
        .with("m_end_sd", moments("m_end").deviation())
        .with("consensus", won as f64 / runs.len() as f64)
        .with("steps", moments("steps").mean().map(crate::amount))
        .with(
            "period",
            runs.iter().filter_map(|run| run.count("period")).max(),
        );
    if let Some(note) = runs.iter().find_map(|run| run.text("note")) {
        row.set("note", note);
    }
    row
}
