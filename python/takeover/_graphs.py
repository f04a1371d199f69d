"""A user's graph with what its nodes say of themselves, in the form that the native half takes."""

import math
import os
import re
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from . import _native
from ._links import Attributes, TimeNames, is_a, links_of, seconds
from ._wording import in_python, word

# The columns of a table of nodes.
_COLUMNS = ("rule", "threshold", "cost", "start", "target", "compliance")

# Those that are parameters too, unless they differ from node to node.
_ALSO_PARAMETERS = ("rule", "compliance")

# The options that say how to read those tables, and tables of incentives.
_TABLE_OPTIONS = ("node_columns", "incentive_columns", "isolated")

# The most bytes in a node's name.
_LONGEST_NAME = 1000

Column = Mapping[Hashable, Any]


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def is_about_graphs(name: str, value: Any) -> bool:
    """Whether a keyword means nothing without a graph."""
    if name in _ALSO_PARAMETERS:
        return hasattr(value, "items")
    return value is not None and (name in (*_COLUMNS, "nodes", "incentives") or _native.is_reading_option(name))


class Graph:
    """Takes out of `keywords` those that describe the graph, and leaves the study's parameters."""

    def __init__(self, graph: Any, keywords: dict[str, Any]) -> None:
        self.nodes: Sequence[Hashable]
        self.names: list[str] | None
        self.table_name: str | None = None
        self.incentives_name: str | None = None
        # What stands for the rule in a row, if every node has one of its own and they differ.
        self.own_rules: str | None = None
        self._attribute: Attributes = lambda name: {}
        self._is_file = is_path(graph)
        reading = {name: keywords.pop(name) for name in list(keywords) if _native.is_reading_option(name)}
        reading = {name: _plain(value) for name, value in reading.items()}
        reading = {name: value for name, value in reading.items() if value is not None and value is not False}
        transmission = keywords.get("transmission")
        if isinstance(transmission, str) and transmission.strip().lower() == "weights":
            reading.setdefault("weights", True)
        if reading.get("directed", True) not in (True, False):
            raise ValueError(f"directed must be True or False, not {reading['directed']!r}")
        if not isinstance(reading.get("weights", True), bool | str):
            raise ValueError("weights must be True, or the name of an edge attribute or a column")
        for name in {"step", "window"} & reading.keys():
            length = seconds(reading[name])
            reading[name] = word(name, reading[name]) if length is None else f"{length}s"
        # Those of a step and of a window, as rows show them.
        self.lengths: list[str | None] = [reading.get("step"), reading.get("window")]
        self._table_options = {name: _pairs(reading.pop(name)) for name in _TABLE_OPTIONS if name in reading}
        if self._is_file:
            self._read(graph, reading)
        else:
            self._convert(graph, reading)
        self._add_tables(keywords)

    def _read(self, path: Any, reading: dict[str, Any]) -> None:
        def text(name: str, value: Any) -> str | None:
            values = value if isinstance(value, tuple | list) else [value]
            return None if value is True else ",".join(word(name, each) for each in values)

        options = {name: text(name, value) for name, value in reading.items()}
        self.native, self.names, notes = _native.Graph.read(os.path.expanduser(path), options)
        self.nodes, self.name = self.names, os.path.basename(path)
        print(in_python(notes), file=sys.stderr)

    def _convert(self, graph: Any, reading: dict[str, Any]) -> None:
        directed = reading.pop("directed", False)
        timing: dict[str, str] = {name: reading.pop(name) for name in ("step", "window") if name in reading}
        named = _time_names(reading.pop("times", ()))
        if named:
            timing["times"] = ",".join(named)
        times = TimeNames(named, _native.Graph.is_time_title) if "step" in timing else None
        links = links_of(graph, reading.pop("weights", False), reading.pop("columns", None), bool(directed), times)
        if reading:
            raise ValueError(f"{next(iter(reading))}= says how to read a file, and this graph is none")
        if timing and links.snapshots is None:
            if times is None:
                raise ValueError(f'{next(iter(timing))}= goes with a step, such as step="1h" or step=1')
            if not links.times:
                raise ValueError("step= needs a time for each edge; name their column or attribute with times=")
        if not links.nodes:
            raise ValueError("the graph has no nodes")
        self.nodes, self.names = links.nodes, _names(links.nodes)
        self.name, self._attribute = links.name or "graph", links.attribute
        self.native = _native.Graph.from_links(
            len(links.nodes),
            self.names,
            (links.sources.tobytes(), links.targets.tobytes()),
            None if links.weights is None else links.weights.tobytes(),
            bool(directed) and links.has_directions,
            (timing, list(links.times.items()), links.snapshots) if timing or links.snapshots else None,
        )

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        return {node: place for place, node in enumerate(self.nodes)}

    def place(self, node: Any, where: str) -> int:
        """A file's nodes are strings, but may be given as the numbers that they spell."""
        try:
            return self._places[str(node) if self._is_file else node]
        except (KeyError, TypeError):
            raise ValueError(f"{where} names {node!r:.80}, which is no node of the graph") from None

    def places(self, chosen: Any, where: str) -> list[int]:
        """The places of a set's nodes."""
        if isinstance(chosen, str | bytes) or not isinstance(chosen, Iterable):
            raise ValueError(f"give the nodes of {where} as a list or a set, not a {type(chosen).__name__}")
        return [self.place(node, where) for node in chosen]

    def places_of_boosts(self, boosts: Any) -> list[int]:
        """The places of the incentives that a dict from nodes to boosts buys."""
        if not hasattr(boosts, "items"):
            raise ValueError(f"give the boosts as a dict from nodes to numbers, not a {type(boosts).__name__}")
        pairs = [(self.place(node, "boosts"), _amount("boost", node, boost)) for node, boost in boosts.items()]
        return [self.native.place_of_boost(place, boost) for place, boost in pairs if boost]

    def seeds_and_boosts(self, places: list[int]) -> tuple[list[Hashable], dict[Hashable, float]]:
        """What is at these places."""
        count, offers = len(self.nodes), self.native.incentives()
        bought = sorted(offers[place - count] for place in places if place >= count)
        return [self.nodes[place] for place in places if place < count], {self.nodes[at]: boost for at, boost in bought}

    def named(self, names: Iterable[str]) -> dict[str, Hashable]:
        """The nodes that the database knows by these names, in the graph's order."""
        if self.names is None:
            return {name: self.nodes[int(name)] for name in names}
        wanted = set(names)
        return {name: node for node, name in zip(self.nodes, self.names, strict=True) if name in wanted}

    def _add_tables(self, keywords: dict[str, Any]) -> None:
        """Tables may add nodes, so they come before all that is said of every node."""
        tables = (keywords.pop(name, None) for name in ("nodes", "incentives"))
        nodes, offers = (table.to_pandas() if is_a(table, "pyarrow", "Table") else table for table in tables)
        columns: dict[str, Column] = {}
        if nodes is not None and not is_path(nodes):
            if not is_a(nodes, "pandas", "DataFrame"):
                raise ValueError("nodes= is a table of nodes: a DataFrame or a path")
            keys, cells = self._fit(nodes, incentives=False)
            if len(set(keys)) < len(keys):
                raise ValueError("nodes= has two rows for one node; keep one")
            columns = {name: dict(zip(keys, values, strict=True)) for name, values in cells.items()}
        if is_a(offers, "pandas", "DataFrame"):
            keys, cells = self._fit(offers, incentives=True)
            offers = zip(keys, cells["boost"], cells["cost"], strict=True) if len(cells) == 2 else False
        paths = [os.path.expanduser(table) if is_path(table) else None for table in (nodes, offers)]
        if any(paths):
            self.native, added, notes = self.native.with_files(paths, self._table_options)
            self._grow(added, added)
            self.table_name, self.incentives_name = (path and os.path.basename(path) for path in paths)
            print(*map(in_python, notes), sep="\n", file=sys.stderr)

        given = {name: keywords.pop(name, None) for name in _COLUMNS if self._is_column(name, keywords.get(name))}
        given = {name: value for name, value in given.items() if value is not None}
        if given and paths[0]:
            raise ValueError(f"give {next(iter(given))}= or a file as nodes=, not both")
        columns |= {name: self._column(name, value) for name, value in given.items()}
        if columns:
            self._describe_nodes(columns, keywords, "threshold" in given and not self._varies(given["threshold"]))
        if offers is not None and not paths[1]:
            self.native = self.native.with_incentives(
                [
                    (self.place(node, "incentives"), _amount("boost", node, boost), _amount("cost", node, cost))
                    for node, boost, cost in _offers(offers)
                ]
            )

    def _fit(self, frame: Any, *, incentives: bool) -> tuple[list[Hashable], dict[str, list[Any]]]:
        """The node of each row of a frame that has one, and those rows' values for each role. The index is a column."""
        columns = [(str(title), values.tolist()) for title, values in frame.items()]
        index = "" if frame.index.name is None or frame.index.name in frame else str(frame.index.name)
        columns.append((index, frame.index.tolist()))
        titles = [title.lower() for title, _ in columns if title]
        if len(set(titles)) < len(titles):
            raise ValueError(f"{'incentives' if incentives else 'nodes'}= has two columns of one name; keep one")
        texts = [(title, list(map(self._spell, values))) for title, values in columns]
        self.native, added, roles, rows, notes = self.native.fit_frame(texts, incentives, self._table_options)
        key = roles.pop("node")
        spelt = {text.removesuffix(".0"): value for text, value in zip(texts[key][1], columns[key][1], strict=True)}
        self._grow(added, [name if self._is_file else spelt.get(name, name) for name in added])
        if notes:
            print(in_python(notes), file=sys.stderr)
        cells = {role: [columns[column][1][row] for row, _ in rows] for role, column in roles.items()}
        return [self.nodes[place] for _, place in rows], cells

    def _spell(self, value: Any) -> str:
        """The name of the node that `value` is, or would be."""
        if _is_missing(value):
            return ""
        if isinstance(value, Hashable) and (place := self._places.get(value)) is not None:
            return str(place) if self.names is None else self.names[place]
        # Where nodes go by their places, no stranger may look like one.
        return str(value) if self.names is not None or isinstance(self.nodes, range) else f"<{value}>"

    def _grow(self, names: list[str], nodes: Sequence[Hashable]) -> None:
        if names:
            self.names = [*(self.names or map(str, range(len(self.nodes)))), *names]
            self.nodes = [*self.nodes, *nodes]
            vars(self).pop("_places", None)

    def _varies(self, value: Any) -> bool:
        """Whether a keyword may differ from node to node."""
        return hasattr(value, "items") or (isinstance(value, str) and bool(self._attribute(value)))

    def _is_column(self, name: str, value: Any) -> bool:
        if name not in _ALSO_PARAMETERS or hasattr(value, "items"):
            return True
        if not isinstance(value, str):
            return False
        if name == "rule":
            return not _native.is_rule(value) and bool(self._attribute(value))
        # No chance starts with a letter, so a misspelt attribute is refused as one.
        return value[:1].isalpha() or bool(self._attribute(value))

    def _column(self, name: str, value: Any) -> Column:
        if hasattr(value, "items"):
            return dict(value.items())
        if isinstance(value, str):
            if column := self._attribute(value):
                return column
            is_threshold = name == "threshold" and (":" in value or _native.is_rule(f"threshold:{value}"))
            if not is_threshold and not re.fullmatch(r"[\d.]+%", value):
                raise ValueError(f"{name}={value!r} names no attribute of the graph's nodes; give one, or a dict")
        elif name in ("start", "target") and isinstance(value, set | frozenset):
            return {node: False for node in self.nodes if name == "target"} | dict.fromkeys(value, True)
        elif isinstance(value, Iterable):
            sets = ", a set of nodes" if name in ("start", "target") else ""
            raise ValueError(f"{name} takes a dict from nodes to values{sets} or the name of a node attribute")
        elif name == "threshold" and isinstance(number := _plain(value), float) and round(number, 12) in (0, 1):
            # A lone float is a share, also at the two ends of a sweep.
            value = f"{round(100 * number)}%"
        return dict.fromkeys(self.nodes, value)

    def _describe_nodes(self, columns: Mapping[str, Column], keywords: dict[str, Any], one_threshold: bool) -> None:
        """A rule that all nodes share becomes the study's."""
        cells = {name: [""] * len(self.nodes) for name in _COLUMNS}
        for name, column in columns.items():
            for node, value in column.items():
                cells[name][self.place(node, name)] = _cell(name, value)
        for place, (rule, threshold) in enumerate(zip(cells["rule"], cells["threshold"], strict=True)):
            # The default rule has no threshold to replace.
            if threshold and not rule and keywords.get("rule") is None:
                cells["rule"][place] = "threshold"
            # One threshold for all is for those whose own rule takes one.
            elif one_threshold and rule and not rule.lower().startswith(("threshold", "reversible")):
                cells["threshold"][place] = ""
        try:
            self.native = self.native.with_table(list(cells.items()))
        except _native.Refused as refusal:
            why = re.sub(r"^line (\d+)", lambda line: f"node {self.nodes[int(line[1]) - 1]!r}", str(refusal))
            raise ValueError(in_python(why)) from None
        self.table_name = "+".join(columns)
        rules = set(map(_rule_of, cells["rule"], cells["threshold"]))
        if len(rules) == 1 and _native.is_rule(rule := rules.pop()):
            keywords["rule"] = rule
        elif len(rules) > 1 and "" not in rules:
            self.own_rules = "per node"


