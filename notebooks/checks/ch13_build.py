"""The check of chapter 13's build-it problem, the laundry."""

from heapq import heappop, heappush
from itertools import count
from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, note

from ._common import moments, slips

Bags = list[tuple[float, float, float]]

_FIFO = "Your attendant takes her jobs in order of asking. Unloading comes first, and then moving."
_MOVE_FIRST = "Your attendant takes a move before an unloading. Unloading should come first."
_LOAD_FIRST = "Your attendant takes a loading before a move. Moving should come first."
_CHOOSES_EARLY = "She chooses her next job too soon. A machine that she frees is claimed first."
_AT_WASH_END = "A washer is freed when its wash ends. The bag keeps it until the move is over."
_MANY_HANDS = "No job ever waits for the attendant. She does only one at a time."
_NEWEST = "A free machine goes to the newest bag in its line. It should go to the oldest."
_BY_ARRIVAL = "Dryers go to bags in order of arrival. Use the order in which their washes ended."
_RESPONSES = "Those are responses. Give the time on the clock at which each bag is ready."
_AS_READY = "The times are right, but in order of being ready. List them in order of arrival."


def _run(
    washers: int, dryers: int, handling: float, bags: Bags, slip: str = ""
) -> tuple[dict[int, float], list[float]]:
    """When each bag is ready, and the times of all events."""
    ranks = {_FIFO: (0, 0, 0), _MOVE_FIRST: (1, 0, 2), _LOAD_FIRST: (0, 2, 1)}.get(slip, (0, 1, 2))
    rank = dict(zip(("unloaded", "moved", "loaded"), ranks, strict=True))
    frees = {"washed" if slip == _AT_WASH_END else "moved": "washer", "unloaded": "dryer"}
    free = {"washer": washers, "dryer": dryers, "hands": len(bags) if slip == _MANY_HANDS else 1}
    lines: dict[str, list[int]] = {"washer": [], "dryer": []}
    jobs: list[tuple[int, int, str, int]] = []
    order = count()  # the last word in a tie, as on the engine
    events = [(bag[0], next(order), "dropped off", number) for number, bag in enumerate(bags)]
    ready, times = {}, []

    def choose(now: float) -> str:
        started = ""
        while jobs and free["hands"]:
            free["hands"] -= 1
            _, _, job, bag = heappop(jobs)
            heappush(events, (now + handling, next(order), job, bag))
            started = f"bag {bag} to be {job}"
        return started

    while events:
        now, _, what, bag = heappop(events)
        times.append(now)
        free["hands"] += what in rank
        started = choose(now) if slip == _CHOOSES_EARLY else ""
        if what in frees:
            free[frees[what]] += 1
        if what in ("dropped off", "washed"):
            lines["dryer" if what == "washed" else "washer"].append(bag)
        elif what == "loaded":
            heappush(events, (now + bags[bag][1], next(order), "washed", bag))
        elif what == "moved":
            heappush(events, (now + bags[bag][2], next(order), "dried", bag))
        elif what == "dried":
            heappush(jobs, (rank["unloaded"], next(order), "unloaded", bag))
        else:
            ready[bag] = now
        if slip == _BY_ARRIVAL:
            lines["dryer"].sort()
        for machine, job in (("washer", "loaded"), ("dryer", "moved")):
            if lines[machine] and free[machine]:
                free[machine] -= 1
                heappush(
                    jobs, (rank[job], next(order), job, lines[machine].pop(-(slip == _NEWEST)))
                )
        started += choose(now)
        note(
            now,
            f"bag {bag} is {what}",
            she_starts=started,
            for_a_washer=lines["washer"],
            for_a_dryer=lines["dryer"],
            for_her=[job[3] for job in sorted(jobs)],
        )
    return ready, times


def _ready(washers: int, dryers: int, handling: float, bags: Bags, slip: str = "") -> list[float]:
    ready = _run(washers, dryers, handling, bags, slip)[0]
    order = list(ready) if slip == _AS_READY else sorted(ready)
    return [ready[bag] - bags[bag][0] * (slip == _RESPONSES) for bag in order]


def _days(rng: Random, size: int) -> tuple[Any, ...]:
    parts = 1 if size < 4 else 4  # many bags need quarter minutes, if no two events are to tie
    while True:
        shop = rng.randint(1, 4), rng.randint(1, 3), rng.randint(2, 4)
        bags = [
            (
                time / parts,
                rng.randint(parts, 14 * parts) / parts,
                rng.randint(parts, 14 * parts) / parts,
            )
            for time in moments(rng, size + 1, 4 * parts, first=0)
        ]
        times = _run(*shop, bags)[1]
        if len(set(times)) == len(times):
            return *shop, bags


#: Inputs that reach the rules which random ones seldom do.
_RARE = [
    (3, 1, 3, [(0, 1, 2), (8, 1, 10), (10, 8, 1)]),
    (4, 1, 2, [(4, 6, 8), (5, 9, 14), (7, 5, 5)]),
]


@exercise("13.4")
def the_laundry(ready_times: Any) -> None:
    attendant = _FIFO, _MOVE_FIRST, _LOAD_FIRST, _CHOOSES_EARLY, _MANY_HANDS
    machines = _AT_WASH_END, _NEWEST, _BY_ARRIVAL
    compare(
        ready_times,
        _ready,
        _days,
        examples=[(2, 1, 2, [(0, 10, 15), (1, 11, 6), (5, 8, 4)]), (1, 1, 2, []), *_RARE],
        mistakes=slips(_ready, *attendant, *machines, _RESPONSES, _AS_READY),
        hint="Print the clock, the event and each of your lines after every event.",
        largest=10,
    )
