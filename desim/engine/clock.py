"""When two times are the same. Events, resources, stations and arrays all ask here.

A float cannot hold 0.1, so 0.1 + 0.1 + 0.1 is a hair above 0.3. The rule is that times which
differ by no more than such a rounding error are one instant (`slack`). To keep the errors that
small in a long run, a time that is a hair from a *round* one is moved onto it (`tidy`). Round times
have at most six decimals, or are simple fractions such as thirds, sevenths and sixtieths.

The allowance never exceeds `MOST`. Beyond a clock of about 100 million, neighboring floats are
further apart than that, so the rule stands aside and times are compared as they are. Ints and
Fractions are exact, and need no allowance.
"""

from collections.abc import Callable
from numbers import Integral
from typing import Any

#: Ticks per unit of time. The first is the seconds in a week, which has many divisors.
GRIDS = (604_800.0, 1_000_000.0)
#: Times further apart than this are never the same.
MOST = 2e-8
_BLUR = 2.0**-47


def slack(time: Any, smaller: Callable[..., Any] = min) -> Any:
    """How far another time may be from this one, and still be the same instant.

    For an array of times, give `smaller=numpy.minimum`.
    """
    return smaller(time * _BLUR, MOST)


def reach(time: Any, smaller: Callable[..., Any] = min) -> Any:
    """How far `tidy` moves a time: one step's error, plus that of a gap like 540.3 - 540.1."""
    return smaller(time * _BLUR / 8 + 5e-13, MOST)


def round_time(time: float, size: float = 0.0) -> float | None:
    """The round time that `time` stands for, or None if it is not near one."""
    if not isinstance(time, float) or not 1e-7 < time < 1e15:
        return time
    allowed = reach(time + size)
    for ticks in GRIDS:
        nearest = round(time * ticks) / ticks
        if abs(nearest - time) <= allowed:
            return nearest
    return None


def tidy(time: float, size: float = 0.0) -> float:
    """`time`, moved onto a round time if it is near one.

    A difference has the rounding error of what it was worked out from: give that as `size`.
    """
    return round_time(time, size) or time


def end_of(instant: float) -> float:
    """The latest time that still counts as `instant`. Use `t <= end_of(x)` for `t <= x`."""
    if isinstance(instant, float) or (isinstance(instant, int | Integral) and instant < 1e15):
        latest = max(instant, tidy(instant))
        return latest + slack(latest)  # type: ignore[no-any-return]
    return instant


def start_of(instant: float) -> float:
    """The earliest time that already counts as `instant`. Use `t >= start_of(x)` for `t >= x`."""
    earliest = min(instant, tidy(instant))
    return earliest - slack(earliest) if isinstance(earliest, float | int) else instant  # type: ignore[no-any-return]


def is_past(time: float, now: float) -> bool:
    """Is `time` before `now`, by more than rounding can explain on a clock of any size?"""
    return end_of(time) < now and not (isinstance(time, float) and time >= now * (1 - _BLUR))
