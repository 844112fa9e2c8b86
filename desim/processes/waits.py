"""What a process can await: a delay, a signal, and the first or all of several things."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from math import inf
from typing import TYPE_CHECKING, Any

from desim.processes import slips
from desim.engine.events import Event
from desim.support.tables import show

if TYPE_CHECKING:
    from desim.processes.process import Process
    from desim.processes.simulation import Simulation

#: Priorities that put an event before, or after, all others at its instant.
FIRST, LAST = -inf, inf


class Interrupted(Exception):
    """Raised in a process, where it waits, by `job.interrupt(cause)` or by preemption."""

    def __init__(self, cause: Any = None):
        super().__init__(cause)
        #: What was passed to `interrupt`. After preemption, the process that took the server.
        self.cause = cause


class GaveUp(Exception):
    """Raised in a process whose `patience` ran out. It has already left the line."""


class Wait:
    """One wait of one process. Making it does nothing: it begins when it is awaited.

    A kind of wait supplies `_begin` and `_withdraw`, and calls `_finish` when it is over.
    """

    __slots__ = ("_group", "_over", "_process", "_timer", "_value")

    _group: Group | None
    _over: bool
    _process: Process
    _timer: Event | None
    _value: Any

    def _belong_to(self, sim: Simulation) -> None:
        """Become the running process's newest wait, which it must await next."""
        self._group = self._timer = self._value = None
        self._over = False
        process = sim._cast.current
        if process is None or process._fresh is not None:
            process = slips.make_room(self, sim)
        self._process, process._fresh = process, self

    def __await__(self) -> Generator[Wait, None, Any]:
        yield self  # the process pauses here, and `Process._run` receives this wait
        return self._result()

    def _begin(self) -> bool:
        """Start waiting. Return True if there turns out to be nothing to wait for."""
        raise NotImplementedError

    def _withdraw(self) -> None:
        """Stop waiting, and hand back whatever the process has got but not yet been told of."""
        raise NotImplementedError

    def _can_withdraw(self) -> bool:
        return True

    def _finish(self, value: Any = None) -> None:
        """The wait is over: its process goes on at this instant, in an event of its own."""
        self._over, self._value = True, value
        if self._timer is not None:
            self._stop_timer()
        if self._group is None:
            self._process._wake()
        else:
            self._group._part_finished(self)

    def _result(self) -> Any:
        return self._value

    def _lose_patience_after(self, patience: float) -> None:
        if patience < inf:  # last at its instant, so whatever comes just in time is taken
            self._timer = self._process._sim.schedule(patience, self._give_up, priority=LAST)

    def _give_up(self) -> None:
        process = self._process
        whole = process._wait or self  # a group fails with any of its parts
        whole._withdraw()
        process._resume(GaveUp(f"{process} gave up waiting for {self._awaits()}"))

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._process._sim.cancel(self._timer)
            self._timer = None

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        """If only the processes in `stuck` could end this wait: why, and one of them."""
        return None

    # Words for traces and messages

    def _awaits(self) -> str:
        raise NotImplementedError

    def _call(self) -> str:
        raise NotImplementedError

    def _ending(self) -> str:
        return "wakes"

    def _describe(self, handler: str) -> tuple[Process, str]:
        return self._process, "gives up" if handler == "_give_up" else "runs out of time"

    def __repr__(self) -> str:
        return f"<{self._call()}, which does nothing without await>"


class Delay(Wait):
    """Waiting for time to pass."""

    __slots__ = ("_delay", "_priority")

    def __init__(self, sim: Simulation, delay: float, priority: float):
        self._delay, self._priority = delay, priority
        self._belong_to(sim)

    def _begin(self) -> bool:
        process = self._process
        then = process._resume if self._group is None else self._finish
        self._timer = process._sim.schedule(self._delay, then, priority=self._priority)
        return False

    def _withdraw(self) -> None:
        self._stop_timer()

    def _awaits(self) -> str:
        return f"time {show(self._timer.time if self._timer else self._process._sim.now)}"

    def _call(self) -> str:
        return f"sim.wait({show(self._delay)})"


class Sleep(Wait):
    """Stands for any plain delay, which is most waits. Its process holds the length."""

    __slots__ = ()

    def _withdraw(self) -> None:
        pass

    def _call(self) -> str:
        return "sim.wait(...)"


SLEEP = Sleep()
SLEEP._over = False
Sleep.__await__ = (SLEEP,).__iter__  # type: ignore[assignment,method-assign]  # quicker than yield


def wait(self: Simulation, delay: float, *, priority: float = 0) -> Wait:
    """Await this in a process to let `delay` pass. The arguments are as for `schedule`."""
    process = self._cast.current
    if (
        (type(delay) is float or type(delay) is int)
        and delay >= 0.0
        and delay < inf
        and process is not None
        and not (priority or process._fresh or process._unawaited)
    ):
        process._fresh, process._delay = SLEEP, delay
        return SLEEP
    delay = slips.check_number("the delay in sim.wait", delay, self.now)
    return Delay(self, delay, slips.check_number("priority", priority))


