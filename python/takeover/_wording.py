"""Keywords become the command line's parameters, and its messages come back in Python's terms."""

import keyword
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from . import _native

_NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
_FLAG = r"(?<![\w-])(?:--(?P<long>[a-z][a-z-]*[a-z])|-(?P<short>[a-z]))(?![\w-])"
# What follows a flag and is no prose: it holds a digit or a mark, or is a word that only a value would be.
_VALUE = r"""(?:'[^']*'|[^\s;,)`]*[\d:_](?:[^\s;,)`]|,(?=\S))*(?<![.:])|\w+(?:,\w+)+|(?:true|false|inf|[A-Z]{3,})\b)"""
# The flags whose values are plain words, which are told from prose by the words that prose goes on with.
_TAKES_A_WORD = {"rule", "attractor", "graph_format", "first_row", "separator", "names", "zero_weights", "member"}
_TAKES_A_WORD |= {"decimal", "isolated"}
_PROSE = {"and", "or", "is", "to", "must", "takes", "with", "for", "if", "of", "in", "goes", "cannot"}

# What a terminal would obey: control characters but the tab and the line break, and marks that turn the direction.
_OBEYED = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"


def with_plain_booleans(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords with Python's own True and False in the place of numpy's."""

    def is_boolean(value: Any) -> bool:
        return getattr(value, "shape", None) == () and getattr(value, "dtype", None) == "bool"

    return {name: bool(value) if is_boolean(value) else value for name, value in keywords.items()}


def parameters(keywords: Mapping[str, Any]) -> dict[str, str]:
    """Each keyword as it would be typed. `lambda_` stands for `lambda`, and None for the default."""
    given = {name: value for name, value in keywords.items() if value is not None}
    return {name.removesuffix("_"): _axis(name, value) for name, value in given.items()}


def _axis(name: str, values: Any) -> str:
    if hasattr(values, "tolist"):
        values = values.tolist()
    if isinstance(values, range) and values.step > 0 and values[1:]:
        return f"{values[0]}..{values[-1]}:{values.step}".removesuffix(":1")
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        return word(name, values)
    words = [word(name, value) for value in values]
    if not words:
        raise ValueError(f"{name} is empty; give it a value or leave it out")
    return ",".join(words)


def word(name: str, value: Any) -> str:
    """One value as it would be typed."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, timedelta) and name == "time_limit":
        return repr(value.total_seconds())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str | numbers.Integral):
        return str(value)
    if hasattr(value, "__float__"):
        return repr(float(value))
    raise ValueError(f"{name} cannot be a {type(value).__name__}; give a number or a string")


def whole(name: str, value: Any, least: int, most: int) -> int:
    """Checks a whole number that is no parameter of a study."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise ValueError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def size(threads: int | None, memory: int | str | None) -> tuple[int | None, str | None]:
    """What a computation may use. A number of bytes is written as the command line would read it."""
    if isinstance(memory, numbers.Real):
        memory = f"{float(memory) / 1024}K"
    return None if threads is None else whole("threads", threads, 1, 4096), None if memory is None else str(memory)


def _literal(text: str) -> str:
    if re.fullmatch(_NUMBER, text):
        return text
    if bounds := re.fullmatch(r"(\d+)\.\.(\d+)", text):
        return f"range({bounds[1]}, {int(bounds[2]) + 1})"
    if re.fullmatch(f"{_NUMBER}(,{_NUMBER})+", text):
        return f"[{text.replace(',', ', ')}]"
    if re.fullmatch("[A-Z]{3,}", text):
        return "..."
    return {"true": "True", "false": "False", "inf": "math.inf"}.get(text, '"{}"'.format(text.strip("'")))


def _keyword(match: re.Match[str]) -> str:
    if match["quoted"]:
        return match[0]
    name = (match["long"] or match["short"]).replace("-", "_")
    value, after = match["value"], match["word"]
    if after and name in _TAKES_A_WORD and after not in _PROSE:
        value, after = after, None
    name += "_" * keyword.iskeyword(name)
    if value:
        return f"{name}={_literal(value)}"
    # A keyword that is the subject of a sentence needs no sign.
    return name + "=" * (after != "must") + (f" {after}" if after else "")


def _keywords(text: str) -> str:
    pattern = rf"""(?P<quoted>"(?:[^"\\]|\\.)*")|{_FLAG}(?: (?P<value>(?!--?[a-z]){_VALUE})| (?P<word>[a-z][\w-]*))?"""
    return re.sub(pattern, _keyword, text)


def _call(match: re.Match[str]) -> str:
    flags = re.split(r" (?=--?[a-z])", match["flags"].strip())
    arguments = [_keywords(flag) + "True" * (" " not in flag) for flag in flags if flag]
    return "takeover.run({})".format(", ".join([f'"{match["kind"]}"', *arguments]))


def in_python(message: str) -> str:
    """Turns a message's flags into keywords, and its example of a command into a call. No escape code is left."""
    message = re.sub(_OBEYED, " ", message)
    # A job is named by its flags, and one on an unnamed graph is the only job.
    message = re.sub(r"^\w+ --graph  [^:]*: ", "", message)
    message = re.sub(r"(?<=as in: )takeover run (?P<kind>\w+)(?P<flags>.*)$", _call, message)
    message = message.replace("a range as 3..6, a list as 3,4", "a range as range(3, 7), a list as [3, 4]")
    message = re.sub(r"(--[a-z-]+) <[A-Z,]+>", r"\1", message)
    # What stands in backticks is for the shell.
    parts = message.split("`")
    parts[::2] = map(_keywords, parts[::2])
    return "`".join(parts)


@contextmanager
def refusals() -> Iterator[None]:
    """Raises what the native half refuses as a ValueError."""
    try:
        yield
    except _native.Refused as refusal:
        raise ValueError(in_python(str(refusal))) from None
