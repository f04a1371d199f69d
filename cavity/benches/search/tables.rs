//! One function for each table.

use takeover_cavity::explain::Baseline;
use takeover_cavity::{Question, Rule, rs};
use takeover_graph::random_regular;

use super::families::{FAMILIES, draw};
use super::{Bench, Fallible, Measured, budgets, specialists};

type Table = fn(&Bench) -> Fallible;

pub const ALL: [(&str, Table); 15] = [
    ("cells", cells),
    ("effort", effort),
    ("regular", regular),
    ("contagious", contagious),
    ("records", records),
    ("large", large),
    ("dominating", dominating),
    ("pace", specialists::pace),
    ("incentives", specialists::incentives),
    ("networks", networks),
    ("budgets", budgets::sure),
    ("uncertain", budgets::uncertain),
    ("submodular", budgets::submodular),
    ("time", time),
    ("threads", threads),
];

const HALF: &str = "threshold:50%";

pub fn header(columns: &str) {
    println!(
        "| {columns} |\n|---|{}",
        "--:|".repeat(columns.matches(" | ").count())
    );
}

fn papers_cells() -> impl Iterator<Item = (usize, usize)> {
    (1..=3).flat_map(|p| (3..=6).map(move |d| (d, p)))
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) = values
        .into_iter()
        .fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value));
    sum / count
}

fn bound(found: &Measured) -> f64 {
    found.standing.lower_bound.unwrap_or(0.0)
}

/// The search of one of the paper's cells, with its distance from the RS threshold.
fn cell(bench: &Bench, (d, p): (usize, usize)) -> Fallible<(Measured, f64)> {
    let found = bench.search(
        &random_regular(d, 10_000, bench.settings.seed)?,
        "majority",
        Some(p),
    )?;
    let distance = found.m - rs::threshold(Rule::default(), d, p, &())?.m;
    Ok((found, distance))
}

/// The paper's twelve cells, over ten graphs each.
fn cells(bench: &Bench) -> Fallible {
    header("d | p | m | deviation | m − m*_RS | seconds");
    let mut distances = Vec::new();
    for (d, p) in papers_cells() {
        let runs = (1..=10).map(|seed| cell(&bench.with(1.0, seed), (d, p)));
        let runs: Vec<_> = runs.collect::<Fallible<_>>()?;
        let over = |of: &dyn Fn(&Measured) -> f64| mean(runs.iter().map(|(found, _)| of(found)));
        let (m, seconds) = (over(&|found| found.m), over(&|found| found.seconds));
        let deviation = (over(&|found| (found.m - m).powi(2)) * 10.0 / 9.0).sqrt();
        let distance = mean(runs.iter().map(|&(_, distance)| distance));
        println!("| {d} | {p} | {m:.4} | {deviation:.4} | {distance:.4} | {seconds:.1} |");
        distances.push(distance);
    }
    println!("\nThe mean distance is {:.5}.", mean(distances));
    Ok(())
}

/// The means over those cells, with one graph each.
fn effort(bench: &Bench) -> Fallible {
    header("`--effort` | seconds | m − m*_RS");
    for effort in [0.1, 1.0, 10.0] {
        let runs = papers_cells().map(|at| cell(&bench.with(effort, 1), at));
        let runs: Vec<_> = runs.collect::<Fallible<_>>()?;
        let seconds = mean(runs.iter().map(|(found, _)| found.seconds));
        println!(
            "| {effort} | {seconds:.1} | {:.5} |",
            mean(runs.iter().map(|run| run.1))
        );
    }
    Ok(())
}

/// Other degrees, deadlines and rules on one random regular graph.
fn regular(bench: &Bench) -> Fallible {
    let (majority, two) = ("majority", "threshold:2");
    let degrees = [7, 10, 14]
        .into_iter()
        .flat_map(|d| [1, 2].map(|p| (majority, d, Some(p), 1000)));
    let minorities = [8, 9, 20].map(|d| (majority, d, Some(2), 10_000));
    let deadlines = (5..=9).map(|p| (majority, 3, Some(p), 2000));
    let endless = [4, 5].map(|d| (majority, d, None, 2000));
    let lasting = (1..=3).map(|p| (two, 3, Some(p), 10_000));
    header("rule | d | p | n | m");
    for (rule, d, p, n) in degrees
        .chain(minorities)
        .chain(deadlines)
        .chain(endless)
        .chain(lasting)
    {
        let m = bench.search(&random_regular(d, n, 1)?, rule, p)?.m;
        println!("| `{rule}` | {d} | {} | {n} | {m:.4} |", deadline(p));
    }
    Ok(())
}

fn deadline(p: Option<usize>) -> String {
    p.map_or("none".into(), |p| p.to_string())
}

