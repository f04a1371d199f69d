"""The nodes and edges in each library's idea of a graph. No library is imported: its objects are only recognised."""

import numbers
import sys
from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from . import _native

# The names under which tables keep the two ends of an edge.
_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("u", "v"), ("node1", "node2")]

# A column with more distinct values than this holds no directions.
_MOST_DIRECTIONS = 100

_NO_NUMBERS = "a matrix must hold real numbers, and no NaN or NA; write 0 where there is no edge"

Attributes = Callable[[str], Mapping[Hashable, Any]]


@dataclass
class Links:
    """A graph as its owner sees it. An edge's ends are places in `nodes`, as arrays of 32-bit numbers."""

    nodes: Sequence[Hashable]
    sources: Any
    targets: Any
    weights: Any = None
    has_directions: bool = True
    name: str = ""
    # The value of an attribute at each node that has it.
    attribute: Attributes = lambda name: {}
    # The columns that may hold the times, each with a text for every edge.
    times: dict[str, list[str]] = field(default_factory=dict)
    # How many of the edges each snapshot has, if the graph is a list of them.
    snapshots: list[int] | None = None


@dataclass
class TimeNames:
    """Tells the columns and attributes that may hold times. The native half chooses among them, as in a file."""

    named: list[str]
    is_usual: Callable[[str], bool]

    def is_named(self, label: Any) -> bool:
        return str(label).lower() in (name.lower() for name in self.named)

    def among(self, labels: Iterable[Any], weights: bool | str) -> list[Any]:
        return [label for label in labels if self.is_named(label) or (label != weights and self.is_usual(str(label)))]


