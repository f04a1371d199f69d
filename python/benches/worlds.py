"""Times the linear threshold model in takeover and in cynetdiff, on one thread and from the highest degrees.

    pip install cynetdiff networkx
    python python/benches/worlds.py GRAPH

GRAPH is a list of edges, which may be gzipped. Both times include the drawing of the worlds. Ours also includes handing
the graph to the library and compiling the question, and cynetdiff's leaves out the building of its model.
"""

import argparse
import statistics
import time
from collections.abc import Callable

import networkx as nx
from cynetdiff.utils import networkx_to_lt_model

import takeover

# Runs so many worlds, and returns the mean number of nodes that are won.
Simulator = Callable[[int], float]


def ours(graph: nx.Graph, chosen: list[int]) -> Simulator:
    def simulate(worlds: int) -> float:
        rule = "threshold:uniform:0%:100%"
        [score] = takeover.evaluate(graph, [chosen], rule=rule, p="inf", worlds=worlds, threads=1, progress=False)
        return score.won_mean

    return simulate


def theirs(graph: nx.Graph, chosen: list[int]) -> Simulator:
    model, numbers = networkx_to_lt_model(graph.to_directed(), rng=1)
    model.set_seeds([numbers[node] for node in chosen])

    def simulate(worlds: int) -> float:
        won = 0
        for _ in range(worlds):
            model.reset_model()
            model.advance_until_completion()
            won += model.get_num_activated_nodes()
        return won / worlds

    return simulate


def timed(simulate: Simulator, worlds: int) -> tuple[float, float]:
    """The seconds for each world, and the mean won."""
    began = time.perf_counter()
    mean = simulate(worlds)
    return (time.perf_counter() - began) / worlds, mean


def worlds_for(simulate: Simulator, seconds: float) -> int:
    """A number of worlds that takes at least `seconds`."""
    worlds = 64
    while timed(simulate, worlds)[0] * worlds < seconds:
        worlds *= 2
    return worlds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graph", metavar="GRAPH")
    parser.add_argument("--seeds", type=int, default=50, help="how many of the highest degrees start at +1")
    parser.add_argument("--seconds", type=float, default=2.0, help="the least time of one measurement")
    parser.add_argument("--repeats", type=int, default=3, help="measurements of each, whose median counts")
    arguments = parser.parse_args()

    graph = nx.convert_node_labels_to_integers(nx.read_edgelist(arguments.graph, data=False))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    chosen = sorted(graph, key=graph.degree, reverse=True)[: arguments.seeds]
    print(f"{len(graph)} nodes, {graph.number_of_edges()} edges, {len(chosen)} seeds")

    simulators = {"takeover": ours(graph, chosen), "cynetdiff": theirs(graph, chosen)}
    worlds = {name: worlds_for(simulate, arguments.seconds) for name, simulate in simulators.items()}
    # They take turns, so that a change in the machine's load meets both.
    turns = [{name: timed(simulators[name], worlds[name]) for name in worlds} for _ in range(arguments.repeats)]
    seconds = {name: statistics.median(turn[name][0] for turn in turns) for name in worlds}
    for name in worlds:
        mean = turns[0][name][1]
        print(f"{name:<9} {1e6 * seconds[name]:9.2f} µs a world, mean won {mean:.1f} over {worlds[name]} worlds")
    print(f"takeover is {seconds['cynetdiff'] / seconds['takeover']:.1f} times as fast")


if __name__ == "__main__":
    main()
