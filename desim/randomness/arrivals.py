"""Poisson arrivals whose rate follows the clock."""

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping

from desim.randomness.distributions import Distribution
from desim.randomness.streams import Source
from desim.support.cautions import caution
from desim.support.validate import is_series, not_negative, positive, table

_MOST_REJECTIONS = 5_000_000


class VaryingPoisson(Distribution):
    """Gaps between Poisson arrivals whose rate changes with time.

    Args:
        rate: A table `{from_time: rate}` that starts at 0, or a function of time. A function is
            sampled by thinning; a table is inverted exactly, however long its lulls.
        max_rate: Needed with a function: a rate that it never exceeds.
        period: Repeat the pattern every `period` time units (24, say).
        until: Nobody arrives after this time: the gap is then infinite.
    """

    _parameters = ("rate",)

    def __init__(
        self,
        rate: Mapping[float, float] | Callable[[float], float],
        max_rate: float | None = None,
        *,
        period: float | None = None,
        until: float = math.inf,
    ):
        if period is not None:
            period = positive("VaryingPoisson's period", period)
        if until != math.inf:
            until = not_negative("VaryingPoisson's until", until)
        self.period, self.until = period, until
        if isinstance(rate, Mapping) or is_series(rate):
            rates = table("VaryingPoisson's rate table", rate)
            for start, value in rates.items():
                not_negative("A time in VaryingPoisson's rate table", start)
                not_negative(f"VaryingPoisson's rate from time {start}", value)
            rate = dict(sorted(rates.items()))
            self._starts: list[float] = list(rate)
            self._rates: list[float] = list(rate.values())
            if self._starts[:1] != [0]:
                raise ValueError(f"VaryingPoisson's rate table must start at time 0: {rate!r}.")
            if period is not None and self._starts[-1] >= period:
                raise ValueError(
                    f"{period=} must exceed the table's last time, {self._starts[-1]}."
                )
            self.max_rate = max(self._rates)
        elif not callable(rate):
            raise TypeError(
                f"VaryingPoisson's rate must be a table such as {{0: 2, 4: 10}} or a function of "
                f"time, not {rate!r}. For a steady rate use Exponential(rate=...)."
            )
        elif max_rate is None:
            raise TypeError("A rate function needs max_rate=, a rate that it never exceeds.")
        else:
            self.max_rate = positive("VaryingPoisson's max_rate", max_rate)
        self.rate = rate

    def rate_at(self, time: float) -> float:
        """The arrival rate at `time`."""
        if time > self.until:
            return 0.0
        if self.period is not None:
            time %= self.period
        if callable(self.rate):
            return float(self.rate(time))
        return self._rates[max(bisect_right(self._starts, time) - 1, 0)]

    def sampler(self, source: Source, clock: Callable[[], float] = lambda: 0.0) -> "Gaps":
        """Each gap starts at the previous arrival, or at `clock()` if that is later."""
        return Gaps(self, source, clock)

    def _next_after(self, time: float, source: Source) -> float:
        """When the first arrival after `time` comes; later than `until` if there is none."""
        if time > self.until or time == math.inf or self.max_rate == 0:
            return math.inf
        return self._thin(time, source) if callable(self.rate) else self._invert(time, source)

    def _thin(self, time: float, source: Source) -> float:
        """Propose arrivals at the top rate, and keep each with chance rate / max_rate."""
        for _ in range(_MOST_REJECTIONS):
            time -= math.log(1.0 - source()) / self.max_rate
            rate = self.rate_at(time)
            if not 0 <= rate <= self.max_rate:
                raise ValueError(
                    f"The rate at time {time:g} is {rate!r}, outside 0 to max_rate="
                    f"{self.max_rate!r}. Correct the function or raise max_rate."
                )
            if time > self.until or source() * self.max_rate < rate:
                return time
        raise ValueError(
            f"No arrival in {_MOST_REJECTIONS:,} tries, up to time {time:g}. If the rate stays at "
            "0 for good, say when with until=; for a long lull, give the rate as a table."
        )

    def _invert(self, time: float, source: Source) -> float:
        """Walk through the table until the area under the rate reaches an exponential draw."""
        area = -math.log(1.0 - source())
        ends = [*self._starts[1:], self.period or math.inf]
        offset = time % self.period if self.period else time
        cycle, index = time - offset, bisect_right(self._starts, offset) - 1
        while cycle + offset <= self.until and cycle < math.inf:
            rate, end = self._rates[index], ends[index]
            if rate > 0:
                if area < rate * (end - offset):
                    return max(time, cycle + offset + area / rate)
                area -= rate * (end - offset)
            offset, index = end, index + 1
            if index == len(ends):
                cycle, offset, index = cycle + end, 0.0, 0
        return math.inf


class Gaps:
    """Draws a `VaryingPoisson`'s gaps, which depend on the time that they start from.

    Several drawn at one instant follow each other, so that a day can be drawn in advance. But a
    gap that is scheduled as soon as it is drawn must start now: `LaterGap` sees to that.
    """

    def __init__(self, arrivals: VaryingPoisson, source: Source, clock: Callable[[], float]):
        self._arrivals, self._source, self._clock = arrivals, source, clock
        self._latest = 0.0  # when the last gap ended
        self._drawn_at = 0.0  # the clock at the last draw
        self._ahead: float | None = None  # the last gap, if it started in the future
        self._instants_ahead = 0  # at how many instants running the draws have been ahead

    def __call__(self) -> float:
        now = self._clock()
        if self._ahead is None:
            self._instants_ahead = 0
        elif now > self._drawn_at and self._ahead < math.inf:
            self._instants_ahead += 1
            if self._instants_ahead == 2:
                caution(
                    "VaryingPoisson's gaps are being drawn ahead of the clock, so arrivals may "
                    "come at the wrong times: draw each as you use it, sim.schedule(gap(), ...)."
                )
        start, self._drawn_at = max(self._latest, now), now
        self._latest = self._arrivals._next_after(start, self._source)
        ended = self._latest == math.inf or self._latest > self._arrivals.until
        gap = math.inf if ended else self._latest - start
        if math.isclose(start, now, rel_tol=1e-9, abs_tol=1e-9):
            self._ahead = None
            return gap
        self._ahead = LaterGap(gap)
        self._ahead.gaps = self
        return self._ahead

    def again_from_now(self, gap: "LaterGap") -> float:
        """A new gap in place of `gap`, if that is the very one just drawn."""
        if gap is not self._ahead or self._clock() != self._drawn_at:
            return float(gap)
        self._latest = self._drawn_at
        return self()


class LaterGap(float):
    """A gap that starts after the present, where the one drawn before it ended."""

    gaps: Gaps

    def from_now(self) -> float:
        """What `schedule` and `wait` use in its place."""
        return self.gaps.again_from_now(self)

    def __reduce__(self) -> tuple[type[float], tuple[float]]:
        return float, (float(self),)
