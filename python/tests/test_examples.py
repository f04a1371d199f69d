"""The example notebooks in a real kernel, and the manual's page."""

import re
from pathlib import Path
from typing import Any

import nbclient
import nbformat
import networkx as nx

REPOSITORY = Path(__file__).parents[2]

# Annealing that never cools, until the kernel interrupts itself.
INTERRUPTED = """
import os, signal, threading
threading.Timer(5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    takeover.run("anneal", d=4, p=1, n=2000, alpha=1, steps=1e13, threads=1)
except KeyboardInterrupt:
    pass
"""


def executed(name: str, *more: str) -> list[Any]:
    """The notebook's cells of code, and `more`, once they have run."""
    notebook: Any = nbformat.read(REPOSITORY / "examples" / name, as_version=4)
    notebook.cells.extend(map(nbformat.v4.new_code_cell, more))
    # Over a socket file, so that the kernel opens no port.
    client = nbclient.NotebookClient(notebook, timeout=180)
    client.create_kernel_manager().transport = "ipc"
    client.execute(cleanup_kc=True)
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_the_village_gets_from_its_files_to_a_figure() -> None:
    figure = executed("village.ipynb")[-1].outputs[-1].data["image/svg+xml"]
    assert figure.count("<circle") > 400 and "chosen" in nx.read_gexf("village.gexf").nodes["A0"]


def test_the_notebook_shows_its_results_and_a_bar_that_is_cleared() -> None:
    cells = executed("karate.ipynb", INTERRUPTED)
    found, _, weighted, table, bar = (cell.outputs[-1].data.get("text/html") for cell in cells)
    assert "step 2: 34 of 34 at +1" in found and "34 of 34 at +1" in weighted
    assert "0.248" in table and bar == ""


def test_the_manuals_lines_run() -> None:
    blocks = re.findall(r"```python\n(.*?)```", (REPOSITORY / "docs/python.md").read_text(), re.DOTALL)
    names: dict[str, Any] = {}
    exec("".join(blocks), names)
    assert names["steps"].succeeds and Path("takeover.db").exists()


def test_the_readmes_lines_run() -> None:
    [block] = re.findall(r"```python\n(.*?)```", (REPOSITORY / "README.md").read_text(), re.DOTALL)
    names: dict[str, Any] = {}
    exec(block, names)
    # A plain simulation of every pair finds these two, and gives them 15.80 over 1.5 million worlds.
    assert names["found"].nodes == [0, 33]
    assert abs(names["found"].won_mean - 15.80) < 4 * names["found"].won_err < 0.2
