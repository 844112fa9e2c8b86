"""What goes wrong in event models, and what to say about it. A sound model needs none of this."""

from contextlib import suppress
from inspect import CO_ASYNC_GENERATOR, CO_COROUTINE, CO_GENERATOR, signature
from math import inf
from numbers import Real
from types import AsyncGeneratorType, CoroutineType, GeneratorType
from typing import Any

from desim.engine.clock import is_past
from desim.engine.events import Call, name_of
from desim.randomness.arrivals import LaterGap
from desim.support.cautions import caution
from desim.support.validate import plain

#: What calling a function that has `yield` or `async def` gives, in place of running its body.
_PAUSED = (GeneratorType, CoroutineType, AsyncGeneratorType)
_CLOCK = "use sim.run(until=...) to move the clock on, or a new Simulation to start again."


def time_after(now: float, delay: Any, handler: Any, priority: Any) -> Any:
    """The time that a call of `schedule` asks for, or an error that says what is wrong with it."""
    if isinstance(delay, LaterGap):
        delay = delay.from_now()
    with suppress(TypeError):
        if _is_usable(now, now + delay, handler, priority):
            return now + delay
    raise _refusal("delay", delay, handler, priority, now)


def checked_time(now: float, time: Any, handler: Any, priority: Any) -> Any:
    """The same for `schedule_at`."""
    with suppress(TypeError):
        if _is_usable(now, time, handler, priority):
            return now if time < now else time
    raise _refusal("time", time, handler, priority, now)


def _is_usable(now: float, time: Any, handler: Any, priority: Any) -> Any:
    """These tests fail for NaN, and raise `TypeError` for anything that is not a number."""
    in_time = time >= now or (time < now and not is_past(time, now))
    return in_time and time <= inf and callable(handler) and priority + 0 == priority


def _refusal(kind: str, when: Any, handler: Any, priority: Any, now: float) -> Exception:
    if callable(when) and isinstance(handler, Real):
        return TypeError(f"The {kind} comes first, then the handler: ({handler}, {name_of(when)}).")
    if isinstance(handler, _PAUSED):
        return _not_a_handler(handler)
    if not callable(handler):
        return TypeError(
            f"The handler must be a function, but it is {handler!r}. If you wrote arrive(), the "
            "parentheses called it at once. Pass arrive itself, with any arguments after it: "
            "sim.schedule(delay, arrive, customer)."
        )
    start = f"Cannot schedule {name_of(handler)} at clock {now!r}:"
    if not isinstance(priority, Real) or priority != priority:
        return TypeError(f"{start} priority must be a number, not {priority!r}.")
    try:
        plain(f"{start} the {kind}", when)
    except TypeError as error:  # a date or a duration, which needs a unit
        return error
    if not isinstance(when, Real):
        hint = " To draw from a sampler, call it: gap(), not gap." if callable(when) else ""
        return TypeError(f"{start} the {kind} must be a number, not {when!r}.{hint}")
    if when != when:
        return ValueError(
            f"{start} the {kind} is nan (NaN). Is it the mean of nothing, or inf - inf?"
        )
    if kind == "delay":
        return ValueError(f"{start} the delay {when!r} is negative. A delay must be 0 or more.")
    return ValueError(f"{start} the time {when!r} is in the past. Use a time from sim.now on.")


def check_handler(handler: object) -> None:
    """Refuse a function whose body would not run when it is called."""
    code = getattr(getattr(handler, "func", handler), "__code__", None)
    if code is not None and code.co_flags & (CO_GENERATOR | CO_COROUTINE | CO_ASYNC_GENERATOR):
        raise _not_a_handler(handler)


def _not_a_handler(function: object) -> TypeError:
    name = name_of(function)
    if isinstance(function, CoroutineType):
        function.close()  # or Python adds a warning of its own
    return TypeError(
        f"{name} has yield or async def, so scheduling it would run none of its body. A handler "
        "is a plain function that schedules what comes next. For a process, write async def and "
        f"await sim.wait(delay), and begin it with sim.start({name})."
    )


def check_effects(sim: Any, call: Any, time: float, returned: Any) -> None:
    """A handler moved the clock, or returned something: perhaps a body that never ran."""
    handler = call._handler
    if sim.now != time:
        sim.now = time
        raise RuntimeError(
            f"{getattr(call, 'name', name_of(handler))} changed sim.now, but only the engine moves "
            "the clock. To let time pass, use sim.schedule(delay, handler), or await sim.wait."
        )
    if not isinstance(returned, _PAUSED):
        return
    try:
        check_handler(handler)
    except TypeError:
        raise _not_a_handler(returned) from None
    if not (getattr(returned, "gi_suspended", False) or getattr(returned, "cr_suspended", False)):
        caution(
            f"The handler {name_of(handler)} called {name_of(returned)}, whose body did not run "
            "because it has yield or async def; write it with async def and await, and begin it "
            f"with sim.start({name_of(returned)})."
        )


def explain_arguments(error: TypeError, handler: Any, args: tuple[Any, ...]) -> None:
    """If a handler failed because its arguments do not fit, point to the call of `schedule`."""
    with suppress(ValueError):  # a built-in function may have no signature
        wanted = signature(handler)
        try:
            wanted.bind(*args)
        except TypeError:
            call = ", ".join(["delay", name_of(handler), *wanted.parameters])
            error.add_note(
                f"It was scheduled with {len(args)} argument{'s' * (len(args) != 1)}. They go "
                f"after the handler: sim.schedule({call})."
            )


def clock_was_set(sim: Any, left_at: float, upcoming: Call | None) -> None:
    """`sim.now` is not where the last run left it."""
    if upcoming and upcoming._time < sim.now:
        sim.now = left_at
        skipped = upcoming._as_event()
        raise RuntimeError(f"sim.now was set by hand to a time after {skipped}; {_CLOCK}")
    caution(f"sim.now was set by hand, which can spoil time averages; {_CLOCK}")


def runaway(problem: str, upcoming: Call, limit: int) -> RuntimeError:
    """The error for a run that does not end."""
    return RuntimeError(
        f"{problem} Next is {upcoming._as_event()}. Results so far are kept. If the model is "
        f"right, raise the limit of {limit:,} with max_events=."
    )
