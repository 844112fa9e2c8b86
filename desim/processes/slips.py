"""What goes wrong in process models, and what to say about it. A sound model needs none of this."""

import sys
from functools import partial
from numbers import Real
from traceback import walk_tb
from types import AsyncGeneratorType, CoroutineType, FunctionType, GeneratorType, SimpleNamespace
from typing import Any

from desim.engine.clock import is_past
from desim.engine.events import name_of
from desim.processes.cast import GaveUp, Interrupted, Who
from desim.processes.forgotten import running
from desim.randomness.arrivals import LaterGap
from desim.support.tables import show
from desim.support.validate import plain

_ASYNCIO = "asyncio runs on real time, and has no place in a process. Use await sim.wait(delay)."

#: Words in one of Python's own errors, and what they are likely to mean in a process.
_MEANINGS = {
    "'coroutine'": "To get the result of an async def function, write await in front of the call.",
    "async_generator": "A helper uses yield. Write await in place of yield.",
    "await": (
        "Await only what can take time: sim.wait(5), desk.request(), a put or get, a signal, a "
        "process, or a call of an async def function. turn.release() needs no await."
    ),
    "asynchronous context manager": (
        "async with takes a Resource, or its request() with the parentheses. For a stock or a "
        "store, write await and then its get or put."
    ),
    "'Resource' object has no attribute 'release'": "Release the turn: turn.release().",
    "'Simulation' object has no attribute 'timeout'": "Write await sim.wait(delay).",
}


def at(process: Any = None) -> str:
    """How a message about that process begins; by default, the running one."""
    process = running() or process
    return "" if process is None else f"Process {process.name!r} at time {show(process._sim.now)}: "


# Arguments


def check_place(kind: str, sim: Any, name: Any) -> None:
    """Check the first two arguments of a resource, stock, store or signal."""
    if not hasattr(sim, "_cast") or not isinstance(name, str) or not name:
        raise TypeError(
            f"A {kind} takes the simulation and then a name, as in {kind}(sim, 'desk'); "
            f"got {type(sim).__name__} and {name!r}."
        )
    if f"{name} line" in sim._named:
        raise ValueError(
            f"This simulation already has something called {name!r}. Choose another name, "
            "or make a new Simulation to start again."
        )


def check_number(what: str, value: Any) -> Any:
    """`value` as a plain number."""
    value = plain(what, value)
    if not isinstance(value, int | float | Real):
        hint = " To draw from a sampler, call it: gap(), not gap." if callable(value) else ""
        if isinstance(value, CoroutineType):
            hint = " " + _MEANINGS["'coroutine'"]
        raise TypeError(f"{at()}{what} must be a number, not {value!r}.{hint}")
    if value != value:
        raise ValueError(f"{at()}{what} is nan. Is it the mean of nothing, or inf - inf?")
    return value


def check_length(what: str, value: Any, now: float) -> Any:
    """The same for a length of time from `now`. A rounding error below 0 counts as 0."""
    value = value.from_now() if isinstance(value, LaterGap) else check_number(what, value)
    if value < 0 and is_past(now + float(value), now):
        raise ValueError(f"{at()}{what} is negative: {value!r}. It must be 0 or more.")
    return max(value, 0)


def check_start(function: Any, args: tuple[Any, ...], name: Any, kind: Any) -> Any:
    """Refuse what `sim.start` could only stumble over later. Returns what has the names of it."""
    title = name_of(function)
    if isinstance(function, CoroutineType | GeneratorType | AsyncGeneratorType):
        if isinstance(function, CoroutineType):
            function.close()  # or Python adds a warning of its own
        raise TypeError(
            f"{at()}sim.start takes the function and then its arguments. "
            f"Write sim.start({title}, ...), not sim.start({title}(...))."
        )
    if not callable(function):
        raise TypeError(f"{at()}sim.start needs an async def function, not {function!r}.")
    if name is not None and not isinstance(name, str):
        raise TypeError(f"{at()}a process's name must be text, not {name!r}.")
    if isinstance(function, FunctionType):
        code = function.__code__
        unfilled = code.co_varnames[len(args) : code.co_argcount + code.co_kwonlyargcount]
        for label, value in (("name", name), ("kind", kind)):
            if value is not None and label in unfilled:
                raise TypeError(
                    f"{at()}{label}= labels the process, and is not passed on to {title}. "
                    f"Give it both ways: sim.start({title}, ..., {label}, {label}={label})."
                )
    return origin_of(function)


def origin_of(function: Any) -> Any:
    """The function inside a `partial`, or the class of a callable object."""
    function = function.func if isinstance(function, partial) else function
    return function if hasattr(function, "__qualname__") else type(function)


def as_coroutine(process: Any, made: Any) -> Any:
    """Given what a process's function returned in place of a coroutine, make one or refuse."""
    if made is not None and made is process._made:  # as in sim.start(tank.put, 40)
        return _await(made)
    if isinstance(made, GeneratorType | AsyncGeneratorType):
        problem = "uses yield. Write await in place of yield, and begin it with async def"
    else:
        problem = "is a plain function. Begin it with async def, or use sim.schedule for an event"
    raise TypeError(f"{at()}{Who(*process._who).title} {problem}.")


async def _await(wait: Any) -> Any:
    return await wait


# Awaiting. A wait must be awaited next, or be given to `first_of` or `all_of`.


