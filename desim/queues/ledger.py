"""A resource's bookkeeping. A turn is booked once, when it ends."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from copy import copy
from functools import partial
from math import fsum
from typing import Any

from desim.processes.process import Who, name_in
from desim.queues.results import Customers, StationResult
from desim.queues.turns import Turn
from desim.queues.visits import Records, Visit

#: A turn as records keep it: order of asking, process, arrival, start, departure, server, outcome,
#: class, and whether it was part of a group.
Row = tuple[int, Who, float, float | None, float, int | None, str | None, Any, bool]


class Ledger:
    """Totals over the turns booked so far. `as_of` adds the unfinished ones, to a copy."""

    def __init__(self, name: str, warmup: float, records: bool):
        self.name, self.warmup = name, warmup
        self.counts: dict[Any, Customers] = defaultdict(Customers)  # by class
        self.worked: dict[int, float] = defaultdict(float)  # by server, since the warm-up
        self.line_area = 0.0  # what the delays in `counts` leave out of the area under the line
        self.served_early = 0  # came during the warm-up, and were served after it
        self.waiting_at_warmup = 0
        self.rows: list[Any] | None = [] if records else None  # end to end, which is quickest
        self.find_rows: Callable[[], list[Row]] | None = None
        self.records = Records(None, warmup)

    def book(self, turn: Turn, now: float) -> None:
        """Count a turn that ends now. One that is unfinished counts as far as it has come."""
        arrival, start, rows = turn.arrival, turn.start, self.rows
        if rows is not None:
            turn._process._last_booked = now
            rows += (
                turn._order,
                turn._process._who,
                arrival,
                start,
                now,
                None if start is None else turn.server,
                turn._outcome,
                turn._kind,
                turn._group is not None,
            )
        if arrival < self.warmup:
            return self._book_early(turn, now)
        counts = self.counts[turn._kind]
        if start is None:
            self.line_area += now - arrival
        else:
            self.worked[turn.server] += now - start
            if start > arrival:
                counts._waited += 1
                counts._delay += start - arrival
        if turn._outcome == "served":  # `as_of` adds these to `arrived` and `started`
            counts.served += 1
            counts._response += now - arrival
            return
        counts.arrived += 1
        counts.started += start is not None
        counts.preempted += turn._outcome == "preempted"
        if turn._outcome == "abandoned":
            counts.abandoned += 1
            counts._patience += now - arrival

    def _book_early(self, turn: Turn, now: float) -> None:
        """It came during the warm-up, so it counts only toward time averages and throughput."""
        left_line = now if turn.start is None else turn.start
        if left_line >= self.warmup:
            self.line_area += left_line - self.warmup
            self.waiting_at_warmup += 1
        if turn.start is not None and now >= self.warmup:
            self.worked[turn.server] += now - max(turn.start, self.warmup)
            self.served_early += turn._outcome == "served"

    def as_of(self, now: float, unfinished: list[Turn]) -> Ledger:
        """A copy that has the unfinished turns too, and that the rest of the run cannot change."""
        ledger = copy(self)
        ledger.counts = defaultdict(Customers, {k: copy(c) for k, c in self.counts.items()})
        ledger.worked, ledger.rows = copy(self.worked), None if self.rows is None else []
        for turn in unfinished:
            ledger.book(turn, now)
        for counts in ledger.counts.values():
            counts.arrived += counts.served
            counts.started += counts.served
        if self.rows is not None:  # no need to copy them: rows are only ever added
            ledger.find_rows = partial(_in_order, self.rows, len(self.rows), ledger.rows or [])
            ledger.records = Records(partial(_as_visits, self.name, ledger.find_rows), now)
        return ledger

    def result(self, now: float) -> StationResult:
        """All the results that do not depend on how many servers there are."""
        result = StationResult._of_classes(self.counts)
        result._attach(self.records.since(self.warmup))
        if now > self.warmup:
            elapsed = now - self.warmup
            result.mean_in_queue = (result._delay + self.line_area) / elapsed
            result.mean_in_system = result.mean_in_queue + fsum(self.worked.values()) / elapsed
            result.throughput = (result.served + self.served_early) / elapsed
        return result


def _in_order(ended: list[Any], length: int, unfinished: list[Any]) -> list[Any]:
    cells = ended[:length] + unfinished
    return sorted(zip(*(cells[column::9] for column in range(9)), strict=True))


def _as_visits(name: str, rows: Callable[[], list[Row]]) -> list[Visit]:
    visits = []
    for _, who, arrival, start, end, server, outcome, kind, _ in rows():
        visit = Visit(name_in(who), name, arrival, start, None, server, outcome, kind)
        if outcome is not None:
            visit.departure, visit.service = end, None if start is None else end - start
        visits.append(visit)
    return visits
