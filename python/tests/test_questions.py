"""`search` and `replay` against enumeration and a plain Python dynamics, on every kind of graph."""

import itertools
import math
import os
import pickle
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import takeover

QUICK: dict[str, Any] = {"effort": 0.05}


def majority_step(graph: nx.Graph, plus: set[Any]) -> set[Any]:
    lead = {node: sum(1 if other in plus else -1 for other in graph[node]) for node in graph}
    return {node for node in graph if lead[node] > 0 or (lead[node] == 0 and node in plus)}


def cascade(graph: nx.DiGraph, plus: set[Any]) -> set[Any]:
    def pull(node: Any) -> float:
        return sum(weight for other, _, weight in graph.in_edges(node, data="w") if other in plus)

    grown = plus | {node for node in graph if pull(node) >= graph.nodes[node]["needs"]}
    return plus if grown == plus else cascade(graph, grown)


def test_the_karate_club_is_taken_over_and_no_file_is_left() -> None:
    graph = nx.karate_club_graph()
    found = takeover.search(graph, p=2, **QUICK)
    steps = takeover.replay(graph, found.nodes, p=2)
    first = majority_step(graph, set(found.nodes))
    assert steps == [set(found.nodes), first, majority_step(graph, first)] == found.replay
    assert steps[-1] == set(graph) and steps[1:] == [first, set(graph)] and steps.succeeds
    assert found.lower_bound is not None and found.lower_bound <= found.cost == len(found.nodes)
    assert not takeover.replay(graph, found.nodes[1:], p=2).succeeds
    assert pickle.loads(pickle.dumps(found)).replay == steps
    assert not os.listdir()


@pytest.mark.parametrize("seed", range(3))
def test_attributes_directions_and_weights_give_the_optimum(seed: int) -> None:
    graph, random = nx.gnp_random_graph(9, 0.3, seed, directed=True), np.random.default_rng(seed)
    graph = nx.relabel_nodes(graph, {node: (9 - node, "x") for node in graph})
    nx.set_edge_attributes(graph, {edge: random.integers(1, 4) for edge in graph.edges}, "w")
    nx.set_node_attributes(graph, {node: random.integers(1, 6) for node in graph}, "needs")
    costs = {node: random.integers(1, 9) / 2 for node in graph}
    sets = (set(chosen) for size in range(10) for chosen in itertools.combinations(graph, size))
    best = min(sum(costs[node] for node in plus) for plus in sets if cascade(graph, plus) == set(graph))

    found = takeover.search(graph, p=math.inf, threshold="needs", cost=costs, directed=True, weights="w", **QUICK)
    assert found.cost == best == sum(costs[node] for node in found.nodes)
    assert cascade(graph, set(found.nodes)) == set(graph) == found.replay[-1]


def test_rules_starts_targets_and_budgets_reach_the_solver() -> None:
    path = nx.path_graph("abcde")
    spread: dict[str, Any] = {"p": math.inf, "rule": "threshold:1", **QUICK}
    assert takeover.search(path, start={"e": +1}, **spread).nodes == ["e"]
    assert takeover.search(path, start=dict.fromkeys("abde", False), **spread).nodes == ["c"]
    assert takeover.search(path, p=1, rule="threshold:1", target={"a", "c"}, **QUICK).nodes == ["b"]
    assert takeover.search(path, p=1, rule="threshold:1", budget=1, **QUICK).won == 3

    rules = dict.fromkeys("abde", "threshold:1") | {"c": "stay"}
    nx.set_node_attributes(path, rules, "kind")
    table = pd.DataFrame({"node": list(rules), "rule": list(rules.values()), "cost": [None, 2.5, 1, 1, 1]})
    Path("nodes.csv").write_text(table.to_csv())
    ways: list[dict[str, Any]] = [{"rule": rules}, {"rule": "kind"}, {"nodes": table}, {"nodes": "nodes.csv"}]
    for way in ways:
        assert takeover.replay(path, ["a"], p=3, **way)[-1] == {"a", "b"}


def test_any_hashable_objects_are_nodes_and_come_back_themselves() -> None:
    class Opaque:
        pass

    odd: list[list[Any]] = [[1, "1", (1,), "(1,)"], ["", " a", "a\n", '#"x",'], [Opaque(), frozenset("a"), 2.5, b"1"]]
    for nodes in [*odd, ["x" * 2000, "\ud800", "01", "1"]]:
        ring = list(zip(nodes, nodes[1:] + nodes[:1], strict=True))
        for cheap in nodes:
            found = takeover.search(ring, p=2, rule="threshold:1", cost={cheap: 0.5}, **QUICK)
            assert len(found.nodes) == 1 and found.nodes[0] is cheap


def forms(graph: nx.DiGraph) -> dict[str, Any]:
    edges = list(graph.edges(data="weight"))
    frame = nx.to_pandas_edgelist(graph)
    matrix = nx.to_scipy_sparse_array(graph)
    halves = scipy.sparse.hstack([matrix / 2, matrix / 2]).tocoo()
    nx.write_graphml(graph, "graph.graphml")
    return {
        "networkx": graph,
        "igraph": igraph.Graph.from_networkx(graph),
        "sparse array": matrix,
        "sparse matrix": scipy.sparse.lil_matrix(matrix),
        "cells stored twice": scipy.sparse.coo_array((halves.data, (halves.row, halves.col % 5)), shape=(5, 5)),
        "numpy": matrix.toarray(),
        "matrix as a frame": nx.to_pandas_adjacency(graph).iloc[::-1],
        "frame": frame.assign(time=0)[["time", "weight", "target", "source"]],
        "list": edges,
        "list with attributes": graph.edges(data=True),
        "array of edges": np.array(edges, dtype=float),
        "path": Path("graph.graphml"),
    }


