"""Checks for chapter 28, input uncertainty."""

from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, expect, note

from ._common import coded_slips

Weeks = list[list[tuple[int, int]]]


@exercise("28.11")
def missing_claim(left_out: Any) -> None:
    right = 0.995**200
    mistakes = {
        "That is the chance that it is in the resample.": 1 - right,
        "That is the chance that one pick misses it. There are 200 picks.": 0.995,
        "That is a percentage. Give a share from 0 to 1.": 100 * right,
    }
    hint = "Start with the chance that a single pick misses it."
    expect(left_out, right, mistakes, tolerance=0.0035, what="left_out", otherwise=hint)


@exercise("28.12")
def data_budget(amounts_needed: Any) -> None:
    mistakes = {
        "That is how many more. Give the number in all.": 1000,
        "That leaves no room for the doubt that the counts cause.": 200 * 144 / 49,
        "SDs do not add, but variances do.": 200 * 36,
        "More amounts do not shrink the counts' share of the variance.": 200 * 169 / 49,
    }
    hint = "The amounts' variance is 144 with 200 of them, and 72 with 400."
    expect(amounts_needed, 1200, mistakes, tolerance=1, what="amounts_needed", otherwise=hint)


@exercise("28.13")
def five_callers(still_willing: Any) -> None:
    mistakes = {
        "That counts the caller who was answered at minute 2 as holding to the end.": 3 / 5,
        "That counts the caller who was answered at minute 2 as hanging up.": 2 / 5,
        "That leaves out the caller who was answered at minute 2, who did outlast minute 1.": 1 / 2,
        "That is the share who would have hung up by then.": 7 / 15,
        "That is a percentage. Give a share from 0 to 1.": 800 / 15,
        "That is the factor for minute 3 alone. Multiply it by the one for minute 1.": 2 / 3,
    }
    hint = "At each hang-up, how many were still holding?"
    expect(still_willing, 8 / 15, mistakes, tolerance=0.004, what="still_willing", otherwise=hint)


def _willing(held: list[int], hung_up: list[bool], minutes: float, slip: str = "") -> float:
    """Each caller starts with an equal share. One who is answered passes it to those behind."""
    calls = list(zip(held, hung_up, strict=True))
    calls.sort(key=lambda call: (call[0], call[1] == (slip == "tie")))
    if slip == "dropped":
        calls = [call for call in calls if call[1]]
    share, each = 1.0, 1 / max(len(calls), 1)
    for place, (time, gave_up) in enumerate(calls, 1):
        if time > minutes or (time == minutes and slip == "at"):
            break
        if gave_up or slip == "exact":
            share -= each
        elif place < len(calls) and slip != "forever":
            each += each / (len(calls) - place)
    return round(share, 12)


def _calls(rng: Random, size: int) -> tuple[list[int], list[bool], float]:
    held = [rng.randint(1, 2 + size // 3) for _ in range(size + 1)]
    return held, [rng.random() < 0.55 for _ in held], rng.randint(1, 2 * max(held)) / 2


@exercise("28.1")
def tied_calls(share_willing: Any) -> None:
    slips = {
        "tie": "In a tie you remove the answered callers first. They count as still holding.",
        "at": "Someone who hangs up at exactly `minutes` did not hold for more than that.",
        "dropped": "You leave out the answered callers. They count until they are answered.",
        "exact": "You treat the answered callers as hanging up.",
        "forever": "You keep the answered callers among those holding after they have gone.",
    }
    compare(
        share_willing,
        _willing,
        _calls,
        examples=[([2, 1, 2, 3], [False, True, True, True], 2), ([2], [False], 2)],
        mistakes=coded_slips(_willing, slips),
        hint="For each time up to `minutes`, print how many hang up and how many are holding.",
    )


def _flights(days: list[tuple[int, int]], size: int, season: int, slip: str) -> int:
    water, landings = size, [-1]
    for day, (rain, use) in enumerate(days):
        water = size if day in landings else water
        room = {"spill": size + use, "no spill": water + rain}.get(slip, size)
        water = max(min(water + rain, room) - use, 0)
        quarter = size // 4 if slip == "floor" else size / 4
        is_low = water <= quarter if slip == "quarter" else water < quarter
        orders = is_low and (landings[-1] <= day or slip == "twice")
        if orders:
            landings.append(day + {"early": 1, "late": 3}.get(slip, 2))
        note(day, "she orders a flight" if orders else "evening", season=season, water=water)
    return sum(slip != "landed" or day < len(days) for day in landings[1:])


def _hut(weeks: Weeks, seasons: list[list[int]], size: int, slip: str = "") -> Any:
    flights = []
    for number, season in enumerate(seasons):
        parts = [weeks[week] for week in season]
        parts = parts if slip == "reset" else [sum(parts, [])]
        flights.append(sum(_flights(days, size, number, slip) for days in parts))
    kept = list(flights) if slip == "unsorted" else sorted(flights)
    while len(flights) - len(kept) < 2 * (len(flights) // 10) and slip != "range":
        kept = kept[1:-1]
    return sorted(flights) if slip == "sorted" else flights, (kept[0], kept[-1])


def _log(rng: Random, size: int) -> tuple[Weeks, list[list[int]], int]:
    weeks = []
    for _ in range(rng.randint(1, 2 + size // 6)):
        rains, length = (
            rng.choice([[0], [0, 10, 30], [0, 40, 80]]),
            rng.randint(1, min(2 + size, 7)),
        )
        weeks.append([(rng.choice(rains), 10 * rng.randint(0, 6)) for _ in range(length)])
    numbers, longest = range(len(weeks)), 2 + size // 4
    count = rng.randint(1, size) if size < 9 else rng.choice([9, 10, 11, 19, 20, size])
    seasons = [rng.choices(numbers, k=rng.randint(1, longest)) for _ in range(count)]
    return weeks, seasons, rng.choice([40, 80, 90, 120])


@exercise("28.3")
def mountain_hut(hut_flights: Any) -> None:
    slips = {
        "spill": "The rain overflows before the day's use is taken out, not after.",
        "no spill": "Your tank holds more than its size. Rain that does not fit is lost.",
        "floor": "You round a quarter of the tank down. It need not be a whole number of liters.",
        "quarter": "A tank that is exactly a quarter full is not below a quarter.",
        "twice": "She orders again while a flight is already on order.",
        "early": "Your flights come a day early. They come on the day after tomorrow.",
        "late": "Your flights come a day late. They come on the morning of the day after tomorrow.",
        "landed": "You count the flights that land. Count them when they are ordered.",
        "reset": "You start each week with a full tank. Only a season starts full.",
        "range": "The flights are right. Drop n // 10 from each end for the interval.",
        "unsorted": "The flights are right. Sort them before you take the interval.",
        "sorted": "Return the flights in the order of the seasons. Sort only a copy.",
    }
    compare(
        hut_flights,
        _hut,
        _log,
        examples=[
            ([[(0, 50), (0, 30)], [(40, 10), (0, 60)]], [[0, 0, 1], [1, 0], [1]], 100),
            ([[(0, 20), (0, 18)]], [[0]], 50),
        ],
        mistakes=coded_slips(_hut, slips),
        hint="If a season's count differs, print its water each evening. "
        "If none does, sort the counts and find the interval by hand.",
        cases=100,
        largest=22,
    )
