"""Checks for chapter 18, output analysis."""

import math
import warnings
from functools import partial
from random import Random
from statistics import fmean, pvariance
from typing import Any

from desim import Estimate
from desim.support.cautions import ModelWarning
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import coded_slips, letters


@exercise("18.11")
def which_kind(steady_state: Any) -> None:
    given = letters(steady_state)
    terminating = {
        "A": "In A the real bank starts empty too, so the start is part of the truth.",
        "C": "C asks about the first 30 days, from the capital that the fund really starts with.",
        "D": "In D the run is long, but the real bank starts empty every morning.",
    }
    for letter in sorted(given & set(terminating)):
        raise Wrong(terminating[letter])
    if given != {"B", "E"}:
        raise Wrong("In a study that you left out, the real system has long forgotten its start.")


def _batch_means(values: list[Any], batches: int, slip: str = "") -> list[float]:
    size = len(values) // batches
    kept = values[: size * batches] if slip == "end" else values[len(values) - size * batches :]
    if slip == "dealt":
        return [fmean(kept[number::batches]) for number in range(batches)]
    return [fmean(kept[number * size : (number + 1) * size]) for number in range(batches)]


def _series(rng: Random, size: int) -> tuple[Any, ...]:
    batches = rng.randint(2, 4)
    return [rng.randint(0, 9) for _ in range(batches + size)], batches


_DEALT = "The values are dealt out in turn. A batch is a stretch of consecutive ones."


@exercise("18.12")
def cut_it_up(means_of_batches: Any) -> None:
    compare(
        means_of_batches,
        _batch_means,
        _series,
        examples=[([1, 2], 2)],
        mistakes={
            "What is left over comes off the end, not the start.": partial(
                _batch_means, slip="end"
            ),
            _DEALT: partial(_batch_means, slip="dealt"),
        },
        hint="Print the index at which each batch begins.",
        cases=60,
    )


@exercise("18.13")
def what_is_pairing_worth(sd_of_difference: Any, unpaired_runs: Any) -> None:
    expect(
        sd_of_difference,
        math.sqrt(0.8),
        {
            "That is the variance.": 0.8,
            "That is without pairing.": math.sqrt(8),
            "The formula takes the covariance, not the correlation.": math.sqrt(6.2),
            "The formula has 2 times the covariance.": math.sqrt(4.4),
            "That is for a sum. For a difference the covariance is subtracted.": math.sqrt(15.2),
        },
        tolerance=0.005,
        what="sd_of_difference",
        otherwise="Work with variances, and take the square root last.",
    )
    expect(
        unpaired_runs,
        10,
        {
            "That is the ratio of the standard deviations. Runs go with its square.": 10**0.5,
            "Both designs add their variance to an unpaired difference.": 5,
            "That counts the runs of both designs. Give the number for each.": 20,
        },
        tolerance=0.15,  # admits working from the rounded standard deviation
        what="unpaired_runs",
        otherwise="Find the variance of a difference when the covariance is zero.",
    )


@exercise("18.1")
def budget_the_runs(runs_needed: Any) -> None:
    shrink = 0.45 / (0.02 * 6.0)
    absolute = "That aims at ± 0.02 minutes. Relative precision is a share of the mean."
    if isinstance(runs_needed, int | float) and abs(runs_needed / 50_625 - 1) < 0.04:
        raise Wrong(absolute)
    expect(
        runs_needed,
        100 * shrink**2,
        {
            "A half-width shrinks like 1/√n, not like 1/n.": 100 * shrink,
            "That is how many more are needed. Count the pilot's too.": 100 * shrink**2 - 100,
            "That is the factor by which the runs must grow. How many runs is it?": shrink**2,
        },
        tolerance=45,  # admits 1.96 in place of t, and rounding to 1,400
        what="runs_needed",
        otherwise="Find the half-width that you want, in minutes, and compare it with 0.45.",
    )


def _late_share(
    responses: list[float], limit: float, warmup: int, batches: int, slip: str = ""
) -> Estimate:
    kept = responses if slip == "warm-up" else responses[warmup:]
    late = [float(r >= limit if slip == "at limit" else r > limit) for r in kept]
    values = {
        "response": kept,
        "on time": [1 - flag for flag in late],
        "percent": [100 * flag for flag in late],
    }.get(slip, late)
    return Estimate(values if slip == "naive" else _batch_means(values, batches, slip), quiet=True)


def _interval(
    late_share: Any, responses: list[float], limit: float, warmup: int, batches: int
) -> dict[str, float]:
    found = late_share(responses, limit, warmup, batches)
    if not isinstance(found, Estimate):
        raise Wrong(f"Return an Estimate, so that there is an interval. I got {found!r:.60}.")
    return {"share": found.mean, "values": found.count, "standard error": found.se}


def _runs(rng: Random, size: int) -> tuple[Any, ...]:
    warmup, batches = rng.randint(0, 4), rng.randint(2, 4)
    responses = [rng.randint(1, 9) for _ in range(warmup + batches * (1 + size))]
    return responses, rng.randint(3, 7), warmup, batches


@exercise("18.2")
def late_results(late_share: Any) -> None:
    require_function(late_share)
    slips = {
        "warm-up": "The warm-up is still in it. Drop it first.",
        "on time": "That is the share that are on time.",
        "percent": "That is a percentage. Give a share from 0 to 1.",
        "response": "That is the mean response. Ask of each whether it is late.",
        "at limit": "A response of exactly `limit` is not longer than it.",
        "naive": "The share is right, but the interval treats the specimens as independent.",
        "dealt": _DEALT,
    }
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # these runs are tiny
        compare(
            late_share,
            _late_share,
            _runs,
            through=_interval,
            mistakes=coded_slips(_late_share, slips),
            hint="Compare each response with the limit first, and make batches afterward.",
            cases=80,
            largest=8,
        )


