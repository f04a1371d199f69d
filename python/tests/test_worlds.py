"""Questions with chance in them, against exact enumeration of the worlds and against cynetdiff."""

import _thread
import itertools
import math
import pickle
import statistics
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest
from cynetdiff.utils import networkx_to_ic_model, networkx_to_lt_model, set_activation_weighted_cascade
from enumeration import law_of_won

import takeover


def weighted(kind: type[nx.Graph], edges: str, weights: list[float]) -> nx.Graph:
    return kind([(*ends, {"weight": weight}) for ends, weight in zip(edges.split(), weights, strict=True)])


# The nodes of each come in another order than that of their names.
KITE = weighted(nx.Graph, "cd ab bc ca de", [2, 1, 3, 1, 2])
HOUSE = nx.Graph(map(tuple, "fe ab ac ad bc cd de ce bf".split()))
ARROWS = weighted(nx.DiGraph, "db ab bc ac cd da", [0.3, 0.9, 0.5, 0.25, 0.8, 1])
KARATE = nx.Graph(nx.karate_club_graph().edges())

LINEAR = "threshold:uniform:0%:100%"

# A right mean is further than this many standard errors off once in 150,000 times.
ERRORS = 4.5


def mean_of(law: dict[int, float]) -> float:
    return sum(won * chance for won, chance in law.items())


def chance_of(law: dict[int, float], least: int) -> float:
    return sum(chance for won, chance in law.items() if won >= least)


@pytest.mark.parametrize(
    ("graph", "question"),
    [
        (HOUSE, {"rule": "threshold:uniform:20%:70%", "p": math.inf}),
        (HOUSE, {"rule": LINEAR, "p": 1}),
        (HOUSE, {"rule": "threshold:normal:40%:15%", "p": 2, "cover": 0.5}),
        (HOUSE, {"rule": "reversible:uniform:10%:70%", "p": 3}),
        (HOUSE, {"rule": "reversible:normal:45%:10%", "p": 2, "hold": True, "compliance": 0.7}),
        (HOUSE, {"rule": "threshold:50%", "p": math.inf, "threshold": {"c": "uniform:0%:100%", "f": "normal:50%:5%"}}),
        (HOUSE, {"rule": "threshold:50%", "p": 2, "compliance": {"a": 0.3, "d": 0.6}, "target": {"c", "e", "f"}}),
        (HOUSE, {"rule": "threshold:50%", "p": 2, "compliance": 0.5, "start": {"a"}}),
        (KITE, {"rule": "threshold:1", "p": math.inf, "transmission": 0.4}),
        (KITE, {"rule": "threshold:1", "p": 2, "transmission": "1/degree"}),
        (KITE, {"rule": "threshold:50%", "p": math.inf, "transmission": 0.8}),
        (KITE, {"rule": "reversible:1", "p": 3, "transmission": 0.7}),
        (KITE, {"rule": "threshold:50%", "p": 3, "transmission": 0.8, "weights": True}),
        (KITE, {"rule": "threshold:uniform:10%:80%", "p": math.inf, "weights": True}),
        (ARROWS, {"rule": "threshold:1", "p": math.inf, "transmission": "weights"}),
        (ARROWS, {"rule": "threshold:1", "p": math.inf, "transmission": "1/degree"}),
        (ARROWS, {"rule": LINEAR, "p": 2, "transmission": "weights", "compliance": 0.8, "cover": 0.75}),
    ],
)
def test_a_score_is_that_of_all_the_worlds(graph: nx.Graph, question: dict[str, Any]) -> None:
    sets, worlds = ["a", "ad"], 20_000
    scores = takeover.evaluate(graph, map(set, sets), worlds=worlds, directed=graph.is_directed(), **question)
    required = math.ceil(question.get("cover", 1) * len(question.get("target", graph)))
    for chosen, score in zip(sets, scores, strict=True):
        law = law_of_won(graph, chosen, question)
        mean, chance = mean_of(law), chance_of(law, required)
        deviation = math.sqrt(sum(share * (won - mean) ** 2 for won, share in law.items()))
        assert (score.cost, score.worlds) == (len(chosen), worlds)
        assert score.won_mean == pytest.approx(mean, abs=ERRORS * deviation / worlds**0.5 + 1e-9)
        assert score.chance == pytest.approx(chance, abs=ERRORS * abs(chance * (1 - chance) / worlds) ** 0.5 + 1e-9)
        assert score.won_sd == pytest.approx(deviation, abs=0.03)
        assert score.won_err == pytest.approx(score.won_sd / worlds**0.5, rel=0.01)


