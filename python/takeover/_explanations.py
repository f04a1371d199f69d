"""A set with its graph and its question, from which all that explains it is computed."""

import json
import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._links import is_a
from ._wording import refusals, word

if TYPE_CHECKING:
    from pandas import DataFrame

# The columns of a job's row that say what was asked, beside p.
_ASKED = (
    *("rule", "hold", "protect", "cover", "budget", "states", "seed"),
    *("outbreak", "transmission", "compliance", "confidence"),
)


def asked_in(row: Mapping[str, Any]) -> dict[str, str]:
    """The parameters of `search` that ask the question of a job's row."""
    return {"p": str(row["p"] or "inf")} | {name: word(name, row[name]) for name in _ASKED if row.get(name) is not None}


@dataclass
class Subject:
    """It is pickled with its graph, and with the rows that it has computed."""

    graph: _native.Graph
    nodes: Sequence[Hashable]
    parameters: dict[str, str]
    places: list[int]
    method: str = "given"
    _rows: dict[str, tuple[str, str | None]] = field(default_factory=dict)
    # With more than two states, that at each place.
    states: list[int] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"graph": self.graph.to_parts()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, graph=_native.Graph.from_parts(*state["graph"]))

    def rows(self, name: str) -> list[dict[str, Any]]:
        """One of the row sets, in which nodes are the graph's own objects and in its order."""
        if name not in self._rows:
            with refusals():
                self._rows[name] = _native.explain(self.graph, self.parameters, self.places, name, self.method)
        text, left_out = self._rows[name]
        if left_out:
            warnings.warn(left_out, RuntimeWarning, stacklevel=4)
        rows = sorted(json.loads(text), key=lambda row: row.get("node", 0))
        for row in rows:
            if "node" in row:
                row["node"] = self.nodes[row["node"]]
            for column in ("substitutes", "set"):
                if row.get(column) is not None:
                    row[column] = [self.nodes[place] for place in row[column]]
        return rows

    def frame(self, name: str) -> "DataFrame":
        import pandas

        table = pandas.DataFrame(self.rows(name))
        return table.astype({"step": "Int64"}) if "step" in table else table


def annotate(graph: Any, rows: list[dict[str, Any]]) -> None:
    """Gives the nodes of a graph of networkx or igraph the columns of their rows, as values that its writers take."""
    values = {row.pop("node"): row for row in rows}
    for row in values.values():
        if row["substitutes"] is not None:
            row["substitutes"] = "; ".join(map(str, row["substitutes"]))
    is_igraph = is_a(graph, "igraph", "Graph")
    if not is_igraph and not is_a(graph, "networkx", "Graph"):
        raise ValueError(f"annotate takes a graph of networkx or igraph, not a {type(graph).__name__}")
    nodes = list(graph) if not is_igraph else graph.vs["name"] if graph.is_named() else range(graph.vcount())
    # A file's nodes are strings.
    own = [values.get(node, values.get(str(node))) for node in nodes]
    if not any(own):
        raise ValueError("this graph has none of the nodes that were searched")
    for column in rows[0]:
        cells = [None if row is None else row[column] for row in own]
        if is_igraph:
            graph.vs[column] = cells
            continue
        for node, cell in zip(nodes, cells, strict=True):
            graph.nodes[node].pop(column, None)
            graph.nodes[node].update({} if cell is None else {column: cell})
