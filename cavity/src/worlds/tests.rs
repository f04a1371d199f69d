//! The lanes against a plain simulation, and the means against an enumeration of all worlds.

use rand::RngExt;
use rand::seq::IndexedRandom;
use takeover_graph::Graph;

use super::block::Block;
use super::evaluation::{Claim, is_credible};
use super::mask::{LANES, Mask};
use super::orbits;
use super::spread::Spread;
use super::wiring::Wiring;
use crate::control::stream;
use crate::messages::vector::Isa;
use crate::model::cases::{Case, Mix};
use crate::model::compiled::{Goal, Model};
use crate::model::doubt::Transmission;
use crate::model::inequalities::Inequalities;
use crate::model::objective::Horizon;
use crate::model::question::{Node, Question};
use crate::model::replay::Fault;

/// An uncertain question that is small enough to list its worlds. It shares no code with the model.
#[derive(Debug, Clone)]
pub(crate) struct Doubtful {
    graph: Graph,
    /// From, to, weight and chance.
    arcs: Vec<(usize, usize, usize, f64)>,
    transmission: Transmission,
    rules: Vec<&'static str>,
    nodes: Vec<Node>,
    deadline: Option<usize>,
    hold: bool,
    pub goal: Goal,
}

pub(crate) const ANY: &[&str] = &[
    "threshold:uniform:20%:90%",
    "threshold:normal:50%:30%",
    "reversible:uniform:0%:70%",
    "threshold:1",
    "reversible:1",
];

pub(crate) const SUBMODULAR: &[&str] = &["threshold:1", "threshold:uniform:0%:100%"];

impl Doubtful {
    /// Five nodes and up to seven arcs, with these `rules`. Each option is on or off by chance.
    pub fn random(rules: &[&'static str], seed: u64) -> Self {
        let mut rng = stream(seed, 0);
        let [weighted, mixed, priced, fixed, partial, reluctant, hold] =
            [(); 7].map(|()| rng.random_bool(0.3));
        let transmissions = [
            Transmission::Chance(1.0),
            Transmission::Chance(0.7),
            Transmission::InverseDegree,
            Transmission::Weights,
        ];
        let transmission = *transmissions.choose(&mut rng).unwrap();
        let mut pairs = Vec::from_iter(
            (0..25)
                .map(|pair| (pair / 5, pair % 5))
                .filter(|(a, b)| a != b),
        );
        pairs = pairs.sample(&mut rng, 7).copied().collect();
        let mut arc = |&(from, to): &(usize, usize)| {
            let weight = if weighted { rng.random_range(1..4) } else { 1 };
            match transmission {
                Transmission::Chance(chance) => (from, to, weight, chance),
                Transmission::InverseDegree => (
                    from,
                    to,
                    weight,
                    1.0 / pairs.iter().filter(|pair| pair.1 == to).count() as f64,
                ),
                Transmission::Weights => {
                    (from, to, 1, *[0.0, 0.3, 0.9, 1.0].choose(&mut rng).unwrap())
                }
            }
        };
        let arcs = pairs.iter().map(&mut arc).collect();
        let common = *rules.choose(&mut rng).unwrap();
        let rules = Vec::from_iter((0..5).map(|_| {
            if mixed {
                *rules.choose(&mut rng).unwrap()
            } else {
                common
            }
        }));
        let node = |rule: &&str| Node {
            rule: Some(rule.parse().unwrap()),
            cost: if priced {
                rng.random_range(1..3).into()
            } else {
                1.0
            },
            start: (fixed && rng.random_bool(0.2)).then(|| rng.random()),
            target: !partial || rng.random_bool(0.7),
            compliance: (reluctant && rng.random_bool(0.6)).then_some(0.8),
            outbreak: None,
        };
        let edges = Vec::from_iter(pairs.iter().map(|&(a, b)| (a as u32, b as u32)));
        Self {
            nodes: rules.iter().map(node).collect(),
            graph: Graph::from_edges(5, &edges).unwrap(),
            deadline: *[Some(1), Some(2), Some(7), Some(101), None, None]
                .choose(&mut rng)
                .unwrap(),
            goal: *[Goal::All, Goal::Cover(0.6), Goal::Budget(2.0)]
                .choose(&mut rng)
                .unwrap(),
            arcs,
            transmission,
            rules,
            hold,
        }
    }

    pub fn compile(&self) -> Option<Model<'_>> {
        let arc = |&(from, to, weight, chance): &(usize, usize, usize, f64)| {
            (
                from as u32,
                to as u32,
                if self.transmission == Transmission::Weights {
                    chance
                } else {
                    weight as f64
                },
            )
        };
        let question = Question::new(&self.graph, Default::default(), self.deadline)
            .arcs(self.arcs.iter().map(arc));
        let question = question
            .nodes(self.nodes.clone())
            .hold(self.hold)
            .goal(self.goal);
        question
            .transmission(self.transmission)
            .compile()
            .ok()
            .filter(|model| !model.is_sure())
    }

