"""A program written against release 0.2.0 of the module. Add to it, but never adapt it."""

import dataclasses
import inspect
import math
import pickle
import re
import subprocess
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import takeover

PATH = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]

# The parameters of each function as they were released.
SIGNATURES: dict[Callable[..., Any], str] = {
    takeover.search: "graph, *, method='search', threads=None, memory=None, progress=True, **keywords",
    takeover.replay: "graph, chosen, /, **keywords",
    takeover.kinds: "",
    takeover.run: (
        "study, /, *, db=None, jobs=False, rows=None, frame=True, threads=None, memory=None, progress=True, **keywords"
    ),
    takeover.connect: "url=None, *, credentials=None, token=None",
    takeover.Found: "nodes, cost, lower_bound, optimal, won, steps, row, replay",
    takeover.Replay.svg: "self",
    takeover.Client.submit: "self, study, /, *, priority=0, **keywords",
    takeover.Client.sweep: "self, id",
    takeover.Sweep.status: "self",
    takeover.Sweep.wait: "self, timeout=None, *, progress=True",
    takeover.Sweep.results: "self, *, jobs=False, rows=None, frame=True",
    takeover.Sweep.cancel: "self",
    takeover.Sweep.retry: "self",
}


def test_the_names_are_exported() -> None:
    names = {"Client", "Found", "Replay", "Sweep", "connect", "kinds", "replay", "run", "search"}
    assert names <= set(takeover.__all__) and all(hasattr(takeover, name) for name in names)
    assert re.match(r"\d+\.\d+\.\d+", takeover.__version__)
    assert Path(takeover.__file__).with_name("py.typed").exists()


def test_every_parameter_keeps_its_place_and_default_and_new_ones_are_optional() -> None:
    for function, parameters in SIGNATURES.items():
        released = eval(f"lambda {parameters}: None")
        now, then = inspect.signature(function).parameters, inspect.signature(released).parameters
        for place, (name, old) in enumerate(then.items()):
            assert (now[name].kind, now[name].default) == (old.kind, old.default), (function, name)
            assert old.kind > old.POSITIONAL_OR_KEYWORD or list(now)[place] == name, (function, name)
        for new in (now[name] for name in now.keys() - then.keys()):
            assert new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD), (function, new)


def test_each_kind_keeps_its_keywords() -> None:
    released = {
        "search": "d degrees p n seed rule hold cover budget states effort",
        "hpr": "d degrees p n seed rule hold states lambda_ damping pi gamma iterations stop_at_first mend",
        "anneal": "d degrees p n seed rule hold a_start a_end b_start b_end alpha steps mend",
        "rs": "d degrees p rule hold states",
        "rsb": "d p rule hold members sweeps seed",
        "sample": "d p rule hold",
        "entropy": "d degrees p c attractor rule hold states lambda_",
        "population": "d p rule hold lambda_ r method members sweeps seed",
        "survey": "d p rule hold members sweeps seed",
    }
    kinds = takeover.kinds()
    for kind, keywords in released.items():
        assert all(kinds[kind][keyword] for keyword in keywords.split()), kind


def test_a_search_returns_a_found() -> None:
    found = takeover.search(PATH, p=2, rule="threshold:1", effort=0.1, seed=2, threads=1, memory="1G", progress=False)
    assert isinstance(found, takeover.Found) and isinstance(found.replay, takeover.Replay)
    assert (found.nodes, found.cost, found.lower_bound, found.optimal) == (["c"], 1, 1, True)
    assert (found.won, found.steps, found.replay.counts) == (5, 2, [1, 3, 5])
    columns = "d p n edges seed m positives iterations seconds rule effort lower_bound found_by cost won steps optimal"
    assert set(columns.split()) <= found.row.keys()
    assert "<svg" in found._repr_html_()
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_found_is_constructed_from_its_released_fields() -> None:
    steps = takeover.replay(PATH, ["c"], p=2, rule="threshold:1")
    found = takeover.Found(nodes=["c"], cost=1, lower_bound=1, optimal=True, won=5, steps=2, row={}, replay=steps)
    assert found == takeover.Found(["c"], 1, 1, True, 5, 2, {"seed": 1}, steps)
    assert dataclasses.replace(found, cost=2) != found
    assert "<svg" in found._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.cost = 2  # type: ignore[misc]


def test_a_replay_is_a_sequence_of_sets() -> None:
    steps = takeover.replay(PATH, {"a"}, p=2, rule="threshold:1")
    assert isinstance(steps, Sequence) and steps == [{"a"}, {"a", "b"}, {"a", "b", "c"}]
    assert (len(steps), steps[-1], steps[:1]) == (3, {"a", "b", "c"}, [{"a"}])
    assert (steps.counts, steps.cost, steps.won, steps.steps) == ([1, 2, 3], 1, 3, None)
    assert isinstance(steps.fault, str) and not steps.succeeds
    assert "<svg" in steps.svg() and "<svg" in steps._repr_html_()


