"""Incentives, from every form of table and through every call."""

import math
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest

import takeover

OFFERS = [((1,), 1, 0.25), ((2,), 0.5, 0.1), ((2,), 1, 0.5)]
QUESTION: dict[str, Any] = {"rule": "threshold:2", "p": math.inf}


@pytest.fixture
def path() -> nx.Graph:
    return nx.path_graph([(0,), (1,), (2,)])


def test_the_boosts_that_are_bought_serve_every_call(path: nx.Graph) -> None:
    found = takeover.search(path, incentives=OFFERS, **QUESTION)
    assert (found.nodes, found.boosts, found.cost, found.optimal) == ([(0,)], {(1,): 1, (2,): 1}, 1.75, True)
    assert (
        found.replay == [{(0,)}, {(0,), (1,)}, set(path)] == takeover.replay(path, found, incentives=OFFERS, **QUESTION)
    )
    assert not takeover.replay(path, found.nodes, boosts={(1,): 1}, incentives=OFFERS, **QUESTION).succeeds
    assert takeover.evaluate(path, [found], incentives=OFFERS, **QUESTION)[0].cost == 1.75
    assert takeover.search(path, incentives=OFFERS, start_from=found, **QUESTION).method == "start"
    row = takeover.run("search", graph=path, incentives=OFFERS, rows="sets", frame=False, **QUESTION)[0]
    assert (row["set"], row["boosts"]) == (found.nodes, found.boosts)


def test_a_frame_and_a_file_give_the_same() -> None:
    frame = pd.DataFrame({"Node": ["b", "c"], "Boost": [1, 1], "Cost": [0.25, 0.5]})
    frame.to_csv("offers.csv")
    for table in (frame, frame.set_index("Node"), Path("offers.csv")):
        assert takeover.search([("a", "b"), ("b", "c")], incentives=table, **QUESTION).boosts == {"b": 1, "c": 1}


@pytest.mark.parametrize(
    ("table", "cause"),
    [([((7,), 1, 1)], "no node"), ([((1,), -1, 1)], "a boost is"), ([((1,), 1, None)], "a cost is"), ([1], "triples")],
)
def test_a_bad_table_is_refused(path: nx.Graph, table: Any, cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        takeover.search(path, incentives=table, **QUESTION)
