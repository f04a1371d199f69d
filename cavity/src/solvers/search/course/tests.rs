//! What the portfolio promises for every question: stops, threads, starts, time limits and its record of progress.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use takeover_graph::{Graph, random_regular};

use super::*;
use crate::control::Cancelled;
use crate::model::cases::{Case, Mix, ragged_graph};
use crate::model::compiled::{Goal, Model};
use crate::model::plurality::Plurality;
use crate::model::question::Question;
use crate::solvers::plurality::search::run_states;
use crate::solvers::search::request::{Improvement, Request, Start};
use crate::solvers::search::{Settings, methods, two_states};

type Searcher<'a> = Box<dyn Fn(&Request, &dyn Control) -> Result<Standing, Error> + Sync + 'a>;

fn model<'a>(graph: &'a Graph, rule: &str, deadline: Option<usize>, goal: Goal) -> Model<'a> {
    let question = Question::new(graph, rule.parse().unwrap(), deadline);
    question.goal(goal).compile().unwrap()
}

fn graphs() -> [Graph; 2] {
    [ragged_graph(300, 1), random_regular(4, 240, 1).unwrap()]
}

/// A question for each family of methods.
fn searches([ragged, regular]: &[Graph; 2]) -> Vec<Searcher<'_>> {
    let models = [
        model(regular, "majority", Some(1), Goal::All),
        model(ragged, "majority", Some(3), Goal::All),
        model(ragged, "majority", None, Goal::All),
        model(regular, "threshold:2", Some(12), Goal::All),
        model(regular, "threshold:3", None, Goal::All),
        model(ragged, "threshold:50%", None, Goal::Cover(0.7)),
        model(ragged, "majority", Some(9), Goal::Budget(40.0)),
    ];
    let search = |model| -> Searcher {
        Box::new(move |request, control| two_states::run(&model, request, control))
    };
    let states = Plurality::new(regular, 3, 1).unwrap();
    let mut searches = Vec::from_iter(models.map(search));
    searches.push(Box::new(move |request, control| {
        run_states(&states, request, control)
    }));
    searches
}

/// Three cycles, of little work.
fn brief() -> Request {
    Request {
        tuning: "cycle_effort=1/cycle_growth=1/work_scale=1e4/least_work=1e6/endless_passes=500/worlds_scale=1e5/worlds_passes=500/messages_seconds=0.05/times_seconds=0.1".into(),
        ..Settings::new(3.0).into()
    }
}

/// All that must not depend on the clock.
fn timeless(mut standing: Standing) -> Standing {
    standing
        .progress
        .iter_mut()
        .for_each(|row| row.seconds = 0.0);
    Standing {
        earlier_seconds: 0.0,
        checkpoint: None,
        ..standing
    }
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}

/// Keeps what a search shows, and stops it once it has a checkpoint other than `until_past`.
#[derive(Default)]
struct Watcher {
    until_past: Option<Option<String>>,
    shown: Mutex<Vec<Standing>>,
    done: Mutex<Vec<f64>>,
}

impl Control for Watcher {
    fn step(&self, done: f64) -> Result<(), Cancelled> {
        self.done.lock().unwrap().push(done);
        match (&self.until_past, self.shown.lock().unwrap().last()) {
            (Some(old), Some(latest)) if latest.checkpoint != *old => Err(Cancelled),
            _ => Ok(()),
        }
    }

    fn reached(&self, standing: &Standing) {
        self.shown.lock().unwrap().push(standing.clone());
    }
}

#[test]
fn a_search_that_is_stopped_after_every_round_on_other_threads_ends_as_an_undisturbed_one() {
    let mut all_stops = 0;
    for search in searches(&graphs()) {
        let undisturbed = timeless(on_threads(1, || search(&brief(), &())).unwrap());
        let (mut request, mut stops) = (brief(), 0);
        let resumed = loop {
            let watcher = Watcher {
                until_past: Some(request.checkpoint.clone()),
                ..Watcher::default()
            };
            match on_threads(1 + stops % 3, || search(&request, &watcher)) {
                Err(Error::Cancelled) => {
                    request.checkpoint = watcher
                        .shown
                        .into_inner()
                        .unwrap()
                        .pop()
                        .unwrap()
                        .checkpoint
                }
                ended => break ended.unwrap(),
            }
            stops += 1;
        };
        assert!(stops > 0 && resumed.earlier_seconds > 0.0);
        assert_eq!(timeless(resumed), undisturbed);
        all_stops += stops;
    }
    assert!(all_stops > 80, "{all_stops}");
}