    /// All sets that obey the fixed starts.
    pub fn sets(&self) -> Vec<Vec<bool>> {
        let obeys = |set: &Vec<bool>| {
            set.iter()
                .zip(&self.nodes)
                .all(|(&plus, node)| node.start.is_none_or(|start| start == plus))
        };
        (0..32)
            .map(|code| Vec::from_iter((0..5).map(|node| code >> node & 1 == 1)))
            .filter(obeys)
            .collect()
    }

    /// The chance of each weight that `node` may need, from 1 on. The last may be more than it can get.
    fn needs(&self, node: usize) -> Vec<f64> {
        let total: usize = self
            .arcs
            .iter()
            .filter(|arc| arc.1 == node)
            .map(|arc| arc.2)
            .sum();
        let below = |share: f64| match self.rules[node].split_once(':').unwrap().1 {
            "uniform:20%:90%" => (share - 0.2) / 0.7,
            "uniform:0%:70%" => share / 0.7,
            "uniform:0%:100%" => share,
            "normal:50%:30%" => {
                let z = (share - 0.5) / 0.3;
                let density =
                    |part: i32| (-(z * (f64::from(part) + 0.5) / 1000.0).powi(2) / 2.0).exp();
                0.5 + z / 1000.0 * (0..1000).map(density).sum::<f64>()
                    / std::f64::consts::TAU.sqrt()
            }
            _ => 1.0,
        };
        let at_most = |need: usize| match need {
            0 => 0.0,
            _ if need > total => 1.0,
            _ => below(need as f64 / total as f64).clamp(0.0, 1.0),
        };
        (1..=total + 1)
            .map(|need| at_most(need) - at_most(need - 1))
            .collect()
    }

    /// The targets that are won in the `world`, which has each node's need less one, each arc's yes or no, and each
    /// node's start.
    fn won(&self, world: &[usize]) -> usize {
        let (needs, rest) = world.split_at(5);
        let (carries, starts) = rest.split_at(self.arcs.len());
        let mut states = vec![(0..5).fold(0, |state, node| state | starts[node] << node)];
        let first = loop {
            let state = states[states.len() - 1];
            let next = |node: usize| {
                let inputs = self
                    .arcs
                    .iter()
                    .zip(carries)
                    .filter(|(arc, _)| arc.1 == node);
                let plus: usize = inputs
                    .map(|(arc, carries)| arc.2 * carries * (state >> arc.0 & 1))
                    .sum();
                let lasts = self.rules[node].starts_with("threshold") && state >> node & 1 == 1;
                usize::from(plus > needs[node] || lasts || (self.hold && starts[node] == 1)) << node
            };
            let next = (0..5).map(next).sum();
            match states.iter().position(|&state| state == next) {
                Some(first) => break first,
                None => states.push(next),
            }
        };
        let won = |&state: &usize| {
            (0..5)
                .filter(|&node| self.nodes[node].target && state >> node & 1 == 1)
                .count()
        };
        match self.deadline {
            Some(p) if p < first => won(&states[p]),
            Some(p) => won(&states[first + (p - first) % (states.len() - first)]),
            None => states[first..].iter().map(won).min().unwrap(),
        }
    }

    /// The chance of each number of targets won.
    fn distribution(&self, set: &[bool]) -> [f64; 6] {
        let start = |node: usize| match self.nodes[node].start {
            None if set[node] => self.nodes[node].compliance.unwrap_or(1.0),
            _ => f64::from(set[node]),
        };
        let coins = self.arcs.iter().map(|arc| arc.3).chain((0..5).map(start));
        let draws = Vec::from_iter(
            (0..5)
                .map(|node| self.needs(node))
                .chain(coins.map(|yes| vec![1.0 - yes, yes])),
        );
        let (mut chances, mut worlds) = ([0.0; 6], vec![(Vec::new(), 1.0)]);
        while let Some((world, chance)) = worlds.pop() {
            let Some(draw) = draws.get(world.len()) else {
                chances[self.won(&world)] += chance;
                continue;
            };
            for (value, own) in draw.iter().enumerate().filter(|&(_, &own)| own > 1e-12) {
                worlds.push(([&world[..], &[value]].concat(), chance * own));
            }
        }
        chances
    }

