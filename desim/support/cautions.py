"""Warnings about a result that can be computed, but should not be believed as it stands."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType
from typing import Any

from desim.support.hooks import StandIn

_LIBRARY = str(Path(__file__).parents[1])
_FIGURE = re.compile(r"(?<![\w'\"])\d[\d,.]*+(?![\w'\"])")  # but not one in a 'name 2'
_seen: ContextVar[set[Any] | None] = ContextVar("seen", default=None)


class ModelWarning(UserWarning):
    """A result may mislead. The message says why, and what to do about it."""


def caution(message: str) -> None:
    """Warn at the user's own line, in one sentence that holds the way out.

    Python shows a message once for each line that causes it. So leave out whatever differs from
    seed to seed, or a loop of runs will repeat it.
    """
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_code.co_filename.startswith(_LIBRARY):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)


def _show_if_new(message: Warning | str, category: type[Warning], *where: Any) -> None:
    seen, key = _seen.get(), (category, _FIGURE.sub("", str(message)))
    if seen is None or key not in seen:
        _showing.original(message, category, *where)
    if seen is not None:
        seen.add(key)


_showing = StandIn(warnings, "showwarning", _show_if_new)


@contextmanager
def each_once() -> Iterator[None]:
    """Meanwhile, show no warning of this thread's that repeats one, perhaps with other figures."""
    token = _seen.set(set() if _seen.get() is None else _seen.get())
    try:
        with _showing:
            yield
    finally:
        _seen.reset(token)
