"""Every world of a tiny question with its probability, from the definitions in the manual and no code of takeover."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from statistics import NormalDist
from typing import Any, TypeVar

import networkx as nx

Key = TypeVar("Key")
Value = TypeVar("Value")


def distribution_function(law: str) -> Callable[[float], float]:
    """Of a share such as `uniform:20%:60%`, `normal:40%:10%` or plain `50%`."""
    name, *percents = law.split(":")
    if not percents:
        return lambda share: float(share >= float(name.rstrip("%")) / 100)
    one, other = (float(percent.rstrip("%")) / 100 for percent in percents)
    if name == "normal":
        return NormalDist(one, other).cdf
    return lambda share: min(max((share - one) / (other - one), 0), 1)


def quorums(threshold: str, total: int) -> dict[int, float]:
    """The probability of each weight of +1 neighbours that a node needs, out of a whole `total`."""
    if threshold.isdigit():
        return {int(threshold): 1}
    below = distribution_function(threshold)
    steps = [0, *(below(needed / total) for needed in range(1, total)), 1]
    return {needed: high - low for needed, (low, high) in enumerate(itertools.pairwise(steps), 1)}


def draws(laws: Mapping[Key, Mapping[Value, float]]) -> Iterator[tuple[dict[Key, Value], float]]:
    """Every joint outcome of independent laws, with its probability."""
    possible = [[(value, chance) for value, chance in law.items() if chance > 0] for law in laws.values()]
    for outcome in itertools.product(*possible):
        yield dict(zip(laws, (value for value, _ in outcome), strict=True)), math.prod(chance for _, chance in outcome)


def coin(chance: float) -> dict[bool, float]:
    return {True: chance, False: 1 - chance}


def law_of_won(graph: nx.Graph, chosen: Collection[Any], question: Mapping[str, Any]) -> dict[int, float]:
    """The probability of each number of targets won. `question` has keywords of `takeover.evaluate`."""
    arcs, transmission = graph.to_directed(), question.get("transmission", 1)
    family, _, common = question["rule"].partition(":")
    weight = {(a, b): given if question.get("weights") else 1 for a, b, given in arcs.edges(data="weight")}

    def chance_of(a: Any, b: Any) -> float:
        return float(
            {"1/degree": 1 / arcs.in_degree(b), "weights": arcs[a][b].get("weight")}.get(transmission, transmission)
        )

    def compliance_of(node: Any) -> float:
        given = question.get("compliance", 1)
        return 1 if node in question.get("start", ()) else given.get(node, 1) if isinstance(given, dict) else given

    totals = {node: sum(weight[arc] for arc in arcs.in_edges(node)) for node in arcs}
    needs = {node: quorums(question.get("threshold", {}).get(node, common), totals[node]) for node in arcs}
    worlds = itertools.product(
        draws(needs),
        draws({arc: coin(chance_of(*arc)) for arc in arcs.edges}),
        draws({node: coin(compliance_of(node)) for node in chosen}),
    )
    law: dict[int, float] = dict.fromkeys(range(len(arcs) + 1), 0)
    for (needed, of_needs), (carries, of_arcs), (complies, of_start) in worlds:
        plus = start = {node for node in chosen if complies[node]}
        for _ in range(min(question["p"], 2 * len(arcs))):
            heard: Counter[Any] = Counter()
            for (a, b), given in weight.items():
                heard[b] += given * (a in plus and carries[a, b])
            kept = plus if family == "threshold" else start if question.get("hold") else set()
            plus = kept | {node for node in arcs if heard[node] >= needed[node]}
        law[len(plus & set(question.get("target", arcs)))] += of_needs * of_arcs * of_start
    return law
