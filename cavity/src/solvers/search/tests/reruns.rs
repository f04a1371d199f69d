//! Protection and contacts in time, against enumeration.

use rand::RngExt;
use rand::seq::IndexedRandom;
use takeover_graph::Graph;

use super::erdos_renyi;
use crate::control::stream;
use crate::model::cases::{COUNTED, Case, Mix};
use crate::model::compiled::{Goal, Model};
use crate::model::doubt::Transmission;
use crate::model::question::{Node, Question};
use crate::solvers::baselines::Baseline;
use crate::solvers::search::request::{Request, Start};
use crate::solvers::search::{Settings, two_states};

/// The set that is found with this `tuning`, and whether it is called optimal.
fn search(model: &Model, effort: f64, tuning: &str) -> Option<(Vec<bool>, bool)> {
    let request = Request {
        tuning: tuning.into(),
        ..Settings::new(effort).into()
    };
    let standing = two_states::run(model, &request, &()).ok()?;
    match standing.best? {
        Start::Set(set) => Some((set, standing.optimal)),
        Start::States(_) => None,
    }
}

#[test]
fn small_questions_of_every_kind_get_their_optimum_with_its_proof() {
    let mut answered = 0;
    for seed in 0..600 {
        let case = Case::beyond_the_basic(9, [Mix::Monotone, Mix::Any][seed as usize % 2], seed);
        let Ok(model) = case.compile() else { continue };
        let found = search(&model, 0.01, "");
        let value = found.as_ref().and_then(|(set, _)| case.judge(set));
        assert_eq!(value, case.optimum(), "{case:?}");
        assert!(found.is_none_or(|(_, is_proven)| is_proven), "{case:?}");
        answered += usize::from(value.is_some());
    }
    assert!(answered > 400, "{answered}");
}

#[test]
fn without_enumeration_the_other_methods_still_find_it() {
    for seed in 0..90 {
        let case = Case::beyond_the_basic(12, Mix::Monotone, seed);
        let Ok(model) = case.compile() else { continue };
        let (set, _) = search(&model, 0.02, "enumeration=0").unwrap();
        assert_eq!(case.judge(&set), case.optimum(), "{case:?}");
    }
}

#[test]
fn a_minimum_cut_is_called_optimal_only_where_it_is() {
    let mut proven = 0;
    for seed in 0..400 {
        let case = Case::random(11, Mix::Lasting, seed).with_rules(&COUNTED[..2], seed);
        let case = case.for_all().protecting(seed);
        let others = "enumeration=0/degree=0/reverse_greedy=0/swapping=0/reswapping=0/baselines=0";
        let (set, is_proven) = search(&case.compile().unwrap(), 0.01, others).unwrap();
        let value = case.judge(&set);
        assert!(
            value.is_some() && (!is_proven || value == case.optimum()),
            "{case:?}"
        );
        proven += usize::from(is_proven && value > Some(0));
    }
    assert!(proven > 50, "{proven}");
}

#[test]
fn the_same_contacts_in_every_step_give_the_static_answer() {
    for seed in 0..300 {
        let mut timed = Case::random(8, Mix::Any, seed).always_meeting(9);
        if seed % 2 == 0 {
            timed = timed.protecting(seed);
        }
        let (lasting, set) = (timed.clone().merged(), timed.random_set(seed));
        let (Ok(one), Ok(other)) = (timed.compile(), lasting.compile()) else {
            continue;
        };
        assert!(
            one.history(&set).take(10).eq(other.history(&set).take(10)),
            "{timed:?}"
        );
        let value = |model| search(model, 0.01, "").and_then(|(set, _)| lasting.judge(&set));
        assert_eq!(value(&one), value(&other), "{timed:?}");
    }
}

/// A question of four nodes with every kind of chance, small enough to list its worlds. It shares no code with the model.
#[derive(Debug)]
struct Chancy {
    /// From, to, and the first and the last step. Without `is_timed` all count in every step.
    contacts: Vec<(usize, usize, u32, u32)>,
    is_timed: bool,
    /// Whether +1 lasts, whether the nodes that start at +1 are held, and whether two nodes draw their share.
    lasts: bool,
    hold: bool,
    has_law: bool,
    transmission: f64,
    compliance: f64,
    /// Under protection, each node's chance to be a source.
    sources: Option<[f64; 4]>,
    steps: usize,
}

