"""Writes one small network in every format that networkx and igraph share with us.

The files in this folder are its output, from networkx 3.6 and igraph 1.0.
"""

import json
from pathlib import Path

import igraph
import networkx as nx
import scipy.io

HERE = Path(__file__).parent
NAMES = ['Zoë "Z" K', "a&b", "007", "7", "Smith, J.", "alone"]
EDGES = [(0, 1), (1, 2), (2, 3), (0, 2), (3, 4)]


def main() -> None:
    named = nx.Graph()
    named.add_nodes_from(NAMES)
    named.add_edges_from(((NAMES[a], NAMES[b]) for a, b in EDGES), weight=2.5)
    numbered = nx.convert_node_labels_to_integers(named, first_label=1)
    nx.write_gml(named, HERE / "named-networkx.gml")
    nx.write_graphml(named, HERE / "named-networkx.graphml")
    nx.write_gexf(named, HERE / "named-networkx.gexf")
    nx.write_pajek(named, HERE / "named-networkx.net")
    nx.write_adjlist(named, HERE / "named-networkx.adjlist", delimiter="\t")
    nx.to_pandas_adjacency(named).to_csv(HERE / "named-pandas-matrix.csv")
    (HERE / "named-networkx.json").write_text(json.dumps(nx.node_link_data(named)))
    nx.write_adjlist(numbered, HERE / "numbered-networkx.adjlist")
    scipy.io.mmwrite(HERE / "numbered-sparse.mtx", nx.to_scipy_sparse_array(numbered))
    scipy.io.mmwrite(HERE / "numbered-dense.mtx", nx.to_numpy_array(numbered))

    graph = igraph.Graph(EDGES, n=len(NAMES), edge_attrs={"capacity": [2.5] * len(EDGES)})
    graph.write_pajek(str(HERE / "numbered-igraph.net"))
    graph.write_dimacs(str(HERE / "numbered-igraph.dimacs"), 0, 1)
    graph.vs["name"] = NAMES
    graph.write_gml(str(HERE / "named-igraph.gml"))
    graph.write_graphml(str(HERE / "named-igraph.graphml"))
    graph.write_pajek(str(HERE / "named-igraph.net"))

    # An edge list cannot hold the isolated node.
    numbered.remove_node(6)
    nx.write_edgelist(numbered, HERE / "edges-networkx.txt")
    nx.write_edgelist(numbered, HERE / "edges-networkx-commas.txt", delimiter=",")
    nx.write_weighted_edgelist(numbered, HERE / "edges-networkx-weighted.txt")
    nx.to_pandas_edgelist(numbered).to_csv(HERE / "edges-pandas.csv")


if __name__ == "__main__":
    main()