fn contagious(bench: &Bench) -> Fallible {
    header("(d, k) | `search` | the bound | seconds");
    for (d, k) in [(3, 2), (4, 3), (5, 3), (6, 4)] {
        let found = bench.search(
            &random_regular(d, 10_000, 1)?,
            &format!("threshold:{k}"),
            None,
        )?;
        let (share, least) = (found.cost / 1e4, bound(&found) / 1e4);
        println!(
            "| ({d}, {k}) | {share:.4} | {least:.4} | {:.0} |",
            found.seconds
        );
    }
    Ok(())
}

fn on_networks(bench: &Bench, names: &str, rule: &str, p: Option<usize>) -> Fallible {
    header("network | nodes | edges | `search` | lower bound | seconds | method");
    for name in names.split_whitespace() {
        let graph = bench.network(name)?;
        let (found, nodes, edges) = (
            bench.search(&graph, rule, p)?,
            graph.node_count(),
            graph.edge_count(),
        );
        let (least, method) = (bound(&found), found.standing.method.unwrap_or_default());
        println!(
            "| {name} | {nodes} | {edges} | {} | {least} | {:.0} | {method} |",
            found.cost, found.seconds
        );
    }
    Ok(())
}

fn records(bench: &Bench) -> Fallible {
    let names = "Karate Football Jazz socfb-nips-ego socfb-Mich67 socfb-Brandeis99 ego-facebook CA-GrQc CA-HepTh \
                 CA-HepPh CA-AstroPh CA-CondMat soc-gplus Email-Enron musae_git";
    on_networks(&bench.with(3.0, 1), names, HALF, None)
}

fn large(bench: &Bench) -> Fallible {
    on_networks(bench, "loc-gowalla com-dblp", HALF, None)
}

fn dominating(bench: &Bench) -> Fallible {
    let names = "Football Jazz ego-facebook soc-gplus socfb-Brandeis99 CA-CondMat";
    on_networks(bench, names, "reversible:50%", Some(1))
}

/// Majority at p = 1, 2 and 3, beside two baselines.
fn networks(bench: &Bench) -> Fallible {
    header("network | nodes | edges | highest degree first | greedy | `search` | lower bound");
    for name in ["Karate", "Dolphins", "Football", "Jazz", "power", "CA-GrQc"] {
        let graph = bench.network(name)?;
        let runs = (1..=3).map(|p| bench.search(&graph, "majority", Some(p)));
        let runs: Vec<_> = runs.collect::<Fallible<_>>()?;
        let list = |of: &dyn Fn(&Measured) -> f64| {
            Vec::from_iter(runs.iter().map(|run| of(run).to_string())).join(", ")
        };
        let costs = |baseline: Baseline| -> Fallible<String> {
            let cost = |p: usize| -> Fallible<String> {
                let model = Question::new(&graph, Rule::default(), Some(p)).compile()?;
                let answer = baseline
                    .answer(&model, 1, &())?
                    .ok_or("a baseline has no answer")?;
                Ok(model.replay(&answer.set)?.cost.to_string())
            };
            Ok((1..=3).map(cost).collect::<Fallible<Vec<_>>>()?.join(", "))
        };
        let (degree, greedy) = (costs(Baseline::Degree)?, costs(Baseline::Greedy)?);
        let (nodes, edges, best) = (
            graph.node_count(),
            graph.edge_count(),
            list(&|run| run.cost),
        );
        println!(
            "| {name} | {nodes} | {edges} | {degree} | {greedy} | **{best}** | {} |",
            list(&bound)
        );
    }
    Ok(())
}

/// The seconds on graphs of about 10⁵ edges.
fn time(bench: &Bench) -> Fallible {
    header(
        "graph | `majority`, p = 2 | `majority`, none | `threshold:50%`, p = 10 | `threshold:50%`, none",
    );
    for family in FAMILIES {
        let graph = draw(family)?;
        print!("| {family} |");
        for (rule, p) in [
            ("majority", Some(2)),
            ("majority", None),
            (HALF, Some(10)),
            (HALF, None),
        ] {
            print!(" {:.0} |", bench.search(&graph, rule, p)?.seconds);
        }
        println!();
    }
    Ok(())
}

/// Two threads against one, which must find the same set.
fn threads(bench: &Bench) -> Fallible {
    header("graph | rule | p | one thread | two | ratio");
    for (name, rule, p) in [
        ("regular", "majority", Some(2)),
        ("regular", "threshold:3", None),
        ("CA-CondMat", "reversible:50%", Some(1)),
        ("CA-GrQc", "majority", Some(3)),
        ("CA-HepTh", HALF, None),
        ("ego-facebook", HALF, None),
    ] {
        let graph = if FAMILIES.contains(&name) {
            draw(name)?
        } else {
            bench.network(name)?
        };
        let on = |threads| {
            Bench {
                threads,
                ..bench.clone()
            }
            .search(&graph, rule, p)
        };
        let (one, two) = (on(1)?, on(2)?);
        assert_eq!(one.standing.best, two.standing.best);
        let (p, one, two) = (deadline(p), one.seconds, two.seconds);
        println!(
            "| {name} | `{rule}` | {p} | {one:.1} | {two:.1} | {:.2} |",
            one / two
        );
    }
    Ok(())
}
