"""A search with a time limit or a start, and what it has when it is interrupted."""

import json
import os
import pty
import signal
import subprocess
import sys
from datetime import timedelta
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

import takeover

# Its nodes are given in another order than that of their names.
GRAPH = nx.relabel_nodes(nx.random_regular_graph(4, 300, seed=1), lambda node: f"n{node}")


def test_a_result_names_its_method_and_its_improvements() -> None:
    found = takeover.search(GRAPH, p=2, effort=0.02)
    assert list(found.progress[-1]) == ["seconds", "cost", "won", "lower_bound", "method"]
    assert found.method == next(step["method"] for step in found.progress if step["cost"] == found.cost)
    assert not found.unfinished
    assert "time_limit" in takeover.kinds()["search"] and "tune" not in takeover.kinds()["search"]


def test_a_time_limit_is_seconds_a_string_or_a_timedelta() -> None:
    limits = [0.2, "200ms", timedelta(milliseconds=200)]
    rows = takeover.run("search", d=4, p=2, n=300, time_limit=limits, frame=False)
    assert [(row["time_limit"], row["timed"]) for row in rows] == [(0.2, True)]
    assert takeover.search(GRAPH, p=2, time_limit=limits[2]).row["time_limit"] == 0.2


def test_a_start_is_nodes_a_result_or_a_file_and_the_result_is_never_worse() -> None:
    good = takeover.search(GRAPH, p=2, effort=0.1)
    Path("start.txt").write_text("\n".join(good.nodes))
    hashes = set()
    for start in (good, set(good.nodes), "start.txt", Path("start.txt")):
        assert takeover.search(GRAPH, p=2, effort=0.001, start_from=start).cost <= good.cost
        [row] = takeover.run("search", graph=GRAPH, p=2, effort=0.001, start_from=start, frame=False)
        assert row["cost_best"] <= good.cost
        hashes.add(row["start_hash"])
    assert len(hashes) == 1


def test_a_start_may_be_on_a_random_graph_or_have_more_states() -> None:
    [good] = takeover.run("search", d=4, n=300, p=2, effort=0.1, rows="sets", frame=False)
    [row] = takeover.run("search", d=4, n=300, p=2, effort=0.001, start_from=good["set"], frame=False)
    assert row["cost_best"] <= good["cost"]
    found = takeover.search(GRAPH, p=2, states=3, effort=0.1)
    assert found.won == len(GRAPH)
    assert takeover.search(GRAPH, p=2, states=3, effort=0.001, start_from=found).cost <= found.cost


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"time_limit": 5, "effort": 2}, "takes the place of effort"),
        ({"start_from": ["nobody"]}, "no node of the graph"),
        ({"start_from": 5}, "start_from takes nodes"),
        ({"start_from": {"n1": 1}}, "needs states above 2"),
        ({"start_from": ["n1"], "states": 3}, "each node one of the 3 states"),
        ({"start_from": ["n1"], "method": "hpr"}, "hpr cannot serve start_from"),
    ],
)
def test_what_cannot_steer_a_search_is_refused_with_its_cause(keywords: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        takeover.search(GRAPH, p=2, **keywords)


def test_a_deadline_of_a_million_steps_is_searched_and_drawn() -> None:
    found = takeover.search(nx.cycle_graph(30), p=10**6, rule="threshold:1", effort=0.01)
    assert (found.cost, found.steps, len(found.replay)) == (1, 15, 10**6 + 1)
    assert len(found.replay.svg()) < 2**20


INTERRUPTED = """
import json, networkx, takeover
graph = networkx.random_regular_graph(4, 2000, seed=1)
try:
    takeover.{call}
except KeyboardInterrupt as interrupt:
    found = interrupt.found
    nodes, unfinished = {read}
    print(json.dumps([takeover.replay(graph, nodes, p=2).succeeds, unfinished]))
"""


@pytest.mark.parametrize(
    ("call", "read"),
    [
        ("search(graph, p=2, time_limit='1h')", "found.nodes, found.unfinished"),
        (
            "run('search', graph=graph, p=2, time_limit='1h', rows='sets', frame=False)",
            "map(found[0].get, ['set', 'unfinished'])",
        ),
    ],
    ids=["search", "run"],
)
def test_the_bar_shows_the_best_cost_and_ctrl_c_carries_that_set(call: str, read: str) -> None:
    ours, theirs = pty.openpty()
    command = [sys.executable, "-c", INTERRUPTED.format(call=call, read=read)]
    with subprocess.Popen(command, stderr=theirs, stdout=subprocess.PIPE, env=os.environ | {"COLUMNS": "200"}) as child:
        os.close(theirs)
        shown = b""
        while b"best cost" not in shown or b"bound" not in shown:
            shown += os.read(ours, 1000)
        child.send_signal(signal.SIGINT)
        printed, _ = child.communicate(timeout=60)
    os.close(ours)
    assert json.loads(printed) == [True, True]
