"""The record of each customer's stay at each station or resource."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import Any

from desim.engine.clock import start_of
from desim.support.tables import as_frame, write_csv


@dataclass(slots=True)
class Visit:
    """One customer's stay at one station or resource. What has not happened is None."""

    #: Numbered from 1, in order of entry to the network. At a resource, the process's name.
    customer: Any
    station: str
    arrival: float
    #: When service first began.
    start: float | None = None
    #: When the customer left, for any reason, and after any time spent blocked.
    departure: float | None = None
    #: Numbered from 0; the latest, if the service was interrupted. None under "ps".
    server: int | None = None
    #: "served", "rejected" or "abandoned"; at a resource, also "preempted", or "withdrawn" for a
    #: request in a `first_of` that was served elsewhere. The results leave those out.
    outcome: str | None = None
    #: The customer's class.
    kind: str | None = None
    #: The service time that the customer needs, once drawn. At a resource, the time held.
    service: float | None = None

    def __str__(self) -> str:
        return self.customer if isinstance(self.customer, str) else f"C{self.customer}"


class Visits(list[Visit]):
    """Every visit, in order of arrival."""

    def to_frame(self) -> Any:
        """The visits as a pandas DataFrame."""
        return as_frame(_COLUMNS, list(map(_as_row, self)))

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the visits to a CSV file."""
        write_csv(path, _COLUMNS, map(_as_row, self))

    def _history(self, end: float) -> tuple[list[float], list[float]]:
        changes = Counter[float]({0: 0, end: 0})
        for visit in self:
            changes[visit.arrival] += 1
            if visit.departure is not None:
                changes[visit.departure] -= 1
        times = sorted(changes)
        return times, list(accumulate(changes[time] for time in times))


_COLUMNS = [column.name for column in fields(Visit)]
_as_row = attrgetter(*_COLUMNS)


class Records:
    """Some visits as they stood at time `end`. They are looked up only if somebody asks."""

    def __init__(self, find: Callable[[], list[Visit]] | None, end: float):
        self._find, self.end = find, end

    @cached_property
    def visits(self) -> Visits:
        if self._find is None:
            raise ValueError("No visits were recorded. Run again without records=False.")
        return Visits(self._find())

    def where(self, test: Callable[[Visit], bool]) -> Records:
        """Those of them that pass `test`."""
        return Records(self._find and (lambda: list(filter(test, self.visits))), self.end)

    def since(self, warmup: float) -> Records:
        """Those of them that count."""
        first = start_of(warmup)
        return self.where(lambda visit: visit.arrival >= first and visit.outcome != "withdrawn")

    def __reduce__(self) -> tuple[Any, ...]:
        return Records, (self._find and list(self.visits).copy, self.end)
