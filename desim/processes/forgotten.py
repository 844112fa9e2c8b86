"""Notice an `async def` function that was called during a run, but will never run in it.

Python only warns of a missing `await`, and the run would go on to a wrong result. So while a run
lasts, and no longer, the function behind that warning is replaced by one that tells the process.
"""

import gc
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from inspect import CORO_CREATED, getcoroutinestate
from typing import Any

from desim.support.hooks import StandIn

_sim: ContextVar[Any] = ContextVar("sim", default=None)


def running() -> Any:
    """The process that is running in this thread, in whichever simulation; or None."""
    return getattr(_sim.get(), "current", None)


@contextmanager
def watching(sim: Any) -> Iterator[None]:
    """The block in which a simulation's events fire."""
    earlier, token = _unstarted_tasks(), _sim.set(sim)
    try:
        with _hook:
            yield
    finally:
        _sim.reset(token)
        tasks = _unstarted_tasks() - earlier if sim._cast.started else ()
        for task in tasks:
            task.cancel()
    for name in (task.get_coro().__name__ for task in tasks):
        raise RuntimeError(
            f"{name}(...) was given to asyncio, which runs on real time, so none of it ran in the "
            f"simulation. Write sim.start({name}, ...)."
        )


def _unstarted_tasks() -> set[Any]:
    """A notebook's cells run inside an asyncio loop, which accepts tasks without complaint."""
    try:
        tasks = sys.modules["asyncio"].all_tasks() if "asyncio" in sys.modules else ()
        return {task for task in tasks if getcoroutinestate(task.get_coro()) == CORO_CREATED}
    except (RuntimeError, AttributeError):  # no loop is running, or it is of another kind
        return set()


def _never_awaited(coroutine: Any) -> None:
    process = running()
    if process is not None and not _is_collecting():
        process._unawaited = process._unawaited or [coroutine.__name__]
    else:  # what Python would have said
        message = f"coroutine '{coroutine.__qualname__}' was never awaited"
        warnings.warn(message, RuntimeWarning, stacklevel=2, source=coroutine)


def _is_collecting() -> bool:
    """What the garbage collector finds may be left over from anywhere, so nobody is blamed for it.

    It ignores a call to collect while it is at work, which is how we can tell.
    """
    before = gc.get_stats()
    gc.collect(0)
    return gc.get_stats() == before


_hook = StandIn(warnings, "_warn_unawaited_coroutine", _never_awaited)
