"""Processes: `async def` functions that pause at each `await`, and are resumed by ordinary events.

No asyncio is involved. Calling such a function gives a *coroutine*, and `coroutine.send(None)`
runs it up to its next `await`. `Process._run` does that, and is the whole trick.
"""

from __future__ import annotations

from collections.abc import Callable, Coroutine, Generator
from contextlib import suppress
from math import inf
from types import CoroutineType, FunctionType
from typing import TYPE_CHECKING, Any, Literal
from weakref import ref

from desim.processes import slips
from desim.engine.events import Event, name_of
from desim.processes.waits import FIRST, SLEEP, GaveUp, Interrupted, Listen, Wait, wake
from desim.support.tables import show

if TYPE_CHECKING:
    from desim.processes.simulation import Simulation


#: A process as records know it: function's name, number, own name, class, and when it started.
Who = tuple[str, int, str | None, Any, float]


def name_in(who: Who) -> str:
    """A process's name."""
    return f"{who[0]} {who[1]}" if who[2] is None else who[2]


class Cast:
    """The processes of one simulation, and what they share."""

    def __init__(self) -> None:
        self.current: Process | None = None  # the one that is running
        # A process that the running one woke, and that has no event yet. None: there is room for
        # one. False: there is not. `hurry` is None during a run with no trace, and else False.
        self.next: Process | Literal[False] | None = False
        self.hurry: Literal[False] | None = False
        self.alive: dict[Process, None] = {}
        self.started: dict[str, int] = {}  # how many from each function
        self.endings: list[tuple[Who, float]] = []  # of those that outlived their last visit
        self.resources: list[Any] = []
        self.interrupts = False  # has there been one?
        self.probe: ref[Cast] | None = None  # a weak reference to itself, once a process starts

    @property
    def discarded(self) -> bool:
        """Is Python clearing the simulation away? It then runs the `finally` of waiting processes.

        It clears weak references first, which is how we can tell.
        """
        return self.probe is not None and self.probe() is None


