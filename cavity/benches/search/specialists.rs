//! The benchmarks of other fields: feedback sets, dominating sets and least-cost influence.

use takeover_cavity::{Node, Question};
use takeover_graph::{Network, ReadOptions, Weights, read_table};

use super::tables::header;
use super::{Bench, Fallible};

fn read(bench: &Bench, name: &str, (directed, weights): (bool, bool)) -> Fallible<Network> {
    let mut options = ReadOptions::default();
    options.directed = directed;
    options.weights = weights.then_some(Weights::Usual);
    Ok(takeover_graph::read(&bench.file(name)?, &options)?.0)
}

fn print_row(bench: &Bench, name: &str, question: Question) -> Fallible {
    let model = question.compile()?;
    let (set, standing, seconds) = bench.run(&model)?;
    let replay = model.replay(&set)?;
    assert!(replay.succeeds());
    let (nodes, bound) = (model.nodes(), standing.lower_bound.unwrap_or(0.0));
    println!(
        "| {name} | {nodes} | {} | {bound} | {seconds:.0} |",
        replay.cost
    );
    Ok(())
}

/// Every file whose name starts with `dfvs-`, `fvs-` or `ds-`.
pub fn pace(bench: &Bench) -> Fallible {
    header("instance | nodes | `search` | lower bound | seconds");
    for (track, rule, deadline) in [
        ("dfvs-", "threshold:all", None),
        ("fvs-", "threshold:all-1", None),
        ("ds-", "threshold:1", Some(1)),
    ] {
        for name in bench.names()?.iter().filter(|name| name.starts_with(track)) {
            let network = read(bench, name, (track == "dfvs-", false))?;
            let question = Question::new(network.graph(), rule.parse()?, deadline);
            print_row(bench, name, question.arcs(network.arcs()))?;
        }
    }
    Ok(())
}

/// Every NAME that has the tables `NAME-nodes` and `NAME-incentives`.
pub fn incentives(bench: &Bench) -> Fallible {
    header("instance | nodes | `search` | lower bound | seconds");
    for name in bench
        .names()?
        .iter()
        .filter_map(|name| name.strip_suffix("-incentives"))
    {
        let network = read(bench, name, (true, true))?;
        let rows = |table: &str, column: &str| -> Fallible<Vec<(u32, f64, f64)>> {
            let table = read_table(&bench.file(&format!("{name}-{table}"))?, &["node"])?;
            let [Some(node), Some(value), Some(cost)] =
                ["node", column, "cost"].map(|name| table.column(name))
            else {
                return Err(format!("a table of {name} lacks a column").into());
            };
            let rows = table.rows().map(|row| {
                let node = network
                    .find(row.cell(node))
                    .ok_or("a table names an unknown node")?;
                Ok((
                    node as u32,
                    row.cell(value).parse()?,
                    row.cell(cost).parse()?,
                ))
            });
            rows.collect()
        };
        let mut nodes = vec![Node::default(); network.graph().node_count()];
        for (node, threshold, cost) in rows("nodes", "threshold")? {
            let node = &mut nodes[node as usize];
            (node.rule, node.cost) = (Some(format!("threshold:{threshold}").parse()?), cost);
        }
        let question =
            Question::new(network.graph(), "threshold:1".parse()?, None).arcs(network.arcs());
        print_row(
            bench,
            name,
            question
                .nodes(nodes)
                .incentives(rows("incentives", "boost")?),
        )?;
    }
    Ok(())
}