@pytest.mark.parametrize("transmission", [0.15, "1/degree", None], ids=["cascade", "weighted cascade", "thresholds"])
def test_the_submodular_models_have_the_means_of_cynetdiff(transmission: float | str | None) -> None:
    graph = nx.powerlaw_cluster_graph(200, 3, 0.3, seed=1)
    arcs, chosen, worlds = graph.to_directed(), [0, 5, 50, 199], 10_000
    model: Any
    if transmission is None:
        model, numbers = networkx_to_lt_model(arcs, rng=1)
    elif isinstance(transmission, float):
        model, numbers = networkx_to_ic_model(arcs, activation_prob=transmission, rng=1)
    else:
        set_activation_weighted_cascade(arcs)
        model, numbers = networkx_to_ic_model(arcs, rng=1)
    model.set_seeds([numbers[node] for node in chosen])
    won = []
    for _ in range(worlds):
        model.reset_model()
        model.advance_until_completion()
        won.append(model.get_num_activated_nodes())

    rule = LINEAR if transmission is None else "threshold:1"
    [score] = takeover.evaluate(graph, [chosen], rule=rule, transmission=transmission, p=math.inf, worlds=worlds)
    error = math.hypot(score.won_err, statistics.stdev(won) / worlds**0.5)
    assert score.won_mean == pytest.approx(statistics.mean(won), abs=ERRORS * error)
    assert score.won_sd == pytest.approx(statistics.stdev(won), rel=0.05)


def test_a_budget_buys_the_best_mean_and_no_set_beats_the_bound() -> None:
    question: dict[str, Any] = {"rule": LINEAR, "p": math.inf}
    means = {frozenset(pair): mean_of(law_of_won(HOUSE, pair, question)) for pair in itertools.combinations(HOUSE, 2)}
    found = takeover.search(HOUSE, budget=2, effort=0.05, **question)
    assert found.won_err and found.upper_bound and found.bound_confidence == 0.99
    assert means[frozenset(found.nodes)] >= 0.99 * max(means.values())
    assert found.won_mean == pytest.approx(means[frozenset(found.nodes)], abs=ERRORS * found.won_err)
    assert found.upper_bound >= max(means.values())
    assert (found.won, found.steps, found.replay, found.optimal) == (None, None, None, False)
    assert "on average" in found._repr_html_() and pickle.loads(pickle.dumps(found)) == found

    [again] = takeover.evaluate(HOUSE, [found], budget=2, **question)
    assert (again.won_mean, again.chance, again.worlds) == (found.won_mean, found.chance, found.worlds)


@pytest.mark.parametrize("confidence", [0.3, None])
def test_the_cheapest_set_meets_the_confidence(confidence: float | None) -> None:
    question: dict[str, Any] = {"rule": "threshold:50%", "p": math.inf, "compliance": 0.8}
    sets = [chosen for size in range(7) for chosen in itertools.combinations(HOUSE, size)]
    good = [set(chosen) for chosen in sets if chance_of(law_of_won(HOUSE, chosen, question), 6) >= (confidence or 0.9)]
    found = takeover.search(HOUSE, confidence=confidence, effort=0.05, **question)
    assert set(found.nodes) in good and found.cost == len(good[0])


def test_all_sets_meet_the_same_worlds_which_the_seed_alone_draws() -> None:
    question: dict[str, Any] = {"rule": "threshold:normal:30%:10%", "p": math.inf, "worlds": 500}
    first, other, again, empty = takeover.evaluate(KARATE, [[0], {33}, (0,), []], threads=2, **question)
    assert first == again != other and empty.won_mean == 0
    assert takeover.evaluate(KARATE, [[0]], threads=1, **question) == [first]
    assert takeover.evaluate(KARATE, [[0]], seed=2, **question) != [first]
    assert takeover.evaluate(KARATE, [], **question) == []
    assert list(pd.DataFrame([first, other]).won_mean) == [first.won_mean, other.won_mean]


def test_a_question_without_chance_has_one_world() -> None:
    [score] = takeover.evaluate(KARATE, [[0, 1, 2, 3]], p=2)
    assert (score.won_mean, score.won_err, score.worlds) == (takeover.replay(KARATE, [0, 1, 2, 3], p=2).won, 0, 1)
    assert takeover.search(KARATE, p=2, effort=0.01).won_mean is None
    found = takeover.search(KARATE, p=2, effort=0.01, compliance=1)
    assert (found.won, found.won_mean, found.chance, found.worlds, found.replay.succeeds) == (34, 34, 1, 1, True)


