"""When each customer's service would start, for many days at once.

Every array here has a row for each customer (or server) and a column for each day. Python loops
over the customers of one day, and numpy does that step for all the days together.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from desim.engine.clock import slack
from desim.queues.arrays.drawing import Floats


class Servers(Protocol):
    def starts(self, arrivals: Floats, services: Floats, deadlines: Floats | None) -> Floats:
        """When a server is ready for each of the next customers; infinity if none ever is.

        A customer for whom that is after their deadline abandons, and takes no server's time.
        """
        ...


class Unlimited:
    """Nobody waits."""

    def starts(self, arrivals: Floats, services: Floats, deadlines: Floats | None) -> Floats:
        return arrivals


class OneServer:
    """One server, and nobody abandons. Lindley's recursion unrolls, so there is no loop at all."""

    def __init__(self, days: int):
        self.free = np.zeros(days)

    def starts(self, arrivals: Floats, services: Floats, deadlines: Floats | None) -> Floats:
        work_before = np.zeros_like(services)
        work_before[1:] = services[:-1]
        idle = arrivals - accumulate(np.add, work_before)
        np.maximum(idle[0], self.free, out=idle[0])
        starts = work_before + accumulate(np.maximum, idle)
        self.free = starts[-1] + services[-1]
        return starts


class EqualServers:
    """Kiefer and Wolfowitz's recursion: keep the times at which the servers are free in order."""

    def __init__(self, days: int, servers: int):
        self.free = np.zeros((servers + 1, days))
        self.free[-1] = np.inf

    def starts(self, arrivals: Floats, services: Floats, deadlines: Floats | None) -> Floats:
        starts, later = np.empty_like(arrivals), np.empty_like(self.free[1:])
        first, ours, following = self.free[0], self.free[:-1], self.free[1:]
        for k, start in enumerate(starts):
            end = np.maximum(arrivals[k], first, out=start) + services[k]
            if deadlines is not None:
                end = np.where(start <= deadlines[k], end, first)
            # Drop the first time and sort `end` in: each place keeps the middle one of three.
            np.maximum(ours, end, out=later)
            np.minimum(later, following, out=later)
            ours[...] = later
        return starts


class Roster:
    """Looks up when a server is next on duty, from changes of shift that may never end."""

    def __init__(self, changes: Iterator[tuple[float, int]], servers: int, period: float):
        self.changes, self.servers, self.period = changes, servers, period
        self.read: list[tuple[float, int]] = []
        self.read_to(0.0)

    def read_to(self, time: float) -> None:
        self.known_to = time + self.period if self.period else np.inf
        for change in self.changes:
            self.read.append(change)
            if change[0] > self.known_to + 2 * self.period:
                break
        self.times, counts = map(np.array, zip(*self.read, strict=True))
        on_duty = counts > np.arange(self.servers)[:, None]
        if self.period:
            on_duty[:, -1] = False  # as far as is known; it is looked up again then
        # For each server and change: the first time from then on that it is on, and then off.
        self.on = _least_to_the_right(np.where(on_duty, self.times, np.inf))
        off = _least_to_the_right(np.where(on_duty, np.inf, self.times))
        self.off = _least_to_the_right(np.where(on_duty, off, np.inf))

    def next_spell(self, servers: Any, times: Floats) -> tuple[Floats, Floats]:
        """When each of these servers is first on duty, from its time on; and until when."""
        if times.max() > self.known_to:
            self.read_to(2 * times.max())
        change = np.searchsorted(self.times, times, side="right") - 1
        return np.maximum(self.on[servers, change], times), self.off[servers, change]


class RosteredServers:
    """Numbered servers on shifts. Which one takes a customer decides who stays for overtime."""

    def __init__(self, days: int, roster: Roster, unit: float):
        self.roster, self.size, self.unit = roster, roster.servers, unit
        self.numbers, self.days = np.arange(self.size)[:, None], np.arange(days)
        self.free, self.off = roster.next_spell(self.numbers, np.zeros((self.size, days)))
        # Of the servers who are ready at one instant, a waiting customer gets one that has just
        # come on duty, or else the one whose service began first. The lowest `turn` says which.
        self.turn = np.zeros((self.size, days), np.int64)
        self.turns = 0

    def starts(self, arrivals: Floats, services: Floats, deadlines: Floats | None) -> Floats:
        starts = np.empty_like(arrivals)
        free, off, turn = self.free.ravel(), self.off.ravel(), self.turn.ravel()
        for k, arrival in enumerate(arrivals):
            start, server = self.first_ready(self.free, self.turn, arrival)
            place = server * len(self.days) + self.days
            days = np.flatnonzero((start >= off[place]) & (start < np.inf))
            while days.size:  # on these days that server has gone home: try the next
                gone = place[days]
                back, off[gone] = self.roster.next_spell(server[days], start[days])
                moved = back > free[gone]
                free[gone], turn[gone] = back, np.where(moved, 0, turn[gone])
                start[days], server[days] = self.first_ready(
                    self.free[:, days], self.turn[:, days], arrival[days]
                )
                place[days] = server[days] * len(self.days) + days
                days = days[(start[days] >= off[place[days]]) & (start[days] < np.inf)]
            starts[k], end = start, start + services[k]
            if deadlines is not None:
                served = start <= deadlines[k]
                place, end = place[served], end[served]
            self.turns += self.size
            free[place], turn[place] = end, self.turns
        return starts

    def first_ready(self, free: Floats, turn: Any, arrival: Floats) -> tuple[Floats, Any]:
        start = np.maximum(free.min(axis=0), arrival)
        ready = free <= start
        # The lowest-numbered of them; `argmax` says the same, but is slow down a column.
        rank = (self.size - self.numbers).astype(np.min_scalar_type(self.size))
        server = self.size - (ready * rank).max(axis=0).astype(np.intp)
        several = ready.sum(axis=0, dtype=rank.dtype) > 1
        if (tied := np.flatnonzero(several & (start > end_of(arrival, self.unit)))).size:
            order = np.where(ready[:, tied], turn[:, tied] + self.numbers, np.iinfo(np.int64).max)
            server[tied] = order.min(axis=0) % self.size
        return start, server


def end_of(times: Any, unit: float) -> Any:
    """As `clock.end_of`, for times that are counted in `unit` ticks."""
    if unit == 1:
        return times + slack(times, np.minimum)
    return times + slack(times / unit, np.minimum) * unit


def accumulate(operation: np.ufunc, table: Floats) -> Floats:
    """Turn each column into its running sum, say, in place."""
    if table.shape[1] < 200:
        operation.accumulate(table, axis=0, out=table)
    else:  # numpy would go column by column, which is several times slower
        for above, row in pairwise(table):
            operation(above, row, out=row)
    return table


def _least_to_the_right(table: Floats) -> Floats:
    return np.minimum.accumulate(table[:, ::-1], axis=1)[:, ::-1]