def _standby(gaps: list[float], services: list[float], wake: float, slip: str = "") -> list[float]:
    now = free = 0.0
    responses = []
    for number, (gap, service) in enumerate(zip(gaps, services, strict=True)):
        now += gap
        start = now + wake if now > free else free
        start = {
            "always": max(now, free) + wake,
            "never": max(now, free),
            "at least": max(now + wake, free),
            "awake at first": start if number else now,
        }.get(slip, start)
        note(now, f"specimen {number} arrives", free_at=free, starts=start, ends=start + service)
        free = start + service
        responses.append(start - now if slip == "delay" else free - now)
    return responses


def _specimens(rng: Random, size: int) -> tuple[Any, ...]:
    while True:
        gaps = [rng.randint(1, 12) / 2 for _ in range(size)]
        services, wake = [rng.randint(1, 12) / 4 for _ in gaps], rng.choice([0, 0.5, 1, 2])
        if all(r != gap for r, gap in zip(_standby(gaps, services, wake), gaps[1:], strict=False)):
            return gaps, services, wake


@exercise("18.3")
def standby_mode(with_standby: Any) -> None:
    slips = {
        "always": "Only a specimen that finds the analyzer idle has to wake it.",
        "never": "The analyzer never needs waking.",
        "at least": "A specimen that finds the analyzer nearly done waits for a wake-up too.",
        "awake at first": "The analyzer starts on standby, so the first specimen must wake it.",
        "delay": "Those are the delays. A response includes the test.",
    }
    compare(
        with_standby,
        _standby,
        _specimens,
        mistakes=coded_slips(_standby, slips),
        hint="Is any of the previous response left when this specimen arrives?",
        largest=12,
    )


History = list[tuple[float, int]]


def _hourly(changes: History, hours: int, slip: str = "") -> list[float]:
    """Each hour's time average, from the count in each of its four quarters."""
    counts, quarters = dict(changes), [0]
    for quarter in range(4 * hours):
        quarters.append(counts.get(quarter / 4, quarters[-1]))
    width = 1 if slip == "sampled" else 4
    return [fmean(quarters[1 + 4 * hour :][:width]) for hour in range(hours)]


def _scores(values: list[float], slip: str = "") -> list[float]:
    rests = [values[cut:] for cut in range(len(values) // 2 + (slip != "half left out"))]
    if slip == "overall mean":
        mean = fmean(values)
        return [sum((value - mean) ** 2 for value in rest) / len(rest) ** 2 for rest in rests]
    return [pvariance(rest) / (1 if slip == "variance" else len(rest)) for rest in rests]


def _long_run(changes: History, hours: int, batches: int, slip: str = "") -> Any:
    values = _hourly(changes, hours, slip)
    scores = _scores(values, slip)
    for hour, value in enumerate(values):
        score = {"score_of_cutting_here": round(scores[hour], 5)} if hour < len(scores) else {}
        note(hour, "hour begins", its_average=value, **score)
    cut = min(range(slip == "from one", len(scores)), key=lambda cut: scores[cut])
    if cut == hours // 2 and slip != "never refuses":
        return "too short"
    dropped = cut + (0 if slip in ("cut only", "end") else (hours - cut) % batches)
    means = values[dropped:] if slip == "naive" else _batch_means(values[cut:], batches, slip)
    found = Estimate(means, quiet=True)
    return dropped, found.mean, 1.96 * found.se if slip == "normal" else found.half_width


def _histories(rng: Random, size: int) -> tuple[Any, ...]:
    while True:
        batches = rng.randint(2, 3 + size // 8)
        hours, settled = 2 * batches + size, rng.uniform(0, 0.6)
        ticks = [0, *sorted(rng.sample(range(1, 4 * hours), rng.randint(hours // 2, 2 * hours)))]
        changes = [(k / 4, rng.randint(0, 5) + 6 * (k < 4 * hours * settled**2)) for k in ticks]
        best, second, *_ = sorted(_scores(_hourly(changes, hours)))
        if second - best > 1e-6:
            return changes, hours, batches


@exercise("18.5")
def an_interval_from_one_long_run(long_run: Any) -> None:
    slips = {
        "sampled": "An hour's value is the count as it begins, not its time average.",
        "variance": "The score is divided by how many remain, not by the square of that.",
        "overall mean": "Distances are from the whole run's mean. Use the mean of what remains.",
        "from one": "The cut 0 is never tried.",
        "end": "The leftover hours come off the end, not the start. See rule 5.",
        "naive": "The interval is from the hourly values, not from the batch means.",
        "half left out": "The cut `hours // 2` is never tried.",
        "never refuses": 'A best cut of `hours // 2` should give "too short".',
        "cut only": "`dropped` leaves out the hours that go to make the batches equal.",
        "normal": "The half-width uses 1.96. With so few batches it needs Student's t.",
        "dealt": _DEALT,
    }
    worked = [(0, 9), (0.5, 7), (1, 2), (2.5, 4), (3, 1), (4, 3), (5, 2), (6, 1), (7, 3)]
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # these runs are tiny
        compare(
            long_run,
            _long_run,
            _histories,
            examples=[(worked, 8, 3)],
            mistakes=coded_slips(_long_run, slips),
            hint="Compare your hourly values with the table first, and then your scores.",
            cases=100,
            largest=16,
        )
