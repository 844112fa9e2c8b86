"""The bookkeeping of a resource, stock or store. Each visit is written down once, when it ends.

Visits with the same outcome, class and server share a page, so a page adds up column by column.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from math import fsum
from operator import sub
from typing import Any, NamedTuple

from desim.engine.clock import start_of, tidy
from desim.processes.cast import Who
from desim.queues.results import Customers, StationResult
from desim.queues.visits import Records, Visit
from desim.support.validate import not_negative

#: The outcome, the class, and the server: None if service never began.
Heading = tuple[str | None, Any, int | None]
#: The "outcome" under which a visit's second and later servers are booked.
EXTRA = "extra"


class Row(NamedTuple):
    """One visit."""

    order: int  # of asking
    who: Any
    arrival: float
    left_line: float
    end: float
    outcome: str | None
    kind: Any
    server: int | None

    @property
    def start(self) -> float | None:
        return None if self.server is None else self.left_line


@dataclass(slots=True)
class Page:
    """The first five cells of each row. They are added up a hundred rows at a time."""

    cells: list[Any] = field(default_factory=list)  # end to end, and not yet added up
    earlier: list[tuple[Any, ...]] = field(default_factory=list)  # kept, if there are records
    # Of those who came after the warm-up:
    count: int = 0
    waited: int = 0
    in_line: float = 0.0
    in_service: float = 0.0
    in_all: float = 0.0
    # Of those who came during it, and were still there at its end:
    early_count: int = 0
    early_waiting: int = 0
    early_in_line: float = 0.0
    early_in_service: float = 0.0

    def add_up(self, since: float, keep: bool) -> None:
        cells, self.cells, first = self.cells, [], start_of(since)
        self.earlier += [tuple(cells)] * keep
        arrivals, lefts, ends = cells[2::5], cells[3::5], cells[4::5]
        if arrivals and min(arrivals) < first:
            rows = list(zip(arrivals, lefts, ends, strict=True))
            for _, left, end in (row for row in rows if row[0] < first <= row[2]):
                self.early_count += 1
                self.early_waiting += left >= first
                self.early_in_line += max(left - since, 0)
                self.early_in_service += max(end - max(left, since), 0)
            arrivals, lefts, ends = ([row[n] for row in rows if row[0] >= first] for n in range(3))
        delays = list(map(sub, lefts, arrivals))
        self.count += len(delays)
        self.waited += len(delays) - delays.count(0.0)
        self.in_line = sum(delays, self.in_line)
        self.in_service = sum(map(sub, ends, lefts), self.in_service)
        self.in_all = sum(map(sub, ends, arrivals), self.in_all)


class Ledger:
    """The visits that have ended. Without `records`, they are added up and then forgotten."""

    def __init__(self, sim: Any, name: str, warmup: float | None, records: bool | None):
        self.name = name
        self.warmup = sim.warmup if warmup is None else not_negative(f"{name!r}: warmup", warmup)
        self.since = float(max(tidy(self.warmup), sim.now))  # when measuring begins
        self.records = bool(sim.records if records is None else records)
        self.longest = 0  # the longest line since then
        self._first = start_of(self.since)
        self._pages: dict[Heading, Page] = defaultdict(Page)

    def note_line(self, length: int, now: float) -> None:
        if now >= self._first:
            self.longest = max(self.longest, length)

    def book(self, visit: Any, now: float, outcome: str | None, server: int | None) -> None:
        """Write down a turn or a get that ends now, or that has come this far."""
        page = self._pages[outcome, visit._kind, server]
        left_line = now if server is None else visit.start
        page.cells += visit._order, visit._who, visit.arrival, left_line, now
        if len(page.cells) == 500:
            page.add_up(self.since, self.records)

    def reading(self, now: float, unfinished: Iterable[tuple[Any, str | None, Any]]) -> Reading:
        """All up to `now`, with each unfinished (visit, outcome, server). It will not change."""
        rest = copy(self)
        rest._pages = defaultdict(Page)
        for visit, outcome, server in unfinished:
            rest.book(visit, now, outcome, server)
        pages = []
        for heading, page in [*self._pages.items(), *rest._pages.items()]:
            page = replace(page, earlier=list(page.earlier))
            page.add_up(self.since, self.records)
            pages.append((heading, page))
        result = _result(pages, now - self.since)
        if now >= self._first:
            waiting = sum(page.early_waiting for (how, *_), page in pages if how != EXTRA)
            result.max_in_queue = max(self.longest, waiting)
        rows = partial(_rows, pages) if self.records else None
        records = Records(partial(_as_visits, self.name, rows) if rows else None, now)
        result._attach(records.since(self.since))
        return Reading(result, pages, rows, records, self.since)


class Reading(NamedTuple):
    """A ledger at one moment."""

    result: StationResult  # all but what depends on how many servers there are
    pages: list[tuple[Heading, Page]]
    rows: Callable[[], list[Row]] | None
    records: Records
    since: float

    def time_held(self, by: int) -> dict[Any, float]:
        """The servers' busy time since the warm-up, by class (1) or by server (2)."""
        times: dict[Any, list[float]] = defaultdict(list)
        for heading, page in self.pages:
            if heading[2] is not None:
                times[heading[by]] += page.in_service, page.early_in_service
        return defaultdict(float, {key: fsum(parts) for key, parts in times.items()})


def _result(pages: list[tuple[Heading, Page]], elapsed: float) -> StationResult:
    classes: dict[Any, Customers] = defaultdict(Customers)
    in_line = in_service = served = 0.0
    for (outcome, kind, server), page in pages:
        if outcome != EXTRA:
            in_line += page.in_line + page.early_in_line
            in_service += page.in_service + page.early_in_service
        if outcome in (EXTRA, "withdrawn"):  # a withdrawn one counts where it was served
            continue
        counts = classes[kind]
        counts.arrived += page.count
        if outcome:
            setattr(counts, outcome, getattr(counts, outcome) + page.count)
        if server is not None:
            counts.started += page.count
            counts._waited += page.waited
            counts._delay += page.in_line
        if outcome == "served":
            counts._response += page.in_all
            served += page.count + page.early_count
        elif outcome == "abandoned":
            counts._patience += page.in_all
    result = StationResult._of_classes(classes)
    if elapsed > 0:
        result.mean_in_queue, result.throughput = in_line / elapsed, served / elapsed
        result.mean_in_system = result.mean_in_queue + in_service / elapsed
    return result


def _rows(pages: list[tuple[Heading, Page]]) -> list[Row]:
    rows = [
        Row._make(cells[first : first + 5] + heading)
        for heading, page in pages
        if heading[0] != EXTRA
        for cells in page.earlier
        for first in range(0, len(cells), 5)
    ]
    return sorted(rows, key=lambda row: row.order)


def _as_visits(name: str, rows: Callable[[], list[Row]]) -> list[Visit]:
    visits = []
    for row in rows():
        _, who, arrival, _, end, outcome, kind, server = row
        visit = Visit(Who(*who).name, name, arrival, row.start, None, server, outcome, kind)
        if outcome is not None:
            visit.departure, visit.service = end, None if server is None else end - row.left_line
        visits.append(visit)
    return visits
