"""What the event list holds, and how events that tie are given one time."""

from collections.abc import Callable
from heapq import heappop, heappush
from typing import Any

from desim.engine.clock import end_of
from desim.support.tables import show

Handler = Callable[..., object]

#: Priorities that put an event before, or after, all others at its instant.
FIRST, LAST = float("-inf"), float("inf")


class Call:
    """A call of `_handler(*_args)` that can go on the event list, once or again and again."""

    __slots__ = ("_args", "_handler", "_order", "_round", "_time")

    _handler: Handler
    _args: tuple[Any, ...]
    _time: float
    _round: bool  # is that time a round one, like 0.3? See `clock`
    _order: int | None  # as in its entry on the list; None once it has fired or been cancelled

    def _own_words(self) -> tuple[str, str] | None:
        """Its kind and its label in a trace, if the handler's name is not what to show."""
        name, owner = name_of(self._handler), getattr(self._handler, "__self__", None)
        describe = getattr(owner, "_describe_event", None)
        return describe(name) if describe else None

    def _as_event(self) -> str:
        _, what = self._own_words() or ("", name_of(self._handler))
        return f"Event({what if self._order else 'fired or cancelled'}, time {show(self._time)})"


#: Stands for the firing event between runs, when the clock is at 0 or wherever it was told to stop.
IDLE = Call()
IDLE._round = True


class Event(Call):
    """A call that will happen later, as returned by `sim.schedule`. Keep it to cancel it."""

    __slots__ = ()

    @property
    def time(self) -> float:
        """When it fires."""
        return self._time

    @time.setter
    def time(self, time: float) -> None:
        raise AttributeError(
            f"An event's time cannot be changed. To move it to {time!r}, cancel it and schedule "
            "again: sim.cancel(event), then event = sim.schedule_at(time, handler)."
        )

    @property
    def pending(self) -> bool:
        """True until it has fired or been cancelled."""
        return self._order is not None

    __repr__ = Call._as_event


#: (time, priority, order of scheduling, call). Python compares tuples item by item, and that is
#: exactly the order in which events fire.
Entry = tuple[float, float, int, Call]


def is_pending(entry: Entry) -> bool:
    """Has it not been cancelled?"""
    return entry[2] == entry[3]._order


def join_instant(heap: list[Entry]) -> None:
    """Give one time to the first entry and those that tie with it, so that priority decides."""
    tied, last = [], end_of(heap[0][0])
    while heap and heap[0][0] <= last:
        tied.append(heappop(heap))
    if tied[0][0] != tied[-1][0] and any(isinstance(entry[0], float) for entry in tied):
        calls = [entry[3] for entry in tied if is_pending(entry)]
        leader = next((call for call in calls if call._round), calls[0])
        for call in calls:
            call._time, call._round = leader._time, leader._round
        tied = [(leader._time, *entry[1:]) for entry in tied]
    for entry in tied:
        heappush(heap, entry)


def name_of(handler: object) -> str:
    """What to call a handler in traces and messages."""
    handler = getattr(handler, "func", handler)  # look inside functools.partial
    return str(getattr(handler, "__name__", type(handler).__name__))
