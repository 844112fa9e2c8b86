"""The checks of the steps of chapter 21's study."""

from itertools import pairwise
from math import inf
from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, expect, note

from ._common import slips

_STARTS = "A gap belongs to the hour in which it ends, and not the one in which it begins."
_BREAKS = "A gap of over 60 minutes is a break in the watching. Skip it."
_SHORT = "Leave out an hour whose gaps add up to less than 15 minutes."
_MEAN_GAP = "That is the mean gap. The rate is the number of gaps divided by their sum."
_PER_HOUR = "That is the rate for an hour. Give it for a minute."


def _rates(arrivals_by_day: list[list[int]], slip: str = "") -> dict[int, float]:
    gaps: dict[int, list[int]] = {}
    for before, time in (pair for times in arrivals_by_day for pair in pairwise(times)):
        if time - before <= 60 or slip == _BREAKS:
            gaps.setdefault((before if slip == _STARTS else time) // 60, []).append(time - before)
    rates = {h: len(g) / sum(g) for h, g in gaps.items() if sum(g) >= 15 or slip == _SHORT}
    if slip == _MEAN_GAP:
        return {hour: 1 / rate for hour, rate in rates.items()}
    return {hour: rate * (60 if slip == _PER_HOUR else 1) for hour, rate in rates.items()}


def _arrivals(rng: Random, size: int) -> tuple[list[list[int]]]:
    def day() -> list[int]:
        return sorted(rng.sample(range(480, 600 + 12 * size), rng.randint(2, 2 + size)))

    return ([day() for _ in range(rng.randint(1, 1 + size // 4))],)


@exercise("21.16")
def arrival_rates(rates_by_hour: Any) -> None:
    compare(
        rates_by_hour,
        _rates,
        _arrivals,
        examples=[([[480, 490, 500, 545]],), ([[480, 495, 555, 616, 630]],)],
        mistakes=slips(_rates, _STARTS, _BREAKS, _SHORT, _MEAN_GAP, _PER_HOUR),
        hint="List the gaps of each hour by hand. No gap runs from one day to the next.",
        largest=12,
    )


_PATIENT = "Your customers never give up."
_NO_START = "When more servers come on duty, those who are waiting should start at once."
_FIRST_ONLY = "The number of servers never changes after the first hour."

Customer = tuple[float, float, float]


def _day(customers: list[Customer], roster: dict[int, int], slip: str = "") -> list[float | None]:
    """In order of arrival, each customer looks for the first moment with a server to spare."""
    changes = sorted(roster.items())[: 1 if slip == _FIRST_ONLY else None]
    delays: list[float | None] = []
    ends: list[float] = []
    latest = 0.0
    for number, (arrival, service, patience) in enumerate(customers, 1):
        moments = [max(arrival, latest), *ends, *(later for later, _, _ in customers)]
        moments += [60 * hour for hour, _ in changes if slip != _NO_START]
        start = min(
            now
            for now in moments
            if now >= moments[0]
            and sum(end > now for end in ends) < [n for h, n in changes if 60 * h <= now][-1]
        )
        if start - arrival > patience and slip != _PATIENT:
            note(arrival + patience, f"customer {number} gives up")
            delays.append(None)
        else:
            note(start, f"customer {number} starts", delay=start - arrival, until=start + service)
            delays.append(start - arrival)
            ends.append(start + service)
            latest = start
    return delays


def _days(rng: Random, size: int) -> tuple[list[Customer], dict[int, int]]:
    """Arrivals and patience have fractions of their own, so that no tie can matter."""
    roster = {hour: rng.randint(1, 3) for hour in rng.choice([(8, 9), (8, 9, 10), (8, 10)])}
    while True:
        times = sorted(rng.sample(range(540 - 4 * size, 545 + 7 * size), size + 1))
        customers: list[Customer] = [
            (time + 0.5, rng.randint(5, 40), rng.choice([inf, *[rng.randint(0, 25) + 0.25] * 3]))
            for time in times
        ]
        starts = zip(customers, _day(customers, roster), strict=True)
        if all((c[0] + delay + c[1]) % 60 for c, delay in starts if delay is not None):
            return customers, roster


@exercise("21.17")
def the_model(run_day: Any) -> None:
    compare(
        run_day,
        _day,
        _days,
        examples=[([(530, 20, 5), (532, 4, 3), (534, 6, 30)], {8: 1, 9: 2})],
        mistakes=slips(_day, _PATIENT, _NO_START, _FIRST_ONLY),
        hint="After each event, can more than one service start? May any, if a server has left?",
        largest=14,
    )


@exercise("21.18")
def hours_or_days(one_long_day: Any, four_short_days: Any) -> None:
    root = "That is the square of e. Take its root."
    expect(one_long_day, 0.2121, {root: 0.045}, tolerance=0.003, what="e for one day")
    mistakes = {root: 0.015, "n counts the customers of all four days.": 0.1732}
    expect(four_short_days, 0.1225, mistakes, tolerance=0.003, what="e for four days")
