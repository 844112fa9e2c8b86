"""Stand in for one of Python's own functions, for the length of a block and no longer."""

from collections.abc import Callable
from threading import RLock
from typing import Any


class StandIn:
    """Inside `with`, `module.name` is `function`. If threads overlap, the last one out restores."""

    def __init__(self, module: Any, name: str, function: Callable[..., Any]):
        self._module, self._name, self._function = module, name, function
        self._lock, self._inside = RLock(), 0
        #: What it stands in for.
        self.original: Any = None

    def __enter__(self) -> None:
        with self._lock:
            current = getattr(self._module, self._name, None)
            if not self._inside and current is not self._function:
                self.original = current
                setattr(self._module, self._name, self._function)
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside and getattr(self._module, self._name) is self._function:
                setattr(self._module, self._name, self.original)