@pytest.mark.parametrize(
    ("asked", "won"),
    [
        ({}, {0, 1, 2, 3}),
        ({"directed": True}, {0, 1, 2}),
        ({"weights": True}, {0, 1, 3}),
        ({"directed": True, "weights": True}, {0, 1}),
    ],
)
def test_every_form_is_the_same_graph_and_counts_only_what_is_asked(asked: dict[str, Any], won: set[int]) -> None:
    graph = nx.empty_graph(5, nx.DiGraph)
    graph.add_weighted_edges_from([(0, 1, 2.0), (0, 2, 0.5), (3, 0, 2.0), (3, 4, 2.0)])
    for name, form in forms(graph).items():
        last = takeover.replay(form, [0], p=1, rule="threshold:1", **asked)[-1]
        assert last == ({str(node) for node in won} if name == "path" else won), name


def test_a_symmetric_matrix_has_each_weight_once() -> None:
    graph = nx.Graph([(0, 1, {"weight": 2})])
    for form in graph, nx.to_scipy_sparse_array(graph):
        assert takeover.replay(form, [0], p=1, rule="threshold:3", weights=True).counts == [1, 1]


def test_a_result_draws_itself_and_keeps_names_as_text() -> None:
    name = "<script>alert(1)</script>"
    page = takeover.search([(name, "b"), ("b", "c")], p=1, **QUICK)._repr_html_()
    texts = {element.text for element in ElementTree.fromstring(f"<div>{page}</div>").iter()}
    assert name in texts and "<script" not in page and "step 1: 3 of 3 at +1" in page
    assert takeover.replay(nx.path_graph(400), [0], p=math.inf, rule="threshold:1").svg().count("<circle") > 400
    assert "share of +1 nodes" in takeover.replay(nx.path_graph(5001), [0], p=math.inf, rule="threshold:1").svg()


TRIANGLE = [(0, 1), (1, 2), (2, 0)]


@pytest.mark.parametrize(
    ("graph", "keywords", "message"),
    [
        (TRIANGLE, {"p": None}, 'search needs p=, as in: takeover.run("search", d=4, p=range(1, 3), n=1000, effort='),
        (TRIANGLE, {"p": -1}, "p must be a whole number"),
        (TRIANGLE, {"p": [1, 2]}, "one value"),
        (TRIANGLE, {"p": []}, "p is empty"),
        (TRIANGLE, {"p": object()}, "p cannot be"),
        (TRIANGLE, {"effort": math.nan}, "effort must be"),
        (TRIANGLE, {"efort": 1}, 'no parameter "efort"'),
        (TRIANGLE, {"rule": "voter"}, "voter"),
        (TRIANGLE, {"d": 3}, "graph= takes the place of d="),
        (TRIANGLE, {"cost": {7: 1}}, "cost names 7, which is no node"),
        (TRIANGLE, {"cost": {2: -1}}, "node 2: a cost is"),
        (TRIANGLE, {"cost": "price"}, "names no attribute"),
        (TRIANGLE, {"cost": [1, 2, 3]}, "takes a dict"),
        (TRIANGLE, {"rule": {0: "stay"}, "start": {0: -1}}, 'the node "0"'),
        (TRIANGLE, {"cover": 0.5, "budget": 1}, "cover= fixes what is won and budget= what is spent"),
        (TRIANGLE, {"weights": True}, "has no 'weight'"),
        (TRIANGLE, {"method": "rs"}, "looks for no set"),
        (TRIANGLE, {"method": "hpr", "budget": 1}, "hpr cannot serve budget="),
        (TRIANGLE, {"threads": 0}, "threads must be"),
        (TRIANGLE, {"memory": "lots"}, "memory="),
        (TRIANGLE, {"separator": ";"}, "how to read a file"),
        ([(0, 1, -1.0)], {"weights": True}, "negative"),
        ([], {}, "has no nodes"),
        (["ab"], {}, "an edge is (a, b)"),
        ([(0, [1])], {}, "not hashable"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], {}, "may be a matrix"),
        (None, {}, "cannot be a NoneType"),
        (np.ones((4, 5)), {}, "shape (4, 5)"),
        (np.full((4, 4), np.nan), {}, "no NaN"),
        (scipy.sparse.eye(3, 4), {}, "must be square"),
        (pd.DataFrame({"a": [1, 2], "b": [2, None]}), {}, "missing"),
        (pd.DataFrame({"t": [1], "i": [1], "j": [2]}), {}, "columns="),
        ("missing.txt", {}, "missing.txt"),
    ],
)
def test_bad_input_is_a_value_error_in_pythons_terms(graph: Any, keywords: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError) as refusal:
        takeover.search(graph, **{"p": 1, **keywords})
    assert message in str(refusal.value) and " --" not in str(refusal.value)
