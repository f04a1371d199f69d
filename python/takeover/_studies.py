"""Studies, computed here or on a cluster, and kept in the database."""

import json
import os
import warnings
from collections.abc import Iterable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._graphs import Graph, is_about_graphs, is_path
from ._interruptions import keeping_found
from ._links import is_graph_object, is_snapshots
from ._progress import Progress
from ._questions import start_of
from ._wording import in_python, parameters, refusals, size, whole, with_plain_booleans

if TYPE_CHECKING:
    from pandas import DataFrame

Path = str | os.PathLike[str]
Records = list[dict[str, Any]]


def kinds() -> dict[str, dict[str, str]]:
    """For each kind of study, what each of its keywords means."""

    def meaning(text: str, default: str | None) -> str:
        return in_python(text) + (f" [default: {default}]" if default else "")

    return {
        kind: {name + "_" * (name == "lambda"): meaning(text, default) for name, text, default in keywords}
        for kind, _, keywords in json.loads(_native.kinds())
    }


def _request(study: Path, keywords: dict[str, Any]) -> tuple[_native.Request, list[Graph]]:
    if not is_path(study):
        raise ValueError(f'name the study first, as in run("search", graph=G, p=2); it is one of {", ".join(kinds())}')
    keywords = with_plain_booleans(keywords)
    upload = "set" if study == "simulate" else "start_from"
    given, start = keywords.pop("graph", None), keywords.pop(upload, None)
    is_several = isinstance(given, list | tuple) and given and all(map(_is_one_graph, given))
    graphs, left = [], keywords
    for graph in given if is_several else [] if given is None else [given]:
        left = dict(keywords)
        graphs.append(Graph(graph, left))
    for name, value in left.items():
        if is_about_graphs(name, value) and value is not False:
            raise ValueError(f"{name}= goes with graph=")
    left = {name: value for name, value in left.items() if not is_about_graphs(name, value)}
    start = start_of(start, graphs[0] if graphs else None, left, upload)
    named = [(graph.native, graph.name, [graph.table_name, graph.incentives_name, *graph.lengths]) for graph in graphs]
    return _native.Request(os.fspath(study), parameters(left), named, start), graphs


def _is_one_graph(value: Any) -> bool:
    return is_path(value) or is_graph_object(value) or is_snapshots(value)


def _by_hash(hashes: list[str], graphs: list[Graph]) -> dict[str, Graph]:
    """Of graphs that are one to the database, the first has the rows."""
    return dict(reversed(list(zip(hashes, graphs, strict=True))))


def _view(rows: str | None, jobs: bool, frame: bool) -> str:
    if frame and find_spec("pandas") is None:
        raise ImportError("a DataFrame needs pandas; pip install pandas, or give frame=False for a list of dicts")
    if jobs and rows == "sets":
        return "all_sets"
    if jobs and rows:
        raise ValueError("give jobs=True or rows=, not both")
    return "jobs" if jobs else str(rows or "")


def _warn_of_gaps(status: dict[str, Any]) -> None:
    gaps = []
    if status["state"] != "done":
        gaps.append(f"sweep {status['sweep']} is {status['state']}: these rows are from {status['done']} finished jobs")
    if status["failed"]:
        gaps.append(f"{status['failed']} jobs failed, the first as {in_python(status['failures'][0])}")
    for gap in gaps:
        warnings.warn(gap, RuntimeWarning, stacklevel=4)


def _rows(sheet: str, graphs: dict[str, Graph], frame: bool, warns: bool = True) -> "DataFrame | Records":
    first_columns, rows, status = json.loads(sheet)
    if warns:
        _warn_of_gaps(status)
    for hash, own in graphs.items():
        explained = [row for row in rows if "chosen" in row and row.get("graph_hash") == hash]
        nodes = own.named(row["node"] for row in explained)
        for row in explained:
            row["node"] = nodes[row["node"]]
            row["substitutes"] = row["substitutes"] and [nodes[name] for name in row["substitutes"]]
    for row in rows:
        if "boosts" in row:
            row["boosts"] = dict(row["boosts"])
        if "set" in row and (graph := graphs.get(row.get("graph_hash"))):
            row["set"] = list(graph.named(row["set"]).values())
            if "boosts" in row:
                row["boosts"] = {node: row["boosts"][name] for name, node in graph.named(row["boosts"]).items()}
    columns = list(dict.fromkeys([*first_columns, *(column for row in rows for column in row)]))
    if not frame:
        return [{column: row.get(column) for column in columns} for row in rows]
    import pandas

    return pandas.DataFrame(rows, columns=columns)


