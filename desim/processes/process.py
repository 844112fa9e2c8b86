"""A process: an `async def` function that pauses at each `await`, and is resumed by an event.

No asyncio is involved. Calling such a function runs none of it, and gives a *coroutine*. Here that
is wrapped in a generator, `Process._life`, and each `next(life)` runs it up to its next pause. So
the process itself goes on the event list, as a call of `next(life)`. That is the whole trick.

`await x` runs the generator `x.__await__()`. A `yield` in there pauses everything that led to it:
the model's function, and `_life` around that. Then `next` returns, and the loop goes on.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import suppress
from heapq import heappush
from types import CoroutineType, coroutine
from typing import Any

from desim.engine.events import FIRST, Call
from desim.processes import slips
from desim.processes.cast import Interrupted, Who
from desim.processes.waits import Delay, Listen, Wait, wake
from desim.support.tables import show


class Process(Call):
    """One run of an `async def` function, as returned by `sim.start`.

    `await job` waits for it to end, and gives what it returned.
    """

    __slots__ = (
        *("_block", "_held", "_interrupts", "_listeners", "_made", "_sim", "_starter"),
        *("_unawaited", "_value", "_wait", "_who"),
    )
    _sim: Any
    _who: tuple[Any, ...]  # see `Who`
    _starter: Any  # the `_who` of the process that started it, if one did
    _made: Wait | None  # the wait that it has just made, and must await next
    _unawaited: list[Any] | None  # any that it made before that one
    _wait: Wait | None  # what it last paused at
    _interrupts: tuple[Interrupted, ...]  # those not yet raised
    _held: list[Any]  # its turns at resources
    _block: Any  # the turn of the innermost `async with resource` that it is inside
    _listeners: dict[Wait, None] | None  # who waits for it to end
    _value: Any  # set when it returns

    def _wake(self) -> None:
        """Go on the event list for this instant, behind the events that are already due."""
        sim = self._sim
        self._time = now = sim.now
        self._round = sim._firing._round
        self._order = sim._scheduled = order = sim._scheduled + 1
        heappush(sim._events, (now, 0, order, self))

    @coroutine  # lets this generator run a coroutine, with `yield from`
    def _life(self, function: Callable[..., Any], args: Any) -> Generator[None, None, None]:
        """All that the process does, from its first event to its last."""
        cast = self._sim._cast
        try:
            story = function(*args)
            if type(story) is not CoroutineType:
                story = slips.as_coroutine(self, story)
            self._value = value = yield from story  # it pauses whenever a wait inside yields
        except BaseException as failure:
            if not cast.discarded:
                del cast.alive[self]
                slips.explain(self, failure)
            raise
        del cast.alive[self]
        self._args, self._wait = (), None
        if cast.records:
            cast.endings += self._who, self._sim.now
        if self._listeners:
            wake(self._listeners, value)
        if self._held or self._made or self._unawaited or value is not None:
            slips.check_loose_ends(self, value)

    def _throw(self, error: Exception) -> object:
        """Go on at once, with `error` raised at the place where it paused."""
        sim = self._sim
        self._time, self._round, self._wait = sim.now, sim._firing._round, None
        sim._firing = self
        life, _ = self._args
        with suppress(StopIteration):
            return life.throw(error)
        return None

    # Interrupting

    def interrupt(self, cause: Any = None) -> None:
        """Raise `Interrupted` where it waits, and withdraw whatever it was waiting for.

        The exception is raised once the running event is over. If the process has ended, nothing
        happens. Several interrupts are raised one by one, at one wait each.
        """
        self._interrupt(Interrupted(cause))

    def _interrupt(self, error: Interrupted, even_if_over: bool = True) -> None:
        sim, wait = self._sim, self._wait
        if not self.alive:
            return
        self._interrupts += (error,)
        sim._cast.can_be_rescued = True
        if wait is None or sim._firing is self:
            return  # it is running or about to, and will be interrupted at its next wait
        if wait._over and not (even_if_over and wait._can_withdraw()):
            return  # likewise
        if self._order is not None:
            sim._take_off(self)
        wait._withdraw()
        self._wait = None
        sim.schedule(0, self._raise_interrupt, priority=FIRST)

    def _raise_interrupt(self) -> object:
        return self._throw(self._next_interrupt())

    def _objection(self, wait: Wait) -> Exception:
        """Why it may not pause at `wait`: a slip, or an interrupt that came while it ran."""
        return slips.wrong_await(self, wait) or self._next_interrupt()

    def _next_interrupt(self) -> Interrupted:
        error, self._interrupts = self._interrupts[0], self._interrupts[1:]
        return error

    def _forget(self, error: Interrupted) -> None:
        self._interrupts = tuple(other for other in self._interrupts if other is not error)

    # Being waited for

    def __await__(self) -> Generator[None, None, Any]:
        return self._as_wait().__await__()

    def _as_wait(self) -> Wait:
        return Join(self)

    # Showing

    @property
    def name(self) -> str:
        """What traces and messages call it: "patient 3" is the third to run `patient`."""
        return Who(*self._who).name

    @property
    def kind(self) -> Any:
        """The class that it was started with."""
        return Who(*self._who).kind

    @property
    def alive(self) -> bool:
        """True until it has ended."""
        return self in self._sim._cast.alive

    def _awaits(self) -> str | None:
        if type(self._wait) is Delay:
            return f"time {show(self._time)}" if self._order else None
        return self._wait._awaits() if self._wait and not self._wait._over else None

    def _doing(self, deed: str) -> tuple[str, str]:
        return f"{Who(*self._who).title} {deed}", f"{self} {deed}"

    def _own_words(self) -> tuple[str, str]:
        return self._doing(self._wait._ending() if self._wait else "starts")

    def _describe_event(self, handler: str) -> tuple[str, str] | None:
        return self._doing("is interrupted") if "interrupt" in handler else None

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        doing = f"waits for {self._awaits()}" if self._awaits() else "alive"
        return f"Process({self.name}, {doing if self.alive else 'ended'})"


class Join(Listen):
    """Waiting for a process to end."""

    def __init__(self, job: Process):
        self._job = job
        job._listeners = {} if job._listeners is None else job._listeners
        super().__init__(job._sim, job.name, job._listeners)

    def _begin(self) -> bool:
        job, cast = self._job, self._job._sim._cast
        if cast.records and job._starter is self._process._who:
            cast.helpers[job._who] = job._starter
        if not hasattr(job, "_value"):  # alive; or it failed, and never will return
            return super()._begin()
        self._value = job._value
        return True

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        return (f"waits for {self._job} to end", self._job) if self._job in stuck else None
