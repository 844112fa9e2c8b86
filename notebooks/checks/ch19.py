"""Checks for chapter 19, input modeling."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import wraps
from itertools import accumulate
from random import Random
from statistics import fmean, median
from typing import Any

from desim.workbook.checks import compare, exercise, expect, note, require_function

from ._common import coded_slips

Record = tuple[int, int | None, bool]


@dataclass(frozen=True, repr=False)
class _Curve:
    """A function to give to an answer. It prints as code that the student can paste."""

    scale: float
    power: int = 1

    def __call__(self, x: Any) -> Any:
        return self.scale * x**self.power

    def __repr__(self) -> str:
        return f"lambda x: {self.scale} * x" + f"**{self.power}" * (self.power > 1)


def _largest_gap(values: list[float], cdf: _Curve, slip: str = "") -> float:
    heights: list[float] = [cdf(x) for x in (values if slip == "unsorted" else sorted(values))]
    ends = {"top": [1.0], "foot": [0.0], "middle": [0.5]}.get(slip, [0.0, 1.0])
    return max(abs((i + end) / len(values) - h) for i, h in enumerate(heights) for end in ends)


@exercise("19.1")
def the_largest_gap(ks_distance: Any) -> None:
    def inputs(rng: Random, size: int) -> tuple[Any, ...]:
        curve = rng.choice([_Curve(0.1), _Curve(0.01, 2)])
        return [rng.randint(1, 19) / 2 for _ in range(size)], curve

    one_side = "Each step has a top and a foot. Measure the gap at both."
    slips = {
        "unsorted": "The staircase climbs through the values in increasing order. Sort them first.",
        "top": f"{one_side} You used the top.",
        "foot": f"{one_side} You used the foot.",
        "middle": f"{one_side} You used the middle.",
    }
    compare(
        ks_distance,
        _largest_gap,
        inputs,
        mistakes=coded_slips(_largest_gap, slips),
        hint="Sort the values, and compare cdf(x) with the top and the foot of each step.",
    )


def _rates(days: list[list[int]], width: int, slip: str = "") -> Any:
    averages: dict[str, Any] = {"sum": sum, "median": median, "first": lambda counts: counts[0]}
    rates = [averages.get(slip, fmean)(counts) for counts in zip(*days, strict=True)]
    rates = rates if slip == "count" else [rate / width for rate in rates]
    step, first = 1 if slip == "slot" else width, width * (slip == "end")
    return rates if slip == "list" else {first + step * i: rate for i, rate in enumerate(rates)}


@exercise("19.2")
def a_rate_from_counts(rate_table: Any) -> None:
    def inputs(rng: Random, size: int) -> tuple[Any, ...]:
        slots = rng.randint(1, 1 + size)
        days = [[rng.randint(0, 40) for _ in range(slots)] for _ in range(rng.randint(1, 5))]
        return days, rng.choice([2, 4, 5, 15])

    require_function(rate_table)

    @wraps(rate_table)
    def without_closing_zero(days: list[list[int]], width: int) -> Any:
        """A last entry that stops the arrivals is a fair addition."""
        close, table = len(days[0]) * width, rate_table(days, width)
        if isinstance(table, Mapping) and 0 in table:
            return {start: rate for start, rate in table.items() if start != close or rate}
        return table

    slips = {
        "count": "That is arrivals per slot. A rate is per minute.",
        "sum": "That adds the days up. Average them.",
        "median": "That is the median count. A rate is a mean, so that the totals come out right.",
        "first": "That uses only the first day.",
        "slot": "A slot's key is the minute at which it starts, and not its number.",
        "end": "A slot's key is the minute at which it starts, counting from 0.",
        "list": "Return a dict of {starting minute: rate}.",
    }
    compare(
        without_closing_zero,
        _rates,
        inputs,
        examples=[([[10, 40], [20, 20]], 30)],
        mistakes=coded_slips(_rates, slips),
        hint="Average each slot's count over the days, and divide by its width.",
        largest=8,
    )


def _sent_away(gaps: list[int], lengths: list[float], beds: int, slip: str = "") -> float:
    free_from, sent = [0.0] * (beds + (slip == "bed")), 0
    for number, (now, length) in enumerate(zip(accumulate(gaps), lengths, strict=True), 1):
        if min(free_from) > now:
            sent += 1
            note(now, f"patient {number} is sent away")
        else:
            leaves = math.inf if slip == "stay" else now + length
            free_from[free_from.index(min(free_from))] = leaves
            note(now, f"patient {number} is admitted", until=leaves)
    return sent / {"count": 1, "admitted": len(gaps) - sent}.get(slip, len(gaps))


@exercise("19.3")
def no_waiting_list(share_sent_away: Any) -> None:
    def inputs(rng: Random, size: int) -> tuple[Any, ...]:
        lengths = [rng.randint(0, 8) + rng.choice([0.25, 0.5, 0.75]) for _ in range(size)]
        return [rng.randint(1, 3) for _ in range(size)], lengths, rng.randint(1, 3)

    slips = {
        "count": "That is the number sent away. Divide by the number who came.",
        "admitted": "That divides by those admitted. Count everyone who came.",
        "bed": "That is one bed too many. Admit only while a bed is free.",
        "stay": "Nobody ever leaves your ward. A discharge frees a bed.",
    }
    compare(
        share_sent_away,
        _sent_away,
        inputs,
        mistakes=coded_slips(_sent_away, slips),
        hint="A patient who is sent away takes no bed, and nobody else gets her length.",
    )


def _seal_fit(records: list[Record], today: int, slip: str = "") -> tuple[float, float, float]:
    ages, failures = [], []
    for installed, ended, failed in records:
        if (slip == "running" and ended is None) or (slip == "failures" and not failed):
            continue
        ages.append((ended or today) - installed * (slip != "clock"))
        if failed or slip == "all" or (slip == "removed" and ended):
            failures.append(ages[-1])
    r, logs = len(failures), sum(map(math.log, failures))

    def mean_power(k: float) -> float:
        return sum(math.pow(age, k) for age in ages) / r

    # With the best scale put in, the terms (t/s)^k always add up to r.
    shapes = [tenths / 10 for tenths in range(5, 50 if slip == "short" else 51)]
    shape = max(shapes, key=lambda k: r * math.log(k / mean_power(k)) + k * logs)
    scale, left = mean_power(shape) ** (1 / shape), 0.1 if slip == "ninety" else 0.9
    return shape, scale, scale * math.log(1 / left) ** (1 / shape)


def _seals(rng: Random, size: int) -> tuple[list[Record], int]:
    shape, today = rng.choice([0.4, 1, 2, 4]), rng.randint(30, 50)
    first = rng.randint(0, 9)
    records: list[Record] = [(first, first + rng.randint(1, 20), True)]
    for _ in range(size):
        installed = rng.randint(0, 25)
        ended = installed + math.ceil(rng.weibullvariate(20, shape))
        running = ended > today
        records.append((installed, None if running else ended, not running and rng.random() < 0.7))
    rng.shuffle(records)
    return records, today


@exercise("19.5")
def when_to_change_the_seals(fit_seals: Any) -> None:
    slips = {
        "running": "You left out the seals that are still running. Their ages run to today.",
        "failures": "You used only the failures. A good seal is evidence of a long life.",
        "all": "You counted every seal as a failure.",
        "removed": "A seal that was taken out while still good has not failed.",
        "clock": "A seal's age is the time since it was installed.",
        "short": "Your shapes stop short of 5.0.",
        "ninety": "That is the age by which 90% have failed.",
    }
    compare(
        fit_seals,
        _seal_fit,
        _seals,
        examples=[([(0, 10, True), (2, 22, True), (5, 20, False), (6, None, False)], 36)],
        mistakes=coded_slips(_seal_fit, slips),
        hint="Print the ages, and your scale and log-likelihood at shape 1, for the example.",
        cases=80,
        largest=12,
    )


def _log_likelihood(values: list[int], mean: float, slip: str = "") -> float:
    mean = 1 / mean if slip == "rate" else mean
    constants = {"none": 0, "once": 1}.get(slip, len(values))
    total = -sum(values) / mean - constants * math.log(mean)
    others = {"mean": total / len(values), "sign": -total, "ten": total / math.log(10)}
    return others.get(slip, total)


@exercise("19.11")
def score_a_candidate(log_likelihood: Any) -> None:
    def inputs(rng: Random, size: int) -> tuple[Any, ...]:
        return [rng.randint(1, 12) for _ in range(size)], rng.choice([2, 4, 5, 8])

    slips = {
        "rate": "You took the mean for a rate.",
        "none": "The density is also divided by the mean, which adds a term to its log.",
        "once": "The log of the mean comes in once for each value.",
        "mean": "Add the logs, and do not average them.",
        "sign": "The sign is reversed: the log of a small density is negative.",
        "ten": "Use natural logs, with math.log.",
    }
    mistakes = coded_slips(_log_likelihood, slips)
    hint = "Take the log of the density at each value, and add."
    compare(log_likelihood, _log_likelihood, inputs, mistakes=mistakes, hint=hint, largest=10)


def _pairs(values: list[int], quantile: _Curve, slip: str = "") -> list[tuple[float, float]]:
    n, within = len(values), {"foot": 0, "top": 1}.get(slip, 0.5)
    model = [quantile(rank / n + within / n) for rank in range(n)]
    sides: list[Any] = [model, values if slip == "unsorted" else sorted(values)]
    return list(zip(*(sides[::-1] if slip == "swapped" else sides), strict=True))


@exercise("19.12")
def make_the_pairs(qq_pairs: Any) -> None:
    def inputs(rng: Random, size: int) -> tuple[Any, ...]:
        return [rng.randint(1, 20) for _ in range(size)], _Curve(24, rng.randint(1, 2))

    slips = {
        "unsorted": "Sort the values, so that the smallest meets the smallest quantile.",
        "foot": "That is the start of each slice. Use its middle.",
        "top": "That is the end of each slice. Use its middle.",
        "swapped": "The model's value comes first in each pair.",
    }
    hint = "The value at position i of the sorted list has i whole slices below it."
    compare(qq_pairs, _pairs, inputs, mistakes=coded_slips(_pairs, slips), hint=hint, largest=10)


@exercise("19.13")
def two_orders(alternating: Any, bunched: Any) -> None:
    hint = "A patient who waits also leaves later, and passes on the delay to the next."
    for what, answer, right in [("alternating", alternating, 6), ("bunched", bunched, 18)]:
        mistakes = {
            "That is the mean delay. Give the total.": right / 6,
            "That includes the stays. A delay ends when the patient gets the bed.": right + 18,
        }
        expect(answer, right, mistakes, what=f"Your total for the {what} order", otherwise=hint)
