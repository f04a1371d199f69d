//! Entropy curves by the backtracking dynamical cavity method.

use serde_json::Value;
use takeover_cavity::entropy::{self, Attractor, Settings};
use takeover_cavity::{Cost, Error, Model, Question};
use takeover_graph::Graph;

use crate::kind::Method;
use crate::parameter::{D, DEGREES, Domain, Fallback, MAGNETISATION, RULE};
use crate::question::HOLD;
use crate::states::STATES;
use crate::{Instance, Invalid, Kind, Outcome, Parameter, Point, Row, Switch};

/// The most bytes that the rows of the nodes may take, which must fit one message, and those of a row beside its name.
const MOST_NODE_BYTES: usize = 12 << 20;
const ROW_BYTES: usize = 48;

pub(crate) static KIND: Kind = Kind {
    name: "entropy",
    about: "The entropy of the initial states that reach an attractor in p steps, on random regular graphs or on yours",
    example: "-d 4 -p 1..3 --lambda -1..5:0.25",
    version: 2,
    parameters: &[
        D,
        DEGREES,
        Parameter {
            name: "p",
            help: "Steps to the attractor",
            domain: Domain::Count(0, 1000),
            default: Fallback::Required,
        },
        Parameter {
            name: "c",
            help: "Length of the cycle",
            domain: Domain::Count(1, 6),
            default: Fallback::Fixed("1"),
        },
        Parameter {
            name: "attractor",
            help: "Where the path must end: consensus (all +1), or any cycle whose length divides c",
            domain: Domain::Choice(&["consensus", "any"]),
            default: Fallback::Fixed("consensus"),
        },
        RULE,
        HOLD,
        STATES,
        Parameter {
            name: "lambda",
            help: "Field against +1 nodes: an initial spin x = ±1 weighs exp(−λx)",
            domain: Domain::ANY_REAL,
            default: Fallback::Fixed("0"),
        },
        MAGNETISATION,
    ],
    reads_graphs: true,
    columns: &[
        "d",
        "p",
        "c",
        "lambda",
        "m",
        "entropy",
        "free_entropy",
        "m_attractor",
        "energy",
        "flipping",
    ],
    row_sets: &["branches", "nodes"],
    vet: Some(vet),
    method: Method::Direct { cost, run },
};

fn settings(point: &Point) -> Settings {
    let attractor = if point.text("attractor") == "any" {
        Attractor::Any
    } else {
        Attractor::Consensus
    };
    let mut settings = Settings::new(
        point.count("p"),
        point.value("lambda").as_f64().unwrap_or_default(),
    );
    settings.magnetisation = point.value(MAGNETISATION.name).as_f64();
    (settings.rule, settings.c, settings.attractor) = (point.rule(), point.count("c"), attractor);
    (settings.hold, settings.states) = (point.question().hold, point.states());
    settings
}

fn cost(point: &Point) -> Result<Cost, Error> {
    point.has_many_states()?;
    point.refuse_arcs_and_targets("entropy")?;
    if let Some(law) = point.law() {
        point.refuse_states_under_a_law()?;
        return entropy::law_cost(&law, &settings(point));
    }
    match point.graph() {
        Some(_) => entropy::graph_estimate(
            &point.degree_counts(),
            point.traits().table,
            &settings(point),
        ),
        None => entropy::cost(point.count("d"), &settings(point)),
    }
}

fn vet(point: &Point, file: &Instance) -> Result<(), Error> {
    point.refuse_arcs_and_targets("entropy")?;
    let model = model(point, file)?;
    model.map_or(Ok(()), |model| {
        entropy::check_model(&model, &settings(point)).map(drop)
    })
}

/// The model of a graph whose nodes differ.
fn model<'a>(point: &Point, file: &'a Instance) -> Result<Option<Model<'a>>, Error> {
    let (Some(table), graph) = (file.table(), file.network.graph()) else {
        return Ok(None);
    };
    let settings = settings(point);
    let mut nodes = table.nodes(graph.node_count(), settings.rule)?;
    // Where any attractor counts, no node has to be won.
    for node in &mut nodes {
        node.target = settings.attractor == Attractor::Consensus;
    }
    let question = Question::new(graph, settings.rule, Some(settings.p));
    question
        .nodes(nodes)
        .hold(settings.hold)
        .compile()
        .map(Some)
}

