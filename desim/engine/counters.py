"""The two kinds of average: over time (`Level`) and over observations (`Tally`)."""

import math
from numbers import Number
from typing import Any, NoReturn

from desim.engine.loop import EventLoop
from desim.support.cautions import caution
from desim.support.tables import show


class NotANumber:
    """Says what to write when a level or tally is used as if it were the number inside it."""

    __slots__ = ()

    name: Any
    _way_out: str

    def _refuse(self, *_: object) -> NoReturn:
        kind = type(self).__name__.lower()
        raise TypeError(f"The {kind} {self.name!r} is not itself a number. {self._way_out}")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Number):
            self._refuse()
        return True if self is other else NotImplemented

    __hash__ = object.__hash__
    __lt__ = __le__ = __gt__ = __ge__ = __float__ = __int__ = __round__ = _refuse
    __add__ = __sub__ = __mul__ = __truediv__ = __floordiv__ = __mod__ = __pow__ = _refuse
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __neg__ = __abs__ = _refuse


class Level(NotANumber):
    """A quantity that holds its value between events, such as the number waiting.

    Its mean is a time average: the area under its graph, divided by the time that has passed.
    Make one with `sim.level(name)`.
    """

    __slots__ = ("_area", "_changed", "_history", "_sim", "_started", "_value", "max", "name")
    _way_out = "Use .value to read it, and .add(change) or .set(value) to change it."

    def __init__(self, sim: EventLoop, name: str, initial: float = 0, keep: bool = False):
        self._sim, self.name, self._value = sim, name, _checked(initial, "level", name)
        self._history: list[tuple[float, float]] | None = [] if keep else None
        self.reset()

    def reset(self) -> None:
        """Keep the value, but forget the past: the mean, area and maximum start from now."""
        self._area: float = 0
        self._started = self._changed = self._sim.now
        #: The largest value so far, however briefly it was held.
        self.max = self._value
        if self._history is not None:
            self._history = [(self._sim.now, self._value)]

    def set(self, value: float) -> None:
        """Change the value. The old value's rectangle is added to the area first."""
        if not value <= self.max:  # a new record, or NaN
            self.max = _checked(value, "level", self.name)
        now = self._sim.now
        self._area += self._value * (now - self._changed)
        self._changed = now
        self._value = value
        if self._history is not None:
            self._history.append((now, value))

    def add(self, change: float) -> None:
        """Raise the value by `change`, or lower it if `change` is negative."""
        # The same steps as `set`. Nearly every event comes here, so it pays to save the call.
        old, now = self._value, self._sim.now
        value = old + change
        if not value <= self.max:
            self.max = _checked(value, "level", self.name)
        self._area += old * (now - self._changed)
        self._changed = now
        self._value = value
        if self._history is not None:
            self._history.append((now, value))

    @property
    def value(self) -> float:
        """The value now."""
        return self._value

    @value.setter
    def value(self, value: float) -> None:
        self.set(value)

    @property
    def area(self) -> float:
        """The area under the graph, up to `sim.now`."""
        return self._area + self._value * (self._sim.now - self._changed)

    @property
    def mean(self) -> float:
        """The time average up to `sim.now`; NaN before any time has passed."""
        elapsed = self._sim.now - self._started
        return self.area / elapsed if elapsed else math.nan

    @property
    def history(self) -> tuple[list[float], list[float]]:
        """`(times, values)` of every change, up to `sim.now`. Needs `keep=True`."""
        if self._history is None:
            raise ValueError(f"No history was kept. Use sim.level({self.name!r}, keep=True).")
        points = [*self._history, (self._sim.now, self._value)]
        return [time for time, _ in points], [value for _, value in points]

    def __bool__(self) -> bool:
        self._refuse()

    def __repr__(self) -> str:
        return (
            f"Level {self.name!r}: now {show(self._value)}, "
            f"time average {show(self.mean)}, max {show(self.max)}"
        )


class Tally(NotANumber):
    """One observation at a time, such as each customer's delay. Make one with `sim.tally(name)`."""

    __slots__ = ("_max", "_values", "count", "name", "total")
    _way_out = "Use .count, .total, .mean or .max to read it, and .add(value) to record a value."

    def __init__(self, name: str, keep: bool = False):
        self.name = name
        self._values: list[float] | None = [] if keep else None
        self.reset()

    def reset(self) -> None:
        """Forget every observation so far."""
        #: The number of observations.
        self.count = 0
        #: Their sum.
        self.total: float = 0
        self._max = -math.inf
        if self._values is not None:
            self._values = []

    def add(self, value: float) -> None:
        """Record one observation. True and False count as 1 and 0."""
        try:
            if not value <= self._max:  # a new record, or NaN
                self._max = _checked(value, "tally", self.name)
        except (TypeError, ValueError):  # text or an array, say
            raise _refusal(value, "tally", self.name) from None
        self.count += 1
        self.total += value
        if self._values is not None:
            self._values.append(value)

    @property
    def mean(self) -> float:
        """The average observation; NaN if there is none."""
        return self.total / self.count if self.count else math.nan

    @property
    def max(self) -> float:
        """The largest observation; NaN if there is none."""
        return self._max if self.count else math.nan

    @property
    def values(self) -> list[float]:
        """Every observation, in order. Needs `keep=True`."""
        if self._values is None:
            raise ValueError(f"No values were kept. Use sim.tally({self.name!r}, keep=True).")
        return list(self._values)

    def __bool__(self) -> bool:
        caution(  # not an error, since `if tally:` is a sound way to tell a tally from None
            f"The tally {self.name!r} counts as true even when it is empty; test its .count, "
            "or write 'is not None'."
        )
        return True

    def __repr__(self) -> str:
        return (
            f"Tally {self.name!r}: {self.count:,} observations, "
            f"mean {show(self.mean)}, max {show(self.max)}"
        )


def _checked(value: float, kind: str, name: str) -> float:
    try:
        if math.isfinite(value):
            return value
    except TypeError:
        pass
    raise _refusal(value, kind, name)


def _refusal(value: object, kind: str, name: str) -> Exception:
    if isinstance(value, Number):
        return ValueError(f"The {kind} {name!r} takes finite numbers, not {value!r}.")
    return TypeError(f"The {kind} {name!r} takes numbers, one at a time, not {value!r}.")
