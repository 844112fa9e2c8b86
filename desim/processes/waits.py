"""What a process can await: the base of every wait, a delay, and a signal.

`Wait.__await__` is where a process pauses. Each kind of wait says only how to begin and how to
withdraw, and calls `_finish` when it is over. `Delay` is simpler, so read that first.
"""

from collections.abc import Generator
from heapq import heappush
from math import inf
from typing import TYPE_CHECKING, Any

from desim.engine.events import LAST, Event
from desim.processes import slips
from desim.processes.cast import GaveUp
from desim.support.attributes import Once

Process = Any  # see `process.py`, which is built on this file


class Wait:
    """One wait of one process. Making it does nothing: it begins when it is awaited."""

    if not TYPE_CHECKING:  # the kinds that are made most often have slots, which are quicker
        __slots__ = ()

    _process: Process
    _group: Any = None  # the `first_of` or `all_of` that it is part of
    _timer: Event | None = None  # the event that will end it, if one will
    _over = False
    _value: Any = None

    def __await__(self) -> Generator[None, None, Any]:
        process = self._process
        if process._made is not self or process._unawaited or process._interrupts:
            raise process._objection(self)
        process._made = None
        if self._begin():
            slips.count_needless_wait(process)
        else:
            process._wait = self
            yield  # the process pauses here, until `_finish` has put it back on the event list
        return self._result()

    def _begin(self) -> bool:
        """Start waiting. Return True if there turns out to be nothing to wait for."""
        raise NotImplementedError

    def _finish(self) -> None:
        """The wait is over: its process goes on at this instant, in an event of its own."""
        self._over = True
        if self._timer is not None:
            self._stop_timer()
        if self._group is None:
            self._process._wake()
        else:
            self._group._part_finished(self)

    def _result(self) -> Any:
        """What the `await` gives."""
        return self._value

    def _withdraw(self, served_elsewhere: bool = False) -> None:
        """Stop waiting, and hand back whatever the process has got but not yet been told of."""
        self._stop_timer()

    def _can_withdraw(self) -> bool:
        return True

    def _is_service(self) -> bool:
        """Does it get the process a server or a thing?"""
        return False

    def _hand_to(self, process: Process) -> None:
        """It is among the arguments of that new process."""

    # Patience

    def _lose_patience_after(self, patience: float) -> None:
        if patience < inf:  # last at its instant, so whatever comes just in time is taken
            self._timer = self._process._sim.schedule(patience, self._give_up, priority=LAST)

    def _give_up(self) -> object:
        process = self._process
        process._wait._withdraw()  # this one, or the whole group that it is part of
        return process._throw(GaveUp(f"{process} gave up waiting for {self._awaits()}"))

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._process._sim.cancel(self._timer)
            self._timer = None

    # For traces and messages

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        """If only the processes in `stuck` could end this wait: why, and one of them."""
        return None

    def _awaits(self) -> str:
        raise NotImplementedError

    def _call(self) -> str:
        return self._awaits()

    def _ending(self) -> str:
        return "wakes"

    def _describe_event(self, handler: str) -> Any:
        deed = {"_give_up": "gives up", "_finish": "runs out of time"}.get(handler)
        return deed and self._process._doing(deed)

    def __repr__(self) -> str:
        return f"<{self._call()}, which does nothing without await>"


class Delay(Wait):
    """Waiting for time to pass. The process goes straight back on the event list, for later."""

    __slots__ = ("_delay", "_priority", "_process")

    _delay: float
    _priority: float

    def __await__(self) -> Generator[None, None, None]:
        process = self._process
        if process._made is not self or process._unawaited or process._interrupts:
            raise process._objection(self)
        process._made, process._wait, sim = None, self, process._sim
        time = sim.now + self._delay
        process._time = time = sim._tidy(process, time) if process._round else time
        process._order = sim._scheduled = order = sim._scheduled + 1
        if time < inf:
            heappush(sim._events, (time, self._priority, order, process))
        yield

    def _call(self) -> str:
        return "sim.wait(...)"


class Signal:
    """Something that happens again and again, such as a bus leaving.

    `await signal` waits for the next `fire`, and gives the value passed to it.
    """

    name = Once[str]("Give the name when you make it.")

    def __init__(self, sim: Any, name: str):
        slips.check_place("Signal", sim, name)
        self._sim, self._name = sim, name
        self._listeners: dict[Wait, None] = {}  # a dict keeps the order, and deletes at once
        sim.watch(f"{name} line", lambda: [wait._process for wait in self._listeners])

    @property
    def waiting(self) -> int:
        """How many processes are waiting for it."""
        return len(self._listeners)

    def fire(self, value: Any = None) -> None:
        """Wake the processes that are waiting now, in order. Later ones wait for the next time."""
        wake(self._listeners, value)

    def __await__(self) -> Generator[None, None, Any]:
        return self._as_wait().__await__()

    def _as_wait(self) -> Wait:
        return Listen(self._sim, self.name, self._listeners)

    def __repr__(self) -> str:
        return f"Signal {self.name!r}: {self.waiting} waiting"


class Listen(Wait):
    """A place among those who wait for a signal, or for a process to end."""

    def __init__(self, sim: Any, name: str, listeners: dict[Wait, None]):
        self._name, self._listeners = name, listeners
        self._process = slips.expect(self, sim)

    def _begin(self) -> bool:
        self._listeners[self] = None
        return False

    def _withdraw(self, served_elsewhere: bool = False) -> None:
        self._listeners.pop(self, None)

    def _awaits(self) -> str:
        return self._name


def wake(listeners: dict[Wait, None], value: Any) -> None:
    """End the waits of all the listeners."""
    for wait in list(listeners):
        if wait in listeners:  # ending one can withdraw another
            del listeners[wait]
            wait._value = value
            wait._finish()
