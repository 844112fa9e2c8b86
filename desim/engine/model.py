"""What an event model needs around the loop: runs that end, random numbers, and measurements."""

from copy import deepcopy
from math import inf
from typing import Any, Self, TypeVar

from desim.engine import slips
from desim.engine.clock import is_past, tidy
from desim.engine.counters import Level, Tally
from desim.engine.events import FIRST, IDLE, Call
from desim.engine.loop import EventLoop
from desim.engine.trace import Trace, trace_for
from desim.randomness import streams
from desim.randomness.arrivals import VaryingPoisson
from desim.randomness.distributions import Sampler, as_distribution
from desim.randomness.streams import DEFAULT_SEED, Source
from desim.support.attributes import Once
from desim.support.tables import Rows, Tabular, show
from desim.support.validate import finite, not_negative, whole

T = TypeVar("T")


class EventModel(EventLoop, Tabular):
    """All of `Simulation` but its processes."""

    warmup = Once[float]("Give warmup= to Simulation.")

    def __init__(
        self,
        seed: int = DEFAULT_SEED,
        *,
        trace: bool | int = False,
        max_events: int = 10_000_000,
        warmup: float = 0,
    ):
        super().__init__()
        self.max_events: int = whole("max_events", max_events)
        self._seed = streams.checked_seed(seed)
        self._streams: dict[str, Source] = {}
        self._has_samplers = False
        self._named: dict[str, Any] = {}  # levels, tallies and watched things
        self._paused_at: float = 0  # where the last run left the clock
        self._trace = trace_for(self, trace)
        self._warmup = warmup and tidy(not_negative("warmup", warmup))
        self._own_warmups: set[str] = set()  # the names of levels that others will reset
        if warmup:
            self.schedule_at(warmup, self._end_warmup, priority=FIRST)

    # Running

    def run(self, until: float | None = None) -> None:
        """Fire events until none is left, a handler calls `stop`, or the clock reaches `until`.

        Events at exactly `until` fire, and the clock is left at `until`. Call it again to go on,
        even after an error or an interrupt; only the event that was firing may be half done.
        If it ends with processes that wait for each other in a circle, it raises `RuntimeError`.
        """
        if until is None or until == inf:
            until = inf
        elif is_past(finite("until", until), self.now):
            raise ValueError(
                f"Cannot run until={until!r}: the clock is already at {self.now!r}. "
                "Give a later time, or make a new Simulation to start again."
            )
        left = limit = self.max_events
        while left > 0:  # in batches, to notice a clock that has stopped moving
            batch, clock = min(left, max(limit // 10, 1000)), self.now
            if self._run(until, batch):
                return self._check_ending()
            if self.next_time == clock:
                problem = (
                    f"{batch:,} events fired and the clock is still at {show(clock)}. Events "
                    "seem to schedule each other with no delay, in a loop."
                )
                raise slips.runaway(problem, self._events[0][3], limit)
            left -= batch
        self._check_ending()
        problem = (
            f"{limit:,} events fired and the model has not stopped (clock {show(self.now)}). "
            "Give run an until= that it can reach, or call sim.stop()."
        )
        raise slips.runaway(problem, self._events[0][3], limit)

    def step(self) -> bool:
        """Fire the next event and return True, or return False if there is none."""
        if self.next_time == inf:
            return False
        self._run(inf, 1)
        return True

    def _run(self, until: float, most: int) -> bool:
        if self._firing is not IDLE:
            raise RuntimeError("A handler called run or step. Schedule an event instead.")
        if self.now != self._paused_at:
            upcoming = self._events[0][3] if self.next_time < inf else None
            slips.clock_was_set(self, self._paused_at, upcoming)
        try:
            return super()._run(until, most)
        finally:
            self._paused_at = self.now

    def _fire(self, most: int) -> None:
        """While the trace has room, fire the events one at a time, for it to look in between."""
        while self._trace is not None and most and not self._trace.cut:
            if self.next_time > self._horizon or self.next_time == inf:
                return
            self._join_ties()
            with self._trace._recording():
                super()._fire(1)
            most -= 1
        super()._fire(most)

    def _take_off(self, call: Call) -> None:
        if self._trace is not None:
            self._trace._note_cancelled(call)
        EventLoop._take_off(self, call)

    def _check_ending(self) -> None:
        """Look over a run that has ended. An event model has nothing to find."""

    # Random numbers

    @property
    def seed(self) -> int:
        """What fixes every random stream."""
        return self._seed

    @seed.setter
    def seed(self, seed: int) -> None:
        if self._streams:
            raise AttributeError(
                f"The seed cannot become {seed!r} once there are samplers. Use Simulation(seed)."
            )
        self._seed = streams.checked_seed(seed)

    def stream(self, name: str) -> Source:
        """The uniform numbers called `name`: a function that returns the next one in [0, 1)."""
        if not isinstance(name, str):
            raise TypeError(f"A stream's name comes first and is text, like 'gaps'; got {name!r}.")
        if name not in self._streams:
            self._streams[name] = streams.stream(self._seed, name)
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
        self._has_samplers = True
        if isinstance(recipe, VaryingPoisson):
            return recipe.sampler(source, clock=lambda: self.now)
        return recipe.sampler(source)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        if self._cannot_be_copied():
            raise TypeError(
                "A Simulation with samplers or processes cannot be copied: the copy would share "
                "them. To branch a run, make it again from the same seed, and run to that time."
            )
        memo[id(IDLE)] = IDLE
        twin = memo[id(self)] = object.__new__(type(self))
        vars(twin).update(deepcopy(vars(self), memo))
        return twin

    def _cannot_be_copied(self) -> bool:
        return bool(self._streams or self._has_samplers)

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

    def _counters(self) -> dict[str, Level | Tally]:
        return {name: c for name, c in self._named.items() if isinstance(c, Level | Tally)}

    def _end_warmup(self) -> None:
        for name, counter in self._counters().items():
            if name not in self._own_warmups:
                counter.reset()

    def _actors(self, most: int) -> dict[str, dict[str, Any]]:
        """For the trace: what each process holds and waits for. An event model has none."""
        return {}

    def _table(self) -> tuple[list[str], Rows, str]:
        rows = [
            (name, "time" if isinstance(c, Level) else f"{c.count:,} observations", c.mean, c.max)
            for name, c in self._counters().items()
        ]
        note = f"Clock {show(self.now)}; events pending: {len(self._events) - self._cancelled:,}."
        if self._warmup:
            over = "is left out" if self.now >= self._warmup else "has not ended"
            note += f" The warm-up of {show(self._warmup)} {over}."
        return ["name", "averaged over", "mean", "max"], rows, note
