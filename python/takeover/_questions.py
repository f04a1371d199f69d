"""One question on one graph. Nothing here writes a file."""

import html
import json
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from . import _native
from ._explanations import Subject, annotate, asked_in
from ._graphs import Graph, is_path
from ._interruptions import keeping_found
from ._progress import Progress
from ._wording import in_python, parameters, refusals, size, whole, with_plain_booleans

if TYPE_CHECKING:
    from pandas import DataFrame

# None where there is chance in the question. Unlike `| None`, it spares a typed program that asks none a check.
_OrNone: TypeAlias = Any

_SCORES = ("won_mean", "won_err", "won_sd", "chance", "worlds", "upper_bound", "bound_confidence")


class Replay(Sequence[set[Any]]):
    """The +1 nodes at each step, from the start at index 0.

    It ends at step p. Without a deadline it ends once all that `won` counts is won, or else where the dynamics repeat.
    With more than two states, these are the nodes in state 0.
    """

    counts: list[int]
    """How many nodes are +1 at each step."""
    cost: float
    """What the chosen nodes cost."""
    won: int
    """How many targets are +1 in the end, or under protection -1."""
    steps: int | None
    """The first step from which the goal holds, if it does."""
    fault: str | None
    """Why the set does not answer the question, if it does not."""

    def __init__(self, subject: Subject, native: _native.Replay | None = None) -> None:
        native = native or _native.replay(subject.graph, subject.parameters, subject.places, subject.states)
        self._subject, self._native, self._nodes, self.counts = subject, native, subject.nodes, native.counts
        verdict = json.loads(native.verdict)
        self.cost, self.won, self.steps, self.fault = (verdict[key] for key in ("cost", "won", "steps", "fault"))

    @property
    def succeeds(self) -> bool:
        """Whether the set answers the question."""
        return self.fault is None

    @cached_property
    def _changes(self) -> list[list[int]]:
        return self._native.changes()

    def _states(self) -> Iterator[set[Any]]:
        """Each step's state, in one set that keeps changing."""
        state: set[Any] = set()
        for places in self._changes:
            state ^= {self._nodes[place] for place in places}
            yield state

    def __len__(self) -> int:
        return len(self.counts)

    def __iter__(self) -> Iterator[set[Any]]:
        return map(set, self._states())

    @overload
    def __getitem__(self, step: int) -> set[Any]: ...
    @overload
    def __getitem__(self, step: slice) -> list[set[Any]]: ...
    def __getitem__(self, step: int | slice) -> set[Any] | list[set[Any]]:
        if isinstance(step, slice):
            return [self[each] for each in range(len(self))[step]]
        return next(islice(self._states(), range(len(self))[step], None))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return Replay, (self._subject,)

    def __repr__(self) -> str:
        counts = [str(count) for count in self.counts]
        shown = counts if len(counts) <= 12 else [*counts[:8], "...", *counts[-2:]]
        return f"<Replay: {', '.join(shown)} of {len(self._nodes)} nodes at +1; {self.fault or 'it succeeds'}>"

    def svg(self) -> str:
        """The takeover as the report draws it: on the graph for up to 5000 nodes, and else as a curve."""
        return self._native.svg()

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(repr(self)[1:-1])}</p>{self.svg()}"