#[test]
fn a_checkpoint_that_does_not_fit_is_ignored() {
    let (graphs, other) = (graphs(), ragged_graph(100, 2));
    let foreign = two_states::run(
        &model(&other, "majority", Some(2), Goal::All),
        &brief(),
        &(),
    );
    let search = &searches(&graphs)[1];
    let fresh = timeless(search(&brief(), &()).unwrap());
    for checkpoint in [
        foreign.unwrap().checkpoint,
        Some("{}".into()),
        Some("\0".into()),
    ] {
        assert_eq!(
            timeless(
                search(
                    &Request {
                        checkpoint,
                        ..brief()
                    },
                    &()
                )
                .unwrap()
            ),
            fresh
        );
    }
}

#[test]
fn the_share_that_is_done_rises_in_small_steps() {
    for search in searches(&graphs()) {
        // A bound does not know its work beforehand, and takes most of so brief a search.
        let tuning = brief().tuning
            + if search(&brief(), &()).unwrap().lower_bound.is_some() {
                "/bounds=0/relaxation=0/enumeration=0"
            } else {
                ""
            };
        let watcher = Watcher::default();
        on_threads(1, || search(&Request { tuning, ..brief() }, &watcher)).unwrap();
        let done = watcher.done.into_inner().unwrap();
        let leap = done
            .windows(2)
            .find(|pair| !(-1e-9..0.2).contains(&(pair[1] - pair[0])));
        assert!(leap.is_none() && done[done.len() - 1] > 0.9, "{leap:?}");
    }
}

#[test]
fn each_row_of_progress_improves_and_the_last_is_the_result() {
    for search in searches(&graphs()) {
        let watcher = Watcher::default();
        let standing = search(&brief(), &watcher).unwrap();
        let is_better = |a: &Improvement, b: &Improvement| {
            b.cost < a.cost || b.won > a.won || b.lower_bound > a.lower_bound
        };
        assert!(
            standing
                .progress
                .is_sorted_by(|a, b| a.seconds <= b.seconds && is_better(a, b))
        );
        let (last, chosen) = (
            standing.progress.last().unwrap(),
            standing.best.as_ref().map(chosen),
        );
        assert_eq!(
            (Some(last.cost), Some(&last.method)),
            (chosen, standing.method.as_ref())
        );
        assert_eq!(last.lower_bound, standing.lower_bound);
        assert_eq!(watcher.shown.into_inner().unwrap().pop(), Some(standing));
    }
}

fn chosen(start: &Start) -> f64 {
    match start {
        Start::Set(set) => set.iter().filter(|&&plus| plus).count() as f64,
        Start::States(states) => states.iter().filter(|&&state| state == 0).count() as f64,
    }
}

#[test]
fn a_search_goes_on_from_a_good_start_and_more_cycles_never_lose() {
    for search in searches(&graphs()) {
        let merit = |request: Request| {
            let standing = search(&request, &()).unwrap();
            let last = standing.progress.last().unwrap();
            let won = last.won * usize::from(standing.lower_bound.is_none());
            ((won, -last.cost), standing.best)
        };
        let (good, start) = merit(brief());
        assert!(
            merit(Request {
                settings: Settings::new(1.0),
                ..brief()
            })
            .0 <= good
        );
        assert!(
            merit(Request {
                settings: Settings::new(0.001),
                start,
                ..brief()
            })
            .0 >= good
        );
    }
}

