"""Waiting lines. Each has `add` and `take`, and none searches the line to do either."""

from collections import deque
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import Any, Protocol

from desim.processes.simulation import Simulation
from desim.queues.results import Visit
from desim.queues.stations.station import Station


class Line(Protocol):
    """Customers who have abandoned stay in a line until they are taken or swept out."""

    def add(self, visit: Visit, /) -> None: ...
    def take(self) -> Visit: ...
    def sweep(self) -> None: ...
    def in_order(self) -> list[Visit]: ...


class Ends:
    """First in, first out; or last in, first out."""

    def __init__(self, newest_first: bool):
        self._visits: deque[Visit] = deque()
        self.add = self._visits.appendleft if newest_first else self._visits.append
        self.take = self._visits.popleft

    def sweep(self) -> None:
        waiting = self.in_order()
        self._visits.clear()
        self._visits.extend(waiting)

    def in_order(self) -> list[Visit]:
        return [visit for visit in self._visits if visit.outcome is None]


class Lottery:
    """Everyone waiting has the same chance to be next."""

    def __init__(self, uniform: Callable[[], float]):
        self._visits: list[Visit] = []
        self._uniform = uniform

    def add(self, visit: Visit) -> None:
        self._visits.append(visit)

    def take(self) -> Visit:
        visits, winner = self._visits, int(self._uniform() * len(self._visits))
        visits[winner], visits[-1] = visits[-1], visits[winner]
        return visits.pop()

    def sweep(self) -> None:
        self._visits = [visit for visit in self._visits if visit.outcome is None]

    def in_order(self) -> list[Visit]:
        return sorted((v for v in self._visits if v.outcome is None), key=lambda v: v.arrival)


class Ranked:
    """Lowest `rank(visit)` first; ties go to whoever arrived first."""

    def __init__(self, rank: Callable[[Visit], Any]):
        self._heap: list[tuple[Any, float, int, Visit]] = []
        self._rank, self._order = rank, count(1)

    def add(self, visit: Visit) -> None:
        order = next(self._order)
        if visit.start is not None:  # interrupted: back in front of those who came with it
            order = -order
        heappush(self._heap, (self._rank(visit), visit.arrival, order, visit))

    def take(self) -> Visit:
        return heappop(self._heap)[-1]

    def sweep(self) -> None:
        self._heap = sorted(entry for entry in self._heap if entry[-1].outcome is None)

    def in_order(self) -> list[Visit]:
        return [entry[-1] for entry in sorted(self._heap) if entry[-1].outcome is None]


def make_line(station: Station, sim: Simulation, work_left: Callable[[Visit], float]) -> Line:
    """The line for the station's discipline."""
    rule = station.discipline
    if callable(rule):
        return Ranked(lambda visit: _checked_rank(station, rule(visit)))
    if rule in ("sjf", "srpt"):
        return Ranked(work_left)
    if rule in ("priority", "preemptive"):
        return Ranked(lambda visit: station.priorities[visit.kind])
    if rule == "random":
        return Lottery(sim.stream(f"{station.name} discipline"))
    return Ends(newest_first=rule == "lifo")


def _checked_rank(station: Station, rank: Any) -> Any:
    if rank is None or rank != rank:
        raise ValueError(
            f"Station {station.name!r}: the discipline function returned {rank!r}. It must "
            "return a value to sort the visit by, such as visit.service."
        )
    return rank