class Signal:
    """Something that happens again and again, such as a bus leaving.

    `await signal` waits for the next `fire`, and gives the value passed to it.
    """

    def __init__(self, sim: Simulation, name: str):
        slips.check_place("Signal", sim, name)
        self._sim, self.name = sim, name
        self._listeners: dict[Listen, None] = {}  # a dict keeps the order, and deletes at once
        sim.watch(f"{name} line", lambda: [wait._process for wait in self._listeners])

    @property
    def waiting(self) -> int:
        """How many processes are waiting for it."""
        return len(self._listeners)

    def fire(self, value: Any = None) -> None:
        """Wake the processes that are waiting now, in order. Later ones wait for the next time."""
        wake(self._listeners, value)

    def __await__(self) -> Generator[Wait, None, Any]:
        return self._as_wait().__await__()

    def _as_wait(self) -> Wait:
        return Listen(self._sim, self.name, self._listeners)

    def __repr__(self) -> str:
        return f"Signal {self.name!r}: {self.waiting} waiting"


class Listen(Wait):
    """A place among those who wait for a signal, or for a process to end."""

    __slots__ = ("_listeners", "_name")

    def __init__(self, sim: Simulation, name: str, listeners: dict[Listen, None]):
        self._name, self._listeners = name, listeners
        self._belong_to(sim)

    def _begin(self) -> bool:
        self._listeners[self] = None
        return False

    def _withdraw(self) -> None:
        self._listeners.pop(self, None)

    def _awaits(self) -> str:
        return self._name

    _call = _awaits


def wake(listeners: dict[Listen, None], value: Any) -> None:
    """End the waits of all the listeners."""
    for wait in list(listeners):
        if wait in listeners:  # ending one can withdraw another
            del listeners[wait]
            wait._finish(value)


class Group(Wait):
    """Several waits as one: it is over when all of its parts are, or when the first is."""

    __slots__ = ("_first", "_left", "_parts")

    def __init__(self, sim: Simulation, things: tuple[Any, ...], first: bool):
        self._first = first
        if len(things) == 1 and isinstance(things[0], Iterable):
            things = tuple(things[0])
        self._belong_to(sim)
        slips.claim(self, things)
        self._parts: list[Wait] = []
        for thing in things:
            self._process._fresh = None
            if thing is SLEEP:
                thing = Delay(sim, self._process._delay, 0)
            self._parts.append(thing if isinstance(thing, Wait) else thing._as_wait())
        self._process._fresh = self
        self._left = 1 if first else len(things)

    def _begin(self) -> bool:
        for number, part in enumerate(self._parts):
            part._group = self
            self._left += 1  # so that a part cannot finish the group while another is beginning
            part._over = part._begin()
            self._left -= 1 + part._over
            if self._first and self._left <= 0:
                del self._parts[number + 1 :]
                break
        if self._left <= 0:
            self._close()
        return self._left <= 0

    def _part_finished(self, part: Wait) -> None:
        self._left -= 1
        if self._left == 0:
            self._close()
            self._finish()

    def _close(self) -> None:
        """Withdraw all that the process will not be told about."""
        if self._first:
            winner = self._value = next(part for part in self._parts if part._over)
            self._withdraw_parts([part for part in self._parts if part is not winner])

    def _withdraw_parts(self, parts: list[Wait]) -> None:
        self._left = -1  # whatever finishes from now on is too late
        # Last first, and those still waiting before the rest, so that none gets another's place.
        for part in sorted(parts, key=lambda part: not part._over)[::-1]:
            part._withdraw()

    def _finish(self, value: Any = None) -> None:
        super()._finish(self._value)

    def _withdraw(self) -> None:
        self._withdraw_parts(self._kept())

    def _can_withdraw(self) -> bool:
        return not self._over or all(part._can_withdraw() for part in self._kept())

    def _kept(self) -> list[Wait]:
        return self._parts if self._value is None else [self._value]

    def _result(self) -> Any:
        if self._first:
            return self._parts.index(self._value), self._value._result()
        return [part._result() for part in self._parts]

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        reasons = [part._held_up_by(stuck) for part in self._parts if not part._over]
        return None if self._first and None in reasons else next(filter(None, reasons), None)

    def _ending(self) -> str:
        return self._value._ending() if self._first else "wakes"

    def _awaits(self) -> str:
        parts = [part._awaits() for part in self._parts if not part._over]
        return (" or " if self._first else " and ").join(parts)

    def _call(self) -> str:
        return "sim.first_of(...)" if self._first else "sim.all_of(...)"
