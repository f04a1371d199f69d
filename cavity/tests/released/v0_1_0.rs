//! A program written against release 0.1.0 of `takeover-cavity` and `takeover-graph`. Add to it, but never adapt it.

use std::collections::HashSet;
use std::path::Path;

use takeover_cavity::{
    Cancelled, Control, Cost, Error, Problem, Rule, Solution, anneal, entropy, hpr, population, rs,
    rsb, sample, search,
};
use takeover_graph::{
    FirstRow, Format, Graph, GraphError, MAX_NODES, Network, Notes, ReadOptions, check_regular,
    decode_text, parse, random_regular, read,
};

type Outcome = Result<(), Box<dyn std::error::Error + Send + Sync>>;

struct Stop;

impl Control for Stop {
    fn step(&self, _done: f64) -> Result<(), Cancelled> {
        Err(Cancelled)
    }
}

fn is_plain_data<T: Copy + std::fmt::Debug + Send + Sync>(_: T) {}

fn assert_affordable(
    Cost {
        bytes,
        work,
        threads,
    }: Cost,
) {
    let limit = Cost {
        bytes: 1 << 30,
        work: 100.0,
        threads: 1024,
    };
    assert!(bytes < limit.bytes && work < limit.work && threads < limit.threads);
}

#[test]
fn graphs_are_built_read_and_written() -> Outcome {
    let graph = Graph::from_edges(3, &[(0, 1), (1, 2)])?;
    assert_eq!(
        (graph.node_count(), graph.edge_count(), graph.degree(1)),
        (3, 2, 2)
    );
    assert_eq!(graph.neighbours(1), [0u32, 2]);
    assert_eq!(graph.edges().collect::<Vec<(u32, u32)>>(), [(0, 1), (1, 2)]);
    assert_eq!(graph.degree_counts(), [(1, 2), (2, 1)]);
    assert_eq!(Network::numbered(graph.clone()).name(2), "2");
    let refusal: GraphError = check_regular(3, MAX_NODES + 2).unwrap_err();
    assert_eq!(refusal.clone(), refusal);

    let mut options = ReadOptions::default();
    options.format = Some("edgelist".parse::<Format>()?);
    options.first_row = Some(FirstRow::Header);
    options.separator = Some(';');
    options.columns = Some(["u".to_owned(), "v".to_owned()]);
    options.skip_lines = 1;
    options.comments = Some("!".to_owned());
    options.labels = None::<bool>;
    let (network, notes): (Network, Notes) = parse(b"title\nu;v\na;b\nb;c\n", "g.csv", &options)?;
    assert!(notes.to_string().contains(&Format::EdgeList.to_string()));
    assert_eq!((network.graph(), network.find("c")), (&graph, Some(2)));
    assert_eq!(Network::from_bytes(&network.to_bytes())?, network);
    assert!(network.to_bytes().starts_with(b"takeover network 1\n"));

    let (mut set, mut edges) = (Vec::new(), Vec::new());
    network.write_set(&[true, false, true], &mut set)?;
    network.write_edge_list(&mut edges)?;
    assert_eq!(network.parse_set(&set)?, [true, false, true]);
    assert!(decode_text(&edges)?.ends_with("a b\nb c\n"));
    let missing = Path::new("no such file");
    assert!(read(missing, &options).is_err() && network.read_set(missing).is_err());

    use Format::*;
    is_plain_data([AdjacencyList, AdjacencyMatrix, MatrixMarket, Metis, Dimacs]);
    is_plain_data([Pajek, Gml, GraphMl, Gexf, Json]);
    is_plain_data([FirstRow::Counts, FirstRow::Edge]);
    Ok(())
}

