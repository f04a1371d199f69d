"""What explains a set, against networkx and igraph."""

import math
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import pytest

import takeover

SPREAD: dict[str, Any] = {"rule": "threshold:40%", "p": math.inf, "effort": 0.01}


@pytest.mark.parametrize("directed", [False, True])
def test_the_rankings_are_those_of_networkx(directed: bool) -> None:
    graph = nx.gnm_random_graph(150, 500, seed=1, directed=directed)
    graph.add_edges_from((hub, node) for hub in range(6) for node in range(hub + 1, 150, hub + 5))
    scores = {
        "degree": dict(graph.out_degree if directed else graph.degree),
        "pagerank": nx.pagerank(graph.reverse() if directed else graph, tol=1e-12),
        "k-core": nx.core_number(nx.Graph(graph)),
        "betweenness": nx.betweenness_centrality(graph),
    }
    for budget in (3, 20, 120):
        table = takeover.search(graph, directed=directed, budget=budget, **SPREAD).baselines().set_index("method")
        assert table["won"]["search"] == table["won"].max()
        for method, score in scores.items():
            chosen = table["set"][method]
            assert sorted(score[node] for node in chosen) == pytest.approx(sorted(score.values())[-budget:])
            assert takeover.replay(graph, chosen, directed=directed, **SPREAD).won == table["won"][method]


def test_the_table_speaks_of_the_graphs_own_nodes_and_survives_a_pickle() -> None:
    graph = nx.grid_2d_graph(4, 5)
    found = takeover.search(graph, threshold=0.5, p=4)
    again = pickle.loads(pickle.dumps(found))
    assert again.row["rule"] == "threshold:50%" and again.replay.counts == found.replay.counts
    assert again._repr_html_() == found._repr_html_() and len(again.fragility()) == 16
    table = again.table()
    assert list(table["node"]) == list(graph) and list(table["node"][table["chosen"]]) == found.nodes
    for row in table.itertuples():
        assert row.step == min(step for step, plus in enumerate(found.replay) if row.node in plus)
        others = set(found.nodes) - {row.node}
        if row.chosen:
            assert row.loss == 20 - takeover.replay(graph, others, threshold=0.5, p=4).won
            assert all(takeover.replay(graph, {*others, new}, threshold=0.5, p=4).succeeds for new in row.substitutes)
    rows = takeover.run("search", graph=graph, threshold=0.5, p=4, rows="nodes")
    assert set(rows["node"][rows["chosen"]]) == set(found.nodes)
    assert takeover.search(graph, threshold={node: 1 + node[0] % 2 for node in graph}, p=2).row["rule"] == "per node"


def test_annotated_graphs_can_be_saved() -> None:
    graph = nx.karate_club_graph()
    found = takeover.search(graph, rule="threshold:uniform:20%:60%", budget=2, p=3, effort=0.01)
    found.annotate(graph)
    nx.write_gexf(graph, "club.gexf")
    assert sum(chance for _, chance in graph.nodes(data="chance")) == pytest.approx(found.won_mean)
    other = igraph.Graph.Famous("Zachary")
    found.annotate(other)
    assert [node.index for node in other.vs if node["chosen"]] == found.nodes
    with pytest.raises(ValueError, match="none of the nodes"):
        found.annotate(nx.Graph([("a", "b")]))


@pytest.mark.parametrize("flags", [[], ["--directed", "--weights"]])
def test_networkx_and_igraph_read_the_exports(flags: list[str]) -> None:
    names = ["<a & b>", "Zoë", "c d"]
    Path("g.csv").write_text("source,target,weight\n<a & b>,Zoë,2.5\nZoë,c d,1\n")
    Path("set.txt").write_text(names[0])
    for form in ("graphml", "gexf"):
        question = ["--graph", "g.csv", "--rule", "threshold:1", "-p", "2", "--set", "set.txt", *flags]
        command = [sys.executable, "-m", "takeover", "verify", *question, "--export", form]
        Path(f"g.{form}").write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
        graph = getattr(nx, f"read_{form}")(f"g.{form}")
        assert [graph.nodes[name]["step"] for name in names] == [0, 1, 2] and graph.is_directed() == bool(flags)
        assert graph.nodes[names[0]]["chosen"] is True and graph.nodes[names[0]]["loss"] == 3
        assert graph.edges[names[0], names[1]].get("weight", 1) == (2.5 if flags else 1)
    other = igraph.Graph.Read_GraphML("g.graphml")
    assert [other.vs.find(name)["chosen"] for name in names] == [True, False, False] and other.ecount() == 2


def test_every_runs_set_can_be_had() -> None:
    study: dict[str, Any] = {"graph": nx.petersen_graph(), "p": 1, "seed": [1, 2, 3], "rows": "sets"}
    assert len(takeover.run("search", **study)) == 1
    assert [len(chosen) > 0 for chosen in takeover.run("search", jobs=True, **study)["set"]] == [True] * 3


def test_a_replay_with_a_cover_goes_on_until_all_that_it_wins_is_won() -> None:
    steps = takeover.replay(nx.path_graph(10), [0], rule="threshold:1", p=math.inf, cover=0.3)
    assert (steps.steps, steps.won, len(steps[-1])) == (2, 10, 10)
