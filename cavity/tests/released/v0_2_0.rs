//! A program written against release 0.2.0 of `takeover-cavity` and `takeover-graph`. Add to it, but never adapt it.

use std::borrow::Cow;
use std::fmt::Debug;
use std::path::Path;

use takeover_cavity::plurality::{self, Plurality};
use takeover_cavity::{
    Cost, Error, Fault, Goal, Model, Node, Problem, Question, Regular, Replay, Rule, Threshold,
    anneal, entropy, hpr, instructions, population, rs, sample, search, survey,
};
use takeover_graph::{
    Advice, DegreeLaw, Format, Graph, GraphError, Network, ReadOptions, Table, TableRow, Weights,
    check_regular, parse, parse_table, random_graph, random_regular, read_table,
};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

fn is_shareable<T: Clone + Debug + Send + Sync>(_: &T) {}
fn is_comparable<T: Clone + Debug + PartialEq + Send + Sync>(_: &T) {}
fn is_exact<T: Clone + Debug + Eq + Send + Sync>(_: &T) {}
fn is_copied<T: Copy + Debug + Send + Sync>(_: T) {}
fn is_plain_data<T: Copy + Debug + PartialEq + Send + Sync>(_: T) {}

fn assert_affordable(cost: Cost) {
    assert!(cost.bytes < 1 << 30 && cost.work < 1000.0, "{cost:?}");
}

fn path() -> Result<Graph, GraphError> {
    Graph::from_edges(3, &[(0, 1), (1, 2)])
}

/// A node that costs so much, and is like any other in the rest.
fn costing(cost: f64) -> Node {
    let mut node = Node::default();
    node.cost = cost;
    node
}

#[test]
fn networks_have_directions_and_weights() -> Outcome {
    let mut options = ReadOptions::default();
    (options.member, options.keep_zeros) = (None::<String>, Some(false));
    (options.directed, options.weights) = (true, Some(Weights::Column("calls".to_owned())));
    let content = b"source,target,calls\na,b,0.5\nb,c,2\nc,a,0\n";
    let (network, _) = parse(content, "calls.csv", &options)?;
    assert!(network.is_directed() && network.is_weighted());
    let arcs = network.arcs();
    let links: Vec<(u32, u32, f64)> = arcs.clone().collect();
    assert_eq!(
        (arcs.count(), &links[..]),
        (2, &[(0, 1, 0.5), (1, 2, 2.0)][..])
    );
    assert_eq!(
        Network::from_links(&["a", "b", "c"], &links, true, true)?,
        network
    );
    assert!(network.to_bytes().starts_with(b"takeover network 2\n"));
    assert_eq!(Network::from_bytes(&network.to_bytes())?, network);

    options.set("weights", "")?;
    assert_eq!(options.weights, Some(Weights::Usual));
    is_exact(&Weights::Usual);
    for (option, value) in [
        ("graph_format", "edgelist"),
        ("first_row", "header"),
        ("separator", "tab"),
        ("columns", "2,3"),
        ("skip_lines", "1"),
        ("comments", "!"),
        ("names", "label"),
        ("member", "edges.csv"),
        ("zero_weights", "keep"),
    ] {
        let before = options.clone();
        options.set(option, value)?;
        assert_ne!(options, before, "{option}");
    }
    for (name, format) in [
        ("incidence", Format::Incidence),
        ("sif", Format::Sif),
        ("dl", Format::Dl),
        ("xgmml", Format::Xgmml),
    ] {
        assert_eq!(name.parse::<Format>()?, format);
    }
    Ok(())
}

#[test]
fn an_error_carries_its_advice() {
    let refusal: GraphError = check_regular(3, 101).unwrap_err();
    let advice: &Advice = refusal.advice().next().unwrap();
    assert_eq!((advice.option(), advice.value()), ("n", "100"));
    is_exact(advice);
    let worded: String = refusal.worded(|advice| format!("<{}>", advice.option()));
    assert!(worded.contains("<n>"));
}