impl Chancy {
    fn random(seed: u64) -> Self {
        let mut rng = stream(seed, 0);
        let [lasts, hold, has_law, fails, refuses] = [(); 5].map(|()| rng.random_bool(0.5));
        let is_timed = !seed.is_multiple_of(3);
        let pairs = Vec::from_iter(
            (0..16)
                .map(|pair| (pair / 4, pair % 4))
                .filter(|(a, b)| a != b),
        );
        let mut contacts = Vec::new();
        for &(from, to) in Vec::from_iter(pairs.sample(&mut rng, 6)) {
            let first = rng.random_range(1..4);
            contacts.push((from, to, first, first + rng.random_range(0..2)));
            contacts.extend((is_timed && rng.random()).then_some((from, to, 5, 5)));
        }
        Self {
            contacts,
            is_timed,
            lasts,
            hold,
            has_law,
            transmission: if fails { 0.6 } else { 1.0 },
            compliance: if refuses { 0.7 } else { 1.0 },
            sources: (seed % 3 != 1).then(|| {
                [
                    rng.random_range(0.1..0.9),
                    0.3,
                    0.0,
                    f64::from(rng.random_bool(0.5)),
                ]
            }),
            steps: rng.random_range(2..7),
        }
    }

    fn compile<'a>(&self, graph: &'a Graph) -> Model<'a> {
        let node = |node: usize| {
            let share = if self.has_law && node < 2 {
                "uniform:0%:100%"
            } else {
                "50%"
            };
            let rule = format!(
                "{}:{share}",
                if self.lasts {
                    "threshold"
                } else {
                    "reversible"
                }
            );
            Node {
                rule: rule.parse().ok(),
                outbreak: self.sources.map(|chances| chances[node]),
                ..Node::default()
            }
        };
        let contacts = (self.contacts.iter())
            .map(|&(from, to, first, last)| (from as u32, to as u32, 1.0, first, last));
        let question = Question::new(graph, Default::default(), Some(self.steps));
        let question = match self.is_timed {
            true => question.contacts(contacts),
            false => question.arcs(contacts.map(|own| (own.0, own.1, own.2))),
        };
        let question = question
            .nodes((0..4).map(node).collect())
            .protect(self.sources.is_some());
        let question = question.transmission(Transmission::Chance(self.transmission));
        question
            .compliance(self.compliance)
            .hold(self.hold)
            .goal(Goal::Budget(1.0))
            .compile()
            .unwrap()
    }

    /// The targets won on average by choosing one node.
    fn mean(&self, chosen: usize) -> f64 {
        let mut pairs = Vec::from_iter(self.contacts.iter().map(|own| (own.0, own.1)));
        pairs.dedup();
        let sources = self.sources.unwrap_or_default();
        let coins = [&[self.transmission; 6][..], &sources, &[self.compliance]].concat();
        // With at most three inputs, all shares within one sixth ask for the same.
        let twelfths = if self.has_law {
            &[1, 3, 5, 7, 9, 11][..]
        } else {
            &[6]
        };
        let mut mean = 0.0;
        for world in 0..1usize << coins.len() {
            let is_yes = |coin: usize| world >> coin & 1 == 1;
            let chances = coins
                .iter()
                .enumerate()
                .map(|(coin, yes)| if is_yes(coin) { *yes } else { 1.0 - yes });
            let chance = chances.product::<f64>() / twelfths.len().pow(2) as f64;
            let obeys = |node: usize| node == chosen && is_yes(10);
            let first: [bool; 4] = std::array::from_fn(|node| match self.sources {
                Some(_) => is_yes(6 + node) && !obeys(node),
                None => obeys(node),
            });
            let shares = twelfths
                .iter()
                .flat_map(|&a| twelfths.iter().map(move |&b| [a, b, 6, 6]));
            for shares in shares.filter(|_| chance > 0.0) {
                let step = |state: [bool; 4], now: u32| {
                    std::array::from_fn(|node| {
                        let counts = |own: &&(_, _, _, _)| {
                            own.1 == node && (!self.is_timed || (own.2..=own.3).contains(&now))
                        };
                        let inputs = self.contacts.iter().filter(counts);
                        let carries = |from: usize| {
                            is_yes(pairs.iter().position(|&pair| pair == (from, node)).unwrap())
                        };
                        let (total, plus) = (
                            inputs.clone().count(),
                            inputs.filter(|own| state[own.0] && carries(own.0)).count(),
                        );
                        let stays = state[node] && (self.lasts || (self.is_timed && total == 0));
                        let is_plus = stays
                            || (self.hold && first[node])
                            || (plus > 0 && 12 * plus >= shares[node] * total);
                        is_plus && !(self.sources.is_some() && obeys(node))
                    })
                };
                let last = (1..=self.steps as u32).fold(first, step);
                let is_won =
                    |&node: &usize| sources[node] < 1.0 && last[node] == self.sources.is_none();
                mean += chance * (0..4).filter(is_won).count() as f64;
            }
        }
        mean
    }
}

