"""How few nodes must start at +1 to take over a network, and which.

`search`, `replay` and `evaluate` answer one question on a graph of yours. `run` computes a study and keeps it in a
database, and `connect` hands studies to a cluster. `kinds` lists the studies with their keywords.
"""

from . import _native
from ._evaluations import Evaluation, evaluate
from ._questions import Found, Replay, replay, search
from ._studies import Client, Sweep, connect, kinds, run

__all__ = [
    "Client",
    "Evaluation",
    "Found",
    "Replay",
    "Sweep",
    "connect",
    "evaluate",
    "kinds",
    "replay",
    "run",
    "search",
]
__version__: str = _native.VERSION