def test_a_fault_says_why_a_set_is_no_answer() -> None:
    question: dict[str, Any] = {"rule": "threshold:1", "p": math.inf, "compliance": 0.8}
    one, two = takeover.evaluate(KARATE, [[0], [0, 1]], **question)
    assert (one.fault, two.succeeds) == ("the goal is met in too few worlds", True)
    one, two = takeover.evaluate(KARATE, [[0], [0, 1]], budget=1, start={1}, **question)
    assert (one.fault, two.fault) == ("the set disobeys a fixed start", "the set costs more than the budget")


def test_laws_and_compliance_are_given_in_every_form_as_on_the_command_line(
    command: Callable[[str], list[dict[str, Any]]],
) -> None:
    graph, law = nx.Graph(HOUSE), "uniform:20%:70%"
    nx.set_node_attributes(graph, law, "doubt")
    nx.set_node_attributes(graph, 0.8, "trust")
    table = pd.DataFrame({"node": list(graph), "threshold": law, "compliance": "80%"})
    forms: list[dict[str, Any]] = [
        {"rule": f"threshold:{law}", "compliance": "80%"},
        {"threshold": law, "compliance": dict.fromkeys(graph, 0.8)},
        {"threshold": "doubt", "compliance": "trust"},
        {"nodes": table},
    ]
    nx.write_edgelist(graph, "house.txt", data=False)
    Path("set.txt").write_text("a\nd\n")
    [row] = command(f"verify --graph house.txt --set set.txt -p 2 --rule threshold:{law} --compliance 0.8 --cover 0.1")
    for form in forms:
        [score] = takeover.evaluate(graph, [["a", "d"]], p=2, **form)
        assert (score.won_mean, score.worlds) == (row["won_mean"], row["worlds"])


def test_a_study_takes_lists_of_chances() -> None:
    study: dict[str, Any] = {"d": 3, "n": 30, "p": 2, "rule": "threshold:1", "budget": 2, "effort": 0.01}
    frame = takeover.run("search", transmission=[0.2, 0.9], compliance=[0.5, 1], **study)
    assert list(zip(frame.transmission, frame.compliance, strict=True)) == [(0.2, 0.5), (0.2, 1), (0.9, 0.5), (0.9, 1)]
    assert frame.won_mean.is_monotonic_increasing and frame.won.isna().all()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: takeover.evaluate(KARATE, list(KARATE), p=2), r"nodes of sets\[0\] as a list"),
        (lambda: takeover.evaluate(HOUSE, ["a", "b"], p=2), r"nodes of sets\[0\] as a list"),
        (lambda: takeover.evaluate(KARATE, [[0], [99]], p=2), r"sets\[1\] names 99"),
        (lambda: takeover.evaluate(KARATE, [[0]], p=2, worlds=0), "worlds must be a whole number"),
        (lambda: takeover.evaluate(KARATE, [[0]], p=2, states=3), "states"),
        (lambda: takeover.evaluate(KARATE, [[0]], p=2, compliance=[0.5, 0.8]), "one value"),
        (lambda: takeover.search(KARATE, p=2, compliance=80), "compliance must be a chance"),
        (lambda: takeover.search(KARATE, p=2, compliance="trust"), "names no attribute"),
        (lambda: takeover.search(KARATE, p=2, compliance={3: 2}), "node 3: a compliance is a chance"),
        (lambda: takeover.search(KARATE, p=2, transmission="weights"), "has no 'weight'"),
        (lambda: takeover.search(KARATE, p=2, compliance=0.8, method="hpr"), "hpr cannot serve compliance"),
        (lambda: takeover.search(KARATE, p=2, threshold="normal:40%:5%", method="hpr"), "hpr cannot serve a law"),
        (lambda: takeover.replay(KARATE, [0], p=2, compliance=0.8), "takeover.evaluate"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        call()


def test_ctrl_c_ends_an_evaluation_and_leaves_a_search_its_scored_set() -> None:
    graph = nx.random_regular_graph(4, 2000, seed=1)
    question: dict[str, Any] = {"rule": "threshold:uniform:20%:60%", "p": math.inf, "budget": 40, "threads": 1}
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        takeover.evaluate(graph, [range(40)] * 100, worlds=10**8, **question)

    threading.Timer(3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as interrupt:
        takeover.search(graph, time_limit="1h", **question)
    found = vars(interrupt.value)["found"]
    [score] = takeover.evaluate(graph, [found], worlds=found.worlds, **question)
    assert found.unfinished and found.won is None and found.won_mean == score.won_mean


def test_the_benchmark_prints_its_ratio() -> None:
    nx.write_edgelist(KARATE, "karate.txt.gz", data=False)
    script = Path(__file__).parents[1] / "benches/worlds.py"
    line = [sys.executable, str(script), "karate.txt.gz", "--seeds", "2", "--seconds", "0.02", "--repeats", "1"]
    assert "times as fast" in subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout
