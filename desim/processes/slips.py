"""What goes wrong in process models, and what to say about it. A sound model needs none of this."""

from __future__ import annotations

import gc
import sys
import warnings
from collections.abc import Coroutine
from numbers import Real
from traceback import walk_stack, walk_tb
from types import AsyncGeneratorType, CoroutineType, FunctionType, GeneratorType, SimpleNamespace
from typing import TYPE_CHECKING, Any
from weakref import ref

from desim.engine.clock import end_of
from desim.engine.events import name_of
from desim.support.tables import show
from desim.support.validate import plain

if TYPE_CHECKING:
    from desim.processes.process import Cast, Process
    from desim.processes.simulation import Simulation
    from desim.processes.waits import Group, Wait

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


def running() -> Process | None:
    """The process whose code called this, in whichever simulation."""
    for frame, _ in walk_stack(sys._getframe()):
        if frame.f_code.co_qualname == "Process._run":
            return frame.f_locals["self"]  # type: ignore[no-any-return]
    return None


def at(process: Process | None) -> str:
    """How a message about a process begins."""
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


def check_number(what: str, value: Any, now: float | None = None) -> Any:
    """`value` as a plain number. Given the clock, it is a length of time, and not negative."""
    value = plain(what, value)
    if not isinstance(value, int | float | Real):
        hint = " To draw from a sampler, call it: gap(), not gap." if callable(value) else ""
        if isinstance(value, CoroutineType):
            hint = " " + _MEANINGS["'coroutine'"]
        raise TypeError(f"{at(running())}{what} must be a number, not {value!r}.{hint}")
    if value != value:
        raise ValueError(f"{at(running())}{what} is nan. Is it the mean of nothing, or inf - inf?")
    if now is not None and value < 0 and end_of(now + float(value)) < now:
        raise ValueError(f"{at(running())}{what} is negative: {value!r}. It must be 0 or more.")
    return value


def check_start(cast: Cast, function: Any, args: tuple[Any, ...], name: Any, kind: Any) -> None:
    """Refuse at once what `sim.start` could only stumble over later."""
    # Python only warns of a missing await, and the run would go on to a wrong result.
    if _note_collection not in gc.callbacks:
        gc.callbacks.append(_note_collection)
    vars(warnings)["_warn_unawaited_coroutine"] = _note_unawaited
    cast.probe = cast.probe or ref(cast, id)  # one with a callback is the first to be cleared
    title = name_of(function)
    if isinstance(function, CoroutineType | GeneratorType | AsyncGeneratorType):
        if isinstance(function, CoroutineType):
            function.close()  # or Python adds a warning of its own
        raise TypeError(
            f"{at(running())}sim.start takes the function and then its arguments. "
            f"Write sim.start({title}, ...), not sim.start({title}(...))."
        )
    if not callable(function):
        raise TypeError(f"{at(running())}sim.start needs an async def function, not {function!r}.")
    if name is not None and not isinstance(name, str):
        raise TypeError(f"{at(running())}a process's name must be text, not {name!r}.")
    if isinstance(function, FunctionType):
        code = function.__code__
        unfilled = code.co_varnames[len(args) : code.co_argcount + code.co_kwonlyargcount]
        for label, value in (("name", name), ("kind", kind)):
            if value is not None and label in unfilled:
                raise TypeError(
                    f"{at(running())}{label}= labels the process, and is not passed on to {title}. "
                    f"Give it both ways: sim.start({title}, ..., {label}, {label}={label})."
                )


def coroutine(process: Process, made: Any) -> Coroutine[Any, None, Any]:
    """Given what a process's function returned in place of a coroutine, make one or refuse."""
    if made is not None and made is process._fresh:  # as in sim.start(tank.put, 40)
        return _await(made)
    title = process._who[0]
    if isinstance(made, GeneratorType | AsyncGeneratorType):
        problem = "uses yield. Write await in place of yield, and begin it with async def"
    else:
        problem = "is a plain function. Begin it with async def, or use sim.schedule for an event"
    raise TypeError(f"{at(process)}{title} {problem}.")


async def _await(wait: Any) -> Any:
    return await wait


# Awaiting


def make_room(wait: Wait, sim: Simulation) -> Process:
    """Set aside the wait before this one, for `first_of` to claim. Or refuse this one."""
    process = sim._cast.current
    if process is not None:
        if len(_all_unawaited(process)) > 100_000:  # a loop with no await would never end
            raise _forgotten(process)
        return process
    if sim._cast.discarded:  # a `finally` block runs as Python clears the simulation away
        if isinstance(sys.exception(), GeneratorExit):
            raise GeneratorExit
        return SimpleNamespace(_who=("", 0, None, None, 0))  # type: ignore[return-value]
    if process := running():
        raise RuntimeError(
            f"{at(process)}{wait._call()} belongs to another Simulation. Make the simulation "
            "and everything in it together, in one cell or one function."
        )
    raise RuntimeError(
        f"At time {show(sim.now)}, {wait._call()} was used outside a process, where nothing can "
        "wait. Await it in an async def function, and begin that with sim.start. For a single "
        "step, sim.start(stock.put, 5) will do."
    )