#[test]
fn the_solvers_answer_a_problem() -> Outcome {
    let graph = random_regular(4, 60, 1)?;
    let (rule, p, degrees) = (Rule::default(), 2usize, graph.degree_counts());
    let problem = Problem {
        graph: &graph,
        rule,
        p,
    };
    is_plain_data((problem, Problem::new(&graph, rule, p)));
    assert!(HashSet::from([rule]).contains(&"majority".parse::<Rule>()?) && rule.next(false, 4, 3));
    let all = Solution {
        set: vec![true; 60],
        iteration: 0u64,
    };
    assert_eq!((all.positives(), all.m()), (60, 1.0));
    assert_eq!(problem.replay(&all.set), [60usize; 3]);
    assert_eq!(problem.step(&all.set), all.set);

    let mut settings = search::Settings::new(1.0);
    (settings.effort, settings.seed) = (0.01, 2u64);
    is_plain_data(settings);
    assert_affordable(search::cost(rule, p, &degrees, &settings)?);
    let run: search::Run = search::solve(&problem, &settings, &())?;
    let _: (bool, u64) = (run.by_messages, run.iterations);
    assert!(problem.reaches_consensus(&run.best.set) && run.lower_bound <= run.best.positives());
    assert_eq!(
        search::solve(&problem, &settings, &Stop),
        Err(Error::Cancelled)
    );

    let mut settings = hpr::Settings::defaults(4.0, p, 60);
    let _: [f64; 4] = [
        settings.lambda,
        settings.damping,
        settings.pi,
        settings.gamma,
    ];
    (settings.iterations, settings.seed) = (50u32, 2u64);
    (settings.stop_at_first, settings.mend) = (false, true);
    is_plain_data(settings);
    assert_affordable(hpr::cost(rule, p, &degrees, &settings)?);
    let run: hpr::Run = hpr::solve(&problem, &settings, &())?;
    let first: &hpr::TracePoint = &run.trace[0];
    let _: (u32, f64, f64) = (first.iteration, first.m, first.change);
    let _: (usize, u32, Vec<(usize, f64)>) = (run.mended, run.iterations, run.times);
    assert!(
        run.best
            .is_none_or(|best| problem.reaches_consensus(&best.set))
    );

    let mut settings = anneal::Settings::defaults(4.0, 60);
    let _: ([(f64, f64); 2], f64) = ([settings.a, settings.b], settings.alpha);
    (settings.steps, settings.seed, settings.mend) = (5000u64, 2u64, true);
    is_plain_data(settings);
    assert_affordable(anneal::cost(rule, p, &degrees, &settings)?);
    let run: anneal::Run = anneal::solve(&problem, &settings, &())?;
    let _: (usize, u64) = (run.mended, run.steps);
    assert!(
        run.best
            .is_none_or(|best| problem.reaches_consensus(&best.set))
    );
    Ok(())
}

/// The values are those of `docs/results.md` at d = 3 and p = 1.
#[test]
fn the_thresholds_are_found() -> Outcome {
    let rule = Rule::default();
    assert_affordable(rs::cost(rule, 3, 1)?);
    let symmetric: rs::Threshold = rs::threshold(rule, 3, 1, &())?;
    assert!((symmetric.m - 0.369).abs() < 1e-3);
    assert!(matches!(rs::cost(rule, 3, 0), Err(Error::Refused(why)) if !why.is_empty()));

    assert_affordable(sample::cost(rule, 3, 1)?);
    let sampling: sample::Threshold = sample::threshold(rule, 3, 1, &())?;
    let _: (f64, &Vec<(f64, f64)>) = (sampling.entropy, &sampling.mixed);
    assert!((sampling.m - 0.7594).abs() < 1e-3);

    let mut settings = entropy::Settings::new(2, 0.0);
    (settings.rule, settings.p, settings.c) = (rule, 1usize, 1usize);
    (settings.attractor, settings.lambda) = (entropy::Attractor::Consensus, symmetric.lambda);
    is_plain_data((settings, entropy::Attractor::Any));
    assert_affordable(entropy::cost(3, &settings)?);
    let point: entropy::Point = entropy::on_ensemble(3, &settings, &())?;
    let _: [f64; 4] = [
        point.free_entropy,
        point.m_attractor,
        point.energy,
        point.flipping,
    ];
    assert!(point.entropy.abs() < 1e-6 && (point.m - symmetric.m).abs() < 1e-6);
    let pair = Graph::from_edges(2, &[(0, 1)])?;
    assert_affordable(entropy::graph_cost(&pair.degree_counts(), &settings)?);
    assert!(entropy::on_graph(&pair, &settings, &())?.m > 0.999);

    let mut settings = population::Settings::new(0.0, population::Parisi::Static);
    (settings.lambda, settings.r) = (1.0, population::Parisi::Tree);
    (settings.members, settings.sweeps, settings.seed) = (1000usize, 40u32, 2u64);
    is_plain_data((settings, population::Parisi::Reweighted(0.5)));
    assert_affordable(population::cost(rule, 3, 1, &settings)?);
    let point: population::Point = population::solve(rule, 3, 1, &settings, &())?;
    let _: [f64; 5] = [
        point.r,
        point.m,
        point.m_err,
        point.entropy,
        point.entropy_err,
    ];
    let _: [f64; 4] = [
        point.complexity,
        point.complexity_err,
        point.overlap,
        point.frozen,
    ];
    let _: &Vec<f64> = &point.histogram;
    assert!(point.trivial);

    // Clusters appear at λ = 3.3, and their complexity reaches zero at λ = 3.7.
    let probe = |&lambda: &f64| rsb::Probe {
        lambda,
        m: 1.0 - lambda / 10.0,
        complexity: (lambda > 3.3).then_some((0.01 * (3.7 - lambda), 1e-5)),
    };
    let round = |lambdas: &[f64]| Ok(Some(lambdas.iter().map(probe).collect()));
    let found: rsb::Thresholds = rsb::locate(4.0, round)?.unwrap();
    assert!((found.m_drsb - 0.67).abs() < 0.005 + found.m_drsb_err);
    assert!((found.m_srsb - 0.63).abs() < 0.005 + found.m_srsb_err);
    let lost = Error::NotConverged("lost".into());
    assert_eq!(rsb::locate(4.0, |_| Err(lost.clone())), Err(lost));
    Ok(())
}