    /// The mean of the targets won, their variance, and the chance of the goal.
    pub fn exact(&self, set: &[bool]) -> (f64, f64, f64) {
        let (chances, targets) = (
            self.distribution(set),
            self.nodes.iter().filter(|node| node.target).count(),
        );
        let moment = |power: i32| {
            (0..6)
                .map(|won| chances[won] * (won as f64).powi(power))
                .sum::<f64>()
        };
        let goal = if self.goal == Goal::Cover(0.6) {
            (3 * targets).div_ceil(5)
        } else {
            targets
        };
        (
            moment(1),
            (moment(2) - moment(1).powi(2)).max(0.0),
            chances[goal..].iter().sum(),
        )
    }
}

#[test]
fn means_and_chances_agree_with_an_enumeration_of_the_worlds() {
    let (mut squares, mut compared) = (0.0, 0);
    for seed in 0..300 {
        let case = Doubtful::random(ANY, seed);
        let Some(model) = case.compile() else {
            continue;
        };
        let sets = Vec::from_iter(case.sets().sample(&mut stream(seed, 1), 2).cloned());
        for (set, score) in sets
            .iter()
            .zip(model.evaluate(&sets, Some(20_000), seed, &()).unwrap())
        {
            let (mean, variance, chance) = case.exact(set);
            let error = (variance / 20_000.0).sqrt();
            assert!(
                (score.won_mean - mean).abs() < 4.5 * error + 1e-4,
                "{case:?} {set:?} {score:?} {mean}"
            );
            assert!(
                (score.chance - chance).abs() < 0.016,
                "{case:?} {set:?} {score:?} {chance}"
            );
            if variance > 0.05 {
                assert!(
                    (score.won_err / error - 1.0).abs() < 0.1,
                    "{case:?} {score:?} {error}"
                );
                (squares, compared) = (
                    squares + ((score.won_mean - mean) / error).powi(2),
                    compared + 1,
                );
            }
        }
    }
    // The errors are as large as they are said to be.
    assert!(
        compared > 200 && (0.7..1.3).contains(&(squares / f64::from(compared))),
        "{squares} {compared}"
    );
}

#[test]
fn each_lane_agrees_with_a_plain_simulation_on_every_instruction_set() {
    let mut compared = 0;
    for (seed, isa) in (0..400).zip(Isa::available().into_iter().cycle()) {
        let case = Case::random(
            25,
            [Mix::Lasting, Mix::Monotone][seed as usize / 3 % 2],
            seed,
        );
        let Ok(model) = case.compile() else { continue };
        let rules = Inequalities::of(&model);
        let wiring = Wiring {
            isa,
            ..Wiring::exact(&rules).unwrap()
        };
        let block = || Block::draw(&wiring, &mut stream(seed, 0));
        let sets = Vec::from_iter(
            (0..LANES as u64)
                .step_by(37)
                .map(|lane| (lane as usize, case.random_set(seed + lane))),
        );
        let by_steps = orbits::Orbits::new(&wiring, &block(), &orbits::everywhere(&sets[0].1))
            .won(u64::MAX)
            .unwrap();
        assert_eq!(by_steps, [case.won(&sets[0].1) as u32; LANES], "{case:?}");
        if case.deadline.is_none() && !rules.lasting {
            continue;
        }
        // Each lane gets a set of its own, in two halves, with a detour between them.
        let mut spread = Spread::new(&wiring, case.deadline.map(Horizon::at), block());
        let members = |nodes: std::ops::Range<usize>| {
            let worlds = |node: usize| {
                Mask::ALL.filter(|lane| sets.iter().any(|(own, set)| *own == lane && set[node]))
            };
            Vec::from_iter(nodes.map(|node| (node, worlds(node))))
        };
        spread.mark();
        spread.add(members(0..12));
        spread.mark();
        spread.add((5..20).map(|node| (node, Mask::ALL)));
        spread.rewind();
        spread.add(members(12..25));
        for (lane, set) in &sets {
            assert_eq!(spread.won()[*lane] as usize, case.won(set), "{case:?}");
        }
        spread.rewind();
        assert_eq!(
            spread.won()[0] as usize,
            case.won(&model.uniform_set(false)),
            "{case:?}"
        );
        compared += 1;
    }
    assert!(compared > 200, "{compared}");
}

/// A star whose centre, node 0, counts its leaves.
fn star(leaves: u32) -> Graph {
    Graph::from_edges(
        leaves as usize + 1,
        &Vec::from_iter((1..=leaves).map(|leaf| (0, leaf))),
    )
    .unwrap()
}

