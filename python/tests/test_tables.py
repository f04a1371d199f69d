"""Tables of nodes and shares, as people give them."""

import math
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import takeover

PATH = nx.path_graph(3)
CONTAGION: dict[str, Any] = {"rule": "threshold:1", "p": math.inf}


def hub_turns(degree: int, chosen: int, threshold: Any) -> bool:
    return 0 in takeover.replay(nx.star_graph(degree), range(1, chosen + 1), p=1, threshold=threshold)[1]


@pytest.mark.parametrize("kind", [float, np.float32, Fraction, "{:.15g}".format])
def test_a_share_that_is_a_rounded_fraction_asks_for_that_many(kind: Any) -> None:
    for degree in (3, 6, 7, 10, 19):
        for k in range(1, degree):
            share = {0: Fraction(k, degree) if kind is Fraction else kind(k / degree)}
            assert hub_turns(degree, k, share)
            assert not hub_turns(degree, k - 1, share)
    assert hub_turns(10, 3, 0.1 * 3)
    assert hub_turns(6, 5, "5/6")


def test_a_lone_float_is_a_share_and_an_open_column_is_refused() -> None:
    for everybody in (1.0, np.float32(1), 1.0000000000000002, Fraction(1), {0: 1.0, 1: 0.5}):
        assert hub_turns(4, 4, everybody)
        assert not hub_turns(4, 3, everybody)
    assert hub_turns(4, 1, 1)
    assert not hub_turns(4, 0, 0.0)
    with pytest.raises(ValueError, match="node 0: .* write 1 or 100%"):
        hub_turns(4, 1, {0: 1.0})


def test_one_threshold_leaves_alone_a_node_whose_rule_takes_none() -> None:
    assert takeover.replay(PATH, [0], p=2, threshold="50%", rule={2: "stay"}, budget=1)[2] == {0, 1}


@pytest.mark.parametrize(
    ("table", "keywords"),
    [
        (pd.DataFrame({"id": [2, 1, 0], "cost": [1, 9, 9]}), {}),
        (pd.DataFrame({"Name": ["c", "b", "a"], "cost": [None, 9, 9]}, index=[2, 1, 0]).convert_dtypes(), {}),
        (pd.DataFrame({"who": [1.0, 0.0], "Price": [9, 9]}), {"node_columns": {"node": "who", "cost": "Price"}}),
        (pd.DataFrame({"label": [0, 1, 7], "cost": [9, 9, 0]}), {"isolated": "skip"}),
    ],
)
def test_a_frame_and_its_file_are_keyed_by_the_column_that_matches(table: pd.DataFrame, keywords: Any) -> None:
    table.to_csv("nodes.csv")
    for nodes in (table, "nodes.csv"):
        found = takeover.search(PATH, nodes=nodes, **keywords, **CONTAGION)
        assert (found.nodes, found.cost) == ([2], 1)


def test_nodes_without_an_edge_are_counted_or_kept() -> None:
    table = pd.DataFrame({"node": [0, 7, 8], "cost": [0.5, 2, 3]})
    with pytest.raises(ValueError, match=r'no node for 2 rows.*isolated="keep"'):
        takeover.search(PATH, nodes=table, **CONTAGION)
    found = takeover.search(PATH, nodes=table, isolated="keep", **CONTAGION)
    assert (found.nodes, found.cost, found.won) == ([0, 7, 8], 5.5, 5)
    offers = pd.DataFrame({"id": [9], "boost": [1], "cost": [0.25]})
    table.to_csv("nodes.csv", index=False)
    found = takeover.search(PATH, nodes="nodes.csv", incentives=offers, isolated="keep", **CONTAGION)
    assert (found.nodes, found.boosts) == ([0, "7", "8"], {9: 1})


def test_what_would_be_wrong_is_refused_with_its_fix() -> None:
    with pytest.raises(ValueError, match=r"sets nothing.*cost=Cost \(EUR\)"):
        takeover.search(PATH, nodes=pd.DataFrame({"Cost (EUR)": [1, 2, 3]}), **CONTAGION)
    with pytest.raises(ValueError, match="the start -1"):
        takeover.search(PATH, cost={0: 9, 2: 1e18}, **CONTAGION)


def test_numpys_booleans_are_booleans() -> None:
    Path("arcs.txt").write_text("a b\n")
    assert takeover.replay("arcs.txt", ["b"], directed=np.True_, weights=np.False_, budget=1, **CONTAGION).won == 1


@pytest.mark.parametrize(
    "stated",
    [
        {"Type": ["Directed", "Undirected", None]},
        {"Type": ["Undirected"] * 3},
        {"directed": [True, False, True]},
        {"oneway": pd.array([1, 0, None], dtype="Int64")},
        {"direction": ["reverse", "both", "forward"]},
        {"type": ["friend", "kin", "friend"], "tags": [[], [], []]},
    ],
    ids=str,
)
def test_a_frame_has_the_directions_of_its_file(stated: dict[str, object]) -> None:
    frame = pd.DataFrame({"Source": ["a", "b", "c"], "Target": ["b", "c", "d"], "Weight": [1, 2, 1]} | stated)
    frame.to_csv("edges.csv", index=False)
    for seed in "abcd":
        own, filed = (
            takeover.replay(graph, [seed], p=1, rule="threshold:60%", directed=True, weights=True)[1]
            for graph in (frame, "edges.csv")
        )
        assert own == filed