#[test]
fn tables_are_read() -> Outcome {
    let table: Table = parse_table(b"Node;Cost\na;1,5\nb;2\n", "nodes.csv", &["node"])?;
    let columns: &[String] = table.columns();
    assert_eq!(columns, ["Node", "Cost"]);
    assert_eq!((table.column("cost"), table.rows().len()), (Some(1), 2));
    let rows = table.rows();
    let row: TableRow = rows.clone().next().unwrap();
    let cost: Cow<str> = row.decimal(1);
    assert_eq!((row.line(), row.cell(0), &*cost), (2, "a", "1.5"));
    is_exact(&table);
    is_copied(rows.last());
    assert!(read_table(Path::new("no such file"), &["node"]).is_err());
    Ok(())
}

#[test]
fn graphs_are_drawn_from_a_law_of_degrees() -> Outcome {
    let law: DegreeLaw = "3=0.5/4=0.5".parse()?;
    assert_eq!((law.shares(), law.mean()), (&[(3, 0.5), (4, 0.5)][..], 3.5));
    assert_eq!(law.to_string().parse::<DegreeLaw>()?, law);
    is_comparable(&law);
    assert_eq!(law.degree_counts(100)?, [(3, 50), (4, 50)]);
    assert_eq!(
        random_graph(&law, 100, 1u64)?.degree_counts(),
        [(3, 50), (4, 50)]
    );
    Ok(())
}

#[test]
fn rules_have_thresholds_and_tables() -> Outcome {
    let rule = "threshold:1".parse::<Rule>()?.with_threshold("50%")?;
    assert!(rule.next(false, 4, 2) && !rule.next(false, 4, 1));
    let table: Rule = "00+11".parse()?;
    assert_eq!((rule.degree(), table.degree()), (None, Some(4)));
    assert_eq!(Rule::tables(4).filter(|&other| other == table).count(), 1);
    let name: &'static str = instructions()?;
    assert!(!name.is_empty());
    Ok(())
}

#[test]
fn a_question_is_compiled_and_replayed() -> Outcome {
    let (graph, rule) = (path()?, "threshold:2".parse::<Rule>()?);
    let mut nodes = vec![costing(1.5), costing(4.0), Node::default()];
    nodes[0].start = Some(true);
    (nodes[2].rule, nodes[2].target) = (Some(Rule::default()), false);
    is_plain_data(nodes[0]);
    let question: Question = Question::new(&graph, rule, Some(2usize))
        .arcs([(0u32, 1u32, 2.0), (1, 2, 1.0)])
        .nodes(nodes)
        .hold(true)
        .goal(Goal::Budget(2.0));
    is_shareable(&question);
    let model: Model = question.clone().compile()?;
    is_shareable(&model);
    assert_eq!((model.graph(), model.nodes()), (&graph, 3));
    assert_eq!(
        (model.deadline(), model.goal()),
        (Some(2), Goal::Budget(2.0))
    );
    assert!(model.holds() && model.has_arcs() && model.is_monotone() && !model.is_plain());
    assert!(model.rule(1).next(false, 2, 2) && !model.rule(1).next(false, 2, 1));
    assert_eq!((model.cost(1), model.start(0)), (4.0, Some(true)));
    assert_eq!((model.is_target(2), model.targets()), (false, 2));
    let inputs: Vec<(usize, i64)> = model.inputs(1).collect();
    let threshold: Threshold = model.threshold(1).unwrap();
    assert_eq!(inputs, [(0, threshold.turn)]);
    assert!(threshold.own >= threshold.turn);
    is_copied(threshold);
    is_exact(&threshold);

    let set = [true, false, false];
    let history: Vec<Vec<bool>> = model.history(&set).take(2).collect();
    assert_eq!(history, [set, [true, true, false]]);
    let replay: Replay = model.replay(&set)?;
    assert!(replay.succeeds() && replay.fault.is_none());
    assert_eq!((replay.cost, replay.won, replay.steps), (1.5, 2, Some(1)));
    assert_eq!(
        (&replay.counts, &replay.state),
        (&vec![1, 2, 3], &vec![true; 3])
    );
    is_comparable(&replay);
    assert_eq!(
        model.replay(&[false; 3])?.fault,
        Some(Fault::Start { node: 0 })
    );
    assert_eq!(model.replay(&[true; 3])?.fault, Some(Fault::Budget));
    is_copied(Fault::Budget);
    is_exact(&Fault::Budget);

    assert_eq!(question.goal(Goal::Cover(0.5)).compile()?.required(), 1);
    assert_eq!(Goal::default(), Goal::All);
    is_plain_data(Goal::All);
    let plain = Model::of(&Problem::new(&graph, rule, 1));
    let fault = plain.replay(&[true, true, false])?.fault;
    assert!(plain.is_plain() && fault == Some(Fault::Goal { node: 2 }));

    // An end of the path has too few neighbours to turn.
    let mut nodes = vec![Node::default(); 3];
    nodes[2].start = Some(false);
    let refusal = Question::new(&graph, rule, None).nodes(nodes).compile();
    assert!(matches!(refusal, Err(Error::Node { node: 2, reason }) if !reason.is_empty()));
    Ok(())
}