class Process:
    """One run of an `async def` function, as returned by `sim.start`.

    `await job` waits for it to end, and gives what it returned.
    """

    __slots__ = (
        *("_args", "_block", "_coroutine", "_delay", "_fresh", "_function", "_held"),
        *("_interrupts", "_last_booked", "_listeners", "_order", "_sim", "_unawaited", "_value"),
        *("_wait", "_wakeup", "_who"),
    )
    _sim: Simulation
    _function: Callable[..., Any]
    _args: tuple[Any, ...]
    _who: Who
    _coroutine: Coroutine[Any, None, Any] | None
    _wait: Wait | None  # what it is paused at
    _wakeup: Event | None  # the event that will resume it
    _order: int  # its place among the events of its instant, while it is `cast.next`
    _delay: float  # the length of its plain sleep
    _fresh: Any  # the newest wait that it has made and not yet awaited
    _unawaited: list[Any] | None  # any older ones
    _interrupts: tuple[Interrupted, ...]  # those not yet raised
    _held: list[Any]  # its turns at resources
    _block: Any  # the turn of its innermost `async with resource`
    _listeners: dict[Listen, None] | None
    _last_booked: float  # when its latest recorded visit ended
    _value: Any  # set when it returns

    @property
    def name(self) -> str:
        """What traces and messages call it: "patient 3" is the third to run `patient`."""
        return name_in(self._who)

    @property
    def kind(self) -> Any:
        """The class that it was started with."""
        return self._who[3]

    @property
    def alive(self) -> bool:
        """True until it has ended."""
        return self in self._sim._cast.alive

    def interrupt(self, cause: Any = None) -> None:
        """Raise `Interrupted` where it waits, and withdraw whatever it was waiting for.

        The exception is raised once the running event is over. If the process has ended, nothing
        happens. Several interrupts are raised one by one, at one wait each.
        """
        if self.alive:
            self._interrupt(Interrupted(cause))

    def _interrupt(self, error: Interrupted, even_if_over: bool = True) -> None:
        sim, wait = self._sim, self._wait
        self._interrupts += (error,)
        sim._cast.interrupts = True
        if wait is None or (wait._over and not (even_if_over and wait._can_withdraw())):
            return  # it is running or about to, and will be interrupted at its next wait
        if sim._cast.next is self:
            sim._cast.next = False
        if self._wakeup is not None:
            sim.cancel(self._wakeup)
        wait._withdraw()
        self._wait = None
        sim.schedule(0, self._raise_interrupt, priority=FIRST)

    def _forget(self, error: Interrupted) -> None:
        self._interrupts = tuple(other for other in self._interrupts if other is not error)

    def _next_interrupt(self) -> Interrupted:
        error, self._interrupts = self._interrupts[0], self._interrupts[1:]
        return error

    def _raise_interrupt(self) -> None:
        self._resume(self._next_interrupt())

    def _wake(self) -> None:
        """Have it go on at this instant, after the events that are already due."""
        sim = self._sim
        if sim._cast.next is None:  # see the end of `_resume`
            sim._cast.next = self
            sim._scheduled = self._order = sim._scheduled + 1
        else:
            self._wakeup = sim._after(0, self._resume)

    def _resume(self, error: BaseException | None = None) -> None:
        """The event that runs a process. As a short cut, it may go on to one that this one woke."""
        sim = self._sim
        cast = sim._cast
        cast.next = cast.hurry
        try:
            self._run(sim, cast, error)
            woken, events = cast.next, sim._events
            if woken and cast.hurry is None and not (events and events[0][0] == sim.now):
                cast.next = False  # its event would be the very next, so save making one
                woken._run(sim, cast, None)
        finally:
            if cast.next:
                cast.next._schedule_late()
            cast.current, cast.next = None, False

    def _schedule_late(self) -> None:
        sim = self._sim
        newest, sim._scheduled = sim._scheduled, self._order - 1
        self._wakeup, sim._scheduled = sim._after(0, self._resume), newest
        sim._cast.next = False

    def _run(self, sim: Simulation, cast: Cast, error: BaseException | None) -> None:
        """Run the function from where it paused, until it has to wait again or ends."""
        cast.current = self
        self._wait = None
        coroutine, steps = self._coroutine, 0
        try:
            if coroutine is None:
                coroutine = self._coroutine = self._function(*self._args)
                if type(coroutine) is not CoroutineType:
                    coroutine = self._coroutine = slips.coroutine(self, coroutine)
            while True:
                awaited = coroutine.send(None) if error is None else coroutine.throw(error)
                wait = self._fresh
                if awaited is not wait or wait is None or self._unawaited:
                    error = slips.wrong_await(self, awaited)
                    continue
                self._fresh = None
                if self._interrupts:
                    error = self._next_interrupt()
                    continue
                if wait is SLEEP:
                    self._wakeup = sim._after(self._delay, self._resume)
                elif wait._begin():
                    error, steps = None, steps + 1
                    if steps < 1_000_000:
                        continue
                    raise slips.endless(self)
                self._wait = wait
                return
        except StopIteration as end:
            self._value = value = end.value
            if value is not None and type(value) is CoroutineType:  # return helper(), no await
                self._unawaited = [value.__name__]
                value.close()
        except BaseException as failure:
            slips.explain(self, failure, uncaught=isinstance(failure, GaveUp | Interrupted))
            del cast.alive[self]
            if type(coroutine) is CoroutineType and coroutine.cr_suspended:
                with suppress(Exception):
                    coroutine.close()  # now, and not whenever Python gets to it
            raise
        del cast.alive[self]
        if self._last_booked < sim.now:
            cast.endings.append((self._who, sim.now))
        if self._listeners:
            wake(self._listeners, self._value)
        if self._fresh or self._unawaited or self._held:
            raise slips.loose_ends(self)

    def __await__(self) -> Generator[Wait, None, Any]:
        return self._as_wait().__await__()

    def _as_wait(self) -> Wait:
        return Join(self)

    def _describe(self, handler: str) -> tuple[Process, str]:
        if handler != "_resume":
            return self, "is interrupted"
        return self, self._wait._ending() if self._wait else "starts"

    def _awaits(self) -> str | None:
        if self._wait is SLEEP and self._wakeup:
            return f"time {show(self._wakeup.time)}"
        return self._wait._awaits() if self._wait and not self._wait._over else None

    def _picture(self) -> dict[str, Any]:
        holds = [turn.resource.name for turn in self._held]
        return {"holds": holds, "waits": self._awaits()}

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        doing = f"waits for {self._awaits()}" if self._awaits() else "alive"
        return f"Process({self.name}, {doing if self.alive else 'ended'})"


def start(
    self: Simulation,
    function: Callable[..., Any],
    *args: Any,
    name: str | None = None,
    kind: Any = None,
) -> Process:
    """Begin the `async def` function `function(*args)` now, once the running event is over.

    Args:
        name: What traces and messages call it. The default is like "patient 3".
        kind: Its class, for results by class.
    """
    cast = self._cast
    if type(function) is FunctionType and cast.probe and name is None and kind is None:
        title = function.__name__
    else:
        slips.check_start(cast, function, args, name, kind)
        title = name_of(function)
    cast.started[title] = number = cast.started.get(title, 0) + 1
    job = Process()
    job._sim, job._function, job._args = self, function, args
    job._who, job._interrupts, job._held = (title, number, name, kind, self.now), (), []
    job._coroutine = job._wait = job._wakeup = job._fresh = job._unawaited = None
    job._listeners = job._block = cast.alive[job] = None
    job._last_booked = inf
    job._wake()
    return job


class Join(Listen):
    """Waiting for a process to end."""

    __slots__ = ("_job",)

    def __init__(self, job: Process):
        self._job = job
        job._listeners = {} if job._listeners is None else job._listeners
        super().__init__(job._sim, job.name, job._listeners)

    def _begin(self) -> bool:
        if not hasattr(self._job, "_value"):  # alive; or it failed, and never will return
            return super()._begin()
        self._value = self._job._value
        return True

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        return (f"waits for {self._job} to end", self._job) if self._job in stuck else None
