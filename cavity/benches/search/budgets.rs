//! The tables of questions with a budget, sure and uncertain.

use std::cmp::Reverse;

use takeover_cavity::{Goal, Question, Transmission};

use super::tables::header;
use super::{Bench, Fallible};

/// A network, a rule and a budget. There is no deadline.
type Case = (&'static str, &'static str, usize);

const LOW: &str = "threshold:uniform:20%:60%";
const HIGH: &str = "threshold:uniform:30%:60%";
const LINEAR: &str = "threshold:uniform:0%:100%";

/// With a transmission of one over the degree.
const CASCADE: &str = "threshold:1";

fn print(bench: &Bench, cases: &[Case]) -> Fallible {
    header("network | rule | budget | highest degrees | `search` | upper bound | seconds");
    for &(name, rule, budget) in cases {
        let graph = bench.network(name)?;
        let mut question =
            Question::new(&graph, rule.parse()?, None).goal(Goal::Budget(budget as f64));
        if rule == CASCADE {
            question = question.transmission(Transmission::InverseDegree);
        }
        let model = question.compile()?;
        let (found, standing, seconds) = bench.run(&model)?;

        let mut nodes = Vec::from_iter(0..graph.node_count());
        nodes.sort_by_key(|&node| Reverse(graph.degree(node)));
        let mut hubs = vec![false; nodes.len()];
        nodes[..budget].iter().for_each(|&node| hubs[node] = true);

        let scores = model.evaluate(&[hubs, found], None, bench.settings.seed, &())?;
        assert!(scores.iter().all(|score| score.fault.is_none()));
        let bound = standing
            .upper_bound
            .map_or(String::new(), |most| format!("{most:.0}"));
        println!(
            "| {name} | `{rule}` | {budget} | {:.0} | {:.0} | {bound} | {seconds:.1} |",
            scores[0].won_mean, scores[1].won_mean
        );
    }
    Ok(())
}

pub fn sure(bench: &Bench) -> Fallible {
    let cases = [
        ("Football", "threshold:40%", 10),
        ("Jazz", "threshold:40%", 10),
        ("school47", "threshold:40%", 30),
        ("CA-GrQc", "threshold:40%", 50),
        ("ego-facebook", "threshold:40%", 50),
        ("CA-AstroPh", "threshold:50%", 828),
    ];
    print(bench, &cases)
}

pub fn uncertain(bench: &Bench) -> Fallible {
    let cases = [
        ("Football", LOW, 10),
        ("Jazz", LOW, 10),
        ("Jazz", HIGH, 10),
        ("school10", HIGH, 20),
        ("school12", LOW, 30),
        ("school47", HIGH, 30),
        ("school79", "threshold:uniform:30%:70%", 40),
        ("CA-GrQc", LOW, 50),
        ("CA-HepTh", LOW, 50),
        ("ego-facebook", HIGH, 50),
    ];
    print(bench, &cases)
}

/// The independent cascade and the linear threshold model, at a low effort and at the default.
pub fn submodular(bench: &Bench) -> Fallible {
    let cases =
        [CASCADE, LINEAR].map(|rule| ["CA-GrQc", "ego-facebook"].map(|name| (name, rule, 50)));
    for effort in [0.02, 1.0] {
        println!("At effort {effort}:\n");
        print(&bench.with(effort, 1), cases.as_flattened())?;
        println!();
    }
    Ok(())
}
