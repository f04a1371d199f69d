"""Contacts in time and protection, through every call."""

import math
import pickle
from typing import Any

import networkx as nx
import pandas as pd
import pytest

import takeover

# Ann meets Bob only after Bob has met Cy.
CONTACTS = pd.DataFrame({"source": ["bob", "ann", "cy"], "target": ["cy", "bob", "dee"], "time": [0, 10, 20]})
CONTAGION: dict[str, Any] = {"rule": "threshold:1"}


def test_the_order_of_the_contacts_decides_what_a_seed_wins() -> None:
    assert takeover.replay(CONTACTS, ["ann"], p=math.inf, **CONTAGION).won == 4
    assert takeover.replay(CONTACTS, ["ann"], step=10, **CONTAGION) == [{"ann"}] * 2 + [{"ann", "bob"}] * 2
    assert takeover.replay(CONTACTS, ["ann"], step=10, window=30, p=4, **CONTAGION).won == 4
    found = takeover.search(CONTACTS, step=10, **CONTAGION)
    assert (found.cost, found.optimal, found.row["p"]) == (1, True, 3)
    assert found.nodes[0] in ("bob", "cy")
    assert pickle.loads(pickle.dumps(found)).table().set_index("node").step["dee"] == 3


def test_snapshots_are_searched_and_swept() -> None:
    snapshots = [nx.Graph([(row.source, row.target)]) for row in CONTACTS.itertuples()]
    assert takeover.search(snapshots, budget=1, p=1, **CONTAGION).won == 2
    rows = takeover.run("search", graph=[snapshots], budget=1, p=[1, 3], jobs=True, **CONTAGION)
    assert list(zip(rows.won, rows.step_length, strict=True)) == [(2, "1"), (4, "1")]


def test_protecting_a_bridge_saves_all_that_lies_behind_it() -> None:
    graph = nx.barbell_graph(5, 1)
    question: dict[str, Any] = {"protect": True, "start": {0}, "p": math.inf, "budget": 1, **CONTAGION}
    found = takeover.search(graph, **question)
    assert (found.nodes, found.won, found.optimal) == ([4], 7, True)
    assert found.replay == [{0}, {0, 1, 2, 3}] == takeover.replay(graph, found, **question)
    assert found.table().set_index("node").loss[4] == 7
    assert "adaptive degree" in set(found.baselines().method)
    assert found.fragility().won.max() <= 10
    assert "<svg" in found._repr_html_()
    assert takeover.replay(graph, [0], **question).fault == "the set disobeys a fixed start"


def test_an_outbreak_is_given_for_all_or_for_each_node() -> None:
    pair = nx.path_graph(2)
    question: dict[str, Any] = {"protect": True, "p": 1, "budget": 1, "transmission": 0.5, **CONTAGION}
    [common] = takeover.evaluate(pair, [[]], outbreak="20%", **question)
    assert common == takeover.evaluate(pair, [[]], start={0: 0.2, 1: "20%"}, **question)[0]
    assert abs(common.won_mean - 2 * 0.8 * 0.9) < 4 * common.won_err
    found = takeover.search(pair, start={0: 0.5, 1: 0.01}, effort=0.01, **question)
    assert found.nodes == [0]
    assert found.table().chance[0] == 1


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"protect": True}, "source"),
        ({"outbreak": 0.1}, "protect"),
        ({"start": {"ann": 0.5}}, "goes with protect"),
        ({"protect": True, "outbreak": 0.1, "method": "anneal"}, "anneal cannot serve"),
        ({"step": 10, "method": "hpr"}, "hpr cannot serve step"),
    ],
)
def test_what_does_not_go_together_is_refused(keywords: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        takeover.search(CONTACTS, p=2, **keywords)
