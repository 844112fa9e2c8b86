"""The check of chapter 3's build-it problem, the ferry."""

from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, note

from ._common import moments, slips

_MISSES = "A car that arrives at the very instant when the ferry does is left behind. It boards."
_NO_LIMIT = "Your ferry takes every car on its bank, whatever its capacity."
_ONE_MORE = "Your ferry takes one car too many."
_ONE_CAR = "Your ferry takes only one car at a time."
_NEWEST = "The newest cars board first. It should be those that came first."
_STARTS_EAST = "The ferry starts at the east bank. It should start at the west."
_NEVER_RESTS = "The ferry keeps crossing when nobody is waiting. It should stay where it is."
_DELAYS = "Those are the waits on the bank. A response includes the crossing."
_CLOCK = "Those are the times of landing. Subtract each arrival time."
_AS_LANDED = "The values are right, but in order of landing. List them in order of arrival."


def _trips(capacity: int, crossing: int, cars: list[tuple[int, str]], slip: str = "") -> list[int]:
    """Goes minute by minute, which the whole-number inputs allow."""
    room = {_NO_LIMIT: len(cars), _ONE_MORE: capacity + 1, _ONE_CAR: 1}.get(slip, capacity)
    bank, other = ("east", "west") if slip == _STARTS_EAST else ("west", "east")
    lines: dict[str, list[int]] = {"west": [], "east": []}
    trips: dict[int, int] = {}
    comes = {time: number for number, (time, _) in enumerate(cars)}
    now, lands = 0, -1

    def try_sail() -> None:
        nonlocal bank, other, lands
        if now >= lands and (lines[bank] or lines[other] or slip == _NEVER_RESTS):
            aboard = lines[bank][-room:] if slip == _NEWEST else lines[bank][:room]
            lands = now + crossing
            for car in aboard:
                lines[bank].remove(car)
                came = cars[car][0]
                trips[car] = {_DELAYS: now - came, _CLOCK: lands}.get(slip, lands - came)
            note(now, f"sails from {bank} with cars {aboard}, to land at {lands}", **lines)
            bank, other = other, bank

    while len(trips) < len(cars):
        if slip == _MISSES:
            try_sail()
        if now in comes:
            lines[cars[comes[now]][1]].append(comes[now])
            note(now, f"car {comes[now]} arrives", **lines)
        try_sail()
        now += 1
    return [trips[car] for car in (trips if slip == _AS_LANDED else sorted(trips))]


def _traffic(rng: Random, size: int) -> tuple[Any, ...]:
    times = moments(rng, size + 1, rng.choice([1, 2, 5]), first=0)
    cars = [(time, rng.choice(["west", "east"])) for time in times]
    return rng.randint(1, 3), rng.randint(2, 6), cars


@exercise("3.5")
def the_ferry(trip_times: Any) -> None:
    worked = [(1, "east"), (2, "west"), (3, "west"), (4, "west"), (16, "east"), (30, "east")]
    loading = _MISSES, _NO_LIMIT, _ONE_MORE, _ONE_CAR, _NEWEST
    compare(
        trip_times,
        _trips,
        _traffic,
        examples=[(2, 5, worked), (2, 5, [])],
        mistakes=slips(_trips, *loading, _STARTS_EAST, _NEVER_RESTS, _DELAYS, _CLOCK, _AS_LANDED),
        hint="Print the clock, the bank and the cars on board each time the ferry sails.",
    )