#[test]
fn the_solvers_answer_a_model() -> Outcome {
    let graph = random_regular(4, 60, 1)?;
    let (rule, p, degrees) = (Rule::default(), 2usize, graph.degree_counts());
    let nodes = (0..60).map(|node| costing([1.0, 2.5][node % 2])).collect();
    let question = Question::new(&graph, rule, Some(p)).nodes(nodes);
    let model = question.hold(true).compile()?;

    let settings = search::Settings::new(0.01);
    assert_affordable(search::estimate(rule, None, &degrees, true, &settings)?);
    let answer: search::Answer = search::answer(&model, &settings, &())?;
    is_comparable(&answer);
    let _: (bool, u64) = (answer.by_messages, answer.iterations);
    let (set, bound): (Vec<bool>, f64) = answer.set.zip(answer.lower_bound).unwrap();
    let replay = model.replay(&set)?;
    assert!(replay.succeeds() && bound <= replay.cost);
    assert_eq!(answer.optimal, bound == replay.cost);

    let mut settings = hpr::Settings::defaults(4.0, p, 60);
    settings.iterations = 200;
    assert_affordable(hpr::estimate(rule, p, &degrees, true, &settings)?);
    assert_affordable(hpr::check(&model, &settings)?);
    let run: hpr::Run = hpr::answer(&model, &settings, &())?;
    assert!(model.replay(&run.best.unwrap().set)?.succeeds());

    let mut settings = anneal::Settings::defaults(4.0, 60);
    settings.steps = 30_000;
    assert_affordable(anneal::estimate(rule, p, &degrees, true, &settings)?);
    assert_affordable(anneal::check(&model, &settings)?);
    let run: anneal::Run = anneal::answer(&model, &settings, &())?;
    assert!(model.replay(&run.best.unwrap().set)?.succeeds());
    Ok(())
}

#[test]
fn the_solvers_serve_three_states() -> Outcome {
    let graph = random_regular(4, 100, 1)?;
    let (states, p, degrees) = (3usize, 1usize, graph.degree_counts());
    let question: Plurality = Plurality::new(&graph, states, p)?;
    is_copied(question);
    assert_eq!(question.replay(&[0u8; 100])?, [100usize; 2]);

    let settings = search::Settings::new(0.005);
    assert_affordable(plurality::search_cost(states, p, &degrees, &settings)?);
    let searched: plurality::Run = plurality::search(&question, &settings, &())?;
    let mut settings: hpr::Settings = plurality::hpr_defaults();
    settings.iterations = 200;
    assert_affordable(plurality::hpr_cost(states, p, &degrees, &settings)?);
    for run in [searched, plurality::hpr(&question, &settings, &())?] {
        is_exact(&run);
        let _: (u64, bool, usize) = (run.iterations, run.by_messages, run.mended);
        let start: plurality::Start = run.best.unwrap();
        is_exact(&start);
        let _: (&Vec<u8>, u64) = (&start.states, start.iteration);
        assert!(question.reaches_consensus(&start.states));
        assert!((start.m() - (start.winners() as f64 / 50.0 - 1.0)).abs() < 1e-12);
    }
    Ok(())
}

