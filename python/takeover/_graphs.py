"""A user's graph with what its nodes say of themselves, in the form that the native half takes."""

import math
import os
import re
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from . import _native
from ._links import Attributes, TimeNames, is_a, links_of, seconds
from ._wording import in_python, word

# The columns of a table of nodes.
_COLUMNS = ("rule", "threshold", "cost", "start", "target", "compliance")

# Those that are parameters too, unless they differ from node to node.
_ALSO_PARAMETERS = ("rule", "compliance")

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
        if self._is_file:
            self._read(graph, reading)
        else:
            self._convert(graph, reading)
        self._describe_nodes(keywords)
        if (incentives := keywords.pop("incentives", None)) is not None:
            self._offer(incentives)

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
        links = links_of(graph, reading.pop("weights", False), reading.pop("columns", None), times)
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

    def _offer(self, table: Any) -> None:
        if is_path(table):
            self.native, notes = self.native.with_incentives_file(os.path.expanduser(table))
            self.incentives_name = os.path.basename(table)
            print(in_python(notes), file=sys.stderr)
            return
        offers = [
            (self.place(node, "incentives"), _amount("boost", node, boost), _amount("cost", node, cost))
            for node, boost, cost in _offers(table)
        ]
        self.native = self.native.with_incentives(offers)

    def _describe_nodes(self, keywords: dict[str, Any]) -> None:
        table = keywords.pop("nodes", None)
        given = {name: keywords.pop(name, None) for name in _COLUMNS if self._is_column(name, keywords.get(name))}
        columns = {name: self._column(name, value) for name, value in given.items() if value is not None}
        if is_path(table):
            if columns:
                raise ValueError(f"give {next(iter(columns))}= or a file as nodes=, not both")
            self.native, notes = self.native.with_file(os.path.expanduser(table))
            self.table_name = os.path.basename(table)
            print(in_python(notes), file=sys.stderr)
            return
        if table is not None:
            columns = _columns_of_frame(table) | columns
        if columns:
            rules = self._add_table(columns, keywords.get("rule"))
            if len(rules) == 1 and _native.is_rule(rule := rules.pop()):
                keywords["rule"] = rule
            elif len(rules) > 1 and "" not in rules:
                self.own_rules = "per node"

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
            is_law = name == "threshold" and ":" in value
            if not is_law and not re.fullmatch(r"[\d.]+%", value):
                raise ValueError(f"{name}={value!r} names no attribute of the graph's nodes; give one, or a dict")
        elif name in ("start", "target") and isinstance(value, set | frozenset):
            return {node: False for node in self.nodes if name == "target"} | dict.fromkeys(value, True)
        elif isinstance(value, Iterable):
            sets = ", a set of nodes" if name in ("start", "target") else ""
            raise ValueError(f"{name} takes a dict from nodes to values{sets} or the name of a node attribute")
        return dict.fromkeys(self.nodes, value)

    def _add_table(self, columns: Mapping[str, Column], common_rule: Any) -> set[str]:
        """Returns the nodes' own rules, with an empty one if any node depends on the common rule."""
        rows = [dict.fromkeys(_COLUMNS, "") for _ in self.nodes]
        for name, column in columns.items():
            for node, value in column.items():
                rows[self.place(node, name)][name] = _cell(name, value)
        for row in rows:
            # The default rule has no threshold to replace.
            if row["threshold"] and not row["rule"] and common_rule is None:
                row["rule"] = "threshold"
        try:
            self.native = self.native.with_table([",".join(_COLUMNS), *(",".join(row.values()) for row in rows)])
        except _native.Refused as refusal:
            # The header is line 1.
            why = re.sub(r"^line (\d+)", lambda line: f"node {self.nodes[int(line[1]) - 2]!r}", str(refusal))
            raise ValueError(in_python(why)) from None
        self.table_name = "+".join(columns)
        return {_rule_of(row["rule"], row["threshold"]) for row in rows}


def _time_names(times: Any) -> list[str]:
    names = times.split(",") if isinstance(times, str) else times if isinstance(times, tuple | list) else [times]
    if len(names) > 2 or not all(isinstance(name, str | int) and name is not True for name in names):
        raise ValueError("times= names a column or an edge attribute, or two for a start and an end")
    return [str(name).strip() for name in names]


def _columns_of_frame(table: Any) -> dict[str, Column]:
    if not is_a(table, "pandas", "DataFrame"):
        raise ValueError("nodes= is a table of nodes: a DataFrame or a path")
    table = table.rename(columns=lambda label: str(label).lower())
    if "node" in table:
        table = table.set_index("node")
    if not table.index.is_unique or not table.columns.is_unique:
        raise ValueError("nodes= has two rows for one node, or two columns of one name")
    if not any(name in table for name in _COLUMNS):
        raise ValueError(f"nodes= has none of the columns {', '.join(_COLUMNS)}")
    return {name: table[name].to_dict() for name in _COLUMNS if name in table}


def _rule_of(rule: str, threshold: str) -> str:
    """A node's rule, from its two cells. In a table, a lone 1.0 is one neighbour."""
    return f"{rule.partition(':')[0]}:{'1' if threshold == '1.0' else threshold}" if rule and threshold else rule


def _offers(table: Any) -> list[tuple[Any, ...]]:
    """The (node, boost, cost) of each row."""
    shape = "incentives= takes a path, a DataFrame with the columns node, boost and cost, or a list of such triples"
    if is_a(table, "pandas", "DataFrame"):
        table = table.rename(columns=lambda label: str(label).lower())
        if "boost" not in table or "cost" not in table:
            raise ValueError(shape)
        return list(zip(table.get("node", table.index), table["boost"], table["cost"], strict=True))
    try:
        return [(node, boost, cost) for node, boost, cost in table]
    except (TypeError, ValueError):
        raise ValueError(shape) from None


def _amount(what: str, node: Any, value: Any) -> float:
    if not hasattr(value, "__float__") or not 0 <= float(value) < math.inf:
        raise ValueError(f"node {node!r:.80}: a {what} is a number of 0 or more, not {value!r:.80}")
    return float(value)


def _cell(name: str, value: Any) -> str:
    if value is None or type(value).__name__ == "NAType":
        return ""
    text = word(name, value)
    if name == "start":
        text = {"true": "+1", "false": "-1"}.get(text, text)
    if re.search(r'[",\s]', text):
        return '"{}"'.format(" ".join(text.replace('"', '""').split()))
    return "" if text == "nan" else text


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
