"""`run` and `connect` beside the command, on one database."""

import os
import re
import signal
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest

import takeover

Command = Callable[[str], list[dict[str, Any]]]


def test_a_study_has_the_commands_rows_and_the_published_threshold(command: Command) -> None:
    frame = takeover.run("rs", d=range(3, 7), p=np.array([1, 2]))
    assert frame.set_index(["d", "p"]).m[4, 1] == pytest.approx(0.248, abs=5e-4)
    printed = command("run rs -d 3..6 -p 1,2")
    assert list(frame) == list(printed[0]) and len(frame) == 8
    assert takeover.run("rs", d="3..6", p=(1, 2), frame=False) == printed
    assert os.listdir() == ["takeover.db"]


def test_a_graph_in_memory_shares_its_jobs_with_the_same_graph_in_a_file(command: Command) -> None:
    graph = nx.karate_club_graph()
    nx.write_edgelist(graph, "club.txt", data=False)
    Path("costs.csv").write_text("node,cost\n33,5\n")
    printed = command("run search --graph club.txt --nodes costs.csv -p 1,2 --effort 0.05 --jobs --db own.db")
    study: dict[str, Any] = {"graph": graph, "cost": {33: 5}, "p": [1, 2], "effort": 0.05, "db": Path("own.db")}
    # A job that ran again would have taken another time.
    assert list(takeover.run("search", jobs=True, **study).seconds) == [row["seconds"] for row in printed]
    for row in takeover.run("search", rows="sets", frame=False, **study):
        assert row["set"] == takeover.search(graph, p=row["p"], cost={33: 5}, effort=0.05).nodes


def test_the_keywords_are_the_flags_of_every_kind() -> None:
    for kind, keywords in takeover.kinds().items():
        text = subprocess.run(["takeover", "run", kind, "-h"], check=True, capture_output=True, text=True).stdout
        section = text.split("Parameters:")[1].split("\n\n")[0]
        flags = {flag.replace("-", "_") for flag in re.findall(r"^ {2,6}--?([\w-]+)", section, re.MULTILINE)}
        assert flags - {"graph", "nodes", "incentives"} == {name.rstrip("_") for name in keywords}
    assert list(takeover.run("entropy", d=3, p=1, lambda_=[0, 0.5])["lambda"]) == [0, 0.5]


def test_a_file_of_studies_is_run() -> None:
    Path("studies.toml").write_text("[[rs]]\nd = '3..4'\np = 1")
    assert list(takeover.run(Path("studies.toml")).d) == [3, 4]


@pytest.mark.parametrize(
    ("study", "keywords", "message"),
    [
        ("rss", {}, "one of: "),
        ("hpr", {"d": 3, "p": 1, "n": 101}, "n=100"),
        ("hpr", {"d": 3, "p": 1, "stop_at_first": 7}, "stop_at_first must be"),
        ("entropy", {"d": 3, "p": 1, "lambda_": "x"}, "lambda_ must be"),
        ("search", {"d": 3, "p": 1, "cost": {0: 1}}, "cost= goes with graph="),
        ("rs", {"d": 3, "p": 1, "rows": "trace"}, "trace"),
        ("rs", {"d": 3, "p": 1, "db": "postgres:/me:sesame@nowhere"}, "neither a file nor"),
    ],
)
def test_a_bad_study_makes_no_database(study: str, keywords: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=re.escape(message)):
        takeover.run(study, **keywords)
    assert not os.listdir()


@pytest.fixture
def url() -> Iterator[str]:
    """A coordinator with a token and TLS."""
    subprocess.run(["takeover", "credentials", "-o", "cluster.toml"], check=True)
    line = ["takeover", "serve", "--listen", "127.0.0.1:0", "--credentials", "cluster.toml"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as serve:
        assert serve.stderr
        yield re.findall(r"https://\S+", serve.stderr.readline())[0]
        serve.send_signal(signal.SIGINT)
        serve.communicate()
    assert serve.returncode == 0


def test_a_sweep_goes_through_a_coordinator(url: str) -> None:
    with pytest.raises(ValueError, match="token"):
        takeover.connect(url, credentials="cluster.toml", token="wrong")
    client = takeover.connect(url, credentials="cluster.toml")
    grid = nx.grid_2d_graph(3, 4)
    study: dict[str, Any] = {"graph": [grid, nx.path_graph(5)], "p": 1, "seed": range(1, 4), "effort": 0.05}
    sweep = client.submit("search", **study)
    with pytest.raises(TimeoutError):
        sweep.wait(timeout=0.2)
    sweep.cancel()
    with pytest.warns(RuntimeWarning, match="is cancelled"):
        assert sweep.results().empty
    sweep.retry()
    assert client.sweep(sweep.id).status()["queued"] == 6

    with subprocess.Popen(["takeover", "worker", "--server", url, "--credentials", "cluster.toml"]) as worker:
        try:
            frame = sweep.wait(timeout=180).results()
        finally:
            worker.terminate()
    assert frame.equals(takeover.run("search", db="other.db", **study))
    assert takeover.replay(grid, sweep.results(rows="sets").set[0], p=1).succeeds
    with pytest.raises(ValueError, match="no sweep 9"):
        client.sweep(9)


@pytest.mark.parametrize("start", [["takeover"], ["python", "-m", "takeover"]])
def test_a_batch_script_starts_the_wheels_command(url: str, start: list[str]) -> None:
    start = [os.environ["PATH"].split(os.pathsep)[0] + "/" + start[0], *start[1:]]
    flags = ["--server", url, "--credentials", "cluster.toml", "--idle-exit", "1s", "--workers", "1", "--dry-run"]
    script = subprocess.run([*start, "launch", "slurm", *flags], check=True, capture_output=True, text=True).stdout
    subprocess.run(["sh", "-ec", script], check=True, timeout=180)


def test_a_simulation_and_the_marginals_take_a_graph_and_its_nodes_from_python() -> None:
    graph = nx.path_graph(["a", "b", "c", "d"])
    study: dict[str, Any] = {"graph": graph, "rule": "threshold:1"}
    [run] = takeover.run("simulate", set=["a"], jobs=True, frame=False, **study)
    assert (run["consensus"], run["steps"], run["period"], run["m_end"]) == (True, 3, 1, 1)
    assert list(takeover.run("simulate", set=["a"], rows="trace", **study).m) == [-0.5, 0, 0.5, 1]
    with pytest.raises(ValueError, match="set"):
        takeover.run("simulate", set=["z"], **study)
    # Every set but the empty one wins in three steps.
    marginals = takeover.run("entropy", p=3, rows="nodes", **study)
    assert list(marginals.node) == list(graph) and list(marginals.marginal) == pytest.approx([8 / 15] * 4)