#[test]
fn means_over_worlds_are_those_of_an_enumeration_and_the_search_finds_the_best() {
    let graph = Graph::from_edges(4, &[]).unwrap();
    for seed in 0..120 {
        let case = Chancy::random(seed);
        let model = case.compile(&graph);
        let free = Vec::from_iter((0..4).filter(|&node| model.start(node).is_none()));
        let sets = Vec::from_iter(free.iter().map(|&node| model.set_with(&[node as u32])));
        let means = Vec::from_iter(free.iter().map(|&node| case.mean(node)));
        for (score, mean) in model
            .evaluate(&sets, Some(16_384), seed, &())
            .unwrap()
            .iter()
            .zip(&means)
        {
            assert!(
                (score.won_mean - mean).abs() <= 4.5 * score.won_err + 1e-9,
                "{score:?} {mean} {case:?}"
            );
        }
        let (set, _) = search(&model, 0.02, "").unwrap();
        let found = sets
            .iter()
            .position(|own| *own == set)
            .map(|place| means[place]);
        let best = means.iter().copied().fold(0.0, f64::max);
        // Where no node makes a difference, it need choose none.
        let least = means.iter().copied().fold(best, f64::min);
        assert!(
            found.unwrap_or(least) > best - 0.06,
            "{set:?} {means:?} {case:?}"
        );
    }
}

#[test]
fn vaccination_beats_both_kinds_of_degree() {
    let graph = erdos_renyi(600, 1200);
    let question = Question::new(&graph, "threshold:1".parse().unwrap(), None)
        .protect(true)
        .outbreak(0.01);
    let question = question.transmission(Transmission::Chance(0.7));
    for goal in [Goal::Budget(100.0), Goal::Cover(0.8)] {
        let model = question.clone().goal(goal).compile().unwrap();
        let score = |set| model.evaluate(&[set], Some(4096), 1, &()).unwrap()[0];
        let ours = score(search(&model, 0.2, "baselines=0").unwrap().0);
        for baseline in [Baseline::Degree, Baseline::AdaptiveDegree] {
            let theirs = score(baseline.answer(&model, 1, &()).unwrap().unwrap().set);
            let wins_more =
                ours.cost == theirs.cost && ours.won_mean > theirs.won_mean + 6.0 * theirs.won_err;
            assert!(
                ours.fault.is_none() && (wins_more || ours.cost < theirs.cost),
                "{ours:?} {theirs:?}"
            );
        }
    }
}

#[test]
fn the_work_of_a_replay_follows_the_contacts_and_not_the_steps() {
    let (nodes, steps) = (50_000, 50_000);
    let graph = Graph::from_edges(nodes as usize, &[]).unwrap();
    // A relay, in which each contact lasts to the end.
    let contacts = (1..nodes).map(|node| (node - 1, node, 1.0, node, steps));
    let question = Question::new(&graph, "threshold:1".parse().unwrap(), None).contacts(contacts);
    let replay = question.compile().unwrap().replay(&[true]).unwrap();
    assert_eq!((replay.won, replay.steps), (50_000, Some(49_999)));
    assert!(replay.work < 20 * u64::from(nodes), "{}", replay.work);
}