def wrong_await(process: Process, awaited: Any) -> Exception:
    """The process awaited something other than the one wait that it had just made."""
    made = _all_unawaited(process)
    process._unawaited = [wait for wait in made if wait is not awaited]
    if process._unawaited:
        return _forgotten(process)
    if hasattr(awaited, "_call"):
        return RuntimeError(at(process) + _used(awaited))
    return TypeError(f"{at(process)}it awaited something that is not simulated. {_ASYNCIO}")


def claim(group: Group, things: tuple[Any, ...]) -> None:
    """Check what was given to `first_of` or `all_of`, which now counts as awaited."""
    process, call = group._process, group._call()
    made = dict.fromkeys(process._unawaited or ())
    process._fresh = process._unawaited = None
    if group._first and not things:
        raise ValueError(f"{at(process)}{call} needs at least one thing to wait for.")
    for thing in things:
        if hasattr(thing, "_call"):
            if made.pop(thing, True):
                raise RuntimeError(at(process) + _used(thing))
        elif not hasattr(thing, "_as_wait"):
            for other in things:
                if isinstance(other, CoroutineType):
                    other.close()  # or Python adds a warning of its own
            raise TypeError(
                f"{at(process)}{call} cannot wait for a {type(thing).__name__}. Give it "
                "sim.wait(5), desk.request(), a put or get, a signal, or sim.start(function), "
                "with no await inside the parentheses."
            )
    process._unawaited = list(made)


def _used(wait: Any) -> str:
    return (
        f"this {wait._call()} was used before, or made by another process. Each wait serves once: "
        "make a new one, or wait for a Signal or a process."
    )


def _all_unawaited(process: Process) -> list[Any]:
    waits = process._unawaited = process._unawaited or []
    if process._fresh is not None:
        waits.append(process._fresh)
        process._fresh = None
    return waits


def _forgotten(process: Process) -> Exception:
    thing, process._unawaited = _all_unawaited(process)[0], None
    if isinstance(thing, str):
        return RuntimeError(
            f"{at(process)}{thing}(...) was called without await, so none of it ran. Write await "
            f"{thing}(...) to do it now, or sim.start({thing}, ...) to have it run alongside."
        )
    return RuntimeError(
        f"{at(process)}{thing._call()} was not awaited, so it did nothing. Write await "
        f"{thing._call()}. To wait for several things at once, use sim.first_of or sim.all_of."
    )


def _note_unawaited(coroutine: Any) -> None:
    """Python calls this for a coroutine that never ran. In a process, make that an error."""
    # What the garbage collector finds may be left over from anywhere, so nobody is blamed for it.
    if not _collection.under_way and (process := running()):
        process._unawaited = process._unawaited or [coroutine.__name__]
    elif _pythons_warning:
        _pythons_warning(coroutine)


_collection = SimpleNamespace(under_way=False)


def _note_collection(phase: str, info: object, state: SimpleNamespace = _collection) -> None:
    state.under_way = phase == "start"  # an argument, since it is also called as Python exits


_pythons_warning = getattr(warnings, "_warn_unawaited_coroutine", None)


def endless(process: Process) -> Exception:
    return RuntimeError(
        f"{at(process)}it awaited a million things without ever having to wait. "
        "Does a loop lack an await sim.wait(delay)?"
    )


# Ending


def loose_ends(process: Process) -> Exception:
    """The process ended with a wait not awaited, or with a server."""
    if _all_unawaited(process):
        return _forgotten(process)
    name = process._held[0].resource.name
    return RuntimeError(
        f"{at(process)}it ended while holding a server of {name!r}, which nobody else could then "
        "use. Call turn.release() first, or use async with, which releases by itself."
    )


def explain(process: Process, error: BaseException, uncaught: bool) -> None:
    """Add the process and the time to an exception that ended it."""
    modules = [frame.f_globals.get("__name__", "") for frame, _ in walk_tb(error.__traceback__)]
    if uncaught:
        kind = type(error).__name__
        what = f"it was interrupted ({error.cause})" if hasattr(error, "cause") else str(error)
        error.args = (
            f"{at(process)}{what.replace(process.name, 'it', 1)}, and nothing caught {kind}. "
            f"Put the waiting inside try: ... except {kind}: ..., and say there what happens next.",
        )
    elif isinstance(error, RuntimeError) and modules[-1].startswith("asyncio"):
        error.args = (at(process) + _ASYNCIO,)
    elif at(process) not in str(error):
        error.add_note(
            f"This happened in process {process.name!r} at time {show(process._sim.now)}."
        )
        meanings = [meaning for words, meaning in _MEANINGS.items() if words in str(error)]
        if meanings and isinstance(error, TypeError | AttributeError):
            error.add_note(meanings[0])