#[test]
fn a_hub_draws_its_share_rightly_whatever_the_digits_of_its_weights() {
    let graph = star(1000);
    // The centre turns if its share is at most 0.35. For the normal law that is half a deviation below the mean.
    let set = Vec::from_iter((0..=1000).map(|node| (1..=350).contains(&node)));
    for weight in [1.0, 0.37, 123.456789012] {
        for (law, chance) in [("uniform:20%:60%", 0.375), ("normal:40%:10%", 0.30854)] {
            let question =
                Question::new(&graph, format!("threshold:{law}").parse().unwrap(), Some(1));
            let model = question
                .arcs((1..=1000).map(|leaf| (leaf, 0, weight)))
                .compile()
                .unwrap();
            let score = model
                .evaluate(std::slice::from_ref(&set), Some(30_000), 1, &())
                .unwrap()[0];
            assert!(
                (score.won_mean - 350.0 - chance).abs() < 4.0 * score.won_err,
                "{weight} {law} {score:?}"
            );
        }
    }
}

#[test]
fn a_score_depends_on_the_seed_and_neither_on_the_threads_nor_on_the_other_sets() {
    let graph = takeover_graph::random_regular(5, 200, 1).unwrap();
    let question = Question::new(&graph, "threshold:normal:30%:10%".parse().unwrap(), None);
    let model = question
        .transmission(Transmission::Chance(0.9))
        .compliance(0.8)
        .compile()
        .unwrap();
    let sets = [vec![true; 20], vec![true; 5]];
    let score = |sets: &[Vec<bool>], seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        *pool
            .install(|| model.evaluate(sets, Some(1000), seed, &()))
            .unwrap()
            .last()
            .unwrap()
    };
    assert_eq!(score(&sets, 1, 3), score(&sets[1..], 1, 1));
    assert_ne!(score(&sets, 1, 1), score(&sets, 2, 1));
    assert_eq!(
        (score(&sets, 1, 1).worlds, score(&sets, 1, 1).fault),
        (1000, Some(Fault::Chance))
    );
}

#[test]
fn a_true_claim_is_credible_and_an_inflated_one_is_not() {
    let graph = takeover_graph::random_regular(4, 300, 1).unwrap();
    let question = Question::new(&graph, "threshold:uniform:0%:100%".parse().unwrap(), None);
    let model = question.goal(Goal::Budget(10.0)).compile().unwrap();
    for seed in 0..20 {
        let score = model
            .evaluate(&[vec![true; 10]], Some(4096), seed, &())
            .unwrap()[0];
        let claim = Claim {
            won_mean: score.won_mean,
            won_err: score.won_err,
            chance: score.chance,
            worlds: 4096,
        };
        let is_credible = |size: usize, claim| is_credible(&model, &vec![true; size], seed, claim);
        assert!(is_credible(10, claim) && !is_credible(11, claim));
        assert!(!is_credible(
            10,
            Claim {
                won_mean: 290.0,
                won_err: 100.0,
                ..claim
            }
        ));
        assert!(!is_credible(
            10,
            Claim {
                won_mean: claim.won_mean + 20.0,
                won_err: 0.0,
                ..claim
            }
        ));
        assert!(!is_credible(
            10,
            Claim {
                chance: 0.5,
                ..claim
            }
        ));
    }
}

#[test]
fn bad_doubt_is_refused_by_name_and_no_doubt_is_sure() {
    let graph = star(3);
    let question = |rule: &str| Question::new(&graph, rule.parse().unwrap(), Some(2));
    let weights = |weight| {
        question("threshold:1")
            .arcs([(0, 1, weight)])
            .goal(Goal::Budget(1.0))
            .transmission(Transmission::Weights)
    };
    for (question, cause) in [
        (question("minority").compliance(0.5), "not monotone"),
        (question("majority").compliance(f64::NAN), "`compliance`"),
        (
            question("majority").transmission(Transmission::Chance(1.5)),
            "`transmission`",
        ),
        (
            question("majority").transmission(Transmission::Weights),
            "`weights`",
        ),
        (weights(2.0), "at most 1"),
        (question("majority").confidence(0.0), "`confidence`"),
        (
            question("majority").goal(Goal::Budget(1.0)).confidence(0.5),
            "`confidence`",
        ),
    ] {
        let error = question.compile().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for sure in [
        question("threshold:uniform:40%:0.4"),
        question("reversible:normal:0.3:0").compliance(1.0),
        weights(1.0),
    ] {
        assert!(sure.compile().unwrap().is_sure());
    }
    let model = question("threshold:uniform:0:1").compile().unwrap();
    let refusals = [
        model.replay(&[true]).err(),
        crate::hpr::check(&model, &crate::hpr::Settings::defaults(1.5, 2, 4)).err(),
        crate::rs::threshold(model.rule(0), 3, 1, &()).err(),
    ];
    for refusal in refusals {
        assert!(
            refusal
                .unwrap()
                .to_string()
                .contains("threshold:uniform:0%:100%")
        );
    }
}
