"""The tests use the installed wheel, each in an empty folder."""

import json
import os
import signal
import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

# A background job ignores SIGINT, and the tests' children would too. A handler is not inherited.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, lambda *_: None)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    for name in list(os.environ):
        if name.startswith(("TAKEOVER_", "SLURM_", "PBS_")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


@pytest.fixture
def command() -> Callable[[str], list[dict[str, Any]]]:
    """Runs the wheel's command, and returns its rows."""

    def rows(line: str) -> list[dict[str, Any]]:
        words = ["takeover", *line.split(), "--format", "json"]
        return list(json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout))

    return rows
