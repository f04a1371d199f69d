"""Graphs and keywords in the forms in which networkx, pandas and numpy hand them out."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import takeover

EDGES = [("a", "b", 5), ("b", "c", 1), ("c", "d", 3), ("d", "b", 1), ("a", "b", 2), ("e", "d", 1), ("c", "e", 2)]


def histories(graph: Any, **keywords: Any) -> list[list[set[Any]]]:
    return [list(takeover.replay(graph, [node], p=2, rule="threshold:50%", **keywords)) for node in "abcde"]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("directed", [False, True])
def test_every_view_of_the_edges_is_the_graph(kind: Callable[[], Any], directed: bool) -> None:
    graph = kind()
    graph.add_weighted_edges_from(EDGES)
    for view in [graph.edges, *([graph.in_edges, graph.out_edges] if graph.is_directed() else [])]:
        weighted, bare = [view, view(data=True), view.data("weight")], [view(), view(list(graph))]
        if graph.is_multigraph():
            weighted += [view(keys=True, data=True), view(keys=True, data="weight")]
            bare.append(view(list(graph), keys=True))
        for edges in weighted:
            assert histories(edges, directed=directed, weights=True) == histories(
                graph, directed=directed, weights=True
            )
        for edges in weighted + bare:
            assert histories(edges, directed=directed) == histories(graph, directed=directed)
        with pytest.raises(ValueError, match="has no 'weight'"):
            histories(bare[-1], weights=True)


@pytest.mark.parametrize("backend", ["numpy_nullable", "pyarrow"])
def test_nullable_and_arrow_frames_are_read_as_plain_ones(backend: Any) -> None:
    if backend == "pyarrow":
        pytest.importorskip("pyarrow")
    edges = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
    matrix = nx.to_pandas_adjacency(nx.from_pandas_edgelist(edges, edge_attr=True))
    for frame in (edges, matrix, matrix.assign(a=matrix["a"] / 4), matrix > 0):
        assert histories(frame.convert_dtypes(dtype_backend=backend), weights=True) == histories(frame, weights=True)
    for times, step in [(range(7), 2), (np.arange(7) / 10, 0.1), (pd.date_range("2024-01-01", periods=7), "2d")]:
        timed = edges.assign(time=times)
        assert histories(timed.convert_dtypes(dtype_backend=backend), step=step) == histories(timed, step=step)
    cells = matrix.convert_dtypes(dtype_backend=backend).to_numpy()
    assert takeover.replay(cells, [1], p=2) == takeover.replay(matrix.to_numpy(), [1], p=2)

    for frame, column, cause in [
        (matrix, "b", "no NaN or NA"),
        (edges, "target", "missing"),
        (edges, "weight", "<NA>"),
    ]:
        holed = frame.convert_dtypes(dtype_backend=backend)
        holed.loc[holed.index[0], column] = pd.NA
        with pytest.raises(ValueError, match=cause):
            histories(holed, weights=True)
    with pytest.raises(ValueError, match="time"):
        histories(edges.assign(time=[None, *range(6)]).convert_dtypes(dtype_backend=backend), step=1)


def test_a_table_of_arrow_is_a_frame() -> None:
    edges = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
    table = pytest.importorskip("pyarrow").Table.from_pandas(edges)
    assert histories(table, weights=True) == histories(edges, weights=True)


@pytest.mark.parametrize("name", ["directed", "weights", "hold"])
@pytest.mark.parametrize("value", [False, True])
def test_a_boolean_of_numpy_is_a_boolean(name: str, value: bool) -> None:
    Path("edges.txt").write_text("".join(f"{a} {b} {weight}\n" for a, b, weight in EDGES))
    for graph in (EDGES, "edges.txt"):
        assert histories(graph, **{name: np.bool_(value)}) == histories(graph, **{name: value})
    keywords: dict[str, Any] = {name: np.False_}
    assert len(takeover.run("rs", d=3, p=1, **keywords)) == 1


class Agent:
    """A node with no lasting name."""


@pytest.mark.parametrize(
    "nodes",
    [
        [10, 20, Agent()],
        [2, 0, Agent(), 1],
        [1, "1", 2.5],
        [(0, 1), (1, 1), (2, 1)],
        [30, 4, 100],
        [2, 0, 1],
        ["a\nb", "", " "],
        ["007", "1.0", "+3"],
        [1.0, 2.0, 3.0],
        [*range(20, 0, -1), Agent()],
    ],
)
def test_rows_hold_the_graph_s_own_nodes(nodes: list[Any]) -> None:
    hub = nodes[1]
    graph = nx.empty_graph(nodes)
    graph.add_edges_from((hub, node) for node in nodes if node is not hub)
    question: dict[str, Any] = {"graph": graph, "p": 1, "rule": "threshold:1", "effort": 0.01}
    for jobs in (False, True):
        assert takeover.run("search", rows="sets", jobs=jobs, **question)["set"][0] == [hub]
    for rows in (
        takeover.run("search", rows="nodes", **question).to_dict("records"),
        takeover.run("search", rows="nodes", frame=False, **question),
    ):
        assert {row["node"]: row["chosen"] for row in rows} == {node: node is hub for node in nodes}


def test_no_escape_code_in_a_file_s_name_is_shown(capfd: pytest.CaptureFixture[str]) -> None:
    name = "e\x1b[2J\x9b\u202e"
    Path(f"{name}.txt").write_text("a b\nb c\n")
    Path(f"{name}.csv").write_text("node,cost\nb,2\n")
    Path(f"{name}.set").write_text("")
    takeover.search(f"{name}.txt", nodes=f"{name}.csv", start_from=f"{name}.set", p=1, effort=0.01)
    with pytest.raises(ValueError) as refusal:
        takeover.search(f"{name}.txt", start_from=f"{name}.lost", p=1, states=3)
    shown = capfd.readouterr().err + str(refusal.value)
    assert ".set" in shown and not set("\x1b\x9b\u202e") & set(shown)
