"""The engine: a clock, a list of future events, and the loop that fires them in order."""

from collections.abc import Callable
from heapq import heapify, heappop, heappush
from itertools import repeat
from math import inf
from typing import Any, TypeVar

from desim.processes import process as processes
from desim.processes import waits
from desim.engine.clock import end_of, join_instant, round_time
from desim.engine.counters import Level, Tally
from desim.processes.deadlock import check_for_deadlock
from desim.engine.events import (
    Entry,
    Event,
    Handler,
    check_handler,
    check_returned,
    explain_arguments,
    name_of,
    refusal,
)
from desim.processes.process import Cast, Process
from desim.engine.trace import Trace
from desim.processes.waits import Group, Wait
from desim.randomness import streams
from desim.randomness.arrivals import VaryingPoisson
from desim.randomness.distributions import Sampler, as_distribution
from desim.randomness.streams import DEFAULT_SEED, Source
from desim.support.cautions import caution
from desim.support.tables import Rows, Tabular, show
from desim.support.validate import finite, whole

T = TypeVar("T")


class Simulation(Tabular):
    """One run of one model. Events fire by time, then priority (lower first), then as scheduled.

    Times that differ only by rounding are the same time: 0.1 + 0.2 ties with 0.3.

    Args:
        seed: Fixes every random stream. The same seed gives the same run.
        trace: True records a snapshot of each of the first 1,000 events in `sim.trace`; a number
            records that many.
        max_events: One call of `run` gives up with a `RuntimeError` after this many events, or
            when a tenth as many fire without the clock moving. The run can be continued.
    """

    def __init__(
        self, seed: int = DEFAULT_SEED, *, trace: bool | int = False, max_events: int = 10_000_000
    ):
        whole("max_events", max_events)
        #: The clock. Only `run` and `step` move it.
        self.now: float = 0
        self._paused_at: float = 0  # where the last run left the clock
        self._round = True  # may the clock be at a round time? After a random delay it is not
        self.seed = streams.checked_seed(seed)
        self.max_events = max_events
        self._events: list[Entry] = []  # a binary heap: the earliest event is always first
        self._scheduled = 0  # how many events were ever scheduled; breaks ties
        self._cancelled = 0  # how many cancelled events are still in the heap
        self._horizon = inf  # the run in progress fires events up to this time
        self._running = False
        self._streams: dict[str, Source] = {}
        self._named: dict[str, Any] = {}  # levels, tallies and watched things
        self._cast = Cast()
        self._trace = Trace(self, 1000 if trace is True else trace) if trace else None

    # Scheduling

    def schedule(self, delay: float, handler: Handler, *args: Any, priority: float = 0) -> Event:
        """Call `handler(*args)` after `delay` time units. An infinite delay means never."""
        try:  # these tests fail for NaN, and raise for anything that is not a number
            time = self.now + delay
            if not (delay >= 0.0 or end_of(time) >= self.now):  # 0.3 - (0.1 + 0.2) counts as 0
                raise TypeError
            if not (callable(handler) and priority + 0 == priority):
                raise TypeError
        except TypeError:
            raise refusal("delay", delay, handler, priority, self.now) from None
        event = Event()
        event._time, event._handler, event._args = time, handler, args
        event._round = False
        if self._round or delay < 0.0:
            time = self._settle(event)
        self._scheduled = order = self._scheduled + 1
        if time < inf:
            heappush(self._events, (time, priority, order, event))
        return event

    def schedule_at(self, time: float, handler: Handler, *args: Any, priority: float = 0) -> Event:
        """Call `handler(*args)` when the clock reads `time`."""
        try:
            in_time = time >= self.now or end_of(time) >= self.now
            usable = in_time and time <= inf and callable(handler) and priority + 0 == priority
        except TypeError:
            usable = False
        if not usable:
            raise refusal("time", time, handler, priority, self.now)
        event = Event()
        event._time, event._handler, event._args = time, handler, args
        time = self._settle(event)
        self._scheduled = order = self._scheduled + 1
        if time < inf:
            heappush(self._events, (time, priority, order, event))
        return event

    def _after(self, delay: float, handler: Handler) -> Event:
        """`schedule` for processes, which have checked that the delay is from 0 and finite."""
        event = Event()
        event._time = time = self.now + delay
        event._handler, event._args, event._round = handler, (), self._round
        if self._round and delay:
            time = self._settle(event)
        self._scheduled = order = self._scheduled + 1
        heappush(self._events, (time, 0, order, event))
        return event

    def _settle(self, event: Event) -> float:
        """Move a new event onto the round time that it is near, if any, and return its time."""
        if not self._running:  # during a run, `_fire` notices at no cost
            check_handler(event._handler)
        time = round_time(event._time)
        event._round = time is not None
        if time is None:
            time = event._time
        event._time = time = self.now if time < self.now else time
        return time

    def cancel(self, event: Event) -> None:
        """Make sure that `event` never fires. If it already has, or is cancelled, do nothing."""
        if not isinstance(event, Event):
            raise TypeError(f"cancel needs the event that schedule returned, not {event!r}.")
        if event._handler is None:
            return
        if self._trace is not None:
            self._trace._note_cancelled(event)
        # Finding it in the heap would be slow, so mark it and let the loop skip it. Sweep once
        # the marked events are the majority, or they could fill the memory.
        event._handler = None
        self._cancelled += event._time < inf
        if self._cancelled > 50 + len(self._events) // 2:
            self._events[:] = [entry for entry in self._events if entry[3].pending]
            heapify(self._events)
            self._cancelled = 0

    # Processes

    start = processes.start
    wait = waits.wait

    def first_of(self, *things: Any) -> Wait:
        """Await this for whichever thing comes first. It gives `(position, what that one gives)`.

        A thing is a delay, a request, a put or get, a signal, a process, or another `first_of` or
        `all_of`. The others are withdrawn, except that processes go on running.
        """
        return Group(self, things, first=True)

    def all_of(self, *things: Any) -> Wait:
        """Await this for all the things at once. It gives the list of what each one gives.

        A server that comes early is held while waiting for the rest. After `Interrupted` or
        `GaveUp`, the servers and whatever was got are handed back, even to a stock or store that
        has filled up since. What was put stays put.
        """
        return Group(self, things, first=False)

    @property
    def current(self) -> Process | None:
        """The process that is running, if one is."""
        return self._cast.current

    # Running

    def run(self, until: float | None = None) -> None:
        """Fire events until none is left, a handler calls `stop`, or the clock reaches `until`.

        Events at exactly `until` fire, and the clock is left at `until`. Call it again to go on,
        even after an error or an interrupt; only the event that was firing may be half done.
        If it ends with processes that wait for each other in a circle, it raises `RuntimeError`.
        """
        if until is None or until == inf:
            until = inf
        else:
            finite("until", until)
            if end_of(until) < self.now:
                raise ValueError(
                    f"Cannot run until={until!r}: the clock is already at {self.now!r}. "
                    "Give a later time, or make a new Simulation to start again."
                )
        horizon = end_of(until) if until < inf else inf
        left = self.max_events
        while left:
            batch, clock = min(left, max(self.max_events // 10, 1000)), self.now
            self._fire(batch, horizon, hurry=self._trace is None)
            if self._horizon == -inf:  # stopped
                return check_for_deadlock(self)
            if not self._events or self.next_time > horizon or self.next_time == inf:
                if self.now <= until < inf:
                    self.now = self._paused_at = until
                return check_for_deadlock(self)
            if self.next_time == clock:
                raise self._runaway(
                    f"{batch:,} events fired and the clock is still at {show(clock)}. Events "
                    "seem to schedule each other with no delay, in a loop."
                )
            left -= batch
        check_for_deadlock(self)
        raise self._runaway(
            f"{self.max_events:,} events fired and the model has not stopped (clock "
            f"{show(self.now)}). Give run an until= that it can reach, or call sim.stop()."
        )

    def step(self) -> bool:
        """Fire the next event and return True, or return False if there is none."""
        if self.next_time == inf:
            return False
        self._fire(1, inf)
        return True

    def stop(self) -> None:
        """End the run once the current event is over. Future events stay on the list."""
        self._horizon, self._cast.hurry = -inf, False

    @property
    def next_time(self) -> float:
        """When the next event is due; infinity if there is none."""
        if self._cast.next:
            return self.now
        while self._events and not self._events[0][3].pending:
            heappop(self._events)
            self._cancelled -= 1
        return self._events[0][0] if self._events else inf

    def _fire(self, most: int, until: float, hurry: bool = False) -> None:
        """The event loop: take the earliest event, move the clock to it, call its handler."""
        if self._running:
            raise RuntimeError("A handler called run or step. Schedule an event instead.")
        if self.now != self._paused_at:
            self._clock_was_set()
        events, trace = self._events, self._trace
        self._horizon, self._running = until, True
        self._cast.hurry = None if hurry else False
        try:
            for _ in repeat(None, most):
                if not events:
                    return
                entry = heappop(events)
                time = entry[0]
                if time > self._horizon:
                    heappush(events, entry)
                    return
                if events and events[0][0] - time < 1e-5 and time != self.now:  # a tie, perhaps
                    entry = join_instant(entry, events)
                    time = entry[0]
                event = entry[3]
                handler = event._handler
                if handler is None:
                    self._cancelled -= 1
                    continue
                self._round = event._round
                try:
                    if trace is None:
                        event._handler = None
                        self.now = time
                        args = event._args
                        returned = handler(*args) if args else handler()  # which is quicker
                    else:
                        returned = trace._record(entry, handler)
                except TypeError as error:
                    explain_arguments(error, handler, event._args)
                    raise
                if returned is not None:
                    check_returned(handler, returned)
                if self.now != time:
                    self.now = time
                    raise RuntimeError(
                        f"{name_of(handler)} changed sim.now, but only the engine moves the "
                        "clock. To let time pass, use sim.schedule(delay, handler)."
                    )
        finally:
            self._running, self._round, self._paused_at = False, True, self.now

    def _clock_was_set(self) -> None:
        way_out = "use sim.run(until=...) to move the clock on, or a new Simulation to start again."
        if self.next_time < self.now:
            skipped, self.now = self._events[0][3], self._paused_at
            raise RuntimeError(f"sim.now was set by hand to a time after {skipped!r}; {way_out}")
        caution(f"sim.now was set by hand, which can spoil time averages; {way_out}")

    def _runaway(self, problem: str) -> RuntimeError:
        return RuntimeError(
            f"{problem} Next is {self._events[0][3]!r}. Results so far are kept. If the model is "
            f"right, raise the limit of {self.max_events:,} with max_events=."
        )

    # Random numbers

    def stream(self, name: str) -> Source:
        """The uniform numbers called `name`: a function that returns the next one in [0, 1)."""
        if not isinstance(name, str):
            raise TypeError(f"A stream's name comes first and is text, like 'gaps'; got {name!r}.")
        if name not in self._streams:
            self._streams[name] = streams.stream(self.seed, name)
        return self._streams[name]

    def sampler(self, name: str, distribution: Any, *, source: Source | None = None) -> Sampler:
        """A function that draws from `distribution`, using the stream called `name`.

        Samplers with one name take turns on one stream. `source` replaces the stream with your
        own function that returns uniforms. A frozen scipy distribution works too.
        """
        if source is None:
            source = self.stream(name)
        elif not callable(source):
            raise TypeError(f"source must be a function that returns uniforms, not {source!r}.")
        recipe = as_distribution(distribution, "The second argument of sampler")
        if isinstance(recipe, VaryingPoisson):
            gaps = recipe.sampler(source, clock=lambda: self.now)
            for method in ("schedule", "wait"):  # only here, so that other models pay nothing
                setattr(self, method, _starting_now(gaps, getattr(self, method)))
            return gaps
        return recipe.sampler(source)

    # Measuring

    def level(self, name: str, initial: float = 0, *, keep: bool = False) -> Level:
        """A new quantity to average over time. `keep=True` stores its history for plotting."""
        return self._register(name, Level(self, name, initial, keep))

    def tally(self, name: str, *, keep: bool = False) -> Tally:
        """A new quantity to average over observations. `keep=True` stores every one."""
        return self._register(name, Tally(name, keep))

    def watch(self, name: str, thing: T) -> T:
        """Show `thing` in the trace, and return it: `line = sim.watch("line", deque())`.

        It can be a list or deque (a line), a dict of `{server: customer or None}` (servers), or a
        function that returns one of those or a single value. It is read only while tracing.
        """
        if isinstance(thing, int | float | str) or thing is None:
            raise TypeError(
                f"Cannot watch {name!r}: the value {thing!r} will never change. Pass a function "
                "that returns the current value, such as lambda: shop.count."
            )
        return self._register(name, thing)

    @property
    def trace(self) -> Trace:
        """The snapshots recorded so far. Needs `Simulation(trace=True)`."""
        if self._trace is None:
            raise ValueError("Tracing is off. Make the run with Simulation(trace=True).")
        return self._trace

    def _register(self, name: str, thing: T) -> T:
        if not isinstance(name, str):
            raise TypeError(f"A name must be text, such as 'waiting', not {name!r}.")
        if name in self._named:
            raise ValueError(
                f"This simulation already has something called {name!r}. Choose another name, "
                "or make a new Simulation to start again."
            )
        self._named[name] = thing
        return thing

    def _table(self) -> tuple[list[str], Rows, str]:
        rows = [
            (name, "time" if isinstance(c, Level) else f"{c.count:,} observations", c.mean, c.max)
            for name, c in self._named.items()
            if isinstance(c, Level | Tally)
        ]
        note = f"Clock {show(self.now)}; events pending: {len(self._events) - self._cancelled:,}."
        if self._cast.resources:
            note += " report(sim) has the results of its resources."
        return ["name", "averaged over", "mean", "max"], rows, note


def _starting_now(gaps: Any, method: Callable[..., T]) -> Callable[..., T]:
    """`method`, except that a gap just drawn from `gaps` is made to count from now."""
    return lambda delay, *more, **named: method(gaps.from_now(delay), *more, **named)