def seconds(value: Any) -> str | None:
    """The exact seconds in a length of time of Python, pandas or numpy, and None for any other value."""
    if is_a(value, "numpy", "timedelta64"):
        if value != value:
            return "NaT"
        nanoseconds = int(value.astype("timedelta64[ns]").astype("int64"))
    elif isinstance(value, timedelta):
        microseconds = (value.days * 86400 + value.seconds) * 10**6 + value.microseconds
        nanoseconds = 1000 * microseconds + getattr(value, "nanoseconds", 0)
    else:
        return None
    return f"{nanoseconds}e-9" if nanoseconds % 10**9 else str(nanoseconds // 10**9)


def _texts(times: Iterable[Any]) -> list[str]:
    return [str(time) if isinstance(time, str | int | float) else seconds(time) or str(time) for time in times]


def is_a(value: Any, module: str, name: str) -> bool:
    """Whether `value` is of a library's class. It cannot be unless that library has been imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_graph_object(value: Any) -> bool:
    """Whether `value` is a whole graph, and could not be one edge of a list."""
    classes = [("networkx", "Graph"), ("igraph", "Graph"), ("pandas", "DataFrame"), ("pyarrow", "Table")]
    is_matrix = getattr(value, "ndim", None) == 2
    return is_matrix or _is_edge_view(value) or any(is_a(value, *named) for named in classes)


def _is_edge_view(value: Any) -> bool:
    """Whether `value` is `G.edges`, `G.in_edges` or `G.out_edges` of networkx, or what a call of one returns."""
    return any(is_a(value, "networkx.classes.reportviews", name) for name in ("OutEdgeView", "OutEdgeDataView"))


def is_snapshots(value: Any) -> bool:
    """Whether `value` is a list of graphs. Lists of edges may be among them, but alone they could be edges."""
    return (
        isinstance(value, list | tuple)
        and all(isinstance(item, list) or is_graph_object(item) for item in value)
        and not all(isinstance(item, list) for item in value)
    )


def links_of(graph: Any, weights: bool | str, columns: Any, directed: bool, times: TimeNames | None = None) -> Links:
    """`weights` is false, true for the usual place, or the name of an attribute or a column.

    `times` is None unless the times of the edges are wanted.
    """
    if is_snapshots(graph):
        return _of_snapshots([links_of(snapshot, weights, columns, directed) for snapshot in graph], bool(weights))
    if is_a(graph, "pyarrow", "Table"):
        graph = graph.to_pandas()
    if is_a(graph, "pandas", "DataFrame"):
        return _of_frame(graph, weights, columns, directed, times)
    if columns is not None:
        raise ValueError("columns= goes with a DataFrame or a file")
    if is_a(graph, "networkx", "Graph"):
        return _of_networkx(graph, weights, times)
    if _is_edge_view(graph):
        return _of_edge_view(graph, weights, times)
    if is_a(graph, "igraph", "Graph"):
        return _of_igraph(graph, weights, times)
    if hasattr(graph, "tocoo"):
        return _of_sparse(graph, weights)
    if is_a(graph, "numpy", "ndarray"):
        return _of_array(graph, weights, times)
    if isinstance(graph, Iterable) and not isinstance(graph, Mapping | bytes):
        return _of_contacts(graph, weights, times)
    raise ValueError(
        f"a graph cannot be a {type(graph).__name__}; give one of networkx or igraph, a matrix, "
        "a DataFrame or list of edges, or a path"
    )


def _key(weights: bool | str) -> str:
    return weights if isinstance(weights, str) else "weight"


def _weight(value: Any, edge: Any, key: str) -> float:
    if value is None:
        raise ValueError(f"the edge {edge!r} has no {key!r}; give every edge one, or leave out weights=")
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"the edge {edge!r} has the weight {value!r}, which is no number") from None


def _of_edges(edges: Iterable[Any], weights: bool | str, nodes: Iterable[Hashable] = ()) -> Links:
    places = {node: place for place, node in enumerate(nodes)}
    sources, targets, values, key = array("I"), array("I"), array("d"), _key(weights)
    if isinstance(edges, list) and len(edges) == 3 and all(_is_row_of_three(edge) for edge in edges):
        raise ValueError("this may be a matrix or three edges; give a numpy matrix, or the edges as tuples")
    for edge in edges:
        if not isinstance(edge, tuple | list):
            edge = edge.tolist() if hasattr(edge, "tolist") else edge
            edge = tuple(edge) if isinstance(edge, set | frozenset) else edge
        if not isinstance(edge, tuple | list) or not 2 <= len(edge) <= 3:
            raise ValueError(f"an edge is (a, b) or (a, b, weight), not {edge!r:.80}")
        for node, ends in ((edge[0], sources), (edge[1], targets)):
            if not _is_node(node):
                raise ValueError(f"the edge {edge!r:.80} has an end that is missing, or is not hashable")
            ends.append(places.setdefault(node, len(places)))
        if weights:
            third = edge[2] if len(edge) == 3 else None
            values.append(_weight(third.get(key) if isinstance(third, Mapping) else third, tuple(edge[:2]), key))
    return Links(list(places), sources, targets, values if weights else None)


def _of_contacts(
    edges: Iterable[Any], weights: bool | str, times: TimeNames | None, nodes: Iterable[Hashable] = ()
) -> Links:
    """Edges whose third item is their time, or their attributes, if times are wanted."""
    if times is None:
        return _of_edges(edges, weights, nodes)
    listed = edges if isinstance(edges, list) else list(edges)
    links = _of_edges(listed, weights, nodes)
    thirds: list[Any] = [edge[2] if len(edge) == 3 and not isinstance(edge, set | frozenset) else {} for edge in listed]
    if weights and not all(isinstance(third, Mapping) for third in thirds):
        raise ValueError('an edge with a weight and a time is (a, b, {"weight": 2, "time": 5})')
    attributes = [third if isinstance(third, Mapping) else {"time": third} for third in thirds]
    keys = times.among(dict.fromkeys(key for own in attributes for key in own), weights)
    links.times = {str(key): _texts(own.get(key) for own in attributes) for key in keys}
    return links


def _of_snapshots(snapshots: list[Links], is_weighted: bool) -> Links:
    """A node that a snapshot lacks meets nobody in that step. Its attributes are those that it has first."""
    places: dict[Hashable, int] = {}
    links = Links([], array("I"), array("I"), array("d") if is_weighted else None)
    for snapshot in snapshots:
        own = [places.setdefault(node, len(places)) for node in snapshot.nodes]
        links.sources.extend(own[place] for place in snapshot.sources)
        links.targets.extend(own[place] for place in snapshot.targets)
        if is_weighted:
            links.weights.extend(snapshot.weights.tolist())
    directions = {snapshot.has_directions for snapshot in snapshots if len(snapshot.sources)}
    if len(directions) > 1:
        raise ValueError("some snapshots are undirected graphs and others are not; give all in one form")
    links.nodes, links.has_directions = list(places), False not in directions
    links.snapshots = [len(snapshot.sources) for snapshot in snapshots]
    links.attribute = lambda name: {
        node: value for snapshot in reversed(snapshots) for node, value in snapshot.attribute(name).items()
    }
    return links


def _is_row_of_three(row: Any) -> bool:
    return isinstance(row, list) and len(row) == 3 and all(map(_is_bit, row))


def _is_bit(cell: Any) -> bool:
    return _is_node(cell) and cell in (0, 1)


def _is_node(value: Any) -> bool:
    try:
        hash(value)
        # Not a number differs from itself.
        return value is not None and bool(value == value)
    except TypeError:
        return False


def _of_networkx(graph: Any, weights: bool | str, times: TimeNames | None) -> Links:
    links = _of_contacts(graph.edges(data=True) if weights or times else graph.edges(), weights, times, graph)
    links.has_directions, links.name = graph.is_directed(), str(graph.name)
    links.attribute = lambda name: {node: data[name] for node, data in graph.nodes(data=True) if name in data}
    return links


def _of_edge_view(view: Any, weights: bool | str, times: TimeNames | None) -> Links:
    """The key of a multigraph's edge is no weight and no time, and an undirected graph's edges go both ways."""
    if isinstance(view, Mapping) and callable(view):
        edges = view(data=True)
    else:
        edges = ((*edge[:2], *edge[3:]) for edge in view) if getattr(view, "keys", False) else view
    links = _of_contacts(edges, weights, times)
    links.has_directions = type(view).__name__.startswith(("Out", "In"))
    return links


def _of_igraph(graph: Any, weights: bool | str, times: TimeNames | None) -> Links:
    attributes, edges, key = graph.vs.attributes(), graph.get_edgelist(), _key(weights)
    nodes = graph.vs["name"] if "name" in attributes else range(graph.vcount())
    if not all(map(_is_node, nodes)) or len(set(nodes)) < len(nodes):
        raise ValueError('the vertices\' names are not all different; mend them, or del graph.vs["name"]')
    links = Links(nodes, array("I", (a for a, _ in edges)), array("I", (b for _, b in edges)))
    if weights:
        values = graph.es[key] if key in graph.es.attributes() else [None] * len(edges)
        links.weights = array("d", (_weight(value, edge, key) for value, edge in zip(values, edges, strict=True)))
    if times:
        links.times = {name: _texts(graph.es[name]) for name in times.among(graph.es.attributes(), weights)}
    links.has_directions = graph.is_directed()
    links.name = str(graph["name"]) if "name" in graph.attributes() else ""
    links.attribute = lambda name: dict(zip(nodes, graph.vs[name], strict=True)) if name in attributes else {}
    return links


def _of_cells(shape: tuple[int, ...], rows: Any, columns: Any, cells: Any, weights: bool | str) -> Links:
    """Row i and column j stand for an edge from i to j."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(f"a matrix must be square, and this one has the shape {shape}")
    if isinstance(weights, str):
        raise ValueError("a matrix has no columns to name; give weights=True")
    if cells.dtype.kind not in "biuf" or (cells != cells).any():
        raise ValueError(_NO_NUMBERS)
    kept = cells != 0
    values = cells[kept].astype("float64") if weights else None
    return Links(range(shape[0]), rows[kept].astype("uint32"), columns[kept].astype("uint32"), values)


def _as_numbers(cells: Any) -> Any:
    """A matrix in one of numpy's own types. Nullable, Arrow and mixed columns come as an array of objects."""
    if cells.dtype.kind != "O":
        return cells
    samples = {type(cell): cell for cell in cells.flat}.values()
    if not all(isinstance(cell, numbers.Number) or is_a(cell, "numpy", "bool_") for cell in samples):
        raise ValueError(_NO_NUMBERS)
    try:
        return cells.astype("float64")
    except (TypeError, ValueError, OverflowError):
        raise ValueError(_NO_NUMBERS) from None


def _of_sparse(matrix: Any, weights: bool | str) -> Links:
    if len(matrix.shape) == 2 and not getattr(matrix, "has_canonical_format", False):
        # A cell that is stored twice holds the sum.
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
    cells = matrix.tocoo()
    return _of_cells(cells.shape, cells.row, cells.col, cells.data, weights)


def _of_array(table: Any, weights: bool | str, times: TimeNames | None) -> Links:
    table = sys.modules["numpy"].asarray(table.filled(0) if hasattr(table, "filled") else table)
    if table.ndim != 2:
        raise ValueError(f"an array must be a square matrix or have a row for each edge, not the shape {table.shape}")
    is_square = table.shape[0] == table.shape[1]
    # Two or three columns of objects are edges, unless they hold nothing but 0 and 1.
    if is_square and table.dtype.kind == "O" and (len(table) > 3 or all(map(_is_bit, table.flat))):
        table = _as_numbers(table)
    if is_square and table.dtype.kind not in "USO":
        rows, columns = table.nonzero()
        return _of_cells(table.shape, rows, columns, table[rows, columns], weights)
    if table.shape[1] not in (2, 3):
        raise ValueError(
            f"an array must be a square matrix of numbers or have 2 or 3 columns, not the shape {table.shape}"
        )
    ends = table[:, :2]
    # Weights beside them make reals of whole numbers.
    if ends.dtype.kind == "f" and (ends == ends.round()).all() and (abs(ends) < 2**53).all():
        ends = ends.astype("int64")
    return _of_contacts(zip(*ends.T.tolist(), *table[:, 2:].T.tolist(), strict=True), weights, times)


def _of_frame(frame: Any, weights: bool | str, columns: Any, directed: bool, times: TimeNames | None) -> Links:
    if times and not times.among(frame.columns, weights) and _holds_times(frame.index, times):
        frame = frame.reset_index(allow_duplicates=True)
    labels = frame.columns.tolist()
    if len(set(labels)) < len(labels):
        raise ValueError("two columns of the DataFrame have one name; rename one")
    if columns is None and times is None and len(frame) == len(labels) and set(frame.index) == set(labels):
        if labels in ([0, 1], [0, 1, 2]):
            raise ValueError("this DataFrame may be a matrix or edges; give .to_numpy(), or columns=(0, 1)")
        cells = _as_numbers(frame.loc[labels].to_numpy())
        rows, places = cells.nonzero()
        links = _of_cells(cells.shape, rows, places, cells[rows, places], weights)
        links.nodes = labels
        return links

    by_name = {str(label).lower(): label for label in labels}
    weight = weights if weights in labels and isinstance(weights, str) else by_name.get(_key(weights).lower())
    timed = _time_columns(frame, weights, times) if times else {}
    # The user's own word on the nodes, or on the times, outranks a title.
    taken = [label for label in timed if times and (times.is_named(label) or not (times.named or columns))]
    ends = _end_columns([label for label in labels if label != weight and label not in taken], by_name, columns)
    if weights and weight is None:
        raise ValueError(f"the DataFrame has no column {_key(weights)!r}; give weights= one of {labels}")
    chosen = [*ends, weight] if weights else ends
    frame, has_directions = _as_stated(frame, ends) if directed else (frame, True)
    links = _of_edges(zip(*(frame[label].tolist() for label in chosen), strict=True), bool(weights))
    links.has_directions = has_directions
    for label, title in timed.items():
        if label not in ends:
            # A whole column is written faster, and a short float keeps its own digits.
            column = frame[label].astype(str) if frame[label].dtype.kind in "Mf" else frame[label]
            links.times[title] = _texts(column.tolist())
    return links


def _holds_times(index: Any, times: TimeNames) -> bool:
    return index.dtype.kind == "M" or bool(times.among([index.name], False))


def _as_stated(frame: Any, ends: list[Any]) -> tuple[Any, bool]:
    """A row for each arc that a column such as Gephi's `Type` states, and false if it calls all edges undirected."""
    pandas = sys.modules["pandas"]
    for label in (label for label in frame.columns if label not in ends and frame[label].dtype.kind not in "Mm"):
        try:
            codes, values = pandas.factorize(frame[label])
        except TypeError:
            continue
        # A gap has the code -1, and so the last of these.
        ways = _native.Graph.stated_directions(str(label), [*map(str, values[:_MOST_DIRECTIONS]), ""])
        if ways and len(values) <= _MOST_DIRECTIONS:
            forth, back = (pandas.Series(way).to_numpy()[codes] for way in zip(*ways, strict=True))
            if (forth & back).all():
                return frame, False
            turned = frame[back].rename(columns=dict(zip(ends, reversed(ends), strict=True)))
            return pandas.concat([frame[forth], turned]), True
    return frame, True


def _time_columns(frame: Any, weights: bool | str, times: TimeNames) -> dict[Any, str]:
    """The labels of the columns that may hold the times, with their titles. A lone column of dates needs none."""
    labels = frame.columns.tolist()
    for name in times.named:
        if name.lower() not in (str(label).lower() for label in labels):
            raise ValueError(f"the DataFrame has no column {name!r}; give times= one of {labels!r:.200}")
    dates = [label for label in labels if frame[label].dtype.kind == "M"]
    titled = {label: str(label) for label in times.among(labels, weights)}
    return {dates[0]: "time"} if len(dates) == 1 and not titled else titled


def _end_columns(labels: list[Any], by_name: dict[str, Any], columns: Any) -> list[Any]:
    if columns is None:
        named = [[by_name[a], by_name[b]] for a, b in _ENDS if a in by_name and b in by_name]
        ends = named[0] if named else labels
    else:
        ends = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(ends, tuple | list) or len(ends) != 2 or any(end not in labels for end in ends):
        raise ValueError(f"say which two of {labels!r:.200} hold the nodes, as in columns=('a', 'b')")
    return list(ends)
