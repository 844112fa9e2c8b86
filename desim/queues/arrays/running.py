"""Runs of a queue, from arrays of gaps and service times."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from desim.engine.clock import GRIDS, reach
from desim.queues.arrays import serving
from desim.queues.arrays.drawing import BLOCK, Floats
from desim.queues.shifts import Shifts
from desim.randomness.distributions import Distribution
from desim.support.cautions import caution
from desim.support.validate import listed, not_negative, plain, whole

_DAYS_AT_ONCE = 4096
#: Every round time (see `engine.clock`) is a whole number of these ticks, and so adds up exactly.
_TICKS = float(math.lcm(*map(int, GRIDS)))
_SUMS = ("customers", "served", "abandoned", "waited", "delay", "work", "end")


def delays(gaps: ArrayLike, services: ArrayLike) -> Floats:
    """Each customer's delay at one server, starting empty. Each row, if several, is its own run.

    Lindley's recursion, delay = max(0, previous delay + previous service - gap), unrolls to a
    running sum minus its running minimum.
    """
    gaps, services = _pair(gaps, services, endless_gaps=False)
    unit = _unit(gaps, services)
    gaps, services = _in_ticks(gaps, unit), _in_ticks(services, unit)
    walk = np.zeros_like(gaps)
    np.subtract(services[..., :-1], gaps[..., 1:], out=walk[..., 1:])
    np.cumsum(walk, axis=-1, out=walk)
    walk -= np.minimum.accumulate(walk, axis=-1)
    return walk if unit == 1 else walk / unit


def days(
    gaps: ArrayLike,
    services: ArrayLike,
    close: float,
    servers: int | float | Shifts = 1,
    patience: ArrayLike | None = None,
) -> dict[str, Floats]:
    """Many days at once, one per row: each as `simulate(Station(...), close=close)` would run it.

    Beyond the arrays given and returned, it needs a few megabytes however many days there are. For
    more days than fit in memory, call it in a loop and `draw` with a new seed each time.

    Args:
        gaps: The times between arrivals. Every row needs enough to get past `close`.
        services: The service time of each customer, in the same shape.
        close: Those who arrive after this time are turned away; those inside are served.
        servers: A count, `math.inf` or `Shifts`.
        patience: How long a customer waits before abandoning: one time for all, or an array.

    Returns:
        An array with a value for each day, under each of these names: `customers`, `mean_delay`,
        `mean_response`, `overtime`, `served`, `abandoned`, `p_wait` and `p_abandon`. Means and
        shares are as for a `Station`, and NaN on a day with nobody to average over.
    """
    close = not_negative("close", close)
    if not isinstance(servers, Shifts) and servers != math.inf:
        servers = whole("servers", servers)
    gaps, services = map(np.atleast_2d, _pair(gaps, services, endless_gaps=True))
    limits = None if patience is None else _patience(patience, gaps.shape)
    sums = np.zeros((len(_SUMS), len(gaps)))
    parts = math.ceil(len(gaps) / _DAYS_AT_ONCE)
    for part in range(parts):
        rows = slice(part * len(gaps) // parts, (part + 1) * len(gaps) // parts)
        some_limits = None if limits is None else limits[rows]
        sums[:, rows] = _add_up(gaps[rows], services[rows], some_limits, close, servers)
        if (short := np.flatnonzero(sums[0, rows] == gaps.shape[1])).size:
            raise ValueError(
                f"Day {rows.start + short[0]} uses all its {gaps.shape[1]} gaps before {close=}, "
                "so later customers would be missed. Draw more columns."
            )
    customers, served, abandoned, waited, delay, work, end = sums
    if (served + abandoned < customers).any():
        caution(
            "The last shift went home with customers still waiting, who are left out of the "
            "means; keep a server on in the last shift, or give patience=."
        )
    with np.errstate(invalid="ignore"):
        return {
            "customers": customers.astype(int),
            "mean_delay": delay / served,
            "mean_response": (delay + work) / served,
            "overtime": np.maximum(end, 0.0),
            "served": served.astype(int),
            "abandoned": abandoned.astype(int),
            "p_wait": (waited + abandoned) / (served + abandoned),
            "p_abandon": abandoned / customers,
        }


def _add_up(
    gaps: Floats, services: Floats, patience: Floats | None, close: float, staff: float | Shifts
) -> Floats:
    """The `_SUMS` for some days, working through the customers a few at a time."""
    unit = _unit(gaps, services)
    closing = float(_in_ticks(np.array(close, float), unit))
    last = serving.end_of(closing, unit)
    servers = _servers(staff, gaps.shape, patience is not None, unit)
    sums, clock = np.zeros((len(_SUMS), len(gaps))), np.zeros(len(gaps))
    customers, served, abandoned, waited, delay, work, end = sums
    step = max(BLOCK // len(gaps), 1)

    def block(values: Floats, first: int) -> Floats:
        return _in_ticks(values[:, first : first + step].T.copy(), unit)

    for first in range(0, gaps.shape[1], step):
        arrivals = block(gaps, first)
        arrivals[0] += clock
        clock = serving.accumulate(np.add, arrivals)[-1].copy()
        inside = arrivals <= last
        # Those who come too late go through the motions behind the rest, and are not counted.
        np.minimum(arrivals, last, out=arrivals)
        needs = block(services, first) * inside
        leaving = deadlines = None
        if patience is not None:
            leaving = arrivals + block(patience, first)
            deadlines = serving.end_of(leaving, unit)
        starts = servers.starts(arrivals, needs, deadlines)

        customers += _count(inside)
        began = inside & (starts < np.inf) if isinstance(staff, Shifts) else inside
        if deadlines is not None:
            gave_up = inside & (starts > deadlines)
            began = began & ~gave_up
            abandoned += _count(gave_up)
            np.maximum(end, np.where(gave_up, leaving, 0.0).max(axis=0), out=end)  # type: ignore[arg-type]
        starts = np.where(began, starts, 0.0)
        late = starts > serving.end_of(arrivals, unit)
        needs *= began
        served += _count(began)
        waited += _count(late)
        delay += ((starts - arrivals) * late).sum(axis=0)
        work += needs.sum(axis=0)
        np.maximum(end, (starts + needs).max(axis=0), out=end)
        if not inside[-1].any():
            break
    end -= closing
    sums[-3:] /= unit
    return sums


def _servers(
    staff: float | Shifts, shape: tuple[int, ...], abandoning: bool, unit: float
) -> serving.Servers:
    days, customers = shape
    if isinstance(staff, Shifts):
        changes = ((float(_in_ticks(np.array(t, float), unit)), n) for t, n in staff._changes())
        most = max(*staff.counts.values(), 1)
        return serving.RosteredServers(
            days, serving.Roster(changes, most, (staff.period or 0) * unit), unit
        )
    if staff >= customers:
        return serving.Unlimited()
    if staff == 1 and not abandoning:
        return serving.OneServer(days)
    return serving.EqualServers(days, int(staff))


def _count(flags: NDArray[np.bool_]) -> Any:
    return flags.sum(axis=0, dtype=np.uint8 if len(flags) < 256 else np.int32)  # small is quick


def _unit(gaps: Floats, services: Floats) -> float:
    """Ticks per unit of time: 1, unless a run begins with a round time such as 0.1.

    As in the engine, a random time leads only to random times, so the first above 0 decides.
    """
    for times in map(np.atleast_2d, (gaps, services)) if gaps.size else ():
        first = times[:, 0]
        if not first.all():
            first = times[np.arange(len(times)), (times > 0).argmax(axis=1)]
        first = first[(first > 1e-7) & (first < 1e6)]
        for ticks in GRIDS:
            if (abs(np.rint(first * ticks) / ticks - first) <= reach(first, np.minimum)).any():
                return _TICKS
    return 1.0


def _in_ticks(times: Floats, unit: float) -> Floats:
    if unit == 1:
        return times
    ticks = times * unit
    nearest = np.rint(ticks)
    with np.errstate(invalid="ignore"):  # inf - inf
        return np.where(abs(nearest - ticks) <= reach(times, np.minimum) * unit, nearest, ticks)


def _pair(gaps: ArrayLike, services: ArrayLike, endless_gaps: bool) -> tuple[Floats, Floats]:
    pair = _times("gaps", gaps, endless_gaps), _times("services", services, False)
    if pair[0].shape != pair[1].shape or pair[0].ndim not in (1, 2):
        raise ValueError(
            f"gaps has shape {pair[0].shape} and services {pair[1].shape}. Give both one value per "
            "customer, with a row per day if there are several."
        )
    return pair


def _patience(given: Any, shape: tuple[int, ...]) -> Floats:
    times = _times("patience", given, True)
    if times.ndim and np.atleast_2d(times).shape != shape:
        raise ValueError(
            f"patience has shape {times.shape} and gaps {shape}. Give one time for all, or one "
            "for each customer."
        )
    return np.broadcast_to(times, shape)


def _times(name: str, given: Any, may_be_infinite: bool) -> Floats:
    """`given` as an array of floats that are 0 or more. One that is already so is not copied."""
    if isinstance(given, Distribution) or hasattr(given, "ppf"):
        raise TypeError(
            f"{name} must be an array, not the distribution {given!r:.60}. Make one with "
            f"arrays.draw({name!r}, distribution, (days, customers), seed)."
        )
    given = plain(name, given)
    if not isinstance(given, Real | list | tuple) and not (
        getattr(given, "ndim", 0) >= 1 and len(getattr(given, "columns", "..")) > 1
    ):
        given = listed(name, given)  # a generator, say, or a table with one column
    try:
        values = (
            np.ma.filled(given.astype(float), np.nan) if np.ma.isMA(given) else np.asarray(given)
        )
        if values.dtype.kind in "mMO" and values.size:
            plain(name, values.flat[0])  # asks for the unit of a timedelta
        values = np.asarray(values, float)
    except ValueError as error:
        raise ValueError(
            f"{name} must be numbers, with the same number in each row ({error})."
        ) from None
    if values.size and not (values.min() >= 0 and (may_be_infinite or values.max() < np.inf)):
        where = np.argwhere(~((values >= 0) & (may_be_infinite | (values < np.inf))))[0].tolist()
        raise ValueError(
            f"{name}{where or ''} is {values[*where]}. It must be "
            f"{'' if may_be_infinite else 'finite, and '}0 or more."
        )
    return values
