"""Whole stays in a process model: each customer, from the start of their process to its end."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from desim.processes.cast import Who
from desim.queues.ledger import Row
from desim.queues.visits import Visit
from desim.support.cautions import caution

Finder = Callable[[], list[Row]]


@dataclass
class Stays:
    """What a simulation knew of its processes at one moment. Call it for the stays."""

    wanted: set[tuple[str, str]]  # the customers' functions, by module and path; or none named
    requests: list[Finder]  # one for each resource
    gets: list[Finder]  # and for each stock and store, which also have...
    failed_puts: list[Finder]
    endings: list[Any]  # see `Cast`. It goes on growing, so only the first `ended` cells count
    ended: int
    alive: list[Any]
    helpers: dict[Any, Any]

    def __call__(self) -> list[Visit]:
        requests, gets = _all(self.requests), _all(self.gets)
        wanted = self.wanted or self._the_only_users(requests or gets)
        cells = self.endings[: self.ended]
        ends = dict(zip(cells[::2], cells[1::2], strict=True)) | dict.fromkeys(self.alive)
        ends = {who: end for who, end in ends.items() if _function(who) in wanted}
        turns = self._by_customer(requests, ends)
        transfers = self._by_customer(gets + _all(self.failed_puts), ends)
        began, first_asked = {Who(*who).began for who in ends}, set()
        for who in ends:
            first_asked |= {row.arrival for row in (turns.get(who) or transfers.get(who, []))[:1]}
        if len(began) == 1 < len(first_asked):
            caution(
                "All the customers' processes began together, and overall counts each stay from "
                "then; if they begin by waiting for their arrival time, start each with "
                "sim.schedule_at(arrival, sim.start, customer, ...) in place of that wait."
            )
        stays = [
            _stay(Who(*who), end, turns.get(who, []), transfers.get(who, []), bool(turns))
            for who, end in sorted(ends.items(), key=lambda pair: Who(*pair[0]).number)
        ]
        return sorted(stays, key=attrgetter("arrival"))

    def _by_customer(self, rows: list[Row], customers: dict[Any, Any]) -> dict[Any, list[Row]]:
        """A customer's visits include those of the processes that it started and awaited."""
        found = defaultdict(list)
        for row in rows:
            who = row.who
            while who not in customers and who in self.helpers:
                who = self.helpers[who]
            if who in customers:
                found[who].append(row)
        return found

    def _the_only_users(self, rows: list[Row]) -> set[tuple[str, str]]:
        users = {row.who for row in rows}
        names = _names(users)
        if len(set(map(_function, users))) > 1:
            raise ValueError(
                f"The functions {names} all use resources. Name those that are customers, as in "
                f"report(sim, {names[0]}).overall."
            )
        if bosses := _names(self.helpers[who] for who in users if who in self.helpers):
            caution(
                f"overall counts each {names[0]} as a customer, though {bosses[0]} starts and "
                f"awaits them: say which is meant, as in report(sim, {bosses[0]}).overall."
            )
        return set(map(_function, users))


def _all(finders: list[Finder]) -> list[Row]:
    return sorted((row for find in finders for row in find()), key=attrgetter("arrival"))


def _function(who: Any) -> tuple[str, str]:
    return who[-2:]  # type: ignore[no-any-return]


def _names(whos: Iterable[Any]) -> list[str]:
    return sorted({_function(who)[1].rpartition("<locals>.")[2] for who in whos})


def _stay(
    who: Who, end: float | None, turns: list[Row], transfers: list[Row], has_servers: bool
) -> Visit:
    """Service begins at the first server. For one who needs none, it is the first get, if any."""
    rows = [row for row in turns + transfers if row.outcome != "withdrawn"]
    outcome = None
    if end is not None and rows:
        outcome = max(rows, key=_decided).outcome or "served"  # a server that it handed on
    elif end is not None:
        outcome = "served" if end > who.began else "rejected"
    starts = [row.start for row in turns or transfers if row.start is not None]
    if not turns and has_servers and outcome != "served":
        starts = []  # whatever it has got, it has not been seen
    elif not rows and outcome == "served":
        starts = [who.began]
    kinds = (kind for kind in (who.kind, *(row.kind for row in turns)) if kind is not None)
    return Visit(
        who.name,
        "system",
        who.began,
        min(starts, default=None),
        end,
        None,
        outcome,
        next(kinds, None),
    )


def _decided(row: Row) -> tuple[Any, ...]:
    """When a visit began service or left the line."""
    served = row.start is not None
    return row.start if served else row.end, row.arrival, served, row.order