@pytest.mark.parametrize(
    ("keywords", "cost", "won"),
    [
        ({"p": math.inf, "threshold": 1}, 1, 5),
        ({"p": 1, "threshold": 1, "directed": True}, 3, 5),
        ({"p": 2, "threshold": 1, "cost": {"c": 2.5}}, 2, 5),
        ({"p": 2, "threshold": 1, "start": {"c": -1}}, 2, 5),
        ({"p": 1, "threshold": 1, "target": {"a", "c"}}, 1, 2),
        ({"p": 2, "rule": "threshold:1", "nodes": pd.DataFrame({"node": ["c"], "cost": [0.5]})}, 0.5, 5),
        ({"p": 1, "threshold": 1, "cover": 0.6}, 1, 3),
        ({"p": 1, "threshold": 1, "budget": 1}, 1, 3),
        ({"p": 1, "hold": True}, 2, 5),
        ({"p": 2, "threshold": 1, "method": "hpr", "lambda_": 3, "iterations": 300}, 1, 5),
    ],
)
def test_the_keywords_ask_the_same_questions(keywords: dict[str, Any], cost: float, won: int) -> None:
    found = takeover.search(PATH, **keywords)
    assert (found.cost, found.won) == (cost, won)


def test_a_graph_is_a_file_or_a_frame_with_weights() -> None:
    Path("edges.csv").write_text("source;target;calls\na;b;2\nb;c;1\n")
    frame = pd.read_csv("edges.csv", sep=";")
    question: dict[str, Any] = {"p": 1, "rule": "threshold:2", "weights": "calls"}
    assert takeover.replay("edges.csv", ["b"], separator=";", **question)[1] == {"a", "b"}
    assert takeover.replay(frame, ["b"], columns=("source", "target"), **question)[1] == {"a", "b"}


def test_errors_keep_their_types() -> None:
    with pytest.raises(ValueError):
        takeover.search(PATH, p=0)
    with pytest.raises(ValueError):
        takeover.replay(PATH, ["z"], p=1)
    with pytest.raises(ValueError):
        takeover.run("no such kind")


def test_a_study_is_run() -> None:
    frame = takeover.run("rs", d=range(3, 5), p=[1], db="own.db", threads=1, memory=1 << 30, progress=False)
    assert list(frame.m) == pytest.approx([0.369, 0.248], abs=1e-3) and Path("own.db").exists()
    study: dict[str, Any] = {"graph": PATH, "p": 2, "rule": "threshold:1", "seed": [1, 2]}
    assert [row["seed"] for row in takeover.run("search", jobs=True, frame=False, **study)] == [1, 2]
    assert list(takeover.run("search", rows="sets", **study).set) == [["c"]]
    assert Path("takeover.db").exists()


@pytest.fixture
def url() -> Iterator[str]:
    subprocess.run(["takeover", "credentials", "-o", "cluster.toml"], check=True)
    line = ["takeover", "serve", "--listen", "127.0.0.1:0", "--credentials", "cluster.toml"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as serve:
        assert serve.stderr
        yield re.findall(r"https://\S+", serve.stderr.readline())[0]
        serve.terminate()


def test_a_study_is_handed_to_a_cluster(url: str) -> None:
    client = takeover.connect([url], credentials=Path("cluster.toml"))
    sweep = client.submit("rs", d=3, p=1, priority=2)
    assert isinstance(client, takeover.Client) and isinstance(sweep, takeover.Sweep) and sweep.id == 1
    with pytest.raises(TimeoutError):
        sweep.wait(0.1, progress=False)
    sweep.cancel()
    with pytest.warns(RuntimeWarning):
        assert sweep.results(frame=False) == []
    sweep.retry()
    status = client.sweep(id=1).status()
    expected = {"sweep": 1, "state": "running", "queued": 1, "running": 0, "done": 0, "failed": 0}
    assert {key: status[key] for key in expected} == expected and status["waiting"] and not status["failures"]
    assert {"name", "progress", "seconds_left"} <= status.keys()

    with subprocess.Popen(["takeover", "worker", "--server", url, "--credentials", "cluster.toml"]) as worker:
        try:
            assert sweep.wait(timeout=180) is sweep
        finally:
            worker.terminate()
    assert list(sweep.results(jobs=True).m) == pytest.approx([0.369], abs=1e-3)
