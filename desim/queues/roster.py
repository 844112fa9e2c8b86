"""Who is on duty at a resource whose servers change, and for how long each server has been."""

from collections.abc import Sequence
from math import inf

from desim.engine.clock import end_of, tidy
from desim.queues.shifts import Shifts


class Roster:
    """It has no events of its own, which would keep a finished run going for ever.

    Instead it catches up with the clock whenever it is consulted.
    """

    def __init__(self, shifts: Shifts, since: float):
        self._duty: list[float] = []
        self._since = since
        self.on_duty = 0
        self.follow(shifts)

    def follow(self, shifts: Shifts) -> None:
        """Go by these shifts from the last booking on."""
        self._times, self._counts = list(shifts.counts), list(shifts.counts.values())
        self._period, self.overtime = shifts.period, shifts.overtime
        self._duty += [0.0] * (max(self._counts) - len(self._duty))
        self._changes = 0  # how many have happened
        self.next_change: float = 0

    @property
    def most_ahead(self) -> int:
        """The most servers that will be on duty from now on."""
        return max(self._counts if self._period else self._counts[self._changes - 1 :])  # type: ignore[no-any-return]

    @property
    def most_ever(self) -> int:
        return len(self._duty)

    def catch_up(self, now: float, seats: Sequence[object]) -> None:
        """Make every change of shift up to `now`. A seat is a server's turn, or None."""
        while self.next_change <= end_of(now):
            self.book(min(self.next_change, now), seats)
            self.on_duty = self._counts[self._changes % len(self._counts)]
            self._changes += 1
            cycle, shift = divmod(self._changes, len(self._counts))
            if self._period:
                self.next_change = tidy(cycle * self._period + self._times[shift])
            else:
                self.next_change = inf if cycle else self._times[shift]

    def duty(self, now: float, seats: Sequence[object]) -> list[float]:
        """Each server's time on duty since the warm-up, overtime included."""
        passed = max(now - self._since, 0)
        return [
            time + passed * (n < self.on_duty or (n < len(seats) and seats[n] is not None))
            for n, time in enumerate(self._duty)
        ]

    def book(self, now: float, seats: Sequence[object]) -> None:
        """Write down the time on duty so far. Call it before any server goes home."""
        self._duty, self._since = self.duty(now, seats), max(now, self._since)