def expect(wait: Any, sim: Any) -> Any:
    """Make this the wait that the running process must await next, and return that process."""
    process = sim.current
    if process is not None:
        if len(_set_aside(process)) > 100_000:  # a loop with no await would never end
            raise _forgotten(process)
        process._made = wait
        return process
    if sim._cast.discarded:  # a `finally` block runs as Python clears the simulation away
        if isinstance(sys.exception(), GeneratorExit):
            raise GeneratorExit
        return SimpleNamespace(_who=Who("", 0, None, None, 0, "", ""))
    if running():
        raise RuntimeError(
            f"{at()}{wait._call()} belongs to another Simulation. Make the simulation and "
            "everything in it together, in one cell or one function."
        )
    raise RuntimeError(
        f"At time {show(sim.now)}, {wait._call()} was used outside a process, where nothing can "
        "wait. Await it in an async def function, and begin that with sim.start. For a single "
        "step, sim.start(stock.put, 5) will do."
    )


def _set_aside(process: Any) -> list[Any]:
    """Move the newest wait to those not yet awaited, which a group may still claim."""
    if process._made is not None:
        process._unawaited = process._unawaited or []
        process._unawaited.append(process._made)
        process._made = None
    return process._unawaited or []


def wrong_await(process: Any, awaited: Any) -> Exception | None:
    """The error, if the process awaited anything but the one wait that it had just made."""
    made = _set_aside(process)
    process._unawaited = [wait for wait in made if wait is not awaited]
    if process._unawaited:
        return _forgotten(process)
    return None if made else _used(awaited)


def not_simulated(process: Any) -> Exception:
    where = f"Process {process.name!r} at time {show(process._time)}"
    return TypeError(f"{where}: it awaited something that is not simulated. {_ASYNCIO}")


def claim(group: Any, things: tuple[Any, ...]) -> list[Any]:
    """The waits for the things given to `first_of` or `all_of`, which now count as awaited."""
    process, parts = group._process, []
    made = dict.fromkeys(_set_aside(process))
    try:
        for thing in things:
            if hasattr(thing, "_as_wait"):  # a signal or a process
                thing = thing._as_wait()
            elif not hasattr(thing, "_call"):
                raise TypeError(
                    f"{at()}{group._call()} cannot wait for a {type(thing).__name__}. Give it "
                    "sim.wait(5), desk.request(), a put or get, a signal, or sim.start(function), "
                    "with no await inside the parentheses."
                )
            elif made.pop(thing, True):
                raise _used(thing)
            parts.append(thing)
    except Exception:
        made.clear()
        for thing in things:
            if isinstance(thing, CoroutineType):
                thing.close()  # or Python adds a warning of its own
        raise
    finally:
        made.pop(group, None)
        process._made, process._unawaited = group if len(parts) == len(things) else None, list(made)
    return parts


def _used(wait: Any) -> Exception:
    return RuntimeError(
        f"{at()}this {wait._call()} was used before, or made by another process. Each wait serves "
        "once: make a new one, or wait for a Signal or a process."
    )


def _forgotten(process: Any) -> Exception:
    thing, process._unawaited = _set_aside(process)[0], None
    if isinstance(thing, str):
        return RuntimeError(
            f"{at()}{thing}(...) was called without await, so none of it ran. Write await "
            f"{thing}(...) to do it now, or sim.start({thing}, ...) to have it run alongside."
        )
    return RuntimeError(
        f"{at()}{thing._call()} was not awaited, so it did nothing. Write await "
        f"{thing._call()}. To wait for several things at once, use sim.first_of or sim.all_of."
    )


def count_needless_wait(process: Any) -> None:
    """A wait was over at once. A million in one turn of one process will never end."""
    cast = process._sim._cast
    cast.needless += 1
    if cast.needless % 1_000_000 == 0:
        before, cast.looping = cast.looping, (process._who, process._sim.now)
        if before == cast.looping:
            raise RuntimeError(
                f"{at()}it awaited a million things without ever having to wait. "
                "Does a loop lack an await sim.wait(delay)?"
            )


# Ending


def check_loose_ends(process: Any, value: Any) -> None:
    """Refuse to let a process end with a wait not awaited, or with a server that nobody frees."""
    if isinstance(value, CoroutineType):  # return helper(), with no await
        process._unawaited = [value.__name__]
        value.close()
    if _set_aside(process):
        raise _forgotten(process)
    for turn in list(process._held):
        if not turn._outlive_holder():
            raise RuntimeError(
                f"{at()}it ended while holding a server of {turn.resource.name!r}, which nobody "
                "else could then use. Call turn.release() first, or use async with, which releases "
                "by itself. A turn that is given to sim.start is held by the new process."
            )


def explain(process: Any, error: BaseException) -> None:
    """Add the process and the time to an exception that ended it."""
    modules = [frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__)]
    if isinstance(error, GaveUp | Interrupted):
        kind = type(error).__name__
        what = f"it was interrupted ({error.cause})" if hasattr(error, "cause") else str(error)
        error.args = (
            f"{at()}{what.replace(process.name, 'it', 1)}, and nothing caught {kind}. "
            f"Put the waiting inside try: ... except {kind}: ..., and say there what happens next.",
        )
    elif isinstance(error, RuntimeError) and modules[-1].startswith("asyncio"):
        error.args = (at() + _ASYNCIO,)
    elif at() not in str(error):
        error.add_note(
            f"This happened in process {process.name!r} at time {show(process._sim.now)}."
        )
        meanings = [meaning for words, meaning in _MEANINGS.items() if words in str(error)]
        if meanings and isinstance(error, TypeError | AttributeError):
            error.add_note(meanings[0])
