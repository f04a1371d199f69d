"""Sets scored over many worlds."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._graphs import Graph
from ._progress import Progress
from ._questions import Found, places_of
from ._wording import parameters, refusals, size, with_plain_booleans, word


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """What one set achieves over the worlds."""

    cost: float
    """What its nodes cost."""
    won_mean: float
    """The targets that it wins on average."""
    won_err: float
    """The standard error of that mean."""
    won_sd: float
    """The standard deviation of the targets won, from world to world."""
    chance: float
    """The share of the worlds in which the goal is met. Under a budget, in which all targets are won."""
    worlds: int
    """How many worlds were drawn. A question without chance has one."""
    fault: str | None
    """Why the set does not answer the question, if it does not."""

    @property
    def succeeds(self) -> bool:
        """Whether the set is allowed, and its chance is not clearly below the confidence."""
        return self.fault is None


def evaluate(
    graph: Any,
    sets: Iterable[Iterable[Any] | Found],
    *,
    worlds: int | None = None,
    threads: int | None = None,
    progress: bool = True,
    **keywords: Any,
) -> list[Evaluation]:
    """Scores each of `sets`, all on the same worlds. A set is its nodes, or what `search` returned.

    The graph and the keywords are those of `search`. `seed` draws the worlds, which no search ever sees. By default
    there are 256 to 32768 of them, by the size of the graph. `pandas.DataFrame` makes a table of the result.
    """
    if isinstance(sets, str | bytes | Mapping) or not isinstance(sets, Iterable):
        raise ValueError(f"give the sets as a list, as in [chosen], not a {type(sets).__name__}")
    keywords = with_plain_booleans(keywords)
    count = None if worlds is None else word("worlds", worlds)
    with refusals(), Progress(progress) as show:
        own = Graph(graph, keywords)
        places = [places_of(own, chosen, f"sets[{index}]") for index, chosen in enumerate(sets)]
        rows = _native.evaluate(own.native, parameters(keywords), places, count, size(threads, None)[0], show)
    return [Evaluation(**row) for row in json.loads(rows)]