/// The values for two states are those of `docs/results.md` at d = 3 and p = 1.
#[test]
fn thresholds_are_found_on_regular_graphs() -> Outcome {
    let regular = Regular::new(Rule::default(), 3usize, 1usize);
    assert_eq!(
        (regular.rule, regular.d, regular.p),
        (Rule::default(), 3, 1)
    );
    is_copied(regular);
    is_exact(&regular);
    let mut three = regular;
    (three.hold, three.states) = (false, 3usize);
    assert_affordable(rs::cost_on(&three)?);
    assert!((rs::threshold_on(&three, &())?.m - 0.0294).abs() < 1e-3);

    assert_affordable(sample::cost_on(&regular)?);
    assert!((sample::threshold_on(&regular, &())?.m - 0.7594).abs() < 1e-3);

    let mut settings = population::Settings::new(1.0, population::Parisi::Tree);
    (settings.members, settings.sweeps) = (1000, 40);
    assert_affordable(population::cost_on(&regular, &settings)?);
    assert!(population::solve_on(&regular, &settings, &())?.trivial);

    let mut settings = survey::Settings::default();
    (settings.members, settings.sweeps, settings.seed) = (1000usize, 40u32, 2u64);
    is_plain_data(settings);
    assert_affordable(survey::cost(&regular, &settings)?);
    let ground: survey::GroundState = survey::ground_state(&regular, &settings, &())?;
    let (best, probes): (survey::Bound, &Vec<survey::Bound>) = (ground.best, &ground.probes);
    assert!((best.m - 0.371).abs() < 0.003 + best.m_err);
    assert!(probes[0].lambda < best.lambda);
    is_plain_data(best);
    is_comparable(&ground);
    Ok(())
}

#[test]
fn sets_are_counted_on_a_model_and_under_a_law() -> Outcome {
    // With `hold`, one step wins a pair from any of its three sets that are not empty.
    let pair = Graph::from_edges(2, &[(0, 1)])?;
    let question = Question::new(&pair, Rule::default(), Some(1)).hold(true);
    let model = question.nodes(vec![costing(1.0), costing(2.0)]).compile()?;
    let mut settings = entropy::Settings::new(1, 0.0);
    (settings.hold, settings.states) = (true, 2usize);
    assert_affordable(entropy::graph_estimate(
        &pair.degree_counts(),
        true,
        &settings,
    )?);
    assert_affordable(entropy::check_model(&model, &settings)?);
    let point: entropy::Point = entropy::on_model(&model, &settings, &())?;
    assert!((point.entropy - 3f64.ln() / 2.0).abs() < 1e-6 && (point.cost - 1.0).abs() < 1e-6);

    // The least m lies below that of a typical set.
    let (law, settings) = (
        "1=0.5/2=0.5".parse::<DegreeLaw>()?,
        entropy::Settings::new(1, 0.0),
    );
    assert_affordable(entropy::law_cost(&law, &settings)?);
    let estimate: entropy::Estimate = entropy::on_law(&law, &settings, &())?;
    let least: entropy::LawThreshold = entropy::threshold_on_law(&law, &settings, &())?;
    assert!(least.m - least.m_err <= estimate.point.m + estimate.m_err + 1e-9);
    assert_eq!(least.lambda, None::<f64>);
    is_plain_data((estimate, least));
    Ok(())
}
