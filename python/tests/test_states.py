"""Replays with more than two states follow the plurality rule."""

import pickle
import random
from collections import Counter
from collections.abc import Callable
from typing import Any

import networkx as nx
import pytest

import takeover

# Its nodes are not in the order of their names.
GRAPH = nx.relabel_nodes(nx.random_regular_graph(4, 30, seed=1), lambda node: f"n{node * 7 % 30}")
STATES = {node: place % 3 for place, node in enumerate(GRAPH)}


def winners(start: dict[Any, int], p: int) -> list[set[Any]]:
    """The nodes in state 0 at each step, by the definition."""

    def follow(node: Any, state: dict[Any, int]) -> int:
        first, *others = Counter(state[other] for other in GRAPH[node]).most_common()
        return state[node] if others and others[0][1] == first[1] else first[0]

    history = [start]
    for _ in range(p):
        history.append({node: follow(node, history[-1]) for node in GRAPH})
    return [{node for node in GRAPH if state[node] == 0} for state in history]


@pytest.mark.parametrize("method", ["search", "hpr"])
def test_what_a_search_found_replays_to_consensus(method: str) -> None:
    effort = 0.1 if method == "search" else None
    found = takeover.search(GRAPH, p=2, states=3, method=method, effort=effort)
    assert found._states is not None
    for replay in (
        found.replay,
        takeover.replay(GRAPH, found, p=2, states=3),
        pickle.loads(pickle.dumps(found)).replay,
    ):
        assert list(replay) == winners(found._states, 2) and replay[0] == set(found.nodes)
        assert (replay.succeeds, replay.cost, replay.won, replay.steps) == (True, found.cost, 30, found.steps)
        assert replay.svg().startswith("<svg")


@pytest.mark.parametrize("states", [3, 4, 8])
def test_a_dict_of_states_is_replayed_step_for_step(states: int) -> None:
    draw = random.Random(states)
    for _ in range(20):
        start = {node: draw.randrange(states) * (draw.random() < 0.7) for node in sorted(GRAPH)}
        replay, expected = takeover.replay(GRAPH, start, p=4, states=states), winners(start, 4)
        assert list(replay) == expected and replay.counts == list(map(len, expected))
        assert replay.succeeds == (len(expected[-1]) == 30)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: takeover.replay(GRAPH, ["n1"], p=2, states=3), "a dict from every node"),
        (lambda: takeover.replay(GRAPH, {"n1": 0}, p=2, states=3), "has no state"),
        (lambda: takeover.replay(GRAPH, STATES | {"n1": 3}, p=2, states=3), "n1.* has the state 3"),
        (lambda: takeover.replay(GRAPH, STATES, p=2, states=3, hold=True), "cannot be combined with hold"),
        (lambda: takeover.replay(GRAPH, STATES, p=2, states=3, boosts={}), "cannot be combined with boosts"),
        (lambda: takeover.replay(GRAPH, STATES, p=2), "states above 2"),
        (lambda: takeover.replay(GRAPH, takeover.search(GRAPH, p=1, states=3, effort=0.01), p=1), "states above 2"),
        (lambda: takeover.evaluate(GRAPH, [takeover.search(GRAPH, p=1, states=3, effort=0.01)], p=1), "states above 2"),
    ],
)
def test_what_cannot_be_replayed_is_refused_with_its_cause(call: Callable[[], object], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        call()