@overload
def run(study: Path, /, *, frame: Literal[False], **keywords: Any) -> Records: ...
@overload
def run(study: Path, /, **keywords: Any) -> "DataFrame": ...
def run(
    study: Path,
    /,
    *,
    db: Path | None = None,
    jobs: bool = False,
    rows: str | None = None,
    frame: bool = True,
    threads: int | None = None,
    memory: int | str | None = None,
    progress: bool = True,
    **keywords: Any,
) -> "DataFrame | Records":
    """Computes a study on this machine, as `takeover run` does, and returns its rows.

    `study` is a kind such as "rs", a preset or a TOML file. Each keyword takes a value, a list or a range; `kinds()`
    lists them. `graph` takes what `search` takes, or a list of such, with the same keywords.

    Results are kept in `db`, by default $TAKEOVER_DB or takeover.db here, and no job is computed twice. `jobs=True`
    gives a row for each job, `rows="sets"` the best sets, and both together every run's set. "nodes", "baselines" and
    "fragility" explain the best sets. `frame=False` gives a list of dicts, which needs no pandas.
    Jobs that fail give a RuntimeWarning and no row. At Ctrl-C the KeyboardInterrupt has the rows so far as `found`.
    """
    view = _view(rows, jobs, frame)
    if db is not None and not is_path(db):
        raise ValueError("db is a path, or the address of a Postgres server")
    database = None if db is None else os.path.expanduser(db)

    def so_far(native: tuple[str, list[str]]) -> "DataFrame | Records":
        return _rows(native[0], _by_hash(native[1], graphs), frame, warns=False)

    with keeping_found(so_far), refusals(), Progress(progress) as show:
        request, graphs = _request(study, keywords)
        sheet, hashes = _native.run(request, database, size(threads, memory), view, show)
    return _rows(sheet, _by_hash(hashes, graphs), frame)


class Sweep:
    """A study that a coordinator has. It goes on whatever becomes of this process."""

    def __init__(self, coordinators: _native.Coordinators, id: int, graphs: dict[str, Graph]) -> None:
        self._coordinators, self._graphs = coordinators, graphs
        self.id = id

    def __repr__(self) -> str:
        return f"<Sweep {self.id}>"

    def status(self) -> dict[str, Any]:
        """Its state, its counts of jobs, why they wait, and its first failures."""
        with refusals():
            return dict(json.loads(self._coordinators.status(self.id)))

    def wait(self, timeout: float | None = None, *, progress: bool = True) -> "Sweep":
        """Returns the sweep once it has ended. Ctrl-C, or TimeoutError after `timeout` seconds, ends only the wait."""
        with refusals(), Progress(progress, timeout) as show:
            self._coordinators.wait(self.id, show)
        return self

    @overload
    def results(self, *, jobs: bool = False, rows: str | None = None, frame: Literal[False]) -> Records: ...
    @overload
    def results(self, *, jobs: bool = False, rows: str | None = None) -> "DataFrame": ...
    def results(self, *, jobs: bool = False, rows: str | None = None, frame: bool = True) -> "DataFrame | Records":
        """Its rows so far, as `run` returns them. A RuntimeWarning says if some are missing or unfinished."""
        with refusals():
            sheet = self._coordinators.results(self.id, _view(rows, jobs, frame))
        return _rows(sheet, self._graphs, frame)

    def cancel(self) -> None:
        """Stops its jobs, except those that another sweep needs."""
        with refusals():
            self._coordinators.cancel(self.id)

    def retry(self) -> None:
        """Queues its failed jobs again, or resumes it if it was cancelled."""
        with refusals():
            self._coordinators.retry(self.id)


class Client:
    """The way to a coordinator, from `connect`. It holds no connection between calls."""

    def __init__(self, coordinators: _native.Coordinators) -> None:
        self._coordinators = coordinators

    def submit(self, study: Path, /, *, priority: int = 0, **keywords: Any) -> Sweep:
        """Hands over a study, given as to `run`. A sweep of a higher `priority` gets free cores first."""
        priority = whole("priority", priority, -(2**31), 2**31 - 1)
        with refusals():
            request, graphs = _request(study, keywords)
            id, hashes = self._coordinators.submit(request, priority)
        return Sweep(self._coordinators, id, _by_hash(hashes, graphs))

    def sweep(self, id: int) -> Sweep:
        """A sweep that was submitted earlier, from Python or by the command."""
        sweep = Sweep(self._coordinators, whole("id", id, 1, 2**63 - 1), {})
        sweep.status()
        return sweep


def connect(
    url: str | Iterable[str] | None = None, *, credentials: Path | None = None, token: str | None = None
) -> Client:
    """Reaches the coordinator at `url`, or one of several that serve one database.

    `credentials` is the file from `takeover credentials`. What is left out comes from $TAKEOVER_SERVER,
    $TAKEOVER_CREDENTIALS and $TAKEOVER_TOKEN. Raises ConnectionError if no coordinator answers.
    """
    urls = parameters({"url": url}).get("url", "").split(",")
    file = None if credentials is None else os.path.expanduser(credentials)
    try:
        with refusals():
            return Client(_native.Coordinators([each.strip() for each in urls if each], file, token))
    except RuntimeError as failure:
        raise ConnectionError(in_python(str(failure))) from None