def _time_names(times: Any) -> list[str]:
    names = times.split(",") if isinstance(times, str) else times if isinstance(times, tuple | list) else [times]
    if len(names) > 2 or not all(isinstance(name, str | int) and name is not True for name in names):
        raise ValueError("times= names a column or an edge attribute, or two for a start and an end")
    return [str(name).strip() for name in names]


def _plain(value: Any) -> Any:
    """One of numpy's numbers or booleans as Python's own."""
    return (
        value.item()
        if is_a(value, "numpy", "number") and value.dtype.kind != "m" or is_a(value, "numpy", "bool_")
        else value
    )


def _pairs(value: Any) -> str | None:
    """A dict from roles to columns, as the command line takes it."""
    if isinstance(value, Mapping):
        return ",".join(f"{role}={'' if column is None else column}" for role, column in value.items())
    return str(value)


def _is_missing(value: Any) -> bool:
    return (
        value is None
        or type(value).__name__ in ("NAType", "NaTType")
        or (isinstance(value, float) and math.isnan(value))
    )


def _rule_of(rule: str, threshold: str) -> str:
    """A node's rule, from its two cells."""
    return f"{rule.partition(':')[0]}:{threshold}" if rule and threshold else rule


def _offers(table: Any) -> list[tuple[Any, ...]]:
    """The (node, boost, cost) of each row."""
    shape = "incentives= takes a path, a DataFrame with the columns node, boost and cost, or a list of such triples"
    try:
        return [(node, boost, cost) for node, boost, cost in table]
    except (TypeError, ValueError):
        raise ValueError(shape) from None


def _amount(what: str, node: Any, value: Any) -> float:
    if not hasattr(value, "__float__") or not 0 <= float(value) < math.inf:
        raise ValueError(f"node {node!r:.80}: a {what} is a number of 0 or more, not {value!r:.80}")
    return float(value)


def _cell(name: str, value: Any) -> str:
    if _is_missing(value):
        return ""
    if name == "threshold" and isinstance(value, Fraction) and value <= 1:
        return f"{value.numerator}/{value.denominator}"
    text = word(name, value)
    return {"true": "+1", "false": "-1"}.get(text, text) if name == "start" else text


def _names(nodes: Sequence[Hashable]) -> list[str] | None:
    """What a file would call the nodes, so that the graph is the same one to the command. Else they are numbered."""
    if isinstance(nodes, range):
        return None
    for spell in (str, repr):
        names = list(map(spell, nodes))
        if len(set(names)) == len(names) and all(map(_is_lasting_name, names)):
            return names
    return None


def _is_lasting_name(name: str) -> bool:
    is_address = " at 0x" in name
    return name.isprintable() and not is_address and 0 < len(name.encode()) <= _LONGEST_NAME