@dataclass(frozen=True)
class Found:
    """The best set that a search found. It has been replayed, or with chance in the question scored on fresh worlds."""

    nodes: list[Any]
    """The nodes that start at +1 or are protected, as the graph's own objects and in its order."""
    cost: float
    """What they cost: their number, unless nodes have costs."""
    lower_bound: float | None
    """No set that answers the question costs less."""
    optimal: bool
    """Whether it is proven that there is no better set."""
    won: int | _OrNone
    """How many targets are won in the end. None if that differs from world to world, as `steps` and `replay` are."""
    steps: int | None
    """The first step from which the goal holds."""
    row: dict[str, Any] = field(repr=False, compare=False)
    """Every column of the job, as `takeover run --jobs` prints them."""
    replay: Replay | _OrNone = field(repr=False, compare=False)
    """The +1 nodes at each step."""
    method: str | None = field(default=None, compare=False)
    """The method that found the set."""
    progress: list[dict[str, Any]] = field(default_factory=list, repr=False, compare=False)
    """`seconds`, `cost`, `won`, `lower_bound` and `method` at each improvement of the set or the bound."""
    unfinished: bool = field(default=False, compare=False)
    """Whether the search was interrupted, so that this is its best set so far."""
    won_mean: float | None = field(default=None, kw_only=True)
    """With chance in the question: the targets won on average, over worlds that the search never saw."""
    won_err: float | None = field(default=None, kw_only=True)
    """The standard error of that mean."""
    won_sd: float | None = field(default=None, kw_only=True)
    """The standard deviation of the targets won, from world to world."""
    chance: float | None = field(default=None, kw_only=True)
    """The share of those worlds in which the goal is met. Under a budget, in which all targets are won."""
    worlds: int | None = field(default=None, kw_only=True)
    """How many worlds those were."""
    upper_bound: float | None = field(default=None, kw_only=True)
    """No set within the budget wins more. With chance, only the independent cascade and linear thresholds have one."""
    bound_confidence: float | None = field(default=None, kw_only=True)
    """With chance in the question, the confidence with which `upper_bound` holds."""
    boosts: dict[Any, float] = field(default_factory=dict, kw_only=True)
    """The nodes for which an incentive is bought, each with its boost."""
    _states: dict[Any, int] | None = field(default=None, repr=False, compare=False)
    """With more than two states, that of each node: `nodes` alone is no start for another search."""
    _subject: Subject | None = field(default=None, repr=False, compare=False, kw_only=True)

    def table(self) -> "DataFrame":
        """A row for each node: `chosen`, `cost`, and the `step` from which it stays +1 or the `chance` that it is won.

        A chosen node also has `loss`, the targets lost if it alone refuses, and `substitutes` for its place.
        """
        return self._explained().frame("nodes")

    def baselines(self) -> "DataFrame":
        """The same question answered by degree, PageRank, k-core, betweenness, greedy and a random order."""
        return self._explained().frame("baselines")

    def fragility(self) -> "DataFrame":
        """What this set and the best baseline win when 1, 2, 5 and 10% of the ties are missing or rewired."""
        return self._explained().frame("fragility")

    def annotate(self, graph: Any) -> None:
        """Sets the columns of `table` as node attributes of a graph of networkx or igraph."""
        annotate(graph, self._explained().rows("nodes"))

    def _explained(self) -> Subject:
        if self._subject is None:
            raise ValueError("only what search has returned knows its graph")
        return self._subject

    def _repr_html_(self) -> str:
        bound = "" if self.lower_bound is None else f" No set costs less than {self.lower_bound}."
        proof = " That is optimal." if self.optimal else bound
        proof += " The search is unfinished." * self.unfinished
        figure = self.replay.svg() if isinstance(self.replay, Replay) else ""
        won = str(self.won)
        if self.won is None:
            won = f"{self.won_mean:.2f} ± {self.won_err:.2f} on average over {self.worlds} worlds"
            won += "" if "budget" in self.row else f", and meet the goal with a chance of {self.chance:.3f}"
        if self.upper_bound is not None and not self.optimal:
            proof += f" No set wins more than {round(self.upper_bound, 2)}."
        boosts = f" and {len(self.boosts)} incentives" * bool(self.boosts)
        return f"<p>{len(self.nodes)} nodes{boosts} at a cost of {self.cost} win {won}.{proof}</p>{figure}"


def _has_many_states(keywords: Mapping[str, Any]) -> bool:
    return parameters(keywords).get("states", "2") not in ("2", "2.0")


def start_of(
    given: Any, graph: Graph | None, keywords: dict[str, Any], name: str = "start_from"
) -> list[tuple[int, int]] | str | None:
    """The set under the keyword `name` as the native half takes it. A random graph's nodes are numbers."""
    if given is None or is_path(given):
        return None if given is None else os.path.expanduser(given)
    bought = []
    if isinstance(given, Found):
        bought = graph.places_of_boosts(given.boosts) if graph else []
        given = given.nodes if given._states is None else given._states
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        raise ValueError(f"{name} takes nodes, what search returned, or a path, not a {type(given).__name__}")

    def place(node: Any) -> int:
        return graph.place(node, name) if graph else whole(f"a node of {name}", node, 0, 2**32)

    if isinstance(given, Mapping):
        if not _has_many_states(keywords):
            raise ValueError(f"{name} gives nodes their states, which needs states above 2; give the +1 nodes alone")
        return [(place(node), whole(f"a state in {name}", state, 0, 7)) for node, state in given.items()]
    return [(each, 0) for each in [*map(place, given), *bought]]


