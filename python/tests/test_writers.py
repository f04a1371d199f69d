"""What networkx, igraph and pandas save is read with its directions and its weights."""

import json
import random
import shlex
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import pytest

Arcs = dict[tuple[str, str], float]
Writer = Callable[[Any, str], object]

NAMES = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo"]
# Whole numbers beside fractions make networkx declare two keys in GraphML.
WEIGHTS = [1, 2, 3, 17, 0.5, 0.25, 2.75]


def random_graph(rng: random.Random, directed: bool, weighted: bool) -> Any:
    """A graph with no isolated node, which a list of edges could not hold."""
    names = rng.sample(NAMES, rng.randint(6, len(NAMES)))
    pairs = [rng.sample([name, rng.choice(names[:at])], 2) for at, name in enumerate(names) if at]
    pairs += [rng.sample(names, 2) for _ in names]
    rng.shuffle(pairs)
    graph = nx.DiGraph() if directed else nx.Graph()
    for a, b in pairs:
        graph.add_edge(a, b, **({"weight": rng.choice(WEIGHTS)} if weighted else {}))
    return graph


def as_json(convert: Callable[[Any], object]) -> Writer:
    return lambda graph, path: Path(path).write_text(json.dumps(convert(graph)))


def by_igraph(kind: str) -> Writer:
    def write(graph: Any, path: str) -> None:
        copy = igraph.Graph.TupleList(graph.edges, directed=graph.is_directed())
        if nx.is_weighted(graph):
            copy.es["weight"] = [weight for *_, weight in graph.edges(data="weight")]
        if kind == "pajek":
            copy.vs["id"] = copy.vs["name"]
        copy.write(path, format=kind)

    return write


def edge_frame(graph: Any) -> Any:
    """A frame that was filtered, so that its index does not start at 0."""
    frame = nx.to_pandas_edgelist(graph)
    return frame.set_axis(range(3, 3 + 2 * len(frame), 2))


def shuffled_matrix(graph: Any) -> Any:
    return nx.to_pandas_adjacency(graph).sort_index()


def by_pandas(frame: Callable[[Any], Any], method: str, **keywords: object) -> Writer:
    return lambda graph, path: getattr(frame(graph), method)(path, **keywords)


# These files tell whether their edges have directions, or list an undirected edge both ways.
STATING: dict[str, Writer] = {
    "networkx.gml": nx.write_gml,
    "networkx.graphml": nx.write_graphml_xml,
    "networkx.gexf": nx.write_gexf,
    "networkx.net": nx.write_pajek,
    "node-link.json": as_json(nx.node_link_data),
    "adjacency.json": as_json(nx.adjacency_data),
    "dicts.json": as_json(nx.to_dict_of_dicts),
    "networkx.cyjs": as_json(nx.cytoscape_data),
    "igraph.gml": by_igraph("gml"),
    "igraph.graphml": by_igraph("graphml"),
    "igraph.net": by_igraph("pajek"),
    "matrix.csv": by_pandas(shuffled_matrix, "to_csv"),
    "matrix.tsv": by_pandas(nx.to_pandas_adjacency, "to_csv", sep="\t"),
    "matrix-split.json": by_pandas(shuffled_matrix, "to_json", orient="split"),
    "matrix-table.json": by_pandas(shuffled_matrix, "to_json", orient="table"),
    "matrix-records.json": by_pandas(nx.to_pandas_adjacency, "to_json", orient="records"),
}

LISTS: dict[str, Writer] = {
    "networkx.edgelist": nx.write_edgelist,
    "weighted.edgelist": nx.write_weighted_edgelist,
    "igraph.ncol": by_igraph("ncol"),
    "edges.csv": by_pandas(edge_frame, "to_csv", index=False),
    "indexed.csv": by_pandas(nx.to_pandas_edgelist, "to_csv"),
    "edges.tsv": by_pandas(edge_frame, "to_csv", sep="\t", index=False),
    "edges.jsonl": by_pandas(edge_frame, "to_json", orient="records", lines=True),
    **{
        f"edges-{orient}.json": by_pandas(edge_frame, "to_json", orient=orient)
        for orient in ["columns", "index", "records", "split", "table", "values"]
    },
}


def arcs_of(graph: Any, directed: bool, weighted: bool) -> Arcs:
    arcs: Arcs = {}
    for a, b, weight in graph.edges(data="weight", default=1):
        for ends in [(a, b)] if directed and graph.is_directed() else [(a, b), (b, a)]:
            arcs[ends] = arcs.get(ends, 0) + weight if weighted else 1
    return arcs


def run(path: str, *flags: str) -> "subprocess.CompletedProcess[str]":
    words = ["takeover", "graph", path, *flags]
    return subprocess.run(words, check=False, capture_output=True, text=True)


def read(path: str, directed: bool, weighted: bool, *flags: str) -> Arcs:
    done = run(path, *["--directed"] * directed, *["--weights"] * weighted, *flags)
    assert done.returncode == 0, done.stderr
    arcs: Arcs = {}
    for line in done.stdout.splitlines():
        if not line.startswith("#"):
            a, b, *weight = shlex.split(line)
            for ends in [(a, b)] if directed else [(a, b), (b, a)]:
                arcs[ends] = float(weight[0]) if weighted else 1
    return arcs


@pytest.mark.filterwarnings("ignore:Weights attribute .weight. does not exist")
@pytest.mark.parametrize("name", [*STATING, *LISTS])
def test_a_saved_graph_has_the_same_arcs(name: str) -> None:
    rng = random.Random(name)
    for has_directions in [False, True]:
        for has_weights in [False, True]:
            graph = random_graph(rng, has_directions, has_weights)
            (STATING | LISTS)[name](graph, name)
            for directed in {False, has_directions or name in STATING}:
                for weighted in {False, has_weights}:
                    expected = arcs_of(graph, directed, weighted)
                    found = read(name, directed, weighted)
                    assert found == expected, (directed, weighted, Path(name).read_text())


@pytest.mark.parametrize(("orient", "columns"), [("columns", "2,1"), ("index", "1,2")])
def test_a_matrix_that_may_be_transposed_is_never_guessed(orient: str, columns: str) -> None:
    rng = random.Random(orient)
    graph = random_graph(rng, directed=True, weighted=True)
    shuffled_matrix(graph).to_json("matrix.json", orient=orient)
    refusal = run("matrix.json", "--directed")
    assert refusal.returncode != 0
    assert columns in refusal.stderr
    assert read("matrix.json", True, True, "--columns", columns) == arcs_of(graph, True, True)
    assert read("matrix.json", False, True) == arcs_of(graph, False, True)

    graph = random_graph(rng, directed=False, weighted=True)
    shuffled_matrix(graph).to_json("matrix.json", orient=orient)
    assert read("matrix.json", True, True) == arcs_of(graph, True, True)


@pytest.mark.parametrize("orient", ["values", "split", "records", "table"])
def test_a_matrix_of_numbered_nodes_leads_from_its_rows(orient: str) -> None:
    graph = random_graph(random.Random(orient), directed=True, weighted=True)
    graph = nx.convert_node_labels_to_integers(graph)
    nx.to_pandas_adjacency(graph).to_json("matrix.json", orient=orient)
    assert read("matrix.json", True, True) == arcs_of(nx.relabel_nodes(graph, str), True, True)
