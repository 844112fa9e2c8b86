"""The check for chapter 20's build-it problem, a validation."""

from collections.abc import Iterable
from itertools import accumulate, repeat
from math import inf
from random import Random
from statistics import fmean
from typing import Any

from desim import Estimate
from desim.workbook.checks import compare, exercise, note

from ._common import coded_slips

Day = list[tuple[int, int | None]]


def _clinic(
    arrivals: list[int], chairs: int, visits: Iterable[int], room: int, slip: str = ""
) -> Day:
    """A day's sheet, with each person's fate settled on arrival."""
    free = [-1] * chairs
    day: Day = []
    for now, minutes in zip(arrivals, visits, strict=False):
        seen_by = now - 0.5 if slip == "arrival first" else now
        waiting = sum(seen is not None and seen > seen_by for _, seen in day)
        waiting += chairs if slip == "chairs count" else 0
        waiting -= slip == "one more"
        if min(free) > seen_by and waiting >= (inf if slip == "all stay" else room):
            day.append((now, None))
        else:
            start = max(now, min(free))
            free[free.index(min(free))] = start + minutes
            day.append((now, start))
    return day


def _mean_delay(day: Day, slip: str) -> float:
    delays = [seen - arrived for arrived, seen in day if seen is not None]
    return sum(delays) / len(day) if slip == "zero delay" else fmean(delays)


def _validate(
    days: list[Day], chairs: int, minutes: int, room: int, margin: float, slip: str = ""
) -> tuple[float, float, str]:
    errors = []
    for number, day in enumerate(days):
        arrivals = [arrived for arrived, seen in day if seen is not None or slip != "seen only"]
        if day:
            model = _clinic(arrivals, chairs, repeat(minutes), room, slip)
            error = _mean_delay(model, slip) - _mean_delay(day, slip)
            errors.append(-error if slip == "reversed" else error)
            note(number, "day", the_model_sees_them_at=[seen for _, seen in model], error=error)
        elif slip == "empty days":
            errors.append(0)
    found = Estimate(errors, quiet=True)
    half = 1.96 * found.se if slip == "normal" else found.half_width
    nearest, furthest = abs(found.mean) - half, abs(found.mean) + half
    verdict = "pass" if furthest < margin else "fail" if nearest > margin else "more days"
    verdict = {
        "mean only": "pass" if abs(found.mean) < margin else "fail",
        "significance": "fail" if nearest > 0 else "pass",
        "no third": verdict.replace("more days", "fail"),
    }.get(slip, verdict)
    return found.mean, half, verdict


def _sheets(rng: Random, size: int) -> tuple[Any, ...]:
    chairs, room = rng.randint(1, 3), rng.choice([0, 1, 1, 2, 3])
    minutes = rng.randint(2, 3) * chairs + 1
    really = max(2, minutes + rng.choice([-3, -2, 0, 0, 2, 4]))
    days: list[Day] = []
    for _ in range(2 + size // 2):
        gaps = [rng.randint(1, 3) for _ in range(rng.randint(1 + size // 2, 2 + size))]
        arrivals = list(accumulate(gaps, initial=rng.randint(0, 2)))
        days.append(
            _clinic(arrivals, chairs, [really + rng.randint(-1, 1) for _ in arrivals], room)
        )
    if rng.random() < 0.25:
        days.insert(rng.randint(0, len(days)), [])
    return days, chairs, minutes, room, rng.choice([0.23, 0.47, 1.03, 1.97])


@exercise("20.5")
def a_validation(validate: Any) -> None:
    slips = {
        "reversed": "The error is the sheet's minus the model's. Subtract the other way.",
        "seen only": "The model gets only those who were seen. Give it all the arrivals.",
        "zero delay": "People who walk out are counted with a delay of zero.",
        "all stay": "Nobody walks out of your model.",
        "one more": "Someone who finds exactly `room` people waiting should walk out.",
        "chairs count": "People in the chairs are counted as waiting.",
        "arrival first": "An arrival comes before a visit that ends at that instant. See rule 3.",
        "empty days": "A day with nobody is counted as an error of zero.",
        "normal": "The half-width uses 1.96. With so few days it needs Student's t.",
        "mean only": "The verdict looks only at the mean error, not at its interval.",
        "significance": "The verdict asks whether the interval holds zero. Use the margin.",
        "no third": 'An interval that straddles a margin means "more days".',
    }
    worked = [[(0, 0), (1, 2), (2, None), (4, 7)], [], [(5, 5), (7, 10)], [(3, 3), (4, 5)]]
    compare(
        validate,
        _validate,
        _sheets,
        examples=[(worked, 1, 4, 1, 2)],
        mistakes=coded_slips(_validate, slips),
        hint="If only the verdict differs, hold both ends of the interval against both margins. "
        "Otherwise print each day's error. The table's first column is the day, counted from 0.",
        largest=12,
    )
