"""Contacts in time, from every form of graph. Each must give the very network that a file gives."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from takeover._graphs import Graph
from takeover._wording import refusals

# Two nodes, and the hour at which they meet.
CONTACTS = [("a", "b", 0), ("b", "c", 1), ("a", "b", 3), ("c", "d", 3)]
NOON = datetime(2024, 3, 14, 12)


def stored(graph: Any, **keywords: Any) -> bytes:
    with refusals():
        return Graph(graph, keywords).native.to_parts()[0]


def frame(times: Any, title: str = "time") -> pd.DataFrame:
    return pd.DataFrame({title: times, "who": [a for a, _, _ in CONTACTS], "whom": [b for _, b, _ in CONTACTS]})


@pytest.fixture
def path(tmp_path: Path) -> Path:
    file = tmp_path / "contacts.csv"
    file.write_text("source,target,time\n" + "".join(f"{a},{b},{3600 * hour}\n" for a, b, hour in CONTACTS))
    return file


@pytest.mark.parametrize(
    "step", [3600, 3600.0, "60 min", timedelta(hours=1), pd.Timedelta("1h"), np.timedelta64(1, "h")]
)
def test_a_step_is_a_number_a_text_or_a_length_of_time(path: Path, step: Any) -> None:
    assert stored(path, step=step) == stored(path, step="1h", times="time") != stored(path, step="2h")


def test_a_file_without_a_step_says_that_it_was_merged(path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    assert stored(path) == stored([(a, b) for a, b, _ in CONTACTS])
    assert "the times were merged into one graph; try step=" in capsys.readouterr().err


def test_a_column_holds_numbers_dates_or_text(path: Path) -> None:
    hours = [hour for _, _, hour in CONTACTS]
    dates = pd.Series([NOON + timedelta(hours=hour) for hour in hours])
    expected = stored(path, step="1h")
    assert stored(frame(hours), step=1) == expected
    assert stored(frame(np.array(hours, dtype="float32") / 10), step=0.1) == expected
    assert stored(frame(hours, "x"), step=1, times="x") == expected
    assert stored(frame(dates, "x"), step="1h") == expected
    assert stored(frame(dates, "x").set_index("x"), step="1h") == expected
    assert stored(frame(hours).set_index("time"), step=1) == expected
    for column in (dates, dates.dt.tz_localize("UTC"), dates - NOON, dates.dt.strftime("%m/%d/%Y %I:%M %p")):
        assert stored(frame(column), step="1h") == expected


def test_two_columns_give_intervals() -> None:
    intervals = pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "x": [0, 2], "y": [2, 3]})
    expected = stored([("a", "b", 0), ("a", "b", 1), ("b", "c", 2)], step=1)
    assert stored(intervals, step=1, times=("x", "y")) == expected
    assert stored(intervals.rename(columns={"x": "start", "y": "end"}), step=1) == expected


def test_edges_have_their_times_as_attributes(path: Path) -> None:
    expected = stored(path, step="1h", window="2h")
    multigraph = nx.MultiGraph([(a, b, {"t": hour}) for a, b, hour in CONTACTS])
    assert stored(multigraph, step=1, window=2) == expected
    assert stored(igraph.Graph.TupleList(CONTACTS, edge_attrs="x"), step=1, window=2, times="x") == expected
    assert stored(CONTACTS, step=1, window=2) == expected


def test_snapshots_are_steps_even_if_they_are_empty(path: Path) -> None:
    snapshots = [nx.Graph([(a, b) for a, b, hour in CONTACTS if hour == step]) for step in range(4)]
    assert stored(snapshots) == stored(path, step="1h")
    assert stored(snapshots, window=2) == stored(path, step="1h", window="2h")
    assert len({stored(snapshots), stored([nx.Graph(), *snapshots]), stored([*snapshots, []])}) == 3


@pytest.mark.parametrize(
    ("graph", "keywords", "why"),
    [
        (frame([0, 1, None, 3]), {"step": 1}, "a time is missing"),
        (frame([NOON] * 4), {"step": 1}, "needs a unit"),
        (frame(["01/02/2024"] * 4), {"step": "1d"}, "its day or its month first"),
        (frame([0, 1, 2, 3]), {"step": 1, "times": "x"}, "no column 'x'"),
        (CONTACTS, {"window": 2}, "goes with a step"),
        (CONTACTS, {"step": 0}, "above 0"),
        (nx.path_graph(3), {"step": 1}, "needs a time for each edge"),
        ([nx.path_graph(3)] * 2, {"step": "1h"}, "each snapshot is one step"),
    ],
)
def test_bad_times_are_refused_with_their_cause(graph: Any, keywords: dict[str, Any], why: str) -> None:
    with pytest.raises(ValueError, match=why):
        stored(graph, **keywords)