def search(
    graph: Any,
    *,
    method: str = "search",
    threads: int | None = None,
    memory: int | str | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Found:
    """Finds a cheap set of nodes that takes over `graph` in `p` steps, or with `p=math.inf` at any time.

    `graph` is one of networkx or igraph, a scipy or numpy matrix, a DataFrame or list of edges, or a path. Its
    directions and weights count only with `directed=True`, and with `weights=True` or the name of an edge attribute.

    `threshold`, `cost`, `rule`, `start` and `target` take a dict from nodes to values, or the name of a node attribute.
    The other keywords are the parameters of `method`, which `takeover.kinds()` lists: `p`, `rule`, `hold`, `cover`,
    `budget`, `effort` and `seed` for the default. It also takes `time_limit`, as seconds, a string such as "2m" or a
    timedelta, and `start_from`: nodes, an earlier result, or the path of a file with a set.

    With `step`, such as "1h", the edges are contacts in time, whose `times` are a column or an edge attribute. A list
    of graphs is one of snapshots. `p` is then the last step by default, and `window` lets a contact count for longer.

    With `protect=True`, +1 is a harm that spreads from the nodes whose `start` is +1, or from each with the chance
    `outbreak`. The chosen nodes stay -1, and `won` counts the targets that are -1 in the end.

    `incentives` offers boosts to single nodes, as triples of node, boost and cost, a DataFrame with those columns, or a
    path. The result's `boosts` are those that it buys.

    Chance enters by a law as `threshold` or in `rule`, such as "threshold:normal:40%:10%", by `transmission`, and by
    `compliance`, which may differ from node to node as `cost` does. Without a budget, the goal must then be met in the
    share `confidence` of the worlds.

    Raises ValueError for bad input or a question with no answer, and RuntimeError if the method finds no set. At
    Ctrl-C the KeyboardInterrupt has the best set so far as `found`, which is None if there is no set yet.
    """
    keywords = with_plain_booleans(keywords)
    given = keywords.pop("start_from", None)
    with keeping_found(lambda so_far: _found(own, method, *so_far)), refusals(), Progress(progress) as show:
        own = Graph(graph, keywords)
        start = start_of(given, own, keywords)
        solved = _native.solve(own.native, str(method), parameters(keywords), start, size(threads, memory), show)
    found = _found(own, method, *solved)
    if found is None:
        note = json.loads(solved[0])[0].get("note")
        raise RuntimeError(f"{method} found no set: {in_python(note or 'try another seed or method')}")
    return found


def _found(
    graph: Graph, kind: str, rows: str, places: list[int] | None, native: _native.Replay | None, states: bytes | None
) -> Found | None:
    if places is None:
        return None
    row, progress = json.loads(rows)
    # Nothing is stored, so there is no hash to show.
    row = {column: value for column, value in row.items() if not column.startswith(("graph", "start_hash"))}
    subject = Subject(
        graph.native, graph.nodes, asked_in(row), places, kind, states=None if states is None else list(states)
    )
    steps = None if native is None else Replay(subject, native)
    row["rule"] = graph.own_rules or row["rule"]
    seeds, boosts = graph.seeds_and_boosts(places)
    return Found(
        nodes=seeds,
        boosts=boosts,
        _subject=subject,
        cost=row["cost"],
        lower_bound=row.get("lower_bound"),
        optimal=bool(row.get("optimal")),
        won=row["won"],
        steps=None if steps is None else steps.steps,
        row=row,
        replay=steps,
        method=row.get("method", kind),
        progress=progress,
        unfinished=bool(row.get("unfinished")),
        _states=None if states is None else dict(zip(graph.nodes, states, strict=True)),
        **{column: row.get(column) for column in _SCORES},
    )


def _gives_states(graph: Graph, chosen: Any) -> bool:
    """Whether `chosen` has a state for each node. Any other dict stands for its keys."""
    if isinstance(chosen, Found):
        return chosen._states is not None
    if not isinstance(chosen, Mapping) or len(chosen) != len(graph.nodes):
        return False
    states = list(chosen.values())
    return (
        all(isinstance(state, numbers.Integral) and 0 <= int(state) <= 7 for state in states) and len(set(states)) > 1
    )


def _states_of(graph: Graph, chosen: Any) -> list[int] | None:
    """The state at each place, if `chosen` tells states."""
    given = chosen._states if isinstance(chosen, Found) else chosen
    if given is None or not hasattr(given, "items"):
        return None
    states = {
        graph.place(node, "the set"): whole(f"the state of {node!r:.80}", state, 0, 7) for node, state in given.items()
    }
    for place, node in enumerate(graph.nodes):
        if place not in states:
            raise ValueError(f"the node {node!r:.80} has no state; every node needs one")
    return [states[place] for place in range(len(states))]


def places_of(graph: Graph, chosen: Any, where: str, boosts: Any = None) -> list[int]:
    """The places of a set, which is its nodes or what `search` returned, and of the incentives that it buys."""
    if _gives_states(graph, chosen):
        raise ValueError(f"{where} gives nodes their states, which needs replay with states above 2")
    if isinstance(chosen, Found):
        chosen, boosts = chosen.nodes, chosen.boosts if boosts is None else boosts
    return graph.places(chosen, where) + graph.places_of_boosts({} if boosts is None else boosts)


def replay(
    graph: Any,
    chosen: Iterable[Any] | Mapping[Any, int] | Found,
    /,
    *,
    boosts: Mapping[Any, float] | None = None,
    **keywords: Any,
) -> Replay:
    """The +1 nodes at each step, when the `chosen` nodes start at +1 and these `boosts` are bought.

    `chosen` may be what `search` returned. The keywords are those of `search`. With `states` above 2, a dict from every
    node to its state takes the place of the nodes, and state 0 stands for +1.
    """
    keywords = with_plain_booleans(keywords)
    with refusals():
        own = Graph(graph, keywords)
        if _has_many_states(keywords):
            if boosts is not None:
                raise ValueError("states above 2 cannot be combined with boosts; leave out one of the two")
            return Replay(Subject(own.native, own.nodes, parameters(keywords), [], states=_states_of(own, chosen)))
        places = places_of(own, chosen, "the set", boosts)
        return Replay(Subject(own.native, own.nodes, parameters(keywords), places))