fn run(point: &Point, file: Option<&Instance>, switch: &Switch) -> Result<Outcome, Error> {
    let found = match (file, point.law()) {
        (Some(file), _) => on_graph(point, file, switch),
        (None, Some(law)) => entropy::on_law(&law, &settings(point), switch)
            .map(|found| Outcome::new(row(point, &found.point).with("m_err", found.m_err))),
        (None, None) => on_ensemble(point, switch),
    };
    match found {
        // The request passed its check, so this is an answer: no initial state ends so.
        Err(why @ Error::Refused(_)) => {
            Ok(Outcome::new(Row::new().with("note", Invalid::from(why).0)))
        }
        other => other,
    }
}

fn row(point: &Point, found: &entropy::Point) -> Row {
    let mut row = Row::new();
    if point.value("lambda").is_null() {
        row.set("lambda", found.lambda);
    }
    row.with("m", found.m)
        .with("entropy", found.entropy)
        .with("free_entropy", found.free_entropy)
        .with("m_attractor", found.m_attractor)
        .with("energy", found.energy)
        .with("flipping", found.flipping)
}

fn on_ensemble(point: &Point, switch: &Switch) -> Result<Outcome, Error> {
    let branches = entropy::branches(point.count("d"), &settings(point), switch)?;
    let describe = |found: &entropy::Point| {
        row(point, found)
            .with("stability", found.stability)
            .with("susceptibility", found.susceptibility)
    };
    let numbered = (1..).zip(&branches);
    let rows =
        numbered.map(|(number, found)| Row::new().with("branch", number).and(describe(found)));
    Ok(Outcome::new(describe(&branches[0])).with_rows("branches", rows))
}

fn on_graph(point: &Point, file: &Instance, switch: &Switch) -> Result<Outcome, Error> {
    let (graph, model) = (file.network.graph(), model(point, file)?);
    let (found, marginals) = match &model {
        Some(model) => entropy::marginals_on_model(model, &settings(point), switch)?,
        None => entropy::marginals_on_graph(graph, &settings(point), switch)?,
    };
    let name = |node: usize| file.network.name(node).to_string();
    let bytes: usize = (0..graph.node_count())
        .map(|node| ROW_BYTES + Value::from(name(node)).to_string().len())
        .sum();
    let fits = bytes <= MOST_NODE_BYTES;
    let notes = [
        has_loops(graph).then_some("the graph has loops, so this is the Bethe approximation"),
        (!fits).then_some("the graph is too large for its nodes' marginals to be kept"),
    ];
    let (notes, mut summary) = (Vec::from_iter(notes.into_iter().flatten()), Row::new());
    if !notes.is_empty() {
        summary.set("note", notes.join("; "));
    }
    summary = summary.and(row(point, &found));
    if model.is_some() {
        summary.set("cost", found.cost * point.nodes() as f64);
    }
    let kept = marginals.into_iter().enumerate().filter(|_| fits);
    let rows = kept.map(|(node, marginal)| {
        Row::new()
            .with("node", name(node))
            .with("marginal", marginal)
    });
    Ok(Outcome::new(summary).with_rows("nodes", rows))
}

/// Whether any edge is left when leaves are cut off, again and again.
fn has_loops(graph: &Graph) -> bool {
    let mut degrees: Vec<_> = (0..graph.node_count())
        .map(|node| graph.degree(node))
        .collect();
    let mut leaves: Vec<_> = (0..graph.node_count())
        .filter(|&node| degrees[node] == 1)
        .collect();
    while let Some(leaf) = leaves.pop() {
        for other in graph.neighbours(leaf).iter().map(|&other| other as usize) {
            degrees[other] = degrees[other].saturating_sub(1);
            leaves.extend((degrees[other] == 1).then_some(other));
        }
    }
    degrees.iter().any(|&degree| degree > 1)
}
