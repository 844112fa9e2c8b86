"""The event loop: a clock, a list of future events, and the loop that fires them in order.

Read `schedule`, which puts an event on the list, and then `_fire`, which takes events off it.
"""

from heapq import heapify, heappop, heappush
from itertools import repeat
from math import inf
from typing import Any

from desim.engine import slips
from desim.engine.clock import MOST, end_of, round_time
from desim.engine.events import IDLE, Call, Entry, Event, Handler, is_pending, join_instant


class EventLoop:
    """Fires events by time, then by priority (lower first), then in the order of scheduling."""

    def __init__(self) -> None:
        #: The clock. Only `run` and `step` move it.
        self.now: float = 0
        self._events: list[Entry] = []  # a binary heap: the earliest event is always first
        self._scheduled = 0  # how many events were ever scheduled; breaks ties
        self._cancelled = 0  # how many cancelled events are still in the heap
        self._horizon = inf  # the run in progress fires events up to this time
        self._firing = IDLE  # the event that is firing

    # Putting events on the list

    def schedule(self, delay: float, handler: Handler, *args: Any, priority: float = 0) -> Event:
        """Call `handler(*args)` after `delay` time units. An infinite delay means never."""
        if not (
            (type(delay) is float or type(delay) is int)
            and delay >= 0.0
            and type(priority) is int
            and callable(handler)
        ):  # anything unusual gets a closer look
            time = slips.time_after(self.now, delay, handler, priority)
            return self.schedule_at(time, handler, *args, priority=priority)
        event = Event()
        event._handler, event._args, event._round = handler, args, False
        event._time = time = self.now + delay
        if self._firing._round:  # at a time like 0.1, mend 0.1 + 0.2; leave random ones as drawn
            event._time = time = self._tidy(event, time)
        event._order = self._scheduled = order = self._scheduled + 1
        if time < inf:
            heappush(self._events, (time, priority, order, event))
        return event

    def schedule_at(self, time: float, handler: Handler, *args: Any, priority: float = 0) -> Event:
        """Call `handler(*args)` when the clock reads `time`."""
        time, event = slips.checked_time(self.now, time, handler, priority), Event()
        event._handler, event._args = handler, args
        event._time = time = self._tidy(event, time)
        event._order = self._scheduled = order = self._scheduled + 1
        if time < inf:
            heappush(self._events, (time, priority, order, event))
        return event

    def _tidy(self, call: Call, time: float) -> float:
        """The round time that `time` stands for, if any: 0.3 for 0.1 + 0.2. See `clock`."""
        if self._firing is IDLE:
            slips.check_handler(call._handler)  # during a run, `_fire` notices at no cost
        tidied = round_time(time)
        call._round = tidied is not None
        return time if tidied is None else self.now if tidied < self.now else tidied

    # Taking them off

    def _fire(self, most: int) -> None:
        """The loop: take the earliest event, move the clock to it, and call its handler."""
        events = self._events
        for _ in repeat(None, most):
            try:
                time, priority, order, call = heappop(events)
            except IndexError:  # there is none left
                return
            if order != call._order:  # it was cancelled, and perhaps put on again for later
                self._cancelled -= 1
                continue
            if time > self._horizon:
                heappush(events, (time, priority, order, call))
                return
            if events and events[0][0] - time <= MOST and time != self.now:  # a tie, perhaps
                heappush(events, (time, priority, order, call))
                self._join_ties()
                time, _, _, call = heappop(events)
            self.now = time
            self._firing = call
            call._order = None
            handler, args = call._handler, call._args
            try:
                returned = handler(*args) if args else handler()
            except TypeError as error:
                slips.explain_arguments(error, handler, args)
                raise
            if returned is not None or self.now != time:  # a handler should do neither
                self._look_into(time, returned)

    def _look_into(self, time: float, returned: object) -> None:
        slips.check_effects(self, self._firing, time, returned)

    def _join_ties(self) -> None:
        if self.next_time != self.now:
            join_instant(self._events)
            self._drop_cancelled()

    def _run(self, until: float, most: int) -> bool:
        """Fire at most `most` events, up to `until`. Return True if that ends the run."""
        self._horizon = end_of(until)
        try:
            self._fire(most)
        finally:
            self._firing = IDLE
        if self._horizon == -inf:  # stopped
            return True
        if self.next_time <= self._horizon and self.next_time < inf:
            return False
        if self.now <= until < inf:
            self.now = until
        return True

    def stop(self) -> None:
        """End the run once the current event is over. Future events stay on the list."""
        self._horizon = -inf

    @property
    def next_time(self) -> float:
        """When the next event is due; infinity if there is none."""
        self._drop_cancelled()
        return self._events[0][0] if self._events else inf

    # Cancelling. Finding an event in the heap would be slow, so it is marked, and skipped later.

    def cancel(self, event: Event) -> None:
        """Make sure that `event` never fires. If it already has, or is cancelled, do nothing."""
        if not isinstance(event, Event):
            raise TypeError(f"cancel needs the event that schedule returned, not {event!r}.")
        if event._order is not None:
            self._take_off(event)

    def _take_off(self, call: Call) -> None:
        call._order = None
        self._cancelled += call._time < inf
        if self._cancelled > 50 + len(self._events) // 2:  # sweep, or they could fill the memory
            self._events[:] = filter(is_pending, self._events)
            heapify(self._events)
            self._cancelled = 0

    def _drop_cancelled(self) -> None:
        while self._events and self._events[0][2] != self._events[0][3]._order:
            heappop(self._events)
            self._cancelled -= 1
