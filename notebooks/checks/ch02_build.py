"""The check of chapter 2's build-it problem, the bike docks."""

from math import nan
from random import Random
from statistics import fmean
from typing import Any

from desim.workbook.checks import compare, exercise, note

from ._common import moments, slips

_TAKE_FIRST = "When a take and a return fall together, yours lets the take go first."
_RIDES_ON = "A rider who finds the station full rides off. They should wait for a dock."
_OWED = "Someone who finds no bike takes one anyway, so the count goes below zero."
_NO_ZEROS = "The mean delay leaves out those who docked at once. A delay of zero still counts."
_LAST_FIRST = "The newest rider in the line docks first. It should be the one who came first."
_NOT_AT_END = "An event at exactly `end` is left out. It still happens."
_UNSET = "Until the first event, your station counts as neither empty nor full, whatever it holds."
_NO_LAST = "The stretch from the last event to `end` is not counted."
_AS_NAN = "When nobody has docked, the mean delay is nan. Give 0 for it."
_MINUTES = "The first two are minutes. Divide them by `end`."
_STILL_WAITING = "The mean delay includes riders who are still waiting at the end."


def _report(
    docks: int, bikes: int, takes: list[int], returns: list[int], end: int, slip: str = ""
) -> tuple[float, float, float]:
    """Goes minute by minute, which the whole-number inputs allow."""
    line: list[int] = []
    delays: list[int] = []
    held = []  # the bikes during each minute
    times = [time for time in takes + returns if time <= end]
    for now in range(end + (slip != _NOT_AT_END)):
        events = ["return"] * (now in returns) + ["take"] * (now in takes)
        for event in reversed(events) if slip == _TAKE_FIRST else events:
            if event == "take":
                bikes -= bikes > 0 or slip == _OWED
            elif bikes < docks or slip != _RIDES_ON:
                line.append(now)
            if line and bikes < docks:
                bikes += 1
                delays.append(now - line.pop(-1 if slip == _LAST_FIRST else 0))
            note(now, event, bikes=bikes, riders_waiting=len(line), delays=delays)
        held.append(bikes)
    first = min(times, default=end) if slip == _UNSET else 0
    held = held[first : max(times, default=0) if slip == _NO_LAST else end]
    delays += [end - came for came in line if slip == _STILL_WAITING]
    delays = [delay for delay in delays if delay or slip != _NO_ZEROS]
    length = 1 if slip == _MINUTES else end
    return (
        held.count(0) / length,
        held.count(docks) / length,
        fmean(delays or [nan if slip == _AS_NAN else 0]),
    )


def _mornings(rng: Random, size: int) -> tuple[Any, ...]:
    docks = rng.randint(1, 2 + size // 5)
    takes, returns = (moments(rng, rng.randint(size // 2, size + 1), 2) for _ in range(2))
    return docks, rng.randint(0, docks), takes, returns, rng.randint(size + 1, 2 * size + 5)


#: Inputs that reach the rules which random ones seldom do.
_RARE = [(1, 1, [2], [1, 2], 3)]


@exercise("2.5")
def the_bike_docks(dock_report: Any) -> None:
    rules = _TAKE_FIRST, _RIDES_ON, _OWED, _LAST_FIRST, _NOT_AT_END
    scores = _NO_ZEROS, _UNSET, _NO_LAST, _MINUTES, _STILL_WAITING, _AS_NAN
    compare(
        dock_report,
        _report,
        _mornings,
        examples=[(2, 1, [2, 3, 5, 14, 16], [5, 7, 8, 10, 23], 20), (1, 1, [4], [2], 4), *_RARE],
        mistakes=slips(_report, *rules, *scores),
        hint="Print the clock, the bikes and the line after each event.",
    )