#[test]
fn any_start_is_repaired_or_improved_into_an_answer() {
    let (mut repaired, mut improved) = (0, 0);
    for seed in 0..300 {
        let case = Case::random(30, [Mix::Lasting, Mix::Monotone][seed as usize % 2], seed);
        let Some(model) = case.compile().ok().filter(|model| !model.is_plain()) else {
            continue;
        };
        let set = case.random_set(seed);
        // With every other method switched off, the answer can only come from the start.
        let others = methods::all()
            .into_iter()
            .map(|method| method.name())
            .filter(|&name| name != GIVEN);
        let request = Request {
            start: Some(Start::Set(set.clone())),
            tuning: others
                .map(|name| format!("{}=0/", name.replace(' ', "_")))
                .collect(),
            ..Settings::new(0.01).into()
        };
        let Some(Start::Set(best)) = two_states::run(&model, &request, &()).unwrap().best else {
            panic!("{case:?}")
        };
        let (before, after) = (case.judge(&set), case.judge(&best));
        assert!(
            after.is_some() && before.is_none_or(|_| after <= before),
            "{case:?}"
        );
        repaired += usize::from(before.is_none());
        improved += usize::from(after < before);
    }
    assert!(repaired > 30 && improved > 30, "{repaired} {improved}");
}

#[test]
fn a_timed_search_uses_its_time_unless_its_set_is_proven() {
    let limit = Duration::from_millis(300);
    for search in searches(&graphs()) {
        let (request, began) = (
            Request {
                time_limit: Some(limit),
                ..Settings::new(1.0).into()
            },
            Instant::now(),
        );
        let standing = search(&request, &()).unwrap();
        assert!(standing.best.is_some() && (standing.optimal || began.elapsed() >= limit));
    }
    let ring = Graph::from_edges(
        300,
        &Vec::from_iter((0..300).map(|node| (node, (node + 1) % 300))),
    )
    .unwrap();
    let request = Request {
        time_limit: Some(Duration::from_secs(86_400)),
        ..Settings::new(1.0).into()
    };
    assert!(
        two_states::run(&model(&ring, "majority", Some(1), Goal::All), &request, &())
            .unwrap()
            .optimal
    );
}

#[test]
fn a_method_can_be_switched_off_and_a_bad_tuning_is_refused_by_name() {
    let graphs = graphs();
    let search = &searches(&graphs)[1];
    let methods = |tuning: &str| {
        let standing = search(
            &Request {
                tuning: tuning.into(),
                ..Settings::new(0.02).into()
            },
            &(),
        )?;
        Ok::<_, Error>(BTreeSet::from_iter(
            standing.progress.into_iter().map(|row| row.method),
        ))
    };
    assert!(
        methods("").unwrap().contains("greedy") && !methods("greedy=0").unwrap().contains("greedy")
    );
    for (tuning, cause) in [
        ("rounds=0", "rounds must lie in 1..=100"),
        ("greedy=1", "greedy"),
        ("haste", "haste"),
        ("x=1", "\"x\""),
    ] {
        let message = methods(tuning).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_longest_round_does_not_grow_with_a_high_effort() {
    for (rule, deadline) in [("majority", Some(3)), ("threshold:2", None)] {
        let needs = |effort| {
            two_states::estimate(
                rule.parse().unwrap(),
                deadline,
                &[(4, 10_000)],
                false,
                &Settings::new(effort).into(),
            )
            .unwrap()
        };
        let (long, longest) = (needs(100.0), needs(1000.0));
        assert!(
            longest.cost.work > 9.0 * long.cost.work && longest.longest_round == long.longest_round
        );
        assert!(longest.longest_round < 200.0, "{longest:?}");
    }
}

#[test]
fn local_search_asks_for_more_threads_with_more_effort_and_for_any_number_under_a_time_limit() {
    let hubs = [(3, 5000), (200, 10)];
    for (rule, deadline) in [("majority", Some(3)), ("threshold:50%", None)] {
        let threads = |request: Request| {
            two_states::estimate(rule.parse().unwrap(), deadline, &hubs, false, &request)
                .unwrap()
                .cost
                .threads
        };
        let timed = Request {
            time_limit: Some(Duration::from_secs(10)),
            ..Settings::new(1.0).into()
        };
        assert!(
            threads(Settings::new(0.01).into()) >= 2
                && threads(Settings::new(4.0).into()) >= 8
                && threads(timed) >= 64
        );
    }
}
