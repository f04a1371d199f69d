"""What a KeyboardInterrupt carries."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def keeping_found(convert: Callable[[Any], Any]) -> Iterator[None]:
    """Gives a KeyboardInterrupt the attribute `found`: what the native half had so far, converted, or else None."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        so_far = vars(interrupt).pop("_so_far", None)
        vars(interrupt)["found"] = None if so_far is None else convert(so_far)
        raise
