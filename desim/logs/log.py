"""A log that has been read: its times, in order of arrival."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean
from typing import Any

from desim.logs.cells import DAY, SECONDS, check_unit
from desim.support.tables import Rows, Tabular


class NoGap(float):
    """The 0 before a log's first arrival. `Replay` needs it, but nobody measured it."""


@dataclass(repr=False)
class Log(Tabular):
    """What `read_log` returns. Every list is in order of arrival, and every time is in `unit`."""

    unit: str
    #: Each customer's row in the file, counting from 1.
    rows: list[int]
    #: The text of the columns named in `keep=`.
    columns: dict[str, list[str]]
    #: Why `skip_bad=True` left each row out, by row number.
    skipped: dict[int, str] = field(default_factory=dict)
    #: Everything that was left out or assumed. The table shows them too.
    notes: list[str] = field(default_factory=list)
    _arrivals: list[float] | None = None
    _gaps: list[float] | None = None
    _services: list[Any] | None = None
    _delays: list[Any] | None = None
    _days: list[int] | None = None
    _day_names: list[str] = field(default_factory=list)
    _preview: Tabular | None = None
    _is_clock: bool = False
    _clock_changes: list[float] | None = None  # seconds gained since the first row, as in summer

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def arrivals(self) -> list[float]:
        """Arrival times. Clock times are counted from midnight at the start of the first day."""
        if self._arrivals is None:
            raise ValueError("This log has no arrivals. Name their column with arrival= or gap=.")
        return self._arrivals

    @property
    def interarrivals(self) -> list[float]:
        """Gaps between arrivals. The first is from 0 for plain numbers, and 0 for clock times.

        `fit` leaves such a 0 out.
        """
        if self._gaps is None:
            times = self.arrivals[:1] * self._is_clock or [0.0]
            self._gaps = [later - earlier for earlier, later in pairwise(times + self.arrivals)]
            self._gaps[0] = self._gaps[0] or NoGap()
        return self._gaps

    @property
    def services(self) -> list[Any]:
        """Service times; None for each customer whom `abandoned=` marks."""
        if self._services is None:
            raise ValueError("This log has no services. Give service=, or start= and end=.")
        return self._services

    @property
    def delays(self) -> list[Any]:
        """The wait until service began or the customer gave up; None if the file lacks when."""
        if self._delays is None:
            raise ValueError("This log has no delays. Give delay=, or arrival= and start=.")
        return self._delays

    def preview(self) -> Tabular:
        """Cells as typed beside cells as read: the first rows, the extremes, and those left out.

        It always shows the whole file, in the unit that it was read in.
        """
        return self._preview or self

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "unit" and "unit" in vars(self):
            raise AttributeError(f"To convert the times, use log = log.in_unit({value!r}).")
        super().__setattr__(name, value)

    def in_unit(self, unit: str) -> Log:
        """A copy with every time converted to `unit`, such as "minutes"."""
        check_unit(unit)
        log = deepcopy(self)
        vars(log)["unit"], old, new = unit, SECONDS[self.unit], SECONDS[unit]
        columns: list[Any] = [log._arrivals, log._gaps, log._services, log._delays]
        for times in columns:
            if times and old != new:
                times[:] = [time and time * old / new for time in times]
        return log

    def days(self) -> dict[Any, Log]:
        """A `Log` for each date or named day, with arrivals as the clock showed them that day."""
        if self._days is None:
            raise ValueError("This log has no dates. Name their column with date=.")
        members: dict[int, list[int]] = {}
        for index, day in enumerate(self._days):
            members.setdefault(day, []).append(index)
        first, logs = min(members), {}
        for day, indexes in sorted(members.items()):
            log = logs[self._day(day)] = self._select(indexes)
            if log._arrivals is not None:
                midnight = (day - first) * DAY / SECONDS[self.unit]
                log._arrivals = [time - midnight for time in log._arrivals]
                if self._clock_changes:
                    log._gaps = log.interarrivals  # true lengths, even across the change
                    gains = (self._clock_changes[index] / SECONDS[self.unit] for index in indexes)
                    log._arrivals = [t + gain for t, gain in zip(log._arrivals, gains, strict=True)]
        return logs

    def _day(self, number: int) -> datetime.date | str:
        if not self._day_names:
            return datetime.date.fromordinal(number)
        return (
            self._day_names[number - 1] if 0 < number <= len(self._day_names) else f"day {number}"
        )

    def _select(self, indexes: Sequence[int]) -> Log:
        def pick(values: list[Any] | None) -> Any:
            return None if values is None else [values[index] for index in indexes]

        log = Log(self.unit, pick(self.rows), {k: pick(v) for k, v in self.columns.items()})
        log._arrivals, log._services = pick(self._arrivals), pick(self._services)
        log._delays, log._days, log._is_clock = pick(self._delays), pick(self._days), self._is_clock
        log._day_names, log._preview = self._day_names, self._preview
        return log

    def _table(self) -> tuple[list[str], Rows, str]:
        parts = {
            "interarrivals": self._arrivals and self.interarrivals,
            "delays": [time for time in self._delays or [] if time is not None],
            "services": [time for time in self._services or [] if time is not None],
        }
        rows = [[name, len(v), fmean(v), min(v), max(v)] for name, v in parts.items() if v]
        notes = list(self.notes)
        if self._days and (days := len(set(self._days))) > 1:
            notes.append(f"It covers {days} days, so its gaps include the nights: see .days().")
        return [f"in {self.unit}", "count", "mean", "min", "max"], rows, " ".join(notes)
