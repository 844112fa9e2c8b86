"""The check of chapter 4's build-it problem, the ambulances."""

from itertools import count
from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, note

from ._common import moments, slips

Call = tuple[int, int, int]

_BACK_LAST = (
    "In a tie, an ambulance gets back before a call comes or is handed over. Yours is later."
)
_TOO_LATE = "Yours hands a call over although an ambulance gets back just as its limit runs out."
_NOT_YET_IDLE = "An ambulance that gets back just as a call comes is overlooked. It counts as idle."
_AS_SCHEDULED = "Tied events fire in the order of scheduling. An ambulance must get back first."
_FIRST_IDLE = "That sends the first idle ambulance. Send the nearest."
_HIGHER = "Between equally near ambulances, that sends the higher number."
_NEWEST = "An ambulance that gets back takes the newest call. It should take the oldest."
_NO_RETURN = "An ambulance is idle as soon as it leaves the scene. It must drive back first."
_DRIVE_ONLY = "That is only the drive. Count from the time of the call."
_WAIT_ONLY = "That is only the wait until an ambulance is sent. Add the drive."
_NEVER_HANDED = "No call is ever handed over."


def _run(
    bases: list[int], calls: list[Call], limit: int, slip: str = ""
) -> tuple[list[int | None], list[int]]:
    """Each call's result, and the times at which ambulances got back."""
    back_rank = {_BACK_LAST: 3, _NOT_YET_IDLE: 1.5, _AS_SCHEDULED: 2}.get(slip, 0)
    order = count()  # the last word in a tie, as on the engine
    events = [(time, 1.0, next(order), "call", number) for number, (time, _, _) in enumerate(calls)]
    idle, line, backs = set(range(len(bases))), [], []
    results: list[int | None] = [None] * len(calls)
    while events:
        now, _, _, kind, who = events.pop(events.index(min(events)))
        if kind == "call":
            line.append(who)
            if slip != _NEVER_HANDED:
                events.append(
                    (now + limit, -1 if slip == _TOO_LATE else 2, next(order), "limit", who)
                )
            what = f"call {who} comes"
        elif kind == "back":
            idle.add(who)
            backs.append(now)
            what = f"ambulance {who} is back"
        elif who in line:
            line.remove(who)
            what = f"call {who} is handed over"
        else:
            continue
        if line and idle:
            number = line.pop(-1 if slip == _NEWEST else 0)
            time, place, scene = calls[number]
            drives = {i: abs(bases[i] - place) for i in sorted(idle, reverse=slip == _HIGHER)}
            sent = min(idle) if slip == _FIRST_IDLE else min(drives, key=drives.__getitem__)
            drive = drives[sent]
            idle.remove(sent)
            results[number] = {_DRIVE_ONLY: drive, _WAIT_ONLY: now - time}.get(
                slip, now - time + drive
            )
            away = scene + drive * (1 if slip == _NO_RETURN else 2)
            events.append((now + away, back_rank, next(order), "back", sent))
            what += f"; ambulance {sent} is sent to call {number}"
        note(now, what, idle=sorted(idle), waiting=line)
    return results, backs


def _reached(bases: list[int], calls: list[Call], limit: int, slip: str = "") -> list[int | None]:
    return _run(bases, calls, limit, slip)[0]


def _nights(rng: Random, size: int) -> tuple[Any, ...]:
    while True:
        bases = [2 * rng.randint(0, 3) for _ in range(rng.choice([1, 2, 2, 2, 3]))]
        times = moments(rng, size + 1, rng.randint(2, 5), first=0)
        calls = [(time, rng.randint(0, 7), rng.randint(1, 5)) for time in times]
        limit = rng.randint(1, 7)
        backs = _run(bases, calls, limit)[1]
        if len(set(backs)) == len(backs):
            return bases, calls, limit


#: Inputs that reach the rules which random ones seldom do.
_RARE = [([6, 2], [(5, 5, 2), (9, 7, 2)], 5), ([0, 4], [(0, 0, 1), (2, 2, 1), (3, 0, 1)], 5)]


@exercise("4.5")
def the_ambulances(times_to_reach: Any) -> None:
    worked = [(1, 7, 5), (2, 9, 2), (3, 4, 1), (8, 12, 3), (22, 5, 1)]
    ties = _AS_SCHEDULED, _BACK_LAST, _TOO_LATE, _NOT_YET_IDLE, _HIGHER
    rules = _FIRST_IDLE, _NEWEST, _NO_RETURN, _NEVER_HANDED
    compare(
        times_to_reach,
        _reached,
        _nights,
        examples=[([0, 10], worked, 4), ([3], [], 2), *_RARE],
        mistakes=slips(_reached, *ties, *rules, _DRIVE_ONLY, _WAIT_ONLY),
        hint="Print the clock, the idle ambulances and the line after each event.",
        largest=18,
    )
